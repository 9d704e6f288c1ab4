use super::*;

#[test]
fn every_kind_of_message_plays_a_control() {
    for (source, bytes, position) in [
        ("cc: 7, channel: 3", &[0xB2, 7, 127][..], 1.0),
        ("note: 60", &[0x9F, 60, 32], 32.0 / 127.0),
        ("bend: true", &[0xE0, 0, 64], 0.5),
        ("pressure: true", &[0xD0, 64], 64.0 / 127.0),
        ("key_pressure: 60", &[0xA0, 60, 127], 1.0),
        ("program: 4", &[0xC0, 4], 1.0),
        ("cc14: 1", &[0xB0, 1, 64, 33, 100], 8292.0 / 16383.0),
        ("nrpn: 130", &[0xB0, 99, 1, 98, 2, 6, 64, 38, 100], 8292.0 / 16383.0),
        ("nrpn: 130, input: [0, 1000]", &[0xB0, 99, 1, 98, 2, 6, 1, 38, 122], 0.25),
    ] {
        let mut player = TestRouter::new(&[&format!("{source}, to: {SIZE}")]);
        assert_eq!(player.midi(bytes), Outcome::Played, "{source}");
        player.is_near(SIZE, 10.0 * position);
    }
}

#[test]
fn another_channel_or_number_does_nothing() {
    let mut player =
        TestRouter::new(&["cc: 7, channel: 3, to: /mix/crossfade", "nrpn: 5, to: /mix/crossfade"]);
    for bytes in
        [&[0xB0, 7, 127][..], &[0xB2, 8, 127], &[0x92, 7, 127], &[0xB0, 99, 0, 98, 6, 6, 127]]
    {
        assert_eq!(player.midi(bytes), Outcome::Unbound);
    }
    assert_eq!(player.number(CROSSFADE), 0.0);
}

#[test]
fn numbers_that_could_be_a_pair_or_an_nrpn_stay_apart_unless_a_binding_joins_them() {
    let mut player =
        TestRouter::new(&["cc: 6, to: /mix/crossfade", "cc: 38, to: /master/blackout"]);
    player.midi(&[0xB0, 99, 0, 98, 0, 6, 127, 38, 127]);
    assert_eq!([player.number(CROSSFADE), player.number(BLACKOUT)], [1.0, 1.0]);
}

#[test]
fn a_program_change_chooses_by_its_number() {
    let mut player = TestRouter::new(&["program: any, to: /preset/recall"]);
    player.midi(&[0xC0, 1]);
    assert_eq!(player.midi(&[0xC0, 3]), Outcome::NoSuchChoice);
    assert_eq!(player.test.show.current_preset(), Some("two"));
}

#[test]
fn twenty_equal_messages_are_twenty_steps() {
    for (encoding, up, down) in [
        ("twos-complement", 1, 127),
        ("offset-64", 65, 63),
        ("sign-bit", 1, 65),
        ("sign-bit-positive", 65, 1),
    ] {
        let mut player =
            TestRouter::new(&[&format!("cc: 13, relative: {encoding}, step: 0.5, to: /tempo/bpm")]);
        player.cc(13, &[up; 20]);
        assert_eq!(player.number("/tempo/bpm"), 130.0, "{encoding}");
        player.cc(13, &[down; 30]);
        assert_eq!(player.number("/tempo/bpm"), 115.0, "{encoding}");
    }
}

#[test]
fn an_encoder_wraps_round_choices_and_stops_at_the_end_of_its_range() {
    let mut player = TestRouter::new(&[
        "cc: 1, relative: twos-complement, to: /deck/a/control/shape",
        "cc: 2, relative: twos-complement, invert: true, range: [1, 3], to: /deck/a/control/size",
    ]);
    player.cc(1, &[127]);
    player.cc(2, &[10; 30]);
    assert_eq!([player.number(SHAPE), player.number(SIZE)], [2.0, 1.0]);
}

#[test]
fn range_invert_and_curve_shape_a_knob() {
    for (keys, expected) in [
        ("range: [2, 6]", 3.0),
        ("range: [6, 2]", 5.0),
        ("invert: true", 7.5),
        ("curve: exp", 0.625),
        ("curve: log", 5.0),
        ("curve: s", 1.4645),
        ("curve: 3, invert: true", 4.2188),
    ] {
        let mut player = TestRouter::new(&[&format!("cc: 1, input: [0, 100], {keys}, to: {SIZE}")]);
        player.cc(1, &[25]);
        player.is_near(SIZE, expected);
    }
}

