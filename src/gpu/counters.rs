//! Exact counts of GPU resources. Each is wrapped when it is made, so none can be missed when it goes.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use serde::Serialize;

#[derive(Clone, Copy, Debug)]
pub enum Resource {
    Buffer,
    Texture,
    RenderTarget,
    Pipeline,
    BindGroup,
    ShaderModule,
    Instance,
}

#[derive(Debug, Default)]
pub struct Counters {
    alive: [AtomicU64; 7],
    bytes: AtomicU64,
    made: AtomicU64,
}

/// What is alive now. The memory is an estimate; the rest is exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct ResourceCounts {
    pub buffers: u64,
    pub textures: u64,
    pub render_targets: u64,
    pub pipelines: u64,
    pub bind_groups: u64,
    pub shader_modules: u64,
    /// Instances of scenes, effects and transitions.
    pub live_logical_handles: u64,
    pub approximate_gpu_memory_bytes: u64,
}

impl Counters {
    pub fn count<T>(self: &Arc<Self>, kind: Resource, bytes: u64, resource: T) -> Counted<T> {
        self.alive[kind as usize].fetch_add(1, Relaxed);
        self.bytes.fetch_add(bytes, Relaxed);
        Counted {
            resource,
            id: self.made.fetch_add(1, Relaxed),
            kind,
            bytes,
            counters: self.clone(),
        }
    }

    /// How many were ever made.
    #[cfg(test)]
    pub fn made(&self) -> u64 {
        self.made.load(Relaxed)
    }

    pub fn alive(&self) -> ResourceCounts {
        let [
            buffers,
            textures,
            render_targets,
            pipelines,
            bind_groups,
            shader_modules,
            live_logical_handles,
        ] = self.alive.each_ref().map(|count| count.load(Relaxed));
        ResourceCounts {
            buffers,
            textures,
            render_targets,
            pipelines,
            bind_groups,
            shader_modules,
            live_logical_handles,
            approximate_gpu_memory_bytes: self.bytes.load(Relaxed),
        }
    }
}

pub struct Counted<T> {
    resource: T,
    /// No two resources of one device share it, so bind groups are cached by it.
    pub id: u64,
    kind: Resource,
    bytes: u64,
    counters: Arc<Counters>,
}

impl<T> Deref for Counted<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.resource
    }
}

impl<T> Drop for Counted<T> {
    fn drop(&mut self) {
        self.counters.alive[self.kind as usize].fetch_sub(1, Relaxed);
        self.counters.bytes.fetch_sub(self.bytes, Relaxed);
    }
}
