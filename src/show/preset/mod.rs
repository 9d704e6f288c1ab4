//! Presets, and all else that changes many controls at once: looks, set lists, the autopilot,
//! randomising and undo.
//!
//! All of it is plain state inside the [`Show`], played through controls and commands, with no disk
//! or clock of its own. So each button can be mapped, and a take replays it. One form, [`Preset`],
//! serves as the file, the undo step and the heart of the saved show, so that whatever one of them
//! keeps, all do.

pub mod autopilot;
pub mod bank;
mod capture;
pub mod history;
pub mod memory;
mod morph;
mod recall;
#[cfg(test)]
pub mod tests;

use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Change, Command, ControlSpec, Deck, Modulator, RawValues, Show};
use crate::files::RawValue;
use crate::report::Report;

pub use bank::{Bank, SetList, SetStep};

/// What the room sees, without what belongs to the venue or the night: no tempo, gain or blackout.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preset {
    pub version: Version,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub name: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub description: String,
    pub decks: Decks,
    pub mix: MixPreset,
    /// The master rack, with bloom, exposure and the tone map.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub effects: Vec<EffectPreset>,
    /// By address.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub modulation: IndexMap<String, Vec<Modulator>>,
}

/// The version of every file in this module. [`crate::files::Document::version`] checks it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Version(pub u32);

impl Default for Version {
    fn default() -> Self {
        Self(1)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Decks {
    pub a: DeckPreset,
    pub b: DeckPreset,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct DeckPreset {
    /// With none, the deck keeps its scene.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scene: Option<String>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub controls: RawValues,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub speed: Option<RawValue>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drive: Option<RawValue>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drive_by: Option<RawValue>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mouse: Option<RawValue>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub effects: Vec<EffectPreset>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct MixPreset {
    pub crossfade: f32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beats: Option<RawValue>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transition: Option<String>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub controls: RawValues,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EffectPreset {
    /// A library id or a path.
    pub effect: String,
    /// Its part of the address, where that is not the effect's own name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// 1 if left out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub amount: Option<f32>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub bypass: bool,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub controls: RawValues,
}

/// All that the next start takes up again.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedShow {
    pub version: Version,
    pub playing: Preset,
    /// By address, the controls that no preset holds.
    pub settings: RawValues,
    /// By scene, the values that it was left with.
    pub memory: IndexMap<String, RawValues>,
    /// The id of the last preset recalled.
    pub preset: Option<String>,
    /// Counted from 0.
    pub set_step: Option<usize>,
    pub random_seed: u32,
}

/// What cannot be said through a control. Presets can name paths, so none of it may come from the
/// network.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PresetCommand {
    /// At once, or as a morph of `beats`.
    Recall {
        id: Option<String>,
        preset: Box<Preset>,
        beats: f32,
    },
    /// Goes to a step of the chosen set list, counted from 0.
    Step(usize),
    Restore(Box<SavedShow>),
    Bank(Box<Bank>),
}

impl From<PresetCommand> for Command {
    fn from(command: PresetCommand) -> Self {
        Self::Preset(command)
    }
}

impl Preset {
    pub fn deck(&self, deck: Deck) -> &DeckPreset {
        [&self.decks.a, &self.decks.b][deck as usize]
    }

    fn deck_mut(&mut self, deck: Deck) -> &mut DeckPreset {
        match deck {
            Deck::A => &mut self.decks.a,
            Deck::B => &mut self.decks.b,
        }
    }

    /// The deck that the room sees most of.
    pub fn lead(&self) -> Deck {
        Deck::BOTH[usize::from(self.mix.crossfade >= 0.5)]
    }

    /// Every library id or path that it names.
    pub fn contents_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let Decks { a, b } = &mut self.decks;
        let effects = a.effects.iter_mut().chain(&mut b.effects).chain(&mut self.effects);
        let singles = [&mut a.scene, &mut b.scene, &mut self.mix.transition];
        singles.into_iter().flatten().chain(effects.map(|entry| &mut entry.effect))
    }
}

/// This module's part of the show. What is large is shared, since the show is copied often.
#[derive(Clone, Debug, Default)]
pub struct Presets {
    bank: Arc<Bank>,
    current: Option<Arc<str>>,
    set_step: Option<usize>,
    upcoming: Arc<[Arc<str>]>,
    memory: Arc<IndexMap<String, RawValues>>,
    morph: Option<morph::Morph>,
    history: history::History,
    autopilot: autopilot::Autopilot,
    random_seed: u32,
}

pub(super) fn controls() -> impl Iterator<Item = ControlSpec> {
    let parts = [bank::controls(), memory::controls(), autopilot::controls(), history::controls()];
    parts.into_iter().flatten()
}

impl Show {
    /// The commands that make a new show into this one.
    pub fn opening_commands(&self) -> [Command; 2] {
        let bank = PresetCommand::Bank(Box::new(self.bank().clone()));
        [bank.into(), PresetCommand::Restore(Box::new(self.saved())).into()]
    }

    /// What did not fit comes back as one warning, after all the rest has been done.
    pub(super) fn apply_preset_command(&mut self, command: &PresetCommand) -> Result<(), Report> {
        let faults = match command {
            PresetCommand::Recall { id, preset, beats } => {
                self.mark_current(id.as_deref());
                self.morph_to(preset, *beats)
            }
            PresetCommand::Step(index) => self.play_step(*index, self.number(bank::MORPH)),
            PresetCommand::Restore(saved) => self.restore(saved),
            PresetCommand::Bank(bank) => {
                self.set_bank(bank);
                Vec::new()
            }
        };
        as_one_warning(faults)
    }

    /// Called before each command is carried out.
    pub(super) fn command_arrives(&mut self, command: &Command, now_seconds: f64) {
        self.note_undo_step(command, now_seconds);
        self.yield_autopilot(command);
        self.release_from_morph(command);
    }

    /// Does what a change of one of this module's controls stands for.
    pub(super) fn preset_control_changed(
        &mut self,
        address: &str,
        change: &Change,
    ) -> Result<(), Report> {
        self.autopilot_changed(address);
        let mut faults = self.bank_changed(address, change);
        faults.extend(self.look_changed(address));
        faults.extend(self.history_changed(address));
        as_one_warning(faults)
    }

    pub(super) fn run_presets(&mut self) {
        self.run_morph();
        self.run_autopilot();
    }

    /// The same numbers in every replay.
    fn random(&mut self) -> fastrand::Rng {
        let mut random = fastrand::Rng::with_seed(self.presets.random_seed.into());
        self.presets.random_seed = random.u32(..);
        random
    }
}

fn as_one_warning(mut faults: Vec<Report>) -> Result<(), Report> {
    if faults.len() <= 1 {
        return faults.pop().map_or(Ok(()), Err);
    }
    let messages: Vec<&str> = faults.iter().map(|fault| &*fault.details().message).collect();
    Err(Report::warning("ERR_PRESET", messages.join("; ")).hint("All the rest was recalled."))
}
