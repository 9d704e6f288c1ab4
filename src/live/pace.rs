//! The render thread's sense of time.

use std::time::Duration;

use crate::engine::MAX_DELTA_SECONDS;

/// Frames are due a little early, so that a display's own wait, where there is one, sets the pace.
const EAGERNESS: f64 = 0.995;

pub struct Pace {
    pub period_seconds: f64,
    due: f64,
    last: Option<f64>,
}

impl Pace {
    pub fn new(hertz: f64) -> Self {
        Self { period_seconds: hertz.recip(), due: 0.0, last: None }
    }

    /// How long to sleep so that an output with no vsync, or no output, does not spin.
    pub fn wait(&mut self, now: f64) -> Duration {
        self.due = (self.due + self.period_seconds * EAGERNESS).max(now);
        Duration::from_secs_f64(self.due - now)
    }

    /// The time since the last frame, and how far scenes should move. A frame is seen a whole number
    /// of refreshes after the last, however unevenly the thread woke; and after a stall or a sleep
    /// nothing is caught up.
    pub fn step(&mut self, now: f64) -> (f64, f64) {
        let elapsed = self.last.replace(now).map_or(self.period_seconds, |last| now - last);
        let refreshes = (elapsed / self.period_seconds).round().max(1.0) * self.period_seconds;
        let step = if (elapsed - refreshes).abs() < 0.15 * self.period_seconds {
            refreshes
        } else {
            elapsed
        };
        (elapsed, step.min(MAX_DELTA_SECONDS))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jitter_is_smoothed_and_a_sleep_is_not_caught_up() {
        let mut pace = Pace::new(50.0);
        let steps = [0.0, 0.021, 0.039, 0.080, 3600.0].map(|now| pace.step(now).1);
        assert_eq!(steps, [0.02, 0.02, 0.02, 0.04, MAX_DELTA_SECONDS]);
    }

    #[test]
    fn it_sleeps_only_when_nothing_else_waited() {
        let mut pace = Pace::new(50.0);
        pace.wait(1.0);
        assert!(pace.wait(1.001) > Duration::from_millis(18));
        assert_eq!(pace.wait(1.040), Duration::ZERO);
    }
}
