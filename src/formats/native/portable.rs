//! Effect definitions in the portable form of `docs/definitions.md`: a `definition.json`, or the
//! object that a script exports. They use a part of the native keys, and require more of them.

use super::{Builder, Definition, Dialect};
use crate::files::{Document, KeyPath, Location, RawValue, same_key};
use crate::formats::Context;
use crate::graph::Graph;
use crate::report::Report;
use crate::script::Script;
use crate::show::Role;

/// Keys that say nothing about the picture.
const DESCRIPTIVE: [&str; 5] = ["namespace", "func", "meta", "$id", "$schema"];

/// Only an effect reads `inputTex`.
pub fn role(document: &Document) -> Role {
    let passes = document.at(&KeyPath::top().key("passes")).as_array();
    let mut inputs = (passes.into_iter().flatten())
        .filter_map(|pass| pass.as_object()?.iter().find(|(key, _)| same_key(key, "inputs")))
        .filter_map(|(_, inputs)| inputs.as_object())
        .flat_map(|inputs| inputs.values());
    if inputs.any(|name| name == "inputTex") { Role::Effect } else { Role::Scene }
}

pub fn build(
    mut document: Document,
    folder: Location,
    script: Option<Script>,
    context: &Context<'_>,
) -> Result<Graph, Report> {
    check(&document)?;
    if let Some(top) = document.top.as_object_mut() {
        top.retain(|key, _| !DESCRIPTIVE.iter().any(|known| same_key(known, key)));
    }
    let definition: Definition = document.decode()?;
    let role = role(&document);
    let mut builder =
        Builder::new(&document, &definition, folder, role, Dialect::Portable, context)?;
    builder.script = script.or(builder.script);
    builder.add_passes()?;
    builder.finish()
}

fn check(document: &Document) -> Result<(), Report> {
    let top = KeyPath::top();
    let demand = |path: KeyPath, holds: fn(&RawValue) -> bool, wanted: &str| {
        let value = document.at(&path);
        let state = if value.is_null() { "is missing" } else { "is not allowed" };
        let report = || {
            Report::error("ERR_SCHEMA", format!("{path} {state}")).hint(format!("Give {wanted}."))
        };
        if holds(value) { Ok(()) } else { Err(document.place(&path, report())) }
    };
    let name = "1 to 64 letters, digits, _ or -";
    demand(top.key("name"), is_name, name)?;
    demand(top.key("namespace"), is_namespace, "small letters and digits")?;
    demand(top.key("version"), is_version, "three numbers, as \"1.0.0\"")?;
    demand(top.key("passes"), |passes| passes.get(0).is_some(), "a list of at least one pass")?;
    for index in 0..document.at(&top.key("passes")).as_array().map_or(0, Vec::len) {
        let pass = top.key("passes").index(index);
        demand(pass.key("name"), is_name, name)?;
        if !document.at(&pass.key("type")).as_str().is_some_and(|kind| same_key(kind, "transfer")) {
            demand(pass.key("program"), RawValue::is_string, "the name of a file in wgsl/")?;
        }
    }
    for (list, key, wanted) in [
        ("globals", "type", "a type, such as float"),
        ("textures", "format", "a format, such as rgba16f"),
    ] {
        for name in document.at(&top.key(list)).as_object().into_iter().flat_map(|map| map.keys()) {
            demand(top.key(list).key(name).key(key), RawValue::is_string, wanted)?;
        }
    }
    Ok(())
}

fn is_name(name: &RawValue) -> bool {
    let allowed = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '-');
    name.as_str().is_some_and(|name| (1..=64).contains(&name.len()) && name.chars().all(allowed))
}

fn is_namespace(name: &RawValue) -> bool {
    let allowed = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit();
    name.is_null()
        || name.as_str().is_some_and(|name| !name.is_empty() && name.chars().all(allowed))
}

fn is_version(version: &RawValue) -> bool {
    let parts =
        version.as_str().map(|text| text.split('.').map(|part| part.parse::<u64>().is_ok()));
    version.is_null() || parts.is_some_and(|parts| parts.eq([true; 3]))
}
