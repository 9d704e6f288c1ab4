//! A definition as it is written. A key that takes several shapes stays [`RawValue`] until the
//! builder reads it, which can then name its line.

use indexmap::IndexMap;
use serde::Deserialize;

use super::kind::Kind;
use super::media::MediaDef;
use super::mesh::{CameraDef, LightDef, ObjectDef};
use super::text::TypesetDef;
use crate::files::{Location, RawValue};
use crate::graph::{Blend, Filter, Topology, Wrap};
use crate::show::{Alpha, Hints, Identity, Role, Signal};

pub type Map<T> = IndexMap<String, T>;

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Definition {
    pub version: RawValue,
    pub name: Option<String>,
    pub credit: String,
    pub description: String,
    pub kind: Option<String>,
    pub tags: Vec<String>,
    pub hints: HintsDef,
    pub audio: Vec<Signal>,
    #[serde(alias = "globals")]
    pub controls: Map<ControlDef>,
    pub macros: Vec<String>,
    pub shader: Option<String>,
    pub script: Option<String>,
    pub defines: Map<RawValue>,
    pub uniforms: Map<RawValue>,
    pub textures: Map<TextureDef>,
    pub buffers: Map<BufferDef>,
    pub passes: Vec<PassDef>,
    pub media: Option<MediaDef>,
    pub typeset: Option<TypesetDef>,
    pub objects: Map<ObjectDef>,
    pub camera: CameraDef,
    pub light: LightDef,
    pub background: RawValue,
    pub fog: RawValue,
}

