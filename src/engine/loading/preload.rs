//! Content that is loaded before any slot asks for it: all that a recall is waiting for, and the
//! scenes of a set list's next step.

use std::sync::Arc;

use super::loader::{IDLE_RANK, LoadRequest, Target};
use crate::engine::player::Player;
use crate::engine::{Engine, Retain};
use crate::files::Reads;
use crate::report::Report;
use crate::show::preset::Need;
use crate::show::{ChannelId, Clip, Place, Rack, Role, Show};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PreloadId(u64);

enum State {
    Loading,
    /// With the files to watch once it plays.
    Ready(Box<Player>, Arc<Reads>),
    Failed(Report),
}

struct Preload {
    id: PreloadId,
    role: Role,
    /// With its values, since some are compiled in and words are drawn as it loads.
    clip: Clip,
    /// Where the pending recall will play it.
    needed_at: Option<Place>,
    state: State,
}

#[derive(Default)]
pub struct Preloads {
    all: Vec<Preload>,
    made: u64,
    /// The show's pending recall and next step when `all` was last matched to them, unless `all` has changed.
    matched: Option<(Option<u64>, Arc<[Clip]>)>,
    /// The last recall that was waited for.
    recall: Option<u64>,
}

impl Preloads {
    /// Those that are not ready, whether under way or failed.
    pub fn unready(&self) -> usize {
        self.all.iter().filter(|own| !matches!(own.state, State::Ready(..))).count()
    }

    /// Gives the outcome back if nothing waits for it.
    pub(super) fn fill(
        &mut self,
        id: PreloadId,
        outcome: Result<Player, Report>,
        reads: Arc<Reads>,
    ) -> Option<Result<Player, Report>> {
        let Some(preload) = self.all.iter_mut().find(|own| own.id == id) else {
            return Some(outcome);
        };
        preload.state = outcome.map_or_else(State::Failed, |own| State::Ready(own.into(), reads));
        self.matched = None;
        None
    }

    /// A recall's values may have changed while it waited, so its content is enough.
    pub(super) fn take(&mut self, request: &LoadRequest) -> Option<(Player, Arc<Reads>)> {
        let fits = |own: &Preload| {
            let is_needed = own.needed_at.is_some() && own.clip.content == request.clip.content;
            matches!(own.state, State::Ready(..))
                && own.role == request.role
                && (is_needed || own.clip == request.clip)
        };
        let fitting = self.all.iter().enumerate().filter(|(_, own)| fits(own));
        let (index, _) = fitting.min_by_key(|(_, own)| own.clip != request.clip)?;
        self.matched = None;
        match self.all.swap_remove(index).state {
            State::Ready(player, reads) => Some((*player, reads)),
            _ => None,
        }
    }
}

impl Engine {
    /// Lands the show's pending recall once all that it needs is ready or has failed.
    pub(super) fn land_recall(&mut self, show: &mut Show) {
        let Some(recall) = show.pending_recall() else { return };
        let has_layers = recall.needs.iter().any(|need| is_layer(&need.place));
        self.match_preloads(show);
        let needed = || self.preloads.all.iter().filter(|own| own.needed_at.is_some());
        if needed().any(|own| matches!(own.state, State::Loading))
            || has_layers && !self.gpu.can_draw_layers()
        {
            return;
        }
        let mut missing = Vec::new();
        for preload in needed() {
            if let State::Failed(report) = &preload.state {
                self.settings.notices.post(report.clone());
                missing.push(preload.clip.content.clone());
            }
        }
        show.land_recall(&missing).unwrap_or_else(|report| self.settings.notices.post(report));
    }

    pub(super) fn match_preloads(&mut self, show: &Show) {
        let (recall, upcoming) = (show.pending_recall(), show.upcoming());
        let serial = recall.map(|recall| recall.serial);
        let is_current = |(own, clips): &(_, _)| *own == serial && Arc::ptr_eq(clips, upcoming);
        if self.preloads.matched.as_ref().is_some_and(is_current) {
            return;
        }
        let needs = recall.map_or(&[][..], |recall| &recall.needs);
        if std::mem::replace(&mut self.preloads.recall, serial) != serial && serial.is_some() {
            // It may have been mended since.
            self.drop_preloads(|own| matches!(own.state, State::Failed(_)));
            if needs.iter().any(|need| is_layer(&need.place)) {
                self.request_layer_passes();
            }
        }
        let needs = needs.iter().cloned().chain(self.needs_of_linear_layers(show));
        let needs = needs.map(|need| (need.place.role(), need.clip, Some(need.place)));
        let upcoming_clips = upcoming.iter().filter(|_| self.settings.retain != Retain::Never);
        let wanted: Vec<_> =
            needs.chain(upcoming_clips.map(|clip| (Role::Scene, clip.clone(), None))).collect();

        let mut old = std::mem::take(&mut self.preloads.all);
        for (role, clip, needed_at) in wanted {
            let rank = if needed_at.is_some() { 1 } else { IDLE_RANK };
            let kept = old.iter().position(|own| own.role == role && own.clip == clip);
            let preload = match kept.map(|at| old.remove(at)) {
                Some(kept) => {
                    self.loader.set_rank(Target::Preload(kept.id), rank);
                    Preload { needed_at, ..kept }
                }
                None => {
                    self.preloads.made += 1;
                    let id = PreloadId(self.preloads.made);
                    let request = self.new_request(show, Target::Preload(id), role, clip.clone());
                    self.loader.request(LoadRequest { rank, ..request });
                    Preload { id, role, clip, needed_at, state: State::Loading }
                }
            };
            self.preloads.all.push(preload);
        }
        old.into_iter().for_each(|preload| self.drop_preload(preload));
        self.preloads.matched = Some((serial, upcoming.clone()));
    }

    /// A layer gets its own copies of the HDR effects when its scene turns out to write linear light.
    fn needs_of_linear_layers(&self, show: &Show) -> Vec<Need> {
        let is_linear = |own: &&Preload| {
            own.needed_at.as_ref().is_some_and(is_layer)
                && matches!(&own.state, State::Ready(player, _) if player.manifest.hints.linear)
        };
        let copies = |_| {
            let need = |slot| Some(Need { clip: show.wanted(slot)?, place: slot.place.clone() });
            show.rack(Rack::Hdr).filter_map(need)
        };
        self.preloads.all.iter().filter(is_linear).flat_map(copies).collect()
    }

    pub(super) fn drop_all_preloads(&mut self) {
        self.drop_preloads(|_| true);
        (self.preloads.matched, self.preloads.recall) = (None, None);
    }

    fn drop_preloads(&mut self, is_stale: impl Fn(&Preload) -> bool) {
        let stale: Vec<_> = self.preloads.all.extract_if(.., |own| is_stale(own)).collect();
        stale.into_iter().for_each(|preload| self.drop_preload(preload));
    }

    fn drop_preload(&self, preload: Preload) {
        self.loader.forget(Target::Preload(preload.id), None);
        self.destruction_queue.push(preload);
    }
}

fn is_layer(place: &Place) -> bool {
    matches!(place, Place::Scene(ChannelId::Layer(_)))
}
