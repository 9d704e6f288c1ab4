//! What the pointer does in a pane.

use egui::{CursorIcon, PointerButton, Pos2, Response, Ui};
use glam::Vec2;

use super::pane::{HANDLE_REACH, Pane};
use super::{Editor, Tool};
use crate::output::venue::geometry::{distance_to_side, is_inside, sides};
use crate::output::venue::handles::{Handle, Side};
use crate::output::venue::{Bounds, MAX_POINTS, Mesh, Output, Point, Slice};

const SNAP_POINTS: f32 = 5.0;
const FINE: f32 = 0.1;

/// Each frame of it starts again from the output as it was, so that nothing drifts.
pub struct Drag {
    before: Output,
    handle: Handle,
    /// In pixels.
    moved: Vec2,
    /// For each axis, the line that it has snapped to.
    pub snapped: [Option<f32>; 2],
    pub side: Side,
}

pub fn outline_on(slice: &Slice, side: Side) -> Vec<Vec2> {
    if side == Side::Input { slice.input_outline() } else { slice.outline() }
}

impl Editor<'_, '_> {
    /// Returns whether a handle is being dragged, and not the view.
    pub(super) fn gestures(&mut self, ui: &Ui, response: &Response, pane: &Pane) -> bool {
        self.click(response, pane);
        let (origin, pointer, modifiers) = ui.input(|input| {
            (input.pointer.press_origin(), input.pointer.latest_pos(), input.modifiers)
        });
        let mut step = response.drag_delta();
        if let Some((origin, pointer)) =
            origin.zip(pointer).filter(|_| response.drag_started_by(PointerButton::Primary))
        {
            step = pointer - origin;
            self.state.drag = self.pick(pane, origin).map(|handle| Drag {
                before: self.output().clone(),
                handle,
                moved: Vec2::ZERO,
                snapped: [None; 2],
                side: pane.side,
            });
        }
        if response.hover_pos().is_some_and(|at| self.handle_at(pane, at).is_some()) {
            ui.set_cursor_icon(CursorIcon::Crosshair);
        }
        let Some(mut drag) = self.state.drag.take_if(|drag| drag.side == pane.side) else {
            return false;
        };
        let Some(start) =
            self.part().position(&drag.before, drag.handle).filter(|_| response.dragged())
        else {
            return true;
        };
        drag.moved +=
            Vec2::new(step.x, step.y) / pane.scale * if modifiers.shift { FINE } else { 1.0 };
        let axis = if drag.moved.x.abs() > drag.moved.y.abs() { Vec2::X } else { Vec2::Y };
        let free = if modifiers.alt { axis } else { Vec2::ONE };
        let mut to = start + drag.moved;
        drag.snapped = [None; 2];
        if !modifiers.command {
            to = to.round();
        }
        if !(modifiers.command || modifiers.shift || self.state.is_unsnapped) {
            to = self.snap(pane, &mut drag, to);
        }
        self.output_mut().clone_from(&drag.before);
        self.move_handle(drag.handle, Vec2::select(free.cmpeq(Vec2::ONE), to, start));
        self.state.drag = Some(drag);
        true
    }

