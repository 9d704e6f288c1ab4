//! What the inspector shows, and the actions that change it.

use egui::Ui;

use super::View;
use crate::show::{ChannelId, Command, Deck, LayerId, Rack, SlotId};

/// How long a new layer is waited for. What was dropped may turn out not to be one.
const EXPECT_SECONDS: f64 = 3.0;
/// Until the engine has drawn a newly selected layer, its preview holds the one before.
const PREVIEW_LAG_SECONDS: f64 = 0.3;

#[derive(Default)]
pub struct Selection {
    subject: Subject,
    /// One of the subject's effects.
    pub effect: Option<SlotId>,
    /// The layer that was selected last. Its slot goes with it when it moves in the stack.
    layer: Option<SlotId>,
    since: f64,
    /// A layer that was asked for, and when. It is selected once the show has it.
    expected: Option<(LayerId, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Subject {
    Deck(Deck),
    Layer,
    Master,
}

impl Default for Subject {
    fn default() -> Self {
        Self::Deck(Deck::A)
    }
}

impl View<'_> {
    /// None for the master.
    pub(super) fn selected(&self) -> Option<ChannelId> {
        match self.window.selection.subject {
            Subject::Deck(deck) => Some(deck.into()),
            Subject::Layer => self.last_selected_layer().map(Into::into),
            Subject::Master => None,
        }
    }

    pub(super) fn selected_layer(&self) -> Option<LayerId> {
        self.selected()?.layer()
    }

    pub(super) fn last_selected_layer(&self) -> Option<LayerId> {
        self.layer_of(self.window.selection.layer?)
    }

    pub(super) fn layer_of(&self, scene: SlotId) -> Option<LayerId> {
        self.show.slot_with_id(scene)?.place.channel()?.layer()
    }

    /// Whether the layers' one live preview shows this layer.
    pub(super) fn has_live_preview(&self, layer: LayerId) -> bool {
        self.selected_layer() == Some(layer)
            && self.show.scene(layer).playing.is_some()
            && self.now - self.window.selection.since > PREVIEW_LAG_SECONDS
    }

    pub(super) fn select(&mut self, channel: impl Into<ChannelId>) {
        let channel = channel.into();
        if self.selected() != Some(channel) {
            self.begin(match channel {
                ChannelId::Deck(deck) => Subject::Deck(deck),
                ChannelId::Layer(_) => Subject::Layer,
            });
        }
        let selection = &mut self.window.selection;
        selection.effect = None;
        selection.layer = channel.layer().map(|own| self.show.scene(own).id).or(selection.layer);
    }

    pub(super) fn select_master(&mut self) {
        if self.selected().is_some() {
            self.begin(Subject::Master);
            let first = self.effects_in(Rack::Master).find(|slot| !self.show.is_at_rest(slot));
            self.window.selection.effect = first.map(|slot| slot.id);
        }
    }

    fn begin(&mut self, subject: Subject) {
        let selection = &mut self.window.selection;
        (selection.subject, selection.since, selection.expected) = (subject, self.now, None);
        self.window.rack.follow(self.now);
    }

    /// An inspector that shows a deck's scene follows to the deck that is loaded. One that shows
    /// anything else is being played, and stays.
    pub(super) fn load(&mut self, channel: impl Into<ChannelId>, content: &str) {
        let (channel, selection) = (channel.into(), &self.window.selection);
        let follows = matches!(selection.subject, Subject::Deck(_)) && selection.effect.is_none();
        if follows || channel.layer().is_some() {
            self.select(channel);
        }
        self.act(Command::load(channel, content));
    }

    pub(super) fn add_layer(&mut self, content: &str) {
        self.act(Command::AddLayer { content: content.to_owned() });
        self.expect_layer();
    }

    pub(super) fn expect_layer(&mut self) {
        self.window.selection.expected = self.show.free_layer().map(|layer| (layer, self.now));
    }

    pub(super) fn remove_layer(&mut self, layer: LayerId) {
        self.act(Command::RemoveLayer(layer));
        if self.selected_layer() == Some(layer) {
            self.select(self.show.on_air());
        }
    }

    /// Follows what has become of the show since the last frame.
    pub(super) fn update_selection(&mut self, ui: &Ui) {
        let (show, now) = (self.show, self.now);
        let selection = &mut self.window.selection;
        selection.effect.take_if(|id| show.slot_with_id(*id).is_none());
        selection.expected.take_if(|(_, since)| now - *since > EXPECT_SECONDS);
        let come = selection.expected.take_if(|(layer, _)| !show.channel(*layer).is_empty());
        if let Some((layer, _)) = come {
            self.select(layer);
        }
        self.watch_typing(ui);
    }
}
