//! Questions, and the help. The urgent keys still work behind any of them that has no text field.

use std::path::PathBuf;

use egui::{Align2, Color32, Id, KeyboardShortcut, Modal, Ui};

use super::chooser::Chooser;
use super::keys::SHORTCUTS;
use super::theme::{self, ALERT, DIM, MASTER, RAISED, TEXT};
use super::widgets::{self, Button, Cut, note};
use super::{Action, Inputs, View};
use crate::show::RawValues;
use crate::show::preset::{Preset, SetList};
use crate::store::{EarlierVersion, Edit, ShowEdit};

pub enum Dialog {
    Help,
    Quit,
    /// The show as it was when the performer asked, however long the name takes.
    SavePreset(Box<Preset>),
    SaveLook {
        scene: String,
        values: RawValues,
        name: String,
    },
    NewSet {
        name: String,
    },
    DeletePreset {
        id: String,
        name: String,
    },
    DeleteLook {
        scene: String,
        name: String,
    },
    RenamePreset {
        id: String,
        name: String,
    },
    RenameSet {
        id: String,
        set: SetList,
    },
    DeleteSet {
        id: String,
        name: String,
    },
    Choose(Box<Chooser>),
    OpenShow {
        name: String,
        path: PathBuf,
    },
    GoBack(EarlierVersion),
}

const GESTURES: [(&str, &str); 11] = [
    ("1 to 9", "Recall that preset"),
    ("Esc", "Back out of anything but the show"),
    ("Click a scene", "Cue it on the deck that is off air"),
    ("Drop on a deck", "Play that file or tile there"),
    ("Drop on output", "Make it a layer"),
    ("Drop a folder", "Add it to the library"),
    ("Drag on output", "Place the selected layer"),
    ("Paste", "Play shader text where you point"),
    ("Right click", "Learn, modulate, reset, copy address"),
    ("Double click", "Reset a control"),
    ("Shift + drag", "Move a control finely"),
];

/// What saving under the name that is typed would do.
#[derive(Clone, Copy, PartialEq)]
enum Name {
    Free,
    Replaces,
    Taken,
}

impl Name {
    fn if_so(self, is_so: bool) -> Self {
        if is_so { self } else { Self::Free }
    }
}

pub(super) enum Answer {
    Pending,
    Yes,
    No,
}

impl View<'_> {
    pub(super) fn begin_saving_preset(&mut self) {
        let bank = self.show.bank();
        let own = self.show.current_preset().filter(|id| bank.own.contains(*id));
        let Preset { name, description, .. } =
            own.and_then(|id| bank.presets.get(id)).cloned().unwrap_or_default();
        let preset = Preset { name, description, ..self.show.capture() };
        self.window.dialog = Some(Dialog::SavePreset(Box::new(preset)));
        self.act(Action::GrabOutput);
    }

    pub(super) fn dialog(&mut self, ui: &Ui) {
        let Some(mut dialog) = self.window.dialog.take() else { return };
        let frame = egui::Frame::window(ui.style()).inner_margin(20);
        let modal = Modal::new(Id::unique("dialog"))
            .frame(frame)
            .backdrop_color(Color32::from_black_alpha(150));
        let response = modal.show(ui.ctx(), |ui| self.ask(ui, &mut dialog));
        match response.inner {
            Answer::Yes => self.actions.extend(dialog.into_action(self.inputs)),
            Answer::Pending if !response.should_close() => self.window.dialog = Some(dialog),
            _ => {}
        }
    }

    fn ask(&mut self, ui: &mut Ui, dialog: &mut Dialog) -> Answer {
        ui.set_width(match dialog {
            Dialog::Help => 760.0,
            Dialog::Choose(_) => 620.0,
            _ => 360.0,
        });
        let bank = self.show.bank();
        match dialog {
            Dialog::Help => help(ui),
            Dialog::Quit => {
                let words = "The projector goes dark. The next start takes up where you leave off.";
                confirm(ui, "End the show?", words, ["Keep playing", "Quit"])
            }
            Dialog::Choose(chooser) => self.chooser(ui, chooser),
            Dialog::OpenShow { name, .. } => {
                let words = "It goes on air at once. This show is kept as it is.";
                confirm(ui, &format!("Open {name}?"), words, ["Cancel", "Open"])
            }
            Dialog::GoBack(version) => {
                let words = "It goes on air at once, with the presets and set lists of that time. The show as it is now becomes a version too.";
                confirm(ui, &format!("Go back to {}?", version.time), words, ["Cancel", "Go back"])
            }
            Dialog::RenamePreset { id, name } => {
                let taken =
                    bank.presets.iter().any(|(other, own)| other != id && own.name == name.trim());
                ask_name(ui, "Rename the preset", name, Name::Taken.if_so(taken))
            }
            Dialog::RenameSet { id, set } => {
                let taken =
                    bank.sets.iter().any(|(other, own)| other != id && own.name == set.name.trim());
                ask_name(ui, "Rename the set list", &mut set.name, Name::Taken.if_so(taken))
            }
            Dialog::DeletePreset { name, .. } | Dialog::DeleteSet { name, .. } => {
                let words = "It goes to the show's bin. Bring back has it.";
                confirm(ui, &format!("Delete {name}?"), words, ["Keep", "Delete"])
            }
            Dialog::DeleteLook { name, .. } => confirm(
                ui,
                &format!("Delete {name}?"),
                "This cannot be undone.",
                ["Keep", "Delete"],
            ),
            Dialog::SavePreset(preset) => {
                let taken = bank.presets.values().any(|own| own.name == preset.name.trim());
                ask_name(ui, "Save a preset", &mut preset.name, Name::Replaces.if_so(taken))
            }
            Dialog::SaveLook { scene, name, .. } => {
                let taken =
                    bank.looks.get(scene).is_some_and(|looks| looks.contains_key(name.trim()));
                ask_name(ui, "Save this look", name, Name::Replaces.if_so(taken))
            }
            Dialog::NewSet { name } => {
                let taken = bank.sets.values().any(|own| own.name == name.trim());
                ask_name(ui, "New set list", name, Name::Taken.if_so(taken))
            }
        }
    }
}

