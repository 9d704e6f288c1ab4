//! A show's folder: where its files are, and that nothing is written outside it.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::recent::Recent;
use crate::files::versioned_file::{self, Versioned};
use crate::files::{Home, Location, paths};
use crate::library::{Sources, StoredFile};
use crate::report::Report;
use crate::show::Role;
use crate::show::preset::{SavedShow, Version};

pub(super) const STATE: &str = "show.yaml";
pub(super) const LIBRARY: &str = crate::library::SHOW_LIBRARY;
pub(super) const PADS: &str = "pads.yaml";
pub(super) const PRESETS: &str = "presets";
pub(super) const SETS: &str = "presets/sets";
pub(super) const PICTURES: &str = "presets/pictures";
/// Where a preset or a set list goes when it is deleted or replaced.
pub(super) const BIN: &str = "presets/bin";
const FIRST_NAME: &str = "First show";

/// The show's library folders, and the file of each id that it has used.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct LibraryFile {
    pub version: Version,
    pub folders: Vec<String>,
    pub files: Vec<StoredFile>,
}

impl Versioned for LibraryFile {}

#[derive(Clone, Debug)]
pub struct ShowFolder {
    pub home: Home,
    /// Resolved.
    root: PathBuf,
    /// The first show is the user's folder itself.
    is_first: bool,
}

impl ShowFolder {
    pub fn first(home: &Home) -> Self {
        Self::at(home, &home.data)
    }

    /// `path` may also be the show's `show.yaml`. Nothing need be there yet.
    pub fn at(home: &Home, path: &Path) -> Self {
        let is_file = path.ends_with(STATE) && path.is_file();
        let root = paths::real(&if is_file { path.with_file_name(".") } else { path.to_owned() });
        Self { is_first: root == paths::real(&home.data), home: home.clone(), root }
    }

    pub fn existing(home: &Home, path: &Path) -> Result<Self, Report> {
        Some(Self::at(home, path)).filter(|own| own.is_first || holds_show(&own.root)).ok_or_else(|| {
            Report::error("ERR_NO_SHOW", "there is no show in this folder")
                .in_file(path.display())
                .hint("Choose a folder that has a show.yaml, and check that its disk is plugged in.")
        })
    }

    /// For a new show or a copy, which must replace nothing.
    pub fn empty(home: &Home, path: &Path) -> Result<Self, Report> {
        let folder = Self::at(home, path);
        if folder.is_first
            || folder.root.is_file()
            || !Location::disk(&folder.root).entries().is_empty()
        {
            return Err(Report::error(
                "ERR_SHOW_EXISTS",
                "the folder is not empty, and is left as it is",
            )
            .in_file(path.display())
            .hint("Choose another name, or an empty folder."));
        }
        Ok(folder)
    }

    /// The show that was open last, or why it cannot be had.
    pub fn last(home: &Home) -> Result<Self, Report> {
        let last = Recent::read(home).shows(home).next();
        last.map_or_else(|| Ok(Self::first(home)), |path| Self::existing(home, &path))
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn is_first(&self) -> bool {
        self.is_first
    }

    pub fn name(&self) -> String {
        if self.is_first {
            FIRST_NAME.into()
        } else {
            Location::disk(&self.root).file_name().into()
        }
    }

    /// For reading.
    pub(super) fn file(&self, name: impl AsRef<Path>) -> Location {
        Location::disk(self.root.join(name))
    }

    /// For writing. A show may come from anyone, so its links must not lead out of it.
    pub(super) fn writable(&self, name: impl AsRef<Path>) -> Result<PathBuf, Report> {
        let path = self.root.join(name);
        let stays = |own: &Path| paths::real(own).starts_with(&self.root);
        if self.is_first || stays(&path) && path.parent().is_some_and(stays) {
            return Ok(path);
        }
        Err(Report::error("ERR_FILE_WRITE", "not saved: a link leads out of the show's folder")
            .in_file(path.display())
            .hint("Put a copy in place of the link, or use Save as."))
    }

    /// Beside the usual file, if a newer release has taken that one over.
    pub(super) fn state_name(&self) -> String {
        match versioned_file::is_newer::<SavedShow>(&self.root.join(STATE)) {
            true => format!("show.v{}.yaml", SavedShow::NEWEST),
            false => STATE.to_owned(),
        }
    }

    /// Leaves the file alone, whatever is wrong with it.
    pub(super) fn decode<T: Versioned>(&self, name: &str) -> Result<Option<T>, Report> {
        let file = self.file(name);
        file.is_file().then(|| versioned_file::decode(&file)).transpose()
    }

    pub fn state(&self) -> Result<Option<SavedShow>, Report> {
        let mut saved = self.decode::<SavedShow>(&self.state_name())?;
        for saved in saved.iter_mut() {
            let mut resolve =
                |_: Role, content: &mut String| resolve_beside(&self.file(""), content);
            saved.change_contents(&mut resolve);
            saved.change_remembered(&mut resolve);
        }
        Ok(saved)
    }

    /// A path inside the show is written from the folder `from`, so that it holds when the show moves.
    pub(super) fn shorten(&self, content: &mut String, from: &str) {
        let path = Path::new(content);
        let real =
            (path.is_absolute() && !paths::is_on_network(content)).then(|| paths::real(path));
        if let Some(real) = real.filter(|real| !self.is_first && real.starts_with(&self.root)) {
            let way = paths::between(&self.root.join(from), &real);
            *content = if way.starts_with("../") { way } else { format!("./{way}") };
        }
    }

    /// What is on the network is left out and told of, unless the user has added that folder.
    pub fn sources(&self, mut tell: impl FnMut(Report)) -> Sources {
        let stored = self.decode::<LibraryFile>(LIBRARY).map_err(&mut tell).ok().flatten();
        let LibraryFile { folders, files, .. } = stored.unwrap_or_default();
        let network_folders = (!self.is_first).then(|| Recent::read(&self.home).network_folders);
        let own = Sources { show: Some(self.root.clone()), network_folders, ..Sources::default() };
        let mut may_open = |path: &str| own.may_open(path).map_err(&mut tell).is_ok();
        let folders = folders
            .iter()
            .filter(|own| may_open(own))
            .map(|own| paths::read(own, &self.root))
            .collect();
        let files = files.iter().filter(|own| own.paths().into_iter().all(&mut may_open));
        let files = files.map(|own| own.known(&self.root)).collect();
        Sources { folders, files, ..own }
    }

    pub(super) fn amend_library(
        &self,
        change: impl FnOnce(&mut LibraryFile),
    ) -> Result<(), Report> {
        versioned_file::amend(&self.writable(LIBRARY)?, change)
    }
}

pub fn holds_show(folder: &Path) -> bool {
    [STATE, PADS].iter().any(|name| folder.join(name).is_file()) || folder.join(SETS).is_dir()
}

/// A path counts from the folder of the file that has it, so that the two can travel together.
pub(super) fn resolve_beside(folder: &Location, content: &mut String) {
    if content.contains(['/', '\\', '.'])
        && !paths::is_on_network(content)
        && let Location::Disk(path) = folder.join(content.replace('\\', "/"))
        && path.exists()
        && let Ok(path) = std::path::absolute(path)
    {
        *content = path.to_string_lossy().into_owned();
    }
}
