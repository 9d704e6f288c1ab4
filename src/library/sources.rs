//! What a show adds to the shipped content and the user's own.

use std::path::{Path, PathBuf};

use super::KnownFile;
use crate::files::paths;
use crate::report::Report;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sources {
    /// The show's folder, resolved.
    pub show: Option<PathBuf>,
    pub folders: Vec<PathBuf>,
    pub files: Vec<KnownFile>,
    /// The only folders on the network that a path may lead to. With none, any will do.
    pub network_folders: Option<Vec<String>>,
}

impl Sources {
    /// A show may come from anyone, and Windows goes to the network as soon as such a path is looked at.
    pub fn may_open(&self, path: &str) -> Result<(), Report> {
        let has_it =
            |folders: &Vec<String>| folders.iter().any(|own| Path::new(path).starts_with(own));
        if !paths::is_on_network(path) || self.network_folders.as_ref().is_none_or(has_it) {
            return Ok(());
        }
        Err(Report::warning(
            "ERR_NETWORK_FOLDER",
            "the show names a place on the network, which has not been opened",
        )
        .in_file(path)
        .hint("To use it, add its folder to the library."))
    }
}
