//! Layers in presets. A recall replaces those that are not pinned, and goes round those that are.

use std::borrow::Cow;

use super::recall::Leftovers;
use super::{ChannelPreset, Pinned, Preset};
use crate::report::Report;
use crate::show::{ChannelId, LayerId, LayerParam, Show};

impl Show {
    pub(super) fn unpinned_layers(&self) -> Vec<LayerId> {
        LayerId::ALL.into_iter().filter(|&layer| !self.is_pinned(layer)).collect()
    }

    pub(super) fn is_on_pinned_layer(&self, address: &str) -> bool {
        let layer = ChannelId::split(address).and_then(|(channel, _)| channel.layer());
        layer.is_some_and(|layer| self.is_pinned(layer))
    }

    /// With no preset, the layer is left as in a new show.
    pub(in crate::show) fn recall_layer(
        &mut self,
        layer: LayerId,
        preset: Option<&ChannelPreset>,
    ) -> Vec<Report> {
        let empty = ChannelPreset::default();
        self.recall_channel(layer.into(), preset.unwrap_or(&empty), Leftovers::Remove)
    }

    /// Pins these layers and no others. The rest are a preset's to fill.
    pub(super) fn recall_pinned(&mut self, pinned: &Pinned) -> Vec<Report> {
        let mut faults = Vec::new();
        for layer in LayerId::ALL {
            let preset = pinned.layers.get(&layer);
            self.store(layer.param(LayerParam::Pinned), preset.is_some().into());
            if preset.is_some() {
                faults.extend(self.recall_layer(layer, preset));
            }
        }
        faults.extend(self.recall_modulation(&pinned.modulation, Self::is_on_pinned_layer));
        faults
    }

    /// The preset with none of its layers on a pinned one. They move to free layers, in the same
    /// order. One that has itself been pinned since the preset was saved is not played twice.
    pub(super) fn around_pinned<'a>(&self, preset: &'a Preset) -> (Cow<'a, Preset>, Vec<Report>) {
        if !preset.layers.keys().any(|&layer| self.is_pinned(layer)) {
            return (Cow::Borrowed(preset), Vec::new());
        }
        let is_playing_pinned = |layer: LayerId, own: &ChannelPreset| {
            let playing = self.scene(layer).content().map(|content| &**content);
            self.is_pinned(layer) && (own.scene.is_none() || playing == own.scene.as_deref())
        };
        let wanted: Vec<_> =
            preset.layers.iter().filter(|(layer, own)| !is_playing_pinned(**layer, own)).collect();
        let mut free = self.unpinned_layers();
        let mut moved = Preset { layers: Default::default(), ..preset.clone() };
        let (mut moves, mut faults) = (Vec::new(), Vec::new());
        for (placed, &(&layer, own)) in wanted.iter().enumerate() {
            // As high as it was or higher, unless those above it then find no room.
            let highest = free.len().saturating_sub(wanted.len() - placed);
            free.drain(..free.partition_point(|&own| own < layer).min(highest));
            if free.is_empty() {
                let scene = own.scene.as_deref().unwrap_or_default();
                let message = format!("pinned layers leave no room for the preset's `{scene}`");
                faults.push(Report::warning("ERR_LIMIT", message).hint("Unpin or remove a layer."));
                continue;
            }
            let to = free.remove(0);
            moved.layers.insert(to, own.clone());
            moves.push((ChannelId::from(layer), to));
        }
        let follow = |(address, modulators): (String, _)| match ChannelId::split(&address) {
            Some((channel @ ChannelId::Layer(_), rest)) => {
                let (_, to) = moves.iter().find(|(from, _)| *from == channel)?;
                Some((format!("{}/{rest}", to.prefix()), modulators))
            }
            _ => Some((address, modulators)),
        };
        moved.modulation = moved.modulation.into_iter().filter_map(follow).collect();
        (Cow::Owned(moved), faults)
    }
}
