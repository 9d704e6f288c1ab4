//! Which scenes the library shows, and the row of tools that says so.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use egui::{Align2, Rect, Ui};

use crate::show::preset::PresetCommand;
use crate::ui::View;
use crate::ui::chooser::Purpose;
use crate::ui::listing::{Entry, Listing};
use crate::ui::theme::{self, ATTENTION, DIM, GAP};
use crate::ui::widgets::{self, Button, Cut, spoken};

/// The tags of scenes that `lumadeck check` found broken, or deaf to the music.
const UNREACTIVE: [&str; 2] = ["failed", "ambient"];
const PLACES: [&str; 4] = ["All scenes", "Recent", "Mine", "Shipped"];

#[derive(Default)]
pub struct State {
    pub wants_focus: bool,
    filter: Filter,
    found: Option<Found>,
    /// Whether the show has been told to step through fewer than all.
    is_followed: bool,
}

#[derive(Clone, Default, PartialEq)]
enum Place {
    #[default]
    All,
    /// As they were when this was chosen, so that playing one does not move the tiles.
    Recent(Vec<String>),
    Mine,
    Shipped,
    /// With its name.
    Folder(String, PathBuf),
}

#[derive(Clone, Default, PartialEq)]
struct Filter {
    search: String,
    place: Place,
    kind: Option<String>,
    tag: Option<String>,
    only_reactive: bool,
    /// With some, only these.
    favourites: Option<BTreeSet<String>>,
}

impl Filter {
    fn fits(&self, entry: &Entry) -> bool {
        let is_in_place = match &self.place {
            Place::All => true,
            Place::Recent(ids) => ids.contains(&entry.id),
            Place::Mine => entry.file.is_some(),
            Place::Shipped => entry.file.is_none(),
            Place::Folder(_, folder) => {
                entry.file.as_ref().is_some_and(|own| own.starts_with(folder))
            }
        };
        is_in_place
            && self.kind.as_ref().is_none_or(|kind| entry.kind == *kind)
            && self.tag.as_ref().is_none_or(|tag| entry.tags.contains(tag))
            && !(self.only_reactive && entry.tags.iter().any(|tag| UNREACTIVE.contains(&&**tag)))
            && self.favourites.as_ref().is_none_or(|ids| ids.contains(&entry.id))
    }
}

/// The last search, which stands until its filter or the library changes.
struct Found {
    filter: Filter,
    listing: Arc<Listing>,
    indices: Arc<[usize]>,
}

