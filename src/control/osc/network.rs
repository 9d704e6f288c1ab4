//! The ports that OSC is heard on. Each has a thread that does nothing but move datagrams into the
//! control thread's queue, and beside it OSCQuery on the TCP port of the same number.
//! Opening and closing block, and belong to the config watcher's thread.

use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, UdpSocket};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use arc_swap::ArcSwap;
use crossbeam_channel::Sender;

use super::announce::Announcement;
use super::outbox::Route;
use super::packet::MAX_PACKET_BYTES;
use super::{look_up, query};
use crate::control::contain;
use crate::control::status::OscPort;
use crate::report::{Notices, Report};
use crate::show::SharedShow;

/// How long a thread that waits on a socket takes to notice that its port has closed.
pub const CLOSE_WITHIN: Duration = Duration::from_millis(50);
/// Room for a burst while our threads are off the CPU. The system may grant less.
const RECEIVE_BUFFER_BYTES: usize = 4 << 20;

/// A packet, for the control thread.
#[derive(Debug)]
pub struct Arrival {
    /// `None` from a sender who is not allowed.
    pub packet: Option<Vec<u8>>,
    pub from: SocketAddr,
    pub back: Route,
    pub at: Instant,
}

/// What the threads of all ports share.
#[derive(Clone)]
pub struct Door {
    /// `None` lets anyone in.
    allowed: Arc<ArcSwap<Option<Vec<IpAddr>>>>,
    arrivals: Sender<Arrival>,
    pub show: SharedShow,
    pub notices: Notices,
}

impl Door {
    pub fn admits(&self, sender: SocketAddr) -> bool {
        let ip = sender.ip().to_canonical();
        let is_this_machine = ip == Ipv4Addr::LOCALHOST || ip == Ipv6Addr::LOCALHOST;
        is_this_machine || self.allowed.load().as_ref().as_ref().is_none_or(|all| all.contains(&ip))
    }

    /// Waits for room, so that nothing received is lost.
    pub fn pass(&self, packet: &[u8], from: SocketAddr, back: Route) {
        let packet = self.admits(from).then(|| packet.to_vec());
        _ = self.arrivals.send(Arrival { packet, from, back, at: Instant::now() });
    }
}

/// Threads that end when this is dropped.
#[derive(Default)]
struct Serving {
    closed: Arc<AtomicBool>,
    threads: Vec<JoinHandle<()>>,
    announcement: Option<Announcement>,
}

impl Drop for Serving {
    fn drop(&mut self) {
        self.closed.store(true, Ordering::Relaxed);
        self.threads.drain(..).for_each(|thread| _ = thread.join());
    }
}

struct Port {
    asked: SocketAddr,
    status: OscPort,
    serving: Option<Serving>,
}

pub struct Network {
    door: Door,
    ports: Vec<Port>,
}

impl Network {
    pub fn new(arrivals: Sender<Arrival>, show: SharedShow, notices: Notices) -> Self {
        Self { door: Door { allowed: Arc::default(), arrivals, show, notices }, ports: Vec::new() }
    }

    /// Lets in only `senders` and this machine, or anyone if there are none. A name that cannot be
    /// looked up lets nobody in.
    pub fn allow(&self, senders: &[String]) {
        let mut allowed = Vec::new();
        for sender in senders {
            match look_up(sender) {
                Ok(found) => allowed.extend(found),
                Err(reason) => self.door.notices.post(
                    Report::warning("ERR_OSC_SENDER", reason)
                        .hint("Until then its messages are refused."),
                ),
            }
        }
        self.door.allowed.store(Arc::new((!senders.is_empty()).then_some(allowed)));
    }

    /// Listens on exactly `addresses`. Call it again to retry those that were in use.
    pub fn listen(&mut self, addresses: &[SocketAddr]) -> Vec<OscPort> {
        self.ports.retain(|port| addresses.contains(&port.asked));
        for &asked in addresses {
            if self.ports.iter().all(|port| port.asked != asked) {
                let status = OscPort { address: asked, problem: None };
                self.ports.push(Port { asked, status, serving: None });
            }
        }
        for port in self.ports.iter_mut().filter(|port| port.serving.is_none()) {
            match open(port.asked, &self.door) {
                Ok((address, serving)) => {
                    log::info!("listening for OSC on {address}");
                    (port.status, port.serving) =
                        (OscPort { address, problem: None }, Some(serving));
                }
                Err(error) if port.status.problem.is_none() => {
                    let (reason, hint) = match error.kind() {
                        io::ErrorKind::AddrInUse => {
                            ("the port is in use".to_owned(), "Close the program that has it")
                        }
                        kind => (kind.to_string(), "Check that the address is this machine's"),
                    };
                    let message = format!("cannot listen for OSC on {}: {reason}", port.asked);
                    let hint =
                        format!("{hint}, or choose another with --osc. Lumadeck keeps trying.");
                    self.door.notices.post(Report::warning("ERR_OSC_PORT", message).hint(hint));
                    port.status.problem = Some(reason);
                }
                Err(_) => {}
            }
        }
        self.ports.iter().map(|port| port.status.clone()).collect()
    }
}

fn open(asked: SocketAddr, door: &Door) -> io::Result<(SocketAddr, Serving)> {
    let socket = Arc::new(UdpSocket::bind(asked)?);
    socket.set_read_timeout(Some(CLOSE_WITHIN))?;
    _ = socket2::SockRef::from(&*socket).set_recv_buffer_size(RECEIVE_BUFFER_BYTES);
    let address = socket.local_addr()?;
    let mut serving = Serving::default();
    let (closed, own_door) = (serving.closed.clone(), door.clone());
    serving.threads.extend(contain("OSC input", &door.notices, move || {
        crate::platform::priority::answer_promptly();
        read(&socket, &own_door, &closed)
    }));

    let without = |what: &str, reason: &dyn std::fmt::Display| {
        let message = format!("there is no {what} on {address}: {reason}");
        door.notices.post(Report::notice("ERR_OSC_QUERY", message).hint("OSC itself works there."));
    };
    match query::Server::bind(address, door.clone(), serving.closed.clone()) {
        Ok(server) => {
            serving.threads.extend(contain("OSCQuery", &door.notices, move || server.run()))
        }
        Err(error) => without("OSCQuery", &error.kind()),
    }
    serving.announcement = Announcement::of(address).unwrap_or_else(|error| {
        without("Zeroconf", &error);
        None
    });
    Ok((address, serving))
}

fn read(socket: &Arc<UdpSocket>, door: &Door, closed: &AtomicBool) {
    // One byte over, so that a packet which is too long is seen to be.
    let mut buffer = vec![0; MAX_PACKET_BYTES + 1];
    while !closed.load(Ordering::Relaxed) {
        // Besides the timeout, Windows reports here that an earlier reply found nobody.
        if let Ok((length, from)) = socket.recv_from(&mut buffer) {
            door.pass(&buffer[..length], from, Route::Reply(socket.clone(), from));
        }
    }
}
