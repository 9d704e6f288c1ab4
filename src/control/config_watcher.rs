//! This thread does the control thread's slow work: it watches and edits mapping files,
//! saves choices, and opens and closes OSC ports. The control thread gets each result as a [`Setup`].

use std::net::SocketAddr;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};

use super::choices::{Choices, Stored};
use super::dispatcher::Request;
use super::mapping::catalog::{Catalog, Stack};
use super::mapping::edit::Edit;
use super::midi::ports::ToPorts;
use super::osc::DEFAULT_ADDRESS;
use super::osc::network::Network;
use super::status::OscPort;
use crate::report::{Notices, Report};

const WATCH_EVERY: Duration = Duration::from_millis(200);
/// An editor takes a moment between emptying or moving a file and finishing the new one.
const SAVE_TAKES: Duration = Duration::from_millis(50);
/// A host's address can change, or it can join the network late.
const LOOK_UP_EVERY: Duration = Duration::from_secs(30);

pub enum ToConfigWatcher {
    Edit(Box<Edit>),
    Choose(Choices),
}

#[derive(Clone, PartialEq)]
pub struct Setup {
    pub stack: Stack,
    pub osc_ports: Vec<OscPort>,
    pub choices: Choices,
    pub feedback_targets: Vec<SocketAddr>,
}

pub struct ConfigWatcher {
    pub catalog: Catalog,
    pub network: Network,
    pub stored: Stored,
    /// Those stored, with the command line's in their place.
    pub choices: Choices,
    pub notices: Notices,
    pub ports: Sender<ToPorts>,
}

impl ConfigWatcher {
    /// Reads the mappings and opens the ports.
    pub fn open(&mut self) -> Setup {
        self.network.allow(&self.choices.allowed_senders);
        self.load();
        self.setup()
    }

    /// Serves until the control thread has gone.
    pub fn run(
        &mut self,
        inbox: &Receiver<ToConfigWatcher>,
        dispatcher: &Sender<Request>,
        told: &mut Setup,
    ) {
        let mut looked_up = Instant::now();
        loop {
            match inbox.recv_timeout(WATCH_EVERY) {
                Ok(request) => {
                    self.serve(request).unwrap_or_else(|report| self.notices.post(report))
                }
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {}
            }
            if self.catalog.is_stale() {
                std::thread::sleep(SAVE_TAKES);
                self.load();
            }
            if looked_up.elapsed() > LOOK_UP_EVERY {
                self.network.allow(&self.choices.allowed_senders);
                looked_up = Instant::now();
            }
            let setup = self.setup();
            if setup != *told {
                told.clone_from(&setup);
                _ = dispatcher.send(Request::Setup(setup));
            }
        }
    }

    fn serve(&mut self, request: ToConfigWatcher) -> Result<(), Report> {
        let saved = match request {
            ToConfigWatcher::Edit(edit) => self.catalog.edit(&edit),
            ToConfigWatcher::Choose(choices) => {
                // What the command line set, and the performer did not change, is not saved.
                let lasting = self.stored.choices.with_changes(&self.choices, &choices);
                _ = self.ports.send(ToPorts::Disabled(choices.disabled_devices.clone()));
                self.network.allow(&choices.allowed_senders);
                self.choices = choices;
                self.stored.save(lasting)
            }
        };
        self.load();
        saved
    }

    fn load(&mut self) {
        self.catalog
            .load(&self.choices.mappings)
            .into_iter()
            .for_each(|report| self.notices.post(report));
    }

    fn setup(&mut self) -> Setup {
        let stack = self.catalog.stack.clone();
        let mut addresses = if self.choices.osc.is_empty() {
            vec![DEFAULT_ADDRESS]
        } else {
            self.choices.osc.clone()
        };
        addresses.extend(stack.wanted.iter().filter_map(|mapping| mapping.peer.as_ref()?.listen));
        let osc_ports = self.network.listen(&addresses);
        // Feedback to our own port would be a loop.
        let is_ours = |target: &SocketAddr| {
            osc_ports.iter().filter(|port| port.problem.is_none()).any(
                |OscPort { address, .. }| {
                    address == target
                        || address.port() == target.port()
                            && address.ip().is_unspecified()
                            && target.ip().is_loopback()
                },
            )
        };
        let feedback_targets =
            self.choices.feedback.iter().copied().filter(|target| !is_ours(target)).collect();
        Setup { stack, osc_ports, choices: self.choices.clone(), feedback_targets }
    }
}
