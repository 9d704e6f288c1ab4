//! Sample-rate conversion of one channel, by a polyphase windowed sinc.
//!
//! The analysis runs at one fixed rate, so that its results cannot depend on the device's. The position is
//! kept in whole numbers: the output is the same however the input is cut into blocks, and it never drifts.

use super::dsp::{blackman, dot};

/// The filter's length at the lower of the two rates. Half of it is the delay: under 0.3 ms.
const TAPS: usize = 24;
/// The usual rates need at most 320 phases to be exact. Odd ones take the nearest of this many.
const MAX_PHASES: u64 = 512;

/// Converts a stream from one rate to another.
pub struct Resampler {
    from_hz: u64,
    to_hz: u64,
    taps: usize,
    phases: u64,
    /// `phases` filters of `taps` weights. Empty when the rates are equal.
    filters: Vec<f32>,
    pending: Vec<f32>,
    /// Where the next output lies in `pending`, in units of `1 / to_hz` of an input sample.
    position: u64,
}

impl Resampler {
    pub fn new(from_hz: u32, to_hz: u32) -> Self {
        let (from_hz, to_hz) = (u64::from(from_hz.max(1)), u64::from(to_hz.max(1)));
        let stretch = (from_hz as f32 / to_hz as f32).max(1.0);
        let taps = (TAPS as f32 * stretch) as usize / 2 * 2;
        let phases = (1..MAX_PHASES).find(|n| n * from_hz % to_hz == 0).unwrap_or(MAX_PHASES);
        let filters = (0..phases)
            .filter(|_| from_hz != to_hz)
            .flat_map(|phase| low_pass(taps, 0.92 / stretch, phase as f32 / phases as f32))
            .collect();
        let pending = vec![0.0; taps / 2 - 1];
        Self { from_hz, to_hz, taps, phases, filters, pending, position: 0 }
    }

    /// Appends to `output` all that `input` completes.
    pub fn process(&mut self, input: &[f32], output: &mut Vec<f32>) {
        if self.filters.is_empty() {
            return output.extend_from_slice(input);
        }
        self.pending.extend_from_slice(input);
        let mut first = 0;
        while first + self.taps <= self.pending.len() {
            let phase = (self.position % self.to_hz * self.phases / self.to_hz) as usize;
            let filter = &self.filters[phase * self.taps..(phase + 1) * self.taps];
            output.push(dot(filter, &self.pending[first..]));
            self.position += self.from_hz;
            first = (self.position / self.to_hz) as usize;
        }
        self.pending.drain(..first);
        self.position %= self.to_hz;
    }
}

/// A filter with unit gain that passes `cutoff` of the input's band and reads `offset` of a sample late.
fn low_pass(taps: usize, cutoff: f32, offset: f32) -> Vec<f32> {
    let weight = |tap: usize| {
        let distance = tap as f32 - (taps / 2 - 1) as f32 - offset;
        let angle = std::f32::consts::PI * cutoff * distance;
        let sinc = if angle.abs() < 1e-6 { 1.0 } else { angle.sin() / angle };
        sinc * blackman(0.5 + distance / taps as f32)
    };
    let gain: f32 = (0..taps).map(weight).sum();
    (0..taps).map(|tap| weight(tap) / gain).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sine(hz: f64, rate: u32) -> Vec<f32> {
        let phase = |n: u32| std::f64::consts::TAU * hz * f64::from(n) / f64::from(rate);
        (0..rate / 10).map(|n| phase(n).sin() as f32).collect()
    }

    fn converted(input: &[f32], rate: u32) -> Vec<f32> {
        let (mut resampler, mut output) = (Resampler::new(rate, 44_100), Vec::new());
        input.chunks(97).for_each(|block| resampler.process(block, &mut output));
        output
    }

    #[test]
    fn a_tone_keeps_its_pitch_level_and_timing() {
        for rate in [8_000, 44_100, 47_999, 48_000, 192_000] {
            let output = converted(&sine(1000.0, rate), rate);
            assert!(output.len() > 4300, "{rate} Hz gave {} samples", output.len());
            let errors = output.iter().zip(sine(1000.0, 44_100)).map(|(a, b)| (a - b).abs());
            let worst = errors.skip(100).fold(0.0, f32::max);
            assert!(worst < 0.002, "{rate} Hz is off by {worst}");
        }
    }

    #[test]
    fn ultrasound_does_not_fold_into_the_music() {
        let output = converted(&sine(40_000.0, 192_000), 192_000);
        assert!(output.iter().skip(100).all(|sample| sample.abs() < 0.001));
    }
}
