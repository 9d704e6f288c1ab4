//! Presets and the saved show, as their files have them.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::LazyLock;

use indexmap::IndexMap;
use serde::de::Visitor;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::show::{
    ChannelId, Clip, ControlSpec, Deck, Keep, LayerId, Modulator, RawValues, Role, address_part,
    mix,
};

/// The version of a file. [`crate::files::Document::version`] checks it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Version(pub u32);

impl Version {
    /// Of a preset or a saved show that has layers or remembered modulation. One with neither is still
    /// written as version 1, so that an older Lumadeck on the spare laptop opens it.
    pub const LAYERS: Self = Self(2);
}

impl Default for Version {
    fn default() -> Self {
        Self(1)
    }
}

pub type Layers = BTreeMap<LayerId, ChannelPreset>;
/// By address.
pub type Modulation = IndexMap<String, Vec<Modulator>>;

/// What the room sees, without what belongs to the venue or the night: no tempo, gain or blackout.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preset {
    pub version: Version,
    #[serde(skip_serializing_if = "String::is_empty", deserialize_with = "or_empty")]
    pub name: String,
    #[serde(skip_serializing_if = "String::is_empty", deserialize_with = "or_empty")]
    pub description: String,
    pub decks: Decks,
    pub mix: MixPreset,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub layers: Layers,
    /// The master rack, with bloom, exposure and the tone map.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub effects: Vec<EffectPreset>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub modulation: Modulation,
}

/// The keys of a preset's `decks`. Code reaches them through [`Preset::deck`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Decks {
    pub(super) a: ChannelPreset,
    pub(super) b: ChannelPreset,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, remote = "Self")]
pub struct ChannelPreset {
    /// With none, a deck keeps its scene and a layer is empty.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scene: Option<String>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub controls: RawValues,
    /// The channel's own controls that are declared as a preset's, where they are not at their defaults.
    #[serde(flatten)]
    pub values: RawValues,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub effects: Vec<EffectPreset>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, remote = "Self")]
pub struct MixPreset {
    pub crossfade: f32,
    /// As a channel's, for the other controls under `/mix`.
    #[serde(flatten)]
    pub values: RawValues,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transition: Option<String>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub controls: RawValues,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EffectPreset {
    /// A library id or a path.
    pub effect: String,
    /// Its part of the address, where that is not the effect's own name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// 1 if left out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub amount: Option<f32>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub bypass: bool,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub controls: RawValues,
}

/// The layers that belong to the show and to no preset.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Pinned {
    pub layers: Layers,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub modulation: Modulation,
}

/// All that the next start takes up again.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedShow {
    pub version: Version,
    pub playing: Preset,
    #[serde(skip_serializing_if = "Pinned::is_empty")]
    pub pinned: Pinned,
    /// By address, the controls that are declared as the show's or the venue's.
    pub settings: RawValues,
    /// By scene, the values that it was left with.
    pub memory: IndexMap<String, RawValues>,
    /// By scene, the modulators that it was left with, by control.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub modulation_memory: IndexMap<String, Modulation>,
    /// The id of the last preset recalled.
    pub preset: Option<String>,
    /// Counted from 0.
    pub set_step: Option<usize>,
    pub random_seed: u32,
}

impl ChannelPreset {
    fn change_contents(&mut self, change: &mut ChangeContent<'_>) {
        self.scene.iter_mut().for_each(|content| change(Role::Scene, content));
        self.effects.iter_mut().for_each(|entry| entry.change_content(change));
    }

    pub(super) fn clip(&self) -> Option<Clip> {
        Some(Clip { content: self.scene.as_deref()?.into(), values: self.controls.clone() })
    }
}

impl Pinned {
    pub fn is_empty(&self) -> bool {
        self.layers.is_empty()
    }
}

impl Preset {
    pub fn deck(&self, deck: Deck) -> &ChannelPreset {
        match deck {
            Deck::A => &self.decks.a,
            Deck::B => &self.decks.b,
        }
    }

    pub(super) fn deck_mut(&mut self, deck: Deck) -> &mut ChannelPreset {
        match deck {
            Deck::A => &mut self.decks.a,
            Deck::B => &mut self.decks.b,
        }
    }

