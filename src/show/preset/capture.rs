//! From the show to a preset. A control's declaration says where it is kept, so none is named here.

use super::file::{Decks, MIX_PREFIX};
use super::memory::Memory;
use super::{
    ChannelPreset, EffectPreset, Layers, MixPreset, Modulation, Pinned, Preset, SavedShow, Version,
};
use crate::show::{
    ChannelId, Clip, Control, Deck, Keep, LayerId, ParamId, Place, Rack, RawValues, Show, Slot, mix,
};

impl Show {
    pub fn capture(&self) -> Preset {
        let transition = self.slot(&Place::Transition).and_then(|slot| self.wanted(slot));
        let (transition, controls) = content_and_values(transition);
        let [a, b] = Deck::BOTH.map(|deck| self.capture_channel(deck.into()));
        let mut layers = self.capture_layers(|layer| !self.is_pinned(layer));
        layers.retain(|_, own| *own != ChannelPreset::default());
        let modulation = self.capture_modulation(|address| !self.is_on_pinned_layer(address));
        let names_layers = !layers.is_empty() || modulation.keys().any(|at| is_on_layer(at));
        Preset {
            version: if names_layers { Version::LAYERS } else { Version::default() },
            decks: Decks { a, b },
            mix: MixPreset {
                crossfade: self.param(mix::CROSSFADE).value.number(),
                values: self.capture_values(self.mix_values()),
                transition,
                controls,
            },
            layers,
            effects: self.capture_effects(self.rack(Rack::Hdr).chain(self.rack(Rack::Master))),
            modulation,
            ..Preset::default()
        }
    }

    pub(super) fn capture_pinned(&self) -> Pinned {
        Pinned {
            layers: self.capture_layers(|layer| self.is_pinned(layer)),
            modulation: self.capture_modulation(|address| self.is_on_pinned_layer(address)),
        }
    }

    pub fn saved(&self) -> SavedShow {
        let (playing, pinned) = (self.capture(), self.capture_pinned());
        let settings = self.controls().filter(|(_, control)| is_setting(control));
        let Memory { values: memory, modulation: modulation_memory } = self.memory_to_save();
        let is_plain = pinned.is_empty() && modulation_memory.is_empty();
        SavedShow {
            version: if is_plain { playing.version } else { Version::LAYERS },
            playing,
            pinned,
            settings: settings
                .filter(|(id, control)| !(is_on_layer(id) && control.is_default()))
                .map(|(id, control)| (id.to_string(), control.raw()))
                .filter(|(_, raw)| !raw.is_null())
                .collect(),
            memory,
            modulation_memory,
            preset: self.current_preset().map(str::to_owned),
            set_step: self.presets.set_step,
            random_seed: self.presets.random_seed,
        }
    }

    fn capture_layers(&self, is_chosen: impl Fn(LayerId) -> bool) -> Layers {
        let chosen = LayerId::ALL.into_iter().filter(|&layer| is_chosen(layer));
        chosen.map(|layer| (layer, self.capture_channel(layer.into()))).collect()
    }

    pub(super) fn capture_channel(&self, channel: ChannelId) -> ChannelPreset {
        let (scene, controls) = content_and_values(self.wanted(self.scene(channel)));
        ChannelPreset {
            scene,
            controls,
            values: self.capture_values(self.channel_values(channel)),
            effects: self.capture_effects(self.channel(channel).effects()),
        }
    }

    /// The channel's own controls that a preset keeps, each after its key there.
    pub(super) fn channel_values(&self, channel: ChannelId) -> Vec<(&'static str, ParamId)> {
        let kept = channel.params().filter(|&id| self.param(id).spec.keep == Keep::Preset);
        kept.filter_map(|id| Some((channel.rest_of(id.as_str())?, id))).collect()
    }

    /// The same for the mix, but for the crossfader, which a preset always states.
    pub(super) fn mix_values(&self) -> Vec<(&'static str, ParamId)> {
        let kept = mix::controls().into_iter().filter(|(_, spec)| spec.keep == Keep::Preset);
        let others = kept.map(|(id, _)| id).filter(|&id| id != mix::CROSSFADE);
        others.filter_map(|id| Some((id.as_str().strip_prefix(MIX_PREFIX)?, id))).collect()
    }

    fn capture_values(&self, keys: Vec<(&str, ParamId)>) -> RawValues {
        let controls = keys.into_iter().map(|(key, id)| (key, self.param(id)));
        let moved = controls.filter(|(_, control)| !control.is_default());
        moved.map(|(key, control)| (key.to_owned(), control.raw())).collect()
    }

    pub(super) fn capture_modulation(&self, is_chosen: impl Fn(&str) -> bool) -> Modulation {
        let is_wanted = |address: &str, content: Option<&str>| {
            let wanted = self.owner(address).and_then(|slot| self.wanted(slot));
            wanted.as_ref().map(|clip| &*clip.content) == content
        };
        self.routes()
            .filter(|(address, content, _)| is_chosen(address) && is_wanted(address, *content))
            .map(|(address, _, modulators)| (address.to_string(), modulators.to_vec()))
            .collect()
    }

    fn capture_effects<'a>(&self, slots: impl Iterator<Item = &'a Slot>) -> Vec<EffectPreset> {
        let entry = |slot: &Slot| {
            let Clip { content, values } = self.wanted(slot)?;
            let [amount, bypass] = slot.switches?.map(|id| self.param(id).value);
            Some(EffectPreset {
                id: slot.effect_id().filter(|id| **id != *content).map(str::to_owned),
                amount: Some(amount.number()),
                bypass: bypass.is_on(),
                effect: content.to_string(),
                controls: values,
            })
        };
        slots.filter(|slot| !self.is_at_rest(slot)).filter_map(entry).collect()
    }

    /// A standard effect that nobody has touched, which a file need not mention.
    pub fn is_at_rest(&self, slot: &Slot) -> bool {
        let own = slot.playing.iter().flat_map(|playing| playing.params.iter());
        slot.is_standard()
            && slot.loading.as_ref().is_none_or(|request| request.clip.values.is_empty())
            && slot.playing.as_ref().is_none_or(|playing| playing.unused_values.is_empty())
            && (own.chain(slot.switches.iter().flatten()))
                .map(|&id| self.param(id))
                .all(|control| control.is_default() && control.modulated.is_none())
    }

    /// What a slot should play. What a preset asked for counts even if it is missing today, so
    /// that saving does not lose it.
    pub fn wanted(&self, slot: &Slot) -> Option<Clip> {
        let failed = slot.failed.as_ref().map(|(request, _)| request);
        let missing = failed.filter(|request| request.exact || slot.playing.is_none());
        let Some(request) = slot.loading.as_ref().or(missing) else {
            let content = slot.playing.as_ref()?.content.clone();
            return Some(Clip { content, values: self.values_of(slot) });
        };
        let mut values = self.starting_values(slot, request);
        values.extend(request.clip.values.clone());
        Some(Clip { content: request.clip.content.clone(), values })
    }
}

fn content_and_values(clip: Option<Clip>) -> (Option<String>, RawValues) {
    clip.map(|clip| (Some(clip.content.to_string()), clip.values)).unwrap_or_default()
}

fn is_on_layer(address: &str) -> bool {
    matches!(ChannelId::split(address), Some((ChannelId::Layer(_), _)))
}

pub(super) fn is_setting(control: &Control) -> bool {
    matches!(control.spec.keep, Keep::Show | Keep::Venue)
}
