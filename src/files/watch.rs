//! Hot reload. A load is recorded: whatever it read or looked for is watched, so no loader lists
//! its own files. Watching is by polling paths, which also survives editors that save by rename.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

type Stamp = Option<(SystemTime, u64)>;

thread_local! {
    static RECORDING: RefCell<Option<Reads>> = const { RefCell::new(None) };
}

/// The files that some work read, as they were then.
#[derive(Clone, Debug, Default)]
pub struct Reads(HashMap<PathBuf, Stamp>);

impl Reads {
    /// Runs `work` and notes the files that it reads on this thread, whether or not it succeeds.
    pub fn record<T>(work: impl FnOnce() -> T) -> (T, Self) {
        let outer = RECORDING.replace(Some(Self::default()));
        let result = work();
        (result, RECORDING.replace(outer).unwrap_or_default())
    }

    /// Also folders that were listed, and what was looked for and not found.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.keys().map(PathBuf::as_path)
    }

    pub fn any_changed(&self) -> bool {
        self.0.iter().any(|(path, then)| stamp(path) != *then)
    }
}

pub(super) fn note(path: &Path) {
    RECORDING.with_borrow_mut(|recording| {
        if let Some(Reads(reads)) = recording {
            reads.entry(path.to_owned()).or_insert_with(|| stamp(path));
        }
    });
}

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
