//! Layers: the channels that lie over the mix, and what only they have.

use std::sync::LazyLock;

use serde::Serialize;
use serde::de::{self, Deserialize, Deserializer};

use super::param::channel_params;
use super::{ChannelId, Clip, ParamId, PerChannel, Place, Rack, Show};
use crate::files::RawValue;
use crate::report::Report;

const PREFIXES: [&str; 8] = [
    "/layer/1", "/layer/2", "/layer/3", "/layer/4", "/layer/5", "/layer/6", "/layer/7", "/layer/8",
];

channel_params! {
    /// The controls that a layer has beside those of every channel.
    LayerParam {
        Opacity: Preset = float("opacity", "Opacity", 0.0, 1.0, 1.0);
        Blend: Preset = choice("blend", "Blend", BlendMode::ALL.map(|(_, name)| name));
        /// Of its middle, from the bottom left.
        Position: Preset = point("position", "Position", [0.5, 0.5]);
        Scale: Preset = float("scale", "Scale", 0.0, 4.0, 1.0);
        /// Degrees clockwise.
        Rotation: Preset = float("rotation", "Rotation", -180.0, 180.0, 0.0);
        /// How long a change of content takes.
        Fade: Preset = float("fade", "Fade (seconds)", 0.0, 8.0, 0.25);
        Solo: Preset = switch("solo", "Solo", false);
        Pinned: Show = switch("pinned", "Pinned", false);
        Clear: Nowhere = trigger("clear", "Clear");
    }
}

impl LayerParam {
    /// The layer and the control that `address` names.
    pub fn at(address: &str) -> Option<(LayerId, Self)> {
        let (channel, key) = ChannelId::split(address)?;
        channel.layer().zip(Self::with_key(key))
    }
}

/// A higher layer lies over a lower one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct LayerId(u8);

impl LayerId {
    /// From the lowest.
    pub const ALL: [Self; PREFIXES.len()] =
        [Self(1), Self(2), Self(3), Self(4), Self(5), Self(6), Self(7), Self(8)];

    /// Counted from 1.
    pub fn new(number: usize) -> Option<Self> {
        Self::ALL.get(number.checked_sub(1)?).copied()
    }

    pub fn number(self) -> u8 {
        self.0
    }

    pub fn prefix(self) -> &'static str {
        PREFIXES[usize::from(self.0) - 1]
    }

    pub fn param(self, param: LayerParam) -> ParamId {
        static IDS: LazyLock<PerChannel<Vec<ParamId>>> = LazyLock::new(|| {
            PerChannel::from_fn(|channel| {
                let params = LayerParam::ALL.iter().filter(|_| channel.layer().is_some());
                params.map(|param| channel.intern(param.key())).collect()
            })
        });
        IDS[self][param as usize]
    }

    /// Refuses `content`, for which every layer is taken.
    pub fn none_left(content: &str) -> Report {
        let most = Self::ALL.len();
        let message = format!("there is no layer {} for `{content}`: a show has {most}", most + 1);
        Report::error("ERR_LIMIT", message).hint("Remove a layer, or play it on one of those.")
    }

    /// Says so if `address` is under a layer that no show has.
    pub fn refuse_address(address: &str) -> Option<Report> {
        let number = address.strip_prefix("/layer/")?.split('/').next()?;
        let most = Self::ALL.len();
        Self::ALL.iter().all(|layer| layer.0.to_string() != number).then(|| {
            Report::error("ERR_UNKNOWN_CONTROL", format!("there is no layer {number:.20}"))
                .hint(format!("A show has {most} layers, from /layer/1 to /layer/{most}."))
        })
    }
}

/// From a number, or from the text that a map's key is.
impl<'de> Deserialize<'de> for LayerId {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        let raw = RawValue::deserialize(source)?;
        let word = raw.as_str().map_or_else(|| raw.to_string(), |word| word.trim().to_owned());
        word.parse().ok().and_then(Self::new).ok_or_else(|| {
            let most = Self::ALL.len();
            de::Error::custom(format!("there is no layer {word}: they are numbered 1 to {most}"))
        })
    }
}

/// The formulas are in `shaders/engine/layer.wgsl`, which numbers the modes in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BlendMode {
    #[default]
    Normal,
    Add,
    Screen,
    Multiply,
    Difference,
    Lighten,
    Darken,
    Overlay,
    LumaKey,
    Mask,
}

impl BlendMode {
    const ALL: [(Self, &str); 10] = [
        (Self::Normal, "normal"),
        (Self::Add, "add"),
        (Self::Screen, "screen"),
        (Self::Multiply, "multiply"),
        (Self::Difference, "difference"),
        (Self::Lighten, "lighten"),
        (Self::Darken, "darken"),
        (Self::Overlay, "overlay"),
        (Self::LumaKey, "luma_key"),
        (Self::Mask, "mask"),
    ];
}

