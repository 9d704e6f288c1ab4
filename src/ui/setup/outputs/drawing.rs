//! What a pane shows. Its pictures are sketches from the previews: masks are only marked, and colour
//! correction is left out.

use egui::epaint::Vertex;
use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, TextureId, pos2};
use glam::Vec2;

use super::gestures::outline_on;
use super::pane::Pane;
use super::{Editor, Tool};
use crate::output::venue::geometry::{UNIT_SQUARE, project, triangulate};
use crate::output::venue::handles::{Handle, Side};
use crate::output::venue::{Blend, Bounds, Mask, Slice};
use crate::show::ChannelId;
use crate::ui::theme::{self, ALERT, ATTENTION, BACKDROP, DIM, LAYER, LINE, MASTER, SHADE, TEXT};

/// The pieces that all the slices of a sketch may have along a side, if there is only one.
const DETAIL: f32 = 32.0;
/// Points to a pixel from which the pixels are ruled.
const RULED_FROM: f32 = 8.0;

impl Editor<'_, '_> {
    pub(super) fn draw(&self, painter: &Painter, pane: &Pane, pointer: Option<Pos2>) {
        let frame = Rect::from_min_max(pane.at(pane.frame.min), pane.at(pane.frame.max));
        painter.rect(frame, 0.0, Color32::BLACK, (1.0, LINE), egui::StrokeKind::Outside);
        match pane.side {
            Side::Input => self.draw_input(painter, pane, frame),
            Side::Output => self.draw_output(painter, pane, frame),
        }
        if pane.scale >= RULED_FROM {
            rule(painter, pane);
        }
        if let Some(slice) = self.slice() {
            outline(painter, pane, slice, if slice.flaw().is_some() { ALERT } else { MASTER }, 1.5);
            if pane.side == Side::Output && self.state.tool == Tool::Mesh {
                mesh_lines(painter, pane, slice);
            }
        }
        let handles = self.handles_in(pane);
        if self.edits_keystone() && pane.side == Side::Output {
            let corners =
                (0..4).filter_map(|own| self.part().position(self.output(), Handle::Keystone(own)));
            painter
                .add(Shape::closed_line(corners.map(|own| pane.at(own)).collect(), (1.5, MASTER)));
        }
        if let Some(drag) = self.state.drag.as_ref().filter(|drag| drag.side == pane.side) {
            let at = |line: f32| pane.at(Vec2::splat(line));
            drag.snapped[0]
                .inspect(|&x| _ = painter.vline(at(x).x, pane.rect.y_range(), (1.0, ATTENTION)));
            drag.snapped[1]
                .inspect(|&y| _ = painter.hline(pane.rect.x_range(), at(y).y, (1.0, ATTENTION)));
        }
        let pointed = pointer.and_then(|at| self.handle_at(pane, at));
        let radius = if handles.len() > 80 { 2.5 } else { 4.5 };
        for (handle, at) in handles {
            let (radius, colour) = match Some(handle) {
                own if own == self.state.handle => (6.0, ATTENTION),
                own if own == pointed => (6.0, TEXT),
                _ => (radius, MASTER),
            };
            painter.circle(at, radius, colour, (1.5, BACKDROP));
        }
    }

    /// A layer has no preview of its own here.
    fn texture(&self, source: Option<ChannelId>) -> Option<TextureId> {
        let pictures = self.view.inputs.pictures;
        source
            .map_or(pictures.output, |own| pictures.previews[own].filter(|_| own.layer().is_none()))
    }

    fn draw_input(&self, painter: &Painter, pane: &Pane, frame: Rect) {
        if let Some(texture) = self.texture(self.slice().and_then(|slice| slice.source.0)) {
            painter.image(
                texture,
                frame,
                Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
                Color32::WHITE,
            );
        }
        for (index, output) in self
            .venue
            .outputs
            .iter()
            .enumerate()
            .filter(|(index, own)| !own.off || *index == self.state.output)
        {
            for slice in &output.slices {
                outline(
                    painter,
                    pane,
                    slice,
                    if index == self.state.output { TEXT } else { DIM },
                    1.0,
                );
            }
        }
        if let Some(slice) = self.slice() {
            blend_lines(painter, slice, |unit| Some(pane.at(slice.input().transform_point2(unit))));
            slice.masks.iter().for_each(|mask| draw_mask(painter, mask, |own| pane.at(own)));
        }
    }

