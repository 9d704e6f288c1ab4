//! A widget for any control, built from its spec. Whatever its shape, each shows its binding, its
//! modulation and a fader that waits for it, and has the same right-click menu.

mod menu;
mod modulation;
mod shapes;

use egui::{Align2, Color32, Rect, Response, Ui, vec2};

pub(super) use self::menu::item as menu_item;
pub(super) use self::shapes::point_in;

use super::View;
use super::theme::{self, ATTENTION, MODULATION};
use super::widgets::{self, Bar, Button, Cut, span, spoken};
use crate::show::{Change, Control, ControlKind, Deck, Slot, Value};

/// A list this short has all its choices in view.
const CHOICES_IN_ROW: usize = 3;

impl<'a> View<'a> {
    /// The controls of what a slot plays, but for `skipped` and those that do not apply now.
    pub(super) fn slot_controls(
        &mut self,
        ui: &mut Ui,
        slot: &Slot,
        skipped: &[usize],
        colour: Color32,
    ) {
        let Some(playing) = &slot.playing else { return };
        let holds = |(id, wanted): &(String, Value)| {
            let sibling = playing.manifest.control_index(id).map(|at| &playing.params[at]);
            sibling.and_then(|at| self.show.control(at)).is_none_or(|own| own.value == *wanted)
        };
        let specs = playing.manifest.controls.iter().zip(playing.params.iter()).enumerate();
        let shown = specs
            .filter(|(at, (spec, _))| !skipped.contains(at) && spec.requires.iter().all(holds));
        for address in shown.map(|(_, (_, address))| address).collect::<Vec<_>>() {
            self.control(ui, address, colour);
        }
    }

    /// As the next strip of a column, in the shape that suits it.
    pub(super) fn control(&mut self, ui: &mut Ui, address: &str, colour: Color32) {
        let Some(control) = self.show.control(address) else { return };
        let label = &control.spec.label;
        if let ControlKind::Vector { lanes: 2, .. } = control.spec.kind {
            let rect = widgets::strip(ui, 92.0);
            return self.pad(ui, rect, address, control, colour);
        }
        let rect = widgets::row(ui);
        match control.spec.kind {
            ControlKind::Text(_) => {}
            ControlKind::Float { .. } | ControlKind::Int { .. } => {
                self.fader(ui, rect, address, label, colour);
            }
            ControlKind::Bool => self.switch(ui, rect, address, control, colour),
            ControlKind::Trigger => {
                self.button(ui, rect, address, Button::new(label).colour(colour))
            }
            ControlKind::Enum(ref choices) if (1..=CHOICES_IN_ROW).contains(&choices.len()) => {
                self.segments(ui, rect, address, control, colour);
            }
            ControlKind::Enum(_) => self.list(ui, rect, address, label),
            ControlKind::Colour => self.colour(ui, rect, address, control),
            ControlKind::Vector { .. } => {
                for lane in 0..control.spec.lanes() {
                    let rect = if lane == 0 { rect } else { widgets::row(ui) };
                    let label = format!("{label} {}", ["x", "y", "z", "w"][lane]);
                    self.lane_fader(ui, rect, (address, lane), &label, colour);
                }
            }
        }
    }

    pub(super) fn fader(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        address: &str,
        label: &str,
        colour: Color32,
    ) {
        self.lane_fader(ui, rect, (address, 0), label, colour);
    }

    fn lane_fader(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        at: (&str, usize),
        label: &str,
        colour: Color32,
    ) {
        let (address, lane) = at;
        let Some(control) = self.show.control(address) else { return };
        let position = control.spec.position(control.value, lane);
        let (value, origin) = (value_text(control, lane), origin(control, lane));
        let name = name_at(address, label);
        let (response, asked) =
            Bar { label, value, position, origin, colour }.show(ui, rect, &name);
        self.moved(&response, at, asked);
        self.marks_along(ui, rect.shrink2(vec2(3.0, 1.0)), at, control);
        if let Some(source) = self.bindings(address).next().filter(|_| rect.width() > 230.0) {
            let room = span(rect, 0.55, 1.0).with_max_x(rect.right() - 52.0);
            widgets::text(ui, room, Align2::RIGHT_CENTER, source, theme::small(), ATTENTION);
        }
        self.finish(ui, &response, address);
    }

