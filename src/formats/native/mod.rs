//! Lumadeck's own format: a definition, in YAML or JSON, and WGSL. `docs/scenes.md` is its reference.
//!
//! One [`Builder`] turns a definition into a graph, whatever it was written in. It reads the values
//! and resources first. Then, for each pass, it declares to the shader what the shader mentions,
//! wraps the author's plain functions in entry points, and binds what is left by name.

mod alpha;
mod bind;
mod buffers;
mod builder;
mod canvas;
mod constant_alpha;
mod controls;
mod definition;
mod entry;
mod hazards;
mod kind;
mod media;
mod mesh;
mod passes;
pub mod portable;
mod prelude;
mod text;
mod textures;
mod values;
mod work;

pub use builder::{Builder, Dialect};
pub use definition::{Definition, Map, Packed};

use super::{Context, FrontEnd};
use crate::files::{Document, Location, RawValue};
use crate::graph::Graph;
use crate::report::Report;
use crate::shader::wgsl::Source;
use crate::show::{Identity, Role};

const VERSION: u32 = 1;

pub const FRONT_END: FrontEnd = FrontEnd { claims, identify, load };

fn claims(location: &Location) -> bool {
    definition_file(location).is_some()
        || lone_role(location).is_some()
        || media::plays_alone(location)
        || mesh::lone_definition(location).is_some()
}

/// Whether it is a definition or a shader. A logo, a clip or a lone model need not react to music.
pub fn is_written(location: &Location) -> bool {
    (definition_file(location).is_some() || lone_role(location).is_some())
        && !identify(location).is_ok_and(|identity| identity.kind == kind::Kind::Media.name())
}

/// The definition that a folder holds, or that the location is.
fn definition_file(location: &Location) -> Option<(Location, Role)> {
    let folder = location.is_dir();
    Role::ALL.into_iter().find_map(|role| {
        ["yaml", "yml"].into_iter().find_map(|extension| {
            let name = format!("{}.{extension}", role.name());
            match folder {
                true => Some(location.join(name)).filter(Location::is_file),
                false => (location.file_name() == name).then(|| location.clone()),
            }
            .map(|file| (file, role))
        })
    })
}

/// A WGSL file plays alone if it has the function of a role; others are includes.
fn lone_role(file: &Location) -> Option<Role> {
    if file.extension() != "wgsl" {
        return None;
    }
    match Source::read(file) {
        // An effect may well have a helper named `scene`, which it then calls.
        Ok(source) => (Role::ALL.into_iter().filter(|role| source.has_function(role.name())))
            .min_by_key(|role| source.mentions(role.name())),
        // Claimed, so that loading it tells what is wrong.
        Err(_) => Some(Role::Scene),
    }
}

/// The definition, the folder that its files are in, and its role.
fn open(location: &Location) -> Result<(Document, Location, Role), Report> {
    let beside = location.extension() == "wgsl";
    let own = beside.then(|| definition_file(&location.with_extension("yaml"))).flatten();
    if let Some((file, role)) = definition_file(location).or(own.filter(|(f, _)| f.is_file())) {
        let document = Document::read(&file)?;
        document.version(VERSION)?;
        return Ok((document, file.parent(), role));
    }
    let (top, role): (RawValue, _) = media::lone_definition(location).unwrap_or_else(|| {
        let shader =
            || serde_json::json!({ "name": location.stem(), "shader": location.file_name() });
        (
            mesh::lone_definition(location).unwrap_or_else(shader),
            lone_role(location).unwrap_or_default(),
        )
    });
    let document = Document { file: location.to_string(), text: String::new(), top };
    Ok((document, location.parent(), role))
}

fn identify(location: &Location) -> Result<Identity, Report> {
    let (document, folder, role) = open(location)?;
    Ok(document.decode::<Definition>()?.identity(&folder, role))
}

fn load(location: &Location, context: &Context<'_>) -> Result<Graph, Report> {
    let (document, folder, role) = open(location)?;
    build(&document, folder, role, context)
}

/// A media file as a scene, or as an effect that lays it over the input, whatever folder it is in.
/// None for anything else.
pub fn load_media(
    file: &Location,
    role: Role,
    context: &Context<'_>,
) -> Option<Result<Graph, Report>> {
    let (top, _) = media::lone_definition(file).filter(|_| role != Role::Transition)?;
    let document = Document { file: file.to_string(), text: String::new(), top };
    Some(build(&document, file.parent(), role, context))
}

fn build(
    document: &Document,
    folder: Location,
    role: Role,
    context: &Context<'_>,
) -> Result<Graph, Report> {
    let mut definition = document.decode()?;
    media::add_controls(&mut definition);
    let mut builder = Builder::new(document, &definition, folder, role, Dialect::Native, context)?;
    match kind::Kind::of(&definition) {
        Some(kind) => builder.add_kind(kind)?,
        None => {
            builder.add_passes()?;
            builder.infer_alpha(None);
        }
    }
    builder.finish()
}
