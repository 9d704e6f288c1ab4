//! A slot is a place in the signal path together with what it should play. The show only states
//! the wish; the engine loads it and answers with [`Show::loaded`] or [`Show::load_failed`].

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Address, Control, Manifest, RawValues, Role, Show, mix};
use crate::report::{Report, suggest};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Deck {
    A,
    B,
}

impl Deck {
    pub const BOTH: [Self; 2] = [Self::A, Self::B];

    pub fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }

    /// `/deck/a` or `/deck/b`.
    pub fn prefix(self) -> &'static str {
        ["/deck/a", "/deck/b"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rack {
    /// Bloom, exposure and the tone map: set once, under `/fx`, and run on each deck in fixed order.
    Light,
    Deck(Deck),
    Master,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Place {
    Scene(Deck),
    Transition,
    /// The flash limiter, after the master effects.
    Limiter,
    /// With the effect's id in its rack.
    Effect(Rack, String),
}

impl Place {
    pub fn role(&self) -> Role {
        match self {
            Self::Scene(_) => Role::Scene,
            Self::Transition => Role::Transition,
            Self::Limiter | Self::Effect(..) => Role::Effect,
        }
    }

    /// What the addresses of its controls begin with.
    pub fn prefix(&self) -> String {
        match self {
            Self::Scene(deck) => format!("{}/control/", deck.prefix()),
            Self::Transition => "/mix/control/".to_owned(),
            Self::Limiter => format!("{}/", mix::FLASH_LIMIT),
            Self::Effect(Rack::Deck(deck), id) => format!("{}/fx/{id}/", deck.prefix()),
            Self::Effect(_, id) => format!("/fx/{id}/"),
        }
    }

    /// The control that chooses what it plays.
    fn chooser(&self) -> Option<&'static str> {
        match self {
            Self::Scene(deck) => Some(deck.addresses().scene),
            Self::Transition => Some(mix::TRANSITION),
            Self::Limiter | Self::Effect(..) => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Request {
    pub content: Arc<str>,
    /// No two requests share one.
    pub serial: u64,
    /// For the controls, once they exist.
    pub values: RawValues,
    /// It comes from a preset: what `values` leaves out takes its default, not its last value.
    pub exact: bool,
}

#[derive(Clone, Debug)]
pub struct Playing {
    pub content: Arc<str>,
    pub manifest: Arc<Manifest>,
    /// One for each of the manifest's controls.
    pub addresses: Arc<[Address]>,
    /// Values that were asked for and fit no control. They are kept so that saving loses nothing.
    pub unused_values: RawValues,
}

#[derive(Clone, Debug)]
pub struct Slot {
    /// No two slots share one, even when an effect is removed and added again.
    pub key: u64,
    pub place: Place,
    pub loading: Option<Request>,
    pub playing: Option<Playing>,
    /// The last request, if it failed.
    pub failed: Option<(Request, Report)>,
    /// An effect's `amount` and `bypass`, which exist before it has loaded.
    pub switches: Option<[Address; 2]>,
}

impl Slot {
    pub(super) fn new(key: u64, place: Place) -> Self {
        Self { key, place, loading: None, playing: None, failed: None, switches: None }
    }

    /// What it plays, or soon will.
    pub fn content(&self) -> Option<&Arc<str>> {
        let loading = self.loading.as_ref().map(|request| &request.content);
        loading.or(self.playing.as_ref().map(|playing| &playing.content))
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
    /// Scenes, the transition, the limiter, then effects in their racks' order.
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    pub fn slot(&self, place: &Place) -> Option<&Slot> {
        self.slots.iter().find(|slot| slot.place == *place)
    }

    pub fn scene(&self, deck: Deck) -> &Slot {
        &self.slots[deck as usize]
    }

    pub(super) fn slot_index(&self, place: &Place) -> Result<usize, Report> {
        self.slots.iter().position(|slot| slot.place == *place).ok_or_else(|| {
            Report::error("ERR_UNKNOWN_EFFECT", format!("there is no effect at {}", place.prefix()))
                .hint("Add it to the rack first.")
        })
    }

    pub(super) fn request(&mut self, index: usize, content: &str, values: RawValues) {
        let serial = self.next_serial();
        self.slots[index].loading =
            Some(Request { content: content.into(), serial, values, exact: false });
        self.slots[index].failed = None;
        self.show_choice(index);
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
    pub fn loaded(&mut self, key: u64, serial: u64, manifest: Arc<Manifest>) -> Vec<Report> {
        let Some(index) = self.slots.iter().position(|slot| slot.key == key) else {
            return Vec::new();
        };
        let earlier = self.slots[index].playing.as_ref().map(|playing| playing.content.clone());
        let slot = &mut self.slots[index];
        let request = (slot.loading.take_if(|request| request.serial == serial)).or_else(|| {
            slot.failed.take_if(|(request, _)| request.serial == serial).map(|(request, _)| request)
        });
        let Some(content) = request.as_ref().map(|r| r.content.clone()).or(earlier) else {
            return Vec::new();
        };
        let carried = match &request {
            Some(request) => self.starting_values(&self.slots[index], request),
            None => self.values_of(&self.slots[index]),
        };
        self.remember(index);
        self.remove_controls_of(index);

        let prefix = self.slots[index].place.prefix();
        let mut addresses = Vec::new();
        for spec in &manifest.controls {
            let mut address = format!("{prefix}{}", address_part(&spec.id));
            // An import may call one of its own controls `amount`.
            while self.controls.contains_key(address.as_str()) {
                address.push('_');
            }
            addresses.push(Address::from(address));
            self.controls.extend(addresses.last().cloned().zip(Some(Control::new(spec.clone()))));
        }
        if let Place::Scene(deck) = self.slots[index].place {
            let targets = manifest.macro_controls().into_iter().map(|at| addresses[at].clone());
            let aliases = (1..).map(|number| format!("{}/macro/{number}", deck.prefix()).into());
            self.aliases.extend(aliases.zip(targets));
        }
        let unused_values = RawValues::new();
        let playing = Playing { content, manifest, addresses: addresses.into(), unused_values };
        self.slots[index].playing = Some(playing);
        self.show_choice(index);
        self.layout_changed();

        if let Place::Scene(deck) = self.slots[index].place {
            self.offer_looks(deck);
        }
        self.give_values(index, carried);
        request.map_or_else(Vec::new, |request| self.give_values(index, request.values))
    }

    /// The slot keeps what it had.
    pub fn load_failed(&mut self, key: u64, serial: u64, report: Report) {
        let Some(index) = self.slots.iter().position(|slot| slot.key == key) else { return };
        let slot = &mut self.slots[index];
        if let Some(request) = slot.loading.take_if(|request| request.serial == serial) {
            slot.failed = Some((request, report));
            self.show_choice(index);
            self.layout_changed();
        }
    }

    /// The values of what a slot plays, by control id, with those that fit no control.
    pub fn values_of(&self, slot: &Slot) -> RawValues {
        let Some(playing) = &slot.playing else { return RawValues::new() };
        let controls = playing.addresses.iter().filter_map(|address| self.control(address));
        let values = controls
            .filter(|control| control.spec.kind != super::ControlKind::Trigger)
            .map(|control| (control.spec.id.clone(), control.spec.write(control.value)));
        playing.unused_values.clone().into_iter().chain(values).collect()
    }

    /// Sets controls by id, or by `macro/N`, and reports the values that fit none.
    pub(super) fn give_values(&mut self, index: usize, values: RawValues) -> Vec<Report> {
        let Some(playing) = &mut self.slots[index].playing else { return Vec::new() };
        let mut reports = Vec::new();
        for (id, written) in values {
            let found = playing.manifest.control_index(&id);
            let control = found.and_then(|at| self.controls.get_mut(&playing.addresses[at]));
            let name = &playing.manifest.identity.name;
            let report = match control.map(|control| (control.spec.read(&written), control)) {
                Some((Ok(value), control)) => {
                    control.take(value);
                    continue;
                }
                Some((Err(hint), _)) => {
                    Report::warning("ERR_VALUE", format!("`{id}` of {name} cannot be {written}"))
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
        self.controls.retain(|address, _| !playing.addresses.contains(address));
        self.aliases.retain(|_, target| !playing.addresses.contains(target));
    }
}
