//! What the room sees while the worst content is cued: a real `live` with flat red on air, timed from
//! the moment of the cue, so that its load counts too. It needs a display.

use std::time::{Duration, Instant};

use super::burdens::{self, FLAT, HEAVY_EFFECT, HEAVY_SHADER, PHOTO, SLOW_COMPILE, SLOW_SCRIPT};
use super::child::LiveChild;
use super::{Row, broke};
use crate::control::Argument;
use crate::live::stats;
use crate::report::Report;
use crate::show::preset::bank::RECALL;
use crate::show::{ChannelParam, Deck, output_settings};

/// The rate must stay above 0.8 of what it was.
const MOST_SLOWDOWN: f64 = 1.25;
const SETTLING: Duration = Duration::from_secs(2);

struct Stretch {
    rate: f64,
    least_scale: f64,
    longest_gap: Duration,
    most_memory: f64,
}

pub fn run(length: Duration) -> Result<Vec<Row>, Report> {
    let home = tempfile::tempdir().map_err(broke)?;
    burdens::write(home.path())?;
    burdens::write_photo(home.path())?;
    let mut show = LiveChild::start(home.path(), &format!("--preset {FLAT} --size 640x360"))?;
    show.wait_for(&stats::HAS_PICTURE, |has| has.float() == Some(1.0))?;
    let mut rows = Vec::new();
    for burden in [HEAVY_SHADER, HEAVY_EFFECT, SLOW_SCRIPT, PHOTO, SLOW_COMPILE] {
        show.send(&RECALL, [Argument::Text(FLAT.into())]);
        std::thread::sleep(SETTLING);
        show.wait_for(&stats::LOADING, |loads| loads.float() == Some(0.0))?;
        std::thread::sleep(SETTLING);
        let before = watch(&mut show, length)?;
        let address =
            if burden == HEAVY_EFFECT { RECALL } else { Deck::B.param(ChannelParam::Scene) };
        show.send(&address, [Argument::Text(burden.into())]);
        let cued = watch(&mut show, length)?;
        if show.log().contains("ERR_") {
            return Err(broke(show.log()));
        }
        let row = |name: &str, value, unit| {
            Row::new(format!("{}_{name}", burden.replace('-', "_")), value, unit)
        };
        rows.extend([
            row("rate_before", before.rate, "fps"),
            row("slowdown", before.rate / cued.rate, "x").at_most(MOST_SLOWDOWN),
            row("scale_lost", 1.0 - cued.least_scale, "").at_most(0.0),
            row("longest_gap", cued.longest_gap.as_secs_f64() * 1000.0, "ms"),
            row("memory", cued.most_memory / before.most_memory, "x"),
        ]);
    }
    Ok(rows)
}

fn watch(show: &mut LiveChild, length: Duration) -> Result<Stretch, Report> {
    let (first, began) = (show.number(&stats::PRESENTED)?, Instant::now());
    let mut stretch =
        Stretch { rate: 0.0, least_scale: 1.0, longest_gap: Duration::ZERO, most_memory: 0.0 };
    let (mut frames, mut moved_at) = (first, began);
    while began.elapsed() < length {
        std::thread::sleep(Duration::from_millis(20));
        stretch.least_scale = stretch.least_scale.min(show.number(&output_settings::RENDER_SCALE)?);
        stretch.most_memory = stretch.most_memory.max(show.number(&stats::MEMORY)?);
        let now = show.number(&stats::PRESENTED)?;
        stretch.longest_gap = stretch.longest_gap.max(moved_at.elapsed());
        if std::mem::replace(&mut frames, now) != now {
            moved_at = Instant::now();
        }
    }
    Ok(Stretch { rate: (frames - first) / began.elapsed().as_secs_f64(), ..stretch })
}
