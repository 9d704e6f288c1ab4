//! The points of an output that can be dragged, nudged or typed.

use glam::{Affine2, Vec2};

use super::geometry::{inverse, project};
use super::{Bounds, Mask, Mesh, Output, Point, Shape, Slice};

/// A rectangle's handles in its unit square: the corners, then the middles of the sides.
const RECTANGLE: [Point; 8] = [
    [0.0, 0.0],
    [1.0, 0.0],
    [1.0, 1.0],
    [0.0, 1.0],
    [0.5, 0.0],
    [1.0, 0.5],
    [0.5, 1.0],
    [0.0, 0.5],
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Input,
    Output,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Handle {
    /// All of a slice, held by the top left of the box round it.
    Whole(Side),
    /// Of its polygon, or of the box round it.
    Point(Side, usize),
    Corner(usize),
    Mesh(usize),
    WholeMask(usize),
    MaskPoint(usize, usize),
    Keystone(usize),
}

/// What a handle belongs to: an output, or one of its slices.
#[derive(Clone, Copy)]
pub struct Part {
    pub slice: Option<usize>,
    /// Of the output's signal, which the keystone is counted in here.
    pub screen: Vec2,
}

impl Part {
    /// Where its masks are drawn.
    pub fn mask_side(self) -> Side {
        if self.slice.is_some() { Side::Input } else { Side::Output }
    }

    pub fn side_of(self, handle: Handle) -> Side {
        match handle {
            Handle::Whole(side) | Handle::Point(side, _) => side,
            Handle::WholeMask(_) | Handle::MaskPoint(..) => self.mask_side(),
            Handle::Corner(_) | Handle::Mesh(_) | Handle::Keystone(_) => Side::Output,
        }
    }

    pub fn masks(self, output: &Output) -> &[Mask] {
        self.slice
            .and_then(|index| output.slices.get(index))
            .map_or(&output.masks, |own| &own.masks)
    }

    pub fn masks_mut(self, output: &mut Output) -> &mut Vec<Mask> {
        let slice = self.slice.and_then(|index| output.slices.get_mut(index));
        slice.map_or(&mut output.masks, |own| &mut own.masks)
    }

    /// None if the output has no such handle.
    pub fn position(self, output: &Output, handle: Handle) -> Option<Vec2> {
        let mask = |index: usize| self.masks(output).get(index).map(|mask| &mask.points);
        match handle {
            Handle::Keystone(corner) => {
                let [x, y] = *output.keystone.corners().get(corner)?;
                Some(Vec2::new(x, 1.0 - y) * self.screen)
            }
            Handle::WholeMask(index) => {
                Some(Bounds::of(mask(index)?.iter().map(|&own| own.into())).min)
            }
            Handle::MaskPoint(index, point) => mask(index)?.get(point).map(|&own| own.into()),
            _ => output.slices.get(self.slice?)?.position(handle),
        }
    }

    pub fn move_to(self, output: &mut Output, handle: Handle, to: Vec2) {
        let Some(from) = self.position(output, handle).filter(|from| *from != to && to.is_finite())
        else {
            return;
        };
        match (handle, self.slice) {
            (Handle::Keystone(corner), _) => {
                let (mut corners, share) =
                    (output.keystone.corners(), (to / self.screen).clamp(Vec2::ZERO, Vec2::ONE));
                corners[corner] = [share.x, 1.0 - share.y];
                output.keystone = corners.into();
            }
            (Handle::WholeMask(index), _) => {
                transform(
                    &mut self.masks_mut(output)[index].points,
                    Affine2::from_translation(to - from),
                );
            }
            (Handle::MaskPoint(index, point), _) => {
                self.masks_mut(output)[index].points[point] = to.into()
            }
            (_, Some(index)) => output.slices[index].move_handle(handle, from, to),
            (_, None) => {}
        }
    }
}

fn transform<'a>(points: impl IntoIterator<Item = &'a mut Point>, map: Affine2) {
    points.into_iter().for_each(|point| *point = map.transform_point2((*point).into()).into());
}

impl Slice {
    pub fn shape(&self, side: Side) -> &Shape {
        if side == Side::Input { &self.from } else { &self.to }
    }

    pub fn shape_mut(&mut self, side: Side) -> &mut Shape {
        if side == Side::Input { &mut self.from } else { &mut self.to }
    }

    /// The box round it. On the output that is after the warp.
    pub fn bounds(&self, side: Side) -> Bounds {
        let is_warped = self.mesh.is_some() || self.corners.is_some();
        if side == Side::Output && is_warped {
            Bounds::of(self.outline())
        } else {
            self.shape(side).bounds()
        }
    }

    /// Moves and scales it, with its warp or its masks.
    pub fn set_bounds(&mut self, side: Side, wanted: Bounds) {
        let was = self.bounds(side);
        let scale =
            Vec2::select(was.size().cmpgt(Vec2::ZERO), wanted.size() / was.size(), Vec2::ONE);
        let map = Affine2::from_scale_angle_translation(scale, 0.0, wanted.min - was.min * scale);
        match self.shape_mut(side) {
            Shape::Polygon(points) => transform(points, map),
            shape if shape.bounds() == was => *shape = wanted.into(),
            shape => {
                *shape =
                    Bounds::of(shape.bounds().corners().map(|own| map.transform_point2(own))).into()
            }
        }
        match side {
            Side::Input => transform(self.masks.iter_mut().flat_map(|mask| &mut mask.points), map),
            Side::Output => {
                let mesh = self.mesh.iter_mut().flat_map(|mesh| &mut mesh.points);
                transform(mesh.chain(self.corners.iter_mut().flatten()), map);
            }
        }
    }

