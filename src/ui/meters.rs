//! The musical clock, and what the music is doing.

use egui::{Align2, Color32, Rect, Role, Sense, Ui};

use super::View;
use super::setup::Page;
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
    pub(super) fn music(&mut self, ui: &mut Ui, rect: Rect) {
        let ui = &mut widgets::region(ui, rect, "music");
        let mut rest = widgets::panel(ui, rect);
        self.tempo(ui, &mut rest);
        self.sound_meters(ui, rest);
    }

    fn sound_meters(&mut self, ui: &mut Ui, mut rect: Rect) {
        if widgets::sense(ui, rect, Sense::click(), Role::Button, "Sound meters").clicked() {
            self.open_setup(Page::Sound);
        }
        let sound = self.inputs.sound;
        let (words, ink) = match sound.state {
            State::Listening | State::Playing => (sound.label.as_str(), DIM),
            State::StandIn => ("No input: demo", ATTENTION),
            State::Silent | State::Waiting => (sound.label.as_str(), ATTENTION),
        };
        text(ui, rect.cut_top(14.0, 3.0), Align2::LEFT_CENTER, words, theme::small(), ink);
        self.hit_lights(ui, rect.cut_bottom(16.0, 3.0));
        self.band_meters(ui, rect.cut_right((rect.width() * 0.22).round(), 3.0));
        self.spectrum(ui, rect);
    }

    fn level(&self, signal: Signal) -> f32 {
        (self.show.signals[signal] as f32).clamp(0.0, 1.0)
    }

    pub(super) fn hit_lights(&self, ui: &Ui, rect: Rect) {
        for ((signal, name), light) in HITS.into_iter().zip(rect.columns::<3>(3.0)) {
            let level = self.level(signal);
            ui.painter().rect_filled(light, 4.0, RAISED.lerp_to_gamma(MODULATION, level));
            let ink = if level > 0.35 { BACKDROP } else { DIM };
            text(ui, light, Align2::CENTER_CENTER, name, theme::bold(10.0), ink);
        }
    }

    /// Named, where there is room.
    pub(super) fn band_meters(&self, ui: &Ui, rect: Rect) {
        for ((signal, name), mut track) in BANDS.into_iter().zip(rect.columns::<4>(3.0)) {
            if track.width() > 30.0 {
                text(
                    ui,
                    track.cut_bottom(16.0, 2.0),
                    Align2::CENTER_CENTER,
                    name,
                    theme::small(),
                    DIM,
                );
            }
            ui.painter().rect_filled(track, 2.0, WELL);
            let filled = track.cut_bottom(track.height() * self.level(signal), 0.0);
            ui.painter().rect_filled(filled, 2.0, tint(MODULATION, 0.75));
        }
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

    /// Takes the room that it needs off the top of `rest`.
    fn tempo(&mut self, ui: &mut Ui, rest: &mut Rect) {
        let mut top = rest.cut_top(34.0, 5.0);
        let tap = top.cut_right((top.width() * 0.4).round(), 4.0);
        self.button(ui, tap, tempo::TAP, Button::new("TAP").colour(MASTER));
        self.bpm(ui, top);
        let beat = self.show.signals[Signal::BarPhase] * tempo::BAR_BEATS;
        for (index, light) in rest.cut_top(6.0, 5.0).columns::<4>(3.0).into_iter().enumerate() {
            let glow = if beat as usize == index { 1.0 - 0.6 * beat.fract() as f32 } else { 0.0 };
            let colour = if index == 0 { Color32::WHITE } else { MASTER };
            ui.painter().rect_filled(light, 3.0, RAISED.lerp_to_gamma(colour, glow));
        }
        let [half, double, resync] = rest.cut_top(ROW - 2.0, 3.0).columns(3.0);
        self.button(ui, half, tempo::HALF, Button::new("÷2").named("Half the tempo"));
        self.button(ui, double, tempo::DOUBLE, Button::new("×2").named("Double the tempo"));
        self.button(ui, resync, tempo::RESYNC, Button::new("One").named("This beat starts a bar"));
        self.list(ui, rest.cut_top(ROW - 2.0, GAP - 2.0), tempo::SOURCE, "Follow");
    }

    /// Dragged, it sets the tempo by hand.
    fn bpm(&mut self, ui: &mut Ui, rect: Rect) {
        let Some(control) = self.show.control(&tempo::BPM) else { return };
        let response = widgets::sense(ui, rect, Sense::click_and_drag(), Role::Slider, "BPM");
        let position = control.spec.position(control.value, 0);
        if let Some(position) =
            widgets::dragged_by(ui, &response, position, |by| (by.x - by.y) / 2000.0)
        {
            self.change(tempo::BPM, Change::Position { lane: 0, position });
        }
        let unsure = self.show.tempo_source() == tempo::Source::Audio
            && self.show.signals[Signal::Confidence] < 0.3;
        let bpm = format!("{:.1}", self.show.signals[Signal::Bpm]);
        let ink = if unsure { DIM } else { TEXT };
        let (mut number, font) = (rect, theme::bold(22.0));
        let unit = number.cut_bottom(9.0, 0.0);
        text(ui, number, Align2::LEFT_CENTER, &bpm, font, ink);
        text(ui, unit, Align2::LEFT_CENTER, "BPM", theme::bold(9.0), DIM);
        self.finish(ui, &response.on_hover_text("Drag to set the tempo"), tempo::BPM);
    }
}
