//! A scene's values apart from any preset: those it was left with, and its modulators then; its
//! named looks; and random ones.

use std::sync::Arc;

use indexmap::IndexMap;

use super::bank::choices;
use super::{Modulation, SavedShow};
use crate::report::Report;
use crate::show::slot::Request;
use crate::show::{
    ChannelId, ChannelParam, ControlKind, ParamId, Place, RawValues, Show, Slot, Value,
};

/// How far a random value may go from the default towards an end of its range. The ends themselves
/// are where pictures go black or white.
const RANDOM_REACH: f32 = 0.7;

/// What scenes were left with, by scene.
pub(super) struct Memory {
    pub values: IndexMap<String, RawValues>,
    pub modulation: IndexMap<String, Modulation>,
}

/// Nothing is kept for a scene that has nothing.
fn note<T>(
    memory: &mut Arc<IndexMap<String, IndexMap<String, T>>>,
    content: &str,
    own: IndexMap<String, T>,
) where
    T: Clone,
{
    if !own.is_empty() {
        Arc::make_mut(memory).insert(content.to_owned(), own);
    } else if memory.contains_key(content) {
        Arc::make_mut(memory).shift_remove(content);
    }
}

impl Show {
    /// The values that `request` begins from, before its own.
    pub(in crate::show) fn starting_values(&self, slot: &Slot, request: &Request) -> RawValues {
        match &slot.playing {
            _ if request.exact => RawValues::new(),
            Some(playing) if playing.content == request.clip.content => self.values_of(slot),
            _ => self.presets.memory.get(&*request.clip.content).cloned().unwrap_or_default(),
        }
    }

    /// Notes what a scene or transition that is about to leave has away from its defaults.
    pub(in crate::show) fn remember(&mut self, index: usize) {
        if let Some((content, values, modulation)) = self.left_with(&self.slots[index]) {
            note(&mut self.presets.memory, &content, values);
            note(&mut self.presets.modulation_memory, &content, modulation);
        }
    }

    fn left_with(&self, slot: &Slot) -> Option<(Arc<str>, RawValues, Modulation)> {
        let playing = slot.playing.as_ref().filter(|own| {
            slot.effect_id().is_none() && !self.presets.from_last_show.contains(&own.serial)
        })?;
        let is_layer = slot.place.channel().and_then(ChannelId::layer).is_some();
        let moved = (playing.params.iter().map(|&id| self.param(id)))
            // A layer's words would come back on the next new layer, in front of the room.
            .filter(|control| !control.is_default() && (control.text.is_none() || !is_layer))
            .map(|control| (control.spec.id.clone(), control.raw()));
        let modulation = self.modulation_of(&slot.place, &playing.content);
        Some((playing.content.clone(), moved.collect(), modulation))
    }

    /// Notes what was asked of a scene that could not be loaded, for when it is back.
    pub(in crate::show) fn remember_failed(&mut self, index: usize) {
        let slot = &self.slots[index];
        let failed = slot.failed.as_ref().filter(|_| slot.effect_id().is_none());
        let Some(clip) = failed.map(|(request, _)| request.clip.clone()) else { return };
        let modulation = self.modulation_of(&slot.place, &clip.content);
        if !modulation.is_empty() {
            note(&mut self.presets.modulation_memory, &clip.content, modulation);
        }
        if !clip.values.is_empty() {
            note(&mut self.presets.memory, &clip.content, clip.values);
        }
    }

    /// The modulators that `content` has at `place`, by control.
    fn modulation_of(&self, place: &Place, content: &str) -> Modulation {
        let prefix = place.prefix();
        let own = self.routes().filter(|(_, own, _)| *own == Some(content));
        own.filter_map(|(address, _, modulators)| {
            Some((address.strip_prefix(&prefix)?.to_owned(), modulators.to_vec()))
        })
        .collect()
    }

