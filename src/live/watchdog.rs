//! Turns a hang of the render thread, in a driver or on a lock, into a crash, from which the
//! supervisor starts the show again. Otherwise the room would see one picture for good.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

/// Longer than a system lets a graphics card work on one frame.
pub const PATIENCE: Duration = Duration::from_secs(10);
/// Nothing limits a frame there, and it may include a compile.
pub const SOFTWARE_PATIENCE: Duration = Duration::from_secs(60);
/// Some desktops hold a present up while its window is hidden. Restarts this far apart are no crash loop.
const PRESENT_PATIENCE: Duration = Duration::from_secs(40);
const TICK: Duration = Duration::from_millis(250);

/// It counts its own ticks, so the time that the machine sleeps or the process is stopped is no hang.
pub struct Watchdog {
    ticks_left: Arc<AtomicU64>,
}

impl Watchdog {
    /// It watches from its first feed until it is dropped.
    pub fn start(on_hang: impl FnOnce() + Send + 'static) -> std::io::Result<Self> {
        let ticks_left = Arc::new(AtomicU64::new(u64::MAX));
        let watched = Arc::downgrade(&ticks_left);
        let watch = move || {
            while let Some(left) = watched.upgrade().map(|left| left.fetch_sub(1, Relaxed)) {
                if left == 0 {
                    return on_hang();
                }
                std::thread::sleep(TICK);
            }
        };
        std::thread::Builder::new().name("watchdog".into()).spawn(watch)?;
        Ok(Self { ticks_left })
    }

    pub fn feed(&self, patience: Duration) {
        self.ticks_left.store(patience.div_duration_f64(TICK) as u64, Relaxed);
    }

    /// A present gets longer, but not for ever.
    pub fn while_presenting(&self, present: impl FnOnce()) {
        self.allow(PRESENT_PATIENCE, present);
    }

    fn allow(&self, patience: Duration, wait: impl FnOnce()) {
        let left = self.ticks_left.fetch_max(patience.div_duration_f64(TICK) as u64, Relaxed);
        wait();
        self.ticks_left.store(left, Relaxed);
    }
}

/// An orderly exit would run the driver's own, which may hang too.
pub fn end_the_process() {
    log::warn!("the picture has stood still for too long, so the show's process is ended");
    // Another thread writes the log.
    std::thread::sleep(TICK);
    std::process::abort();
}

#[cfg(test)]
mod tests {
    use crossbeam_channel::RecvTimeoutError;

    use super::*;

    const LONG: Duration = Duration::from_secs(60);

    fn watchdog() -> (Watchdog, crossbeam_channel::Receiver<()>) {
        let (bark, barks) = crossbeam_channel::bounded(1);
        (Watchdog::start(move || _ = bark.send(())).unwrap(), barks)
    }

    #[test]
    fn a_wait_that_is_allowed_longer_is_no_hang_but_one_after_it_is() {
        let (watchdog, barks) = watchdog();
        watchdog.feed(TICK * 4);
        watchdog.allow(LONG, || {
            assert_eq!(barks.recv_timeout(TICK * 8), Err(RecvTimeoutError::Timeout))
        });
        assert_eq!(barks.recv_timeout(LONG), Ok(()));
    }

    #[test]
    fn a_present_that_never_ends_is_a_hang() {
        let (watchdog, barks) = watchdog();
        watchdog.feed(TICK);
        watchdog.while_presenting(|| assert_eq!(barks.recv_timeout(4 * PRESENT_PATIENCE), Ok(())));
    }

    #[test]
    fn dropping_it_ends_the_watch() {
        let (watchdog, barks) = watchdog();
        watchdog.feed(TICK * 4);
        drop(watchdog);
        assert_eq!(barks.recv_timeout(LONG), Err(RecvTimeoutError::Disconnected));
    }
}
