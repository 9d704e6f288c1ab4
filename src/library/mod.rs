//! The library: all shipped and user content, by id. Listing reads names and headers only.

pub mod check_cache;
mod ids;
mod shared;
mod sources;
#[cfg(test)]
mod tests;
mod walk;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::check_cache::CheckCache;
use self::ids::Ids;
pub use self::ids::{KnownFile, StoredFile, rebased};
pub use self::shared::SharedLibrary;
pub use self::sources::Sources;
pub use self::walk::content_under;
use crate::files::{Home, Location, Reads, paths, same_key};
use crate::formats::{self, Context};
use crate::graph::Graph;
use crate::report::{Report, closest};
use crate::show::mix::FLASH_LIMITER;
use crate::show::{Catalog, Choice, Identity, RawValues, Role, address_part};

const OVERLAY_TAG: &str = "overlay";
pub const CONTENT_FOLDERS: [&str; 3] = ["scenes", "effects", "transitions"];
/// In a show's folder: what was collected, and the file that holds its [`Sources`].
pub const COLLECTED: &str = "content";
pub const SHOW_LIBRARY: &str = "library.yaml";

#[derive(Clone, Debug)]
pub struct Item {
    /// Unique among the items of its role, and safe in an address.
    pub id: String,
    pub location: Location,
    /// The library folder that it was found in.
    pub root: Location,
    pub identity: Identity,
    /// What tells it from others of its name, such as its folder. Mostly empty.
    pub distinction: String,
}

#[derive(Clone, Debug)]
pub struct Library {
    pub home: Home,
    pub sources: Sources,
    items: Vec<Item>,
    by_id: HashMap<(Role, String), usize>,
    /// By absolute location.
    by_file: HashMap<Location, usize>,
    /// Ids whose files are absent, in no library folder, or listed under another id.
    unlisted: HashMap<(Role, String), KnownFile>,
    reads: Reads,
}

impl Library {
    /// Only what is in the binary: it touches no disk.
    pub fn shipped(home: Home) -> Self {
        let mut library = Self::first_shipped(home, Sources::default());
        library.add(library.found(shipped_later()), &mut Ids::default());
        library
    }

    fn first_shipped(home: Home, sources: Sources) -> Self {
        let (items, by_id, by_file, unlisted, reads) = Default::default();
        let mut library = Self { home, sources, items, by_id, by_file, unlisted, reads };
        CONTENT_FOLDERS.iter().for_each(|root| library.add_folder(&Location::shipped(root)));
        library
    }

    /// With `folders`, and no show.
    pub fn scan(home: Home, folders: &[PathBuf], tell: impl FnMut(Report)) -> Self {
        folders.iter().filter_map(|folder| check_folder(folder).err()).for_each(tell);
        Self::of_show(home, Sources { folders: folders.to_vec(), ..Sources::default() })
    }

    /// Shipped content, then the user's own folders, then the show's, then what was shipped later.
    /// Of files that are new, the earlier get the shorter ids.
    pub fn of_show(home: Home, sources: Sources) -> Self {
        let mut library = Self::first_shipped(home.clone(), sources.clone());
        let show = sources.show.iter().filter(|&show| *show != paths::real(&home.data));
        let own = [&home.data]
            .into_iter()
            .chain(show)
            .flat_map(|own| CONTENT_FOLDERS.map(|name| own.join(name)));
        let roots = own.chain(sources.folders.clone()).map(Location::Disk);
        let ((), reads) = Reads::record(|| {
            let found = library.found(roots.map(content_of).chain(shipped_later()));
            let ids = Ids::remembered(&home, &sources.files, |ids| library.add(found, ids));
            library.add_known(&ids);
        });
        library.reads = reads;
        let check_cache = CheckCache::read(&library.home);
        for item in &mut library.items {
            item.identity.tags.extend(check_cache.tag(&item.location).map(String::from));
        }
        library.tell_namesakes_apart();
        library
    }

    /// Its ids are not remembered.
    pub fn add_folder(&mut self, root: &Location) {
        self.add(self.found([content_of(root.clone())]), &mut Ids::default());
    }

