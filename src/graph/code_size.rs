//! How much code a driver has to compile. Drivers copy a function into each place that calls it, so
//! a few lines can stand for millions of operations.

use naga::{Block, Expression, Function, Module, Statement};

use super::{Graph, Program, Work};

/// From this size a compile may take minutes. The largest shipped shader has a fraction of it.
const LARGE: u64 = 40_000;

impl Graph {
    pub fn has_large_shader(&self) -> bool {
        let programs = self.passes.iter().flat_map(|pass| match &pass.work {
            Work::Draw(draw) => [draw.fragment.as_ref(), draw.vertex.as_ref()],
            Work::Compute { program, .. } => [Some(program), None],
            Work::Copy { .. } => [None, None],
        });
        programs.flatten().any(|program| program.code_size() > LARGE)
    }
}

impl Program {
    /// In expressions, with every call replaced by what it calls.
    fn code_size(&self) -> u64 {
        let module: &Module = &self.module;
        // A function comes after all that it calls.
        let mut sizes = Vec::new();
        for (_, function) in module.functions.iter() {
            sizes.push(size_of_function(function, &sizes));
        }
        let entries = module.entry_points.iter().filter(|entry| entry.name == self.entry);
        let code = entries.map(|entry| size_of_function(&entry.function, &sizes)).max();
        let constants = module.global_expressions.iter().map(|(_, own)| size_of_expression(own));
        code.unwrap_or(0).saturating_add(constants.sum())
    }
}

fn size_of_function(function: &Function, earlier: &[u64]) -> u64 {
    let own: u64 = function.expressions.iter().map(|(_, own)| size_of_expression(own)).sum();
    own.saturating_add(size_of_calls(&function.body, earlier))
}

/// A table counts by its entries.
fn size_of_expression(expression: &Expression) -> u64 {
    match expression {
        Expression::Compose { components, .. } => components.len() as u64,
        _ => 1,
    }
}

fn size_of_calls(block: &Block, sizes: &[u64]) -> u64 {
    let all = |blocks: &mut dyn Iterator<Item = &Block>| {
        blocks.map(|block| size_of_calls(block, sizes)).fold(0, u64::saturating_add)
    };
    let size = |statement: &Statement| match statement {
        Statement::Call { function, .. } => sizes.get(function.index()).copied().unwrap_or(0),
        Statement::Block(inner) => size_of_calls(inner, sizes),
        Statement::If { accept, reject, .. } => all(&mut [accept, reject].into_iter()),
        Statement::Loop { body, continuing, .. } => all(&mut [body, continuing].into_iter()),
        Statement::Switch { cases, .. } => all(&mut cases.iter().map(|case| &case.body)),
        _ => 0,
    };
    block.iter().map(size).fold(0, u64::saturating_add)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn doubling(functions: u32) -> u64 {
        let each = |n| {
            format!(
                "fn g{n}(x: f32) -> f32 {{ if x > 0.0 {{ return g{0}(x); }} return g{0}(-x); }}",
                n - 1
            )
        };
        let wgsl = format!(
            "fn g0(x: f32) -> f32 {{ return sin(x); }} {}
            @fragment fn main() -> @location(0) vec4f {{ return vec4f(g{functions}(1.0)); }}",
            (1..=functions).map(each).collect::<String>()
        );
        Program::built_in(&wgsl, "main").code_size()
    }

    #[test]
    fn each_call_counts_as_a_copy_and_nothing_overflows() {
        assert!(doubling(5) < LARGE / 50 && doubling(13) > LARGE);
        assert_eq!(doubling(80), u64::MAX);
    }
}
