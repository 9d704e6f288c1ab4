//! The GLSL preprocessor.
//!
//! glslang has one, but the rewrites that follow must see expanded code, and they need it even when
//! glslang would reject the shader as it stands. This one also follows browsers where the two differ:
//! empty macro arguments are allowed, and a front end may define `GL_ES`.

use std::collections::HashMap;
use std::rc::Rc;

use super::token::{Kind, Token, generated, is_at};
use super::{Fault, condition};

/// Macros can double a shader at every level; the largest real ones reach a few hundred thousand.
const MAX_EXPANDED_TOKENS: usize = 4_000_000;
const MAX_ARGUMENT_DEPTH: usize = 200;

struct Macro {
    parameters: Option<Vec<Rc<str>>>,
    body: Vec<Token>,
}

/// What waits to be read before the rest of the input.
enum Pending {
    Token(Token),
    /// The end of the innermost macro that is being expanded.
    EndOfMacro,
}

struct Conditional {
    opening: Token,
    live: bool,
    /// One of its branches has been live, or none may be.
    settled: bool,
}

/// A stream of tokens: a whole shader, or one macro argument.
struct Input {
    pending: Vec<Pending>,
    file: std::iter::Peekable<std::vec::IntoIter<Token>>,
}

impl Input {
    fn of_fragment(tokens: &[Token]) -> Self {
        let pending = tokens.iter().rev().cloned().map(Pending::Token).collect();
        Self { pending, file: Vec::new().into_iter().peekable() }
    }
}

#[derive(Default)]
struct Preprocessor {
    macros: HashMap<Rc<str>, Rc<Macro>>,
    expanding: Vec<Rc<str>>,
    conditionals: Vec<Conditional>,
    expanded_tokens: usize,
    depth: usize,
}

/// Runs the directives in `tokens` and expands their macros.
pub fn preprocess(tokens: Vec<Token>) -> Result<Vec<Token>, Fault> {
    let mut preprocessor = Preprocessor::default();
    let input = Input { pending: Vec::new(), file: tokens.into_iter().peekable() };
    let output = preprocessor.expand(input)?;
    if let Some(open) = preprocessor.conditionals.last() {
        return Err(Fault::at(&open.opening, format!("this #{} has no #endif", open.opening.text)));
    }
    check_symbols(&output)?;
    Ok(output)
}

/// glslang would blame an open bracket on whatever a front end adds after it.
fn check_symbols(tokens: &[Token]) -> Result<(), Fault> {
    let mut open: Vec<&Token> = Vec::new();
    let unclosed =
        |token: &Token| Fault::at(token, format!("this `{}` is never closed", token.text));
    for token in tokens.iter().filter(|token| token.kind == Kind::Symbol) {
        if !token.text.starts_with(|c| "+-*/%<>=!&|^~?:;,.()[]{}".contains(c)) {
            return Err(Fault::at(token, format!("{:?} is not part of the language", token.text)));
        }
        match token.nesting() {
            0 => {}
            1 => open.push(token),
            _ => match open.pop() {
                Some(last)
                    if ["()", "[]", "{}"].contains(&&*format!("{}{}", last.text, token.text)) => {}
                Some(last) if !last.is("{") => return Err(unclosed(last)),
                _ => return Err(Fault::at(token, format!("this `{}` closes nothing", token.text))),
            },
        }
    }
    open.pop().map_or(Ok(()), |last| Err(unclosed(last)))
}

impl Preprocessor {
    /// The next token that is neither in a directive nor in a dead branch.
    fn next(&mut self, input: &mut Input) -> Result<Option<Token>, Fault> {
        while let Some(pending) = input.pending.pop() {
            match pending {
                Pending::Token(token) => return Ok(Some(token)),
                Pending::EndOfMacro => drop(self.expanding.pop()),
            }
        }
        while let Some(token) = input.file.next() {
            if token.starts_line && token.is("#") {
                let line = std::iter::from_fn(|| input.file.next_if(|token| !token.starts_line));
                self.directive(&line.collect::<Vec<_>>())?;
            } else if self.is_live() {
                return Ok(Some(token));
            }
        }
        Ok(None)
    }

    fn is_live(&self) -> bool {
        self.conditionals.last().is_none_or(|conditional| conditional.live)
    }

