//! Finds a steady pulse in jittery arrivals: taps, MIDI clock ticks and OSC beats.
//!
//! It is a least-squares line through the recent arrivals, kept recursively. The longer it remembers, the
//! steadier it is, so when the arrivals leave the line for good it forgets and starts again.

/// A longer gap means that the sender stopped.
const LONGEST_GAP_SECONDS: f64 = 2.0;

/// How one kind of pulse behaves.
#[derive(Debug)]
pub struct Habits {
    pub pulses_per_beat: f64,
    /// The arrivals that are remembered, and the fewest that give a tempo.
    memory: u32,
    fewest: u32,
    /// How quickly a run of errors is noticed, and the part of a period that they may come to.
    alertness: f64,
    tolerance: f64,
}

pub const TAPS: Habits =
    Habits { pulses_per_beat: 1.0, memory: 16, fewest: 2, alertness: 1.0, tolerance: 0.3 };
/// Programs poll for beats, so these come up to a tenth of a second late.
pub const OSC_BEATS: Habits =
    Habits { pulses_per_beat: 1.0, memory: 24, fewest: 2, alertness: 0.5, tolerance: 0.17 };
pub const MIDI_TICKS: Habits =
    Habits { pulses_per_beat: 24.0, memory: 192, fewest: 24, alertness: 0.08, tolerance: 0.4 };

#[derive(Clone, Debug)]
pub struct Follower {
    habits: &'static Habits,
    arrivals: u32,
    arrived_seconds: f64,
    /// When the latest pulse should have come.
    pub seconds: f64,
    period_seconds: f64,
    drift_seconds: f64,
    bpm: Option<f64>,
}

impl Follower {
    pub fn new(habits: &'static Habits) -> Self {
        Self {
            habits,
            arrivals: 0,
            arrived_seconds: f64::NEG_INFINITY,
            seconds: 0.0,
            period_seconds: 0.0,
            drift_seconds: 0.0,
            bpm: None,
        }
    }

    /// Whether a pulse at this time would be the first after a pause.
    pub fn is_idle(&self, now_seconds: f64) -> bool {
        now_seconds - self.arrived_seconds > LONGEST_GAP_SECONDS
    }

    /// Takes a pulse, and gives the tempo once there is one.
    pub fn pulse(&mut self, now_seconds: f64) -> Option<f64> {
        if self.is_idle(now_seconds) {
            (self.arrivals, self.bpm) = (0, None);
        } else if self.arrivals >= self.habits.fewest {
            let error = now_seconds - self.seconds - self.period_seconds;
            self.drift_seconds += self.habits.alertness * (error - self.drift_seconds);
            if self.drift_seconds.abs() > self.habits.tolerance * self.period_seconds {
                (self.arrivals, self.seconds) = (1, self.arrived_seconds);
            }
        }
        self.arrived_seconds = now_seconds;
        self.arrivals = (self.arrivals + 1).min(self.habits.memory);
        let error = now_seconds - self.seconds - self.period_seconds;
        let n = f64::from(self.arrivals);
        self.seconds += self.period_seconds + error * 2.0 * (2.0 * n - 1.0) / (n * (n + 1.0));
        if self.arrivals == 1 {
            self.period_seconds = 0.0;
        } else {
            self.period_seconds += error * 6.0 / (n * (n + 1.0));
        }
        if self.arrivals < self.habits.fewest.max(3) {
            self.drift_seconds = 0.0;
        }
        // A burst from a queue that was held up is no tempo.
        let bpm = 60.0 / (self.period_seconds * self.habits.pulses_per_beat);
        if self.arrivals >= self.habits.fewest && (10.0..=1000.0).contains(&bpm) {
            self.bpm = Some(bpm);
        }
        self.bpm
    }
}
