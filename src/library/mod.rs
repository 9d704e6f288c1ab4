//! The library: all shipped and user content, by id. Listing reads names and headers only.

pub mod check_cache;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arc_swap::ArcSwap;

use self::check_cache::CheckCache;
use crate::files::{Home, Location, same_key};
use crate::formats::{self, Context};
use crate::graph::{Graph, GraphSource};
use crate::report::{Report, closest};
use crate::show::mix::FLASH_LIMITER;
use crate::show::{Catalog, Choice, Identity, RawValues, Role, address_part};

const OVERLAY_TAG: &str = "overlay";
const CONTENT_FOLDERS: [&str; 3] = ["scenes", "effects", "transitions"];
/// Also ends a walk round a loop of links.
const MAX_FOLDER_DEPTH: usize = 12;

#[derive(Clone, Debug)]
pub struct Item {
    /// Unique among the items of its role, and safe in an address.
    pub id: String,
    pub location: Location,
    /// The library folder that it was found in.
    pub root: Location,
    pub identity: Identity,
}

#[derive(Clone, Debug)]
pub struct Library {
    pub home: Home,
    items: Vec<Item>,
    by_id: HashMap<(Role, String), usize>,
}

impl Library {
    /// Only what is in the binary: it touches no disk.
    pub fn shipped(home: Home) -> Self {
        Self::with_folders(home, [])
    }

    fn with_folders<'a>(home: Home, folders: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        let mut library = Self { home, items: Vec::new(), by_id: HashMap::new() };
        let shipped = CONTENT_FOLDERS.map(Location::shipped);
        shipped.iter().for_each(|root| library.add_folder(root));
        folders.into_iter().for_each(|folder| library.add_folder(&Location::disk(folder)));
        shipped.iter().for_each(|root| library.add(root, root.shipped_later()));
        library
    }

    /// Shipped content, then the user's own folders, then `folders`, then what was shipped later.
    /// Earlier items keep their ids.
    pub fn scan(home: Home, folders: &[PathBuf], mut tell: impl FnMut(Report)) -> Self {
        for missing in folders.iter().filter(|folder| !folder.is_dir()) {
            tell(
                Report::error("ERR_FILE_READ", "there is no such library folder")
                    .in_file(missing.display())
                    .hint("Check the name after --library, and that its disk is plugged in."),
            );
        }
        let own = CONTENT_FOLDERS.map(|folder| home.data.join(folder));
        let mut library = Self::with_folders(home, own.iter().chain(folders));
        let check_cache = CheckCache::read(&library.home);
        for item in &mut library.items {
            item.identity.tags.extend(check_cache.tag(&item.location).map(String::from));
        }
        library
    }

    pub fn add_folder(&mut self, root: &Location) {
        self.add(root, content_under(root).into_iter().filter(|own| !own.is_shipped_later()));
    }

    fn add(&mut self, root: &Location, content: impl Iterator<Item = Location>) {
        for location in content {
            // A file that cannot say what it is still gets listed; loading it tells what is wrong.
            let identity = identify(&location).unwrap_or_else(|_| Identity {
                name: location.stem().into(),
                ..Identity::default()
            });
            let name = address_part(&location.stem());
            let in_folder = format!("{}-{name}", address_part(&location.parent().file_name()));
            let numbered = (2..).map(|number| format!("{in_folder}-{number}"));
            let mut ids =
                [name, in_folder.clone()].into_iter().chain(numbered).map(|id| (identity.role, id));
            let Some(key) = ids.find(|key| {
                self.by_id.get(key).is_none_or(|&taken| self.items[taken].location == location)
            }) else {
                continue;
            };
            if !self.by_id.contains_key(&key) {
                self.items.push(Item { id: key.1.clone(), location, root: root.clone(), identity });
                self.by_id.insert(key, self.items.len() - 1);
            }
        }
    }

    pub fn items(&self) -> &[Item] {
        &self.items
    }

    pub fn of_role(&self, role: Role) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(move |item| item.identity.role == role)
    }

    pub fn get(&self, role: Role, id: &str) -> Option<&Item> {
        self.by_id.get(&(role, id.to_owned())).map(|&index| &self.items[index])
    }

    pub fn catalog(&self) -> Catalog {
        let choices = |role| {
            let choice = |(number, item): (u32, &Item)| Choice {
                id: item.id.clone(),
                label: item.identity.name.clone(),
                number: number.into(),
            };
            (0..).zip(self.of_role(role)).map(choice).collect()
        };
        Catalog {
            scenes: choices(Role::Scene),
            effects: choices(Role::Effect),
            transitions: choices(Role::Transition),
            overlays: Arc::new(
                (self.of_role(Role::Scene))
                    .filter(|item| item.identity.tags.iter().any(|tag| same_key(tag, OVERLAY_TAG)))
                    .map(|item| item.id.clone())
                    .collect(),
            ),
        }
    }

    /// Where `content`, an id or a path, is, and the folder that its scripts may import from.
    pub fn find(&self, role: Role, content: &str) -> Result<(Location, Location), Report> {
        let path = Path::new(content);
        let loosely = || {
            self.of_role(role)
                .find(|item| same_key(&item.id, content) || same_key(&item.identity.name, content))
        };
        let of_any_role = || Role::ALL.into_iter().find_map(|role| self.get(role, content));
        if let Some(item) = self
            .get(role, content)
            .or_else(|| loosely().or_else(of_any_role).filter(|_| !path.exists()))
        {
            return Ok((item.location.clone(), item.root.clone()));
        }
        let location = Location::disk(path);
        // Asking about the file also has it watched, so it plays once it appears.
        if !location.is_file() && !location.is_dir() {
            let hint = closest(content, self.of_role(role).map(|item| item.id.as_str()))
                .map_or_else(
                    || format!("Give a path, or an id from `lumadeck list {}s`.", role.name()),
                    |meant| format!("Did you mean `{meant}`?"),
                );
            return Err(Report::error(
                "ERR_NOT_FOUND",
                format!("there is no {} `{content}`", role.name()),
            )
            .in_file(content)
            .hint(hint));
        }
        let whole = path.canonicalize().unwrap_or_default();
        let mut roots = self.items.chunk_by(|a, b| a.root == b.root).map(|run| &run[0].root);
        let root = roots.find(|root| matches!(root, Location::Disk(root) if root.canonicalize().is_ok_and(|root| whole.starts_with(root))));
        let own = if location.is_dir() { location.clone() } else { location.parent() };
        Ok((location, root.cloned().unwrap_or(own)))
    }

    pub fn load(&self, role: Role, content: &str, values: &RawValues) -> Result<Graph, Report> {
        let (location, root) = match content {
            FLASH_LIMITER => {
                (Location::shipped("shaders/flash_limit"), Location::shipped("shaders"))
            }
            _ => self.find(role, content)?,
        };
        let context = Context { home: &self.home, root, values };
        let media = formats::load_media(&location, role, &context);
        media.unwrap_or_else(|| formats::load(&location, &context))
    }
}

