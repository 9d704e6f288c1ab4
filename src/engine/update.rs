//! Gives each player its inputs for a frame, from the show's state, and says which are drawn.

use std::sync::Arc;

use super::budget::{self, Workload};
use super::node::{Node, scene_of};
use super::player::{MAX_DELTA_SECONDS, Player};
use super::visibility::{Circumstances, DrawSize};
use super::{Engine, FrameTime};
use crate::gpu::{Moment, Timer};
use crate::graph::Lanes;
use crate::show::{ChannelId, Deck, PerChannel, Place, Rack, Role};

/// With no graphics card, a live show has this share of the particles.
const SOFTWARE_QUALITY: f64 = 0.2;

impl Engine {
    pub(super) fn quality(&self, asked: f32) -> f64 {
        let is_strained = self.gpu.is_software() && !self.offline;
        f64::from(asked) * if is_strained { SOFTWARE_QUALITY } else { 1.0 }
    }

    fn limits_flashes(&self) -> bool {
        let is_ready = |node: &Node| node.place == Place::Limiter && node.player.is_some();
        self.state.flash_limit && self.nodes.iter().any(is_ready)
    }

    /// What the finished picture is to be shown at.
    pub(super) fn brightness(&self) -> f32 {
        match self.state.blackout {
            true => 0.0,
            // The brightness can strobe too, so the limiter, when it is on, is what applies it.
            false if self.limits_flashes() => 1.0,
            false => self.state.brightness,
        }
    }

    pub(super) fn update_players(&mut self, time: FrameTime) {
        for node in &mut self.nodes {
            if let Some(slot) = self.state.slot(node.id.slot) {
                node.own_players().for_each(|player| player.read_values(slot.controls));
            }
        }
        self.decide_visibility(time);
        if self.advance_fades(time) {
            self.decide_visibility(time);
        }
        for channel in ChannelId::all() {
            let state = &self.state.channels[channel];
            self.pointers[channel].follow(state.mouse, state.mouse_down);
        }
        let hints = PerChannel::from_fn(|channel| self.scene_hints(channel));
        self.spend_budget(&hints, time);
        for index in 0..self.nodes.len() {
            self.update_node(index, &hints, time);
        }
    }

    /// Corrects the players' costs by the last timings, and holds what is off air to its share.
    fn spend_budget(&mut self, hints: &PerChannel<Option<Lanes>>, time: FrameTime) {
        let has_timings = self.timer.as_mut().is_some_and(Timer::collect);
        let Some(mut budget) = self.budget.take() else { return };
        let timings = self.timer.as_ref().filter(|_| has_timings);
        timings.inspect(|timer| budget.learn(timer));
        let views = self.visibility.channels;
        let is_off_air =
            |&own: &ChannelId| views[own].drawn && !views[own].on_air && hints[own].is_some();
        let around = budget::Circumstances {
            now: time.now,
            sizes: DrawSize::ALL.map(|size| size.of(self.settings.size)),
            sharers: ChannelId::all().filter(is_off_air).count(),
            is_timed: self.timer.as_ref().is_none_or(|timer| !timer.is_waiting()),
        };
        for channel in ChannelId::all() {
            let last_size = budget.size_of(channel);
            let is_its = |node: &&Node| {
                let is_on = || self.is_needed(node, self.amount_of(node), hints[channel]);
                node.channel == Some(channel) && (node.is_scene_of(channel) || is_on())
            };
            let mut work = Workload::of(self.nodes.iter().filter(is_its), last_size);
            let factor = timings.and_then(|own| budget.correction(channel, work.members, own));
            work.cost.scale(factor.unwrap_or(1.0));
            let view = &mut self.visibility.channels[channel];
            budget.allot(channel, work, view, around);
            let was_kept_small = last_size != DrawSize::Full && last_size != view.size;
            for node in self.nodes.iter_mut().filter(|node| node.channel == Some(channel)) {
                if let Some(factor) = factor.filter(|_| node.active || node.skipped) {
                    node.players().for_each(|player| player.cost.scale(factor));
                }
                // A script could not draw its part again.
                let can_restart = |own: &Player| own.instance.keeps_pictures() && !own.has_hooks();
                node.starts_afresh |= was_kept_small
                    && matches!(node.place, Place::Scene(_))
                    && node.player.as_ref().is_some_and(can_restart);
            }
        }
        self.budget = Some(budget);
    }

    /// An effect's amount, or a transition's progress.
    fn amount_of(&self, node: &Node) -> f32 {
        let role = node.player.as_ref().map(|player| player.manifest.identity.role);
        match (&node.place, role) {
            (Place::Transition, _) => self.state.crossfade,
            (Place::Limiter, _) => self.state.brightness,
            (Place::Scene(_), Some(Role::Transition)) => 0.5,
            (Place::Scene(_), _) => 1.0,
            _ => self.state.slot(node.id.slot).map_or(0.0, |slot| slot.amount),
        }
    }

