//! The beat tracker: a flywheel that runs by itself, steered by what [`Grids`] believes.
//!
//! Beats come from the flywheel, so they fall on the beat and not after it is heard. It is steered only as
//! hard as the music gives evidence, so it coasts through a breakdown. It is set onto another grid only when
//! that grid is clearly better, so a fill does not throw it.

use std::ops::RangeInclusive;

use super::grids::{Grid, Grids};
use super::network::{Chances, PULSE_DELAY_HOPS};
use super::{HOPS_PER_SECOND, follow, retention};
use crate::audio::dsp::ramp;

/// From an attack to the centre of the network's answer, after smoothing.
const HEARING_DELAY_HOPS: f32 = 2.7 + PULSE_DELAY_HOPS as f32;
/// The recurrent network's share of the evidence.
const MEMORY_SHARE: f32 = 0.5;
const STEER_EVERY_HOPS: u64 = 5;
/// Chances below this say nothing.
const CHANCE_FLOOR: f32 = 0.02;
/// A hop counts for a beat when its chance is this many times the recent mean.
const NEUTRAL_RATIO: f32 = 1.0;
const EVIDENCE_POWER: f32 = 1.0;
/// How much likelier another grid must be to take over.
const TAKEOVER_RATIO: f32 = 4.0;
const TAKEOVER_PROBABILITY: f32 = 0.4;
/// The share of a phase error corrected in one steering.
const PHASE_GAIN: f32 = 0.1;
/// The tempo is the mean pace since it last changed, over at least and at most this many hops.
const SHORTEST_MEAN_HOPS: f32 = 120.0;
const LONGEST_MEAN_HOPS: f32 = 1000.0;
/// The grids know the tempo to about 1%. If the flywheel is further from them, the tempo has changed.
const TEMPO_DOUBT: f32 = 0.017;
/// The network's recent best chance at which the music has no pulse, and a plain one.
const FAINT_PULSE: f32 = 0.1;
const PLAIN_PULSE: f32 = 0.35;
/// With no pulse for this long, the beat is given up.
const COAST_SECONDS: f32 = 40.0;
const BAR_BEATS: usize = 4;

pub struct BeatTracker {
    range_bpm: RangeInclusive<f32>,
    grids: Grids,
    hops: u64,
    /// The recurrent network's answers, kept until the other has caught up.
    early_chances: [f32; PULSE_DELAY_HOPS],
    recent_chances: [f32; 2],
    mean_chance: f32,
    best_chance: f32,
    /// In beats. A beat falls on each whole number.
    position: f64,
    period_hops: f32,
    mean_hops: f32,
    last_beat: f64,
    /// How long the flywheel may still run without a pulse. At 0 there is no beat.
    coast_hops: u32,
    confidence: f32,
    /// How much each beat of the bar has sounded like the first.
    accents: [f32; BAR_BEATS],
    first_beat: usize,
}

impl BeatTracker {
    pub fn new(range_bpm: RangeInclusive<f32>) -> Self {
        Self {
            grids: Grids::new(&range_bpm),
            range_bpm,
            hops: 0,
            early_chances: [0.0; PULSE_DELAY_HOPS],
            recent_chances: [0.0; 2],
            mean_chance: 0.04,
            best_chance: 0.0,
            position: 0.0,
            period_hops: HOPS_PER_SECOND / 2.0,
            mean_hops: SHORTEST_MEAN_HOPS,
            last_beat: 0.0,
            coast_hops: 0,
            confidence: 0.0,
            accents: [0.0; BAR_BEATS],
            first_beat: 0,
        }
    }

    /// Looks only for tempi in this range. The flywheel runs on until a grid in it is found.
    pub fn set_range(&mut self, range_bpm: RangeInclusive<f32>) {
        if range_bpm != self.range_bpm {
            (self.grids, self.range_bpm) = (Grids::new(&range_bpm), range_bpm);
        }
    }

