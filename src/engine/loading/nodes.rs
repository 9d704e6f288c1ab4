//! Which nodes there are: one for each slot, and for an HDR effect one on each channel that runs it.

use super::loader::Target;
use crate::engine::Engine;
use crate::engine::node::{Node, NodeId};
use crate::show::{ChannelId, Place, Rack, Show, Slot};

impl Engine {
    pub(super) fn match_nodes(&mut self, show: &Show) {
        if self.layout.replace(show.layout()) == Some(show.layout()) {
            return;
        }
        (0..self.nodes.len()).for_each(|index| self.follow_clear(show, index));
        let runs_hdr = |slot: &&Slot| match slot.place {
            Place::Scene(ChannelId::Layer(_)) => (self.nodes.iter())
                .filter(|node| node.id.slot == slot.id)
                .any(|node| node.scenes().any(|player| player.manifest.hints.linear)),
            Place::Scene(ChannelId::Deck(_)) => true,
            _ => false,
        };
        let hdr_scenes: Vec<_> = show.slots().iter().filter(runs_hdr).map(Some).collect();
        let mut old = std::mem::take(&mut self.nodes);
        for slot in show.slots() {
            let is_hdr = matches!(slot.place, Place::Effect(Rack::Hdr, _));
            for scene in if is_hdr { &hdr_scenes[..] } else { &[None] } {
                let id = NodeId { slot: slot.id, copy_for: scene.map(|scene| scene.id) };
                let kept = old.iter().position(|node| node.id == id).map(|at| old.swap_remove(at));
                let node = kept.unwrap_or_else(|| Node::new(id, slot.place.clone()));
                // A layer's slots can have moved to another layer.
                let (place, channel) = (slot.place.clone(), scene.unwrap_or(slot).place.channel());
                self.nodes.push(Node { place, channel, ..node });
            }
        }
        for node in old {
            self.loader.forget(Target::Node(node.id), None);
            self.destruction_queue.push(node);
        }
        self.restock();
        self.reschedule();
    }

    fn follow_clear(&mut self, show: &Show, index: usize) {
        let Some(slot) = self.nodes[index].slot(show) else { return };
        let node = &mut self.nodes[index];
        if slot.playing.is_none() && node.player.is_some() && matches!(slot.place, Place::Scene(_))
        {
            let wanted = node.wanted.as_ref().map(|request| request.serial);
            self.loader.forget(Target::Node(node.id), wanted);
            self.destruction_queue.push(node.playing.take());
            self.replace_layer_player(index, None, slot.fade_seconds);
        }
    }
}
