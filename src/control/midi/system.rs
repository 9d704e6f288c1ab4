//! The platform's MIDI ports, behind a trait so that hot-plug can be tested without a MIDI system.
//! Every call may block, and belongs to the ports thread.

use std::any::Any;

use midir::{MidiIO, MidiInput, MidiOutput};

use super::names::OWN_CLIENT;
use crate::report::Report;

/// A port as it is listed now. Neither part is sure to outlast an unplugging.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    pub id: String,
    pub name: String,
}

/// Takes the bytes of MIDI messages. Dropping one that an output gave closes the port.
pub type Sink = Box<dyn FnMut(&[u8]) + Send>;

pub trait MidiSystem {
    fn inputs(&self) -> Vec<Port>;
    fn outputs(&self) -> Vec<Port>;
    /// Feeds `sink`, from any thread, until the result is dropped.
    fn listen(&self, port: &Port, sink: Sink) -> Result<Box<dyn Any + Send>, String>;
    fn open_output(&self, port: &Port) -> Result<Sink, String>;
}

/// ALSA, CoreMIDI or WinMM, or JACK with the feature `jack-midi`.
pub struct Platform {
    input: MidiInput,
    output: MidiOutput,
}

impl Platform {
    pub fn open() -> Result<Self, Report> {
        let (message, hint) = match cfg!(feature = "jack-midi") {
            true => ("no JACK server is running, so MIDI is off", "Start JACK."),
            false if cfg!(target_os = "linux") => {
                ("there is no ALSA sequencer, so MIDI is off", "Load it: `sudo modprobe snd-seq`.")
            }
            false => ("the MIDI system did not start, so MIDI is off", "Check the MIDI drivers."),
        };
        let missing = |_| {
            Report::notice("ERR_MIDI_SYSTEM", message)
                .hint(format!("{hint} OSC and the control window work without it."))
        };
        let input = MidiInput::new(OWN_CLIENT).map_err(missing)?;
        Ok(Self { input, output: MidiOutput::new(OWN_CLIENT).map_err(missing)? })
    }
}

fn list<Side: MidiIO>(side: &Side, id: fn(&Side::Port) -> String) -> Vec<Port> {
    let named = |port: Side::Port| Some(Port { id: id(&port), name: side.port_name(&port).ok()? });
    let ports = side.ports().into_iter().filter_map(named);
    ports.filter(|port| !port.name.contains(OWN_CLIENT)).collect()
}

const GONE: &str = "the port has gone";

impl MidiSystem for Platform {
    fn inputs(&self) -> Vec<Port> {
        list(&self.input, midir::MidiInputPort::id)
    }

    fn outputs(&self) -> Vec<Port> {
        list(&self.output, midir::MidiOutputPort::id)
    }

    fn listen(&self, port: &Port, mut sink: Sink) -> Result<Box<dyn Any + Send>, String> {
        let client = MidiInput::new(OWN_CLIENT).map_err(|error| error.to_string())?;
        // Windows gives all ports of one device the same id.
        let is_it = |found: &_| client.port_name(found).is_ok_and(|name| name == port.name);
        let found = client.ports().into_iter().find(|found| found.id() == port.id && is_it(found));
        match client.connect(&found.ok_or(GONE)?, "in", move |_, bytes, ()| sink(bytes), ()) {
            Ok(connection) => Ok(Box::new(connection)),
            Err(error) => Err(error.to_string()),
        }
    }

    fn open_output(&self, port: &Port) -> Result<Sink, String> {
        let client = MidiOutput::new(OWN_CLIENT).map_err(|error| error.to_string())?;
        let is_it = |found: &_| client.port_name(found).is_ok_and(|name| name == port.name);
        let found = client.ports().into_iter().find(|found| found.id() == port.id && is_it(found));
        let mut connection =
            client.connect(&found.ok_or(GONE)?, "out").map_err(|error| error.to_string())?;
        // A send fails only when the device has gone, which the next scan finds.
        Ok(Box::new(move |bytes| _ = connection.send(bytes)))
    }
}
