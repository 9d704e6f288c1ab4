//! MIDI devices and OSC ports, the table of bindings, and the monitor of what comes in.

use std::collections::HashMap;

use egui::{Align2, Color32, Rect, ScrollArea, Ui, vec2};

use super::{COLUMN_GAP, SIDE_WIDTH};
use crate::control::{BindingRow, Choices, MessageStatus};
use crate::ui::inputs::OscList;
use crate::ui::theme::{
    self, ALERT, ATTENTION, DIM, GAP, MASTER, MODULATION, RADIUS, ROW, TEXT, WELL,
};
use crate::ui::widgets::{self, Button, Cut, heading, note, row};
use crate::ui::{Action, View};

const TABLE_ROW: f32 = 24.0;

#[derive(Default)]
pub struct State {
    search: String,
    typed: HashMap<OscList, String>,
}

impl View<'_> {
    pub(super) fn controllers_page(&mut self, ui: &mut Ui, mut rect: Rect) {
        widgets::scrolling(ui, rect.cut_left(SIDE_WIDTH, COLUMN_GAP), "devices", |ui| {
            self.midi_devices(ui);
            self.osc_lists(ui);
        });
        let mut bindings = rect.cut_top((rect.height() * 0.5).round(), GAP);
        let mut tools = bindings.cut_top(ROW, 4.0);
        let search = &mut self.window.setup.controllers.search;
        widgets::field(ui, tools.cut_right(240.0, GAP), search, "Search bindings");
        widgets::caption(ui, tools, "Bindings");
        self.binding_table(ui, bindings);

        let tools = rect.cut_top(ROW, 0.0);
        widgets::caption(ui, tools, "Monitor");
        let counts = self.inputs.controllers.counters;
        let words = format!(
            "{} MIDI · {} OSC · {} applied · {} unknown · {} malformed · {} refused",
            counts.midi,
            counts.osc,
            counts.applied,
            counts.unknown,
            counts.malformed,
            counts.refused
        );
        widgets::text(ui, tools, Align2::RIGHT_CENTER, &words, theme::small(), DIM);
        self.monitor(ui, rect);
    }

    fn midi_devices(&mut self, ui: &mut Ui) {
        let status = self.inputs.controllers;
        heading(ui, "MIDI devices");
        if status.devices.is_empty() {
            note(
                ui,
                "None yet. Plug one in at any time, then right-click a control and choose Learn.",
            );
        }
        for device in &status.devices {
            let rect = row(ui);
            if widgets::switch(ui, rect, &device.name, &device.name, device.enabled, MASTER)
                .clicked()
            {
                self.act(Action::EnableDevice {
                    name: device.name.clone(),
                    enabled: !device.enabled,
                });
            }
            let lights = if device.has_output { ", with lights" } else { "" };
            let mapped = || format!("Mapped by {}{lights}", device.mappings.join(", "));
            if device.enabled && (device.problem.is_some() || !device.mappings.is_empty()) {
                note(ui, &device.problem.clone().unwrap_or_else(mapped));
            }
        }
        heading(ui, "Mappings for other programs");
        for id in &status.optional_mappings {
            let (rect, is_on) = (row(ui), status.choices.mappings.contains(id));
            if widgets::switch(ui, rect, id, id, is_on, MASTER).clicked() {
                self.choose(|choices| {
                    choices.mappings.retain(|own| own != id);
                    choices.mappings.extend((!is_on).then(|| id.clone()));
                });
            }
        }
    }

    fn choose(&mut self, change: impl FnOnce(&mut Choices)) {
        let mut choices = self.inputs.controllers.choices.clone();
        change(&mut choices);
        self.act(Action::Choose(choices));
    }

    fn osc_lists(&mut self, ui: &mut Ui) {
        let status = self.inputs.controllers;
        heading(ui, "OSC in");
        for port in &status.osc_ports {
            let (words, ink) = match &port.problem {
                Some(problem) => (format!("{}: {problem}", port.address), ALERT),
                None if port.address.ip().is_loopback() => (port.address.to_string(), TEXT),
                None => (format!("{}, open to the network", port.address), ATTENTION),
            };
            if removable(ui, &words, ink, status.osc_ports.len() > 1) {
                let others = status.osc_ports.iter().map(|own| own.address);
                self.choose(|choices| {
                    choices.osc = others.filter(|own| *own != port.address).collect()
                });
            }
        }
        self.osc_field(ui, OscList::Ports, "Add a port, or host:port");
        heading(ui, "OSC feedback to");
        for target in &status.choices.feedback {
            if removable(ui, &target.to_string(), TEXT, true) {
                self.choose(|choices| choices.feedback.retain(|own| own != target));
            }
        }
        self.osc_field(ui, OscList::Feedback, "Add host:port");
        heading(ui, "Only from");
        for sender in &status.choices.allowed_senders {
            if removable(ui, sender, TEXT, true) {
                self.choose(|choices| choices.allowed_senders.retain(|own| own != sender));
            }
        }
        self.osc_field(ui, OscList::Senders, "Add a host; with none, anyone");
    }

    fn osc_field(&mut self, ui: &mut Ui, list: OscList, hint: &str) {
        let (rect, typed) = (row(ui), self.window.setup.controllers.typed.entry(list).or_default());
        let field = widgets::field(&mut widgets::region(ui, rect, hint), rect, typed, hint);
        if widgets::entered(ui, &field) && !typed.trim().is_empty() {
            let text = std::mem::take(typed).trim().to_owned();
            self.act(Action::AddOsc { list, text });
        }
    }

    fn binding_table(&mut self, ui: &mut Ui, rect: Rect) {
        let search = self.window.setup.controllers.search.to_lowercase();
        let fits = |row: &&BindingRow| {
            let cells = [&row.device, &row.source, &row.target];
            search.is_empty() || cells.iter().any(|cell| cell.to_lowercase().contains(&search))
        };
        let rows: Vec<&BindingRow> = self.inputs.controllers.bindings.iter().filter(fits).collect();
        let columns = [("Device", 0.2), ("Source", 0.22), ("Plays", 0.34), ("Options", 0.19)];
        let empty = "No bindings. Right-click a control and choose Learn.";
        table(ui, rect, columns, rows.len(), empty, |ui, mut rect, index| {
            let row = rows[index];
            cells(
                ui,
                rect,
                columns,
                [
                    (&row.device, DIM),
                    (&row.source, ATTENTION),
                    (&row.target, TEXT),
                    (&row.options, DIM),
                ],
            );
            let name = format!("Unbind {} in {}", row.source, row.file);
            if Button::new("×")
                .named(&name)
                .colour(DIM)
                .show(ui, rect.cut_right(TABLE_ROW, 0.0))
                .clicked()
            {
                self.act(Action::RemoveBinding(row.clone()));
            }
        });
    }

    fn monitor(&self, ui: &mut Ui, rect: Rect) {
        let rows = &self.inputs.controllers.monitor;
        let columns = [("From", 0.19), ("Message", 0.32), ("What it did", 0.4), ("Times", 0.09)];
        table(ui, rect, columns, rows.len(), "Nothing heard yet.", |ui, rect, index| {
            let row = &rows[index];
            let ink = match row.verdict {
                MessageStatus::Applied => MODULATION,
                MessageStatus::Ignored => DIM,
                MessageStatus::Dropped => ALERT,
            };
            let count = row.count.to_string();
            cells(
                ui,
                rect,
                columns,
                [(&row.from, DIM), (&row.message, TEXT), (&row.outcome, ink), (&count, DIM)],
            );
            let response =
                widgets::sense(ui, rect, egui::Sense::hover(), egui::Role::Row, &row.outcome);
            response.on_hover_text(format!("{}\n{}", row.message, row.outcome));
        });
    }
}

