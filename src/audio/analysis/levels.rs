//! The level of each band, with its smoothed form, its presence and its clock.
//!
//! Each band has its own automatic gain, so a dull mix still moves `treble`. The gain is bounded by the
//! loudness of the whole, so a band with nothing in it stays at rest.

use std::ops::Range;

use super::bands::Bands;
use super::{HOPS_PER_SECOND, follow, retention};
use crate::audio::dsp::ramp;
use crate::show::{Signal, Signal::*, Signals};

const PEAK_RELEASE_SECONDS: f32 = 10.0;
const PRESENCE_SECONDS: f32 = 1.5;

/// One of the four bands that scenes see.
pub struct Band {
    pub hz: Range<f32>,
    /// The smallest share of the whole sound's peak that can count as a full level.
    least_peak: f32,
    release_seconds: f32,
    pub level: Signal,
    pub smooth: Signal,
    pub hit: Signal,
    presence: Signal,
    pub clock: Signal,
}

impl Band {
    const fn new(hz: Range<f32>, least_peak: f32, release_seconds: f32, of: [Signal; 5]) -> Self {
        let [level, smooth, hit, presence, clock] = of;
        Self { hz, least_peak, release_seconds, level, smooth, hit, presence, clock }
    }
}

pub static BANDS: [Band; 4] = [
    Band::new(20.0..70.0, 0.45, 0.12, [Sub, SubSmooth, SubHit, SubPresence, SubTime]),
    Band::new(40.0..250.0, 0.5, 0.084, [Bass, BassSmooth, BassHit, BassPresence, BassTime]),
    Band::new(300.0..3000.0, 0.25, 0.103, [Mid, MidSmooth, MidHit, MidPresence, MidTime]),
    Band::new(
        4e3..16e3,
        0.07,
        0.067,
        [Treble, TrebleSmooth, TrebleHit, TreblePresence, TrebleTime],
    ),
];

#[derive(Default)]
pub struct Levels {
    peaks: [f32; 4],
}

impl Levels {
    /// `openness` is the noise gate's.
    pub fn hear(&mut self, bands: &Bands, openness: f32, signals: &mut Signals) {
        let mut drive = 0.0;
        for (band, peak) in BANDS.iter().zip(&mut self.peaks) {
            // The rate of the hop before, which is the one that frames in between were given.
            signals[band.clock] += signals[band.smooth] / f64::from(HOPS_PER_SECOND);
            let amplitude = bands.amplitude(&band.hz);
            let released = *peak * retention(PEAK_RELEASE_SECONDS);
            *peak = released.max(amplitude).max(band.least_peak * bands.peak);
            let level = openness * ramp(0.03, 0.92, amplitude / *peak);
            signals[band.level] = level.into();
            glide(&mut signals[band.smooth], 0.0, band.release_seconds);
            signals[band.smooth] = signals[band.smooth].max(level.into());
            glide(&mut signals[band.presence], (1.6 * level).min(1.0), PRESENCE_SECONDS);
            drive += level / 2.0;
        }
        let loudness = openness * bands.loudness / bands.peak;
        glide(&mut signals[Intensity], drive, 0.25);
        glide(&mut signals[Volume], 2.0 * loudness, 0.04);
        glide(&mut signals[Brightness], openness * ramp(0.1, 0.8, bands.centre()), 0.15);
    }
}

/// Moves the clocks on as music of a middling level would have.
pub fn run_clocks_unheard(signals: &mut Signals, seconds: f64) {
    BANDS.iter().for_each(|band| signals[band.clock] += 0.5 * seconds);
}

/// Moves a signal one hop towards `target`.
pub fn glide(signal: &mut f64, target: f32, seconds: f32) {
    let mut value = *signal as f32;
    follow(&mut value, target, seconds);
    *signal = value.into();
}
