//! Tests that run the real binary, as a user would. They share one executable, to link once.
#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking too")]

mod alpha;
mod audio;
mod canvas;
mod check;
#[cfg(target_os = "linux")]
mod control;
mod definitions;
mod effects;
mod generated_definitions;
#[cfg(target_os = "linux")]
mod hazards;
mod imports;
mod isf;
mod layers;
#[cfg(target_os = "linux")]
mod live;
#[cfg(target_os = "linux")]
mod live_outputs;
mod manual;
mod media;
mod mesh;
mod milkdrop;
mod native;
mod outputs;
mod presets;
mod render;
#[cfg(target_os = "linux")]
mod rig;
#[cfg(target_os = "linux")]
mod samples;
mod scripts;
mod shadertoy;
mod shows;
#[cfg(target_os = "linux")]
mod sound_faults;
mod support;
mod text;
mod transitions;
#[cfg(target_os = "linux")]
mod window;
