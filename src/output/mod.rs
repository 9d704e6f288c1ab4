//! Where the finished picture goes: a window's surface, or a recording.

pub mod display;
pub mod present;
#[cfg(test)]
mod present_tests;
pub mod recording;
pub mod screen;
