//! Effect racks. Each effect in use is one fader, for its amount; the selected one shows the rest.

use egui::{Color32, Rect, Ui};

use super::channel::fault;
use crate::show::{Change, Command, Place, Rack, Slot, SlotId, TONE_MAP};
use crate::ui::View;
use crate::ui::theme::{ALERT, ATTENTION, DIM, MASTER, ROW, channel_colour, channel_name};
use crate::ui::widgets::{self, Button, Cut, spoken};

fn effect_name(slot: &Slot) -> String {
    let id = slot.effect_id().unwrap_or_default();
    match &slot.playing {
        Some(playing) if !slot.is_standard() => playing.manifest.identity.name.clone(),
        _ if id == "fxaa" || id == "lut" => id.to_uppercase(),
        _ if id == TONE_MAP => "Tone map".to_owned(),
        _ => spoken(id),
    }
}

fn rack_colour(rack: Rack) -> Color32 {
    if let Rack::Channel(channel) = rack { channel_colour(channel) } else { MASTER }
}

impl<'a> View<'a> {
    /// In the order that they run. The master's begin with the HDR effects.
    pub(in crate::ui) fn effects_in(&self, rack: Rack) -> impl Iterator<Item = &'a Slot> + use<'a> {
        self.show.rack(Rack::Hdr).filter(move |_| rack == Rack::Master).chain(self.show.rack(rack))
    }

    fn effects_in_use(&self, rack: Rack) -> impl Iterator<Item = &'a Slot> + use<'a> {
        let (show, selected) = (self.show, self.window.selection.effect);
        self.effects_in(rack)
            .filter(move |slot| !show.is_at_rest(slot) || selected == Some(slot.id))
    }

    pub(super) fn listed_effects(&mut self, rack: Rack, is_held: bool) -> Vec<SlotId> {
        let in_use = self.effects_in_use(rack).map(|slot| slot.id);
        self.window.rack.update(in_use, is_held, self.now)
    }

    /// The button that adds comes first, so that it keeps its place.
    pub(super) fn rack(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        rack: Rack,
        effects: &[SlotId],
        columns: usize,
    ) {
        widgets::scrolling(ui, rect, "rack", |ui| {
            let strips: Vec<_> =
                (0..(effects.len() + 1).div_ceil(columns)).map(|_| widgets::row(ui)).collect();
            let mut cells = strips
                .iter()
                .flat_map(|strip| (0..columns).map(|at| strip.column(at, columns, 4.0)));
            cells.next().inspect(|cell| self.add_effect(ui, *cell, rack));
            for (id, cell) in effects.iter().zip(cells) {
                if let Some(slot) = self.show.slot_with_id(*id) {
                    self.effect_row(
                        &mut widgets::region(ui, cell, &format!("{id:?}")),
                        cell,
                        slot,
                        rack,
                    );
                }
            }
        });
    }

    fn effect_row(&mut self, ui: &mut Ui, mut rect: Rect, slot: &Slot, rack: Rack) {
        let Some([amount, bypass]) = slot.switches else { return };
        let (name, colour) = (effect_name(slot), rack_colour(rack));
        let is_open = self.window.selection.effect == Some(slot.id);
        let more = format!("Controls of {name}");
        let button = Button::new("···").named(&more).lit(is_open);
        let button = button.colour(if is_open { colour } else { DIM });
        let button = button.show(ui, rect.cut_right(24.0, 2.0));
        let fader =
            self.fader(ui, rect, amount, &name, if self.show.is_on(bypass) { DIM } else { colour });
        // The master shows them beside its rack. A channel shows them in place of its scene's.
        if rack == Rack::Master
            && (button.clicked() || fader.is_some_and(|own| widgets::is_held(&own)))
        {
            self.window.selection.effect = Some(slot.id);
        } else if button.clicked() {
            self.window.selection.effect = (!is_open).then_some(slot.id);
        }
        if slot.failed.is_some() {
            widgets::outline(ui, rect, 1.0, ALERT);
        }
    }

