//! Hot-plug. No MIDI system tells of a new port in the same way, so the list is polled. All of it
//! runs on its own thread, since opening a port or sending SysEx can block.

use std::any::Any;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};

use super::message::{self, Message};
use super::names::{DeviceName, is_way_back};
use super::system::{MidiSystem, Port, Sink};
use crate::report::{Notices, Report};

const SCAN_EVERY: Duration = Duration::from_millis(100);
/// Between tries at a port that another program holds.
const RETRY_AFTER: Duration = Duration::from_secs(1);

/// One plugging-in of one device. It is never used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DeviceId(pub u64);

#[derive(Clone, Debug, PartialEq)]
pub struct Device {
    pub id: DeviceId,
    pub name: DeviceName,
    pub enabled: bool,
    /// Why it could not be opened.
    pub problem: Option<String>,
    pub has_output: bool,
}

/// To the control thread, in one queue, so that a device is known before its first message.
#[derive(Debug)]
pub enum FromPorts {
    Devices(Vec<Device>),
    Message(DeviceId, Message, Instant),
}

pub enum ToPorts {
    Send(DeviceId, Vec<u8>),
    /// The devices, by their shown name, that are to be left to other programs.
    Disabled(Vec<String>),
}

struct OpenPort {
    device: Device,
    port: Port,
    connection: Option<Box<dyn Any + Send>>,
    output: Option<(Port, Sink)>,
    retry_at: Option<Instant>,
}

pub struct Ports {
    slots: Vec<OpenPort>,
    disabled: Vec<String>,
    last_id: u64,
    told: Vec<Device>,
    to_control: Sender<FromPorts>,
    notices: Notices,
}

impl Ports {
    pub fn new(disabled: Vec<String>, to_control: Sender<FromPorts>, notices: Notices) -> Self {
        Self { slots: Vec::new(), disabled, last_id: 0, told: Vec::new(), to_control, notices }
    }

    /// Serves until the sender of `requests` is dropped.
    pub fn run<System: MidiSystem>(
        &mut self,
        open: &impl Fn() -> Result<System, Report>,
        requests: &Receiver<ToPorts>,
    ) {
        let mut system = None;
        let mut pause = RETRY_AFTER;
        loop {
            if system.is_none() {
                // Said again, it would keep coming back to the top of the window.
                let is_first_try = pause == RETRY_AFTER;
                system =
                    open().map_err(|report| is_first_try.then(|| self.notices.post(report))).ok();
                // Each failed try prints from inside the system's library, so they grow rarer.
                pause = if system.is_some() { SCAN_EVERY } else { pause * 2 };
            }
            if let Some(system) = &system {
                self.scan(system, Instant::now());
            }
            let next_scan = Instant::now() + pause;
            while Instant::now() < next_scan {
                match requests.recv_deadline(next_scan) {
                    Ok(request) => self.serve(request),
                    Err(RecvTimeoutError::Timeout) => break,
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
        }
    }

    fn serve(&mut self, request: ToPorts) {
        match request {
            ToPorts::Disabled(names) => self.disabled = names,
            ToPorts::Send(id, bytes) => {
                let slot = self.slots.iter_mut().find(|slot| slot.device.id == id);
                if let Some((_, send)) = slot.and_then(|slot| slot.output.as_mut()) {
                    send(&bytes);
                }
            }
        }
    }

    fn scan(&mut self, system: &impl MidiSystem, now: Instant) {
        let (inputs, outputs) = (system.inputs(), system.outputs());
        self.slots.retain(|slot| inputs.contains(&slot.port));
        for port in inputs {
            if self.slots.iter().all(|slot| slot.port != port) {
                self.add(port);
            }
        }
        for slot in &mut self.slots {
            slot.device.enabled = !self.disabled.contains(&slot.device.name.to_string());
            if !slot.device.enabled {
                (slot.connection, slot.device.problem) = (None, None);
            }
            slot.output.take_if(|(port, _)| !slot.device.enabled || !outputs.contains(port));
        }
        self.tell();
        for index in 0..self.slots.len() {
            let slot = &self.slots[index];
            if slot.device.enabled && slot.retry_at.is_none_or(|at| now >= at) {
                let problem = self.connect(index, system, &outputs).err();
                let slot = &mut self.slots[index];
                slot.retry_at = problem.is_some().then_some(now + RETRY_AFTER);
                if let Some(reason) = problem.as_ref().filter(|_| slot.device.problem.is_none()) {
                    let message = format!("cannot open {}: {reason}", slot.device.name);
                    let hint = "Close any other program that uses it. Lumadeck keeps trying.";
                    self.notices.post(Report::warning("ERR_MIDI_PORT", message).hint(hint));
                }
                slot.device.problem = problem;
                self.tell();
            }
        }
    }

    /// A device takes the lowest free unit number, so its twin keeps the one it has.
    fn add(&mut self, port: Port) {
        let mut name = DeviceName::new(&port.name, 1);
        let names = || self.slots.iter().map(|slot| &slot.device.name);
        while names().any(|other| (&other.model, other.unit) == (&name.model, name.unit)) {
            name.unit += 1;
        }
        self.last_id += 1;
        let id = DeviceId(self.last_id);
        let device = Device { id, name, enabled: true, problem: None, has_output: false };
        self.slots.push(OpenPort { device, port, connection: None, output: None, retry_at: None });
    }

    fn connect(
        &mut self,
        index: usize,
        system: &impl MidiSystem,
        outputs: &[Port],
    ) -> Result<(), String> {
        let slot = &mut self.slots[index];
        if slot.connection.is_none() {
            let (id, to_control) = (slot.device.id, self.to_control.clone());
            let forward = move |bytes: &[u8]| {
                let at = Instant::now();
                // Waiting for room is better than losing a press, and the queue is seconds long.
                message::decode(bytes, |found| {
                    _ = to_control.send(FromPorts::Message(id, found, at))
                });
            };
            slot.connection = Some(system.listen(&slot.port, Box::new(forward))?);
        }
        if slot.output.is_none()
            && let Some(port) = self.way_back(&self.slots[index].port, outputs)
        {
            self.slots[index].output = Some((port.clone(), system.open_output(port)?));
        }
        Ok(())
    }

    fn way_back<'a>(&self, input: &Port, outputs: &'a [Port]) -> Option<&'a Port> {
        let taken = |port: &Port| {
            self.slots.iter().flat_map(|slot| &slot.output).any(|(own, _)| own == port)
        };
        let paired =
            outputs.iter().find(|port| !taken(port) && is_way_back(&input.name, &port.name));
        paired.or_else(|| {
            // Whatever they are called, a client's only input and only output belong together.
            let client = input.name.split_once(':')?.0;
            let of_client =
                |port: &&Port| port.name.split_once(':').is_some_and(|(own, _)| own == client);
            let inputs = self.slots.iter().map(|slot| &slot.port).filter(of_client).count();
            let outputs: Vec<&Port> = outputs.iter().filter(of_client).collect();
            outputs
                .first()
                .copied()
                .filter(|port| inputs == 1 && outputs.len() == 1 && !taken(port))
        })
    }

    fn tell(&mut self) {
        let now =
            |slot: &OpenPort| Device { has_output: slot.output.is_some(), ..slot.device.clone() };
        let devices: Vec<Device> = self.slots.iter().map(now).collect();
        if devices != self.told {
            self.told.clone_from(&devices);
            _ = self.to_control.send(FromPorts::Devices(devices));
        }
    }
}
