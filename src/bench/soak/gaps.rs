//! The longest time for which the output got no frame, as another program sees it.

use std::time::{Duration, Instant};

/// Frames that were on their way may still come this long after a fault is asked for.
const FAULT_TAKES: Duration = Duration::from_secs(3);

pub struct Gaps {
    frames: f64,
    moved_at: Instant,
    excused_until: Option<Instant>,
    pub longest: Duration,
    /// Leaving out those that a loss of the device or the surface explains.
    pub longest_unexplained: Duration,
}

impl Gaps {
    pub fn new() -> Self {
        let (longest, longest_unexplained) = Default::default();
        Self {
            frames: 0.0,
            moved_at: Instant::now(),
            excused_until: None,
            longest,
            longest_unexplained,
        }
    }

    /// After a time in which it did not look.
    pub fn resume(&mut self) {
        self.moved_at = Instant::now();
    }

    pub fn expect_one_after(&mut self, time: Instant) {
        self.excused_until = self.excused_until.max(Some(time + FAULT_TAKES));
    }

    pub fn note(&mut self, frames: f64) {
        let gap = self.moved_at.elapsed();
        self.longest = self.longest.max(gap);
        if self.excused_until.is_none_or(|until| self.moved_at > until) {
            self.longest_unexplained = self.longest_unexplained.max(gap);
        }
        if std::mem::replace(&mut self.frames, frames) != frames {
            self.moved_at = Instant::now();
        }
    }
}
