//! What the soak does to the show, and how it brings the show back to rest.

use std::time::{Duration, Instant};

use rosc::OscType;

use super::gaps::Gaps;
use crate::bench::broke;
use crate::bench::burdens::{HEAVY_SHADER, SLOW_SCRIPT};
use crate::bench::child::{LiveChild, PATIENCE};
use crate::control::Argument;
use crate::live::faults::{self, BLOCKED_FOR};
use crate::live::{quarantine, stats};
use crate::report::Report;
use crate::show::preset::bank;
use crate::show::{ChannelId, ChannelParam, Deck, LayerId, ParamId, mix, output_settings};

const SCENE_PERIOD: Duration = Duration::from_secs(2);
const FLOOD_A_SECOND: f64 = 2000.0;
/// On average one fault of each kind in this many scene changes.
const CHANGES_A_FAULT: usize = 50;
const MEASURED_PRESET: &str = "default";
const MEASURED_SCENES: [&str; 2] = ["aurora", "bauhaus"];
const LAYERS_PLAYED: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    Rehearsed(ParamId),
    HeavyCue,
    SlowScript,
    Layer,
    Recall,
}

const FAULTS: [Fault; 9] = [
    Fault::Rehearsed(faults::LOSE_DEVICE),
    Fault::Rehearsed(faults::LOSE_SURFACE),
    Fault::Rehearsed(faults::BLOCK_WINDOW),
    Fault::Rehearsed(faults::PANIC_LOADER),
    Fault::Rehearsed(faults::RESTART_SOUND),
    Fault::HeavyCue,
    Fault::SlowScript,
    Fault::Layer,
    Fault::Recall,
];

pub struct Night {
    pub show: LiveChild,
    pub changes: u32,
    pub faults: u32,
    pub gaps: Gaps,
    random: fastrand::Rng,
    scenes: Vec<String>,
    /// It must not be faded to.
    heavy_deck: Option<Deck>,
    /// Until then the window cannot make again what a lost device took from it.
    blocked_until: Instant,
}

impl Night {
    pub fn new(show: LiveChild, seed: u64, scenes: Vec<String>) -> Self {
        let (random, blocked_until) = (fastrand::Rng::with_seed(seed), Instant::now());
        Self {
            show,
            changes: 0,
            faults: 0,
            gaps: Gaps::new(),
            random,
            scenes,
            heavy_deck: None,
            blocked_until,
        }
    }

    /// Returns the time from a hang to the next picture.
    pub fn hang(&mut self) -> Result<Duration, Report> {
        let has_picture = |has: OscType| has.float() == Some(1.0);
        self.show.wait_for(&stats::HAS_PICTURE, has_picture)?;
        self.show.send(&faults::HANG, []);
        self.faults += 1;
        let began = Instant::now();
        // Its presses are counted from 0 again.
        self.show.wait_for(&faults::HANG, |presses| presses != OscType::Int(0))?;
        self.show.wait_for(&faults::HANG, |presses| presses == OscType::Int(0))?;
        self.show.wait_for(&stats::HAS_PICTURE, has_picture)?;
        Ok(began.elapsed())
    }

    /// Returns the count of resources and the memory, back at rest.
    pub fn play(&mut self, length: Duration) -> Result<[f64; 2], Report> {
        self.show.set(&output_settings::GOVERNOR, 1.0);
        // The first is the shipped one, so that the faults also hit what it prepares ahead.
        self.show.set(&bank::SET_LIST, 0.0);
        self.gaps.resume();
        let began = Instant::now();
        let (mut sent, mut next_change) = (0.0, began);
        // However short the run, each kind of fault is in it.
        let mut owed = FAULTS.to_vec();
        while began.elapsed() < length || !owed.is_empty() {
            if Instant::now() >= next_change {
                next_change += SCENE_PERIOD;
                let is_running_out =
                    length.saturating_sub(began.elapsed()) < SCENE_PERIOD * (owed.len() as u32 + 1);
                if !self.replace_heavy_cue()? {
                    let by_chance = FAULTS.get(self.random.usize(..CHANGES_A_FAULT)).copied();
                    self.change_scene(is_running_out.then(|| owed.pop()).flatten().or(by_chance))?;
                }
            }
            while sent < began.elapsed().as_secs_f64() * FLOOD_A_SECOND {
                // Not from the seeded numbers: how many are sent by when differs from run to run.
                let deck = Deck::BOTH[fastrand::usize(..2)];
                let address = format!("{}/macro/{}", deck.prefix(), fastrand::u8(1..=9));
                self.show.set(&address, 0.5 + 0.3 * (sent / FLOOD_A_SECOND).sin());
                sent += 1.0;
            }
            self.gaps.note(self.show.number(&stats::PRESENTED)?);
            std::thread::sleep(Duration::from_millis(5));
        }
        while self.replace_heavy_cue()? {
            std::thread::sleep(SCENE_PERIOD);
        }
        self.rest()
    }

