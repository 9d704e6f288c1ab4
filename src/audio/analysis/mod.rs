//! Samples in, [`AudioFrame`] out. The same code runs live, in `render` and in `analyze`.
//!
//! Everything is resampled to one rate and worked on in hops of 10 ms, and nothing looks ahead. So the
//! results cannot depend on the device, the block size or the frame rate, and a later sample can never
//! change an earlier event.
//!
//! ```text
//! samples ─> bands ─┬─> network ─┬─> beat (grids)
//!    │              │            └─> hits
//!    │              └─> gate, levels, hits ─> shape
//!    └─> textures
//! ```

mod bands;
mod beat;
mod fft;
mod gate;
mod grids;
mod hits;
mod levels;
mod network;
mod reading;
mod shape;
mod textures;

pub use self::reading::Reading;
use self::{
    bands::Bands, beat::BeatTracker, gate::NoiseGate, hits::Hits, levels::Levels, network::Network,
    shape::Shape, textures::Textures,
};
use super::dsp::sanitised;
use super::resample::Resampler;
use crate::show::{Signal, Signals, Tuning};

/// The rate at which all sound is analysed.
pub const RATE_HZ: u32 = 44_100;
const HOP_SAMPLES: usize = 441;
const HOPS_PER_SECOND: f32 = RATE_HZ as f32 / HOP_SAMPLES as f32;
/// The pole of the filter that removes a DC offset, at 5 Hz.
const DC_POLE: f32 = 0.9993;

/// What is left after one hop of something that decays with this time constant.
fn retention(seconds: f32) -> f32 {
    (-1.0 / (seconds * HOPS_PER_SECOND)).exp()
}

/// Moves `value` one hop towards `target`.
fn follow(value: &mut f32, target: f32, seconds: f32) {
    *value = target + (*value - target) * retention(seconds);
    // A value left to decay for ever would end as a denormal, which is slow.
    if value.abs() < 1e-12 {
        *value = 0.0;
    }
}

/// What one hop heard.
pub struct Hop<'a> {
    /// The time of its last sample, which is when its events fire.
    pub seconds: f64,
    /// Its samples, at [`RATE_HZ`].
    pub samples: &'a [f32],
    /// The strength of each hit that fired in it, and 0 for the rest.
    pub fired: &'a Signals,
    pub signals: &'a Signals,
}

/// The whole analysis of one stream. It never waits, and belongs to one thread.
pub struct Analyzer {
    resampler: Resampler,
    /// Resampled, and waiting for a whole hop.
    waiting: Vec<f32>,
    /// The DC filter's last input and output.
    dc: Option<(f32, f32)>,
    window: Box<[f32; fft::SIZE]>,
    hops: u64,
    skipped_seconds: f64,
    bands: Bands,
    network: Network,
    gate: NoiseGate,
    levels: Levels,
    hits: Hits,
    tracker: BeatTracker,
    shape: Shape,
    textures: Textures,
    pub reading: Reading,
}

impl Analyzer {
    pub fn new(rate_hz: u32) -> Self {
        let tuning = Tuning::default();
        Self {
            resampler: Resampler::new(rate_hz, RATE_HZ),
            waiting: Vec::new(),
            dc: None,
            window: Box::new([0.0; fft::SIZE]),
            hops: 0,
            skipped_seconds: 0.0,
            bands: Bands::new(),
            network: Network::new(),
            gate: NoiseGate::new(tuning.gate_db),
            levels: Levels::default(),
            hits: Hits::default(),
            tracker: BeatTracker::new(tuning.slowest_bpm..=tuning.fastest_bpm),
            shape: Shape::default(),
            textures: Textures::new(),
            reading: Reading::default(),
        }
    }

    /// Takes samples at another rate from now on. The clocks and the beat run on.
    pub fn set_rate(&mut self, rate_hz: u32) {
        self.resampler = Resampler::new(rate_hz, RATE_HZ);
    }

    pub fn tune(&mut self, tuning: &Tuning) {
        self.gate.threshold_db = tuning.gate_db;
        self.tracker.set_range(tuning.slowest_bpm..=tuning.fastest_bpm);
    }

    /// Lets time pass unheard.
    pub fn skip(&mut self, seconds: f64) {
        self.skipped_seconds += seconds;
        levels::run_clocks_unheard(&mut self.reading.frame.signals, seconds);
    }

    /// Analyses mono samples, and calls `on_hop` after each hop that they complete.
    pub fn hear(&mut self, samples: &[f32], mut on_hop: impl FnMut(Hop<'_>)) {
        let mut waiting = std::mem::take(&mut self.waiting);
        self.resampler.process(samples, &mut waiting);
        let (hops, rest) = waiting.as_chunks::<HOP_SAMPLES>();
        for samples in hops {
            let fired = self.analyse(samples);
            let Reading { seconds, frame, .. } = &self.reading;
            on_hop(Hop { seconds: *seconds, samples, fired: &fired, signals: &frame.signals });
        }
        waiting.drain(..waiting.len() - rest.len());
        self.waiting = waiting;
    }

    fn analyse(&mut self, samples: &[f32; HOP_SAMPLES]) -> Signals {
        self.slide_window(samples);
        self.hops += 1;
        self.reading.seconds = self.skipped_seconds + self.hops as f64 / f64::from(HOPS_PER_SECOND);

        self.bands.hear(&self.window);
        let chances = self.network.hear(&self.bands.features);
        let openness = self.gate.hear(self.bands.loudness);
        let is_open = openness > 0.5;
        let is_beat = self.tracker.hear(&if is_open { chances } else { Default::default() });

        let (frame, mut fired) = (&mut self.reading.frame, Signals::default());
        self.levels.hear(&self.bands, openness, &mut frame.signals);
        if self.hops.is_multiple_of(textures::EVERY_HOPS) {
            self.textures.draw(&self.window, openness / self.bands.peak, frame);
        }
        let signals = &mut frame.signals;
        signals[Signal::Bpm] = self.tracker.bpm().map_or(0.0, f64::from);
        signals[Signal::Beats] = self.tracker.beats();
        signals[Signal::Confidence] = self.tracker.confidence().into();
        if is_open {
            fired[Signal::Beat] = f64::from(u8::from(is_beat));
            self.hits.hear(&self.bands, &chances, signals, &mut fired);
        }
        self.shape.hear(signals, &mut fired);
        self.reading.add_hits(&fired);
        fired
    }

    fn slide_window(&mut self, samples: &[f32; HOP_SAMPLES]) {
        self.window.copy_within(HOP_SAMPLES.., 0);
        // Starting from the first sample keeps an offset from being heard as a thump.
        let (mut input, mut output) = self.dc.unwrap_or((sanitised(samples[0]), 0.0));
        for (slot, sample) in self.window[fft::SIZE - HOP_SAMPLES..].iter_mut().zip(samples) {
            let sample = sanitised(*sample);
            (input, output) = (sample, sample - input + DC_POLE * output);
            *slot = output;
        }
        self.dc = Some((input, if output.abs() < 1e-12 { 0.0 } else { output }));
    }
}
