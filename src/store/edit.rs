//! Changes to presets, set lists, looks and favourites. What one replaces or deletes goes to the
//! bin first, so a kill between any two steps loses nothing.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use image::RgbaImage;
use serde::Serialize;

use super::PresetFiles;
use super::folder::{BIN, PADS, PICTURES, PRESETS, SETS};
use super::pads::Pads;
use super::preset_files::{FAVOURITES, Favourites, LOOKS, Looks, files_by_id};
use crate::files::versioned_file::{self, Versioned};
use crate::files::{Location, write_atomically, write_fault};
use crate::report::Report;
use crate::show::preset::{Bank, Preset, PresetCommand, SetList, bank};
use crate::show::{Change, ChannelId, Command, RawValues, address_part};

#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// Replaces the preset of the same name.
    SavePreset(Box<Preset>),
    /// Two presets may have one name, as when a file was copied.
    ReplacePreset {
        id: String,
        preset: Box<Preset>,
    },
    /// Its id stays, and with that its pad, its bindings and its place in set lists.
    RenamePreset {
        id: String,
        name: String,
    },
    /// To a pad, counted from 0.
    MovePreset {
        id: String,
        pad: usize,
    },
    /// A shipped one is hidden.
    DeletePreset {
        id: String,
    },
    /// Makes a new set list, and chooses it.
    SaveSet(SetList),
    ChangeSet {
        id: String,
        set: SetList,
    },
    SwapSets([String; 2]),
    /// A shipped one is hidden.
    DeleteSet {
        id: String,
    },
    BringBack(Removed),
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

/// A preset or a set list that is hidden or in the bin.
#[derive(Clone, Debug, PartialEq)]
pub struct Removed {
    pub is_set: bool,
    /// Else `name` is the name of its file in the bin.
    pub is_hidden: bool,
    pub name: String,
}

fn folder_and_bin(is_set: bool) -> (&'static str, PathBuf) {
    if is_set { (SETS, Path::new(BIN).join("sets")) } else { (PRESETS, BIN.into()) }
}

impl PresetFiles {
    /// Returns what the show should do once it has the new bank.
    pub fn edit(&mut self, edit: Edit, bank: &Bank) -> Result<Option<Command>, Report> {
        let data = self.folder.home.data.clone();
        match edit {
            Edit::SavePreset(preset) => {
                let named = bank.presets.iter().find(|(_, own)| own.name == preset.name);
                let id = named.map_or_else(
                    || free_id(&preset.name, bank.presets.keys()),
                    |own| own.0.clone(),
                );
                return self.edit(Edit::ReplacePreset { id, preset }, bank);
            }
            Edit::ReplacePreset { id, preset } => {
                self.replace(false, &id, &*preset, true)?;
                return Ok(Some(PresetCommand::Saved(id).into()));
            }
            Edit::RenamePreset { id, name } => self.rename_preset(&id, name, bank)?,
            Edit::MovePreset { id, pad } => {
                self.amend_pads(bank, |pads| pads.move_preset(&id, pad))?
            }
            Edit::DeletePreset { id } => self.delete(false, id, bank)?,
            Edit::SaveSet(set) => {
                let known =
                    [Location::shipped(SETS), self.folder.file(SETS)].map(|own| files_by_id(&own));
                let id = free_id(&set.name, known.iter().flat_map(|own| own.keys()));
                self.replace(true, &id, &set, true)?;
                return Ok(Some(Command::control(bank::SET_LIST, Change::Raw(id.into()))));
            }
            Edit::ChangeSet { id, set } => {
                self.replace(true, &id, &set, !self.edited_sets.contains(&id))?;
                self.edited_sets.insert(id);
            }
            Edit::SwapSets(pair) => self.amend_pads(bank, |pads| pads.swap_sets(&pair))?,
            Edit::DeleteSet { id } => self.delete(true, id, bank)?,
            Edit::BringBack(removed) => self.bring_back(&removed, bank)?,
            Edit::Look { scene, name, values } => {
                versioned_file::amend(&data.join(LOOKS), |file: &mut Looks| {
                    let looks = file.looks.entry(scene).or_default();
                    match values {
                        Some(values) => looks.insert(name, values),
                        None => looks.shift_remove(&name),
                    };
                    file.looks.retain(|_, looks| !looks.is_empty());
                })?
            }
            Edit::Favourite { id, on } => {
                versioned_file::amend(&data.join(FAVOURITES), |file: &mut Favourites| {
                    _ = if on { file.favourites.insert(id) } else { file.favourites.remove(&id) };
                })?
            }
            Edit::Paste { channel, text } => {
                let file = keep_shader(&data.join("scenes"), &text)?.to_string_lossy().into_owned();
                return Ok(Some(match channel {
                    Some(channel) => Command::load(channel, file),
                    None => Command::AddLayer { content: file },
                }));
            }
        }
        Ok(None)
    }

