//! A temporary file that other programs can open by its path, and that no interruption leaves behind.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

const PREFIX: &str = "lumadeck-scratch-";
const LOCK: &str = "lock";

pub struct ScratchFile {
    path: PathBuf,
    /// The file itself, or the lock that says that its folder is in use.
    _held: File,
    _folder: Option<tempfile::TempDir>,
}

impl ScratchFile {
    /// On Linux it has no name, and goes with the process. Elsewhere the next one removes it.
    pub fn new(name: &str) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        {
            let file = tempfile::tempfile()?;
            let number = std::os::fd::AsRawFd::as_raw_fd(&file);
            let process = Path::new("/proc/self").canonicalize().unwrap_or_default();
            let path = process.join(format!("fd/{number}"));
            if path.is_absolute() && File::open(&path).is_ok() {
                return Ok(Self { path, _held: file, _folder: None });
            }
        }
        Self::named(&std::env::temp_dir(), name)
    }

    fn named(parent: &Path, name: &str) -> io::Result<Self> {
        for entry in parent.read_dir()?.flatten() {
            let is_free =
                || File::open(entry.path().join(LOCK)).is_ok_and(|own| own.try_lock().is_ok());
            let is_used = || entry.path().read_dir().is_ok_and(|files| files.count() > 1);
            if entry.file_name().to_string_lossy().starts_with(PREFIX) && is_used() && is_free() {
                _ = std::fs::remove_dir_all(entry.path());
            }
        }
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(parent)?;
        let lock = File::create(folder.path().join(LOCK))?;
        _ = lock.try_lock();
        Ok(Self { path: folder.path().join(name), _held: lock, _folder: Some(folder) })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_killed_run_left_is_removed_and_what_is_in_use_is_not() {
        let parent = tempfile::tempdir().unwrap();
        let left = parent.path().join(format!("{PREFIX}left"));
        std::fs::create_dir(&left).unwrap();
        [LOCK, "a.wav"].iter().for_each(|name| std::fs::write(left.join(name), "").unwrap());
        let first = ScratchFile::named(parent.path(), "a.wav").unwrap();
        std::fs::write(first.path(), "sound").unwrap();
        let _second = ScratchFile::named(parent.path(), "a.wav").unwrap();
        assert!(first.path().exists() && !left.exists());
    }
}
