use super::*;
use crate::control::osc::packet::Argument;
use crate::control::testing::bundle;
use crate::show::Deck;

fn float(number: f32) -> [OscType; 1] {
    [number.into()]
}

#[test]
fn a_number_of_any_type_is_a_position_and_value_takes_the_own_unit() {
    let mut player = TestRouter::new(&[]);
    for (argument, size) in [
        (OscType::Float(0.5), 5.0),
        (OscType::Int(1), 10.0),
        (OscType::Double(0.25), 2.5),
        (false.into(), 0.0),
        (OscType::Long(7), 10.0),
    ] {
        player.osc(SIZE, [argument]);
        assert_eq!(player.number(SIZE), size);
    }
    player.osc("/deck/a/macro/1/value", [OscType::Int(3)]);
    player.osc("/tempo/bpm/value", float(1000.0));
    assert_eq!(player.number(SIZE), 3.0);
    assert_eq!(
        player.number("/tempo/bpm"),
        player.test.show.control("/tempo/bpm").unwrap().spec.range(0).1
    );
}

#[test]
fn colours_points_choices_and_switches() {
    let (tint, centre) = ("/deck/a/control/tint", "/deck/a/control/centre");
    let mut player = TestRouter::new(&[]);
    player.osc(tint, [0.0, 0.5, 1.0_f32].map(OscType::from));
    player.osc("/deck/a/control/tint/r", float(0.25));
    player.osc(centre, [0.25, 0.75_f32].map(OscType::from));
    assert_eq!(
        [player.lanes(tint), player.lanes(centre)],
        [[0.25, 0.5, 1.0, 1.0], [0.25, 0.75, 0.0, 0.0]]
    );
    player.osc(tint, ["#00ff00".into()]);
    assert_eq!(player.lanes(tint), [0.0, 1.0, 0.0, 1.0]);
    for (argument, index) in
        [(OscType::from("Star"), 2.0), (OscType::Int(1), 1.0), (OscType::Float(1.0), 2.0)]
    {
        player.osc(SHAPE, [argument]);
        assert_eq!(player.number(SHAPE), index);
    }
    player.osc(BLACKOUT, []);
    assert_eq!(player.number(BLACKOUT), 1.0);
    assert_eq!(player.osc(SIZE, []), Outcome::NeedsValue);
}

#[test]
fn a_pattern_plays_each_match_once() {
    let mut player = TestRouter::new(&[]);
    player.osc("/deck/{a,b}/control/size/value", float(4.0));
    assert_eq!([player.number(SIZE), player.number("/deck/b/control/size")], [4.0, 4.0]);
    player.osc("/deck/a/*/{burst,5}", []);
    assert_eq!(player.presses(BURST), 1);
    assert_eq!(player.osc("/nothing/*", []), Outcome::NoControl("/nothing/*".into()));
}

#[test]
fn a_trigger_fires_once_however_the_press_is_sent() {
    for (address, bindings) in
        [(BURST, &[][..]), ("/pad", &["osc: /pad, to: /deck/a/control/burst"])]
    {
        let mut player = TestRouter::new(bindings);
        player.osc(address, []);
        player.osc(address, []);
        assert_eq!(player.presses(BURST), 2, "no argument");
        [1.0, 0.0, 1.0, 0.0].into_iter().for_each(|number| _ = player.osc(address, float(number)));
        assert_eq!(player.presses(BURST), 4, "press and release");
        for frame in 0..100 {
            player.osc(address, float(1.0));
            player.wait(if frame == 50 { 0.5 } else { 0.01 });
        }
        assert_eq!(player.presses(BURST), 5, "held, with a hiccup");
        player.wait(2.0);
        for _ in 0..3 {
            player.osc(address, float(1.0));
            player.wait(0.25);
        }
        assert_eq!(player.presses(BURST), 8, "presses with no release");
        player.osc(address, [0.0, 1.0, 1.0, 0.0, 1.0, 0.0_f32].map(OscType::from));
        assert_eq!(player.presses(BURST), 10, "a time slice");
    }
}

#[test]
fn get_answers_in_the_controls_own_unit() {
    let mut player = TestRouter::new(&[]);
    player.osc("/get", ["/deck/a/macro/1", "/deck/?/scene", BLACKOUT].map(OscType::from));
    let replies: Vec<String> = player.router.out.replies.iter().map(ToString::to_string).collect();
    assert_eq!(
        replies,
        [
            "/deck/a/macro/1/value 2.000",
            "/deck/a/scene/value \"tide\"",
            "/deck/b/scene/value \"ember\"",
            "/master/blackout/value 0"
        ]
    );
    assert_eq!(player.osc("/get", ["/no".into()]), Outcome::NoControl("/no".into()));
    assert_eq!(player.osc("/audio/bass", float(1.0)), Outcome::ReadOnly);
}

#[test]
fn a_scene_loads_by_id_with_values_sent_before_it_is_ready() {
    let mut player = TestRouter::new(&[]);
    player.packet(&bundle(&[
        packet("/deck/a/scene", ["moss".into()]),
        packet("/deck/a/control/size/value", float(9.0)),
    ]));
    player.wait(0.1);
    assert_eq!((player.test.scenes()[0], player.number(SIZE)), ("moss", 9.0));
}

#[test]
fn no_message_loads_a_path() {
    let mut player = TestRouter::new(&["osc: /load, to: /deck/a/scene"]);
    let mut addresses: Vec<String> = player
        .test
        .show
        .addresses()
        .flat_map(|address| [address.into(), format!("{address}/value")])
        .collect();
    addresses.extend(["/load", "/fx/../x/amount", "/deck/a/fx/x.fs/amount"].map(String::from));
    for address in addresses {
        for path in ["/tmp/x.glsl", "../x.glsl", "x.glsl"] {
            player.osc(&address, [path.into()]);
            let mut contents = player.test.show.slots().iter().filter_map(|slot| slot.content());
            assert!(contents.all(|content| !content.contains('.')), "{address} {path}");
        }
    }
    assert!(player.test.show.scene(Deck::A).content().is_some());
}

