//! Lets any control follow the music or the clock, on top of where its fader stands.
//!
//! A modulator never writes a control's value, only what the picture reads, so the fader stays where the
//! performer left it. Modulators on a scene's own control belong to that scene: they rest while another
//! plays, and can be set while it is still loading. Those on a macro move whichever scene is there.

mod modulator;

use std::sync::Arc;

pub use self::modulator::{Driver, Modulator};
use self::modulator::{Moment, Motion};
use super::{Address, ChannelId, ControlKind, LayerParam, Place, Show, Slot, output_settings};
use crate::report::Report;

/// On one control.
pub const MAX_MODULATORS: usize = 8;
/// Past this many modulated controls, the oldest that is at rest is forgotten.
const MAX_ROUTES: usize = 512;

/// The modulators of one control.
#[derive(Clone, Debug)]
pub(super) struct Route {
    address: Address,
    /// The scene, effect or transition that the control belongs to.
    content: Option<Arc<str>>,
    modulators: Arc<[Modulator]>,
    motions: [Motion; MAX_MODULATORS],
    /// Whether a trigger was past half way in the frame before.
    was_high: bool,
}

impl Show {
    /// The modulators of the control at exactly this address: a macro and its control each have their own.
    pub fn modulators(&self, address: &str) -> &[Modulator] {
        self.modulations()
            .find(|(own, _)| ***own == *address)
            .map_or(&[], |(_, modulators)| modulators)
    }

    /// Every modulated control of what is playing or loading. This is what a preset stores.
    pub fn modulations(&self) -> impl Iterator<Item = (&Address, &[Modulator])> {
        let current = self.routes.iter().filter(|route| self.is_current(route));
        current.map(|route| (&route.address, &*route.modulators))
    }

    /// Whether modulators can be put on this address.
    pub fn can_modulate(&self, address: &str) -> bool {
        let loads = Place::chosen_by(address).is_some()
            || matches!(LayerParam::at(address), Some((_, LayerParam::Pinned)));
        let is_fixed = self.control(address).is_some_and(|control| {
            control.spec.read_only || control.spec.rebuilds || control.text.is_some()
        });
        // Or a show from anyone could start writing videos.
        let writes = *address == *output_settings::RECORD;
        !(loads
            || is_fixed
            || writes
            || address.starts_with("/tempo/")
            || address.starts_with("/preset/"))
    }

    /// The slot whose content declares the control at `address`.
    pub(super) fn owner(&self, address: &str) -> Option<&Slot> {
        self.slots.iter().find(|slot| address.starts_with(&slot.place.prefix()))
    }

    fn is_current(&self, route: &Route) -> bool {
        route.content.as_ref() == self.owner(&route.address).and_then(Slot::content)
    }

    /// Replaces the modulators of one control.
    pub(super) fn modulate(
        &mut self,
        address: &str,
        modulators: &[Modulator],
    ) -> Result<(), Report> {
        if !modulators.is_empty() {
            self.check_modulators(address, modulators)?;
        }
        self.set_route(address, modulators);
        Ok(())
    }

    /// Every route, with the content that it belongs to, whether or not that is playing.
    pub(super) fn routes(&self) -> impl Iterator<Item = (&Address, Option<&str>, &[Modulator])> {
        self.routes
            .iter()
            .map(|route| (&route.address, route.content.as_deref(), &*route.modulators))
    }

    /// The modulators must be sound; the control need not exist.
    pub(super) fn set_route(&mut self, address: &str, modulators: &[Modulator]) {
        let content = self.owner(address).and_then(Slot::content).cloned();
        let earlier = self
            .routes
            .iter()
            .position(|route| *route.address == *address && route.content == content);
        let earlier = earlier.map(|index| self.routes.remove(index));
        self.release(address);
        if modulators.is_empty() {
            return;
        }
        if self.routes.len() >= MAX_ROUTES {
            let resting = self.routes.iter().position(|route| !self.is_current(route));
            let oldest = self.routes.remove(resting.unwrap_or(0));
            self.release(&oldest.address);
        }
        let (motions, was_high) =
            earlier.map_or((Default::default(), true), |route| (route.motions, route.was_high));
        self.routes.push(Route {
            address: address.into(),
            content,
            modulators: modulators.into(),
            motions,
            was_high,
        });
    }

