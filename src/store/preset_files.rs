//! The files behind the [`Bank`]: a show's presets and set lists, and the user's looks and
//! favourites. A show's come after the shipped ones, and replace those of the same id.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::folder::{PADS, PRESETS, SETS, resolve_beside};
use super::pads::Pads;
use super::{FIRST_PRESET, ShowFolder};
use crate::files::versioned_file::{self, Versioned};
use crate::files::{Home, Location, Reads};
use crate::report::{Notices, Report};
use crate::show::preset::{Bank, Preset, SetList, Version};
use crate::show::{RawValues, address_part};

pub(super) const LOOKS: &str = "looks.yaml";
pub(super) const FAVOURITES: &str = "favourites.yaml";

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Looks {
    version: Version,
    pub looks: IndexMap<String, IndexMap<String, RawValues>>,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Favourites {
    version: Version,
    pub favourites: BTreeSet<String>,
}

impl Versioned for Looks {}

impl Versioned for Favourites {}

pub struct PresetFiles {
    pub(super) folder: ShowFolder,
    /// The show's files at the last reading.
    seen: Option<(Vec<Location>, Reads)>,
    /// The set lists whose earlier text has gone to the bin in this run.
    pub(super) edited_sets: BTreeSet<String>,
}

impl PresetFiles {
    /// Of the first show.
    pub fn new(home: &Home) -> Self {
        Self::of(&ShowFolder::first(home))
    }

    pub fn of(folder: &ShowFolder) -> Self {
        Self { folder: folder.clone(), seen: None, edited_sets: BTreeSet::new() }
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

    fn listing(&self) -> Vec<Location> {
        [PRESETS, SETS].map(|name| yaml_files(&self.folder.file(name))).concat()
    }

    fn read_files(&self, notices: &Notices) -> Bank {
        fn or_notice<T>(read: Result<T, Report>, notices: &Notices) -> Option<T> {
            read.map_err(|report| notices.post(report)).ok()
        }
        let mut bank = Bank::default();
        let pads =
            or_notice(self.folder.decode::<Pads>(PADS), notices).flatten().unwrap_or_default();
        for folder in [Location::shipped(""), self.folder.file("")] {
            for (id, file) in files_by_id(&folder.join(PRESETS)) {
                if !file.is_shipped_later()
                    && let Some(preset) = or_notice(read_preset(&file), notices)
                {
                    bank.own.extend(matches!(file, Location::Disk(_)).then(|| id.clone()));
                    bank.presets.insert(id, preset);
                }
            }
            for (id, file) in files_by_id(&folder.join(SETS)) {
                if (matches!(file, Location::Disk(_)) || !pads.hidden_sets.contains(&id))
                    && let Some(mut set) =
                        or_notice(versioned_file::decode::<SetList>(&file), notices)
                {
                    name_after(&file, &mut set.name);
                    bank.sets.insert(id, set);
                }
            }
        }
        for file in Location::shipped(PRESETS).shipped_later() {
            if let Some(preset) = or_notice(read_preset(&file), notices) {
                bank.presets.entry(id_of(&file)).or_insert(preset);
            }
        }
        if let Some(index) = bank.presets.get_index_of(FIRST_PRESET) {
            bank.presets.move_index(index, 0);
        }
        pads.arrange(&mut bank);

        let data = &self.folder.home.data;
        let looks = or_notice(versioned_file::read::<Looks>(&data.join(LOOKS)), notices);
        bank.looks = looks.flatten().unwrap_or_default().looks;
        let favourites =
            or_notice(versioned_file::read::<Favourites>(&data.join(FAVOURITES)), notices);
        bank.favourites = favourites.flatten().unwrap_or_default().favourites;
        bank
    }
}

pub fn read_preset(file: &Location) -> Result<Preset, Report> {
    let mut preset: Preset = versioned_file::decode(file)?;
    name_after(file, &mut preset.name);
    preset.change_contents(&mut |_, content| resolve_beside(&file.parent(), content));
    Ok(preset)
}

fn name_after(file: &Location, name: &mut String) {
    if name.trim().is_empty() {
        *name = file.stem().into_owned();
    }
}

pub(super) fn yaml_files(folder: &Location) -> Vec<Location> {
    let is_yaml = |file: &Location| matches!(&*file.extension(), "yaml" | "yml") && !file.is_dir();
    folder.entries().into_iter().filter(is_yaml).collect()
}

fn id_of(file: &Location) -> String {
    address_part(&file.stem())
}

/// Where two names make one id, as `a b` and `a_b` do, the last file has it and the other a number.
pub(super) fn files_by_id(folder: &Location) -> IndexMap<String, Location> {
    let files = yaml_files(folder);
    let mut by_id: IndexMap<_, _> = files.iter().map(|own| (id_of(own), own.clone())).collect();
    for file in files {
        if by_id[&id_of(&file)] != file {
            let mut ids = (2..).map(|number| format!("{}-{number}", id_of(&file)));
            let free = ids.find(|id| !by_id.contains_key(id));
            by_id.extend(free.zip(Some(file)));
        }
    }
    by_id
}
