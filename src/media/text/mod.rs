//! Words that change while they are on air. They are shaped and rasterised on a worker thread, and
//! reach the GPU through hooks, with no reload.
//!
//! Lengths are in letter heights: the height of the first font's capitals. Y is up.

mod atlas;
mod field;
mod fonts;
mod glyphs;
mod layout;
mod shape;
mod texture;
mod worker;

pub use fonts::Fonts;
pub use glyphs::{BUFFERS, Typeset, UNIFORMS};
pub use texture::TextTexture;
