//! The library: a tile for each scene.

use egui::{Align2, Rect, Role, Sense, Ui, vec2};

use super::tiles;
use crate::show::{ChannelId, Deck, LayerId};
use crate::store::Edit;
use crate::ui::View;
use crate::ui::chooser::Purpose;
use crate::ui::listing::Entry;
use crate::ui::theme::{
    self, ATTENTION, BACKDROP, DIM, GAP, LAYER, ROW, SHADE, TEXT, channel_colour, channel_name,
};
use crate::ui::widgets::{self, Button, Cut};

const ADD_YOUR_OWN: &str =
    "Add your own clips and shaders: drop a folder on the window, or click here";

/// The id of the scene whose tile is being dragged.
pub struct Dragged(pub String);

impl View<'_> {
    pub(super) fn scenes_page(&mut self, ui: &mut Ui, beside_tabs: Rect, mut rect: Rect) {
        self.place_chooser(ui, beside_tabs);
        self.filter_tools(ui, rect.cut_top(ROW, GAP));
        let (listing, found) = (self.inputs.scenes, self.found_scenes());
        if listing.folders.is_empty()
            && Button::new(ADD_YOUR_OWN).colour(DIM).show(ui, rect.cut_bottom(22.0, 6.0)).clicked()
        {
            self.begin_choosing(Purpose::AddFolder);
        }
        if found.is_empty() {
            let words = "No scene fits. Clear the search or a filter.";
            widgets::text(ui, rect, Align2::CENTER_CENTER, words, theme::body(), DIM);
        }
        tiles::grid(ui, rect, found.len(), |ui, rect, index| {
            self.scene_tile(ui, rect, &listing.entries[found[index]]);
        });
    }

    /// Marks where the scene plays. Under the pointer, offers the places where it could.
    fn tile_targets(&mut self, ui: &mut Ui, tile: Rect, picture: Rect, id: &str, is_hovered: bool) {
        let show = self.show;
        let plays =
            |channel: ChannelId| show.scene(channel).content().is_some_and(|own| **own == *id);
        let button_at = |corner: Align2| corner.align_size_within_rect(vec2(30.0, 24.0), picture);
        if is_hovered {
            let button = Button::new("+").named("Add as a layer").colour(LAYER);
            if button.show(ui, button_at(Align2::LEFT_TOP)).clicked() {
                self.add_layer(id);
            }
        } else if let Some(layer) = LayerId::ALL.into_iter().rfind(|&layer| plays(layer.into())) {
            let number = layer.number().to_string();
            widgets::badge(ui, picture, Align2::LEFT_TOP, &number, LAYER, BACKDROP);
        }
        for (deck, corner) in [(Deck::A, Align2::LEFT_BOTTOM), (Deck::B, Align2::RIGHT_BOTTOM)] {
            let (letter, colour, plays) =
                (channel_name(deck), channel_colour(deck), plays(deck.into()));
            if plays {
                widgets::outline(ui, tile, 2.0, colour);
            }
            if is_hovered {
                let name = format!("Load on {letter}");
                let button = Button::new(&letter).named(&name).colour(colour).lit(plays);
                if button.show(ui, button_at(corner)).clicked() {
                    self.load(deck, id);
                }
            } else if plays {
                widgets::badge(ui, picture, corner, &letter, colour, BACKDROP);
            }
        }
    }

    fn scene_tile(&mut self, ui: &mut Ui, rect: Rect, entry: &Entry) {
        let Entry { id, identity, .. } = entry;
        let name = match &*entry.distinction {
            "" => identity.name.clone(),
            distinction => format!("{} ({distinction})", identity.name),
        };
        let response = widgets::sense(ui, rect, Sense::click_and_drag(), Role::Button, &name);
        let picture =
            self.tile(ui, rect, Some(id), [&identity.name, &entry.distinction]).shrink(4.0);
        let is_hovered = response.contains_pointer() && ui.dragged_id().is_none();
        if response.clicked() {
            self.load(self.cue_deck(), id);
        }
        response.dnd_set_drag_payload(Dragged(id.clone()));
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
            let layer = egui::LayerId::new(egui::Order::Tooltip, response.id);
            let mut above = ui.new_child(egui::UiBuilder::new().layer_id(layer));
            above.set_clip_rect(Rect::EVERYTHING);
            self.tile(
                &above,
                Rect::from_center_size(pointer, rect.size()),
                Some(id),
                [&identity.name, &entry.distinction],
            );
        }
        if is_hovered {
            widgets::outline(ui, rect, 1.5, TEXT);
        }
        self.tile_targets(ui, rect, picture, id, is_hovered);
        let is_favourite = self.show.bank().favourites.contains(id);
        if is_favourite || is_hovered {
            let corner = Align2::RIGHT_TOP.align_size_within_rect(vec2(24.0, 24.0), picture);
            let (sign, ink) = if is_favourite { ("★", ATTENTION) } else { ("☆", TEXT) };
            ui.painter().circle_filled(corner.center(), 11.0, SHADE);
            widgets::text(ui, corner, Align2::CENTER_CENTER, sign, theme::body(), ink);
            let name = format!("Favourite {}", identity.name);
            if widgets::sense(ui, corner, Sense::click(), Role::Button, &name).clicked() {
                self.act(Edit::Favourite { id: id.clone(), on: !is_favourite });
            }
        }
        response.on_hover_ui(|ui| {
            ui.set_max_width(260.0);
            ui.label(if identity.description.is_empty() {
                &identity.name
            } else {
                &identity.description
            });
            let credit = [&identity.credit].into_iter().filter(|credit| !credit.is_empty());
            let words = credit.chain(&entry.tags).chain([&entry.kind]);
            widgets::note(ui, &words.cloned().collect::<Vec<_>>().join(" · "));
            entry.file.iter().for_each(|file| widgets::note(ui, &file.to_string_lossy()));
        });
    }
}
