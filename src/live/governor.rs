//! Trades resolution for frame rate. It steps down quickly, as soon as frames come near their
//! budget, and up slowly, only when the next step is predicted to fit with room to spare.

const SCALES: [f32; 6] = [1.0, 0.85, 0.72, 0.6, 0.5, 0.4];
/// Shares of a frame's time.
const TOO_HEAVY: f32 = 0.9;
const COMFORTABLE: f32 = 0.72;
/// One slow frame, as when a scene loads, decides nothing.
const HEAVY_SECONDS: f32 = 0.25;
const HEAVY_FRAMES: u32 = 4;
const FIRST_PATIENCE_SECONDS: f32 = 3.0;
const LONGEST_PATIENCE_SECONDS: f32 = 300.0;
/// Timings arrive a few frames late, so those just after a change are of the old size.
const STALE_FRAMES: u32 = 4;

pub struct Governor {
    step: usize,
    frames_at_step: u32,
    /// The present run of heavy frames: its length, and its lightest load.
    heavy: (f32, u32, f32),
    light_seconds: f32,
    patience_seconds: f32,
    seconds_since_raise: f32,
}

impl Default for Governor {
    fn default() -> Self {
        Self {
            step: 0,
            frames_at_step: 0,
            heavy: (0.0, 0, f32::MAX),
            light_seconds: 0.0,
            patience_seconds: FIRST_PATIENCE_SECONDS,
            seconds_since_raise: f32::MAX,
        }
    }
}

impl Governor {
    /// All in seconds. With no GPU time, only a missed frame can be seen; any other is taken to have
    /// room, and the governor tries for more.
    pub fn observe_frame(&mut self, elapsed: f64, gpu_time: Option<f64>, period: f64) {
        let unmeasured = if elapsed > 1.3 * period { elapsed / period } else { 0.4 };
        self.observe(gpu_time.map_or(unmeasured, |time| time / period) as f32, elapsed as f32);
    }

    pub fn scale(&self) -> f32 {
        SCALES[self.step]
    }

    /// `load` is the frame's cost as a share of its budget.
    fn observe(&mut self, load: f32, elapsed_seconds: f32) {
        self.seconds_since_raise += elapsed_seconds;
        self.frames_at_step = self.frames_at_step.saturating_add(1);
        if self.frames_at_step <= STALE_FRAMES {
            return;
        }
        let scale = self.scale();
        let predicted = |load: f32, step: usize| load * (SCALES[step] / scale).powi(2);
        let (seconds, frames, lightest) = self.heavy;
        self.heavy = if load > TOO_HEAVY {
            (seconds + elapsed_seconds, frames + 1, lightest.min(load))
        } else {
            (0.0, 0, f32::MAX)
        };
        let has_room = self.step > 0 && predicted(load, self.step - 1) < COMFORTABLE;
        self.light_seconds = if has_room { self.light_seconds + elapsed_seconds } else { 0.0 };

        let (seconds, frames, lightest) = self.heavy;
        if seconds >= HEAVY_SECONDS && frames >= HEAVY_FRAMES && self.step + 1 < SCALES.len() {
            // A raise that did not hold makes the next one wait longer, so that it never hunts.
            self.patience_seconds =
                match self.seconds_since_raise < 2.0 * self.patience_seconds.max(10.0) {
                    true => (self.patience_seconds * 4.0).min(LONGEST_PATIENCE_SECONDS),
                    false => FIRST_PATIENCE_SECONDS,
                };
            self.seconds_since_raise = f32::MAX;
            let fitting =
                (self.step + 1..SCALES.len()).find(|&step| predicted(lightest, step) < COMFORTABLE);
            self.move_to(fitting.unwrap_or(SCALES.len() - 1));
        } else if self.light_seconds >= self.patience_seconds {
            self.seconds_since_raise = 0.0;
            self.move_to(self.step - 1);
        }
    }

    /// Another scene has another cost, so what was learnt of the last one is dropped.
    pub fn scene_changed(&mut self) {
        (self.patience_seconds, self.seconds_since_raise) = (FIRST_PATIENCE_SECONDS, f32::MAX);
    }

    fn move_to(&mut self, step: usize) {
        *self = Self {
            step,
            patience_seconds: self.patience_seconds,
            seconds_since_raise: self.seconds_since_raise,
            ..Self::default()
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Plays `seconds` at 60 Hz, and returns how often the scale changed and how many frames dropped.
    fn play(
        governor: &mut Governor,
        seconds: u32,
        mut load: impl FnMut(u32, f32) -> f32,
    ) -> (u32, u32) {
        let (mut changes, mut dropped) = (0, 0);
        for frame in 0..seconds * 60 {
            let scale = governor.scale();
            let load = load(frame, scale);
            governor.observe(load, load.ceil() / 60.0);
            changes += u32::from(governor.scale() != scale);
            dropped += u32::from(load > 1.0);
        }
        (changes, dropped)
    }

    #[test]
    fn a_rising_load_is_met_before_a_frame_drops_and_given_back_after() {
        let mut governor = Governor::default();
        let (_, dropped) =
            play(&mut governor, 30, |frame, scale| (0.5 + frame as f32 / 1000.0) * scale * scale);
        assert_eq!(dropped, 0);
        assert!(governor.scale() < 0.7);
        play(&mut governor, 30, |_, scale| 0.4 * scale * scale);
        assert_eq!(governor.scale(), 1.0);
    }

    #[test]
    fn a_steady_load_settles_at_once() {
        for full in [0.5, 0.89, 0.95, 1.3, 2.0, 4.0, 50.0] {
            let (changes, _) = play(&mut Governor::default(), 120, |_, scale| full * scale * scale);
            assert_eq!(changes, u32::from(full > TOO_HEAVY), "at {full}");
        }
    }

    #[test]
    fn a_cliff_that_predictions_miss_is_tried_ever_more_seldom() {
        let (changes, _) =
            play(&mut Governor::default(), 600, |_, scale| if scale > 0.9 { 0.95 } else { 0.3 });
        assert!(changes <= 11, "{changes} changes in ten minutes");
    }

    #[test]
    fn lone_slow_frames_change_nothing() {
        let (changes, _) =
            play(&mut Governor::default(), 60, |frame, _| if frame % 30 == 0 { 40.0 } else { 0.5 });
        assert_eq!(changes, 0);
    }
}
