//! The pad grid of presets.

use egui::{Align2, Rect, Role, Sense, Ui};

use super::tiles;
use crate::show::Change;
use crate::show::preset::{Preset, bank};
use crate::ui::View;
use crate::ui::controls::{menu_item, went_down};
use crate::ui::dialogs::Dialog;
use crate::ui::theme::{GAP, MASTER, ROW, SHADE, TEXT};
use crate::ui::widgets::{self, Button, Cut};

const MORPHS: [(f32, &str); 6] = [
    (0.0, "At once"),
    (1.0, "1 beat"),
    (4.0, "1 bar"),
    (8.0, "2 bars"),
    (16.0, "4 bars"),
    (32.0, "8 bars"),
];
const NUMBER_KEYS: usize = 9;

impl View<'_> {
    pub(super) fn presets_page(&mut self, ui: &mut Ui, mut rect: Rect) {
        let mut tools = rect.cut_top(ROW, GAP);
        if Button::new("+ Save")
            .named("Save as a preset")
            .show(ui, tools.cut_right(64.0, GAP))
            .clicked()
        {
            self.begin_saving_preset();
        }
        widgets::caption(ui, tools.cut_left(48.0, 4.0), "Morph");
        for ((beats, name), rect) in MORPHS.into_iter().zip(tools.columns::<{ MORPHS.len() }>(3.0))
        {
            let lit = self.show.number(bank::MORPH) == beats;
            let response =
                Button::new(name).lit(lit).colour(if lit { MASTER } else { TEXT }).show(ui, rect);
            if response.clicked() {
                self.change(bank::MORPH, Change::Value(beats.into()));
            }
            self.finish(ui, &response, bank::MORPH);
        }
        let presets = &self.show.bank().presets;
        tiles::grid(ui, rect, presets.len(), |ui, rect, index| {
            if let Some((id, preset)) = presets.get_index(index) {
                self.pad_of(ui, rect, index, id, preset);
            }
        });
    }

    fn pad_of(&mut self, ui: &mut Ui, rect: Rect, index: usize, id: &str, preset: &Preset) {
        let Some(pad) = self.show.preset_pad(id) else { return };
        let response = widgets::sense(ui, rect, Sense::click(), Role::Button, &preset.name);
        if went_down(ui, &response) {
            self.change(pad, Change::Fire);
        }
        let mut picture =
            self.tile(ui, rect, preset.deck(preset.lead()).scene.as_deref(), &preset.name);
        if index < NUMBER_KEYS {
            widgets::badge(
                ui,
                picture.shrink(4.0),
                Align2::LEFT_TOP,
                &(index + 1).to_string(),
                SHADE,
                TEXT,
            );
        }
        if self.show.current_preset() == Some(id) {
            widgets::outline(ui, rect, 2.0, MASTER);
            let done = widgets::span(
                picture.cut_bottom(4.0, 0.0),
                0.0,
                self.show.morph_progress().unwrap_or(0.0),
            );
            ui.painter().rect_filled(done, 0.0, MASTER);
        } else if response.hovered() {
            widgets::outline(ui, rect, 1.5, TEXT);
        }
        self.finish_with(ui, &response, pad, |view, ui| {
            ui.separator();
            if view.show.set_list().is_some() && menu_item(ui, "Add to the set list") {
                view.add_to_set(id);
            }
            if view.show.bank().own.contains(id) && menu_item(ui, "Delete…") {
                let (id, name) = (id.to_owned(), preset.name.clone());
                view.window.dialog = Some(Dialog::DeletePreset { id, name });
            }
        });
        if !preset.description.is_empty() {
            response.on_hover_text(&preset.description);
        }
    }
}
