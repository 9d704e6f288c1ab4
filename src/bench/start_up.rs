//! A real `live` with the default show: how soon it has a picture, and how much memory it takes.

use std::time::{Duration, Instant};

use super::child::LiveChild;
use super::{Row, broke, percentile};
use crate::live::stats;
use crate::report::Report;

const WARM_STARTS: usize = 3;

pub fn run(length: Duration) -> Result<Vec<Row>, Report> {
    let has_display =
        ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(|name| std::env::var_os(name).is_some());
    if cfg!(target_os = "linux") && !has_display {
        log::warn!("There is no display to start a show on.");
        return Ok(Vec::new());
    }
    let home = tempfile::tempdir().map_err(broke)?;
    let (mut starts, mut memory) = (Vec::new(), 0.0);
    // The first start fills the caches.
    for start in 0..=WARM_STARTS {
        let began = Instant::now();
        let mut show = LiveChild::start(home.path(), "--fresh --size 1280x720")?;
        show.wait_for(&stats::HAS_PICTURE, |has| has.float() == Some(1.0))?;
        starts.push(began.elapsed().as_secs_f64());
        show.wait_for(&stats::LOADING, |loads| loads.float() == Some(0.0))?;
        if start == WARM_STARTS {
            std::thread::sleep(length);
            memory = show.number(&stats::MEMORY)? * f64::from(1 << 20) / 1e6;
        }
    }
    Ok(vec![
        Row::new("first_picture", percentile(&mut starts[1..], 0.5), "s").at_most(1.0),
        Row::new("memory", memory, "MB").at_most(500.0),
    ])
}
