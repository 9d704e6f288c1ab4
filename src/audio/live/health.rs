//! Tells a working stream from a dead one. The callbacks only count; the source's thread judges.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use cpal::ErrorKind;

/// A stream that makes no callback for this long has stopped, whether or not it says so.
const STALLED: Duration = Duration::from_secs(1);

/// What a stream's callbacks write. Nothing here waits or allocates.
#[derive(Default)]
pub struct Vitals {
    callbacks: AtomicU64,
    is_broken: AtomicBool,
}

impl Vitals {
    pub fn count_callback(&self) {
        self.callbacks.fetch_add(1, Relaxed);
    }

    /// A stream that still gives sound is kept, however many lesser errors it reports.
    pub fn note(&self, error: ErrorKind) {
        use ErrorKind::{DeviceNotAvailable, HostUnavailable, StreamInvalidated};
        if matches!(error, DeviceNotAvailable | HostUnavailable | StreamInvalidated) {
            self.is_broken.store(true, Relaxed);
        }
    }
}

pub struct Watchdog {
    pub vitals: Arc<Vitals>,
    /// Windows makes no callbacks for an output that is playing nothing.
    pub may_fall_silent: bool,
    callbacks: u64,
    last_alive: Instant,
}

impl Watchdog {
    pub fn new(vitals: Arc<Vitals>, now: Instant) -> Self {
        Self { vitals, may_fall_silent: false, callbacks: 0, last_alive: now }
    }

    /// Why the stream must be opened again, if it must.
    pub fn fault(&mut self, now: Instant) -> Option<&'static str> {
        let callbacks = self.vitals.callbacks.load(Relaxed);
        if callbacks != self.callbacks {
            (self.callbacks, self.last_alive) = (callbacks, now);
        }
        if self.vitals.is_broken.load(Relaxed) {
            return Some("was cut off");
        }
        (now - self.last_alive > STALLED && !self.may_fall_silent)
            .then_some("stopped without a word")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_of_errors_is_borne_until_the_callbacks_stop() {
        let start = Instant::now();
        let at = |milliseconds| start + Duration::from_millis(milliseconds);
        let mut watchdog = Watchdog::new(Arc::default(), start);
        for tenth in 1..=50 {
            (0..1000).for_each(|_| watchdog.vitals.note(ErrorKind::Xrun));
            watchdog.vitals.count_callback();
            assert_eq!(watchdog.fault(at(100 * tenth)), None);
        }
        assert_eq!(watchdog.fault(at(5900)), None);
        assert!(watchdog.fault(at(6100)).is_some());
    }

    #[test]
    fn a_change_of_rate_is_a_fault_at_once() {
        let mut watchdog = Watchdog::new(Arc::default(), Instant::now());
        watchdog.vitals.count_callback();
        watchdog.vitals.note(ErrorKind::StreamInvalidated);
        assert_eq!(watchdog.fault(Instant::now()), Some("was cut off"));
    }
}
