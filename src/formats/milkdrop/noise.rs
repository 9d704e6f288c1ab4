//! The noise textures, which tile. The smooth ones are random values on a coarser lattice, with
//! cubic curves between them.

use std::sync::OnceLock;

use crate::graph::{Format, Pixels, Shape, TextureSpec};

/// The name, the texels along a side, the dimensions, and the texels from one random value to the next.
const KINDS: [(&str, usize, u32, usize); 6] = [
    ("noise_lq", 256, 2, 1),
    ("noise_lq_lite", 32, 2, 1),
    ("noise_mq", 256, 2, 4),
    ("noise_hq", 256, 2, 8),
    ("noisevol_lq", 32, 3, 1),
    ("noisevol_hq", 32, 3, 4),
];

/// Each is made once, since every second preset asks for one.
pub fn named(name: &str) -> Option<TextureSpec> {
    static MADE: [OnceLock<Pixels>; KINDS.len()] = [const { OnceLock::new() }; KINDS.len()];
    let index = KINDS.iter().position(|kind| kind.0 == name)?;
    let (_, side, dimensions, spacing) = KINDS[index];
    let pixels = MADE[index].get_or_init(|| {
        lattice(side, dimensions, spacing, index as u64)
            .into_iter()
            .map(|value| (value * 256.0) as u8)
            .collect()
    });
    let (shape, depth) = if dimensions == 3 { (Shape::Volume, side) } else { (Shape::Flat, 1) };
    let size = [side, side, depth].map(|length| length as u32);
    Some(TextureSpec { shape, ..TextureSpec::image(name, Format::Rgba8, size, pixels.clone()) })
}

/// Pale clouds, for a picture that the user does not have.
pub fn stand_in(name: &str) -> TextureSpec {
    const SIDE: usize = 128;
    static MADE: OnceLock<Pixels> = OnceLock::new();
    let pixels = MADE.get_or_init(|| {
        let [broad, middling, fine] = [32, 8, 2].map(|spacing| lattice(SIDE, 2, spacing, 9));
        let texel = |index: usize| {
            let grey = index / 4 * 4;
            let value =
                0.45 * broad[grey] + 0.3 * middling[grey] + 0.1 * fine[grey] + 0.15 * broad[index];
            if index % 4 == 3 { 255 } else { ((1.6 * value - 0.3) * 256.0) as u8 }
        };
        (0..broad.len()).map(texel).collect()
    });
    TextureSpec::image(name, Format::Rgba8, [SIDE as u32, SIDE as u32, 1], pixels.clone())
}

/// Four channels from about 0 to 1. The lattice is widened along one axis after another.
fn lattice(side: usize, dimensions: u32, spacing: usize, seed: u64) -> Vec<f32> {
    let (coarse, mut random) = (side / spacing, fastrand::Rng::with_seed(seed));
    let mut values: Vec<f32> = (0..4 * coarse.pow(dimensions)).map(|_| random.f32()).collect();
    for axis in (0..dimensions).filter(|_| spacing > 1) {
        let stride = 4 * side.pow(axis);
        let mut widened = Vec::with_capacity(values.len() * spacing);
        for line in values.chunks(stride * coarse) {
            for texel in 0..side {
                let t = (texel % spacing) as f32 / spacing as f32;
                let [a, b, c, d] = [coarse - 1, 0, 1, 2]
                    .map(|step| &line[(texel / spacing + step) % coarse * stride..][..stride]);
                widened.extend((0..stride).map(|at| catmull_rom([a[at], b[at], c[at], d[at]], t)));
            }
        }
        values = widened;
    }
    values
}

fn catmull_rom([a, b, c, d]: [f32; 4], t: f32) -> f32 {
    b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
}
