//! The control thread. It gives each message to the router and applies the commands to the show at
//! once, under one short hold of its lock. All that can block is on other threads.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use arc_swap::ArcSwap;
use crossbeam_channel::{Receiver, Sender, select_biased};

use super::config_watcher::{Setup, ToConfigWatcher};
use super::midi::ports::{Device, DeviceId, FromPorts, ToPorts};
use super::monitor::{Changed, Heard, Monitor};
use super::osc::network::Arrival;
use super::osc::outbox::{Outbox, Route};
use super::osc::packet;
use super::peers::Peers;
use super::router::{Outcome, Router};
use super::status::{BindingRow, Clash, MidiDevice, Status};
use crate::report::{Notices, Report};
use crate::show::{Command, SharedShow, Show};

/// Smoothing moves this often, so that every frame of a fast projector has a new value.
const TICK: Duration = Duration::from_millis(5);
/// Lights and OSC feedback are renewed on one tick in four.
const FEEDBACK_TICKS: u64 = 4;
const STATUS_TICKS: u64 = 8;

pub enum Request {
    /// With no address, stop.
    Learn(Option<String>),
    Settle(Clash),
    Remove(BindingRow),
    Setup(Setup),
    Stop,
    #[cfg(test)]
    Panic,
}

pub struct Inboxes {
    pub requests: Receiver<Request>,
    pub midi: Receiver<FromPorts>,
    pub osc: Receiver<Arrival>,
}

pub struct Links {
    pub show: SharedShow,
    pub notices: Notices,
    pub status: Arc<ArcSwap<Status>>,
    pub ports: Sender<ToPorts>,
    pub config_watcher: Sender<ToConfigWatcher>,
    pub outbox: Outbox,
}

pub struct Dispatcher {
    links: Links,
    router: Router,
    monitor: Monitor,
    peers: Peers,
    devices: Vec<Device>,
    names: HashMap<DeviceId, Arc<str>>,
    feedback_targets: Vec<SocketAddr>,
    /// The parts that change only with devices and mappings are kept up to date here.
    status: Status,
    ticks: u64,
}

impl Dispatcher {
    pub fn new(links: Links) -> Self {
        Self {
            links,
            router: Router::default(),
            monitor: Monitor::default(),
            peers: Peers::default(),
            devices: Vec::new(),
            names: HashMap::new(),
            feedback_targets: Vec::new(),
            status: Status::default(),
            ticks: 0,
        }
    }

    /// Serves until it is told to stop. MIDI comes before OSC, so a flood cannot delay a fader.
    pub fn run(&mut self, inboxes: &Inboxes) {
        crate::platform::priority::answer_promptly();
        let mut next_tick = Instant::now();
        loop {
            let now = Instant::now();
            if now >= next_tick {
                next_tick = now + TICK;
                self.contained(Self::tick);
            }
            select_biased! {
                recv(inboxes.requests) -> request => match request {
                    Ok(Request::Stop) | Err(_) => return,
                    Ok(request) => self.contained(|dispatcher| dispatcher.request(request)),
                },
                recv(inboxes.midi) -> event => match event {
                    Ok(event) => self.contained(|dispatcher| dispatcher.midi(event)),
                    Err(_) => return,
                },
                recv(inboxes.osc) -> arrival => match arrival {
                    Ok(arrival) => self.contained(|dispatcher| dispatcher.osc(arrival)),
                    Err(_) => return,
                },
                default(next_tick.saturating_duration_since(now)) => {}
            }
        }
    }

    /// A panic costs the one message or tick that caused it.
    pub(super) fn contained(&mut self, work: impl FnOnce(&mut Self)) {
        if let Err(report) = Report::catch("the control thread", || work(self)) {
            self.router.out = Default::default();
            self.links.notices.post(report);
        }
    }

    /// Lets the router see the show as of `at`, and applies the commands that it makes.
    fn route(
        &mut self,
        at: Instant,
        work: impl FnOnce(&mut Router, &Show, f64) -> Outcome,
    ) -> (Outcome, Changed) {
        let now_seconds = self.links.show.seconds_at(at);
        let mut show = self.links.show.lock();
        let mut outcome = work(&mut self.router, &show, now_seconds);
        let mut changed = None;
        for command in self.router.out.commands.drain(..) {
            match (show.apply(&command, now_seconds), command) {
                (Err(report), _) if changed.is_none() => {
                    let details = report.details();
                    let reason = format!(
                        "{:.160}. {:.160}",
                        details.message,
                        details.hint.as_deref().unwrap_or_default()
                    );
                    outcome = Outcome::Rejected(reason.into());
                }
                (Ok(()), Command::Control { address, .. }) if changed.is_none() => {
                    changed = show.control(&address).cloned().map(|control| (address, control));
                }
                _ => {}
            }
        }
        drop(show);
        self.send_out();
        (outcome, changed)
    }

    fn with_show(&mut self, work: impl FnOnce(&mut Router, &Show, f64)) {
        self.route(Instant::now(), |router, show, now_seconds| {
            work(router, show, now_seconds);
            Outcome::NotForUs
        });
    }

    fn send_out(&mut self) {
        let (out, links) = (&mut self.router.out, &self.links);
        for (device, bytes) in out.midi.drain(..) {
            _ = links.ports.try_send(ToPorts::Send(device, bytes));
        }
        for message in out.feedback.drain(..) {
            self.feedback_targets
                .iter()
                .for_each(|&to| links.outbox.send(Route::Target(to), message.clone()));
        }
        for edit in out.edits.drain(..) {
            _ = links.config_watcher.try_send(ToConfigWatcher::Edit(edit.into()));
        }
    }

