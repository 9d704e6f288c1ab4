//! The parts of the frame that shaders read as pictures: spectrum, history, waveform and the browser's analyser.

use std::ops::Range;

use super::fft::{BIN_HZ, BINS, PowerSpectrum, SIZE};
use super::{HOPS_PER_SECOND, RATE_HZ};
use crate::audio::dsp::{blackman, decibels, ramp};
use crate::show::music::{ANALYSER_BINS, HISTORY_ROWS, SPECTRUM_BINS, WAVEFORM_SAMPLES};
use crate::show::{AudioFrame, Signal};

/// The pictures are drawn, and the history gains a row, 50 times a second.
pub const EVERY_HOPS: u64 = 2;
const SPECTRUM_HZ: Range<f32> = 30.0..16_000.0;
/// The spectrum's range, below the recent peak of the whole sound.
const SPECTRUM_DB: Range<f32> = -62.0..-14.0;
/// Music falls towards the top. This lifts it, so that the bars of a mix stand about level.
const TILT_DB: f32 = 22.0;
const SPECTRUM_RELEASE: f32 = 0.78;
/// The peak RMS of a loud record, which is what shaders written in a browser were tuned to.
const RECORD_PEAK: f32 = 0.4;
const ANALYSER_DB: Range<f32> = -100.0..-30.0;
/// What a browser's analyser keeps of the frame before, at 60 frames a second.
const ANALYSER_SMOOTHING: f32 = 0.8;

pub struct Textures {
    spectrum: PowerSpectrum,
    /// Where each column of the log spectrum begins, in bins.
    edges: [f32; SPECTRUM_BINS + 1],
    smoothed: [f32; ANALYSER_BINS],
}

impl Textures {
    pub fn new() -> Self {
        let span = SPECTRUM_HZ.end / SPECTRUM_HZ.start;
        let edge = |n| SPECTRUM_HZ.start * span.powf(n as f32 / SPECTRUM_BINS as f32) / BIN_HZ;
        Self {
            spectrum: PowerSpectrum::new(|n| blackman(n as f32 / SIZE as f32)),
            edges: std::array::from_fn(edge),
            smoothed: [0.0; ANALYSER_BINS],
        }
    }

    /// `gain` brings the sound's recent peak to 1, or is 0 behind a closed gate.
    pub fn draw(&mut self, samples: &[f32; SIZE], gain: f32, frame: &mut AudioFrame) {
        let powers = self.spectrum.of(samples);
        for (column, bar) in frame.spectrum.iter_mut().enumerate() {
            let amplitude = gain * amplitude_in(powers, self.edges[column]..self.edges[column + 1]);
            let level = decibels(amplitude) + TILT_DB * column as f32 / SPECTRUM_BINS as f32;
            let released = (*bar * SPECTRUM_RELEASE - 0.001).max(0.0);
            *bar = ramp(SPECTRUM_DB.start, SPECTRUM_DB.end, level).powi(2).max(released);
        }
        let mean = frame.spectrum.iter().sum::<f32>() / SPECTRUM_BINS as f32;
        frame.signals[Signal::Energy] = mean.into();
        frame.history.copy_within(..HISTORY_ROWS - 1, 1);
        frame.history[0] = frame.spectrum.map(|bar| (255.0 * bar).round() as u8);

        let gain = RECORD_PEAK * gain;
        let keep = ANALYSER_SMOOTHING.powf(60.0 * EVERY_HOPS as f32 / HOPS_PER_SECOND);
        for (bin, smoothed) in self.smoothed.iter_mut().enumerate() {
            *smoothed = (keep * *smoothed + (1.0 - keep) * gain * powers[bin].sqrt()).max(1e-9);
            let level = ramp(ANALYSER_DB.start, ANALYSER_DB.end, decibels(*smoothed));
            frame.analyser[0][bin] = (255.0 * level) as u8;
        }
        for (n, sample) in samples[trigger(samples)..][..WAVEFORM_SAMPLES].iter().enumerate() {
            frame.waveform[n] = (gain * sample).clamp(-1.0, 1.0);
            frame.analyser[1][n] = (128.0 * (1.0 + frame.waveform[n])) as u8;
        }
    }
}

/// The strongest bin in a column, or the value between two bins where the column is narrower than one.
fn amplitude_in(powers: &[f32; BINS], bins: Range<f32>) -> f32 {
    let centre = 0.5 * (bins.start + bins.end);
    let (below, above) = (powers[centre as usize].sqrt(), powers[centre as usize + 1].sqrt());
    let inside = &powers[bins.start.ceil() as usize..bins.end.ceil() as usize];
    let strongest = inside.iter().copied().fold(0.0, f32::max).sqrt();
    strongest.max(below + (above - below) * centre.fract())
}

/// Where the waveform begins: at the latest rise through zero, as on an oscilloscope, so that a note stands still.
fn trigger(samples: &[f32; SIZE]) -> usize {
    let latest = SIZE - WAVEFORM_SAMPLES;
    let earliest = latest - RATE_HZ as usize / 50;
    (earliest..=latest).rev().find(|n| samples[n - 1] < 0.0 && samples[*n] >= 0.0).unwrap_or(latest)
}
