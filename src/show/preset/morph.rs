//! A preset that arrives over some beats.
//!
//! Numbers glide, and switches flip half way. A scene cannot glide into another, so the preset's
//! leading scene is put on the deck that is off air, which may turn the preset round, and comes in
//! by the transition. The deck on air is held as it is until then. A layer that comes or goes does so
//! by its opacity, and one whose content changes dissolves. A control that the performer takes hold
//! of is theirs at once.

use std::sync::Arc;

use super::Preset;
use super::pending::Recall;
use super::recall::Leftovers;
use crate::report::Report;
use crate::show::{
    ChannelId, Command, ControlKind, Deck, LayerId, LayerParam, Modulator, ParamId, Place, Rack,
    Show, Signal, Value, mix,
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
    /// The layers that fade out as they are, and take their part of `target` only at the end.
    leaving_layers: Arc<[LayerId]>,
    /// Effects to remove once they have faded out.
    leaving: Arc<[Place]>,
    target: Arc<Preset>,
}

#[derive(Clone, Debug)]
struct Glide {
    id: ParamId,
    from: Value,
    to: Value,
    /// From and to, for a text control.
    texts: [Option<Arc<str>>; 2],
}

impl Preset {
    fn turned_round(mut self) -> Self {
        std::mem::swap(&mut self.decks.a, &mut self.decks.b);
        self.mix.crossfade = 1.0 - self.mix.crossfade;
        let turn = |(address, mut modulators): (String, Vec<Modulator>)| {
            if *address == *mix::CROSSFADE {
                modulators.iter_mut().for_each(|modulator| modulator.depth *= -1.0);
            }
            match ChannelId::split(&address) {
                Some((ChannelId::Deck(deck), rest)) => {
                    (format!("{}/{rest}", deck.other().prefix()), modulators)
                }
                _ => (address, modulators),
            }
        };
        self.modulation = self.modulation.into_iter().map(turn).collect();
        self
    }
}

impl Show {
    /// From 0 to 1 while a morph runs, and 0 while any recall waits for its content.
    pub fn morph_progress(&self) -> Option<f32> {
        let waiting = self.presets.pending.as_ref().map(|_| 0.0);
        waiting.or(self.presets.morph.as_ref().map(|morph| morph.progress))
    }

    pub(super) fn morph_to(&mut self, preset: &Preset, beats: f32) -> Vec<Report> {
        self.recall_when_ready(Recall { preset: Arc::new(preset.clone()), pinned: None, beats })
    }

    pub(super) fn morph_now(&mut self, preset: &Preset, beats: f32) -> Vec<Report> {
        let (preset, mut faults) = self.around_pinned(preset);
        if beats <= 0.0 || !beats.is_finite() {
            faults.extend(self.recall(&preset, Leftovers::Remove));
            return faults;
        }
        let (target, held) = self.towards_deck_off_air(&preset);
        let is_playing = |layer: &LayerId| self.scene(*layer).playing.is_some();
        let (playing, empty): (Vec<_>, Vec<_>) =
            self.unpinned_layers().into_iter().partition(is_playing);
        let goes = |layer: &LayerId| target.layers.get(layer).is_none_or(|own| own.scene.is_none());
        let leaving_layers: Vec<LayerId> = playing.iter().copied().filter(goes).collect();
        let staged = self.staged(&target, held, &leaving_layers);

        let mut before = self.controls.clone();
        faults.extend(self.recall(&staged, Leftovers::Silence));
        for layer in empty {
            // It appears where the preset has it, and only its opacity glides.
            let channel = ChannelId::from(layer);
            let own = self.controls.iter().filter(|(id, _)| channel.rest_of(id).is_some());
            before.extend(own.map(|(&id, control)| (id, control.clone())));
            if !self.channel(layer).is_empty() {
                before[&layer.param(LayerParam::Opacity)].value = 0.0.into();
            }
        }
        let seconds = beats * 60.0 / self.number(crate::show::tempo::BPM);
        for layer in playing {
            let index = self.scene_index(layer);
            self.slots[index].loading.iter_mut().for_each(|own| own.fade_seconds = Some(seconds));
        }
        let mut glides = Vec::new();
        for (&id, control) in self.controls.iter_mut().filter(|(_, own)| own.spec.keep.is_value()) {
            let before = before.get(&id);
            let from = before.map_or(control.spec.default, |before| before.value);
            let texts = [before.unwrap_or(control).text.clone(), control.text.clone()];
            if from != control.value || texts[0] != texts[1] {
                let to = std::mem::replace(&mut control.value, from);
                control.text = texts[0].clone();
                glides.push(Glide { id, from, to, texts });
            }
        }
        self.presets.morph = Some(Morph {
            glides: glides.into(),
            length_beats: beats.into(),
            first_beat: None,
            progress: 0.0,
            held,
            leaving_layers: leaving_layers.into(),
            leaving: self.effects_beyond(&staged).into(),
            target: Arc::new(target),
        });
        faults
    }

    /// The preset, turned so that a new scene arrives off air, and the deck that must wait for that.
    fn towards_deck_off_air(&self, preset: &Preset) -> (Preset, Option<Deck>) {
        let visible = self.on_air();
        let playing = self.scene(visible).playing.as_ref().map(|playing| &*playing.content);
        let stays = |preset: &Preset, deck| {
            preset.deck(deck).scene.as_deref().is_none_or(|scene| Some(scene) == playing)
        };
        let lead = if stays(preset, preset.lead()) { visible } else { visible.other() };
        let arrives = preset.deck(preset.lead()).scene.is_some();
        let target = match lead != preset.lead() && arrives {
            true => preset.clone().turned_round(),
            false => preset.clone(),
        };
        let held = (!stays(&target, visible)).then_some(visible);
        (target, held)
    }

