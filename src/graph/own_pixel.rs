//! Finds the draws that read an input only at the pixel that they are drawing. Such a read needs no
//! filtering, and need not come from a texture at all.

use naga::{Block, Expression, Function, GlobalVariable, Handle, Module, Statement};

use super::{Binding, BindingSlot, Filter, Pass, PassPlan, Plan, TextureRef, Work};

/// Has those reads fetch one texel and not four, which matters where the processor draws.
pub(super) fn skip_filtering(plan: &mut Plan) {
    for (pass, planned) in plan.graph.passes.iter().zip(&mut plan.passes) {
        let Work::Draw(draw) = &pass.work else { continue };
        let covers = draw.vertex.is_none()
            && draw.viewport.is_none()
            && planned.writes == [TextureRef::Output];
        let Some(program) = draw.fragment.as_ref().filter(|_| covers) else { continue };
        let module = &program.module;
        let Some(entry) = module.entry_points.iter().find(|entry| entry.name == program.entry)
        else {
            continue;
        };
        let exact: Vec<_> = (0..plan.graph.manifest.identity.role.inputs())
            .filter_map(|input| input_of(module, planned, input))
            .filter(|&input| reads_only_own_pixel(module, &entry.function, input))
            .collect();
        let Some(samples) = samples(module, &entry.function) else { continue };
        for slot in &mut planned.slots {
            let is_this = |sampler: Handle<GlobalVariable>| {
                module.global_variables[sampler]
                    .binding
                    .is_some_and(|own| own.binding == slot.number)
            };
            let is_exact =
                samples.iter().all(|[image, sampler]| !is_this(*sampler) || exact.contains(image));
            if let (Binding::Sampler(sampler), true) = (&mut slot.binding, is_exact) {
                sampler.filter = Filter::Nearest;
            }
        }
    }
}

/// Whether each pixel of the output depends on that pixel of the input and on no other.
pub(super) fn is_per_pixel(plan: &Plan) -> bool {
    let reads_in_place = |(pass, planned): (&Pass, &PassPlan)| {
        let Work::Draw(draw) = &pass.work else { return None };
        let covers = draw.vertex.is_none() && draw.viewport.is_none();
        let program =
            draw.fragment.as_ref().filter(|_| covers && planned.writes == [TextureRef::Output])?;
        let entry = program.module.entry_points.iter().find(|entry| entry.name == program.entry)?;
        let input = input_of(&program.module, planned, 0)?;
        Some(reads_only_own_pixel(&program.module, &entry.function, input))
    };
    let reads_picture = |(_, planned): &(&Pass, &PassPlan)| {
        planned.reads.iter().any(|read| matches!(read, TextureRef::Input(_) | TextureRef::Output))
    };
    let mut readers = plan.graph.passes.iter().zip(&plan.passes).filter(reads_picture);
    plan.graph.manifest.hints.per_pixel || readers.all(|pass| reads_in_place(pass) == Some(true))
}

/// The image and the sampler of every sample. None if either is ever passed as an argument.
fn samples(module: &Module, entry: &Function) -> Option<Vec<[Handle<GlobalVariable>; 2]>> {
    let mut found = Vec::new();
    for function in module.functions.iter().map(|(_, function)| function).chain([entry]) {
        let global = |value| match function.expressions[value] {
            Expression::GlobalVariable(global) => Some(global),
            _ => None,
        };
        for (_, expression) in function.expressions.iter() {
            if let Expression::ImageSample { image, sampler, .. } = *expression {
                found.push([global(image)?, global(sampler)?]);
            }
        }
    }
    Some(found)
}

/// The one global that holds an image input.
pub(super) fn input_of(
    module: &Module,
    pass: &PassPlan,
    input: usize,
) -> Option<Handle<GlobalVariable>> {
    let is_input = |slot: &&BindingSlot| matches!(slot.binding, Binding::Texture(TextureRef::Input(own)) if own == input);
    let [slot] = pass.slots.iter().filter(is_input).collect::<Vec<_>>()[..] else { return None };
    let mut globals = module.global_variables.iter();
    Some(globals.find(|(_, global)| global.binding.is_some_and(|b| b.binding == slot.number))?.0)
}

/// Follows the entry point's `uv` down the calls. Every use of `input` must be a plain sample there.
pub(super) fn reads_only_own_pixel(
    module: &Module,
    entry: &Function,
    input: Handle<GlobalVariable>,
) -> bool {
    // For each function and argument, whether every call so far has passed `uv`.
    let mut gets_uv: Vec<Vec<bool>> =
        module.functions.iter().map(|(_, function)| vec![true; function.arguments.len()]).collect();
    let is_location = |argument: &naga::FunctionArgument| {
        matches!(argument.binding, Some(naga::Binding::Location { .. }))
    };
    gets_uv.push(entry.arguments.iter().map(is_location).collect());
    // A function comes after all that it calls.
    let functions: Vec<&Function> =
        module.functions.iter().map(|(_, function)| function).chain([entry]).collect();
    functions.into_iter().enumerate().rev().all(|(index, function)| {
        let own = gets_uv[index].clone();
        let expressions = &function.expressions;
        let is_uv = |value| matches!(expressions[value], Expression::FunctionArgument(at) if own[at as usize]);
        let is_input = |value| expressions[value] == Expression::GlobalVariable(input);
        let mut is_passed_on = false;
        for statement in statements(&function.body) {
            if let Statement::Call { function, arguments, .. } = statement {
                for (is_always_uv, &value) in gets_uv[function.index()].iter_mut().zip(arguments) {
                    *is_always_uv &= is_uv(value);
                    is_passed_on |= is_input(value);
                }
            }
        }
        !is_passed_on
            && expressions.iter().all(|(_, expression)| match *expression {
                Expression::ImageSample { image, coordinate, offset, gather, .. } => {
                    !is_input(image) || is_uv(coordinate) && offset.is_none() && gather.is_none()
                }
                Expression::ImageLoad { image, .. } | Expression::ImageQuery { image, .. } => {
                    !is_input(image)
                }
                _ => true,
            })
    })
}

/// With those inside branches and loops.
pub fn statements(block: &Block) -> Vec<&Statement> {
    let mut found: Vec<&Statement> = block.iter().collect();
    let mut next = 0;
    while let Some(&statement) = found.get(next) {
        match statement {
            Statement::Block(inner) => found.extend(inner.iter()),
            Statement::If { accept, reject, .. } => found.extend(accept.iter().chain(reject)),
            Statement::Loop { body, continuing, .. } => found.extend(body.iter().chain(continuing)),
            Statement::Switch { cases, .. } => {
                found.extend(cases.iter().flat_map(|case| &case.body))
            }
            _ => {}
        }
        next += 1;
    }
    found
}
