//! The library: search, tags, favourites, and a tile for each scene.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{Align2, Rect, Role, Sense, Ui, vec2};

use super::tiles;
use crate::show::{ChannelId, Deck, LayerId};
use crate::store::Edit;
use crate::ui::View;
use crate::ui::inputs::{Entry, Listing};
use crate::ui::theme::{
    self, ATTENTION, BACKDROP, DIM, GAP, LAYER, ROW, SHADE, TEXT, channel_colour, channel_name,
};
use crate::ui::widgets::{self, Button, Cut, spoken};

/// The tags of scenes that `lumadeck check` found broken, or deaf to the music.
const UNREACTIVE: [&str; 2] = ["failed", "ambient"];

/// The id of the scene whose tile is being dragged.
pub struct Dragged(pub String);

#[derive(Default)]
pub struct State {
    pub wants_focus: bool,
    filter: Filter,
    found: Option<Found>,
}

#[derive(Clone, Default, PartialEq)]
struct Filter {
    search: String,
    tag: Option<String>,
    only_reactive: bool,
    /// With some, only these.
    favourites: Option<BTreeSet<String>>,
}

/// The last search, which stands until its filter or the library changes.
struct Found {
    filter: Filter,
    listing: Arc<Listing>,
    indices: Arc<[usize]>,
}

impl State {
    fn search(&mut self, listing: &Arc<Listing>) -> Arc<[usize]> {
        let stands =
            |found: &Found| found.filter == self.filter && Arc::ptr_eq(&found.listing, listing);
        let found = self.found.take().filter(stands).unwrap_or_else(|| {
            let Filter { search, tag, only_reactive, favourites } = &self.filter;
            let fits = |&at: &usize| {
                let entry = &listing.entries[at];
                tag.as_ref().is_none_or(|tag| entry.tags.contains(tag))
                    && !(*only_reactive
                        && entry.tags.iter().any(|tag| UNREACTIVE.contains(&&**tag)))
                    && favourites.as_ref().is_none_or(|ids| ids.contains(&entry.id))
            };
            let indices = listing.search(search).filter(fits).collect();
            Found { filter: self.filter.clone(), listing: listing.clone(), indices }
        });
        self.found.insert(found).indices.clone()
    }
}

impl View<'_> {
    pub(super) fn scenes_page(&mut self, ui: &mut Ui, mut rect: Rect) {
        let (listing, favourites) = (self.inputs.scenes, &self.show.bank().favourites);
        let state = &mut self.window.library.scenes;
        let mut tools = rect.cut_top(ROW, GAP);
        let count = tools.cut_right(if listing.entries.len() < 100 { 50.0 } else { 88.0 }, GAP);

        let only_favourites = state.filter.favourites.is_some();
        let star = Button::new("★").named("Only favourites").colour(ATTENTION).lit(only_favourites);
        let only_favourites = only_favourites ^ star.show(ui, tools.cut_right(36.0, 4.0)).clicked();
        state.filter.favourites = only_favourites.then(|| favourites.clone());

        if listing.tags.iter().any(|tag| UNREACTIVE.contains(&&**tag)) {
            let hide = Button::new("Reactive").named("Hide failed and ambient scenes");
            let hide = hide.colour(theme::MODULATION).lit(state.filter.only_reactive);
            state.filter.only_reactive ^= hide.show(ui, tools.cut_right(76.0, 4.0)).clicked();
        }

        let chosen = state.filter.tag.as_deref().map_or("All tags".to_owned(), spoken);
        let button = widgets::list_button(ui, tools.cut_right(104.0, 4.0), "Tags", "", &chosen);
        if widgets::is_open(&button) {
            let tags: Vec<&str> =
                ["all tags"].into_iter().chain(listing.tags.iter().map(String::as_str)).collect();
            let chosen = tags.iter().position(|tag| state.filter.tag.as_deref() == Some(tag));
            if let Some(index) = widgets::pick(&button, &tags, chosen.or(Some(0)), |tag| tag) {
                state.filter.tag = (index > 0).then(|| tags[index].to_owned());
            }
        }

        let field = widgets::field(ui, tools, &mut state.filter.search, "Search scenes");
        if std::mem::take(&mut state.wants_focus) {
            field.request_focus();
        }
        let found = state.search(listing);
        let words = format!("{} of {}", found.len(), listing.entries.len());
        widgets::text(ui, count, Align2::RIGHT_CENTER, &words, theme::small(), DIM);
        if let Some(&first) = found.first().filter(|_| widgets::entered(ui, &field)) {
            self.load(self.cue_deck(), &listing.entries[first].id);
        }
        if found.is_empty() {
            let words = "No scene fits. Clear the search, the tag or the star.";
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
        let response =
            widgets::sense(ui, rect, Sense::click_and_drag(), Role::Button, &identity.name);
        let picture = self.tile(ui, rect, Some(id), &identity.name).shrink(4.0);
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
                &identity.name,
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
            widgets::note(ui, &credit.chain(&entry.tags).cloned().collect::<Vec<_>>().join(" · "));
        });
    }
}