/// A line with a button that removes it. Returns whether that was pressed.
fn removable(ui: &mut Ui, words: &str, ink: Color32, may_go: bool) -> bool {
    let (mut rect, name) = (row(ui), format!("Remove {words}"));
    let button = Button::new("×").named(&name).enabled(may_go).show(ui, rect.cut_right(ROW, 4.0));
    ui.painter().rect_filled(rect, RADIUS, theme::RAISED);
    widgets::label(ui, rect.shrink2(vec2(GAP, 0.0)), words, ink);
    button.clicked()
}

/// Each has a title and a share of the width.
type Columns<'a> = [(&'a str, f32); 4];

fn table(
    ui: &mut Ui,
    mut rect: Rect,
    columns: Columns<'_>,
    count: usize,
    empty: &str,
    mut line: impl FnMut(&mut Ui, Rect, usize),
) {
    cells(ui, rect.cut_top(20.0, 0.0), columns, columns.map(|(title, _)| (title, MASTER)));
    if count == 0 {
        ui.painter().rect_filled(rect, RADIUS, WELL);
        widgets::text(ui, rect, Align2::CENTER_CENTER, empty, theme::body(), DIM);
    }
    let ui = &mut widgets::region(ui, rect, empty);
    ui.spacing_mut().item_spacing.y = 2.0;
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, TABLE_ROW, count, |ui, rows| {
        for index in rows {
            let rect = widgets::strip(ui, TABLE_ROW);
            ui.painter().rect_filled(rect, 4.0, WELL);
            line(&mut widgets::region(ui, rect, &index.to_string()), rect, index);
        }
    });
}

fn cells(ui: &Ui, mut rect: Rect, columns: Columns<'_>, cells: [(&str, Color32); 4]) {
    let width = rect.width();
    for ((_, share), (words, ink)) in columns.into_iter().zip(cells) {
        let cell = rect.cut_left(width * share, 0.0).shrink2(vec2(6.0, 0.0));
        widgets::text(ui, cell, Align2::LEFT_CENTER, words, egui::FontId::proportional(12.0), ink);
    }
}
