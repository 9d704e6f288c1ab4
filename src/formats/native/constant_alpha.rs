//! Proves, where it can, that a fragment program writes an alpha of 1.

use naga::{Arena, Expression, Function, Handle, Literal, Module, Statement, TypeInner};

use crate::graph::{Program, statements};

const ALPHA: usize = 3;
/// Bounds the work on a shader of any size. Past it, nothing is proved.
const MAX_STEPS: u32 = 500;

/// For the colour at `location`.
pub fn writes_alpha_one(program: &Program, location: usize) -> bool {
    let module = &*program.module;
    let mut entries = module.entry_points.iter();
    let Some(entry) = entries.find(|entry| entry.name == program.entry) else { return false };
    let Some(result) = &entry.function.result else { return false };
    let mut proof = Proof { module, steps_left: MAX_STEPS };
    let TypeInner::Struct { members, .. } = &module.types[result.ty].inner else {
        return proof.returns_one(&entry.function, &[ALPHA]);
    };
    let is_there = |member: &naga::StructMember| matches!(member.binding, Some(naga::Binding::Location { location: own, .. }) if own as usize == location);
    let member = members.iter().position(is_there);
    member.is_some_and(|member| proof.returns_one(&entry.function, &[member, ALPHA]))
}

/// Each `path` leads through members and lanes, from a value to the number in question.
struct Proof<'a> {
    module: &'a Module,
    steps_left: u32,
}

/// The expressions of a function, or of the module's constants.
type Body = Arena<Expression>;

impl<'a> Proof<'a> {
    fn returns_one(&mut self, function: &'a Function, path: &[usize]) -> bool {
        statements(&function.body).into_iter().all(|statement| match *statement {
            Statement::Return { value: Some(value) } => {
                self.is_one(&function.expressions, value, path)
            }
            _ => true,
        })
    }

    fn is_one(&mut self, body: &Body, value: Handle<Expression>, path: &[usize]) -> bool {
        let Some(steps_left) = self.steps_left.checked_sub(1) else { return false };
        self.steps_left = steps_left;
        let module = self.module;
        match (&body[value], path) {
            (&Expression::Literal(Literal::F32(number)), []) => number == 1.0,
            (&Expression::Constant(constant), _) => {
                self.is_one(&module.global_expressions, module.constants[constant].init, path)
            }
            (&Expression::Splat { value, .. }, [_]) => self.is_one(body, value, &[]),
            (Expression::Compose { ty, components }, [index, rest @ ..]) => {
                match (&module.types[*ty].inner, components.last()) {
                    // The last lane is the last part, or the last lane of that.
                    (&TypeInner::Vector { size, .. }, Some(&last)) => {
                        *index + 1 == size as usize && self.ends_in_one(body, last)
                    }
                    _ => components.get(*index).is_some_and(|&part| self.is_one(body, part, rest)),
                }
            }
            (&Expression::AccessIndex { base, index }, _) => {
                self.is_one(body, base, &[&[index as usize], path].concat())
            }
            (&Expression::Select { accept, reject, .. }, _) => {
                self.is_one(body, accept, path) && self.is_one(body, reject, path)
            }
            (&Expression::CallResult(function), _) => {
                self.returns_one(&module.functions[function], path)
            }
            _ => false,
        }
    }

    fn ends_in_one(&mut self, body: &Body, value: Handle<Expression>) -> bool {
        match &body[value] {
            Expression::Compose { components, .. } => {
                components.last().is_some_and(|&last| self.ends_in_one(body, last))
            }
            &Expression::Splat { value, .. } => self.is_one(body, value, &[]),
            _ => self.is_one(body, value, &[]),
        }
    }
}
