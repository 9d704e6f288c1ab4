//! The strips over and under the panes.

use std::sync::Arc;

use egui::{Rect, Ui};

use super::{Editor, Tool, fields};
use crate::output::venue::handles::Handle;
use crate::output::venue::store::PREVIOUS;
use crate::output::venue::{Destination, MAX_SIDE, Venue};
use crate::show::output_settings;
use crate::ui::OutputsAction;
use crate::ui::theme::{ALERT, DIM, GAP, MASTER};
use crate::ui::widgets::{self, Button, Cut};

const USUAL_PROJECTOR: [u32; 2] = [1920, 1080];

pub struct State {
    projectors: f32,
    /// Of a projector's width.
    overlap_percent: f32,
    name: String,
}

impl Default for State {
    fn default() -> Self {
        Self { projectors: 2.0, overlap_percent: 12.5, name: String::new() }
    }
}

impl Editor<'_, '_> {
    pub(super) fn toolbar(&mut self, ui: &mut Ui, mut rect: Rect) {
        let ui = &mut widgets::region(ui, rect, "toolbar");
        self.venues(ui, rect.cut_left(super::LIST_WIDTH, 4.0));
        self.save(ui, rect.cut_left(88.0, 4.0));
        self.templates(ui, rect.cut_left(64.0, GAP));

        let is_recording = self.view.show.is_on(output_settings::RECORDING);
        let record = Button::new(if is_recording { "Stop recording" } else { "● Record video" });
        let record = record.colour(ALERT).lit(is_recording);
        self.view.button(ui, rect.cut_right(116.0, 16.0), output_settings::RECORD, record);
        let handle = Button::new("Handle").named("Show the selected handle on the output");
        fields::toggle(ui, rect.cut_right(66.0, 4.0), handle, &mut self.state.shows_handle);
        let names = Button::new("Names").named("Show the slices' names on the outputs");
        fields::toggle(ui, rect.cut_right(66.0, 4.0), names, &mut self.state.shows_names);
        let card = Button::new("Test card").colour(MASTER);
        self.view.button(ui, rect.cut_right(80.0, GAP), output_settings::TEST_CARD, card);
        let words = "On the real outputs";
        widgets::text(ui, rect, egui::Align2::RIGHT_CENTER, words, crate::ui::theme::body(), DIM);
    }

    fn venues(&mut self, ui: &mut Ui, rect: Rect) {
        let name = if self.venue.name.is_empty() { "Not named" } else { &self.venue.name };
        let button = widgets::list_button(ui, rect, "Venue", "Venue", name);
        let mut action = None;
        widgets::popup(&button, 280.0, |ui| {
            egui::ScrollArea::vertical().max_height(320.0).show(ui, |ui| {
                for (name, path) in self.view.inputs.outputs.saved.iter() {
                    let mut rect = widgets::row(ui);
                    let label = format!("Move {name} to the bin");
                    if Button::new("×").named(&label).show(ui, rect.cut_right(28.0, 3.0)).clicked()
                    {
                        self.view.act(OutputsAction::Delete(path.clone()));
                    }
                    if widgets::list_row(ui, rect, name, *name == self.venue.name).clicked() {
                        action = Some(OutputsAction::Open(path.clone()));
                    }
                }
            });
            widgets::note(
                ui,
                "Drop an outputs file or Resolume's Advanced Output XML on the window, or:",
            );
            let rect = widgets::row(ui);
            if let Some(path) = fields::text(ui, rect, "Type its path", "") {
                action = Some(OutputsAction::Open(path.trim_matches('"').into()));
            }
            if let Some(action) = action.take() {
                self.view.act(action);
                ui.close();
            }
        });
    }

    fn save(&mut self, ui: &mut Ui, rect: Rect) {
        let (button, name) =
            (Button::new("Save venue").show(ui, rect), &mut self.state.toolbar.name);
        if button.clicked() {
            name.clone_from(&self.venue.name);
        }
        widgets::popup(&button, 240.0, |ui| {
            let mut rect = widgets::row(ui);
            let is_taken = self.view.inputs.outputs.saved.iter().any(|(own, _)| own == name.trim());
            let (save, is_named) = (rect.cut_right(70.0, 4.0), !name.trim().is_empty());
            let field = widgets::field(ui, rect, name, "Venue's name");
            let is_entered = widgets::entered(ui, &field);
            // Or the first letter typed would be taken as a shortcut.
            field.request_focus();
            let button =
                Button::new(if is_taken { "Replace" } else { "Save" }).named("Save the venue");
            if (button.colour(MASTER).enabled(is_named).show(ui, save).clicked() || is_entered)
                && is_named
            {
                self.venue.name = name.trim().to_owned();
                self.view.act(OutputsAction::Save(Arc::new(self.venue.clone())));
                ui.close();
            }
        });
    }

