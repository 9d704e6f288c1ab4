//! The `demo` source: a house groove with a breakdown, a build and a drop.
//!
//! Each sound is synthesised once, and the song is a score that says which sounds start on which sixteenth.
//! Mixing them is cheap, and any point of the song can be played without playing what came before.

use std::f32::consts::TAU;
use std::sync::LazyLock;

/// The groove's sample rate.
pub const RATE_HZ: u32 = 44_100;
/// The samples in a sixteenth note, at 126 BPM.
pub const STEP_SAMPLES: usize = 5250;
pub const BEAT_SECONDS: f64 = (4 * STEP_SAMPLES) as f64 / RATE_HZ as f64;
const BAR_STEPS: usize = 16;
const SONG_STEPS: usize = 24 * BAR_STEPS;
/// A minor, F, C and G as MIDI notes: the bass, then the chord.
const CHORDS: [(f32, [f32; 3]); 4] = [
    (33.0, [57.0, 60.0, 64.0]),
    (29.0, [57.0, 60.0, 65.0]),
    (36.0, [55.0, 60.0, 64.0]),
    (31.0, [55.0, 59.0, 62.0]),
];

static KIT: LazyLock<Kit> = LazyLock::new(Kit::new);

/// The sound of one sixteenth of the song, which repeats for ever.
pub fn step_samples(step: usize) -> Vec<f32> {
    let mut mix = vec![0.0; STEP_SAMPLES];
    for age in 0..=step.min(2 * BAR_STEPS) {
        KIT.score((step - age) % SONG_STEPS, |sound, gain| {
            let rest = sound.get(age * STEP_SAMPLES..).unwrap_or_default();
            mix.iter_mut().zip(rest).for_each(|(sum, sample)| *sum += 0.62 * gain * sample);
        });
    }
    mix
}

struct Kit {
    kick: Vec<f32>,
    clap: Vec<f32>,
    closed_hat: Vec<f32>,
    open_hat: Vec<f32>,
    crash: Vec<f32>,
    /// Only the build needs it, and it is long.
    riser: LazyLock<Vec<f32>>,
    bass: [Vec<f32>; 4],
    stabs: [Vec<f32>; 4],
    plucks: [[Vec<f32>; 3]; 4],
    pads: LazyLock<[Vec<f32>; 4]>,
}

impl Kit {
    fn new() -> Self {
        Self {
            kick: kick(),
            clap: clap(),
            closed_hat: cymbal(0.018),
            open_hat: cymbal(0.06),
            crash: cymbal(0.4),
            riser: LazyLock::new(riser),
            bass: CHORDS.map(|(root, _)| bass(root)),
            stabs: CHORDS.map(|(_, notes)| saws(&notes, 0.4, |t| (-t / 0.11).exp())),
            plucks: CHORDS.map(|(_, notes)| {
                notes.map(|note| saws(&[note + 12.0], 0.2, |t| (-t / 0.05).exp()))
            }),
            pads: LazyLock::new(|| {
                CHORDS.map(|(_, notes)| saws(&notes, 2.0, |t| 0.45 * (t / 0.12).min(1.0)))
            }),
        }
    }

    /// Calls `play` with each sound that starts on this sixteenth, and its gain.
    fn score(&self, step: usize, mut play: impl FnMut(&[f32], f32)) {
        let (bar, place) = (step / BAR_STEPS, step % BAR_STEPS);
        let chord = bar % 4;
        if bar >= 8 && !(bar == 15 && place >= 12) {
            let accent = if place % 4 == 0 { 0.2 } else { 0.13 };
            play(&self.plucks[chord][[0, 2, 1, 2, 0, 1, 2, 1][place % 8]], accent);
        }
        if (12..16).contains(&bar) {
            if place == 0 {
                play(&self.pads[chord], 0.55);
            }
            if (bar, place) == (14, 0) {
                play(&self.riser, 0.3);
            }
            if (bar == 14 && place % 2 == 0) || (bar == 15 && place < 13) {
                play(&self.clap, 0.12 + 0.012 * (step - 14 * BAR_STEPS) as f32);
            }
            return;
        }
        if place % 4 == 0 {
            play(&self.kick, 0.9);
        }
        if place == 0 && bar % 8 == 0 && bar > 0 {
            play(&self.crash, 0.22);
        }
        if place % 8 == 4 || (bar % 4 == 3 && place == 15) {
            play(&self.clap, 0.5);
        }
        if place % 4 == 2 {
            play(&self.open_hat, 0.24);
            play(&self.bass[chord], 0.36);
        } else if place % 4 == 3 || (bar >= 4 && place % 4 == 1) {
            play(&self.closed_hat, 0.13);
        }
        if matches!(place, 0 | 3 | 6 | 10) || (bar >= 16 && place == 13) {
            play(&self.stabs[chord], if bar >= 16 { 0.5 } else { 0.38 });
        }
    }
}

