//! Copies a show, with every file that it uses, into a folder that needs nothing else.
//!
//! No format lists its files. Each item is loaded, and what the load read is what is copied.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::copy::copy_show;
use super::missing::{Uses, uses};
use super::{PresetFiles, ShowFolder};
use crate::files::{Location, Reads, paths, same_key, write_atomically, write_fault};
use crate::library::{COLLECTED, KnownFile, Library, Sources, home_of, rebased};
use crate::report::{Notices, Report};
use crate::show::preset::SavedShow;
use crate::show::{RawValues, Role, address_part};

/// Marks a folder that a collect has begun and not finished, so that another may go on there.
const UNFINISHED: &str = ".collecting";
const CHUNK_BYTES: usize = 1 << 20;
/// Of a scene's own folder.
const MAX_DEPTH: usize = 8;
/// The files that may name others by an absolute path.
const DEFINITIONS: [&str; 4] = ["yaml", "yml", "json", "fs"];

#[derive(Debug, Default)]
pub struct Progress {
    /// 0 while the files are still being found.
    pub total_bytes: AtomicU64,
    pub copied_bytes: AtomicU64,
    pub is_cancelled: AtomicBool,
}

impl Progress {
    pub fn share(&self) -> f32 {
        self.copied_bytes.load(Relaxed) as f32 / self.total_bytes.load(Relaxed).max(1) as f32
    }

    fn go_on(&self) -> Result<(), Report> {
        let stopped = || {
            Report::notice("COLLECT_STOPPED", "collecting was stopped")
                .hint("Collect to the same folder to finish.")
        };
        (!self.is_cancelled.load(Relaxed)).then_some(()).ok_or_else(stopped)
    }
}

pub struct Collected {
    files: usize,
    bytes: u64,
    /// What will not play from the new folder. All the rest has been copied.
    pub faults: Vec<Report>,
}

impl Collected {
    pub fn summary(&self) -> Report {
        let files = if self.files == 1 { "file" } else { "files" };
        let copied = format!("{} {files}, {:.1} MB", self.files, self.bytes as f64 / 1e6);
        match self.faults.len() {
            0 => Report::notice("COLLECTED", format!("the show is collected: {copied}")),
            count => Report::warning(
                "ERR_COLLECT",
                format!("the show is collected ({copied}), but {count} of its parts will not play"),
            )
            .hint("Relink or mend those, and collect again."),
        }
    }
}

#[derive(Default)]
struct Plan {
    /// The original of each copy.
    copies: BTreeMap<PathBuf, PathBuf>,
    /// By copy, the absolute paths in it, each with what replaces it.
    rewrites: HashMap<PathBuf, Vec<(String, String)>>,
    /// Where each folder that files come from has its own.
    folders: HashMap<PathBuf, PathBuf>,
    files: Vec<KnownFile>,
    /// The new id of each path.
    ids: HashMap<(Role, String), String>,
    faults: Vec<Report>,
}

pub fn collect(
    from: &ShowFolder,
    state: Option<SavedShow>,
    library: &Library,
    out: &Path,
    progress: &Progress,
) -> Result<Collected, Report> {
    let to = match out.join(UNFINISHED).exists() && !out.join(super::folder::STATE).exists() {
        true => ShowFolder::at(&from.home, out),
        false => ShowFolder::empty(&from.home, out)?,
    };
    let notices = Notices::default();
    let bank = PresetFiles::of(from).read(&notices);
    let state = state.unwrap_or_else(|| super::opening::new_state(&bank));
    let uses = uses(&state, &bank);
    let mut plan = Plan::default();
    plan.faults.extend(notices.history().iter().map(|notice| Report::clone(&notice.report)));
    for (role, content) in uses.keys() {
        progress.go_on()?;
        plan.add(*role, content, library, &uses, &to.root().join(COLLECTED));
    }

    let marker = to.writable(UNFINISHED)?;
    write_atomically(&marker, b"")?;
    let bytes = plan.copies.values().filter_map(|own| Some(own.metadata().ok()?.len())).sum();
    progress.total_bytes.store(bytes, Relaxed);
    for (copy, original) in &plan.copies {
        let copy = to.writable(copy)?;
        match plan.rewrites.get(&copy) {
            Some(rewrites) => {
                let text = Location::disk(original).read_text()?;
                let text = rewrites.iter().fold(text, |text, (old, new)| text.replace(old, new));
                write_atomically(&copy, text.as_bytes())?;
            }
            None => copy_file(original, &copy, progress)?,
        }
    }
    progress.copied_bytes.store(bytes, Relaxed);
    for file in &mut plan.files {
        *file = file.clone().fingerprinted();
    }
    let sources = Sources { files: plan.files.clone(), ..Sources::default() };
    copy_show(from, &to, Some(state), &sources, &mut |role, content| {
        if let Some(id) = plan.ids.get(&(role, content.clone())) {
            content.clone_from(id);
        }
    })?;
    _ = std::fs::remove_file(marker);
    plan.check(library, to.root());
    Ok(Collected { files: plan.copies.len(), bytes, faults: plan.faults })
}

