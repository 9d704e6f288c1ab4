//! Starting the control threads, and the handle by which the rest of the program reaches them.

use std::net::SocketAddr;
use std::sync::Arc;
use std::thread::JoinHandle;

use arc_swap::ArcSwap;
use crossbeam_channel::{Sender, bounded};

use super::choices::{Choices, Stored};
use super::config_watcher::{ConfigWatcher, ToConfigWatcher};
use super::contain;
use super::dispatcher::{Dispatcher, Inboxes, Links, Request};
use super::mapping::catalog::Catalog;
use super::midi::ports::Ports;
use super::midi::system::{MidiSystem, Platform};
use super::osc::network::Network;
use super::osc::outbox::Outbox;
use super::status::{BindingRow, Clash, Status};
use crate::files::Home;
use crate::report::{Notices, Report};
use crate::show::SharedShow;

const QUEUED_MIDI: usize = 16_384;
/// Each may be 64 KiB. Behind them is the socket's own buffer.
const QUEUED_PACKETS: usize = 2048;
const QUEUED_REQUESTS: usize = 256;

/// What the command line says. A list that is empty leaves the performer's saved choice in force.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Ids or paths.
    pub mappings: Vec<String>,
    pub osc: Vec<SocketAddr>,
    pub feedback: Vec<SocketAddr>,
    pub allowed_senders: Vec<String>,
    /// With none, the user's.
    pub home: Option<Home>,
    /// Leaves all MIDI devices alone.
    pub without_midi: bool,
}

/// The way to the control thread. No call blocks, so the window may make any of them. The threads
/// end, and the ports close, with the last clone.
#[derive(Clone)]
pub struct Controllers(Arc<Running>);

struct Running {
    status: Arc<ArcSwap<Status>>,
    dispatcher: Sender<Request>,
    config_watcher: Option<Sender<ToConfigWatcher>>,
    threads: Vec<JoinHandle<()>>,
}

/// Listens to MIDI and OSC. When it returns, the mappings are read and the OSC ports are open.
/// Whatever fails is a notice, and the rest works.
pub fn start(settings: Settings, show: SharedShow, notices: Notices) -> Controllers {
    start_with(settings, show, notices, Platform::open)
}

pub(crate) fn start_with<System: MidiSystem>(
    settings: Settings,
    show: SharedShow,
    notices: Notices,
    open_midi: impl Fn() -> Result<System, Report> + Send + 'static,
) -> Controllers {
    let Settings { mappings, osc, feedback, allowed_senders, home, without_midi } = settings;
    let folder = home.unwrap_or_else(Home::of_user).data;
    let stored = Stored::open(&folder, &notices);
    let given = Choices { osc, feedback, allowed_senders, mappings, disabled_devices: Vec::new() };
    let choices = stored.choices.with_changes(&Choices::default(), &given);

    let (to_dispatcher, requests) = bounded(QUEUED_REQUESTS);
    let (to_config_watcher, watcher_inbox) = bounded(QUEUED_REQUESTS);
    let (to_ports, ports_inbox) = bounded(QUEUED_MIDI);
    let (from_ports, midi) = bounded(QUEUED_MIDI);
    let midi = if without_midi { crossbeam_channel::never() } else { midi };
    let (arrivals, osc) = bounded(QUEUED_PACKETS);
    let (outbox, deliver) = Outbox::new();
    let status = Arc::<ArcSwap<Status>>::default();

    let mut ports = Ports::new(choices.disabled_devices.clone(), from_ports, notices.clone());
    let mut config_watcher = ConfigWatcher {
        catalog: Catalog::new(folder.join("mappings")),
        network: Network::new(arrivals, show.clone(), notices.clone()),
        stored,
        choices,
        notices: notices.clone(),
        ports: to_ports.clone(),
    };
    let mut setup = config_watcher.open();
    let mut dispatcher = Dispatcher::new(Links {
        show,
        notices: notices.clone(),
        status: status.clone(),
        ports: to_ports,
        config_watcher: to_config_watcher.clone(),
        outbox,
    });
    dispatcher.contained(|dispatcher| dispatcher.request(Request::Setup(setup.clone())));

    let (inboxes, from_watcher) = (Inboxes { requests, midi, osc }, to_dispatcher.clone());
    // These two are not waited for at the end: a driver or a network that hangs must not hold it up.
    if !without_midi {
        contain("MIDI ports", &notices, move || ports.run(&open_midi, &ports_inbox));
    }
    contain("OSC output", &notices, deliver);
    let threads = [
        contain("control", &notices, move || dispatcher.run(&inboxes)),
        contain("config watcher", &notices, move || {
            config_watcher.run(&watcher_inbox, &from_watcher, &mut setup)
        }),
    ];
    let threads = threads.into_iter().flatten().collect();
    Controllers(Arc::new(Running {
        status,
        dispatcher: to_dispatcher,
        config_watcher: Some(to_config_watcher),
        threads,
    }))
}

impl Controllers {
    pub fn status(&self) -> Arc<Status> {
        self.0.status.load_full()
    }

    /// Binds the next knob, button or OSC address that moves to the control at `address`.
    pub fn learn(&self, address: &str) {
        self.ask(Request::Learn(Some(address.to_owned())));
    }

    pub fn cancel_learn(&self) {
        self.ask(Request::Learn(None));
    }

    pub fn settle_clash(&self, answer: Clash) {
        self.ask(Request::Settle(answer));
    }

    pub fn remove_binding(&self, row: &BindingRow) {
        self.ask(Request::Remove(row.clone()));
    }

    /// Puts `choices` in force and saves them.
    pub fn choose(&self, choices: Choices) {
        self.0.config_watcher.iter().for_each(|config_watcher| {
            _ = config_watcher.try_send(ToConfigWatcher::Choose(choices.clone()))
        });
    }

    /// Opens a MIDI device, or leaves it to other programs.
    pub fn enable_device(&self, name: &str, enabled: bool) {
        let mut choices = self.status().choices.clone();
        choices.disabled_devices.retain(|own| own != name);
        choices.disabled_devices.extend((!enabled).then(|| name.to_owned()));
        self.choose(choices);
    }

    pub(super) fn ask(&self, request: Request) {
        _ = self.0.dispatcher.try_send(request);
    }
}

impl Drop for Running {
    /// Waits for edits to be saved and for the ports to close.
    fn drop(&mut self) {
        _ = self.dispatcher.send(Request::Stop);
        self.config_watcher = None;
        self.threads.drain(..).for_each(|thread| _ = thread.join());
    }
}