    fn expand(&mut self, mut input: Input) -> Result<Vec<Token>, Fault> {
        let mut output = Vec::new();
        while let Some(mut token) = self.next(&mut input)? {
            let usable = token.is_word() && !token.expanded;
            let Some(definition) = usable.then(|| self.macros.get(&token.text).cloned()).flatten()
            else {
                if token.is("__LINE__") {
                    token.text = token.origin.map_or(0, |origin| origin.line).to_string().into();
                    token.kind = Kind::Number;
                }
                output.push(token);
                continue;
            };
            token.expanded = self.expanding.contains(&token.text);
            let arguments = match &definition.parameters {
                _ if token.expanded => None,
                Some(parameters) => self.arguments(&token, parameters.len(), &mut input)?,
                None => Some(Vec::new()),
            };
            let Some(arguments) = arguments else {
                output.push(token);
                continue;
            };
            let body = self.substitute(&token, &definition, &arguments)?;
            self.expanding.push(token.text);
            input.pending.push(Pending::EndOfMacro);
            input.pending.extend(body.into_iter().rev().map(Pending::Token));
        }
        Ok(output)
    }

    /// The arguments after a macro's name, or `None` if it is named without being called.
    fn arguments(
        &mut self,
        name: &Token,
        expected: usize,
        input: &mut Input,
    ) -> Result<Option<Vec<Vec<Token>>>, Fault> {
        match self.next(input)? {
            Some(token) if token.is("(") => {}
            other => {
                input.pending.extend(other.map(Pending::Token));
                return Ok(None);
            }
        }
        let (mut arguments, mut argument, mut depth) = (Vec::new(), Vec::new(), 0);
        loop {
            let unclosed = || Fault::at(name, format!("the call of `{}` has no `)`", name.text));
            let token = self.next(input)?.ok_or_else(unclosed)?;
            match &*token.text {
                ")" if depth == 0 => break,
                "," if depth == 0 => arguments.push(std::mem::take(&mut argument)),
                text => {
                    depth += i32::from(text == "(") - i32::from(text == ")");
                    argument.push(token);
                }
            }
        }
        if expected > 0 || !argument.is_empty() || !arguments.is_empty() {
            arguments.push(argument);
        }
        if arguments.len() != expected {
            let (macro_name, given) = (&name.text, arguments.len());
            let message =
                format!("the macro `{macro_name}` takes {expected} arguments, not {given}");
            return Err(Fault::at(name, message));
        }
        Ok(Some(arguments))
    }

    /// The body of a macro with its arguments in place. It takes the line of the call.
    fn substitute(
        &mut self,
        call: &Token,
        definition: &Macro,
        arguments: &[Vec<Token>],
    ) -> Result<Vec<Token>, Fault> {
        let parameters = definition.parameters.as_deref().unwrap_or_default();
        let mut expanded: Vec<Option<Vec<Token>>> = vec![None; arguments.len()];
        let mut output: Vec<Token> = Vec::new();
        let mut left_is_empty = true;
        for (index, token) in definition.body.iter().enumerate().filter(|(_, t)| !t.is("##")) {
            let pasted = index > 0 && definition.body[index - 1].is("##");
            let mut piece = match parameters.iter().position(|name| *name == token.text) {
                None => vec![Token { origin: call.origin, ..token.clone() }],
                Some(n) if pasted || is_at(&definition.body, index + 1, "##") => {
                    arguments[n].clone()
                }
                Some(n) => match &expanded[n] {
                    Some(tokens) => tokens.clone(),
                    None => expanded[n].insert(self.expand_part(call, &arguments[n])?).clone(),
                },
            };
            if pasted
                && !left_is_empty
                && !piece.is_empty()
                && let Some(left) = output.pop()
            {
                let joined = generated(&format!("{}{}", left.text, piece[0].text));
                piece.splice(..1, joined.into_iter().map(|t| Token { origin: call.origin, ..t }));
            }
            left_is_empty = piece.is_empty() && (left_is_empty || !pasted);
            self.expanded_tokens += piece.len() + 1;
            if self.expanded_tokens > MAX_EXPANDED_TOKENS {
                return Err(Fault::at(call, "the macros here expand to millions of tokens"));
            }
            output.append(&mut piece);
        }
        Ok(output)
    }

