//! Keeps the nodes in step with the show's slots. The show says what each slot should play; the
//! engine loads whatever differs, off the render thread, and installs it between two frames.

mod backoff;
mod install;
mod loader;
mod nodes;
mod preload;
mod recovery;
mod requests;
mod stages;
mod threads;

use std::time::Duration;

pub use self::backoff::Backoff;
#[cfg(test)]
pub use self::loader::Target;
pub use self::loader::{LoadRequest, Loader};
pub use self::preload::Preloads;
pub use self::stages::{TrialCommand, compile_alone};
pub use self::threads::on_deep_stack;
use super::Engine;
use crate::show::{SharedShow, Show, mix};

impl Engine {
    /// Blocks until all that the show asks for plays or has failed. It is not for a live show.
    pub fn settle(&mut self, show: &SharedShow) {
        loop {
            let mut locked = show.lock();
            self.follow_slots(&mut locked);
            let is_idle = self.loader.outstanding() == 0 && locked.pending_recall().is_none();
            if is_idle && self.layout == Some(locked.layout()) {
                return;
            }
            drop(locked);
            if let Some(result) = self.loader.take(Duration::from_millis(5)) {
                self.receive(&mut show.lock(), result);
            }
        }
    }

    pub(super) fn follow_slots(&mut self, show: &mut Show) {
        if show.is_on(mix::FLASH_LIMIT) {
            show.ready_flash_limiter();
        }
        while let Some(result) = self.loader.take(Duration::ZERO) {
            self.receive(show, result);
        }
        if self.has_picture() && !self.offline {
            show.defer_recalls();
        }
        self.land_recall(show);
        self.match_nodes(show);
        self.request_all(show);
        // A preloaded scene that has just been installed may need more nodes, which are preloaded too.
        if self.layout != Some(show.layout()) {
            self.match_nodes(show);
            self.request_all(show);
            self.match_nodes(show);
        }
        self.match_preloads(show);
    }

    fn request_all(&mut self, show: &mut Show) {
        for index in 0..self.nodes.len() {
            self.request_content(show, index);
            self.request_rebuild(show, index);
        }
    }
}
