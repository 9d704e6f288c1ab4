//! What to ask of the loader: new content, a rebuild with another value, or a renewal of old clocks.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Backoff;
use super::loader::{IDLE_RANK, LoadRequest, LoadResult, Purpose, Target};
use crate::engine::node::Node;
use crate::engine::visibility::DrawSize;
use crate::engine::{Engine, Retain};
use crate::show::{Clip, RawValues, Role, Show, Slot, output_settings};

/// A request this soon after the last waits as long, in case another follows.
const BROWSING_PAUSE: Duration = Duration::from_millis(150);
/// Effects that are off wait this long at the start, for the scenes to have the compiler.
const FIRST_PICTURE_PAUSE: Duration = Duration::from_secs(1);

impl Engine {
    fn is_mid_show(&self) -> bool {
        self.has_picture() && !self.offline
    }

    pub(super) fn measure_at(&self) -> Option<[u32; 2]> {
        self.budget.as_ref().map(|_| DrawSize::Preview.of(self.settings.size))
    }

    pub(super) fn new_request(
        &self,
        show: &Show,
        target: Target,
        role: Role,
        clip: Clip,
    ) -> LoadRequest {
        LoadRequest {
            target,
            serial: 0,
            purpose: Purpose::Request,
            role,
            clip,
            plan: None,
            gpu: self.gpu.clone(),
            size: self.settings.size,
            quality: self.quality(show.number(output_settings::QUALITY)),
            mid_show: self.is_mid_show(),
            offline: self.offline,
            measure_at: self.measure_at(),
            rank: IDLE_RANK,
            not_before: Instant::now(),
            backoff: Backoff::default(),
        }
    }

    pub(super) fn request_content(&mut self, show: &mut Show, index: usize) {
        let node = &self.nodes[index];
        let (Some(slot), target) = (node.slot(show), Target::Node(node.id)) else { return };
        let playing_serial = node.playing.as_ref().map(|request| request.serial);
        // A copy of an HDR effect also catches up with what its slot plays.
        let behind = (slot.playing.as_ref())
            .filter(|own| !node.speaks_for_slot() && playing_serial != Some(own.serial));
        let Some(serial) =
            slot.loading.as_ref().map(|own| own.serial).or(behind.map(|own| own.serial))
        else {
            if slot.failed.is_none() && self.nodes[index].wanted.take().is_some() {
                self.loader.forget(target, playing_serial);
            }
            return;
        };
        if node.last_request.is_some_and(|(last, _)| last == serial) {
            return;
        }
        let Some(clip) = show.wanted(slot) else { return };
        let mut request = self.new_request(show, target, slot.place.role(), clip);
        (request.serial, request.rank) = (serial, rank(show, node, slot));
        // What the room is waiting for is timed as it is drawn.
        let is_deck_on_air = node.channel == Some(show.on_air().into());
        request.measure_at.take_if(|_| is_deck_on_air || slot.place.channel().is_none());
        let now = request.not_before;
        if self.settings.retain != Retain::Never {
            if request.rank == IDLE_RANK && !self.has_picture() {
                request.not_before += FIRST_PICTURE_PAUSE;
            }
            if node.last_request.is_some_and(|(_, at)| now - at < BROWSING_PAUSE) {
                request.not_before += BROWSING_PAUSE;
            }
        }
        if node.is_on_layer() {
            self.request_layer_passes();
        }
        self.loader.forget(target, playing_serial);
        let node = &mut self.nodes[index];
        (node.last_request, node.wanted) = (Some((serial, now)), Some(request.clone()));
        match self.preloads.take(&request) {
            Some((player, reads)) => {
                self.receive(show, LoadResult { request, outcome: Ok(player), reads })
            }
            None => self.loader.request(request),
        }
    }

    pub(super) fn request_layer_passes(&self) {
        if !self.gpu.can_draw_layers() {
            let (gpu, mid_show) = (self.gpu.clone(), self.is_mid_show());
            self.loader.run_job(move || {
                if mid_show {
                    gpu.rehearse(crate::gpu::Gpu::prepare_layers);
                }
                gpu.prepare_layers();
            });
        }
    }

    /// A player stands for its files and the values compiled into it; the loader watches the files.
    pub(super) fn request_rebuild(&mut self, show: &Show, index: usize) {
        let node = &self.nodes[index];
        let (Some(player), false) = (&node.player, node.is_reloading) else { return };
        let Some(slot) = node.slot(show) else { return };
        let Some(playing) = &slot.playing else { return };
        let differs = |&(control, built): &(usize, _)| {
            playing.params.get(control).is_some_and(|&id| show.param(id).value != built)
        };
        if player.built_with.iter().any(differs) {
            self.request_again(index, Purpose::Reload, Some(show.values_of(slot)), false);
        } else if player.is_old() && node.active && node.renewal.is_none() {
            self.request_again(index, Purpose::Renewal, Some(show.values_of(slot)), true);
        }
    }

    /// Loads what the node plays once more, with other `values` or else with the same.
    pub(super) fn request_again(
        &mut self,
        index: usize,
        purpose: Purpose,
        values: Option<RawValues>,
        same_graph: bool,
    ) {
        let mid_show = self.is_mid_show();
        let measure_at = self.measure_at().filter(|_| self.nodes[index].place.channel().is_some());
        let node = &mut self.nodes[index];
        let Some(mut request) = node.playing.clone() else { return };
        let retained =
            node.player.as_ref().filter(|_| same_graph && self.settings.retain != Retain::Never);
        request.clip.values = values.unwrap_or(request.clip.values);
        node.is_reloading = true;
        self.loader.request(LoadRequest {
            purpose,
            plan: retained.map(|player| Arc::clone(player.instance.plan())),
            gpu: self.gpu.clone(),
            size: self.settings.size,
            mid_show,
            measure_at,
            ..request
        });
    }
}

/// What the room is waiting for goes first.
fn rank(show: &Show, node: &Node, slot: &Slot) -> u8 {
    match node.channel {
        _ if show.effect_amount(slot) <= 0.0 => IDLE_RANK,
        Some(channel) if channel == show.on_air().into() || node.is_on_layer() => {
            u8::from(!node.is_tone_map())
        }
        _ => 2,
    }
}