impl Dialog {
    fn into_action(self, inputs: &Inputs<'_>) -> Option<Action> {
        let edit = match self {
            Self::Help => return None,
            Self::Quit => return Some(Action::Quit),
            Self::Choose(chooser) => return chooser.edit(inputs.folder).ok().map(Action::from),
            Self::OpenShow { path, .. } => return Some(ShowEdit::Open(path).into()),
            Self::GoBack(version) => return Some(ShowEdit::GoBack(version.file_name).into()),
            Self::SavePreset(preset) => {
                let is_named_so = |id: &&str| {
                    inputs.show.bank().presets.get(*id).is_some_and(|own| own.name == preset.name)
                };
                match inputs.show.current_preset().filter(is_named_so) {
                    Some(id) => Edit::ReplacePreset { id: id.to_owned(), preset },
                    None => Edit::SavePreset(preset),
                }
            }
            Self::RenamePreset { id, name } => Edit::RenamePreset { id, name },
            Self::RenameSet { id, set } => Edit::ChangeSet { id, set },
            Self::DeleteSet { id, .. } => Edit::DeleteSet { id },
            Self::SaveLook { scene, values, name } => {
                Edit::Look { scene, name, values: Some(values) }
            }
            Self::DeleteLook { scene, name } => Edit::Look { scene, name, values: None },
            Self::NewSet { name } => Edit::SaveSet(SetList { name, ..SetList::default() }),
            Self::DeletePreset { id, .. } => Edit::DeletePreset { id },
        };
        Some(edit.into())
    }
}

pub(super) fn answers(ui: &mut Ui, no: &str, yes: Button<'_>) -> Answer {
    ui.add_space(12.0);
    let [left, right] = widgets::strip(ui, 36.0).columns(8.0);
    match (Button::new(no).show(ui, left).clicked(), yes.show(ui, right).clicked()) {
        (true, _) => Answer::No,
        (_, true) => Answer::Yes,
        _ => Answer::Pending,
    }
}

fn confirm(ui: &mut Ui, title: &str, words: &str, [no, yes]: [&str; 2]) -> Answer {
    ui.heading(title);
    note(ui, words);
    answers(ui, no, Button::new(yes).colour(ALERT))
}

fn ask_name(ui: &mut Ui, title: &str, name: &mut String, state: Name) -> Answer {
    ui.heading(title);
    ui.add_space(6.0);
    let rect = widgets::strip(ui, 34.0);
    let field = widgets::field(ui, rect, name, "Name");
    let (entered, is_named) =
        (widgets::entered(ui, &field), !name.trim().is_empty() && state != Name::Taken);
    widgets::focus_and_select(ui, &field, name);
    let words = match state {
        Name::Free => "Save",
        Name::Replaces => "Replace",
        Name::Taken => "That name is taken",
    };
    let save = Button::new(words).colour(MASTER);
    let answer = answers(ui, "Cancel", save.lit(is_named).enabled(is_named));
    let answer = if entered && is_named { Answer::Yes } else { answer };
    if matches!(answer, Answer::Yes) {
        *name = name.trim().to_owned();
    }
    answer
}

fn help(ui: &mut Ui) -> Answer {
    ui.heading("Keys and gestures");
    ui.add_space(8.0);
    let keys = SHORTCUTS.iter().map(|shortcut| {
        (
            ui.format_shortcut(&KeyboardShortcut::new(shortcut.modifiers, shortcut.key)),
            shortcut.meaning,
        )
    });
    let lines: Vec<_> =
        keys.chain(GESTURES.map(|(what, meaning)| (what.to_owned(), meaning))).collect();
    let rows = lines.len().div_ceil(2);
    let strips: Vec<_> = (0..rows).map(|_| widgets::strip(ui, 24.0)).collect();
    for (index, (keys, meaning)) in lines.iter().enumerate() {
        let mut line = strips[index % rows].column(index / rows, 2, 24.0);
        widgets::badge(
            ui,
            line.cut_left(104.0, 12.0),
            Align2::RIGHT_CENTER,
            keys,
            theme::LINE,
            TEXT,
        );
        widgets::label(ui, line, meaning, TEXT);
    }
    ui.add_space(8.0);
    let mut foot = widgets::strip(ui, 32.0);
    ui.painter().hline(foot.x_range(), foot.top() - 6.0, (1.0, RAISED));
    let close = Button::new("Close").show(ui, foot.cut_right(90.0, 8.0));
    let legend = "Green is modulation. Yellow marks a binding, and where a fader waits to pick up.";
    widgets::label(ui, foot, legend, DIM);
    if close.clicked() { Answer::No } else { Answer::Pending }
}
