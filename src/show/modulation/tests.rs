use super::*;
use crate::files::Document;
use crate::show::{AudioFrame, Catalog, Command, ControlSpec, Manifest, Signal};
use crate::show::{Clip, Deck, mix};

const SPEED: &str = "/deck/a/speed";

fn read(yaml: &str) -> Result<Vec<Modulator>, Report> {
    Document::parse("preset.yaml".into(), yaml.into())?.decode()
}

fn modulate(show: &mut Show, address: &str, yaml: &str) -> Result<(), Report> {
    show.apply(&Command::Modulate { address: address.into(), modulators: read(yaml)? }, 0.0)
}

/// A show at 120 BPM whose deck speed, from 0 to 4 and standing at 1, has these modulators.
fn show_with(yaml: &str) -> Show {
    let mut show = Show::new(Catalog::default());
    modulate(&mut show, SPEED, yaml).unwrap();
    show
}

fn tick(show: &mut Show, seconds: f64, signal: Signal, level: f64) -> f32 {
    let mut audio = AudioFrame::default();
    audio.signals[signal] = level;
    show.tick(&audio, seconds);
    show.number(SPEED)
}

#[track_caller]
fn assert_near(values: &[f32], expected: &[f32]) {
    assert!(
        values.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.01),
        "{values:?} is not {expected:?}"
    );
}

#[test]
fn modulators_add_to_the_fader_and_leave_it_where_it_is() {
    let mut show = show_with("[{source: bass, depth: 0.5}, {source: Mid, depth: -0.25}]");
    assert_eq!(tick(&mut show, 0.0, Signal::Bass, 0.5), 2.0);
    assert_eq!(tick(&mut show, 0.1, Signal::Mid, 1.0), 0.0);
    show.apply(&Command::set(SPEED, 3.0), 0.1).unwrap();
    assert_eq!(tick(&mut show, 0.2, Signal::Bass, 1.0), 4.0, "it stops at the end of the range");
    modulate(&mut show, SPEED, "[]").unwrap();
    assert_eq!(tick(&mut show, 0.3, Signal::Bass, 1.0), 3.0);
}

#[test]
fn attack_and_release_take_their_time_at_any_frame_rate() {
    for fps in [10, 30, 140] {
        let mut show = show_with("[{source: bass, depth: 0.25, attack_ms: 100, release_ms: 600}]");
        let mut run = |frames: std::ops::RangeInclusive<i32>, bass| {
            frames.fold(0.0, |_, n| {
                tick(&mut show, f64::from(n) / f64::from(fps), Signal::Bass, bass)
            })
        };
        assert_near(
            &[run(0..=fps / 10, 1.0), run(fps / 10 + 1..=3 * fps / 10, 0.0)],
            &[1.95, 1.35],
        );
    }
}

#[test]
fn shapes_and_steps_keep_to_the_bar() {
    for (source, expected) in [
        ("sine", [2.0, 1.5, 1.0, 1.5, 2.0]),
        ("triangle, centred: true", [1.5, 1.0, 0.5, 1.0, 1.5]),
        ("ramp, beats: 8, phase: 0.25", [1.25, 1.375, 1.5, 1.625, 1.75]),
        ("saw", [2.0, 1.75, 1.5, 1.25, 2.0]),
        ("square", [2.0, 2.0, 1.0, 1.0, 2.0]),
        ("steps, steps: [1, 0, 0.5, 0.25]", [2.0, 1.0, 1.5, 1.25, 2.0]),
    ] {
        let mut show = show_with(&format!("[{{depth: 0.25, source: {source}}}]"));
        assert_near(
            &[0.0, 0.5, 1.0, 1.5, 2.0].map(|t| tick(&mut show, t + 1e-4, Signal::Bass, 0.0)),
            &expected,
        );
    }
}

#[test]
fn random_levels_hold_for_a_cycle_and_replay_exactly() {
    let run = || {
        let mut show = show_with("[{source: random, beats: 1}]");
        [0.1, 0.4, 0.6, 1.1].map(|seconds| tick(&mut show, seconds, Signal::Bass, 0.0))
    };
    let levels = run();
    assert!(
        levels[0] == levels[1] && levels[1] != levels[2] && levels[2] != levels[3],
        "{levels:?}"
    );
    assert_eq!(run(), levels);
}

