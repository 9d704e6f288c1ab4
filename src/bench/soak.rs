//! A long night in a short time: a real `live`, driven over OSC with scene changes, a flood and
//! faults at random. It is measured twice in the same state, after a warm-up and at the end.

use std::time::{Duration, Instant};

use rosc::OscType;

use super::child::{LiveChild, PATIENCE};
use super::{Row, broke};
use crate::control::Argument;
use crate::files::{Home, Location, write_atomically};
use crate::library::Library;
use crate::live::faults::{self, BLOCKED_FOR};
use crate::live::stats;
use crate::report::Report;
use crate::show::preset::bank::SET_LIST;
use crate::show::{ChannelParam, Deck, ParamId, Role, mix, output_settings};

const SCENE_PERIOD: Duration = Duration::from_secs(2);
const FLOOD_A_SECOND: f64 = 2000.0;
/// On average one fault in this many scene changes.
const CHANGES_A_FAULT: usize = 10;
const FAULTS: [ParamId; 5] = [
    faults::LOSE_DEVICE,
    faults::LOSE_SURFACE,
    faults::BLOCK_WINDOW,
    faults::PANIC_LOADER,
    faults::RESTART_SOUND,
];
/// What the supervisor logs.
const CRASH: &str = "the show crashed";
const LINES_BEFORE_A_CRASH: usize = 60;
const WARM_UP: f64 = 0.25;
/// Each measurement has its own copies of these, so that no fault can have set them aside.
const MEASURED_SCENES: [&str; 2] = ["aurora", "bauhaus"];
const MEASUREMENTS: [&str; 2] = ["warm", "end"];
/// Chosen for each measurement: a set list's next scenes are prepared ahead, unless a fault hit them.
const EMPTY_SET: &str = "empty";

struct Night {
    show: LiveChild,
    random: fastrand::Rng,
    scenes: Vec<String>,
    changes: u32,
    faults: u32,
    /// Until then the window cannot make again what a lost device took from it.
    blocked_until: Instant,
}

pub fn run(length: Duration, seed: u64, [width, height]: [u32; 2]) -> Result<Vec<Row>, Report> {
    let home = tempfile::tempdir().map_err(broke)?;
    let scenes: Vec<String> = Library::shipped(Home::under(home.path()))
        .of_role(Role::Scene)
        .map(|item| item.id.clone())
        .collect();
    for (scene, measurement) in
        MEASURED_SCENES.iter().flat_map(|scene| MEASUREMENTS.map(|own| (scene, own)))
    {
        for file in Location::shipped("scenes").join(scene).entries() {
            let copy =
                home.path().join(format!("scenes/{measurement}-{scene}/{}", file.file_name()));
            write_atomically(&copy, &file.read_bytes()?)?;
        }
    }
    let empty_set = home.path().join(format!("presets/sets/{EMPTY_SET}.yaml"));
    write_atomically(&empty_set, b"version: 1\nsteps: []\n")?;
    let show =
        LiveChild::start(home.path(), &format!("--rehearse-faults --size {width}x{height}"))?;
    let mut night = Night {
        show,
        random: fastrand::Rng::with_seed(seed),
        scenes,
        changes: 0,
        faults: 0,
        blocked_until: Instant::now(),
    };
    let measured = night
        .play(length.mul_f64(WARM_UP), MEASUREMENTS[0])
        .and_then(|warm| Ok((warm, night.play(length.mul_f64(1.0 - WARM_UP), MEASUREMENTS[1])?)));
    let said = night.show.log();
    let ([warm_resources, warm_memory], [resources, memory]) =
        measured.inspect_err(|_| log::warn!("{said}"))?;
    for (at, _) in said.match_indices(CRASH) {
        let before: Vec<&str> = said[..at].lines().rev().take(LINES_BEFORE_A_CRASH).collect();
        before.iter().rev().for_each(|line| log::warn!("{line}"));
        log::warn!("{}", said[at..].lines().next().unwrap_or_default());
    }
    Ok(vec![
        Row::new("scene_changes", night.changes.into(), ""),
        Row::new("faults", night.faults.into(), ""),
        Row::new("crashes", said.matches(CRASH).count() as f64, "").at_most(0.0),
        Row::new("resources_after_warm_up", warm_resources, ""),
        Row::new("resources_at_end", resources, ""),
        Row::new("resources_gained_or_lost", (resources - warm_resources).abs(), "").at_most(0.0),
        Row::new("memory_after_warm_up", warm_memory, "MiB"),
        Row::new("memory_at_end_to_that", memory / warm_memory, "x").at_most(1.1),
    ])
}