    /// Gives a scene that has just been asked for the modulators that it has on another channel,
    /// or else those that it was left with.
    pub(in crate::show) fn bring_modulators(&mut self, index: usize) {
        let slot = &self.slots[index];
        let Some(content) = slot.content().filter(|_| slot.effect_id().is_none()) else { return };
        let plays = |slot: &&Slot| slot.playing.as_ref().is_some_and(|own| own.content == *content);
        if plays(&slot) {
            return;
        }
        let wanted = match self.slots.iter().find(plays) {
            Some(other) => self.modulation_of(&other.place, content),
            None => self.presets.modulation_memory.get(&**content).cloned().unwrap_or_default(),
        };
        let (prefix, stale) = (slot.place.prefix(), self.modulation_of(&slot.place, content));
        stale.keys().for_each(|id| self.set_route(&format!("{prefix}{id}"), &[]));
        for (id, modulators) in &wanted {
            // Only a hand-written file can hold one that is refused.
            _ = self.modulate(&format!("{prefix}{id}"), modulators);
        }
    }

    /// With the scenes that are only standing in for what is wanted, since no preset has those.
    pub(super) fn memory_to_save(&self) -> Memory {
        let mut values = self.presets.memory.clone();
        let mut modulation = self.presets.modulation_memory.clone();
        for slot in self.slots.iter().filter(|own| own.loading.is_some() || own.failed.is_some()) {
            if let Some((content, own_values, own_modulation)) = self.left_with(slot) {
                note(&mut values, &content, own_values);
                note(&mut modulation, &content, own_modulation);
            }
        }
        Memory {
            values: Arc::unwrap_or_clone(values),
            modulation: Arc::unwrap_or_clone(modulation),
        }
    }

    /// After a saved show has been restored: what is still leaving is not that show's to remember.
    pub(super) fn restore_memory(&mut self, saved: &SavedShow) {
        self.presets.modulation_memory = Arc::new(saved.modulation_memory.clone());
        let leaving = self.slots.iter().filter(|slot| slot.loading.is_some());
        self.presets.from_last_show =
            leaving.filter_map(|own| Some(own.playing.as_ref()?.serial)).collect();
    }

    /// Asks again for each of `contents`, with the values that it has, since its file is another now.
    pub(super) fn reload(&mut self, contents: &[String]) {
        for index in 0..self.slots.len() {
            let wanted = self.wanted(&self.slots[index]);
            let Some(clip) =
                wanted.filter(|clip| contents.iter().any(|own| **own == *clip.content))
            else {
                continue;
            };
            let serial = self.next_serial();
            let slot = &mut self.slots[index];
            slot.loading = Some(Request { clip, serial, exact: true, fade_seconds: Some(0.0) });
            slot.failed = None;
        }
    }

    /// Lists the looks of the channel's scene, with none chosen.
    pub(in crate::show) fn offer_looks(&mut self, channel: ChannelId) {
        let playing = self.scene(channel).playing.as_ref();
        let looks = playing.and_then(|playing| self.bank().looks.get(&*playing.content));
        let names = looks.into_iter().flat_map(|looks| looks.keys().zip(looks.keys()));
        self.set_choices(channel.param(ChannelParam::Look), &choices(names));
        self.store(channel.param(ChannelParam::Look), (-1.0).into());
    }

    pub(super) fn look_changed(&mut self, id: ParamId) -> Vec<Report> {
        match ChannelParam::at(&id) {
            Some((channel, ChannelParam::Look)) => {
                return self.take_look(channel).unwrap_or_default();
            }
            Some((channel, ChannelParam::Randomise)) => self.randomise(channel),
            _ => {}
        }
        Vec::new()
    }

    fn take_look(&mut self, channel: ChannelId) -> Option<Vec<Report>> {
        let scene = self.scene(channel).playing.as_ref()?.content.clone();
        let index = self.param(channel.param(ChannelParam::Look)).value.number() as usize;
        let values = self.bank().looks.get(&*scene)?.get_index(index)?.1.clone();
        Some(self.play_exactly(self.scene_index(channel), &scene, &values))
    }

    fn randomise(&mut self, channel: ChannelId) {
        let Some(playing) = &self.scene(channel).playing else { return };
        let params = playing.params.clone();
        let mut random = self.random();
        // One turn for all colours, so that they still go together.
        let hue_turn = random.f32() * std::f32::consts::TAU;
        for &id in params.iter() {
            let control = self.param_mut(id);
            let spec = &control.spec;
            control.value = match spec.kind {
                _ if spec.rebuilds || spec.read_only => continue,
                ControlKind::Trigger | ControlKind::Text(_) => continue,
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
