//! Small pictures of both decks and the output, which the control window draws without their ever
//! leaving the GPU.

use crate::gpu::{Blit, Gpu, Image, ImageSpec, Recorder};

pub const PREVIEW_SIZE: [u32; 2] = [640, 360];
/// Holds sRGB-encoded values, as egui wants them.
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// Each has its top row first, and is stretched to [`PREVIEW_SIZE`] whatever the picture's shape.
pub struct Previews {
    pub decks: [Image; 2],
    pub output: Image,
}

impl Previews {
    pub fn new(gpu: &Gpu) -> Self {
        // The second is for a recording, which may start at any moment.
        gpu.prepare_blit(Blit::Shrink, FORMAT);
        gpu.prepare_blit(Blit::Upright, FORMAT);
        // Software pays for every pixel, and needs them for the show.
        let size = PREVIEW_SIZE.map(|side| if gpu.is_software() { side * 5 / 8 } else { side });
        let image = || Image::new(gpu, "preview", ImageSpec::flat(FORMAT, size));
        Self { decks: [image(), image()], output: image() }
    }

    pub(super) fn draw(
        &self,
        recorder: &mut Recorder<'_>,
        decks: [Option<&Image>; 2],
        output: &Image,
        brightness: f32,
    ) {
        for (picture, preview) in decks.into_iter().zip(&self.decks) {
            picture.inspect(|picture| {
                recorder.blit(Blit::Shrink, picture.base(), &preview.base().view, 1.0)
            });
        }
        recorder.blit(Blit::Shrink, output.base(), &self.output.base().view, brightness.into());
    }
}
