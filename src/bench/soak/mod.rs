//! A long night in a short time: a real `live`, driven over OSC with scene changes, a flood and
//! faults at random. It is measured twice in the same state, after a warm-up and at the end.

mod gaps;
mod night;

use std::time::Duration;

use self::night::Night;
use super::child::LiveChild;
use super::{Row, broke, burdens};
use crate::files::Home;
use crate::library::Library;
use crate::report::Report;
use crate::show::Role;

/// What the supervisor logs.
const CRASH: &str = "the show crashed";
const LINES_BEFORE_A_CRASH: usize = 60;
const WARM_UP: f64 = 0.25;

pub fn run(length: Duration, seed: u64, [width, height]: [u32; 2]) -> Result<Vec<Row>, Report> {
    let home = tempfile::tempdir().map_err(broke)?;
    let library = Library::shipped(Home::under(home.path()));
    let scenes = library.of_role(Role::Scene).map(|item| item.id.clone()).collect();
    burdens::write(home.path())?;
    let show =
        LiveChild::start(home.path(), &format!("--rehearse-faults --size {width}x{height}"))?;
    let mut night = Night::new(show, seed, scenes);
    // A restart between the two measurements would hide a leak, so the hangs come before and after.
    let mut play = || {
        let first_hang = night.hang()?;
        let warm = night.play(length.mul_f64(WARM_UP))?;
        let end = night.play(length.mul_f64(1.0 - WARM_UP))?;
        Ok((warm, end, [first_hang, night.hang()?]))
    };
    let measured: Result<_, Report> = play();
    let said = night.show.log();
    let ([warm_resources, warm_memory], [resources, memory], hangs) =
        measured.inspect_err(|_| log::warn!("{said}"))?;
    let crashes = said.matches(CRASH).count().abs_diff(hangs.len());
    for (at, _) in said.match_indices(CRASH).filter(|_| crashes > 0) {
        let before: Vec<&str> = said[..at].lines().rev().take(LINES_BEFORE_A_CRASH).collect();
        before.iter().rev().for_each(|line| log::warn!("{line}"));
        log::warn!("{}", said[at..].lines().next().unwrap_or_default());
    }
    Ok(vec![
        Row::new("scene_changes", night.changes.into(), ""),
        Row::new("faults", night.faults.into(), ""),
        Row::new("crashes", crashes as f64, "").at_most(0.0),
        Row::new("longest_gap_after_a_hang", hangs[0].max(hangs[1]).as_secs_f64(), "s"),
        Row::new("longest_gap_after_a_loss", night.gaps.longest.as_secs_f64(), "s"),
        Row::new("longest_other_gap", night.gaps.longest_unexplained.as_secs_f64(), "s"),
        Row::new("resources_after_warm_up", warm_resources, ""),
        Row::new("resources_at_end", resources, ""),
        Row::new("resources_gained_or_lost", (resources - warm_resources).abs(), "").at_most(0.0),
        Row::new("memory_after_warm_up", warm_memory, "MiB"),
        Row::new("memory_at_end_to_that", memory / warm_memory, "x").at_most(1.1),
    ])
}
