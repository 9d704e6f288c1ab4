//! Every beat grid that the music might be on, each with its probability.
//!
//! A grid is a period and a phase, in whole hops. When a grid expects a beat, its probability is multiplied
//! by the evidence for one, and some of it leaks to the neighbouring tempi: this is the forward pass of a
//! hidden Markov model. A little probability is always left on every grid, so a new song is found as quickly
//! after an hour as at the start.

use std::ops::RangeInclusive;

use super::HOPS_PER_SECOND;

/// How unwilling a grid is to change tempo from one beat to the next.
const STIFFNESS: f32 = 100.0;
/// The chance, in each second, that the music has moved to an unrelated grid.
const JUMP_CHANCE: f32 = 0.001;
/// Of two tempi that fit equally well, listeners tap the one nearer to this.
const USUAL_BPM: f32 = 130.0;
/// The log-probability that a tempo one octave from the usual loses in a second.
const OCTAVE_COST: f32 = 1.0;
/// The neighbours on each side that a grid can leak to.
const REACH: usize = 3;
/// Grids this close in tempo, and in phase, count as the same.
const SAME_TEMPO: f32 = 0.04;
const SAME_PHASE_BEATS: f32 = 0.12;

/// A beat grid, with the probability that lies on and around it.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub period_hops: f32,
    /// The part of a beat that has passed since the last one.
    pub phase: f32,
    pub probability: f32,
}

/// All the phases of one period.
struct Lane {
    /// Entry `n` expects a beat when the hop's number, modulo the period, is `n`.
    probabilities: Vec<f32>,
    due: usize,
    /// The shares of a beat's probability that go to this lane and its neighbours.
    leaks: [f32; 2 * REACH + 1],
    leaving: f32,
    preference: f32,
}

pub struct Grids {
    lanes: Vec<Lane>,
}

impl Grids {
    pub fn new(bpm: &RangeInclusive<f32>) -> Self {
        let period = |bpm: f32| 60.0 * HOPS_PER_SECOND / bpm;
        let periods = period(*bpm.end()).floor() as usize..=period(*bpm.start()).ceil() as usize;
        let count = periods.clone().count();
        let lane = |hops: usize| {
            let leaks: [f32; 2 * REACH + 1] = std::array::from_fn(|n| {
                (-STIFFNESS * n.abs_diff(REACH) as f32 / hops as f32).exp()
            });
            let octaves = (hops as f32 / period(USUAL_BPM)).log2();
            Lane {
                probabilities: vec![1.0 / (count * hops) as f32; hops],
                due: 0,
                leaks: leaks.map(|leak| leak / leaks.iter().sum::<f32>()),
                leaving: 0.0,
                preference: (-OCTAVE_COST * octaves * octaves * hops as f32 / HOPS_PER_SECOND)
                    .exp(),
            }
        };
        Self { lanes: periods.map(lane).collect() }
    }

    /// Moves on a hop. `evidence` is how much likelier this hop's sound is on a beat than off one.
    pub fn observe(&mut self, evidence: f32) {
        let count = self.lanes.len();
        for lane in &mut self.lanes {
            lane.due = (lane.due + 1) % lane.probabilities.len();
            lane.leaving = lane.probabilities[lane.due];
        }
        for index in 0..count {
            let mut arriving = JUMP_CHANCE / HOPS_PER_SECOND / count as f32;
            for from in index.saturating_sub(REACH)..count.min(index + REACH + 1) {
                arriving += self.lanes[from].leaving * self.lanes[from].leaks[REACH + index - from];
            }
            let lane = &mut self.lanes[index];
            lane.probabilities[lane.due] = arriving * evidence * lane.preference;
        }
    }

    /// Scales the probabilities to a sum of 1, and returns the likeliest grid.
    pub fn settle(&mut self) -> Grid {
        let total: f32 = self.lanes.iter().map(|lane| lane.probabilities.iter().sum::<f32>()).sum();
        let (mut best, mut period, mut age) = (0.0, 1, 0);
        for lane in &mut self.lanes {
            let hops = lane.probabilities.len();
            for (slot, probability) in lane.probabilities.iter_mut().enumerate() {
                *probability /= total;
                if *probability > best {
                    (best, period, age) = (*probability, hops, (lane.due + hops - slot) % hops);
                }
            }
        }
        self.around(period as f32, age as f32 / period as f32)
    }

    /// The centre of the probability near a grid.
    pub fn around(&self, period_hops: f32, phase: f32) -> Grid {
        let (mut probability, mut period_shift, mut phase_shift) = (1e-20, 0.0, 0.0);
        for lane in &self.lanes {
            let hops = lane.probabilities.len();
            if (hops as f32 / period_hops - 1.0).abs() > SAME_TEMPO {
                continue;
            }
            for (slot, share) in lane.probabilities.iter().enumerate() {
                let offset = ((lane.due + hops - slot) % hops) as f32 / hops as f32 - phase;
                let offset = offset - offset.round();
                if offset.abs() <= SAME_PHASE_BEATS {
                    probability += share;
                    period_shift += share * (hops as f32 - period_hops);
                    phase_shift += share * offset;
                }
            }
        }
        Grid {
            period_hops: period_hops + period_shift / probability,
            phase: phase + phase_shift / probability,
            probability,
        }
    }
}
