//! The shape of a dance track: the bass leaves, the top builds, and the bass comes back.

use super::levels::glide;
use super::{HOPS_PER_SECOND, follow};
use crate::audio::dsp::ramp;
use crate::show::{Signal, Signals};

/// A shorter gap in the low end is a fill, and ends in no drop.
const SHORTEST_BREAK_SECONDS: f32 = 3.0;
/// The level of `sub` or `bass` at which the low end is in.
const LOW_END_LEVEL: f64 = 0.55;

#[derive(Default)]
pub struct Shape {
    has_had_low_end: bool,
    /// How long the music has played without its low end.
    break_seconds: f32,
    silent_seconds: f32,
    since_kick_seconds: f32,
    /// How bright and busy the top is, and the least it has been in this break.
    tension: f32,
    least_tension: f32,
}

impl Shape {
    pub fn hear(&mut self, signals: &mut Signals, fired: &mut Signals) {
        let hop_seconds = HOPS_PER_SECOND.recip();
        let is_silent = signals[Signal::Volume] < 0.02;
        self.silent_seconds = if is_silent { self.silent_seconds + hop_seconds } else { 0.0 };
        if self.silent_seconds > SHORTEST_BREAK_SECONDS {
            *self = Self::default();
        }
        let has_kick = fired[Signal::Kick] > 0.0;
        self.since_kick_seconds =
            if has_kick { 0.0 } else { self.since_kick_seconds + hop_seconds };
        let top = signals[Signal::TrebleSmooth] + 0.5 * signals[Signal::MidSmooth];
        follow(&mut self.tension, (top + 10.0 * fired[Signal::Snare]) as f32, 0.8);

        let low_end = signals[Signal::Sub].max(signals[Signal::Bass]);
        if low_end > LOW_END_LEVEL && self.since_kick_seconds < 0.15 {
            if self.break_seconds > SHORTEST_BREAK_SECONDS {
                fired[Signal::Drop] = 1.0;
            }
            (self.has_had_low_end, self.break_seconds) = (true, 0.0);
            self.least_tension = f32::MAX;
        } else if self.has_had_low_end {
            self.break_seconds += hop_seconds;
            self.least_tension = self.least_tension.min(self.tension);
        }

        let rise = ramp(0.05, 0.8, self.tension - self.least_tension);
        let waiting = ramp(SHORTEST_BREAK_SECONDS, 16.0, self.break_seconds);
        let build = ramp(1.5, SHORTEST_BREAK_SECONDS, self.break_seconds) * (rise + 0.3 * waiting);
        let seconds = if self.break_seconds < 1.5 { 0.1 } else { 0.4 };
        glide(&mut signals[Signal::BuildUp], build.min(1.0), seconds);
    }
}
