//! Integer constant expressions, as `#if` and array sizes use them.

use super::token::Token;

/// Loosest first.
const PRECEDENCE: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// Bounds the recursion below; real conditions have a few dozen tokens.
const MAX_TOKENS: usize = 1000;

/// The value of `tokens`, with `name` giving the value of each word.
pub fn evaluate(tokens: &[Token], name: &dyn Fn(&str) -> Option<i64>) -> Option<i64> {
    if tokens.len() > MAX_TOKENS {
        return None;
    }
    let mut parser = Parser { rest: tokens, name };
    parser.binary(0).filter(|_| parser.rest.is_empty())
}

struct Parser<'a> {
    rest: &'a [Token],
    name: &'a dyn Fn(&str) -> Option<i64>,
}

impl Parser<'_> {
    fn binary(&mut self, loosest: usize) -> Option<i64> {
        let mut left = self.unary()?;
        while let Some(operator) = self.rest.first() {
            let level = PRECEDENCE.iter().position(|level| operator.is_any(level));
            let Some(level) = level.filter(|&level| level >= loosest) else { break };
            self.rest.split_off_first();
            left = apply(&operator.text, left, self.binary(level + 1)?);
        }
        Some(left)
    }

    fn unary(&mut self) -> Option<i64> {
        let token = self.rest.split_off_first()?;
        match &*token.text {
            "!" => Some(i64::from(self.unary()? == 0)),
            "~" => Some(!self.unary()?),
            "-" => Some(self.unary()?.wrapping_neg()),
            "+" => self.unary(),
            "(" => {
                let value = self.binary(0)?;
                self.rest.split_off_first()?.is(")").then_some(value)
            }
            word if token.is_word() => (self.name)(word),
            _ => token.integer(),
        }
    }
}

fn apply(operator: &str, a: i64, b: i64) -> i64 {
    match operator {
        "||" => i64::from(a != 0 || b != 0),
        "&&" => i64::from(a != 0 && b != 0),
        "|" => a | b,
        "^" => a ^ b,
        "&" => a & b,
        "==" => i64::from(a == b),
        "!=" => i64::from(a != b),
        "<" => i64::from(a < b),
        ">" => i64::from(a > b),
        "<=" => i64::from(a <= b),
        ">=" => i64::from(a >= b),
        "<<" => a.wrapping_shl(b as u32),
        ">>" => a.wrapping_shr(b as u32),
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        // Zero, because the division may stand on the side of `&&` that does not count.
        "/" => a.checked_div(b).unwrap_or(0),
        _ => a.checked_rem(b).unwrap_or(0),
    }
}
