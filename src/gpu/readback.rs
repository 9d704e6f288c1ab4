//! Brings an image to the CPU. It is asked for with a frame and collected later, so the caller
//! chooses whether to wait.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::image::extent;
use super::{Counted, Gpu, Image, ImageSpec, Recorder};

pub struct Readback {
    spec: ImageSpec,
    buffer: Counted<wgpu::Buffer>,
    row_bytes: u32,
    padded_row_bytes: u32,
    arrived: Arc<AtomicBool>,
}

impl Readback {
    /// For flat images of this size and format.
    pub fn new(gpu: &Gpu, spec: ImageSpec) -> Self {
        let row_bytes = (spec.bytes() / u64::from(spec.extent[1])) as u32;
        let padded_row_bytes = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let bytes = u64::from(padded_row_bytes) * u64::from(spec.extent[1]);
        let buffer = gpu.buffer(
            "readback",
            bytes,
            wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
        );
        Self { spec, buffer, row_bytes, padded_row_bytes, arrived: Arc::default() }
    }

    /// Not again until [`Self::collect`] has given the last one.
    pub fn ask(&self, recorder: &mut Recorder<'_>, image: &Image) {
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(self.padded_row_bytes),
            rows_per_image: None,
        };
        let destination = wgpu::TexelCopyBufferInfo { buffer: &self.buffer, layout };
        recorder.encoder.copy_texture_to_buffer(
            image.texture.as_image_copy(),
            destination,
            extent(self.spec.extent),
        );
        let arrived = self.arrived.clone();
        recorder.encoder.map_buffer_on_submit(
            &self.buffer,
            wgpu::MapMode::Read,
            ..,
            move |result| {
                arrived.store(result.is_ok(), Ordering::Release);
            },
        );
    }

    /// The texels, tightly packed, if they have arrived.
    pub fn collect(&self) -> Option<Vec<u8>> {
        if !self.arrived.swap(false, Ordering::Acquire) {
            return None;
        }
        let texels = self.buffer.get_mapped_range(..).ok().map(|padded| {
            let mut texels = Vec::with_capacity(self.spec.bytes() as usize);
            for row in padded.chunks(self.padded_row_bytes as usize) {
                texels.extend_from_slice(&row[..self.row_bytes as usize]);
            }
            texels
        });
        self.buffer.unmap();
        texels
    }

    /// Blocks until the texels of `submission` are here. None if the device was lost.
    pub fn wait(&self, gpu: &Gpu, submission: wgpu::SubmissionIndex) -> Option<Vec<u8>> {
        const PATIENCE: std::time::Duration = std::time::Duration::from_secs(10);
        gpu.wait(submission);
        // Another thread's poll may be the one that delivers them.
        let since = std::time::Instant::now();
        while !self.arrived.load(Ordering::Acquire) && !gpu.is_lost() && since.elapsed() < PATIENCE
        {
            std::thread::yield_now();
        }
        self.collect()
    }
}
