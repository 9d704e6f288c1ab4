//! The power spectrum of a real signal, from a complex transform of half its length.

use rustfft::{Fft, FftDirection, algorithm::Radix4, num_complex::Complex32};

use super::RATE_HZ;

/// The samples in one transform.
pub const SIZE: usize = 2048;
/// The bins that are kept: up to 16.1 kHz.
pub const BINS: usize = 750;
/// The width of a bin.
pub const BIN_HZ: f32 = RATE_HZ as f32 / SIZE as f32;
const HALF: usize = SIZE / 2;

/// A window and its transform. Allocates only when made.
pub struct PowerSpectrum {
    // Named directly: the planner would compile every algorithm for every instruction set into this crate.
    fft: Radix4<f32>,
    window: Vec<f32>,
    twiddles: Box<[Complex32; BINS]>,
    packed: Box<[Complex32; HALF]>,
    scratch: Vec<Complex32>,
    power: [f32; BINS],
}

impl PowerSpectrum {
    /// `window` gives the weight of each sample, the oldest first.
    pub fn new(window: impl Fn(usize) -> f32) -> Self {
        let fft = Radix4::new(HALF, FftDirection::Forward);
        let turn = |bin| Complex32::cis(-std::f32::consts::TAU * bin as f32 / SIZE as f32);
        Self {
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            fft,
            window: (0..SIZE).map(|n| window(n) / SIZE as f32).collect(),
            twiddles: Box::new(std::array::from_fn(turn)),
            packed: Box::new([Complex32::ZERO; HALF]),
            power: [0.0; BINS],
        }
    }

    /// The squared magnitude of each bin, with the transform divided by its length.
    pub fn of(&mut self, samples: &[f32; SIZE]) -> &[f32; BINS] {
        let window = self.window.as_slice();
        for (pair, n) in self.packed.iter_mut().zip((0..SIZE).step_by(2)) {
            *pair = Complex32 { re: samples[n] * window[n], im: samples[n + 1] * window[n + 1] };
        }
        self.fft.process_with_scratch(&mut *self.packed, &mut self.scratch);
        for bin in 0..BINS {
            let (a, b) = (self.packed[bin], self.packed[(HALF - bin) % HALF]);
            let (turn, odd_re, odd_im) = (self.twiddles[bin], a.im + b.im, b.re - a.re);
            let re = a.re + b.re + turn.re * odd_re - turn.im * odd_im;
            let im = a.im - b.im + turn.re * odd_im + turn.im * odd_re;
            self.power[bin] = 0.25 * (re * re + im * im);
        }
        &self.power
    }
}
