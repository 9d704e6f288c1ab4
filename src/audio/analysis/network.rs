//! Tells a kick from a bass note, and a beat from an off-beat, with two small neural networks.
//!
//! No threshold on a band can do either: a bass note rises as a kick does, and the loudest onset of a bar is
//! often between the beats. The first network is recurrent, and answers at once. It remembers the song, which
//! helps it to know this song's kick, but also lets it talk itself into a wrong beat. The second sees only
//! 0.6 s, so each of its answers is fresh evidence. It answers late, after hearing how the sound went on,
//! which costs nothing because the beat is predicted anyway.
//!
//! Together they take 37,000 multiplications a hop. `scripts/drum_network` makes their weights.

use std::collections::VecDeque;
use std::sync::LazyLock;

use half::f16;

use super::bands::{FEATURES, silent_features};
use crate::audio::dsp::dot;

const LOCAL: usize = 48;
const MEMORY: usize = 48;
const HEAD: usize = 32;
const REST_HOPS: usize = 64;
const PULSE: usize = 32;
/// How many hops back each layer of the second network looks.
const PULSE_SPANS: [usize; 6] = [1, 2, 4, 8, 16, 32];
/// How many hops late the second network answers.
pub const PULSE_DELAY_HOPS: usize = 10;

static WEIGHTS: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let (pairs, _) = include_bytes!("network.bin").as_chunks();
    pairs.iter().map(|pair| f16::from_le_bytes(*pair).to_f32()).collect()
});

/// How likely it is that each of these began 7 to 27 ms ago.
#[derive(Clone, Copy, Debug, Default)]
pub struct Chances {
    pub kick: f32,
    pub snare: f32,
    pub hat: f32,
    pub beat: f32,
    pub downbeat: f32,
    /// The second network's word on the beat, [`PULSE_DELAY_HOPS`] later.
    pub pulse: f32,
}

#[derive(Clone)]
pub struct Network {
    memory: [f32; MEMORY],
    /// What went into each layer of the second network, the oldest first.
    past: [VecDeque<[f32; PULSE]>; PULSE_SPANS.len()],
}

impl Network {
    /// As it is after a silence, so that it is ready for a kick on the very first sample.
    pub fn new() -> Self {
        static RESTED: LazyLock<Network> = LazyLock::new(|| {
            let mut network = Network::blank();
            (0..REST_HOPS).for_each(|_| _ = network.hear(&silent_features()));
            network
        });
        RESTED.clone()
    }

    fn blank() -> Self {
        Self {
            memory: [0.0; MEMORY],
            past: PULSE_SPANS.map(|span| vec![[0.0; PULSE]; span].into()),
        }
    }

    pub fn hear(&mut self, features: &[f32; FEATURES]) -> Chances {
        let weights = &mut WEIGHTS.as_slice();
        let [kick, snare, hat, beat, downbeat] = self.drums(weights, features).map(sigmoid);
        let [pulse] = self.pulse(weights, features).map(sigmoid);
        debug_assert!(weights.is_empty(), "the weights are for another shape of network");
        Chances { kick, snare, hat, beat, downbeat, pulse }
    }

    /// A dense layer, a gated recurrent unit, and two dense layers over both.
    fn drums(&mut self, weights: &mut &[f32], features: &[f32; FEATURES]) -> [f32; 5] {
        let local = layer::<LOCAL>(weights, features).map(rectified);
        let new = layer::<{ 3 * MEMORY }>(weights, &local);
        let old = layer::<{ 3 * MEMORY }>(weights, &self.memory);
        for (cell, memory) in self.memory.iter_mut().enumerate() {
            let [reset, keep] = [cell, MEMORY + cell].map(|gate| sigmoid(new[gate] + old[gate]));
            let candidate = (new[2 * MEMORY + cell] + reset * old[2 * MEMORY + cell]).tanh();
            *memory = keep * *memory + (1.0 - keep) * candidate;
        }
        let head = layer::<HEAD>(weights, [local, self.memory].as_flattened()).map(rectified);
        layer(weights, &head)
    }

    /// A stack of dilated convolutions, each added to its input.
    fn pulse(&mut self, weights: &mut &[f32], features: &[f32; FEATURES]) -> [f32; 1] {
        let mut now = layer::<PULSE>(weights, features).map(rectified);
        for past in &mut self.past {
            let then = past.pop_front().unwrap_or_default();
            past.push_back(now);
            let change = layer::<PULSE>(weights, [now, then].as_flattened());
            now.iter_mut().zip(change).for_each(|(cell, change)| *cell += 0.5 * rectified(change));
        }
        layer(weights, &now)
    }
}

/// Takes `N` rows from the front of `weights`, each with its bias last, and applies them.
fn layer<const N: usize>(weights: &mut &[f32], input: &[f32]) -> [f32; N] {
    std::array::from_fn(|_| {
        let row;
        (row, *weights) = weights.split_at(input.len() + 1);
        dot(row, input) + row[input.len()]
    })
}

fn rectified(value: f32) -> f32 {
    value.max(0.0)
}

fn sigmoid(value: f32) -> f32 {
    1.0 / (1.0 + (-value).exp())
}
