//! The noise gate, which keeps the automatic gain from turning hiss into a light show.
//!
//! Sound below the threshold is silence. So is sound a little above it that never changes, because that is
//! hum or ventilation: music at the same level moves.

use super::{HOPS_PER_SECOND, follow, retention};
use crate::audio::dsp::{decibels, ramp};

/// The gate is fully open this far above its threshold.
const KNEE_DB: f32 = 4.0;
/// Steady sound counts as noise up to this far above the threshold.
const NOISE_RANGE_DB: f32 = 18.0;
/// Sound is steady when it stays this near its mean for this long.
const STEADY_DB: f32 = 3.0;
const STEADY_SECONDS: f32 = 1.5;

pub struct NoiseGate {
    pub threshold_db: f32,
    held: f32,
    quick: f32,
    mean: f32,
    steady_seconds: f32,
}

impl NoiseGate {
    pub fn new(threshold_db: f32) -> Self {
        Self { threshold_db, held: 0.0, quick: 0.0, mean: 0.0, steady_seconds: 0.0 }
    }

    /// How open the gate is, from 0 to 1, given this hop's RMS.
    pub fn hear(&mut self, loudness: f32) -> f32 {
        self.held = loudness.max(self.held * retention(0.2)).max(1e-9);
        follow(&mut self.quick, loudness, 0.06);
        follow(&mut self.mean, loudness, 0.4);
        self.steady_seconds += HOPS_PER_SECOND.recip();
        let is_quiet = decibels(self.quick) < self.threshold_db + NOISE_RANGE_DB;
        if !is_quiet || (decibels(self.quick) - decibels(self.mean)).abs() > STEADY_DB {
            self.steady_seconds = 0.0;
        }
        let is_music = ramp(STEADY_SECONDS + 0.5, STEADY_SECONDS, self.steady_seconds);
        is_music * ramp(self.threshold_db, self.threshold_db + KNEE_DB, decibels(self.held))
    }
}
