//! From a preset to the show. What a preset leaves out goes to its default, so it looks the same
//! whatever played before; what does not fit is reported and the rest goes ahead.

use std::path::Path;
use std::sync::Arc;

use super::capture::is_setting;
use super::{ChannelPreset, EffectPreset, Modulation, Preset, SavedShow};
use crate::files::RawValue;
use crate::report::{Report, Severity};
use crate::show::control::abridged;
use crate::show::rack::home_rack;
use crate::show::{
    Address, ChannelId, Clip, Deck, ParamId, Place, Rack, RawValues, Role, Show, Slot,
    address_part, mix,
};

/// What becomes of an effect that the preset does not have.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Leftovers {
    Remove,
    /// For a morph, which fades them out first.
    Silence,
}

impl Show {
    /// It leaves pinned layers alone.
    pub(super) fn recall(&mut self, preset: &Preset, leftovers: Leftovers) -> Vec<Report> {
        (self.presets.morph, self.presets.pending, self.auto_fade) = (None, None, None);
        let mut faults = Vec::new();
        for deck in Deck::BOTH {
            faults.extend(self.recall_channel(deck.into(), preset.deck(deck), leftovers));
        }
        for layer in self.unpinned_layers() {
            faults.extend(match preset.layers.get(&layer) {
                Some(own) => self.recall_channel(layer.into(), own, leftovers),
                None => self.recall_layer(layer, None),
            });
        }
        let mix = &preset.mix;
        self.store(mix::CROSSFADE, unit(mix.crossfade).into());
        faults.extend(self.recall_values("the mix", &self.mix_values(), &mix.values));
        if let Ok(index) = self.slot_index(&Place::Transition) {
            let transition = mix.transition.as_deref().unwrap_or("fade");
            faults.extend(self.play_exactly(index, transition, &mix.controls));
        }
        faults.extend(self.recall_rack(Rack::Master, &preset.effects, leftovers));
        let is_its = |show: &Self, address: &str| !show.is_on_pinned_layer(address);
        faults.extend(self.recall_modulation(&preset.modulation, is_its));
        faults
    }

    /// For the addresses that are chosen. It comes last, since modulators bind to the content that
    /// their slot is to play.
    pub(super) fn recall_modulation(
        &mut self,
        modulation: &Modulation,
        is_chosen: impl Fn(&Self, &str) -> bool,
    ) -> Vec<Report> {
        let present = self.modulations().map(|(address, _)| address.clone());
        let stale =
            |address: &Address| is_chosen(self, address) && !modulation.contains_key(&**address);
        for address in present.filter(stale).collect::<Vec<_>>() {
            self.set_route(&address, &[]);
        }
        let mut faults = Vec::new();
        for (address, modulators) in modulation {
            if !is_chosen(self, address) {
                continue;
            }
            let Err(fault) = self.modulate(address, modulators) else { continue };
            if fault.code() == "ERR_UNKNOWN_CONTROL" {
                self.set_route(address, modulators);
            }
            faults.push(fault.with_severity(Severity::Warning));
        }
        faults
    }

    pub(super) fn restore(&mut self, saved: &SavedShow) -> Vec<Report> {
        let mut faults = self.recall_pinned(&saved.pinned);
        faults.extend(self.recall(&saved.playing, Leftovers::Remove));
        for (address, raw) in &saved.settings {
            if let Some(id) = self.find(address).filter(|&id| is_setting(self.param(id))) {
                faults.extend(self.set_or_reset(id, Some(raw)));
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

    pub(super) fn recall_channel(
        &mut self,
        channel: ChannelId,
        preset: &ChannelPreset,
        leftovers: Leftovers,
    ) -> Vec<Report> {
        let mut faults = self.recall_rack(Rack::Channel(channel), &preset.effects, leftovers);
        match (&preset.scene, channel.layer()) {
            (Some(scene), _) => {
                faults.extend(self.play_exactly(self.scene_index(channel), scene, &preset.controls))
            }
            (None, Some(layer)) => self.clear_layer(layer, Some(0.0)),
            (None, None) => {}
        }
        let keys = self.channel_values(channel);
        faults.extend(self.recall_values(&channel.to_string(), &keys, &preset.values));
        faults
    }

    fn recall_values(
        &mut self,
        owner: &str,
        keys: &[(&str, ParamId)],
        values: &RawValues,
    ) -> Vec<Report> {
        let strays = values.keys().filter(|key| keys.iter().all(|(own, _)| own != key));
        let stray = |key| {
            Report::warning("ERR_UNKNOWN_CONTROL", format!("{owner} has no `{key}`"))
                .hint("Only a layer has it. Remove the key.")
        };
        let mut faults: Vec<Report> = strays.map(stray).collect();
        for &(key, id) in keys {
            faults.extend(self.set_or_reset(id, values.get(key).filter(|raw| !raw.is_null())));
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
            for &id in playing.params.clone().iter() {
                self.param_mut(id).reset();
            }
            self.show_choice(index);
            return self.give_values(index, values.clone());
        }
        if slot.content().is_none_or(|loading| **loading != *content) {
            self.request(index, Clip::new(content));
        }
        if let Some(request) = &mut self.slots[index].loading {
            (request.clip.values, request.exact) = (values.clone(), true);
            request.fade_seconds = Some(0.0);
        }
        Vec::new()
    }

    fn set_or_reset(&mut self, id: ParamId, raw: Option<&RawValue>) -> Option<Report> {
        let control = self.param_mut(id);
        control.reset();
        let raw = raw?;
        let hint = control.set_raw(raw).err()?;
        Some(Report::warning("ERR_VALUE", format!("{id} cannot be {}", abridged(raw))).hint(hint))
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
        let movable = places.iter().filter(|place| !matches!(place, Place::Effect(Rack::Hdr, _)));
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
            let Some([amount, bypass]) = slot.switches else { continue };
            if slot.is_standard() || own == Rack::Hdr {
                self.play_exactly(index, &id, &RawValues::new());
                self.param_mut(amount).reset();
                self.param_mut(bypass).reset();
            } else if leftovers == Leftovers::Silence {
                self.param_mut(amount).reset();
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
        let index =
            self.slot_index(place).or_else(|_| self.insert_effect(*rack, id, &entry.effect))?;
        if let Some([amount, bypass]) = self.slots[index].switches {
            self.store(amount, unit(entry.amount.unwrap_or(1.0)).into());
            self.store(bypass, entry.bypass.into());
        }
        Ok(self.play_exactly(index, &entry.effect, &entry.controls))
    }
}

fn unit(number: f32) -> f32 {
    if number.is_nan() { 0.0 } else { number.clamp(0.0, 1.0) }
}
