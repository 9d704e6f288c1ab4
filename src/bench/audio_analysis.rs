//! What the analysis costs and how soon it answers, on the demo groove read from a WAV file.

use std::time::{Duration, Instant};

use super::{Row, broke, percentile};
use crate::audio::{DEMO_BEAT_SECONDS, Events, Source, write_wav};
use crate::report::Report;
use crate::show::Tuning;

/// `length` is that of the music, which is analysed as fast as it can be.
pub fn run(length: Duration) -> Result<Vec<Row>, Report> {
    let folder = tempfile::tempdir().map_err(broke)?;
    let path = folder.path().join("groove.wav");
    write_wav(&Source::Demo, 0.0, length.as_secs_f64(), &path)?;
    let start = Instant::now();
    let (events, _) = Events::of_file(&path, Tuning::default())?;
    let share = start.elapsed().as_secs_f64() / length.as_secs_f64();
    let median_ms = |times: &[f64]| {
        let off_beat =
            |time: &f64| (time - (time / DEMO_BEAT_SECONDS).round() * DEMO_BEAT_SECONDS).abs();
        1000.0 * percentile(&mut times.iter().map(off_beat).collect::<Vec<_>>(), 0.5)
    };
    Ok(vec![
        Row::new("share_of_a_core", 100.0 * share, "%").at_most(3.0),
        Row::new("kick_after_its_attack", median_ms(&events.kicks), "ms").at_most(25.0),
        Row::new("beat_off_the_grid", median_ms(&events.beats), "ms"),
    ])
}
