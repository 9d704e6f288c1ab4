use super::ClockMessage::*;
use super::*;
use crate::show::{AudioFrame, Catalog, Change, Command, audio_settings};

const FRAME_SECONDS: f64 = 0.01;

/// A show that is ticked at 100 frames a second, with every frame kept.
struct TestShow {
    show: Show,
    seconds: f64,
    /// The tempo of the music, and its beat at time 0.
    music: Option<(f64, f64)>,
    frames: Vec<Signals>,
}

impl TestShow {
    fn following(source: &str) -> Self {
        let mut test = Self {
            show: Show::new(Catalog::default()),
            seconds: 0.0,
            music: None,
            frames: Vec::new(),
        };
        test.choose(source);
        test
    }

    fn run_to(&mut self, seconds: f64) {
        let mut audio = AudioFrame::default();
        while self.seconds + FRAME_SECONDS <= seconds + 1e-9 {
            self.seconds += FRAME_SECONDS;
            if let Some((bpm, first)) = self.music {
                audio.signals[Signal::Bpm] = bpm;
                audio.signals[Signal::Beats] = first + self.seconds * bpm / 60.0;
            }
            self.show.tick(&audio, self.seconds);
            self.frames.push(self.show.signals);
        }
    }

    fn at(&mut self, seconds: f64, command: Command) {
        self.run_to(seconds);
        self.show.apply(&command, seconds).unwrap();
    }

    fn press(&mut self, seconds: f64, address: &str) {
        self.at(seconds, Command::control(address, Change::Fire));
    }

    fn choose(&mut self, source: &str) {
        self.at(self.seconds, Command::control(SOURCE, Change::Raw(source.into())));
    }

    /// Sends MIDI ticks that each come up to 3 ms early or late, and returns when the next is due.
    fn midi_beats(&mut self, start: f64, bpm: f64, beats: u32) -> f64 {
        let mut random = fastrand::Rng::with_seed(beats.into());
        let due = |tick: u32| start + f64::from(tick) * 2.5 / bpm;
        for tick in 0..24 * beats {
            self.at(due(tick) + 0.006 * (random.f64() - 0.5), Command::Clock(MidiTick));
        }
        due(24 * beats)
    }

    /// Checks the tempo, and that a bar began, or would have, at `bar_seconds`.
    #[track_caller]
    fn assert_bars(&self, bpm: f64, bar_seconds: f64, tolerance_beats: f64) {
        let signals = &self.show.signals;
        assert!(
            (signals[Signal::Bpm] - bpm).abs() < 25.0 * tolerance_beats,
            "{} BPM",
            signals[Signal::Bpm]
        );
        let beats = (self.seconds - bar_seconds) * bpm / 60.0;
        for (signal, cycle) in [(Signal::BeatPhase, 1.0), (Signal::BarPhase, 4.0)] {
            let error = signals[signal] - beats / cycle;
            let error_beats = (error - error.round()) * cycle;
            assert!(
                error_beats.abs() < tolerance_beats,
                "{signal:?} is off by {error_beats} beats"
            );
        }
    }
}

#[test]
fn the_clock_follows_the_music_and_runs_on_without_it() {
    let mut test = TestShow::following("audio");
    test.run_to(1.0);
    test.assert_bars(120.0, 0.0, 1e-6);
    assert!(test.frames.iter().all(|frame| frame[Signal::Beat] == 0.0), "silence must not pulse");
    test.music = Some((150.0, 1.25));
    test.run_to(5.0);
    test.assert_bars(150.0, -0.5, 0.001);
    test.music = None;
    test.run_to(9.0);
    test.assert_bars(150.0, -0.5, 0.001);
    assert_eq!(test.show.number(BPM), 150.0);
}

#[test]
fn no_change_of_source_makes_the_beat_or_the_bar_jump() {
    let mut test = TestShow::following("manual");
    test.music = Some((140.0, 2.4));
    test.at(0.1, Command::Clock(Link { beats: 77.7, bpm: 100.0 }));
    test.at(0.2, Command::Clock(OscBeat(Some(3.0))));
    test.midi_beats(0.33, 133.0, 2);
    for (_, from) in SOURCES {
        for (_, to) in SOURCES {
            for source in [from, to] {
                test.choose(source);
                test.run_to(test.seconds + 0.37);
            }
        }
    }
    let most_beats = 2.0 * FRAME_SECONDS * 140.0 / 60.0;
    for pair in test.frames.windows(2) {
        let beats = pair[1][Signal::Beats] - pair[0][Signal::Beats];
        let bar_beats =
            4.0 * (pair[1][Signal::BarPhase] - pair[0][Signal::BarPhase]).rem_euclid(1.0);
        assert!(beats > 0.0 && beats < most_beats && bar_beats < most_beats, "{beats} {bar_beats}");
    }
}

#[test]
fn taps_take_over_and_a_new_run_gives_a_new_tempo() {
    let mut test = TestShow::following("audio");
    test.music = Some((174.0, 0.0));
    for (tap, slip) in (0..).zip([0.0, 0.015, -0.02, 0.01, -0.01, 0.02, -0.015, 0.0]) {
        test.press(1.1 + 0.6 * f64::from(tap) + slip, &TAP);
    }
    test.run_to(6.0);
    assert_eq!(test.show.tempo_source(), Source::Tap);
    test.assert_bars(100.0, 1.1, 0.03);
    (0..4).for_each(|tap| test.press(9.0 + 0.4 * f64::from(tap), &TAP));
    test.run_to(13.0);
    test.assert_bars(150.0, 9.0, 0.001);
}