    fn any_scene(&mut self) -> String {
        self.random.choice(&self.scenes).cloned().unwrap_or_default()
    }

    fn load(&self, channel: impl Into<ChannelId>, scene: &str) {
        self.show.send(&channel.into().param(ChannelParam::Scene), [Argument::Text(scene.into())]);
    }

    fn change_scene(&mut self, fault: Option<Fault>) -> Result<(), Report> {
        let (deck, scene) = (Deck::BOTH[self.changes as usize % 2], self.any_scene());
        self.changes += 1;
        self.faults += u32::from(fault.is_some());
        if fault == Some(Fault::HeavyCue) {
            return self.cue_heavy_shader(deck);
        }
        self.load(deck, if fault == Some(Fault::SlowScript) { SLOW_SCRIPT } else { &scene });
        self.show.send(&mix::AUTO, []);
        match fault {
            Some(Fault::Layer) => {
                let (layer, scene) =
                    (LayerId::ALL[self.random.usize(..LAYERS_PLAYED)], self.any_scene());
                self.load(layer, &scene);
                self.show.set(&layer.param(crate::show::LayerParam::Opacity), self.random.f64());
            }
            Some(Fault::Recall) => self.show.send(&bank::NEXT, []),
            Some(Fault::Rehearsed(fault)) => {
                self.show.send(&fault, []);
                let unblocked = self.blocked_until.max(Instant::now());
                if fault == faults::BLOCK_WINDOW {
                    self.blocked_until = unblocked + BLOCKED_FOR;
                } else if fault == faults::LOSE_DEVICE || fault == faults::LOSE_SURFACE {
                    self.gaps.expect_one_after(unblocked);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn cue_heavy_shader(&mut self, deck: Deck) -> Result<(), Report> {
        let away = f64::from(deck == Deck::A);
        self.show.send(&format!("{}/value", mix::CROSSFADE), [Argument::Float(away)]);
        if self.show.number(&mix::CROSSFADE)? == away {
            self.load(deck, HEAVY_SHADER);
            self.heavy_deck = Some(deck);
        }
        Ok(())
    }

    /// Returns whether the deck may still have it.
    fn replace_heavy_cue(&mut self) -> Result<bool, Report> {
        let Some(deck) = self.heavy_deck else { return Ok(false) };
        let playing = self.show.wait_for(&deck.param(ChannelParam::Scene), |_| true)?;
        if playing == OscType::String(HEAVY_SHADER.into()) {
            let scene = self.any_scene();
            self.load(deck, &scene);
        } else if self.show.number(&stats::LOADING)? == 0.0 {
            self.heavy_deck = None;
        }
        Ok(self.heavy_deck.is_some())
    }

    fn rest(&mut self) -> Result<[f64; 2], Report> {
        self.show.set(&output_settings::GOVERNOR, 0.0);
        self.show.send(&bank::RECALL, [Argument::Text(MEASURED_PRESET.into())]);
        let (began, mut counts) = (Instant::now(), Vec::new());
        // Loads, a lost device and the destruction queue have all settled once the count stands still.
        while counts.len() < 5 {
            self.show.send(&quarantine::RELEASE, []);
            self.show.set(&mix::CROSSFADE, 0.5);
            let unready = self.show.number(&stats::LOADING)? + self.show.number(&stats::UNREADY)?;
            let mut at_rest = unready == 0.0 && Instant::now() > self.blocked_until;
            for (deck, scene) in Deck::BOTH.into_iter().zip(MEASURED_SCENES) {
                let address = deck.param(ChannelParam::Scene);
                if self.show.wait_for(&address, |_| true)? != OscType::String(scene.into()) {
                    self.load(deck, scene);
                    at_rest = false;
                }
            }
            let frames = self.show.number(&stats::PRESENTED)?;
            std::thread::sleep(Duration::from_millis(600));
            self.show.wait_for(&stats::PRESENTED, |now| {
                now.float().is_some_and(|now| f64::from(now) > frames)
            })?;
            let count = self.show.number(&stats::RESOURCES)?;
            counts.retain(|&earlier| at_rest && earlier == count);
            counts.push(count);
            if began.elapsed() > PATIENCE {
                return Err(broke("the show did not come to rest"));
            }
        }
        Ok([counts[0], self.show.number(&stats::MEMORY)?])
    }
}
