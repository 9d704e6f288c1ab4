//! A tap on every command that a show is given, whoever gave it. Takes are recorded from it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crossbeam_channel::{Receiver, Sender};

use super::{Command, Show};

/// Some seconds of a flood.
const QUEUED_COMMANDS: usize = 1 << 16;

/// The reader's end. It ends when the journal is closed.
pub struct Journal {
    pub commands: Receiver<Entry>,
    /// The show never waits for a reader, so one that stalls loses commands.
    pub lost: Arc<AtomicU64>,
}

/// A command, after the show's time of its arrival.
type Entry = (f64, Command);

/// The show's end.
#[derive(Debug, Default)]
pub(super) struct JournalWriter(Option<(Sender<Entry>, Arc<AtomicU64>)>);

impl Clone for JournalWriter {
    /// What is done to a copy of the show is no part of the performance.
    fn clone(&self) -> Self {
        Self(None)
    }
}

impl JournalWriter {
    pub fn write(&self, command: &Command, now_seconds: f64) {
        if let Some((commands, lost)) = &self.0
            && commands.try_send((now_seconds, command.clone())).is_err()
        {
            lost.fetch_add(1, Ordering::Relaxed);
        }
    }
}

impl Show {
    /// Closes any journal before it.
    pub fn open_journal(&mut self) -> Journal {
        let (sender, commands) = crossbeam_channel::bounded(QUEUED_COMMANDS);
        let lost = Arc::<AtomicU64>::default();
        self.journal = JournalWriter(Some((sender, lost.clone())));
        Journal { commands, lost }
    }

    pub fn close_journal(&mut self) {
        self.journal = JournalWriter(None);
    }
}
