//! Soft takeover: what a fader does when its control is somewhere else.
//!
//! There is no "armed" flag to forget to set. A fader holds its control exactly when the control
//! is where the fader last was, so a preset, a scene change, another source or a spell on another
//! shift layer all re-arm it with no code of their own.

use super::dial::Dial;
use crate::control::mapping::Takeover;

/// Of the range: a fader this near its control takes it.
const NEAR: f64 = 1.5 / 127.0;
/// A fader's first message comes after it has started to move, so it is given more room.
const NEAR_AT_FIRST: f64 = 6.0 / 127.0;

/// Whether a fader that went `from` (unknown before its first message) `to` touched the control.
pub fn meets(dial: &Dial, from: Option<f64>, to: f64, current: f64) -> bool {
    let [low, high] = dial.sorted_ends();
    let near = ((high - low) * if from.is_some() { NEAR } else { NEAR_AT_FIRST }).max(dial.slack());
    let from = from.unwrap_or(to);
    // A control outside the fader's range is met at the nearer end.
    (from.min(to) - near..=from.max(to) + near).contains(&current.clamp(low, high))
}

/// Where the control at `current` goes, or `None` while the fader waits.
pub fn follow(
    takeover: Takeover,
    dial: &Dial,
    from: Option<f64>,
    to: f64,
    current: f64,
) -> Option<f64> {
    if takeover == Takeover::Jump || meets(dial, from, to, current) {
        return Some(to);
    }
    // Rounding would swallow the small moves of a control with steps, so that one is picked up.
    let from = from.filter(|&from| {
        takeover == Takeover::Scale && from != to && !dial.aim.spec().is_stepped()
    })?;
    let [low, high] = dial.sorted_ends();
    let (current, end) = (current.clamp(low, high), if to > from { high } else { low });
    Some(current + (end - current) * (to - from) / (end - from))
}
