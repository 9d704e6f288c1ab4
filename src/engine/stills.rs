//! Pictures for an effect or a transition that is drawn by itself.

use half::f16;
use image::{Rgba, RgbaImage, imageops};

use crate::gpu::{Gpu, Image, ImageSpec};

/// Each has its top row first. Where there is none, a test picture stands in.
#[derive(Default)]
pub struct Stills(pub [Option<RgbaImage>; 2]);

impl Stills {
    pub(super) fn upload(&self, gpu: &Gpu, [width, height]: [u32; 2]) -> [Image; 2] {
        std::array::from_fn(|index| {
            let picture = match &self.0[index] {
                Some(picture) if picture.dimensions() == (width, height) => picture.clone(),
                Some(picture) => {
                    imageops::resize(picture, width, height, imageops::FilterType::Triangle)
                }
                None => test_picture(width, height, index == 1),
            };
            let rows = picture.as_raw().chunks(4 * width as usize).rev();
            let texels: Vec<f16> =
                rows.flatten().map(|&byte| f16::from_f32(f32::from(byte) / 255.0)).collect();
            let image = Image::new(gpu, "still", ImageSpec::picture([width, height]));
            image.upload(gpu, bytemuck::cast_slice(&texels));
            image
        })
    }
}

/// A sun at the upper left over a chequered floor: it has gradients, hard edges and a plain way up.
fn test_picture(width: u32, height: u32, night: bool) -> RgbaImage {
    RgbaImage::from_fn(width, height, |column, row| {
        let [x, y] = [column, row].map(|pixel| (pixel as f32 + 0.5) / height as f32);
        let across = column as f32 / width as f32;
        let depth = 0.3 / (y - 0.45).max(0.01);
        let light_tile =
            (((across - 0.5) * depth * 8.0).floor() + (depth * 4.0).floor()).rem_euclid(2.0) < 1.0;
        let [red, green, blue] = match y < 0.6 {
            true if (x - 0.4).hypot(y - 0.25) < 0.15 => [1.0, 0.95, 0.6],
            true => [1.5 * y, 0.15 + 0.4 * across, 0.9 - y],
            false if light_tile => [0.2, 0.85, 0.4 + 0.5 * across],
            false => [0.02, 0.05, 0.08],
        };
        let colour = if night { [blue, red * 0.6, green] } else { [red, green, blue] };
        let [red, green, blue] = colour.map(|channel: f32| (channel * 255.0) as u8);
        Rgba([red, green, blue, 255])
    })
}
