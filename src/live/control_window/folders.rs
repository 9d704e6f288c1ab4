//! Reads a folder for the window's chooser.

use std::path::{Path, PathBuf};

use crate::files::{Location, paths};
use crate::store::holds_show;
use crate::ui::{FolderEntry, FolderListing};

/// `~` is the user's home.
pub fn list(asked: PathBuf) -> FolderListing {
    let user = directories::UserDirs::new();
    let home = user.as_ref().map_or(Path::new("/"), |user| user.home_dir());
    let whole = paths::normalised(&home.join(asked.strip_prefix("~").unwrap_or(&asked)));
    let file = whole.is_file().then(|| whole.clone());
    let path = file.as_deref().and_then(Path::parent).unwrap_or(&whole).to_owned();
    let entry = |own: Location| FolderEntry {
        name: own.file_name().into(),
        is_folder: own.is_dir(),
        is_show: own.is_dir() && holds_show(own.path()),
        path: own.path().into(),
    };
    let mut entries: Vec<_> = Location::disk(&path).entries().into_iter().map(entry).collect();
    entries.sort_by_cached_key(|own| (!own.is_folder, own.name.to_lowercase()));

    let usual =
        user.iter().flat_map(|own| [own.desktop_dir(), own.video_dir(), own.download_dir()]);
    let usual = usual.flatten().filter(|own| *own != home).map(Path::to_owned);
    let named = |path: PathBuf| {
        (path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned(), path)
    };
    let others = usual.chain(disks(home)).filter(|own| own.is_dir()).map(named);
    let places = [("Home".to_owned(), home.to_owned())].into_iter().chain(others).collect();
    FolderListing {
        exists: path.is_dir(),
        is_show: holds_show(&path),
        asked,
        path,
        file,
        entries,
        places,
    }
}

/// Where disks may be mounted.
fn disks(home: &Path) -> Vec<PathBuf> {
    if cfg!(windows) {
        return ('C'..='Z').map(|letter| format!("{letter}:\\").into()).collect();
    }
    let user = home.file_name().unwrap_or_default();
    let parents = [
        "/Volumes".into(),
        Path::new("/media").join(user),
        Path::new("/run/media").join(user),
        "/mnt".into(),
    ];
    let mounted = parents.into_iter().flat_map(|parent| Location::Disk(parent).entries());
    mounted.map(|own| own.path().to_owned()).chain(["/".into()]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folders_come_first_shows_are_marked_and_a_file_stands_for_its_folder() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["a.mov", "Zed/x", "gig/show.yaml", ".hidden"] {
            crate::files::write_atomically(&folder.path().join(name), b"").unwrap();
        }
        let listing = list(folder.path().join("a.mov"));
        let entries: Vec<_> = listing.entries.iter().map(|own| (&*own.name, own.is_show)).collect();
        assert_eq!(entries, [("gig", true), ("Zed", false), ("a.mov", false)]);
        assert!(listing.file.is_some() && listing.path == folder.path() && !listing.is_show);
    }
}
