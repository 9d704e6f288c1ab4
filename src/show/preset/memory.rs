//! A scene's values apart from any preset: those it was left with, its named looks, and random ones.

use std::sync::Arc;

use super::bank::choices;
use crate::report::Report;
use crate::show::slot::Request;
use crate::show::{ControlKind, ControlSpec, Deck, Place, RawValues, Show, Slot, Value};

/// By deck.
pub const LOOK: [&str; 2] = ["/deck/a/look", "/deck/b/look"];
pub const RANDOMISE: [&str; 2] = ["/deck/a/randomise", "/deck/b/randomise"];

/// How far a random value may go from the default towards an end of its range. The ends themselves
/// are where pictures go black or white.
const RANDOM_REACH: f32 = 0.7;

pub(super) fn controls() -> Vec<ControlSpec> {
    let looks = LOOK.map(|address| ControlSpec::choice(address, "Look", []));
    looks.into_iter().chain(RANDOMISE.map(|at| ControlSpec::trigger(at, "Randomise"))).collect()
}

impl Show {
    /// The values that `request` begins from, before its own.
    pub(in crate::show) fn starting_values(&self, slot: &Slot, request: &Request) -> RawValues {
        match &slot.playing {
            _ if request.exact => RawValues::new(),
            Some(playing) if playing.content == request.content => self.values_of(slot),
            _ => self.presets.memory.get(&*request.content).cloned().unwrap_or_default(),
        }
    }

    /// Notes what a scene or transition that is about to leave has away from its defaults.
    pub(in crate::show) fn remember(&mut self, index: usize) {
        let slot = &self.slots[index];
        let Some(playing) = slot.playing.as_ref().filter(|_| slot.effect_id().is_none()) else {
            return;
        };
        let controls = playing.addresses.iter().filter_map(|address| self.control(address));
        let moved: RawValues = controls
            .filter(|control| control.value != control.spec.default)
            .map(|control| (control.spec.id.clone(), control.spec.write(control.value)))
            .collect();
        let content = playing.content.to_string();
        if !moved.is_empty() {
            Arc::make_mut(&mut self.presets.memory).insert(content, moved);
        } else if self.presets.memory.contains_key(&content) {
            Arc::make_mut(&mut self.presets.memory).shift_remove(&content);
        }
    }

    /// Lists the looks of the deck's scene, with none chosen.
    pub(in crate::show) fn offer_looks(&mut self, deck: Deck) {
        let playing = self.scene(deck).playing.as_ref();
        let looks = playing.and_then(|playing| self.bank().looks.get(&*playing.content));
        let names = looks.into_iter().flat_map(|looks| looks.keys().zip(looks.keys()));
        self.set_choices(LOOK[deck as usize], &choices(names));
        self.store(LOOK[deck as usize], (-1.0).into());
    }

    pub(super) fn look_changed(&mut self, address: &str) -> Vec<Report> {
        for deck in Deck::BOTH {
            if address == RANDOMISE[deck as usize] {
                self.randomise(deck);
            } else if address == LOOK[deck as usize] {
                return self.take_look(deck).unwrap_or_default();
            }
        }
        Vec::new()
    }

    fn take_look(&mut self, deck: Deck) -> Option<Vec<Report>> {
        let scene = self.slot(&Place::Scene(deck))?.playing.as_ref()?.content.clone();
        let index = self.control(LOOK[deck as usize])?.value.number() as usize;
        let values = self.bank().looks.get(&*scene)?.get_index(index)?.1.clone();
        Some(self.play_exactly(deck as usize, &scene, &values))
    }

    fn randomise(&mut self, deck: Deck) {
        let Some(playing) = &self.scene(deck).playing else { return };
        let addresses = playing.addresses.clone();
        let mut random = self.random();
        // One turn for all colours, so that they still go together.
        let hue_turn = random.f32() * std::f32::consts::TAU;
        for address in addresses.iter() {
            let Some(control) = self.controls.get_mut(address) else { continue };
            let spec = &control.spec;
            control.value = match spec.kind {
                _ if spec.rebuilds || spec.read_only => continue,
                ControlKind::Trigger => continue,
                ControlKind::Colour => spec.clamp(turn_hue(spec.default, hue_turn)),
                ControlKind::Bool | ControlKind::Enum(_) => {
                    (random.u32(..=spec.range(0).1 as u32) as f32).into()
                }
                _ => (0..spec.lanes()).fold(spec.default, |value, lane| {
                    let usual = spec.position(spec.default, lane);
                    spec.at_position(value, lane, usual + (random.f32() - usual) * RANDOM_REACH)
                }),
            };
        }
    }
}

/// Rotates a colour about the grey axis.
fn turn_hue(Value(colour): Value, radians: f32) -> Value {
    let grey = (colour[0] + colour[1] + colour[2]) / 3.0;
    let (sin, cos) = radians.sin_cos();
    let lane = |at: usize| {
        let across = (colour[(at + 2) % 3] - colour[(at + 1) % 3]) / 3f32.sqrt();
        grey + (colour[at] - grey) * cos + across * sin
    };
    Value([lane(0), lane(1), lane(2), colour[3]])
}
