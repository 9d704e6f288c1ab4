//! A pass's `WIDTH` and `HEIGHT`: arithmetic over `$WIDTH`, `$HEIGHT` and the inputs.

use crate::graph::{Expr, Operator};

/// Bounds the recursion here and in evaluation.
const MAX_CHARS: usize = 400;

/// `variable` gives the value of a name after `$`. The error says what is wrong.
pub fn parse(text: &str, variable: &dyn Fn(&str) -> Option<Expr>) -> Result<Expr, String> {
    if text.len() > MAX_CHARS {
        return Err(format!("it is longer than {MAX_CHARS} characters"));
    }
    let mut parser = Parser { rest: text, variable };
    let size = parser.sum()?;
    if parser.rest.trim().is_empty() { Ok(size) } else { Err(parser.unexpected()) }
}

struct Parser<'a> {
    rest: &'a str,
    variable: &'a dyn Fn(&str) -> Option<Expr>,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, symbol: char) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        self.rest =
            text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '.'));
        &text[..text.len() - self.rest.len()]
    }

    fn unexpected(&self) -> String {
        match self.rest.trim() {
            "" => "it ends too soon".into(),
            rest => format!("it cannot be read from `{rest}` on"),
        }
    }

    fn chain(
        &mut self,
        operators: &[(char, Operator)],
        operand: fn(&mut Self) -> Result<Expr, String>,
    ) -> Result<Expr, String> {
        let mut left = operand(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|(symbol, _)| self.eat(*symbol)) {
            left = left.with(operator, operand(self)?);
        }
        Ok(left)
    }

    fn sum(&mut self) -> Result<Expr, String> {
        self.chain(&[('+', Operator::Add), ('-', Operator::Subtract)], |parser| {
            parser.chain(
                &[('*', Operator::Multiply), ('/', Operator::Divide), ('%', Operator::Remainder)],
                Self::atom,
            )
        })
    }

    fn atom(&mut self) -> Result<Expr, String> {
        let negated = |value| Expr::number(0).with(Operator::Subtract, value);
        if self.eat('-') {
            return self.atom().map(negated);
        }
        if self.eat('$') {
            let name = self.word();
            return (self.variable)(name).ok_or_else(|| format!("there is no input `{name}`"));
        }
        let word = self.word();
        if !self.eat('(') {
            self.rest =
                if word.is_empty() || word.parse::<f64>().is_ok() { self.rest } else { word };
            return word.parse::<f64>().map(Expr::number).map_err(|_| self.unexpected());
        }
        let first = self.sum()?;
        let second = if self.eat(',') { Some(self.sum()?) } else { None };
        if !self.eat(')') {
            return Err(self.unexpected());
        }
        Ok(match (&*word.to_lowercase(), second) {
            ("", None) => first,
            ("floor", None) => first.floor(),
            ("ceil", None) => negated(negated(first).floor()),
            ("round", None) => first.with(Operator::Add, Expr::number(0.5)).floor(),
            ("sqrt", None) => first.with(Operator::Power, Expr::number(0.5)),
            ("abs", None) => first
                .with(Operator::Power, Expr::number(2))
                .with(Operator::Power, Expr::number(0.5)),
            ("min", Some(second)) => first.with(Operator::Min, second),
            ("max", Some(second)) => first.with(Operator::Max, second),
            ("pow", Some(second)) => first.with(Operator::Power, second),
            _ => return Err(format!("there is no function `{word}` with these arguments")),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Lanes, Scope};

    struct NoLeaves;

    impl Scope for NoLeaves {
        fn leaf(&self, leaf: &Expr) -> Lanes {
            panic!("{leaf:?}")
        }
    }

    fn value(text: &str) -> Result<f64, String> {
        parse(text, &|name| (name == "WIDTH").then(|| Expr::number(100)))
            .map(|size| size.evaluate(&NoLeaves)[0])
    }

    #[test]
    fn sizes_follow_arithmetic() {
        assert_eq!(value("max(floor($WIDTH / 3.0), 1) - 2 * -(1 + .5) - 1"), Ok(35.0));
        assert_eq!(value("ceil($WIDTH/3) + round(2.5) + abs(-4) + pow(2, sqrt(9))"), Ok(49.0));
    }

    #[test]
    fn a_fault_is_named() {
        for (text, words) in [
            ("$WIDHT", "`WIDHT`"),
            ("WIDTH / 2", "`WIDTH`"),
            ("min(1", "too soon"),
            ("sin(1)", "`sin`"),
            ("1 2", "`2`"),
        ] {
            assert!(value(text).unwrap_err().contains(words), "{text}: {:?}", value(text));
        }
    }
}
