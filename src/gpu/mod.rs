//! The device and the one executor.
//!
//! An [`Instance`] is a planned graph with all its GPU resources. Making one compiles and uploads,
//! so it happens on a loader thread; rendering one only writes changed uniforms and records passes.
//! Nothing here knows which format a graph came from.

mod bindings;
mod blend;
mod blit;
mod cost;
mod counters;
mod device;
mod execute;
mod fusion;
mod image;
mod inputs;
mod instance;
mod live_textures;
mod pipeline;
mod pipeline_cache;
mod pool;
mod queue;
mod readback;
mod recorder;
mod resources;
mod textures;
mod timer;
mod uniforms;
mod upload;

pub use blend::{Blender, LayerPicture};
pub use blit::Blit;
pub use cost::DrawCost;
pub use counters::{Counted, Resource, ResourceCounts};
pub use device::Gpu;
pub use fusion::Fusion;
#[cfg(test)]
pub use image::IMAGES_MADE;
pub use image::{Image, ImageSpec, PICTURE_FORMAT};
pub use inputs::{Inputs, Moment, Pictures, Pointer};
pub use instance::Instance;
#[cfg(test)]
pub use instance::Readiness;
pub use live_textures::LiveTextures;
pub use pool::TexturePool;
pub use queue::{abandon_frame, close_surface};
pub use readback::Readback;
pub use recorder::Recorder;
pub use timer::{PassTime, Timer};
