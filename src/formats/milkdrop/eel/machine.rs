//! Runs compiled equations.

use std::collections::HashMap;
use std::ops::{Index, IndexMut};

/// Cells in `megabuf` and in `gmegabuf`.
const MEMORY_CELLS: usize = 1 << 20;
/// Numbers nearer than this are equal, and those this near 0 are false.
const TOLERANCE: f64 = 0.00001;

/// Where a number is kept in a [`Machine`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Copy,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Negate,
    BitAnd,
    BitOr,
    And,
    Or,
    Not,
    Equal,
    Unequal,
    Below,
    BelowOrEqual,
    Above,
    AboveOrEqual,
    Min,
    Max,
    Abs,
    Sign,
    Floor,
    Ceil,
    Square,
    Root,
    InverseRoot,
    Exp,
    Log,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Sigmoid,
    Random,
    /// From the cell at `a` of memory number `b`.
    Load,
    /// `result` is read, and goes to the cell at `a` of memory number `b`.
    Store,
    /// The jumps go to instruction number `b`.
    Jump,
    JumpUnless,
    /// Jumps while `a` is true.
    Repeat,
    /// Takes 1 from `a`, and jumps unless that leaves it negative.
    CountDown,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub operation: Operation,
    pub result: u32,
    pub a: u32,
    pub b: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Program(pub(super) Vec<Instruction>);

impl Program {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

#[derive(Debug, PartialEq)]
pub struct OutOfBudget;

/// The state of all of one preset's equations.
#[derive(Clone)]
pub struct Machine {
    slots: Vec<f64>,
    /// Empty until [`Self::allocate`]. Number 0 is `gmegabuf`.
    memories: Vec<Vec<f64>>,
    /// The slots of `reg00` to `reg99`, which all pools share.
    pub(super) registers: HashMap<String, Register>,
    pub random: fastrand::Rng,
    /// The operations that may still be run.
    pub budget: i64,
}

impl Machine {
    pub fn new(seed: u64) -> Self {
        let (memories, random) = (vec![Vec::new()], fastrand::Rng::with_seed(seed));
        Self { slots: Vec::new(), memories, registers: HashMap::new(), random, budget: 0 }
    }

    pub(super) fn new_slot(&mut self, value: f64) -> Register {
        self.slots.push(value);
        Register(self.slots.len() as u32 - 1)
    }

    pub(super) fn new_memory(&mut self) -> u32 {
        self.memories.push(Vec::new());
        self.memories.len() as u32 - 1
    }

    /// Makes room for the memories, before the first run. The system gives pages as they are touched.
    pub fn allocate(&mut self) {
        self.memories.fill_with(|| vec![0.0; MEMORY_CELLS]);
    }

    /// A slot's value, fit for drawing with: finite, whatever the equations did.
    pub fn get(&self, slot: Register) -> f32 {
        let value = self[slot] as f32;
        if value.is_finite() { value } else { 0.0 }
    }

    pub fn read<const N: usize>(&self, slots: &[Register; N]) -> [f64; N] {
        slots.map(|slot| self[slot])
    }

    pub fn write<const N: usize>(&mut self, slots: &[Register; N], values: &[f64; N]) {
        for (&slot, &value) in slots.iter().zip(values) {
            self[slot] = value;
        }
    }

    /// For the switches of which MilkDrop reads only the whole part.
    pub fn is_set(&self, slot: Register) -> bool {
        self[slot].abs() >= 1.0
    }

    pub fn is_on(&self, slot: Register) -> bool {
        is_true(self[slot])
    }

    /// A run is charged the program's length, and each turn of a loop the length of its body.
    pub fn run(&mut self, program: &Program) -> Result<(), OutOfBudget> {
        use Operation::*;
        let (code, slots) = (&program.0[..], &mut self.slots[..]);
        self.budget -= code.len() as i64;
        let mut next = 0;
        while next < code.len() {
            let Instruction { operation, result, a: first, b: second } = code[next];
            next += 1;
            let a = slots[first as usize];
            macro_rules! b {
                () => {
                    slots[second as usize]
                };
            }
            slots[result as usize] = match operation {
                Copy => a,
                Add => a + b!(),
                Subtract => a - b!(),
                Multiply => a * b!(),
                Divide => finite(a / b!()),
                Remainder => (a.abs() as u32).checked_rem(b!().abs() as u32).unwrap_or(0).into(),
                Power => finite(a.powf(b!())),
                Negate => -a,
                BitAnd => (a as i64 & b!() as i64) as f64,
                BitOr => (a as i64 | b!() as i64) as f64,
                And => (is_true(a) && is_true(b!())).into(),
                Or => (is_true(a) || is_true(b!())).into(),
                Not => (!is_true(a)).into(),
                Equal => (!is_true(a - b!())).into(),
                Unequal => is_true(a - b!()).into(),
                Below => (a < b!()).into(),
                BelowOrEqual => (a <= b!()).into(),
                Above => (a > b!()).into(),
                AboveOrEqual => (a >= b!()).into(),
                Min => a.min(b!()),
                Max => a.max(b!()),
                Abs => a.abs(),
                Sign => f64::from(a > 0.0) - f64::from(a < 0.0),
                Floor => a.floor(),
                Ceil => a.ceil(),
                Square => finite(a * a),
                Root => a.abs().sqrt(),
                InverseRoot => finite(a.abs().sqrt().recip()),
                Exp => finite(a.exp()),
                Log => finite(a.ln()),
                Log10 => finite(a.log10()),
                Sin => finite(a.sin()),
                Cos => finite(a.cos()),
                Tan => finite(a.tan()),
                Asin => finite(a.asin()),
                Acos => finite(a.acos()),
                Atan => a.atan(),
                Atan2 => a.atan2(b!()),
                Sigmoid => 1.0 / (1.0 + (-a * b!()).exp()),
                Random => self.random.f64() * a.floor().max(1.0),
                Load => cell(&mut self.memories[second as usize], a).map_or(0.0, |cell| *cell),
                Store => {
                    if let Some(cell) = cell(&mut self.memories[second as usize], a) {
                        *cell = finite(slots[result as usize]);
                    }
                    continue;
                }
                Jump => {
                    next = second as usize;
                    continue;
                }
                JumpUnless => {
                    if !is_true(a) {
                        next = second as usize;
                    }
                    continue;
                }
                Repeat | CountDown => {
                    if operation == CountDown {
                        slots[first as usize] = a - 1.0;
                    }
                    if if operation == Repeat { is_true(a) } else { a >= 1.0 } {
                        self.budget -= next as i64 - i64::from(second);
                        next = if self.budget < 0 { code.len() } else { second as usize };
                    }
                    continue;
                }
            };
        }
        if self.budget < 0 { Err(OutOfBudget) } else { Ok(()) }
    }
}

impl Index<Register> for Machine {
    type Output = f64;

    fn index(&self, slot: Register) -> &f64 {
        &self.slots[slot.0 as usize]
    }
}

impl IndexMut<Register> for Machine {
    fn index_mut(&mut self, slot: Register) -> &mut f64 {
        &mut self.slots[slot.0 as usize]
    }
}

fn cell(memory: &mut [f64], address: f64) -> Option<&mut f64> {
    memory.get_mut(usize::try_from((address + TOLERANCE) as i64).ok()?)
}

fn is_true(value: f64) -> bool {
    value.abs() > TOLERANCE
}

/// A result with no value is 0, so that one bad frame does not spoil a variable for good.
fn finite(value: f64) -> f64 {
    if value.is_finite() { value } else { 0.0 }
}
