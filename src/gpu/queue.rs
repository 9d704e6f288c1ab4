//! The only way to the GPU's queue.
//!
//! Configuring or dropping a surface waits for the whole device, and Vulkan forbids any use of the
//! queue meanwhile. So every call that can submit shares one lock, which those two take alone. The
//! calls that share it never wait for each other.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use parking_lot::{Mutex, RwLock, RwLockWriteGuard};

use crate::report::Report;

/// How long a surface that is going waits for other threads' submits and presents.
const CLOSE_PATIENCE: Duration = Duration::from_millis(100);

/// Not a device's own, since a surface outlives its device.
static IN_USE: RwLock<()> = RwLock::new(());
/// Surfaces whose turn did not come, as when another window was stuck in a present.
static UNCLOSED: Mutex<Vec<wgpu::Surface<'static>>> = Mutex::new(Vec::new());

pub struct Queue {
    /// None only while it is dropped.
    raw: Option<wgpu::Queue>,
    is_lost: Arc<AtomicBool>,
}

impl Queue {
    pub(super) fn new(queue: wgpu::Queue, is_lost: Arc<AtomicBool>) -> Self {
        Self { raw: Some(queue), is_lost }
    }

    fn raw(&self) -> &wgpu::Queue {
        self.raw.as_ref().unwrap_or_else(|| unreachable!("the queue is being dropped"))
    }

    /// Lends the queue, under its lock. Even asking to be told of finished work can submit.
    pub(super) fn with<T>(&self, work: impl FnOnce(&wgpu::Queue) -> T) -> T {
        let _shared = IN_USE.read();
        work(self.raw())
    }

    /// As [`Self::with`], for work that would panic on a lost device.
    pub fn unless_lost<T>(&self, work: impl FnOnce(&wgpu::Queue) -> T) -> Option<T> {
        self.with(|queue| (!self.is_lost.load(Relaxed)).then(|| work(queue)))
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

    /// A frame that was submitted can be freed only by its present, so no loss may come between the two.
    pub(super) fn present(&self, commands: Vec<wgpu::CommandBuffer>, frame: wgpu::SurfaceTexture) {
        self.with(|queue| {
            if self.is_lost.load(Relaxed) {
                drop(commands);
                return abandon_frame(frame);
            }
            queue.submit(commands);
            queue.present(frame);
        });
        if UNCLOSED.try_lock().is_some_and(|surfaces| !surfaces.is_empty()) {
            drop(alone(Duration::ZERO));
        }
    }
}

/// Dropping a queue waits for it to be idle, which is a use like any other.
impl Drop for Queue {
    fn drop(&mut self) {
        let _shared = IN_USE.read();
        self.raw = None;
    }
}

/// A lost device can neither present a frame nor discard it, and its surface then cannot be freed.
/// wgpu lets go of a frame without the device only if it is dropped while unwinding.
pub fn abandon_frame(frame: wgpu::SurfaceTexture) {
    _ = catch_unwind(AssertUnwindSafe(move || {
        let _frame = frame;
        resume_unwind(Box::new(()))
    }));
}

/// Keeps every thread from the queue, if that can be had within `patience`.
pub(super) fn alone(patience: Duration) -> Option<RwLockWriteGuard<'static, ()>> {
    let guard = IN_USE.try_write_for(patience)?;
    let surfaces = std::mem::take(&mut *UNCLOSED.lock());
    // wgpu panics if the driver lost the device in the middle of a present.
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
