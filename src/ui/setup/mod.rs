//! The Set up view. A narrow column keeps the show in sight and the mix in reach.

mod controllers;
mod outputs;
mod show;
mod sound;
mod system;

use egui::{Pos2, Rect, Ui, vec2};

use super::View;
use super::mixer::CROSSFADER_HEIGHT;
use super::theme::{self, GAP, MASTER};
use super::widgets::{self, Cut};
use crate::output::layout::Guides;

/// Of a page's column of settings.
const SIDE_WIDTH: f32 = 290.0;
const COLUMN_GAP: f32 = 20.0;
const MIXER_HEIGHT: f32 = 190.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Page {
    #[default]
    Outputs,
    Sound,
    Controllers,
    Show,
    System,
}

const TABS: [(Page, &str); 5] = [
    (Page::Outputs, "Outputs"),
    (Page::Sound, "Sound"),
    (Page::Controllers, "Controllers"),
    (Page::Show, "Show"),
    (Page::System, "System"),
];

#[derive(Default)]
pub struct State {
    pub is_open: bool,
    page: Page,
    controllers: controllers::State,
    outputs: outputs::State,
}

impl State {
    pub fn is_editing_outputs(&self) -> bool {
        self.is_open && self.page == Page::Outputs
    }

    pub fn guides(&self, output: usize) -> Guides {
        if self.is_editing_outputs() { self.outputs.guides(output) } else { Guides::default() }
    }
}

impl View<'_> {
    pub(super) fn open_setup(&mut self, page: Page) {
        (self.window.setup.is_open, self.window.setup.page) = (true, page);
    }

    pub(super) fn setup(&mut self, ui: &mut Ui, mut rect: Rect) {
        let ui = &mut widgets::region(ui, rect, "setup");
        let mut column = rect.cut_left((rect.width() * 0.19).round(), GAP);
        self.output(ui, column.cut_top((column.width() * 9.0 / 16.0).round(), GAP));
        self.crossfader_strip(ui, column.cut_top(CROSSFADER_HEIGHT, GAP));
        self.mixer(ui, column.cut_top(MIXER_HEIGHT, GAP));
        self.music(ui, column);

        let (mut tabs, rest) = widgets::tabbed_panel(ui, rect);
        for (page, name) in TABS {
            let tab = tabs.cut_left(108.0, 0.0);
            if widgets::tab(ui, tab, name, self.window.setup.page == page, MASTER).clicked() {
                self.window.setup.page = page;
            }
            if page == Page::System {
                self.unread_mark(ui, tab.center() + vec2(32.0, -5.0));
            }
        }
        let (page, rest) = (self.window.setup.page, rest.shrink(4.0));
        let ui = &mut widgets::region(ui, rest, &format!("{page:?}"));
        match page {
            Page::Outputs => self.outputs_page(ui, rest),
            Page::Sound => self.sound_page(ui, rest),
            Page::Controllers => self.controllers_page(ui, rest),
            Page::Show => self.show_page(ui, rest),
            Page::System => self.system_page(ui, rest),
        }
    }

    /// A dot in the colour of the worst notice that the System page has yet to show.
    pub(super) fn unread_mark(&self, ui: &Ui, at: Pos2) {
        let unread = self.inputs.notices.iter().filter(|own| own.serial > self.window.read_notice);
        if let Some(severity) = unread.map(|notice| notice.report.details().severity).max() {
            ui.painter().circle_filled(at, 3.5, theme::severity_colour(severity));
        }
    }
}
