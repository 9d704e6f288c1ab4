//! Where the numbers of a uniform lie in its block.

use naga::{ArraySize, Handle, Module, ScalarKind, Type, TypeInner};

use crate::graph::Scalar;

/// The largest uniform block that every GPU binds.
const MAX_BLOCK_BYTES: u32 = 64 << 10;

/// A scalar or vector: a whole member, a matrix's column or an array's element.
pub struct Leaf<'a> {
    /// The innermost member that it belongs to, or else the variable.
    pub name: &'a str,
    /// How many of that member's numbers come before it.
    pub first: usize,
    pub offset: u32,
    pub scalar: Scalar,
    pub lanes: usize,
}

/// The leaves of a uniform variable, in order; none if it is too large to bind.
pub fn leaves<'a>(module: &'a Module, name: &'a str, ty: Handle<Type>) -> Option<Vec<Leaf<'a>>> {
    let mut found = Vec::new();
    (module.types[ty].inner.size(module.to_ctx()) <= MAX_BLOCK_BYTES).then(|| {
        walk(module, ty, name, 0, &mut 0, &mut found);
        found
    })
}

fn walk<'a>(
    module: &'a Module,
    ty: Handle<Type>,
    name: &'a str,
    offset: u32,
    first: &mut usize,
    found: &mut Vec<Leaf<'a>>,
) {
    let mut leaf = |offset, kind, lanes| {
        let scalar = match kind {
            ScalarKind::Sint => Scalar::I32,
            ScalarKind::Uint => Scalar::U32,
            _ => Scalar::F32,
        };
        found.push(Leaf { name, first: *first, offset, scalar, lanes });
        *first += lanes;
    };
    match module.types[ty].inner {
        TypeInner::Scalar(scalar) => leaf(offset, scalar.kind, 1),
        TypeInner::Vector { size, scalar } => leaf(offset, scalar.kind, size as usize),
        TypeInner::Matrix { columns, rows, scalar } => {
            let stride = 4 * (rows as u32).next_power_of_two();
            for column in 0..columns as u32 {
                leaf(offset + column * stride, scalar.kind, rows as usize);
            }
        }
        TypeInner::Array { base, size: ArraySize::Constant(count), stride } => {
            for index in 0..count.get() {
                walk(module, base, name, offset + index * stride, first, found);
            }
        }
        TypeInner::Struct { ref members, .. } => {
            for member in members {
                let name = member.name.as_deref().unwrap_or(name);
                walk(module, member.ty, name, offset + member.offset, &mut 0, found);
            }
        }
        _ => {}
    }
}
