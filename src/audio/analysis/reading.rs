//! Bridges the analysis, which moves in hops, and the picture, which moves in frames.
//!
//! A frame falls between hops, so decays and clocks are carried on to its exact time. A hit that fired since
//! the frame before is given at its full strength, however long ago that frame was.

use super::HOPS_PER_SECOND;
use super::levels::BANDS;
use crate::show::{AudioFrame, Signal, Signals};

/// The state of the music after the latest hop.
#[derive(Default)]
pub struct Reading {
    pub frame: AudioFrame,
    /// The time of the latest hop.
    pub seconds: f64,
    /// The strongest of each hit that no frame has shown yet.
    unseen: Signals,
}

fn hits() -> impl Iterator<Item = (Signal, f64)> {
    Signal::ALL.iter().filter_map(|signal| Some((*signal, signal.decay_seconds()?)))
}

impl Reading {
    /// Decays the hits by one hop, and raises those that fired in it.
    pub(super) fn add_hits(&mut self, fired: &Signals) {
        for (hit, decay_seconds) in hits() {
            let left =
                self.frame.signals[hit] * (-1.0 / f64::from(HOPS_PER_SECOND) / decay_seconds).exp();
            self.frame.signals[hit] = if left < 1e-4 { fired[hit] } else { left.max(fired[hit]) };
            self.unseen[hit] = self.unseen[hit].max(fired[hit]);
        }
    }

    /// Drops the hits that no frame has shown: they came before the picture began.
    pub fn forget_hits(&mut self) {
        self.unseen = Signals::default();
    }

    /// Brings a copy for another thread up to date. The unseen hits move to it.
    pub fn pass_to(&mut self, copy: &mut Self) {
        copy.frame.copy_from(&self.frame);
        copy.seconds = self.seconds;
        for (hit, _) in hits() {
            copy.unseen[hit] = copy.unseen[hit].max(self.unseen[hit]);
        }
        self.forget_hits();
    }

    /// Moves `frame` on to the time `seconds`, which is close to the latest hop's. Never allocates.
    pub fn show_at(&mut self, seconds: f64, frame: &mut AudioFrame) {
        let (before, ahead_seconds) = (frame.signals, seconds - self.seconds);
        frame.copy_from(&self.frame);
        let signals = &mut frame.signals;
        for (hit, decay_seconds) in hits() {
            let decayed = signals[hit] * (-ahead_seconds.max(0.0) / decay_seconds).exp();
            signals[hit] = decayed.max(self.unseen[hit]);
        }
        for band in &BANDS {
            let carried = signals[band.clock] + signals[band.smooth] * ahead_seconds;
            signals[band.clock] = carried.max(before[band.clock]);
        }
        signals[Signal::Beats] += signals[Signal::Bpm] / 60.0 * ahead_seconds;
        self.forget_hits();
    }
}
