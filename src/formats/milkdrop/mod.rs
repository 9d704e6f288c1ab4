//! MilkDrop presets.
//!
//! A preset is equations that run on the CPU, and two shaders. The equations become the graph's
//! hooks, which write a mesh, a list of marks and some uniforms; the passes only draw those. So the
//! executor knows nothing of MilkDrop.
//!
//! ```text
//! preset ─┬─ eel ─> simulation (mesh, waves, waveform, shapes, uniforms) ─> player: the hooks
//!         └─ hlsl ─> stage ─> passes (textures, noise): the graph
//! ```

mod clock;
mod eel;
mod hlsl;
mod hooks;
mod macros;
mod marks;
mod mesh;
mod noise;
mod passes;
mod preset;
mod section;
mod shader;
mod shapes;
mod simulation;
mod sound;
#[cfg(test)]
mod tests;
mod textures;
mod uniforms;
mod variables;
mod waveform;
mod waves;

use std::sync::Arc;

use super::{Context, FrontEnd};
use crate::files::Location;
use crate::graph::Graph;
use crate::report::Report;
use crate::show::{Identity, Manifest};

pub const FILE: FrontEnd = FrontEnd { claims, identify, load };

fn claims(location: &Location) -> bool {
    location.extension() == "milk" && location.is_file()
}

/// From the file's name alone, which by custom is `Author - Title`: a collection is listed unread.
fn identify(location: &Location) -> Result<Identity, Report> {
    let mut name = location.stem().into_owned();
    if let (Location::Shipped(_), Some(first)) = (location, name.get_mut(..1)) {
        first.make_ascii_uppercase();
    }
    let credit = name.split_once(" - ").map_or("", |(author, _)| author).trim().to_owned();
    Ok(Identity { name, credit, kind: "milkdrop".into(), ..Identity::default() })
}

fn load(location: &Location, context: &Context<'_>) -> Result<Graph, Report> {
    let text = location.read_text()?;
    let preset = preset::Preset::parse(&text)?;
    // Each preset has chances of its own, and the same ones in every render.
    let seed = location
        .stem()
        .to_lowercase()
        .bytes()
        .fold(0, |seed: u64, byte| seed.wrapping_mul(31) ^ u64::from(byte));
    let simulation = simulation::Simulation::compile(&preset, seed)?;
    let (warp, composite) = (shader::WARP.compile(&preset)?, shader::COMPOSITE.compile(&preset)?);

    let manifest = Manifest {
        identity: identify(location)?,
        controls: macros::Macros::controls(),
        ..Manifest::default()
    };
    let mut graph = Graph {
        manifest,
        file: location.to_string(),
        has_stock_controls: true,
        notices: preset.take_warnings(),
        ..Graph::default()
    };
    passes::add(&mut graph, textures::Textures::new(location, context, seed), &warp, &composite)?;
    graph.notices = graph.notices.into_iter().map(|notice| notice.in_file(location)).collect();
    graph.has_script = true;
    graph.hooks = Some(Arc::new(move || Ok(Box::new(hooks::PresetHooks::new(simulation.clone())))));
    Ok(graph)
}
