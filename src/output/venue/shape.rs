//! Rectangles and polygons, as the outputs file writes them.

use glam::Vec2;
use serde::{Deserialize, Serialize};

use crate::files::RawValue;

pub type Point = [f32; 2];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, try_from = "RawValue")]
pub enum Shape {
    /// x, y, width and height.
    Rectangle([f32; 4]),
    Polygon(Vec<Point>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: Vec2,
    pub max: Vec2,
}

impl Bounds {
    pub fn of(points: impl IntoIterator<Item = Vec2>) -> Self {
        let nothing = Self { min: Vec2::MAX, max: Vec2::MIN };
        points.into_iter().fold(nothing, |Self { min, max }, point| Self {
            min: min.min(point),
            max: max.max(point),
        })
    }

    pub fn sized(size: [u32; 2]) -> Self {
        Self { min: Vec2::ZERO, max: glam::UVec2::from(size).as_vec2() }
    }

    pub fn size(self) -> Vec2 {
        self.max - self.min
    }

    pub fn centre(self) -> Vec2 {
        self.min.midpoint(self.max)
    }

    /// The point at a share of its width and height.
    pub fn at(self, unit: Vec2) -> Vec2 {
        self.min + unit * self.size()
    }

    pub fn share(self, point: Vec2) -> Vec2 {
        (point - self.min) / self.size()
    }

    /// Clockwise from the top left.
    pub fn corners(self) -> [Vec2; 4] {
        [self.min, self.min.with_x(self.max.x), self.max, self.max.with_x(self.min.x)]
    }

    pub fn grown(self, margin: f32) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn contains(self, point: Vec2) -> bool {
        point.cmpge(self.min).all() && point.cmple(self.max).all()
    }
}

impl From<Bounds> for Shape {
    fn from(bounds: Bounds) -> Self {
        Self::Rectangle([bounds.min.x, bounds.min.y, bounds.size().x, bounds.size().y])
    }
}

impl Shape {
    pub fn bounds(&self) -> Bounds {
        match self {
            &Self::Rectangle([x, y, width, height]) => {
                Bounds { min: Vec2::new(x, y), max: Vec2::new(x + width, y + height) }
            }
            Self::Polygon(points) => Bounds::of(points.iter().copied().map(Vec2::from)),
        }
    }

    pub fn points(&self) -> Vec<Vec2> {
        match self {
            Self::Rectangle(_) => self.bounds().corners().into(),
            Self::Polygon(points) => points.iter().copied().map(Vec2::from).collect(),
        }
    }

    pub fn polygon(&self) -> Option<&[Point]> {
        if let Self::Polygon(points) = self { Some(points) } else { None }
    }
}

impl TryFrom<RawValue> for Shape {
    type Error = &'static str;

    fn try_from(written: RawValue) -> Result<Self, Self::Error> {
        let polygon = || written.as_array()?.iter().map(numbers).collect::<Option<Vec<Point>>>();
        (numbers(&written).map(Self::Rectangle).or_else(|| polygon().map(Self::Polygon)))
            .ok_or("give a rectangle as [x, y, width, height], or a polygon as [[x, y], …]")
    }
}

pub(super) fn number(written: &RawValue) -> Option<f32> {
    let number = written.as_f64().or_else(|| written.as_str()?.trim().parse().ok())?;
    Some(number as f32).filter(|number| number.is_finite())
}

pub(super) fn numbers<const COUNT: usize>(written: &RawValue) -> Option<[f32; COUNT]> {
    written.as_array()?.iter().map(number).collect::<Option<Vec<_>>>()?.try_into().ok()
}
