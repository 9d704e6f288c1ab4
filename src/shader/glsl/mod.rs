//! GLSL, as browsers and VJ programs take it, to validated naga modules.
//!
//! naga's own GLSL reader rejects one real shader in six and silently miscompiles others, so the
//! work is done by glslang, with a rewrite on each side of it:
//!
//! 1. `preprocess` expands macros, on tokens that remember their line.
//! 2. `dialect`, `bodies` and `interface` turn those tokens into `#version 450`.
//! 3. `compiler`, in the child process of `isolate`, runs glslang, `spirv` and naga.
//!
//! Nothing here knows a file format. A front end puts sources of its own round the author's, with
//! ordinary `uniform` declarations, and is told which of them the shader reads, and where.

mod bodies;
mod compiler;
mod condition;
mod dialect;
mod interface;
mod isolate;
mod items;
mod preprocess;
mod spirv;
#[cfg(test)]
mod tests;
mod token;

use compiler::{Failure, Job};
pub use interface::{Dimension, Glue, Sampler, UNIFORM_BINDING, Uniform};
use interface::{ShaderStage, StageKind};
pub use isolate::isolate_shader_compiler;
pub use items::Scalar;
use token::Origin;
pub use token::Token;

use crate::files::Cache;
use crate::report::Report;

/// A piece of a shader's text.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub text: &'a str,
    /// The file that reports name; `None` for a front end's own text.
    pub file: Option<&'a str>,
    /// The part of the file, where it holds several shaders. Lines count from its start.
    pub tab: Option<&'a str>,
}

impl<'a> Source<'a> {
    pub fn of_file(file: &'a str, text: &'a str) -> Self {
        Self { text, file: Some(file), tab: None }
    }

    pub fn added(text: &'a str) -> Self {
        Self { text, file: None, tab: None }
    }
}

/// The sources of each stage, which are read one after another. Each stage defines `main`.
pub struct Program<'a> {
    pub fragment: &'a [Source<'a>],
    /// Empty where the engine's own full-screen triangle will do.
    pub vertex: &'a [Source<'a>],
    pub glue: Glue<'a>,
}

/// Modules whose entry point is `main`, with every binding in group 0.
pub struct Compiled {
    pub fragment: naga::Module,
    pub vertex: Option<naga::Module>,
    pub uniforms: Vec<Uniform>,
    pub samplers: Vec<Sampler>,
}

/// An error in the tokens, before it has a file's name.
#[derive(Debug)]
struct Fault {
    origin: Option<Origin>,
    message: String,
}

impl Fault {
    fn at(token: &Token, message: impl Into<String>) -> Self {
        Self { origin: token.origin, message: message.into() }
    }
}

impl<'a> Program<'a> {
    /// Blocks while the compilers run.
    pub fn compile(&self) -> Result<Compiled, Report> {
        let linked = self.link().map_err(|fault| self.report(fault))?;
        let vertex = linked.vertex.map(|tokens| self.compile_stage(&tokens, true)).transpose()?;
        let fragment = self.compile_stage(&linked.fragment, false)?;
        Ok(Compiled { fragment, vertex, uniforms: linked.uniforms, samplers: linked.samplers })
    }

