//! A preset says how far the picture moves in one frame, so MilkDrop runs faster on a faster
//! display. Here it takes steps at a fixed rate, and a frame shows however many have fallen due.

pub const STEPS_PER_SECOND: f64 = 60.0;
/// In one frame. That is full speed down to 15 frames a second, and double speed down to 30.
pub const MAX_STEPS: usize = 4;
/// How far, in steps, the preset may be from its due before a frame takes an odd number of them.
/// Without the slack, the jitter of a 60 Hz display would give frames of none and of two.
const SLACK: f64 = 0.75;

#[derive(Clone, Default)]
pub struct Clock {
    owed: f64,
}

impl Clock {
    /// The steps to take for a frame that lasts `seconds`. What cannot be taken is dropped.
    pub fn steps_due(&mut self, seconds: f64) -> usize {
        let due = (seconds * STEPS_PER_SECOND).max(0.0).min(MAX_STEPS as f64);
        self.owed += due;
        let steps = due.round().max((self.owed - SLACK).ceil()).min((self.owed + SLACK).floor());
        let steps = (steps as usize).min(MAX_STEPS);
        self.owed -= steps as f64;
        steps
    }
}
