//! The controls of a deck or a layer.

use egui::{Align2, Rect, RichText, Role, Sense, Ui};

use crate::show::{ChannelId, ChannelParam, ControlKind, LayerId, LayerParam, ParamId, Slot};
use crate::ui::View;
use crate::ui::theme::{self, ALERT, GAP, LAYER, ROW, TEXT, channel_colour, channel_name};
use crate::ui::widgets::{self, Button, Cut};

const KNOBS_IN_ROW: usize = 4;
const KNOB_HEIGHT: f32 = 70.0;

impl View<'_> {
    pub(super) fn channel_controls(&mut self, ui: &mut Ui, mut rect: Rect, channel: ChannelId) {
        let (slot, colour) = (self.show.scene(channel), channel_colour(channel));
        self.channel_tools(ui, rect.cut_top(ROW, 6.0), channel);
        widgets::scrolling(ui, rect, "controls", |ui| {
            if let Some(layer) = channel.layer() {
                self.placement(ui, layer);
            }
            ui.push_id("fault", |ui| fault(ui, slot));
            ui.push_id(slot.playing.as_ref().map(|playing| &playing.content), |ui| {
                self.scene_controls(ui, slot, channel);
            });
            widgets::heading(ui, "Time");
            let [speed, drive] = widgets::row(ui).columns(4.0);
            self.fader(ui, speed, channel.param(ChannelParam::Speed), "Rate", colour);
            self.fader(ui, drive, channel.param(ChannelParam::Drive), "By music", colour);
            if self.show.number(channel.param(ChannelParam::Drive)) > 0.0 {
                self.control(ui, channel.param(ChannelParam::DriveBy), colour);
            }
            if let Some(layer) = channel.layer() {
                widgets::heading(ui, "Content");
                let mut row = widgets::row(ui);
                let name = format!("Clear {}", channel_name(layer));
                let clear = Button::new("Clear").named(&name);
                self.button(ui, row.cut_right(64.0, 4.0), layer.param(LayerParam::Clear), clear);
                self.fader(ui, row, layer.param(LayerParam::Fade), "Fade (seconds)", colour);
            }
        });
    }

    fn channel_tools(&mut self, ui: &mut Ui, mut rect: Rect, channel: ChannelId) {
        let name = format!("Randomise {}", channel_name(channel));
        let random = Button::new("Random").named(&name);
        self.button(ui, rect.cut_right(70.0, 4.0), channel.param(ChannelParam::Randomise), random);
        self.looks(ui, rect.cut_right(96.0, 4.0), channel);
        // A deck has its own, over its picture.
        if channel.layer().is_some() {
            self.scene_steppers(ui, rect.cut_right(58.0, GAP), channel);
        }
        let playing = self.show.scene(channel).playing.as_ref();
        let name = playing.map_or("Empty", |playing| &playing.manifest.identity.name);
        widgets::text(ui, rect, Align2::LEFT_CENTER, name, theme::bold(15.0), TEXT);
    }

    /// Text first, then the knobs, then all the rest.
    fn scene_controls(&mut self, ui: &mut Ui, slot: &Slot, channel: ChannelId) {
        let colour = channel_colour(channel);
        let params = slot.playing.iter().flat_map(|playing| playing.params.iter().copied());
        let mut shown: Vec<_> = params
            .filter(|&own| self.show.param(own).text.is_some() && self.applies(slot, own))
            .collect();
        shown.iter().for_each(|&text| self.control(ui, text, colour));
        let knobs = self.knobs_of(channel);
        for row in knobs.chunks(KNOBS_IN_ROW) {
            let strip = widgets::strip(ui, KNOB_HEIGHT);
            for (&knob, rect) in row.iter().zip(strip.columns::<KNOBS_IN_ROW>(2.0)) {
                self.macro_knob(ui, rect, knob, channel);
            }
        }
        shown.extend(knobs.iter().filter_map(|knob| self.show.find(knob)));
        self.slot_controls(ui, slot, &shown, colour);
    }

    /// One that does nothing just now is grey, and keeps its place.
    pub(in crate::ui) fn macro_knob(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        knob: ParamId,
        channel: ChannelId,
    ) {
        let applies = self.applies(self.show.scene(channel), knob);
        self.knob(ui, rect, knob, if applies { channel_colour(channel) } else { theme::LINE });
    }

    /// The macros that suit a knob, by their macro ids, so that a learned knob plays every scene.
    pub(in crate::ui) fn knobs_of(&self, channel: ChannelId) -> Vec<ParamId> {
        let turns = |knob: &ParamId| {
            let kind = &self.show.param(*knob).spec.kind;
            matches!(kind, ControlKind::Float { .. } | ControlKind::Int { .. })
        };
        let macros = self.show.macros().map(|(alias, _)| *alias);
        macros.filter(|alias| channel.rest_of(alias).is_some()).filter(turns).collect()
    }

    fn placement(&mut self, ui: &mut Ui, layer: LayerId) {
        let mut rect = widgets::strip(ui, 2.0 * ROW + 4.0);
        let picture = rect.cut_left((rect.height() * 16.0 / 9.0).round(), 4.0);
        self.layer_picture(ui, picture, layer);
        let name = format!("Preview of {}", channel_name(layer));
        let response = widgets::sense(ui, picture, Sense::drag(), Role::Image, &name);
        self.play_mouse(&response, self.in_shape_of_output(picture), layer.into());

        let [x, y] = rect.cut_top(ROW, 4.0).columns(4.0);
        let [scale, rotation] = rect.columns(4.0);
        self.lane_fader(ui, x, (layer.param(LayerParam::Position), 0), "X", LAYER);
        self.lane_fader(ui, y, (layer.param(LayerParam::Position), 1), "Y", LAYER);
        self.fader(ui, scale, layer.param(LayerParam::Scale), "Scale", LAYER);
        self.fader(ui, rotation, layer.param(LayerParam::Rotation), "Rotate", LAYER);
    }
}

/// Why the last load failed, and what to do about it.
pub(super) fn fault(ui: &mut Ui, slot: &Slot) {
    let Some((_, report)) = &slot.failed else { return };
    let details = report.details();
    ui.add(egui::Label::new(RichText::new(&details.message).size(12.0).color(ALERT)).wrap());
    details.hint.iter().for_each(|hint| widgets::note(ui, hint));
}
