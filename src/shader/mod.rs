//! Shader text to validated naga modules, with errors at the author's own file and line.

pub mod glsl;
pub mod wgsl;
