//! Tests that run the real binary, as a user would. They share one executable, to link once.
#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking too")]

mod control;
mod isf;
mod render;
mod shadertoy;
#[cfg(target_os = "linux")]
mod live;
mod render;
#[cfg(target_os = "linux")]
mod rig;
mod support;
mod transitions;
