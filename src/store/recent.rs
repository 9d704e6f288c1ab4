//! What this user has had open. It is kept in the user's folder, and no show can change it.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::files::versioned_file::{self, Versioned};
use crate::files::{Home, Location, paths};
use crate::report::Report;
use crate::show::preset::Version;

const FILE: &str = "recent.yaml";
const MAX_SHOWS: usize = 30;
const MAX_SCENES: usize = 48;

/// Each list has its newest first.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Recent {
    version: Version,
    shows: Vec<String>,
    pub scenes: Vec<String>,
    /// The library folders on the network that the user has added.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub network_folders: Vec<String>,
}

impl Versioned for Recent {}

impl Recent {
    /// Empty if it cannot be read. The next change tells why.
    pub fn read(home: &Home) -> Self {
        versioned_file::decode(&Location::disk(home.data.join(FILE))).unwrap_or_default()
    }

    pub fn amend(home: &Home, change: impl FnOnce(&mut Self)) -> Result<(), Report> {
        versioned_file::amend(&home.data.join(FILE), change)
    }

    pub fn shows(&self, home: &Home) -> impl Iterator<Item = PathBuf> + use<> {
        let base = paths::real(&home.data);
        self.shows.clone().into_iter().map(move |show| paths::read(&show, &base))
    }

    pub fn add_show(&mut self, home: &Home, show: &Path) {
        put_first(&mut self.shows, paths::written(show, &paths::real(&home.data)), MAX_SHOWS);
    }

    pub fn add_scene(&mut self, id: &str) {
        put_first(&mut self.scenes, id.to_owned(), MAX_SCENES);
    }

    pub fn allow(&mut self, folder: &str) {
        if paths::is_on_network(folder) {
            put_first(&mut self.network_folders, folder.to_owned(), usize::MAX);
        }
    }
}

fn put_first(list: &mut Vec<String>, entry: String, most: usize) {
    list.retain(|own| *own != entry);
    list.insert(0, entry);
    list.truncate(most);
}
