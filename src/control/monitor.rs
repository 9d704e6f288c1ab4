//! The monitor of incoming messages, and their counters.
//!
//! It keeps one row for each thing heard from, so a channel that is sent every frame cannot scroll
//! a button press away, and a flood costs no memory. A row is put into words only when it is shown.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Instant;

use super::midi::message::{self as midi, Voice};
use super::osc::packet;
use super::router::Outcome;
use super::status::{Counters, MessageStatus, MonitorRow};
use crate::show::{Address, Control, ControlKind};

const ROWS: usize = 200;
/// Dropped messages that reach the log, in a whole run.
const LOGGED: usize = 20;
const KEPT_ARGUMENTS: usize = 8;

pub enum Heard {
    /// With the device's name.
    Midi(Arc<str>, midi::Message),
    /// With no message if none could be read.
    Osc(IpAddr, Option<packet::Message>),
}

/// The first control that a message changed, as it left it.
pub type Changed = Option<(Address, Control)>;

struct Entry {
    heard: Heard,
    outcome: Outcome,
    changed: Changed,
    count: u64,
    at: Instant,
    row: Option<Arc<MonitorRow>>,
}

#[derive(Default)]
pub struct Monitor {
    pub counters: Counters,
    hasher: RandomState,
    entries: HashMap<u64, Entry>,
    shown: Arc<Vec<Arc<MonitorRow>>>,
    is_stale: bool,
    logged: usize,
}

impl Monitor {
    pub fn note(&mut self, mut heard: Heard, outcome: Outcome, changed: Changed, at: Instant) {
        self.count(&heard, &outcome);
        let key = self.key(&heard, &outcome);
        if let Heard::Osc(_, Some(message)) = &mut heard {
            message.arguments.truncate(KEPT_ARGUMENTS);
            message.arguments.shrink_to_fit();
        }
        let count = self.entries.get(&key).map_or(1, |entry| entry.count + 1);
        let entry = Entry { heard, outcome, changed, count, at, row: None };
        if count == 1 && entry.outcome.verdict() == MessageStatus::Dropped && self.logged < LOGGED {
            self.logged += 1;
            let MonitorRow { from, message, outcome, .. } = entry.in_words();
            let last =
                if self.logged == LOGGED { " (more are shown only in the monitor)" } else { "" };
            log::warn!("dropped {message} from {from}: {outcome}{last}");
        }
        self.entries.insert(key, entry);
        self.is_stale = true;
        if self.entries.len() >= 2 * ROWS {
            let mut ages: Vec<(Instant, u64)> =
                self.entries.iter().map(|(&key, entry)| (entry.at, key)).collect();
            ages.select_nth_unstable(ROWS)
                .0
                .iter()
                .for_each(|(_, key)| _ = self.entries.remove(key));
        }
    }

    fn count(&mut self, heard: &Heard, outcome: &Outcome) {
        let Counters { midi, osc, applied, malformed, unknown, refused } = &mut self.counters;
        *(if matches!(heard, Heard::Midi(..)) { midi } else { osc }) += 1;
        *match (outcome, outcome.verdict()) {
            (Outcome::Malformed(_), _) => malformed,
            (Outcome::Refused, _) => refused,
            (_, MessageStatus::Dropped) => unknown,
            (_, MessageStatus::Applied) => applied,
            (_, MessageStatus::Ignored) => return,
        } += 1;
    }

    /// A release has its own row, so that it does not hide what its press did.
    fn key(&self, heard: &Heard, outcome: &Outcome) -> u64 {
        let apart = matches!(outcome, Outcome::NoPress | Outcome::Echo);
        match heard {
            Heard::Osc(sender, Some(message)) => {
                self.hasher.hash_one((sender, &message.address, apart))
            }
            Heard::Osc(sender, None) => self.hasher.hash_one((sender, outcome.to_string())),
            Heard::Midi(device, midi::Message::Voice(channel, voice)) => {
                let number = match *voice {
                    Voice::Note { number, .. } | Voice::Cc { number, .. } => number,
                    _ => 0,
                };
                self.hasher.hash_one((
                    device,
                    channel,
                    std::mem::discriminant(voice),
                    number,
                    apart,
                ))
            }
            Heard::Midi(device, message) => {
                self.hasher.hash_one((device, std::mem::discriminant(message)))
            }
        }
    }

    /// The latest first.
    pub fn rows(&mut self) -> Arc<Vec<Arc<MonitorRow>>> {
        if std::mem::take(&mut self.is_stale) {
            let row = |entry: &mut Entry| {
                let row = entry.row.take().unwrap_or_else(|| Arc::new(entry.in_words()));
                entry.row.insert(row).clone()
            };
            let mut rows: Vec<_> = self.entries.values_mut().map(row).collect();
            rows.sort_unstable_by_key(|row| std::cmp::Reverse(row.at));
            rows.truncate(ROWS);
            self.shown = Arc::new(rows);
        }
        self.shown.clone()
    }
}

impl Entry {
    fn in_words(&self) -> MonitorRow {
        let (from, message) = match &self.heard {
            Heard::Midi(device, message) => (device.to_string(), message.to_string()),
            Heard::Osc(sender, message) => (
                sender.to_string(),
                message.as_ref().map_or("a packet".into(), ToString::to_string),
            ),
        };
        let outcome = match (&self.outcome, &self.changed) {
            (Outcome::Played, Some((address, control))) => match control.spec.kind {
                ControlKind::Trigger => format!("pressed {address}"),
                ControlKind::Float { .. } => format!("{address} = {:.3}", control.value.number()),
                _ => format!("{address} = {}", control.raw()),
            },
            (outcome, _) => outcome.to_string(),
        };
        MonitorRow {
            from,
            message,
            outcome,
            verdict: self.outcome.verdict(),
            count: self.count,
            at: self.at,
        }
    }
}
