//! The current path of a canvas. As in a browser, points are transformed as they are added.

use std::f64::consts::{PI, TAU};

use vello_common::kurbo::{Affine, Arc, BezPath, Circle, PathEl, Point, Rect, Vec2};

/// Points are held this near to the picture, so that a wild number cannot make endless work.
const REACH_PX: f64 = 1e6;
const TOLERANCE_PX: f64 = 0.02;

#[derive(Default)]
pub struct Path {
    /// In pixels.
    outline: BezPath,
    /// Set while the path is nothing but this circle, whose curves are not made until they are needed.
    disc: Option<(Circle, Arc, Affine)>,
    start: Point,
    pen: Option<Point>,
}

pub fn within_reach(point: Point) -> Point {
    let hold = |x: f64| if x.is_nan() { 0.0 } else { x.clamp(-REACH_PX, REACH_PX) };
    Point::new(hold(point.x), hold(point.y))
}

/// The most that `transform` lengthens anything by, near enough.
pub fn stretch(transform: Affine) -> f64 {
    let [a, b, c, d, ..] = transform.as_coeffs();
    a.hypot(b).max(c.hypot(d))
}

impl Path {
    pub fn clear(&mut self) {
        self.outline.truncate(0);
        (self.disc, self.pen) = (None, None);
    }

    pub fn segments(&self) -> usize {
        self.outline.elements().len()
    }

    pub fn as_disc(&self) -> Option<Circle> {
        self.disc.map(|(circle, ..)| circle)
    }

    pub fn outline(&mut self) -> &[PathEl] {
        self.settle();
        self.outline.elements()
    }

    fn settle(&mut self) {
        if let Some((_, arc, transform)) = self.disc.take() {
            self.add_curves(arc, transform);
        }
    }

    /// Adds an element that is given in the space of `transform`.
    pub fn add(&mut self, element: PathEl, transform: Affine) {
        self.settle();
        let at = |point: Point| within_reach(transform * point);
        let (first, element) = match element {
            PathEl::MoveTo(to) => (None, PathEl::MoveTo(at(to))),
            PathEl::LineTo(to) if self.pen.is_none() => (None, PathEl::MoveTo(at(to))),
            PathEl::LineTo(to) => (self.pen, PathEl::LineTo(at(to))),
            PathEl::QuadTo(a, to) => (Some(at(a)), PathEl::QuadTo(at(a), at(to))),
            PathEl::CurveTo(a, b, to) => (Some(at(a)), PathEl::CurveTo(at(a), at(b), at(to))),
            PathEl::ClosePath if self.pen.is_none() => return,
            PathEl::ClosePath => (self.pen, PathEl::ClosePath),
        };
        match (first, self.outline.elements().last()) {
            (None, _) => self.start = element.end_point().unwrap_or_default(),
            (Some(_), Some(PathEl::ClosePath)) => self.outline.move_to(self.start),
            (Some(first), None) => {
                self.start = first;
                self.outline.move_to(first);
            }
            _ => {}
        }
        self.pen = element.end_point().or(Some(self.start));
        self.outline.push(element);
    }

    pub fn rectangle(&mut self, Rect { x0, y0, x1, y1 }: Rect, transform: Affine) {
        self.add(PathEl::MoveTo(Point::new(x0, y0)), transform);
        for corner in [(x1, y0), (x1, y1), (x0, y1)] {
            self.add(PathEl::LineTo(corner.into()), transform);
        }
        self.add(PathEl::ClosePath, transform);
    }

    pub fn arc(&mut self, arc: Arc, transform: Affine) {
        self.settle();
        let [a, b, c, d, ..] = transform.as_coeffs();
        let scale = a.hypot(b);
        let stays_round = (scale - c.hypot(d)).abs() + (a * c + b * d).abs() < 1e-6 * scale;
        let circle = Circle::new(transform * arc.center, arc.radii.x * scale);
        let near = circle.center.to_vec2().hypot() + circle.radius < REACH_PX / 64.0;
        let whole = arc.sweep_angle.abs() >= TAU && arc.radii.x == arc.radii.y;
        if self.pen.is_none() && whole && stays_round && near {
            self.disc = Some((circle, arc, transform));
        } else {
            self.add_curves(arc, transform);
        }
    }

    fn add_curves(&mut self, arc: Arc, transform: Affine) {
        // Curves of a unit circle, so that their number is bounded whatever the radius.
        let radius_px = arc.radii.x.max(arc.radii.y) * stretch(transform);
        let tolerance = (TOLERANCE_PX / radius_px).clamp(1e-7, 0.01);
        let unit = Arc::new(Point::ZERO, (1.0, 1.0), arc.start_angle, arc.sweep_angle, 0.0);
        let transform = transform
            * Affine::translate(arc.center.to_vec2())
            * Affine::rotate(arc.x_rotation)
            * Affine::scale_non_uniform(arc.radii.x, arc.radii.y);
        self.add(PathEl::LineTo(Vec2::from_angle(arc.start_angle).to_point()), transform);
        unit.append_iter(tolerance).for_each(|curve| self.add(curve, transform));
    }

    /// Rounds the corner that the pen, `corner` and `towards` make.
    pub fn arc_to(&mut self, corner: Point, towards: Point, radius: f64, transform: Affine) {
        self.settle();
        let from = self.pen.map_or(corner, |pen| transform.inverse() * pen);
        let (back, on) = ((from - corner).normalize(), (towards - corner).normalize());
        let turn = back.cross(on);
        if !turn.is_finite() || turn.abs() < 1e-9 || radius == 0.0 {
            return self.add(PathEl::LineTo(corner), transform);
        }
        let opening = back.dot(on).clamp(-1.0, 1.0).acos();
        let centre = corner + (back + on).normalize() * radius / (opening / 2.0).sin();
        let touch = corner + back * radius / (opening / 2.0).tan();
        let sweep = -(PI - opening).copysign(turn);
        self.add_curves(
            Arc::new(centre, (radius, radius), (touch - centre).atan2(), sweep, 0.0),
            transform,
        );
    }
}

/// The signed angle that a browser draws from `start` to `end`.
pub fn sweep(start: f64, end: f64, anticlockwise: bool) -> f64 {
    let way = if anticlockwise { -1.0 } else { 1.0 };
    let asked = (end - start) * way;
    let rest = asked.rem_euclid(TAU);
    way * if asked >= TAU - 1e-9 || (asked < 0.0 && rest == 0.0) { TAU } else { rest }
}
