//! The show as the threads of `live` share it.
//!
//! The control thread applies a command the moment it arrives, and the render thread copies values
//! once a frame; each holds the lock for microseconds. The window never takes it: it has a
//! [`Remote`], so however it stalls, it cannot hold up the projector.

use std::sync::Arc;
use std::time::{Duration, Instant};

use arc_swap::ArcSwap;
use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use parking_lot::{Mutex, MutexGuard};

use super::{Command, Show};
use crate::report::{Notices, Report};

const SNAPSHOT_PERIOD: Duration = Duration::from_millis(10);
const QUEUED_COMMANDS: usize = 4096;

#[derive(Clone)]
pub struct SharedShow {
    show: Arc<Mutex<Show>>,
    snapshot: Arc<ArcSwap<Show>>,
    origin: Instant,
}

impl SharedShow {
    pub fn new(show: Show) -> Self {
        let snapshot = Arc::new(ArcSwap::from_pointee(show.clone()));
        Self { show: Arc::new(Mutex::new(show)), snapshot, origin: Instant::now() }
    }

    /// The show's time, in seconds.
    pub fn now(&self) -> f64 {
        self.seconds_at(Instant::now())
    }

    /// The show's time at `instant`.
    pub fn seconds_at(&self, instant: Instant) -> f64 {
        instant.saturating_duration_since(self.origin).as_secs_f64()
    }

    /// The render thread waits for this lock: no disk, socket or long work while it is held.
    pub fn lock(&self) -> MutexGuard<'_, Show> {
        self.show.lock()
    }

    pub fn apply(&self, command: &Command) -> Result<(), Report> {
        self.lock().apply(command, self.now())
    }

    /// Starts the thread that applies a remote's commands and renews the snapshot. It ends with the
    /// last clone of the remote.
    pub fn open_remote(&self, notices: Notices) -> std::io::Result<Remote> {
        let (commands, inbox) = crossbeam_channel::bounded(QUEUED_COMMANDS);
        let shared = self.clone();
        std::thread::Builder::new()
            .name("show".into())
            .spawn(move || shared.serve(&inbox, &notices))?;
        Ok(Remote { commands, snapshot: self.snapshot.clone() })
    }

    fn serve(&self, inbox: &Receiver<Command>, notices: &Notices) {
        loop {
            let first = match inbox.recv_timeout(SNAPSHOT_PERIOD) {
                Err(RecvTimeoutError::Disconnected) => return,
                received => received.ok(),
            };
            for command in first.into_iter().chain(inbox.try_iter().take(QUEUED_COMMANDS)) {
                if let Err(report) = Report::catch("a command", || self.apply(&command)).flatten() {
                    notices.post(report);
                }
            }
            let snapshot = self.lock().clone();
            self.snapshot.store(Arc::new(snapshot));
        }
    }
}

/// How the window plays the show.
#[derive(Clone)]
pub struct Remote {
    commands: Sender<Command>,
    snapshot: Arc<ArcSwap<Show>>,
}

impl Remote {
    /// Waits rather than drop a command, should the queue ever be full.
    pub fn send(&self, command: Command) {
        // The receiver lives as long as any remote does.
        _ = self.commands.send(command);
    }

    pub fn snapshot(&self) -> Arc<Show> {
        self.snapshot.load_full()
    }
}
