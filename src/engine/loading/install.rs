//! What becomes of a finished load: it is installed, reported, or no longer wanted.

use std::sync::Arc;

use super::loader::{LoadRequest, LoadResult, Purpose, Target};
use crate::engine::Engine;
use crate::engine::node::{Dissolve, Node};
use crate::engine::player::Player;
use crate::report::Report;
use crate::show::{ChannelId, Place, Role, Show};

impl Engine {
    pub(in crate::engine) fn receive(&mut self, show: &mut Show, result: LoadResult) {
        let LoadResult { mut request, outcome, reads } = result;
        // It may be loaded again, and the size may have changed since it was asked for.
        request.size = self.settings.size;
        // That is not the content's fault: a live show asks for it again on its next device.
        let failed_with_device = outcome.is_err() && !self.offline && request.gpu.is_lost();
        if failed_with_device || !Arc::ptr_eq(&request.gpu, &self.gpu) {
            return self.destruction_queue.push(outcome);
        }
        if let Target::Preload(id) = request.target {
            let outcome = outcome.and_then(|player| self.check_role(request.role, false, player));
            let fault = outcome.as_ref().err().cloned();
            match self.preloads.fill(id, outcome, reads.clone()) {
                Some(unwanted) => self.destruction_queue.push(unwanted),
                None if fault.is_some() => self.loader.watch(request, reads, fault.as_ref()),
                None => {}
            }
            return;
        }
        let is_it = |known: &Option<LoadRequest>| {
            known.as_ref().is_some_and(|known| known.serial == request.serial)
        };
        // The show may have moved on since the node last looked at it.
        let awaits = |node: &Node| {
            let is_wanted = || {
                let knows = |slot: &crate::show::Slot| slot.knows(request.serial);
                !node.speaks_for_slot() || node.slot(show).is_some_and(knows)
            };
            Target::Node(node.id) == request.target
                && (is_it(&node.wanted) || is_it(&node.playing))
                && is_wanted()
        };
        let Some(index) = self.nodes.iter().position(awaits) else {
            return self.destruction_queue.push(outcome);
        };
        let requested = is_it(&self.nodes[index].wanted);
        let has_stills = self.compositor.stills.is_some() && !self.nodes[index].is_on_layer();
        match outcome.and_then(|player| self.check_role(request.role, has_stills, player)) {
            Ok(player) => {
                if requested {
                    self.loader.forget(request.target, Some(request.serial));
                }
                // It may be off air by then.
                let measure_at =
                    self.measure_at().filter(|_| self.nodes[index].place.channel().is_some());
                let reload = LoadRequest {
                    purpose: Purpose::Reload,
                    measure_at,
                    mid_show: !self.offline,
                    ..request.clone()
                };
                self.loader.watch(reload, reads, None);
                self.install(show, index, request, player, requested);
            }
            Err(report) => {
                let node = &mut self.nodes[index];
                if node.speaks_for_slot() {
                    show.load_failed(node.id.slot, request.serial, report.clone());
                    self.settings.notices.post(report.clone());
                }
                // It would only fail again: the next try is for another value or another file.
                if let Some(player) = node.player.as_mut().filter(|_| !requested) {
                    player.note_built_with(&request.clip.values);
                    node.is_reloading = request.purpose == Purpose::Renewal;
                }
                self.loader.watch(request, reads, Some(&report));
            }
        }
    }

    fn check_role(&self, role: Role, has_stills: bool, player: Player) -> Result<Player, Report> {
        let own = player.manifest.identity.role;
        if own == role || role == Role::Scene && has_stills {
            return Ok(player);
        }
        let message = format!(
            "{} is not made for this place: its role is {}, not {}",
            player.manifest.identity.name,
            own.name(),
            role.name()
        );
        let report =
            Report::error("ERR_NO_INPUT", message).in_file(&player.instance.plan().graph.file);
        self.destruction_queue.push(player);
        Err(report.hint(
            "Put a scene on a deck or a layer, an effect in a rack, and a transition between the decks.",
        ))
    }

    fn install(
        &mut self,
        show: &mut Show,
        index: usize,
        request: LoadRequest,
        mut player: Player,
        requested: bool,
    ) {
        let node = &mut self.nodes[index];
        let is_renewal = request.purpose == Purpose::Renewal;
        if let Some(old) = node.player.as_ref().filter(|_| !requested && !is_renewal) {
            player.take_over(old);
        }
        if node.speaks_for_slot() && !is_renewal {
            let faults = show.loaded(node.id.slot, request.serial, player.manifest.clone());
            faults.into_iter().for_each(|report| self.settings.notices.post(report));
        }
        let slot = node.slot(show);
        if let Some(playing) = slot.and_then(|slot| slot.playing.as_ref()) {
            player.skip_presses(playing.params.iter().map(|&id| show.param(id).presses));
        }
        node.wanted.take_if(|_| requested);
        (node.playing, node.is_reloading, node.rest) = (Some(request), false, None);
        self.destruction_queue.push(node.renewal.take());
        match slot.filter(|slot| matches!(slot.place, Place::Scene(ChannelId::Layer(_)))) {
            Some(slot) if requested => {
                self.replace_layer_player(index, Some(player), slot.fade_seconds)
            }
            _ => match node.player.replace(player) {
                Some(old) if is_renewal => node.renewal = Some(Dissolve::renewal(old)),
                old => self.destruction_queue.push(old),
            },
        }
        self.gate.invalidate();
        self.reschedule();
    }

    /// What a render is set up with is there in its first frame.
    pub(super) fn replace_layer_player(
        &mut self,
        index: usize,
        next: Option<Player>,
        seconds: f32,
    ) {
        let seconds = if self.stats.frames_rendered == 0 { 0.0 } else { seconds.into() };
        let node = &mut self.nodes[index];
        self.destruction_queue.push((node.fade_to(next, seconds), node.renewal.take()));
        node.is_reloading = false;
    }
}
