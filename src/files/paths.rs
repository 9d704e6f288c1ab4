//! Paths as stored files spell them, so that they mean the same from any folder and on any system.

use std::path::{Component, Path, PathBuf};

/// With no `.` or `..`. It asks no disk.
pub fn normalised(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
            Component::CurDir => {}
            part => plain.push(part),
        }
    }
    plain
}

/// Absolute, and through every link in as much of it as exists.
pub fn real(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let resolved = whole
        .ancestors()
        .find_map(|known| Some(known.canonicalize().ok()?.join(whole.strip_prefix(known).ok()?)));
    let resolved = normalised(&resolved.unwrap_or(whole));
    // Windows answers in a form that people and other programs do not use.
    match resolved.to_str().and_then(|text| text.strip_prefix(r"\\?\")) {
        Some(rest) => {
            rest.strip_prefix(r"UNC\").map_or(rest.into(), |own| format!(r"\\{own}").into())
        }
        None => resolved,
    }
}

/// From `base` if it lies inside that, else whole. [`read`] gives it back.
pub fn written(path: &Path, base: &Path) -> String {
    let text = path.strip_prefix(base).unwrap_or(path).to_string_lossy();
    if text.is_empty() { ".".to_owned() } else { text.replace(std::path::MAIN_SEPARATOR, "/") }
}

pub fn read(text: &str, base: &Path) -> PathBuf {
    let exact = normalised(&base.join(text));
    match text.contains('\\') && !exact.exists() {
        true => normalised(&base.join(text.replace('\\', "/"))),
        false => exact,
    }
}

/// The way from the folder `from` to `to`. Both are normalised, and on one disk.
pub fn between(from: &Path, to: &Path) -> String {
    let up = from.ancestors().take_while(|own| !to.starts_with(own)).count();
    "../".repeat(up) + &written(to, from.ancestors().nth(up).unwrap_or(from))
}

/// Windows reaches such a path over the network as soon as it is looked at.
pub fn is_on_network(text: &str) -> bool {
    text.chars().take(2).filter(|letter| matches!(letter, '/' | '\\')).count() == 2
}
