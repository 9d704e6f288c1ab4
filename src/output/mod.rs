//! Where the finished picture goes: each output's slices, and its window or recording.

pub mod display;
pub mod layout;
pub mod offscreen;
pub mod present;
#[cfg(test)]
mod present_tests;
pub mod recording;
pub mod renderer;
pub mod screen;
mod slices;
pub mod venue;
