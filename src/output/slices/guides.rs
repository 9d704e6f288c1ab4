//! The editor's outlines, names and crosshair, as triangles for the real output.

use glam::{Vec2, Vec4};
use image::RgbaImage;
use vello_common::kurbo::Affine;

use crate::media::typeface::{self, Line, Typeface};
use crate::output::layout::{FLIP_Y, Guides, Layout, Marker, scale};
use crate::output::venue::Bounds;
use crate::output::venue::geometry::{UNIT_SQUARE, project, sides};

const WHITE: [f32; 4] = [1.0; 4];
const YELLOW: [f32; 4] = [1.0, 0.84, 0.32, 1.0];
const SHADE: [f32; 4] = [0.0, 0.0, 0.0, 0.8];
/// The room for one text in the lettering, in pixels, and how many lie in one of its columns.
const CELL: Vec2 = Vec2::new(1024.0, 48.0);
const CELLS_DOWN: usize = 128;
const EM: f64 = 34.0;

/// As `guide` in `slices.wgsl` takes it.
type Vertex = [f32; 8];

/// Where each of some texts lies in one picture.
pub struct Lettering {
    pub texts: Vec<String>,
    places: Vec<Bounds>,
    size: Vec2,
}

impl Lettering {
    pub fn paint(texts: &[&str]) -> (Self, RgbaImage) {
        let [face, _] = Typeface::built_in();
        let (mut all, mut places) = (Line::default(), Vec::new());
        for (index, text) in texts.iter().enumerate() {
            let line = face.set(text, true);
            let min = CELL * Vec2::new((index / CELLS_DOWN) as f32, (index % CELLS_DOWN) as f32);
            let em = EM.min((f64::from(CELL.x) - EM) / line.advance);
            let origin = (f64::from(min.x) + EM / 3.0, f64::from(min.y + CELL.y / 2.0) + 0.35 * em);
            all.outline.extend(Affine::translate(origin) * Affine::scale(em) * line.outline);
            places.push(Bounds {
                min,
                max: min + CELL.with_x((line.advance * em + EM / 1.5) as f32),
            });
        }
        let size = places.iter().fold(Vec2::ONE, |size, place| size.max(place.max)).ceil();
        let picture =
            typeface::paint(&all, Affine::IDENTITY, size.to_array().map(|side| side as u16));
        (Self { texts: texts.iter().map(|&text| text.into()).collect(), places, size }, picture)
    }
}

pub struct Label {
    pub text: String,
    /// It is drawn in the middle of this, and no wider.
    room: Bounds,
    height: f32,
    colour: [f32; 4],
}

pub struct Drawing {
    pub labels: Vec<Label>,
    vertices: Vec<Vertex>,
    screen: Vec2,
}

/// None if there are no guides.
pub fn draw(layout: &Layout, screen: [u32; 2]) -> Option<Drawing> {
    let Guides { names, selected, handle, message } = &layout.guides;
    let (whole, to_screen) = (Bounds::sized(screen), layout.to_screen(screen));
    let on_screen = |point: Vec2| project(to_screen * point.extend(1.0));
    let mut drawing = Drawing { labels: Vec::new(), vertices: Vec::new(), screen: whole.max };
    let width = (whole.max.min_element() / 540.0).round().max(1.0);
    for (index, slice) in layout.slices(screen).iter().enumerate().filter(|(_, own)| !own.off) {
        let is_selected = *selected == Some(index);
        let colour = if is_selected { YELLOW } else { WHITE };
        let outline: Vec<Vec2> = slice.outline().into_iter().map(on_screen).collect();
        if *names || is_selected {
            drawing.lines(&sides(&outline).collect::<Vec<_>>(), width, colour);
        }
        if *names {
            let own = Bounds::of(outline);
            let room = Bounds { min: own.min.max(whole.min), max: own.max.min(whole.max) };
            let height = (whole.max.y / 18.0).max(16.0);
            drawing.labels.push(Label { text: slice.name.clone(), room, height, colour });
        }
    }
    let at = handle.map(|marker| match marker {
        Marker::Point(point) => on_screen(point),
        Marker::Keystone(corner) => {
            (scale(screen) * FLIP_Y).transform_point2(layout.settings.corners[corner % 4].into())
        }
    });
    if let Some(at) = at {
        // Open in the middle, so that the point itself can be seen on the wall.
        let (ring, far) = (10.0 * width, whole.max.max_element());
        let arms = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y];
        drawing.lines(&arms.map(|arm| (at + arm * 0.3 * ring, at + arm * far)), width, YELLOW);
        let turn =
            |step: u8| at + ring * Vec2::from_angle(f32::from(step) * std::f32::consts::TAU / 24.0);
        let circle: Vec<_> = (0..24).map(|step| (turn(step), turn(step + 1))).collect();
        drawing.lines(&circle, 2.0 * width, YELLOW);
    }
    drawing.labels.extend(message.as_deref().map(|text| Label {
        text: text.into(),
        room: whole,
        height: whole.max.y / 12.0,
        colour: YELLOW,
    }));
    (!drawing.vertices.is_empty() || !drawing.labels.is_empty()).then_some(drawing)
}

impl Drawing {
    /// With no `uv` it is solid.
    fn quad(&mut self, corners: [Vec2; 4], uv: Option<[Vec2; 4]>, colour: [f32; 4]) {
        let (uv, [red, green, blue, alpha]) = (uv.unwrap_or([Vec2::NEG_ONE; 4]), colour);
        if corners.iter().all(|corner| corner.is_finite()) {
            self.vertices.extend([0, 1, 2, 0, 2, 3].map(|own| {
                let [x, y, u, v] = Vec4::from((corners[own] / self.screen, uv[own])).to_array();
                [x, y, u, v, red, green, blue, alpha]
            }));
        }
    }

    /// On a dark ground, so that they show on any picture.
    fn lines(&mut self, lines: &[(Vec2, Vec2)], width: f32, colour: [f32; 4]) {
        for (width, colour) in [(width + 3.0, SHADE), (width + 1.0, colour)] {
            for &(start, end) in lines {
                let side = (end - start).perp().normalize_or_zero() * width / 2.0;
                self.quad([start - side, end - side, end + side, start + side], None, colour);
            }
        }
    }

    pub fn finish(mut self, lettering: &Lettering) -> Vec<Vertex> {
        for (label, place) in std::mem::take(&mut self.labels).iter().zip(&lettering.places) {
            let fit = (label.room.size() * 0.9 / place.size()).min_element();
            let size = place.size() * fit.min(label.height / CELL.y).max(0.0);
            let corners = UNIT_SQUARE.corners().map(|own| label.room.centre() + (own - 0.5) * size);
            self.quad(corners, None, SHADE);
            self.quad(corners, Some(place.corners().map(|own| own / lettering.size)), label.colour);
        }
        self.vertices
    }
}
