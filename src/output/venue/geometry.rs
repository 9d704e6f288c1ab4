//! Where a slice's picture lands: the mesh warp, the corner pin, and triangles that follow them.

use glam::{Affine2, Mat3, Vec2, Vec3};

use super::{Bounds, Mesh, Slice};

pub const UNIT_SQUARE: Bounds = Bounds { min: Vec2::ZERO, max: Vec2::ONE };
/// Anything thinner, in pixels, has no size.
const LEAST_SIDE: f32 = 0.01;
/// Pieces along one side of a slice.
const MOST_PIECES: usize = 192;

/// The projective map from the unit square to `corners`, which go round it from its origin along x.
/// Corners that fold over have none.
pub fn homography([origin, right, far, down]: [Vec2; 4]) -> Option<Mat3> {
    let (along, across, skew) = (right - far, down - far, origin - right + far - down);
    let area = along.perp_dot(across);
    let (g, h) = (skew.perp_dot(across) / area, along.perp_dot(skew) / area);
    let is_convex = area.abs() > 1e-6 && [g, h, g + h].iter().all(|weight| 1.0 + weight > 1e-4);
    let axis = |to: Vec2, weight: f32| (to - origin + weight * to).extend(weight);
    is_convex.then(|| Mat3::from_cols(axis(right, g), axis(down, h), origin.extend(1.0)))
}

/// In double precision, since a small quad far from the origin would lose its digits.
pub fn inverse(map: Mat3) -> Mat3 {
    map.as_dmat3().inverse().as_mat3()
}

pub fn project(point: Vec3) -> Vec2 {
    point.truncate() / point.z
}

/// Each side of a polygon, with the one that closes it.
pub fn sides(points: &[Vec2]) -> impl Iterator<Item = (Vec2, Vec2)> + Clone {
    points.iter().copied().zip(points.iter().copied().cycle().skip(1))
}

/// From `point` to the nearest point of a line's stretch.
pub fn distance_to_side(point: Vec2, (start, end): (Vec2, Vec2)) -> f32 {
    let along = (point - start).dot(end - start) / start.distance_squared(end).max(1e-12);
    point.distance(start.lerp(end, along.clamp(0.0, 1.0)))
}

