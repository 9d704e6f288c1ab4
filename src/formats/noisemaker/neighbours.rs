//! Some of Noisemaker's effects are links in a chain: they move particles that another emits and a
//! third draws, or make a volume that another shows. Each gets the engine's own stand-ins for the
//! links that it lacks, so that it plays alone.

use serde_json::json;

use super::globals::Globals;
use super::library_form::Native;
use crate::files::Location;
use crate::report::Report;
use crate::shader::wgsl::Source;

const AGENTS: &str = "lumadeck_agents.wgsl";
const VOLUME: &str = "lumadeck_volume.wgsl";

pub fn shipped(name: &str) -> Location {
    Location::shipped("shaders/noisemaker").join(name.trim_start_matches("lumadeck_"))
}

/// The stand-ins' shaders, by the names that their passes give.
pub fn sources() -> Result<Vec<(String, Source)>, Report> {
    [AGENTS, VOLUME].iter().map(|&name| Ok((name.into(), Source::read(&shipped(name))?))).collect()
}

/// There is a particle for each texel of a square with this side.
pub fn agents_side(globals: &Globals) -> String {
    globals.term("stateSize", 256.0)
}

/// `volume` names the volume that the effect makes. Returns how many passes went in front.
pub fn add(native: &mut Native, volume: Option<&str>) -> usize {
    let own = native.passes.len();
    let mut behind = Vec::new();
    if native.reads("global_xyz") {
        behind.extend(add_agents(native));
    }
    if native.reads("inputTex3d") || native.reads("inputGeo") {
        let side = native.globals.term("volumeSize", 64.0);
        native.globals.supply("volumeSize", json!(64));
        for name in ["inputTex3d", "inputGeo"] {
            native.textures.insert(
                name.into(),
                json!({ "width": side, "height": format!("{side} * {side}") }),
            );
        }
        let outputs = json!({ "field": "inputTex3d", "normal": "inputGeo" });
        let pass = json!({ "shader": VOLUME, "fragment": "fill", "inputs": { "volume": "none" }, "outputs": outputs });
        native.passes.insert(0, pass);
    }
    if let Some(volume) = volume.filter(|_| !native.writes("outputTex")) {
        let (inputs, outputs) = (json!({ "volume": volume }), json!({ "colour": "outputTex" }));
        behind.push(
            json!({ "shader": VOLUME, "fragment": "show", "inputs": inputs, "outputs": outputs }),
        );
    }
    let in_front = native.passes.len() - own;
    native.passes.extend(behind);
    in_front
}

/// Puts the emitter in front, and returns the passes that draw the particles.
fn add_agents(native: &mut Native) -> Vec<serde_json::Value> {
    let (moves, side) = (native.writes("global_xyz"), agents_side(&native.globals));
    let picture = if native.reads("inputTex") { "inputTex" } else { "none" };
    let state = json!({ "places": "global_xyz", "speeds": "global_vel", "colours": "global_rgba" });
    let uniforms = json!({ "drift": !moves, "deep": native.globals.term("viewMode", 0.0) });
    let pass = |function: &str, outputs| {
        let mut pass = json!({ "shader": AGENTS, "fragment": function, "inputs": state, "outputs": outputs, "uniforms": uniforms });
        (pass["inputs"]["picture"], pass["inputs"]["trail"]) =
            (picture.into(), "global_trail".into());
        pass
    };
    if !native.textures.contains_key("global_xyz") {
        for (name, format) in
            [("global_xyz", "rgba32f"), ("global_vel", "rgba32f"), ("global_rgba", "rgba8")]
        {
            native.textures.insert(name.into(), json!({ "size": side, "format": format }));
        }
        native.globals.supply("stateSize", json!(256));
        native.passes.insert(0, pass("emit", state.clone()));
    }
    if !moves {
        return Vec::new();
    }
    let mut draw = pass("tint", json!({ "out": "global_trail" }));
    (draw["vertex"], draw["vertices"]) = ("place".into(), format!("pow({side}, 2)").into());
    (draw["topology"], draw["blend"]) = ("points".into(), "add".into());
    vec![
        pass("fade", json!({ "out": "global_trail" })),
        draw,
        pass("show", json!({ "out": "outputTex" })),
    ]
}
