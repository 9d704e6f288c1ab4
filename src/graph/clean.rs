//! Has a scene drop its own NaN and out-of-range values as it draws. That costs a few instructions,
//! where the engine's cleaning pass costs a trip through the whole picture.

use std::sync::Arc;

use naga::{
    BinaryOperator, Block, Expression, Handle, Literal, MathFunction, Span, Statement, VectorSize,
};

use super::{Blend, Plan, TextureRef, Work};
use crate::show::Role;

/// As `clean_linear` in `copy.wgsl`.
const BRIGHTEST_LIGHT: f32 = 1024.0;

/// Returns whether it could: the output must come from one plain draw.
pub(super) fn clean_output(plan: &mut Plan) -> bool {
    let touches = |index: &usize| {
        plan.passes[*index]
            .writes
            .iter()
            .chain(&plan.passes[*index].reads)
            .any(|texture| *texture == TextureRef::Output)
    };
    let touching: Vec<usize> = (0..plan.passes.len()).filter(touches).collect();
    let (&[index], Role::Scene) = (&touching[..], plan.graph.manifest.identity.role) else {
        return false;
    };
    let Work::Draw(draw) = &mut plan.graph.passes[index].work else { return false };
    let clears_in_range = draw.clear.iter().flatten().all(|channel| (0.0..=1.0).contains(channel));
    let is_plain = draw.blend == Blend::Replace && draw.targets.len() == 1 && clears_in_range;
    let Some(program) = draw.fragment.as_mut().filter(|_| is_plain) else { return false };

    let module = Arc::make_mut(&mut program.module);
    let is_own = |entry: &&mut naga::EntryPoint| {
        entry.name == program.entry && entry.stage == naga::ShaderStage::Fragment
    };
    let Some(entry) = module.entry_points.iter_mut().find(is_own) else { return false };
    let colour = naga::TypeInner::Vector { size: VectorSize::Quad, scalar: naga::Scalar::F32 };
    let Some(result) = entry.function.result.as_ref().map(|result| result.ty) else { return false };
    let (wrapper, returned) = match &module.types[result].inner {
        naga::TypeInner::Struct { members, .. } if members.len() == 1 => {
            (Some(result), members[0].ty)
        }
        _ => (None, result),
    };
    if module.types[returned].inner != colour {
        return false;
    }
    let ceiling = if plan.graph.manifest.hints.linear { BRIGHTEST_LIGHT } else { 1.0 };
    let naga::Function { body, expressions, .. } = &mut entry.function;
    // An entry point that returns from inside a branch is left to the cleaning pass.
    let Some((&Statement::Return { value: Some(value) }, rest)) = body.split_last() else {
        return false;
    };
    if rest.iter().any(|statement| {
        matches!(
            statement,
            Statement::Block(_)
                | Statement::If { .. }
                | Statement::Switch { .. }
                | Statement::Loop { .. }
        )
    }) {
        return false;
    }
    body.cull(body.len() - 1..);
    return_cleaned(body, expressions, value, returned, wrapper, ceiling);
    true
}

/// `wrapper` is the struct that holds the colour, if one does.
fn return_cleaned(
    body: &mut Block,
    expressions: &mut naga::Arena<Expression>,
    value: Handle<Expression>,
    colour_type: Handle<naga::Type>,
    wrapper: Option<Handle<naga::Type>>,
    ceiling: f32,
) {
    let literals = [
        Literal::U32(0x7fff_ffff),
        Literal::U32(0x7f80_0000),
        Literal::F32(0.0),
        Literal::F32(ceiling),
    ]
    .map(|literal| expressions.append(Expression::Literal(literal), Span::UNDEFINED));
    let opaque = expressions.append(Expression::Literal(Literal::F32(1.0)), Span::UNDEFINED);
    let first = expressions.len();
    let mut add = |expression| expressions.append(expression, Span::UNDEFINED);
    let [masks @ .., ceiling] = literals;
    let [magnitude_bits, infinity_bits, zero] =
        masks.map(|value| add(Expression::Splat { size: VectorSize::Quad, value }));
    let components = vec![ceiling, ceiling, ceiling, opaque];
    let ceiling = add(Expression::Compose { ty: colour_type, components });
    let colour = wrapper.map_or(value, |_| add(Expression::AccessIndex { base: value, index: 0 }));
    // By its bits, since compilers may assume that a float is never NaN.
    let bits = add(Expression::As { expr: colour, kind: naga::ScalarKind::Uint, convert: None });
    let magnitude =
        add(Expression::Binary { op: BinaryOperator::And, left: bits, right: magnitude_bits });
    let is_nan = add(Expression::Binary {
        op: BinaryOperator::Greater,
        left: magnitude,
        right: infinity_bits,
    });
    let number = add(Expression::Select { condition: is_nan, accept: zero, reject: colour });
    let cleaned = add(Expression::Math {
        fun: MathFunction::Clamp,
        arg: number,
        arg1: Some(zero),
        arg2: Some(ceiling),
        arg3: None,
    });
    let cleaned =
        wrapper.map_or(cleaned, |ty| add(Expression::Compose { ty, components: vec![cleaned] }));
    body.push(Statement::Emit(expressions.range_from(first)), Span::UNDEFINED);
    body.push(Statement::Return { value: Some(cleaned) }, Span::UNDEFINED);
}
