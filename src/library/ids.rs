//! Which file each id names. An id that has been given out is never given to another file.
//!
//! The user's folder remembers every id. A show carries those that it uses, and while it is open
//! they come first, so it means the same on another machine.

use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use serde::{Deserialize, Serialize};

use crate::files::{Home, Location, Lock, paths, versioned_file, write_atomically};
use crate::report::Report;
use crate::show::{Role, address_part};

const FILE: &str = "ids.json";
const VERSION: u32 = 1;
const SHIPPED: &str = "shipped:";
const FINGERPRINT_BYTES: u64 = 16 << 10;

/// An id with its file.
#[derive(Clone, Debug, PartialEq)]
pub struct KnownFile {
    pub role: Role,
    pub id: String,
    /// Absolute, as is `root`.
    pub location: Location,
    /// The library folder that it lies in.
    pub root: Location,
    /// Of its size and first bytes. A file that has gone is known by this where it turns up.
    pub fingerprint: String,
}

/// The same as files have it, with paths from some folder.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct StoredFile {
    #[serde(default)]
    pub role: Role,
    pub id: String,
    #[serde(default)]
    folder: String,
    /// From `folder`.
    file: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    fingerprint: String,
}

impl StoredFile {
    pub fn known(&self, base: &Path) -> KnownFile {
        let (root, location) = match self.folder.strip_prefix(SHIPPED) {
            Some(root) => (Location::shipped(root), Location::shipped(root).join(&self.file)),
            None => {
                let root = paths::read(&self.folder, base);
                (Location::disk(&root), Location::disk(paths::read(&self.file, &root)))
            }
        };
        let Self { role, id, fingerprint, .. } = self.clone();
        KnownFile { role, id, location, root, fingerprint }
    }

    /// As they are written.
    pub fn paths(&self) -> [&str; 2] {
        [&self.folder, &self.file]
    }
}

impl KnownFile {
    /// Not yet fingerprinted.
    pub fn new(role: Role, id: &str, location: &Location, root: &Location) -> Self {
        let whole = |own: &Location| match own {
            Location::Disk(path) => Location::Disk(paths::real(path)),
            Location::Shipped(_) => own.clone(),
        };
        let location = rebased(location, root, &whole(root)).unwrap_or_else(|| whole(location));
        Self { role, id: id.into(), location, root: whole(root), fingerprint: String::new() }
    }

    pub fn fingerprinted(self) -> Self {
        Self { fingerprint: fingerprint(&self.location), ..self }
    }

    pub fn stored(&self, base: &Path) -> StoredFile {
        let folder = paths::written(self.root.path(), base);
        StoredFile {
            role: self.role,
            id: self.id.clone(),
            folder: if matches!(self.root, Location::Disk(_)) {
                folder
            } else {
                format!("{SHIPPED}{folder}")
            },
            file: paths::written(self.location.path(), self.root.path()),
            fingerprint: self.fingerprint.clone(),
        }
    }

    fn name(&self) -> (Role, String) {
        (self.role, self.id.clone())
    }

    fn place(&self) -> (Role, Location) {
        (self.role, self.location.clone())
    }
}

/// `location`, which lies in the folder `from`, at the same place in `to`.
pub fn rebased(location: &Location, from: &Location, to: &Location) -> Option<Location> {
    let rest = location.path().strip_prefix(from.path()).ok()?;
    Some(if rest.as_os_str().is_empty() { to.clone() } else { to.join(rest) })
}

/// The file itself, or those directly in the folder. They are not watched for this.
fn files_of(location: &Location) -> Vec<PathBuf> {
    let Location::Disk(path) = location else { return Vec::new() };
    let inside = path.read_dir().into_iter().flatten().flatten();
    let visible = inside.filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut files: Vec<PathBuf> = visible.map(|entry| entry.path()).chain([path.clone()]).collect();
    files.retain(|file| file.is_file());
    files.sort();
    files
}

