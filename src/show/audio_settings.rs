//! The performer's say in how the music is heard: gains, which come after the analysis and so cannot move a
//! detector, and the few settings that go to the analysis itself.

use super::Signal::{self, *};
use super::{AudioFrame, ParamId, Show, params, tempo};

params! {
    GAIN: Show = float("/audio/gain", "Gain", 0.0, 2.0, 1.0);
    SUB_GAIN: Show = float("/audio/sub_gain", "Sub", 0.0, 2.0, 1.0);
    BASS_GAIN: Show = float("/audio/bass_gain", "Bass", 0.0, 2.0, 1.0);
    MID_GAIN: Show = float("/audio/mid_gain", "Mid", 0.0, 2.0, 1.0);
    TREBLE_GAIN: Show = float("/audio/treble_gain", "Treble", 0.0, 2.0, 1.0);
    /// In dBFS.
    GATE: Show = float("/audio/gate", "Noise gate (dB)", -90.0, -20.0, Tuning::default().gate_db);
}

/// Each band's gain, the levels that it scales, and the clock that it speeds up.
pub const BAND_GAINS: [(ParamId, [Signal; 3], Signal); 4] = [
    (SUB_GAIN, [Sub, SubSmooth, SubPresence], SubTime),
    (BASS_GAIN, [Bass, BassSmooth, BassPresence], BassTime),
    (MID_GAIN, [Mid, MidSmooth, MidPresence], MidTime),
    (TREBLE_GAIN, [Treble, TrebleSmooth, TreblePresence], TrebleTime),
];
/// A tempo range is kept at least this wide, so that there is something to choose from.
const NARROWEST_BPM: f32 = 4.0;

/// The settings that the analysis needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuning {
    pub slowest_bpm: f32,
    pub fastest_bpm: f32,
    pub gate_db: f32,
    /// How long the sound is held back before it is heard.
    pub delay_seconds: f32,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { slowest_bpm: 70.0, fastest_bpm: 190.0, gate_db: -66.0, delay_seconds: 0.0 }
    }
}

impl Tuning {
    /// With the tempo range between these two, in either order.
    pub fn between(self, one_bpm: f32, other_bpm: f32) -> Self {
        let (slowest, fastest) = (one_bpm.min(other_bpm), one_bpm.max(other_bpm));
        let widening = (NARROWEST_BPM - (fastest - slowest)).max(0.0) / 2.0;
        Self { slowest_bpm: slowest - widening, fastest_bpm: fastest + widening, ..self }
    }
}

impl Show {
    /// For `Listener::tune` and `Offline::tune`, once a frame.
    pub fn tuning(&self) -> Tuning {
        let delay_seconds = self.number(tempo::LATENCY).max(0.0) / 1000.0;
        Tuning { gate_db: self.number(GATE), delay_seconds, ..Tuning::default() }
            .between(self.number(tempo::MIN_BPM), self.number(tempo::MAX_BPM))
    }

    /// Sets `signals` from the music and the performer's gains.
    pub(super) fn hear(&mut self, audio: &AudioFrame) {
        let (before, heard) = (self.signals, &audio.signals);
        let heard_before = self.heard_clocks.replace(BAND_GAINS.map(|(.., clock)| heard[clock]));
        self.signals = *heard;
        let master = f64::from(self.number(GAIN));
        for (signal, top) in [(Energy, 1.0), (Intensity, 2.0), (Volume, 2.0)] {
            self.signals[signal] = (master * heard[signal]).min(top);
        }
        for (band, (id, levels, clock)) in BAND_GAINS.into_iter().enumerate() {
            let gain = master * f64::from(self.number(id));
            for level in levels {
                self.signals[level] = (gain * heard[level]).min(1.0);
            }
            if let Some(heard_before) = heard_before {
                self.signals[clock] =
                    before[clock] + gain * (heard[clock] - heard_before[band]).max(0.0);
            }
        }
    }
}