#[test]
fn a_manual_tempo_is_halved_doubled_nudged_and_resynced() {
    let mut test = TestShow::following("audio");
    test.at(0.0, Command::set(BPM, 90.0));
    assert_eq!(test.show.tempo_source(), Source::Manual);
    test.press(1.0, &DOUBLE);
    test.press(1.0, &DOUBLE);
    assert_eq!(test.show.number(BPM), 180.0, "360 is out of range");
    test.press(2.0, &HALF);
    test.press(3.23, &RESYNC);
    test.run_to(3.6);
    test.assert_bars(90.0, 3.23, 1e-6);
    (0..3).for_each(|_| test.press(4.0, &NUDGE_BACK));
    test.press(4.0, &NUDGE_FORWARD);
    test.run_to(6.0);
    test.assert_bars(90.0, 3.23 + 2.0 / 32.0 * 60.0 / 90.0, 0.001);
    assert!(test.frames.windows(2).all(|pair| pair[1][Signal::Beats] >= pair[0][Signal::Beats]));
    let pulses = test.frames.iter().filter(|frame| frame[Signal::Beat] == 1.0).count();
    assert_eq!(pulses as f64, test.show.signals[Signal::Beats].floor());
}

#[test]
fn the_heard_beat_can_be_halved_and_given_its_bar() {
    let mut test = TestShow::following("audio");
    test.music = Some((120.0, 0.0));
    test.press(1.56, &RESYNC);
    // The tracker changes its mind about the bar, and is ignored.
    test.music = Some((120.0, 2.0));
    test.run_to(5.0);
    test.assert_bars(120.0, 1.5, 0.001);
    test.press(5.0, &HALF);
    test.run_to(6.0);
    assert_eq!((test.show.number(BPM), test.show.tempo_source()), (60.0, Source::Audio));
}

#[test]
fn midi_clock_is_steady_and_obeys_the_transport() {
    let mut test = TestShow::following("midi");
    test.at(0.7, Command::Clock(MidiStart));
    let next = test.midi_beats(0.71, 128.0, 16);
    test.assert_bars(128.0, 0.71, 0.005);
    let is_steady = |frame: &Signals| (frame[Signal::Bpm] - 128.0).abs() < 0.1;
    assert!(test.frames[400..].iter().all(is_steady), "single ticks vary by 30 BPM");

    test.at(next - 0.01, Command::Clock(MidiStop));
    let next = test.midi_beats(next, 128.0, 3);
    test.at(next - 0.01, Command::Clock(MidiContinue));
    let after = test.midi_beats(next, 128.0, 1);
    test.assert_bars(128.0, next, 0.005);

    test.at(after - 0.01, Command::Clock(MidiStop));
    test.at(after - 0.01, Command::Clock(MidiPosition(38)));
    test.at(after - 0.01, Command::Clock(MidiContinue));
    let next = test.midi_beats(after, 128.0, 2);
    test.assert_bars(128.0, after - 9.5 * 60.0 / 128.0, 0.005);

    test.midi_beats(next, 140.0, 8);
    test.assert_bars(140.0, next - 11.5 * 60.0 / 140.0, 0.01);
}

#[test]
fn osc_gives_a_tempo_and_numbered_beats_and_nonsense_is_ignored() {
    let mut test = TestShow::following("osc");
    test.at(0.0, Command::set(BPM, 100.0));
    for beat in 0..12 {
        let late = [0.02, -0.02, 0.0][beat % 3];
        test.at(1.0 + 0.6 * beat as f64 + late, Command::Clock(OscBeat(Some(beat as f64 + 2.0))));
    }
    test.at(8.0, Command::Clock(OscBpm(f32::NAN)));
    test.at(8.0, Command::Clock(OscBpm(0.0)));
    test.run_to(8.1);
    test.assert_bars(100.0, 2.2, 0.03);
}

#[test]
fn latency_moves_the_clock_by_its_milliseconds() {
    for (source, milliseconds, bar_seconds) in
        [("manual", 80.0, 0.08), ("audio", -50.0, -0.05), ("audio", 80.0, 0.0)]
    {
        let mut test = TestShow::following(source);
        test.music = Some((120.0, 0.0));
        test.at(1.0, Command::set(LATENCY, milliseconds));
        test.run_to(3.0);
        test.assert_bars(120.0, bar_seconds, 0.001);
        // The heard beat is made late by delaying the sound itself.
        assert_eq!(test.show.tuning().delay_seconds, milliseconds.max(0.0) / 1000.0);
    }
}

#[test]
fn gains_scale_levels_and_clocks_and_leave_hits_alone() {
    let (mut show, mut audio) = (Show::new(Catalog::default()), AudioFrame::default());
    let tuning = show.tuning();
    show.tick(&audio, 0.0);
    show.apply(&Command::set(audio_settings::GAIN, 0.5), 0.0).unwrap();
    show.apply(&Command::set("/audio/bass_gain", 0.5), 0.0).unwrap();
    let signals = [Signal::Bass, Signal::Mid, Signal::BassTime, Signal::Kick];
    signals.iter().for_each(|signal| audio.signals[*signal] = 1.0);
    show.tick(&audio, 1.0);
    assert_eq!(signals.map(|signal| show.signals[signal]), [0.25, 0.5, 0.25, 1.0]);
    assert_eq!(show.tuning(), tuning);
}

#[test]
fn a_saved_show_takes_up_its_tempo_and_its_source() {
    for source in ["manual", "midi"] {
        let mut before = TestShow::following("manual");
        before.show.apply(&Command::set(BPM, 133.0), 0.0).unwrap();
        before.choose(source);
        let mut after = TestShow::following("audio");
        for command in before.show.opening_commands() {
            after.show.apply(&command, 0.0).unwrap();
        }
        after.run_to(1.0);
        assert_eq!(after.show.number(BPM), 133.0);
        assert_eq!(after.show.tempo_source(), before.show.tempo_source());
    }
}
