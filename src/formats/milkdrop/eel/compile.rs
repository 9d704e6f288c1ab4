//! Parses equations by precedence and writes their instructions as it goes, with no tree between.

use std::collections::HashMap;

use super::machine::{Instruction, Machine, Operation, Program, Register};
use super::token::{Kind, Token, tokenize};
use crate::formats::milkdrop::preset::Fault;
use crate::report::closest;

/// Levels of brackets, calls and assignments inside one another.
pub const MAX_NESTING: usize = 100;

/// Each function that is one operation, with the number of its arguments.
const FUNCTIONS: [(&str, Operation, usize); 31] = {
    use Operation::*;
    [
        ("sin", Sin, 1),
        ("cos", Cos, 1),
        ("tan", Tan, 1),
        ("asin", Asin, 1),
        ("acos", Acos, 1),
        ("atan", Atan, 1),
        ("atan2", Atan2, 2),
        ("sqr", Square, 1),
        ("sqrt", Root, 1),
        ("invsqrt", InverseRoot, 1),
        ("pow", Power, 2),
        ("exp", Exp, 1),
        ("log", Log, 1),
        ("log10", Log10, 1),
        ("abs", Abs, 1),
        ("min", Min, 2),
        ("max", Max, 2),
        ("sign", Sign, 1),
        ("rand", Random, 1),
        ("int", Floor, 1),
        ("floor", Floor, 1),
        ("ceil", Ceil, 1),
        ("sigmoid", Sigmoid, 2),
        ("band", And, 2),
        ("bor", Or, 2),
        ("bnot", Not, 1),
        ("equal", Equal, 2),
        ("above", Above, 2),
        ("below", Below, 2),
        ("_aboeq", AboveOrEqual, 2),
        ("_beleq", BelowOrEqual, 2),
    ]
};

/// An infix operator and how tightly it binds.
fn infix(symbol: &str) -> Option<(Operation, u8)> {
    use Operation::*;
    Some(match symbol {
        "||" => (Or, 1),
        "&&" => (And, 2),
        "==" => (Equal, 3),
        "!=" => (Unequal, 3),
        "<" => (Below, 3),
        "<=" => (BelowOrEqual, 3),
        ">" => (Above, 3),
        ">=" => (AboveOrEqual, 3),
        "|" => (BitOr, 4),
        "&" => (BitAnd, 5),
        "+" => (Add, 6),
        "-" => (Subtract, 6),
        "*" => (Multiply, 7),
        "/" => (Divide, 7),
        "%" => (Remainder, 7),
        "^" => (Power, 8),
        _ => return None,
    })
}

/// Variables that some blocks of code share, with their `megabuf`.
#[derive(Default)]
pub struct Pool {
    variables: HashMap<String, Register>,
    memory: Option<u32>,
}

impl Pool {
    /// The slot of a variable, which starts at 0. `name` is in lower case.
    pub fn variable(&mut self, machine: &mut Machine, name: &str) -> Register {
        let digits = name.strip_prefix("reg").filter(|digits| digits.len() == 2);
        let is_register = digits.is_some_and(|digits| digits.parse::<u8>().is_ok());
        let known =
            if is_register { machine.registers.get(name) } else { self.variables.get(name) };
        known.copied().unwrap_or_else(|| {
            let slot = machine.new_slot(0.0);
            let names = if is_register { &mut machine.registers } else { &mut self.variables };
            names.insert(name.to_owned(), slot);
            slot
        })
    }

    pub fn compile(&mut self, machine: &mut Machine, source: &str) -> Result<Program, Fault> {
        let mut attempt = |keep_breaks| {
            let tokens = tokenize(source, keep_breaks)?;
            let zero = machine.new_slot(0.0);
            let (code, constants) = (Vec::new(), HashMap::new());
            Compiler { pool: self, machine, tokens, at: 0, depth: 0, code, constants, zero }
                .program()
        };
        attempt(false).or_else(|_| attempt(true))
    }
}

/// What an expression has come to.
#[derive(Clone, Copy)]
enum Value {
    Constant(f64),
    Variable(Register),
    /// Written by the last instruction alone, which an assignment may therefore redirect.
    Fresh(Register),
    Computed(Register),
    /// Not loaded yet, since it may be assigned to.
    Cell {
        memory: u32,
        address: Register,
    },
}

type Compiled<T = Value> = Result<T, Fault>;

struct Compiler<'a> {
    pool: &'a mut Pool,
    machine: &'a mut Machine,
    /// Ends with [`Kind::End`], which is never passed.
    tokens: Vec<Token>,
    at: usize,
    depth: usize,
    code: Vec<Instruction>,
    constants: HashMap<u64, Register>,
    /// Stands in for the operands that an instruction lacks.
    zero: Register,
}

