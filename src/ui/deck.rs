//! A deck: its picture and its first knobs. The inspector has the rest.

use std::path::Path;

use egui::{Align2, Color32, Rect, Response, Role, Sense, TextureId, Ui};

use super::View;
use super::controls::point_in;
use super::setup::Page;
use super::theme::{
    self, ALERT, ATTENTION, BACKDROP, DIM, GAP, RADIUS, SHADE, TEXT, channel_colour, channel_name,
};
use super::widgets::{self, Button, Cut, badge, banner, text};
use crate::show::{Change, ChannelId, ChannelParam, Deck, Slot, Value, mix};

const KNOBS: usize = 4;
const LEAST_KNOB_HEIGHT: f32 = 62.0;

impl View<'_> {
    pub(super) fn deck(&mut self, ui: &mut Ui, rect: Rect, deck: Deck) {
        let (colour, letter) = (channel_colour(deck), channel_name(deck));
        let ui = &mut widgets::region(ui, rect, &letter);
        self.drop_zone(rect, Some(deck.into()));
        if widgets::sense(ui, rect, Sense::click(), Role::Button, &format!("Select {letter}"))
            .clicked()
        {
            self.select(deck);
        }
        let mut rest = widgets::panel(ui, rect).with_max_y(rect.bottom() - 4.0);
        if self.selected() == Some(deck.into()) {
            let stroke = (1.0, theme::tint(colour, 0.55));
            ui.painter().rect_stroke(rect, 8.0, stroke, egui::StrokeKind::Inside);
        }
        self.deck_title(ui, rest.cut_top(26.0, 6.0), deck);
        let height = (rest.width() * 9.0 / 16.0).min(rest.height() - LEAST_KNOB_HEIGHT).round();
        self.deck_preview(ui, rest.cut_top(height, 2.0), deck);
        for (knob, rect) in self.knobs_of(deck.into()).into_iter().zip(rest.columns::<KNOBS>(2.0)) {
            self.macro_knob(ui, rect, knob, deck.into());
        }
    }

    fn deck_title(&mut self, ui: &mut Ui, mut rect: Rect, deck: Deck) {
        let letter = rect.cut_left(rect.height(), GAP);
        ui.painter().rect_filled(letter, RADIUS, channel_colour(deck));
        text(ui, letter, Align2::CENTER_CENTER, &channel_name(deck), theme::bold(16.0), BACKDROP);
        self.scene_steppers(ui, rect.cut_right(68.0, 4.0), deck.into());
        let playing = self.show.scene(deck).playing.as_ref();
        let name = playing.map_or("Empty", |playing| &playing.manifest.identity.name);
        text(ui, rect, Align2::LEFT_CENTER, name, theme::bold(15.0), TEXT);
    }

    pub(super) fn scene_steppers(&mut self, ui: &mut Ui, rect: Rect, channel: ChannelId) {
        let steps = [("◀", "Previous", ChannelParam::Previous), ("▶", "Next", ChannelParam::Next)];
        for ((sign, name, param), rect) in steps.into_iter().zip(rect.columns::<2>(3.0)) {
            let name = format!("{name} scene on {}", channel_name(channel));
            self.button(ui, rect, channel.param(param), Button::new(sign).named(&name));
        }
    }

    /// Paints a preview on black, and returns where its picture is.
    pub(super) fn preview(&self, ui: &Ui, rect: Rect, texture: Option<TextureId>) -> Rect {
        ui.painter().rect_filled(rect, RADIUS, Color32::BLACK);
        let picture = self.in_shape_of_output(rect);
        texture.inspect(|texture| widgets::picture(ui, picture, *texture));
        picture
    }

    pub(super) fn in_shape_of_output(&self, rect: Rect) -> Rect {
        widgets::fitted(rect, self.inputs.pictures.aspect.unwrap_or(16.0 / 9.0))
    }

    fn deck_preview(&mut self, ui: &mut Ui, rect: Rect, deck: Deck) {
        let (slot, colour) = (self.show.scene(deck), channel_colour(deck));
        let picture = self.preview(ui, rect, self.inputs.pictures.previews[deck]);
        let name = format!("Preview of {}", channel_name(deck));
        // The click that selects a deck must not move its picture. After that, a press is the mouse.
        let is_selected = self.selected() == Some(deck.into());
        let senses = if is_selected { Sense::drag() } else { Sense::click_and_drag() };
        let response = widgets::sense(ui, rect, senses, Role::Image, &name);
        if response.clicked() {
            self.select(deck);
        }
        self.play_mouse(&response, picture, deck.into());
        let share = deck.share(self.show.number(mix::CROSSFADE));
        widgets::outline(ui, rect, 1.5, theme::tint(colour, 0.2 + 0.8 * share));

        let mut inside = rect.shrink(6.0);
        let (words, ground, ink) =
            if share > 0.0 { ("ON AIR", ALERT, BACKDROP) } else { ("CUE", SHADE, TEXT) };
        badge(ui, inside, Align2::LEFT_TOP, words, ground, ink);
        if let Some((words, ink)) = load_status(slot, colour) {
            let strip = inside.cut_bottom(24.0, 0.0);
            banner(ui, strip, &words, ink);
            if slot.failed.is_some()
                && widgets::sense(ui, strip, Sense::click(), Role::Button, "Show the fault")
                    .clicked()
            {
                self.open_setup(Page::System);
            }
        } else if let Some(words) = self.overload_warning(deck.into()) {
            banner(ui, inside.cut_bottom(24.0, 0.0), &words, ATTENTION);
        } else if slot.playing.is_none() {
            let words = "Drop a scene here, or paste a shader";
            text(ui, inside, Align2::CENTER_CENTER, words, theme::body(), DIM);
        }
    }

    /// For a channel that the room does not see yet.
    pub(super) fn overload_warning(&self, channel: ChannelId) -> Option<String> {
        let is_off_air = match channel {
            ChannelId::Deck(deck) => deck.share(self.show.number(mix::CROSSFADE)) <= 0.0,
            ChannelId::Layer(layer) => self.show.placement(layer).opacity <= 0.0,
        };
        let frames = self.show.number(channel.param(ChannelParam::Overload));
        match self.show.is_on(channel.param(ChannelParam::PreviewPaused)) {
            _ if is_off_air && frames > 0.0 => {
                Some(format!("Too heavy: needs {frames:.0}× the time"))
            }
            is_paused => is_paused.then(|| "Preview paused, to spare the show".into()),
        }
    }

    /// For scenes that follow the mouse, as many from Shadertoy do.
    pub(super) fn play_mouse(&mut self, response: &Response, picture: Rect, channel: ChannelId) {
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
            let [x, y] = point_in(picture, pointer);
            self.change(channel.param(ChannelParam::Mouse), Change::Value(Value([x, y, 0.0, 0.0])));
        }
        if response.drag_started() || response.drag_stopped() {
            self.change(
                channel.param(ChannelParam::MouseDown),
                Change::Value(response.dragged().into()),
            );
        }
    }
}

/// What is on its way to a slot, or why it did not come, with the colour to say that in.
pub fn load_status(slot: &Slot, colour: Color32) -> Option<(String, Color32)> {
    let name = |content: &str| {
        Path::new(content).file_name().unwrap_or_default().to_string_lossy().into_owned()
    };
    if let Some(request) = &slot.loading {
        return Some((format!("Loading {}…", name(&request.clip.content)), colour));
    }
    let (request, report) = slot.failed.as_ref()?;
    Some((format!("{}: {}", name(&request.clip.content), report.details().message), ALERT))
}