impl Definition {
    pub fn identity(&self, folder: &Location, role: Role) -> Identity {
        let computes = self.passes.iter().any(|pass| pass.kind() == PassKind::Compute);
        let kind = Kind::of(self).map_or(if computes { "compute" } else { "fragment" }, Kind::name);
        Identity {
            name: self.name.clone().unwrap_or_else(|| folder.file_name().into_owned()),
            credit: self.credit.clone(),
            description: self.description.trim().to_owned(),
            role,
            kind: self.kind.as_deref().unwrap_or(kind).to_lowercase(),
            tags: self.tags.clone(),
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct HintsDef {
    /// With none, it is inferred from the passes.
    pub alpha: Option<Alpha>,
    linear: bool,
    bloom_strength: Option<f32>,
    bloom_threshold: Option<f32>,
    self_mixed: bool,
    endless: Option<bool>,
}

impl HintsDef {
    pub fn hints(&self, role: Role, endless: bool) -> Hints {
        let usual = Hints::default();
        Hints {
            alpha: self.alpha.unwrap_or(usual.alpha),
            per_pixel: usual.per_pixel,
            linear: self.linear && role == Role::Scene,
            bloom_strength: self.bloom_strength.unwrap_or(usual.bloom_strength),
            bloom_threshold: self.bloom_threshold.unwrap_or(usual.bloom_threshold),
            self_mixed: self.self_mixed,
            endless: self.endless.unwrap_or(endless),
        }
    }
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum ValueType {
    Float,
    Int,
    Uint,
    #[serde(alias = "boolean")]
    Bool,
    Enum,
    #[serde(alias = "color")]
    Colour,
    #[serde(alias = "vec2")]
    Point,
    Vec3,
    Vec4,
    Mat3,
    Mat4,
    Trigger,
    Text,
}

impl ValueType {
    /// Its name in WGSL, and how many numbers it holds.
    pub fn shape(self) -> (&'static str, usize) {
        match self {
            Self::Float | Self::Bool | Self::Trigger | Self::Text => ("f32", 1),
            Self::Int | Self::Enum => ("i32", 1),
            Self::Uint => ("u32", 1),
            Self::Point => ("vec2f", 2),
            Self::Vec3 | Self::Colour => ("vec3f", 3),
            Self::Vec4 => ("vec4f", 4),
            Self::Mat3 => ("mat3x3f", 9),
            Self::Mat4 => ("mat4x4f", 16),
        }
    }
}

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct ControlDef {
    pub r#type: Option<ValueType>,
    pub label: Option<String>,
    pub default: RawValue,
    pub min: Vec<f32>,
    pub max: Vec<f32>,
    pub step: Option<f64>,
    pub choices: RawValue,
    pub r#enum: Option<String>,
    pub alpha: bool,
    pub ui: UiDef,
    pub requires: Map<RawValue>,
    pub define: Option<String>,
    /// What shaders that declare their own uniforms call it.
    pub uniform: Option<String>,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct UiDef {
    pub label: Option<String>,
    pub control: Option<Widget>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Widget {
    Slider,
    Dropdown,
    #[serde(alias = "colour")]
    Color,
    Checkbox,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct TextureDef {
    pub size: RawValue,
    pub width: RawValue,
    pub height: RawValue,
    pub format: Option<String>,
    pub usage: Vec<Usage>,
    pub persistent: RawValue,
    pub clear: RawValue,
    #[serde(with = "FilterDef")]
    pub filter: Filter,
    #[serde(with = "WrapDef")]
    pub wrap: Wrap,
    pub mipmaps: bool,
    pub image: Option<String>,
    pub video: Option<String>,
    pub beats: RawValue,
    pub text: Option<String>,
    /// The id of a text control to show.
    pub control: Option<String>,
    pub font: Option<String>,
    pub bold: Option<bool>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
pub enum Usage {
    Sample,
    Storage,
    Render,
    CopySrc,
    CopyDst,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct BufferDef {
    pub r#type: Option<String>,
    pub count: RawValue,
    pub init: Option<String>,
    pub seed: u64,
    pub ping_pong: bool,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum PassKind {
    Render,
    Compute,
    Transfer,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct PassDef {
    pub name: Option<String>,
    pub r#type: Option<PassKind>,
    pub shader: Option<String>,
    /// Stands for the shader `wgsl/PROGRAM.wgsl`.
    pub program: Option<String>,
    pub vertex: Option<String>,
    pub fragment: Option<String>,
    pub compute: Option<String>,
    pub copy: Option<String>,
    pub inputs: Map<String>,
    pub to: Vec<String>,
    pub outputs: Map<String>,
    pub over: RawValue,
    pub workgroups: Vec<RawValue>,
    pub vertices: RawValue,
    pub instances: RawValue,
    #[serde(with = "TopologyDef")]
    pub topology: Topology,
    #[serde(with = "BlendDef")]
    pub blend: Blend,
    pub clear: RawValue,
    pub depth: RawValue,
    pub depth_write: Option<bool>,
    pub viewport: Option<ViewportDef>,
    pub iterations: RawValue,
    pub pingpong: Vec<String>,
    pub when: RawValue,
    pub conditions: Conditions,
    pub uniforms: Map<RawValue>,
    pub defines: Map<RawValue>,
    pub barriers: Vec<String>,
    pub read_after_write_hazards: Option<Hazards>,
    /// The buffer that takes what the compute function returns.
    #[serde(skip)]
    pub fills: Option<String>,
    /// Entry points that a kind wrote. With them the pass needs no WGSL file.
    #[serde(skip)]
    pub generated: String,
    /// Where uniforms lie in the shader's struct, whatever its members are called.
    #[serde(skip)]
    pub packing: Vec<Packed>,
}

#[derive(Clone)]
pub struct Packed {
    pub name: String,
    pub offset: u32,
    pub lanes: usize,
}

impl PassDef {
    pub fn kind(&self) -> PassKind {
        self.r#type.unwrap_or(match self {
            Self { compute: Some(_), .. } => PassKind::Compute,
            Self { copy: Some(_), .. } => PassKind::Transfer,
            _ => PassKind::Render,
        })
    }
}

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct ViewportDef {
    pub x: RawValue,
    pub y: RawValue,
    #[serde(alias = "width")]
    pub w: RawValue,
    #[serde(alias = "height")]
    pub h: RawValue,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Conditions {
    pub run_if: Vec<Condition>,
    pub skip_if: Vec<Condition>,
}

#[derive(Clone, Deserialize)]
pub struct Condition {
    pub uniform: String,
    pub equals: RawValue,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Hazards {
    Allow,
    Forbid,
}

#[derive(Deserialize)]
#[serde(remote = "Filter", rename_all = "lowercase")]
enum FilterDef {
    Nearest,
    Linear,
}

#[derive(Deserialize)]
#[serde(remote = "Wrap", rename_all = "lowercase")]
enum WrapDef {
    Clamp,
    Repeat,
    Mirror,
}

#[derive(Deserialize)]
#[serde(remote = "Topology", rename_all = "kebab-case")]
enum TopologyDef {
    Triangles,
    TriangleStrip,
    Lines,
    LineStrip,
    Points,
}

#[derive(Deserialize)]
#[serde(remote = "Blend", rename_all = "lowercase")]
enum BlendDef {
    Replace,
    #[serde(alias = "additive")]
    Add,
    Alpha,
    Premultiplied,
    Multiply,
    Screen,
    Max,
}
