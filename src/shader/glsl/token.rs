//! GLSL as tokens that remember the line they were typed on.
//!
//! Every rewrite works on tokens, never on text, so a name inside a comment or a longer word is
//! never touched, and an error in the rewritten shader leads back to the author's own line.

use std::rc::Rc;

/// Where a token was typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    /// An index into the sources of the program.
    pub source: usize,
    /// Counted from 1.
    pub line: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    Symbol,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub text: Rc<str>,
    /// `None` for text that a rewrite added.
    pub origin: Option<Origin>,
    pub starts_line: bool,
    pub follows_space: bool,
    /// Met inside its own expansion, so the preprocessor must leave it alone from now on.
    pub expanded: bool,
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        &*self.text == text
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.contains(&&*self.text)
    }

    pub fn is_word(&self) -> bool {
        self.kind == Kind::Word
    }

    /// How the token changes the depth of brackets of any shape.
    pub fn nesting(&self) -> isize {
        match &*self.text {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }

    /// The value of an integer literal in any base.
    pub fn integer(&self) -> Option<i64> {
        let digits = self.text.trim_end_matches(['u', 'U']);
        match digits.as_bytes() {
            [b'0', b'x' | b'X', ..] => i64::from_str_radix(&digits[2..], 16).ok(),
            [b'0', _, ..] => i64::from_str_radix(digits, 8).ok(),
            _ => digits.parse().ok(),
        }
    }

    /// The value of an integer or floating-point literal.
    pub fn number(&self) -> Option<f64> {
        if self.kind != Kind::Number {
            return None;
        }
        let float = || self.text.trim_end_matches(['f', 'F']).parse().ok();
        self.integer().map(|value| value as f64).or_else(float)
    }
}

/// Longest first, so that the first match is the right one.
const OPERATORS: [&str; 22] = [
    "<<=", ">>=", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "^^", "++", "--", "+=", "-=",
    "*=", "/=", "%=", "&=", "|=", "^=", "##",
];

/// The tokens of text that a rewrite adds.
pub fn generated(text: &str) -> Vec<Token> {
    tokenize(text, None)
}

/// Splits `text`, dropping comments and joining lines that end in a backslash.
pub fn tokenize(text: &str, source: Option<usize>) -> Vec<Token> {
    let (chars, lines) = splice_lines(text);
    let mut tokens = Vec::new();
    let (mut at, mut starts_line, mut follows_space) = (0, true, false);
    while at < chars.len() {
        let rest = &chars[at..];
        if let Some(length) = blank_length(rest) {
            starts_line |= rest[0] == '\n';
            follows_space = true;
            at += length;
            continue;
        }
        let (kind, length) = match rest {
            ['0'..='9', ..] | ['.', '0'..='9', ..] => (Kind::Number, number_length(rest)),
            ['a'..='z' | 'A'..='Z' | '_', ..] => (Kind::Word, word_length(rest)),
            _ => (Kind::Symbol, symbol_length(rest)),
        };
        let text = rest[..length].iter().collect::<String>().into();
        let origin = source.map(|source| Origin { source, line: lines[at] });
        tokens.push(Token { kind, text, origin, starts_line, follows_space, expanded: false });
        (starts_line, follows_space) = (false, false);
        at += length;
    }
    tokens
}

/// The characters with continuations removed, and the line that each stood on.
fn splice_lines(text: &str) -> (Vec<char>, Vec<usize>) {
    let (mut chars, mut lines) = (Vec::new(), Vec::new());
    for (index, line) in text.replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
        match line.strip_suffix('\\') {
            Some(continued) => chars.extend(continued.chars()),
            None => chars.extend(line.chars().chain(['\n'])),
        }
        lines.resize(chars.len(), index + 1);
    }
    (chars, lines)
}

/// The length of the space or comment that `rest` opens with.
fn blank_length(rest: &[char]) -> Option<usize> {
    match rest {
        ['/', '/', ..] => Some(rest.iter().position(|&c| c == '\n').unwrap_or(rest.len())),
        ['/', '*', body @ ..] => {
            Some(body.windows(2).position(|w| w == ['*', '/']).map_or(rest.len(), |end| end + 4))
        }
        // Web pages leave the invisible ones in pasted code.
        [c, ..] if c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\0') => Some(1),
        _ => None,
    }
}

fn word_length(rest: &[char]) -> usize {
    rest.iter().take_while(|c| c.is_ascii_alphanumeric() || **c == '_').count()
}

fn number_length(rest: &[char]) -> usize {
    let digits =
        |from: usize| from + rest[from..].iter().take_while(|c| c.is_ascii_digit()).count();
    let mut end = digits(0);
    if rest.get(end) == Some(&'.') {
        end = digits(end + 1);
    }
    if let ['e' | 'E', '+' | '-', '0'..='9', ..] = rest[end..] {
        end += 2;
    }
    end + word_length(&rest[end..])
}

fn symbol_length(rest: &[char]) -> usize {
    if !matches!(rest.get(1), Some('<' | '>' | '=' | '&' | '|' | '^' | '+' | '-' | '#')) {
        return 1;
    }
    let opens = |operator: &&&str| rest.iter().copied().take(operator.len()).eq(operator.chars());
    OPERATORS.iter().find(opens).map_or(1, |operator| operator.len())
}

/// Whether the token at `index` exists and is `text`.
pub fn is_at(tokens: &[Token], index: usize, text: &str) -> bool {
    tokens.get(index).is_some_and(|token| token.is(text))
}

/// The index just past the bracket that closes the one at `open`, or the end if none does.
pub fn past_group(tokens: &[Token], open: usize) -> usize {
    let mut depth = 0;
    let closes = |token: &Token| {
        depth += token.nesting();
        depth <= 0
    };
    tokens.iter().skip(open).position(closes).map_or(tokens.len(), |offset| open + offset + 1)
}

/// The index of the first `symbol` at or after `from` that is outside all brackets, or the end.
pub fn find_outer(tokens: &[Token], from: usize, symbol: &str) -> usize {
    let mut at = from;
    while let Some(token) = tokens.get(at).filter(|token| !token.is(symbol)) {
        at = if token.nesting() > 0 { past_group(tokens, at) } else { at + 1 };
    }
    at.min(tokens.len())
}

/// The runs of `tokens` between each `symbol` that is outside all brackets.
pub fn split_outer<'a>(tokens: &'a [Token], symbol: &str) -> Vec<&'a [Token]> {
    let (mut parts, mut start) = (Vec::new(), 0);
    while start <= tokens.len() {
        let end = find_outer(tokens, start, symbol);
        parts.push(&tokens[start..end]);
        start = end + 1;
    }
    parts
}

/// Text for the compiler, and where each of its lines came from.
pub fn print(tokens: &[Token]) -> (String, Vec<Option<Origin>>) {
    let mut text = String::from("#version 450");
    let mut origins = vec![None];
    for token in tokens {
        if origins.len() == 1 || origins.last() != Some(&token.origin) {
            text.push('\n');
            origins.push(token.origin);
        }
        text.push_str(&token.text);
        text.push(' ');
    }
    text.push('\n');
    (text, origins)
}
