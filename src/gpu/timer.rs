//! GPU time for each pass. A frame is timed only while no earlier result is on its way back, so
//! nothing ever waits for one.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Counted, Gpu};

const MAX_PASSES: u32 = 512;
const STAMP_BYTES: u64 = 8;

#[derive(Clone, Debug)]
pub struct PassTime {
    pub name: Arc<str>,
    pub milliseconds: f32,
}

pub struct Timer {
    queries: wgpu::QuerySet,
    resolved: Counted<wgpu::Buffer>,
    readable: Counted<wgpu::Buffer>,
    nanoseconds_a_tick: f32,
    /// Of the frame being timed.
    names: Vec<Arc<str>>,
    arrived: Arc<AtomicBool>,
    /// The last frame that was timed, with the runs of a pass summed.
    pub times: Vec<PassTime>,
    /// From that frame's first pass to its last.
    pub frame_milliseconds: f32,
}

impl Timer {
    /// None where the GPU has no timestamps.
    pub fn new(gpu: &Gpu) -> Option<Self> {
        use wgpu::BufferUsages as Usage;
        let count = 2 * MAX_PASSES;
        let bytes = u64::from(count) * STAMP_BYTES;
        let descriptor = wgpu::QuerySetDescriptor {
            label: Some("timer"),
            ty: wgpu::QueryType::Timestamp,
            count,
        };
        gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| Self {
            queries: gpu.device.create_query_set(&descriptor),
            resolved: gpu.buffer("timer", bytes, Usage::QUERY_RESOLVE | Usage::COPY_SRC),
            readable: gpu.buffer("timer readback", bytes, Usage::MAP_READ | Usage::COPY_DST),
            nanoseconds_a_tick: gpu.queue.with(wgpu::Queue::get_timestamp_period),
            names: Vec::with_capacity(MAX_PASSES as usize),
            arrived: Arc::default(),
            times: Vec::new(),
            frame_milliseconds: 0.0,
        })
    }

    pub(super) fn begin_frame(&mut self) -> Option<&mut Self> {
        if self.arrived.swap(false, Ordering::Acquire) {
            self.read();
        }
        self.names.is_empty().then_some(self)
    }

    /// The query set and the first of the pass's two indices in it.
    pub(super) fn time_pass(&mut self, name: &Arc<str>) -> Option<(&wgpu::QuerySet, u32)> {
        let index = self.names.len() as u32;
        (index < MAX_PASSES).then(|| {
            self.names.push(name.clone());
            (&self.queries, 2 * index)
        })
    }

    pub(super) fn end_frame(&self, encoder: &mut wgpu::CommandEncoder) {
        let count = 2 * self.names.len() as u32;
        if count == 0 {
            return;
        }
        encoder.resolve_query_set(&self.queries, 0..count, &self.resolved, 0);
        encoder.copy_buffer_to_buffer(
            &self.resolved,
            0,
            &self.readable,
            0,
            u64::from(count) * STAMP_BYTES,
        );
        let arrived = self.arrived.clone();
        encoder.map_buffer_on_submit(&self.readable, wgpu::MapMode::Read, .., move |result| {
            arrived.store(result.is_ok(), Ordering::Release);
        });
    }

    fn read(&mut self) {
        if let Ok(bytes) = self.readable.get_mapped_range(..) {
            let stamp =
                |index: usize| bytemuck::pod_read_unaligned::<u64>(&bytes[index * 8..][..8]);
            let between = |from: usize, to: usize| {
                stamp(to).saturating_sub(stamp(from)) as f32 * self.nanoseconds_a_tick / 1e6
            };
            self.frame_milliseconds = between(0, 2 * self.names.len() - 1);
            self.times.clear();
            for (index, name) in self.names.drain(..).enumerate() {
                let milliseconds = between(2 * index, 2 * index + 1);
                match self.times.iter_mut().find(|time| time.name == name) {
                    Some(time) => time.milliseconds += milliseconds,
                    None => self.times.push(PassTime { name, milliseconds }),
                }
            }
        }
        self.names.clear();
        self.readable.unmap();
    }
}
