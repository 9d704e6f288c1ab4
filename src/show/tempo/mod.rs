//! The one musical clock.
//!
//! Every source is boiled down to a [`Timeline`]: a beat at a time, and a tempo. The picture never reads that
//! directly. It reads a flywheel that is steered towards it, so changing source, losing one or correcting one
//! cannot make the phase jump.

mod flywheel;
mod follower;
mod remote;

use self::flywheel::Flywheel;
use self::follower::{Follower, TAPS};
pub use self::remote::ClockMessage;
use self::remote::Remotes;
use super::{ParamId, Show, Signal, Signals, Tuning, params};

// The source comes after the tempo, because setting a tempo leaves a source that has its own.
params! {
    BPM: Show = float("/tempo/bpm", "Tempo", SLOWEST_BPM, FASTEST_BPM, FIRST_BPM);
    SOURCE: Show = choice("/tempo/source", "Follow", SOURCES.map(|(_, name)| name));
    TAP: Nowhere = trigger("/tempo/tap", "Tap");
    RESYNC: Nowhere = trigger("/tempo/resync", "Resync");
    HALF: Nowhere = trigger("/tempo/half", "Half");
    DOUBLE: Nowhere = trigger("/tempo/double", "Double");
    NUDGE_BACK: Nowhere = trigger("/tempo/nudge_back", "Nudge back");
    NUDGE_FORWARD: Nowhere = trigger("/tempo/nudge_forward", "Nudge forward");
    MIN_BPM: Show =
        float("/tempo/min_bpm", "Slowest", SLOWEST_BPM, FASTEST_BPM, Tuning::default().slowest_bpm);
    MAX_BPM: Show =
        float("/tempo/max_bpm", "Fastest", SLOWEST_BPM, FASTEST_BPM, Tuning::default().fastest_bpm);
    /// In milliseconds. More than 0 makes the picture later.
    LATENCY: Show = float("/tempo/latency", "Latency (ms)", -500.0, 500.0, 0.0);
}

pub const BAR_BEATS: f64 = 4.0;
pub const SLOWEST_BPM: f32 = 40.0;
pub const FASTEST_BPM: f32 = 240.0;
const FIRST_BPM: f32 = 120.0;
const NUDGE_BEATS: f64 = 1.0 / 32.0;

/// What the clock follows. The order is that of the choices of [`SOURCE`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Audio,
    Tap,
    Manual,
    Midi,
    Osc,
    Link,
}

const SOURCES: [(Source, &str); 6] = [
    (Source::Audio, "audio"),
    (Source::Tap, "tap"),
    (Source::Manual, "manual"),
    (Source::Midi, "midi"),
    (Source::Osc, "osc"),
    (Source::Link, "link"),
];

/// Musical time as an origin and a rate. Bar lines are on multiples of four beats.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Timeline {
    seconds: f64,
    beats: f64,
    bpm: f64,
}

impl Timeline {
    fn at(self, seconds: f64) -> f64 {
        self.beats + (seconds - self.seconds) * self.bpm / 60.0
    }

    fn with_bpm(self, bpm: f64, seconds: f64) -> Self {
        Self { seconds, beats: self.at(seconds), bpm }
    }
}

/// The performer's corrections to a source that they cannot change itself.
#[derive(Clone, Copy, Debug)]
struct Trim {
    multiple: f64,
    shift_beats: f64,
    /// The performer has said where the bar begins, so the beat tracker's guess is ignored.
    holds_bar: bool,
}

const UNTRIMMED: Trim = Trim { multiple: 1.0, shift_beats: 0.0, holds_bar: false };

#[derive(Clone, Debug)]
pub struct Tempo {
    source: Source,
    /// What is followed now. Taps and the tempo control change it; another source replaces it every frame.
    timeline: Timeline,
    trim: Trim,
    taps: Follower,
    remotes: Remotes,
    /// A tempo for the Link session, which any of its peers may set.
    proposed_bpm: Option<f64>,
    /// None before the first frame, which starts in step.
    flywheel: Option<Flywheel>,
}

