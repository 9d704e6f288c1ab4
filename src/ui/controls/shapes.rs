//! The controls that are not bars: knobs, switches, segments, colours and pads.

use std::f32::consts::PI;

use egui::color_picker::{Alpha, color_picker_hsva_2d};
use egui::ecolor::Hsva;
use egui::{Align2, Color32, Pos2, Rect, Role, Sense, Stroke, Ui, Vec2, vec2};

use super::{name_at, origin, value_text, went_down};
use crate::show::{Change, Control, ControlKind, ParamId, Value};
use crate::ui::View;
use crate::ui::theme::{self, ATTENTION, DIM, LINE, MODULATION, RADIUS, RAISED, TEXT, WELL, tint};
use crate::ui::widgets::{self, Button, Cut, labelled_well, sense, spoken, text};

/// Points of dragging for a knob's whole range.
const KNOB_TRAVEL: f32 = 180.0;

impl View<'_> {
    pub(in crate::ui) fn knob(
        &mut self,
        ui: &mut Ui,
        mut rect: Rect,
        param: ParamId,
        colour: Color32,
    ) {
        let Some(control) = self.show.control(&param) else { return };
        let name = name_at(param, &control.spec.label);
        let response = sense(ui, rect, Sense::click_and_drag(), Role::Slider, &name);
        let position = control.spec.position(control.value, 0);
        let asked = widgets::dragged_by(ui, &response, position, |by| (by.x - by.y) / KNOB_TRAVEL);
        self.moved(&response, (param, 0), asked);

        let label = rect.cut_bottom(15.0, -3.0);
        let (centre, radius) = (rect.center(), rect.size().min_elem() / 2.0 - 5.0);
        let towards = |position: f32| Vec2::angled(PI * (0.75 + 1.5 * position));
        let arc = |from: f32, to: f32, radius: f32, stroke: Stroke| {
            let steps = ((to - from).abs() * 40.0).ceil().max(1.0);
            let point = |step| centre + radius * towards(from + (to - from) * step as f32 / steps);
            if from != to {
                ui.painter().line((0..=steps as u32).map(point).collect(), stroke);
            }
        };
        let active = response.hovered() || response.dragged();
        ui.painter().circle_filled(centre, radius - 5.0, if active { LINE } else { RAISED });
        arc(0.0, 1.0, radius, Stroke::new(4.0, WELL));
        arc(origin(control, 0), position, radius, Stroke::new(4.0, colour));
        ui.painter().circle_filled(centre + radius * towards(position), 3.2, TEXT);
        if let Some(live) = control.modulated.map(|live| control.spec.position(live, 0)) {
            arc(position, live, radius - 5.0, Stroke::new(2.5, MODULATION));
            ui.painter().circle_filled(centre + (radius - 5.0) * towards(live), 2.2, MODULATION);
        }
        if let Some(waiting) = self.waiting(param) {
            let ends = [radius - 4.0, radius + 5.0].map(|reach| centre + reach * towards(waiting));
            ui.painter().line_segment(ends, Stroke::new(3.0, ATTENTION));
        }
        text(ui, rect, Align2::CENTER_CENTER, &value_text(control, 0), theme::small(), TEXT);
        let binding = self.bindings(param).next().filter(|_| active);
        let (words, ink) =
            binding.map_or((&*control.spec.label, DIM), |source| (source, ATTENTION));
        text(ui, label, Align2::CENTER_CENTER, words, theme::small(), ink);
        self.finish(ui, &response, param);
    }

    pub(super) fn switch(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        param: ParamId,
        control: &Control,
        colour: Color32,
    ) {
        let name = name_at(param, &control.spec.label);
        let response =
            widgets::switch(ui, rect, &name, &control.spec.label, control.live().is_on(), colour);
        if went_down(ui, &response) {
            self.change(param, Change::Toggle);
        }
        self.finish(ui, &response, param);
    }

    pub(super) fn segments(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        param: ParamId,
        control: &Control,
        colour: Color32,
    ) {
        let ControlKind::Enum(choices) = &control.spec.kind else { return };
        let width = (choices.len() as f32 * 72.0).min(rect.width() * 0.68);
        let room = labelled_well(ui, rect, &control.spec.label, width);
        let room = room.translate(vec2(6.0, 0.0)).shrink2(vec2(0.0, 2.0));
        for (index, choice) in choices.iter().enumerate() {
            let (label, number) = (spoken(&choice.label), index as f32);
            let lit = control.live().number() == number;
            let button = Button::new(&label).lit(lit).colour(if lit { colour } else { DIM });
            let response = button.show(ui, room.column(index, choices.len(), 2.0));
            if response.clicked() {
                self.change(param, Change::Value(number.into()));
            }
            self.finish(ui, &response, param);
        }
    }

    pub(super) fn colour(&mut self, ui: &mut Ui, rect: Rect, param: ParamId, control: &Control) {
        let name = name_at(param, &control.spec.label);
        let response = sense(ui, rect, Sense::click(), Role::ColorWell, &name);
        let bytes = |value: Value| value.0.map(|lane| (lane * 255.0).round() as u8);
        let [red, green, blue, _] = bytes(control.live());
        let swatch = labelled_well(ui, rect, &control.spec.label, 72.0).shrink2(vec2(0.0, 5.0));
        ui.painter().rect_filled(swatch, 4.0, Color32::from_rgb(red, green, blue));
        widgets::popup(&response, 220.0, |ui| {
            // Grey has no hue, so the picker's own idea of the colour is kept while it still fits.
            let kept = ui.data(|data| data.get_temp::<Hsva>(response.id));
            let is_dragging = ui.input(|input| input.pointer.primary_down());
            let fits =
                |kept: &Hsva| is_dragging || kept.to_srgba_unmultiplied() == bytes(control.value);
            let mut colour = kept
                .filter(fits)
                .unwrap_or_else(|| Hsva::from_srgba_unmultiplied(bytes(control.value)));
            if color_picker_hsva_2d(ui, &mut colour, Alpha::OnlyBlend) {
                let lanes = colour.to_srgba_unmultiplied().map(|byte| f32::from(byte) / 255.0);
                self.change(param, Change::Value(Value(lanes)));
            }
            ui.data_mut(|data| data.insert_temp(response.id, colour));
        });
        self.finish(ui, &response, param);
    }

    pub(super) fn pad(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        param: ParamId,
        control: &Control,
        colour: Color32,
    ) {
        let name = name_at(param, &control.spec.label);
        let response = sense(ui, rect, Sense::click_and_drag(), Role::Slider, &name);
        let field = rect.shrink(6.0);
        if let Some(pointer) =
            response.interact_pointer_pos().filter(|_| widgets::is_held(&response))
        {
            for (lane, position) in point_in(field, pointer).into_iter().enumerate() {
                self.moved(&response, (param, lane), Some(position));
            }
        }
        let place = |value| {
            field.lerp_inside(vec2(
                control.spec.position(value, 0),
                1.0 - control.spec.position(value, 1),
            ))
        };
        let (painter, point) = (ui.painter(), place(control.value));
        painter.rect_filled(rect, RADIUS, WELL);
        painter.hline(rect.x_range(), point.y, (1.0, tint(colour, 0.35)));
        painter.vline(point.x, rect.y_range(), (1.0, tint(colour, 0.35)));
        let top = rect.shrink2(vec2(theme::GAP, 0.0)).cut_top(theme::ROW, 0.0);
        widgets::label(ui, top, &control.spec.label, TEXT);
        let values = format!("{}, {}", value_text(control, 0), value_text(control, 1));
        text(ui, top, Align2::RIGHT_CENTER, &values, theme::body(), DIM);
        painter.circle_filled(point, 6.0, colour);
        if let Some(live) = control.modulated {
            painter.circle_stroke(place(live), 6.0, (2.0, MODULATION));
        }
        self.finish(ui, &response, param);
    }
}

/// From 0 to 1 across `rect`, with y up.
pub fn point_in(rect: Rect, pointer: Pos2) -> [f32; 2] {
    let part = (pointer - rect.min) / rect.size();
    [part.x, 1.0 - part.y].map(|part| part.clamp(0.0, 1.0))
}
