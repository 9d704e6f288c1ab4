//! Earlier versions of a show. Each is one file with the text of all the show's own files.

use std::collections::HashSet;
use std::path::Path;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::ShowFolder;
use super::folder::{BIN, LIBRARY, PADS, PRESETS, SETS, STATE};
use super::preset_files::yaml_files;
use crate::files::versioned_file::{self, Versioned};
use crate::files::{Location, to_yaml, write_atomically};
use crate::report::Report;
use crate::show::preset::{SavedShow, Version};

const FOLDER: &str = "versions";
/// The newest are all kept. Of the rest, the first and the last of each day.
const NEWEST_KEPT: usize = 20;
const DAYS_KEPT: usize = 20;
/// In a name: `2026-03-14 21.05.09.250 opened.yaml`.
const DAY_CHARS: usize = 10;
const TIME_CHARS: usize = 23;

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    version: Version,
    /// It says nothing of presets and set lists.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    only_state: bool,
    /// By their paths in the show's folder.
    files: IndexMap<String, String>,
}

impl Versioned for Stored {}

#[derive(Clone, Debug, PartialEq)]
pub struct EarlierVersion {
    pub file_name: String,
    /// The day and the minute.
    pub time: String,
    pub reason: String,
}

/// Newest first.
pub(super) fn list(folder: &ShowFolder) -> Vec<EarlierVersion> {
    let version = |file: Location| {
        let stem = file.stem();
        let (time, reason) = stem.split_at_checked(TIME_CHARS)?;
        let time = jiff::civil::DateTime::strptime("%F %H.%M.%S%.f", time).ok()?;
        let time = time.strftime("%F %H:%M").to_string();
        Some(EarlierVersion {
            file_name: file.file_name().into(),
            time,
            reason: reason.trim().into(),
        })
    };
    yaml_files(&folder.file(FOLDER)).into_iter().rev().filter_map(version).collect()
}

pub(super) fn new_name(reason: &str) -> String {
    format!("{} {reason}.yaml", jiff::ZonedDateTime::now().strftime("%F %H.%M.%S%.3f"))
}

fn read(folder: &ShowFolder, name: &str) -> Result<Stored, Report> {
    versioned_file::decode(&folder.file(FOLDER).join(name))
}

fn write(folder: &ShowFolder, name: &str, stored: &Stored) -> Result<(), Report> {
    write_atomically(&folder.writable(Path::new(FOLDER).join(name))?, to_yaml(stored)?.as_bytes())
}

fn present(folder: &ShowFolder) -> Stored {
    let listed = [PRESETS, SETS].into_iter().flat_map(|own| {
        yaml_files(&folder.file(own))
            .into_iter()
            .map(move |file| format!("{own}/{}", file.file_name()))
    });
    let state =
        folder.file(folder.state_name()).read_text().ok().map(|text| (STATE.to_owned(), text));
    let names = [PADS, LIBRARY].map(String::from).into_iter().chain(listed);
    let files = names.filter_map(|name| Some((name.clone(), folder.file(name).read_text().ok()?)));
    Stored { files: state.into_iter().chain(files).collect(), ..Stored::default() }
}

/// Does nothing if the newest version is the show as it is.
pub(super) fn keep(folder: &ShowFolder, reason: &str) -> Result<(), Report> {
    let present = present(folder);
    let is_it = |own: &EarlierVersion| read(folder, &own.file_name).is_ok_and(|own| own == present);
    if present.files.is_empty() || list(folder).first().is_some_and(is_it) {
        return Ok(());
    }
    let is_free = |name: &String| {
        list(folder).iter().all(|own| own.file_name[..TIME_CHARS] != name[..TIME_CHARS])
    };
    let name = std::iter::repeat_with(|| new_name(reason)).find(is_free).unwrap_or_default();
    write(folder, &name, &present)?;
    let names: Vec<String> = list(folder).into_iter().map(|own| own.file_name).collect();
    // With a clock that has been set back, the new one sorts among the old.
    for old in surplus(&names).filter(|own| **own != name) {
        _ = folder.writable(Path::new(FOLDER).join(old)).map(std::fs::remove_file);
    }
    Ok(())
}

/// Of `names`, newest first, those that need not be kept.
fn surplus(names: &[String]) -> impl Iterator<Item = &String> {
    let days = names.chunk_by(|a, b| a.get(..DAY_CHARS) == b.get(..DAY_CHARS)).take(DAYS_KEPT);
    let kept: HashSet<&String> =
        days.flat_map(|day| day.first().into_iter().chain(day.last())).collect();
    names.iter().skip(NEWEST_KEPT).filter(move |name| !kept.contains(name))
}

/// For a Lumadeck that may not write the show itself.
pub(super) fn keep_state(folder: &ShowFolder, name: &str, state: &SavedShow) -> Result<(), Report> {
    let files = IndexMap::from([(STATE.to_owned(), to_yaml(state)?)]);
    write(folder, name, &Stored { only_state: true, files, ..Stored::default() })
}

/// The show as it is becomes a version first, and presets that differ also go to the bin.
pub(super) fn go_back(folder: &ShowFolder, name: &str) -> Result<(), Report> {
    let (earlier, present) = (read(folder, name)?, present(folder));
    if let Some(stray) = earlier.files.keys().find(|path| !is_of_a_show(path)) {
        return Err(Report::error("ERR_SCHEMA", format!("`{stray}` is not one of a show's files"))
            .in_file(folder.file(FOLDER).join(name))
            .hint("Take it out of the version, or choose another."));
    }
    keep(folder, "before going back")?;
    let is_other = |(path, text): &(&String, &String)| earlier.files.get(*path) != Some(text);
    for (path, _) in present.files.iter().filter(is_other).filter(|_| !earlier.only_state) {
        if let Ok(rest) = Path::new(path).strip_prefix(PRESETS) {
            let (file, bin) = (folder.writable(path)?, folder.writable(Path::new(BIN).join(rest))?);
            match earlier.files.contains_key(path) {
                true => versioned_file::keep_copy(&file, &versioned_file::free_name(&bin))?,
                false => _ = versioned_file::move_to_free_name(&file, &bin)?,
            }
        }
    }
    for (path, text) in
        earlier.files.iter().filter(|(path, text)| present.files.get(*path) != Some(text))
    {
        let path = if path == STATE { folder.state_name() } else { path.clone() };
        write_atomically(&folder.writable(path)?, text.as_bytes())?;
    }
    Ok(())
}

fn is_of_a_show(path: &str) -> bool {
    let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
    let is_yaml = matches!(&*Location::disk(name).extension(), "yaml" | "yml");
    let is_plain = !name.contains(['\\', ':']) || cfg!(unix);
    [STATE, PADS, LIBRARY].contains(&path)
        || [PRESETS, SETS].contains(&folder) && is_yaml && is_plain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_bounded_and_a_busy_night_does_not_push_out_last_week() {
        let name =
            |day: u32, hour: u32| format!("2026-03-{day:02} {hour:02}.00.00.000 opened.yaml");
        let names: Vec<String> =
            (1..=30).rev().flat_map(|day| (0..24).rev().map(move |hour| name(day, hour))).collect();
        let gone: Vec<&String> = surplus(&names).collect();
        assert_eq!(names.len() - gone.len(), NEWEST_KEPT + 2 * DAYS_KEPT - 1);
        let is_kept = |(day, hour)| !gone.contains(&&name(day, hour));
        assert_eq!(
            [(30, 4), (30, 3), (30, 0), (11, 23), (11, 0), (10, 23)].map(is_kept),
            [true, false, true, true, true, false]
        );
    }
}
