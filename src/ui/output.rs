//! The output's preview, on which the selected layer is moved, scaled and turned.

use egui::emath::Rot2;
use egui::{Align2, CursorIcon, Pos2, Rect, Response, Role, Sense, Shape, Ui, Vec2, vec2};

use super::View;
use super::theme::{ALERT, ATTENTION, BACKDROP, LAYER, LINE, SHADE, TEXT};
use super::widgets;
use crate::show::{Change, LayerId, LayerParam, ParamId, Value, mix};

const CORNERS: [Vec2; 4] = [vec2(-1.0, -1.0), vec2(1.0, -1.0), vec2(1.0, 1.0), vec2(-1.0, 1.0)];
const HANDLE_SIZE: Vec2 = vec2(18.0, 18.0);
/// In points, so that the handles of a tiny layer leave room to take the layer itself.
const LEAST_REACH: Vec2 = vec2(22.0, 22.0);
const SNAP_POINTS: f32 = 4.0;
const SNAP_DEGREES: f32 = 3.0;

/// A drag, with the value that its control had when it began.
struct Drag {
    start: Value,
    from: Pos2,
    to: Pos2,
}

impl View<'_> {
    pub(super) fn output(&mut self, ui: &mut Ui, rect: Rect) {
        let ui = &mut widgets::region(ui, rect, "output");
        self.drop_zone(rect, None);
        let picture = self.preview(ui, rect, self.inputs.pictures.output);
        let held = [(mix::BLACKOUT, "BLACKOUT", ALERT), (mix::FREEZE, "FROZEN", ATTENTION)];
        let held = held.into_iter().find(|(param, ..)| self.show.is_on(*param));
        widgets::outline(ui, rect, 1.5, held.map_or(LINE, |(.., colour)| colour));
        if let Some((_, words, colour)) = held {
            widgets::banner(
                ui,
                Rect::from_center_size(rect.center(), vec2(110.0, 30.0)),
                words,
                colour,
            );
        }
        widgets::badge(ui, rect.shrink(6.0), Align2::LEFT_TOP, "OUTPUT", SHADE, TEXT);
        if self.has_solo() {
            widgets::badge(ui, rect.shrink(6.0), Align2::RIGHT_TOP, "SOLO", ATTENTION, BACKDROP);
        }
        let response = widgets::sense(ui, rect, Sense::click_and_drag(), Role::Image, "Output");
        match self.selected_layer() {
            _ if self.window.setup.is_open => {}
            Some(layer) => self.place_layer(ui, &response, picture, layer),
            None if response.clicked() => self.select_master(),
            None => {}
        }
    }

    /// Shift turns the snapping off.
    fn place_layer(&mut self, ui: &mut Ui, surface: &Response, picture: Rect, layer: LayerId) {
        let [position, scale, rotation] =
            [LayerParam::Position, LayerParam::Scale, LayerParam::Rotation]
                .map(|own| layer.param(own));
        let [place, size, degrees] =
            [position, scale, rotation].map(|own| self.show.param(own).value);
        let is_free = ui.input(|input| input.modifiers.shift);
        let snapped = |number: f32, to: f32, within: f32| {
            if !is_free && (number - to).abs() <= within { to } else { number }
        };
        if let Some(Drag { start: Value([x, y, ..]), from, to }) =
            self.drag_of(ui, surface, position)
        {
            let (by, near) =
                ((to - from) / picture.size(), Vec2::splat(SNAP_POINTS) / picture.size());
            let moved = [snapped(x + by.x, 0.5, near.x), snapped(y - by.y, 0.5, near.y), 0.0, 0.0];
            self.change(position, Change::Value(Value(moved)));
        }

        let middle = picture.lerp_inside(vec2(place.0[0], 1.0 - place.0[1]));
        let (turn, reach) =
            (Rot2::from_angle(degrees.number().to_radians()), picture.size() * size.number() / 2.0);
        // A handle that would lie outside the picture waits at its edge.
        let handle_at = |offset: Vec2| {
            picture.shrink(7.0).clamp(middle + turn * (offset * reach.max(LEAST_REACH)))
        };
        let handle = |ui: &mut Ui, at: Pos2, name: &str| {
            let rect = Rect::from_center_size(at, HANDLE_SIZE);
            widgets::sense(ui, rect, Sense::click_and_drag(), Role::Slider, name)
        };
        let mut is_active = surface.contains_pointer() || surface.dragged();
        for corner in CORNERS.map(handle_at) {
            let response =
                handle(ui, corner, "Scale the layer").on_hover_cursor(CursorIcon::Crosshair);
            is_active |= response.dragged();
            if let Some(Drag { start, from, to }) = self.drag_of(ui, &response, scale) {
                let grown =
                    start.number().max(0.01) * to.distance(middle) / from.distance(middle).max(1.0);
                self.change(scale, Change::Value(snapped(grown, 1.0, 0.02).into()));
            }
        }
        let top = handle_at(vec2(0.0, -1.0));
        let response = handle(ui, top, "Turn the layer").on_hover_cursor(CursorIcon::Grab);
        is_active |= response.dragged();
        if let Some(Drag { start, from, to }) = self.drag_of(ui, &response, rotation) {
            let turned =
                start.number() + ((to - middle).angle() - (from - middle).angle()).to_degrees();
            let turned = (turned + 180.0).rem_euclid(360.0) - 180.0;
            let turned = snapped(turned, (turned / 45.0).round() * 45.0, SNAP_DEGREES);
            self.change(rotation, Change::Value(turned.into()));
        }
        self.finish(ui, &surface.clone().on_hover_cursor(CursorIcon::Move), position);

        if is_active && !egui::DragAndDrop::has_any_payload(ui.ctx()) {
            let painter = ui.painter().with_clip_rect(picture);
            let frame = CORNERS.map(|corner| middle + turn * (corner * reach));
            painter.add(Shape::closed_line(frame.into(), (3.0, SHADE)));
            painter.add(Shape::closed_line(frame.into(), (1.2, LAYER)));
            for corner in CORNERS.map(handle_at) {
                let square = Rect::from_center_size(corner, vec2(8.0, 8.0));
                painter.rect(square, 1.0, LAYER, (1.0, BACKDROP), egui::StrokeKind::Outside);
            }
            painter.circle(top, 5.0, TEXT, (1.0, BACKDROP));
        }
    }

    /// A double click resets the control instead.
    fn drag_of(&mut self, ui: &Ui, response: &Response, param: ParamId) -> Option<Drag> {
        if response.double_clicked() {
            self.change(param, Change::Reset);
        }
        if !response.dragged_by(egui::PointerButton::Primary) {
            ui.data_mut(|data| data.remove::<Value>(response.id));
            return None;
        }
        let present = self.show.param(param).value;
        let start = ui.data_mut(|data| *data.get_temp_mut_or(response.id, present));
        let from = ui.input(|input| input.pointer.press_origin())?;
        Some(Drag { start, from, to: response.interact_pointer_pos()? })
    }
}
