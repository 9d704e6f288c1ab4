//! A widget for any control, built from its spec. Whatever its shape, each shows its binding, its
//! modulation and a fader that waits for it, and has the same right-click menu.

mod menu;
mod modulation;
mod shapes;
mod text;

use egui::{Align2, Color32, Rect, Response, Ui, vec2};

pub(super) use self::menu::item as menu_item;
pub(super) use self::shapes::point_in;
pub(super) use self::text::Typing;

use super::View;
use super::theme::{self, ATTENTION, MODULATION};
use super::widgets::{self, Bar, Button, Cut, span, spoken};
use crate::show::{Change, ChannelId, Control, ControlKind, ParamId, Slot, Value};

/// A list this short has all its choices in view.
const CHOICES_IN_ROW: usize = 3;
/// In a narrower column, their names would be cut short.
const CHOICES_NEED_WIDTH: f32 = 240.0;

impl<'a> View<'a> {
    /// The controls of what a slot plays, but for `skipped` and those that do not apply now.
    pub(super) fn slot_controls(
        &mut self,
        ui: &mut Ui,
        slot: &Slot,
        skipped: &[ParamId],
        colour: Color32,
    ) {
        for &param in slot.playing.iter().flat_map(|playing| playing.params.iter()) {
            if !skipped.contains(&param) && self.applies(slot, param) {
                self.control(ui, param, colour);
            }
        }
    }

    /// Whether the other controls of `slot` have the values that this one requires.
    pub(super) fn applies(&self, slot: &Slot, param: ParamId) -> bool {
        let Some(playing) = &slot.playing else { return false };
        self.show.param(param).spec.requires.iter().all(|(id, wanted)| {
            let sibling = playing.manifest.control_index(id).map(|at| playing.params[at]);
            sibling.is_none_or(|sibling| self.show.param(sibling).value == *wanted)
        })
    }

    /// As the next strip of a column, in the shape that suits it.
    pub(super) fn control(&mut self, ui: &mut Ui, param: ParamId, colour: Color32) {
        let Some(control) = self.show.control(&param) else { return };
        let label = &control.spec.label;
        if let ControlKind::Vector { lanes: 2, .. } = control.spec.kind {
            let rect = widgets::strip(ui, 92.0);
            return self.pad(ui, rect, param, control, colour);
        }
        let is_text = control.text.is_some();
        let rect = widgets::strip(ui, if is_text { text::HEIGHT } else { theme::ROW });
        let fits_row =
            |count| (1..=CHOICES_IN_ROW).contains(&count) && rect.width() >= CHOICES_NEED_WIDTH;
        match control.spec.kind {
            ControlKind::Text(_) => self.text_box(ui, rect, param, control, colour),
            ControlKind::Float { .. } | ControlKind::Int { .. } => {
                self.fader(ui, rect, param, label, colour);
            }
            ControlKind::Bool => self.switch(ui, rect, param, control, colour),
            ControlKind::Trigger => self.button(ui, rect, param, Button::new(label).colour(colour)),
            ControlKind::Enum(ref choices) if fits_row(choices.len()) => {
                self.segments(ui, rect, param, control, colour);
            }
            ControlKind::Enum(_) => self.list(ui, rect, param, label),
            ControlKind::Colour => self.colour(ui, rect, param, control),
            ControlKind::Vector { .. } => {
                for lane in 0..control.spec.lanes() {
                    let rect = if lane == 0 { rect } else { widgets::row(ui) };
                    let label = format!("{label} {}", ["x", "y", "z", "w"][lane]);
                    self.lane_fader(ui, rect, (param, lane), &label, colour);
                }
            }
        }
    }

    pub(super) fn fader(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        param: ParamId,
        label: &str,
        colour: Color32,
    ) -> Option<Response> {
        self.lane_fader(ui, rect, (param, 0), label, colour)
    }

    pub(super) fn lane_fader(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        at: (ParamId, usize),
        label: &str,
        colour: Color32,
    ) -> Option<Response> {
        let (param, lane) = at;
        let control = self.show.control(&param)?;
        let position = control.spec.position(control.value, lane);
        let (value, origin) = (value_text(control, lane), origin(control, lane));
        let name = name_at(param, if label.is_empty() { &control.spec.label } else { label });
        let (response, asked) =
            Bar { label, value, position, origin, colour }.show(ui, rect, &name);
        self.moved(&response, at, asked);
        self.marks_along(ui, rect.shrink2(vec2(3.0, 1.0)), at, control);
        if let Some(source) = self.bindings(param).next().filter(|_| rect.width() > 230.0) {
            let room = span(rect, 0.55, 1.0).with_max_x(rect.right() - 52.0);
            widgets::text(ui, room, Align2::RIGHT_CENTER, source, theme::small(), ATTENTION);
        }
        self.finish(ui, &response, param);
        Some(response)
    }

