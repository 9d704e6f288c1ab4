//! A slot is a place in the signal path together with what it should play. The show only states
//! the wish; the engine loads it and answers with [`Show::loaded`] or [`Show::load_failed`].

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::control::abridged;
use super::{
    ChannelId, ChannelParam, Control, Keep, LayerParam, Manifest, ParamId, RawValues, Role, Show,
    mix,
};
use crate::report::{Report, suggest};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rack {
    /// Bloom, exposure and the tone map: set once, under `/fx`, and run in fixed order on each deck
    /// and on each layer whose scene writes linear light.
    #[serde(alias = "light")]
    Hdr,
    #[serde(alias = "deck")]
    Channel(ChannelId),
    Master,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Place {
    Scene(ChannelId),
    Transition,
    /// The flash limiter, after all else.
    Limiter,
    /// With the effect's id in its rack.
    Effect(Rack, String),
}

impl<Id: Into<ChannelId>> From<Id> for Place {
    fn from(channel: Id) -> Self {
        Self::Scene(channel.into())
    }
}

impl Place {
    pub fn role(&self) -> Role {
        match self {
            Self::Scene(_) => Role::Scene,
            Self::Transition => Role::Transition,
            Self::Limiter | Self::Effect(..) => Role::Effect,
        }
    }

    pub fn channel(&self) -> Option<ChannelId> {
        match self {
            Self::Scene(channel) | Self::Effect(Rack::Channel(channel), _) => Some(*channel),
            _ => None,
        }
    }

    /// What the addresses of its controls begin with.
    pub fn prefix(&self) -> String {
        match self {
            Self::Scene(channel) => format!("{}/control/", channel.prefix()),
            Self::Transition => "/mix/control/".to_owned(),
            Self::Limiter => format!("{}/", mix::FLASH_LIMIT),
            Self::Effect(Rack::Channel(channel), id) => format!("{}/fx/{id}/", channel.prefix()),
            Self::Effect(_, id) => format!("/fx/{id}/"),
        }
    }

    /// The place whose content the control at `address` chooses.
    pub fn chosen_by(address: &str) -> Option<Self> {
        match ChannelParam::at(address) {
            Some((channel, ChannelParam::Scene)) => Some(Self::Scene(channel)),
            _ => (*address == *mix::TRANSITION).then_some(Self::Transition),
        }
    }

    /// The control that chooses what it plays.
    fn chooser(&self) -> Option<ParamId> {
        match self {
            Self::Scene(channel) => Some(channel.param(ChannelParam::Scene)),
            Self::Transition => Some(mix::TRANSITION),
            Self::Limiter | Self::Effect(..) => None,
        }
    }
}

/// Content with the values to play it with.
#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    /// A library id or a path.
    pub content: Arc<str>,
    pub values: RawValues,
}

impl Clip {
    pub fn new(content: &str) -> Self {
        Self { content: content.into(), values: RawValues::new() }
    }
}

#[derive(Clone, Debug)]
pub struct Request {
    pub clip: Clip,
    /// No two requests share one.
    pub serial: u64,
    /// It comes from a preset: what the values leave out takes its default, not its last value.
    pub exact: bool,
    /// In place of the layer's own fade.
    pub fade_seconds: Option<f32>,
}

#[derive(Clone, Debug)]
pub struct Playing {
    pub content: Arc<str>,
    /// Of the request that it came by.
    pub serial: u64,
    pub manifest: Arc<Manifest>,
    /// One for each of the manifest's controls.
    pub params: Arc<[ParamId]>,
    /// Values that were asked for and fit no control. They are kept so that saving loses nothing.
    pub unused_values: RawValues,
}

/// No two slots share one, even when an effect is removed and added again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SlotId(pub(super) u64);

#[derive(Clone, Debug)]
pub struct Slot {
    pub id: SlotId,
    pub place: Place,
    pub loading: Option<Request>,
    pub playing: Option<Playing>,
    /// The last request, if it failed.
    pub failed: Option<(Request, Report)>,
    /// An effect's `amount` and `bypass`, which exist before it has loaded.
    pub switches: Option<[ParamId; 2]>,
    /// How long a layer's last change of content is to take.
    pub fade_seconds: f32,
}

