//! The textures that every graph may borrow: the music, the keyboard, and black.

use half::f16;
use wgpu::TextureFormat::{R8Unorm, R16Float, Rgba8Unorm};

use super::{Gpu, Image, ImageSpec};
use crate::graph::{LiveTexture, Shape};
use crate::show::music::{ANALYSER_BINS, HISTORY_ROWS, SPECTRUM_BINS, WAVEFORM_SAMPLES};
use crate::show::{AudioFrame, KeyState};

const KEYS: usize = 256;

pub struct LiveTextures {
    /// In the order of `LiveTexture`.
    live: [Image; 5],
    /// In the order of `Shape`.
    black: [Image; 3],
    key_presses: [u8; KEYS],
}

impl LiveTextures {
    pub fn new(gpu: &Gpu) -> Self {
        let live = [
            (R16Float, SPECTRUM_BINS, 1),
            (R8Unorm, SPECTRUM_BINS, HISTORY_ROWS),
            (R16Float, WAVEFORM_SAMPLES, 1),
            (R8Unorm, ANALYSER_BINS, 2),
            (R8Unorm, KEYS, 3),
        ]
        .map(|(format, width, height)| {
            Image::new(gpu, "live", ImageSpec::flat(format, [width as u32, height as u32]))
        });
        let black = [Shape::Flat, Shape::Cube, Shape::Volume].map(|shape| {
            let spec = ImageSpec {
                shape,
                extent: shape.extent([1.0; 4]),
                ..ImageSpec::flat(Rgba8Unorm, [1, 1])
            };
            let image = Image::new(gpu, "black", spec);
            image.upload(gpu, &[0, 0, 0, 255].repeat(spec.extent[2] as usize));
            image
        });
        Self { live, black, key_presses: [0; KEYS] }
    }

    pub fn get(&self, texture: LiveTexture) -> &Image {
        &self.live[texture as usize]
    }

    pub fn black(&self, shape: Shape) -> &Image {
        &self.black[shape as usize]
    }

    /// Uploads those that `is_read` says some graph reads.
    pub fn renew(
        &mut self,
        gpu: &Gpu,
        audio: &AudioFrame,
        keys: &[KeyState; KEYS],
        is_read: impl Fn(LiveTexture) -> bool,
    ) {
        let upload = |texture: LiveTexture, texels: &[u8]| self.get(texture).upload(gpu, texels);
        if is_read(LiveTexture::Spectrum) {
            upload(LiveTexture::Spectrum, bytemuck::cast_slice(&audio.spectrum.map(f16::from_f32)));
        }
        if is_read(LiveTexture::History) {
            upload(LiveTexture::History, audio.history.as_flattened());
        }
        if is_read(LiveTexture::Waveform) {
            upload(LiveTexture::Waveform, bytemuck::cast_slice(&audio.waveform.map(f16::from_f32)));
        }
        if is_read(LiveTexture::Analyser) {
            upload(LiveTexture::Analyser, audio.analyser.as_flattened());
        }
        if is_read(LiveTexture::Keyboard) {
            let mut rows = [[0; KEYS]; 3];
            for (code, key) in keys.iter().enumerate() {
                let states =
                    [key.held, key.presses != self.key_presses[code], key.presses % 2 == 1];
                rows.iter_mut().zip(states).for_each(|(row, on)| row[code] = 255 * u8::from(on));
            }
            upload(LiveTexture::Keyboard, rows.as_flattened());
        }
        self.key_presses = keys.map(|key| key.presses);
    }
}
