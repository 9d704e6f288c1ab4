//! Files that Lumadeck both reads and writes. One that is damaged is moved aside before another
//! takes its place, and one from a newer release is never touched.

use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::comments::with_comments_of;
use super::{Document, Location, to_yaml, write_atomically};
use crate::report::{Report, Severity};

/// A kind of file that carries its `version`.
pub trait Versioned: DeserializeOwned {
    /// The latest that this release reads.
    const NEWEST: u32 = 1;
}

/// Leaves the file alone, whatever is wrong with it.
pub fn decode<T: Versioned>(file: &Location) -> Result<T, Report> {
    let document = Document::read(file)?;
    document.version(T::NEWEST)?;
    document.decode()
}

/// None if there is no such file. A damaged one is moved aside, and the report says where.
pub fn read<T: Versioned>(path: &Path) -> Result<Option<T>, Report> {
    let file = Location::disk(path);
    if !file.is_file() {
        return Ok(None);
    }
    decode(&file).map(Some).map_err(|report| match is_damage(&report) {
        false => report,
        true => match move_to_free_name(path, &path.with_extension("yaml.damaged")) {
            Err(unmoved) => unmoved,
            Ok(aside) => {
                let hint = report.details().hint.clone().unwrap_or_default();
                let hint = format!("{hint} The file is kept as {}.", aside.display());
                report.with_severity(Severity::Warning).hint(hint)
            }
        },
    })
}

/// `value` must carry its `version`. The comments in the file stay.
pub fn write<T: Serialize + Versioned>(path: &Path, value: &T) -> Result<(), Report> {
    match read::<T>(path) {
        Err(report) if path.exists() => Err(report),
        _ => write_with_comments(path, value, &Location::disk(path)),
    }
}

/// Replaces whatever is at `path`, with the comments of the file `original`.
pub fn write_with_comments(
    path: &Path,
    value: &impl Serialize,
    original: &Location,
) -> Result<(), Report> {
    let old = original.read_text().unwrap_or_default();
    write_atomically(path, with_comments_of(&old, to_yaml(value)?).as_bytes())
}

/// Writes the file only if `change` has changed it.
pub fn amend<T>(path: &Path, change: impl FnOnce(&mut T)) -> Result<(), Report>
where
    T: Clone + Default + PartialEq + Serialize + Versioned,
{
    let before: T = read(path)?.unwrap_or_default();
    let mut after = before.clone();
    change(&mut after);
    if after == before { Ok(()) } else { write_with_comments(path, &after, &Location::disk(path)) }
}

pub fn is_newer<T: Versioned>(path: &Path) -> bool {
    let version = Document::read(&Location::disk(path)).and_then(|d| d.version(T::NEWEST));
    version.is_err_and(|report| report.code() == "ERR_VERSION_NEWER")
}

/// Does nothing if there is no such file.
pub fn keep_copy(path: &Path, copy: &Path) -> Result<(), Report> {
    let file = Location::disk(path);
    if file.is_file() { write_atomically(copy, &file.read_bytes()?) } else { Ok(()) }
}

/// `wanted`, or that with a number after it.
pub fn free_name(wanted: &Path) -> PathBuf {
    let numbered = (2..).map(|number| wanted.with_added_extension(number.to_string()));
    let mut names = std::iter::once(wanted.to_owned()).chain(numbered);
    names.find(|name| !name.exists()).unwrap_or_default()
}

pub fn move_to_free_name(path: &Path, wanted: &Path) -> Result<PathBuf, Report> {
    let free = free_name(wanted);
    #[cfg(test)]
    super::kill::step().map_err(|error| super::write_fault(path, &error))?;
    let made = free.parent().map_or(Ok(()), std::fs::create_dir_all);
    made.and_then(|()| std::fs::rename(path, &free)).map(|()| free).map_err(|error| {
        Report::error("ERR_FILE_WRITE", format!("cannot move the file aside: {}", error.kind()))
            .in_file(path.display())
            .hint("Check that you may write in its folder.")
    })
}

fn is_damage(report: &Report) -> bool {
    !matches!(report.code(), "ERR_VERSION_NEWER" | "ERR_FILE_READ")
}

/// A file's stem from a name that the user typed. It holds only letters, digits and dashes, so it
/// cannot lead out of a folder, hide the file or name a device.
pub fn file_stem(name: &str) -> String {
    const MAX_CHARS: usize = 48;
    let lower: String = name.to_lowercase().chars().take(MAX_CHARS).collect();
    let words = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let stem = words.collect::<Vec<_>>().join("-");
    let letters = stem.trim_end_matches(char::is_numeric);
    match letters {
        _ if stem.is_empty() => "untitled".to_owned(),
        "con" | "prn" | "aux" | "nul" | "com" | "lpt" => format!("{stem}-0"),
        _ => stem,
    }
}
