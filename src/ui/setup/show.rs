//! The show as a whole: its folder, its library folders, what is missing, and its earlier versions.

use egui::{Align2, Color32, Rect, Role, Sense, Ui, vec2};

use super::{COLUMN_GAP, SIDE_WIDTH};
use crate::store::ShowEdit;
use crate::ui::View;
use crate::ui::chooser::Purpose;
use crate::ui::dialogs::Dialog;
use crate::ui::theme::{self, ATTENTION, DIM, GAP, MASTER, RADIUS, TEXT, WELL};
use crate::ui::widgets::{self, Button, Cut, heading, note};

impl View<'_> {
    pub(super) fn show_page(&mut self, ui: &mut Ui, mut rect: Rect) {
        widgets::scrolling(ui, rect.cut_left(SIDE_WIDTH, COLUMN_GAP), "show", |ui| {
            self.this_show(ui);
            ui.add_space(GAP);
            self.recent_shows(ui);
        });
        widgets::scrolling(ui, rect.cut_right(260.0, COLUMN_GAP), "versions", |ui| {
            self.versions(ui)
        });
        widgets::scrolling(ui, rect, "files", |ui| {
            self.library_folders(ui);
            ui.add_space(GAP);
            self.missing_files(ui);
        });
    }

    fn this_show(&mut self, ui: &mut Ui) {
        let store = self.inputs.store;
        heading(ui, "This show");
        let rect = widgets::row(ui);
        widgets::text(ui, rect, Align2::LEFT_CENTER, &store.name, theme::bold(18.0), TEXT);
        note(ui, &store.path.to_string_lossy());
        match store.is_in_use {
            true => _ = ui.colored_label(ATTENTION, "Another Lumadeck has it open. Use Save as."),
            false => note(ui, "It is saved as you play."),
        }
        let purposes =
            [("New…", Purpose::New), ("Open…", Purpose::Open), ("Save as…", Purpose::SaveAs)];
        for ((name, purpose), rect) in
            purposes.into_iter().zip(widgets::strip(ui, 32.0).columns::<3>(4.0))
        {
            if Button::new(name).show(ui, rect).clicked() {
                self.begin_choosing(purpose);
            }
        }
        let mut rect = widgets::strip(ui, 32.0);
        if let Some(progress) = &store.collecting {
            if Button::new("Stop")
                .named("Stop collecting")
                .show(ui, rect.cut_right(60.0, 4.0))
                .clicked()
            {
                self.act(ShowEdit::StopCollecting);
            }
            let words = format!("Collecting, {:.0}%", progress.share() * 100.0);
            Button::new(&words).colour(MASTER).progress(Some(progress.share())).show(ui, rect);
        } else if Button::new("Collect…").colour(MASTER).show(ui, rect).clicked() {
            self.begin_choosing(Purpose::Collect);
        }
        note(
            ui,
            "Collect copies all that the show uses into one folder, for the spare laptop or the archive.",
        );
    }

    fn recent_shows(&mut self, ui: &mut Ui) {
        heading(ui, "Recent shows");
        if self.inputs.store.recent_shows.is_empty() {
            note(ui, "The shows that you open are listed here.");
        }
        for (name, path) in &self.inputs.store.recent_shows {
            if card(ui, [name, &path.to_string_lossy()], TEXT, "Open") {
                self.window.dialog =
                    Some(Dialog::OpenShow { name: name.clone(), path: path.clone() });
            }
        }
    }

    fn library_folders(&mut self, ui: &mut Ui) {
        heading(ui, "Library folders");
        for (path, is_there) in &self.inputs.store.folders {
            let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
            let (name, ink) = if *is_there {
                (name.into_owned(), TEXT)
            } else {
                (format!("{name} (not there)"), ATTENTION)
            };
            if card(ui, [&name, &path.to_string_lossy()], ink, "Remove") {
                self.act(ShowEdit::RemoveFolder(path.clone()));
            }
        }
        let rect = widgets::strip(ui, 32.0);
        if Button::new("Add a folder…").show(ui, rect).clicked() {
            self.begin_choosing(Purpose::AddFolder);
        }
        note(ui, "Or drop one on the window. Removing a folder deletes no file.");
    }

    fn missing_files(&mut self, ui: &mut Ui) {
        heading(ui, "Missing files");
        if self.inputs.store.missing.is_empty() {
            note(ui, "All that this show uses is here.");
        }
        for missing in &self.inputs.store.missing {
            if card(
                ui,
                [&missing.name(), &format!("Used by {}", missing.used_by.join(", "))],
                ATTENTION,
                "Find",
            ) {
                self.begin_choosing(Purpose::Relink(missing.clone()));
            }
        }
    }

    fn versions(&mut self, ui: &mut Ui) {
        heading(ui, "Earlier versions");
        let rect = widgets::strip(ui, 32.0);
        if Button::new("Keep this version").show(ui, rect).clicked() {
            self.act(ShowEdit::KeepVersion);
        }
        for version in &self.inputs.store.versions {
            if card(ui, [&version.time, &widgets::spoken(&version.reason)], TEXT, "Go back") {
                self.window.dialog = Some(Dialog::GoBack(version.clone()));
            }
        }
    }
}

/// Two lines and a button. Returns whether that was clicked.
fn card(ui: &mut Ui, [title, detail]: [&str; 2], ink: Color32, button: &str) -> bool {
    let rect = widgets::strip(ui, 42.0);
    ui.painter().rect_filled(rect, RADIUS, WELL);
    let mut inside = rect.shrink2(vec2(GAP, 4.0));
    let place = inside.cut_right(66.0, GAP).shrink2(vec2(0.0, 3.0));
    widgets::sense(ui, inside, Sense::hover(), Role::Label, title).on_hover_text(detail);
    widgets::label(ui, inside.cut_top(18.0, 0.0), title, ink);
    widgets::text(ui, inside, Align2::LEFT_CENTER, detail, theme::small(), DIM);
    Button::new(button).named(&format!("{button}: {title}")).show(ui, place).clicked()
}
