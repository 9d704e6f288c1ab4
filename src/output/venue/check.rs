//! The limits of a venue, and what else its types cannot say.

use std::ops::RangeInclusive;

use super::{Blanking, Blend, Colour, Mask, Mesh, Output, Point, Shape, Slice, Venue, free_name};
use crate::files::KeyPath;
use crate::report::Report;

pub const MAX_OUTPUTS: usize = 32;
/// Of one output.
pub const MAX_SLICES: usize = 512;
/// Of one slice or output.
pub const MAX_MASKS: usize = 32;
/// Of one polygon or mask.
pub const MAX_POINTS: usize = 256;
pub const MAX_MESH_SIDE: usize = 65;
/// Of the canvas or an output.
pub const MAX_SIDE: u32 = 16_384;
const PIXELS: RangeInclusive<f32> = -100_000.0..=100_000.0;
const WIDTHS: RangeInclusive<f32> = 0.0..=100_000.0;
const MAX_NAME_CHARS: usize = 64;

/// What is wrong, and where in the outputs file it is.
pub type Checked = Result<(), (KeyPath, Report)>;

impl Venue {
    /// Gives each output and slice a name that fits on a line, and no two outputs the same one.
    pub fn tidy_names(&mut self) {
        let tidy = |name: &mut String, kind: &str, index: usize| {
            *name = name.trim().chars().filter(|c| !c.is_control()).take(MAX_NAME_CHARS).collect();
            if name.is_empty() {
                *name = format!("{kind} {}", index + 1);
            }
        };
        self.name.retain(|letter| !letter.is_control());
        let mut taken: Vec<String> = Vec::new();
        for (index, output) in self.outputs.iter_mut().enumerate() {
            tidy(&mut output.name, "Output", index);
            output.name = free_name(&output.name, taken.iter().map(String::as_str));
            taken.push(output.name.clone());
            for (index, slice) in output.slices.iter_mut().enumerate() {
                tidy(&mut slice.name, "Slice", index);
            }
        }
    }

    pub fn check(&self) -> Checked {
        let top = KeyPath::top();
        size(&top.key("canvas"), self.canvas)?;
        let outputs = top.key("outputs");
        count(&outputs, "outputs", self.outputs.len(), 1..=MAX_OUTPUTS)?;
        self.outputs.iter().enumerate().try_for_each(|(at, own)| own.check(&outputs.index(at)))
    }
}

impl Output {
    fn check(&self, path: &KeyPath) -> Checked {
        size(&path.key("size"), self.size)?;
        within(&path.key("rotate"), [self.rotate as f32], 0.0..=3.0)?;
        within(&path.key("keystone"), self.keystone.corners().concat(), 0.0..=1.0)?;
        let Blanking { left, bottom, right, top, softness } = self.blanking;
        within(&path.key("blanking"), [left, bottom, right, top], 0.0..=0.5)?;
        within(&path.key("blanking").key("softness"), [softness], 0.0..=0.25)?;
        colour_and_masks(path, self.colour, &self.masks)?;
        let slices = path.key("slices");
        count(&slices, "slices", self.slices.len(), 0..=MAX_SLICES)?;
        self.slices.iter().enumerate().try_for_each(|(at, own)| own.check(&slices.index(at)))
    }
}