    /// Sends what a drag asks for. A double click resets.
    pub(super) fn moved(&mut self, response: &Response, at: (&str, usize), asked: Option<f32>) {
        let (address, lane) = at;
        let Some(Control { spec, value, .. }) = self.show.control(address) else { return };
        let moves = |position: &f32| spec.at_position(*value, lane, *position) != *value;
        if response.double_clicked() {
            self.change(address, Change::Reset);
        } else if let Some(position) = asked.filter(moves) {
            self.change(address, Change::Position { lane, position });
        }
    }

    /// Along the foot of a track: how far modulation has moved it, and where a waiting fader is.
    pub(super) fn marks_along(
        &self,
        ui: &Ui,
        mut track: Rect,
        at: (&str, usize),
        control: &Control,
    ) {
        let (address, lane) = at;
        if let Some(live) = control.modulated {
            let [from, to] = [control.value, live].map(|value| control.spec.position(value, lane));
            let line = span(track.cut_bottom(3.0, -3.0), from, to).expand2(vec2(1.5, 0.0));
            ui.painter().rect_filled(line, 1.5, MODULATION);
        }
        if let Some(waiting) = self.waiting(address) {
            let foot = span(track, waiting, waiting).center_bottom();
            let corners = vec![foot - vec2(0.0, 8.0), foot + vec2(5.0, 0.0), foot - vec2(5.0, 0.0)];
            ui.painter().add(egui::Shape::convex_polygon(corners, ATTENTION, egui::Stroke::NONE));
        }
    }

    /// Fires a trigger or flips a switch as the pointer goes down, which is when the beat is.
    pub(super) fn button(&mut self, ui: &mut Ui, rect: Rect, address: &str, button: Button<'_>) {
        let Some(control) = self.show.control(address) else { return };
        let is_switch = control.spec.kind == ControlKind::Bool;
        let button = if is_switch { button.lit(control.live().is_on()) } else { button };
        let response = button.show(ui, rect);
        if went_down(ui, &response) {
            self.change(address, if is_switch { Change::Toggle } else { Change::Fire });
        }
        self.finish(ui, &response, address);
    }

    pub(super) fn list(&mut self, ui: &mut Ui, rect: Rect, address: &str, title: &str) {
        let Some(control) = self.show.control(address) else { return };
        let ControlKind::Enum(choices) = &control.spec.kind else { return };
        let chosen =
            control.spec.chosen(control.live()).map_or("–".into(), |own| spoken(&own.label));
        let name = name_at(address, &control.spec.label);
        let response = widgets::list_button(ui, rect, &name, title, &chosen);
        if widgets::is_open(&response) {
            let labels: Vec<String> = choices.iter().map(|choice| spoken(&choice.label)).collect();
            let index = usize::try_from(control.value.number() as i64).ok();
            if let Some(index) = widgets::pick(&response, &labels, index, String::as_str) {
                self.change(address, Change::Value((index as f32).into()));
            }
        }
        self.finish(ui, &response, address);
    }

    /// The address, and every other address of the same control.
    fn addresses_of<'b>(&self, address: &'b str) -> impl Iterator<Item = &'b str> + use<'a, 'b>
    where
        'a: 'b,
    {
        let show: &'b _ = self.show;
        let own = show.resolve(address);
        let macros = show.macros().filter(move |(_, target)| ***target == *own);
        std::iter::once(own).chain(macros.map(|(alias, _)| &**alias))
    }

    /// What plays the control from outside, as in `CC 7 ch 1`.
    fn bindings<'b>(&self, address: &'b str) -> impl Iterator<Item = &'b str> + use<'a, 'b>
    where
        'a: 'b,
    {
        let controllers: &'b _ = self.inputs.controllers;
        let rows = self.addresses_of(address).flat_map(|address| controllers.bindings_of(address));
        rows.map(|row| row.source.as_str())
    }

    fn waiting(&self, address: &str) -> Option<f32> {
        self.addresses_of(address).find_map(|own| self.inputs.controllers.waiting.get(own).copied())
    }
}

pub(super) fn went_down(ui: &Ui, response: &Response) -> bool {
    let pressed = response.hovered() && ui.input(|input| input.pointer.primary_pressed());
    let by_keyboard = response.clicked() && !response.clicked_by(egui::PointerButton::Primary);
    (pressed && response.sense.senses_click()) || by_keyboard
}

/// A name that tells one deck's control from the other's.
fn name_at(address: &str, label: &str) -> String {
    match Deck::BOTH.into_iter().find(|deck| address.starts_with(deck.prefix())) {
        Some(deck) => format!("{} {label}", theme::deck_letter(deck)),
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
