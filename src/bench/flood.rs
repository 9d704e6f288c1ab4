//! A flood of OSC, one message to a datagram: fader moves, with presses and unknown addresses
//! among them. What the system drops before we read it is counted apart from what we lose.

use std::time::{Duration, Instant};

use super::{BenchShow, Row, broke};
use crate::control::{Argument, OscMessage};
use crate::report::Report;
use crate::show::{Catalog, SharedShow, Show, mix, tempo};

const MESSAGES_A_SECOND: f64 = 20_000.0;
/// Memory is compared with what it is after this share of the run.
const WARM_UP: f64 = 0.2;
const DRAINED_AFTER: Duration = Duration::from_millis(500);

pub fn run(length: Duration) -> Result<Vec<Row>, Report> {
    let show = SharedShow::new(Show::new(Catalog::default()));
    let stage = BenchShow::new(&show)?;
    let total = (length.as_secs_f64() * MESSAGES_A_SECOND) as u64;
    let (mut last_value, mut warm_bytes, began) = (0.0, None, Instant::now());
    for number in 0..total {
        if number as f64 > began.elapsed().as_secs_f64() * MESSAGES_A_SECOND {
            std::thread::sleep(Duration::from_millis(1));
        }
        let message = match number % 50 {
            0 => OscMessage::new(&*tempo::RESYNC, []),
            1 => OscMessage::new(format!("/unknown/{number}"), []),
            _ => {
                last_value = (number % 9973) as f32 / 9973.0;
                OscMessage::new(&*mix::CROSSFADE, [Argument::Float(last_value.into())])
            }
        };
        stage.sender.send(&message.encode()).map_err(broke)?;
        if number == (total as f64 * WARM_UP) as u64 {
            warm_bytes = resident_bytes();
        }
    }
    let rate = total as f64 / began.elapsed().as_secs_f64();
    let mut status = stage.controllers.status();
    loop {
        std::thread::sleep(DRAINED_AFTER);
        if std::mem::replace(&mut status, stage.controllers.status()).counters == status.counters {
            break;
        }
    }
    let presses =
        status.monitor.iter().find(|row| row.message == *tempo::RESYNC).map_or(0, |row| row.count);
    let show = show.lock();
    let fired = show.control(&tempo::RESYNC).map_or(0, |control| control.presses);
    let mut rows = vec![
        Row::new("rate", rate, "messages/s"),
        Row::new("received", status.counters.osc as f64, ""),
        Row::new("dropped_by_the_system", total.saturating_sub(status.counters.osc) as f64, ""),
        Row::new("presses_received", presses as f64, ""),
        Row::new("presses_lost", (presses as f64 - f64::from(fired)).abs(), "").at_most(0.0),
        Row::new("last_value_error", (show.number(mix::CROSSFADE) - last_value).abs().into(), "")
            .at_most(0.0),
    ];
    if let Some((warm, end)) = warm_bytes.zip(resident_bytes()) {
        rows.push(Row::new("memory_after_warm_up", warm / f64::from(1 << 20), "MiB"));
        rows.push(Row::new("memory_at_end_to_that", end / warm, "x").at_most(1.05));
    }
    Ok(rows)
}

fn resident_bytes() -> Option<f64> {
    memory_stats::memory_stats().map(|memory| memory.physical_mem as f64)
}
