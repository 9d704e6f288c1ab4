//! Effect racks. Each effect is one fader, for its amount; one at a time is open to show the rest.

use egui::{Color32, Rect, Ui};

use super::View;
use super::theme::{ATTENTION, DIM, GAP, MASTER, ROW};
use super::widgets::{self, Button, Cut, spoken};
use crate::show::{ChannelId, Command, Place, Rack, Slot, SlotId};

fn effect_name(slot: &Slot) -> String {
    let id = slot.effect_id().unwrap_or_default();
    match &slot.playing {
        Some(playing) if !slot.is_standard() => playing.manifest.identity.name.clone(),
        _ if id == "fxaa" || id == "lut" => id.to_uppercase(),
        _ if id == crate::show::TONE_MAP => "Tone map".to_owned(),
        _ => spoken(id),
    }
}

impl View<'_> {
    fn open_effect(&mut self, rack: Rack) -> &mut Option<SlotId> {
        let index = if let Rack::Channel(ChannelId::Deck(deck)) = rack { deck as usize } else { 2 };
        &mut self.window.open_effects[index]
    }

    pub(super) fn deck_rack(&mut self, ui: &mut Ui, rack: Rack, colour: Color32) {
        for slot in self.show.rack(rack) {
            ui.push_id(slot.id, |ui| {
                let rect = widgets::row(ui);
                self.effect_row(ui, rect, slot, colour);
                if *self.open_effect(rack) == Some(slot.id) {
                    ui.indent("details", |ui| self.effect_details(ui, slot, colour));
                }
            });
        }
        let rect = widgets::row(ui);
        self.add_effect(ui, rect, rack);
    }

    /// The effects run down each column in turn.
    pub(super) fn master_rack(&mut self, ui: &mut Ui, mut rect: Rect) {
        const COLUMNS: usize = 3;
        let slots: Vec<&Slot> =
            self.show.rack(Rack::Hdr).chain(self.show.rack(Rack::Master)).collect();
        let details = rect.cut_right((rect.width() * 0.31).round(), GAP + 4.0);
        widgets::scrolling(ui, rect, "rack", |ui| {
            let rows = (slots.len() + 1).div_ceil(COLUMNS);
            let height = ((rect.height() + 3.0) / rows as f32 - 4.0).clamp(ROW, 40.0).floor();
            let strips: Vec<Rect> = (0..rows).map(|_| widgets::strip(ui, height)).collect();
            let cell = |index: usize| strips[index % rows].column(index / rows, COLUMNS, 6.0);
            for (index, slot) in slots.iter().enumerate() {
                self.effect_row(ui, cell(index), slot, MASTER);
            }
            self.add_effect(ui, cell(slots.len()), Rack::Master);
        });
        let open = *self.open_effect(Rack::Master);
        let Some(slot) = slots.iter().find(|slot| Some(slot.id) == open).or(slots.first()) else {
            return;
        };
        *self.open_effect(Rack::Master) = Some(slot.id);
        widgets::scrolling(ui, details, "effect", |ui| {
            widgets::heading(ui, &effect_name(slot));
            self.effect_details(ui, slot, MASTER);
            slot.playing
                .iter()
                .for_each(|own| widgets::note(ui, &own.manifest.identity.description));
        });
    }

    fn effect_row(&mut self, ui: &mut Ui, mut rect: Rect, slot: &Slot, colour: Color32) {
        let (Place::Effect(rack, _), Some([amount, bypass])) = (&slot.place, &slot.switches) else {
            return;
        };
        let (name, is_open) = (effect_name(slot), *self.open_effect(*rack) == Some(slot.id));
        let more = format!("Controls of {name}");
        let button = Button::new("···").named(&more).lit(is_open);
        let button = button.colour(if is_open { colour } else { DIM });
        if button.show(ui, rect.cut_right(22.0, 2.0)).clicked() {
            *self.open_effect(*rack) = (!is_open).then_some(slot.id);
        }
        self.fader(ui, rect, amount, &name, if self.show.is_on(*bypass) { DIM } else { colour });
        if slot.failed.is_some() {
            widgets::outline(ui, rect, 1.0, super::theme::ALERT);
        }
    }

    fn effect_details(&mut self, ui: &mut Ui, slot: &Slot, colour: Color32) {
        let (Place::Effect(rack, id), Some([_, bypass])) = (&slot.place, &slot.switches) else {
            return;
        };
        let (rack, mut tools) = (*rack, widgets::row(ui));
        if rack != Rack::Hdr {
            let position = self.show.rack(rack).position(|own| own.id == slot.id).unwrap_or(0);
            let later = Some(position + 1).filter(|to| *to < self.show.rack(rack).count());
            if Button::new("×").named("Remove effect").show(ui, tools.cut_right(ROW, 4.0)).clicked()
            {
                self.act(Command::RemoveEffect { rack, id: id.clone() });
            }
            for (sign, name, to) in
                [("↓", "Run later", later), ("↑", "Run earlier", position.checked_sub(1))]
            {
                let button = Button::new(sign).named(name).enabled(to.is_some());
                if let (true, Some(to)) = (button.show(ui, tools.cut_right(ROW, 4.0)).clicked(), to)
                {
                    self.act(Command::MoveEffect { rack, id: id.clone(), to });
                }
            }
        }
        let lit = if self.show.is_on(*bypass) { ATTENTION } else { DIM };
        self.button(ui, tools, bypass, Button::new("Bypass").colour(lit));
        if let Some((_, report)) = &slot.failed {
            widgets::note(ui, &report.details().message);
        }
        self.slot_controls(ui, slot, &[], colour);
    }

    fn add_effect(&mut self, ui: &mut Ui, rect: Rect, rack: Rack) {
        let name = match rack {
            Rack::Channel(ChannelId::Deck(deck)) => {
                format!("Add an effect to {}", super::theme::deck_letter(deck))
            }
            _ => "Add an effect to the master".to_owned(),
        };
        let button = Button::new("+ Add effect").named(&name).colour(DIM).show(ui, rect);
        let effects = &self.show.catalog().effects;
        if let Some(index) = widgets::pick(&button, effects, None, |effect| &effect.label) {
            self.act(Command::AddEffect { rack, content: effects[index].id.clone() });
        }
    }
}
