//! The expression language of presets, known as EEL.
//!
//! `compile` turns text into three-address code in one pass, and `machine` runs it. All of a
//! preset's variables, constants and intermediate values are slots in one array, so an operation is
//! a few indexed reads, and running never looks up a name or allocates. Work is counted in
//! operations, not in time, so a preset meets its budget in the same way on every computer.

mod compile;
mod machine;
#[cfg(test)]
mod tests;
mod token;

pub use compile::Pool;
pub use machine::{Machine, OutOfBudget, Program, Register};