impl View<'_> {
    /// The places in the listing of the scenes that fit. Next and previous step through the same.
    pub(super) fn found_scenes(&mut self) -> Arc<[usize]> {
        let (listing, state) = (self.inputs.scenes, &mut self.window.library.scenes);
        let stands =
            |found: &&Found| found.filter == state.filter && Arc::ptr_eq(&found.listing, listing);
        if let Some(found) = state.found.as_ref().filter(stands) {
            return found.indices.clone();
        }
        let filter = state.filter.clone();
        let mut indices: Vec<usize> = listing
            .search(&filter.search)
            .filter(|&at| filter.fits(&listing.entries[at]))
            .collect();
        if let Place::Recent(ids) = &filter.place {
            indices.sort_by_key(|&at| ids.iter().position(|id| *id == listing.entries[at].id));
        }
        let is_narrowed = filter != Filter::default() && !indices.is_empty();
        let ids = indices
            .iter()
            .filter(|_| is_narrowed)
            .map(|&at| listing.entries[at].id.clone())
            .collect();
        let indices = Arc::<[usize]>::from(indices);
        state.found = Some(Found { filter, listing: listing.clone(), indices: indices.clone() });
        if std::mem::replace(&mut state.is_followed, is_narrowed) || is_narrowed {
            self.act(PresetCommand::Browse(ids));
        }
        indices
    }

    pub(super) fn place_chooser(&mut self, ui: &mut Ui, mut rect: Rect) {
        if Button::new("+")
            .named("Add a library folder")
            .show(ui, rect.cut_right(30.0, 4.0))
            .clicked()
        {
            self.begin_choosing(Purpose::AddFolder);
        }
        let (folders, place) =
            (&self.inputs.scenes.folders, &mut self.window.library.scenes.filter.place);
        let (name, chosen) = match &*place {
            Place::All => (PLACES[0], Some(0)),
            Place::Recent(_) => (PLACES[1], Some(1)),
            Place::Mine => (PLACES[2], Some(2)),
            Place::Shipped => (PLACES[3], Some(3)),
            Place::Folder(name, path) => {
                (&**name, folders.iter().position(|own| own.1 == *path).map(|at| at + PLACES.len()))
            }
        };
        let button = widgets::list_button(
            ui,
            rect.cut_right(rect.width().min(190.0), 0.0),
            "Folders",
            "",
            name,
        );
        if widgets::is_open(&button) {
            let names: Vec<&str> =
                PLACES.into_iter().chain(folders.iter().map(|own| &*own.0)).collect();
            *place = match widgets::pick(&button, &names, chosen, |name| name) {
                None => return,
                Some(0) => Place::All,
                Some(1) => Place::Recent(self.inputs.store.recent_scenes.clone()),
                Some(2) => Place::Mine,
                Some(3) => Place::Shipped,
                Some(index) => {
                    let (name, path) = folders[index - PLACES.len()].clone();
                    Place::Folder(name, path)
                }
            };
        }
    }

    pub(super) fn filter_tools(&mut self, ui: &mut Ui, mut tools: Rect) {
        let (listing, favourites) = (self.inputs.scenes, &self.show.bank().favourites);
        let state = &mut self.window.library.scenes;
        let count = tools.cut_right(if listing.entries.len() < 100 { 50.0 } else { 88.0 }, GAP);

        let only_favourites = state.filter.favourites.is_some();
        let star = Button::new("★").named("Only favourites").colour(ATTENTION).lit(only_favourites);
        let only_favourites = only_favourites ^ star.show(ui, tools.cut_right(30.0, 4.0)).clicked();
        state.filter.favourites = only_favourites.then(|| favourites.clone());

        if listing.tags.iter().any(|tag| UNREACTIVE.contains(&&**tag)) {
            let hide = Button::new("Reactive").named("Hide failed and ambient scenes");
            let hide = hide.colour(theme::MODULATION).lit(state.filter.only_reactive);
            state.filter.only_reactive ^= hide.show(ui, tools.cut_right(64.0, 4.0)).clicked();
        }
        word_chooser(ui, tools.cut_right(84.0, 4.0), "Tags", &listing.tags, &mut state.filter.tag);
        word_chooser(
            ui,
            tools.cut_right(88.0, 4.0),
            "Kinds",
            &listing.kinds,
            &mut state.filter.kind,
        );

        let field = widgets::field(ui, tools, &mut state.filter.search, "Search scenes");
        if std::mem::take(&mut state.wants_focus) {
            field.request_focus();
        }
        let found = self.found_scenes();
        let words = format!("{} of {}", found.len(), listing.entries.len());
        widgets::text(ui, count, Align2::RIGHT_CENTER, &words, theme::small(), DIM);
        if let Some(&first) = found.first().filter(|_| widgets::entered(ui, &field)) {
            self.load(self.cue_deck(), &listing.entries[first].id);
        }
    }
}

/// One of `words`, or all of them.
fn word_chooser(
    ui: &mut Ui,
    rect: Rect,
    name: &str,
    words: &[String],
    chosen: &mut Option<String>,
) {
    let all = format!("all {}", name.to_lowercase());
    let button = widgets::list_button(ui, rect, name, "", &spoken(chosen.as_ref().unwrap_or(&all)));
    if widgets::is_open(&button) {
        let words: Vec<&String> = [&all].into_iter().chain(words).collect();
        let position = words.iter().position(|word| chosen.as_ref() == Some(word));
        if let Some(index) = widgets::pick(&button, &words, position.or(Some(0)), |word| word) {
            *chosen = (index > 0).then(|| words[index].clone());
        }
    }
}
