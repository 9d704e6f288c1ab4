//! Undo and redo, as a stack of presets.
//!
//! A step is taken when a gesture begins, so one drag or a flurry of presses is one undo. Playing
//! the mix is not an edit: undo moves the crossfader only to take back a recall.

use std::sync::Arc;

use super::pending::Recall;
use super::{Pinned, Preset, PresetCommand, bank};
use crate::report::Report;
use crate::show::{
    Change, ChannelParam, Command, ControlKind, Keep, LayerParam, ParamId, Show, mix, params,
};

params! {
    UNDO: Nowhere = trigger("/edit/undo", "Undo");
    REDO: Nowhere = trigger("/edit/redo", "Redo");
}

const MAX_STEPS: usize = 100;
/// A pause this long ends a gesture.
const GESTURE_PAUSE_SECONDS: f64 = 0.6;

#[derive(Clone, Debug, Default)]
pub(super) struct History {
    undo: Arc<Vec<Step>>,
    redo: Arc<Vec<Step>>,
    last_edit: Option<(Edit, f64)>,
}

#[derive(Clone, Debug)]
struct Step {
    preset: Arc<Preset>,
    pinned: Arc<Pinned>,
    id: Option<Arc<str>>,
    with_crossfader: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Edit {
    Values,
    Scene,
    /// Each is a step of its own, however quickly it follows another.
    Single,
    Recall,
}

impl Show {
    pub fn can_undo(&self) -> bool {
        !self.presets.history.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.presets.history.redo.is_empty()
    }

    pub(super) fn note_undo_step(&mut self, command: &Command, now_seconds: f64) {
        let Some(edit) = self.edit_of(command) else { return };
        let last = self.presets.history.last_edit.replace((edit, now_seconds));
        let goes_on = last.is_some_and(|(last, then)| {
            last == edit && edit != Edit::Single && now_seconds - then < GESTURE_PAUSE_SECONDS
        });
        // Before the first frame the show is still being set up.
        if goes_on || self.now_seconds.is_none() {
            return;
        }
        let step = self.step(edit == Edit::Recall);
        let history = &mut self.presets.history;
        let undo = Arc::make_mut(&mut history.undo);
        undo.drain(..undo.len().saturating_sub(MAX_STEPS - 1));
        undo.push(step);
        history.redo = Arc::default();
    }

    fn edit_of(&self, command: &Command) -> Option<Edit> {
        let (address, change) = match command {
            Command::Key { .. } | Command::Clock(_) => return None,
            Command::Preset(PresetCommand::Recall { .. } | PresetCommand::Step(_)) => {
                return Some(Edit::Recall);
            }
            Command::Preset(_) => return None,
            Command::Control { address, change } => (address, change),
            Command::Modulate { .. } => return Some(Edit::Values),
            Command::Load { .. } => return Some(Edit::Scene),
            _ => return Some(Edit::Single),
        };
        let id = self.find(address)?;
        let spec = &self.param(id).spec;
        match (ChannelParam::at(&id), LayerParam::at(&id)) {
            _ if spec.kind == ControlKind::Trigger && is_release(change) => None,
            _ if recalls(id) => Some(Edit::Recall),
            (Some((_, ChannelParam::Randomise)), _)
            | (_, Some((_, LayerParam::Pinned | LayerParam::Clear))) => Some(Edit::Single),
            _ if command.loads_channel().is_some() => Some(Edit::Scene),
            (Some((_, ChannelParam::Look)), _) => Some(Edit::Values),
            _ if id == mix::CROSSFADE => None,
            _ => matches!(spec.keep, Keep::Preset | Keep::Content).then_some(Edit::Values),
        }
    }

    fn step(&self, with_crossfader: bool) -> Step {
        // A recall that is on its way counts as done.
        let recall = self.presets.pending.as_ref().map(|pending| &pending.recall);
        let preset = recall.map_or_else(|| self.capture().into(), |own| own.preset.clone());
        let pinned = recall
            .and_then(|own| own.pinned.clone())
            .unwrap_or_else(|| self.capture_pinned().into());
        Step { preset, pinned, id: self.presets.current.clone(), with_crossfader }
    }

    pub(super) fn history_changed(&mut self, id: ParamId) -> Vec<Report> {
        if id != UNDO && id != REDO {
            return Vec::new();
        }
        let mut present = self.step(false);
        let History { undo, redo, last_edit } = &mut self.presets.history;
        let (from, to) = if id == UNDO { (undo, redo) } else { (redo, undo) };
        *last_edit = None;
        // A command that changed nothing has left a step that would do nothing.
        while let Some(step) = Arc::make_mut(from).pop() {
            let mut preset = (*step.preset).clone();
            if !step.with_crossfader {
                preset.mix.crossfade = present.preset.mix.crossfade;
            }
            if preset != *present.preset || step.pinned != present.pinned {
                present.with_crossfader = step.with_crossfader;
                Arc::make_mut(to).push(present);
                self.mark_current(step.id.as_deref());
                let (preset, pinned) = (Arc::new(preset), Some(step.pinned));
                return self.recall_when_ready(Recall { preset, pinned, beats: 0.0 });
            }
        }
        Vec::new()
    }
}

/// Whether the control recalls a preset.
pub(super) fn recalls(id: ParamId) -> bool {
    [bank::RECALL, bank::NEXT, bank::PREVIOUS, bank::SET_NEXT, bank::SET_PREVIOUS].contains(&id)
        || id.starts_with(bank::PLAY)
}

fn is_release(change: &Change) -> bool {
    match change {
        Change::Value(value) => value.number() <= 0.0,
        Change::Position { position, .. } => *position <= 0.0,
        _ => false,
    }
}
