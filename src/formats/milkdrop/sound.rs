//! The music on MilkDrop's own scale, where each band is measured against its last few seconds and
//! so hovers around 1.

use std::f32::consts::PI;
use std::ops::Range;

use rustfft::{Fft, FftDirection, algorithm::Radix4, num_complex::Complex32};

use super::clock::STEPS_PER_SECOND;
use crate::show::music::WAVEFORM_SAMPLES;

/// In the waveform and in the spectrum.
pub const SAMPLES: usize = WAVEFORM_SAMPLES;
/// In bins of 43 Hz: up to 320 Hz, up to 2.8 kHz, up to 11 kHz.
const BANDS: [Range<usize>; 3] = [0..8, 8..65, 65..256];
/// The sound is mono. A copy this many samples away stands in for the right channel, so that
/// presets which plot one against the other draw a figure and not a line.
const STEREO_SAMPLES: usize = 6;
/// What is kept, over a thirtieth of a second, of the average and of a rising or falling level.
const KEPT_AVERAGE: f64 = 0.992;
const KEPT_RISING: f64 = 0.2;
const KEPT_FALLING: f64 = 0.5;
/// A band's average is taken to be at least this, so that hiss in a pause is not heard as music.
const QUIETEST: f64 = 0.05;

pub struct Sound {
    fft: Radix4<f32>,
    window: [f32; SAMPLES],
    /// Presets expect a spectrum that is tilted level, and of this size.
    tilt: [f32; SAMPLES],
    transform: Vec<Complex32>,
    scratch: Vec<Complex32>,
    /// Left and right, from -1 to 1.
    pub waveform: [[f32; SAMPLES]; 2],
    pub spectrum: [f32; SAMPLES],
    bands: [f64; 3],
    damped: [f64; 3],
    averages: [f64; 3],
    /// Steps since the sound began.
    heard: f64,
    response: f64,
}

impl Sound {
    pub fn new() -> Self {
        let fft = Radix4::new(2 * SAMPLES, FftDirection::Forward);
        let position = |index: usize| index as f32 / SAMPLES as f32;
        Self {
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            fft,
            window: std::array::from_fn(|index| (PI * position(index)).sin().powi(2)),
            tilt: std::array::from_fn(|bin| -2.9 * (1.0 - position(bin)).ln()),
            transform: vec![Complex32::ZERO; 2 * SAMPLES],
            waveform: [[0.0; SAMPLES]; 2],
            spectrum: [0.0; SAMPLES],
            bands: [0.0; 3],
            damped: [0.0; 3],
            averages: [0.0; 3],
            heard: 0.0,
            response: 1.0,
        }
    }

    /// Takes a frame's samples. `response` scales all that the preset will make of them.
    pub fn hear(&mut self, samples: &[f32; SAMPLES], response: f32) {
        self.response = response.into();
        self.transform.fill(Complex32::ZERO);
        for (index, sample) in samples.iter().enumerate() {
            self.transform[index].re = sample * self.window[index];
            self.waveform[0][index] = sample * response;
            self.waveform[1][index] = samples[index.abs_diff(STEREO_SAMPLES)] * response;
        }
        self.fft.process_with_scratch(&mut self.transform, &mut self.scratch);
        for (size, bin) in self.spectrum.iter_mut().zip(&self.transform) {
            *size = bin.norm_sqr().sqrt();
        }
        self.bands = BANDS.map(|bins| self.spectrum[bins].iter().sum::<f32>().into());
        for (size, tilt) in self.spectrum.iter_mut().zip(self.tilt) {
            *size *= tilt * response;
        }
    }

    /// Moves on one step, and gives the levels and the damped levels.
    pub fn step(&mut self) -> [[f64; 3]; 2] {
        let each_step = |kept: f64| kept.powf(30.0 / STEPS_PER_SECOND);
        let is_silent = self.averages.iter().all(|average| *average < QUIETEST);
        self.heard = if is_silent { 1.0 } else { self.heard + 1.0 };
        // At first the average is of all that has been heard, so a preset starts at about 1.
        let kept = each_step(KEPT_AVERAGE).min(1.0 - 1.0 / self.heard);
        for (band, &now) in self.bands.iter().enumerate() {
            let damping =
                each_step(if now > self.damped[band] { KEPT_RISING } else { KEPT_FALLING });
            self.damped[band] = now + (self.damped[band] - now) * damping;
            self.averages[band] = now + (self.averages[band] - now) * kept;
        }
        [self.bands, self.damped].map(|levels| {
            std::array::from_fn(|band| {
                // Lasting silence reads 1, as in MilkDrop.
                let level = (levels[band] + QUIETEST) / (self.averages[band] + QUIETEST);
                (1.0 + (level - 1.0) * self.response).max(0.0)
            })
        })
    }
}
