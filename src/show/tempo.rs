//! The musical clock.

use super::{AudioFrame, ControlSpec, Show, Signal};

pub const BPM: &str = "/tempo/bpm";
const GAIN: &str = "/audio/gain";

#[derive(Clone, Debug, Default)]
pub struct Tempo {
    beats: f64,
}

pub(super) fn controls() -> Vec<ControlSpec> {
    vec![
        ControlSpec::float(BPM, "Tempo", 40.0, 240.0, 120.0),
        ControlSpec::float(GAIN, "Gain", 0.0, 2.0, 1.0),
    ]
}

impl Show {
    /// Sets `signals` from the music, the performer's gains and the musical clock.
    pub(super) fn hear(&mut self, audio: &AudioFrame, elapsed_seconds: f64) {
        self.signals = audio.signals;
        let bpm = f64::from(self.number(BPM));
        self.tempo.beats += elapsed_seconds * bpm / 60.0;
        self.signals[Signal::Bpm] = bpm;
        self.signals[Signal::Beats] = self.tempo.beats;
        self.signals[Signal::BeatPhase] = self.tempo.beats.fract();
        self.signals[Signal::BarPhase] = (self.tempo.beats / 4.0).fract();
    }
}