    /// Notes where all of `bank` stands before `change` is made.
    pub(super) fn amend_pads(
        &self,
        bank: &Bank,
        change: impl FnOnce(&mut Pads),
    ) -> Result<(), Report> {
        versioned_file::amend(&self.folder.writable(PADS)?, |pads: &mut Pads| {
            pads.place(bank);
            change(pads);
        })
    }

    /// The show's file with this id, or where it would be, and its place in the bin.
    fn file_and_bin(&self, is_set: bool, id: &str) -> Result<(PathBuf, PathBuf), Report> {
        let (folder, bin) = folder_and_bin(is_set);
        let found = files_by_id(&self.folder.file(folder)).swap_remove(id);
        let name = found.and_then(|file| Some(file.path().file_name()?.to_owned()));
        let name = name.unwrap_or_else(|| format!("{}.yaml", address_part(id)).into());
        let file = self.folder.writable(Path::new(folder).join(&name))?;
        Ok((file, self.folder.writable(bin.join(name))?))
    }

    fn replace<T>(&self, is_set: bool, id: &str, value: &T, keeps_copy: bool) -> Result<(), Report>
    where
        T: Serialize + Versioned,
    {
        let (file, bin) = self.file_and_bin(is_set, id)?;
        if keeps_copy && !versioned_file::is_newer::<T>(&file) {
            versioned_file::keep_copy(&file, &versioned_file::free_name(&bin))?;
        }
        versioned_file::write(&file, value)
    }

    fn rename_preset(&mut self, id: &str, name: String, bank: &Bank) -> Result<(), Report> {
        // A step that was typed by hand may know it only by its name.
        for (set_id, set) in &bank.sets {
            let mut changed = set.clone();
            for step in &mut changed.steps {
                if bank.find(&step.preset).is_ok_and(|(own, _)| own == id) {
                    step.preset = id.to_owned();
                }
            }
            if changed != *set {
                self.edit(Edit::ChangeSet { id: set_id.clone(), set: changed }, bank)?;
            }
        }
        let file = Location::disk(self.file_and_bin(false, id)?.0);
        // The bank has its paths made absolute.
        let preset =
            if file.is_file() { versioned_file::decode(&file)? } else { bank.find(id)?.1.clone() };
        self.replace(false, id, &Preset { name, ..preset }, false)
    }

    /// A shipped one that the show's file had replaced comes back.
    fn delete(&self, is_set: bool, id: String, bank: &Bank) -> Result<(), Report> {
        let (file, bin) = self.file_and_bin(is_set, &id)?;
        if !file.exists() {
            return self.amend_pads(bank, |pads| {
                let hidden = if is_set { &mut pads.hidden_sets } else { &mut pads.hidden };
                hidden.extend((!hidden.contains(&id)).then_some(id));
            });
        }
        versioned_file::move_to_free_name(&file, &bin)?;
        if is_set {
            return Ok(());
        }
        self.keep_picture(&id, None)?;
        if files_by_id(&Location::shipped(PRESETS)).contains_key(&id) {
            return Ok(());
        }
        self.amend_pads(bank, |pads| pads.free(&id))
    }

