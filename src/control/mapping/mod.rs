//! Mapping files: which message plays which control.
//!
//! A mapping is plain data, checked once when it is read. It names controls by address and keeps
//! values as they were written, because what stands at an address changes with the scene.

pub mod catalog;
pub mod edit;
mod entry;
mod items;
mod parse;
#[cfg(test)]
mod tests;

use std::fmt;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;

use super::midi::encoder::Encoding;
use super::midi::message::Channel;
use super::midi::names::DeviceName;
use super::osc::packet::{Argument, Message};
use crate::files::{Location, RawValue};

#[derive(Clone, Debug, PartialEq)]
pub struct Mapping {
    /// The file's name without its extension.
    pub id: String,
    pub name: String,
    pub location: Location,
    /// Part of a port's name; with none, any port.
    pub device: Option<String>,
    /// Which of several devices of one model.
    pub unit: Option<u32>,
    /// MIDI messages sent whenever the device appears.
    pub startup: Vec<Vec<u8>>,
    pub peer: Option<Peer>,
    pub bindings: Vec<Arc<Binding>>,
}

impl Mapping {
    pub fn has_midi(&self) -> bool {
        let is_midi = |binding: &Arc<Binding>| matches!(binding.source, Source::Midi(..));
        !self.startup.is_empty() || self.bindings.iter().any(is_midi)
    }

    pub fn fits(&self, device: &DeviceName) -> bool {
        self.device.as_ref().is_none_or(|part| device.contains(part))
            && self.unit.is_none_or(|unit| unit == device.unit)
    }
}

/// A program that speaks OSC on ports of its own, or only when it is asked.
#[derive(Clone, Debug, PartialEq)]
pub struct Peer {
    pub listen: Option<SocketAddr>,
    pub send: Option<SocketAddr>,
    pub subscribe: Vec<Message>,
    /// The address by which the program says that it has started, and has forgotten us.
    pub renew_on: Option<String>,
}

/// A knob, key or wheel, whatever its channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    Note(u8),
    Cc(u8),
    /// By the number of the coarse half.
    Cc14(u8),
    Nrpn(u16),
    Bend,
    Pressure,
    KeyPressure(u8),
    /// One program as a button, or any program as a number.
    Program(Option<u8>),
}

