//! From `#version 450` text to a validated naga module, in this process.

use glslang::error::GlslangError;
use glslang::{Compiler, CompilerOptions, ShaderInput, ShaderSource, ShaderStage};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{Block, Statement};
use serde::{Deserialize, Serialize};

use super::spirv;

/// Drivers give each pixel its own copy of a variable, often on a thread's stack.
const MAX_VARIABLE_BYTES: u32 = 512 << 10;
/// naga's writers recurse into blocks. Each `else if` is one level.
const MAX_BLOCK_DEPTH: usize = 400;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    pub is_vertex: bool,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Failure {
    /// The shader is wrong. The line is one of [`Job::text`].
    Rejected {
        line: Option<usize>,
        message: String,
    },
    /// The shader is good GLSL that naga or a driver cannot take.
    Unsupported(String),
    Crashed,
    TimedOut,
}

/// SPIR-V that [`read`] has accepted once, so that reading it again is safe in any process.
pub fn compile(job: &Job) -> Result<Vec<u32>, Failure> {
    let words = spirv::adapt(&run_glslang(job)?).map_err(Failure::Unsupported)?;
    let module = read(&words)?;
    check_sizes(&module).map_err(Failure::Unsupported)?;
    let capabilities = Capabilities::default() | Capabilities::SHADER_FLOAT16_IN_FLOAT32;
    let validated = Validator::new(ValidationFlags::all(), capabilities).validate(&module);
    validated.map_err(|error| unsupported(error.as_inner()))?;
    Ok(words)
}

pub fn read(words: &[u32]) -> Result<naga::Module, Failure> {
    let options =
        naga::front::spv::Options { adjust_coordinate_space: false, ..Default::default() };
    let frontend = naga::front::spv::Frontend::new(words.iter().copied(), &options);
    let mut module = frontend.parse().map_err(|error| unsupported(&error))?;
    for (_, function) in module.functions.iter_mut() {
        mend_switches(&mut function.body, MAX_BLOCK_DEPTH)?;
    }
    Ok(module)
}

/// naga's SPIR-V writer loses count of empty cases, and then a later case falls into the wrong one.
/// So where a case falls through, none is left empty.
fn mend_switches(block: &mut Block, depth_left: usize) -> Result<(), Failure> {
    let too_deep = || {
        Failure::Unsupported(format!("statements are nested past the limit of {MAX_BLOCK_DEPTH}"))
    };
    let depth_left = depth_left.checked_sub(1).ok_or_else(too_deep)?;
    for statement in block.iter_mut() {
        let inner: Vec<&mut Block> = match statement {
            Statement::Block(block) => vec![block],
            Statement::If { accept, reject, .. } => vec![accept, reject],
            Statement::Loop { body, continuing, .. } => vec![body, continuing],
            Statement::Switch { cases, .. } => {
                if cases.iter().any(|case| case.fall_through && !case.body.is_empty()) {
                    for case in cases.iter_mut().filter(|case| case.body.is_empty()) {
                        case.body.push(Statement::Block(Block::new()), naga::Span::UNDEFINED);
                    }
                }
                cases.iter_mut().map(|case| &mut case.body).collect()
            }
            _ => continue,
        };
        inner.into_iter().try_for_each(|block| mend_switches(block, depth_left))?;
    }
    Ok(())
}

fn unsupported(error: &dyn std::error::Error) -> Failure {
    let causes = std::iter::successors(Some(error), |error| error.source());
    Failure::Unsupported(causes.map(ToString::to_string).collect::<Vec<_>>().join(": "))
}

fn run_glslang(job: &Job) -> Result<Vec<u32>, Failure> {
    let compiler = Compiler::acquire().ok_or(Failure::Crashed)?;
    let stage = if job.is_vertex { ShaderStage::Vertex } else { ShaderStage::Fragment };
    let source = ShaderSource::from(job.text.as_str());
    let no_macros = None::<&[(&str, Option<&str>)]>;
    ShaderInput::new(&source, stage, &CompilerOptions::default(), no_macros, None)
        .and_then(|input| compiler.create_shader(input)?.compile())
        .map_err(|error| match error {
            GlslangError::ParseError(log) | GlslangError::LinkError(log) => first_error(&log.log),
            other => unsupported(&other),
        })
}

/// Reads `ERROR: 0:12: 'name' : message`. Later errors mostly follow from the first.
fn first_error(log: &str) -> Failure {
    let error = log.lines().find_map(|line| line.strip_prefix("ERROR: ")).unwrap_or(log);
    let placed = error.strip_prefix("0:").and_then(|rest| rest.split_once(": "));
    let line = placed.and_then(|(line, _)| line.parse().ok());
    let message = placed.map_or(error, |(_, message)| message).trim_start_matches("'' :");
    let words: Vec<&str> = message.split_whitespace().collect();
    Failure::Rejected { line, message: words.join(" ").replacen("' :", "':", 1) }
}

fn check_sizes(module: &naga::Module) -> Result<(), String> {
    let too_large = |(_, ty): (_, &naga::Type)| {
        ty.inner.try_size(module.to_ctx()).is_none_or(|bytes| bytes > MAX_VARIABLE_BYTES)
    };
    if module.types.iter().any(too_large) {
        return Err(format!("an array is past the limit of {} KiB", MAX_VARIABLE_BYTES >> 10));
    }
    Ok(())
}
