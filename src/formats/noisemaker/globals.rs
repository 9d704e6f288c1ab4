//! The parameters of an effect from Noisemaker's library: those that it shows become controls, and
//! the hidden ones constants.

use serde::Deserialize;
use serde_json::json;

use crate::files::{Document, KeyPath, RawValue};
use crate::formats::Context;
use crate::formats::native::Map;
use crate::report::Report;
use crate::show::Role;

/// Noisemaker's `time` runs from 0 to 1 in this many seconds, and its effects are made to loop.
const LOOP_SECONDS: f64 = 10.0;
/// How many palettes the shaders that take a palette's number have built in.
const PALETTES: u32 = 55;

/// What a second picture can be, and the texture that is.
const SURFACES: [(&str, &str); 3] =
    [("none", "none"), ("input", "inputTex"), ("feedback", "selfTex")];

#[derive(Default, Deserialize)]
#[serde(default)]
struct Global {
    r#type: String,
    default: RawValue,
    uniform: Option<String>,
    define: Option<String>,
    min: RawValue,
    max: RawValue,
    choices: Map<RawValue>,
    r#enum: Option<String>,
    color_mode_uniform: Option<String>,
    ui: Ui,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Ui {
    label: Option<String>,
    control: RawValue,
    hidden: bool,
    enabled_by: RawValue,
}

#[derive(Default)]
pub struct Globals {
    pub controls: Map<RawValue>,
    pub uniforms: Map<RawValue>,
    pub defines: Map<RawValue>,
    /// By id, what shaders call each number.
    pub uniform_names: Map<String>,
    /// By id, the texture that each picture parameter stands for.
    pub surfaces: Map<String>,
}

pub fn is_mixer(document: &Document) -> bool {
    document.top["namespace"] == "mixer"
}

impl Globals {
    /// A mixer is of no use without its second picture, so that starts as the input.
    pub fn read(document: &Document, role: Role, context: &Context<'_>) -> Result<Self, Report> {
        let all: Map<Global> = document.decode_foreign(&KeyPath::top().key("globals"))?;
        let (mixes, has_input) = (is_mixer(document), role.inputs() > 0);
        let mut globals = Self::default();
        for (id, global) in &all {
            match global.r#type.as_str() {
                "surface" => {
                    let usual =
                        if mixes || global.default == "inputTex" { "input" } else { "none" };
                    globals.add_surface(id, global, usual, has_input, context);
                }
                "volume" | "geometry" => _ = globals.surfaces.insert(id.clone(), "none".into()),
                "string" => {}
                _ => globals.add_number(id, global),
            }
        }
        for (id, global) in &all {
            globals.add_requirement(id, &global.ui.enabled_by);
        }
        for (name, value) in [
            ("time", json!(format!("frame.time / {LOOP_SECONDS} % 1"))),
            ("deltaTime", json!(format!("frame.delta / {LOOP_SECONDS}"))),
            ("frame", json!("frame.number")),
            ("resolution", json!(["frame.width", "frame.height"])),
            ("fullResolution", json!(["frame.width", "frame.height"])),
            ("width", json!("frame.width")),
            ("height", json!("frame.height")),
            ("aspect", json!("frame.aspect")),
            ("aspectRatio", json!("frame.aspect")),
            ("renderScale", json!(1)),
            ("channels", json!(4)),
            ("channelCount", json!(4)),
        ] {
            globals.supply(name, value);
        }
        Ok(globals)
    }

    /// Gives shaders a uniform, unless the effect has its own.
    pub fn supply(&mut self, name: &str, value: RawValue) {
        if !self.uniform_names.values().any(|own| own == name) {
            self.uniforms.entry(name.to_owned()).or_insert(value);
        }
    }

    /// A parameter in a formula.
    pub fn term(&self, name: &str, usual: f64) -> String {
        let own =
            self.uniform_names.get(name).or(self.uniform_names.values().find(|own| *own == name));
        own.cloned().unwrap_or(usual.to_string())
    }

