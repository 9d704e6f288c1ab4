//! A recall that waits for its content. In front of a room, a preset lands whole, in one frame: until
//! the engine has all of it ready, the show goes on as it was.

use std::sync::Arc;

use super::recall::Leftovers;
use super::{Pinned, Preset, as_one_warning};
use crate::report::Report;
use crate::show::{Change, ChannelId, Clip, Command, Deck, Keep, Place, Show, Slot, mix};

/// Of those that come while a recall waits.
const MAX_LATER_COMMANDS: usize = 1024;

#[derive(Clone, Debug)]
pub struct Need {
    pub place: Place,
    pub clip: Clip,
}

#[derive(Clone, Debug)]
pub struct PendingRecall {
    /// No two share one.
    pub serial: u64,
    pub needs: Arc<[Need]>,
    pub(super) recall: Recall,
    /// What the performer has set since, which the preset must not take back.
    later: Arc<Vec<Command>>,
}

#[derive(Clone, Debug)]
pub(super) struct Recall {
    pub preset: Arc<Preset>,
    /// For an undo, which restores these layers too.
    pub pinned: Option<Arc<Pinned>>,
    /// Of its morph, or 0.
    pub beats: f32,
}

impl Show {
    /// From now on a recall waits for [`Self::land_recall`], unless it needs nothing new.
    pub fn defer_recalls(&mut self) {
        self.presets.defers_recalls = true;
    }

    pub fn pending_recall(&self) -> Option<&PendingRecall> {
        self.presets.pending.as_ref()
    }

    pub(super) fn recall_when_ready(&mut self, recall: Recall) -> Vec<Report> {
        let needs = if self.presets.defers_recalls { self.needs_of(&recall) } else { Vec::new() };
        if needs.is_empty() {
            return self.recall_now(&recall);
        }
        let (serial, needs) = (self.next_serial(), needs.into());
        self.presets.pending = Some(PendingRecall { serial, needs, recall, later: Arc::default() });
        Vec::new()
    }

    fn recall_now(&mut self, Recall { preset, pinned, beats }: &Recall) -> Vec<Report> {
        let Some(pinned) = pinned else { return self.morph_now(preset, *beats) };
        let mut faults = self.recall_pinned(pinned);
        faults.extend(self.recall(preset, Leftovers::Remove));
        faults
    }

    /// What the recall would have to load, and the room would see.
    fn needs_of(&self, recall: &Recall) -> Vec<Need> {
        let mut after = self.clone();
        after.recall_now(recall);
        let is_seen = |slot: &&Slot| match slot.place.channel() {
            // A morph waits for both decks, and may turn the preset round.
            _ if recall.beats > 0.0 => !slot.is_standard(),
            _ if after.effect_amount(slot) <= 0.0 => false,
            Some(ChannelId::Deck(deck)) => shows(&recall.preset, deck),
            _ => true,
        };
        let loading = after.slots().iter().filter(|slot| slot.loading.is_some());
        let need =
            |slot: &Slot| Some(Need { place: slot.place.clone(), clip: after.wanted(slot)? });
        loading.filter(is_seen).filter_map(need).collect()
    }

    /// `missing` is the content that failed to load.
    pub fn land_recall(&mut self, missing: &[Arc<str>]) -> Result<(), Report> {
        let Some(PendingRecall { mut recall, later, .. }) = self.presets.pending.take() else {
            return Ok(());
        };
        let lost =
            Deck::BOTH.into_iter().filter(|&deck| shows(&recall.preset, deck)).find_map(|deck| {
                recall
                    .preset
                    .deck(deck)
                    .scene
                    .clone()
                    .filter(|own| missing.contains(&own.as_str().into()))
            });
        let mut faults = Vec::new();
        if let Some(scene) = lost {
            // The crossfader would put on air whatever that deck has cued.
            recall.preset = Arc::new(self.with_present_decks(&recall.preset));
            let message = format!(
                "the preset's scene `{scene}` did not load, so the decks stay as they were"
            );
            faults.push(Report::warning("ERR_PRESET", message).hint("All the rest was recalled."));
        }
        faults.extend(self.recall_now(&recall));
        for command in later.iter() {
            self.release_from_morph(command);
            // What fits nothing now was meant for the show as it was.
            _ = self.carry_out(command, self.now_seconds.unwrap_or_default());
        }
        self.layout_changed();
        as_one_warning(faults)
    }

    fn with_present_decks(&self, preset: &Preset) -> Preset {
        let Preset { decks, mix, modulation, .. } = self.capture();
        let is_of_mix = |address: &str| {
            address.starts_with(super::file::MIX_PREFIX)
                || matches!(ChannelId::split(address), Some((ChannelId::Deck(_), _)))
        };
        let mut held = Preset { decks, mix, ..preset.clone() };
        held.modulation.retain(|address, _| !is_of_mix(address));
        held.modulation.extend(modulation.into_iter().filter(|(address, _)| is_of_mix(address)));
        held
    }

    /// Notes a command that the pending recall would undo, to do it again after that. Returns whether
    /// it names a control that the show does not have yet.
    pub(in crate::show) fn keep_for_after_recall(&mut self, command: &Command) -> bool {
        if self.presets.pending.is_none() {
            return false;
        }
        let (is_kept, is_early) = match command {
            Command::Control { address, change } => {
                let keep = self.control(address).map(|control| control.spec.keep);
                // A step or a toggle was counted from what the performer saw.
                let is_absolute =
                    !matches!(change, Change::Step(_) | Change::Toggle | Change::Fire);
                let is_kept =
                    is_absolute && matches!(keep, None | Some(Keep::Preset | Keep::Content));
                (is_kept, is_kept && keep.is_none())
            }
            Command::Load { .. } | Command::Modulate { .. } => (true, false),
            _ => (false, false),
        };
        let Some(pending) = self.presets.pending.as_mut().filter(|_| is_kept) else { return false };
        let later = Arc::make_mut(&mut pending.later);
        later.retain(|earlier| !overrides(command, earlier));
        if later.len() < MAX_LATER_COMMANDS {
            later.push(command.clone());
        }
        is_early
    }
}

fn shows(preset: &Preset, deck: Deck) -> bool {
    deck.share(preset.mix.crossfade) > 0.0 || preset.modulation.contains_key(&*mix::CROSSFADE)
}

fn overrides(command: &Command, earlier: &Command) -> bool {
    let lane = |change: &Change| {
        if let Change::Position { lane, .. } = change { Some(*lane) } else { None }
    };
    match (command, earlier) {
        (
            Command::Control { address, change },
            Command::Control { address: own, change: before },
        ) => address == own && (lane(change).is_none() || lane(change) == lane(before)),
        _ => false,
    }
}
