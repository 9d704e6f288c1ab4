//! The rows of a list that must not move under the pointer.

use egui::{Rect, Ui};

use crate::show::SlotId;

/// Long enough for the show to have answered.
const FOLLOW_SECONDS: f64 = 0.5;

#[derive(Default)]
pub struct SteadyList {
    rows: Vec<SlotId>,
    follows_until: f64,
}

impl SteadyList {
    /// While it is held, rows keep their places, even those that have gone, and new ones come last.
    pub fn update(
        &mut self,
        current: impl Iterator<Item = SlotId>,
        is_held: bool,
        now: f64,
    ) -> Vec<SlotId> {
        if !is_held || now < self.follows_until {
            self.rows.clear();
        }
        for id in current {
            if !self.rows.contains(&id) {
                self.rows.push(id);
            }
        }
        self.rows.clone()
    }

    /// Lets the rows move for a moment, since the performer has asked for just that.
    pub fn follow(&mut self, now: f64) {
        self.follows_until = now + FOLLOW_SECONDS;
    }
}

/// Whether the pointer is in `rect`, or may be at work on something of it: a drag or a menu can
/// reach beyond it.
pub fn is_in_use(ui: &Ui, rect: Rect) -> bool {
    let is_inside = |at: Option<egui::Pos2>| at.is_some_and(|at| rect.contains(at));
    ui.any_popup_open()
        || ui.input(|input| {
            is_inside(input.pointer.hover_pos()) || is_inside(input.pointer.press_origin())
        })
}
