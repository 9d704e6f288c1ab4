//! The user's folders, and writing into them without ever leaving half a file.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::report::Report;

/// Where the user's files live. It is passed in, so that tests can have their own.
#[derive(Clone, Debug)]
pub struct Home {
    /// Holds `scenes`, `effects`, `transitions`, `presets`, `mappings`, `media` and the settings.
    pub data: PathBuf,
    /// What can be made again.
    pub cache: PathBuf,
}

impl Home {
    /// `LUMADECK_HOME` if it is set, else the platform's usual folders.
    pub fn of_user() -> Self {
        if let Some(root) = std::env::var_os("LUMADECK_HOME").filter(|root| !root.is_empty()) {
            return Self::under(Path::new(&root));
        }
        match directories::ProjectDirs::from("", "", "Lumadeck") {
            Some(dirs) => Self { data: dirs.data_dir().into(), cache: dirs.cache_dir().into() },
            None => Self::under(Path::new(".lumadeck")),
        }
    }

    pub fn under(root: &Path) -> Self {
        Self { data: root.to_owned(), cache: root.join("cache") }
    }
}

/// Replaces `path` whole or not at all, and makes its folder if need be.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Report> {
    let write = || -> std::io::Result<()> {
        // Through a link, the file that it points at is the one to replace.
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        let mut file =
            tempfile::Builder::new().make_in(folder, |name| std::fs::File::create_new(name))?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        #[cfg(test)]
        kill::step()?;
        file.persist(&path)?;
        Ok(())
    };
    write().map_err(|error| write_fault(path, &error))
}

pub fn write_fault(path: &Path, error: &std::io::Error) -> Report {
    Report::error("ERR_FILE_WRITE", format!("cannot save the file: {}", error.kind()))
        .in_file(path.display())
        .hint("Check that the disk has room and that you may write there.")
}

/// Lets a test stop this thread's changes to the disk at any step, as a kill would.
#[cfg(test)]
pub mod kill {
    thread_local! {
        pub static STEPS_LEFT: std::cell::Cell<u32> = const { std::cell::Cell::new(u32::MAX) };
    }

    pub fn step() -> std::io::Result<()> {
        STEPS_LEFT.set(STEPS_LEFT.get().checked_sub(1).ok_or(std::io::ErrorKind::Interrupted)?);
        Ok(())
    }
}
