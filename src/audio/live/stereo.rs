//! Left and right for recordings, beside the mono mix that is analysed.

use crossbeam_channel::{Sender, TrySendError};

use crate::audio::RATE_HZ;
use crate::audio::resample::Resampler;

/// A hundredth of a second, as a hop is.
const BLOCK_SAMPLES: usize = RATE_HZ as usize / 100;

pub struct Stereo {
    resamplers: [Resampler; 2],
    pending: [Vec<f32>; 2],
}

impl Stereo {
    pub fn new(rate_hz: u32) -> Self {
        Self {
            resamplers: [(); 2].map(|()| Resampler::new(rate_hz, RATE_HZ)),
            pending: Default::default(),
        }
    }

    /// `sides` may be shorter than `mix`, as in a silence. With no taps it does nothing.
    pub fn pass_on(&mut self, mix: &[f32], sides: &[f32], taps: &mut Vec<Sender<Vec<[f32; 2]>>>) {
        if taps.is_empty() {
            return;
        }
        for ((resampler, pending), sign) in
            self.resamplers.iter_mut().zip(&mut self.pending).zip([1.0, -1.0])
        {
            let sides = sides.iter().chain(std::iter::repeat(&0.0));
            let samples: Vec<f32> =
                mix.iter().zip(sides).map(|(mix, side)| mix + sign * side).collect();
            resampler.process(&samples, pending);
        }
        let [left, right] = &mut self.pending;
        if left.len() >= BLOCK_SAMPLES {
            let block: Vec<[f32; 2]> =
                left.drain(..).zip(right.drain(..)).map(Into::into).collect();
            taps.retain(|tap| {
                !matches!(tap.try_send(block.clone()), Err(TrySendError::Disconnected(_)))
            });
        }
    }
}