/// The files that exist among those that a load read, as it spelt them.
fn files_read(reads: &Reads, library: &Library) -> Vec<PathBuf> {
    // A MilkDrop preset may pick any picture of such a folder.
    let is_textures = |path: &&Path| same_key(&Location::disk(path).file_name(), "textures");
    let pictures =
        reads.paths().filter(is_textures).flat_map(|own| files_under(&Location::disk(own), 1));
    let all = reads.paths().map(Path::to_owned).chain(pictures);
    let mut files: Vec<_> =
        all.filter(|own| own.is_file() && !own.starts_with(&library.home.cache)).collect();
    files.sort();
    files
}

fn files_under(folder: &Location, depth: usize) -> Vec<PathBuf> {
    let of_entry = |entry: Location| match entry.is_dir() {
        true if depth > 1 && !entry.path().is_symlink() => files_under(&entry, depth - 1),
        true => Vec::new(),
        false => vec![entry.path().to_owned()],
    };
    folder.entries().into_iter().flat_map(of_entry).filter(|own| own.is_file()).collect()
}

impl Plan {
    fn add(&mut self, role: Role, content: &str, library: &Library, uses: &Uses, out: &Path) {
        let used_by = |fault: Report| {
            let users = uses.get(&(role, content.to_owned())).map(|own| own.join(", "));
            fault.within(&format!("used by {}", users.unwrap_or_default()), None)
        };
        let found = library
            .find(role, content)
            .and_then(|own| crate::formats::claimant(&own.0).map(|_| own));
        let (location, root) = match found {
            Ok(found) => found,
            Err(fault) => {
                // It can still be relinked from the new folder.
                let known = library.named(role, content);
                self.files
                    .extend(known.map(|(file, root)| KnownFile::new(role, content, file, root)));
                return self.faults.push(used_by(fault));
            }
        };
        let file = KnownFile::new(role, content, &location, &root);
        if let Location::Shipped(_) = location {
            return self.files.extend(location.is_shipped_later().then_some(file));
        }
        let (loaded, reads) = Reads::record(|| {
            library.load_file(role, &file.location, &file.root, &RawValues::new())
        });
        self.faults.extend(loaded.err().map(used_by));
        let mut files = files_read(&reads, library);
        files.extend(files_under(&file.location, MAX_DEPTH));
        files.extend(file.location.is_file().then(|| file.location.path().to_owned()));
        let media = home_of(&library.home, &file.location).data.join("media");
        let (base, copy) = self.add_files(&files, &file, &media, out);
        let moved = |own: &Location| rebased(own, &base, &copy).unwrap_or(copy.clone());
        let id = match content.contains(['/', '\\']) || Path::new(content).exists() {
            true => self.id_for(role, content, &location, library),
            false => content.to_owned(),
        };
        self.files.push(KnownFile {
            id,
            location: moved(&file.location),
            root: moved(&file.root),
            ..file
        });
    }

    /// An item's files keep their places to one another. Returns the folder that holds them all,
    /// and its copy.
    fn add_files(
        &mut self,
        files: &[PathBuf],
        item: &KnownFile,
        media: &Path,
        out: &Path,
    ) -> (Location, Location) {
        let is_definition =
            |own: &&PathBuf| DEFINITIONS.contains(&&*Location::disk(own).extension());
        let definitions = files.iter().filter(is_definition);
        let texts: Vec<_> = definitions
            .filter_map(|own| Some((own, Location::disk(own).read_text().ok()?)))
            .collect();
        let spellings = |file: &Path| {
            let plain = file.to_string_lossy().into_owned();
            [plain.replace('\\', "\\\\"), plain]
        };
        let naming = |file: &Path| {
            let spelt = |(own, text): &(&PathBuf, String)| {
                spellings(file)
                    .into_iter()
                    .find(|path| text.contains(path))
                    .map(|path| ((*own).clone(), path))
            };
            texts.iter().filter_map(spelt).collect::<Vec<_>>()
        };
        let root = if item.root.is_dir() { item.root.clone() } else { item.root.parent() };
        let is_inside = |file: &Path| file.starts_with(root.path());
        let is_apart =
            |file: &Path| !is_inside(file) && (file.starts_with(media) || !naming(file).is_empty());
        let near: Vec<_> =
            files.iter().filter(|own| !is_apart(own)).map(|own| paths::normalised(own)).collect();
        let base =
            root.path().ancestors().find(|base| near.iter().all(|own| own.starts_with(base)));
        let base = base.unwrap_or(root.path());
        let copy_of_base = self.folder_for(base, out);
        let copy_of = |plan: &mut Self, file: &Path| {
            let plain = paths::normalised(file);
            match (file.strip_prefix(media), plain.strip_prefix(base)) {
                (Ok(rest), _) if !is_inside(file) => out.join("media").join(rest),
                (_, Ok(rest)) if !is_apart(file) => copy_of_base.join(rest),
                _ => plan
                    .folder_for(plain.parent().unwrap_or(base), out)
                    .join(plain.file_name().unwrap_or_default()),
            }
        };
        for file in files {
            let copy = copy_of(self, file);
            for (definition, path) in naming(file) {
                let definition = copy_of(self, &definition);
                let way = paths::between(definition.parent().unwrap_or(out), &copy);
                self.rewrites.entry(definition).or_default().push((path, way));
            }
            self.copies.insert(copy, file.clone());
        }
        (Location::disk(base), Location::Disk(copy_of_base))
    }

