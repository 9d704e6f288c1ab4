//! Clocks that belong to something else: MIDI, OSC and Link. Each is followed all the time, so that it is
//! already steady when the performer chooses it.

use serde::{Deserialize, Serialize};

use super::follower::{Follower, MIDI_TICKS, OSC_BEATS};
use super::{Source, Timeline};

const TICKS_PER_SIXTEENTH: i64 = 6;

/// News from another clock. It is dated by its arrival.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ClockMessage {
    MidiTick,
    MidiStart,
    MidiStop,
    MidiContinue,
    /// In sixteenths from the start of the song.
    MidiPosition(u16),
    /// A tempo that a program sent, such as Live's.
    OscBpm(f32),
    /// A beat falls now: the one with this number, counted from 0, or else the next.
    OscBeat(Option<f64>),
    Link {
        beats: f64,
        bpm: f64,
    },
}

#[derive(Clone, Debug)]
pub struct Remotes {
    ticks: Follower,
    /// The number of the next MIDI tick, while the song plays.
    next_tick: i64,
    is_stopped: bool,
    /// The song has moved, and the next tick says where to.
    is_relocating: bool,
    midi: Option<Timeline>,
    beats: Follower,
    /// A tempo that was stated is better than one measured from beats.
    osc_bpm: Option<f64>,
    osc: Option<Timeline>,
    link: Option<Timeline>,
}

impl Default for Remotes {
    fn default() -> Self {
        Self {
            ticks: Follower::new(&MIDI_TICKS),
            next_tick: 0,
            is_stopped: false,
            is_relocating: false,
            midi: None,
            beats: Follower::new(&OSC_BEATS),
            osc_bpm: None,
            osc: None,
            link: None,
        }
    }
}

impl Remotes {
    pub fn timeline(&self, source: Source) -> Option<Timeline> {
        match source {
            Source::Midi => self.midi,
            Source::Osc => self.osc,
            Source::Link => self.link,
            Source::Audio | Source::Tap | Source::Manual => None,
        }
    }

    /// Takes a message. `own` is the show's clock at its arrival, which fills in what the sender has not
    /// said yet. Returns whether a MIDI song has just started from a new place.
    pub fn receive(&mut self, message: ClockMessage, own: Timeline) -> bool {
        match message {
            ClockMessage::MidiTick => return self.tick(own),
            ClockMessage::MidiStart => {
                (self.next_tick, self.is_stopped, self.is_relocating) = (0, false, true)
            }
            ClockMessage::MidiContinue => (self.is_stopped, self.is_relocating) = (false, true),
            ClockMessage::MidiStop => self.is_stopped = true,
            ClockMessage::MidiPosition(sixteenths) => {
                (self.next_tick, self.is_relocating) =
                    (i64::from(sixteenths) * TICKS_PER_SIXTEENTH, true);
            }
            ClockMessage::OscBpm(bpm) if is_tempo(bpm.into()) => {
                self.osc_bpm = Some(bpm.into());
                self.osc = Some(self.osc.unwrap_or(own).with_bpm(bpm.into(), own.seconds));
            }
            ClockMessage::OscBeat(number) => self.osc_beat(number.filter(|n| n.abs() < 1e9), own),
            ClockMessage::Link { beats, bpm } if beats.is_finite() && is_tempo(bpm) => {
                self.link = Some(Timeline { seconds: own.seconds, beats, bpm });
            }
            ClockMessage::OscBpm(_) | ClockMessage::Link { .. } => {}
        }
        false
    }

    /// While the song is stopped its place is kept, and the picture runs on at its tempo.
    fn tick(&mut self, own: Timeline) -> bool {
        let known = self.midi.unwrap_or(own);
        let bpm = self.ticks.pulse(own.seconds).unwrap_or(known.bpm);
        if self.is_stopped {
            self.midi = Some(known.with_bpm(bpm, own.seconds));
            return false;
        }
        let beats = self.next_tick as f64 / MIDI_TICKS.pulses_per_beat;
        self.midi = Some(Timeline { seconds: self.ticks.seconds, beats, bpm });
        self.next_tick += 1;
        std::mem::take(&mut self.is_relocating)
    }

    fn osc_beat(&mut self, number: Option<f64>, own: Timeline) {
        let known = self.osc.unwrap_or(own);
        let is_first = self.beats.is_idle(own.seconds);
        let measured = self.beats.pulse(own.seconds);
        let next = if is_first {
            known.at(own.seconds)
        } else {
            known.at(own.seconds).max(known.beats + 1.0)
        };
        self.osc = Some(Timeline {
            seconds: self.beats.seconds,
            beats: number.unwrap_or(next.round()),
            bpm: self.osc_bpm.or(measured).unwrap_or(known.bpm),
        });
    }
}

fn is_tempo(bpm: f64) -> bool {
    (10.0..=1000.0).contains(&bpm)
}