    /// Sends what a drag asks for. A double click resets.
    pub(super) fn moved(&mut self, response: &Response, at: (ParamId, usize), asked: Option<f32>) {
        let (param, lane) = at;
        let Some(Control { spec, value, .. }) = self.show.control(&param) else { return };
        let moves = |position: &f32| spec.at_position(*value, lane, *position) != *value;
        if response.double_clicked() {
            self.change(param, Change::Reset);
        } else if let Some(position) = asked.filter(moves) {
            self.change(param, Change::Position { lane, position });
        }
    }

    /// Along the foot of a track: how far modulation has moved it, and where a waiting fader is.
    pub(super) fn marks_along(
        &self,
        ui: &Ui,
        mut track: Rect,
        at: (ParamId, usize),
        control: &Control,
    ) {
        let (param, lane) = at;
        if let Some(live) = control.modulated {
            let [from, to] = [control.value, live].map(|value| control.spec.position(value, lane));
            let line = span(track.cut_bottom(3.0, -3.0), from, to).expand2(vec2(1.5, 0.0));
            ui.painter().rect_filled(line, 1.5, MODULATION);
        }
        if let Some(waiting) = self.waiting(param) {
            let foot = span(track, waiting, waiting).center_bottom();
            let corners = vec![foot - vec2(0.0, 8.0), foot + vec2(5.0, 0.0), foot - vec2(5.0, 0.0)];
            ui.painter().add(egui::Shape::convex_polygon(corners, ATTENTION, egui::Stroke::NONE));
        }
    }

    /// Fires a trigger or flips a switch as the pointer goes down, which is when the beat is.
    pub(super) fn button(&mut self, ui: &mut Ui, rect: Rect, param: ParamId, button: Button<'_>) {
        let Some(control) = self.show.control(&param) else { return };
        let is_switch = control.spec.kind == ControlKind::Bool;
        let button = if is_switch { button.lit(control.live().is_on()) } else { button };
        let response = button.show(ui, rect);
        if went_down(ui, &response) {
            self.change(param, if is_switch { Change::Toggle } else { Change::Fire });
        }
        self.finish(ui, &response, param);
    }

    pub(super) fn list(&mut self, ui: &mut Ui, rect: Rect, param: ParamId, title: &str) {
        let Some(control) = self.show.control(&param) else { return };
        let ControlKind::Enum(choices) = &control.spec.kind else { return };
        let chosen =
            control.spec.chosen(control.live()).map_or("–".into(), |own| spoken(&own.label));
        let name = name_at(param, &control.spec.label);
        let response = widgets::list_button(ui, rect, &name, title, &chosen);
        if widgets::is_open(&response) {
            let labels: Vec<String> = choices.iter().map(|choice| spoken(&choice.label)).collect();
            let index = usize::try_from(control.value.number() as i64).ok();
            if let Some(index) = widgets::pick(&response, &labels, index, String::as_str) {
                self.change(param, Change::Value((index as f32).into()));
            }
        }
        self.finish(ui, &response, param);
    }

    /// The control's own id, then those of the macros that lead to it.
    fn ids_of(&self, param: ParamId) -> impl Iterator<Item = ParamId> + use<'a> {
        let own = self.own_id(param);
        let macros = self.show.macros().filter(move |(_, target)| **target == own);
        std::iter::once(own).chain(macros.map(|(alias, _)| *alias))
    }

    /// For a macro, the id of its control.
    fn own_id(&self, param: ParamId) -> ParamId {
        self.show.find(&param).unwrap_or(param)
    }

    /// What plays the control from outside, as in `CC 7 ch 1`.
    fn bindings(&self, param: ParamId) -> impl Iterator<Item = &'a str> + use<'a> {
        let controllers = self.inputs.controllers;
        let rows = self.ids_of(param).flat_map(|id| controllers.bindings_of(id.as_str()));
        rows.map(|row| row.source.as_str())
    }

    fn waiting(&self, param: ParamId) -> Option<f32> {
        self.ids_of(param).find_map(|id| self.inputs.controllers.waiting.get(&*id).copied())
    }
}

pub(super) fn went_down(ui: &Ui, response: &Response) -> bool {
    let pressed = response.hovered() && ui.input(|input| input.pointer.primary_pressed());
    let by_keyboard = response.clicked() && !response.clicked_by(egui::PointerButton::Primary);
    (pressed && response.sense.senses_click()) || by_keyboard
}

/// A name that tells one channel's control from another's.
fn name_at(param: ParamId, label: &str) -> String {
    match ChannelId::split(&param) {
        Some((channel, _)) => format!("{} {label}", theme::channel_name(channel)),
        None => label.to_owned(),
    }
}

/// Where a fill begins: at zero, if the range has it in its middle.
fn origin(control: &Control, lane: usize) -> f32 {
    let (min, max) = control.spec.range(lane);
    if min < 0.0 && max > 0.0 { control.spec.position(Value::default(), lane) } else { 0.0 }
}

fn value_text(control: &Control, lane: usize) -> String {
    let (min, max) = control.spec.range(lane);
    let decimals = match (max - min).abs() {
        _ if control.spec.is_stepped() => 0,
        width if width >= 100.0 => 0,
        width if width >= 15.0 => 1,
        width if width >= 0.2 => 2,
        _ => 4,
    };
    format!("{:.decimals$}", control.value.0[lane])
}
