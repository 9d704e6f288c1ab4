//! Tells a kick from a bass note, and a beat from an off-beat, with a small recurrent network.
//!
//! No threshold on a band can do either: a bass note rises as a kick does, and the loudest onset of a bar is
//! often between the beats. The network sees only the past, and costs 22,000 multiplications a hop.
//! `scripts/drum_network` makes its weights.

use std::sync::LazyLock;

use half::f16;

use super::bands::FEATURES;
use crate::audio::dsp::dot;

const LOCAL: usize = 48;
const MEMORY: usize = 48;
const HEAD: usize = 32;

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
}

/// A dense layer, a gated recurrent unit, and two dense layers over both.
pub struct Network {
    memory: [f32; MEMORY],
}

impl Network {
    pub fn new() -> Self {
        Self { memory: [0.0; MEMORY] }
    }

    pub fn hear(&mut self, features: &[f32; FEATURES]) -> Chances {
        let weights = &mut WEIGHTS.as_slice();
        let local = layer::<LOCAL>(weights, features).map(rectified);
        let new = layer::<{ 3 * MEMORY }>(weights, &local);
        let old = layer::<{ 3 * MEMORY }>(weights, &self.memory);
        for (cell, memory) in self.memory.iter_mut().enumerate() {
            let [reset, keep] = [cell, MEMORY + cell].map(|gate| sigmoid(new[gate] + old[gate]));
            let candidate = (new[2 * MEMORY + cell] + reset * old[2 * MEMORY + cell]).tanh();
            *memory = keep * *memory + (1.0 - keep) * candidate;
        }
        let mut both = [0.0; LOCAL + MEMORY];
        both[..LOCAL].copy_from_slice(&local);
        both[LOCAL..].copy_from_slice(&self.memory);
        let head = layer::<HEAD>(weights, &both).map(rectified);
        let [kick, snare, hat, beat, downbeat] = layer(weights, &head).map(sigmoid);
        debug_assert!(weights.is_empty(), "the weights are for another shape of network");
        Chances { kick, snare, hat, beat, downbeat }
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
