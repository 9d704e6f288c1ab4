//! Joins the last draws of neighbouring effects into one, which saves a trip through the whole
//! picture for each.
//!
//! An effect can follow another in a draw if it reads its input only at the pixel that it is
//! drawing. That is found from its shader, so authors declare nothing. The first of a run may read
//! anywhere, and may have other passes before its last.

use std::fmt::Write;
use std::sync::Arc;

use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{
    AddressSpace, BuiltIn, Expression, Function, GlobalVariable, Handle, Module, Span, Statement,
    TypeInner,
};

use super::own_pixel::{input_of, reads_only_own_pixel, statements};
use super::{
    BindingSlot, Blend, Draw, Expr, Need, Pass, PassPlan, Plan, Program, TextureRef, Work,
};
use crate::show::Role;

const COLOUR: TypeInner =
    TypeInner::Vector { size: naga::VectorSize::Quad, scalar: naga::Scalar::F32 };

/// Where in a fused draw an effect may stand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fusable {
    #[default]
    No,
    First,
    Anywhere,
}

/// One draw that does the work of the last draws of several plans.
pub struct Fused {
    pub pass: Pass,
    pub planned: PassPlan,
    /// For each slot: which plan it comes from, and which slot of that plan's last pass it is.
    pub origins: Vec<(usize, usize)>,
}

pub(super) fn fusable(plan: &Plan) -> Fusable {
    let graph = &plan.graph;
    let (Some((program, last)), Role::Effect) = (last_draw(plan), graph.manifest.identity.role)
    else {
        return Fusable::No;
    };
    let touched = plan.passes.iter().flat_map(|pass| pass.reads.iter().chain(&pass.writes));
    let draws_output_once = touched.filter(|texture| **texture == TextureRef::Output).count() == 1;
    let module = &program.module;
    let Some(entry) = module.entry_points.iter().find(|entry| entry.name == program.entry) else {
        return Fusable::No;
    };
    let functions = || module.functions.iter().map(|(_, own)| own).chain([&entry.function]);
    let discards = functions().any(|function| {
        statements(&function.body).iter().any(|statement| matches!(statement, Statement::Kill))
    });
    if !draws_output_once
        || discards
        || graph.hooks.is_some()
        || !graph.manifest.hints.self_mixed
        || call_of(module, &entry.function).is_none()
    {
        return Fusable::No;
    }
    let is_lone = graph.passes.len() == 1 && graph.textures.is_empty();
    match input_of(module, last, 0) {
        Some(input) if is_lone && reads_only_own_pixel(module, &entry.function, input) => {
            Fusable::Anywhere
        }
        _ => Fusable::First,
    }
}

/// The first plan must be at least [`Fusable::First`], and the rest [`Fusable::Anywhere`].
pub fn fuse(plans: &[Arc<Plan>]) -> Option<Fused> {
    let (mut text, mut calls) = (String::new(), String::new());
    let (mut planned, mut origins) = (PassPlan { faces: 1, ..PassPlan::default() }, Vec::new());
    let mut loops_are_bounded = true;
    for (member, plan) in plans.iter().enumerate() {
        let (program, last) = last_draw(plan)?;
        loops_are_bounded &= program.loops_are_bounded;
        let mut module = Module::clone(&program.module);
        let entries = std::mem::take(&mut module.entry_points);
        let mut entry = entries.into_iter().find(|entry| entry.name == program.entry)?.function;
        let call = call_of(&module, &entry)?;
        name_apart(&mut module, member);
        if member > 0 {
            let input = input_of(&module, last, 0)?;
            read_variable_instead(&mut module, &mut entry, input);
            module.global_variables[input].name = Some(format!("fused{member}_input"));
            _ = writeln!(calls, "fused{member}_input = colour;");
        }
        for (_, global) in module.global_variables.iter_mut() {
            let Some(binding) = &mut global.binding else { continue };
            let Some(at) = last.slots.iter().position(|slot| slot.number == binding.binding) else {
                continue;
            };
            binding.binding = origins.len() as u32;
            planned.slots.push(BindingSlot { number: binding.binding, ..last.slots[at].clone() });
            origins.push((member, at));
        }
        entry.name = Some(format!("fused{member}_draw"));
        entry.arguments.iter_mut().for_each(|argument| argument.binding = None);
        entry.result.iter_mut().for_each(|result| result.binding = None);
        module.functions.append(entry, Span::UNDEFINED);
        let info = validator().validate(&module).ok()?;
        let flags = naga::back::wgsl::WriterFlags::empty();
        text += &naga::back::wgsl::write_string(&module, &info, flags).ok()?;
        _ = writeln!(calls, "colour = fused{member}_draw{call};");
    }
    _ = write!(
        text,
        "@fragment fn fused(@builtin(position) pixel: vec4f, @location(0) uv: vec2f) -> @location(0) vec4f {{
            var colour: vec4f;
            {calls}
            return colour;
        }}"
    );
    let module = naga::front::wgsl::parse_str(&text).ok()?;
    validator().validate(&module).ok()?;
    let program = Program { module: Arc::new(module), entry: "fused".into(), loops_are_bounded };
    let names: Vec<&str> = plans.iter().map(|plan| &*plan.graph.manifest.identity.name).collect();
    let draw = Draw::fullscreen(program, TextureRef::Output);
    Some(Fused { pass: Pass::draw(&names.join(" + "), draw, Vec::new()), planned, origins })
}