impl Night {
    /// Returns the count of resources and the memory, back at rest.
    fn play(&mut self, length: Duration, measurement: &str) -> Result<[f64; 2], Report> {
        self.show
            .wait_for(&mix::FRAMES, |frames| frames.float().is_some_and(|frames| frames > 0.0))?;
        self.show.set(&output_settings::GOVERNOR, 1.0);
        // The first is the shipped one, so that the faults also hit what it prepares ahead.
        self.show.set(&SET_LIST, 0.0);
        let began = Instant::now();
        let (mut sent, mut next_change) = (0.0, began);
        let mut faults_left = FAULTS.to_vec();
        while began.elapsed() < length {
            if Instant::now() >= next_change {
                next_change += SCENE_PERIOD;
                let deck = Deck::BOTH[self.changes as usize % 2];
                let scene = self.random.choice(&self.scenes).cloned().unwrap_or_default();
                self.show.send(&deck.param(ChannelParam::Scene), [Argument::Text(scene)]);
                self.show.send(&mix::AUTO, []);
                self.changes += 1;
                // However short the run, each kind of fault is in it.
                let is_running_out = length.saturating_sub(began.elapsed())
                    < SCENE_PERIOD * (faults_left.len() as u32 + 1);
                let owed = is_running_out.then(|| faults_left.pop()).flatten();
                if let Some(fault) = owed.or_else(|| {
                    FAULTS.get(self.random.usize(..FAULTS.len() * CHANGES_A_FAULT)).copied()
                }) {
                    self.show.send(&fault, []);
                    self.faults += 1;
                    if fault == faults::BLOCK_WINDOW {
                        self.blocked_until = self.blocked_until.max(Instant::now()) + BLOCKED_FOR;
                    }
                }
            }
            while sent < began.elapsed().as_secs_f64() * FLOOD_A_SECOND {
                // Not from the seeded numbers: how many are sent by when differs from run to run.
                let deck = Deck::BOTH[fastrand::usize(..2)];
                let address = format!("{}/macro/{}", deck.prefix(), fastrand::u8(1..=9));
                self.show.set(&address, 0.5 + 0.3 * (sent / FLOOD_A_SECOND).sin());
                sent += 1.0;
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        self.rest(measurement)
    }

    fn rest(&mut self, measurement: &str) -> Result<[f64; 2], Report> {
        self.show.set(&output_settings::GOVERNOR, 0.0);
        self.show.set(&mix::CROSSFADE, 0.5);
        let (began, mut counts) = (Instant::now(), Vec::new());
        // Loads, a lost device and the destruction queue have all settled once the count stands still.
        while counts.len() < 5 {
            let mut at_rest =
                self.show.number(&stats::LOADING)? == 0.0 && Instant::now() > self.blocked_until;
            at_rest &= self.choose(&SET_LIST, EMPTY_SET.to_owned())?;
            for (deck, scene) in Deck::BOTH.into_iter().zip(MEASURED_SCENES) {
                at_rest &= self
                    .choose(&deck.param(ChannelParam::Scene), format!("{measurement}-{scene}"))?;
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

    /// Returns whether it was chosen already.
    fn choose(&mut self, address: &str, id: String) -> Result<bool, Report> {
        let is_chosen = self.show.wait_for(address, |_| true)? == OscType::String(id.clone());
        if !is_chosen {
            self.show.send(address, [Argument::Text(id)]);
        }
        Ok(is_chosen)
    }
}