    fn check_modulators(&mut self, address: &str, modulators: &[Modulator]) -> Result<(), Report> {
        let refuse = |reason: String, hint| {
            Err(Report::error("ERR_MODULATION", format!("cannot modulate {address}: {reason}"))
                .hint(hint))
        };
        if modulators.len() > MAX_MODULATORS {
            return refuse(format!("it has more than {MAX_MODULATORS} modulators"), "Remove some.");
        }
        if let Some(fault) = modulators.iter().find_map(Modulator::fault) {
            return refuse(fault, "Give a number in that range.");
        }
        if self.control(address).is_none() {
            self.summon_effect_at(address);
        }
        if !self.can_modulate(address) {
            return refuse(
                "it cannot change on every frame".into(),
                "Modulate a fader, a switch or a button.",
            );
        }
        let is_macro = ChannelId::split(address)
            .is_some_and(|(channel, _)| channel.macros().any(|id| *id == *address));
        let is_coming = is_macro || self.owner(address).is_some_and(|slot| slot.loading.is_some());
        if self.control(address).is_none() && !is_coming {
            return Err(self.unknown_address(address));
        }
        Ok(())
    }

    pub(super) fn clear_modulation(&mut self) {
        self.routes.clear();
        self.controls.values_mut().for_each(|control| control.modulated = None);
    }

    /// Removes the modulators of every address that `is_forgotten`, at rest or not.
    pub(super) fn forget_routes(&mut self, is_forgotten: impl Fn(&str) -> bool) {
        let gone: Vec<_> = self.routes.extract_if(.., |own| is_forgotten(&own.address)).collect();
        gone.iter().for_each(|route| self.release(&route.address));
    }

    /// Follows controls to the addresses that `moved` gives.
    pub(super) fn move_routes(&mut self, moved: impl Fn(&str) -> Option<String>) {
        for route in &mut self.routes {
            if let Some(address) = moved(&route.address) {
                route.address = address.into();
            }
        }
    }

    /// Gives a control back to its fader.
    fn release(&mut self, address: &str) {
        let own_address = self.aliases.get(address).map_or(address, |target| target);
        if let Some(control) = self.controls.get_mut(own_address) {
            control.modulated = None;
        }
    }

    /// Whether the route's control is that of what is playing now. Never allocates.
    fn is_playing(&self, route: &Route) -> bool {
        let Some(content) = &route.content else { return true };
        let mut playing = self.slots.iter().filter_map(|slot| Some((slot, slot.playing.as_ref()?)));
        playing.any(|(slot, playing)| {
            let mut addresses = playing.params.iter().chain(slot.switches.iter().flatten());
            playing.content == *content && addresses.any(|id| **id == *route.address)
        })
    }

    /// Moves every modulated control on a frame. Allocates only if it presses a button that loads something.
    pub(super) fn run_modulators(&mut self, elapsed_seconds: f64) {
        let mut routes = std::mem::take(&mut self.routes);
        routes.iter().for_each(|route| self.release(&route.address));
        let (signals, bar_beats) = (self.signals, self.tempo.bar_beats());
        let now =
            Moment { signals: &signals, bar_beats, elapsed_seconds: elapsed_seconds.max(0.0) };
        for route in &mut routes {
            if self.is_playing(route)
                && self.run_route(route, &now)
                && let Some(id) = self.find(&route.address)
            {
                self.mix_changed(id);
                self.channel_changed(id);
            }
        }
        self.routes = routes;
    }

    /// Returns whether it pressed a trigger.
    fn run_route(&mut self, route: &mut Route, now: &Moment<'_>) -> bool {
        let own_address = self.aliases.get(&*route.address).map_or(&*route.address, |own| own);
        let Some(control) = self.controls.get_mut(own_address).filter(|c| !c.spec.rebuilds) else {
            return false;
        };
        let seed = route
            .address
            .bytes()
            .fold(0, |sum: u64, byte| sum.wrapping_mul(257).wrapping_add(byte.into()));
        let mut offsets = [0.0; 4];
        for (index, (modulator, motion)) in
            (0..).zip(route.modulators.iter().zip(&mut route.motions))
        {
            offsets[modulator.lane] += modulator.advance(motion, now, seed ^ (index << 48));
        }
        if control.spec.kind == ControlKind::Trigger {
            let is_high =
                route.motions[..route.modulators.len()].iter().any(|motion| motion.level > 0.5);
            return !std::mem::replace(&mut route.was_high, is_high)
                && is_high
                && control.take(true.into());
        }
        let mut value = control.live();
        for (lane, offset) in offsets.into_iter().enumerate().filter(|(_, offset)| *offset != 0.0) {
            let position = (control.spec.position(value, lane) + offset).clamp(0.0, 1.0);
            value = control.spec.at_position(value, lane, position);
        }
        control.modulated = Some(value);
        false
    }
}

#[cfg(test)]
mod tests;
