//! Entry points around an author's plain functions, written to fit their signatures.

use std::fmt::Write;

use naga::common::wgsl::TypeContext;
use naga::{Function, Handle, Module, ScalarKind, ShaderStage, StructMember, Type, TypeInner};

use crate::report::{Report, suggest};
use crate::shader::wgsl::Source;

/// Invocations in a workgroup, for one, two and three axes.
const WORKGROUP_SIZES: [[u32; 3]; 3] = [[64, 1, 1], [8, 8, 1], [4, 4, 4]];

/// What the engine's own vertex program gives.
const SCREEN: &str = "@location(0) lumadeck_uv: vec2f";

/// Collects the entry points of one pass.
pub struct Entries<'a> {
    module: &'a Module,
    source: &'a Source,
    /// The WGSL that was written for them.
    pub text: String,
    /// What the plain vertex function returns.
    varyings: Option<Handle<Type>>,
}

pub struct ComputeEntry {
    pub name: String,
    pub workgroup_size: [u32; 3],
    /// How many axes a plain function takes; none for the author's own entry point.
    pub axes: Option<usize>,
}

impl<'a> Entries<'a> {
    pub fn new(module: &'a Module, source: &'a Source) -> Self {
        Self { module, source, text: String::new(), varyings: None }
    }

    /// The first of the author's own entry points for a stage.
    pub fn own(&self, stage: ShaderStage) -> Option<&'a str> {
        let mut entries = self.module.entry_points.iter();
        entries.find(|entry| entry.stage == stage).map(|entry| entry.name.as_str())
    }

    /// Returns the entry point's name, as do the methods below.
    pub fn vertex(&mut self, name: &str) -> Result<String, Report> {
        let form =
            "(vertex: u32, instance: u32) -> V, where V is a struct with a `position: vec4f`";
        let Some(function) = self.plain(name, ShaderStage::Vertex)? else { return Ok(name.into()) };
        let result = function.result.as_ref().map(|result| result.ty);
        let result = result.filter(|_| function.arguments.len() <= 2);
        let result = result.ok_or_else(|| self.misfit(name, form))?;
        let mut arguments = Vec::new();
        for (argument, index) in
            function.arguments.iter().zip(["lumadeck_index", "lumadeck_instance"])
        {
            let ty = self.type_name(argument.ty);
            arguments.push(format!("{ty}({index})"));
            if self.lanes(argument.ty) != Some(1) {
                return Err(self.misfit(name, form));
            }
        }
        let (mut members, mut values) = (String::new(), String::new());
        let mut position = (self.type_name(result) == "vec4<f32>").then_some("made");
        for (location, member) in self.members(result).iter().enumerate() {
            let (field, ty) =
                (member.name.as_deref().unwrap_or_default(), self.type_name(member.ty));
            let whole = self.module.types[member.ty].inner.scalar_kind() != Some(ScalarKind::Float);
            let flat = if whole { "@interpolate(flat)" } else { "" };
            if field == "position" && ty == "vec4<f32>" {
                position = Some("made.position");
            } else if self.lanes(member.ty).is_some() {
                _ = write!(members, "@location({location}) {flat} {field}: {ty}, ");
                _ = write!(values, "made.{field}, ");
            } else {
                return Err(self.misfit(name, &format!("{form}, and only numbers and vectors")));
            }
        }
        let position = position.ok_or_else(|| self.misfit(name, form))?;
        _ = writeln!(
            self.text,
            "struct LumadeckVaryings {{ @builtin(position) position: vec4f, {members} }}
            @vertex fn lumadeck_vertex(
                @builtin(vertex_index) lumadeck_index: u32,
                @builtin(instance_index) lumadeck_instance: u32,
            ) -> LumadeckVaryings {{
                let made = {name}({});
                return LumadeckVaryings({position} * vec4f(1.0, -1.0, 1.0, 1.0), {values});
            }}",
            arguments.join(", ")
        );
        self.varyings = Some(result);
        Ok("lumadeck_vertex".into())
    }

    pub fn fragment(&mut self, name: &str, targets: usize) -> Result<String, Report> {
        let Some(function) = self.plain(name, ShaderStage::Fragment)? else {
            return Ok(name.into());
        };
        let takes =
            self.varyings.map_or("uv: vec2f".into(), |ty| format!("v: {}", self.type_name(ty)));
        let form = match targets {
            1 => format!("({takes}) -> vec4f"),
            _ => format!("({takes}) -> S, where S is a struct of {targets} colours"),
        };
        let (input, argument) = match (&function.arguments[..], self.varyings) {
            ([], _) => ("", String::new()),
            ([only], None) if self.type_name(only.ty) == "vec2<f32>" => {
                (SCREEN, "lumadeck_uv".to_owned())
            }
            ([only], Some(ty)) if only.ty == ty => {
                let fields = self.members(ty).iter().filter_map(|member| member.name.as_ref());
                let fields: Vec<String> =
                    fields.map(|field| format!("lumadeck_in.{field}")).collect();
                let fields = if fields.is_empty() {
                    "lumadeck_in.position".into()
                } else {
                    fields.join(", ")
                };
                ("lumadeck_in: LumadeckVaryings", format!("{}({fields})", self.type_name(ty)))
            }
            _ => return Err(self.misfit(name, &form)),
        };
        let results: Vec<(String, Handle<Type>)> = match &function.result {
            Some(result) if self.members(result.ty).is_empty() => vec![("made".into(), result.ty)],
            Some(result) => (self.members(result.ty).iter())
                .map(|member| {
                    (format!("made.{}", member.name.as_deref().unwrap_or_default()), member.ty)
                })
                .collect(),
            None => Vec::new(),
        };
        let (mut members, mut colours) = (String::new(), String::new());
        for (location, (value, ty)) in results.iter().enumerate() {
            _ = write!(members, "@location({location}) colour{location}: vec4f, ");
            _ = match &*self.type_name(*ty) {
                "f32" => write!(colours, "vec4f(vec3f({value}), 1.0), "),
                "vec2<f32>" => write!(colours, "vec4f({value}, 0.0, 1.0), "),
                "vec3<f32>" => write!(colours, "vec4f({value}, 1.0), "),
                "vec4<f32>" => write!(colours, "{value}, "),
                _ => return Err(self.misfit(name, &form)),
            };
        }
        if results.len() != targets || targets == 0 {
            return Err(self.misfit(name, &form));
        }
        _ = writeln!(
            self.text,
            "struct LumadeckColours {{ {members} }}
            @fragment fn lumadeck_fragment({input}) -> LumadeckColours {{
                let made = {name}({argument});
                return LumadeckColours({colours});
            }}"
        );
        Ok("lumadeck_fragment".into())
    }

    /// With `fills`, the function's result goes into that buffer.
    pub fn compute(&mut self, name: &str, fills: Option<&str>) -> Result<ComputeEntry, Report> {
        let Some(function) = self.plain(name, ShaderStage::Compute)? else {
            let own = self.module.entry_points.iter().find(|entry| entry.name == name);
            let workgroup_size = own.map_or([1; 3], |entry| entry.workgroup_size);
            return Ok(ComputeEntry { name: name.into(), workgroup_size, axes: None });
        };
        let form = fills
            .map_or("(i: u32), or with a vec2u, vec2i, vec3u or vec3i", |_| "(i: u32) -> Element");
        let (axes, ty) = match &function.arguments[..] {
            [] => (Some(1), None),
            [only] => (self.lanes(only.ty), Some(self.type_name(only.ty))),
            _ => (None, None),
        };
        let axes = axes.filter(|&axes| axes <= 3 && function.result.is_some() == fills.is_some());
        let axes = axes.ok_or_else(|| self.misfit(name, form))?;
        let workgroup_size @ [x, y, z] = WORKGROUP_SIZES[axes - 1];
        // One axis is folded into two, since a dispatch is short along each.
        let place = match axes {
            1 => format!("vec3u(lumadeck_id.x + lumadeck_id.y * lumadeck_groups.x * {x}u, 0u, 0u)"),
            _ => "lumadeck_id".to_owned(),
        };
        let argument =
            ty.map(|ty| format!("{ty}(lumadeck_at.{})", &"xyz"[..axes])).unwrap_or_default();
        let store = fills.map(|buffer| format!("{buffer}[lumadeck_at.x] = ")).unwrap_or_default();
        _ = writeln!(
            self.text,
            "@compute @workgroup_size({x}, {y}, {z}) fn lumadeck_compute(
                @builtin(global_invocation_id) lumadeck_id: vec3u,
                @builtin(num_workgroups) lumadeck_groups: vec3u,
            ) {{
                let lumadeck_at = {place};
                if all(lumadeck_at < vec3u(lumadeck_counts.lumadeck_extent)) {{ {store}{name}({argument}); }}
            }}"
        );
        Ok(ComputeEntry { name: "lumadeck_compute".into(), workgroup_size, axes: Some(axes) })
    }

    /// None if `name` is an entry point for the stage already.
    fn plain(&self, name: &str, stage: ShaderStage) -> Result<Option<&'a Function>, Report> {
        if let Some(entry) = self.module.entry_points.iter().find(|entry| entry.name == name) {
            let message =
                format!("`{name}` is a {:?} entry point, not a {stage:?} one", entry.stage);
            let report = Report::error("ERR_ENTRY_POINT", message).hint("Name another function.");
            return if entry.stage == stage { Ok(None) } else { Err(report) };
        }
        let written =
            |function: &&Function| function.name.as_ref().is_some_and(|n| self.source.declares(n));
        let functions =
            || self.module.functions.iter().map(|(_, function)| function).filter(written);
        let found = functions().find(|function| function.name.as_deref() == Some(name));
        found.map(Some).ok_or_else(|| {
            let hint = suggest(name, functions().filter_map(|function| function.name.as_deref()));
            Report::error("ERR_ENTRY_POINT", format!("the shader has no function `{name}`"))
                .hint(hint)
        })
    }

    fn misfit(&self, name: &str, form: &str) -> Report {
        let report = Report::error("ERR_ENTRY_POINT", format!("`{name}` does not fit its pass"));
        self.source.place_at(name, report.hint(format!("Write it as fn {name}{form}.")))
    }

    fn type_name(&self, ty: Handle<Type>) -> String {
        self.module.to_ctx().type_to_string(ty)
    }

    /// For a number or a vector of them.
    fn lanes(&self, ty: Handle<Type>) -> Option<usize> {
        let (size, scalar) = self.module.types[ty].inner.vector_size_and_scalar()?;
        (scalar.kind != ScalarKind::Bool).then(|| size.map_or(1, |size| size as usize))
    }

    fn members(&self, ty: Handle<Type>) -> &'a [StructMember] {
        match &self.module.types[ty].inner {
            TypeInner::Struct { members, .. } => members,
            _ => &[],
        }
    }
}
