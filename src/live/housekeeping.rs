//! Slow chores of a running show: finding new files in the library, and returning and reading the memory in use.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};

use super::stats;
use crate::files::Reads;
use crate::library::{Library, SharedLibrary};
use crate::report::Notices;
use crate::show::SharedShow;

const PERIOD: Duration = Duration::from_secs(1);
const TRIM_PERIOD: Duration = Duration::from_secs(2);
/// A large library is looked at less often, so that it never takes more than this share of a core.
const IDLE_FOR_EACH_BUSY: u32 = 50;

pub struct Housekeeping {
    pub show: SharedShow,
    pub library: SharedLibrary,
    pub folders: Vec<PathBuf>,
    /// What the last scan read.
    pub reads: Reads,
    pub notices: Notices,
}

impl Housekeeping {
    /// Ends when the sender of `alive` is dropped.
    pub fn run(mut self, alive: &Receiver<()>) {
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
            if began >= next_look {
                let changed = self.reads.any_changed();
                next_look = began + began.elapsed() * IDLE_FOR_EACH_BUSY;
                if changed {
                    self.scan();
                }
            }
        }
    }

    fn scan(&mut self) {
        let (library, reads) = Reads::record(|| {
            Library::scan(self.library.get().home.clone(), &self.folders, |report| {
                self.notices.post(report)
            })
        });
        let catalog = library.catalog();
        let differs = self.library.get().catalog() != catalog;
        self.library.replace(library);
        self.reads = reads;
        if differs {
            self.show.lock().set_catalog(catalog);
        }
    }
}
