//! The controls of whatever is selected: a deck, a layer, the master, or an effect of one of them.

mod channel;
mod looks;
mod rack;

use egui::{Rect, Ui};

use super::View;
use super::steady_list::is_in_use;
use super::theme::{GAP, LAYER, MASTER, ROW, channel_colour, channel_name};
use super::widgets::{self, Cut};
use crate::show::{ChannelId, Deck, Rack};

impl View<'_> {
    pub(super) fn inspector(&mut self, ui: &mut Ui, rect: Rect) {
        let ui = &mut widgets::region(ui, rect, "inspector");
        let is_held = is_in_use(ui, rect);
        let has_gone = |layer| self.show.channel(layer).is_untouched();
        if !is_held && self.selected_layer().is_some_and(has_gone) {
            self.select(self.show.on_air());
        }
        let (tabs, rest) = widgets::tabbed_panel(ui, rect);
        self.inspector_tabs(ui, tabs);
        let subject = self.selected().map(|channel| self.show.scene(channel).id);
        let ui = &mut widgets::region(ui, rest, &format!("{subject:?}"));
        match self.selected() {
            Some(channel) => self.inspect_channel(ui, rest, channel, is_held),
            None => self.inspect_master(ui, rest, is_held),
        }
    }

    fn inspector_tabs(&mut self, ui: &mut Ui, rect: Rect) {
        let [a, b, master, last] = rect.columns(0.0);
        for (deck, rect) in [(Deck::A, a), (Deck::B, b)] {
            let (name, is_open) =
                (format!("Deck {}", channel_name(deck)), self.selected() == Some(deck.into()));
            if widgets::tab(ui, rect, &name, is_open, channel_colour(deck)).clicked() {
                self.select(deck);
            }
        }
        if widgets::tab(ui, master, "Master", self.selected().is_none(), MASTER).clicked() {
            self.select_master();
        }
        let stack = self.stack();
        let layer = self.last_selected_layer().filter(|layer| stack.contains(layer));
        if let Some(layer) = layer.or(stack.last().copied()) {
            let is_open = self.selected_layer().is_some();
            if widgets::tab(ui, last, &channel_name(layer), is_open, LAYER).clicked() {
                self.select(layer);
            }
        }
    }

    /// The rack keeps to the foot, in reach however many controls the scene has.
    fn inspect_channel(&mut self, ui: &mut Ui, mut rect: Rect, channel: ChannelId, is_held: bool) {
        const COLUMNS: usize = 2;
        const MOST_ROWS: usize = 3;
        let rack = Rack::Channel(channel);
        let effects = self.listed_effects(rack, is_held);
        let rows = (effects.len() + 1).div_ceil(COLUMNS).min(MOST_ROWS);
        let foot = rect.cut_bottom(rows as f32 * (ROW + 4.0) - 4.0, GAP + 5.0);
        let rule = foot.x_range().expand(GAP);
        ui.painter().hline(rule, foot.top() - GAP, (1.0, super::theme::RAISED));
        self.rack(ui, foot, rack, &effects, COLUMNS);
        if !self.selected_effect(ui, rect, rack) {
            self.channel_controls(ui, rect, channel);
        }
    }

    fn inspect_master(&mut self, ui: &mut Ui, rect: Rect, is_held: bool) {
        let [list, details] = rect.columns(GAP + 2.0);
        let effects = self.listed_effects(Rack::Master, is_held);
        self.rack(ui, list, Rack::Master, &effects, 1);
        if !self.selected_effect(ui, details, Rack::Master) {
            let words = "Master effects act on the mix and on the layers that are not pinned. \
                Touch one to see its controls.";
            widgets::scrolling(ui, details, "hint", |ui| widgets::note(ui, words));
        }
    }
}
