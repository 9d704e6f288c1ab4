//! MilkDrop 2 shaders, from Direct3D 9 HLSL to GLSL.
//!
//! The two look alike, but HLSL converts freely: it spreads scalars, cuts vectors short and does
//! sums on truth values, and presets lean on all of it. So the translator knows the type of every
//! expression and writes each conversion out. It works in one pass over preprocessed tokens.
//!
//! - Integers and truth values become floats, which is what they were on that hardware.
//! - Each declaration gets a name of its own, so GLSL's keywords and scope rules never matter.
//! - That hardware had no NaN to speak of. `support.glsl` keeps its results at the edges.

mod expression;
mod intrinsics;
mod statement;
#[cfg(test)]
mod tests;
mod types;

use std::collections::HashMap;
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};

use super::preset::Fault;
use crate::shader::glsl::{Token, preprocessed};
use types::{Type, Value};

/// Levels of brackets and blocks inside one another.
const MAX_NESTING: usize = 64;
/// Thirty times the longest real shader.
const MAX_TOKENS: usize = 100_000;

/// The GLSL function that `shader_body` becomes. It returns `ret`.
pub const BODY: &str = "milk_body";

/// A value that a shader may use without declaring it.
pub struct Given {
    pub type_name: &'static str,
    pub glsl: String,
}

pub struct Translation {
    /// Declarations and functions, among them [`BODY`].
    pub glsl: String,
    /// The names of the samplers that are read. Number N is `milk_sampler_N`.
    pub samplers: IndexSet<String>,
    /// The textures whose `texsize_` is read. Number N is `milk_size_N`.
    pub sizes: IndexSet<String>,
}

/// `given` answers for the names that the shader does not declare.
pub fn translate(
    source: &str,
    given: &dyn Fn(&str) -> Option<Given>,
) -> Result<Translation, Fault> {
    let tokens = preprocessed(include_str!("prelude.hlsl"), up_to_last_brace(source))
        .map_err(|(line, message)| Fault { line, message })?;
    if tokens.len() > MAX_TOKENS {
        let message = format!("it is past the limit of {MAX_TOKENS} words and symbols");
        return Err(Fault { line: 1, message });
    }
    let mut translator = Translator {
        tokens: &tokens,
        at: 0,
        depth: 0,
        given,
        borrowed: IndexMap::new(),
        scopes: vec![HashMap::new()],
        functions: Vec::new(),
        returns: Type::Void,
        names: 0,
        start: String::new(),
        textures: Vec::new(),
        samplers: IndexSet::new(),
        sizes: IndexSet::new(),
    };
    let code = translator.shader()?;
    let Translator { borrowed, samplers, sizes, .. } = translator;
    let mut glsl = include_str!("support.glsl").to_owned();
    for (index, name) in samplers.iter().enumerate() {
        let kind = Type::of_sampler(name).glsl();
        glsl += &format!("uniform {kind} milk_sampler_{index};\n");
    }
    glsl.extend((0..sizes.len()).map(|index| format!("uniform vec4 milk_size_{index};\n")));
    // Shaders write to what they are given, so each is a copy.
    let (mut copies, mut result) = (String::new(), "vec3(0)");
    for (name, (copy, source)) in &borrowed {
        glsl += &format!("{} {};\n", copy.ty.glsl(), copy.glsl);
        copies += &format!("{} = {source};\n", copy.glsl);
        if &**name == "ret" {
            result = &copy.glsl;
        }
    }
    glsl += &format!("{code}\nvec3 {BODY}() {{\n{copies}milk_main();\nreturn {result};\n}}\n");
    Ok(Translation { glsl, samplers, sizes })
}

/// Authors sign their work after the body, without a comment's marks.
fn up_to_last_brace(source: &str) -> &str {
    let Some(brace) = source.rfind('}') else { return source };
    if source[brace..].contains('#') { source } else { &source[..=brace] }
}

struct Function {
    name: Rc<str>,
    glsl: String,
    /// Each with whether the function writes to it.
    parameters: Vec<(Type, bool)>,
    returns: Type,
}

type Translated<T = Value> = Result<T, Fault>;

struct Translator<'a> {
    tokens: &'a [Token],
    at: usize,
    depth: usize,
    given: &'a dyn Fn(&str) -> Option<Given>,
    /// The given names that are in use: the shader's copy, and the GLSL that it is copied from.
    borrowed: IndexMap<Rc<str>, (Value, String)>,
    /// The innermost is last.
    scopes: Vec<HashMap<Rc<str>, Value>>,
    functions: Vec<Function>,
    /// Of the function that is being read.
    returns: Type,
    /// How many names have been made.
    names: usize,
    /// Statements that give the globals their first values.
    start: String,
    /// The names that are declared as samplers.
    textures: Vec<Rc<str>>,
    samplers: IndexSet<String>,
    sizes: IndexSet<String>,
}

impl<'a> Translator<'a> {
    /// The text of the token `ahead` of the next; empty past the end.
    fn peek(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.at + ahead).map_or("", |token| &token.text)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek(0) == text;
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Translated<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn word(&mut self) -> Translated<Rc<str>> {
        let word = self.tokens.get(self.at).filter(|token| token.is_word());
        let word = word.ok_or_else(|| self.expected("a name"))?;
        self.at += 1;
        Ok(word.text.clone())
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Translated<T>) -> Translated<T> {
        if self.depth == MAX_NESTING {
            return Err(self.fault(format!("it is nested past the limit of {MAX_NESTING} levels")));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn new_name(&mut self) -> String {
        self.names += 1;
        format!("milk_{}", self.names)
    }

    fn expected(&self, what: &str) -> Fault {
        match self.peek(0) {
            "" => self.fault(format!("expected {what} but found the end")),
            found => self.fault(format!("expected {what} but found `{found}`")),
        }
    }

    /// At the line of the last token read.
    fn fault(&self, message: String) -> Fault {
        let origin = self.tokens.iter().take(self.at.max(1)).rev().find_map(|token| token.origin);
        Fault { line: origin.map_or(1, |origin| origin.line), message }
    }
}
