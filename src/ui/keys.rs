//! The keyboard. One table serves both the shortcuts and the help, so they cannot disagree.

use egui::{Event, Key, Modifiers, Ui};

use super::dialogs::Dialog;
use super::{Action, View};
use crate::control::Learn;
use crate::show::preset::{autopilot, bank, history};
use crate::show::{Change, ChannelParam, Command, mix, tempo};

pub struct Shortcut {
    pub modifiers: Modifiers,
    pub key: Key,
    pub meaning: &'static str,
    run: fn(&mut View<'_>),
}

const fn key(key: Key, meaning: &'static str, run: fn(&mut View<'_>)) -> Shortcut {
    Shortcut { modifiers: Modifiers::NONE, key, meaning, run }
}

const fn with(modifiers: Modifiers, shortcut: Shortcut) -> Shortcut {
    Shortcut { modifiers, ..shortcut }
}

const COMMAND: Modifiers = Modifiers::COMMAND;
/// Of 128 across the crossfader.
const NUDGE_STEPS: i32 = 8;

pub const SHORTCUTS: [Shortcut; 22] = [
    key(Key::B, "Blackout", |view| view.change(mix::BLACKOUT, Change::Toggle)),
    key(Key::F, "Freeze", |view| view.change(mix::FREEZE, Change::Toggle)),
    key(Key::C, "Cut", |view| view.change(mix::CUT, Change::Fire)),
    key(Key::Space, "Auto fade", |view| view.change(mix::AUTO, Change::Fire)),
    key(Key::ArrowLeft, "Crossfade towards A", |view| {
        view.change(mix::CROSSFADE, Change::Step(-NUDGE_STEPS))
    }),
    key(Key::ArrowRight, "Crossfade towards B", |view| {
        view.change(mix::CROSSFADE, Change::Step(NUDGE_STEPS))
    }),
    key(Key::T, "Tap the tempo", |view| view.change(tempo::TAP, Change::Fire)),
    key(Key::N, "Cue the next scene", |view| {
        view.change(view.cue_deck().param(ChannelParam::Next), Change::Fire)
    }),
    key(Key::P, "Cue the previous scene", |view| {
        view.change(view.cue_deck().param(ChannelParam::Previous), Change::Fire)
    }),
    key(Key::R, "Randomise the cued deck", |view| {
        view.change(view.cue_deck().param(ChannelParam::Randomise), Change::Fire)
    }),
    key(Key::A, "Autopilot", |view| view.change(autopilot::ON, Change::Toggle)),
    key(Key::PageDown, "Next in the set list", |view| view.change(bank::SET_NEXT, Change::Fire)),
    key(Key::PageUp, "Previous in the set list", |view| {
        view.change(bank::SET_PREVIOUS, Change::Fire)
    }),
    key(Key::F11, "Full screen output", |view| view.act(Action::ToggleFullscreen)),
    key(Key::F1, "Help", |view| view.toggle_help()),
    with(COMMAND, key(Key::Z, "Undo", |view| view.undo(false))),
    with(COMMAND.plus(Modifiers::SHIFT), key(Key::Z, "Redo", |view| view.undo(true))),
    with(COMMAND, key(Key::Y, "Redo", |view| view.undo(true))),
    with(COMMAND, key(Key::S, "Save a preset", |view| view.begin_saving_preset())),
    with(COMMAND, key(Key::F, "Search the scenes", |view| view.search_scenes())),
    with(
        COMMAND,
        key(Key::K, "Give the keys to the scenes", |view| view.window.keys_to_scenes ^= true),
    ),
    with(COMMAND, key(Key::Q, "Quit, after asking", |view| view.window.ask_to_quit())),
];

impl View<'_> {
    /// Runs before anything is drawn, and takes the keys that it uses away from the widgets.
    pub(super) fn keys(&mut self, ui: &Ui) {
        if self.window.typing.takes_keys(ui) || ui.text_edit_focused() {
            return;
        }
        let has_popup = ui.any_popup_open();
        let mut events = ui.input_mut(|input| std::mem::take(&mut input.events));
        events.retain(|event| match *event {
            Event::Key { key: Key::Escape, pressed: true, .. } if !has_popup => !self.escape(),
            Event::Key { key, pressed, repeat, modifiers, .. } => {
                !self.key(key, pressed, repeat, modifiers)
            }
            Event::Text(ref text) if text == "?" && !self.window.keys_to_scenes => {
                self.toggle_help();
                false
            }
            _ => true,
        });
        ui.input_mut(|input| input.events = events);
    }

    /// Backs out of one thing, and never out of the show. Returns whether there was one.
    fn escape(&mut self) -> bool {
        if !matches!(self.inputs.controllers.learn, Learn::Idle | Learn::Learned { .. }) {
            self.act(Action::Learn(None));
            return true;
        }
        let window = &mut *self.window;
        window.dialog.take().is_some()
            || window.modulating.take().is_some()
            || std::mem::take(&mut window.keys_to_scenes)
    }

    /// Returns whether the key was used.
    fn key(&mut self, key: Key, pressed: bool, repeat: bool, modifiers: Modifiers) -> bool {
        if let Some(code) = browser_key_code(key) {
            let is_held = self.show.keyboard[usize::from(code)].held;
            if (self.window.keys_to_scenes && !modifiers.command) || (is_held && !pressed) {
                self.act(Command::Key { code, down: pressed });
                return true;
            }
        }
        if self.outputs_key(key, pressed, modifiers) {
            return true;
        }
        let pad = key
            .name()
            .parse::<usize>()
            .ok()
            .filter(|_| modifiers.is_none() || modifiers.shift_only());
        let preset = pad.and_then(|number| {
            let (id, _) = self.show.bank().on_pad(number.checked_sub(1)?)?;
            self.show.preset_pad(id)
        });
        let shortcut =
            SHORTCUTS.iter().find(|own| own.key == key && modifiers.matches_exact(own.modifiers));
        let repeats = matches!(key, Key::ArrowLeft | Key::ArrowRight | Key::N | Key::P);
        if pressed && (repeats || !repeat) {
            shortcut.inspect(|shortcut| (shortcut.run)(self));
            preset.inspect(|pad| self.change(*pad, Change::Fire));
        }
        shortcut.is_some() || preset.is_some()
    }

    /// In the editor of the outputs, the venue's last change. Anywhere else, the show's.
    fn undo(&mut self, is_redo: bool) {
        match self.venue_steps() {
            Some(_) => self.step_venue(is_redo),
            None => self.change(if is_redo { history::REDO } else { history::UNDO }, Change::Fire),
        }
    }

    fn toggle_help(&mut self) {
        let is_open = matches!(self.window.dialog, Some(Dialog::Help));
        self.window.dialog = (!is_open).then_some(Dialog::Help);
    }
}

/// The number by which Shadertoy's keyboard texture knows a key.
fn browser_key_code(key: Key) -> Option<u8> {
    Some(match (key, key.name().as_bytes()) {
        (_, &[character]) if character.is_ascii_alphanumeric() => character,
        (Key::Backspace, _) => 8,
        (Key::Tab, _) => 9,
        (Key::Enter, _) => 13,
        (Key::Space, _) => 32,
        (Key::PageUp, _) => 33,
        (Key::PageDown, _) => 34,
        (Key::ArrowLeft, _) => 37,
        (Key::ArrowUp, _) => 38,
        (Key::ArrowRight, _) => 39,
        (Key::ArrowDown, _) => 40,
        _ => return None,
    })
}