#[test]
fn touchdesigner_bundles_of_samples_and_of_time_slices() {
    let mut player = TestRouter::shipped(&["touchdesigner"], "none");
    let cook =
        |channels: &[Vec<u8>]| bundle(&[&[packet("/_samplerate", float(60.0))], channels].concat());
    for _ in 0..30 {
        player.packet(&cook(&[
            packet("/chan1", float(0.25)),
            packet("/chan2", [OscType::Double(0.5)]),
            packet("/deck/a/control/burst", [OscType::Int(1)]),
        ]));
        player.wait(0.01);
    }
    assert_eq!(
        (player.number(CROSSFADE), player.number(SIZE), player.presses(BURST)),
        (0.25, 5.0, 1)
    );
    player.packet(&cook(&[
        packet("/chan1", [0.3, 0.5_f32].map(OscType::from)),
        packet("/chan2", float(0.6)),
        packet("/chan2", float(0.75)),
    ]));
    assert_eq!([player.number(CROSSFADE), player.number(SIZE)], [0.5, 7.5]);
    assert_eq!(player.osc("/_samplerate", [OscType::Int(60)]), Outcome::NotForUs);
}

#[test]
fn the_connection_kits_floats_and_note_pairs() {
    let mut player = TestRouter::shipped(&["connection-kit"], "none");
    player.osc("/a1", float(0.5));
    player.osc("/Velocity1", [OscType::Int(127)]);
    player.osc("/Note1", [OscType::Int(60)]);
    player.wait(0.5);
    assert_eq!([player.number(SIZE), player.number("/fx/bloom/amount")], [5.0, 1.0]);
}

#[test]
fn abletonosc_gives_the_tempo_and_each_tracks_meter() {
    let mut player = TestRouter::shipped(&["abletonosc"], "none");
    player.osc("/live/song/get/tempo", float(128.0));
    assert_eq!(player.osc("/live/song/get/beat", [OscType::Int(0)]), Outcome::Played);
    let meter = "/live/track/get/output_meter_level";
    player.osc(meter, [OscType::Int(1), OscType::Float(0.75)]);
    player.osc(meter, [OscType::Int(0), OscType::Float(0.5)]);
    assert_eq!(player.osc(meter, [OscType::Int(2), OscType::Float(1.0)]), Outcome::Unbound);
    player.wait(1.0);
    assert_eq!(
        [SIZE, "/deck/b/control/size", "/tempo/bpm"].map(|address| player.number(address)),
        [5.0, 7.5, 128.0]
    );

    // The performer's own choice of clock stands.
    player.test.set("/tempo/source", "manual");
    player.test.set("/tempo/bpm", 90);
    player.osc("/live/song/get/tempo", float(140.0));
    player.wait(0.1);
    assert_eq!(player.number("/tempo/bpm"), 90.0);
}

#[test]
fn touchosc_faders_pads_and_its_xy() {
    let mut player = TestRouter::shipped(&["touchosc"], "none");
    player.osc("/1/fader5", float(0.75));
    player.osc("/1/toggle1", float(1.0));
    [1.0, 0.0].into_iter().for_each(|number| _ = player.osc("/2/push2", float(number)));
    player.osc("/3/xy", [0.5, 0.25_f32].map(OscType::from));
    assert_eq!(
        [CROSSFADE, BLACKOUT, "/deck/a/macro/4"].map(|address| player.number(address)),
        [0.75, 1.0, 0.25]
    );
    assert_eq!(player.presses("/deck/a/next"), 1);
}

impl TestRouter {
    fn feedback(&mut self, about: &[&str]) -> Vec<packet::Message> {
        self.lights();
        self.router
            .out
            .feedback
            .drain(..)
            .filter(|message| about.contains(&message.address.as_str()))
            .collect()
    }
}

#[test]
fn feedback_tells_changes_once_and_waits_for_a_finger_to_rest() {
    let about = [SIZE, "/deck/a/macro/1", "/1/fader1"];
    let told =
        |position| about.map(|address| packet::Message::new(address, [Argument::Float(position)]));
    let sorted = |mut messages: Vec<packet::Message>| {
        messages
            .sort_by_key(|message| about.iter().position(|address| *address == message.address));
        messages
    };
    let mut player = TestRouter::shipped(&["touchosc"], "none");
    player.router.set_feedback(true);
    player.test.set(SIZE, 5);
    assert_eq!(sorted(player.feedback(&about)), told(0.5));
    assert_eq!(player.feedback(&about), []);

    player.osc("/1/fader1", float(0.75));
    assert_eq!(player.feedback(&about), []);
    player.wait(0.2);
    assert_eq!(sorted(player.feedback(&about)), told(0.75));
}

#[test]
fn feedback_that_is_sent_back_does_not_stop_an_auto_fade() {
    let mut player = TestRouter::new(&[]);
    player.router.set_feedback(true);
    player.osc("/mix/auto", []);
    let mut beats = Vec::new();
    for _ in 0..100 {
        player.wait(0.01);
        for message in player.feedback(&[CROSSFADE, "/tempo/beat"]) {
            assert_eq!(player.packet(&message.encode()), Outcome::Echo);
            beats.extend(
                message
                    .arguments
                    .into_iter()
                    .filter(|argument| matches!(argument, Argument::Int(_))),
            );
        }
    }
    assert_eq!(player.number(CROSSFADE), 1.0);
    assert_eq!(beats, (1..=6).map(Argument::Int).collect::<Vec<_>>());
}
