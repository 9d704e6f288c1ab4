//! The warp mesh: for each point of a grid, where in the last picture it takes its colour from.
//!
//! The result is a small texture that the warp shader interpolates, so no geometry is drawn.

use super::eel::{Machine, Register};
use super::macros::Macros;
use super::marks::{Marks, Pen, Point, wrapped_colour};
use super::section::{Block, Inputs, Moment, Section, Shared};
use super::variables::{Motion, MotionVectors};
use crate::report::Report;

/// Across and down. There is one more point than cells each way.
pub const CELLS: [usize; 2] = [48, 36];
pub const POINTS: [usize; 2] = [CELLS[0] + 1, CELLS[1] + 1];
/// The sizes that only the preset's own equations are given, not those of waves and shapes.
pub const SIZE_NAMES: [&str; 6] = ["meshx", "meshy", "pixelsx", "pixelsy", "aspectx", "aspecty"];

pub fn sizes(moment: &Moment) -> [f64; 6] {
    let ([width, height], [across, down]) = (moment.size, moment.aspect());
    [CELLS[0] as f32, CELLS[1] as f32, width, height, 1.0 / across, 1.0 / down].map(f64::from)
}

#[derive(Clone)]
pub struct Mesh {
    inputs: Inputs,
    sizes: [Register; 6],
    /// `x`, `y`, `rad` and `ang`.
    place: [Register; 4],
    motion: [Register; 10],
    per_vertex: Block,
    ripple_speed: f64,
    ripple_scale: f64,
    /// The values of `place` at each point, and the aspect that they are for.
    places: (Vec<[f64; 4]>, [f32; 2]),
    /// Texture coordinates, row by row from the top.
    pub sources: Vec<Point>,
}

impl Mesh {
    pub fn compile(mut section: Section) -> Result<Self, Report> {
        let (preset, count) = (section.preset, POINTS[0] * POINTS[1]);
        Ok(Self {
            inputs: section.inputs(),
            sizes: section.variables(SIZE_NAMES),
            place: section.variables(["x", "y", "rad", "ang"]),
            motion: Motion::bind(&mut section.pool, section.machine, preset, "").slots(),
            per_vertex: section.block("per_pixel_")?,
            ripple_speed: preset.number("fWarpAnimSpeed").unwrap_or(1.0),
            ripple_scale: preset.number("fWarpScale").unwrap_or(1.0),
            places: (vec![[0.0; 4]; count], [0.0; 2]),
            sources: vec![[0.0; 2]; count],
        })
    }

    /// `motion` is what the per-frame equations left, in the order of [`Motion`].
    pub fn step(
        &mut self,
        machine: &mut Machine,
        moment: &Moment,
        q: &Shared,
        motion: [f64; 10],
        macros: &Macros,
    ) -> Result<(), Report> {
        let aspect = moment.aspect();
        if self.places.1 != aspect {
            self.lay_out(aspect);
        }
        self.inputs.set(machine, moment, q);
        machine.write(&self.sizes, &sizes(moment));
        let ripple = Ripple::new(moment.time * self.ripple_speed, self.ripple_scale);
        let mut flow = Flow::new(motion, macros);
        for (index, (place, source)) in self.places.0.iter().zip(&mut self.sources).enumerate() {
            if !self.per_vertex.is_empty() {
                machine.write(&self.place, place);
                machine.write(&self.motion, &motion);
                self.per_vertex.run(machine)?;
                flow = Flow::new(machine.read(&self.motion), macros);
            }
            let push = if flow.warp == 0.0 { [0.0; 2] } else { ripple.at(grid_point(index)) };
            let [x, y] = flow.source([place[0] as f32, place[1] as f32], place[2] as f32, push);
            let unsquared = |value: f32, aspect: f32| match (value - 0.5) / aspect + 0.5 {
                value if value.is_nan() => 0.5,
                value => value.clamp(-1e4, 1e4),
            };
            *source = [unsquared(x, aspect[0]), unsquared(y, aspect[1])];
        }
        Ok(())
    }

    /// Equations see a square picture, of which a wide screen shows a band.
    fn lay_out(&mut self, aspect: [f32; 2]) {
        for (index, place) in self.places.0.iter_mut().enumerate() {
            let [x, up] = [0, 1].map(|axis| f64::from(grid_point(index)[axis] * aspect[axis]));
            *place = [0.5 + 0.5 * x, 0.5 - 0.5 * up, x.hypot(up), up.atan2(x)];
        }
        self.places.1 = aspect;
    }