#[test]
fn an_envelope_runs_its_course_after_a_brief_trigger() {
    let mut show = show_with(
        "[{source: envelope, trigger: snare, depth: 0.25, attack_ms: 200, hold_ms: 100, release_ms: 300}]",
    );
    tick(&mut show, 0.0, Signal::Snare, 1.0);
    assert_near(
        &[0.1, 0.25, 0.4, 2.0].map(|t| tick(&mut show, t, Signal::Snare, 0.0)),
        &[1.5, 2.0, 1.37, 1.0],
    );
}

#[test]
fn a_modulated_button_is_pressed_once_a_cycle() {
    let mut show = Show::new(Catalog::default());
    modulate(&mut show, &mix::CUT, "[{source: square, beats: 2}]").unwrap();
    (0..35).for_each(|tenth| _ = tick(&mut show, f64::from(tenth) / 10.0, Signal::Bass, 0.0));
    assert_eq!((show.control(&mix::CUT).unwrap().presses, show.on_air()), (3, Deck::B));
}

#[test]
fn a_scene_keeps_its_own_modulators_and_a_macro_moves_any_scene() {
    const GLOW: &str = "/deck/a/control/glow";
    let mut show = Show::new(Catalog::default());
    let request = |show: &mut Show, name| show.request(show.scene_index(Deck::A), Clip::new(name));
    let finish = |show: &mut Show| {
        let controls = vec![ControlSpec::float("glow", "Glow", 0.0, 1.0, 0.0)];
        let slot = show.slot(&Deck::A.into()).unwrap();
        let (key, serial) = (slot.id, slot.loading.as_ref().unwrap().serial);
        show.loaded(key, serial, Arc::new(Manifest { controls, ..Manifest::default() }));
        tick(show, 0.0, Signal::Bass, 1.0);
        show.number(GLOW)
    };
    request(&mut show, "one");
    modulate(&mut show, GLOW, "[{depth: 0.5}]").unwrap();
    modulate(&mut show, "/deck/a/macro/1", "[{depth: 0.25}]").unwrap();
    assert_eq!(finish(&mut show), 0.75);
    request(&mut show, "two");
    assert_eq!((finish(&mut show), show.modulations().count()), (0.25, 1));
    request(&mut show, "one");
    assert_eq!((finish(&mut show), show.modulators(GLOW).len()), (0.75, 1));
    show.apply(&Command::ClearModulation, 0.0).unwrap();
    assert_eq!(show.number(GLOW), 0.0);
}

#[test]
fn a_modulated_frame_allocates_nothing() {
    let (mut show, audio) =
        (show_with("[{source: drift}, {source: envelope}]"), AudioFrame::default());
    let allocations =
        allocation_counter::measure(|| (0..9).for_each(|n| show.tick(&audio, n.into())));
    assert_eq!(allocations.count_total, 0);
}

#[test]
fn what_is_saved_reads_back() {
    let modulators = read("[{source: steps, steps: [1, 0], lane: 1}, {source: bass_hit}]").unwrap();
    assert_eq!(read(&crate::files::to_yaml(&modulators).unwrap()).unwrap(), modulators);
}

#[test]
fn a_wrong_modulator_is_explained_and_changes_nothing() {
    let mut show = show_with("[{source: kick}]");
    for (address, yaml, words) in [
        (SPEED, "[{source: kik}]", "Did you mean `kick`?"),
        (SPEED, "[{dpeth: 1}]", "depth"),
        (SPEED, "[{depth: 50}]", "depth is 50, and must be from -1 to 1"),
        (SPEED, "[{source: sine, beats: 0}]", "beats is 0"),
        (SPEED, "[{lane: 4}]", "lane is 4"),
        (SPEED, "[{}, {}, {}, {}, {}, {}, {}, {}, {}]", "more than 8"),
        ("/deck/a/sped", "[{}]", "Did you mean /deck/a/speed?"),
        ("/audio/bass", "[{}]", "cannot modulate /audio/bass"),
        ("/deck/a/scene", "[{}]", "cannot modulate /deck/a/scene"),
    ] {
        let report = modulate(&mut show, address, yaml).unwrap_err().to_string();
        assert!(report.contains(words), "{report}");
    }
    assert_eq!(show.modulators(SPEED), read("[{source: kick}]").unwrap());
}