    /// To the frame's edges and middle, and to the other slices' boxes and points.
    fn snap(&self, pane: &Pane, drag: &mut Drag, mut to: Vec2) -> Vec2 {
        let mut targets = vec![pane.frame.min, pane.frame.centre(), pane.frame.max];
        for (index, output) in self.venue.outputs.iter().enumerate() {
            let is_in_pane =
                pane.side == Side::Input || index == self.state.output && !self.edits_keystone();
            let is_other = |at: &usize| {
                is_in_pane && (index, Some(*at)) != (self.state.output, self.state.slice)
            };
            for slice in (0..output.slices.len()).filter(is_other).map(|at| &output.slices[at]) {
                let (outline, bounds) = (outline_on(slice, pane.side), slice.bounds(pane.side));
                // A polygon's many points would leave no line free, so only those nearby count.
                targets.extend(outline.into_iter().filter(|own| {
                    slice.mesh.is_none() && own.distance(to) * pane.scale < 2.0 * SNAP_POINTS
                }));
                targets.extend([bounds.min, bounds.max]);
            }
        }
        let size = match (drag.handle, self.slice()) {
            (Handle::Whole(side), Some(slice)) => slice.bounds(side).size(),
            _ => Vec2::ZERO,
        };
        for axis in 0..2 {
            let edges = [0.0, 0.5, 1.0].map(|share| to[axis] + share * size[axis]);
            let gaps = targets
                .iter()
                .flat_map(|target| edges.map(|edge| (target[axis], target[axis] - edge)));
            let nearest = gaps.min_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
            if let Some((line, gap)) =
                nearest.filter(|(_, gap)| gap.abs() * pane.scale <= SNAP_POINTS)
            {
                (to[axis], drag.snapped[axis]) = (to[axis] + gap, Some(line));
            }
        }
        to
    }

    pub(super) fn handle_at(&self, pane: &Pane, at: Pos2) -> Option<Handle> {
        let near =
            self.handles_in(pane).into_iter().filter(|(_, own)| own.distance(at) <= HANDLE_REACH);
        near.min_by(|a, b| a.1.distance(at).total_cmp(&b.1.distance(at))).map(|(handle, _)| handle)
    }

    /// Selects what is at `at`, and gives what a drag from there would move.
    fn pick(&mut self, pane: &Pane, at: Pos2) -> Option<Handle> {
        let (pixel, part) = (pane.pixel(at), self.part());
        let is_masking = self.state.tool == Tool::Masks && part.mask_side() == pane.side;
        let is_over = |points: &[Point]| {
            is_inside(pixel, &points.iter().map(|&own| own.into()).collect::<Vec<_>>())
        };
        let mask =
            part.masks(self.output()).iter().rposition(|mask| is_masking && is_over(&mask.points));
        if let Some(handle) = self.handle_at(pane, at).or(mask.map(Handle::WholeMask)) {
            return Some(*self.state.handle.insert(handle));
        }
        let selected = self.state.slice.map(|slice| (self.state.output, slice));
        let outputs = [self.state.output]
            .into_iter()
            .chain((0..self.venue.outputs.len()).filter(|_| pane.side == Side::Input));
        let all = outputs.flat_map(|output| {
            (0..self.venue.outputs[output].slices.len()).rev().map(move |slice| (output, slice))
        });
        let is_under = |&(output, slice): &(usize, usize)| {
            let outline = outline_on(&self.venue.outputs[output].slices[slice], pane.side);
            is_inside(pixel, &outline.into_iter().map(|own| pane.framed(own)).collect::<Vec<_>>())
        };
        // The selected slice keeps the pointer, unless another lies over it.
        let on_top = all
            .clone()
            .find(is_under)
            .filter(|top| selected.is_some_and(|own| own.0 == top.0 && own.1 < top.1));
        let (output, slice) = on_top
            .or_else(|| selected.into_iter().chain(all).find(is_under))
            .filter(|_| !is_masking)?;
        let was_keystone = self.edits_keystone() && pane.side == Side::Output;
        self.select(output, Some(slice));
        self.state.handle = Some(Handle::Whole(pane.side));
        // A miss beside a warp's handle must not move a projector that has been lined up.
        self.state.handle.filter(|_| {
            !was_keystone && (self.state.tool == Tool::Place || pane.side == Side::Input)
        })
    }

    pub(super) fn click(&mut self, response: &Response, pane: &Pane) {
        let Some(at) = response.interact_pointer_pos().filter(|_| response.clicked()) else {
            return;
        };
        match self.handle_at(pane, at) {
            _ if !response.double_clicked() => _ = self.pick(pane, at),
            Some(handle) => self.reset(handle),
            None => self.add_point(pane, pane.pixel(at)),
        }
    }