    fn draw_output(&self, painter: &Painter, pane: &Pane, frame: Rect) {
        let layout = self.layout();
        let (slices, canvas) = (layout.slices(self.screen()), Bounds::sized(self.canvas()));
        let pieces = (DETAIL / (slices.len() as f32).sqrt()).max(3.0) as u32;
        let place = |point: Vec2| pane.at(pane.framed(point));
        for slice in slices.iter().filter(|slice| !slice.off && slice.flaw().is_none()) {
            let mesh = sketch(slice, self.texture(slice.source.0), canvas, pieces, place);
            // What falls beside the output is there to be seen, but faintly.
            let mut faint = mesh.clone();
            faint.vertices.iter_mut().for_each(|own| own.color = own.color.gamma_multiply(0.25));
            painter.add(faint);
            painter.with_clip_rect(frame).add(mesh);
        }
        for slice in &self.output().slices {
            outline(painter, pane, slice, if slice.flaw().is_some() { ALERT } else { DIM }, 1.0);
            let to_unit = slice.input().inverse();
            for mask in slice
                .masks
                .iter()
                .filter(|_| slice.flaw().is_none() && slice.to.polygon().is_none())
            {
                draw_mask(painter, mask, |own| {
                    place(slice.place(to_unit.transform_point2(own)).unwrap_or(own))
                });
            }
        }
        if let Some(slice) = self.slice().filter(|slice| slice.to.polygon().is_none()) {
            blend_lines(painter, slice, |unit| slice.place(unit).map(place));
        }
        self.output().masks.iter().for_each(|mask| draw_mask(painter, mask, place));
    }
}

/// The slice's picture, with its blend roughly.
fn sketch(
    slice: &Slice,
    texture: Option<TextureId>,
    canvas: Bounds,
    pieces: u32,
    place: impl Fn(Vec2) -> Pos2,
) -> Mesh {
    let mut mesh = texture.map_or_else(Mesh::default, Mesh::with_texture);
    let (input, size, Blend { left, right, top, bottom, .. }) =
        (slice.input(), slice.from.bounds().size(), slice.blend);
    let add = |mesh: &mut Mesh, unit: Vec2, at: Vec2| {
        let (inset, uv) = (unit * size, canvas.share(input.transform_point2(unit)));
        let ramps = [
            (inset.x, left),
            (size.x - inset.x, right),
            (inset.y, top),
            (size.y - inset.y, bottom),
        ];
        let light: f32 = ramps
            .map(|(inset, width)| if width > 0.0 { (inset / width).clamp(0.0, 1.0) } else { 1.0 })
            .iter()
            .product();
        let (uv, colour) = if texture.is_some() {
            (pos2(uv.x, uv.y), Color32::WHITE)
        } else {
            (egui::epaint::WHITE_UV, theme::tint(LAYER, 0.3))
        };
        mesh.vertices.push(Vertex {
            pos: place(at),
            uv,
            color: Color32::BLACK.lerp_to_gamma(colour, light.sqrt()),
        });
    };
    if slice.to.polygon().is_some() {
        let triangles = slice.triangles(f32::MAX, 0.0);
        triangles.vertices.iter().for_each(|own| add(&mut mesh, own.unit, project(own.at)));
        mesh.indices = triangles.indices;
        return mesh;
    }
    // A rectangle is one patch. A polygon's triangles are patches with one side drawn to a point.
    let outline = slice.unit_outline();
    let patches: Vec<[Vec2; 4]> = match slice.from.polygon() {
        None => vec![UNIT_SQUARE.corners()],
        Some(_) => triangulate(&outline)
            .chunks(3)
            .map(|own| [0, 1, 2, 2].map(|at| outline[own[at] as usize]))
            .collect(),
    };
    let pieces = (pieces / patches.len().isqrt().max(1) as u32).max(2);
    for [origin, right, far, down] in patches {
        for (row, column) in
            (0..=pieces).flat_map(|row| (0..=pieces).map(move |column| (row, column)))
        {
            let (across, here) = (column as f32 / pieces as f32, mesh.vertices.len() as u32);
            let unit =
                origin.lerp(right, across).lerp(down.lerp(far, across), row as f32 / pieces as f32);
            add(&mut mesh, unit, slice.place(unit).unwrap_or_default());
            if row < pieces && column < pieces {
                mesh.indices
                    .extend([0, 1, pieces + 1, 1, pieces + 1, pieces + 2].map(|own| here + own));
            }
        }
    }
    mesh
}

