//! The outputs file. All of it may block on a disk.

use std::path::{Path, PathBuf};

use super::{VERSION, Venue, resolume};
use crate::files::{Document, KeyPath, Location, RawValue, write_atomically};
use crate::report::Report;
use crate::store::versioned_file::move_to_free_name;

/// A list or map that is longer than this on one line gets a line for each of its items.
const LINE_CHARS: usize = 90;

/// Reads an outputs file or Resolume's XML. The reports say what could not be carried over.
pub fn read(path: &Path) -> Result<(Venue, Vec<Report>), Report> {
    read_with(path, |picture| crate::media::picture::decode(picture).map(drop))
}

/// For a file that was good when it was saved: a picture mask that has gone must not cost the rest.
pub fn read_own(path: &Path) -> Result<Venue, Report> {
    read_with(path, |_| Ok(())).map(|(venue, _)| venue)
}

fn read_with(
    path: &Path,
    check_picture: fn(&Location) -> Result<(), Report>,
) -> Result<(Venue, Vec<Report>), Report> {
    let file = Location::disk(path);
    let text = file.read_text()?;
    if file.extension() == "xml" || text.trim_start().starts_with('<') {
        let (venue, left_out) = resolume::import(&text).map_err(|fault| fault.in_file(&file))?;
        return Ok((venue, left_out.into_iter().map(|report| report.in_file(&file)).collect()));
    }
    let document = Document::parse(file.to_string(), text)?;
    document.version(VERSION)?;
    let mut venue: Venue = document.decode()?;
    venue.check().map_err(|(path, report)| document.place(&path, report))?;
    venue.tidy_names();
    for (key, picture) in picture_masks(&mut venue) {
        let found = file.parent().join(&*picture).resolved();
        check_picture(&found).map_err(|report| {
            let details = report.details();
            let message = format!("{key}: {}: {}", picture.display(), details.message);
            let hint = details.hint.clone().unwrap_or_default();
            document.place(&key, Report::error("ERR_IMAGE", message).hint(hint))
        })?;
        *picture = std::path::absolute(found.path()).unwrap_or_else(|_| found.path().to_owned());
    }
    Ok((venue, Vec::new()))
}

/// Whether a dropped file is one that [`read`] is for.
pub fn is_venue(path: &Path) -> bool {
    let file = Location::disk(path);
    let has_outputs = |document: Document| {
        let has = |key| !document.at(&KeyPath::top().key(key)).is_null();
        has("outputs") && !has("passes")
    };
    match &*file.extension() {
        "xml" => true,
        "yaml" | "yml" => Document::read(&file).is_ok_and(has_outputs),
        _ => false,
    }
}

fn picture_masks(venue: &mut Venue) -> Vec<(KeyPath, &mut PathBuf)> {
    let mut found = Vec::new();
    for (index, output) in venue.outputs.iter_mut().enumerate() {
        let path = KeyPath::top().key("outputs").index(index);
        found.extend(output.picture_mask.as_mut().map(|own| (path.key("picture_mask"), own)));
        for (index, slice) in output.slices.iter_mut().enumerate() {
            let path = path.key("slices").index(index).key("picture_mask");
            found.extend(slice.picture_mask.as_mut().map(|own| (path, own)));
        }
    }
    found
}

/// A file from a newer release is left alone, and a damaged one is moved aside.
pub fn write(path: &Path, venue: &Venue) -> Result<(), Report> {
    match read_own(path).err().filter(|_| path.exists()) {
        Some(report) if matches!(report.code(), "ERR_VERSION_NEWER" | "ERR_FILE_READ") => {
            return Err(report);
        }
        Some(_) => _ = move_to_free_name(path, &path.with_extension("yaml.damaged"))?,
        None => {}
    }
    write_atomically(path, to_text(venue)?.as_bytes())
}

/// YAML with each point and rectangle on one line, as people write it.
pub(super) fn to_text(venue: &Venue) -> Result<String, Report> {
    // By way of text, so that 0.1 is not written with the digits of an f64.
    let tree = serde_json::to_string(venue).and_then(|json| serde_json::from_str(&json));
    let tree = tree.map_err(|error| {
        Report::error("ERR_FILE_WRITE", format!("cannot save the outputs: {error}"))
            .hint("Give the picture masks plainer file names.")
    })?;
    Ok(block(&tree).join("\n") + "\n")
}

fn block(value: &RawValue) -> Vec<String> {
    let is_short = |value: &RawValue| {
        let is_plain = !value.is_array() && !value.is_object();
        is_plain || flow(value).len() <= LINE_CHARS
    };
    let indented = |line: String| format!("  {line}");
    let entry = |(key, value): (&String, &RawValue)| match is_short(value) {
        true => vec![format!("{key}: {}", flow(value))],
        false => {
            [format!("{key}:")].into_iter().chain(block(value).into_iter().map(indented)).collect()
        }
    };
    let item = |value: &RawValue| {
        let lines = if is_short(value) { vec![flow(value)] } else { block(value) };
        let marks = std::iter::once("- ").chain(std::iter::repeat("  "));
        marks.zip(lines).map(|(mark, line)| format!("{mark}{line}")).collect::<Vec<_>>()
    };
    match value {
        RawValue::Object(entries) => entries.iter().flat_map(entry).collect(),
        RawValue::Array(items) => items.iter().flat_map(item).collect(),
        plain => vec![flow(plain)],
    }
}

fn flow(value: &RawValue) -> String {
    match value {
        RawValue::Object(entries) => {
            let entries = entries.iter().map(|(key, value)| format!("{key}: {}", flow(value)));
            format!("{{ {} }}", entries.collect::<Vec<_>>().join(", "))
        }
        RawValue::Array(items) => {
            format!("[{}]", items.iter().map(flow).collect::<Vec<_>>().join(", "))
        }
        RawValue::Number(number) => number.as_f64().unwrap_or_default().to_string(),
        // JSON's quoting is YAML's too, but for what YAML alone takes as a line's end or refuses.
        plain => plain.to_string().chars().fold(String::new(), |text, letter| match letter {
            '\u{7f}'..='\u{9f}'
            | '\u{2028}'
            | '\u{2029}'
            | '\u{feff}'
            | '\u{fffe}'
            | '\u{ffff}' => {
                format!("{text}\\u{:04x}", u32::from(letter))
            }
            _ => text + letter.encode_utf8(&mut [0; 4]),
        }),
    }
}
