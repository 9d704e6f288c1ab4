//! A deck: its picture, its scene's controls and its effects.

use std::path::Path;

use egui::{Align2, Color32, Rect, Response, Role, Sense, Ui, vec2};

use super::controls::point_in;
use super::dialogs::Dialog;
use super::pages::{Dragged, Page};
use super::theme::{self, ALERT, BACKDROP, DIM, GAP, RADIUS, ROW, TEXT, deck_colour, deck_letter};
use super::widgets::{self, Button, Cut, badge, text};
use super::{Action, View};

use crate::show::{Change, ChannelParam, Command, ControlKind, Deck, Rack, Slot, Value, mix};

const KNOBS_IN_ROW: usize = 4;
const DROP_SETTLES_SECONDS: f64 = 0.15;

impl View<'_> {
    pub(super) fn deck(&mut self, ui: &mut Ui, rect: Rect, deck: Deck) {
        let (colour, letter) = (deck_colour(deck), deck_letter(deck));
        let ui = &mut widgets::region(ui, rect, letter);
        let mut rest = widgets::panel(ui, rect);
        self.deck_title(ui, rest.cut_top(26.0, GAP), deck);
        self.deck_preview(ui, rest.cut_top((rest.width() * 9.0 / 16.0).round(), GAP), deck);

        let mut tools = rest.cut_top(ROW + 2.0, GAP);
        for (sign, name, address) in [
            ("◀", "Previous", deck.param(ChannelParam::Previous)),
            ("▶", "Next", deck.param(ChannelParam::Next)),
        ] {
            let name = format!("{name} scene on {letter}");
            self.button(ui, tools.cut_left(40.0, 4.0), &address, Button::new(sign).named(&name));
        }
        let name = format!("Randomise {letter}");
        let random = Button::new("Random").named(&name);
        self.button(ui, tools.cut_right(70.0, 4.0), &deck.param(ChannelParam::Randomise), random);
        self.looks(ui, tools, deck);

        widgets::scrolling(ui, rest, "controls", |ui| {
            let slot = self.show.scene(deck);
            ui.push_id(slot.playing.as_ref().map(|playing| &playing.content), |ui| {
                let knobs = self.knobs(ui, slot, deck);
                self.slot_controls(ui, slot, &knobs, colour);
            });
            widgets::heading(ui, "Time");
            let [speed, drive] = widgets::row(ui).columns(4.0);
            self.fader(ui, speed, &deck.param(ChannelParam::Speed), "Rate", colour);
            self.fader(ui, drive, &deck.param(ChannelParam::Drive), "By music", colour);
            if self.show.number(deck.param(ChannelParam::Drive)) > 0.0 {
                self.control(ui, &deck.param(ChannelParam::DriveBy), colour);
            }
            widgets::heading(ui, "Effects");
            self.deck_rack(ui, Rack::Channel(deck.into()), colour);
        });
    }

    fn deck_title(&self, ui: &Ui, mut rect: Rect, deck: Deck) {
        let letter = rect.cut_left(rect.height(), GAP);
        ui.painter().rect_filled(letter, RADIUS, deck_colour(deck));
        text(ui, letter, Align2::CENTER_CENTER, deck_letter(deck), theme::bold(16.0), BACKDROP);
        let (words, ground, ink) = match self.share_of_output(deck) {
            share if share > 0.0 => ("ON AIR", ALERT, BACKDROP),
            _ => ("CUE", theme::RAISED, DIM),
        };
        badge(ui, rect.cut_right(56.0, 4.0), Align2::RIGHT_CENTER, words, ground, ink);
        let playing = self.show.scene(deck).playing.as_ref();
        let name = playing.map_or("Empty", |playing| &playing.manifest.identity.name);
        text(ui, rect, Align2::LEFT_CENTER, name, theme::bold(16.0), TEXT);
    }

    fn share_of_output(&self, deck: Deck) -> f32 {
        let fader = self.show.number(mix::CROSSFADE);
        [1.0 - fader, fader][deck as usize]
    }

    /// Paints one of the three previews, and returns where its picture is.
    pub(super) fn preview(&self, ui: &Ui, rect: Rect, index: usize) -> Rect {
        ui.painter().rect_filled(rect, RADIUS, Color32::BLACK);
        let picture = widgets::fitted(rect, self.inputs.pictures.aspect.unwrap_or(16.0 / 9.0));
        if let Some(texture) = self.inputs.pictures.previews[index] {
            widgets::picture(ui, picture, texture);
        }
        picture
    }

    fn deck_preview(&mut self, ui: &mut Ui, rect: Rect, deck: Deck) {
        let (slot, colour) = (self.show.scene(deck), deck_colour(deck));
        let picture = self.preview(ui, rect, deck as usize);
        let name = format!("Preview of {}", deck_letter(deck));
        let response = widgets::sense(ui, rect, Sense::drag(), Role::Image, &name);
        self.play_mouse(&response, picture, deck);
        widgets::outline(
            ui,
            rect,
            1.5,
            theme::tint(colour, 0.2 + 0.8 * self.share_of_output(deck)),
        );

        let mut inside = rect.shrink(6.0);
        if let Some(request) = &slot.loading {
            let name = Path::new(&*request.clip.content).file_stem().unwrap_or_default();
            let words = format!("Loading {}…", name.to_string_lossy());
            overlay(ui, inside.cut_bottom(24.0, 0.0), &words, colour);
        } else if let Some((_, report)) = &slot.failed {
            let strip = inside.cut_bottom(24.0, 0.0);
            overlay(ui, strip, &report.details().message, ALERT);
            if widgets::sense(ui, strip, Sense::click(), Role::Button, "Show the fault").clicked() {
                self.window.pages.open = Page::System;
            }
        } else if slot.playing.is_none() {
            let words = "Drop a scene here, or paste a shader";
            text(ui, inside, Align2::CENTER_CENTER, words, theme::body(), DIM);
        }
    }

    /// For scenes that follow the mouse, as many from Shadertoy do.
    fn play_mouse(&mut self, response: &Response, picture: Rect, deck: Deck) {
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
            let [x, y] = point_in(picture, pointer);
            self.change(&deck.param(ChannelParam::Mouse), Change::Value(Value([x, y, 0.0, 0.0])));
        }
        if response.drag_started() || response.drag_stopped() {
            self.change(
                &deck.param(ChannelParam::MouseDown),
                Change::Value(response.dragged().into()),
            );
        }
    }

    /// The macros that suit a knob, at their macro addresses, so that a learned knob plays every
    /// scene. Returns which of the scene's controls they are.
    fn knobs(&mut self, ui: &mut Ui, slot: &Slot, deck: Deck) -> Vec<usize> {
        let Some(playing) = &slot.playing else { return Vec::new() };
        let turns = |(_, at): &(usize, usize)| {
            let kind = &playing.manifest.controls[*at].kind;
            matches!(kind, ControlKind::Float { .. } | ControlKind::Int { .. })
        };
        let knobs: Vec<_> = (1..).zip(playing.manifest.macro_controls()).filter(turns).collect();
        for row in knobs.chunks(KNOBS_IN_ROW) {
            let strip = widgets::strip(ui, (ui.available_width() / 4.0 + 6.0).min(88.0));
            for (index, (number, _)) in row.iter().enumerate() {
                let address = format!("{}/macro/{number}", deck.prefix());
                self.knob(ui, strip.column(index, KNOBS_IN_ROW, 2.0), &address, deck_colour(deck));
            }
        }
        knobs.into_iter().map(|(_, at)| at).collect()
    }

    fn looks(&mut self, ui: &mut Ui, rect: Rect, deck: Deck) {
        let address = deck.param(ChannelParam::Look).as_str();
        let Some(control) = self.show.control(address) else { return };
        let ControlKind::Enum(looks) = &control.spec.kind else { return };
        let chosen = control.spec.chosen(control.value);
        let name = format!("Looks of {}", deck_letter(deck));
        let button =
            widgets::list_button(ui, rect, &name, "", chosen.map_or("Looks", |look| &look.label));
        self.finish(ui, &button, address);
        let slot = self.show.scene(deck);
        let Some(scene) = slot.playing.as_ref().map(|playing| playing.content.to_string()) else {
            return;
        };
        widgets::popup(&button, 200.0, |ui| {
            egui::ScrollArea::vertical().max_height(280.0).show(ui, |ui| {
                for look in looks.iter() {
                    let (mut row, name) = (widgets::row(ui), look.id.clone());
                    let delete = format!("Delete {name}");
                    if Button::new("×").named(&delete).show(ui, row.cut_right(ROW, 4.0)).clicked()
                    {
                        self.window.dialog =
                            Some(Dialog::DeleteLook { scene: scene.clone(), name });
                    }
                    if widgets::list_row(ui, row, &look.label, chosen == Some(look)).clicked() {
                        self.change(address, Change::Value((look.number as f32).into()));
                    }
                }
            });
            let [save, reset] = widgets::row(ui).columns(4.0);
            if Button::new("Save look").show(ui, save).clicked() {
                let values = self.show.values_of(slot);
                self.window.dialog = Some(Dialog::SaveLook { scene, values, name: String::new() });
                ui.close();
            }
            if Button::new("Reset all").show(ui, reset).clicked() {
                let addresses = slot.playing.iter().flat_map(|playing| playing.params.iter());
                addresses.for_each(|address| self.change(address, Change::Reset));
            }
        });
    }

    /// Files, pasted text and the library's tiles go to the deck under the pointer, or else to the
    /// one that is off air.
    pub(super) fn take_drops(&mut self, ui: &Ui, decks: [Rect; 2]) {
        let pointer = ui.input(|input| input.pointer.latest_pos());
        let is_under = |deck: &Deck| pointer.is_some_and(|at| decks[*deck as usize].contains(at));
        let pointed = Deck::BOTH.into_iter().find(is_under);
        let deck = pointed.unwrap_or(self.cue_deck());
        let load = |content: String| Command::load(deck, content);

        let tile = egui::DragAndDrop::payload::<Dragged>(ui.ctx()).filter(|_| pointed.is_some());
        if tile.is_some() || ui.input(|input| !input.raw.hovered_files.is_empty()) {
            let (rect, colour) = (decks[deck as usize], deck_colour(deck));
            ui.painter().rect_filled(rect, 8.0, colour.gamma_multiply(0.15));
            widgets::outline(ui, rect, 2.0, colour);
        }
        if let Some(tile) = tile.filter(|_| ui.input(|input| input.pointer.any_released())) {
            self.act(load(tile.0.clone()));
        }
        if let Some(file) = ui.input(|input| input.raw.dropped_files.first().cloned()) {
            self.window.dropped = Some((file.path().to_owned(), ui.time()));
        }
        // Most systems tell of the pointer only once the file has been let go.
        let is_placed = |(_, since): &mut (_, f64)| ui.time() - *since > DROP_SETTLES_SECONDS;
        if let Some((path, _)) = self.window.dropped.take_if(is_placed) {
            self.act(Action::Dropped { deck, path });
        }
        let pasted = ui.input(|input| {
            input.events.iter().find_map(|event| match event {
                egui::Event::Paste(text) => Some(text.clone()),
                _ => None,
            })
        });
        if let Some(text) = pasted.filter(|_| !ui.text_edit_focused()) {
            self.act(crate::store::Edit::Paste { channel: deck.into(), text });
        }
    }
}

/// A line of text that can be read on any picture.
pub fn overlay(ui: &Ui, rect: Rect, words: &str, colour: Color32) {
    ui.painter().rect_filled(rect, 4.0, Color32::from_black_alpha(215));
    text(ui, rect.shrink2(vec2(6.0, 0.0)), Align2::CENTER_CENTER, words, theme::bold(12.0), colour);
}