fn fingerprint(location: &Location) -> String {
    let mut bytes = Vec::new();
    for file in files_of(location).iter().filter_map(|path| std::fs::File::open(path).ok()) {
        bytes.extend(file.metadata().map_or(0, |own| own.len()).to_le_bytes());
        _ = file.take(FINGERPRINT_BYTES).read_to_end(&mut bytes);
    }
    // FNV-1a, since the standard hasher may change from one build to the next.
    let step = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3);
    let hash = bytes.iter().fold(0xcbf2_9ce4_8422_2325, step);
    if bytes.is_empty() { String::new() } else { format!("fnv-{hash:016x}") }
}

fn modified_milliseconds(location: &Location) -> u64 {
    let of_file =
        |path: &PathBuf| path.metadata().ok()?.modified().ok()?.duration_since(UNIX_EPOCH).ok();
    files_of(location).iter().filter_map(of_file).max().unwrap_or_default().as_millis() as u64
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
struct IdFile {
    version: u32,
    /// Each with the time at which its file had that fingerprint.
    #[serde(default)]
    ids: Vec<(StoredFile, u64)>,
}

/// All ids, during one scan.
#[derive(Default)]
pub(super) struct Ids {
    of_show: Vec<KnownFile>,
    of_user: Vec<(KnownFile, u64)>,
}

impl Ids {
    /// Runs `scan`, and remembers the ids that it gives out. Other commands wait for their turn.
    pub fn remembered(home: &Home, of_show: &[KnownFile], scan: impl FnOnce(&mut Self)) -> Self {
        let _turn = Lock::take(&home.cache.join("ids.lock"));
        let (path, base) = (home.data.join(FILE), paths::real(&home.data));
        let stored = read(&path).map_err(|report| log::warn!("{report}")).ok();
        let entries = stored.iter().flat_map(|stored| &stored.ids);
        let of_user: Vec<_> = entries.map(|(own, time)| (own.known(&base), *time)).collect();
        let mut ids = Self { of_show: of_show.to_vec(), of_user: of_user.clone() };
        scan(&mut ids);
        if stored.is_some() && ids.of_user != of_user {
            let ids = ids.of_user.iter().map(|(own, time)| (own.stored(&base), *time)).collect();
            let bytes = serde_json::to_vec(&IdFile { version: VERSION, ids }).unwrap_or_default();
            write_atomically(&path, &bytes).unwrap_or_else(|report| log::warn!("{report}"));
        }
        ids
    }

    /// The show's first, since of two with one id the first counts.
    pub fn all(&self) -> impl Iterator<Item = &KnownFile> {
        self.of_show.iter().chain(self.of_user.iter().map(|(own, _)| own))
    }

    pub fn of_show(&self) -> &[KnownFile] {
        &self.of_show
    }

    /// Gives each of `found` its id. `is_taken` tells those that no table needs to hold.
    pub fn assign(&mut self, found: &mut [KnownFile], is_taken: impl Fn(&(Role, String)) -> bool) {
        let times = self.fingerprint_all(found);
        self.follow_moved(found);
        let mut owners = HashMap::new();
        let mut by_place = HashMap::new();
        for own in self.all().filter(|own| !is_taken(&own.name())) {
            let owner = owners.entry(own.name()).or_insert_with(|| own.location.clone());
            if *owner == own.location && address_part(&own.id) == own.id {
                by_place.entry(own.place()).or_insert_with(|| own.id.clone());
            }
        }
        let users: HashSet<_> = self.of_user.iter().map(|(own, _)| own.name()).collect();
        for (file, time) in found.iter_mut().zip(times) {
            let is_free = |id: &String| {
                let name = (file.role, id.clone());
                !is_taken(&name) && !owners.contains_key(&name)
            };
            let name = address_part(&file.location.stem());
            let in_folder = format!("{}-{name}", address_part(&file.location.parent().file_name()));
            let numbered = (2..).map(|number| format!("{in_folder}-{number}"));
            let new = || [name, in_folder.clone()].into_iter().chain(numbered).find(is_free);
            file.id = by_place.remove(&file.place()).or_else(new).unwrap_or_default();
            owners.insert(file.name(), file.location.clone());
            if !users.contains(&file.name()) {
                self.of_user.push((file.clone(), time));
            }
        }
    }

    /// Reads only the files that are new or have changed. Returns when each was last changed.
    fn fingerprint_all(&mut self, found: &mut [KnownFile]) -> Vec<u64> {
        let mut entries = HashMap::<_, Vec<usize>>::new();
        for (index, (own, _)) in self.of_user.iter().enumerate() {
            entries.entry(own.place()).or_default().push(index);
        }
        let of_file = |file: &mut KnownFile| {
            let time = modified_milliseconds(&file.location);
            let entries = entries.remove(&file.place()).unwrap_or_default();
            let current = entries.iter().map(|&at| &self.of_user[at]).find(|own| own.1 == time);
            file.fingerprint = current
                .map_or_else(|| fingerprint(&file.location), |own| own.0.fingerprint.clone());
            for at in entries {
                let id = std::mem::take(&mut self.of_user[at].0.id);
                self.of_user[at] = (KnownFile { id, ..file.clone() }, time);
            }
            time
        };
        found.iter_mut().map(of_file).collect()
    }

    /// A file that has gone from its place, and is found elsewhere with the same name and
    /// fingerprint, has moved: its stick has another letter, or this is the spare laptop.
    fn follow_moved(&mut self, found: &[KnownFile]) {
        let likeness = |own: &KnownFile| {
            (own.role, own.location.file_name().into_owned(), own.fingerprint.clone())
        };
        let mut alike = HashMap::<_, Vec<&KnownFile>>::new();
        for file in found.iter().filter(|file| !file.fingerprint.is_empty()) {
            alike.entry(likeness(file)).or_default().push(file);
        }
        let present: HashSet<&Location> = found.iter().map(|file| &file.location).collect();
        let follow = |table: Vec<&mut KnownFile>| {
            let mut named: HashSet<Location> =
                table.iter().map(|own| own.location.clone()).collect();
            for own in table.into_iter().filter(|own| !present.contains(&own.location)) {
                let free = alike.get(&likeness(own)).into_iter().flatten();
                let free = free.filter(|file| !named.contains(&file.location));
                let is_elsewhere = |file: &&&KnownFile| {
                    rebased(&own.location, &own.root, &file.root).as_ref() != Some(&file.location)
                };
                if let Some(&file) = free.min_by_key(is_elsewhere)
                    && !own.location.path().exists()
                {
                    named.insert(file.location.clone());
                    *own = KnownFile { id: own.id.clone(), ..file.clone() };
                }
            }
        };
        follow(self.of_show.iter_mut().collect());
        follow(self.of_user.iter_mut().map(|(own, _)| own).collect());
    }
}

/// An error means that the file must not be written.
fn read(path: &Path) -> Result<IdFile, Report> {
    #[derive(Deserialize)]
    struct Header {
        version: u32,
    }
    let refused = |code, message: String, hint| {
        Report::warning(code, message).in_file(path.display()).hint(hint)
    };
    let bytes = match std::fs::read(path) {
        Ok(bytes) => bytes,
        Err(_) if !path.exists() => return Ok(IdFile::default()),
        Err(error) => {
            let message = format!("cannot read the library's ids: {}", error.kind());
            return Err(refused("ERR_FILE_READ", message, "Check that you may read the file."));
        }
    };
    let text = crate::files::decode_text(&bytes);
    let fault = match serde_json::from_str::<IdFile>(&text) {
        Ok(file) if file.version <= VERSION => return Ok(file),
        other => other.err(),
    };
    if serde_json::from_str(&text).is_ok_and(|Header { version }| version > VERSION) {
        let message = "the library's ids are from a newer Lumadeck, and are left as they are";
        return Err(refused("ERR_VERSION_NEWER", message.into(), "Update Lumadeck to use them."));
    }
    let aside = versioned_file::move_to_free_name(path, &path.with_extension("json.damaged"))?;
    let reason = fault.map(|fault| fault.to_string()).unwrap_or_default();
    let report = Report::warning("ERR_SYNTAX", format!("the library's ids are damaged: {reason}"));
    log::warn!(
        "{}",
        report.in_file(aside.display()).hint("Each show still has the ids that it uses.")
    );
    Ok(IdFile::default())
}
