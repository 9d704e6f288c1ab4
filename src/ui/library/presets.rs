//! The pad grid of presets.

use egui::{Align2, Rect, Response, Role, Sense, Ui};

use super::tiles;
use crate::show::Change;
use crate::show::preset::{Preset, bank};
use crate::store::Edit;
use crate::ui::View;
use crate::ui::controls::{menu_item, went_down};
use crate::ui::dialogs::Dialog;
use crate::ui::theme::{self, ATTENTION, GAP, MASTER, ROW, SHADE, TEXT};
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
/// Empty ones after the last, to drag a preset to.
const SPARE_PADS: usize = 4;

/// The id of the preset that is being moved.
struct DraggedPad(String);

impl View<'_> {
    pub(super) fn presets_page(&mut self, ui: &mut Ui, mut beside_tabs: Rect, mut rect: Rect) {
        let is_arranging = self.window.library.is_arranging;
        let arrange = Button::new("Arrange").lit(is_arranging).colour(if is_arranging {
            ATTENTION
        } else {
            TEXT
        });
        self.window.library.is_arranging ^=
            arrange.show(ui, beside_tabs.cut_right(68.0, 4.0)).clicked();
        self.bring_back(ui, beside_tabs.cut_right(84.0, 4.0), false);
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
        if is_arranging {
            let words = "Drag a pad to its place. Right click to rename, hide or delete it.";
            widgets::text(
                ui,
                rect.cut_bottom(16.0, 4.0),
                Align2::CENTER_CENTER,
                words,
                theme::small(),
                ATTENTION,
            );
        }
        let bank = self.show.bank();
        let count = bank.pad_count() + if is_arranging { SPARE_PADS } else { 0 };
        tiles::grid(ui, rect, count, |ui, rect, index| {
            let response = match bank.on_pad(index) {
                Some((id, preset)) => self.pad_of(ui, rect, index, id, preset),
                None => Some(empty_pad(ui, rect, index)),
            };
            if response.as_ref().is_some_and(|own| own.dnd_hover_payload::<DraggedPad>().is_some())
            {
                widgets::outline(ui, rect, 2.0, ATTENTION);
            }
            if let Some(dragged) = response.and_then(|own| own.dnd_release_payload::<DraggedPad>())
            {
                self.act(Edit::MovePreset { id: dragged.0.clone(), pad: index });
            }
        });
    }

    fn pad_of(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        index: usize,
        id: &str,
        preset: &Preset,
    ) -> Option<Response> {
        let (pad, is_arranging) = (self.show.preset_pad(id)?, self.window.library.is_arranging);
        let sense = if is_arranging { Sense::click_and_drag() } else { Sense::click() };
        let response = widgets::sense(ui, rect, sense, Role::Button, &preset.name);
        if is_arranging {
            response.dnd_set_drag_payload(DraggedPad(id.to_owned()));
        } else if went_down(ui, &response) {
            self.change(pad, Change::Fire);
        }
        let mut picture =
            self.tile(ui, rect, self.picture_of(id, preset).as_deref(), [&preset.name, ""]);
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
            let (is_own, id, name) =
                (view.show.bank().own.contains(id), id.to_owned(), preset.name.clone());
            match (menu_item(ui, "Rename…"), menu_item(ui, if is_own { "Delete…" } else { "Hide" }))
            {
                (true, _) => view.window.dialog = Some(Dialog::RenamePreset { id, name }),
                (_, true) if is_own => view.window.dialog = Some(Dialog::DeletePreset { id, name }),
                (_, true) => view.act(Edit::DeletePreset { id }),
                _ => {}
            }
        });
        Some(if preset.description.is_empty() {
            response
        } else {
            response.on_hover_text(&preset.description)
        })
    }
}

fn empty_pad(ui: &mut Ui, rect: Rect, index: usize) -> Response {
    let number = (index + 1).to_string();
    ui.painter().rect_filled(rect, theme::RADIUS, theme::WELL);
    widgets::text(ui, rect, Align2::CENTER_CENTER, &number, theme::bold(13.0), theme::LINE);
    widgets::sense(ui, rect, Sense::hover(), Role::Button, &format!("Empty pad {number}"))
}
