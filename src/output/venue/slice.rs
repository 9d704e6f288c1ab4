//! A slice: a part of the canvas, or of one channel, and its place on an output.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::shape::{number, numbers};
use super::{Colour, Mask, Point, Shape, is_default};
use crate::files::{RawValue, same_key};
use crate::show::ChannelId;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slice {
    #[serde(default)]
    pub name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub off: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub source: Source,
    /// In the canvas's pixels, whatever the source.
    pub from: Shape,
    /// Degrees by which `from` is turned about its middle, clockwise.
    #[serde(default, skip_serializing_if = "is_default")]
    pub from_angle: f32,
    /// A rectangle takes the box round `from`. A polygon takes that of `from` point by point, and
    /// has none of the next five.
    pub to: Shape,
    /// Quarter turns of the picture inside `to`, clockwise.
    #[serde(default, skip_serializing_if = "is_default")]
    pub rotate: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub flip_x: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub flip_y: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub mesh: Option<Mesh>,
    /// The corner pin: where the corners of `to` go, clockwise from the top left. It acts after the mesh.
    #[serde(default, skip_serializing_if = "is_default")]
    pub corners: Option<[Point; 4]>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub blend: Blend,
    #[serde(default, skip_serializing_if = "is_default", alias = "color")]
    pub colour: Colour,
    /// In the canvas's pixels, so that they go with the picture.
    #[serde(default, skip_serializing_if = "is_default")]
    pub masks: Vec<Mask>,
    /// Stretched over the box round `from`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub picture_mask: Option<PathBuf>,
}

impl Slice {
    pub fn new(name: impl Into<String>, from: impl Into<Shape>, to: impl Into<Shape>) -> Self {
        Self {
            name: name.into(),
            off: false,
            source: Source::default(),
            from: from.into(),
            from_angle: 0.0,
            to: to.into(),
            rotate: 0,
            flip_x: false,
            flip_y: false,
            mesh: None,
            corners: None,
            blend: Blend::default(),
            colour: Colour::default(),
            masks: Vec::new(),
            picture_mask: None,
        }
    }
}

/// With no channel, the canvas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Source(pub Option<ChannelId>);

impl Source {
    pub fn all() -> impl Iterator<Item = Self> {
        std::iter::once(None).chain(ChannelId::all().map(Some)).map(Self)
    }
}

impl From<Source> for String {
    fn from(source: Source) -> Self {
        source.0.map_or("canvas".into(), |channel| channel.to_string())
    }
}

impl TryFrom<String> for Source {
    type Error = String;

    fn try_from(written: String) -> Result<Self, String> {
        Self::all().find(|&source| same_key(&String::from(source), &written)).ok_or_else(|| {
            format!("`{written}` is not `canvas`, `deck A`, `deck B` or `layer 1` to `layer 8`")
        })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mesh {
    /// Points across and down, which lie evenly on the picture.
    pub columns: usize,
    pub rows: usize,
    /// Curves through the points, in place of straight lines.
    #[serde(default)]
    pub smooth: bool,
    /// Row by row, in the output's pixels.
    pub points: Vec<Point>,
}

/// Edge blending, along the sides of the box round `from`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Blend {
    /// Widths in the canvas's pixels, so that neighbours agree however each is warped.
    pub left: f32,
    pub right: f32,
    pub top: f32,
    pub bottom: f32,
    /// The projector's, for red, green and blue.
    #[serde(deserialize_with = "per_channel")]
    pub gamma: [f32; 3],
    /// How S-shaped the ramp is: 1 is straight.
    pub power: f32,
    /// The light half way across.
    pub midpoint: f32,
    /// The level that black is lifted to outside the overlaps, to match the doubled black inside.
    #[serde(deserialize_with = "per_channel")]
    pub black_level: [f32; 3],
}

impl Default for Blend {
    fn default() -> Self {
        Self {
            left: 0.0,
            right: 0.0,
            top: 0.0,
            bottom: 0.0,
            gamma: [2.2; 3],
            power: 2.0,
            midpoint: 0.5,
            black_level: [0.0; 3],
        }
    }
}

fn per_channel<'de, D: serde::Deserializer<'de>>(source: D) -> Result<[f32; 3], D::Error> {
    let written = RawValue::deserialize(source)?;
    (number(&written).map(|all| [all; 3]).or_else(|| numbers(&written)))
        .ok_or_else(|| serde::de::Error::custom("give one number, or [red, green, blue]"))
}
