//! Which mappings are in use, and in what order.
//!
//! Mappings stack. The files named on the command line come first, then every file in the user's
//! folder, then a shipped one; a source is played by the first mapping that binds it. So one
//! learned knob leaves the rest of a shipped layout working.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::edit::{self, Edit};
use super::{Binding, Mapping, Source, Target};
use crate::control::midi::names::DeviceName;
use crate::files::{Location, Reads};
use crate::report::{Report, suggest};

/// The shipped mapping for a device that no other one knows.
pub const GENERIC: &str = "generic";

/// The mappings in use, first to last.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stack {
    /// Those that were asked for, by name or by being in the user's folder.
    pub wanted: Vec<Arc<Mapping>>,
    /// Where the ones asked for by name are.
    pub named: Vec<Location>,
    /// Those that a port's name can call up.
    pub shipped: Vec<Arc<Mapping>>,
}

impl Stack {
    /// Just `mappings`, as though each had been named.
    pub fn of(mappings: impl IntoIterator<Item = Mapping>) -> Self {
        let wanted: Vec<_> = mappings.into_iter().map(Arc::new).collect();
        let named = wanted.iter().map(|mapping| mapping.location.clone()).collect();
        Self { wanted, named, shipped: Vec::new() }
    }

    pub fn for_device(&self, device: &DeviceName) -> Vec<Arc<Mapping>> {
        let fits = |mapping: &&Arc<Mapping>| mapping.has_midi() && mapping.fits(device);
        let mut stack: Vec<_> = self.wanted.iter().filter(fits).cloned().collect();
        if !stack.iter().any(|mapping| self.named.contains(&mapping.location)) {
            let own = self.shipped.iter().filter(fits).find(|mapping| mapping.device.is_some());
            let generic = || self.shipped.iter().find(|mapping| mapping.id == GENERIC);
            // A user's file with a shipped one's name takes its place.
            let replaced =
                |shipped: &&Arc<Mapping>| stack.iter().any(|mapping| mapping.id == shipped.id);
            let shipped = own.or_else(generic).filter(|shipped| !replaced(shipped)).cloned();
            stack.extend(shipped);
        }
        stack
    }
}

/// The mapping files in `folder`.
fn files_in(folder: &Location) -> Vec<Location> {
    let is_mapping = |file: &Location| matches!(file.extension().as_str(), "yaml" | "yml");
    folder.entries().into_iter().filter(is_mapping).collect()
}

/// The file that an id or a path stands for. `folder` is the user's.
pub fn locate(name: &str, folder: &Path) -> Result<Location, Report> {
    let path = Path::new(name);
    if path.is_file() || path.extension().is_some() || path.components().count() > 1 {
        return Ok(Location::disk(path));
    }
    let mut known = files_in(&Location::disk(folder));
    known.extend(files_in(&Location::shipped("mappings")));
    known.iter().find(|file| file.stem().eq_ignore_ascii_case(name)).cloned().ok_or_else(|| {
        let ids: Vec<_> = known.iter().map(Location::stem).collect();
        Report::error("ERR_NOT_FOUND", format!("there is no mapping `{name}`"))
            .hint(suggest(name, ids.iter().map(AsRef::as_ref)))
    })
}

/// The mapping files as they were last read. It reads the disk, on the config watcher's thread.
pub struct Catalog {
    /// The user's mappings.
    pub folder: PathBuf,
    pub stack: Stack,
    listed: Vec<Location>,
    /// Each file as it last was, and the last good mapping that it held.
    read: HashMap<Location, (Reads, Option<Arc<Mapping>>)>,
}

impl Catalog {
    pub fn new(folder: PathBuf) -> Self {
        let files = files_in(&Location::shipped("mappings"));
        let shipped =
            files.iter().flat_map(Mapping::read).map(|parsed| Arc::new(parsed.mapping)).collect();
        Self {
            folder,
            stack: Stack { shipped, ..Stack::default() },
            listed: Vec::new(),
            read: HashMap::new(),
        }
    }

    pub fn is_stale(&self) -> bool {
        self.read.values().any(|(reads, _)| reads.any_changed())
            || self.listed != files_in(&Location::disk(&self.folder))
    }