impl Input {
    /// Its key and value in a mapping file.
    pub fn written(self) -> (&'static str, String) {
        match self {
            Self::Note(number) => ("note", number.to_string()),
            Self::Cc(number) => ("cc", number.to_string()),
            Self::Cc14(number) => ("cc14", number.to_string()),
            Self::Nrpn(number) => ("nrpn", number.to_string()),
            Self::Bend => ("bend", true.to_string()),
            Self::Pressure => ("pressure", true.to_string()),
            Self::KeyPressure(note) => ("key_pressure", note.to_string()),
            Self::Program(number) => ("program", number.map_or("any".into(), |n| n.to_string())),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct OscSource {
    pub address: String,
    /// The index of the argument to use; `None` for all that are not matched on.
    pub argument: Option<usize>,
    /// Arguments, by index, that must have these values.
    pub matching: Vec<(usize, Argument)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// With no channel, on any.
    Midi(Input, Option<Channel>),
    Osc(OscSource),
}

impl Source {
    /// Whether it is a button for certain.
    pub fn is_key(&self) -> bool {
        matches!(self, Self::Midi(Input::Note(_) | Input::Program(Some(_)), _))
    }

    /// Whether it falls to zero when the hand leaves it.
    pub fn springs_back(&self) -> bool {
        matches!(self, Self::Midi(Input::Note(_) | Input::Pressure | Input::KeyPressure(_), _))
    }

    /// Whether one message could set off both.
    pub fn overlaps(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Midi(a, own), Self::Midi(b, theirs)) => {
                a == b && own.zip(*theirs).is_none_or(|(own, theirs)| own == theirs)
            }
            (Self::Osc(a), Self::Osc(b)) => {
                a.address == b.address
                    && (a.matching.is_empty() || b.matching.is_empty() || a.matching == b.matching)
            }
            _ => false,
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Osc(osc) => {
                f.write_str(&osc.address)?;
                osc.argument.iter().try_for_each(|index| write!(f, " [{}]", index + 1))
            }
            Self::Midi(input, channel) => {
                match input {
                    Input::Note(number) => write!(f, "Note {number}"),
                    Input::Cc(number) => write!(f, "CC {number}"),
                    Input::Cc14(number) => write!(f, "CC {number} (14-bit)"),
                    Input::Nrpn(number) => write!(f, "NRPN {number}"),
                    Input::Bend => f.write_str("Bend"),
                    Input::Pressure => f.write_str("Pressure"),
                    Input::KeyPressure(note) => write!(f, "Key pressure {note}"),
                    Input::Program(Some(number)) => write!(f, "Program {number}"),
                    Input::Program(None) => f.write_str("Program"),
                }?;
                channel.iter().try_for_each(|channel| write!(f, " ch {channel}"))
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    Control(String),
    /// Opens the shift layer of this name.
    Shift(String),
    /// Hides what a mapping further down does with the same source.
    Nothing,
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Control(address) => f.write_str(address),
            Self::Shift(shift_layer) => write!(f, "shift layer {shift_layer}"),
            Self::Nothing => f.write_str("nothing"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Mode {
    /// The control goes where the source is.
    Absolute,
    Momentary,
    Toggle,
    Trigger,
    Step,
    Set,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Takeover {
    #[default]
    Jump,
    Pickup,
    Scale,
}

/// How travel, 0 to 1, is spread over a binding's range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Curve {
    Power(f64),
    /// Slow at both ends.
    S,
}

impl Curve {
    pub fn apply(self, travel: f64) -> f64 {
        match self {
            Self::Power(power) => travel.powf(power),
            Self::S => 0.5 - 0.5 * (travel * std::f64::consts::PI).cos(),
        }
    }

    pub fn undo(self, shaped: f64) -> f64 {
        match self {
            Self::Power(power) => shaped.powf(power.recip()),
            Self::S => (1.0 - 2.0 * shaped).acos() / std::f64::consts::PI,
        }
    }
}

/// What to send for a button's light. A ring gets the control's position in place of the two values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Led {
    pub on: u8,
    pub off: u8,
    /// With none, the binding's own.
    pub channel: Option<Channel>,
}

/// One source and one target. A line of a file with several targets gives several.
#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    /// Its place in the file's list of bindings.
    pub entry: usize,
    pub source: Source,
    pub target: Target,
    /// It works only while this shift layer is open.
    pub shift_layer: Option<String>,
    /// With none, what suits the source and the control.
    pub mode: Option<Mode>,
    pub relative: Option<Encoding>,
    pub takeover: Takeover,
    /// The numbers that the source sends at its two ends.
    pub input: Option<[f64; 2]>,
    /// In the control's own unit.
    pub range: Option<[f64; 2]>,
    pub invert: bool,
    pub curve: Curve,
    pub smooth: Duration,
    /// In the control's own unit.
    pub step: Option<f64>,
    pub value: Option<RawValue>,
    pub led: Option<Led>,
    /// The mappings further down play this source too.
    pub also: bool,
}

impl Binding {
    /// A binding with nothing but its two ends.
    pub fn plain(source: Source, target: Target) -> Self {
        Self {
            entry: 0,
            source,
            target,
            shift_layer: None,
            mode: None,
            relative: None,
            takeover: Takeover::Jump,
            input: None,
            range: None,
            invert: false,
            curve: Curve::Power(1.0),
            smooth: Duration::ZERO,
            step: None,
            value: None,
            led: None,
            also: false,
        }
    }

    /// What sets it apart from a plain binding, in a few words.
    pub fn options(&self) -> String {
        let lower = |word: &dyn fmt::Debug| format!("{word:?}").to_lowercase();
        let words = [
            self.shift_layer.as_ref().map(|shift_layer| format!("with {shift_layer}")),
            self.relative.map(|_| "encoder".to_owned()),
            self.mode.map(|mode| lower(&mode)),
            self.value.as_ref().map(RawValue::to_string),
            self.step.map(|step| format!("by {step}")),
            self.range.map(|[from, to]| format!("{from} to {to}")),
            self.invert.then(|| "inverted".to_owned()),
            (self.takeover != Takeover::Jump).then(|| lower(&self.takeover)),
        ];
        words.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    pub fn address(&self) -> Option<&str> {
        match &self.target {
            Target::Control(address) => Some(address),
            Target::Shift(_) | Target::Nothing => None,
        }
    }
}
