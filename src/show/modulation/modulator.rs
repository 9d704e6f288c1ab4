//! One modulator: what it follows, and how that becomes a level from 0 to 1.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::files::same_key;
use crate::report::suggest;
use crate::show::{Signal, Signals};

pub const MAX_STEPS: usize = 64;
pub const BEATS: RangeInclusive<f32> = 0.0625..=256.0;
pub const MILLISECONDS: RangeInclusive<f32> = 0.0..=60_000.0;
/// An envelope starts when its trigger rises by this much to above one half.
const TRIGGER_RISE: f64 = 0.05;

/// What a modulator follows. Files spell it as one word.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "&str")]
pub enum Driver {
    Signal(Signal),
    Sine,
    Triangle,
    /// Rises through the cycle.
    Ramp,
    /// Falls through the cycle.
    Saw,
    Square,
    /// A new level each cycle.
    Random,
    /// Glides to a new level each cycle.
    Drift,
    Steps,
    Envelope,
}

const SHAPES: [(Driver, &str); 9] = [
    (Driver::Sine, "sine"),
    (Driver::Triangle, "triangle"),
    (Driver::Ramp, "ramp"),
    (Driver::Saw, "saw"),
    (Driver::Square, "square"),
    (Driver::Random, "random"),
    (Driver::Drift, "drift"),
    (Driver::Steps, "steps"),
    (Driver::Envelope, "envelope"),
];

impl Driver {
    /// Every signal, then every shape.
    pub fn all() -> impl Iterator<Item = Self> {
        Signal::ALL.iter().copied().map(Self::Signal).chain(SHAPES.map(|(shape, _)| shape))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Signal(signal) => signal.name(),
            _ => SHAPES.iter().find(|(shape, _)| *shape == self).map_or("", |(_, name)| name),
        }
    }

    /// Whether it repeats with the musical clock, and so reads `beats` and `phase`.
    pub fn is_cyclic(self) -> bool {
        !matches!(self, Self::Signal(_) | Self::Envelope)
    }
}

impl From<Driver> for &str {
    fn from(driver: Driver) -> Self {
        driver.name()
    }
}

impl TryFrom<String> for Driver {
    type Error = String;

    fn try_from(word: String) -> Result<Self, String> {
        Self::all().find(|driver| same_key(driver.name(), &word)).ok_or_else(|| {
            format!(
                "a modulator cannot follow `{word}`. {}",
                suggest(&word, Self::all().map(Self::name))
            )
        })
    }
}

/// Moves a control on top of its fader. This is also its form in a preset.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Modulator {
    pub source: Driver,
    /// The part of the control's range that a full level adds, from -1 to 1.
    pub depth: f32,
    pub attack_ms: f32,
    pub release_ms: f32,
    /// Swings to both sides of the fader, by half the depth each.
    #[serde(skip_serializing_if = "is_unset")]
    pub centred: bool,
    /// Which number of a point or colour it moves, from 0.
    #[serde(skip_serializing_if = "is_unset")]
    pub lane: usize,
    /// The length of a cycle, or of the whole of `steps`.
    pub beats: f32,
    /// Where in its cycle it is on the first beat of a bar, from 0 to 1.
    #[serde(skip_serializing_if = "is_unset")]
    pub phase: f32,
    #[serde(skip_serializing_if = "is_unset")]
    pub steps: Vec<f32>,
    /// What starts an envelope.
    pub trigger: Signal,
    /// How long an envelope stays at its top.
    #[serde(skip_serializing_if = "is_unset")]
    pub hold_ms: f32,
}

fn is_unset<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Default for Modulator {
    fn default() -> Self {
        Self {
            source: Driver::Signal(Signal::Bass),
            depth: 0.5,
            attack_ms: 0.0,
            release_ms: 0.0,
            centred: false,
            lane: 0,
            beats: 4.0,
            phase: 0.0,
            steps: Vec::new(),
            trigger: Signal::Kick,
            hold_ms: 0.0,
        }
    }
}

/// What a modulator remembers from one frame to the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Motion {
    /// From 0 to 1, after attack and release.
    pub level: f64,
    trigger_before: f64,
    /// How long an envelope has still to rise and hold.
    open_seconds: f64,
}

/// The moment that a modulator is moved on to.
pub struct Moment<'a> {
    pub signals: &'a Signals,
    /// With bar lines on multiples of four.
    pub bar_beats: f64,
    pub elapsed_seconds: f64,
}

