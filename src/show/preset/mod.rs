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
mod file;
pub mod history;
#[cfg(test)]
mod layer_tests;
mod layers;
mod memory;
#[cfg(test)]
mod memory_tests;
mod morph;
mod pending;
mod recall;
#[cfg(test)]
pub mod tests;

use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Change, Clip, Command, ControlSpec, ParamId, RawValues, Show};
use crate::report::Report;

pub use bank::{Bank, SetList, SetStep};
pub use file::{
    ChangeContent, ChannelPreset, EffectPreset, Layers, MixPreset, Modulation, Pinned, Preset,
    SavedShow, Version,
};
pub use pending::Need;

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
    /// What plays has been saved as the preset with this id.
    Saved(String),
    /// These ids or paths name other files than they did.
    Reload(Vec<String>),
    /// The scenes that next and previous step through. With none, all do.
    Browse(Vec<String>),
}

impl From<PresetCommand> for Command {
    fn from(command: PresetCommand) -> Self {
        Self::Preset(command)
    }
}

/// This module's part of the show. What is large is shared, since the show is copied often.
#[derive(Clone, Debug, Default)]
pub struct Presets {
    bank: Arc<Bank>,
    current: Option<Arc<str>>,
    set_step: Option<usize>,
    upcoming: Arc<[Clip]>,
    memory: Arc<IndexMap<String, RawValues>>,
    modulation_memory: Arc<IndexMap<String, Modulation>>,
    /// The serials of what another show left playing.
    from_last_show: Arc<[u64]>,
    pub(super) browsed: Arc<[String]>,
    defers_recalls: bool,
    pending: Option<pending::PendingRecall>,
    morph: Option<morph::Morph>,
    history: history::History,
    autopilot: autopilot::Autopilot,
    random_seed: u32,
}

pub(super) fn controls() -> impl Iterator<Item = (ParamId, ControlSpec)> {
    let parts = [bank::controls(), autopilot::controls(), history::controls()];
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
            PresetCommand::Restore(saved) => {
                let faults = self.restore(saved);
                self.restore_memory(saved);
                faults
            }
            PresetCommand::Saved(id) => {
                self.mark_current(Some(id));
                Vec::new()
            }
            PresetCommand::Browse(scenes) => {
                self.presets.browsed = scenes[..].into();
                Vec::new()
            }
            PresetCommand::Reload(contents) => {
                self.reload(contents);
                Vec::new()
            }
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
        if *command == Command::ClearModulation {
            self.presets.modulation_memory = Arc::default();
        }
    }

    /// Does what a change of one of this module's controls stands for.
    pub(super) fn preset_control_changed(
        &mut self,
        id: ParamId,
        change: &Change,
    ) -> Result<(), Report> {
        self.autopilot_changed(id);
        let mut faults = self.bank_changed(id, change);
        faults.extend(self.look_changed(id));
        faults.extend(self.history_changed(id));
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
