//! Made-up music in which each part can be turned up alone, which no recording allows.

use std::f64::consts::TAU;

use crate::show::Signal::{self, *};
use crate::show::{AudioFrame, Signals};

pub const BEAT_SECONDS: f64 = 0.5;

/// Signals that rise and fall together, so that a scene may declare one and read another.
const FAMILIES: [&[Signal]; 6] = [
    &[Sub, SubSmooth, SubHit, SubPresence, SubTime],
    &[Bass, BassSmooth, BassHit, BassPresence, BassTime],
    &[Mid, MidSmooth, MidHit, MidPresence, MidTime],
    &[Treble, TrebleSmooth, TrebleHit, TreblePresence, TrebleTime],
    &[Volume, Energy, Intensity],
    &[Beat, BeatPhase, BarPhase, Beats, Bpm],
];
/// Each band, the frequency that it reaches up to in Hz, and its cycles across the waveform.
const BANDS: [(Signal, f64, f64); 4] =
    [(Sub, 60.0, 1.0), (Bass, 250.0, 3.0), (Mid, 4000.0, 13.0), (Treble, f64::INFINITY, 61.0)];
const SPECTRUM_HZ: [f64; 2] = [30.0, 16_000.0];
const ANALYSER_TOP_HZ: f64 = 11_025.0;
const HISTORY_ROWS_A_SECOND: f64 = 50.0;

/// How strong each family of signals is, from 0 to 1. The default is silence.
#[derive(Clone, Copy, Debug, Default)]
pub struct Music(Signals);

pub fn family_head(signal: Signal) -> Signal {
    FAMILIES.iter().find(|family| family.contains(&signal)).map_or(signal, |family| family[0])
}

impl Music {
    /// Everything at half strength.
    pub fn moderate() -> Self {
        let half =
            Signal::ALL.iter().fold(Self::default(), |music, &signal| music.with(signal, 0.5));
        half.with(Beat, 1.0)
    }

    /// Full bass and kicks over a moderate middle and top.
    pub fn loud() -> Self {
        [Sub, Bass, Kick, Volume, Onset, Transient]
            .into_iter()
            .fold(Self::moderate(), |music, signal| music.with(signal, 1.0))
    }

    pub fn loudest() -> Self {
        Signal::ALL.iter().fold(Self::default(), |music, &signal| music.with(signal, 1.0))
    }

    pub fn with(mut self, signal: Signal, strength: f64) -> Self {
        self.0[family_head(signal)] = strength;
        self
    }

    pub fn frame_at(&self, seconds: f64) -> AudioFrame {
        let mut frame = AudioFrame::default();
        for &signal in Signal::ALL {
            frame.signals[signal] = self.0[family_head(signal)] * shape(signal, seconds);
        }
        let [low_hz, high_hz] = SPECTRUM_HZ;
        let bins = frame.spectrum.len() as f64;
        let bin_hz: Vec<f64> = (0..frame.spectrum.len())
            .map(|bin| low_hz * (high_hz / low_hz).powf(bin as f64 / bins))
            .collect();
        let levels: Vec<f64> = bin_hz.iter().map(|&hz| self.level_at(hz)).collect();
        for (bin, level) in frame.spectrum.iter_mut().zip(&levels) {
            *bin = (level * pump(seconds)) as f32;
        }
        for (age, row) in frame.history.iter_mut().enumerate() {
            let scale = 255.0 * pump(seconds - age as f64 / HISTORY_ROWS_A_SECOND);
            row.iter_mut().zip(&levels).for_each(|(bin, level)| *bin = (level * scale) as u8);
        }
        let [decibels, samples] = &mut frame.analyser;
        let count = samples.len() as f64;
        for (index, sample) in frame.waveform.iter_mut().enumerate() {
            let along = index as f64 / count;
            let partials = BANDS.map(|(band, _, cycles)| {
                self.0[band] * (TAU * cycles * (along + 0.37 * seconds)).sin()
                    / (2.0 + cycles.sqrt())
            });
            *sample = (partials.iter().sum::<f64>()
                * self.0[Volume].sqrt()
                * (0.3 + 0.7 * shape(Kick, seconds))) as f32;
            samples[index] = (128.0 + 127.0 * *sample) as u8;
            decibels[index] =
                (255.0 * self.level_at(along * ANALYSER_TOP_HZ) * pump(seconds)) as u8;
        }
        frame
    }

    /// With peaks and dips, as a real spectrum has.
    fn level_at(&self, hz: f64) -> f64 {
        let band =
            BANDS.iter().find(|(_, top_hz, _)| hz < *top_hz).map_or(Treble, |(band, ..)| *band);
        self.0[band] * self.0[Volume].sqrt() * (0.85 + 0.15 * (7.0 * hz.max(1.0).ln()).sin())
    }
}

fn since_beat(seconds: f64) -> f64 {
    // Rounding must not put a frame that is on the beat just before it.
    (seconds + 1e-6).rem_euclid(BEAT_SECONDS)
}

/// Levels sag between beats.
fn pump(seconds: f64) -> f64 {
    1.0 - 0.4 * since_beat(seconds) / BEAT_SECONDS
}

/// A signal at full strength.
fn shape(signal: Signal, seconds: f64) -> f64 {
    let beats = (seconds + 1e-6) / BEAT_SECONDS;
    match (signal, signal.decay_seconds()) {
        (_, Some(decay_seconds)) => (-since_beat(seconds) / decay_seconds).exp(),
        (Beats, _) => beats,
        (BeatPhase, _) => beats.fract(),
        (BarPhase, _) => (beats / 4.0).fract(),
        (Bpm, _) => 60.0 / BEAT_SECONDS,
        _ if signal.is_clock() => 0.8 * seconds,
        _ => pump(seconds),
    }
}