    /// The deck that the room sees most of.
    pub fn lead(&self) -> Deck {
        if self.mix.crossfade >= 0.5 { Deck::B } else { Deck::A }
    }

    /// The decks, then the layers that it has.
    pub(super) fn channels(&self) -> impl Iterator<Item = (ChannelId, &ChannelPreset)> {
        let decks = Deck::BOTH.map(|deck| (deck.into(), self.deck(deck)));
        decks.into_iter().chain(self.layers.iter().map(|(&layer, own)| (layer.into(), own)))
    }

    /// Gives each library id or path that it names to `change`.
    pub fn change_contents(&mut self, change: &mut ChangeContent<'_>) {
        let Decks { a, b } = &mut self.decks;
        [a, b]
            .into_iter()
            .chain(self.layers.values_mut())
            .for_each(|own| own.change_contents(change));
        self.mix.transition.iter_mut().for_each(|content| change(Role::Transition, content));
        self.effects.iter_mut().for_each(|entry| entry.change_content(change));
    }
}

pub type ChangeContent<'a> = dyn FnMut(Role, &mut String) + 'a;

impl EffectPreset {
    /// It keeps its address, which modulators and mappings know it by.
    fn change_content(&mut self, change: &mut ChangeContent<'_>) {
        let before = self.effect.clone();
        change(Role::Effect, &mut self.effect);
        let stem = |content: &str| {
            Path::new(content).file_stem().map(|own| address_part(&own.to_string_lossy()))
        };
        let address = if self.effect.contains(['/', '\\']) {
            stem(&self.effect)
        } else {
            Some(self.effect.clone())
        };
        if self.id.is_none() && self.effect != before && address != stem(&before) {
            self.id = stem(&before);
        }
    }
}

impl SavedShow {
    /// As [`Preset::change_contents`], for what plays.
    pub fn change_contents(&mut self, change: &mut ChangeContent<'_>) {
        self.playing.change_contents(change);
        self.pinned.layers.values_mut().for_each(|own| own.change_contents(change));
    }

    /// The same for the scenes whose values are remembered.
    pub fn change_remembered(&mut self, change: &mut ChangeContent<'_>) {
        fn rename<T>(memory: &mut IndexMap<String, T>, change: &mut ChangeContent<'_>) {
            for (mut content, value) in std::mem::take(memory) {
                change(Role::Scene, &mut content);
                memory.insert(content, value);
            }
        }
        rename(&mut self.memory, change);
        rename(&mut self.modulation_memory, change);
    }
}

/// For text that may be left empty, as in `name:`.
pub(super) fn or_empty<'de, D: Deserializer<'de>>(source: D) -> Result<String, D::Error> {
    Option::deserialize(source).map(Option::unwrap_or_default)
}

/// Reads a type that has flattened values as one with fixed keys: its `own`, and those of the
/// `specs` that a preset keeps. So a misspelt key is still refused, with its line.
macro_rules! with_declared_keys {
    ($type:ty, $own:expr, $specs:expr) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                Self::serialize(self, to)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
                static KEYS: LazyLock<Vec<&str>> =
                    LazyLock::new(|| $own.into_iter().chain(preset_keys($specs)).collect());
                Self::deserialize(WithKeys(source, &KEYS))
            }
        }
    };
}

with_declared_keys!(
    ChannelPreset,
    ["scene", "controls", "effects"],
    ChannelId::from(LayerId::ALL[0]).specs()
);
with_declared_keys!(
    MixPreset,
    ["transition", "controls"],
    mix::controls().into_iter().map(|(_, spec)| spec)
);

pub(super) const MIX_PREFIX: &str = "/mix/";

fn preset_keys(specs: impl Iterator<Item = ControlSpec>) -> impl Iterator<Item = &'static str> {
    let kept = specs.filter(|spec| spec.keep == Keep::Preset);
    kept.map(|spec| spec.id.leak().trim_start_matches(MIX_PREFIX))
}

struct WithKeys<D>(D, &'static [&'static str]);

impl<'de, D: Deserializer<'de>> Deserializer<'de> for WithKeys<D> {
    type Error = D::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.0.deserialize_struct("", self.1, visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
