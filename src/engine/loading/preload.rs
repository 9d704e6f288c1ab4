//! Scenes that a set list will soon ask for, loaded ahead so that they start at once.

use std::sync::Arc;

use super::loader::{LoadRequest, Target};
use crate::engine::player::Player;
use crate::engine::{Engine, Retain};
use crate::files::Reads;
use crate::show::{Clip, Role, Show};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PreloadId(u64);

struct Preload {
    id: PreloadId,
    /// With its values, since some are compiled in and words are drawn as it loads.
    clip: Clip,
    /// With the files to watch once it plays.
    ready: Option<(Player, Arc<Reads>)>,
}

#[derive(Default)]
pub struct Preloads {
    all: Vec<Preload>,
    made: u64,
}

impl Preloads {
    pub(super) fn awaits(&self, id: PreloadId) -> bool {
        self.all.iter().any(|own| own.id == id)
    }

    /// Gives the player back if nothing waits for it.
    pub(super) fn fill(
        &mut self,
        id: PreloadId,
        player: Player,
        reads: Arc<Reads>,
    ) -> Option<Player> {
        let Some(preload) = self.all.iter_mut().find(|own| own.id == id) else {
            return Some(player);
        };
        preload.ready = Some((player, reads));
        None
    }

    pub(super) fn take(&mut self, request: &LoadRequest) -> Option<(Player, Arc<Reads>)> {
        let fits = |own: &Preload| own.ready.is_some() && own.clip == request.clip;
        let index = self.all.iter().position(fits).filter(|_| request.role == Role::Scene)?;
        self.all.swap_remove(index).ready
    }
}

impl Engine {
    pub(super) fn preload_upcoming(&mut self, show: &Show) {
        self.drop_preloads(|clip| !show.upcoming().contains(clip));
        for clip in show.upcoming().iter().filter(|_| self.settings.retain != Retain::Never) {
            if self.preloads.all.iter().all(|own| own.clip != *clip) {
                self.preloads.made += 1;
                let id = PreloadId(self.preloads.made);
                self.preloads.all.push(Preload { id, clip: clip.clone(), ready: None });
                let clip = clip.clone();
                self.loader.request(self.new_request(show, Target::Preload(id), Role::Scene, clip));
            }
        }
    }

    pub(super) fn drop_preloads(&mut self, is_stale: impl Fn(&Clip) -> bool) {
        for preload in self.preloads.all.extract_if(.., |own| is_stale(&own.clip)) {
            self.loader.forget(Target::Preload(preload.id), None);
            self.destruction_queue.push(preload);
        }
    }
}