    /// Makes `change` on disk, for the next [`Self::load`] to find.
    pub fn edit(&mut self, change: &Edit) -> Result<(), Report> {
        let path = match change {
            Edit::Remove { file, binding } => {
                edit::save(file, "", |own| own == binding, &[])?;
                file.clone()
            }
            Edit::Bind { device, has_twin, binding } => {
                let unit = device.as_ref().filter(|_| *has_twin).map(|device| device.unit);
                let path = self.file_for(device.as_ref(), unit);
                let blank =
                    edit::blank(device.as_ref().map(|device| (device.model.as_str(), unit)));
                let goes = |own: &Binding| {
                    let gives_way = !binding.also
                        || own.target == binding.target
                        || own.target == Target::Nothing;
                    gives_way
                        && own.shift_layer == binding.shift_layer
                        && own.source.overlaps(&binding.source)
                };
                edit::save(&path, &blank, goes, std::slice::from_ref(binding))?;
                path
            }
        };
        // It is to be taken as it now is, even with a line of the user's half typed.
        self.read.remove(&Location::disk(path));
        Ok(())
    }

    /// The user's file that is first to play `device`, or OSC; or else a new one.
    fn file_for(&self, device: Option<&DeviceName>, unit: Option<u32>) -> PathBuf {
        let suits = |mapping: &&Arc<Mapping>| {
            let is_named = self.stack.named.contains(&mapping.location);
            let is_waiting = is_named && mapping.bindings.is_empty();
            let is_its_own = mapping.device.is_some() && (unit.is_none() || mapping.unit == unit);
            matches!(mapping.location, Location::Disk(_))
                && match device {
                    Some(device) => {
                        mapping.fits(device)
                            && (is_its_own || is_waiting || is_named && mapping.has_midi())
                    }
                    None => {
                        is_waiting
                            || mapping
                                .bindings
                                .iter()
                                .any(|binding| matches!(binding.source, Source::Osc(_)))
                    }
                }
        };
        self.stack
            .wanted
            .iter()
            .find(suits)
            .map(|mapping| mapping.location.path().to_owned())
            .unwrap_or_else(|| {
                let model = device.map_or("osc", |device| &device.model).to_lowercase();
                let words = model
                    .split(|letter: char| !letter.is_alphanumeric())
                    .filter(|word| !word.is_empty());
                let name: String = words.collect::<Vec<_>>().join("-").chars().take(80).collect();
                let unit = unit.map(|unit| format!("-unit-{unit}")).unwrap_or_default();
                self.folder.join(format!("learned-{name}{unit}.yaml"))
            })
    }

    /// Reads what has changed, and returns what is wrong with it.
    pub fn load(&mut self, names: &[String]) -> Vec<Report> {
        let mut problems = Vec::new();
        let found = names.iter().map(|name| locate(name, &self.folder));
        let named: Vec<Location> =
            found.filter_map(|found| found.map_err(|report| problems.push(report)).ok()).collect();
        self.listed = files_in(&Location::disk(&self.folder));
        let (own, shipped): (Vec<_>, Vec<_>) =
            named.iter().partition(|file| matches!(file, Location::Disk(_)));
        let real =
            |file: &Location| file.path().canonicalize().unwrap_or_else(|_| file.path().to_owned());
        let unnamed =
            self.listed.iter().filter(|file| own.iter().all(|named| real(named) != real(file)));

        let mut before = std::mem::take(&mut self.read);
        self.stack.wanted.clear();
        for file in own.iter().copied().chain(unnamed).chain(shipped) {
            if self.read.contains_key(file) {
                continue;
            }
            let (reads, mapping) = match before.remove(file) {
                Some(same) if !same.0.any_changed() => same,
                earlier => reread(file, earlier.and_then(|(_, good)| good), &mut problems),
            };
            self.stack.wanted.extend(mapping.clone());
            self.read.insert(file.clone(), (reads, mapping));
        }
        // In the user's folder, the file that is most exact about its device comes first.
        self.stack.wanted.sort_by_key(|mapping| {
            match (&mapping.location, named.contains(&mapping.location)) {
                (Location::Disk(_), true) => 0,
                (Location::Disk(_), false) => {
                    1 + u8::from(mapping.unit.is_none()) + u8::from(mapping.device.is_none())
                }
                (Location::Shipped(_), _) => u8::MAX,
            }
        });
        self.stack.named = named;
        problems
    }
}

fn reread(
    file: &Location,
    last_good: Option<Arc<Mapping>>,
    problems: &mut Vec<Report>,
) -> (Reads, Option<Arc<Mapping>>) {
    let (parsed, reads) = Reads::record(|| Mapping::read(file));
    let mapping = match parsed {
        Ok(parsed) => {
            problems.extend(parsed.problems);
            // A line that is half typed should not take a working knob away in mid-show.
            let half_typed = last_good.filter(|_| !parsed.set_aside.is_empty());
            half_typed.or_else(|| Some(Arc::new(parsed.mapping)))
        }
        Err(report) => {
            problems.push(report);
            last_good
        }
    };
    (reads, mapping)
}
