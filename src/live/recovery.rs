//! Takes the show to a new device after the old one was lost, without the scene that did it.

use std::sync::Arc;
use std::time::Duration;

use super::quarantine::{self, Quarantine};
use super::services::{Graphics, Shared};
use crate::engine::Engine;
use crate::gpu::Gpu;
use crate::report::Report;
use crate::show::{Change, ChannelId, Command, LayerParam, SharedShow};

const RETRY_PAUSE: Duration = Duration::from_millis(250);

pub struct Recovery<'a> {
    pub engine: &'a mut Engine,
    pub show: &'a SharedShow,
    pub shared: &'a Shared,
    pub quarantine: &'a Quarantine,
}

impl Recovery<'_> {
    /// If no device can be had yet, the old one is still lost at the next frame, which tries again.
    pub fn run(mut self, surface: Option<&wgpu::Surface<'_>>) {
        let notices = &self.shared.notices;
        let gpu = match Gpu::open(self.engine.gpu().instance.clone(), surface, notices) {
            Ok(gpu) => gpu,
            Err(report) => {
                notices.post(report);
                return std::thread::sleep(RETRY_PAUSE);
            }
        };
        let message = "the GPU was lost, and the show has moved to it anew";
        notices
            .post(Report::warning("ERR_DEVICE_LOST", message).hint("If it recurs, lower --size."));
        self.set_culprit_aside();
        let graphics = Graphics::new(gpu);
        self.engine.recover(graphics.gpu.clone());
        self.engine.show_previews(graphics.previews.clone());
        self.shared.graphics.store(Arc::new(graphics));
    }

    /// Its layer is cleared. Its deck gets the library's first scene that is neither set aside nor playing.
    fn set_culprit_aside(&mut self) {
        let playing = self.engine.scenes_newest_first();
        let contents: Vec<Arc<str>> = playing.iter().map(|(_, content)| content.clone()).collect();
        let Some(culprit) = self.quarantine.device_lost(&contents, self.show.now()) else { return };
        self.shared.notices.post(quarantine::report(&culprit));
        let scenes = self.show.lock().catalog().scenes.clone();
        let stand_in = scenes.iter().find(|scene| {
            !self.quarantine.is_set_aside(&scene.id)
                && !contents.iter().any(|own| **own == scene.id)
        });
        for (channel, _) in playing.into_iter().filter(|(_, content)| *content == culprit) {
            self.engine.evict(channel);
            let command = match channel {
                ChannelId::Deck(deck) => stand_in.map(|scene| Command::load(deck, &scene.id)),
                ChannelId::Layer(layer) => {
                    Some(Command::control(layer.param(LayerParam::Clear), Change::Fire))
                }
            };
            command.inspect(|command| _ = self.show.apply(command));
        }
    }
}
