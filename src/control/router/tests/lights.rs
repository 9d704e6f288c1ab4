use super::*;

fn lit(bindings: &[&str]) -> TestRouter {
    let mut player = TestRouter::new(bindings);
    player.router.set_output(DEVICE, true);
    player
}

const NOTHING: [Vec<u8>; 0] = [];

#[test]
fn a_light_is_sent_once_for_each_change_whatever_made_it() {
    let mut player = lit(&["note: 5, to: /master/blackout, led: { on: 21, off: 1, channel: 7 }"]);
    assert_eq!(player.lights(), [[0x96, 5, 1]]);
    assert_eq!(player.lights(), NOTHING);
    player.tap(5);
    assert_eq!(player.lights(), [[0x96, 5, 21]]);
    player.osc(BLACKOUT, [false.into()]);
    assert_eq!(player.lights(), [[0x96, 5, 1]]);
    assert_eq!(player.lights(), NOTHING);
}

#[test]
fn a_ring_follows_other_sources_and_is_not_told_what_it_just_said() {
    let mut player = lit(&[
        "cc: 1, to: /deck/a/control/size",
        "cc: 2, to: /deck/a/control/shape",
        "cc: 3, takeover: pickup, to: /mix/beats",
    ]);
    assert_eq!(player.lights(), [[0xB0, 1, 25], [0xB0, 2, 0]]);
    player.wait(1.0);
    // The second is too little to change the choice, and must not be pulled back.
    player.midi(&[0xB0, 1, 90, 2, 20]);
    assert_eq!(player.lights(), NOTHING);
    player.test.set(SIZE, 10);
    assert_eq!(player.lights(), [[0xB0, 1, 127]]);
}

#[test]
fn an_encoders_ring_and_a_wide_fader_are_told_the_position() {
    let mut player = lit(&[
        "cc: 1, relative: offset-64, step: 0.5, to: /mix/crossfade",
        "cc14: 2, to: /mix/crossfade",
    ]);
    player.lights();
    player.cc(1, &[65]);
    assert_eq!(player.lights(), [[0xB0, 1, 64], [0xB0, 2, 64], [0xB0, 34, 0]]);
}

#[test]
fn lights_show_the_open_layer_and_the_choice_that_plays() {
    let mut player = lit(&[
        "note: 0, shift: b",
        "note: 1, to: /deck/a/scene, value: tide",
        "note: 1, to: /deck/b/scene, value: tide, layer: b",
        "note: 2, to: /deck/b/scene, value: 1, layer: b",
        "note: 3, to: /deck/a/scene, value: 40, led: { off: 1 }",
    ]);
    assert_eq!(player.lights(), [[0x90, 0, 0], [0x90, 1, 127]]);
    player.midi(&[0x90, 0, 100]);
    assert_eq!(player.lights(), [[0x90, 0, 127], [0x90, 1, 0], [0x90, 2, 127]]);
}

#[test]
fn a_port_that_hands_everything_back_starts_no_loop() {
    let mut player =
        lit(&["cc: 1, mode: toggle, to: /master/blackout", "cc: 2, to: /deck/a/control/size"]);
    let hand_back = |player: &mut TestRouter| {
        let sent = player.lights();
        sent.iter().for_each(|bytes| assert_eq!(player.midi(bytes), Outcome::Echo));
        sent.len()
    };
    assert_eq!(hand_back(&mut player), 2);
    player.cc(1, &[127, 0]);
    assert_eq!([hand_back(&mut player), hand_back(&mut player)], [1, 0]);
    assert_eq!([player.number(BLACKOUT), player.number(SIZE)], [1.0, 2.0]);
}

#[test]
fn fast_presses_on_real_hardware_are_not_taken_for_echoes() {
    let mut player =
        lit(&["cc: 1, mode: toggle, to: /master/blackout", "cc: 1, to: /deck/a/control/burst"]);
    player.lights();
    player.wait(1.0);
    for _ in 0..9 {
        player.cc(1, &[127, 0]);
        player.lights();
    }
    assert_eq!(player.presses(BURST), 9);
}
