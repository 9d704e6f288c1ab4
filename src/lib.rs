//! Lumadeck, a live VJ instrument.

mod audio;
mod bench;
mod check;
mod cli;
mod control;
mod engine;
mod files;
mod formats;
mod gpu;
mod graph;
mod library;
mod live;
mod media;
mod output;
mod platform;
mod renderer;
mod report;
mod script;
mod shader;
mod show;
mod store;
mod ui;

pub use cli::run;
pub use graph::{HookFrame, Hooks};
pub use renderer::Renderer;
pub use report::Report;
pub use shader::glsl::isolate_shader_compiler;
