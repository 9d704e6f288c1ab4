//! What the detectors hear: thirty bands, measured against the recent peak so that volume does not matter.
//!
//! The window rises for 42 ms and falls in 4. It resolves the bass as a long window does, and still shows an
//! attack a few milliseconds after it happens. The network was trained on exactly these numbers:
//! `scripts/drum_network` mirrors them, and a change here needs new weights.

use std::ops::Range;

use super::fft::{BIN_HZ, BINS, PowerSpectrum, SIZE};
use super::retention;

const BANDS: usize = 30;
/// Each band's level, its rise in this hop, and its rise in the hop before.
pub const FEATURES: usize = 3 * BANDS;
/// In bins.
const EDGES: [usize; BANDS + 1] = [
    1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 17, 20, 24, 29, 35, 42, 50, 60, 72, 87, 105, 127, 154, 186,
    226, 279, 350, 440, 570, BINS,
];
const FALL_SAMPLES: usize = 192;
const PEAK_RELEASE_SECONDS: f32 = 8.0;
/// The automatic gain stops here, at -70 dBFS.
const QUIETEST_PEAK: f32 = 0.0003;
/// Turns the power of the windowed bins into the signal's mean square.
const POWER_SCALE: f32 = 2.0 / 0.375;

pub fn silent_features() -> [f32; FEATURES] {
    std::array::from_fn(|n| if n < BANDS { -1.0 } else { 0.0 })
}

/// The bands of the latest hop.
pub struct Bands {
    spectrum: PowerSpectrum,
    powers: [f32; BANDS],
    /// The RMS of the whole signal.
    pub loudness: f32,
    /// The recent peak of `loudness`. Dividing by it is the automatic gain.
    pub peak: f32,
    pub features: [f32; FEATURES],
}

impl Bands {
    pub fn new() -> Self {
        let window = |n: usize| {
            let (n, size, fall) = (n as f32 + 0.5, SIZE as f32, FALL_SAMPLES as f32);
            (std::f32::consts::FRAC_PI_2 * (n / (size - fall)).min((size - n) / fall)).sin().powi(2)
        };
        Self {
            spectrum: PowerSpectrum::new(window),
            powers: [0.0; BANDS],
            loudness: 0.0,
            peak: QUIETEST_PEAK,
            features: silent_features(),
        }
    }

    pub fn hear(&mut self, samples: &[f32; SIZE]) {
        let bins = self.spectrum.of(samples);
        for (band, power) in self.powers.iter_mut().enumerate() {
            *power = POWER_SCALE * bins[EDGES[band]..EDGES[band + 1]].iter().sum::<f32>();
        }
        self.loudness = self.powers.iter().sum::<f32>().sqrt();
        let released = self.peak * retention(PEAK_RELEASE_SECONDS);
        self.peak = released.max(self.loudness).max(QUIETEST_PEAK);
        self.describe();
    }

    fn describe(&mut self) {
        self.features.copy_within(BANDS..2 * BANDS, 2 * BANDS);
        for (band, power) in self.powers.iter().enumerate() {
            let level = (200.0 * power.sqrt() / self.peak).ln_1p() / 2.0 - 1.0;
            self.features[BANDS + band] = 4.0 * (level - self.features[band]);
            self.features[band] = level;
        }
    }

    /// The RMS of the bands that begin in this range of frequencies.
    pub fn amplitude(&self, hz: &Range<f32>) -> f32 {
        let inside = |band: &usize| hz.contains(&(EDGES[*band] as f32 * BIN_HZ));
        (0..BANDS).filter(inside).map(|band| self.powers[band]).sum::<f32>().sqrt()
    }

    /// How much the bands rose in this hop, on average, in nepers.
    pub fn flux(&self) -> f32 {
        let rises = &self.features[BANDS..2 * BANDS];
        rises.iter().map(|rise| rise.max(0.0)).sum::<f32>() / (2 * BANDS) as f32
    }

    /// The centre of the spectrum on a logarithmic axis: 0 at the lowest band and 1 at the highest.
    pub fn centre(&self) -> f32 {
        let amplitudes = self.powers.map(f32::sqrt);
        let moment: f32 = amplitudes.iter().zip(0_u8..).map(|(a, band)| a * f32::from(band)).sum();
        moment / (BANDS - 1) as f32 / amplitudes.iter().sum::<f32>().max(1e-9)
    }
}