impl Modulator {
    /// Says what is out of range, if anything is.
    pub fn fault(&self) -> Option<String> {
        let numbers = [
            ("depth", self.depth, -1.0..=1.0),
            ("attack_ms", self.attack_ms, MILLISECONDS),
            ("release_ms", self.release_ms, MILLISECONDS),
            ("hold_ms", self.hold_ms, MILLISECONDS),
            ("beats", self.beats, BEATS),
            ("phase", self.phase, 0.0..=1.0),
            ("lane", self.lane as f32, 0.0..=3.0),
            ("the number of steps", self.steps.len() as f32, 0.0..=MAX_STEPS as f32),
        ];
        let steps = self.steps.iter().map(|step| ("a step", *step, 0.0..=1.0));
        let (name, value, range) =
            numbers.into_iter().chain(steps).find(|(_, value, range)| !range.contains(value))?;
        Some(format!("{name} is {value}, and must be from {} to {}", range.start(), range.end()))
    }

    /// Moves on a frame, and returns what to add to the control's position. `seed` picks the random levels.
    pub fn advance(&self, motion: &mut Motion, now: &Moment<'_>, seed: u64) -> f32 {
        if self.source == Driver::Envelope {
            self.run_envelope(motion, now);
        } else {
            let target = self.target(now, seed);
            let milliseconds = if target > motion.level { self.attack_ms } else { self.release_ms };
            motion.level = approach(motion.level, target, now.elapsed_seconds, milliseconds);
        }
        self.depth * (motion.level as f32 - if self.centred { 0.5 } else { 0.0 })
    }

    fn target(&self, now: &Moment<'_>, seed: u64) -> f64 {
        // A short cycle fits any bar line, and so need not glide when the bar does.
        let beats = if self.beats.recip().fract() == 0.0 {
            now.signals[Signal::Beats]
        } else {
            now.bar_beats
        };
        let cycles = beats / f64::from(self.beats) + f64::from(self.phase);
        let (cycle, part) = (cycles.floor() as i64, cycles.rem_euclid(1.0));
        let random = |cycle: i64| scatter(seed.wrapping_add_signed(cycle));
        match self.source {
            Driver::Signal(signal) => level_of(signal, now.signals),
            Driver::Sine => 0.5 + 0.5 * (TAU * part).cos(),
            Driver::Triangle => (2.0 * part - 1.0).abs(),
            Driver::Ramp => part,
            Driver::Saw => 1.0 - part,
            Driver::Square => f64::from(part < 0.5),
            Driver::Random => random(cycle),
            Driver::Drift => {
                random(cycle)
                    + (random(cycle + 1) - random(cycle)) * part * part * (3.0 - 2.0 * part)
            }
            Driver::Steps | Driver::Envelope => self
                .steps
                .get((part * self.steps.len() as f64) as usize)
                .map_or(0.0, |s| f64::from(*s)),
        }
    }

    /// Unlike a followed signal, an envelope always reaches its top, however brief its trigger.
    fn run_envelope(&self, motion: &mut Motion, now: &Moment<'_>) {
        let [attack_seconds, hold_seconds] =
            [self.attack_ms, self.hold_ms].map(|ms| f64::from(ms) / 1000.0);
        let open_seconds = motion.open_seconds.min(now.elapsed_seconds);
        motion.open_seconds -= open_seconds;
        motion.level = (motion.level + open_seconds / attack_seconds.max(1e-9)).min(1.0);
        if now.elapsed_seconds > open_seconds {
            motion.level =
                approach(motion.level, 0.0, now.elapsed_seconds - open_seconds, self.release_ms);
        }
        let trigger = level_of(self.trigger, now.signals);
        if trigger > 0.5 && trigger > motion.trigger_before + TRIGGER_RISE {
            motion.open_seconds = attack_seconds * (1.0 - motion.level) + hold_seconds;
            if attack_seconds == 0.0 {
                motion.level = 1.0;
            }
        }
        motion.trigger_before = trigger;
    }
}

/// Any signal as a level from 0 to 1. A clock goes round once for each unit that it counts.
fn level_of(signal: Signal, signals: &Signals) -> f64 {
    match signal {
        Signal::Intensity | Signal::Volume => signals[signal] / 2.0,
        Signal::Bpm => (signals[signal] - 40.0) / 200.0,
        _ if signal.is_clock() => signals[signal].rem_euclid(1.0),
        _ => signals[signal],
    }
    .clamp(0.0, 1.0)
}

/// Covers 95% of the way to `target` in `milliseconds`, at any frame rate.
fn approach(level: f64, target: f64, elapsed_seconds: f64, milliseconds: f32) -> f64 {
    if milliseconds == 0.0 {
        return target;
    }
    target + (level - target) * (-3000.0 * elapsed_seconds / f64::from(milliseconds)).exp()
}

/// A level from 0 to 1 that looks random and depends only on `key`, so that a show can be replayed.
fn scatter(key: u64) -> f64 {
    fastrand::Rng::with_seed(key.wrapping_mul(0x9E37_79B9_7F4A_7C15)).f64()
}