    fn templates(&mut self, ui: &mut Ui, rect: Rect) {
        let button = Button::new("New").named("New venue").show(ui, rect);
        let mut made = None;
        widgets::popup(&button, 250.0, |ui| {
            let rect = widgets::row(ui);
            if widgets::list_row(ui, rect, "One output", false).clicked() {
                made = Some(Venue::default());
            }
            let State { projectors, overlap_percent, .. } = &mut self.state.toolbar;
            let words = ["Two", "Three", "Four", "Five", "Six"];
            let (rect, count) = (widgets::row(ui), projectors.round() as usize);
            let is_asked = widgets::list_row(
                ui,
                rect,
                &format!("{} projectors, blended", words[count - 2]),
                false,
            )
            .clicked();
            let [fewer, more, overlap] = {
                let mut rest = fields::row(ui).shrink2(egui::vec2(GAP, 0.0));
                [rest.cut_left(28.0, 3.0), rest.cut_left(28.0, GAP), rest]
            };
            for (rect, sign, name, step) in
                [(fewer, "−", "Fewer projectors", -1.0), (more, "+", "More projectors", 1.0)]
            {
                if Button::new(sign).named(name).show(ui, rect).clicked() {
                    *projectors = (*projectors + step).clamp(2.0, words.len() as f32 + 1.0);
                }
            }
            fields::number(
                ui,
                overlap,
                ("Overlap, in percent", "Overlap % "),
                overlap_percent,
                0.0..=50.0,
            );
            if is_asked {
                made = Some(self.blended(count));
            }
            if made.is_some() {
                ui.close();
            }
        });
        if let Some(venue) = made {
            let replaced = std::mem::replace(&mut self.venue, venue);
            if replaced != Venue::default() {
                self.view.act(OutputsAction::Save(Arc::new(Venue {
                    name: PREVIOUS.into(),
                    ..replaced
                })));
            }
            self.state.cameras = Default::default();
            self.select(0, None);
        }
    }

    /// On the monitors that do not have the controls, from the left.
    fn blended(&self, count: usize) -> Venue {
        let monitors = self.view.inputs.outputs.monitors.iter().filter(|own| !own.has_controls);
        let size = monitors.clone().next().map_or(USUAL_PROJECTOR, |monitor| monitor.size);
        let size = size.map(|side| side.min(MAX_SIDE / count as u32));
        let named = monitors.map(|monitor| Destination::Monitor(monitor.name.clone()));
        let destinations = named.chain(std::iter::repeat(Destination::Auto)).take(count).collect();
        let overlap = size[0] as f32 * self.state.toolbar.overlap_percent / 100.0;
        Venue::blended(destinations, size, overlap.round() as u32)
    }

    pub(super) fn status_line(&mut self, ui: &mut Ui, mut rect: Rect) {
        let ui = &mut widgets::region(ui, rect, "status");
        let (fields, handle) = (rect.cut_right(170.0, GAP), self.handle());
        if let Some((handle, at)) = handle {
            let mut values = at.to_array();
            if fields::numbers(
                ui,
                fields,
                ("Handle", ["x", "y"]),
                values.each_mut(),
                fields::PIXELS,
            ) {
                self.move_handle(handle, values.into());
            }
        }
        if let Some(flaw) = self.slice().and_then(|slice| slice.flaw()) {
            widgets::label(ui, rect, &format!("This slice is not drawn, since {flaw}."), ALERT);
            return;
        }
        let has_polygon = self.slice().is_some_and(|slice| slice.from.polygon().is_some());
        let hint = match handle {
            _ if self.state.drag.is_some() => {
                "Shift moves finely, Ctrl does not snap, and Alt keeps to one axis."
            }
            _ if self.state.tool == Tool::Masks || has_polygon => {
                "A double click adds a point to a side, or removes a point. Arrows nudge by a pixel."
            }
            None | Some((Handle::Whole(_), _)) => {
                "Drag a slice or a handle. The wheel zooms, and a drag beside them pans. Arrows nudge by a pixel."
            }
            _ => {
                "Arrows nudge by a pixel, or ten with Shift. Comma and full stop go from handle to handle. A double click resets."
            }
        };
        widgets::text(
            ui,
            rect,
            egui::Align2::LEFT_CENTER,
            hint,
            egui::FontId::proportional(12.0),
            DIM,
        );
    }
}
