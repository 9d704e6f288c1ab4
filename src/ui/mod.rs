//! The control window, as a function from plain [`Inputs`] to [`Action`]s.
//!
//! It owns no device, file or thread, and keeps only what is about the window itself, such as what
//! is selected. So it cannot hold up the projector, and tests drive it with no GPU. Under the top
//! bar is one of two views, Perform or Set up, and each part of those has a fixed place.

mod chooser;
mod controls;
mod deck;
mod dialogs;
mod drops;
mod inputs;
mod inspector;
mod keys;
mod layers;
mod library;
mod listing;
mod meters;
mod mixer;
mod output;
mod selection;
mod setup;
mod steady_list;
#[cfg(test)]
mod tests;
mod theme;
mod top_bar;
mod widgets;

use egui::{Rect, Ui, Vec2, vec2};

pub use self::chooser::{FolderEntry, FolderListing};
pub use self::inputs::{
    Action, Inputs, Monitor, OscList, OutputState, Outputs, OutputsAction, Pictures, Timing,
};
pub use self::listing::Listing;
use self::mixer::CROSSFADER_HEIGHT;
use self::steady_list::SteadyList;
use self::theme::GAP;
pub use self::theme::{BACKDROP, install_theme};
use self::widgets::Cut;
use crate::output::layout::Guides;
use crate::show::{Change, Command, Deck, LayerId, ParamId, Show};

/// The least room, in points, in which everything has its place.
const DESIGN_SIZE: Vec2 = vec2(1280.0, 680.0);
const TOP_BAR_HEIGHT: f32 = 34.0;

/// The zoom for a window of `size` points. A small one shrinks the whole, so the mix is never out
/// of reach; a large one shares its room between larger targets and more of them.
pub fn zoom_for(size: Vec2) -> f32 {
    let fit = (size / DESIGN_SIZE).min_elem();
    let zoom = fit.min(0.5 + fit / 2.0);
    ((zoom * 20.0 + 1e-3).floor() / 20.0).max(0.25)
}

#[derive(Default)]
pub struct Window {
    library: library::State,
    setup: setup::State,
    selection: selection::Selection,
    /// The layers that are listed, from the lowest.
    layers: SteadyList,
    /// The effects that the inspector lists.
    rack: SteadyList,
    dialog: Option<dialogs::Dialog>,
    /// The control whose modulators are being edited.
    modulating: Option<ParamId>,
    typing: controls::Typing,
    dropped: Option<drops::Pending>,
    previewed_layer: Option<LayerId>,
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
    /// In seconds, by the window's clock.
    now: f64,
    /// Of two that overlap, the later one counts.
    drop_zones: Vec<drops::Zone>,
}

impl Window {
    pub fn show(&mut self, ui: &mut Ui, inputs: &Inputs<'_>) -> Vec<Action> {
        let (actions, drop_zones, now) = (Vec::new(), Vec::new(), ui.time());
        let mut view = View { inputs, show: inputs.show, window: self, actions, now, drop_zones };
        view.update_selection(ui);
        view.outputs_questions(ui);
        view.keys(ui);
        let mut rest = ui.max_rect().shrink(GAP);
        view.top_bar(ui, rest.cut_top(TOP_BAR_HEIGHT, GAP));
        match view.window.setup.is_open {
            true => view.setup(ui, rest),
            false => view.perform(ui, rest),
        }
        view.take_drops(ui);
        view.modulation_editor(ui);
        view.dialog(ui);
        view.window.previewed_layer = view.selected_layer();
        view.actions
    }

    /// The layer whose live picture the window wants.
    pub fn previewed_layer(&self) -> Option<LayerId> {
        self.previewed_layer
    }

    /// What the editor wants drawn on the output at this place in the venue.
    pub fn guides(&self, output: usize) -> Guides {
        self.setup.guides(output)
    }

    pub fn ask_to_quit(&mut self) {
        self.dialog = Some(dialogs::Dialog::Quit);
    }
}

impl View<'_> {
    fn perform(&mut self, ui: &mut Ui, mut rect: Rect) {
        let ui = &mut widgets::region(ui, rect, "perform");
        let width = rect.width();
        let mut top = rect.cut_top((rect.height() * 0.4).min(width * 0.2).round(), GAP);
        let output_width = (top.height() - CROSSFADER_HEIGHT - GAP) * 16.0 / 9.0;
        let flank_width = (width * 0.128).round();
        let deck_width = ((width - output_width) / 2.0 - flank_width - 2.0 * GAP).round();
        self.deck(ui, top.cut_left(deck_width, GAP), Deck::A);
        self.deck(ui, top.cut_right(deck_width, GAP), Deck::B);
        self.crossfader_strip(ui, top.cut_bottom(CROSSFADER_HEIGHT, GAP));
        self.music(ui, top.cut_left(flank_width, GAP));
        self.mixer(ui, top.cut_right(flank_width, GAP));
        self.output(ui, top);

        let inspector = rect.cut_right((width * 0.3).round(), GAP);
        let layers = rect.cut_right((width * 0.28).min(400.0).round(), GAP);
        self.library(ui, rect);
        self.layers(ui, layers);
        self.inspector(ui, inspector);
    }

    fn act(&mut self, action: impl Into<Action>) {
        self.actions.push(action.into());
    }

    fn change(&mut self, param: ParamId, change: Change) {
        self.act(Command::control(param, change));
    }

    /// The deck that is free to be given another scene.
    fn cue_deck(&self) -> Deck {
        self.show.on_air().other()
    }
}