    fn add_surface(
        &mut self,
        id: &str,
        global: &Global,
        usual: &str,
        has_input: bool,
        context: &Context<'_>,
    ) {
        let offered: Vec<_> =
            SURFACES.into_iter().filter(|(choice, _)| has_input || *choice != "input").collect();
        let find =
            |wanted: &str| offered.iter().find(|(choice, _)| choice.eq_ignore_ascii_case(wanted));
        let usual = find(usual).unwrap_or(&SURFACES[0]);
        let (_, texture) =
            context.values.get(id).and_then(|value| find(value.as_str()?)).unwrap_or(usual);
        self.surfaces.insert(id.to_owned(), (*texture).to_owned());
        if let Some(name) = &global.color_mode_uniform {
            self.uniforms.insert(name.clone(), (*texture != "none").into());
        }
        let choices: Vec<&str> = offered.iter().map(|(choice, _)| *choice).collect();
        // The define is never read. It makes a change prepare the effect again.
        let define = format!("lumadeck_surface_{}", self.surfaces.len());
        let control = json!({ "label": global.ui.label, "choices": choices, "default": usual.0, "define": define });
        self.controls.insert(id.to_owned(), control);
    }

    fn add_number(&mut self, id: &str, global: &Global) {
        let uniform = global.uniform.as_deref().unwrap_or(id);
        self.uniform_names.insert(id.to_owned(), uniform.to_owned());
        // A `palette` only presets other parameters, from a table in Noisemaker's editor.
        let hidden = global.ui.hidden && !id.starts_with("palette") || global.ui.control == false;
        if hidden || global.r#type == "palette" {
            self.defines.extend(global.define.clone().map(|name| (name, global.default.clone())));
            let value = match global.r#type.as_str() {
                "color" if global.default.is_string() => {
                    json!({ "type": "colour", "default": global.default })
                }
                _ => global.default.clone(),
            };
            self.uniforms.entry(uniform.to_owned()).or_insert(value);
            return;
        }
        let mut control = json!({
            "type": global.r#type, "label": global.ui.label, "default": global.default,
            "min": global.min, "max": global.max, "uniform": uniform, "define": global.define,
        });
        // Entries without a number are headings.
        let choices: Map<f64> = (global.choices.iter())
            .filter_map(|(name, n)| Some((name.clone(), n.as_f64()?)))
            .collect();
        if global.ui.control == "button" {
            control["type"] = "trigger".into();
        } else if global.r#enum.as_deref() == Some("palette") {
            control = json!({ "type": "int", "label": global.ui.label, "min": 1, "max": PALETTES, "uniform": uniform });
        } else if let Some(name) = &global.r#enum {
            (control["type"], control["enum"]) = ("int".into(), name.as_str().into());
            control["default"] =
                global.default.as_str().and_then(|path| path.rsplit('.').next()).into();
        } else if let Some(default) = choices.iter().find(|(_, number)| global.default == **number)
        {
            (control["default"], control["choices"]) = (default.0.as_str().into(), json!(choices));
        }
        self.controls.insert(id.to_owned(), control);
    }

    /// Of Noisemaker's conditions, only "that switch is on" and "that has this choice" carry over.
    fn add_requirement(&mut self, id: &str, condition: &RawValue) {
        let other = condition.as_str().or(condition["param"].as_str()).unwrap_or_default();
        let Some(control) = self.controls.get(other) else { return };
        let wanted = if condition.is_string() { &RawValue::Bool(true) } else { &condition["eq"] };
        let mut choices = control["choices"].as_object().into_iter().flatten();
        let value = match choices.find(|(_, number)| number.as_f64() == wanted.as_f64()) {
            Some((choice, _)) => choice.as_str().into(),
            None if control["type"] == "boolean" && wanted.is_boolean() => wanted.clone(),
            None => return,
        };
        if let Some(control) = self.controls.get_mut(id) {
            control["requires"] = json!({ other: value });
        }
    }
}