fn line(painter: &Painter, points: Vec<Pos2>, is_closed: bool, stroke: Stroke) {
    let draw = |points, stroke: Stroke| {
        if is_closed { Shape::closed_line(points, stroke) } else { Shape::line(points, stroke) }
    };
    if points.iter().all(|point| point.is_finite()) {
        painter.add(draw(points.clone(), Stroke::new(stroke.width + 1.5, SHADE)));
        painter.add(draw(points, stroke));
    }
}

/// With its name, where there is room.
fn outline(painter: &Painter, pane: &Pane, slice: &Slice, colour: Color32, width: f32) {
    let points: Vec<Pos2> =
        outline_on(slice, pane.side).into_iter().map(|own| pane.at(pane.framed(own))).collect();
    let (room, colour) = (
        Rect::from_points(&points).intersect(pane.rect),
        if slice.off { colour.gamma_multiply(0.4) } else { colour },
    );
    line(painter, points, true, Stroke::new(width, colour));
    let galley = painter.layout_no_wrap(slice.name.clone(), theme::bold(11.0), colour);
    if room.width() > galley.size().x + 12.0 && room.height() > 22.0 {
        let label = Align2::CENTER_CENTER.anchor_size(room.center(), galley.size());
        painter.rect_filled(label.expand2(egui::vec2(4.0, 2.0)), 3.0, SHADE);
        painter.galley(label.min, galley, colour);
    }
}

fn along(start: Vec2, end: Vec2, pieces: usize) -> impl Iterator<Item = Vec2> {
    (0..=pieces).map(move |piece| start.lerp(end, piece as f32 / pieces as f32))
}

/// Where each overlap begins.
fn blend_lines(painter: &Painter, slice: &Slice, place: impl Fn(Vec2) -> Option<Pos2>) {
    let (Blend { left, right, top, bottom, .. }, size) = (slice.blend, slice.from.bounds().size());
    for (width, axis, is_far) in [
        (left, Vec2::X, false),
        (right, Vec2::X, true),
        (top, Vec2::Y, false),
        (bottom, Vec2::Y, true),
    ] {
        let share = width / size.dot(axis);
        if share > 0.0 && share < 1.0 {
            let start = axis * if is_far { 1.0 - share } else { share };
            let points: Vec<Pos2> =
                along(start, start + Vec2::ONE - axis, 16).filter_map(&place).collect();
            // Zoomed far in, the dashes would be past counting.
            let dash = points
                .first()
                .zip(points.last())
                .map_or(0.0, |(a, b)| a.distance(*b) / 200.0)
                .max(4.0);
            painter.extend(Shape::dashed_line(&points, (1.0, ATTENTION), dash, dash));
        }
    }
}

fn mesh_lines(painter: &Painter, pane: &Pane, slice: &Slice) {
    let (Some(mesh), Some(pin)) = (&slice.mesh, slice.pin()) else { return };
    for (axis, count, across) in
        [(Vec2::X, mesh.columns, mesh.rows), (Vec2::Y, mesh.rows, mesh.columns)]
    {
        for start in along(Vec2::ZERO, axis, count - 1) {
            let units = along(start, start + Vec2::ONE - axis, (across - 1) * (48 / across).max(1));
            let points = units.map(|unit| pane.at(project(slice.warp(pin, unit)))).collect();
            line(painter, points, false, Stroke::new(1.0, TEXT));
        }
    }
}

fn draw_mask(painter: &Painter, mask: &Mask, place: impl Fn(Vec2) -> Pos2) {
    let points: Vec<Vec2> = mask.points.iter().map(|&own| own.into()).collect();
    let placed: Vec<Pos2> = points.iter().map(|&own| place(own)).collect();
    if !mask.invert {
        let mut mesh = Mesh { indices: triangulate(&points), ..Mesh::default() };
        placed.iter().for_each(|&at| mesh.colored_vertex(at, SHADE));
        painter.add(mesh);
    }
    line(
        painter,
        placed,
        true,
        Stroke::new(1.2, if mask.invert { theme::MODULATION } else { LAYER }),
    );
}

fn rule(painter: &Painter, pane: &Pane) {
    let (first, last) = (pane.pixel(pane.rect.min).ceil(), pane.pixel(pane.rect.max));
    let stroke = Stroke::new(1.0, Color32::from_white_alpha(14));
    for x in first.x as i32..=last.x as i32 {
        painter.vline(pane.at(Vec2::splat(x as f32)).x, pane.rect.y_range(), stroke);
    }
    for y in first.y as i32..=last.y as i32 {
        painter.hline(pane.rect.x_range(), pane.at(Vec2::splat(y as f32)).y, stroke);
    }
}