    fn expand_part(&mut self, place: &Token, tokens: &[Token]) -> Result<Vec<Token>, Fault> {
        if self.depth == MAX_ARGUMENT_DEPTH {
            return Err(Fault::at(place, "macro calls are nested too deeply"));
        }
        self.depth += 1;
        let output = self.expand(Input::of_fragment(tokens));
        self.depth -= 1;
        output
    }

    fn directive(&mut self, line: &[Token]) -> Result<(), Fault> {
        let Some((name, rest)) = line.split_first() else { return Ok(()) };
        let unopened = || Fault::at(name, format!("this #{} has no #if", name.text));
        match &*name.text {
            "if" | "ifdef" | "ifndef" => {
                let reachable = self.is_live();
                let live = reachable && self.holds(name, rest)?;
                let settled = live || !reachable;
                self.conditionals.push(Conditional { opening: name.clone(), live, settled });
            }
            "elif" | "else" => {
                let mut open = self.conditionals.pop().ok_or_else(unopened)?;
                open.live = !open.settled && (name.is("else") || self.holds(name, rest)?);
                open.settled |= open.live;
                self.conditionals.push(open);
            }
            "endif" => drop(self.conditionals.pop().ok_or_else(unopened)?),
            _ if !self.is_live() => {}
            "define" => self.define(name, rest)?,
            "undef" => drop(rest.first().and_then(|name| self.macros.remove(&name.text))),
            "version" => {
                let es = is_at(rest, 1, "es") || is_at(rest, 0, "100");
                let number = rest.first().map_or("", |number| &number.text);
                self.define(name, &generated(&format!("__VERSION__ {number}")))?;
                if !es {
                    self.macros.remove("GL_ES");
                }
            }
            "extension" | "pragma" | "line" => {}
            "error" => {
                let words: Vec<&str> = rest.iter().map(|token| &*token.text).collect();
                return Err(Fault::at(name, format!("#error {}", words.join(" "))));
            }
            "include" => return Err(Fault::at(name, "GLSL has no #include: paste the file in")),
            other => return Err(Fault::at(name, format!("there is no directive #{other}"))),
        }
        Ok(())
    }

    fn define(&mut self, directive: &Token, line: &[Token]) -> Result<(), Fault> {
        let Some((name, mut body)) = line.split_first().filter(|(name, _)| name.is_word()) else {
            return Err(Fault::at(directive, "#define needs a name"));
        };
        let mut parameters = None;
        if body.first().is_some_and(|token| token.is("(") && !token.follows_space) {
            let unclosed = || Fault::at(name, "the parameters of this macro have no `)`");
            let close = body.iter().position(|token| token.is(")")).ok_or_else(unclosed)?;
            let names = body[..close].iter().filter(|token| token.is_word());
            parameters = Some(names.map(|token| token.text.clone()).collect());
            body = &body[close + 1..];
        }
        self.macros.insert(name.text.clone(), Rc::new(Macro { parameters, body: body.to_vec() }));
        Ok(())
    }

    fn holds(&mut self, directive: &Token, mut rest: &[Token]) -> Result<bool, Fault> {
        if directive.is_any(&["ifdef", "ifndef"]) {
            let defined = rest.first().is_some_and(|name| self.macros.contains_key(&name.text));
            return Ok(defined == directive.is("ifdef"));
        }
        let mut tokens = Vec::new();
        while let Some(token) = rest.split_off_first() {
            let (name, length) = match rest {
                [open, name, _, ..] if token.is("defined") && open.is("(") => (name, 3),
                [name, ..] if token.is("defined") => (name, 1),
                _ => {
                    tokens.push(token.clone());
                    continue;
                }
            };
            tokens.extend(generated(if self.macros.contains_key(&name.text) { "1" } else { "0" }));
            rest = &rest[length..];
        }
        let tokens = self.expand_part(directive, &tokens)?;
        let value = condition::evaluate(&tokens, &|word| Some(i64::from(word == "true")));
        let malformed = || Fault::at(directive, "this condition is not an integer expression");
        Ok(value.ok_or_else(malformed)? != 0)
    }
}