    /// Moves on a hop, and says whether a beat falls on it.
    pub fn hear(&mut self, chances: &Chances) -> bool {
        let [older, old] = self.recent_chances;
        let early = &mut self.early_chances[(self.hops % PULSE_DELAY_HOPS as u64) as usize];
        let new = MEMORY_SHARE * std::mem::replace(early, chances.beat)
            + (1.0 - MEMORY_SHARE) * chances.pulse;
        self.recent_chances = [old, new];
        let chance = (older + 2.0 * old + new) / 4.0;
        follow(&mut self.mean_chance, chance, 2.0);
        self.best_chance = chance.max(self.best_chance * retention(1.0));
        let ratio = (chance + CHANCE_FLOOR) / (NEUTRAL_RATIO * self.mean_chance + CHANCE_FLOOR);
        self.grids.observe(ratio.powf(EVIDENCE_POWER));

        self.hops += 1;
        self.position += f64::from(self.period_hops.recip());
        self.coast_hops = self.coast_hops.saturating_sub(1);
        if self.hops.is_multiple_of(STEER_EVERY_HOPS) {
            self.steer();
        }
        self.find_bar(chances.downbeat);
        // The nearest hop takes the beat, which is as often early as late.
        let beat = (self.position + f64::from(0.5 / self.period_hops)).floor();
        let is_new = beat > self.last_beat;
        self.last_beat = beat.max(self.last_beat);
        is_new && self.has_beat() && self.position - beat < 0.15
    }

    fn steer(&mut self) {
        let best = self.grids.settle();
        let own = self.grids.around(self.period_hops, self.heard_phase());
        let pulse = ramp(FAINT_PULSE, PLAIN_PULSE, self.best_chance);
        self.confidence += 0.08 * (own.probability.min(1.0) * pulse - self.confidence);
        let is_convincing = |grid: Grid| grid.probability * pulse > TAKEOVER_PROBABILITY;
        if is_convincing(best)
            && (!self.has_beat() || best.probability > TAKEOVER_RATIO * own.probability)
        {
            self.position += f64::from(self.phase_error(best));
            (self.period_hops, self.mean_hops) = (best.period_hops, SHORTEST_MEAN_HOPS);
        } else {
            let trust = pulse * (own.probability / best.probability).min(1.0);
            let correction = PHASE_GAIN * trust * self.phase_error(own);
            self.position += f64::from(correction);
            self.mean_hops =
                (self.mean_hops + trust * STEER_EVERY_HOPS as f32).min(LONGEST_MEAN_HOPS);
            self.period_hops *= 1.0 - correction * self.period_hops / self.mean_hops;
            if trust > 0.9 && (own.period_hops / self.period_hops - 1.0).abs() > TEMPO_DOUBT {
                self.period_hops += 0.1 * (own.period_hops - self.period_hops);
                self.mean_hops = SHORTEST_MEAN_HOPS;
            }
        }
        if is_convincing(best) {
            self.coast_hops = (COAST_SECONDS * HOPS_PER_SECOND) as u32;
        }
    }

    /// The flywheel's phase at the moment that the network is now reporting.
    fn heard_phase(&self) -> f32 {
        self.position.rem_euclid(1.0) as f32 - HEARING_DELAY_HOPS / self.period_hops
    }

    fn phase_error(&self, grid: Grid) -> f32 {
        let error = grid.phase - self.heard_phase();
        error - error.round()
    }

    fn find_bar(&mut self, downbeat_chance: f32) {
        self.accents = self.accents.map(|accent| accent * retention(10.0));
        let nearest = self.position.round();
        if (self.position - nearest).abs() < 0.2 {
            let beat = nearest.rem_euclid(BAR_BEATS as f64) as usize % BAR_BEATS;
            self.accents[beat] += downbeat_chance;
            if self.accents[beat] > 1.3 * self.accents[self.first_beat] + 0.2 {
                self.first_beat = beat;
            }
        }
    }

    fn has_beat(&self) -> bool {
        self.coast_hops > 0
    }

    /// The tempo, if the music has a beat.
    pub fn bpm(&self) -> Option<f32> {
        self.has_beat().then(|| 60.0 * HOPS_PER_SECOND / self.period_hops)
    }

    /// The position in beats. A bar begins on each multiple of four.
    pub fn beats(&self) -> f64 {
        self.position + (BAR_BEATS - self.first_beat) as f64
    }

    /// From 0 to 1: how well the music bears the flywheel out just now.
    pub fn confidence(&self) -> f32 {
        self.confidence
    }
}
