//! Arithmetic that a definition writes as text, such as `max(width / 4, 16)`, read into an [`Expr`].

use std::cell::Cell;

use crate::graph::{Expr, Lanes, Operator, Scope};

/// These bound the recursion here and in evaluation, and the work of each frame.
const MAX_CHARS: usize = 400;
const MAX_TERMS: usize = 400;
const MAX_BRACKETS: usize = 32;

/// Gives a name its value. It is also told the name before, so that in `shape == box` the choices of
/// `shape` can be looked at. The error is the whole complaint.
pub type Names<'a> = &'a dyn Fn(&str, &str) -> Result<Expr, String>;

/// The error says what is wrong.
pub fn parse(text: &str, names: Names<'_>) -> Result<Expr, String> {
    if text.len() > MAX_CHARS {
        return Err(format!("it is past the limit of {MAX_CHARS} characters"));
    }
    let mut depths = text.chars().scan(0_usize, |depth, c| {
        *depth = (*depth + usize::from(c == '(')).saturating_sub(usize::from(c == ')'));
        Some(*depth)
    });
    if depths.any(|depth| depth > MAX_BRACKETS) {
        return Err(format!("its brackets are nested past the limit of {MAX_BRACKETS}"));
    }
    let mut parser = Parser { rest: text, names, last_name: "" };
    let formula = parser.operators(0)?;
    let mut terms = 0..MAX_TERMS;
    if formula.any(&mut |_| terms.next().is_none()) {
        return Err(format!("it is past the limit of {MAX_TERMS} terms"));
    }
    if parser.rest.trim().is_empty() { Ok(folded(formula)) } else { Err(parser.unexpected()) }
}

/// A constant, if `value` depends on nothing. The validator can then hold it against the limits.
pub fn folded(value: Expr) -> Expr {
    struct Probe(Cell<bool>);

    impl Scope for Probe {
        fn leaf(&self, _: &Expr) -> Lanes {
            self.0.set(true);
            [0.0; 4]
        }
    }

    let varies = Probe(Cell::new(false));
    let lanes = value.evaluate(&varies);
    if varies.0.get() { value } else { Expr::Constant(lanes) }
}

pub fn not(value: Expr) -> Expr {
    value.with(Operator::Equal, Expr::number(0))
}

fn negated(value: Expr) -> Expr {
    Expr::number(0).with(Operator::Subtract, value)
}

pub fn ceil(value: Expr) -> Expr {
    negated(negated(value).floor())
}

pub fn round(value: Expr) -> Expr {
    value.with(Operator::Add, Expr::number(0.5)).floor()
}

type Combine = fn(Expr, Expr) -> Expr;

/// From the loosest binding to the tightest.
const LEVELS: [&[(&str, Combine)]; 5] = [
    &[("or", |a, b| not(not(a).with(Operator::Min, not(b))))],
    &[("and", |a, b| not(not(a).with(Operator::Max, not(b))))],
    &[
        ("==", |a, b| a.with(Operator::Equal, b)),
        ("!=", |a, b| not(a.with(Operator::Equal, b))),
        ("<=", |a, b| not(b.with(Operator::Less, a))),
        (">=", |a, b| not(a.with(Operator::Less, b))),
        ("<", |a, b| a.with(Operator::Less, b)),
        (">", |a, b| b.with(Operator::Less, a)),
    ],
    &[("+", |a, b| a.with(Operator::Add, b)), ("-", |a, b| a.with(Operator::Subtract, b))],
    &[
        ("*", |a, b| a.with(Operator::Multiply, b)),
        ("/", |a, b| a.with(Operator::Divide, b)),
        ("%", |a, b| a.with(Operator::Remainder, b)),
    ],
];

/// `not` applies to a whole comparison.
const COMPARISON: usize = 2;

fn is_word_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '.' | '$')
}

struct Parser<'a> {
    rest: &'a str,
    names: Names<'a>,
    last_name: &'a str,
}

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(token);
        let whole =
            |rest: &&str| !(token.starts_with(is_word_char) && rest.starts_with(is_word_char));
        rest.filter(whole).map(|rest| self.rest = rest).is_some()
    }

    fn unexpected(&self) -> String {
        match self.rest.trim() {
            "" => "it ends too soon".into(),
            rest => format!("it cannot be read from `{rest}` on"),
        }
    }

    fn operators(&mut self, level: usize) -> Result<Expr, String> {
        let Some(operators) = LEVELS.get(level) else { return self.atom() };
        if level == COMPARISON && self.eat("not") {
            return self.operators(level).map(not);
        }
        let mut left = self.operators(level + 1)?;
        while let Some((_, combine)) = operators.iter().find(|(token, _)| self.eat(token)) {
            left = combine(left, self.operators(level + 1)?);
        }
        Ok(left)
    }

    fn atom(&mut self) -> Result<Expr, String> {
        if self.eat("-") {
            return self.atom().map(negated);
        }
        let text = self.rest.trim_start();
        self.rest = text.trim_start_matches(is_word_char);
        let word = &text[..text.len() - self.rest.len()];
        if self.eat("(") {
            return self.call(word);
        }
        match word.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(Expr::number(number)),
            _ if word.is_empty() => Err(self.unexpected()),
            _ => (self.names)(word, std::mem::replace(&mut self.last_name, word)),
        }
    }

    fn call(&mut self, function: &str) -> Result<Expr, String> {
        let first = self.operators(0)?;
        let second = if self.eat(",") { Some(self.operators(0)?) } else { None };
        if !self.eat(")") {
            return Err(self.unexpected());
        }
        let root = |value: Expr| value.with(Operator::Power, Expr::number(0.5));
        Ok(match (&*function.to_lowercase(), second) {
            ("", None) => first,
            ("floor", None) => first.floor(),
            ("ceil", None) => ceil(first),
            ("round", None) => round(first),
            ("sqrt", None) => root(first),
            ("abs", None) => root(first.with(Operator::Power, Expr::number(2))),
            ("min", Some(second)) => first.with(Operator::Min, second),
            ("max", Some(second)) => first.with(Operator::Max, second),
            ("pow", Some(second)) => first.with(Operator::Power, second),
            _ => return Err(format!("there is no function `{function}` with these arguments")),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Builtin;

    struct Hundred;

    impl Scope for Hundred {
        fn leaf(&self, _: &Expr) -> Lanes {
            [100.0; 4]
        }
    }

    fn value(text: &str) -> Result<f64, String> {
        let names = |name: &str, _: &str| match name {
            "order" => Ok(Builtin::Time.into()),
            _ => Err(format!("no `{name}`")),
        };
        parse(text, &names).map(|formula| formula.evaluate(&Hundred)[0])
    }

    #[test]
    fn operators_bind_as_usual() {
        for (text, expected) in [
            ("max(floor(order / 3.0), 1) - 2 * -(1 + .5) - 1", 35.0),
            ("ceil(order/3) + round(2.5) + abs(-4) + pow(2, sqrt(9)) + 7 % 4", 52.0),
            ("order >= 100 and not 1 + 1 != 2", 1.0),
            ("0 or order < 100 or 2 <= 1", 0.0),
            ("0 and 0 or -5", 1.0),
        ] {
            assert_eq!(value(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn a_fault_is_named() {
        let deep = "(".repeat(399);
        for (text, words) in [
            ("odrer", "`odrer`"),
            (&deep, "limit of 32"),
            (&deep[..32], "too soon"),
            ("sin(1)", "`sin`"),
            ("1 order", "`order`"),
        ] {
            assert!(value(text).unwrap_err().contains(words), "{text}: {:?}", value(text));
        }
    }
}
