//! The strip along the top of both views: undo, the one line that says what is going on, and the
//! master buttons.

use egui::{Align2, Color32, Rect, Role, Sense, Ui, vec2};

use super::dialogs::Dialog;
use super::setup::Page;
use super::theme::{
    self, ALERT, ATTENTION, DIM, GAP, MASTER, MODULATION, PANEL, TEXT, channel_colour,
};
use super::widgets::{self, Button, Cut, text};
use super::{Action, View};
use crate::control::{Clash, Learn};
use crate::show::preset::history;
use crate::show::{Deck, mix};

const NOTICE_SECONDS: f64 = 12.0;
/// In a narrower bar, the status line needs the room.
const ROOM_FOR_NAME: f32 = 1400.0;

impl View<'_> {
    pub(super) fn top_bar(&mut self, ui: &mut Ui, mut rect: Rect) {
        let ui = &mut widgets::region(ui, rect, "top");
        wordmark(ui, rect.cut_left(if rect.width() < ROOM_FOR_NAME { 36.0 } else { 132.0 }, 0.0));
        self.view_switch(ui, rect.cut_left(148.0, GAP));
        let venue_steps = self.venue_steps();
        let steps = venue_steps.unwrap_or([self.show.can_undo(), self.show.can_redo()]);
        for ((name, param), can) in
            [("Undo", history::UNDO), ("Redo", history::REDO)].into_iter().zip(steps)
        {
            let (button, rect) = (Button::new(name).enabled(can), rect.cut_left(50.0, 4.0));
            if venue_steps.is_none() {
                self.button(ui, rect, param, button);
            } else if button.show(ui, rect).clicked() {
                self.step_venue(param == history::REDO);
            }
        }
        if Button::new("Save").named("Save a preset").show(ui, rect.cut_left(50.0, GAP)).clicked() {
            self.begin_saving_preset();
        }

        if Button::new("?").named("Help").show(ui, rect.cut_right(34.0, GAP)).clicked() {
            self.window.dialog = Some(Dialog::Help);
        }
        let blackout = Button::new("BLACKOUT").colour(ALERT);
        self.button(ui, rect.cut_right(96.0, 4.0), mix::BLACKOUT, blackout);
        self.button(
            ui,
            rect.cut_right(74.0, 4.0),
            mix::FREEZE,
            Button::new("FREEZE").colour(ATTENTION),
        );
        let brightness = rect.cut_right(128.0, GAP);
        self.fader(ui, brightness, mix::BRIGHTNESS, "Brightness", MASTER);
        self.outputs_status(ui, &mut rect);
        self.status_line(ui, rect);
    }

    fn view_switch(&mut self, ui: &mut Ui, rect: Rect) {
        ui.painter().rect_filled(rect, theme::RADIUS, theme::RAISED);
        let [perform, setup] = rect.shrink(2.0).columns(0.0);
        for (rect, name, is_setup) in [(perform, "Perform", false), (setup, "Set up", true)] {
            let lit = self.window.setup.is_open == is_setup;
            let button = Button::new(name).lit(lit).colour(if lit { MASTER } else { DIM });
            if button.show(ui, rect).clicked() {
                self.window.setup.is_open = is_setup;
            }
        }
        self.unread_mark(ui, setup.right_top() + vec2(-6.0, 6.0));
    }

    fn status_line(&mut self, ui: &mut Ui, rect: Rect) {
        ui.painter().rect_filled(rect, theme::RADIUS, PANEL);
        let now = ui.input(|input| input.time);
        let newest = self.inputs.notices.last();
        if let Some(notice) = newest.filter(|notice| notice.serial != self.window.newest_notice.0) {
            self.window.newest_notice = (notice.serial, now);
        }
        if self.learn_prompt(ui, rect) {
            return;
        }
        if self.window.keys_to_scenes {
            return say(ui, rect, "Keys go to the scenes. Esc takes them back.", ATTENTION);
        }
        if self.window.typing.is_cut_off() {
            return say(
                ui,
                rect,
                "There is no text box to type in. Esc gives the keys back.",
                ATTENTION,
            );
        }
        let is_fresh = now - self.window.newest_notice.1 < NOTICE_SECONDS;
        let Some(notice) = newest.filter(|own| is_fresh && own.serial > self.window.read_notice)
        else {
            return self.calm_status(ui, rect.shrink2(vec2(12.0, 0.0)));
        };
        let details = notice.report.details();
        say(ui, rect, &details.message, theme::severity_colour(details.severity));
        if widgets::sense(ui, rect, Sense::click(), Role::Button, &details.message).clicked() {
            self.open_setup(Page::System);
        }
    }

    fn calm_status(&mut self, ui: &mut Ui, mut rect: Rect) {
        let fps = format!("{:.0} fps", self.show.number(mix::FPS));
        text(ui, rect.cut_right(52.0, GAP), Align2::RIGHT_CENTER, &fps, theme::body(), DIM);
        let heard = self.inputs.controllers.monitor.first();
        let glow = heard.map_or(0.0, |row| (1.0 - row.at.elapsed().as_secs_f32() * 3.0).max(0.0));
        let mut activity = rect.cut_right(84.0, GAP);
        let light = theme::LINE.lerp_to_gamma(ATTENTION, glow);
        ui.painter().circle_filled(activity.cut_left(8.0, 6.0).center(), 4.0, light);
        widgets::caption(ui, activity, "MIDI · OSC");

        self.show_name(ui, &mut rect);
        let bank = self.show.bank();
        let preset = self.show.current_preset().and_then(|id| bank.presets.get(id));
        rect.cut_left(widgets::caption(ui, rect, "Preset"), GAP);
        let name = preset.map_or("–", |preset| &preset.name);
        rect.cut_left(text(ui, rect, Align2::LEFT_CENTER, name, theme::bold(13.0), TEXT), 12.0);
        if let Some(progress) = self.show.morph_progress() {
            widgets::label(ui, rect, &format!("morphing, {:.0}%", progress * 100.0), MASTER);
        }
    }

    /// With how much of it is missing. Both lead to its page.
    fn show_name(&mut self, ui: &mut Ui, rect: &mut Rect) {
        let store = self.inputs.store;
        rect.cut_left(widgets::caption(ui, *rect, "Show"), GAP);
        let missing = match store.missing.len() {
            0 => None,
            1 => Some("1 file is missing".to_owned()),
            count => Some(format!("{count} files are missing")),
        };
        let ink = if store.is_in_use { ATTENTION } else { TEXT };
        let name = (store.name.clone(), format!("This show: {}", store.name), ink);
        for (words, name, ink) in
            [name].into_iter().chain(missing.map(|own| (own.clone(), own, ATTENTION)))
        {
            let room = rect.with_max_x(rect.left() + 130.0_f32.min(rect.width()));
            let width = text(ui, room, Align2::LEFT_CENTER, &words, theme::bold(13.0), ink);
            let response =
                widgets::sense(ui, rect.cut_left(width, 12.0), Sense::click(), Role::Button, &name);
            if response.on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
                self.open_setup(Page::Show);
            }
        }
    }

    /// Returns whether there is one.
    fn learn_prompt(&mut self, ui: &mut Ui, rect: Rect) -> bool {
        let label = |address: &str| {
            self.show.control(address).map_or(address, |control| &control.spec.label).to_owned()
        };
        let cancel = ("Cancel", Action::Learn(None));
        let (words, answers) = match &self.inputs.controllers.learn {
            Learn::Idle => return false,
            Learn::Learned { address, source } => {
                say(ui, rect, &format!("{source} now plays {}", label(address)), MODULATION);
                return true;
            }
            Learn::Listening { address } => {
                (format!("Move a knob or press a pad for {}", label(address)), vec![cancel])
            }
            Learn::TurnBack { source, .. } => {
                (format!("Now turn {source} the other way"), vec![cancel])
            }
            Learn::Clash { source, with, .. } => {
                let both = ("Keep both", Action::SettleClash(Clash::KeepBoth));
                let replace = ("Replace", Action::SettleClash(Clash::Replace));
                (format!("{source} plays {} already", with.join(", ")), vec![cancel, both, replace])
            }
        };
        say(ui, rect, "", ATTENTION);
        let mut rest = rect.shrink(3.0);
        for (answer, action) in answers {
            if Button::new(answer).show(ui, rest.cut_right(76.0, 3.0)).clicked() {
                self.act(action);
            }
        }
        widgets::label(ui, rest.shrink2(vec2(9.0, 0.0)), &words, ATTENTION);
        true
    }
}

fn say(ui: &Ui, rect: Rect, words: &str, colour: Color32) {
    ui.painter().rect_filled(rect, theme::RADIUS, theme::tint(colour, 0.16));
    widgets::label(ui, rect.shrink2(vec2(12.0, 0.0)), words, colour);
}

/// Two overlapping lights, one for each deck.
fn wordmark(ui: &Ui, mut rect: Rect) {
    let centre = rect.cut_left(32.0, 4.0).center();
    for (deck, side) in [(Deck::A, -4.5), (Deck::B, 4.5)] {
        ui.painter().circle_filled(centre + vec2(side, 0.0), 9.0, channel_colour(deck).additive());
    }
    if rect.width() > 0.0 {
        text(ui, rect, Align2::LEFT_CENTER, "Lumadeck", theme::bold(17.0), TEXT);
    }
}