impl Default for Tempo {
    fn default() -> Self {
        Self {
            source: Source::Audio,
            timeline: Timeline { seconds: 0.0, beats: 0.0, bpm: FIRST_BPM.into() },
            trim: UNTRIMMED,
            taps: Follower::new(&TAPS),
            remotes: Remotes::default(),
            proposed_bpm: None,
            flywheel: None,
        }
    }
}

impl Tempo {
    /// The position in beats, with bar lines on multiples of four.
    pub(super) fn bar_beats(&self) -> f64 {
        self.flywheel.as_ref().map_or(0.0, Flywheel::bar_beats)
    }

    fn choose(&mut self, source: Source) {
        if source != self.source {
            (self.source, self.trim) = (source, UNTRIMMED);
        }
    }

    fn relocate(&mut self) {
        self.flywheel.iter_mut().for_each(Flywheel::relocate);
    }

    fn shift(&mut self, beats: f64) {
        self.timeline.beats += beats;
        self.trim.shift_beats += beats;
    }

    fn multiply(&mut self, factor: f64, now_seconds: f64) {
        let bpm = self.timeline.bpm * factor;
        if (SLOWEST_BPM..=FASTEST_BPM).contains(&(bpm as f32)) {
            self.timeline = self.timeline.with_bpm(bpm, now_seconds);
            self.trim.multiple *= factor;
            self.trim.shift_beats *= factor;
        }
    }

    fn tap(&mut self, now_seconds: f64) {
        self.choose(Source::Tap);
        let counted = self.timeline.beats.round() + 1.0;
        self.timeline = match self.taps.pulse(now_seconds) {
            Some(bpm) => Timeline { seconds: self.taps.seconds, beats: counted, bpm },
            // The first tap of a run is the first beat of a bar.
            None => {
                let bar = (self.timeline.at(now_seconds) / BAR_BEATS).round() * BAR_BEATS;
                Timeline { seconds: now_seconds, beats: bar, ..self.timeline }
            }
        };
        self.timeline.bpm = self.timeline.bpm.clamp(SLOWEST_BPM.into(), FASTEST_BPM.into());
    }

    /// Makes this moment the start of a bar. Where the source knows the beat, only the bar moves.
    fn resync(&mut self, now_seconds: f64) {
        let beats = self.timeline.at(now_seconds);
        let is_own = matches!(self.source, Source::Tap | Source::Manual);
        self.shift(
            (beats / BAR_BEATS).round() * BAR_BEATS - if is_own { beats } else { beats.round() },
        );
        self.trim.holds_bar = true;
        self.relocate();
    }

    /// Takes the chosen source's latest word. With none, the timeline runs on as it was.
    fn follow(&mut self, heard: &Signals, now_seconds: f64) {
        let tracked =
            Timeline { seconds: now_seconds, beats: heard[Signal::Beats], bpm: heard[Signal::Bpm] };
        let from_audio = (self.source == Source::Audio && tracked.bpm > 0.0).then_some(tracked);
        let Some(source) = from_audio.or(self.remotes.timeline(self.source)) else { return };
        let mut beats = source.at(now_seconds) * self.trim.multiple + self.trim.shift_beats;
        if from_audio.is_some() && self.trim.holds_bar {
            beats += (self.timeline.at(now_seconds) - beats).round();
        }
        self.timeline =
            Timeline { seconds: now_seconds, beats, bpm: source.bpm * self.trim.multiple };
    }
}

impl Show {
    pub fn tempo_source(&self) -> Source {
        self.tempo.source
    }

    /// The tempo that the performer has set while following Link, once.
    pub fn take_proposed_bpm(&mut self) -> Option<f64> {
        self.tempo.proposed_bpm.take()
    }