    fn tick(&mut self) {
        self.ticks += 1;
        let ticks = self.ticks;
        self.with_show(|router, show, now_seconds| {
            router.advance(show, now_seconds);
            if ticks.is_multiple_of(FEEDBACK_TICKS) {
                router.feed_back(show, now_seconds);
            }
        });
        // On another tick than feedback, so that no message waits for both.
        if ticks % STATUS_TICKS == 1 {
            for (to, message) in self.peers.due(self.links.show.now()) {
                self.links.outbox.send(Route::Target(to), message);
            }
            self.publish();
        }
    }

    fn publish(&mut self) {
        let waiting = self.router.waiting(&self.links.show.lock());
        self.links.status.store(Arc::new(Status {
            waiting,
            learn: self.router.learning().clone(),
            monitor: self.monitor.rows(),
            counters: self.monitor.counters,
            ..self.status.clone()
        }));
    }

    pub(super) fn request(&mut self, request: Request) {
        match request {
            Request::Learn(address) => self.router.learn(address),
            Request::Settle(answer) => self.router.settle_clash(answer, self.links.show.now()),
            Request::Remove(row) => self.router.remove(&row),
            Request::Setup(setup) => self.set_up(setup),
            Request::Stop => {}
            #[cfg(test)]
            Request::Panic => self.with_show(|_, _, _| panic!("a fault, with the show locked")),
        }
        self.send_out();
        self.publish();
    }

    fn set_up(&mut self, Setup { stack, osc_ports, choices, feedback_targets }: Setup) {
        if self.feedback_targets != feedback_targets {
            self.router.set_feedback(!feedback_targets.is_empty());
            self.feedback_targets = feedback_targets;
        }
        let optional = stack.shipped.iter().filter(|mapping| !mapping.has_midi());
        self.status.optional_mappings = optional.map(|mapping| mapping.id.clone()).collect();
        (self.status.osc_ports, self.status.choices) = (osc_ports, choices);
        if stack != *self.router.stack() {
            self.peers.set(&stack.wanted);
            self.with_show(|router, show, now_seconds| router.set_stack(stack, show, now_seconds));
            self.bindings_changed();
        }
    }

    fn bindings_changed(&mut self) {
        self.status.bindings = Arc::new(self.router.table());
        let shown = |device: &Device| MidiDevice {
            name: device.name.to_string(),
            enabled: device.enabled,
            problem: device.problem.clone(),
            has_output: device.has_output,
            mappings: self.router.mappings_of(device.id),
        };
        self.status.devices = self.devices.iter().map(shown).collect();
    }

    fn midi(&mut self, event: FromPorts) {
        match event {
            FromPorts::Devices(devices) => self.set_devices(devices),
            FromPorts::Message(id, message, at) => {
                let (outcome, changed) =
                    self.route(at, |router, show, now| router.midi(id, message, show, now));
                let name = self.names.get(&id).cloned().unwrap_or_default();
                self.monitor.note(Heard::Midi(name, message), outcome, changed, at);
            }
        }
    }

    fn set_devices(&mut self, devices: Vec<Device>) {
        let before = std::mem::take(&mut self.devices);
        let playing = |list: &[Device], id| {
            list.iter()
                .find(|device| device.id == id && device.enabled)
                .map(|device| device.has_output)
        };
        self.with_show(|router, show, now_seconds| {
            for gone in before.iter().filter(|device| playing(&devices, device.id).is_none()) {
                router.unplug(gone.id, show, now_seconds);
            }
            for device in devices.iter().filter(|device| device.enabled) {
                let had_output = playing(&before, device.id);
                if had_output.is_none() {
                    router.plug(device.id, Some(device.name.clone()), show, now_seconds);
                }
                if had_output != Some(device.has_output) {
                    router.set_output(device.id, device.has_output);
                }
            }
        });
        for device in
            devices.iter().filter(|device| device.enabled && playing(&before, device.id).is_none())
        {
            log::info!(
                "MIDI device {}, played by: {}",
                device.name,
                self.router.mappings_of(device.id).join(", ")
            );
        }
        self.names =
            devices.iter().map(|device| (device.id, device.name.to_string().into())).collect();
        self.devices = devices;
        self.bindings_changed();
    }

    fn osc(&mut self, Arrival { packet, from, back, at }: Arrival) {
        let sender = from.ip().to_canonical();
        let Some(packet) = packet else {
            return self.monitor.note(Heard::Osc(sender, None), Outcome::Refused, None, at);
        };
        for decoded in packet::decode(&packet) {
            let message = match decoded {
                Ok(message) => message,
                Err(problem) => {
                    self.monitor.note(
                        Heard::Osc(sender, None),
                        Outcome::Malformed(problem.to_string().into()),
                        None,
                        at,
                    );
                    continue;
                }
            };
            let (outcome, changed) = match self.peers.hear(&message, self.links.show.seconds_at(at))
            {
                true => (Outcome::Answered, None),
                false => {
                    self.route(at, |router, show, now| router.osc(sender, &message, show, now))
                }
            };
            self.router
                .out
                .replies
                .drain(..)
                .for_each(|reply| self.links.outbox.send(back.clone(), reply));
            self.monitor.note(Heard::Osc(sender, Some(message)), outcome, changed, at);
        }
    }
}
