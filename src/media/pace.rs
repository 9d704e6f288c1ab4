//! How something that loops, a clip or an animation, follows the clocks.

use crate::graph::HookFrame;
use crate::show::Signal;

/// Laps start again here, so that a clock that runs backwards still gives a count from 0.
const MOST_LAPS: f64 = 1_048_576.0;

/// The beats that one lap is stretched to. At 0 it takes its own time.
#[derive(Clone, Copy)]
pub enum Pace {
    Beats(f64),
    /// By index in the manifest.
    Control(usize),
}

impl Pace {
    /// The laps so far of a loop that is `seconds` long.
    pub fn laps(self, frame: &HookFrame<'_>, seconds: f64) -> f64 {
        let beats = match self {
            Self::Beats(beats) => beats,
            Self::Control(index) => frame.controls[index][0],
        };
        let laps =
            if beats > 0.0 { frame.signals[Signal::Beats] / beats } else { frame.time / seconds };
        if laps.is_finite() { laps.rem_euclid(MOST_LAPS) } else { 0.0 }
    }
}
