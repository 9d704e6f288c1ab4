//! A shader's top level, split into functions and declarations.
//!
//! This is only as much of a parser as the rewrites need. It never fails: what it does not
//! recognise passes through, and glslang gives the error.

use std::rc::Rc;

use super::token::{Token, find_outer, is_at, past_group, split_outer};

const QUALIFIERS: [&str; 11] = [
    "const",
    "uniform",
    "in",
    "out",
    "varying",
    "attribute",
    "flat",
    "smooth",
    "noperspective",
    "centroid",
    "invariant",
];

/// One function, or everything up to a semicolon.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub tokens: &'a [Token],
    /// Where a function's `{` is.
    pub body: Option<usize>,
}

/// `qualifiers type name[size] = value, name;`
pub struct Declaration<'a> {
    pub qualifiers: &'a [Token],
    /// With any array size, or a whole `struct`.
    pub type_tokens: &'a [Token],
    pub variables: Vec<Variable<'a>>,
}

pub struct Variable<'a> {
    pub tokens: &'a [Token],
    pub name: &'a Token,
    /// With its brackets.
    pub array: &'a [Token],
    pub value: &'a [Token],
}

pub fn split(mut tokens: &[Token]) -> Vec<Item<'_>> {
    let mut items = Vec::new();
    while !tokens.is_empty() {
        let (mut end, mut body) = (0, None);
        while let Some(token) = tokens.get(end).filter(|_| body.is_none()) {
            if token.is("{") && end > 0 && tokens[end - 1].is(")") {
                body = Some(end);
            }
            end = if token.nesting() > 0 { past_group(tokens, end) } else { end + 1 };
            if token.is(";") {
                break;
            }
        }
        items.push(Item { tokens: &tokens[..end], body });
        tokens = &tokens[end..];
    }
    items
}

impl<'a> Item<'a> {
    /// The name of the function that this item defines.
    pub fn function_name(&self) -> Option<&'a Rc<str>> {
        let head = &self.tokens[..self.body?];
        head[..find_outer(head, 0, "(")].last().map(|name| &name.text)
    }

    pub fn declaration(&self) -> Option<Declaration<'a>> {
        let (end, tokens) = self.tokens.split_last()?;
        end.is(";").then(|| Declaration::parse(tokens)).flatten()
    }

    /// The functions and variables that this item brings into scope.
    pub fn declared_names(&self) -> Vec<&'a Rc<str>> {
        let variables = self.declaration().into_iter().flat_map(|found| found.variables);
        variables.map(|variable| &variable.name.text).chain(self.function_name()).collect()
    }
}

impl<'a> Declaration<'a> {
    /// Reads a statement, without its semicolon, that declares at least one variable.
    pub fn parse(tokens: &'a [Token]) -> Option<Self> {
        let mut start = 0;
        loop {
            match tokens.get(start)? {
                token if token.is("layout") => start = past_group(tokens, start + 1),
                token if token.is_any(&QUALIFIERS) => start += 1,
                token if token.is_word() => break,
                _ => return None,
            }
        }
        let mut end = start + 1;
        if tokens[start].is("struct") {
            end = past_group(tokens, find_outer(tokens, start, "{"));
        }
        end = past_arrays(tokens, end);
        let variables = split_outer(&tokens[end..], ",").into_iter().map(Variable::parse);
        Some(Self {
            qualifiers: &tokens[..start],
            type_tokens: &tokens[start..end],
            variables: variables.collect::<Option<_>>()?,
        })
    }

    pub fn is(&self, qualifier: &str) -> bool {
        self.qualifiers.iter().any(|token| token.is(qualifier))
    }
}

impl<'a> Variable<'a> {
    fn parse(tokens: &'a [Token]) -> Option<Self> {
        let name = tokens.first().filter(|name| name.is_word())?;
        let end = past_arrays(tokens, 1);
        let value = match &tokens[end..] {
            [] => &[],
            [equals, value @ ..] if equals.is("=") && !value.is_empty() => value,
            _ => return None,
        };
        Some(Self { tokens, name, array: &tokens[1..end], value })
    }
}

fn past_arrays(tokens: &[Token], mut at: usize) -> usize {
    while is_at(tokens, at, "[") {
        at = past_group(tokens, at);
    }
    at
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    Float,
    Int,
    Uint,
    Bool,
}

/// A built-in scalar, vector or matrix type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub scalar: Scalar,
    pub rows: usize,
    pub columns: usize,
}

impl Shape {
    pub fn named(name: &str) -> Option<Self> {
        let (scalar, size) = match name.find(|c: char| c.is_ascii_digit()).map(|n| name.split_at(n))
        {
            None => (name, ""),
            Some(("vec", size)) if size.len() == 1 => ("float", size),
            Some(("ivec", size)) if size.len() == 1 => ("int", size),
            Some(("uvec", size)) if size.len() == 1 => ("uint", size),
            Some(("bvec", size)) if size.len() == 1 => ("bool", size),
            Some(("mat", size)) => {
                let (columns, rows) = size.split_once('x').unwrap_or((size, size));
                return Some(Self {
                    scalar: Scalar::Float,
                    rows: side(rows)?,
                    columns: side(columns)?,
                });
            }
            Some(_) => return None,
        };
        let scalar = match scalar {
            "float" => Scalar::Float,
            "int" => Scalar::Int,
            "uint" => Scalar::Uint,
            "bool" => Scalar::Bool,
            _ => return None,
        };
        Some(Self { scalar, rows: if size.is_empty() { 1 } else { side(size)? }, columns: 1 })
    }
}

fn side(digit: &str) -> Option<usize> {
    digit.parse().ok().filter(|side| (2..=4).contains(side))
}
