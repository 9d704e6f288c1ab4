//! What the control window shows of the controllers. The control thread makes a new [`Status`]
//! about thirty times a second, and reading it never waits.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Instant;

use super::choices::Choices;
use super::mapping::Binding;
use super::midi::ports::DeviceId;
use crate::files::Location;

#[derive(Clone, Debug, Default)]
pub struct Status {
    /// The MIDI inputs that are plugged in.
    pub devices: Vec<MidiDevice>,
    pub osc_ports: Vec<OscPort>,
    /// What is in force. Change a copy and pass it to `Controllers::choose`.
    pub choices: Choices,
    /// The ids of the shipped OSC mappings, which `Choices::mappings` can turn on.
    pub optional_mappings: Vec<String>,
    /// Every binding that can play now: those of each device, then those for OSC.
    pub bindings: Arc<Vec<BindingRow>>,
    /// By address, where a fader is (0 to 1 of the control) that has yet to pick its control up.
    pub waiting: HashMap<String, f32>,
    pub learn: Learn,
    /// One row for each thing heard from, the latest first.
    pub monitor: Arc<Vec<Arc<MonitorRow>>>,
    pub counters: Counters,
}

impl Status {
    pub fn bindings_of<'a>(&'a self, address: &'a str) -> impl Iterator<Item = &'a BindingRow> {
        self.bindings.iter().filter(move |row| row.target == address)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct MidiDevice {
    /// The same each time it is plugged in; the second of a model ends in `#2`.
    pub name: String,
    pub enabled: bool,
    /// Why it could not be opened.
    pub problem: Option<String>,
    /// Whether its lights can be reached.
    pub has_output: bool,
    /// The names of the mappings that play it, first to last.
    pub mappings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct OscPort {
    pub address: SocketAddr,
    /// Why nothing is heard on it.
    pub problem: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct BindingRow {
    /// A device's name, or `OSC`.
    pub device: String,
    /// Such as `CC 7 ch 1`.
    pub source: String,
    /// An address, or the shift layer that it opens.
    pub target: String,
    /// Its shift layer, mode, range and so on, in a few words.
    pub options: String,
    pub file: Location,
    pub(super) device_id: Option<DeviceId>,
    pub(super) binding: Arc<Binding>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Learn {
    #[default]
    Idle,
    /// Waiting for a knob to move.
    Listening { address: String },
    /// It looks like an endless encoder, and must be turned the other way too.
    TurnBack { address: String, source: String },
    /// The source already plays `with`. Answer by `Controllers::settle_clash` or `cancel_learn`.
    Clash { address: String, source: String, with: Vec<String> },
    /// Shown for a few seconds.
    Learned { address: String, source: String },
}

/// What to do with the bindings that a newly learned source already has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clash {
    Replace,
    KeepBoth,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MessageStatus {
    Applied,
    /// Understood, but with nothing to do: a release, a repeat, a fader that waits.
    Ignored,
    /// Malformed, refused, or for nothing that exists.
    Dropped,
}

#[derive(Clone, Debug)]
pub struct MonitorRow {
    /// A device's name or a sender's address.
    pub from: String,
    /// The latest message.
    pub message: String,
    /// What it did, or why it did nothing.
    pub outcome: String,
    pub verdict: MessageStatus,
    /// How many messages the row stands for.
    pub count: u64,
    pub at: Instant,
}

/// Messages since the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    pub midi: u64,
    pub osc: u64,
    pub applied: u64,
    /// Cut-off, oversized or too deep packets, NaN, and stray MIDI bytes.
    pub malformed: u64,
    /// With no binding, to no control, or with a value that does not fit.
    pub unknown: u64,
    /// From a sender who is not allowed.
    pub refused: u64,
}
