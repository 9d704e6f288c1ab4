//! The pages that take turns under the mixer.

mod controllers;
mod presets;
mod projector;
mod scenes;
mod set_list;
mod sound;
mod system;
mod tiles;

use egui::{Align2, Rect, Role, Sense, Ui, vec2};

pub use self::scenes::Dragged;
use super::View;
use super::theme::{self, DIM, GAP, MASTER, RAISED, TEXT};
use super::widgets::{self, Cut};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Page {
    #[default]
    Scenes,
    Presets,
    Set,
    Effects,
    Sound,
    Controllers,
    Projector,
    System,
}

const TABS: [(Page, &str); 8] = [
    (Page::Scenes, "Scenes"),
    (Page::Presets, "Presets"),
    (Page::Set, "Set list"),
    (Page::Effects, "Effects"),
    (Page::Sound, "Sound"),
    (Page::Controllers, "Control"),
    (Page::Projector, "Projector"),
    (Page::System, "System"),
];

#[derive(Default)]
pub struct State {
    pub open: Page,
    pub scenes: scenes::State,
    controllers: controllers::State,
}

impl View<'_> {
    pub(super) fn pages(&mut self, ui: &mut Ui, rect: Rect) {
        let ui = &mut widgets::region(ui, rect, "pages");
        let mut rest = widgets::panel(ui, rect).with_min_y(rect.top());
        let tabs = rest.cut_top(34.0, GAP);
        ui.painter().hline(rect.x_range(), tabs.bottom(), (1.0, RAISED));
        for ((page, name), tab) in TABS.into_iter().zip(tabs.columns::<{ TABS.len() }>(0.0)) {
            let response = widgets::sense(ui, tab, Sense::click(), Role::Tab, name);
            if response.clicked() {
                self.window.pages.open = page;
            }
            let is_open = self.window.pages.open == page;
            let ink = if is_open || response.hovered() { TEXT } else { DIM };
            let width = widgets::text(ui, tab, Align2::CENTER_CENTER, name, theme::bold(13.0), ink);
            if is_open {
                let underline =
                    Rect::from_center_size(tab.center_bottom(), vec2(width + 12.0, 3.0));
                ui.painter().rect_filled(underline, 1.5, MASTER);
            }
            let unread =
                self.inputs.notices.iter().filter(|own| own.serial > self.window.read_notice);
            let worst = || unread.map(|notice| notice.report.details().severity).max();
            if let Some(severity) = (page == Page::System).then(worst).flatten() {
                let dot = tab.center() + vec2(width / 2.0 + 7.0, -5.0);
                ui.painter().circle_filled(dot, 3.5, theme::severity_colour(severity));
            }
        }
        let open = self.window.pages.open;
        let ui = &mut widgets::region(ui, rest, TABS[open as usize].1);
        match open {
            Page::Scenes => self.scenes_page(ui, rest),
            Page::Presets => self.presets_page(ui, rest),
            Page::Set => self.set_list_page(ui, rest),
            Page::Effects => self.master_rack(ui, rest),
            Page::Sound => self.sound_page(ui, rest),
            Page::Controllers => self.controllers_page(ui, rest),
            Page::Projector => self.projector_page(ui, rest),
            Page::System => self.system_page(ui, rest),
        }
    }
}