    /// A grid of short lines, each pointing back along the flow.
    pub fn draw_vectors(
        &self,
        machine: &Machine,
        vectors: &MotionVectors,
        moment: &Moment,
        marks: &mut Marks,
    ) {
        let colour =
            wrapped_colour(machine, [vectors.mv_r, vectors.mv_g, vectors.mv_b, vectors.mv_a]);
        if colour[3] == 0 {
            return;
        }
        let spread = |count: f32, shift: f32| {
            let place = move |index| (index as f32 + 0.25) / (count - 0.75) + shift;
            (0..count as usize).map(place).filter(|place| (0.0001..0.9999).contains(place))
        };
        let (length, shortest) =
            (machine.get(vectors.mv_l), 1.0 / moment.size[1].min(moment.size[0]));
        for up in spread(machine.get(vectors.mv_y).min(48.0), -machine.get(vectors.mv_dy)) {
            for x in spread(machine.get(vectors.mv_x).min(64.0), machine.get(vectors.mv_dx)) {
                let (from, source) = ([x, 1.0 - up], self.source_at([x, 1.0 - up]));
                let trail = [0, 1].map(|axis| (source[axis] - from[axis]) * length);
                let trail = match trail[0].hypot(trail[1]) {
                    size if size > 1e-6 => trail.map(|part| part * (shortest / size).max(1.0)),
                    _ => [shortest, 0.0],
                };
                let ends = [from, [from[0] + trail[0], from[1] + trail[1]]];
                marks.line(
                    ends.map(|end| end.map(|part| 2.0 * part - 1.0)),
                    [colour; 2],
                    Pen::default(),
                );
            }
        }
    }

    /// Between the points of the grid; `at` is inside the picture.
    fn source_at(&self, at: Point) -> Point {
        let [x, y] = [0, 1].map(|axis| at[axis] * CELLS[axis] as f32);
        let first = y as usize * POINTS[0] + x as usize;
        let mix =
            |a: Point, b: Point, part: f32| [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * part);
        let row = |first: usize| mix(self.sources[first], self.sources[first + 1], x.fract());
        mix(row(first), row(first + POINTS[0]), y.fract())
    }
}

/// From -1 to 1, with y up.
fn grid_point(index: usize) -> Point {
    let (column, row) = ((index % POINTS[0]) as f32, (index / POINTS[0]) as f32);
    [2.0 * column / CELLS[0] as f32 - 1.0, 1.0 - 2.0 * row / CELLS[1] as f32]
}

/// The motion at one point, with the performer's part in it.
struct Flow {
    zoom: f32,
    zoom_exponent: f32,
    /// Sine and cosine.
    turn: (f32, f32),
    warp: f32,
    centre: Point,
    shift: Point,
    stretch: Point,
}

impl Flow {
    fn new(motion: [f64; 10], macros: &Macros) -> Self {
        let [zoom, zoom_exponent, rot, warp, cx, cy, dx, dy, sx, sy] =
            motion.map(|value| value as f32);
        Self {
            zoom: zoom * (1.0 + 0.02 * macros.zoom),
            zoom_exponent,
            turn: (rot - 0.02 * macros.rotation).sin_cos(),
            warp: warp + 2.0 * macros.warp,
            centre: [cx, cy],
            shift: [dx, dy],
            stretch: [sx, sy],
        }
    }

    /// Zoom, stretch, ripple, turn and shift are undone in that order.
    fn source(&self, place: Point, radius: f32, push: Point) -> Point {
        let is_even = self.zoom_exponent == 1.0;
        let zoom = if is_even {
            self.zoom
        } else {
            self.zoom.powf(self.zoom_exponent.powf(2.0 * radius - 1.0))
        };
        let from_centre = |axis: usize| {
            let zoomed = (place[axis] - 0.5) / zoom + 0.5;
            (zoomed - self.centre[axis]) / self.stretch[axis] + self.warp * push[axis]
        };
        let (x, y, (sine, cosine)) = (from_centre(0), from_centre(1), self.turn);
        [
            x * cosine - y * sine + self.centre[0] - self.shift[0],
            x * sine + y * cosine + self.centre[1] - self.shift[1],
        ]
    }
}

/// What `warp` adds: four plane waves, whose directions wander. The numbers give presets their look.
struct Ripple {
    phases: [f32; 4],
    wave_numbers: [f32; 4],
}

impl Ripple {
    fn new(time: f64, scale: f64) -> Self {
        let wanders = [
            [11.68, 4.0, 1.413, 10.0],
            [8.77, 3.0, 1.113, 7.0],
            [10.54, 3.0, 1.233, 3.0],
            [11.49, 4.0, 0.933, 5.0],
        ];
        let wander = |[mean, swing, rate, start]: [f64; 4]| {
            (mean + swing * (rate * time + start).cos()) / scale
        };
        Self {
            phases: [0.333, 0.753, 0.375, 0.825]
                .map(|rate| (rate * time % std::f64::consts::TAU) as f32),
            wave_numbers: wanders
                .map(|terms| if scale == 0.0 { 0.0 } else { wander(terms) as f32 }),
        }
    }

    fn at(&self, [x, y]: Point) -> Point {
        let ([a, b, c, d], phase) = (self.wave_numbers, self.phases);
        let across = (phase[0] + a * x - d * y).sin() + (phase[1] - b * x + c * y).cos();
        let down = (phase[2] - c * x - b * y).cos() + (phase[3] + a * x + d * y).sin();
        [0.0035 * across, 0.0035 * down]
    }
}
