//! Pictures, video and lettering: decoding them for a graph, and encoding what the show draws.

pub mod encode;
pub mod pace;
pub mod picture;
pub mod text;
pub mod typeface;
pub mod video;
