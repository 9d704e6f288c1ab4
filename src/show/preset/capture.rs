//! From the show to a preset.

use indexmap::IndexMap;

use super::{DeckPreset, Decks, EffectPreset, MixPreset, Preset, SavedShow, Version, bank};
use crate::files::RawValue;
use crate::show::{Control, ControlKind, Deck, Modulator, Place, Rack, RawValues, Show, Slot, mix};

impl Show {
    pub fn capture(&self) -> Preset {
        let transition = self.slot(&Place::Transition).and_then(|slot| self.wanted(slot));
        let (transition, controls) = transition.unzip();
        Preset {
            decks: Decks { a: self.capture_deck(Deck::A), b: self.capture_deck(Deck::B) },
            mix: MixPreset {
                crossfade: self.control(mix::CROSSFADE).map_or(0.0, |fader| fader.value.number()),
                beats: self.unless_default(mix::BEATS),
                transition,
                controls: controls.unwrap_or_default(),
            },
            effects: self.capture_effects(self.rack(Rack::Light).chain(self.rack(Rack::Master))),
            modulation: self.capture_modulation(),
            ..Preset::default()
        }
    }

    pub fn saved(&self) -> SavedShow {
        let settings = self.controls().filter(|(address, control)| is_setting(address, control));
        SavedShow {
            version: Version::default(),
            playing: self.capture(),
            settings: settings
                .map(|(address, control)| (address.to_string(), control.spec.write(control.value)))
                .filter(|(_, written)| !written.is_null())
                .collect(),
            memory: (*self.presets.memory).clone(),
            preset: self.current_preset().map(str::to_owned),
            set_step: self.presets.set_step,
            random_seed: self.presets.random_seed,
        }
    }

    pub(super) fn capture_deck(&self, deck: Deck) -> DeckPreset {
        let at = deck.addresses();
        let (scene, controls) = self.wanted(self.scene(deck)).unzip();
        DeckPreset {
            scene,
            controls: controls.unwrap_or_default(),
            speed: self.unless_default(at.speed),
            drive: self.unless_default(at.drive),
            drive_by: self.unless_default(at.drive_by),
            mouse: self.unless_default(at.mouse),
            effects: self.capture_effects(self.rack(Rack::Deck(deck))),
        }
    }

    pub(super) fn capture_modulation(&self) -> IndexMap<String, Vec<Modulator>> {
        let is_wanted = |address: &str, content: Option<&str>| {
            let wanted = self.owner(address).and_then(|slot| self.wanted(slot));
            wanted.as_ref().map(|(wanted, _)| wanted.as_str()) == content
        };
        let routes = self.routes().filter(|(address, content, _)| is_wanted(address, *content));
        routes.map(|(address, _, modulators)| (address.to_string(), modulators.to_vec())).collect()
    }

    fn capture_effects<'a>(&self, slots: impl Iterator<Item = &'a Slot>) -> Vec<EffectPreset> {
        let entry = |slot: &Slot| {
            let (effect, controls) = self.wanted(slot)?;
            let [amount, bypass] = slot.switches.as_ref()?;
            Some(EffectPreset {
                id: slot.effect_id().filter(|id| *id != effect).map(str::to_owned),
                amount: Some(self.control(amount)?.value.number()),
                bypass: self.control(bypass)?.value.is_on(),
                effect,
                controls,
            })
        };
        slots.filter(|slot| !self.is_at_rest(slot)).filter_map(entry).collect()
    }

    /// A standard effect that nobody has touched, which a file need not mention.
    pub fn is_at_rest(&self, slot: &Slot) -> bool {
        let own = slot.playing.iter().flat_map(|playing| playing.addresses.iter());
        slot.is_standard()
            && slot.loading.as_ref().is_none_or(|request| request.values.is_empty())
            && slot.playing.as_ref().is_none_or(|playing| playing.unused_values.is_empty())
            && (own.chain(slot.switches.iter().flatten()))
                .filter_map(|address| self.control(address))
                .all(|control| control.value == control.spec.default && control.modulated.is_none())
    }

    /// What a slot should play. What a preset asked for counts even if it is missing today, so
    /// that saving does not lose it.
    fn wanted(&self, slot: &Slot) -> Option<(String, RawValues)> {
        let failed = slot.failed.as_ref().map(|(request, _)| request);
        let missing = failed.filter(|request| request.exact || slot.playing.is_none());
        let Some(request) = slot.loading.as_ref().or(missing) else {
            return Some((slot.playing.as_ref()?.content.to_string(), self.values_of(slot)));
        };
        let mut values = self.starting_values(slot, request);
        values.extend(request.values.clone());
        Some((request.content.to_string(), values))
    }

    fn unless_default(&self, address: &str) -> Option<RawValue> {
        let control = self.control(address)?;
        (control.value != control.spec.default).then(|| control.spec.write(control.value))
    }
}

/// Freeze is left out: at the next start it would hold a black frame.
pub(super) fn is_setting(address: &str, control: &Control) -> bool {
    !(control.spec.read_only
        || control.spec.kind == ControlKind::Trigger
        || is_in_preset(address)
        || [mix::FREEZE, bank::RECALL].contains(&address))
}

pub(super) fn is_in_preset(address: &str) -> bool {
    ["/deck/", "/mix/", "/fx/"].iter().any(|prefix| address.starts_with(prefix))
}
