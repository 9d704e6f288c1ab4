//! On either side of the output: what the music is doing, and the musical clock.

use egui::{Align2, Color32, Rect, Role, Sense, Ui};

use super::View;
use super::pages::Page;
use super::theme::{
    self, ATTENTION, BACKDROP, DIM, GAP, MASTER, MODULATION, RAISED, ROW, TEXT, WELL, tint,
};
use super::widgets::{self, Button, Cut, text};
use crate::audio::State;
use crate::show::{Change, Signal, tempo};

const BANDS: [(Signal, &str); 4] =
    [(Signal::Sub, "Sub"), (Signal::Bass, "Bass"), (Signal::Mid, "Mid"), (Signal::Treble, "High")];
const HITS: [(Signal, &str); 3] =
    [(Signal::Kick, "Kick"), (Signal::Snare, "Snare"), (Signal::Hat, "Hat")];

impl View<'_> {
    pub(super) fn sound_meters(&mut self, ui: &mut Ui, rect: Rect) {
        if widgets::sense(ui, rect, Sense::click(), Role::Button, "Sound meters").clicked() {
            self.window.pages.open = Page::Sound;
        }
        let mut rest = widgets::panel(ui, rect);
        widgets::caption(ui, rest.cut_top(14.0, 0.0), "Sound");
        let sound = self.inputs.sound;
        let (words, ink) = match sound.state {
            State::Listening | State::Playing => (sound.label.as_str(), TEXT),
            State::StandIn => ("No input: demo", ATTENTION),
            State::Silent | State::Waiting => (sound.label.as_str(), ATTENTION),
        };
        text(ui, rest.cut_top(16.0, 4.0), Align2::LEFT_CENTER, words, theme::small(), ink);

        let level = |signal| (self.show.signals[signal] as f32).clamp(0.0, 1.0);
        for ((signal, name), light) in
            HITS.into_iter().zip(rest.cut_bottom(22.0, 6.0).columns::<3>(3.0))
        {
            ui.painter().rect_filled(light, 4.0, RAISED.lerp_to_gamma(MODULATION, level(signal)));
            let ink = if level(signal) > 0.35 { BACKDROP } else { DIM };
            text(ui, light, Align2::CENTER_CENTER, name, theme::bold(10.0), ink);
        }
        for (signal, name) in BANDS.into_iter().rev() {
            let mut line = rest.cut_bottom(14.0, 1.0);
            text(ui, line.cut_left(30.0, 2.0), Align2::LEFT_CENTER, name, theme::small(), DIM);
            let track = line.shrink2(egui::vec2(0.0, 3.5));
            ui.painter().rect_filled(track, 2.0, WELL);
            ui.painter().rect_filled(widgets::span(track, 0.0, level(signal)), 2.0, MODULATION);
        }
        rest.cut_bottom(0.0, 4.0);
        self.spectrum(ui, rest);
    }

    pub(super) fn spectrum(&self, ui: &Ui, rect: Rect) {
        ui.painter().rect_filled(rect, theme::RADIUS, WELL);
        let (inside, spectrum) = (rect.shrink(4.0), &self.inputs.music.spectrum);
        let bins_in_bar = (spectrum.len() as f32 * 4.0 / inside.width().max(4.0)).ceil() as usize;
        let bars = spectrum.chunks(bins_in_bar.max(1));
        let count = bars.len();
        for (index, bins) in bars.enumerate() {
            let level = bins.iter().copied().fold(0.0, f32::max).min(1.0);
            let bar = inside
                .column(index, count, 1.0)
                .cut_bottom((inside.height() * level).max(1.0), 0.0);
            ui.painter().rect_filled(bar, 0.0, tint(MODULATION, 0.3 + 0.7 * level));
        }
    }

    pub(super) fn tempo(&mut self, ui: &mut Ui, rect: Rect) {
        let ui = &mut widgets::region(ui, rect, "tempo");
        let mut rest = widgets::panel(ui, rect);
        widgets::caption(ui, rest.cut_top(14.0, 0.0), "Tempo");
        self.bpm(ui, rest.cut_top(36.0, 2.0));
        let beat = self.show.signals[Signal::BarPhase] * tempo::BAR_BEATS;
        for (index, light) in rest.cut_top(10.0, GAP).columns::<4>(3.0).into_iter().enumerate() {
            let glow = if beat as usize == index { 1.0 - 0.6 * beat.fract() as f32 } else { 0.0 };
            let colour = if index == 0 { Color32::WHITE } else { MASTER };
            ui.painter().rect_filled(light, 3.0, RAISED.lerp_to_gamma(colour, glow));
        }
        self.list(ui, rest.cut_bottom(ROW, 4.0), &tempo::SOURCE, "");
        let [half, double, resync] = rest.cut_bottom(ROW, 4.0).columns(3.0);
        self.button(ui, half, &tempo::HALF, Button::new("÷2").named("Half the tempo"));
        self.button(ui, double, &tempo::DOUBLE, Button::new("×2").named("Double the tempo"));
        self.button(ui, resync, &tempo::RESYNC, Button::new("One").named("This beat starts a bar"));
        self.button(ui, rest, &tempo::TAP, Button::new("TAP").colour(MASTER));
    }

    /// Dragged, it sets the tempo by hand.
    fn bpm(&mut self, ui: &mut Ui, rect: Rect) {
        let Some(control) = self.show.control(&tempo::BPM) else { return };
        let response = widgets::sense(ui, rect, Sense::click_and_drag(), Role::Slider, "BPM");
        let position = control.spec.position(control.value, 0);
        if let Some(position) =
            widgets::dragged_by(ui, &response, position, |by| (by.x - by.y) / 2000.0)
        {
            self.change(&tempo::BPM, Change::Position { lane: 0, position });
        }
        let unsure = self.show.tempo_source() == tempo::Source::Audio
            && self.show.signals[Signal::Confidence] < 0.3;
        let bpm = format!("{:.1}", self.show.signals[Signal::Bpm]);
        text(
            ui,
            rect,
            Align2::LEFT_CENTER,
            &bpm,
            theme::bold(27.0),
            if unsure { DIM } else { TEXT },
        );
        text(
            ui,
            rect.shrink2(egui::vec2(0.0, 7.0)),
            Align2::RIGHT_BOTTOM,
            "BPM",
            theme::bold(10.0),
            DIM,
        );
        self.finish(ui, &response, &tempo::BPM);
    }
}
