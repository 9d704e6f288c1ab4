//! The library's scenes, made ready for searching once, so that no frame has to.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use crate::files::Location;
use crate::library::{Item, Library};
use crate::show::{Identity, Role};

#[derive(Default)]
pub struct Listing {
    pub(super) entries: Vec<Entry>,
    /// The most used first, as are the kinds.
    pub(super) tags: Vec<String>,
    pub(super) kinds: Vec<String>,
    /// Each folder that has scenes in or under it, named from its library folder.
    pub(super) folders: Vec<(String, PathBuf)>,
}

pub(super) struct Entry {
    pub id: String,
    pub identity: Identity,
    /// In lower case, as is the kind.
    pub tags: Vec<String>,
    pub kind: String,
    /// None for what is shipped.
    pub file: Option<PathBuf>,
    /// What tells it from others of its name.
    pub distinction: String,
    /// All that a search looks through, in lower case.
    pub words: String,
}

impl Entry {
    fn new(id: String, identity: Identity) -> Self {
        let Identity { name, credit, description, kind, tags, .. } = &identity;
        let words =
            format!("{id} {name} {credit} {description} {kind} {}", tags.join(" ")).to_lowercase();
        let (tags, kind) =
            (tags.iter().map(|tag| tag.to_lowercase()).collect(), kind.to_lowercase());
        Self { words, tags, kind, id, identity, file: None, distinction: String::new() }
    }

    fn of_item(item: &Item) -> Self {
        let mut entry = Self::new(item.id.clone(), item.identity.clone());
        let Location::Disk(file) = &item.location else { return entry };
        if entry.kind == "media" && !item.location.extension().is_empty() {
            let is_clip = crate::media::video::EXTENSIONS.contains(&&*item.location.extension());
            entry.kind = if is_clip { "clip" } else { "picture" }.into();
        }
        entry.words += &format!(" {} {}", entry.kind, name_in_library(file, item)).to_lowercase();
        Self { file: Some(file.clone()), distinction: item.distinction.clone(), ..entry }
    }
}

fn name_in_library(path: &Path, item: &Item) -> String {
    let above = item.root.path().parent().unwrap_or(item.root.path());
    let parts = path.strip_prefix(above).unwrap_or(path).iter().map(|part| part.to_string_lossy());
    parts.collect::<Vec<_>>().join(" / ")
}

fn by_use<'a>(words: impl Iterator<Item = &'a String>) -> Vec<String> {
    let mut uses = HashMap::<&String, usize>::new();
    words.filter(|word| !word.is_empty()).for_each(|word| *uses.entry(word).or_default() += 1);
    let mut words: Vec<String> = uses.keys().map(|&word| word.clone()).collect();
    words.sort_by_cached_key(|word| (std::cmp::Reverse(uses[word]), word.clone()));
    words
}

impl Listing {
    /// Of scenes that lie in no folder.
    pub fn new(scenes: impl IntoIterator<Item = (String, Identity)>) -> Self {
        Self::of_entries(
            scenes.into_iter().map(|(id, identity)| Entry::new(id, identity)).collect(),
        )
    }

    pub fn of_library(library: &Library) -> Self {
        let mut folders = BTreeMap::new();
        for item in
            library.of_role(Role::Scene).filter(|own| matches!(own.location, Location::Disk(_)))
        {
            let above = item.location.path().ancestors().skip(1);
            for folder in above.take_while(|folder| folder.starts_with(item.root.path())) {
                folders.entry(folder).or_insert_with(|| name_in_library(folder, item));
            }
        }
        Self {
            folders: folders.into_iter().map(|(path, name)| (name, path.to_owned())).collect(),
            ..Self::of_entries(library.of_role(Role::Scene).map(Entry::of_item).collect())
        }
    }

    fn of_entries(entries: Vec<Entry>) -> Self {
        let tags = by_use(entries.iter().flat_map(|entry| &entry.tags));
        let kinds = by_use(entries.iter().map(|entry| &entry.kind));
        Self { entries, tags, kinds, folders: Vec::new() }
    }

    /// The places of the scenes that have every word of `words`.
    pub fn search(&self, words: &str) -> impl Iterator<Item = usize> {
        let words: Vec<String> = words.split_whitespace().map(str::to_lowercase).collect();
        (0..self.entries.len())
            .filter(move |&at| words.iter().all(|word| self.entries[at].words.contains(word)))
    }
}
