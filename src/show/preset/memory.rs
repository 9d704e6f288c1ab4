//! A scene's values apart from any preset: those it was left with, its named looks, and random ones.

use std::sync::Arc;

use super::bank::choices;
use crate::report::Report;
use crate::show::slot::Request;
use crate::show::{ChannelId, ChannelParam, ControlKind, ParamId, RawValues, Show, Slot, Value};

/// How far a random value may go from the default towards an end of its range. The ends themselves
/// are where pictures go black or white.
const RANDOM_REACH: f32 = 0.7;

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
        let slot = &self.slots[index];
        let Some(playing) = slot.playing.as_ref().filter(|_| slot.effect_id().is_none()) else {
            return;
        };
        let moved: RawValues = (playing.params.iter().map(|&id| self.param(id)))
            .filter(|control| !control.is_default())
            .map(|control| (control.spec.id.clone(), control.raw()))
            .collect();
        let content = playing.content.to_string();
        if !moved.is_empty() {
            Arc::make_mut(&mut self.presets.memory).insert(content, moved);
        } else if self.presets.memory.contains_key(&content) {
            Arc::make_mut(&mut self.presets.memory).shift_remove(&content);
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
