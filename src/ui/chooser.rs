//! The dialog that chooses a folder or a file. It is the window's own, since the system's may open
//! on the projector.

use std::path::PathBuf;

use egui::{Align2, Rect, Ui};

use super::dialogs::{Answer, Dialog, answers};
use super::theme::{self, ATTENTION, DIM, GAP, MASTER, RADIUS, ROW, TEXT, WELL};
use super::widgets::{self, Button, Cut, note};
use super::{Action, View};
use crate::store::{Missing, ShowEdit};

/// One folder, as the chooser shows it.
#[derive(Default)]
pub struct FolderListing {
    /// As it was asked for.
    pub asked: PathBuf,
    /// Absolute. It is the folder of `file`, if a file was asked for.
    pub path: PathBuf,
    pub file: Option<PathBuf>,
    pub exists: bool,
    pub is_show: bool,
    /// Folders first.
    pub entries: Vec<FolderEntry>,
    /// The user's usual folders and the disks, each with its name.
    pub places: Vec<(String, PathBuf)>,
}

pub struct FolderEntry {
    pub name: String,
    pub path: PathBuf,
    pub is_folder: bool,
    pub is_show: bool,
}

#[derive(Clone, PartialEq)]
pub enum Purpose {
    New,
    Open,
    SaveAs,
    Collect,
    AddFolder,
    Relink(Missing),
}

impl Purpose {
    /// The title, what it does, and the button.
    fn words(&self) -> (String, String, &'static str) {
        let (title, words, button) = match self {
            Self::New => (
                "New show",
                "It goes on air at once, with this show's library folders. This show is kept as it is.",
                "Create",
            ),
            Self::Open => {
                ("Open a show", "It goes on air at once. This show is kept as it is.", "Open")
            }
            Self::SaveAs => (
                "Save the show as",
                "You go on in the copy, and this show is kept as it is. Clips and scenes stay where they are.",
                "Save",
            ),
            Self::Collect => (
                "Collect the show",
                "Copies the show and every file that it uses into one folder, which plays on any machine.",
                "Collect",
            ),
            Self::AddFolder => (
                "Add a library folder",
                "The clips, pictures and shaders in it and under it join the library. They stay where they are.",
                "Add this folder",
            ),
            Self::Relink(missing) => {
                let was = missing.was.as_ref().map(|was| format!("It was {}. ", was.display()));
                let words =
                    format!("{}Missing files near it are found with it.", was.unwrap_or_default());
                return (format!("Find {}", missing.name()), words, "Relink");
            }
        };
        (title.into(), words.into(), button)
    }

    fn makes_folder(&self) -> bool {
        matches!(self, Self::New | Self::SaveAs | Self::Collect)
    }
}

pub struct Chooser {
    purpose: Purpose,
    path: PathBuf,
    typed: String,
    /// Of the folder to make.
    name: String,
    asked: Option<PathBuf>,
}

impl Chooser {
    fn go_to(&mut self, path: PathBuf) {
        (self.typed, self.path) = (path.to_string_lossy().into_owned(), path);
    }

    /// The name as every system can have it.
    fn folder_name(&self) -> String {
        let plain = self.name.replace(|c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c), "-");
        plain.trim_matches(['.', ' ']).to_owned()
    }

    /// What the button does, or else why it cannot be pressed.
    pub(super) fn edit(&self, listing: &FolderListing) -> Result<ShowEdit, &'static str> {
        let (here, name) = (listing.path.clone(), self.folder_name());
        let is_taken = listing.entries.iter().any(|own| {
            own.name.to_lowercase() == name.to_lowercase() && (own.is_show || !own.is_folder)
        });
        match &self.purpose {
            _ if listing.asked != self.path => Err(""),
            purpose if purpose.makes_folder() && name.is_empty() => Err(""),
            purpose if purpose.makes_folder() && is_taken => Err("That name is taken here."),
            Purpose::New => Ok(ShowEdit::New(here.join(name))),
            Purpose::SaveAs => Ok(ShowEdit::SaveAs(here.join(name))),
            Purpose::Collect => Ok(ShowEdit::Collect(here.join(name))),
            Purpose::Open if listing.is_show => Ok(ShowEdit::Open(here)),
            Purpose::Open => Err("Go into a folder that is marked as a show."),
            Purpose::AddFolder if listing.exists => Ok(ShowEdit::AddFolder(here)),
            Purpose::AddFolder => Err("There is no such folder."),
            Purpose::Relink(missing) => {
                let is_it = |own: &&FolderEntry| own.name == missing.name();
                let namesake = || Some(listing.entries.iter().find(is_it)?.path.clone());
                let file = listing.file.clone().or_else(namesake).ok_or("Click the file.")?;
                Ok(ShowEdit::Relink { missing: missing.clone(), file })
            }
        }
    }
}