pub fn is_inside(point: Vec2, polygon: &[Vec2]) -> bool {
    let crosses = |&(a, b): &(Vec2, Vec2)| {
        (a.y > point.y) != (b.y > point.y)
            && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    sides(polygon).filter(crosses).count() % 2 == 1
}

/// Positive if it goes clockwise, with y down.
fn twice_area(points: &[Vec2]) -> f32 {
    sides(points).map(|(a, b)| (a - points[0]).perp_dot(b - points[0])).sum()
}

fn crosses_itself(points: &[Vec2]) -> bool {
    let parts = |(a, b): (Vec2, Vec2), (c, d): (Vec2, Vec2)| {
        (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.0
    };
    sides(points).enumerate().any(|(index, one)| {
        sides(points).skip(index + 2).any(|other| parts(one, other) && parts(other, one))
    })
}

/// Three indices a triangle.
pub fn triangulate(points: &[Vec2]) -> Vec<u32> {
    let (mut indices, points) = (Vec::new(), points.iter().map(|own| own.as_dvec2().to_array()));
    earcut::Earcut::new().earcut(points, &[], &mut indices);
    indices
}

impl Mesh {
    /// A grid whose points are where `place` takes the unit square's.
    pub fn sampled(
        [columns, rows]: [usize; 2],
        smooth: bool,
        place: impl Fn(Vec2) -> Vec2,
    ) -> Self {
        let points = grid([columns - 1, rows - 1]).map(|unit| place(unit).into()).collect();
        Self { columns, rows, smooth, points }
    }

    /// Past the unit square it goes on as its outer cells do.
    pub fn at(&self, unit: Vec2) -> Vec2 {
        let row = |row: usize| {
            let point = |column: usize| self.points[row * self.columns + column].into();
            curve(self.columns, self.smooth, unit.x, point)
        };
        curve(self.rows, self.smooth, unit.y, row)
    }
}

/// Through `count` points that lie evenly from 0 to 1: straight, or a Catmull-Rom spline.
fn curve(count: usize, smooth: bool, share: f32, point: impl Fn(usize) -> Vec2) -> Vec2 {
    let along = share * (count - 1) as f32;
    let cell = (along.max(0.0) as usize).min(count - 2);
    let (t, start, end) = (along - cell as f32, point(cell), point(cell + 1));
    if !smooth || count == 2 {
        return start.lerp(end, t);
    }
    // The ends go on as parabolas, so that three points make an even arc.
    let before = cell.checked_sub(1).map_or_else(|| 3.0 * (start - end) + point(2), &point);
    let after = if cell + 2 < count { point(cell + 2) } else { 3.0 * (end - start) + before };
    let (chord, leaving, arriving) = (end - start, (end - before) / 2.0, (after - start) / 2.0);
    start.lerp(end, t) + t * (1.0 - t) * (leaving - chord).lerp(chord - arriving, t)
}

/// The corners of so many cells over the unit square, row by row.
fn grid([across, down]: [usize; 2]) -> impl Iterator<Item = Vec2> {
    (0..=down).flat_map(move |row| {
        (0..=across).map(move |at| Vec2::new(at as f32 / across as f32, row as f32 / down as f32))
    })
}

#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    /// In the output's pixels, homogeneous.
    pub at: Vec3,
    /// In the unit square of the box round `from`.
    pub unit: Vec2,
}

/// Where they overlap, the later one counts.
#[derive(Default)]
pub struct Triangles {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
}

impl Slice {
    /// From the unit square of the box round `from` to the canvas.
    pub fn input(&self) -> Affine2 {
        let bounds = self.from.bounds();
        let angle = self.from_angle.to_radians();
        Affine2::from_scale_angle_translation(bounds.size(), angle, bounds.centre())
            * Affine2::from_translation(Vec2::splat(-0.5))
    }

    /// The points of `from` in that unit square.
    pub fn unit_outline(&self) -> Vec<Vec2> {
        let bounds = self.from.bounds();
        let size = bounds.size().max(Vec2::splat(LEAST_SIDE));
        match self.from.polygon() {
            Some(_) => {
                self.from.points().into_iter().map(|own| (own - bounds.min) / size).collect()
            }
            None => UNIT_SQUARE.corners().into(),
        }
    }

    pub fn input_outline(&self) -> Vec<Vec2> {
        let input = self.input();
        self.unit_outline().into_iter().map(|unit| input.transform_point2(unit)).collect()
    }

    /// From the input's unit square to that of `to`.
    fn orientation(&self) -> Affine2 {
        let flip = Vec2::from([self.flip_x, self.flip_y].map(|on| if on { -1.0 } else { 1.0 }));
        let along = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y][self.rotate as usize % 4];
        let turn = Affine2::from_cols(along * flip, along.perp() * flip, Vec2::splat(0.5));
        turn * Affine2::from_translation(Vec2::splat(-0.5))
    }

    /// From the unit square of `to` to the output. None if the corners fold.
    pub fn pin(&self) -> Option<Mat3> {
        homography(self.corners.map_or(self.to.bounds().corners(), |own| own.map(Vec2::from)))
    }

    /// A point of the unit square of `to`, through the mesh and then `pin`.
    pub fn warp(&self, pin: Mat3, unit: Vec2) -> Vec3 {
        let bent = self.mesh.as_ref().map_or(unit, |mesh| self.to.bounds().share(mesh.at(unit)));
        pin * bent.extend(1.0)
    }

    /// Where a point of the input's unit square lands, if `to` is a rectangle.
    pub fn place(&self, unit: Vec2) -> Option<Vec2> {
        Some(project(self.warp(self.pin()?, self.orientation().transform_point2(unit))))
    }

    /// The edge of what it draws on the output, even where it is folded.
    pub fn outline(&self) -> Vec<Vec2> {
        if self.to.polygon().is_some() || !self.has_size() {
            return self.to.points();
        }
        if self.pin().is_none() {
            return self.corners.map_or_else(|| self.to.points(), |own| own.map(Vec2::from).into());
        }
        let outline = self.unit_outline();
        let pieces = self.mesh.as_ref().map_or(1, |_| (MOST_PIECES / outline.len()).max(4));
        let points = sides(&outline).flat_map(|(start, end)| {
            (0..pieces).map(move |piece| start.lerp(end, piece as f32 / pieces as f32))
        });
        points.filter_map(|unit| self.place(unit)).filter(|point| point.is_finite()).collect()
    }

    fn has_size(&self) -> bool {
        [&self.from, &self.to].iter().all(|own| own.bounds().size().min_element() >= LEAST_SIDE)
    }

    /// Why it draws nothing, if it cannot be drawn.
    pub fn flaw(&self) -> Option<&'static str> {
        let shapes = [&self.from, &self.to].map(|shape| shape.points());
        let is_past_horizon = |pin: Mat3| {
            let points = self.mesh.iter().flat_map(|mesh| &mesh.points);
            points
                .map(|&point| self.to.bounds().share(point.into()))
                .any(|unit| (pin * unit.extend(1.0)).z < 1e-3)
        };
        if shapes.iter().any(|points| crosses_itself(points)) {
            Some("its outline crosses itself")
        } else if !self.has_size() || shapes.iter().any(|own| twice_area(own).abs() < LEAST_SIDE) {
            Some("it has no size")
        } else if self.pin().is_none_or(is_past_horizon) {
            Some("its corners fold over")
        } else {
            None
        }
    }

    /// They reach `margin` pixels past its edge, and follow a mesh in steps of about `step` pixels.
    /// A polygon in a rectangle gets all the rectangle's. A flawed slice has none.
    pub fn triangles(&self, step: f32, margin: f32) -> Triangles {
        match (self.flaw(), self.to.polygon(), self.pin()) {
            (None, Some(_), _) => self.point_by_point(margin),
            (None, None, Some(pin)) => self.warped(pin, step, margin),
            _ => Triangles::default(),
        }
    }

    fn warped(&self, pin: Mat3, step: f32, margin: f32) -> Triangles {
        let [origin, right, far, down] =
            UNIT_SQUARE.corners().map(|unit| project(self.warp(pin, unit)));
        let lengths = [
            origin.distance(right).max(down.distance(far)),
            origin.distance(down).max(right.distance(far)),
        ];
        let cells = self.mesh.as_ref().map(|mesh| [mesh.columns - 1, mesh.rows - 1]);
        let [across, along] = [0, 1].map(|axis| {
            // A whole number of pieces to a cell, so that each point of the mesh is a vertex.
            let pieces = cells.map_or(1, |cells| {
                let wanted = (lengths[axis] / step / cells[axis] as f32).ceil() as usize;
                cells[axis] * wanted.max(4).min(MOST_PIECES / cells[axis])
            });
            let rim = (margin > 0.0).then(|| (margin / lengths[axis]).min(0.5));
            let inner = (0..=pieces).map(|piece| piece as f32 / pieces as f32);
            let lines =
                rim.map(|rim| -rim).into_iter().chain(inner).chain(rim.map(|rim| 1.0 + rim));
            lines.collect::<Vec<f32>>()
        });
        let to_input = self.orientation().inverse();
        let vertex =
            |unit: Vec2| Vertex { at: self.warp(pin, unit), unit: to_input.transform_point2(unit) };
        let points = along.iter().flat_map(|&y| across.iter().map(move |&x| Vec2::new(x, y)));
        let (width, height) = (across.len() as u32, along.len() as u32);
        let cells = (0..height - 1).flat_map(|row| (0..width - 1).map(move |at| row * width + at));
        let indices = cells.flat_map(|at| [0, 1, width, 1, width + 1, width].map(|own| at + own));
        Triangles { vertices: points.map(vertex).collect(), indices: indices.collect() }
    }

    fn point_by_point(&self, margin: f32) -> Triangles {
        let (units, points) = (self.unit_outline(), self.to.points());
        // Cut as the input is, so that the picture does not jump while a point is dragged. Where
        // that would turn a triangle over, the output's own cut keeps inside its outline.
        let (mut cut, facing) = (triangulate(&self.from.points()), twice_area(&points));
        let facing_of = |points: &[Vec2], own: &[u32]| {
            twice_area(&[0, 1, 2].map(|at| points[own[at] as usize]))
        };
        let is_turned = |own: &[u32]| {
            facing_of(&points, own) * facing_of(&units, own) * facing * twice_area(&units) < 0.0
        };
        if cut.chunks(3).any(is_turned) {
            cut = triangulate(&points);
        }
        let (mut rims, mut faces) = (Vec::new(), Vec::new());
        for triangle in cut.chunks(3) {
            let [at, unit] =
                [&points, &units].map(|all| [0, 1, 2].map(|own| all[triangle[own] as usize]));
            let basis = |[a, b, c]: [Vec2; 3]| Affine2::from_cols(b - a, c - a, a);
            if twice_area(&at).abs() < 1e-3 {
                continue;
            }
            let to_unit = basis(unit) * basis(at).inverse();
            let vertex =
                |at: Vec2| Vertex { at: at.extend(1.0), unit: to_unit.transform_point2(at) };
            faces.extend(at.map(vertex));
            for (start, end) in sides(&at).filter(|_| margin > 0.0) {
                let outward = (start - end).perp().normalize_or_zero() * twice_area(&at).signum();
                let [past_start, past_end] = [start, end].map(|own| own + outward * margin);
                rims.extend([start, end, past_start, end, past_end, past_start].map(vertex));
            }
        }
        rims.append(&mut faces);
        Triangles { indices: (0..rims.len() as u32).collect(), vertices: rims }
    }
}
