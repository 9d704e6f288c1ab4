//! Tests that run the real binary, as a user would. They share one executable, to link once.
#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking too")]

mod canvas;
mod check;
mod audio;
mod control;
mod definitions;
mod generated_definitions;
mod effects;
mod isf;
#[cfg(target_os = "linux")]
mod live;
mod media;
mod mesh;
mod milkdrop;
mod presets;
mod presets;
mod render;
mod render;
mod render;
mod render;
#[cfg(target_os = "linux")]
mod rig;
mod native;
mod render;
#[cfg(target_os = "linux")]
mod rig;
mod scripts;
mod shadertoy;
#[cfg(target_os = "linux")]
mod sound_faults;
mod support;
mod transitions;
#[cfg(target_os = "linux")]
mod window;
