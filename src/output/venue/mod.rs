//! A venue: the canvas, the outputs that show it, and their slices. Plain data, with no GPU or window.
//!
//! Points and rectangles are in pixels from the top left.

mod check;
pub mod file;
pub mod geometry;
pub mod handles;
mod resolume;
mod shape;
mod slice;
pub mod store;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub use self::check::{MAX_MASKS, MAX_MESH_SIDE, MAX_OUTPUTS, MAX_POINTS, MAX_SIDE, MAX_SLICES};
pub use self::shape::{Bounds, Point, Shape};
pub use self::slice::{Blend, Mesh, Slice, Source};
use crate::report::{Report, suggest};
use crate::show::output_settings::{Fit, OutputSettings, SQUARE};

const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Venue {
    pub version: u32,
    #[serde(skip_serializing_if = "is_default")]
    pub name: String,
    /// With none, the size of the first output.
    #[serde(skip_serializing_if = "is_default")]
    pub canvas: Option<[u32; 2]>,
    /// Never empty.
    pub outputs: Vec<Output>,
}

/// One output that finds the projector by itself.
impl Default for Venue {
    fn default() -> Self {
        let outputs = vec![Output { name: "Output".into(), ..Output::default() }];
        Self { version: VERSION, name: String::new(), canvas: None, outputs }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Output {
    pub name: String,
    #[serde(skip_serializing_if = "is_default")]
    pub off: bool,
    pub to: Destination,
    /// Of the signal. With none, that of its monitor or window.
    #[serde(skip_serializing_if = "is_default")]
    pub size: Option<[u32; 2]>,
    #[serde(skip_serializing_if = "is_default")]
    pub fit: Fit,
    /// Quarter turns, clockwise.
    #[serde(skip_serializing_if = "is_default")]
    pub rotate: u32,
    #[serde(skip_serializing_if = "is_default")]
    pub flip_x: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub flip_y: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub keystone: Keystone,
    #[serde(skip_serializing_if = "is_default")]
    pub blanking: Blanking,
    #[serde(skip_serializing_if = "is_default", alias = "color")]
    pub colour: Colour,
    /// In the pixels that its slices are placed in.
    #[serde(skip_serializing_if = "is_default")]
    pub masks: Vec<Mask>,
    #[serde(skip_serializing_if = "is_default")]
    pub picture_mask: Option<PathBuf>,
    /// The last lies on top. With none, the whole canvas.
    #[serde(skip_serializing_if = "is_default")]
    pub slices: Vec<Slice>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Destination {
    /// A monitor that nothing else has, or else a window.
    #[default]
    Auto,
    Monitor(String),
    Window,
    /// A video file, while `/output/record` is on.
    Recording,
    Ndi(String),
    Stream(String),
}

/// As `/output/corner/…`: from (0, 0) at the screen's bottom left to (1, 1).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Keystone {
    pub bottom_left: Point,
    pub bottom_right: Point,
    pub top_right: Point,
    pub top_left: Point,
}

impl Keystone {
    pub fn corners(self) -> [Point; 4] {
        [self.bottom_left, self.bottom_right, self.top_right, self.top_left]
    }
}

impl From<[Point; 4]> for Keystone {
    fn from([bottom_left, bottom_right, top_right, top_left]: [Point; 4]) -> Self {
        Self { bottom_left, bottom_right, top_right, top_left }
    }
}

impl Default for Keystone {
    fn default() -> Self {
        SQUARE.into()
    }
}

/// As `/output/mask/…`: the share of the picture that is black along each edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Blanking {
    pub left: f32,
    pub bottom: f32,
    pub right: f32,
    pub top: f32,
    pub softness: f32,
}

/// Each is from -1 to 1, and 0 changes nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Colour {
    pub brightness: f32,
    pub contrast: f32,
    pub gamma: f32,
    pub red: f32,
    pub green: f32,
    pub blue: f32,
}