impl Slot {
    pub(super) fn new(id: SlotId, place: Place) -> Self {
        let (loading, playing, failed, switches) = (None, None, None, None);
        Self { id, place, loading, playing, failed, switches, fade_seconds: 0.0 }
    }

    /// What it plays, or soon will.
    pub fn content(&self) -> Option<&Arc<str>> {
        let loading = self.loading.as_ref().map(|request| &request.clip.content);
        loading.or(self.playing.as_ref().map(|playing| &playing.content))
    }

    /// Whether the request with this serial is the one that plays, is loading or has failed.
    pub fn knows(&self, serial: u64) -> bool {
        let requests = self.loading.iter().chain(self.failed.iter().map(|(request, _)| request));
        let mut serials =
            requests.map(|own| own.serial).chain(self.playing.iter().map(|own| own.serial));
        serials.any(|own| own == serial)
    }

    /// An effect's id in its rack.
    pub fn effect_id(&self) -> Option<&str> {
        if let Place::Effect(_, id) = &self.place { Some(id) } else { None }
    }
}

/// Makes a name safe as one part of an OSC address.
pub fn address_part(name: &str) -> String {
    name.replace(|c: char| !(c.is_alphanumeric() || matches!(c, '-' | '.')), "_")
}

impl Show {
    /// Scenes, the limiter, the transition, then effects in their racks' order.
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    pub fn slot(&self, place: &Place) -> Option<&Slot> {
        self.slots.iter().find(|slot| slot.place == *place)
    }

    pub fn slot_with_id(&self, id: SlotId) -> Option<&Slot> {
        self.slots.iter().find(|slot| slot.id == id)
    }

    pub(super) fn slot_index(&self, place: &Place) -> Result<usize, Report> {
        self.slots.iter().position(|slot| slot.place == *place).ok_or_else(|| {
            Report::error("ERR_UNKNOWN_EFFECT", format!("there is no effect at {}", place.prefix()))
                .hint("Add it to the rack first.")
        })
    }

    pub(super) fn request(&mut self, index: usize, clip: Clip) {
        let serial = self.next_serial();
        self.slots[index].loading =
            Some(Request { clip, serial, exact: false, fade_seconds: None });
        self.slots[index].failed = None;
        self.bring_modulators(index);
        self.show_choice(index);
    }

    /// Loads what the place's chooser stands on. A fader sends the same choice many times, which
    /// must not restart it.
    pub(super) fn load_choice(&mut self, place: &Place) {
        let chooser = place.chooser().map(|id| self.param(id));
        let chosen = chooser.and_then(|control| control.spec.chosen(control.value));
        if let (Some(choice), Ok(index)) = (chosen, self.slot_index(place))
            && self.slots[index].content().is_none_or(|content| **content != choice.id)
        {
            self.request(index, Clip::new(&choice.id));
        }
    }

    /// Keeps `/deck/a/scene` and its like on what the slot plays: -1 for what is not in the library.
    pub(super) fn show_choice(&mut self, index: usize) {
        let slot = &self.slots[index];
        let Some(address) = slot.place.chooser() else { return };
        let choices = self.catalog.choices(slot.place.role());
        let position = slot.content().and_then(|id| choices.iter().position(|c| c.id == **id));
        self.store(address, position.map_or(-1.0, |position| position as f32).into());
    }