    /// It keeps its name, which can say what its files are: pictures in `overlays` are effects.
    fn folder_for(&mut self, original: &Path, out: &Path) -> PathBuf {
        let name = original.file_name().unwrap_or("disk".as_ref());
        let lower = |path: &Path| PathBuf::from(path.to_string_lossy().to_lowercase());
        let is_free = |own: &PathBuf| {
            let mut taken =
                self.folders.values().map(|other| lower(other)).chain([lower(&out.join("media"))]);
            taken.all(|other| !other.starts_with(lower(own)) && !lower(own).starts_with(&other))
        };
        let numbered = (2..).map(|number| out.join(number.to_string()).join(name));
        let free =
            std::iter::once(out.join(name)).chain(numbered).find(is_free).unwrap_or_default();
        self.folders.entry(original.to_owned()).or_insert(free).clone()
    }

    /// For a file that the show names by its path.
    fn id_for(&mut self, role: Role, path: &str, location: &Location, library: &Library) -> String {
        let name = address_part(&location.stem()).replace('.', "_");
        let is_free = |id: &String| {
            library.named(role, id).is_none() && !self.ids.values().any(|own| own == id)
        };
        let numbered = (2..).map(|number| format!("{name}-{number}"));
        let listed =
            Some(library.lasting_name(role, path)).filter(|own| !own.contains(['/', '\\']));
        let id = listed.or_else(|| std::iter::once(name.clone()).chain(numbered).find(is_free));
        self.ids.entry((role, path.to_owned())).or_insert(id.unwrap_or_default()).clone()
    }

    /// Loads each copy, and tells of any that still reaches outside the folder.
    fn check(&mut self, library: &Library, folder: &Path) {
        let had_faults = !self.faults.is_empty();
        for file in self.files.iter().filter(|own| own.location.path().starts_with(folder)) {
            let (loaded, reads) = Reads::record(|| {
                library.load_file(file.role, &file.location, &file.root, &RawValues::new())
            });
            self.faults.extend(loaded.err().filter(|_| !had_faults));
            let outside = files_read(&reads, library)
                .into_iter()
                .filter(|own| !paths::real(own).starts_with(folder));
            self.faults.extend(outside.map(|own| {
                Report::error("ERR_COLLECT", format!("the copy still needs {}", own.display()))
                    .in_file(&file.location)
                    .hint("Name that file by its path from the scene's folder, and collect again.")
            }));
        }
    }
}

fn copy_file(original: &Path, copy: &Path, progress: &Progress) -> Result<(), Report> {
    let unreadable = |error: std::io::Error| {
        Report::error("ERR_FILE_READ", format!("cannot read the file: {}", error.kind()))
            .in_file(original.display())
            .hint("Check its disk, then collect to the same folder to finish.")
    };
    let unwritable = |error| write_fault(copy, &error);
    copy.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(unwritable)?;
    let mut from = File::open(original).map_err(unreadable)?;
    _ = std::fs::remove_file(copy);
    let (mut to, mut chunk) = (File::create_new(copy).map_err(unwritable)?, vec![0; CHUNK_BYTES]);
    loop {
        progress.go_on()?;
        let length = from.read(&mut chunk).map_err(unreadable)?;
        if length == 0 {
            // The stick may be pulled the moment that it is done.
            return to.sync_all().map_err(unwritable);
        }
        to.write_all(&chunk[..length]).map_err(unwritable)?;
        progress.copied_bytes.fetch_add(length as u64, Relaxed);
    }
}