    fn bring_back(
        &self,
        Removed { is_set, is_hidden, name }: &Removed,
        bank: &Bank,
    ) -> Result<(), Report> {
        if *is_hidden {
            return self.amend_pads(bank, |pads| {
                if *is_set { &mut pads.hidden_sets } else { &mut pads.hidden }
                    .retain(|id| id != name)
            });
        }
        let (folder, bin) = folder_and_bin(*is_set);
        let stem = name.rsplit_once(".y").map_or(&**name, |(stem, _)| stem);
        let known =
            [Location::shipped(folder), self.folder.file(folder)].map(|own| files_by_id(&own));
        // Under the id that it had, if that is free, so that set lists find it again.
        let own_id =
            Some(address_part(stem)).filter(|id| known.iter().all(|own| !own.contains_key(id)));
        let id = own_id.unwrap_or_else(|| free_id(stem, known.iter().flat_map(|own| own.keys())));
        let file = self.file_and_bin(*is_set, &id)?.0;
        versioned_file::move_to_free_name(&self.folder.writable(bin.join(name))?, &file).map(drop)
    }

    pub(super) fn removed(&self) -> Vec<Removed> {
        let pads = self.folder.decode::<Pads>(PADS).ok().flatten().unwrap_or_default();
        let of_kind = |(is_set, hidden): (bool, Vec<String>)| {
            let files = self
                .folder
                .file(folder_and_bin(is_set).1)
                .entries()
                .into_iter()
                .filter(Location::is_file);
            let binned = files.map(|file| (false, file.file_name().into_owned()));
            let all = hidden.into_iter().map(|id| (true, id)).chain(binned);
            all.map(move |(is_hidden, name)| Removed { is_set, is_hidden, name })
        };
        [(false, pads.hidden), (true, pads.hidden_sets)].into_iter().flat_map(of_kind).collect()
    }

    fn picture_file(&self, id: &str) -> Result<PathBuf, Report> {
        self.folder.writable(format!("{PICTURES}/{}.jpg", address_part(id)))
    }

    /// With no picture, the pad shows the preset's scene.
    pub(super) fn keep_picture(
        &self,
        id: &str,
        picture: Option<Arc<RgbaImage>>,
    ) -> Result<(), Report> {
        let file = self.picture_file(id)?;
        let Some(picture) = picture else {
            _ = std::fs::remove_file(file);
            return Ok(());
        };
        let mut bytes = Cursor::new(Vec::new());
        let opaque = image::DynamicImage::from(Arc::unwrap_or_clone(picture)).into_rgb8();
        let encoded = opaque.write_to(&mut bytes, image::ImageFormat::Jpeg);
        encoded.map_err(|error| write_fault(&file, &std::io::Error::other(error)))?;
        write_atomically(&file, bytes.get_ref())
    }
}

/// The same text is kept once.
fn keep_shader(folder: &Path, text: &str) -> Result<PathBuf, Report> {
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
    let folder = std::path::absolute(folder).unwrap_or(folder.to_owned());
    let mut names = (1..).map(|number| folder.join(format!("pasted-{number}.{extension}")));
    let is_same = |name: &PathBuf| std::fs::read(name).is_ok_and(|own| own == text.as_bytes());
    let file = names.find(|name| !name.exists() || is_same(name)).unwrap_or_default();
    write_atomically(&file, text.as_bytes()).map(|()| file)
}

fn free_id<'a>(name: &str, known: impl Iterator<Item = &'a String> + Clone) -> String {
    let stem = versioned_file::file_stem(name);
    let numbered = (2..).map(|number| format!("{stem}-{number}"));
    let mut ids = std::iter::once(stem.clone()).chain(numbered);
    // Some file systems take two cases of a name as one.
    ids.find(|id| known.clone().all(|own| own.to_lowercase() != *id)).unwrap_or_default()
}