    /// What `from_angle` does to the canvas.
    pub fn turn(&self, side: Side) -> Affine2 {
        let (centre, degrees) =
            (self.from.bounds().centre(), if side == Side::Input { self.from_angle } else { 0.0 });
        let turn = Affine2::from_angle(degrees.to_radians());
        Affine2::from_translation(centre - turn.transform_point2(centre)) * turn
    }

    pub fn points_on(&self, side: Side) -> usize {
        self.shape(side).polygon().map_or(RECTANGLE.len(), <[Point]>::len)
    }

    fn position(&self, handle: Handle) -> Option<Vec2> {
        match handle {
            Handle::Whole(side) => Some(self.bounds(side).min),
            Handle::Point(side, index) => {
                Some(self.turn(side).transform_point2(match self.shape(side).polygon() {
                    Some(points) => (*points.get(index)?).into(),
                    None => self.bounds(side).at((*RECTANGLE.get(index)?).into()),
                }))
            }
            Handle::Corner(index) => self.pinned_corners().get(index).map(|&own| own.into()),
            Handle::Mesh(index) => {
                let unit = self.to.bounds().share((*self.mesh.as_ref()?.points.get(index)?).into());
                Some(project(self.pin()? * unit.extend(1.0)))
            }
            _ => None,
        }
    }

    fn pinned_corners(&self) -> [Point; 4] {
        self.corners.unwrap_or(self.to.bounds().corners().map(Point::from))
    }

    fn move_handle(&mut self, handle: Handle, from: Vec2, to: Vec2) {
        match handle {
            Handle::Whole(side) => {
                self.set_bounds(side, Bounds { min: to, max: to + self.bounds(side).size() })
            }
            Handle::Point(side, index) => {
                let (to, mut bounds) =
                    (self.turn(side).inverse().transform_point2(to), self.bounds(side));
                if let Shape::Polygon(points) = self.shape_mut(side) {
                    return points[index] = to.into();
                }
                let unit = Vec2::from(RECTANGLE[index]);
                bounds.min =
                    Vec2::select(unit.cmpeq(Vec2::ZERO), to.min(bounds.max - 1.0), bounds.min);
                bounds.max =
                    Vec2::select(unit.cmpeq(Vec2::ONE), to.max(bounds.min + 1.0), bounds.max);
                // A turned box turns about its middle, which has moved.
                let shift = self.turn(side).transform_point2(bounds.centre()) - bounds.centre();
                self.set_bounds(side, Bounds { min: bounds.min + shift, max: bounds.max + shift });
            }
            Handle::Corner(index) => {
                let mut corners = self.pinned_corners();
                corners[index] = to.into();
                self.corners =
                    Some(corners).filter(|own| *own != self.to.bounds().corners().map(Point::from));
            }
            Handle::Mesh(index) => {
                let (bounds, pin) =
                    (self.to.bounds(), self.pin().filter(|_| self.corners.is_some()));
                let unpinned = |at: Vec2| {
                    pin.map_or(at, |pin| bounds.at(project(inverse(pin) * at.extend(1.0))))
                };
                if let Some(mesh) = self.mesh.as_mut().filter(|_| unpinned(from).is_finite()) {
                    mesh.points[index] = unpinned(to).into();
                }
            }
            _ => {}
        }
    }

    /// Gives it a mesh of so many points across and down, in the shape that it has.
    pub fn resample_mesh(&mut self, points: [usize; 2]) {
        let (old, bounds) = (self.mesh.take(), self.to.bounds());
        let smooth = old.as_ref().is_none_or(|old| old.smooth);
        let place = |unit| old.as_ref().map_or(bounds.at(unit), |old| old.at(unit));
        self.mesh = Some(Mesh::sampled(points, smooth, place));
    }

    /// From now on each point of its outline is placed by itself, starting where it is.
    pub fn free_points(&mut self) {
        let placed = self.unit_outline().into_iter().map(|unit| self.place(unit).map(Point::from));
        if let Some(points) =
            placed.collect::<Option<Vec<_>>>().filter(|_| self.to.polygon().is_none())
        {
            self.from = Shape::Polygon(self.input_outline().into_iter().map(Point::from).collect());
            (self.to, self.mesh, self.corners) = (Shape::Polygon(points), None, None);
            (self.from_angle, self.rotate, self.flip_x, self.flip_y) = (0.0, 0, false, false);
        }
    }

    /// Its polygons, which keep the same number of points.
    pub fn polygons(&mut self) -> Vec<&mut Vec<Point>> {
        let shapes = [&mut self.from, &mut self.to].into_iter();
        shapes
            .filter_map(
                |shape| if let Shape::Polygon(points) = shape { Some(points) } else { None },
            )
            .collect()
    }
}
