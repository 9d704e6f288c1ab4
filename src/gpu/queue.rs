//! The only way to the GPU's queue.
//!
//! Configuring or dropping a surface waits for the whole device, and Vulkan forbids any use of the
//! queue meanwhile. So every call that can submit shares one lock, which those two take alone. The
//! calls that share it never wait for each other.

use std::time::Duration;

use parking_lot::{Mutex, RwLock, RwLockWriteGuard};

use crate::report::Report;

/// How long a surface that is going waits for other threads' submits and presents.
const CLOSE_PATIENCE: Duration = Duration::from_millis(100);

/// Not a device's own, since a surface outlives its device.
static IN_USE: RwLock<()> = RwLock::new(());
/// Surfaces whose turn did not come, as when another window was stuck in a present.
static UNCLOSED: Mutex<Vec<wgpu::Surface<'static>>> = Mutex::new(Vec::new());

/// None only while it is dropped.
pub struct Queue(Option<wgpu::Queue>);

impl Queue {
    pub(super) fn new(queue: wgpu::Queue) -> Self {
        Self(Some(queue))
    }

    fn raw(&self) -> &wgpu::Queue {
        self.0.as_ref().unwrap_or_else(|| unreachable!("the queue is being dropped"))
    }

    /// Lends the queue, under its lock. Even asking to be told of finished work can submit.
    pub fn with<T>(&self, work: impl FnOnce(&wgpu::Queue) -> T) -> T {
        let _shared = IN_USE.read();
        work(self.raw())
    }

    /// A write is only staged, until the next submit, so it needs no lock.
    pub fn write_buffer(&self, buffer: &wgpu::Buffer, offset: u64, bytes: &[u8]) {
        self.raw().write_buffer(buffer, offset, bytes);
    }

    pub(super) fn write_texture(
        &self,
        texture: &wgpu::Texture,
        texels: &[u8],
        layout: wgpu::TexelCopyBufferLayout,
    ) {
        self.raw().write_texture(texture.as_image_copy(), texels, layout, texture.size());
    }

    pub(super) fn present(&self, frame: wgpu::SurfaceTexture) {
        self.with(|queue| queue.present(frame));
        if UNCLOSED.try_lock().is_some_and(|surfaces| !surfaces.is_empty()) {
            drop(alone(Duration::ZERO));
        }
    }
}

/// Dropping a queue waits for it to be idle, which is a use like any other.
impl Drop for Queue {
    fn drop(&mut self) {
        let _shared = IN_USE.read();
        self.0 = None;
    }
}

/// Keeps every thread from the queue, if that can be had within `patience`.
pub(super) fn alone(patience: Duration) -> Option<RwLockWriteGuard<'static, ()>> {
    let guard = IN_USE.try_write_for(patience)?;
    let surfaces = std::mem::take(&mut *UNCLOSED.lock());
    // wgpu panics if the device was lost with one of a surface's frames under way.
    surfaces
        .into_iter()
        .for_each(|surface| _ = Report::catch("the graphics driver", || drop(surface)));
    Some(guard)
}

/// At once if it can, and otherwise before the next configure or after the next present.
pub fn close_surface(surface: wgpu::Surface<'static>) {
    UNCLOSED.lock().push(surface);
    drop(alone(CLOSE_PATIENCE));
}
