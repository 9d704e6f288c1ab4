//! Decides when a hit fires: the drums from the network's chances, the rest from plain rises.
//!
//! The kick has two paths with a latch each, so neither can lock the other out. The main path gives a full
//! kick, at most four a second. The quick path gives the strokes of a roll or a fill, capped at 0.7.

use super::bands::Bands;
use super::levels::BANDS;
use super::network::Chances;
use super::{follow, retention};
use crate::audio::dsp::ramp;
use crate::show::{Signal, Signals};

const KICK_CHANCE: f32 = 0.5;
const SNARE_CHANCE: f32 = 0.5;
const HAT_CHANCE: f32 = 0.45;
const MAIN_KICK_HOPS: u32 = 24;
const QUICK_KICK_HOPS: u32 = 8;
const QUICK_KICK_STRENGTH: f64 = 0.7;
/// A wall of bass hides its kicks. After this long behind one, the beat stands in for them.
const WALL_HOPS: u32 = 150;
const WALL_LEVEL: f64 = 0.6;
const WALL_STRENGTH: f64 = 0.6;
const WALL_MAX_BPM: f64 = 145.0;

/// Fires when its condition becomes true, and then rests.
#[derive(Default)]
struct Latch {
    was_true: bool,
    rest_hops: u32,
}

impl Latch {
    fn fires(&mut self, condition: bool, rest_hops: u32) -> bool {
        self.rest_hops = self.rest_hops.saturating_sub(1);
        let fires = condition && !self.was_true && self.rest_hops == 0;
        self.was_true = condition;
        if fires {
            self.rest_hops = rest_hops;
        }
        fires
    }
}

/// Measures how far a level has jumped above its own recent past.
#[derive(Default)]
struct Rise {
    past: f32,
}

impl Rise {
    fn strength(&mut self, level: f32) -> f64 {
        let strength = ramp(0.12, 0.5, level - self.past);
        follow(&mut self.past, level, 0.06);
        strength.into()
    }
}

#[derive(Default)]
pub struct Hits {
    main_kick: Latch,
    quick_kick: Latch,
    wall_hops: u32,
    snare: Latch,
    hat: Latch,
    onset: Latch,
    mean_flux: f32,
    peak_flux: f32,
    bands: [Rise; 4],
    whole: Rise,
}

impl Hits {
    /// Writes the strength of each hit of this hop into `fired`, which already holds the beat.
    pub fn hear(&mut self, bands: &Bands, chances: &Chances, now: &Signals, fired: &mut Signals) {
        fired[Signal::Kick] = self.kick(chances.kick, now, fired[Signal::Beat] > 0.0);
        if self.snare.fires(chances.snare > SNARE_CHANCE, 7) {
            fired[Signal::Snare] = 1.0;
        }
        if self.hat.fires(chances.hat > HAT_CHANCE, 5) {
            fired[Signal::Hat] = 1.0;
        }
        for (band, rise) in BANDS.iter().zip(&mut self.bands) {
            fired[band.hit] = rise.strength(now[band.level] as f32);
        }
        fired[Signal::Transient] = self.whole.strength(bands.loudness / bands.peak);

        let flux = bands.flux();
        self.peak_flux = flux.max(self.peak_flux * retention(1.0)).clamp(0.2, 0.8);
        if self.onset.fires(flux > 1.8 * self.mean_flux + 0.05, 6) {
            fired[Signal::Onset] = (flux / self.peak_flux).clamp(0.4, 1.0).into();
        }
        follow(&mut self.mean_flux, flux, 0.4);
    }

    fn kick(&mut self, chance: f32, now: &Signals, is_beat: bool) -> f64 {
        let main = self.main_kick.fires(chance > KICK_CHANCE, MAIN_KICK_HOPS);
        let quick = self.quick_kick.fires(chance > KICK_CHANCE, QUICK_KICK_HOPS);
        let is_wall = now[Signal::BassSmooth] > WALL_LEVEL && !main && !quick;
        self.wall_hops = if is_wall { self.wall_hops.saturating_add(1) } else { 0 };
        if main {
            1.0
        } else if quick {
            QUICK_KICK_STRENGTH
        } else if is_beat && self.wall_hops > WALL_HOPS && now[Signal::Bpm] <= WALL_MAX_BPM {
            WALL_STRENGTH
        } else {
            0.0
        }
    }
}
