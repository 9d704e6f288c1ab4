//! A channel is a deck or a layer: content, its controls and a rack of effects.

use std::fmt;
use std::ops::{Index, IndexMut};
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::param::channel_params;
use super::{
    Clip, ControlSpec, LayerId, LayerParam, MACROS, ParamId, Place, Rack, Show, Signal, Slot,
};

const TIME_DRIVERS: [Signal; 5] =
    [Signal::Bass, Signal::Mid, Signal::Treble, Signal::Kick, Signal::Energy];
const CHANNELS: usize = Deck::BOTH.len() + LayerId::ALL.len();

channel_params! {
    /// The controls that every deck and layer has.
    ChannelParam {
        Scene: Content = choice("scene", "Scene", []);
        Next: Nowhere = trigger("next", "Next");
        Previous: Nowhere = trigger("previous", "Previous");
        Speed: Preset = float("speed", "Speed", 0.0, 4.0, 1.0);
        Drive: Preset = float("drive", "Audio drives time", 0.0, 1.0, 0.0);
        DriveBy: Preset = choice("drive_by", "Driven by", TIME_DRIVERS.map(Signal::name));
        Mouse: Preset = point("mouse", "Mouse", [0.0, 0.0]);
        MouseDown: Nowhere = switch("mouse_down", "Mouse button", false);
        /// What is kept is the values that a look sets.
        Look: Nowhere = choice("look", "Look", []);
        Randomise: Nowhere = trigger("randomise", "Randomise");
        Overload: Nowhere = meter("overload", "If too heavy, the frames that one would take", f32::MAX, 0.0);
        PreviewPaused: Nowhere = meter("preview_paused", "1 while it is too heavy to draw off air", 1.0, 0.0);
    }
}

impl ChannelParam {
    /// The channel and the control that `address` names.
    pub fn at(address: &str) -> Option<(ChannelId, Self)> {
        let (channel, key) = ChannelId::split(address)?;
        Some((channel, Self::with_key(key)?))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Deck {
    A,
    B,
}

impl Deck {
    pub const BOTH: [Self; 2] = [Self::A, Self::B];

    pub fn other(self) -> Self {
        match self {
            Self::A => Self::B,
            Self::B => Self::A,
        }
    }

    pub fn prefix(self) -> &'static str {
        match self {
            Self::A => "/deck/a",
            Self::B => "/deck/b",
        }
    }

    pub fn param(self, param: ChannelParam) -> ParamId {
        ChannelId::from(self).param(param)
    }
}

/// In a take it is `"a"`, `"b"` or a layer's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
pub enum ChannelId {
    Deck(Deck),
    Layer(LayerId),
}

impl ChannelId {
    /// The decks, then the layers from the lowest.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Deck::BOTH.map(Self::Deck).into_iter().chain(LayerId::ALL.map(Self::Layer))
    }

    /// `/deck/a` or `/layer/1`.
    pub fn prefix(self) -> &'static str {
        match self {
            Self::Deck(deck) => deck.prefix(),
            Self::Layer(layer) => layer.prefix(),
        }
    }

    /// What follows this channel's prefix and its slash, if the address is under it.
    pub fn rest_of(self, address: &str) -> Option<&str> {
        address.strip_prefix(self.prefix())?.strip_prefix('/')
    }

    /// The channel that `address` is under, and the rest of the address.
    pub fn split(address: &str) -> Option<(Self, &str)> {
        Self::all().find_map(|channel| Some((channel, channel.rest_of(address)?)))
    }

    pub fn param(self, param: ChannelParam) -> ParamId {
        static IDS: LazyLock<PerChannel<Vec<ParamId>>> = LazyLock::new(|| {
            PerChannel::from_fn(|channel| {
                ChannelParam::ALL.iter().map(|param| channel.intern(param.key())).collect()
            })
        });
        IDS[self][param as usize]
    }

    /// The addresses of its macros. One leads to a control only while its scene has that many.
    pub fn macros(self) -> impl Iterator<Item = ParamId> {
        (1..=MACROS).map(move |number| self.intern(&format!("macro/{number}")))
    }

    pub fn layer(self) -> Option<LayerId> {
        if let Self::Layer(layer) = self { Some(layer) } else { None }
    }

    pub(super) fn intern(self, rest: &str) -> ParamId {
        ParamId::intern(&format!("{}/{rest}", self.prefix()))
    }

    /// All of its own controls, which exist whatever it plays.
    pub(super) fn params(self) -> impl Iterator<Item = ParamId> {
        let of_layer = self
            .layer()
            .into_iter()
            .flat_map(|layer| LayerParam::ALL.iter().map(move |&param| layer.param(param)));
        ChannelParam::ALL.iter().map(move |&param| self.param(param)).chain(of_layer)
    }

    /// One for each of [`Self::params`].
    pub(super) fn specs(self) -> impl Iterator<Item = ControlSpec> {
        let of_layer = LayerParam::ALL.iter().filter(move |_| self.layer().is_some());
        let of_any = ChannelParam::ALL.iter().map(|param| param.spec());
        of_any.chain(of_layer.map(|param| param.spec()))
    }

    fn ordinal(self) -> usize {
        match self {
            Self::Deck(Deck::A) => 0,
            Self::Deck(Deck::B) => 1,
            Self::Layer(layer) => 1 + usize::from(layer.number()),
        }
    }
}

