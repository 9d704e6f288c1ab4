//! Imports point down the table of modules in `docs/architecture.md`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// The modules of the table, in its order.
fn order() -> Vec<&'static str> {
    let page = include_str!("../../docs/architecture.md");
    let rows = page.lines().skip_while(|line| *line != "| Module | Job |").skip(2);
    let cells = rows.map_while(|row| row.split('|').nth(1));
    cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect()
}

/// Each Rust file under `path`, or `path` itself.
fn sources(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().filter(|own| *own == "rs").map(|_| path.into())),
    }
}

/// The modules directly in `folder`, each with its files.
fn modules(folder: &str) -> Vec<(String, Vec<PathBuf>)> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let module =
        |path: PathBuf| (path.file_stem().unwrap().to_str().unwrap().into(), sources(&path));
    let all = entries.map(|entry| module(entry.unwrap().path()));
    all.filter(|(name, _): &(String, _)| !["lib", "main", "mod"].contains(&&**name)).collect()
}

/// The first name of each path that begins with `prefix`, also inside braces.
fn named_after(prefix: &str, text: &str) -> BTreeSet<String> {
    let code: Vec<_> = text.lines().filter(|line| !line.trim().starts_with("//")).collect();
    let (code, mut names) = (code.join("\n"), BTreeSet::new());
    for (at, _) in code.match_indices(prefix).filter(|(at, _)| !code[..*at].ends_with(':')) {
        let rest = &code[at + prefix.len()..];
        let mut starts = vec![rest];
        let mut depth = 0;
        for (at, letter) in rest.char_indices().take_while(|_| rest.starts_with('{')) {
            depth += i32::from(letter == '{') - i32::from(letter == '}');
            match (depth, letter) {
                (0, _) => break,
                (1, '{' | ',') => starts.push(rest[at + 1..].trim_start()),
                _ => {}
            }
        }
        let word =
            |start: &str| start.chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect();
        names.extend(starts.into_iter().map(word));
    }
    names
}

#[test]
fn paths_are_found_in_every_form() {
    let text = "use crate::a::B;\nuse crate::{c::{d, e}, f};\n// crate::g\nlet x = crate::h::y();";
    assert_eq!(Vec::from_iter(named_after("crate::", text)), ["", "a", "c", "f", "h"]);
}

#[test]
fn every_module_is_in_the_table_and_imports_only_from_below() {
    let (order, modules) = (order(), modules("src"));
    let names = BTreeSet::from_iter(modules.iter().map(|(name, _)| &**name));
    assert_eq!(names, BTreeSet::from_iter(order.iter().copied()));
    for (name, files) in &modules {
        let above = &order[..order.iter().position(|own| own == name).unwrap()];
        for file in files {
            let imported = named_after("crate::", &std::fs::read_to_string(file).unwrap());
            let wrong: Vec<_> = above.iter().filter(|own| imported.contains(**own)).collect();
            assert!(wrong.is_empty(), "{} imports {wrong:?}, from above `{name}`", file.display());
        }
    }
}

#[test]
fn the_formats_import_one_another_in_no_circle() {
    let imports_of = |file: &PathBuf| {
        let text = std::fs::read_to_string(file).unwrap();
        let parts = file.iter().rev().take_while(|part| *part != "formats").count();
        let up = "super::".repeat(parts - usize::from(file.ends_with("mod.rs")));
        [named_after(&up, &text), named_after("crate::formats::", &text)].into_iter().flatten()
    };
    let mut left: Vec<(String, BTreeSet<String>)> = (modules("src/formats").into_iter())
        .map(|(name, files)| (name, files.iter().flat_map(imports_of).collect()))
        .collect();
    assert!(left.iter().any(|(name, imports)| name == "noisemaker" && imports.contains("native")));
    while let Some(leaf) = left.iter().position(|(name, imports)| {
        left.iter().all(|(other, _)| other == name || !imports.contains(other))
    }) {
        left.remove(leaf);
    }
    let names: Vec<_> = left.iter().map(|(name, _)| name).collect();
    assert!(names.is_empty(), "these are in a circle, or import one: {names:?}");
}
