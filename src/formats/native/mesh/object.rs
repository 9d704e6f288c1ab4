//! One object of a mesh scene: its buffer of placed vertices, and the passes that fill and draw it.
//! In the WGSL here, `$` stands for the object's own prefix.

use serde::Deserialize;
use serde_json::json;

use super::{MeshPrograms, computing};
use crate::files::{KeyPath, RawValue};
use crate::formats::native::builder::Builder;
use crate::formats::native::definition::{PassDef, ValueType};
use crate::formats::native::kind::generated;
use crate::formats::native::values::{Named, Numbers};
use crate::graph::{Blend, Expr, Operator, limits};
use crate::report::Report;
use crate::shader::wgsl::Source;

/// Of `MeshPlaced`.
const PLACED_BYTES: u64 = 64;

/// In the order of `mesh_shape` in the shader.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Shape {
    Plane,
    Disc,
    #[serde(alias = "cube")]
    Box,
    Sphere,
    Torus,
    Tube,
    Cylinder,
    Cone,
}

impl Shape {
    /// How many sheets it is made of, and the usual columns and rows of each.
    fn sheets(self) -> (u32, [u32; 2]) {
        match self {
            Self::Plane => (1, [1, 1]),
            Self::Box => (6, [1, 1]),
            Self::Sphere | Self::Torus => (1, [96, 48]),
            Self::Disc | Self::Tube => (1, [64, 1]),
            Self::Cylinder => (3, [64, 1]),
            Self::Cone => (2, [64, 16]),
        }
    }
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Blending {
    Opaque,
    Alpha,
    Add,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ObjectDef {
    shape: Option<Shape>,
    detail: RawValue,
    pub(super) model: Option<String>,
    pub(super) animation: RawValue,
    pub(super) beats: RawValue,
    pub(super) fit: Option<bool>,
    instances: RawValue,
    position: RawValue,
    rotation: RawValue,
    scale: RawValue,
    #[serde(alias = "color")]
    colour: RawValue,
    emissive: RawValue,
    alpha: RawValue,
    roughness: RawValue,
    metallic: RawValue,
    unlit: bool,
    blend: Option<Blending>,
    shadow: Option<bool>,
    vertex: Option<String>,
    keep_normals: bool,
    surface: Option<String>,
}

/// What a shape or a model gives an object. It has offered `fn $_vertex(index, tap) -> Vertex` and
/// `fn $_corner(corner) -> u32`.
pub struct Body {
    /// Of a sheet.
    pub cells: [Expr; 2],
    pub vertices: Expr,
    pub pieces: Vec<Piece>,
}

/// Triangles with one material.
pub struct Piece {
    pub first_corner: usize,
    pub corners: Expr,
    /// Statements that give `surface` its material.
    pub material: String,
    pub blending: Blending,
    /// It discards fragments, so the pre-pass cannot know its depth.
    pub has_holes: bool,
    pub unlit: bool,
}

impl Builder<'_> {
    pub(super) fn read_object(
        &mut self,
        path: &KeyPath,
        (number, name): (usize, &str),
        def: &ObjectDef,
        source: &Source,
        stages: &mut MeshPrograms,
    ) -> Result<(), Report> {
        let own = format!("mesh{number}");
        for (key, function, form) in
            [("vertex", &def.vertex, "Vertex"), ("surface", &def.surface, "Surface")]
        {
            if let Some(function) =
                function.as_ref().filter(|function| !source.has_function(function))
            {
                let hint = format!(
                    "Write `fn {function}(given: {form}) -> {form}` in the scene's WGSL file."
                );
                let message = format!("the shader has no function `{function}`");
                return Err(self.fault(&path.key(key), "ERR_ENTRY_POINT", message, hint));
            }
        }
        let body = match (def.shape, &def.model) {
            (Some(shape), None) => self.read_shape(path, &own, shape, &def.detail)?,
            (None, Some(model)) => self.read_model(path, &own, model, def)?,
            _ => {
                let hint = "Give either a `shape`, such as sphere, or a `model` file.";
                return Err(self.fault(
                    path,
                    "ERR_SCHEMA",
                    "it does not say what one thing it is",
                    hint,
                ));
            }
        };
        for (key, written, usual) in [
            ("position", &def.position, json!([0, 0, 0])),
            ("rotation", &def.rotation, json!([0, 0, 0])),
            ("scale", &def.scale, json!([1, 1, 1])),
            ("colour", &def.colour, json!("#ffffff")),
            ("emissive", &def.emissive, json!("#000000")),
            ("alpha", &def.alpha, json!(1)),
            ("roughness", &def.roughness, json!(0.5)),
            ("metallic", &def.metallic, json!(0)),
        ] {
            self.set_value(&format!("{own}_{key}"), &path.key(key), written, &usual)?;
        }

        let (instances, most) = self.count(&path.key("instances"), &or(&def.instances, 1))?;
        let room = most.saturating_mul(self.largest(&body.vertices));
        let what = "vertices of an object, over all its instances";
        limits::within(what, room, limits::BUFFER_BYTES / PLACED_BYTES).map_err(|report| {
            self.document.place(path, report.hint("Give it fewer `instances` or less `detail`."))
        })?;
        self.add_buffer(&format!("{own}_placed"), "MeshPlaced", room);
        let [columns, rows] = body.cells;
        self.set_numbers(
            &format!("{own}_counts"),
            ValueType::Vec4,
            vec![columns, rows, body.vertices, instances],
        );
        let mover = generated(&format!("{name} vertices"), mover(def).replace('$', &own));
        stages.moves.push((
            path.key("vertex"),
            computing(mover, format!("{own}_counts.z * {own}_counts.w")),
        ));

        self.draw_pieces(path, (&own, name), def, &body.pieces, source, stages);
        Ok(())
    }

    fn draw_pieces(
        &mut self,
        path: &KeyPath,
        (own, name): (&str, &str),
        def: &ObjectDef,
        pieces: &[Piece],
        source: &Source,
        stages: &mut MeshPrograms,
    ) {
        let foggy = !self.definition.fog.is_null();
        let mut draw = |stage: &str, run: &[Piece], depth: &str, fragment: &str| {
            let first = run[0].first_corner;
            let count = format!("{own}_{stage}{first}");
            let corners = run
                .iter()
                .map(|piece| piece.corners.clone())
                .reduce(|a, b| a.with(Operator::Add, b));
            self.set_numbers(&count, ValueType::Float, corners.into_iter().collect());
            let matrix = if depth == "mesh_shadow" { "to_shadow" } else { "to_clip" };
            let wgsl =
                VERTEX.replace("MATRIX", matrix).replace("FIRST", &first.to_string()) + fragment;
            let label = if first == 0 {
                format!("{name} {stage}")
            } else {
                format!("{name} {stage} from {first}")
            };
            let pass = PassDef {
                vertex: Some("lumadeck_corner".into()),
                vertices: count.into(),
                instances: format!("{own}_counts.w").into(),
                depth: depth.into(),
                ..generated(&label, wgsl.replace('$', own))
            };
            (path.key("surface"), pass)
        };
        let blending = |piece: &Piece| def.blend.unwrap_or(piece.blending);
        let solid = |piece: &Piece| blending(piece) == Blending::Opaque;
        let known_depth =
            |piece: &Piece| solid(piece) && !piece.has_holes && source.mentions("discard") == 0;
        // Depth needs no material, so neighbouring pieces are drawn as one.
        let runs = |wanted: &dyn Fn(&Piece) -> bool| -> Vec<&[Piece]> {
            pieces.split(|piece| !wanted(piece)).filter(|run| !run.is_empty()).collect()
        };
        for run in runs(&|piece| def.shadow.unwrap_or(solid(piece))) {
            stages.shadows.push(draw("shadow", run, "mesh_shadow", ""));
        }
        for run in runs(&known_depth) {
            stages.depths.push(draw("depth", run, "mesh_depth", ""));
        }
        for piece in pieces {
            let shader = shader(def, piece, blending(piece), foggy);
            let (path, pass) = draw("colour", std::slice::from_ref(piece), "mesh_depth", &shader);
            let pass = PassDef {
                fragment: Some("lumadeck_kind".into()),
                to: vec!["mesh_colour".into()],
                blend: if solid(piece) { Blend::Replace } else { Blend::Premultiplied },
                depth_write: Some(solid(piece) && !known_depth(piece)),
                ..pass
            };
            if solid(piece) { &mut stages.opaque } else { &mut stages.blended }.push((path, pass));
        }
    }

    fn set_numbers(&mut self, name: &str, ty: ValueType, numbers: Vec<Expr>) {
        self.uniforms
            .insert(name.to_owned(), Named { ty, numbers: Numbers::List(numbers), travels: None });
    }

    fn read_shape(
        &mut self,
        path: &KeyPath,
        own: &str,
        shape: Shape,
        detail: &RawValue,
    ) -> Result<Body, Report> {
        let (sheets, usual) = shape.sheets();
        let side = |axis: usize| {
            let written =
                detail.as_array().filter(|pair| pair.len() == 2).map_or(detail, |pair| &pair[axis]);
            let (count, _) = self.count(&path.key("detail"), &or(written, usual[axis]))?;
            Ok::<_, Report>(count.with(Operator::Max, Expr::number(1)))
        };
        let cells = [side(0)?, side(1)?];
        let area = |border: u32, each: u32| {
            let [across, down] =
                cells.clone().map(|side| side.with(Operator::Add, Expr::number(border)));
            across
                .with(Operator::Multiply, down)
                .with(Operator::Multiply, Expr::number(each * sheets))
        };
        let piece = Piece {
            first_corner: 0,
            corners: area(0, 6),
            material:
                "surface.roughness = uniforms.$_roughness; surface.metallic = uniforms.$_metallic;"
                    .into(),
            blending: Blending::Opaque,
            has_holes: false,
            unlit: false,
        };
        self.offer(&SHAPE.replace("SHAPE", &(shape as u32).to_string()).replace('$', own));
        Ok(Body { vertices: area(1, 1), cells, pieces: vec![piece] })
    }
}

fn or(written: &RawValue, usual: u32) -> RawValue {
    if written.is_null() { usual.into() } else { written.clone() }
}

const SHAPE: &str = "\
fn $_vertex(index: u32, tap: u32) -> Vertex { return mesh_sheet_vertex(SHAPEu, uniforms.$_counts, index, tap); }

fn $_corner(corner: u32) -> u32 { return mesh_sheet_corner(uniforms.$_counts, corner); }";

const VERTEX: &str = "
@vertex fn lumadeck_corner(@builtin(vertex_index) corner: u32, @builtin(instance_index) instance: u32) -> MeshPoint {
    let placed = $_placed[instance * u32(uniforms.$_counts.z) + $_corner(FIRSTu + corner)];
    return mesh_point(placed, mesh_view[0].MATRIX, instance);
}";

/// The compute entry point. The author's function is also run on four neighbouring points, and the
/// new normal is measured from them. Local names are prefixed so that none hides that function.
fn mover(def: &ObjectDef) -> String {
    let call = def
        .vertex
        .as_ref()
        .map(|function| format!("$_made = {function}($_made);"))
        .unwrap_or_default();
    let taps = if def.vertex.is_some() && !def.keep_normals { 5 } else { 1 };
    format!(
        "@compute @workgroup_size(64) fn lumadeck_kind(@builtin(global_invocation_id) $_id: vec3u) {{
            let $_sizes = vec2u(uniforms.$_counts.zw);
            if $_id.x >= $_sizes.x * $_sizes.y {{ return; }}
            var $_made: Vertex;
            var $_slopes = mat2x3f();
            for (var $_tap = {taps} - 1; $_tap >= 0; $_tap--) {{
                $_made = $_vertex($_id.x % $_sizes.x, u32($_tap));
                $_made.instance = $_id.x / $_sizes.x;
                $_made.instances = $_sizes.y;
                {call}
                let $_way = mesh_tap(u32($_tap));
                $_slopes += mat2x3f($_made.position * $_way.x, $_made.position * $_way.y);
            }}
            if {taps} > 1 {{ $_made.normal = mesh_unit(cross(mesh_unit($_slopes[0]), mesh_unit($_slopes[1]))); }}
            $_placed[$_id.x] = mesh_place($_made, uniforms.$_position, uniforms.$_rotation, uniforms.$_scale);
        }}"
    )
}

