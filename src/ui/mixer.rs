//! The crossfader, and all that moves it.

use egui::{Color32, Mesh, Rect, Role, Sense, Ui, vec2};

use super::View;
use super::theme::{self, ATTENTION, DIM, MASTER, ROW, TEXT, channel_colour};
use super::widgets::{self, Button, Cut, span};
use crate::show::preset::autopilot;
use crate::show::{Change, Deck, Place, mix};

pub const CROSSFADER_HEIGHT: f32 = 40.0;
const THUMB_WIDTH: f32 = 26.0;

impl View<'_> {
    pub(super) fn mixer(&mut self, ui: &mut Ui, rect: Rect) {
        let ui = &mut widgets::region(ui, rect, "mixer");
        let mut rest = widgets::panel(ui, rect);
        widgets::caption(ui, rest.cut_top(14.0, 6.0), "Transition");
        let row = (rest.height() * 0.2).max(ROW).round();
        let mut transition = rest.cut_top(row, 4.0);
        self.transition_controls(ui, transition.cut_right(ROW, 2.0));
        self.list(ui, transition, mix::TRANSITION, "");
        self.fade_length(ui, rest.cut_top(row, 4.0));
        self.autopilot_button(ui, rest.cut_top(row, 8.0));
        let [cut, auto] = rest.columns(4.0);
        self.button(ui, cut, mix::CUT, Button::new("CUT"));
        let fading = self.show.auto_fade().map(|fade| fade.to);
        let colour = channel_colour(fading.unwrap_or(self.cue_deck()));
        self.button(ui, auto, mix::AUTO, Button::new("AUTO").colour(colour).lit(fading.is_some()));
    }

    /// The crossfader, between the buttons that cut to each deck.
    pub(super) fn crossfader_strip(&mut self, ui: &mut Ui, mut rect: Rect) {
        let ui = &mut widgets::region(ui, rect, "crossfader");
        let width = (rect.width() * 0.08).max(32.0).round();
        for (deck, end) in
            [(Deck::A, rect.cut_left(width, 4.0)), (Deck::B, rect.cut_right(width, 4.0))]
        {
            let (letter, position) = (theme::channel_name(deck), f32::from(deck == Deck::B));
            let name = format!("Cut to {letter}");
            let button = Button::new(&letter).named(&name).colour(channel_colour(deck));
            if button.lit(self.show.number(mix::CROSSFADE) == position).show(ui, end).clicked() {
                self.change(mix::CROSSFADE, Change::Value(position.into()));
            }
        }
        self.crossfader(ui, rect);
    }

    fn crossfader(&mut self, ui: &mut Ui, rect: Rect) {
        let Some(control) = self.show.control(&mix::CROSSFADE) else { return };
        let response =
            widgets::sense(ui, rect, Sense::click_and_drag(), Role::Slider, "Crossfader");
        let track = rect.shrink2(vec2(THUMB_WIDTH / 2.0 + 3.0, 0.0));
        let asked = widgets::dragged_along(ui, &response, track, control.value.number());
        let position = asked.unwrap_or(control.value.number());
        // No reset on a double click: that would be a cut on air.
        if position != control.value.number() {
            self.change(mix::CROSSFADE, Change::Value(position.into()));
        }
        let painter = ui.painter();
        painter.rect_filled(rect, theme::RADIUS, theme::PANEL);
        for tick in 0..=16 {
            let reach = if tick % 8 == 0 { 14.0 } else { 8.0 };
            let (x, y) = (track.left() + track.width() * tick as f32 / 16.0, track.center().y);
            painter.vline(x, y - reach..=y + reach, (1.0, theme::LINE));
        }
        let [a, b] = Deck::BOTH.map(channel_colour);
        let rail = Rect::from_center_size(track.center(), vec2(track.width(), 5.0));
        let mut gradient = Mesh::default();
        for (corner, colour) in [
            (rail.left_top(), a),
            (rail.left_bottom(), a),
            (rail.right_top(), b),
            (rail.right_bottom(), b),
        ] {
            gradient.colored_vertex(corner, colour);
        }
        gradient.indices.extend([0, 1, 2, 1, 2, 3]);
        painter.add(gradient);
        let thumb = span(track, position, position).expand2(vec2(THUMB_WIDTH / 2.0, -3.0));
        let is_active = response.hovered() || response.dragged();
        painter.rect_filled(thumb, 4.0, if is_active { Color32::WHITE } else { TEXT });
        painter.vline(
            thumb.center().x,
            thumb.y_range().shrink(7.0),
            (3.0, a.lerp_to_gamma(b, position)),
        );
        self.marks_along(ui, track, (mix::CROSSFADE, 0), control);
        self.finish(ui, &response, mix::CROSSFADE);
    }

    fn transition_controls(&mut self, ui: &mut Ui, rect: Rect) {
        let Some(slot) = self.show.slot(&Place::Transition) else { return };
        let has_any = slot.playing.as_ref().is_some_and(|playing| !playing.params.is_empty());
        let button = Button::new("···").named("Controls of the transition").colour(DIM);
        let button = button.enabled(has_any).show(ui, rect);
        let id = button.id.with("open");
        let mut open = ui.data(|data| data.get_temp(id)).unwrap_or(false) ^ button.clicked();
        // Its own open flag, since egui keeps one popup at a time and these controls have theirs.
        let popup = egui::Popup::from_response(&button).open_bool(&mut open);
        let inner_is_open = egui::Popup::is_any_open(ui.ctx()) || button.clicked();
        let closes = match inner_is_open {
            true => egui::PopupCloseBehavior::IgnoreClicks,
            false => egui::PopupCloseBehavior::CloseOnClickOutside,
        };
        popup.close_behavior(closes).show(|ui| {
            ui.set_width(260.0);
            self.slot_controls(ui, slot, &[], MASTER);
        });
        ui.data_mut(|data| data.insert_temp(id, open && has_any));
    }

    /// Musical lengths only. The control itself takes any.
    fn fade_length(&mut self, ui: &mut Ui, rect: Rect) {
        let beats = self.show.number(mix::BEATS);
        let button = widgets::list_button(ui, rect, "Fade length", "", &widgets::in_beats(beats));
        let lengths =
            [0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0].map(|beats| (beats, widgets::in_beats(beats)));
        let chosen = lengths.iter().position(|(own, _)| *own == beats);
        if let Some(index) = widgets::pick(&button, &lengths, chosen, |(_, name)| name) {
            self.change(mix::BEATS, Change::Value(lengths[index].0.into()));
        }
        self.finish(ui, &button, mix::BEATS);
    }

    fn autopilot_button(&mut self, ui: &mut Ui, rect: Rect) {
        let status = self.show.autopilot();
        let counting = status.filter(|status| status.counts_bars || status.yielding);
        let progress =
            counting.map(|own| 1.0 - own.bars_left as f32 / self.show.number(autopilot::BARS));
        let yielding = status.is_some_and(|status| status.yielding);
        let (words, colour) =
            if yielding { ("YIELDING", ATTENTION) } else { ("AUTOPILOT", MASTER) };
        self.button(ui, rect, autopilot::ON, Button::new(words).colour(colour).progress(progress));
    }
}
