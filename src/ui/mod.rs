//! The control window, as a function from plain [`Inputs`] to [`Action`]s.
//!
//! It owns no device, file or thread, and keeps only what is about the window itself, such as the
//! open page. So it cannot hold up the projector, and tests drive it with no GPU. The decks stand
//! left and right at full height and the mix between them, all in fixed places; only the pages
//! under the mix take turns.

mod controls;
mod deck;
mod dialogs;
mod inputs;
mod keys;
mod meters;
mod mixer;
mod pages;
mod rack;
#[cfg(test)]
mod tests;
mod theme;
mod top_bar;
mod widgets;

use egui::{Rect, Ui, Vec2, vec2};

pub use self::inputs::{Action, Inputs, Listing, Monitors, OscList, Pictures, Timing};
use self::theme::GAP;
pub use self::theme::{BACKDROP, install_theme};
use self::widgets::Cut;
use crate::show::{Change, Command, Deck, Show, SlotId};

/// The least room, in points, in which everything has its place.
const DESIGN_SIZE: Vec2 = vec2(1280.0, 680.0);
const TOP_BAR_HEIGHT: f32 = 34.0;
const MIXER_HEIGHT: f32 = 98.0;

/// The zoom for a window of `size` points. A small one shrinks the whole, so the mix is never out
/// of reach; a large one shares its room between larger targets and more of them.
pub fn zoom_for(size: Vec2) -> f32 {
    let fit = (size / DESIGN_SIZE).min_elem();
    let zoom = fit.min(0.5 + fit / 2.0);
    ((zoom * 20.0 + 1e-3).floor() / 20.0).max(0.25)
}

#[derive(Default)]
pub struct Window {
    pages: pages::State,
    dialog: Option<dialogs::Dialog>,
    /// The address whose modulators are being edited.
    modulating: Option<String>,
    /// The slot of each rack's open effect: deck A, deck B, master.
    open_effects: [Option<SlotId>; 3],
    /// A dropped file that waits to learn where the pointer is, and since when.
    dropped: Option<(std::path::PathBuf, f64)>,
    /// Keys go to the scenes, not to the shortcuts.
    keys_to_scenes: bool,
    /// The serial of the newest notice, and when it came.
    newest_notice: (u64, f64),
    /// The serial of the newest notice that the System page has shown.
    read_notice: u64,
}

/// One drawing of the window. Each part of it is a method, in the file named after that part.
struct View<'a> {
    inputs: &'a Inputs<'a>,
    show: &'a Show,
    window: &'a mut Window,
    actions: Vec<Action>,
}

impl Window {
    pub fn show(&mut self, ui: &mut Ui, inputs: &Inputs<'_>) -> Vec<Action> {
        let mut view = View { inputs, show: inputs.show, window: self, actions: Vec::new() };
        view.keys(ui);
        view.lay_out(ui);
        view.modulation_editor(ui);
        view.dialog(ui);
        view.actions
    }

    pub fn ask_to_quit(&mut self) {
        self.dialog = Some(dialogs::Dialog::Quit);
    }
}

impl View<'_> {
    fn lay_out(&mut self, ui: &mut Ui) {
        let mut rest = ui.max_rect().shrink(GAP);
        self.top_bar(ui, rest.cut_top(TOP_BAR_HEIGHT, GAP));
        let deck_width = (rest.width() * 0.24).round();
        let decks: [Rect; 2] = [rest.cut_left(deck_width, GAP), rest.cut_right(deck_width, GAP)];
        for deck in Deck::BOTH {
            self.deck(ui, decks[deck as usize], deck);
        }
        let output_height = (rest.height() * 0.36).min((rest.width() - 272.0) * 9.0 / 16.0).round();
        let mut top = rest.cut_top(output_height, GAP);
        let flank_width = ((top.width() - output_height * 16.0 / 9.0) / 2.0 - GAP).round();
        self.sound_meters(ui, top.cut_left(flank_width, GAP));
        self.tempo(ui, top.cut_right(flank_width, GAP));
        self.output(ui, top);
        self.mixer(ui, rest.cut_top(MIXER_HEIGHT, GAP));
        self.pages(ui, rest);
        self.take_drops(ui, decks);
    }

    fn act(&mut self, action: impl Into<Action>) {
        self.actions.push(action.into());
    }

    fn change(&mut self, address: &str, change: Change) {
        self.act(Command::control(address, change));
    }

    /// The deck that is free to be given another scene.
    fn cue_deck(&self) -> Deck {
        self.show.on_air().other()
    }
}