impl Compiler<'_> {
    fn program(mut self) -> Compiled<Program> {
        self.sequence()?;
        match self.peek() {
            Kind::End => Ok(Program(self.code)),
            _ => Err(self.expected("`;`")),
        }
    }

    /// Statements between semicolons, worth the last. A line's end does for a forgotten semicolon.
    fn sequence(&mut self) -> Compiled {
        let mut last = Value::Constant(0.0);
        loop {
            while self.eat(";") {}
            if matches!(self.peek(), Kind::End | Kind::Symbol(")" | "," | "]")) {
                return Ok(last);
            }
            last = self.assignment()?;
            let starts_line = self.tokens[self.at].line > self.tokens[self.at - 1].line;
            if !(self.eat(";") || starts_line && matches!(self.peek(), Kind::Name(_))) {
                return Ok(last);
            }
        }
    }

    fn assignment(&mut self) -> Compiled {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(self.fault(format!("it is nested past the limit of {MAX_NESTING} levels")));
        }
        let mut value = self.binary(0)?;
        if self.eat("?") {
            let otherwise = |this: &mut Self| match this.eat(":") {
                true => this.assignment(),
                false => Ok(Value::Constant(0.0)),
            };
            value = self.branch(value, Self::assignment, otherwise)?;
        } else if let Kind::Symbol(symbol) = *self.peek()
            && let Some(operator) = symbol.strip_suffix('=')
        {
            self.at += 1;
            let mut right = self.assignment()?;
            if let Some((operation, _)) = infix(operator) {
                right = self.operate(operation, value, right);
            }
            value = self.assign(value, right)?;
        }
        self.depth -= 1;
        Ok(value)
    }

    fn binary(&mut self, weakest: u8) -> Compiled {
        let mut left = self.unary()?;
        while let Kind::Symbol(symbol) = self.peek()
            && let Some((operation, strength)) = infix(symbol).filter(|found| found.1 > weakest)
        {
            self.at += 1;
            let truth = |this: &mut Self| {
                let right = this.binary(strength)?;
                Ok(this.operate(Operation::Or, right, Value::Constant(0.0)))
            };
            left = match operation {
                Operation::And => self.branch(left, truth, |_| Ok(Value::Constant(0.0)))?,
                Operation::Or => self.branch(left, |_| Ok(Value::Constant(1.0)), truth)?,
                _ => {
                    let left = Value::Computed(self.slot(left));
                    let right = self.binary(strength)?;
                    self.operate(operation, left, right)
                }
            };
        }
        Ok(left)
    }

    fn unary(&mut self) -> Compiled {
        let mut signs = Vec::new();
        while let Kind::Symbol(sign @ ("+" | "-" | "!")) = *self.peek() {
            signs.push(sign);
            self.at += 1;
        }
        let mut value = self.primary()?;
        while self.eat("[") {
            let offset = self.argument("]")?;
            let address = self.operate(Operation::Add, value, offset);
            value = self.cell("megabuf", address);
        }
        Ok(signs.into_iter().rev().fold(value, |value, sign| match (sign, value) {
            ("-", Value::Constant(number)) => Value::Constant(-number),
            ("-", _) => self.operate(Operation::Negate, value, Value::Constant(0.0)),
            ("!", _) => self.operate(Operation::Not, value, Value::Constant(0.0)),
            _ => value,
        }))
    }

    fn primary(&mut self) -> Compiled {
        let kind = self.peek().clone();
        if !matches!(kind, Kind::Number(_) | Kind::Name(_) | Kind::Symbol("(")) {
            return Err(self.expected("a value"));
        }
        self.at += 1;
        match kind {
            Kind::Number(number) => Ok(Value::Constant(number)),
            Kind::Name(name) if self.eat("(") => self.call(&name),
            Kind::Name(name) if name == "gmem" && self.eat("[") => {
                let address = self.argument("]")?;
                Ok(self.cell("gmegabuf", address))
            }
            Kind::Name(name) => Ok(Value::Variable(self.pool.variable(self.machine, &name))),
            _ => self.argument(")"),
        }
    }

    /// A sequence and the symbol that ends it.
    fn argument(&mut self, end: &str) -> Compiled {
        let value = self.sequence()?;
        if self.eat(end) { Ok(value) } else { Err(self.expected(&format!("`{end}`"))) }
    }

    fn call(&mut self, name: &str) -> Compiled {
        match name {
            "if" => {
                let condition = self.argument(",")?;
                self.branch(condition, |this| this.argument(","), |this| this.argument(")"))
            }
            "megabuf" | "gmegabuf" => {
                let address = self.argument(")")?;
                Ok(self.cell(name, address))
            }
            "assign" => {
                let (target, value) = (self.argument(",")?, self.argument(")")?);
                self.assign(target, value)
            }
            "exec2" => self.argument(",").and_then(|_| self.argument(")")),
            "exec3" => self.argument(",").and_then(|_| self.call("exec2")),
            "loop" => {
                let (count, left) = (self.argument(",")?, self.machine.new_slot(0.0));
                self.put(left, count);
                let entry = self.jump(Operation::Jump, self.zero, 0);
                self.argument(")")?;
                self.land(entry);
                self.jump(Operation::CountDown, left, entry + 1);
                Ok(Value::Constant(0.0))
            }
            "while" => {
                let start = self.code.len();
                let condition = self.argument(")")?;
                let condition = self.slot(condition);
                self.jump(Operation::Repeat, condition, start);
                Ok(Value::Constant(0.0))
            }
            _ => self.function(name),
        }
    }

    fn function(&mut self, name: &str) -> Compiled {
        let Some(&(_, operation, arguments)) = FUNCTIONS.iter().find(|known| known.0 == name)
        else {
            let meant = closest(name, FUNCTIONS.iter().map(|known| known.0));
            let meant = meant.map_or(String::new(), |meant| format!("; did you mean `{meant}`?"));
            return Err(self.fault(format!("there is no function `{name}`{meant}")));
        };
        let first = self.argument(if arguments == 2 { "," } else { ")" })?;
        let first = Value::Computed(self.slot(first));
        let second = if arguments == 2 { self.argument(")")? } else { Value::Constant(0.0) };
        Ok(self.operate(operation, first, second))
    }

    /// Only the side that is chosen runs.
    fn branch(
        &mut self,
        condition: Value,
        then: impl FnOnce(&mut Self) -> Compiled,
        otherwise: impl FnOnce(&mut Self) -> Compiled,
    ) -> Compiled {
        let (condition, result) = (self.slot(condition), self.machine.new_slot(0.0));
        let to_otherwise = self.jump(Operation::JumpUnless, condition, 0);
        let value = then(self)?;
        self.put(result, value);
        let to_end = self.jump(Operation::Jump, self.zero, 0);
        self.land(to_otherwise);
        let value = otherwise(self)?;
        self.put(result, value);
        self.land(to_end);
        Ok(Value::Computed(result))
    }

    fn assign(&mut self, target: Value, value: Value) -> Compiled {
        match target {
            Value::Variable(slot) => {
                self.put(slot, value);
                Ok(target)
            }
            Value::Cell { memory, address } => {
                let slot = self.slot(value);
                self.emit(Operation::Store, slot, address, memory);
                Ok(Value::Computed(slot))
            }
            _ => Err(self.fault("only a variable or a cell can stand left of `=`".into())),
        }
    }

    fn cell(&mut self, buffer: &str, address: Value) -> Value {
        let memory = match buffer {
            "gmegabuf" => 0,
            _ => *self.pool.memory.get_or_insert_with(|| self.machine.new_memory()),
        };
        Value::Cell { memory, address: self.slot(address) }
    }

    fn operate(&mut self, operation: Operation, a: Value, b: Value) -> Value {
        let (a, b, result) = (self.slot(a), self.slot(b), self.machine.new_slot(0.0));
        self.emit(operation, result, a, b.0);
        Value::Fresh(result)
    }

    fn put(&mut self, target: Register, value: Value) {
        match (value, self.code.last_mut()) {
            (Value::Fresh(slot), Some(last)) if last.result == slot.0 => last.result = target.0,
            (Value::Cell { memory, address }, _) => {
                self.emit(Operation::Load, target, address, memory)
            }
            _ => {
                let source = self.slot(value);
                self.emit(Operation::Copy, target, source, 0);
            }
        }
    }

    fn slot(&mut self, value: Value) -> Register {
        match value {
            Value::Variable(slot) | Value::Fresh(slot) | Value::Computed(slot) => slot,
            Value::Constant(number) => *self
                .constants
                .entry(number.to_bits())
                .or_insert_with(|| self.machine.new_slot(number)),
            Value::Cell { .. } => {
                let slot = self.machine.new_slot(0.0);
                self.put(slot, value);
                slot
            }
        }
    }

    fn emit(&mut self, operation: Operation, result: Register, a: Register, b: u32) {
        self.code.push(Instruction { operation, result: result.0, a: a.0, b });
    }

    /// Gives the jump's own number, for [`Self::land`].
    fn jump(&mut self, operation: Operation, condition: Register, to: usize) -> usize {
        self.emit(operation, self.zero, condition, to as u32);
        self.code.len() - 1
    }

    fn land(&mut self, jump: usize) {
        self.code[jump].b = self.code.len() as u32;
    }

    fn peek(&self) -> &Kind {
        &self.tokens[self.at].kind
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let found = matches!(self.peek(), Kind::Symbol(next) if *next == symbol);
        self.at += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> Fault {
        let found = match self.peek() {
            Kind::Number(number) => format!("`{number}`"),
            Kind::Name(name) => format!("`{name}`"),
            Kind::Symbol(symbol) => format!("`{symbol}`"),
            Kind::End => "the end".into(),
        };
        self.fault(format!("expected {what} but found {found}"))
    }

    fn fault(&self, message: String) -> Fault {
        Fault { line: self.tokens[self.at].line, message }
    }
}
