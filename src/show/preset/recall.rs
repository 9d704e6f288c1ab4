//! From a preset to the show. What a preset leaves out goes to its default, so it looks the same
//! whatever played before; what does not fit is reported and the rest goes ahead.

use std::path::Path;
use std::sync::Arc;

use super::capture::is_setting;
use super::{DeckPreset, EffectPreset, Preset, SavedShow};
use crate::files::RawValue;
use crate::report::{Report, Severity};
use crate::show::rack::home_rack;
use crate::show::{Address, Deck, Place, Rack, RawValues, Role, Show, Slot, address_part, mix};

/// What becomes of an effect that the preset does not have.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Leftovers {
    Remove,
    /// For a morph, which fades them out first.
    Silence,
}

impl Show {
    pub(super) fn recall(&mut self, preset: &Preset, leftovers: Leftovers) -> Vec<Report> {
        (self.presets.morph, self.auto_fade) = (None, None);
        let mut faults = Vec::new();
        for deck in Deck::BOTH {
            faults.extend(self.recall_deck(deck, preset.deck(deck), leftovers));
        }
        let mix = &preset.mix;
        self.store(mix::CROSSFADE, unit(mix.crossfade).into());
        faults.extend(self.set_or_reset(mix::BEATS, mix.beats.as_ref()));
        if let Ok(index) = self.slot_index(&Place::Transition) {
            let transition = mix.transition.as_deref().unwrap_or("fade");
            faults.extend(self.play_exactly(index, transition, &mix.controls));
        }
        faults.extend(self.recall_rack(Rack::Master, &preset.effects, leftovers));
        faults.extend(self.recall_modulation(preset, ""));
        faults
    }

    /// For the addresses that begin with `prefix`. It comes last, since modulators bind to the
    /// content that their slot is to play.
    pub(super) fn recall_modulation(&mut self, preset: &Preset, prefix: &str) -> Vec<Report> {
        let present = self.modulations().map(|(address, _)| address.clone());
        let stale = |address: &Address| {
            address.starts_with(prefix) && !preset.modulation.contains_key(&**address)
        };
        for address in present.filter(stale).collect::<Vec<_>>() {
            self.set_route(&address, &[]);
        }
        let mut faults = Vec::new();
        for (address, modulators) in preset.modulation.iter().filter(|(a, _)| a.starts_with(prefix))
        {
            let Err(fault) = self.modulate(address, modulators) else { continue };
            if fault.code() == "ERR_UNKNOWN_CONTROL" {
                self.set_route(address, modulators);
            }
            faults.push(fault.with_severity(Severity::Warning));
        }
        faults
    }

    pub(super) fn restore(&mut self, saved: &SavedShow) -> Vec<Report> {
        let mut faults = self.recall(&saved.playing, Leftovers::Remove);
        for (address, written) in &saved.settings {
            if self.control(address).is_some_and(|control| is_setting(address, control)) {
                faults.extend(self.set_or_reset(address, Some(written)));
            }
        }
        self.resume_tempo();
        self.presets.memory = Arc::new(saved.memory.clone());
        self.presets.random_seed = saved.random_seed;
        self.presets.set_step = saved.set_step;
        self.presets.history = Default::default();
        self.presets.autopilot = Default::default();
        self.mark_current(saved.preset.as_deref());
        faults
    }

    pub(super) fn recall_deck(
        &mut self,
        deck: Deck,
        preset: &DeckPreset,
        leftovers: Leftovers,
    ) -> Vec<Report> {
        let mut faults = self.recall_rack(Rack::Deck(deck), &preset.effects, leftovers);
        if let Some(scene) = &preset.scene {
            faults.extend(self.play_exactly(deck as usize, scene, &preset.controls));
        }
        let at = deck.addresses();
        for (address, written) in [
            (at.speed, &preset.speed),
            (at.drive, &preset.drive),
            (at.drive_by, &preset.drive_by),
            (at.mouse, &preset.mouse),
        ] {
            faults.extend(self.set_or_reset(address, written.as_ref()));
        }
        faults
    }

    /// Content that is playing already goes on without a restart.
    pub(super) fn play_exactly(
        &mut self,
        index: usize,
        content: &str,
        values: &RawValues,
    ) -> Vec<Report> {
        let slot = &mut self.slots[index];
        if let Some(playing) = slot.playing.as_mut().filter(|playing| *playing.content == *content)
        {
            playing.unused_values.clear();
            (slot.loading, slot.failed) = (None, None);
            for address in playing.addresses.clone().iter() {
                self.set_or_reset(address, None);
            }
            self.show_choice(index);
            return self.give_values(index, values.clone());
        }
        if slot.content().is_none_or(|loading| **loading != *content) {
            self.request(index, content, RawValues::new());
        }
        if let Some(request) = &mut self.slots[index].loading {
            (request.values, request.exact) = (values.clone(), true);
        }
        Vec::new()
    }