#[test]
fn one_knob_plays_many_controls_and_parts_of_them() {
    let mut player = TestRouter::new(&[
        "cc: 1, to: [/mix/crossfade, /deck/a/control/centre/x, /deck/a/control/centre/y, /deck/b/fx/blur/amount]",
        "cc: 2, input: [0, 3], to: /deck/a/control/tint",
    ]);
    player.cc(1, &[127]);
    player.cc(2, &[1]);
    assert_eq!([player.number(CROSSFADE), player.number("/deck/b/fx/blur/amount")], [1.0, 1.0]);
    assert_eq!(player.lanes("/deck/a/control/centre")[..2], [1.0, 1.0]);
    // A third of a turn takes the red to a green as pale as it was.
    assert_eq!(
        player.lanes("/deck/a/control/tint").map(|lane| (lane * 10.0).round()),
        [2.0, 10.0, 2.0, 10.0]
    );
}

#[test]
fn smoothing_glides_arrives_and_yields() {
    let mut player = TestRouter::new(&["cc: 1, smooth_ms: 250, to: /deck/a/control/size"]);
    player.cc(1, &[127]);
    assert_eq!(player.number(SIZE), 2.0);
    player.wait(0.25);
    player.is_near(SIZE, 10.0 - 8.0 * (-3.0_f32).exp());
    player.wait(1.0);
    assert_eq!(player.number(SIZE), 10.0);

    player.cc(1, &[0]);
    player.wait(0.1);
    player.test.set(SIZE, 7);
    player.wait(1.0);
    assert_eq!(player.number(SIZE), 7.0);
}

#[test]
fn each_button_mode_on_a_note_and_on_a_cc() {
    for (keys, after_each_edge) in [
        ("mode: momentary", [10.0, 0.0, 10.0, 0.0]),
        ("mode: momentary, value: 7", [7.0, 2.0, 7.0, 2.0]),
        ("mode: toggle, range: [2, 4]", [4.0, 4.0, 2.0, 2.0]),
        ("mode: trigger", [10.0; 4]),
        ("step: 3", [5.0, 5.0, 8.0, 8.0]),
        ("step: -1.5", [0.5, 0.5, 0.0, 0.0]),
        ("value: 6", [6.0; 4]),
    ] {
        for (source, status) in [("note", 0x90), ("cc", 0xB0)] {
            let mut player = TestRouter::new(&[&format!("{source}: 9, {keys}, to: {SIZE}")]);
            let seen = [127, 0, 127, 0].map(|value| {
                player.midi(&[status, 9, value]);
                player.number(SIZE)
            });
            assert_eq!(seen, after_each_edge, "{source}, {keys}");
        }
    }
}

#[test]
fn a_plain_note_does_what_suits_its_control() {
    let mut player = TestRouter::new(&[
        "note: 1, to: [/master/blackout, /deck/a/control/shape, /deck/a/control/burst]",
    ]);
    (0..4).for_each(|_| player.tap(1));
    player.tap(1);
    assert_eq!(
        (player.number(BLACKOUT), player.number(SHAPE), player.presses(BURST)),
        (1.0, 2.0, 5)
    );
}

#[test]
fn a_button_with_no_release_presses_each_time_and_a_fader_only_once() {
    let mut player = TestRouter::new(&["cc: 1, to: /deck/a/control/burst"]);
    player.cc(1, &[127, 127, 127]);
    assert_eq!(player.presses(BURST), 3);
    player.cc(1, &[0, 1, 2, 30, 90, 127]);
    assert_eq!(player.presses(BURST), 4);
}

#[test]
fn a_layer_takes_over_only_what_it_binds_and_a_release_finds_its_press() {
    let mut player = TestRouter::new(&[
        "note: 0, shift: up",
        "note: 1, mode: momentary, to: /master/freeze",
        "note: 1, mode: momentary, layer: up, to: /master/blackout",
        "cc: 1, to: /mix/crossfade",
        "cc: 2, layer: up, to: /mix/beats",
    ]);
    assert_eq!(player.cc(2, &[5]), Outcome::OtherShiftLayer);
    player.midi(&[0x90, 0, 127, 1, 127, 0xB0, 1, 127]);
    assert_eq!(
        [BLACKOUT, "/master/freeze", CROSSFADE].map(|address| player.number(address)),
        [1.0, 0.0, 1.0]
    );
    player.midi(&[0x90, 0, 0, 1, 0]);
    assert_eq!(player.number(BLACKOUT), 0.0);
}