impl Slice {
    pub(super) fn check(&self, path: &KeyPath) -> Checked {
        for (key, shape) in [("from", &self.from), ("to", &self.to)] {
            match shape {
                Shape::Polygon(points) => polygon(&path.key(key), points)?,
                &Shape::Rectangle([x, y, width, height]) => {
                    within(&path.key(key), [x, y], PIXELS)?;
                    within(&path.key(key), [width, height], WIDTHS)?;
                }
            }
        }
        if let Some(points) = self.to.polygon() {
            let wanted = self.from.points().len();
            count(
                &path.key("to"),
                "points, one for each of `from`",
                points.len(),
                wanted..=wanted,
            )?;
            let is_warped = self.mesh.is_some() || self.corners.is_some();
            if is_warped || self.rotate != 0 || self.flip_x || self.flip_y {
                let message =
                    "a slice that is placed point by point has no mesh, corners, turn or flip";
                return fault(&path.key("to"), "ERR_SCHEMA", message, "Make `to` a rectangle.");
            }
        }
        within(&path.key("from_angle"), [self.from_angle], -360.0..=360.0)?;
        within(&path.key("rotate"), [self.rotate as f32], 0.0..=3.0)?;
        within(&path.key("corners"), self.corners.unwrap_or_default().concat(), PIXELS)?;
        if let Some(Mesh { columns, rows, points, .. }) = &self.mesh {
            let mesh = path.key("mesh");
            count(&mesh.key("columns"), "columns", *columns, 2..=MAX_MESH_SIDE)?;
            count(&mesh.key("rows"), "rows", *rows, 2..=MAX_MESH_SIDE)?;
            count(&mesh.key("points"), "points", points.len(), columns * rows..=columns * rows)?;
            within(&mesh.key("points"), points.concat(), PIXELS)?;
        }
        let Blend { left, right, top, bottom, gamma, power, midpoint, black_level } = self.blend;
        let blend = path.key("blend");
        within(&blend, [left, right, top, bottom], WIDTHS)?;
        within(&blend.key("gamma"), gamma, 0.5..=4.0)?;
        within(&blend.key("power"), [power], 0.1..=8.0)?;
        within(&blend.key("midpoint"), [midpoint], 0.0..=1.0)?;
        within(&blend.key("black_level"), black_level, 0.0..=0.5)?;
        colour_and_masks(path, self.colour, &self.masks)
    }
}

fn colour_and_masks(path: &KeyPath, colour: Colour, masks: &[Mask]) -> Checked {
    let Colour { brightness, contrast, gamma, red, green, blue } = colour;
    within(&path.key("colour"), [brightness, contrast, gamma, red, green, blue], -1.0..=1.0)?;
    count(&path.key("masks"), "masks", masks.len(), 0..=MAX_MASKS)?;
    masks.iter().enumerate().try_for_each(|(index, mask)| {
        let path = path.key("masks").index(index);
        within(&path.key("feather"), [mask.feather], WIDTHS)?;
        polygon(&path.key("points"), &mask.points)
    })
}

fn polygon(path: &KeyPath, points: &[Point]) -> Checked {
    count(path, "points", points.len(), 3..=MAX_POINTS)?;
    within(path, points.concat(), PIXELS)
}

fn size(path: &KeyPath, size: Option<[u32; 2]>) -> Checked {
    within(path, size.into_iter().flatten().map(|side| side as f32), 1.0..=MAX_SIDE as f32)
}

fn within(
    path: &KeyPath,
    numbers: impl IntoIterator<Item = f32>,
    range: RangeInclusive<f32>,
) -> Checked {
    numbers.into_iter().find(|number| !range.contains(number)).map_or(Ok(()), |number| {
        let hint = format!("Give a number from {} to {}.", range.start(), range.end());
        fault(path, "ERR_VALUE", &format!("{number} is out of range"), &hint)
    })
}

fn count(path: &KeyPath, what: &str, count: usize, range: RangeInclusive<usize>) -> Checked {
    let (least, most) = (*range.start(), *range.end());
    let (code, hint) = match count {
        _ if range.contains(&count) => return Ok(()),
        _ if least == most => ("ERR_SCHEMA", format!("Give {least}.")),
        _ if count > most => ("ERR_LIMIT", format!("The limit is {most}.")),
        _ => ("ERR_SCHEMA", format!("Give at least {least}.")),
    };
    fault(path, code, &format!("there are {count} {what}"), &hint)
}

fn fault(path: &KeyPath, code: &'static str, message: &str, hint: &str) -> Checked {
    Err((path.clone(), Report::error(code, format!("{path}: {message}")).hint(hint)))
}
