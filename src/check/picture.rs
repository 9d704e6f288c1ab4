//! A frame on the CPU, and the measures that the gate takes of it.

use super::SIZE;
use crate::show::Alpha;

/// A step of this many levels between neighbours is an edge.
const EDGE: f32 = 48.0;
/// Channels from this level up look lit, and from the next, bright.
const LIT: f32 = 16.0;
const BRIGHT: f32 = 100.0;
const WHITE: f32 = 200.0;
/// A pixel has a hue when its weakest channel is under this share of its strongest.
const HUED: f32 = 0.7;
/// A transparent picture counts as at least this share of the frame, so a speck cannot pass.
const LEAST_COVERED_SHARE: f32 = 0.1;

type Rgb = [f32; 3];
type Rgba = [f32; 4];

#[derive(Clone, Debug)]
pub struct Picture {
    /// As the shader wrote it.
    written: Vec<Rgb>,
    /// As the screen shows it over black, from 0 to 255.
    shown: Vec<Rgb>,
    /// How much of white under it would show, from 0 to 255.
    clear: Vec<f32>,
}

/// Shares of the whole frame.
#[derive(Clone, Copy, Debug)]
pub struct Census {
    pub bright: f32,
    pub white: f32,
    /// Bright, with a hue.
    pub coloured: f32,
    /// White on the screen, though the shader gave it a hue.
    pub burnt: f32,
}

impl Picture {
    /// `display` is what `written` became on its way to the screen, from 0 to 1.
    pub fn new(written: &[Rgba], display: &[Rgba], alpha: Alpha) -> Self {
        let level =
            |channel: f32| if channel.is_nan() { 0.0 } else { 255.0 * channel.clamp(0.0, 1.0) };
        let on_screen = |&[red, green, blue, own]: &Rgba| {
            let cover = if alpha == Alpha::Opaque { 255.0 } else { level(own) };
            let weight = if alpha == Alpha::Straight { cover / 255.0 } else { 1.0 };
            ([red, green, blue].map(|channel| weight * level(channel)), 255.0 - cover)
        };
        let (shown, clear) = display.iter().map(on_screen).unzip();
        Self { written: written.iter().map(|&[rgb @ .., _]| rgb).collect(), shown, clear }
    }

    fn mean(&self, of: impl Fn(usize, Rgb) -> f32) -> f32 {
        let sum: f32 = self.shown.iter().enumerate().map(|(index, pixel)| of(index, *pixel)).sum();
        sum / self.shown.len() as f32
    }

    /// Over black or over white, whichever shows more.
    fn gaps(&self, other: &Self, index: usize) -> Rgb {
        [0, 1, 2].map(|channel| {
            let [own, others] = [self, other].map(|picture| {
                let level = picture.shown[index][channel];
                [level, (level + picture.clear[index]).min(255.0)]
            });
            (own[0] - others[0]).abs().max((own[1] - others[1]).abs())
        })
    }

    /// Whether the pixel changes what is under it.
    fn covers(&self, index: usize) -> bool {
        strongest(self.shown[index]).max(255.0 - self.clear[index]) >= LIT
    }

    pub fn covered_share(&self) -> f32 {
        self.mean(|index, _| f32::from(self.covers(index)))
    }

    /// The share of the frame that two pictures are compared over: all of it, if either is opaque.
    fn compared_share(&self, other: &Self) -> f32 {
        self.mean(|index, _| f32::from(self.covers(index) || other.covers(index)))
            .max(LEAST_COVERED_SHARE)
    }

    /// The mean over all channels of the pixels that either covers.
    pub fn difference(&self, other: &Self) -> f32 {
        self.mean(|index, _| self.gaps(other, index).iter().sum::<f32>() / 3.0)
            / self.compared_share(other)
    }

    /// The share of those pixels in which some channel differs by more than `levels`.
    pub fn changed_share(&self, other: &Self, levels: f32) -> f32 {
        self.mean(|index, _| f32::from(strongest(self.gaps(other, index)) > levels))
            / self.compared_share(other)
    }

