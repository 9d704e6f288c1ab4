//! Where the music comes from, how loud it is taken to be, and the clock's finer settings.

use egui::{Rect, Ui};

use super::COLUMN_GAP;
use crate::audio::{Source, State};
use crate::show::{audio_settings, tempo};
use crate::ui::theme::{GAP, MASTER, MODULATION};
use crate::ui::widgets::{self, Button, Cut, heading, row};
use crate::ui::{Action, View};

impl View<'_> {
    pub(super) fn sound_page(&mut self, ui: &mut Ui, mut rect: Rect) {
        let [input, levels, clock] = rect.cut_top(230.0, GAP).columns(COLUMN_GAP);
        let mut meters = rect.cut_right(clock.width(), COLUMN_GAP);
        self.hit_lights(ui, meters.cut_bottom(36.0, GAP));
        self.band_meters(ui, meters);
        self.spectrum(ui, rect);
        widgets::scrolling(ui, input, "input", |ui| {
            heading(ui, "Input");
            self.sound_input(ui);
            widgets::note(ui, "Drop a music file on the window to play it.");
        });
        widgets::scrolling(ui, levels, "levels", |ui| {
            heading(ui, "Levels");
            let bands = audio_settings::BAND_GAINS.map(|(param, ..)| param);
            for param in
                [audio_settings::GAIN].into_iter().chain(bands).chain([audio_settings::GATE])
            {
                self.control(ui, param, MODULATION);
            }
        });
        widgets::scrolling(ui, clock, "clock", |ui| {
            heading(ui, "Clock");
            for param in [tempo::SOURCE, tempo::MIN_BPM, tempo::MAX_BPM, tempo::LATENCY] {
                self.control(ui, param, MASTER);
            }
            let [back, forward] = row(ui).columns(4.0);
            self.button(ui, back, tempo::NUDGE_BACK, Button::new("← Nudge").named("Nudge back"));
            self.button(
                ui,
                forward,
                tempo::NUDGE_FORWARD,
                Button::new("Nudge →").named("Nudge forward"),
            );
        });
    }

    fn sound_input(&mut self, ui: &mut Ui) {
        let sound = self.inputs.sound;
        let fixed = [("Default input", "default"), ("What this computer plays", "system")];
        let devices = self.inputs.sound_inputs.iter().map(|device| (&*device.name, &*device.id));
        let made = [("Demo groove", "demo"), ("No sound", "none")];
        let sources: Vec<(&str, &str)> = fixed.into_iter().chain(devices).chain(made).collect();
        let present = sound.source.with_channels(&[]).to_string();
        let chosen = sources.iter().position(|(_, source)| *source == present);

        let rect = row(ui);
        let button = widgets::list_button(ui, rect, "Sound input", "", &sound.label);
        if button.clicked() {
            self.act(Action::FindSoundInputs);
        }
        if let Some(index) = widgets::pick(&button, &sources, chosen, |(name, _)| name) {
            self.act(Action::Listen(Source::parse(sources[index].1)));
        }
        if sound.state != State::Listening || sound.channels < 2 {
            return;
        }
        let pairs = (1..sound.channels).step_by(2).map(|first| vec![first, first + 1]);
        let singles = (1..=sound.channels).map(|channel| vec![channel]);
        let spell = |channels: &[u16]| match channels {
            [] => "All".to_owned(),
            _ => channels.iter().map(u16::to_string).collect::<Vec<_>>().join(" + "),
        };
        let offers = [Vec::new()].into_iter().chain(pairs).chain(singles);
        let offers: Vec<_> = offers.map(|channels| (spell(&channels), channels)).collect();
        let (rect, present) = (row(ui), sound.source.device().1);
        let button = widgets::list_button(ui, rect, "Channels", "Channels", &spell(&present));
        let chosen = offers.iter().position(|(_, channels)| *channels == present);
        if let Some(index) = widgets::pick(&button, &offers, chosen, |(name, _)| name) {
            self.act(Action::Listen(sound.source.with_channels(&offers[index].1)));
        }
    }
}
