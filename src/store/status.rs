//! All that the window shows of the store.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::folder::PICTURES;
use super::missing::missing;
use super::recent::Recent;
use super::saver::Saver;
use super::{EarlierVersion, Missing, Progress, Removed, ShowFolder, versions};
use crate::files::{Location, paths};

/// Begins the name by which a pad's picture is asked for. Its time of saving follows, then a space
/// and its path, so a new picture has a new name.
pub const PAD_PICTURE: &str = "pad picture:";

#[derive(Clone, Debug, Default)]
pub struct Status {
    pub name: String,
    pub path: PathBuf,
    /// Another Lumadeck has the show, so this one does not save it.
    pub is_in_use: bool,
    /// Where a new show goes unless the user chooses another place.
    pub shows_folder: PathBuf,
    /// The other shows, by name and path, the last one open first.
    pub recent_shows: Vec<(String, PathBuf)>,
    /// Ids, the last one played first.
    pub recent_scenes: Vec<String>,
    /// The library folders, and whether each is there.
    pub folders: Vec<(PathBuf, bool)>,
    pub missing: Vec<Missing>,
    pub versions: Vec<EarlierVersion>,
    pub removed: Vec<Removed>,
    /// By preset id.
    pub pad_pictures: HashMap<String, String>,
    pub collecting: Option<Arc<Progress>>,
}

impl Saver {
    pub(super) fn publish_status(&self) {
        let (folder, home) = (&self.open.folder, &self.open.folder.home);
        let (recent, data) = (Recent::read(home), paths::real(&home.data));
        let mut shows: Vec<PathBuf> = recent.shows(home).collect();
        shows.extend((!shows.contains(&data)).then(|| data.clone()));
        shows.retain(|own| own != folder.root());
        // It asks no disk about them, since one may be a share that is out of reach.
        let name = |path: &PathBuf| match *path == data {
            true => ShowFolder::first(home).name(),
            false => Location::disk(path).file_name().into(),
        };
        let picture = |file: Location| {
            let saved = file.path().metadata().ok()?.modified().ok()?;
            let saved = saved.duration_since(std::time::UNIX_EPOCH).ok()?.as_millis();
            Some((file.stem().into(), format!("{PAD_PICTURE}{saved} {file}")))
        };
        self.status.store(Arc::new(Status {
            name: folder.name(),
            path: folder.root().to_owned(),
            is_in_use: !self.open.is_saved(),
            shows_folder: data.join("shows"),
            recent_shows: shows.into_iter().map(|path| (name(&path), path)).collect(),
            recent_scenes: recent.scenes,
            folders: self.sources.folders.iter().map(|own| (own.clone(), own.exists())).collect(),
            missing: missing(&self.uses, &self.library.get()),
            versions: versions::list(folder),
            removed: self.preset_files.removed(),
            pad_pictures: folder.file(PICTURES).entries().into_iter().filter_map(picture).collect(),
            collecting: self.collecting.as_ref().map(|(progress, _)| progress.clone()),
        }));
    }
}