impl Plan {
    /// How many uniform blocks, buffers, textures and samplers its last pass brings to a fused draw.
    pub fn last_pass_bindings(&self) -> [u32; 4] {
        let mut counts = [0; 4];
        for slot in self.passes.last().iter().flat_map(|pass| &pass.slots) {
            counts[match slot.need {
                Need::Uniforms { .. } => 0,
                Need::Buffer { .. } => 1,
                Need::Sampled { .. } | Need::Storage { .. } => 2,
                Need::Sampler { .. } => 3,
            }] += 1;
        }
        counts
    }
}

fn validator() -> Validator {
    Validator::new(ValidationFlags::all(), Capabilities::all())
}

/// The last pass, if it gives every pixel of the output a colour, once in every frame.
fn last_draw(plan: &Plan) -> Option<(&Program, &PassPlan)> {
    let (pass, planned) = plan.graph.passes.last().zip(plan.passes.last())?;
    let Work::Draw(draw) = &pass.work else { return None };
    let stores = |slot: &BindingSlot| matches!(slot.need, Need::Buffer { write: true, .. });
    let is_plain = (draw.vertex.is_none() && draw.viewport.is_none())
        && draw.blend == Blend::Replace
        && pass.runs == Expr::number(1)
        && planned.writes == [TextureRef::Output]
        && !planned.slots.iter().any(stores);
    Some((draw.fragment.as_ref().filter(|_| is_plain)?, planned))
}

/// What follows an entry point's name in a call that gives its colour.
fn call_of(module: &Module, entry: &Function) -> Option<String> {
    let argument = |argument: &naga::FunctionArgument| match argument.binding {
        Some(naga::Binding::BuiltIn(BuiltIn::Position { .. })) => Some("pixel"),
        Some(naga::Binding::Location { location: 0, .. }) => Some("uv"),
        _ => None,
    };
    let arguments: Vec<&str> = entry.arguments.iter().map(argument).collect::<Option<_>>()?;
    let member = match &module.types[entry.result.as_ref()?.ty].inner {
        TypeInner::Struct { members, .. } if members.len() == 1 => ".member_a",
        inner if *inner == COLOUR => "",
        _ => return None,
    };
    Some(format!("({}){member}", arguments.join(", ")))
}

/// Makes `input` a variable that holds the pixel's colour.
fn read_variable_instead(module: &mut Module, entry: &mut Function, input: Handle<GlobalVariable>) {
    let ty = module.types.insert(naga::Type { name: None, inner: COLOUR }, Span::UNDEFINED);
    let global = &mut module.global_variables[input];
    (global.space, global.binding, global.ty) = (AddressSpace::Private, None, ty);
    for function in module.functions.iter_mut().map(|(_, function)| function).chain([entry]) {
        let handles: Vec<_> = function.expressions.iter().map(|(handle, _)| handle).collect();
        for handle in handles {
            if let Expression::ImageSample { image, .. } = function.expressions[handle]
                && function.expressions[image] == Expression::GlobalVariable(input)
            {
                function.expressions[handle] = Expression::Load { pointer: image };
            }
        }
    }
}

/// Gives all that is declared at the top level a name that no other member has.
fn name_apart(module: &mut Module, member: usize) {
    let name = |kind: &str, index: usize| Some(format!("member{member}_{index}_{kind}"));
    for (handle, constant) in module.constants.iter_mut() {
        constant.name = name("constant", handle.index());
    }
    for (handle, global) in module.global_variables.iter_mut() {
        global.name = name("global", handle.index());
    }
    for (handle, function) in module.functions.iter_mut() {
        function.name = name("function", handle.index());
    }
    let types: Vec<_> = module.types.iter().map(|(handle, ty)| (handle, ty.clone())).collect();
    for (handle, mut ty) in types {
        let is_built_in = module.special_types.predeclared_types.values().any(|own| *own == handle);
        if let (TypeInner::Struct { members, .. }, false) = (&mut ty.inner, is_built_in) {
            members[0].name = Some("member_a".into());
            ty.name = name("type", handle.index());
            module.types.replace(handle, ty);
        }
    }
}
