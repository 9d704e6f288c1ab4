//! Keeps the nodes in step with the show's slots. The show says what each slot should play; the
//! engine loads whatever differs, off the render thread, and installs it between two frames.

mod backoff;
mod install;
mod loader;
mod nodes;
mod preload;
mod recovery;
mod requests;

use std::time::Duration;

pub use self::backoff::Backoff;
#[cfg(test)]
pub use self::loader::Target;
pub use self::loader::{LoadRequest, Loader, on_deep_stack};
pub use self::preload::Preloads;
use super::Engine;
use crate::show::{SharedShow, Show, mix};

impl Engine {
    /// Blocks until all that the show asks for plays or has failed. It is not for a live show.
    pub fn settle(&mut self, show: &SharedShow) {
        loop {
            let mut locked = show.lock();
            self.follow_slots(&mut locked);
            if self.loader.outstanding() == 0 && self.layout == Some(locked.layout()) {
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
        self.match_nodes(show);
        for index in 0..self.nodes.len() {
            self.request_content(show, index);
            self.request_rebuild(show, index);
        }
        // A preloaded scene has just been installed, and may need more.
        self.match_nodes(show);
        self.preload_upcoming(show);
    }
}
