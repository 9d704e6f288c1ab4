//! Moving to a new device after the old one was lost.

use std::sync::Arc;

use super::loader::{Purpose, Target};
use crate::engine::Engine;
use crate::engine::compositor::Compositor;
use crate::engine::node::Node;
use crate::gpu::Gpu;

impl Engine {
    /// Values and time are kept: the old players stay for their clocks until the new ones arrive.
    pub fn recover(&mut self, gpu: Arc<Gpu>) {
        let old =
            std::mem::replace(&mut self.compositor, Compositor::new(&gpu, self.settings.size));
        self.destruction_queue.push(old);
        (self.gpu, self.timer, self.layout) = (gpu, None, None);
        self.loader.move_to(&self.gpu, self.settings.size);
        self.drop_all_preloads();
        self.destruction_queue
            .push((self.pending_resize.take(), std::mem::take(&mut self.reserve)));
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

    /// Stops all that plays this content for good, without waiting for anything else.
    pub fn evict(&mut self, content: &str) {
        let plays_it = |node: &&mut Node| {
            node.playing.as_ref().is_some_and(|own| *own.clip.content == *content)
        };
        for node in self.nodes.iter_mut().filter(plays_it) {
            self.loader.forget(Target::Node(node.id), None);
            self.destruction_queue.push((node.player.take(), node.playing.take()));
        }
    }
}
