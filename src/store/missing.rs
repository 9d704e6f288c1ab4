//! The files that a show uses, those of them that are missing, and finding them again.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use crate::files::{Location, paths};
use crate::library::{KnownFile, Library, Sources};
use crate::show::preset::{Bank, SavedShow};
use crate::show::{Role, address_part};

const PLAYING: &str = "what is playing";

/// Each id or path, with the names of what uses it.
pub(super) type Uses = IndexMap<(Role, String), Vec<String>>;

pub(super) fn uses(state: &SavedShow, bank: &Bank) -> Uses {
    let mut uses = Uses::new();
    let mut note = |role, content: &String, user: &str| {
        let users = uses.entry((role, content.clone())).or_default();
        users.extend(users.last().is_none_or(|last| last != user).then(|| user.to_owned()));
    };
    state.clone().change_contents(&mut |role, content| note(role, content, PLAYING));
    for preset in bank.own.iter().filter_map(|id| bank.presets.get(id)) {
        preset.clone().change_contents(&mut |role, content| note(role, content, &preset.name));
    }
    uses
}

#[derive(Clone, Debug, PartialEq)]
pub struct Missing {
    pub role: Role,
    /// An id or a path, as the show has it.
    pub content: String,
    /// Where it was last seen.
    pub was: Option<PathBuf>,
    pub used_by: Vec<String>,
}

impl Missing {
    /// Of its file, where that is known.
    pub fn name(&self) -> String {
        let file = self.was.as_ref().and_then(|was| was.file_name());
        file.map_or(self.content.clone(), |name| name.to_string_lossy().into_owned())
    }
}

pub(super) fn missing(uses: &Uses, library: &Library) -> Vec<Missing> {
    let absent = uses.iter().filter(|((role, content), _)| library.find(*role, content).is_err());
    let entry = |((role, content), used_by): (&(Role, String), &Vec<String>)| {
        let named = library.named(*role, content).map(|(location, _)| location.path().to_owned());
        let as_path = || content.contains(['/', '\\']).then(|| content.replace('\\', "/").into());
        Missing {
            role: *role,
            content: content.clone(),
            was: named.or_else(as_path),
            used_by: used_by.clone(),
        }
    };
    absent.map(entry).collect()
}

/// Takes `pointed` to be at `file`, and looks for the other missing files and library folders at
/// the same places around it. Returns the ids and paths that were found.
pub(super) fn relink(
    sources: &mut Sources,
    library: &Library,
    missing: &[Missing],
    pointed: &Missing,
    file: &Path,
) -> Vec<String> {
    // The nearest folders first.
    let moves = || pointed.was.iter().flat_map(|was| was.ancestors().zip(file.ancestors()).skip(1));
    let moved = |old: &Path| {
        let candidates =
            moves().filter_map(|(from, to)| Some(to.join(old.strip_prefix(from).ok()?)));
        candidates.map(|own| paths::normalised(&own)).find(|own| own.exists())
    };
    let beside = Location::disk(file).parent().entries();
    let by_name = |own: &Missing| {
        let is_it = |other: &&Location| match &own.was {
            Some(was) => other.path().file_name() == was.file_name(),
            None => {
                address_part(&other.stem()) == own.content
                    && crate::library::identify(other).is_ok()
            }
        };
        // Two of one name cannot be told apart by it.
        let namesakes = missing.iter().filter(|other| other.was.is_some() && other.was != own.was);
        let mut names = namesakes.filter_map(|other| other.was.as_ref()?.file_name());
        let found = beside.iter().find(is_it)?.path();
        (found != file && names.all(|name| Some(name) != found.file_name()))
            .then(|| found.to_owned())
    };
    for folder in sources.folders.iter_mut().filter(|folder| !folder.exists()) {
        if let Some(new) = moved(folder).filter(|new| new.parent().is_some()) {
            *folder = new;
        }
    }
    let mut found = Vec::new();
    for own in missing {
        let is_pointed = own.content == pointed.content;
        let neighbour = || own.was.as_deref().and_then(moved).or_else(|| by_name(own));
        let Some(path) = is_pointed.then(|| file.to_owned()).or_else(neighbour) else { continue };
        let location = Location::disk(&path);
        let root = library.named(own.role, &own.content).and_then(|(_, root)| moved(root.path()));
        let root = root.filter(|root| path.starts_with(root)).map(Location::Disk);
        let root = root
            .unwrap_or_else(|| if path.is_dir() { location.clone() } else { location.parent() });
        sources.files.retain(|known| (known.role, &known.id) != (own.role, &own.content));
        sources
            .files
            .push(KnownFile::new(own.role, &own.content, &location, &root).fingerprinted());
        found.push(own.content.clone());
    }
    found
}
