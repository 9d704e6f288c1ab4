//! Small signal helpers shared by the analysis, the groove and playback.

/// The sum of the products of two slices, over the shorter one.
///
/// Slice patterns keep this quick in an unoptimised build too, where an iterator costs a call an item.
pub fn dot(mut left: &[f32], mut right: &[f32]) -> f32 {
    let mut sum = 0.0;
    while let ([a, b, c, d, left_rest @ ..], [e, f, g, h, right_rest @ ..]) = (left, right) {
        sum += (*a * *e + *b * *f) + (*c * *g + *d * *h);
        (left, right) = (left_rest, right_rest);
    }
    while let ([a, left_rest @ ..], [b, right_rest @ ..]) = (left, right) {
        sum += *a * *b;
        (left, right) = (left_rest, right_rest);
    }
    sum
}

/// A sample from outside, made safe: NaN and infinity become silence, and absurd values are cut.
pub fn sanitised(sample: f32) -> f32 {
    const LIMIT: f32 = 16.0;
    if sample > -LIMIT && sample < LIMIT {
        sample
    } else if sample.is_finite() {
        LIMIT.copysign(sample)
    } else {
        0.0
    }
}

/// 0 at `from`, 1 at `to`, a straight line between and flat outside.
pub fn ramp(from: f32, to: f32, value: f32) -> f32 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}

/// The level of an amplitude, in decibels.
pub fn decibels(amplitude: f32) -> f32 {
    20.0 * amplitude.max(1e-10).log10()
}

/// The Blackman window at `position`, which runs from 0 to 1.
pub fn blackman(position: f32) -> f32 {
    let angle = std::f32::consts::TAU * position;
    0.42 - 0.5 * angle.cos() + 0.08 * (2.0 * angle).cos()
}
