//! The mesh kind: objects, a camera and one shadowed light. `docs/mesh.md` is the reference.
//!
//! A compute pass for each object moves its vertices once, into a buffer. The shadow pass, the depth
//! pre-pass and the colour pass then only read that buffer, so an author's function may be costly.
//! The picture is drawn larger and shrunk, which smooths highlights as well as edges.

mod gltf_object;
mod model;
mod object;
mod rig;

use serde::Deserialize;
use serde_json::json;

pub use object::ObjectDef;

use super::builder::Builder;
use super::definition::{PassDef, ValueType};
use super::kind::{Passes, fullscreen, generated};
use super::values::{Named, Numbers};
use crate::files::{KeyPath, Location, RawValue, same_key};
use crate::graph::{Builtin, Expr, Format, Operator, Sampler, TextureSpec, limits};
use crate::report::Report;
use crate::shader::wgsl::Source;

const MAX_OBJECTS: u64 = 16;
/// Up to twice the output each way, but never past 3,240 rows or the widest texture.
const SUPERSAMPLING: &str =
    "max(1, min(min(1 + frame.quality, 3240 / frame.height), 16000 / frame.width))";
const SHADOW_SIDE: &str = "1024 * ceil(2 * frame.quality)";

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct CameraDef {
    position: RawValue,
    #[serde(alias = "target")]
    aim: RawValue,
    fov: RawValue,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct LightDef {
    towards: RawValue,
    #[serde(alias = "color")]
    colour: RawValue,
    intensity: RawValue,
    ambient: RawValue,
    shadows: Option<bool>,
    reach: RawValue,
}

/// The definition that a lone model stands for: on a turntable, and swelling with the kick.
pub fn lone_definition(file: &Location) -> Option<RawValue> {
    (matches!(&*file.extension(), "glb" | "gltf") && file.is_file()).then(|| {
        json!({
            "name": file.stem(),
            "controls": {
                "turn": { "min": -1, "max": 1, "default": 0.3 },
                "punch": { "max": 2, "default": 1 },
                "zoom": { "default": 0.5 },
                "beats": { "type": "int", "label": "Beats a loop (0: own speed)", "min": 0, "max": 64, "default": 0 },
            },
            "camera": { "position": [0, 1, 5], "fov": "55 - 40 * zoom" },
            "light": { "intensity": 1.3, "ambient": 0.25, "reach": 2.5 },
            "objects": { "model": {
                "model": file.file_name(),
                "beats": "beats",
                "rotation": [0, "travel.turn * 90", 0],
                "scale": "1 + 0.12 * punch * kick",
            } },
        })
    })
}

/// The objects' passes, in the order in which the groups run.
#[derive(Default)]
struct MeshPrograms {
    moves: Passes,
    shadows: Passes,
    depths: Passes,
    opaque: Passes,
    blended: Passes,
}

impl Builder<'_> {
    pub(super) fn read_mesh(&mut self, source: &Source, target: &str) -> Result<Passes, Report> {
        let (top, definition) = (KeyPath::top(), self.definition);
        let path = top.key("objects");
        if definition.objects.is_empty() {
            let hint = "Add one, as in `objects: { ball: { shape: sphere } }`.";
            return Err(self.fault(&path, "ERR_SCHEMA", "a mesh scene has no objects", hint));
        }
        limits::within("objects", definition.objects.len() as u64, MAX_OBJECTS)
            .map_err(|report| self.document.place(&path, report))?;
        self.offer(include_str!("../../../../shaders/mesh.wgsl"));
        self.offer(&format!(
            "const MESH_BACKDROP_ALPHA = {:?};",
            f32::from(self.has_backdrop(source))
        ));
        self.read_view()?;

        let large = self.formula(&top, &SUPERSAMPLING.into())?;
        let large = large.with(Operator::Multiply, Builtin::OutputSize.into());
        for (name, format) in
            [("mesh_colour", Format::Rgba16Float), ("mesh_depth", Format::Depth32)]
        {
            self.add_texture(
                TextureSpec { size: large.clone(), ..TextureSpec::new(name, format) },
                Sampler::default(),
            );
        }
        let mut stages = MeshPrograms::default();
        for (number, (name, def)) in definition.objects.iter().enumerate() {
            self.read_object(&path.key(name), (number, name), def, source, &mut stages)?;
        }
        if stages.shadows.is_empty() || definition.light.shadows == Some(false) {
            stages.shadows.clear();
            self.offer("fn sunlit(position: vec3f, normal: vec3f) -> f32 { return 1.0; }");
        } else {
            let size = self.formula(&top, &SHADOW_SIDE.into())?;
            self.add_texture(
                TextureSpec { size, ..TextureSpec::new("mesh_shadow", Format::Depth32) },
                Sampler::default(),
            );
        }

        self.add_buffer("mesh_view", "MeshView", 1);
        let look = "@compute @workgroup_size(1) fn lumadeck_kind() { mesh_view[0] = mesh_look(); }";
        let MeshPrograms { moves, shadows, depths, opaque, blended } = stages;
        let alone = |key: &str, pass| vec![(top.key(key), pass)];
        let passes = [
            alone("camera", computing(generated("mesh_look", look.into()), "1".into())),
            moves,
            shadows,
            depths,
            alone("background", fullscreen("mesh_backdrop", "mesh_colour")),
            opaque,
            blended,
            alone("objects", fullscreen("mesh_resolve", target)),
        ];
        Ok(passes.concat())
    }

    /// With none, a layer is clear behind the objects.
    pub(super) fn has_backdrop(&self, source: &Source) -> bool {
        !self.definition.background.is_null() || source.has_function("backdrop")
    }

    fn read_view(&mut self) -> Result<(), Report> {
        let (top, definition) = (KeyPath::top(), self.definition);
        let (camera, light) = (&definition.camera, &definition.light);
        let (in_camera, in_light) =
            (|key| top.key("camera").key(key), |key| top.key("light").key(key));
        for (name, path, written, usual) in [
            ("eye", in_camera("position"), &camera.position, json!([0, 1.5, 4.5])),
            ("aim", in_camera("aim"), &camera.aim, json!([0, 0, 0])),
            ("fov", in_camera("fov"), &camera.fov, json!(40)),
            ("towards", in_light("towards"), &light.towards, json!([-1, 2, 1.5])),
            ("light", in_light("colour"), &light.colour, json!("#ffffff")),
            ("intensity", in_light("intensity"), &light.intensity, json!(1)),
            ("ambient", in_light("ambient"), &light.ambient, json!([0.1, 0.1, 0.1])),
            ("reach", in_light("reach"), &light.reach, json!(4)),
            ("background", top.key("background"), &definition.background, json!("#000000")),
            ("fog", top.key("fog"), &definition.fog, json!([0, 1])),
        ] {
            self.set_value(&format!("mesh_{name}"), &path, written, &usual)?;
        }
        Ok(())
    }

    /// Makes `uniforms.NAME` of a number, a formula, a list of them, a control, or a colour in hex,
    /// which becomes linear light. It has the type of `usual`.
    fn set_value(
        &mut self,
        name: &str,
        path: &KeyPath,
        written: &RawValue,
        usual: &RawValue,
    ) -> Result<(), Report> {
        let ty = match usual {
            RawValue::Number(_) => ValueType::Float,
            RawValue::Array(pair) if pair.len() == 2 => ValueType::Point,
            _ => ValueType::Vec3,
        };
        // YAML reads an unquoted colour as a comment.
        let (parent, key) = path.split_last();
        let given = self
            .document
            .at(&parent)
            .as_object()
            .is_some_and(|keys| keys.keys().any(|own| same_key(own, key)));
        if written.is_null() && given {
            let hint = "Give it one. A colour needs quotes, as in \"#ff5900\".";
            return Err(self.fault(path, "ERR_SCHEMA", "it has no value", hint));
        }
        let written = if written.is_null() { usual } else { written };
        let text = written.as_str().map(str::trim);
        let vector = text.and_then(|id| self.named(id)).filter(|named| named.ty.shape().1 > 1);
        let numbers = match (vector, written) {
            (Some(named), _) => named.numbers.clone(),
            _ if text.is_some_and(|text| text.starts_with('#')) => Numbers::Lanes(Expr::Linear(
                Box::new(Expr::Constant(self.colour(path, written)?.map(f64::from))),
            )),
            (_, RawValue::Array(_)) => self.typed_value(path, ty, written)?.numbers,
            (_, single) => Numbers::Lanes(self.formula(path, single)?),
        };
        self.uniforms.insert(name.to_owned(), Named { ty, numbers, travels: None });
        Ok(())
    }
}

/// `over` is a formula of how many invocations there are.
fn computing(pass: PassDef, over: String) -> PassDef {
    PassDef { compute: Some("lumadeck_kind".into()), over: over.into(), ..pass }
}
