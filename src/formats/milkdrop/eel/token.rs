//! Equations as tokens.

use crate::formats::milkdrop::preset::Fault;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Number(f64),
    /// In lower case.
    Name(String),
    Symbol(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    /// From 1.
    pub line: usize,
}

/// Longest first.
const SYMBOLS: [&str; 34] = [
    "==", "!=", "<=", ">=", "&&", "||", "+=", "-=", "*=", "/=", "%=", "^=", "|=", "&=", "+", "-",
    "*", "/", "%", "^", "|", "&", "!", "<", ">", "=", "?", ":", ";", ",", "(", ")", "[", "]",
];

/// MilkDrop's editor breaks a long line anywhere, even inside a name, so lines are joined with
/// nothing between them. With `keep_breaks` a line's end parts tokens, as people expect.
pub fn tokenize(source: &str, keep_breaks: bool) -> Result<Vec<Token>, Fault> {
    let (mut text, mut line_starts) = (String::new(), Vec::new());
    for line in source.lines() {
        let comment = ["//", "\\\\"].iter().filter_map(|mark| line.find(mark)).min();
        line_starts.push(text.len());
        text.extend([&line[..comment.unwrap_or(line.len())], if keep_breaks { " " } else { "" }]);
    }
    text.make_ascii_lowercase();

    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let line = line_starts.partition_point(|&start| start <= text.len() - rest.len());
        if let Some(comment) = rest.strip_prefix("/*") {
            rest = comment.split_once("*/").map_or("", |(_, after)| after).trim_start();
            continue;
        }
        let found = match first {
            '0'..='9' | '.' => Some(number(rest)),
            '$' => named_number(&rest[..1 + name_length(&rest[1..])]),
            'a'..='z' | '_' => {
                Some((Kind::Name(rest[..name_length(rest)].into()), name_length(rest)))
            }
            _ => (SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)))
                .map(|symbol| (Kind::Symbol(symbol), symbol.len())),
        };
        let unknown =
            || Fault { line, message: format!("{first:?} has no meaning in an equation") };
        let (kind, length) = found.ok_or_else(unknown)?;
        tokens.push(Token { kind, line });
        rest = rest[length..].trim_start();
    }
    tokens.push(Token { kind: Kind::End, line: tokens.last().map_or(1, |last| last.line) });
    Ok(tokens)
}

fn name_length(text: &str) -> usize {
    text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(byte)).count()
}

/// A lone point is 0, and a second point ends what counts of a number.
fn number(text: &str) -> (Kind, usize) {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let mut length = text.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b'.').count();
    if let Some(exponent) = text[length..].strip_prefix('e') {
        let sign = usize::from(exponent.starts_with(['+', '-']));
        if digits(&exponent[sign..]) > 0 {
            length += 1 + sign + digits(&exponent[sign..]);
        }
    }
    let second_point = text[..length].match_indices('.').nth(1).map_or(length, |(at, _)| at);
    (Kind::Number(text[..second_point].parse().unwrap_or(0.0)), length)
}

fn named_number(name: &str) -> Option<(Kind, usize)> {
    let value = match name {
        "$pi" => std::f64::consts::PI,
        "$e" => std::f64::consts::E,
        "$phi" => (1.0 + 5f64.sqrt()) / 2.0,
        _ => u32::from_str_radix(name.strip_prefix("$x")?, 16).ok()?.into(),
    };
    Some((Kind::Number(value), name.len()))
}
