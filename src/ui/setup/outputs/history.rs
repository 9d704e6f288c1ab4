//! Undo for the venue. It has its own, so that taking back a corner never changes what plays.

use std::sync::Arc;

use crate::output::venue::Venue;
use crate::ui::{OutputsAction, View};

const MAX_STEPS: usize = 200;
/// Changes this close together, as of a held arrow key, are one step.
const GESTURE_PAUSE_SECONDS: f64 = 0.5;
/// The first output's controls take a moment to follow an undo.
const LAG_SECONDS: f64 = 0.3;

#[derive(Default)]
pub struct History {
    undo: Vec<Arc<Venue>>,
    redo: Vec<Arc<Venue>>,
    present: Option<Arc<Venue>>,
    /// Until then, a change belongs to the last step.
    gesture_ends: f64,
    /// Until then, the venue may be on its way to `present`.
    arrives: f64,
    was_held: bool,
}

impl History {
    /// Takes a step for any change, whoever made it. `is_held` says that a button is down.
    pub fn watch(&mut self, venue: &Arc<Venue>, is_held: bool, now: f64) {
        let was_held = std::mem::replace(&mut self.was_held, is_held);
        if is_held && !was_held {
            self.gesture_ends = 0.0;
        } else if is_held && self.gesture_ends > 0.0 {
            self.gesture_ends = now + GESTURE_PAUSE_SECONDS;
        }
        let present = self.present.get_or_insert_with(|| venue.clone());
        if Arc::ptr_eq(present, venue) || present == venue {
            self.arrives = 0.0;
        } else if now >= self.arrives {
            let before = std::mem::replace(present, venue.clone());
            if now >= self.gesture_ends {
                self.undo.drain(..self.undo.len().saturating_sub(MAX_STEPS - 1));
                self.undo.push(before);
            }
            self.redo.clear();
            self.gesture_ends = now + GESTURE_PAUSE_SECONDS;
        }
    }
}

impl View<'_> {
    /// Whether the editor of the outputs can undo and redo. None while it is not open.
    pub(in crate::ui) fn venue_steps(&self) -> Option<[bool; 2]> {
        let History { undo, redo, .. } = &self.window.setup.outputs.history;
        self.window.setup.is_editing_outputs().then(|| [undo, redo].map(|own| !own.is_empty()))
    }

    pub(in crate::ui) fn step_venue(&mut self, is_redo: bool) {
        let History { undo, redo, present, gesture_ends, arrives, .. } =
            &mut self.window.setup.outputs.history;
        let (from, to) = if is_redo { (redo, undo) } else { (undo, redo) };
        if let Some(venue) = from.pop() {
            to.extend(present.replace(venue.clone()));
            (*gesture_ends, *arrives) = (0.0, self.now + LAG_SECONDS);
            self.act(OutputsAction::Change(venue));
        }
    }
}