    /// Each file once, with no id yet.
    fn found(
        &self,
        folders: impl IntoIterator<Item = (Location, Vec<Location>)>,
    ) -> Vec<(Item, KnownFile)> {
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        for (root, content) in folders {
            let folder = KnownFile::new(Role::Scene, "", &root, &root);
            for location in content {
                let whole = rebased(&location, &root, &folder.root).unwrap_or(location.clone());
                if !self.by_file.contains_key(&whole) && seen.insert(whole.clone()) {
                    let item = Item::new(location, root.clone());
                    let file =
                        KnownFile { role: item.identity.role, location: whole, ..folder.clone() };
                    found.push((item, file));
                }
            }
        }
        found
    }

    fn add(&mut self, found: Vec<(Item, KnownFile)>, ids: &mut Ids) {
        let (items, mut files): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        ids.assign(&mut files, |name| self.by_id.contains_key(name));
        items.into_iter().zip(files).for_each(|(item, file)| self.list(item, file));
    }

    fn list(&mut self, item: Item, KnownFile { role, id, location, .. }: KnownFile) {
        self.by_id.insert((role, id.clone()), self.items.len());
        self.by_file.insert(location, self.items.len());
        self.items.push(Item { id, ..item });
    }

    /// Lists the show's files that lie in no library folder, and notes the ids that remain.
    fn add_known(&mut self, ids: &Ids) {
        for file in ids.of_show().iter().filter(|own| address_part(&own.id) == own.id) {
            let is_new = self.get(file.role, &file.id).is_none()
                && !self.by_file.contains_key(&file.location);
            if is_new && file.location.exists() {
                let item = Item::new(file.location.clone(), file.root.clone());
                if item.identity.role == file.role {
                    self.list(item, file.clone());
                }
            }
        }
        for file in ids.all() {
            let name = (file.role, file.id.clone());
            if !self.by_id.contains_key(&name) {
                self.unlisted.entry(name).or_insert_with(|| file.clone());
            }
        }
    }

