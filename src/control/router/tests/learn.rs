use super::*;
use crate::control::mapping::{Binding, Mode};
use crate::control::midi::encoder::Encoding;
use crate::control::status::{Clash, Learn};
use crate::control::testing::bundle;

impl TestRouter {
    fn learned(&mut self) -> Option<Binding> {
        let Edit::Bind { binding, .. } = self.router.out.edits.pop()? else { return None };
        Some(binding)
    }

    fn learning(address: &str, bindings: &[&str]) -> Self {
        let mut player = Self::new(bindings);
        player.router.learn(Some(address.into()));
        player
    }
}

#[test]
fn an_encoder_is_recognised_once_it_has_turned_both_ways() {
    for (encoding, up, down) in [
        (Encoding::TwosComplement, 1, 127),
        (Encoding::Offset, 65, 63),
        (Encoding::SignBit, 1, 65),
        (Encoding::SignBitPositive, 65, 1),
    ] {
        let mut player = TestRouter::learning(SIZE, &[]);
        player.cc(20, &[up; 4]);
        player.wait(3.0);
        assert!(matches!(player.router.learning(), Learn::TurnBack { .. }));
        player.cc(20, &[down]);
        assert_eq!(player.learned().unwrap().relative, Some(encoding));
    }
}

#[test]
fn a_fader_is_a_fader_even_where_encoders_send() {
    for values in [&[30, 31][..], &[1, 2, 3], &[61, 63, 65, 67], &[127, 126, 125]] {
        let mut player = TestRouter::learning(SIZE, &[]);
        player.cc(20, values);
        player.wait(1.5);
        let binding = player.learned().unwrap();
        assert_eq!(
            (binding.source.to_string(), binding.relative),
            ("CC 20 ch 1".into(), None),
            "{values:?}"
        );
    }
}

#[test]
fn a_button_on_a_switch_becomes_a_toggle_and_clock_is_not_learned() {
    let mut player = TestRouter::learning(BLACKOUT, &[]);
    player.midi(&[0xF8, 0xFE, 0x80, 3, 0, 0xB0, 41, 127, 41, 0]);
    assert_eq!(player.learned().unwrap().mode, Some(Mode::Toggle));
}

#[test]
fn a_clash_is_shown_and_nothing_is_saved_or_played_until_it_is_settled() {
    let mut player = TestRouter::learning(SIZE, &["cc: 20, to: /mix/crossfade"]);
    player.cc(20, &[40, 41, 42]);
    let clash = Learn::Clash {
        address: SIZE.into(),
        source: "CC 20 ch 1".into(),
        with: vec![CROSSFADE.into()],
    };
    assert_eq!((player.router.learning(), player.number(CROSSFADE)), (&clash, 0.0));
    assert_eq!(player.learned(), None);
    player.router.settle_clash(Clash::KeepBoth, 0.0);
    assert!(player.learned().unwrap().also);
}

#[test]
fn a_knob_moved_under_shift_is_learned_on_that_layer() {
    let mut player =
        TestRouter::learning(SIZE, &["note: 0, shift: up", "cc: 20, to: /mix/crossfade"]);
    player.midi(&[0x90, 0, 127, 0xB0, 20, 40]);
    assert_eq!(player.learned().unwrap().shift_layer.as_deref(), Some("up"));
}

#[test]
fn of_channels_sent_every_frame_the_one_that_moves_is_learned() {
    let mut player = TestRouter::learning(SIZE, &[]);
    for frame in 0..40 {
        let (rate, moving) = (60.0 - frame as f32, if frame < 39 { 0.5 } else { 0.6_f32 });
        assert_eq!(player.learned(), None);
        player.packet(&bundle(&[
            packet("/_samplerate", [rate.into()]),
            packet("/chan1", [0.1_f32.into()]),
            packet("/chan2", [moving.into()]),
        ]));
        player.wait(0.01);
    }
    assert_eq!(player.learned().unwrap().source.to_string(), "/chan2");
}

#[test]
fn a_lone_message_and_one_axis_of_a_pad_are_learned() {
    let mut player = TestRouter::learning(BURST, &[]);
    player.osc("/go", []);
    player.wait(0.5);
    assert_eq!(player.learned().unwrap().source.to_string(), "/go");

    player.router.learn(Some(SIZE.into()));
    [0.1, 0.2_f32].into_iter().for_each(|y| _ = player.osc("/xy", [0.5_f32.into(), y.into()]));
    assert_eq!(player.learned().unwrap().source.to_string(), "/xy [2]");
}