/// A drawn mask, which hides what is inside it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Mask {
    pub points: Vec<Point>,
    /// It hides what is outside it, and outside every other inverted mask.
    #[serde(default, skip_serializing_if = "is_default")]
    pub invert: bool,
    /// The width of its edge.
    #[serde(default, skip_serializing_if = "is_default")]
    pub feather: f32,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Venue {
    /// By its name in any case, or counted from 1.
    pub fn find(&self, wanted: &str) -> Result<usize, Report> {
        let names = || self.outputs.iter().map(|output| output.name.as_str());
        let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1);
        let by_name = names().position(|name| name.to_lowercase() == wanted.to_lowercase());
        by_name.or_else(by_number).filter(|&index| index < self.outputs.len()).ok_or_else(|| {
            Report::error("ERR_UNKNOWN_OUTPUT", format!("there is no output `{wanted}`"))
                .hint(suggest(wanted, names()))
        })
    }

    /// Projectors of one size in a row, each sharing `overlap` pixels with the next.
    pub fn blended(destinations: Vec<Destination>, size: [u32; 2], overlap: u32) -> Self {
        let (count, step, whole) =
            (destinations.len() as u32, size[0] - overlap, Bounds::sized(size));
        let output = |(index, to): (u32, Destination)| {
            let name = match (index, count) {
                (0, 2 | 3) => "Left".to_owned(),
                (1, 3) => "Centre".to_owned(),
                (_, 2 | 3) => "Right".to_owned(),
                _ => format!("Projector {}", index + 1),
            };
            let from = Shape::Rectangle([(index * step) as f32, 0.0, whole.max.x, whole.max.y]);
            let mut slice = Slice::new(&name, from, whole);
            [slice.blend.left, slice.blend.right] = [index > 0, index + 1 < count]
                .map(|meets| if meets { overlap as f32 } else { 0.0 });
            Output { name, to, size: Some(size), slices: vec![slice], ..Output::default() }
        };
        let outputs = (0..).zip(destinations).map(output).collect();
        Self { canvas: Some([count * step + overlap, size[1]]), outputs, ..Self::default() }
    }

    /// The size to draw the show at, where the venue says it.
    pub fn canvas_size(&self) -> Option<[u32; 2]> {
        let first = self.outputs.first()?;
        self.canvas.or(first.size.map(|size| first.upright(size)))
    }
}

impl Output {
    /// A size with the output's quarter turns taken back.
    pub fn upright(&self, [width, height]: [u32; 2]) -> [u32; 2] {
        if self.rotate % 2 == 1 { [height, width] } else { [width, height] }
    }

    /// `shared` gives what is the same for every output.
    pub fn settings(&self, shared: OutputSettings) -> OutputSettings {
        let Blanking { left, bottom, right, top, softness } = self.blanking;
        OutputSettings {
            fit: self.fit,
            quarter_turns: self.rotate,
            flip: [self.flip_x, self.flip_y],
            corners: self.keystone.corners(),
            masks: [left, bottom, right, top],
            mask_softness: softness,
            ..shared
        }
    }

    /// The first output's are the `/output/…` controls.
    pub fn take_settings(&mut self, settings: &OutputSettings) {
        let [left, bottom, right, top] = settings.masks;
        (self.fit, self.rotate) = (settings.fit, settings.quarter_turns);
        [self.flip_x, self.flip_y] = settings.flip;
        self.keystone = settings.corners.into();
        self.blanking = Blanking { left, bottom, right, top, softness: settings.mask_softness };
    }

    /// The one that it asks for by name.
    pub fn monitor(&self) -> Option<&str> {
        match &self.to {
            Destination::Monitor(name) if !self.off => Some(name),
            _ => None,
        }
    }

    pub fn is_recorded(&self) -> bool {
        self.to == Destination::Recording && !self.off
    }

    /// Why this build cannot send it, if it cannot.
    pub fn refusal(&self) -> Option<Report> {
        let kind = match self.to {
            Destination::Ndi(_) => "NDI",
            Destination::Stream(_) => "a stream",
            _ => return None,
        };
        let message = format!("this build cannot send {kind}, so output `{}` is dark", self.name);
        let hint = "Send it to a monitor or a window, and capture that.";
        Some(Report::warning("ERR_OUTPUT_UNSUPPORTED", message).hint(hint))
    }
}

/// `stem`, or that with the first number after it that makes it new.
pub fn free_name<'a>(stem: &str, taken: impl Iterator<Item = &'a str>) -> String {
    let taken: Vec<String> = taken.map(str::to_lowercase).collect();
    let numbered = (2..).map(|number| format!("{stem} {number}"));
    let mut names = std::iter::once(stem.to_owned()).chain(numbered);
    names.find(|name| !taken.contains(&name.to_lowercase())).unwrap_or_default()
}
