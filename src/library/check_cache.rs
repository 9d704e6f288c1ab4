//! What `check` last found wanting, so that the library can tag it without playing it.
//!
//! Checking a collection takes hours and listing it a moment, so the result is kept in the cache.
//! Each counts only while its file stays as it was checked.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::files::{Home, Location, write_atomically};
use crate::report::Report;

/// The tag of content that did not pass.
pub const FAILED: &str = "failed";
/// The tag of an import that plays, but ignores the music.
pub const AMBIENT: &str = "ambient";
const VERSION: u32 = 1;

#[derive(PartialEq, Serialize, Deserialize)]
struct Entry {
    tag: String,
    modified: Option<SystemTime>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct CheckCache {
    #[serde(skip)]
    file: PathBuf,
    version: u32,
    /// By resolved path.
    #[serde(default)]
    items: BTreeMap<String, Entry>,
}

impl CheckCache {
    /// Empty where the file is missing or damaged: another check makes it again.
    pub fn read(home: &Home) -> Self {
        let file = home.cache.join("verdicts.json");
        let bytes = std::fs::read(&file).unwrap_or_default();
        Self { file, ..serde_json::from_slice(&bytes).unwrap_or_default() }
    }

    pub fn tag(&self, location: &Location) -> Option<&str> {
        if self.items.is_empty() || self.version > VERSION {
            return None;
        }
        let entry = self.items.get(&location.resolved().to_string())?;
        (entry.modified == modified(location)).then_some(&entry.tag)
    }

    /// `None` is a pass. It is saved at once, so a check that is interrupted keeps what it has found.
    pub fn remember(&mut self, location: &Location, tag: Option<&str>) -> Result<(), Report> {
        let key = location.resolved().to_string();
        let entry = tag.map(|tag| Entry { tag: tag.into(), modified: modified(location) });
        let is_on_disk = matches!(location, Location::Disk(path) if path.exists());
        if !is_on_disk || self.version > VERSION || self.items.get(&key) == entry.as_ref() {
            return Ok(());
        }
        self.items.remove(&key);
        self.items.extend(entry.map(|entry| (key, entry)));
        self.version = VERSION;
        write_atomically(&self.file, &serde_json::to_vec(self).unwrap_or_default())
    }
}

/// For a folder, when anything directly in it last changed.
fn modified(location: &Location) -> Option<SystemTime> {
    let times = [location.clone()].into_iter().chain(location.entries());
    times.filter_map(|part| part.path().metadata().ok()?.modified().ok()).max()
}
