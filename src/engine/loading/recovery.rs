//! Moving to a new device after the old one was lost.

use std::sync::Arc;

use super::loader::{Purpose, Target};
use crate::engine::Engine;
use crate::engine::compositor::Compositor;
use crate::gpu::Gpu;
use crate::show::{ChannelId, Place};

impl Engine {
    /// Values and time are kept: the old players stay for their clocks until the new ones arrive.
    pub fn recover(&mut self, gpu: Arc<Gpu>) {
        let old =
            std::mem::replace(&mut self.compositor, Compositor::new(&gpu, self.settings.size));
        self.destruction_queue.push(old);
        (self.gpu, self.timer, self.layout) = (gpu, None, None);
        self.loader.move_to(&self.gpu, self.settings.size);
        self.drop_preloads(|_| true);
        if self.nodes.iter().any(|node| node.is_on_layer() && node.playing.is_some()) {
            self.request_layer_passes();
        }
        for index in 0..self.nodes.len() {
            self.request_again(index, Purpose::Reload, None, true);
            let node = &mut self.nodes[index];
            self.destruction_queue.push((node.renewal.take(), node.fade.take()));
            node.last_request = None;
        }
    }

    pub fn scenes_newest_first(&self) -> Vec<(ChannelId, Arc<str>)> {
        let playing = self.nodes.iter().filter_map(|node| match node.place {
            Place::Scene(channel) => Some((channel, node.playing.as_ref()?)),
            _ => None,
        });
        let mut scenes: Vec<_> = playing.collect();
        scenes.sort_by_key(|(_, request)| std::cmp::Reverse(request.serial));
        scenes.into_iter().map(|(channel, own)| (channel, own.clip.content.clone())).collect()
    }

    /// Stops a channel's scene for good, without waiting for another.
    pub fn evict(&mut self, channel: ChannelId) {
        if let Some(node) = self.nodes.iter_mut().find(|node| node.is_scene_of(channel)) {
            self.loader.forget(Target::Node(node.id), None);
            self.destruction_queue.push((node.player.take(), node.playing.take()));
        }
    }
}