    fn set_or_reset(&mut self, address: &str, written: Option<&RawValue>) -> Option<Report> {
        let control = self.controls.get_mut(address)?;
        control.value = control.spec.default;
        let written = written?;
        let fault = |hint| {
            Report::warning("ERR_VALUE", format!("{address} cannot be {written}")).hint(hint)
        };
        control.spec.read(written).map(|value| control.value = value).err().map(fault)
    }

    fn recall_rack(
        &mut self,
        rack: Rack,
        entries: &[EffectPreset],
        leftovers: Leftovers,
    ) -> Vec<Report> {
        let places = self.places_of(rack, entries);
        self.clear_rack(rack, &places, leftovers);
        let mut faults = Vec::new();
        for (entry, place) in entries.iter().zip(&places) {
            faults.extend(self.recall_effect(place, entry).unwrap_or_else(|fault| vec![fault]));
        }
        // The listed effects take one another's places, so those at rest stay where they are.
        let movable = places.iter().filter(|place| !matches!(place, Place::Effect(Rack::Light, _)));
        let listed: Vec<usize> = movable.filter_map(|place| self.slot_index(place).ok()).collect();
        if !listed.is_sorted() {
            let slots: Vec<Slot> = listed.iter().map(|&index| self.slots[index].clone()).collect();
            let mut indices = listed;
            indices.sort_unstable();
            indices.into_iter().zip(slots).for_each(|(index, slot)| self.slots[index] = slot);
            self.layout_changed();
        }
        faults
    }

    /// An effect that is listed twice gets a number, as when it is added twice.
    pub(super) fn places_of(&self, rack: Rack, entries: &[EffectPreset]) -> Vec<Place> {
        let mut places = Vec::new();
        for EffectPreset { effect, id, .. } in entries {
            let known = self.catalog.choices(Role::Effect).iter().any(|known| known.id == *effect);
            let stem = Path::new(effect).file_stem().filter(|_| !known).and_then(|s| s.to_str());
            let name = address_part(id.as_deref().or(stem).unwrap_or(effect));
            let numbered = (2..).map(|number| format!("{name}-{number}"));
            let ids = std::iter::once(name.clone()).chain(numbered);
            let mut candidates = ids.map(|id| Place::Effect(home_rack(rack, &id), id));
            let free = candidates.find(|place| !places.contains(place));
            places.extend(free);
        }
        places
    }

    fn clear_rack(&mut self, rack: Rack, listed: &[Place], leftovers: Leftovers) {
        for index in (0..self.slots.len()).rev() {
            let slot = &self.slots[index];
            let Place::Effect(own, id) = slot.place.clone() else { continue };
            if own != home_rack(rack, &id) || listed.contains(&slot.place) {
                continue;
            }
            let Some([amount, bypass]) = slot.switches.clone() else { continue };
            if slot.is_standard() || own == Rack::Light {
                self.play_exactly(index, &id, &RawValues::new());
                self.set_or_reset(&amount, None);
                self.set_or_reset(&bypass, None);
            } else if leftovers == Leftovers::Silence {
                self.set_or_reset(&amount, None);
            } else {
                _ = self.remove_effect(own, &id);
            }
        }
    }

    fn recall_effect(
        &mut self,
        place: &Place,
        entry: &EffectPreset,
    ) -> Result<Vec<Report>, Report> {
        let Place::Effect(rack, id) = place else { return Ok(Vec::new()) };
        if *id == entry.effect {
            self.summon_effect(*rack, id);
        }
        let index = self
            .slot_index(place)
            .or_else(|_| self.insert_effect(*rack, id, &entry.effect, RawValues::new()))?;
        if let Some([amount, bypass]) = self.slots[index].switches.clone() {
            self.store(&amount, unit(entry.amount.unwrap_or(1.0)).into());
            self.store(&bypass, entry.bypass.into());
        }
        Ok(self.play_exactly(index, &entry.effect, &entry.controls))
    }
}

fn unit(number: f32) -> f32 {
    if number.is_nan() { 0.0 } else { number.clamp(0.0, 1.0) }
}
