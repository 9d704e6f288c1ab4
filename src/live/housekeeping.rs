//! Slow chores of a running show: finding new files in the library, and returning and reading the memory in use.

use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};

use super::stats;
use crate::library::SharedLibrary;
use crate::show::SharedShow;

const PERIOD: Duration = Duration::from_secs(1);
const TRIM_PERIOD: Duration = Duration::from_secs(2);
/// A large library is looked at less often, so that it never takes more than this share of a core.
const IDLE_FOR_EACH_BUSY: u32 = 50;

pub struct Housekeeping {
    pub show: SharedShow,
    pub library: SharedLibrary,
}

impl Housekeeping {
    /// Ends when the sender of `alive` is dropped.
    pub fn run(self, alive: &Receiver<()>) {
        let mut next_look = Instant::now();
        let mut next_trim = Instant::now();
        while alive.recv_timeout(PERIOD) == Err(RecvTimeoutError::Timeout) {
            if Instant::now() >= next_trim {
                crate::platform::memory::return_freed();
                next_trim = Instant::now() + TRIM_PERIOD;
            }
            if let Some(memory) = memory_stats::memory_stats() {
                self.show
                    .lock()
                    .store(stats::MEMORY, (memory.physical_mem as f32 / 1_048_576.0).into());
            }
            let began = Instant::now();
            let mut is_stale = self.library.scan_is_asked();
            if began >= next_look {
                is_stale |= self.library.has_changed();
                next_look = began + began.elapsed() * IDLE_FOR_EACH_BUSY;
            }
            if is_stale {
                self.library.scan(&self.show);
            }
        }
    }
}
