//! A change of the picture's size. In a live show its textures are made on another thread first.

use crossbeam_channel::{Receiver, TryRecvError, bounded};

use super::Engine;
use super::node::Node;
use crate::gpu::{Image, ImageSpec};

pub struct PendingResize {
    size: [u32; 2],
    images: Receiver<Vec<Image>>,
}

impl Engine {
    /// Keeps time, frame counts and persistent pictures.
    pub fn resize(&mut self, size: [u32; 2]) {
        if size != self.settings.size {
            self.settings.size = size;
            self.loader.move_to(&self.gpu, size);
            self.restock();
            self.gate.invalidate();
        }
    }

    /// As [`Self::resize`], once the textures are there. Call it each frame: it never blocks.
    pub fn resize_when_ready(&mut self, size: [u32; 2]) {
        let stale = self.pending_resize.take_if(|pending| pending.size != size);
        stale.into_iter().for_each(|pending| self.destruction_queue.push(pending));
        if size == self.settings.size || !self.has_picture() {
            return self.resize(size);
        }
        let Some(pending) = &self.pending_resize else { return self.order_images(size) };
        match pending.images.try_recv() {
            Err(TryRecvError::Empty) => {}
            made => {
                (self.reserve, self.pending_resize) = (made.unwrap_or_default(), None);
                self.resize(size);
            }
        }
    }

    fn order_images(&mut self, size: [u32; 2]) {
        let mut specs: Vec<ImageSpec> = self.compositor.missing_pictures(size, &self.nodes);
        for node in self.nodes.iter().filter(|node| node.active) {
            let draw_size = node.channel.map(|own| self.visibility.channels[own].size);
            let size = draw_size.unwrap_or_default().of(size);
            for player in node.scenes() {
                specs.extend(player.instance.missing_images(&self.gpu, size, &player.inputs));
            }
        }
        let (gpu, (sender, images)) = (self.gpu.clone(), bounded(1));
        self.loader.run_at_once(move || {
            let make = || specs.into_iter().map(|spec| Image::new(&gpu, "picture", spec)).collect();
            gpu.checked(make).into_iter().for_each(|images| _ = sender.send(images));
        });
        self.pending_resize = Some(PendingResize { size, images });
    }

    pub(super) fn restock(&mut self) {
        let Self { compositor, gpu, settings, nodes, reserve, .. } = self;
        let spare = compositor.stock(gpu, settings.size, nodes, reserve);
        if !spare.is_empty() {
            // A bind group keeps its textures alive.
            self.nodes.iter_mut().for_each(Node::forget_bindings);
            self.destruction_queue.push(spare);
        }
    }
}