    /// Does what a change of one of the clock's controls stands for.
    pub(super) fn tempo_changed(&mut self, id: ParamId, now_seconds: f64) {
        let (value, tempo) = (self.number(id), &mut self.tempo);
        match id {
            SOURCE => tempo.choose(SOURCES[value as usize % SOURCES.len()].0),
            BPM => {
                match tempo.source {
                    Source::Tap => {}
                    Source::Osc => {
                        return self.clock_message(ClockMessage::OscBpm(value), now_seconds);
                    }
                    Source::Link => {
                        tempo.proposed_bpm = Some(value.into());
                        let beats = tempo.timeline.at(now_seconds);
                        return self.clock_message(
                            ClockMessage::Link { beats, bpm: value.into() },
                            now_seconds,
                        );
                    }
                    _ => tempo.choose(Source::Manual),
                }
                // Before the first frame, the count begins at time 0 with this tempo.
                let from_seconds = self.now_seconds.map_or(0.0, |_| now_seconds);
                tempo.timeline = tempo.timeline.with_bpm(value.into(), from_seconds);
            }
            TAP => tempo.tap(now_seconds),
            RESYNC => tempo.resync(now_seconds),
            HALF => tempo.multiply(0.5, now_seconds),
            DOUBLE => tempo.multiply(2.0, now_seconds),
            NUDGE_FORWARD => tempo.shift(NUDGE_BEATS),
            NUDGE_BACK => tempo.shift(-NUDGE_BEATS),
            _ => return,
        }
        self.show_tempo();
    }

    /// Takes up the tempo and the source that a saved show has put in their controls.
    pub(super) fn resume_tempo(&mut self) {
        let (bpm, source) = (self.number(BPM), self.number(SOURCE));
        let tempo = &mut self.tempo;
        tempo.timeline = tempo.timeline.with_bpm(bpm.into(), self.now_seconds.unwrap_or_default());
        tempo.choose(SOURCES[source as usize % SOURCES.len()].0);
    }

    pub(super) fn clock_message(&mut self, message: ClockMessage, now_seconds: f64) {
        let tempo = &mut self.tempo;
        let own = tempo.timeline.with_bpm(tempo.timeline.bpm, now_seconds);
        if tempo.remotes.receive(message, own) && tempo.source == Source::Midi {
            tempo.trim.shift_beats = 0.0;
            tempo.relocate();
        }
        tempo.follow(&Signals::default(), now_seconds);
        self.show_tempo();
    }

    fn show_tempo(&mut self) {
        self.store(BPM, (self.tempo.timeline.bpm as f32).clamp(SLOWEST_BPM, FASTEST_BPM).into());
        self.store(SOURCE, f32::from(self.tempo.source as u8).into());
    }

    /// Moves the clock on to `now_seconds`, and sets its signals.
    pub(super) fn keep_time(&mut self, heard: &Signals, now_seconds: f64, elapsed_seconds: f64) {
        let mut latency_seconds = f64::from(self.number(LATENCY)) / 1000.0;
        let tempo = &mut self.tempo;
        if tempo.source == Source::Audio {
            // A delay is in the sound already, so that it holds for the hits as well.
            latency_seconds = latency_seconds.min(0.0);
        }
        tempo.follow(heard, now_seconds);
        let (target, bpm) = (tempo.timeline.at(now_seconds - latency_seconds), tempo.timeline.bpm);
        let before = tempo.flywheel.as_ref().map(|flywheel| flywheel.beats);
        let flywheel = tempo.flywheel.get_or_insert_with(|| Flywheel::starting_at(target));
        if before.is_some() {
            flywheel.run(elapsed_seconds.max(0.0), bpm, target);
        }

        let (beats, signals) = (flywheel.beats, &mut self.signals);
        let phase = beats.rem_euclid(1.0);
        let is_new = before.is_some_and(|before| beats.floor() > before.floor());
        let decay_beats = Signal::Beat.decay_seconds().unwrap_or(1.0) * bpm / 60.0;
        let is_as_heard = latency_seconds == 0.0
            && tempo.trim.multiple == 1.0
            && tempo.trim.shift_beats.fract() == 0.0;
        signals[Signal::Beat] = match tempo.source {
            Source::Audio
                if is_as_heard || heard[Signal::Bpm] == 0.0 || heard[Signal::Volume] < 1e-3 =>
            {
                heard[Signal::Beat]
            }
            _ if is_new => 1.0,
            _ => (-phase / decay_beats).exp(),
        };
        signals[Signal::Bpm] = bpm;
        signals[Signal::Beats] = beats;
        signals[Signal::BeatPhase] = phase;
        signals[Signal::BarPhase] = (flywheel.bar_beats() / BAR_BEATS).rem_euclid(1.0);
        self.show_tempo();
    }
}

#[cfg(test)]
mod tests;
