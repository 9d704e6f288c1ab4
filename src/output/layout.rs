//! All that decides where an output's pixels come from.

use std::borrow::Cow;
use std::sync::Arc;

use glam::{Mat3, Vec2};

use super::present::{to_frame, to_picture};
use super::venue::geometry::{UNIT_SQUARE, inverse, project};
use super::venue::{Bounds, Colour, Output, Slice};
use crate::engine::Engine;
use crate::gpu::Image;
use crate::show::output_settings::OutputSettings;
use crate::show::{ChannelId, PerChannel};

#[derive(Clone, Debug)]
pub struct Layout {
    pub output: Arc<Output>,
    /// These count, and not the output's own, since the first output's are controls.
    pub settings: OutputSettings,
    /// What the slices' pixels are counted in, whatever size the show is drawn at.
    pub canvas: [u32; 2],
    pub guides: Guides,
}

/// Compared in every frame, so an output is known by its address.
impl PartialEq for Layout {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.output, &other.output)
            && (self.settings, self.canvas) == (other.settings, other.canvas)
            && self.guides == other.guides
    }
}

/// What the editor draws on the real output.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Guides {
    /// Every slice's outline and name.
    pub names: bool,
    pub selected: Option<usize>,
    pub handle: Option<Marker>,
    pub message: Option<Arc<str>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Marker {
    /// In the output's pixels.
    Point(Vec2),
    /// Its place among the keystone's corners.
    Keystone(usize),
}

/// One frame's pictures, each with row 0 at the bottom.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    pub canvas: &'a Image,
    pub brightness: f32,
    pub channels: PerChannel<Option<&'a Image>>,
}

impl<'a> Sources<'a> {
    pub fn of(engine: &'a Engine) -> Self {
        let (canvas, brightness) = engine.picture();
        Self { canvas, brightness, channels: PerChannel::from_fn(|own| engine.tapped_picture(own)) }
    }
}

/// Those that slices take straight from.
pub fn tapped_channels<'a>(outputs: impl IntoIterator<Item = &'a Output>) -> PerChannel<bool> {
    let mut tapped = PerChannel::default();
    let slices = outputs.into_iter().flat_map(|output| &output.slices).filter(|slice| !slice.off);
    slices.filter_map(|slice| slice.source.0).for_each(|channel: ChannelId| tapped[channel] = true);
    tapped
}

/// Between a unit square with y up and one with y down.
pub const FLIP_Y: Mat3 = Mat3::from_cols_array(&[1.0, 0.0, 0.0, 0.0, -1.0, 0.0, 0.0, 1.0, 1.0]);

pub fn scale(size: [u32; 2]) -> Mat3 {
    Mat3::from_scale(Bounds::sized(size).max)
}

impl Layout {
    /// Whether the whole canvas, fitted and keystoned, is all there is to it, guides apart.
    pub fn is_plain(&self, screen: [u32; 2]) -> bool {
        let Output { slices, masks, picture_mask, colour, size, .. } = &*self.output;
        // One tap a pixel is enough for half the size.
        let is_only_fitted = |[width, height]: [u32; 2]| {
            width * screen[1] == height * screen[0]
                && self.canvas[0].max(self.canvas[1]) <= 2 * width.max(height)
        };
        slices.is_empty()
            && masks.is_empty()
            && picture_mask.is_none()
            && *colour == Colour::default()
            && size.is_none_or(is_only_fitted)
    }

    /// The size that slices are placed in: the signal's, stood upright.
    pub fn raster(&self, screen: [u32; 2]) -> [u32; 2] {
        let [width, height] = self.output.size.unwrap_or(screen);
        if self.settings.quarter_turns % 2 == 1 { [height, width] } else { [width, height] }
    }

    /// With none of its own, one that fits the whole canvas in.
    pub fn slices(&self, screen: [u32; 2]) -> Cow<'_, [Slice]> {
        if !self.output.slices.is_empty() {
            return Cow::Borrowed(&self.output.slices);
        }
        let raster = self.raster(screen);
        let upright = OutputSettings { quarter_turns: 0, flip: [false; 2], ..self.settings };
        let place = scale(raster) * inverse(to_picture(&upright, self.canvas, raster).0);
        let to = Bounds::of(UNIT_SQUARE.corners().map(|own| project(place * own.extend(1.0))));
        Cow::Owned(vec![Slice::new(&self.output.name, Bounds::sized(self.canvas), to)])
    }

    /// From the screen's pixels to the keystoned frame, and from that to the raster's pixels.
    pub fn maps(&self, screen: [u32; 2]) -> [Mat3; 2] {
        let raster = self.raster(screen);
        [
            to_frame(self.settings.corners) * FLIP_Y * inverse(scale(screen)),
            scale(raster) * FLIP_Y * to_picture(&self.settings, raster, screen).0,
        ]
    }

    /// From the raster's pixels to the screen's.
    pub fn to_screen(&self, screen: [u32; 2]) -> Mat3 {
        let [to_frame, to_raster] = self.maps(screen).map(|map| map.as_dmat3());
        (to_raster * to_frame).inverse().as_mat3()
    }
}