    fn decide_visibility(&mut self, time: FrameTime) {
        let around = Circumstances {
            gpu: &self.gpu,
            nodes: &self.nodes,
            size: self.settings.size,
            now: time.now,
            previewed: self.compositor.previewed_layer(),
        };
        self.visibility.decide(&self.state, around);
    }

    /// Returns whether one has ended.
    fn advance_fades(&mut self, time: FrameTime) -> bool {
        let mut has_ended = false;
        for node in &mut self.nodes {
            let (Some(channel), Some(fade)) = (node.place.channel(), &mut node.fade) else {
                continue;
            };
            if !self.visibility.channels[channel].waiting {
                fade.advance_or_cut(time.step);
            }
            if let Some(over) = node.fade.take_if(|fade| fade.is_over()) {
                self.destruction_queue.push(over);
                has_ended = true;
            }
        }
        // What the outgoing scene alone needed can go too.
        self.layout = self.layout.filter(|_| !has_ended);
        has_ended
    }

    /// Those of the channel's scene, if it has one. A layer that fades has two, and the HDR effects
    /// run only on one that is linear.
    fn scene_hints(&self, channel: ChannelId) -> Option<Lanes> {
        let scenes = scene_of(&self.nodes, channel)?.scenes();
        let scene = scenes.min_by_key(|player| !player.manifest.hints.linear)?;
        Some(Moment::hints_of(&scene.manifest.hints))
    }

    /// Whether the picture needs the node, if it can be drawn.
    fn is_needed(&self, node: &Node, amount: f32, hints: Option<Lanes>) -> bool {
        let (views, is_linear) = (&self.visibility.channels, hints.is_some_and(|own| own[0] > 0.0));
        match (&node.place, node.channel) {
            (_, Some(channel)) if !views[channel].drawn || hints.is_none() => false,
            (_, None) if self.visibility.frozen => false,
            (Place::Limiter, _) => self.state.flash_limit,
            (Place::Transition, _) => Deck::BOTH.into_iter().all(|deck| views[deck].visible),
            _ if node.is_tone_map() => is_linear,
            // These are set by presets, which must not touch a pinned layer.
            (Place::Effect(Rack::Hdr, _), Some(ChannelId::Layer(layer))) => {
                amount > 0.0 && is_linear && !self.state.channels[layer].pinned
            }
            (Place::Effect(Rack::Master, _), _) => amount > 0.0 && !self.visibility.master_hidden,
            _ => amount > 0.0,
        }
    }

    fn update_node(&mut self, index: usize, hints: &PerChannel<Option<Lanes>>, time: FrameTime) {
        let (node, state) = (&self.nodes[index], &self.state);
        if node.scenes().next().is_none() {
            self.nodes[index].active = false;
            return;
        }
        let (slot, channel) = (state.slot(node.id.slot), node.channel);
        let amount = self.amount_of(node);
        let hints = channel.and_then(|channel| hints[channel]);
        let is_usable = node.playing.as_ref().is_none_or(|own| Arc::ptr_eq(&own.gpu, &self.gpu))
            && node.rest.is_none_or(|(until, _)| time.now >= until)
            && (slot.is_some() || node.player.is_none());
        let is_needed = is_usable && self.is_needed(node, amount, hints);
        let skipped = is_needed && channel.is_some_and(|own| self.visibility.channels[own].skipped);
        let active = is_needed && !skipped;
        let is_covered = channel.is_some_and(|own| {
            let view = self.visibility.channels[own];
            view.running && !view.drawn && amount > 0.0
        });
        let usual = Moment::default();
        let moment = Moment {
            real_delta: time.step.min(MAX_DELTA_SECONDS),
            pointer: self.pointers[channel.unwrap_or(state.on_air.into())],
            date: time.date,
            scene_hints: hints.filter(|_| node.is_in(Rack::Hdr)).unwrap_or(usual.scene_hints),
            quality: self.quality(state.quality),
            offline: self.offline,
            on_layer: node.is_on_layer(),
        };
        let rate = if let Place::Scene(own) = node.place { state.channels[own].rate } else { 1.0 };

        let node = &mut self.nodes[index];
        node.was_active = node.active || node.skipped;
        (node.active, node.skipped) = (active, skipped);
        if let Some(over) = node.renewal.take_if(|renewal| !active || renewal.is_over()) {
            self.destruction_queue.push(over);
        }
        if let Some(slot) = slot.filter(|_| !skipped) {
            node.own_players().for_each(|player| player.read_presses(slot.controls, active));
        }
        for player in node.players() {
            if is_needed || is_covered {
                (player.inputs.moment, player.inputs.amount) = (moment, amount.into());
                player.step(&state.signals, time, rate);
                player.inputs.frame += u64::from(is_covered);
            }
            if !active {
                player.rest();
            }
        }
    }
}