/// Samples a function of time, with a short fade at the end so that it does not click.
fn sound(seconds: f32, mut sample: impl FnMut(f32) -> f32) -> Vec<f32> {
    let times = (0..(seconds * RATE_HZ as f32) as usize).map(|n| n as f32 / RATE_HZ as f32);
    times.map(|t| sample(t) * ((seconds - t) / 0.03).min(1.0)).collect()
}

fn pitch_hz(note: f32) -> f32 {
    440.0 * ((note - 69.0) / 12.0).exp2()
}

/// A state-variable filter.
#[derive(Default)]
struct Filter {
    low: f32,
    band: f32,
}

impl Filter {
    fn run(&mut self, input: f32, cutoff_hz: f32) -> &Self {
        let rate = TAU * cutoff_hz / RATE_HZ as f32;
        self.low += rate * self.band;
        self.band += rate * (input - self.low - 0.9 * self.band);
        self
    }
}

/// White noise that is the same in every run and every release.
fn noise() -> impl FnMut() -> f32 {
    let mut state = 1_u32;
    move || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        state as i32 as f32 / i32::MAX as f32
    }
}

fn kick() -> Vec<f32> {
    let mut click = noise();
    sound(0.27, |t| {
        let turns = 48.0 * t + 150.0 * 0.024 * (1.0 - (-t / 0.024).exp());
        let body = (1.6 * (TAU * turns).sin() * (-t / 0.1).exp()).tanh();
        body + 0.25 * click() * (-t / 0.002).exp()
    })
}

fn clap() -> Vec<f32> {
    let (mut hands, mut filter) = (noise(), Filter::default());
    sound(0.25, |t| {
        let envelope = if t < 0.02 { -(t % 0.01) / 0.005 } else { -(t - 0.02) / 0.05 }.exp();
        2.2 * filter.run(hands(), 1500.0).band * envelope
    })
}

fn cymbal(decay_seconds: f32) -> Vec<f32> {
    let (mut metal, mut before) = (noise(), [0.0; 2]);
    sound(decay_seconds * 4.0 + 0.03, |t| {
        let now = metal();
        let bright = 0.45 * (now - 1.6 * before[0] + 0.6 * before[1]);
        before = [now, before[0]];
        bright * (-t / decay_seconds).exp()
    })
}

fn riser() -> Vec<f32> {
    let (mut air, mut filter) = (noise(), Filter::default());
    sound(3.7, |t| filter.run(air(), 400.0 * t.exp2()).band * t / 3.7)
}

fn bass(note: f32) -> Vec<f32> {
    let (hz, mut filter) = (pitch_hz(note), Filter::default());
    sound(0.21, |t| {
        let saw = 2.0 * (2.0 * hz * t + 0.5).fract() - 1.0;
        let growl = filter.run(saw, 250.0 + 700.0 * (-t / 0.07).exp()).low;
        (0.7 * (TAU * hz * t).sin() + 0.5 * growl) * (t / 0.015).min(1.0)
    })
}

/// Two detuned saws a note, through a filter that opens with the envelope.
fn saws(notes: &[f32], seconds: f32, envelope: impl Fn(f32) -> f32) -> Vec<f32> {
    let voices: Vec<f32> = notes.iter().flat_map(|n| [n - 0.07, n + 0.07]).map(pitch_hz).collect();
    let mut filter = Filter::default();
    sound(seconds, |t| {
        let sum: f32 = voices.iter().map(|hz| (hz * (t + 0.1)).fract() - 0.5).sum();
        let level = envelope(t);
        filter.run(sum, 500.0 + 3000.0 * level).low * level / (notes.len() as f32).sqrt()
    })
}