pub fn identify(location: &Location) -> Result<Identity, Report> {
    let front_end = formats::claimant(location)?;
    Report::catch("listing", || (front_end.identify)(location)).flatten()
}

/// `location` itself if a format claims it, else all that formats claim in the folders under it.
pub fn content_under(location: &Location) -> Vec<Location> {
    fn walk(location: Location, depth: usize, found: &mut Vec<Location>) {
        if formats::front_end(&location).is_some() {
            found.push(location);
        } else if depth < MAX_FOLDER_DEPTH {
            location.entries().into_iter().for_each(|entry| walk(entry, depth + 1, found));
        }
    }
    let mut found = Vec::new();
    walk(location.clone(), 0, &mut found);
    found
}

/// The library as threads share it. A new scan replaces it whole.
#[derive(Clone)]
pub struct SharedLibrary(Arc<ArcSwap<Library>>);

impl SharedLibrary {
    pub fn new(library: Library) -> Self {
        Self(Arc::new(ArcSwap::from_pointee(library)))
    }

    pub fn get(&self) -> Arc<Library> {
        self.0.load_full()
    }

    pub fn replace(&self, library: Library) {
        self.0.store(Arc::new(library));
    }

    pub fn source(&self) -> Arc<GraphSource> {
        let library = self.clone();
        Arc::new(move |role, content, values| library.get().load(role, content, values))
    }
}