/// How a layer's picture is laid on what is under it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Placement {
    pub opacity: f32,
    pub blend: BlendMode,
    pub position: [f32; 2],
    pub scale: f32,
    pub degrees: f32,
}

impl Placement {
    /// Whether each pixel of the layer lies on the same pixel of the canvas.
    pub fn is_unmoved(&self) -> bool {
        (self.position, self.scale, self.degrees) == ([0.5; 2], 1.0, 0.0)
    }

    /// Whether an opaque picture, placed so, leaves nothing of what is under it.
    pub fn hides_all(&self) -> bool {
        let reaches_edges = |middle: &f32| (middle - 0.5).abs() <= (self.scale - 1.0) / 2.0;
        (self.opacity, self.blend, self.degrees) == (1.0, BlendMode::Normal, 0.0)
            && self.position.iter().all(reaches_edges)
    }
}

impl Show {
    pub fn is_pinned(&self, layer: LayerId) -> bool {
        self.param(layer.param(LayerParam::Pinned)).value.is_on()
    }

    /// With modulation.
    pub fn placement(&self, layer: LayerId) -> Placement {
        let number = |param| self.number(layer.param(param));
        let [x, y, ..] = self.param(layer.param(LayerParam::Position)).live().0;
        Placement {
            opacity: number(LayerParam::Opacity),
            blend: BlendMode::ALL[number(LayerParam::Blend) as usize % BlendMode::ALL.len()].0,
            position: [x, y],
            scale: number(LayerParam::Scale),
            degrees: number(LayerParam::Rotation),
        }
    }

    /// Where a new layer goes: above those in use if there is room, or else in the highest gap.
    pub fn free_layer(&self) -> Option<LayerId> {
        let from_top = || LayerId::ALL.into_iter().rev();
        let is_untouched = |layer: &LayerId| self.channel(*layer).is_untouched();
        (from_top().take_while(is_untouched).last())
            .or_else(|| from_top().find(is_untouched))
            .or_else(|| from_top().find(|&layer| self.channel(layer).is_empty()))
    }

    pub(super) fn add_layer(&mut self, content: &str) -> Result<(), Report> {
        let layer = self.free_layer().ok_or_else(|| LayerId::none_left(content))?;
        self.remove_layer(layer);
        self.request(self.scene_index(layer), Clip::new(content));
        Ok(())
    }

    /// Takes its content away, over `fade_seconds` or else the layer's own fade. The rest stays.
    pub(super) fn clear_layer(&mut self, layer: LayerId, fade_seconds: Option<f32>) {
        if self.channel(layer).is_empty() {
            return;
        }
        let index = self.scene_index(layer);
        self.remember(index);
        self.remove_controls_of(index);
        let fade_seconds = fade_seconds.unwrap_or(self.number(layer.param(LayerParam::Fade)));
        let slot = &mut self.slots[index];
        (slot.loading, slot.failed, slot.fade_seconds) = (None, None, fade_seconds);
        self.show_choice(index);
        self.offer_looks(layer.into());
    }

    /// Leaves it as in a new show.
    pub(super) fn remove_layer(&mut self, layer: LayerId) {
        self.clear_layer(layer, None);
        self.recall_layer(layer, None);
        self.store(layer.param(LayerParam::Pinned), false.into());
        self.forget_routes(|address| ChannelId::from(layer).rest_of(address).is_some());
    }

    /// The two trade places with all that they have, and go on playing.
    pub(super) fn swap_layers(&mut self, pair: [LayerId; 2]) {
        let pair = pair.map(ChannelId::from);
        let other = |channel| pair.iter().position(|own| *own == channel).map(|at| pair[1 - at]);
        let moved = |address: &str| {
            let (channel, rest) = ChannelId::split(address)?;
            Some(format!("{}/{rest}", other(channel)?.prefix()))
        };
        let move_id = |id: ParamId| moved(&id).map_or(id, |address| ParamId::intern(&address));
        self.controls = self.controls.drain(..).map(|(id, own)| (move_id(id), own)).collect();
        self.aliases = self.aliases.drain(..).map(|(a, b)| (move_id(a), move_id(b))).collect();
        for slot in &mut self.slots {
            if let Place::Scene(channel) | Place::Effect(Rack::Channel(channel), _) =
                &mut slot.place
            {
                *channel = other(*channel).unwrap_or(*channel);
            }
            slot.switches = slot.switches.map(|switches| switches.map(move_id));
            if let Some(playing) = &mut slot.playing {
                playing.params = playing.params.iter().copied().map(move_id).collect();
            }
        }
        self.move_routes(moved);
        self.layout_changed();
    }
}