impl From<Deck> for ChannelId {
    fn from(deck: Deck) -> Self {
        Self::Deck(deck)
    }
}

impl From<LayerId> for ChannelId {
    fn from(layer: LayerId) -> Self {
        Self::Layer(layer)
    }
}

impl fmt::Display for ChannelId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Deck(deck) => write!(f, "deck {deck:?}"),
            Self::Layer(layer) => write!(f, "layer {}", layer.number()),
        }
    }
}

/// One `T` for each channel, found by its id.
#[derive(Clone, Copy, Debug, Default)]
pub struct PerChannel<T>([T; CHANNELS]);

impl<T> PerChannel<T> {
    pub fn from_fn(mut make: impl FnMut(ChannelId) -> T) -> Self {
        let mut channels = ChannelId::all();
        Self(std::array::from_fn(|_| make(channels.next().unwrap_or(Deck::A.into()))))
    }
}

impl<T, Id: Into<ChannelId>> Index<Id> for PerChannel<T> {
    type Output = T;

    fn index(&self, channel: Id) -> &T {
        &self.0[channel.into().ordinal()]
    }
}

impl<T, Id: Into<ChannelId>> IndexMut<Id> for PerChannel<T> {
    fn index_mut(&mut self, channel: Id) -> &mut T {
        &mut self.0[channel.into().ordinal()]
    }
}

/// A deck or a layer, as a show has it.
#[derive(Clone, Copy)]
pub struct Channel<'a> {
    pub id: ChannelId,
    show: &'a Show,
}

impl<'a> Channel<'a> {
    pub fn scene(self) -> &'a Slot {
        &self.show.slots[self.show.scene_index(self.id)]
    }

    pub fn effects(self) -> impl Iterator<Item = &'a Slot> {
        self.show.rack(Rack::Channel(self.id))
    }

    /// Whether nothing plays on it, is on its way, or has failed to come.
    pub fn is_empty(self) -> bool {
        self.scene().content().is_none() && self.scene().failed.is_none()
    }

    /// Whether it is as in a new show.
    pub fn is_untouched(self) -> bool {
        let controls = self.id.params().map(|id| self.show.param(id));
        self.is_empty()
            && self.effects().next().is_none()
            && controls.filter(|control| control.spec.keep.is_value()).all(|own| own.is_default())
    }

    /// Seconds of scene time for each real second.
    pub fn rate(self) -> f64 {
        let number = |param| self.show.number(self.id.param(param));
        let driver = TIME_DRIVERS[number(ChannelParam::DriveBy) as usize % TIME_DRIVERS.len()];
        // A typical level of 0.4 keeps the pace; silence crawls and a peak surges.
        let driven = 0.1 + 2.25 * self.show.signals[driver];
        let drive = f64::from(number(ChannelParam::Drive));
        f64::from(number(ChannelParam::Speed)) * (1.0 - drive + drive * driven)
    }
}

impl Show {
    pub fn channel(&self, id: impl Into<ChannelId>) -> Channel<'_> {
        Channel { id: id.into(), show: self }
    }

    pub fn scene(&self, channel: impl Into<ChannelId>) -> &Slot {
        self.channel(channel).scene()
    }

    pub(super) fn scene_index(&self, channel: impl Into<ChannelId>) -> usize {
        let place = Place::Scene(channel.into());
        let index = self.slots.iter().position(|slot| slot.place == place);
        index.unwrap_or_else(|| unreachable!("every channel has a slot from the start"))
    }

    /// Does what a change of one of a channel's own controls stands for.
    pub(super) fn channel_changed(&mut self, id: ParamId) {
        match (ChannelParam::at(&id), LayerParam::at(&id)) {
            (Some((channel, ChannelParam::Next)), _) => self.step_scene(channel, 1),
            (Some((channel, ChannelParam::Previous)), _) => self.step_scene(channel, -1),
            (Some((channel, ChannelParam::Scene)), _) => self.load_choice(&channel.into()),
            (_, Some((layer, LayerParam::Clear))) => self.clear_layer(layer, None),
            _ => {}
        }
    }

    /// Steps from the last scene asked for, even a broken one, so that it cannot bar the way.
    fn step_scene(&mut self, channel: ChannelId, steps: isize) {
        let (all, browsed) = (self.catalog.scenes.clone(), self.presets.browsed.clone());
        let count = if browsed.is_empty() { all.len() } else { browsed.len() } as isize;
        let at = |position: isize| {
            let index = position.rem_euclid(count) as usize;
            browsed.get(index).unwrap_or_else(|| &all[index].id)
        };
        let slot = self.scene(channel);
        let failed = slot.failed.as_ref().map(|(request, _)| &request.clip.content);
        let from = failed.or(slot.content());
        let position = from.and_then(|id| (0..count).find(|&position| **at(position) == **id));
        let position = position.map_or(steps.min(0), |position| position + steps);
        let mut onwards = (0..count).map(|skipped| at(position + skipped * steps));
        if let Some(scene) = onwards.find(|scene| self.catalog.suits(channel, scene)) {
            self.request(self.scene_index(channel), Clip::new(scene));
        }
    }
}
