//! The one way to change a show. MIDI, OSC, keys, the window and takes all send these.

use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::preset::PresetCommand;
use super::{
    ChannelId, ChannelParam, ClockMessage, LayerId, LayerParam, Modulator, Place, Rack, Value,
};

use crate::files::RawValue;

pub type Address = Arc<str>;

/// Values by control id, as files hold them.
pub type RawValues = IndexMap<String, RawValue>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Change {
    /// In the control's own unit.
    Value(Value),
    /// One lane, from 0 to 1 across its range.
    Position {
        lane: usize,
        position: f32,
    },
    /// As a file or `--set` gives it. If its scene or effect is still loading, it waits for that.
    #[serde(rename = "written")]
    Raw(RawValue),
    /// Choices wrap round; numbers stop at their ends.
    Step(i32),
    Toggle,
    /// Presses a trigger; sends anything else to its top.
    Fire,
    Reset,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Command {
    Control {
        #[serde(serialize_with = "str::serialize", deserialize_with = "read_address")]
        address: Address,
        change: Change,
    },
    /// Plays `content`, a library id or a path, with `values` once it is ready. Until then, and if
    /// it fails, the place keeps what it has. An effect's place must be in its rack already.
    /// It can name a path, so nothing from the network may become this, `AddLayer` or
    /// `AddEffect`.
    Load {
        place: Place,
        content: String,
        values: RawValues,
    },
    /// Plays `content` on a new layer.
    AddLayer {
        content: String,
    },
    /// Leaves the layer as in a new show.
    RemoveLayer(LayerId),
    /// The two trade places, and go on playing.
    SwapLayers([LayerId; 2]),
    /// Puts an effect at the end of a rack, at full amount.
    AddEffect {
        rack: Rack,
        content: String,
    },
    RemoveEffect {
        rack: Rack,
        id: String,
    },
    MoveEffect {
        rack: Rack,
        id: String,
        to: usize,
    },
    /// Replaces the modulators of the control at `address`. None leaves it to its fader.
    Modulate {
        address: String,
        modulators: Vec<Modulator>,
    },
    /// Removes every modulator, as a preset does before it sets its own.
    ClearModulation,
    Clock(ClockMessage),
    Preset(PresetCommand),
    /// A key for shaders that read the keyboard, by its JavaScript key code.
    Key {
        code: u8,
        down: bool,
    },
}

impl Command {
    pub fn control(address: impl Into<Address>, change: Change) -> Self {
        Self::Control { address: address.into(), change }
    }

    pub fn set(address: impl Into<Address>, value: impl Into<Value>) -> Self {
        Self::control(address, Change::Value(value.into()))
    }

    pub fn load(place: impl Into<Place>, content: impl Into<String>) -> Self {
        Self::Load { place: place.into(), content: content.into(), values: RawValues::new() }
    }

    /// As [`Self::load`], and a layer goes to full opacity.
    pub fn load_in_sight(channel: ChannelId, content: &str) -> impl Iterator<Item = Self> {
        let opacity = channel.layer().map(|layer| Self::set(layer.param(LayerParam::Opacity), 1.0));
        opacity.into_iter().chain([Self::load(channel, content)])
    }

    /// The channel whose content it changes, where it names one.
    pub(super) fn loads_channel(&self) -> Option<ChannelId> {
        use ChannelParam::{Next, Previous, Scene};
        match self {
            Self::Load { place: Place::Scene(channel), .. } => Some(*channel),
            Self::Control { address, .. } => {
                match (ChannelParam::at(address), LayerParam::at(address)) {
                    (Some((channel, Scene | Next | Previous)), _) => Some(channel),
                    (_, Some((layer, LayerParam::Clear))) => Some(layer.into()),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

fn read_address<'de, D: serde::Deserializer<'de>>(source: D) -> Result<Address, D::Error> {
    String::deserialize(source).map(Address::from)
}
