//! What the outputs ask of the performer, and show, in any view.

use std::sync::Arc;

use egui::{Color32, Id, Key, Modal, Rect, Ui};

use crate::output::venue::Destination;
use crate::show::output_settings;
use crate::ui::setup::Page;
use crate::ui::theme::{ALERT, ATTENTION, GAP};
use crate::ui::widgets::{self, Button, Cut};
use crate::ui::{OutputState, OutputsAction, View};

impl View<'_> {
    /// Call it before the keys are shared out: its questions take Enter and Esc.
    pub(in crate::ui) fn outputs_questions(&mut self, ui: &Ui) {
        let outputs = self.inputs.outputs;
        if std::mem::replace(&mut self.window.setup.outputs.opened, outputs.opened)
            != outputs.opened
        {
            self.open_setup(Page::Outputs);
        }
        // So that a file that is dropped in the other view can be undone too.
        if !self.window.setup.is_editing_outputs() {
            self.window.setup.outputs.history.watch(&outputs.venue, false, self.now);
        }
        if let Some(seconds) = outputs.trial_seconds {
            let words = format!("Without an answer it goes back in {seconds} s.");
            if let Some(keep) =
                ask(ui, "Keep the output over the controls?", &words, ["Go back", "Keep"])
            {
                self.act(OutputsAction::EndTrial { keep });
            }
        } else if let Some(venue) = self.window.setup.outputs.covering.take() {
            let words = "This monitor has the controls, and the output will hide them. Press Enter then to keep \
                it there. Otherwise it goes back by itself.";
            match ask(ui, "Cover the controls?", words, ["Cancel", "Cover them"]) {
                Some(true) => self.act(OutputsAction::Change(venue)),
                Some(false) => {}
                None => self.window.setup.outputs.covering = Some(venue),
            }
        }
    }

    /// Takes from the right of the status line: the recording's light, and a free monitor for an
    /// output whose own is away.
    pub(in crate::ui) fn outputs_status(&mut self, ui: &mut Ui, rect: &mut Rect) {
        let ui = &mut widgets::region(ui, *rect, "outputs");
        if self.show.is_on(output_settings::RECORDING) {
            let (words, name) = match self.show.number(output_settings::RECORDING_DROPPED) {
                0.0 => ("● REC".to_owned(), "Recording".to_owned()),
                lost => {
                    (format!("● REC −{lost}"), format!("Recording, with {lost} frames left out"))
                }
            };
            if Button::new(&words)
                .named(&name)
                .colour(ALERT)
                .lit(true)
                .show(ui, rect.cut_right(88.0, GAP))
                .clicked()
            {
                self.open_setup(Page::Outputs);
            }
        }
        let outputs = self.inputs.outputs;
        let away = outputs.states.iter().position(|state| *state == OutputState::Away);
        let free = outputs.monitors.iter().find(|own| !own.has_controls && !own.is_filled);
        if let Some((index, monitor)) = away.zip(free) {
            let words = format!("Put {} on {}", outputs.venue.outputs[index].name, monitor.name);
            if Button::new(&words)
                .colour(ATTENTION)
                .lit(true)
                .show(ui, rect.cut_right(170.0, GAP))
                .clicked()
            {
                let mut venue = outputs.venue.clone();
                Arc::make_mut(&mut venue).outputs[index].to =
                    Destination::Monitor(monitor.name.clone());
                self.act(OutputsAction::Change(venue));
            }
        }
    }
}

/// Enter is yes and Esc is no.
fn ask(ui: &Ui, title: &str, words: &str, [no, yes]: [&str; 2]) -> Option<bool> {
    let is_fresh = |event: &egui::Event, wanted| matches!(event, egui::Event::Key { key, pressed: true, repeat: false, .. } if *key == wanted);
    let key = |key| {
        ui.input_mut(|input| input.events.extract_if(.., |event| is_fresh(event, key)).count() > 0)
    };
    let by_key = key(Key::Enter).then_some(true).or(key(Key::Escape).then_some(false));
    let modal =
        Modal::new(Id::unique(title)).frame(egui::Frame::window(ui.style()).inner_margin(20));
    let clicked = modal.backdrop_color(Color32::from_black_alpha(150)).show(ui.ctx(), |ui| {
        ui.set_width(360.0);
        ui.heading(title);
        widgets::note(ui, words);
        ui.add_space(12.0);
        let answers = widgets::strip(ui, 36.0)
            .columns::<2>(GAP)
            .into_iter()
            .zip([Button::new(no), Button::new(yes).colour(ALERT)]);
        let clicked: Vec<bool> =
            answers.map(|(rect, button)| button.show(ui, rect).clicked()).collect();
        clicked.contains(&true).then_some(clicked[1])
    });
    by_key.or(clicked.inner)
}
