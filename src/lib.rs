//! Lumadeck, a live VJ instrument.

mod audio;
mod control;
mod files;
mod formats;
mod gpu;
mod graph;
mod report;
mod shader;
mod show;
mod store;

pub use graph::{HookFrame, Hooks};
pub use report::Report;
pub use shader::glsl::isolate_shader_compiler;