#[test]
fn pickup_waits_catches_a_fast_fader_and_rearms() {
    let mut player = TestRouter::new(&["cc: 1, takeover: pickup, to: /deck/a/macro/1"]);
    assert_eq!(player.cc(1, &[127, 100]), Outcome::Waiting);
    assert_eq!(player.number(SIZE), 2.0);
    assert_eq!(player.router.waiting(&player.test.show)[SIZE], 100.0 / 127.0);
    player.cc(1, &[0]);
    assert_eq!(player.number(SIZE), 0.0);
    assert!(player.router.waiting(&player.test.show).is_empty());

    let another_source = |player: &mut TestRouter| _ = player.osc(SIZE, [0.2_f32.into()]);
    let a_scene_change = |player: &mut TestRouter| player.test.set("/deck/a/scene", "moss");
    let a_preset = |player: &mut TestRouter| player.test.set("/preset/recall", "one");
    for move_it in [another_source, a_scene_change, a_preset] {
        player.cc(1, &[0, 127]);
        assert_eq!(player.number(SIZE), 10.0);
        move_it(&mut player);
        player.wait(0.1);
        assert_eq!(player.cc(1, &[126, 90]), Outcome::Waiting);
        player.is_near(SIZE, 2.0);
    }
}

#[test]
fn a_fader_that_moved_on_another_layer_must_pick_up_again() {
    let mut player = TestRouter::new(&[
        "note: 0, shift: up",
        "cc: 1, takeover: pickup, to: /mix/crossfade",
        "cc: 1, layer: up, to: /mix/beats",
    ]);
    player.midi(&[0xB0, 1, 0, 1, 10, 0x90, 0, 127, 0xB0, 1, 120, 0x90, 0, 0]);
    assert_eq!(player.cc(1, &[119]), Outcome::Waiting);
}

#[test]
fn scale_moves_at_once_the_way_the_fader_goes_and_meets_it_at_the_end() {
    let mut player = TestRouter::new(&["cc: 1, takeover: scale, to: /deck/a/control/size"]);
    player.cc(1, &[87, 97]);
    player.is_near(SIZE, 4.0);
    player.cc(1, &[127]);
    assert_eq!(player.number(SIZE), 10.0);
    player.cc(1, &[100]);
    player.is_near(SIZE, 1000.0 / 127.0);
}

#[test]
fn unplugging_releases_buttons_and_leaves_faders_and_toggles() {
    let mut player = TestRouter::new(&[
        "note: 1, mode: momentary, value: 9, to: /deck/a/control/size",
        "cc: 2, to: /master/blackout",
        "cc: 3, to: /mix/crossfade",
        "note: 4, to: /master/freeze",
    ]);
    player.midi(&[0x90, 1, 127, 4, 127, 0xB0, 2, 127, 3, 127]);
    let all = |player: &TestRouter| {
        [SIZE, BLACKOUT, CROSSFADE, "/master/freeze"].map(|address| player.number(address))
    };
    assert_eq!(all(&player), [9.0, 1.0, 1.0, 1.0]);
    player.router.unplug(DEVICE, &player.test.show, 0.0);
    player.apply();
    assert_eq!(all(&player), [2.0, 0.0, 1.0, 1.0]);
}

#[test]
fn a_reload_keeps_a_held_button_that_stays_and_releases_one_that_goes() {
    let (stays, goes) = (
        "note: 1, mode: momentary, to: /master/blackout",
        "note: 2, mode: momentary, to: /master/freeze",
    );
    let mut player = TestRouter::new(&[goes, stays]);
    player.midi(&[0x90, 1, 127, 2, 127]);
    player.set_stack(TestRouter::new(&[stays]).router.stack);
    assert_eq!([player.number(BLACKOUT), player.number("/master/freeze")], [1.0, 0.0]);
    player.midi(&[0x90, 1, 0]);
    assert_eq!(player.number(BLACKOUT), 0.0);
}

#[test]
fn midi_clock_sets_the_tempo_and_a_second_clock_is_not_heard() {
    let mut player = TestRouter::new(&[]);
    player.router.plug(DeviceId(2), None, &player.test.show, 0.0);
    player.test.set("/tempo/source", "midi");
    player.midi(&[0xFA]);
    let edits = player.test.show.edits();
    // One tick a frame, at 32 frames a second, is 80 beats a minute.
    for _ in 0..200 {
        player.midi(&[0xF8]);
        let second = player.router.midi(
            DeviceId(2),
            Message::Clock(Clock::Tick),
            &player.test.show,
            player.test.now,
        );
        assert_eq!(second, Outcome::SecondClock);
        player.test.frame();
    }
    player.is_near("/tempo/bpm", 80.0);
    assert_eq!(player.test.show.edits(), edits, "a clock gives nothing to save");
}
