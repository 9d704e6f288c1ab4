//! What there is to play: scenes, presets and the set list.

mod filter;
mod presets;
mod scenes;
mod set_list;
mod tiles;

use egui::{Rect, Ui};

pub use self::scenes::Dragged;
use super::View;
use super::theme::MASTER;
use super::widgets::{self, Button, Cut};
use crate::store::{Edit, Removed};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Page {
    #[default]
    Scenes,
    Presets,
    SetList,
}

const TABS: [(Page, &str); 3] =
    [(Page::Scenes, "Scenes"), (Page::Presets, "Presets"), (Page::SetList, "Set list")];

#[derive(Default)]
pub struct State {
    page: Page,
    scenes: filter::State,
    /// Pads are dragged, and not played.
    is_arranging: bool,
}

impl View<'_> {
    pub(super) fn library(&mut self, ui: &mut Ui, rect: Rect) {
        let ui = &mut widgets::region(ui, rect, "library");
        let (mut tabs, rest) = widgets::tabbed_panel(ui, rect);
        for (page, name) in TABS {
            let is_open = self.window.library.page == page;
            if widgets::tab(ui, tabs.cut_left(84.0, 0.0), name, is_open, MASTER).clicked() {
                self.window.library.page = page;
            }
        }
        let page = self.window.library.page;
        let ui = &mut widgets::region(ui, rest, &format!("{page:?}"));
        let beside_tabs = tabs.shrink2(egui::vec2(0.0, 5.0));
        match page {
            Page::Scenes => self.scenes_page(ui, beside_tabs, rest),
            Page::Presets => self.presets_page(ui, beside_tabs, rest),
            Page::SetList => self.set_list_page(ui, beside_tabs, rest),
        }
        self.window.library.is_arranging &= page == Page::Presets;
        // Next and previous follow a library that changes while another page is open.
        self.found_scenes();
    }

    /// Lists the presets or the set lists that are hidden or in the bin.
    fn bring_back(&mut self, ui: &mut Ui, rect: Rect, is_set: bool) {
        let removed: Vec<_> =
            self.inputs.store.removed.iter().filter(|own| own.is_set == is_set).collect();
        let button = Button::new("Bring back").enabled(!removed.is_empty()).show(ui, rect);
        if widgets::is_open(&button) {
            let name = |own: &&Removed| match own.is_hidden {
                true => format!("{} (hidden)", own.name),
                false => own.name.replace(".yaml", "").replace(".yml", ""),
            };
            let names: Vec<String> = removed.iter().map(name).collect();
            if let Some(index) = widgets::pick(&button, &names, None, String::as_str) {
                self.act(Edit::BringBack(removed[index].clone()));
            }
        }
    }

    pub(super) fn search_scenes(&mut self) {
        self.window.setup.is_open = false;
        self.window.library.page = Page::Scenes;
        self.window.library.scenes.wants_focus = true;
    }
}
