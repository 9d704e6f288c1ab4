//! Rewrites a definition in the form of Noisemaker's own library into the native keys.

use serde::Deserialize;
use serde_json::json;

use super::globals::{Globals, is_mixer};
use super::neighbours;
use super::programs::{self, Layout};
use crate::files::{Document, KeyPath, Location, RawValue};
use crate::formats::Context;
use crate::formats::native::{Builder, Definition, Dialect, Map, portable};
use crate::graph::Graph;
use crate::report::Report;
use crate::script::Script;
use crate::show::Role;

/// Textures that Noisemaker's web page fills, and with what.
const FROM_THE_PAGE: [(&str, &str); 2] =
    [("global_mesh", "a mesh from its editor"), ("midiNoteGrid", "a grid of MIDI notes")];

#[derive(Default, Deserialize)]
#[serde(default)]
struct Effect {
    textures: Map<Texture>,
    passes: Vec<Pass>,
    uniform_layout: Option<Layout>,
    uniform_layouts: Map<Layout>,
    external_texture: Option<String>,
    output_tex3d: Option<String>,
    async_init: bool,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Texture {
    width: RawValue,
    height: RawValue,
    format: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Pass {
    program: String,
    inputs: Map<String>,
    outputs: Map<String>,
    uniforms: Map<RawValue>,
    repeat: RawValue,
    draw_mode: String,
    count: RawValue,
    blend: RawValue,
    conditions: RawValue,
}

/// The native definition, as it is put together.
pub struct Native {
    pub globals: Globals,
    pub textures: Map<RawValue>,
    pub passes: Vec<RawValue>,
}

impl Native {
    /// The textures that the passes name under `key`, which is `inputs` or `outputs`.
    fn named<'a>(passes: &'a [RawValue], key: &'a str) -> impl Iterator<Item = &'a str> {
        let maps = passes.iter().filter_map(move |pass| pass[key].as_object());
        maps.flat_map(|map| map.values()).filter_map(RawValue::as_str)
    }

    pub fn reads(&self, texture: &str) -> bool {
        Self::named(&self.passes, "inputs").any(|name| name == texture)
    }

    pub fn writes(&self, texture: &str) -> bool {
        Self::named(&self.passes, "outputs").any(|name| name == texture)
    }

    /// Noisemaker makes a texture for any name, and never clears one. Its output can be read too.
    fn settle_textures(&mut self) {
        if self.reads("outputTex") {
            self.passes.push(json!({ "copy": "outputTex" }));
        }
        for (index, pass) in self.passes.iter().enumerate() {
            let (this, earlier) = (std::slice::from_ref(pass), &self.passes[..index]);
            for key in ["inputs", "outputs"] {
                let lent =
                    |name: &&str| *name == "inputTex" || *name == "outputTex" && key == "outputs";
                for name in Self::named(this, key).filter(|name| !lent(name)) {
                    let texture = self.textures.entry(name.to_owned()).or_insert(json!({}));
                    let fresh = Self::named(earlier, "outputs").any(|written| written == name);
                    if !fresh && (key == "inputs" || name.starts_with("global_")) {
                        texture["persistent"] = true.into();
                    }
                }
            }
        }
    }
}

/// A mixer is an effect even if all its pictures are parameters.
pub fn role(document: &Document) -> Role {
    if is_mixer(document) { Role::Effect } else { portable::role(document) }
}

pub fn build(
    document: &Document,
    folder: Location,
    script: Option<Script>,
    context: &Context<'_>,
) -> Result<Graph, Report> {
    let effect: Effect = document.decode_foreign(&KeyPath::top())?;
    check_support(&effect)?;
    let role = role(document);
    let globals = Globals::read(document, role, context)?;
    let textures = (effect.textures.iter())
        .map(|(name, texture)| (name.clone(), self::texture(texture, &globals)));
    let mut native = Native { textures: textures.collect(), passes: Vec::new(), globals };
    native.textures.insert("none".into(), json!({ "size": 1 }));
    for pass in &effect.passes {
        native.passes.push(self::pass(pass, &native));
    }
    let first_own = neighbours::add(&mut native, effect.output_tex3d.as_deref());
    native.settle_textures();

    let Native { globals: Globals { controls, uniforms, defines, .. }, textures, passes } = native;
    let mut top = json!({
        "controls": controls, "uniforms": uniforms, "defines": defines, "textures": textures, "passes": passes,
    });
    for key in ["name", "description", "tags"] {
        top[key] = document.top[key].clone();
    }
    if let Some(top) = top.as_object_mut() {
        top.retain(|_, value| !value.is_null());
    }
    let rewritten = Document { file: document.file.clone(), text: String::new(), top };
    let mut definition: Definition = rewritten.decode()?;
    let mut sources = neighbours::sources()?;
    for (pass, def) in effect.passes.iter().zip(&mut definition.passes[first_own..]) {
        let name = programs::file_name(&pass.program);
        let layout = effect.uniform_layouts.get(&pass.program).or(effect.uniform_layout.as_ref());
        let (source, packing) = programs::read(&folder.join(&name), layout)?;
        def.packing = packing;
        sources.push((name, source));
    }
    let listens =
        sources.iter().any(|(_, s)| s.declares("audioWaveform") || s.declares("audioSpectrum"));

    let mut builder =
        Builder::new(&rewritten, &definition, folder, role, Dialect::Noisemaker, context)?;
    builder.script = match script {
        None if listens => Some(Script::read(&neighbours::shipped("audio.js"), &context.root)?),
        script => script,
    };
    sources.into_iter().for_each(|(name, source)| builder.provide(name, source));
    builder.add_passes()?;
    builder.finish()
}

fn check_support(effect: &Effect) -> Result<(), Report> {
    let mut inputs = effect.passes.iter().flat_map(|pass| pass.inputs.values());
    let lacking = (inputs
        .find_map(|name| FROM_THE_PAGE.iter().find(|(start, _)| name.starts_with(start))))
    .map(|(_, what)| *what)
    .or(effect.external_texture.as_ref().map(|_| "text or video from its editor"))
    .or(effect.async_init.then_some("a picture that `asyncInit` paints in a browser"));
    lacking.map_or(Ok(()), |what| {
        Err(Report::error("ERR_UNSUPPORTED", format!("this Noisemaker effect needs {what}"))
            .hint("Lumadeck has no such input. Choose another effect."))
    })
}

fn texture(texture: &Texture, globals: &Globals) -> RawValue {
    let side = |side: &RawValue, screen: &str| {
        let number = |key: &str| side[key].as_f64();
        if let Some(divisor) = side["screenDivide"].as_str() {
            let divisor = globals.term(divisor, number("default").unwrap_or(1.0));
            return format!("round(frame.{screen} / {divisor})").into();
        }
        let Some(param) = side["param"].as_str() else { return side.clone() };
        let value = globals.term(param, number("paramDefault").unwrap_or(64.0));
        let [factor, power] = ["multiply", "power"].map(|key| number(key).unwrap_or(1.0));
        format!("pow({value} * {factor}, {power})").into()
    };
    let (width, height) = (side(&texture.width, "width"), side(&texture.height, "height"));
    json!({ "width": width, "height": height, "format": texture.format })
}

fn pass(pass: &Pass, native: &Native) -> RawValue {
    let globals = &native.globals;
    let inputs: Map<&str> = (pass.inputs.iter())
        .map(|(alias, name)| match globals.surfaces.get(name).unwrap_or(name).as_str() {
            "selfTex" | "feedback" => (alias.clone(), "outputTex"),
            name => (alias.clone(), name),
        })
        .collect();
    let uniforms: Map<&String> = (pass.uniforms.iter())
        .filter(|(name, _)| !globals.uniform_names.values().any(|known| known == *name))
        .filter_map(|(name, id)| Some((name.clone(), globals.uniform_names.get(id.as_str()?)?)))
        .collect();
    let mut made = json!({
        "shader": programs::file_name(&pass.program),
        "inputs": inputs,
        "outputs": pass.outputs,
        "uniforms": uniforms,
        "conditions": pass.conditions,
        "iterations": pass.repeat.as_str().map_or(pass.repeat.clone(), |id| format!("max({}, 1)", globals.term(id, 1.0)).into()),
        "blend": match &pass.blend {
            RawValue::Null | RawValue::Bool(false) => "replace",
            factors if factors[1].as_str().is_none_or(|to| to.eq_ignore_ascii_case("one")) => "add",
            factors if factors[0].as_str().is_some_and(|from| from.eq_ignore_ascii_case("one")) => "premultiplied",
            _ => "alpha",
        },
    });
    if !pass.draw_mode.is_empty() {
        // One for each texel of the agents' texture, or of the picture.
        let agents = pass
            .inputs
            .get("xyzTex")
            .map(|_| format!("pow({}, 2)", neighbours::agents_side(globals)));
        let count = pass.count.as_f64().map(|count| count.to_string()).or(agents);
        let count = count.unwrap_or("frame.width * frame.height".into());
        let corners = if pass.draw_mode == "billboards" { 6 } else { 1 };
        made["vertices"] = format!("{count} * {corners}").into();
        made["topology"] = if pass.draw_mode == "points" { "points" } else { "triangles" }.into();
    }
    made
}
