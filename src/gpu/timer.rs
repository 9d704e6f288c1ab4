//! GPU time for each pass. A frame is timed only while no earlier result is on its way back, so
//! nothing ever waits for one.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Counted, Gpu};
use crate::show::{ChannelId, PerChannel};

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
    names: Vec<(Arc<str>, Option<ChannelId>)>,
    arrived: Arc<AtomicBool>,
    /// The last frame that was timed, with the runs of a pass summed.
    pub times: Vec<PassTime>,
    /// From that frame's first pass to its last.
    pub frame_milliseconds: f32,
    /// The part of that which each channel took.
    pub channels: PerChannel<f32>,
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
            channels: PerChannel::default(),
        })
    }

    /// Returns whether a frame's times have come back. It never blocks.
    pub fn collect(&mut self) -> bool {
        let has_arrived = self.arrived.swap(false, Ordering::Acquire);
        if has_arrived {
            self.read();
        }
        has_arrived
    }

    /// Until its times are collected, no other frame is timed.
    pub fn is_waiting(&self) -> bool {
        !self.names.is_empty()
    }

    /// The query set and the first of the pass's two indices in it.
    pub(super) fn time_pass(
        &mut self,
        name: &Arc<str>,
        channel: Option<ChannelId>,
    ) -> Option<(&wgpu::QuerySet, u32)> {
        let index = self.names.len() as u32;
        (index < MAX_PASSES).then(|| {
            self.names.push((name.clone(), channel));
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
            self.channels = PerChannel::default();
            for (index, (name, channel)) in self.names.drain(..).enumerate() {
                // From end to end, since passes overlap on a GPU.
                if let Some(channel) = channel {
                    self.channels[channel] += between((2 * index).saturating_sub(1), 2 * index + 1);
                }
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
