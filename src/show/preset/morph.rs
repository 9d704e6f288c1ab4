//! A preset that arrives over some beats.
//!
//! Numbers glide, and switches flip half way. A scene cannot glide into another, so the preset's
//! leading scene is put on the deck that is off air, which may turn the preset round, and comes in
//! by the transition. The deck on air is held as it is until then. A control that the performer
//! takes hold of is theirs at once.

use std::sync::Arc;

use super::Preset;
use super::recall::Leftovers;
use crate::report::Report;
use crate::show::{
    Address, Command, ControlKind, Deck, Modulator, Place, Rack, Show, Signal, Value, mix,
};

#[derive(Clone, Debug)]
pub(super) struct Morph {
    glides: Arc<[Glide]>,
    length_beats: f64,
    /// None while something is loading.
    first_beat: Option<f64>,
    progress: f32,
    /// The deck that takes its part of `target` only at the end.
    held: Option<Deck>,
    /// Effects to remove once they have faded out.
    leaving: Arc<[Place]>,
    target: Arc<Preset>,
}

#[derive(Clone, Debug)]
struct Glide {
    address: Address,
    from: Value,
    to: Value,
}

impl Preset {
    fn turned_round(mut self) -> Self {
        std::mem::swap(&mut self.decks.a, &mut self.decks.b);
        self.mix.crossfade = 1.0 - self.mix.crossfade;
        let turn = |(address, mut modulators): (String, Vec<Modulator>)| {
            if address == mix::CROSSFADE {
                modulators.iter_mut().for_each(|modulator| modulator.depth *= -1.0);
            }
            let on_other_deck = |deck: Deck| {
                Some(format!("{}{}", deck.other().prefix(), address.strip_prefix(deck.prefix())?))
            };
            (Deck::BOTH.into_iter().find_map(on_other_deck).unwrap_or(address), modulators)
        };
        self.modulation = self.modulation.into_iter().map(turn).collect();
        self
    }
}

impl Show {
    /// From 0 to 1, while a morph runs.
    pub fn morph_progress(&self) -> Option<f32> {
        self.presets.morph.as_ref().map(|morph| morph.progress)
    }

    pub(super) fn morph_to(&mut self, preset: &Preset, beats: f32) -> Vec<Report> {
        if beats <= 0.0 || !beats.is_finite() {
            return self.recall(preset, Leftovers::Remove);
        }
        let visible = self.on_air();
        let playing = self.scene(visible).playing.as_ref().map(|playing| playing.content.clone());
        let stays = |preset: &Preset, deck| {
            preset.deck(deck).scene.as_deref().is_none_or(|scene| Some(scene) == playing.as_deref())
        };
        let lead = if stays(preset, preset.lead()) { visible } else { visible.other() };

        let arrives = preset.deck(preset.lead()).scene.is_some();
        let target = match lead != preset.lead() && arrives {
            true => preset.clone().turned_round(),
            false => preset.clone(),
        };
        let held = (!stays(&target, visible)).then_some(visible);
        let mut staged = target.clone();
        if let Some(deck) = held {
            *staged.deck_mut(deck) = self.capture_deck(deck);
            let is_held = |address: &String| address.starts_with(deck.prefix());
            staged.modulation.retain(|address, _| !is_held(address));
            let present = self.capture_modulation().into_iter();
            staged.modulation.extend(present.filter(|(address, _)| is_held(address)));
        }

        let before = self.controls.clone();
        let faults = self.recall(&staged, Leftovers::Silence);
        let mut glides = Vec::new();
        for (address, control) in &mut self.controls {
            let from = before.get(address).map_or(control.spec.default, |before| before.value);
            let is_chooser = **address == *mix::TRANSITION
                || Deck::BOTH.iter().any(|deck| **address == *deck.addresses().scene);
            if from != control.value && !is_chooser {
                let to = std::mem::replace(&mut control.value, from);
                glides.push(Glide { address: address.clone(), from, to });
            }
        }
        self.presets.morph = Some(Morph {
            glides: glides.into(),
            length_beats: beats.into(),
            first_beat: None,
            progress: 0.0,
            held,
            leaving: self.effects_beyond(&staged).into(),
            target: Arc::new(target),
        });
        faults
    }

    fn effects_beyond(&self, preset: &Preset) -> Vec<Place> {
        let decks = Deck::BOTH.map(|deck| (Rack::Deck(deck), &preset.deck(deck).effects));
        let racks = decks.into_iter().chain([(Rack::Master, &preset.effects)]);
        let beyond = racks.flat_map(|(rack, entries)| {
            let listed = self.places_of(rack, entries);
            self.rack(rack).filter(move |slot| !listed.contains(&slot.place))
        });
        beyond.filter(|slot| !slot.is_standard()).map(|slot| slot.place.clone()).collect()
    }

    pub(super) fn run_morph(&mut self) {
        let Some(mut morph) = self.presets.morph.take() else { return };
        let beats = self.signals[Signal::Beats];
        if morph.first_beat.is_none() && self.slots.iter().all(|slot| slot.loading.is_none()) {
            morph.first_beat = Some(beats);
        }
        let elapsed_beats = morph.first_beat.map_or(0.0, |first| beats - first);
        morph.progress = (elapsed_beats / morph.length_beats).clamp(0.0, 1.0) as f32;
        for glide in morph.glides.iter() {
            let Some(control) = self.controls.get_mut(&glide.address) else { continue };
            let flips = control.spec.rebuilds || matches!(control.spec.kind, ControlKind::Enum(_));
            let part = if flips { morph.progress.round() } else { morph.progress };
            let lane = |lane: usize| glide.from.0[lane] * (1.0 - part) + glide.to.0[lane] * part;
            control.value = control.spec.clamp(Value(std::array::from_fn(lane)));
        }
        if morph.progress < 1.0 {
            self.presets.morph = Some(morph);
            return;
        }
        for place in morph.leaving.iter() {
            if let Place::Effect(rack, id) = place {
                _ = self.remove_effect(*rack, id);
            }
        }
        if let Some(deck) = morph.held {
            self.recall_deck(deck, morph.target.deck(deck), Leftovers::Remove);
            self.recall_modulation(&morph.target, deck.prefix());
        }
    }

    pub(super) fn release_from_morph(&mut self, command: &Command) {
        let Some(mut morph) = self.presets.morph.take() else { return };
        let address = match command {
            Command::Control { address, .. } => match self.resolve(address) {
                mix::CUT | mix::AUTO => mix::CROSSFADE,
                own => own,
            },
            _ => "",
        };
        if morph.glides.iter().any(|glide| *glide.address == *address) {
            let others = morph.glides.iter().filter(|glide| *glide.address != *address);
            morph.glides = others.cloned().collect();
        }
        let others = morph.leaving.iter().filter(|place| !address.starts_with(&place.prefix()));
        morph.leaving = others.cloned().collect();
        // The held deck may now stay on air, or have been given another scene.
        if address == mix::CROSSFADE || command.loads_deck() == morph.held {
            morph.held = None;
        }
        self.presets.morph = Some(morph);
    }
}

impl Command {
    /// The deck that it gives another scene.
    pub(super) fn loads_deck(&self) -> Option<Deck> {
        Deck::BOTH.into_iter().find(|&deck| {
            let at = deck.addresses();
            match self {
                Self::Load { place, .. } => *place == Place::Scene(deck),
                Self::Control { address, .. } => {
                    [at.scene, at.next, at.previous].contains(&&**address)
                }
                _ => false,
            }
        })
    }
}