    /// The line of the author's that declares `uniform`, with its comment.
    pub fn line_of(&self, uniform: &Uniform) -> Option<&'a str> {
        let Origin { source, line } = uniform.origin?;
        self.source(source).filter(|source| source.file.is_some())?.text.lines().nth(line - 1)
    }

    fn source(&self, index: usize) -> Option<&'a Source<'a>> {
        self.fragment.iter().chain(self.vertex).nth(index)
    }

    fn link(&self) -> Result<interface::Linked, Fault> {
        let stage = |kind, sources: &[Source], first: usize| {
            let numbered = sources.iter().zip(first..);
            let tokens =
                numbered.flat_map(|(source, index)| token::tokenize(source.text, Some(index)));
            Ok(ShaderStage::new(kind, &preprocess::preprocess(tokens.collect())?))
        };
        let vertex = (!self.vertex.is_empty())
            .then(|| stage(StageKind::Vertex, self.vertex, self.fragment.len()));
        interface::link(
            vertex.transpose()?,
            stage(StageKind::Fragment, self.fragment, 0)?,
            &self.glue,
        )
    }

    fn compile_stage(&self, tokens: &[Token], is_vertex: bool) -> Result<naga::Module, Report> {
        let (text, origins) = token::print(tokens);
        let words = compile_or_recall(Job { is_vertex, text });
        let is_authored =
            |origin: &Origin| self.source(origin.source).is_some_and(|s| s.file.is_some());
        let failure = match words.and_then(|words| compiler::read(&words)) {
            Ok(module) => return Ok(module),
            Err(failure) => failure,
        };
        let report = match failure {
            Failure::Rejected { line, message } => {
                // An error in added text comes from what the author left open before it.
                let before = origins.iter().take(line.unwrap_or(0));
                let origin = before.flatten().copied().rfind(is_authored);
                return Err(self.report(Fault { origin, message }));
            }
            Failure::Unsupported(reason) => Report::error(
                "ERR_SHADER_UNSUPPORTED",
                format!("the shader cannot run here: {reason}"),
            ),
            Failure::Crashed => {
                Report::error("ERR_COMPILER_CRASHED", "the shader crashed the compiler")
            }
            Failure::TimedOut => {
                let seconds = isolate::TIME_LIMIT.as_secs();
                Report::error(
                    "ERR_COMPILER_TIMEOUT",
                    format!("the compiler was stopped after {seconds} s"),
                )
            }
        };
        Err(self.in_last_file(report.hint("Simplify the shader, or play another.")))
    }

    fn report(&self, Fault { origin, message }: Fault) -> Report {
        let message = dialect::unescape(&message).replace("lumadeck_", "");
        let error =
            |message| Report::error("ERR_SHADER_COMPILE", message).hint("Correct the GLSL there.");
        match origin.and_then(|origin| Some((self.source(origin.source)?, origin.line))) {
            Some((&Source { text, file: Some(file), tab }, line)) => {
                let tab = tab.map_or(String::new(), |tab| format!("in the tab {tab}: "));
                error(tab + &message).in_file(file).at_line(line as u32, text)
            }
            _ => self.in_last_file(error(message)),
        }
    }

    fn in_last_file(&self, report: Report) -> Report {
        match self.fragment.iter().rev().find_map(|source| source.file) {
            Some(file) => report.in_file(file),
            None => report,
        }
    }
}

fn compile_or_recall(job: Job) -> Result<Vec<u32>, Failure> {
    let Some(cache) = Cache::of_process() else { return isolate::compile(job) };
    let key = format!("glsl {} {}", job.is_vertex, job.text);
    if let Some(bytes) = cache.get(&key) {
        return Ok(bytes.as_chunks().0.iter().copied().map(u32::from_ne_bytes).collect());
    }
    isolate::compile(job).inspect(|words| cache.put(&key, bytemuck::cast_slice(words)))
}

/// A `#version 450` fragment shader with none of the rewrites or guards, as a baseline for them.
pub fn compile_bare(text: String) -> Option<naga::Module> {
    compiler::read(&isolate::compile(Job { is_vertex: false, text }).ok()?).ok()
}

/// The tokens of `text` with its macros and those of `prelude` expanded, for another language with
/// C's preprocessor. A fault has its line.
pub fn preprocessed(prelude: &str, text: &str) -> Result<Vec<Token>, (usize, String)> {
    preprocess::preprocess([token::generated(prelude), token::tokenize(text, Some(0))].concat())
        .map_err(|Fault { origin, message }| (origin.map_or(1, |origin| origin.line), message))
}

/// Whether `text` has a function `name` with a body, or a macro that makes one. It is cheap, and
/// runs no directives.
pub fn defines(text: &str, name: &str) -> bool {
    let tokens = if text.contains(name) { token::tokenize(text, None) } else { Vec::new() };
    tokens
        .windows(3)
        .any(|run| run[0].is_word() && !run[0].is("return") && run[1].is(name) && run[2].is("("))
}

/// The numbers in a piece of GLSL such as `vec2(1., -.5)`.
pub fn numbers(text: &str) -> Vec<f64> {
    interface::numbers(&token::generated(text))
}
