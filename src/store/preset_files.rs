//! The files behind the [`Bank`]. The user's come after the shipped ones, and replace those of the
//! same id.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use serde::{Deserialize, Serialize};

use super::versioned_file::Versioned;
use super::{FIRST_PRESET, versioned_file};
use crate::files::{Home, Location, Reads, write_atomically};
use crate::report::{Notices, Report};
use crate::show::preset::{Bank, Preset, SetList, Version, bank};
use crate::show::{Change, ChannelId, Command, RawValues, address_part};

const SETS: &str = "sets";
/// Where a preset goes when it is deleted or replaced.
const BIN: &str = "bin";

#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// Replaces the preset of the same name.
    SavePreset(Box<Preset>),
    DeletePreset {
        id: String,
    },
    /// Replaces the set list of the same name, and chooses it.
    SaveSet(SetList),
    /// With no values, the look is deleted.
    Look {
        scene: String,
        name: String,
        values: Option<RawValues>,
    },
    Favourite {
        id: String,
        on: bool,
    },
    /// Keeps shader text among the user's scenes, and plays it: with no channel, on a new layer.
    Paste {
        channel: Option<ChannelId>,
        text: String,
    },
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Looks {
    version: Version,
    looks: IndexMap<String, IndexMap<String, RawValues>>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Favourites {
    version: Version,
    favourites: BTreeSet<String>,
}

impl Versioned for Looks {}

impl Versioned for Favourites {}

pub struct PresetFiles {
    data: PathBuf,
    /// The user's files at the last reading.
    seen: Option<(Vec<Location>, Reads)>,
}

impl PresetFiles {
    pub fn new(home: &Home) -> Self {
        Self { data: home.data.clone(), seen: None }
    }

    /// A file that cannot be read is reported and left out.
    pub fn read(&mut self, notices: &Notices) -> Bank {
        let listing = self.listing();
        let (bank, reads) = Reads::record(|| self.read_files(notices));
        self.seen = Some((listing, reads));
        bank
    }

    pub fn has_changed(&self) -> bool {
        let seen = self.seen.as_ref();
        seen.is_none_or(|(listing, reads)| reads.any_changed() || *listing != self.listing())
    }

    fn presets(&self) -> PathBuf {
        self.data.join("presets")
    }

    fn listing(&self) -> Vec<Location> {
        let folder = Location::disk(self.presets());
        [yaml_files(&folder), yaml_files(&folder.join(SETS))].concat()
    }

    fn read_files(&self, notices: &Notices) -> Bank {
        fn or_notice<T>(read: Result<T, Report>, notices: &Notices) -> Option<T> {
            read.map_err(|report| notices.post(report)).ok()
        }
        let mut bank = Bank::default();
        for folder in [Location::shipped("presets"), Location::disk(self.presets())] {
            for file in yaml_files(&folder).into_iter().filter(|file| !file.is_shipped_later()) {
                let Some(preset) = or_notice(read_preset(&file), notices) else { continue };
                bank.presets.insert(id_of(&file), preset);
                bank.own.extend(matches!(file, Location::Disk(_)).then(|| id_of(&file)));
            }
            for file in yaml_files(&folder.join(SETS)) {
                if let Some(mut set) = or_notice(versioned_file::decode::<SetList>(&file), notices)
                {
                    name_after(&file, &mut set.name);
                    bank.sets.insert(id_of(&file), set);
                }
            }
        }
        for file in Location::shipped("presets").shipped_later() {
            if let Some(preset) = or_notice(read_preset(&file), notices) {
                bank.presets.entry(id_of(&file)).or_insert(preset);
            }
        }
        if let Some(index) = bank.presets.get_index_of(FIRST_PRESET) {
            bank.presets.move_index(index, 0);
        }
        let looks = or_notice(versioned_file::read::<Looks>(&self.data.join(LOOKS)), notices);
        bank.looks = looks.flatten().unwrap_or_default().looks;
        let favourites =
            or_notice(versioned_file::read::<Favourites>(&self.data.join(FAVOURITES)), notices);
        bank.favourites = favourites.flatten().unwrap_or_default().favourites;
        bank
    }

    /// Returns what the show should do once it has the new bank.
    pub fn edit(&self, edit: Edit, bank: &Bank) -> Result<Option<Command>, Report> {
        match edit {
            Edit::SavePreset(preset) => {
                let names = bank.presets.iter().map(|(id, own)| (id, &own.name));
                self.replace(&self.presets(), &id_for(&preset.name, names), &*preset)?;
            }
            Edit::DeletePreset { id } => {
                let file = file_of(&self.presets(), &id);
                versioned_file::move_to_free_name(&file, &self.in_bin(&file))?;
            }
            Edit::SaveSet(set) => {
                let id = id_for(&set.name, bank.sets.iter().map(|(id, own)| (id, &own.name)));
                self.replace(&self.presets().join(SETS), &id, &set)?;
                let choose = || Command::control(bank::SET_LIST, Change::Raw(id.as_str().into()));
                return Ok((!bank.sets.contains_key(&id)).then(choose));
            }
            Edit::Look { scene, name, values } => self.amend(LOOKS, |file: &mut Looks| {
                let looks = file.looks.entry(scene).or_default();
                match values {
                    Some(values) => looks.insert(name, values),
                    None => looks.shift_remove(&name),
                };
                file.looks.retain(|_, looks| !looks.is_empty());
            })?,
            Edit::Favourite { id, on } => self.amend(FAVOURITES, |file: &mut Favourites| {
                _ = if on { file.favourites.insert(id) } else { file.favourites.remove(&id) };
            })?,
            Edit::Paste { channel, text } => {
                let file = self.keep_shader(&text)?.to_string_lossy().into_owned();
                return Ok(Some(match channel {
                    Some(channel) => Command::load(channel, file),
                    None => Command::AddLayer { content: file },
                }));
            }
        }
        Ok(None)
    }

    fn in_bin(&self, file: &Path) -> PathBuf {
        self.presets().join(BIN).join(file.file_name().unwrap_or_default())
    }

    fn replace<T>(&self, folder: &Path, id: &str, value: &T) -> Result<(), Report>
    where
        T: Serialize + Versioned,
    {
        let file = file_of(folder, id);
        if folder == self.presets() && !versioned_file::is_newer::<T>(&file) {
            versioned_file::keep_copy(&file, &versioned_file::free_name(&self.in_bin(&file)))?;
        }
        versioned_file::write(&file, value)
    }

    fn amend<T>(&self, name: &str, change: impl FnOnce(&mut T)) -> Result<(), Report>
    where
        T: Default + Serialize + Versioned,
    {
        let path = self.data.join(name);
        let mut file = versioned_file::read(&path)?.unwrap_or_default();
        change(&mut file);
        versioned_file::write(&path, &file)
    }

    /// The same text is kept once.
    fn keep_shader(&self, text: &str) -> Result<PathBuf, Report> {
        if !text.contains(['{', '=']) {
            return Err(Report::warning("ERR_PASTE", "the pasted text is not a shader")
                .hint("Copy the whole of a Shadertoy, ISF or MilkDrop source, and paste again."));
        }
        let extension = match text.trim_start() {
            milk if milk.contains("[preset00]") => "milk",
            native if native.contains("fn scene") => "wgsl",
            json if json.starts_with(['{', '[']) => "json",
            isf if isf.starts_with("/*") && isf[2..].trim_start().starts_with('{') => "fs",
            _ => "glsl",
        };
        let folder = self.data.join("scenes");
        let folder = std::path::absolute(&folder).unwrap_or(folder);
        let mut names = (1..).map(|number| folder.join(format!("pasted-{number}.{extension}")));
        let is_same = |name: &PathBuf| std::fs::read(name).is_ok_and(|own| own == text.as_bytes());
        let file = names.find(|name| !name.exists() || is_same(name)).unwrap_or_default();
        write_atomically(&file, text.as_bytes()).map(|()| file)
    }
}

const LOOKS: &str = "looks.yaml";
const FAVOURITES: &str = "favourites.yaml";

/// A path in a preset counts from the preset's folder, so that the two can travel together.
pub fn read_preset(file: &Location) -> Result<Preset, Report> {
    let mut preset: Preset = versioned_file::decode(file)?;
    name_after(file, &mut preset.name);
    for content in preset.contents_mut().filter(|content| content.contains(['/', '\\', '.'])) {
        let beside = file.parent().join(content.replace('\\', "/"));
        if let Location::Disk(path) = &beside
            && path.exists()
            && let Ok(path) = std::path::absolute(path)
        {
            *content = path.to_string_lossy().into_owned();
        }
    }
    Ok(preset)
}

fn name_after(file: &Location, name: &mut String) {
    if name.trim().is_empty() {
        *name = file.stem().into_owned();
    }
}

fn yaml_files(folder: &Location) -> Vec<Location> {
    let is_yaml = |file: &Location| matches!(&*file.extension(), "yaml" | "yml") && !file.is_dir();
    folder.entries().into_iter().filter(is_yaml).collect()
}

fn id_of(file: &Location) -> String {
    address_part(&file.stem())
}

/// The user's file with this id, or where it would be.
fn file_of(folder: &Path, id: &str) -> PathBuf {
    let found = yaml_files(&Location::disk(folder)).into_iter().rfind(|file| id_of(file) == id);
    found.map_or_else(|| folder.join(format!("{}.yaml", address_part(id))), |f| f.path().into())
}

/// The id that has this name already, or else a free one.
fn id_for<'a>(name: &str, known: impl Iterator<Item = (&'a String, &'a String)> + Clone) -> String {
    if let Some((id, _)) = known.clone().find(|(_, own)| *own == name) {
        return id.clone();
    }
    let stem = versioned_file::file_stem(name);
    let numbered = (2..).map(|number| format!("{stem}-{number}"));
    let mut ids = std::iter::once(stem.clone()).chain(numbered);
    // Some file systems take two cases of a name as one.
    ids.find(|id| known.clone().all(|(own, _)| own.to_lowercase() != *id)).unwrap_or_default()
}