    /// A point of a polygon has no home, so it goes.
    fn reset(&mut self, handle: Handle) {
        let screen = Bounds::sized(self.screen());
        match (handle, self.slice_mut()) {
            (Handle::Keystone(corner), _) => self.move_handle(handle, screen.corners()[3 - corner]),
            (Handle::Corner(corner), Some(slice)) => {
                let home = slice.to.bounds().corners()[corner];
                self.move_handle(handle, home);
            }
            (Handle::Mesh(index), Some(Slice { mesh: Some(mesh), to, .. })) => {
                mesh.points[index] =
                    Mesh::sampled([mesh.columns, mesh.rows], false, |unit| to.bounds().at(unit))
                        .points[index];
            }
            _ => {
                self.state.handle = Some(handle);
                self.delete_handle();
            }
        }
    }

    /// The polygons that a handle's point belongs to, and its place in them.
    fn polygons_of(&mut self, handle: Handle) -> Option<(Vec<&mut Vec<Point>>, usize)> {
        match handle {
            Handle::MaskPoint(mask, point) => Some((
                vec![&mut self.part().masks_mut(self.output_mut()).get_mut(mask)?.points],
                point,
            )),
            Handle::Point(side, point) => {
                let slice = self.slice_mut().filter(|slice| {
                    slice.from.polygon().and(slice.shape(side).polygon()).is_some()
                })?;
                Some((slice.polygons(), point))
            }
            _ => None,
        }
    }

    pub(super) fn delete_handle(&mut self) {
        let Some((handle, _)) = self.handle() else { return };
        match handle {
            Handle::Whole(_) => return self.delete(),
            Handle::WholeMask(mask) => _ = self.part().masks_mut(self.output_mut()).remove(mask),
            _ => {
                let Some((polygons, point)) = self.polygons_of(handle) else { return };
                polygons
                    .into_iter()
                    .filter(|own| own.len() > 3)
                    .for_each(|own| _ = own.remove(point));
            }
        }
        self.state.handle = None;
    }

    /// On the side of a polygon that lies under `pixel`.
    fn add_point(&mut self, pane: &Pane, pixel: Vec2) {
        let (part, handles) = (self.part(), self.handles());
        let handles: Vec<Handle> =
            handles.into_iter().filter(|&own| part.side_of(own) == pane.side).collect();
        let is_same_polygon =
            |a: &Handle, b: &Handle| !matches!(b, Handle::MaskPoint(_, 0)) || a == b;
        let mut nearest = (HANDLE_REACH / pane.scale, None);
        for polygon in handles.chunk_by(is_same_polygon) {
            let points: Vec<Vec2> =
                polygon.iter().filter_map(|&own| part.position(self.output(), own)).collect();
            for (&handle, (start, end)) in polygon.iter().zip(sides(&points)) {
                let distance = distance_to_side(pixel, (start, end));
                if distance < nearest.0 {
                    nearest = (
                        distance,
                        Some((
                            handle,
                            (pixel - start).dot(end - start) / start.distance_squared(end),
                        )),
                    );
                }
            }
        }
        let Some((handle, share)) = nearest.1.filter(|(_, share)| (0.0..=1.0).contains(share))
        else {
            return;
        };
        let Some((polygons, point)) = self.polygons_of(handle) else { return };
        for points in polygons.into_iter().filter(|points| points.len() < MAX_POINTS) {
            let [start, end] =
                [point, point + 1].map(|index| Vec2::from(points[index % points.len()]));
            points.insert(point + 1, start.lerp(end, share).into());
        }
        self.state.handle = Some(match handle {
            Handle::MaskPoint(mask, _) => Handle::MaskPoint(mask, point + 1),
            _ => Handle::Point(pane.side, point + 1),
        });
    }
}
