//! Pictures to use in place of the site's stock textures, which may not be shipped.
//!
//! Each has the size and the kind of the one it replaces. The noise keeps the property that shaders
//! depend on, the font its layout; the photographs become patterns of a similar colour and grain.

use std::f32::consts::TAU;

use image::{Rgba, RgbaImage};

use super::font;
use crate::shader::glsl::Dimension;

type Colour = [f32; 3];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Pattern {
    /// Fractal noise between a dark and a light colour; a higher roughness has finer grain.
    Surface(Colour, Colour, f32),
    Wood(Colour, Colour),
    /// Stones with dark joints, so many to a side.
    Stones(Colour, u32),
    Stars,
    /// Houses under a sky, for photographs and videos. It has a right way up.
    Street,
    /// [`Self::Street`] with a green screen for its sky.
    GreenScreen,
    Sprites,
    Noise,
    BlueNoise,
    Bayer,
    Font,
    /// A cube: the colours of the sky and of what stands round the horizon.
    Surroundings(Colour, Colour),
    Volume,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stock {
    /// How the site's file name begins.
    hash: &'static str,
    pub name: &'static str,
    pub size: [u32; 2],
    /// The site uploads these with one channel, so they read as red.
    pub is_red_only: bool,
    pattern: Pattern,
}

const fn stock(hash: &'static str, name: &'static str, side: u32, pattern: Pattern) -> Stock {
    Stock { hash, name, size: [side; 2], is_red_only: false, pattern }
}

const fn red(stock: Stock) -> Stock {
    Stock { is_red_only: true, ..stock }
}

const fn sized(size: [u32; 2], stock: Stock) -> Stock {
    Stock { size, ..stock }
}

const GALLERY: Pattern = Pattern::Surroundings([0.9, 0.93, 1.0], [0.42, 0.37, 0.33]);
const BASILICA: Pattern = Pattern::Surroundings([0.62, 0.48, 0.33], [0.4, 0.27, 0.18]);
const FOREST: Pattern = Pattern::Surroundings([0.7, 0.82, 0.95], [0.25, 0.3, 0.15]);

pub const CLOUDS: Stock = stock("", "clouds", 512, Pattern::Surface([0.0; 3], [1.0; 3], 0.6));
pub const ANY_PICTURE: Stock = stock("8de3a392", "London", 512, Pattern::Street);
pub const ANY_VIDEO: Stock = sized([640, 360], stock("", "video", 0, Pattern::Street));
pub const ANY_CUBE: Stock = stock("585f9546", "Uffizi Gallery", 512, GALLERY);
pub const ANY_VOLUME: Stock = stock("aea6b99d", "RGBA Noise3D", 32, Pattern::Volume);

#[rustfmt::skip]
const STOCK: [Stock; 32] = {
    use Pattern::*;
    [
        ANY_PICTURE, ANY_CUBE, ANY_VOLUME,
        stock("52d2a8f5", "Abstract 1", 1024, Surface([0.2, 0.2, 0.19], [0.72, 0.7, 0.65], 0.8)),
        stock("bd646477", "Abstract 2", 512, Stones([0.55, 0.38, 0.24], 16)),
        stock("8979352a", "Abstract 3", 1024, Surface([0.25, 0.24, 0.22], [0.8, 0.76, 0.68], 0.7)),
        stock("fb918796", "Lichen", 1024, Surface([0.16, 0.15, 0.1], [0.68, 0.68, 0.5], 0.9)),
        stock("cd4c518b", "Organic 1", 1024, Surface([0.2, 0.12, 0.07], [0.76, 0.6, 0.44], 0.85)),
        stock("92d7758c", "Organic 2", 1024, Surface([0.26, 0.17, 0.1], [0.85, 0.72, 0.55], 0.8)),
        stock("79520a3d", "Organic 3", 1024, Surface([0.15, 0.12, 0.08], [0.7, 0.62, 0.46], 0.9)),
        stock("3871e838", "Organic 4", 1024, Surface([0.22, 0.18, 0.14], [0.74, 0.66, 0.56], 0.85)),
        stock("95b90082", "Rusty Metal", 512, Surface([0.3, 0.14, 0.07], [0.66, 0.54, 0.45], 0.8)),
        stock("10eb4fe0", "Rock Tiles", 512, Stones([0.66, 0.6, 0.5], 7)),
        red(stock("ad56fba9", "Pebbles", 512, Stones([0.7, 0.7, 0.7], 18))),
        stock("1f7dca9c", "Wood", 1024, Wood([0.3, 0.15, 0.07], [0.66, 0.42, 0.22])),
        stock("e6e5631c", "Stars", 512, Stars),
        sized([256, 32], stock("cbcbb5a6", "Nyancat", 0, Sprites)),
        red(stock("0a405623", "Gray Noise Small", 64, Noise)),
        red(stock("0c7bf5fe", "Gray Noise Medium", 256, Noise)),
        stock("3083c722", "RGBA Noise Small", 64, Noise),
        stock("f735bee5", "RGBA Noise Medium", 256, Noise),
        stock("cb49c003", "Blue Noise", 1024, BlueNoise),
        red(stock("85a6d686", "Bayer", 8, Bayer)),
        stock("08b42b43", "Font 1", 1024, Font),
        stock("793a1056", "Uffizi Gallery Blurred", 64, GALLERY),
        stock("488bd403", "St. Peter's Basilica", 256, BASILICA),
        stock("550a8cce", "St. Peter's Basilica Blurred", 64, BASILICA),
        stock("94284d43", "Forest", 256, FOREST),
        stock("0681c014", "Forest Blurred", 64, FOREST),
        red(stock("27012b4e", "Grey Noise3D", 32, Volume)),
        sized([640, 360], stock("e81e818a", "green-screen video", 0, GreenScreen)),
        sized([640, 360], stock("35c87bcb", "green-screen video", 0, GreenScreen)),
    ]
};

impl Stock {
    pub fn named(file_name: &str) -> Option<Self> {
        STOCK.into_iter().find(|stock| file_name.starts_with(stock.hash))
    }

    pub fn dimension(&self) -> Dimension {
        match self.pattern {
            Pattern::Surroundings(..) => Dimension::Cube,
            Pattern::Volume => Dimension::Volume,
            _ => Dimension::Flat,
        }
    }

    /// One picture, six faces or a volume's slices, each with its top row first, as in a file.
    pub fn slices(&self) -> Vec<RgbaImage> {
        let [width, height] = self.size;
        let draw = |colour: &dyn Fn(u32, u32) -> [f32; 4]| {
            RgbaImage::from_fn(width, height, |x, y| {
                Rgba(colour(x, y).map(|c| (c * 255.0 + 0.5) as u8))
            })
        };
        let paint = |colour: &dyn Fn(f32, f32, usize) -> Colour| {
            draw(&|x, y| {
                let (u, v) = ((x as f32 + 0.5) / width as f32, (y as f32 + 0.5) / height as f32);
                let [r, g, b] = colour(u, v, (y * width + x) as usize);
                [r, g, b, 1.0]
            })
        };
        let seed = u32::from_str_radix(self.hash, 16).unwrap_or(0);
        let picture = match self.pattern {
            Pattern::Surface(dark, light, roughness) => {
                let grain = fractal(width, roughness, seed);
                paint(&|_, _, at| mix(dark, light, grain[at]))
            }
            Pattern::Wood(dark, light) => {
                let grain = fractal(width, 0.55, seed);
                let fibre = |v: f32| random(0, (v * height as f32) as u32, seed);
                paint(&|_, v, at| {
                    mix(
                        dark,
                        light,
                        0.35 + 0.22 * ((v * 14.0 + grain[at] * 2.0) * TAU).sin() + 0.3 * fibre(v),
                    )
                })
            }
            Pattern::Stones(colour, count) => {
                let grain = fractal(width, 0.9, seed);
                paint(&|u, v, at| {
                    mix([0.05; 3], colour, stone(u, v, count) * (0.7 + 0.6 * grain[at]))
                })
            }
            Pattern::Stars => {
                let haze = fractal(width, 0.7, seed);
                let star = |at: usize| (random(at as u32, 0, seed) - 0.985).max(0.0) * 66.0;
                paint(&|_, _, at| {
                    mix(mix([0.0; 3], [0.12, 0.13, 0.2], haze[at]), [1.0; 3], star(at).powi(2))
                })
            }
            Pattern::Street => paint(&|u, v, _| {
                street(u, v).unwrap_or(mix([0.35, 0.55, 0.88], [0.95, 0.9, 0.82], v * 1.7))
            }),
            Pattern::GreenScreen => paint(&|u, v, _| street(u, v).unwrap_or([0.05, 0.64, 0.15])),
            Pattern::Sprites => draw(&|x, y| {
                let (across, down) =
                    ((x % 40) as f32 - 20.0, y as f32 - 15.0 - (x / 40 % 2) as f32);
                [1.0, 0.6, 0.85, f32::from(x < 240 && across.hypot(down) < 12.0)]
            }),
            // Green and alpha repeat red and blue at (37, 17): 3D noise reads two slices at once that way.
            Pattern::Noise => draw(&|x, y| {
                let (far_x, far_y) = (x.wrapping_sub(37) % width, y.wrapping_sub(17) % height);
                [random(x, y, 1), random(far_x, far_y, 1), random(x, y, 2), random(far_x, far_y, 2)]
            }),
            Pattern::BlueNoise => draw(&|x, y| {
                let (x, y) = (f64::from(x), f64::from(y));
                let even =
                    |a: f64, b: f64| (a * 0.754_877_666_2 + b * 0.569_840_291).fract() as f32;
                [even(x, y), even(y, x), even(1024.0 - x, y), even(y, 1024.0 - x)]
            }),
            Pattern::Bayer => draw(&|x, y| {
                let rank = (0..3)
                    .fold(0, |rank, bit| rank * 4 + ((x ^ y) >> bit & 1) * 2 + (y >> bit & 1));
                [rank as f32 / 64.0; 4]
            }),
            Pattern::Font => font::atlas(),
            Pattern::Surroundings(sky, walls) => {
                let softness = if width <= 64 { 0.6 } else { 0.02 };
                let face = |face| {
                    paint(&|u, v, _| surroundings(cube_direction(face, u, v), sky, walls, softness))
                };
                return (0..6).map(face).collect();
            }
            Pattern::Volume => {
                return (0..width)
                    .map(|z| draw(&|x, y| [0, 1, 2, 3].map(|c| random(x, y, z * 4 + c))))
                    .collect();
            }
        };
        vec![picture]
    }
}

/// From 0 to 1.
fn random(x: u32, y: u32, seed: u32) -> f32 {
    let mut bits =
        x.wrapping_mul(0x9e37_79b1) ^ y.wrapping_mul(0x85eb_ca77) ^ seed.wrapping_mul(0xc2b2_ae3d);
    bits = (bits ^ bits >> 16).wrapping_mul(0x7feb_352d);
    bits = (bits ^ bits >> 15).wrapping_mul(0x846c_a68b);
    (bits >> 8) as f32 / (1 << 24) as f32
}

fn mix(from: Colour, to: Colour, amount: f32) -> Colour {
    let amount = amount.clamp(0.0, 1.0);
    [0, 1, 2].map(|n| from[n] + (to[n] - from[n]) * amount)
}

/// A square of noise round 0.5 that tiles. It doubles a small one, adding finer noise each time.
fn fractal(side: u32, roughness: f32, seed: u32) -> Vec<f32> {
    let (mut values, mut size, mut amplitude) = (vec![0.5; 16], 4, 0.5);
    while size < side {
        let coarse = |x: u32, y: u32| values[(y % size * size + x % size) as usize];
        // A fine pixel lies a quarter of the way from its coarse one to a neighbour.
        let neighbour = |fine: u32| fine / 2 + size + fine % 2 * 2 - 1;
        let row = |x, y| 0.75 * coarse(x / 2, y) + 0.25 * coarse(neighbour(x), y);
        let fine = |at: u32| {
            let (x, y) = (at % (2 * size), at / (2 * size));
            0.75 * row(x, y / 2)
                + 0.25 * row(x, neighbour(y))
                + amplitude * (random(x, y, seed ^ size) - 0.5)
        };
        values = (0..4 * size * size).map(fine).collect();
        size *= 2;
        amplitude *= roughness;
    }
    values
}

/// The brightness of a tiling of rounded stones.
fn stone(u: f32, v: f32, count: u32) -> f32 {
    let (x, y) = (u * count as f32 + 1.0, v * count as f32 + 1.0);
    let (mut nearest, mut second, mut shade) = (9.0, 9.0_f32, 0.0);
    for cell in 0..9 {
        let (column, row) = (x as u32 + cell % 3 - 1, y as u32 + cell / 3 - 1);
        let dice = |seed| random(column % count, row % count, seed);
        let distance = (column as f32 + dice(1) - x).hypot(row as f32 + dice(2) - y);
        second = second.min(distance.max(nearest));
        if distance < nearest {
            (nearest, shade) = (distance, 0.6 + 0.4 * dice(3));
        }
    }
    shade * ((second - nearest) * 4.0).min(1.0).sqrt()
}

/// The colour of the houses and the road, with `v` running down; `None` in the sky.
fn street(u: f32, v: f32) -> Option<Colour> {
    let house = (u * 7.0) as u32;
    let dice = |seed| random(house, 0, seed);
    if v > 0.8 {
        let is_marking = (v - 0.9).abs() < 0.006 && (u * 8.0).fract() < 0.5;
        return Some(if is_marking {
            [0.9; 3]
        } else {
            mix([0.36; 3], [0.16; 3], (v - 0.8) * 5.0)
        });
    }
    let is_window = ((u * 21.0).fract() - 0.5).abs() < 0.22 && (v * 14.0).fract() < 0.55;
    let lit = random((u * 21.0) as u32, (v * 14.0) as u32, 3).powi(3);
    let wall =
        mix(mix([0.7, 0.2, 0.14], [0.85, 0.78, 0.62], dice(2)), [0.1; 3], (u * 7.0).fract() * 0.4);
    (v > 0.22 + 0.35 * dice(1))
        .then(|| if is_window { mix([0.08, 0.1, 0.16], [1.0, 0.85, 0.5], lit) } else { wall })
}

/// Where a texel of a cube's face points, in the order +X, -X, +Y, -Y, +Z, -Z.
fn cube_direction(face: usize, u: f32, v: f32) -> [f32; 3] {
    let (s, t) = (2.0 * u - 1.0, 2.0 * v - 1.0);
    [[1.0, -t, -s], [-1.0, -t, s], [s, 1.0, t], [s, -1.0, -t], [s, -t, 1.0], [-s, -t, -1.0]][face]
}

fn surroundings([x, y, z]: [f32; 3], sky: Colour, walls: Colour, softness: f32) -> Colour {
    let (height, turn) = (y / (x * x + y * y + z * z).sqrt(), z.atan2(x));
    let over = |edge: f32| (height - edge) / softness + 0.5;
    let detail = (1.0 - softness * 1.6) * (1.0 - height * height);
    let columns = 1.0 + 0.45 * detail * ((turn * 14.0).sin() * 3.0).clamp(-1.0, 1.0);
    let ground = walls.map(|c| c * (0.75 + 0.35 * height));
    let below = mix(ground, walls.map(|c| c * columns * (0.9 + height)), over(-0.12));
    mix(below, sky, over(0.45 + 0.2 * (turn * 2.0).sin() * (1.0 - height * height)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_noise_repeats_red_in_green_as_3d_noise_needs() {
        let noise = &Stock::named("f735bee5b64e.png").unwrap().slices()[0];
        assert_eq!(noise.dimensions(), (256, 256));
        for (x, y, texel) in noise.enumerate_pixels() {
            assert_eq!(noise[((x + 37) % 256, (y + 17) % 256)][1], texel[0]);
        }
        let mean = noise.pixels().map(|texel| f32::from(texel[0])).sum::<f32>() / 65536.0;
        assert!((mean - 127.5).abs() < 2.0, "{mean}");
    }

    #[test]
    fn the_dither_matrix_has_each_level_once() {
        let mut levels: Vec<u8> =
            Stock::named("85a6d686").unwrap().slices()[0].pixels().map(|t| t[0]).collect();
        levels.sort_unstable();
        levels.dedup();
        assert_eq!(levels.len(), 64);
    }
}