    fn tell_namesakes_apart(&mut self) {
        let mut by_name = HashMap::<_, Vec<&mut Item>>::new();
        for item in &mut self.items {
            by_name
                .entry((item.identity.role, item.identity.name.to_lowercase()))
                .or_default()
                .push(item);
        }
        let ways: [fn(&Item) -> String; 4] = [
            |item| item.location.parent().file_name().into(),
            |item| item.location.extension(),
            |item| item.location.parent().parent().file_name().into(),
            |item| item.id.clone(),
        ];
        for namesakes in by_name.into_values().filter(|own| own.len() > 1) {
            let differs = |way: &&fn(&Item) -> String| {
                namesakes.iter().map(|item| way(item)).collect::<HashSet<_>>().len()
                    == namesakes.len()
            };
            let Some(way) = ways.iter().find(differs) else { continue };
            let own =
                namesakes.into_iter().filter(|item| matches!(item.location, Location::Disk(_)));
            own.for_each(|item| item.distinction = way(item));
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
                label: match &*item.distinction {
                    "" => item.identity.name.clone(),
                    distinction => format!("{} ({distinction})", item.identity.name),
                },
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

    fn is_path(&self, content: &str) -> bool {
        self.sources.may_open(content).is_ok() && Path::new(content).exists()
    }

    /// The file and the library folder that an id or a name stands for, there or not.
    pub fn named(&self, role: Role, content: &str) -> Option<(&Location, &Location)> {
        fn of_item(item: &Item) -> (&Location, &Location) {
            (&item.location, &item.root)
        }
        let listed = |role| self.get(role, content).map(of_item);
        let unlisted = |role| {
            self.unlisted.get(&(role, content.to_owned())).map(|own| (&own.location, &own.root))
        };
        let loosely = || {
            let is_alike = |item: &&Item| {
                same_key(&item.id, content) || same_key(&item.identity.name, content)
            };
            self.of_role(role).find(is_alike).map(of_item)
        };
        let of_any_role = || Role::ALL.into_iter().find_map(|role| listed(role).or(unlisted(role)));
        listed(role).or_else(|| {
            let named = unlisted(role).or_else(loosely).or_else(of_any_role);
            named.filter(|_| !self.is_path(content))
        })
    }

    /// Where `content`, an id or a path, is, and the folder that its scripts may import from.
    pub fn find(&self, role: Role, content: &str) -> Result<(Location, Location), Report> {
        // Asking about a file also has it watched, so it plays once it appears.
        if let Some((location, root)) = self.named(role, content) {
            let missing = || {
                Report::error(
                    "ERR_NOT_FOUND",
                    format!("the {} `{content}` is missing", role.name()),
                )
                .in_file(location)
                .hint("Plug in its disk, or point at the file under Set up, Show.")
            };
            return location.exists().then(|| (location.clone(), root.clone())).ok_or_else(missing);
        }
        self.sources.may_open(content)?;
        let location = Location::disk(content);
        if !location.exists() {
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
        let whole = location.path().canonicalize().unwrap_or_default();
        let mut roots = self.items.chunk_by(|a, b| a.root == b.root).map(|run| &run[0].root);
        let root = roots.find(|root| matches!(root, Location::Disk(root) if root.canonicalize().is_ok_and(|root| whole.starts_with(root))));
        let own = if location.is_dir() { location.clone() } else { location.parent() };
        Ok((location, root.cloned().unwrap_or(own)))
    }

    /// How a show should name `content`: a file of the library by its id, and any other file by a
    /// path that holds from any folder.
    pub fn lasting_name(&self, role: Role, content: &str) -> String {
        let path = Path::new(content);
        if self.get(role, content).is_some() || !self.is_path(content) {
            return content.to_owned();
        }
        let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let in_real_folder =
            KnownFile::new(role, "", &Location::disk(&whole), &Location::disk(&whole).parent());
        let spellings = [in_real_folder.location, Location::disk(paths::real(&whole))];
        let item =
            spellings.iter().find_map(|own| self.by_file.get(own)).map(|&at| &self.items[at]);
        // A picture that is laid over a deck has a scene's id, which an effect may have too.
        let item = item
            .filter(|item| self.named(role, &item.id).is_some_and(|own| *own.0 == item.location));
        item.map_or_else(|| whole.to_string_lossy().into_owned(), |item| item.id.clone())
    }

    pub fn load(&self, role: Role, content: &str, values: &RawValues) -> Result<Graph, Report> {
        let (location, root) = match content {
            FLASH_LIMITER => {
                (Location::shipped("shaders/flash_limit"), Location::shipped("shaders"))
            }
            _ => self.find(role, content)?,
        };
        self.load_file(role, &location, &root, values)
    }

    pub fn load_file(
        &self,
        role: Role,
        location: &Location,
        root: &Location,
        values: &RawValues,
    ) -> Result<Graph, Report> {
        let context = Context { home: &home_of(&self.home, location), root: root.clone(), values };
        let load = || {
            let media = formats::load_media(location, role, &context);
            media.unwrap_or_else(|| formats::load(location, &context))
        };
        let Some(allowed) = &self.sources.network_folders else { return load() };
        let (graph, refused) = crate::files::shares::only_these(allowed, load);
        refused.map_or(Ok(()), |path| self.sources.may_open(&path)).and(graph)
    }
}

/// Where the content at `location` finds its `media` folder: what was collected brings its own.
pub fn home_of(user: &Home, location: &Location) -> Home {
    let is_collected = |folder: &&Path| {
        folder.ends_with(COLLECTED) && folder.with_file_name(SHOW_LIBRARY).is_file()
    };
    let collected = location.path().ancestors().find(is_collected);
    Home { data: collected.unwrap_or(&user.data).to_owned(), ..user.clone() }
}

impl Item {
    fn new(location: Location, root: Location) -> Self {
        // A file that cannot say what it is still gets listed; loading it tells what is wrong.
        let identity = identify(&location)
            .unwrap_or_else(|_| Identity { name: location.stem().into(), ..Identity::default() });
        Self { id: String::new(), location, root, identity, distinction: String::new() }
    }
}

fn content_of(root: Location) -> (Location, Vec<Location>) {
    let content = content_under(&root).into_iter().filter(|own| !own.is_shipped_later()).collect();
    (root, content)
}

fn shipped_later() -> [(Location, Vec<Location>); 3] {
    CONTENT_FOLDERS
        .map(Location::shipped)
        .map(|root| (root.clone(), root.shipped_later().collect()))
}

/// For a folder that was named on the command line.
pub fn check_folder(folder: &Path) -> Result<(), Report> {
    folder.is_dir().then_some(()).ok_or_else(|| {
        Report::error("ERR_FILE_READ", "there is no such library folder")
            .in_file(folder.display())
            .hint("Check the name after --library, and that its disk is plugged in.")
    })
}

pub fn identify(location: &Location) -> Result<Identity, Report> {
    let front_end = formats::claimant(location)?;
    Report::catch("listing", || (front_end.identify)(location)).flatten()
}
