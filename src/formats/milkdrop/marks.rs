//! All that is drawn over the warped picture, as one list that `marks.wgsl` turns into triangles.
//!
//! A mark is small whatever it draws, so a thousand shapes of a hundred sides cost the CPU a
//! thousand records. Places run from -1 to 1, with y down.

use bytemuck::{Pod, Zeroable};

use super::eel::{Machine, Register};

/// Room for four waves, four shapes of 1,024 instances, the built-in waveform and the borders.
pub const MAX_MARKS: usize = 4 * 1024 + 4 * 1024 + 1024 + 16;

// The bits of `Mark::form`, above a polygon's sides. `marks.wgsl` has the same.
const LINE: u32 = 1 << 8;
const BOX: u32 = 1 << 9;
const ADDITIVE: u32 = 1 << 10;
const THICK: u32 = 1 << 11;
const TEXTURED: u32 = 1 << 12;

pub type Point = [f32; 2];
pub type Colour = [u8; 4];

#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct Mark {
    /// Two ends or corners; for a polygon, its centre, then its radius and angle.
    place: [Point; 2],
    /// At the two ends; for a polygon, in the middle, at the rim and of the outline.
    colours: [Colour; 3],
    form: u32,
    /// Zoom and angle.
    texture: [f32; 2],
    first_vertex: u32,
    padding: u32,
}

#[derive(Clone, Copy, Default)]
pub struct Pen {
    pub additive: bool,
    pub thick: bool,
}

impl Pen {
    fn bits(self) -> u32 {
        (u32::from(self.additive) * ADDITIVE) | (u32::from(self.thick) * THICK)
    }
}

#[derive(Default)]
pub struct Polygon {
    pub centre: Point,
    pub radius: f32,
    pub angle: f32,
    pub sides: u8,
    /// In the middle, at the rim and of the outline.
    pub colours: [Colour; 3],
    /// The zoom and angle at which it shows the last step's picture.
    pub texture: Option<[f32; 2]>,
}

/// A colour as MilkDrop packs it: past 1 it starts again from 0, and presets count on that.
pub fn wrapped_colour(machine: &Machine, slots: [Register; 4]) -> Colour {
    slots.map(|slot| (machine.get(slot) * 255.0) as i32 as u8)
}

pub struct Marks {
    list: Vec<Mark>,
    pub vertices: u32,
}

impl Marks {
    pub fn new() -> Self {
        Self { list: Vec::with_capacity(MAX_MARKS), vertices: 0 }
    }

    pub fn clear(&mut self) {
        self.list.clear();
        self.vertices = 0;
    }

    pub fn list(&self) -> &[Mark] {
        &self.list
    }

    pub fn line(&mut self, ends: [Point; 2], [from, to]: [Colour; 2], pen: Pen) {
        self.push(
            Mark {
                place: ends,
                colours: [from, to, [0; 4]],
                form: LINE | pen.bits(),
                ..Mark::default()
            },
            6,
        );
    }

    pub fn rectangle(&mut self, corners: [Point; 2], colour: Colour, additive: bool) {
        let form = BOX | Pen { additive, thick: false }.bits();
        self.push(
            Mark { place: corners, colours: [colour, colour, [0; 4]], form, ..Mark::default() },
            6,
        );
    }

    pub fn polygon(&mut self, polygon: &Polygon, pen: Pen) {
        let &Polygon { centre, radius, angle, sides, colours, texture } = polygon;
        let form = u32::from(sides) | pen.bits() | texture.map_or(0, |_| TEXTURED);
        let mark = Mark {
            place: [centre, [radius, angle]],
            colours,
            form,
            texture: texture.unwrap_or([1.0, 0.0]),
            ..Mark::default()
        };
        self.push(mark, u32::from(sides) * if colours[2][3] > 0 { 9 } else { 3 });
    }

    /// Square dots on a picture of `size` pixels.
    pub fn dots(&mut self, points: &[(Point, Colour)], pen: Pen, size: [f32; 2]) {
        let pixels = 1.0 + f32::from(size[0] >= 1024.0) + f32::from(pen.thick);
        let [across, down] = size.map(|side| pixels / side);
        for &([x, y], colour) in points {
            self.rectangle([[x - across, y - down], [x + across, y + down]], colour, pen.additive);
        }
    }

    /// A line through `points`, rounded by one more point between each two.
    pub fn curve(&mut self, points: &[(Point, Colour)], pen: Pen) {
        for (index, pair) in points.windows(2).enumerate() {
            let [(from, colour), (to, next_colour)] = [pair[0], pair[1]];
            let (before, after) = (
                points[index.saturating_sub(1)].0,
                points.get(index + 2).map_or(to, |point| point.0),
            );
            let between = [0, 1]
                .map(|axis| 0.575 * (from[axis] + to[axis]) - 0.075 * (before[axis] + after[axis]));
            self.line([from, between], [colour; 2], pen);
            self.line([between, to], [colour, next_colour], pen);
        }
    }

    fn push(&mut self, mark: Mark, vertices: u32) {
        let [first, second, third] = mark.colours;
        if first[3] | second[3] | third[3] > 0 && self.list.len() < MAX_MARKS {
            self.list.push(Mark { first_vertex: self.vertices, ..mark });
            self.vertices += vertices;
        }
    }
}
