//! A file that only one Lumadeck holds at a time. The system frees it however the process ends.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::time::{Duration, Instant};

/// Long enough for a Lumadeck that is ending to let go.
const PATIENCE: Duration = Duration::from_secs(2);
const RETRY_PAUSE: Duration = Duration::from_millis(20);

pub struct Lock {
    _file: Option<File>,
}

impl Lock {
    /// None if another holds it. A disk that is read-only or has no locks bars nobody.
    pub fn take(path: &Path) -> Option<Self> {
        _ = path.parent().map(std::fs::create_dir_all);
        // Neither follows a link to make a file elsewhere, nor opens a pipe.
        let existing = || {
            path.symlink_metadata()
                .ok()
                .filter(|own| own.is_file())
                .and_then(|_| File::open(path).ok())
        };
        let file = File::create_new(path).ok().or_else(existing);
        let since = Instant::now();
        while let Some(Err(TryLockError::WouldBlock)) = file.as_ref().map(File::try_lock) {
            if since.elapsed() > PATIENCE {
                return None;
            }
            std::thread::sleep(RETRY_PAUSE);
        }
        Some(Self { _file: file })
    }
}
