//! The position that the picture sees. It runs faster or slower to meet its source, and never jumps or turns back.
//!
//! The beat and the bar are met separately. So when a source changes its mind about where the bar begins,
//! the bar glides there and no beat is lost.

use super::BAR_BEATS;

/// An error shrinks to a third in this time.
const SETTLE_SECONDS: f64 = 0.1;
/// How much faster or slower than its tempo the clock may run.
const MOST_PULL: f64 = 0.5;

#[derive(Clone, Debug, Default)]
pub struct Flywheel {
    /// A beat falls on each whole number.
    pub beats: f64,
    /// Added to `beats`, it puts the bar lines on multiples of four. Whole, but for when it glides.
    bar_shift: f64,
    /// The performer or a sequencer has said "now": leap forward, or stand still, until in step.
    is_relocating: bool,
}

impl Flywheel {
    pub fn starting_at(beats: f64) -> Self {
        Self { beats, bar_shift: 0.0, is_relocating: false }
    }

    /// The position with bar lines on multiples of four.
    pub fn bar_beats(&self) -> f64 {
        self.beats + self.bar_shift
    }

    pub fn relocate(&mut self) {
        self.is_relocating = true;
    }

    /// Runs for `elapsed_seconds` at `bpm`, towards a source that is now at `target` beats.
    pub fn run(&mut self, elapsed_seconds: f64, bpm: f64, target: f64) {
        let step = elapsed_seconds * bpm / 60.0;
        self.beats += step;
        let error = nearest(target - self.beats, 1.0);
        let whole_beats = (target - self.beats - error).round();
        if self.is_relocating {
            self.beats += error.max(-step);
            self.bar_shift = whole_beats;
            self.is_relocating = error < -step;
            return;
        }
        let share = 1.0 - (-elapsed_seconds / SETTLE_SECONDS).exp();
        let pull = |error: f64, most: f64| (share * error).clamp(-most * step, most * step);
        self.beats += pull(error, MOST_PULL);
        self.bar_shift += pull(nearest(whole_beats - self.bar_shift, BAR_BEATS), 0.9 * MOST_PULL);
    }
}

/// The shortest way to cover `distance` on a circle of this length.
fn nearest(distance: f64, cycle: f64) -> f64 {
    distance - (distance / cycle).round() * cycle
}
