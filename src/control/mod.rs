//! Playing the show from outside: MIDI, OSC and the mapping files between them and the controls.
//!
//! The [`router`] is pure: a message, the show and the time give commands and feedback. Around it
//! is one thread, the [`dispatcher`], which applies commands the moment a message arrives and never
//! waits for a disk, a driver or a network. Whatever can block has a thread of its own:
//!
//! ```text
//! MIDI ports ──┐             ┌─> the show
//! OSC sockets ─┼─> dispatcher ┼─> lights (MIDI ports), feedback (OSC outbox)
//! the watcher ─┘             └─> a Status for the window, edits for the watcher
//! ```

mod address;
mod choices;
mod config_watcher;
mod dispatcher;
mod handle;
mod mapping;
mod midi;
mod monitor;
mod osc;
mod peers;
mod replay;
mod router;
mod status;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

use std::thread::JoinHandle;
use std::time::Duration;

pub use choices::Choices;
pub use handle::{Controllers, Settings, start};
pub use osc::packet::{Argument, Message as OscMessage};
pub use osc::parse_osc_address;
pub use replay::{Performance, Recording, Score, Take};
pub use status::{BindingRow, Clash, Learn, MessageStatus, Status};
#[cfg(test)]
pub use status::{Counters, OscPort};

use self::midi::system::{MidiSystem, Platform};
use crate::report::{Notices, Report};

/// The names of the MIDI inputs that are plugged in.
pub fn midi_ports() -> Result<Vec<String>, Report> {
    Ok(Platform::open()?.inputs().into_iter().map(|port| port.name).collect())
}

/// Runs `work` on a thread until it returns. If it panics, that is reported and it is run again.
fn contain(
    name: &'static str,
    notices: &Notices,
    mut work: impl FnMut() + Send + 'static,
) -> Option<JoinHandle<()>> {
    const PAUSE: Duration = Duration::from_millis(250);
    let own_notices = notices.clone();
    let spawned = std::thread::Builder::new().name(name.into()).spawn(move || {
        let mut pause = PAUSE;
        while let Err(report) = Report::catch(name, &mut work) {
            own_notices.post(report);
            std::thread::sleep(pause);
            pause = (pause * 2).min(PAUSE * 16);
        }
    });
    let refused = |error| {
        Report::error("ERR_INTERNAL", format!("cannot start the thread for {name}: {error}"))
    };
    spawned.map_err(|error| notices.post(refused(error))).ok()
}