    /// Returns whether there is one.
    pub(super) fn selected_effect(&mut self, ui: &mut Ui, rect: Rect, rack: Rack) -> bool {
        let selected = self.window.selection.effect;
        let Some(slot) = self.effects_in(rack).find(|slot| Some(slot.id) == selected) else {
            return false;
        };
        widgets::scrolling(ui, rect, &format!("{:?}", slot.id), |ui| {
            widgets::heading(ui, &effect_name(slot));
            self.effect_tools(ui, slot);
            ui.push_id("fault", |ui| fault(ui, slot));
            self.slot_controls(ui, slot, &[], rack_colour(rack));
            slot.playing
                .iter()
                .for_each(|own| widgets::note(ui, &own.manifest.identity.description));
        });
        true
    }

    fn effect_tools(&mut self, ui: &mut Ui, slot: &Slot) {
        let (Place::Effect(rack, id), Some([_, bypass])) = (&slot.place, slot.switches) else {
            return;
        };
        let (rack, mut tools) = (*rack, widgets::row(ui));
        if Button::new("×").named("Remove effect").show(ui, tools.cut_right(ROW, 4.0)).clicked() {
            match slot.is_standard() || rack == Rack::Hdr {
                true => self.put_to_rest(slot),
                false => self.act(Command::RemoveEffect { rack, id: id.clone() }),
            }
            self.window.selection.effect = None;
            self.window.rack.follow(self.now);
        }
        if rack != Rack::Hdr {
            // Past the next effect in use: a step past a hidden one would seem to do nothing.
            let position = |own: &Slot| self.show.rack(rack).position(|other| other.id == own.id);
            let others: Vec<_> = self.effects_in_use(rack).filter_map(position).collect();
            let here = position(slot).unwrap_or(0);
            let later = others.iter().copied().find(|at| *at > here);
            let earlier = others.iter().copied().rfind(|at| *at < here);
            for (sign, name, to) in [("↓", "Run later", later), ("↑", "Run earlier", earlier)] {
                let button = Button::new(sign).named(name).enabled(to.is_some());
                if let (true, Some(to)) = (button.show(ui, tools.cut_right(ROW, 4.0)).clicked(), to)
                {
                    self.act(Command::MoveEffect { rack, id: id.clone(), to });
                    self.window.rack.follow(self.now);
                }
            }
        }
        let lit = if self.show.is_on(bypass) { ATTENTION } else { DIM };
        self.button(ui, tools, bypass, Button::new("Bypass").colour(lit));
    }

    /// A standard effect keeps its slot, so that it is ready when its knob next moves.
    fn put_to_rest(&mut self, slot: &Slot) {
        let own = slot.playing.iter().flat_map(|playing| playing.params.iter());
        for &param in slot.switches.iter().flatten().chain(own) {
            if !self.show.modulators(&param).is_empty() {
                self.act(Command::Modulate { address: param.to_string(), modulators: Vec::new() });
            }
            self.change(param, Change::Reset);
        }
    }

    fn add_effect(&mut self, ui: &mut Ui, rect: Rect, rack: Rack) {
        let name = match rack {
            Rack::Channel(channel) => format!("Add an effect to {}", channel_name(channel)),
            _ => "Add an effect to the master".to_owned(),
        };
        let button = Button::new("+ Add effect").named(&name).colour(DIM).show(ui, rect);
        let effects = &self.show.catalog().effects;
        let Some(index) = widgets::pick(&button, effects, None, |effect| &effect.label) else {
            return;
        };
        let content = effects[index].id.clone();
        let is_it = |slot: &&Slot| slot.is_standard() && slot.effect_id() == Some(&content);
        match self.effects_in(rack).find(is_it).and_then(|slot| Some((slot.id, slot.switches?))) {
            Some((id, [amount, bypass])) => {
                if self.show.param(amount).value.number() == 0.0 {
                    self.change(amount, Change::Fire);
                }
                self.change(bypass, Change::Reset);
                self.window.selection.effect = Some(id);
            }
            None => self.act(Command::AddEffect { rack, content }),
        }
        self.window.rack.follow(self.now);
    }
}