    /// The share of this picture's edges that change in `other` as much as if they had moved by
    /// `pixels`, which is under 1. Each channel has its own edges, and the one that moves most counts.
    pub fn moved_share(&self, other: &Self, pixels: f32) -> f32 {
        let width = SIZE[0] as usize;
        let (mut edges, mut moved) = ([0.0_f32; 3], [0.0; 3]);
        for (index, pixel) in self.shown.iter().enumerate() {
            let around =
                [index + 1, index + width, index.wrapping_sub(1), index.wrapping_sub(width)];
            for (channel, change) in self.gaps(other, index).into_iter().enumerate() {
                let steps = around.iter().filter_map(|&next| self.shown.get(next));
                let step =
                    steps.map(|next| (next[channel] - pixel[channel]).abs()).fold(0.0, f32::max);
                edges[channel] += f32::from(step > EDGE);
                moved[channel] += f32::from(step > EDGE && change > pixels * step);
            }
        }
        strongest([0, 1, 2].map(|channel| moved[channel] / edges[channel].max(1.0)))
    }

    /// The sum of the three channels. Beyond an edge it is 0.
    fn level(&self, index: usize) -> f32 {
        self.shown.get(index).map_or(0.0, |pixel| pixel.iter().sum())
    }

    /// Of the pixels that have all their neighbours.
    fn inner_mean(&self, of: impl Fn(usize) -> f32) -> f32 {
        let [width, height] = SIZE.map(|side| side as usize);
        let is_inner = |index: usize| {
            (1..width - 1).contains(&(index % width)) && (1..height - 1).contains(&(index / width))
        };
        self.mean(|index, _| if is_inner(index) { of(index) } else { 0.0 })
    }

    /// How much its edges go in steps. An edge along a row or a column has none.
    pub fn jaggedness(&self) -> f32 {
        let step = |index: usize| self.level(index + 1) - self.level(index);
        self.inner_mean(|index| (step(index + SIZE[0] as usize) - step(index)).powi(2)).sqrt()
    }

    /// How far `other` is moved as a whole, in pixels, where that is under 1.
    pub fn shift(&self, other: &Self) -> f32 {
        let [across, up] = [1, SIZE[0] as usize].map(|next| {
            let slope = |index: usize| 0.5 * (self.level(index + next) - self.level(index - next));
            self.inner_mean(|index| (other.level(index) - self.level(index)) * slope(index))
                / self.inner_mean(|index| slope(index).powi(2)).max(f32::EPSILON)
        });
        across.hypot(up)
    }

    /// A black shape counts too, if there is something clear beside it.
    pub fn lit_share(&self) -> f32 {
        let covered = self.covered_share();
        self.mean(|_, pixel| f32::from(strongest(pixel) >= LIT)).max(covered.min(1.0 - covered))
    }

    pub fn brightness(&self) -> f32 {
        self.mean(|_, pixel| pixel.iter().sum::<f32>() / 3.0)
    }

    pub fn saturation(&self) -> f32 {
        self.mean(|_, pixel| strongest(pixel) - weakest(pixel))
    }

    /// The first pixel that is not a number, and how many there are. Infinity is only very bright.
    pub fn not_numbers(&self) -> Option<(usize, usize)> {
        let is_bad = |pixel: &Rgb| pixel.iter().any(|channel| channel.is_nan());
        let first = self.written.iter().position(is_bad)?;
        Some((first, self.written.iter().filter(|pixel| is_bad(pixel)).count()))
    }

    pub fn census(&self) -> Census {
        let has_hue = |pixel| weakest(pixel) < HUED * strongest(pixel);
        Census {
            bright: self.mean(|_, pixel| f32::from(strongest(pixel) > BRIGHT)),
            white: self.mean(|_, pixel| f32::from(weakest(pixel) > WHITE)),
            coloured: self.mean(|_, pixel| f32::from(strongest(pixel) > BRIGHT && has_hue(pixel))),
            burnt: self.mean(|index, pixel| {
                f32::from(weakest(pixel) > WHITE && has_hue(self.written[index]))
            }),
        }
    }
}

fn strongest([red, green, blue]: Rgb) -> f32 {
    red.max(green).max(blue)
}

fn weakest([red, green, blue]: Rgb) -> f32 {
    red.min(green).min(blue)
}
