//! Uploads a large picture in steps, between which the show's frames go through the queue.

use super::image::extent;
use super::{Gpu, Image, Recorder};
use crate::graph::Shape;

/// From this size, copying it or making its mipmaps in one go would hold up a frame.
const LARGE_BYTES: u64 = 8 << 20;
/// Of a mipmap, drawn in one submission.
const BAND_PIXELS: u32 = 1 << 18;

impl Image {
    pub(super) fn is_large(&self) -> bool {
        self.spec.shape == Shape::Flat && self.spec.bytes() >= LARGE_BYTES
    }

    /// Fills all its levels. This blocks: it is for a loader thread.
    pub(super) fn upload_in_steps(&self, gpu: &Gpu, texels: &[u8]) {
        self.copy_from_own_buffer(gpu, texels);
        for level in 1..self.spec.levels() {
            let [width, height] = self.size().map(|side| (side >> level).max(1));
            let band = (BAND_PIXELS / width).max(1);
            for first in (0..height).step_by(band as usize) {
                let mut recorder = Recorder::new(gpu, None);
                recorder.make_mipmap_rows(self, level, [0, first, width, band.min(height - first)]);
                recorder.submit();
                if width * height > BAND_PIXELS {
                    gpu.wait_aside();
                }
            }
        }
    }

    /// The queue's own `write_texture` copies under a lock that every frame needs.
    fn copy_from_own_buffer(&self, gpu: &Gpu, texels: &[u8]) {
        let rows = self.spec.extent[1];
        let row_bytes = texels.len() / rows as usize;
        let stride = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
        let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("upload"),
            size: stride as u64 * u64::from(rows),
            usage: wgpu::BufferUsages::MAP_WRITE | wgpu::BufferUsages::COPY_SRC,
            mapped_at_creation: true,
        });
        // If it could not be made, the caller's error scope has the reason.
        let Ok(mut mapped) = buffer.get_mapped_range_mut(..) else { return };
        for (row, bytes) in texels.chunks_exact(row_bytes).enumerate() {
            mapped.slice(row * stride..row * stride + row_bytes).copy_from_slice(bytes);
        }
        drop(mapped);
        buffer.unmap();
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(stride as u32),
            rows_per_image: Some(rows),
        };
        let mut recorder = Recorder::new(gpu, None);
        recorder.encoder.copy_buffer_to_texture(
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            self.texture.as_image_copy(),
            extent(self.spec.extent),
        );
        recorder.submit();
        gpu.wait_aside();
    }
}