    /// The engine now plays `manifest` in the slot, for the request `serial`. If that is neither
    /// loading nor failed, this is a reload of what played. Returns the values that did not fit.
    pub fn loaded(&mut self, id: SlotId, serial: u64, manifest: Arc<Manifest>) -> Vec<Report> {
        let Some(index) = self.slots.iter().position(|slot| slot.id == id) else {
            return Vec::new();
        };
        let earlier = self.slots[index].playing.as_ref().map(|playing| playing.content.clone());
        let slot = &mut self.slots[index];
        let request = (slot.loading.take_if(|request| request.serial == serial)).or_else(|| {
            slot.failed.take_if(|(request, _)| request.serial == serial).map(|(request, _)| request)
        });
        let Some(content) = request.as_ref().map(|r| r.clip.content.clone()).or(earlier) else {
            return Vec::new();
        };
        let carried = match &request {
            Some(request) => self.starting_values(&self.slots[index], request),
            None => self.values_of(&self.slots[index]),
        };
        self.remember(index);
        self.remove_controls_of(index);

        let prefix = self.slots[index].place.prefix();
        let mut params = Vec::new();
        for spec in &manifest.controls {
            let mut address = format!("{prefix}{}", address_part(&spec.id));
            // An import may call one of its own controls `amount`.
            while self.controls.contains_key(address.as_str()) {
                address.push('_');
            }
            let id = ParamId::intern(&address);
            self.controls.insert(id, Control::new(spec.clone()));
            params.push(id);
        }
        let macros: Vec<_> = manifest.macro_controls().into_iter().map(|at| params[at]).collect();
        let (params, unused_values) = (params.into(), RawValues::new());
        self.slots[index].playing =
            Some(Playing { content, serial, manifest, params, unused_values });
        self.show_choice(index);
        self.layout_changed();

        if let Place::Scene(channel) = self.slots[index].place {
            self.aliases.extend(channel.macros().zip(macros));
            self.offer_looks(channel);
            if let (Some(layer), Some(request)) = (channel.layer(), &request) {
                let own = self.number(layer.param(LayerParam::Fade));
                self.slots[index].fade_seconds = request.fade_seconds.unwrap_or(own);
            }
        }
        self.give_values(index, carried);
        request.map_or_else(Vec::new, |request| self.give_values(index, request.clip.values))
    }

    /// The slot keeps what it had.
    pub fn load_failed(&mut self, id: SlotId, serial: u64, report: Report) {
        let Some(index) = self.slots.iter().position(|slot| slot.id == id) else { return };
        let slot = &mut self.slots[index];
        if let Some(request) = slot.loading.take_if(|request| request.serial == serial) {
            slot.failed = Some((request, report));
            self.remember_failed(index);
            self.show_choice(index);
            self.layout_changed();
        }
    }

    /// The values of what a slot plays, by control id, with those that fit no control.
    pub fn values_of(&self, slot: &Slot) -> RawValues {
        let Some(playing) = &slot.playing else { return RawValues::new() };
        let values = (playing.params.iter().map(|&id| self.param(id)))
            .filter(|control| control.spec.keep == Keep::Preset)
            .map(|control| (control.spec.id.clone(), control.raw()));
        playing.unused_values.clone().into_iter().chain(values).collect()
    }

    /// Sets controls by id, or by `macro/N`, and reports the values that fit none.
    pub(super) fn give_values(&mut self, index: usize, values: RawValues) -> Vec<Report> {
        let Some(playing) = &mut self.slots[index].playing else { return Vec::new() };
        let mut reports = Vec::new();
        for (id, written) in values {
            let found = playing.manifest.control_index(&id);
            let control = found.and_then(|at| self.controls.get_mut(&playing.params[at]));
            let name = &playing.manifest.identity.name;
            let report = match control.map(|control| control.set_raw(&written)) {
                Some(Ok(_)) => continue,
                Some(Err(hint)) => {
                    let given = abridged(&written);
                    Report::warning("ERR_VALUE", format!("`{id}` of {name} cannot be {given}"))
                        .hint(hint)
                }
                None => {
                    Report::warning("ERR_UNKNOWN_CONTROL", format!("{name} has no control `{id}`"))
                        .hint(suggest(
                            &id,
                            playing.manifest.controls.iter().map(|spec| spec.id.as_str()),
                        ))
                }
            };
            reports.push(report);
            playing.unused_values.insert(id, written);
        }
        reports
    }

    pub(super) fn remove_controls_of(&mut self, index: usize) {
        let Some(playing) = self.slots[index].playing.take() else { return };
        self.controls.retain(|address, _| !playing.params.contains(address));
        self.aliases.retain(|_, target| !playing.params.contains(target));
    }
}
