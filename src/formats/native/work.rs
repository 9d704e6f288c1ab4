//! The three kinds of pass: a draw, a dispatch and a copy.

use naga::ShaderStage;

use super::builder::Builder;
use super::definition::{PassDef, PassKind, Usage, ViewportDef};
use super::entry::Entries;
use super::hazards::Access;
use super::prelude::Scope;
use crate::files::{KeyPath, RawValue, truth};
use crate::formats::formula::{ceil, folded};
use crate::graph::{
    Binding, Builtin, Depth, Draw, Expr, Format, Operator, Program, Sampler, Shape, TextureRef,
    TextureSpec, Work, limits,
};
use crate::report::Report;

/// Workgroups in a row of a dispatch whose one axis is folded into two.
const FOLD: u32 = 32_768;

type Built = Result<(Work, Vec<(u32, Binding)>, Vec<Access>), Report>;

impl Builder<'_> {
    pub(super) fn draw(&mut self, path: &KeyPath, def: &PassDef, scope: &Scope) -> Built {
        let depth_only = def.vertex.is_some() && def.fragment.is_none() && !def.depth.is_null();
        let targets = if depth_only { Vec::new() } else { self.targets(path, def)? };
        let shader = self.shader(path, def, scope)?;
        let mut entries = Entries::new(&shader.module, &shader.source);
        // With no function named, the shader's own entry points are meant.
        let own = |stage| entries.own(stage).filter(|_| def.fragment.is_none());
        let vertex = def.vertex.as_deref().or(own(ShaderStage::Vertex));
        let fragment = def.fragment.as_deref().or(own(ShaderStage::Fragment));
        let vertex = vertex.map(|name| entries.vertex(name)).transpose()?;
        let fragment = (!depth_only)
            .then(|| entries.fragment(fragment.unwrap_or(self.role().name()), targets.len()));
        let fragment = fragment.transpose()?;
        let names: Vec<&str> = vertex.iter().chain(&fragment).map(String::as_str).collect();
        let (module, bound) = self.link(&shader, scope, &entries, &names)?;

        let clear = match &def.clear {
            RawValue::Null | RawValue::Bool(false) => None,
            RawValue::Bool(true) => Some([0.0; 4]),
            colour => Some(self.colour(&path.key("clear"), colour)?),
        };
        let corners = Expr::number(if def.vertex.is_some() { 6 } else { 3 });
        let program = |entry| Program::new(module.clone(), entry);
        let draw = Draw {
            vertex: vertex.map(program),
            fragment: fragment.map(program),
            depth: self.depth(&path.key("depth"), def, targets.first().copied())?,
            vertices: self.formula_or(&path.key("vertices"), &def.vertices, corners)?,
            instances: self.formula_or(&path.key("instances"), &def.instances, Expr::number(1))?,
            topology: def.topology,
            blend: def.blend,
            clear,
            viewport: (def
                .viewport
                .as_ref()
                .map(|v| self.viewport(&path.key("viewport"), v, targets.first())))
            .transpose()?,
            targets,
        };
        let mut written = draw.targets.clone();
        written.extend(draw.depth.map(|depth| TextureRef::Own(depth.texture)));
        let accesses = bound.accesses(&written, PassKind::Render);
        Ok((Work::Draw(Box::new(draw)), bound.bindings, accesses))
    }

    fn targets(&self, path: &KeyPath, def: &PassDef) -> Result<Vec<TextureRef>, Report> {
        let listed = def.to.iter().map(|name| (path.key("to"), name));
        let named = def.outputs.iter().map(|(key, name)| (path.key("outputs").key(key), name));
        let targets =
            listed.chain(named).map(|(path, name)| Ok(self.texture(&path, name)?.reference));
        let targets = targets.collect::<Result<Vec<_>, Report>>()?;
        Ok(if targets.is_empty() { vec![TextureRef::Output] } else { targets })
    }

    /// `depth: true` gives each target a depth texture, which its passes share.
    fn depth(
        &mut self,
        path: &KeyPath,
        def: &PassDef,
        target: Option<TextureRef>,
    ) -> Result<Option<Depth>, Report> {
        let reference = match (truth(&def.depth), def.depth.as_str(), target) {
            (Some(false), ..) => return Ok(None),
            (None, ..) if def.depth.is_null() => return Ok(None),
            (Some(true), _, Some(target)) => {
                let mut spec = TextureSpec::new("depth of output", Format::Depth32);
                if let TextureRef::Own(index) = target {
                    let TextureSpec { name, size, .. } = &self.graph.textures[index];
                    (spec.name, spec.size) = (format!("depth of {name}"), size.clone());
                }
                match self.textures.get(&spec.name) {
                    Some(known) => Some(known.reference),
                    None => Some(self.add_texture(spec, Sampler::default()).reference),
                }
            }
            (None, Some(name), _) => Some(self.texture(path, name)?.reference),
            _ => None,
        };
        let Some(TextureRef::Own(texture)) = reference else {
            let hint =
                "Name a texture of the format depth32, or give true in a pass with a fragment.";
            return Err(self.fault(path, "ERR_BAD_TEX_REF", "this is not a depth texture", hint));
        };
        Ok(Some(Depth { texture, clear: false, write: def.depth_write.unwrap_or(true) }))
    }

    fn viewport(
        &self,
        path: &KeyPath,
        def: &ViewportDef,
        target: Option<&TextureRef>,
    ) -> Result<Expr, Report> {
        let mut lanes = Vec::new();
        for (key, written) in [("x", &def.x), ("y", &def.y)] {
            lanes.push(self.formula_or(&path.key(key), written, Expr::number(0))?);
        }
        for (axis, (key, written)) in [("w", &def.w), ("h", &def.h)].into_iter().enumerate() {
            let rest = Expr::from(Builtin::TargetSize)
                .lane(axis)
                .with(Operator::Subtract, lanes[axis].clone());
            lanes.push(self.formula_or(&path.key(key), written, rest)?);
        }
        let known = |value: &Expr, lane: usize| match value {
            Expr::Constant(lanes) => Some(lanes[lane]),
            Expr::Vector(parts) => match parts.get(lane) {
                Some(Expr::Constant([side, ..])) => Some(*side),
                _ => None,
            },
            _ => None,
        };
        for axis in 0..2 {
            let room = match target {
                Some(&TextureRef::Own(own)) => known(&self.graph.textures[own].size, axis),
                _ => None,
            };
            let start = known(&lanes[axis], 0).unwrap_or(0.0);
            let length = known(&lanes[axis + 2], 0).unwrap_or(1.0);
            if start < 0.0
                || length < 1.0
                || start + length > room.unwrap_or(limits::TEXTURE_SIDE.into())
            {
                let hint = "Give x and y from 0, and w and h from 1, all inside the target.";
                return Err(self.fault(
                    path,
                    "ERR_VIEWPORT_BOUNDS",
                    "it lies outside its target",
                    hint,
                ));
            }
        }
        Ok(Expr::Vector(lanes))
    }

    pub(super) fn dispatch(&mut self, path: &KeyPath, def: &PassDef, scope: &mut Scope) -> Built {
        let (extent, given_axes) = self.extent(path, def)?;
        scope.extent = Some(Expr::Vector(extent.to_vec()));
        let shader = self.shader(path, def, scope)?;
        let mut entries = Entries::new(&shader.module, &shader.source);
        let name = def.compute.as_deref().or(entries.own(ShaderStage::Compute)).unwrap_or("main");
        let entry = entries.compute(name, def.fills.as_deref())?;
        let groups = |axis: usize| {
            ceil(
                extent[axis]
                    .clone()
                    .with(Operator::Divide, Expr::number(entry.workgroup_size[axis])),
            )
        };
        let workgroups = match (entry.axes, def.workgroups.len()) {
            (None, 0) if def.over.is_null() => None,
            (None, 1..=3) => {
                Some(padded(self.formulas(&path.key("workgroups"), &def.workgroups)?).to_vec())
            }
            (_, 1..) => {
                let hint = "Give up to three numbers, for a @compute entry point. A plain function takes `over`.";
                return Err(self.fault(
                    &path.key("workgroups"),
                    "ERR_SCHEMA",
                    "these do not fit the pass",
                    hint,
                ));
            }
            (Some(axes), _) if axes < given_axes => {
                let message =
                    format!("the pass runs over {given_axes} axes, but `{name}` takes {axes}");
                let hint =
                    "Say what it runs `over`: a u32 suits a buffer or a number, a vec2i a texture.";
                return Err(self.fault(&path.key("over"), "ERR_ENTRY_POINT", message, hint));
            }
            (Some(1), _) => {
                let folded = |operator| groups(0).with(operator, Expr::number(FOLD));
                Some(vec![folded(Operator::Min), ceil(folded(Operator::Divide)), Expr::number(1)])
            }
            _ => Some((0..3).map(groups).collect()),
        };
        let (module, bound) = self.link(&shader, scope, &entries, &[&entry.name])?;
        let accesses = bound.accesses(&[], PassKind::Compute);
        let program = Program::new(module, entry.name);
        Ok((
            Work::Compute { program, workgroups: workgroups.map(Expr::Vector).map(folded) },
            bound.bindings,
            accesses,
        ))
    }

    /// The invocations along each axis, and how many axes were given.
    fn extent(&self, path: &KeyPath, def: &PassDef) -> Result<([Expr; 3], usize), Report> {
        let over = path.key("over");
        let texture = match &def.over {
            RawValue::Null => self.targets(path, def)?.first().copied(),
            over => {
                over.as_str().and_then(|name| self.textures.get(name.trim())).map(|t| t.reference)
            }
        };
        let sides = match (texture, &def.over) {
            (Some(texture), _) => {
                let volume = self
                    .textures
                    .values()
                    .any(|t| t.reference == texture && t.shape == Shape::Volume);
                (0..2 + usize::from(volume))
                    .map(|axis| Expr::TextureSize(texture).lane(axis))
                    .collect()
            }
            (_, RawValue::Array(sides)) if (1..=3).contains(&sides.len()) => {
                self.formulas(&over, sides)?
            }
            (_, single) => vec![self.formula(&over, single)?],
        };
        let axes = sides.len();
        Ok((padded(sides), axes))
    }

    pub(super) fn transfer(&self, path: &KeyPath, def: &PassDef) -> Built {
        let sources: Vec<&String> = def.copy.iter().chain(def.inputs.values()).collect();
        let (&[from], &[to]) = (&sources[..], &self.targets(path, def)?[..]) else {
            let hint = "Give one input and one output.";
            return Err(self.fault(
                path,
                "ERR_SCHEMA",
                "a copy goes from one texture to one other",
                hint,
            ));
        };
        let from = self.texture(&path.key("copy"), from)?.reference;
        let accesses = [(from, Usage::CopySrc), (to, Usage::CopyDst)]
            .map(|(texture, usage)| Access { texture, usage, by: PassKind::Transfer });
        Ok((Work::Copy { from, to }, Vec::new(), accesses.into()))
    }
}

fn padded(sides: Vec<Expr>) -> [Expr; 3] {
    std::array::from_fn(|axis| sides.get(axis).cloned().unwrap_or(Expr::number(1)))
}