    /// `target`, but with the channels that wait for the end as they are now.
    fn staged(&self, target: &Preset, held: Option<Deck>, leaving: &[LayerId]) -> Preset {
        let mut staged = target.clone();
        if let Some(deck) = held {
            *staged.deck_mut(deck) = self.capture_channel(deck.into());
        }
        for &layer in leaving {
            let mut faded = self.capture_channel(layer.into());
            faded.values.insert(LayerParam::Opacity.key().into(), 0.into());
            staged.layers.insert(layer, faded);
        }
        let waits = |address: &str| match ChannelId::split(address) {
            Some((ChannelId::Deck(deck), _)) => held == Some(deck),
            Some((ChannelId::Layer(layer), _)) => leaving.contains(&layer),
            None => false,
        };
        staged.modulation.retain(|address, _| !waits(address));
        staged.modulation.extend(self.capture_modulation(waits));
        // A modulator would keep a layer in sight until it is cut away.
        for layer in leaving {
            staged.modulation.shift_remove(&*layer.param(LayerParam::Opacity));
        }
        staged
    }

    fn effects_beyond(&self, preset: &Preset) -> Vec<Place> {
        let channels = preset.channels().map(|(id, own)| (Rack::Channel(id), &own.effects));
        let racks = channels.chain([(Rack::Master, &preset.effects)]);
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
            let Some(control) = self.controls.get_mut(&glide.id) else { continue };

            let flips = control.spec.rebuilds || matches!(control.spec.kind, ControlKind::Enum(_));
            let part = if flips { morph.progress.round() } else { morph.progress };
            let lane = |lane: usize| glide.from.0[lane] * (1.0 - part) + glide.to.0[lane] * part;
            control.value = control.spec.clamp(Value(std::array::from_fn(lane)));
            if let (Some(text), Some(now)) =
                (&mut control.text, &glide.texts[part.round() as usize])
            {
                *text = now.clone();
            }
        }
        if morph.progress < 1.0 {
            self.presets.morph = Some(morph);
        } else {
            self.finish_morph(&morph);
        }
    }

    fn finish_morph(&mut self, morph: &Morph) {
        for place in morph.leaving.iter() {
            if let Place::Effect(rack, id) = place {
                _ = self.remove_effect(*rack, id);
            }
        }
        if let Some(deck) = morph.held {
            self.recall_channel(deck.into(), morph.target.deck(deck), Leftovers::Remove);
        }
        for &layer in morph.leaving_layers.iter() {
            self.recall_layer(layer, morph.target.layers.get(&layer));
        }
        let layers = morph.leaving_layers.iter().copied().map(ChannelId::from);
        for channel in layers.chain(morph.held.map(ChannelId::from)) {
            let is_its = |_: &Self, address: &str| channel.rest_of(address).is_some();
            self.recall_modulation(&morph.target.modulation, is_its);
        }
    }

    pub(super) fn release_from_morph(&mut self, command: &Command) {
        let Some(mut morph) = self.presets.morph.take() else { return };
        let touched = match command {
            Command::Control { address, .. } => match self.find(address) {
                Some(mix::CUT | mix::AUTO) => Some(mix::CROSSFADE),
                own => own,
            },
            _ => None,
        };
        if morph.glides.iter().any(|glide| Some(glide.id) == touched) {
            morph.glides =
                morph.glides.iter().filter(|own| Some(own.id) != touched).cloned().collect();
        }
        let is_touched = |place: &&Place| touched.is_some_and(|id| id.starts_with(&place.prefix()));
        morph.leaving = morph.leaving.iter().filter(|place| !is_touched(place)).cloned().collect();
        // The held deck may now stay on air, or have been given another scene.
        if touched == Some(mix::CROSSFADE) || command.loads_channel() == morph.held.map(Into::into)
        {
            morph.held = None;
        }
        let loaded = command.loads_channel().and_then(ChannelId::layer);
        let taken = match (command, touched.and_then(|id| LayerParam::at(&id))) {
            (Command::SwapLayers(pair), _) => pair.map(Some),
            (Command::RemoveLayer(layer), _) => [Some(*layer), None],
            (Command::AddLayer { .. }, _) => [self.free_layer(), None],
            (_, Some((layer, LayerParam::Pinned))) => [Some(layer), None],
            (_, Some((layer, LayerParam::Opacity))) => {
                morph.keep_layer(layer);
                [None; 2]
            }
            _ => [loaded, None],
        };
        taken.into_iter().flatten().for_each(|layer| self.take_layer_from(&mut morph, layer));
        self.presets.morph = Some(morph);
    }

    /// A layer that was going comes back, and any other is at once as the preset has it.
    fn take_layer_from(&mut self, morph: &mut Morph, layer: LayerId) {
        let (channel, was_going) = (ChannelId::from(layer), morph.leaving_layers.contains(&layer));
        let (own, others): (Vec<_>, Vec<_>) =
            morph.glides.iter().cloned().partition(|glide| channel.rest_of(&glide.id).is_some());
        for Glide { id, from, to, texts: [_, text] } in own {
            if let Some(control) = self.controls.get_mut(&id) {
                control.value = if was_going { from } else { to };
                control.text = text.filter(|_| control.text.is_some()).or(control.text.take());
            }
        }
        morph.glides = others.into();
        let others = morph.leaving.iter().filter(|place| place.channel() != Some(channel));
        morph.leaving = others.cloned().collect();
        morph.keep_layer(layer);
    }
}

impl Morph {
    fn keep_layer(&mut self, layer: LayerId) {
        self.leaving_layers =
            self.leaving_layers.iter().copied().filter(|own| *own != layer).collect();
    }
}
