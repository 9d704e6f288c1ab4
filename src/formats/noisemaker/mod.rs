//! Noisemaker effect folders: a `definition.js` or `definition.json`, and `wgsl/`.
//!
//! A definition in the portable form goes to the native builder as it is. One in the form of
//! Noisemaker's own library is first rewritten into that, with its conventions spelt out.

mod globals;
mod library_form;
mod neighbours;
mod programs;

use super::native::portable;
use super::{Context, FrontEnd};
use crate::files::{Document, KeyPath, Location, RawValue};
use crate::graph::Graph;
use crate::report::Report;
use crate::script::Script;
use crate::show::{Identity, Role};

const DEFINITIONS: [&str; 3] = ["definition.json", "definition.js", "hooks.js"];
/// What is taken of an exported object. The rest is the script's own.
const KEYS: [&str; 18] = [
    "name",
    "namespace",
    "version",
    "credit",
    "description",
    "tags",
    "hints",
    "audio",
    "globals",
    "macros",
    "textures",
    "buffers",
    "passes",
    "uniformLayout",
    "uniformLayouts",
    "externalTexture",
    "outputTex3d",
    "asyncInit",
];

pub const FRONT_END: FrontEnd = FrontEnd { claims, identify, load };

fn claims(location: &Location) -> bool {
    match location.is_dir() {
        true => DEFINITIONS.iter().any(|name| location.join(name).is_file()),
        false => DEFINITIONS[..2].contains(&&*location.file_name()),
    }
}

fn folder_of(location: &Location) -> Location {
    if location.is_dir() { location.clone() } else { location.parent() }
}

/// The definition, and its script if that has hooks. What a script exports wins over the JSON.
fn open(folder: &Location, root: &Location) -> Result<(Document, Option<Script>), Report> {
    let mut files =
        DEFINITIONS.iter().map(|name| folder.join(name)).filter(Location::is_file).peekable();
    let json = files.next_if(|file| file.extension() == "json");
    let mut document = json.map(|file| Document::read(&file)).transpose()?;
    let mut hooks = None;
    for file in files {
        let script = Script::read(&file, root)?;
        let (exported, has_hooks) = script.describe()?;
        let blank =
            Document { file: file.to_string(), text: String::new(), top: serde_json::json!({}) };
        if let Some(top) = document.get_or_insert(blank).top.as_object_mut() {
            top.extend(
                KEYS.iter().filter_map(|&key| Some((key.to_owned(), exported.get(key)?.clone()))),
            );
        }
        hooks = has_hooks.then_some(script).or(hooks);
    }
    match document {
        Some(document) => Ok((document, hooks)),
        None => Document::read(&folder.join(DEFINITIONS[0])).map(|document| (document, None)),
    }
}

fn identify(location: &Location) -> Result<Identity, Report> {
    let folder = folder_of(location);
    let mut identity = Identity {
        name: folder.file_name().into(),
        kind: "noisemaker".into(),
        ..Identity::default()
    };
    match open(&folder, &folder) {
        Ok((document, _)) => {
            let at = |key| document.at(&KeyPath::top().key(key));
            let text = |value: &RawValue| value.as_str().map(str::to_owned);
            identity.name = text(at("name")).unwrap_or(identity.name);
            identity.description = text(at("description")).unwrap_or_default();
            identity.tags = at("tags").as_array().into_iter().flatten().filter_map(text).collect();
            identity.role = library_form::role(&document);
        }
        // Its library folder is not known here, and loading may well find the import.
        Err(report) if report.code() == "ERR_SCRIPT_IMPORT" => {
            let text = folder.join("definition.js").read_text().unwrap_or_default();
            identity.role = if text.contains("inputTex") { Role::Effect } else { Role::Scene };
        }
        Err(report) => return Err(report),
    }
    Ok(identity)
}

fn load(location: &Location, context: &Context<'_>) -> Result<Graph, Report> {
    let folder = folder_of(location);
    let (document, script) = open(&folder, &context.root)?;
    // The library's own say `outputTex`, or make a volume, where the portable form says `outputColor`.
    let passes = document.top["passes"].as_array().into_iter().flatten();
    let mut outputs =
        passes.filter_map(|pass| pass["outputs"].as_object()).flat_map(|map| map.values());
    let mut graph =
        match outputs.any(|name| name == "outputTex") || document.top["outputTex3d"].is_string() {
            true => library_form::build(&document, folder, script, context)?,
            false => portable::build(document, folder, script, context)?,
        };
    graph.manifest.identity.kind = "noisemaker".into();
    Ok(graph)
}