/// The fragment entry point. Its result is premultiplied, so that adding is an alpha of 0.
fn shader(def: &ObjectDef, piece: &Piece, blending: Blending, foggy: bool) -> String {
    let material = &piece.material;
    let given = |key: &str, written: &RawValue| match written {
        RawValue::Null => String::new(),
        _ => format!("surface.{key} = uniforms.$_{key};"),
    };
    let overrides = given("roughness", &def.roughness) + &given("metallic", &def.metallic);
    let function = def.surface.as_deref().unwrap_or_default();
    let light = if def.unlit || piece.unlit { "$_surface.colour" } else { "mesh_lit($_surface)" };
    let fog = if foggy { "mesh_fog($_surface.position)" } else { "0.0" };
    let result = match blending {
        Blending::Opaque if foggy => {
            format!(
                "mix(vec4f($_light, 1.0), vec4f(backdrop(-$_surface.to_camera), MESH_BACKDROP_ALPHA), {fog})"
            )
        }
        Blending::Opaque => "vec4f($_light, 1.0)".to_owned(),
        _ => format!(
            "vec4f($_light, {:?}) * saturate($_surface.alpha) * (1.0 - {fog})",
            f32::from(blending == Blending::Alpha)
        ),
    };
    format!(
        "fn $_material(point: MeshPoint) -> Surface {{
            var surface = mesh_surface(point);
            {material} {overrides}
            surface.colour *= uniforms.$_colour;
            surface.alpha *= uniforms.$_alpha;
            surface.emissive += uniforms.$_emissive;
            return surface;
        }}
        @fragment fn lumadeck_kind($_point: MeshPoint) -> @location(0) vec4f {{
            let $_surface = {function}($_material($_point));
            let $_light = {light} + $_surface.emissive;
            return {result};
        }}"
    )
}