impl View<'_> {
    pub(super) fn begin_choosing(&mut self, purpose: Purpose) {
        let store = self.inputs.store;
        let (path, name) = match &purpose {
            Purpose::New | Purpose::Open => (store.shows_folder.clone(), String::new()),
            Purpose::SaveAs => (store.shows_folder.clone(), format!("{} copy", store.name)),
            Purpose::Collect => ("~".into(), format!("{} collected", store.name)),
            Purpose::AddFolder | Purpose::Relink(_) => ("~".into(), String::new()),
        };
        let mut chooser =
            Chooser { purpose, name, path: PathBuf::new(), typed: String::new(), asked: None };
        chooser.go_to(path);
        self.window.dialog = Some(Dialog::Choose(Box::new(chooser)));
    }

    pub(super) fn chooser(&mut self, ui: &mut Ui, chooser: &mut Chooser) -> Answer {
        let (listing, (title, words, button)) = (self.inputs.folder, chooser.purpose.words());
        ui.heading(title);
        note(ui, &words);
        ui.add_space(4.0);
        let mut row = widgets::row(ui);
        let up = Button::new("↑").named("Up one folder").enabled(listing.path.parent().is_some());
        if up.show(ui, row.cut_left(36.0, 4.0)).clicked() {
            listing.path.parent().inspect(|parent| chooser.go_to(parent.into()));
        }
        let path_field = ui.place(
            row,
            egui::TextEdit::singleline(&mut chooser.typed)
                .margin(egui::vec2(GAP, 4.0))
                .align(Align2::LEFT_CENTER),
        );
        let mut field = path_field.accessible_name("Folder");
        if field.changed() {
            chooser.path = chooser.typed.trim().trim_matches('"').into();
        }

        let mut middle = widgets::strip(ui, 9.0 * ROW + GAP);
        widgets::scrolling(ui, middle.cut_left(150.0, GAP), "places", |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let shows = ("Shows".to_owned(), self.inputs.store.shows_folder.clone());
            for (name, path) in [&shows].into_iter().chain(&listing.places) {
                let rect = widgets::row(ui);
                if widgets::list_row(ui, rect, name, *path == listing.path).clicked() {
                    chooser.go_to(path.clone());
                }
            }
        });
        entries(ui, middle, listing, chooser);

        let mut text = &chooser.typed;
        if chooser.purpose.makes_folder() {
            let rect = widgets::strip(ui, 34.0);
            field = widgets::field(ui, rect, &mut chooser.name, "Name");
            text = &chooser.name;
        }
        let is_entered = widgets::entered(ui, &field);
        widgets::focus_and_select(ui, &field, text);
        if chooser.asked.replace(chooser.path.clone()).as_ref() != Some(&chooser.path) {
            self.act(Action::ListFolder(chooser.path.clone()));
        }
        let edit = chooser.edit(listing);
        let rect = widgets::strip(ui, 16.0);
        widgets::text(
            ui,
            rect,
            Align2::LEFT_CENTER,
            edit.as_ref().err().unwrap_or(&""),
            theme::small(),
            ATTENTION,
        );
        let answer = answers(
            ui,
            "Cancel",
            Button::new(button).colour(MASTER).lit(edit.is_ok()).enabled(edit.is_ok()),
        );
        if is_entered && edit.is_ok() && chooser.purpose.makes_folder() {
            Answer::Yes
        } else {
            answer
        }
    }
}

fn entries(ui: &mut Ui, rect: Rect, listing: &FolderListing, chooser: &mut Chooser) {
    ui.painter().rect_filled(rect, RADIUS, WELL);
    if listing.entries.is_empty() {
        widgets::text(ui, rect, Align2::CENTER_CENTER, "Nothing here", theme::body(), DIM);
    }
    let ui = &mut widgets::region(ui, rect.shrink(4.0), &listing.path.to_string_lossy());
    ui.spacing_mut().item_spacing.y = 0.0;
    egui::ScrollArea::vertical().auto_shrink(false).show_rows(
        ui,
        ROW,
        listing.entries.len(),
        |ui, rows| {
            for entry in &listing.entries[rows] {
                let rect = widgets::row(ui);
                let inside = rect.shrink2(egui::vec2(GAP, 0.0));
                if !entry.is_folder && !matches!(chooser.purpose, Purpose::Relink(_)) {
                    widgets::label(ui, inside, &entry.name, DIM);
                    continue;
                }
                if widgets::list_row(
                    ui,
                    rect,
                    &entry.name,
                    listing.file.as_ref() == Some(&entry.path),
                )
                .clicked()
                {
                    chooser.go_to(entry.path.clone());
                }
                if entry.is_show {
                    widgets::badge(
                        ui,
                        inside,
                        Align2::RIGHT_CENTER,
                        "SHOW",
                        theme::tint(MASTER, 0.35),
                        TEXT,
                    );
                } else if entry.is_folder {
                    widgets::text(ui, inside, Align2::RIGHT_CENTER, "›", theme::body(), DIM);
                }
            }
        },
    );
}
