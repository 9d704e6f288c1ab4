//! What there is to play: scenes, presets and the set list.

mod presets;
mod scenes;
mod set_list;
mod tiles;

use egui::{Rect, Ui};

pub use self::scenes::Dragged;
use super::View;
use super::theme::MASTER;
use super::widgets::{self, Cut};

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
    scenes: scenes::State,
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
        match page {
            Page::Scenes => self.scenes_page(ui, rest),
            Page::Presets => self.presets_page(ui, rest),
            Page::SetList => self.set_list_page(ui, rest),
        }
    }

    pub(super) fn search_scenes(&mut self) {
        self.window.setup.is_open = false;
        self.window.library.page = Page::Scenes;
        self.window.library.scenes.wants_focus = true;
    }
}
