//! OSC going out. A send to a host that has left the network can block for seconds, so sends have
//! a thread of their own, and what it cannot keep up with is dropped.

use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, UdpSocket};
use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender};

use super::packet::Message;

const QUEUED_PACKETS: usize = 4096;

/// The way to one receiver.
#[derive(Clone, Debug)]
pub enum Route {
    /// From the socket on which the receiver spoke to us.
    Reply(Arc<UdpSocket>, SocketAddr),
    Target(SocketAddr),
    WebSocket(Sender<Vec<u8>>),
}

/// Never blocks.
#[derive(Clone)]
pub struct Outbox(Sender<(Route, Message)>);

impl Outbox {
    /// The outbox, and the work that empties it for as long as it exists.
    pub fn new() -> (Self, impl FnMut() + Send) {
        let (sender, receiver) = crossbeam_channel::bounded(QUEUED_PACKETS);
        (Self(sender), move || deliver(&receiver))
    }

    pub fn send(&self, route: Route, message: Message) {
        _ = self.0.try_send((route, message));
    }
}

fn deliver(queue: &Receiver<(Route, Message)>) {
    let mut sockets = Vec::new();
    for (route, message) in queue {
        let packet = message.encode();
        // Nobody has promised to listen, so a failed send is no news.
        match route {
            Route::Reply(socket, to) => _ = socket.send_to(&packet, to),
            Route::Target(to) => {
                _ = socket_for(&mut sockets, to.ip()).and_then(|s| s.send_to(&packet, to))
            }
            Route::WebSocket(sender) => _ = sender.try_send(packet),
        }
    }
}

/// A socket that reaches `target`, and is on loopback if that is enough.
fn socket_for(sockets: &mut Vec<(IpAddr, UdpSocket)>, target: IpAddr) -> io::Result<&UdpSocket> {
    let local: IpAddr = match (target.is_ipv4(), target.is_loopback()) {
        (true, true) => Ipv4Addr::LOCALHOST.into(),
        (true, false) => Ipv4Addr::UNSPECIFIED.into(),
        (false, true) => Ipv6Addr::LOCALHOST.into(),
        (false, false) => Ipv6Addr::UNSPECIFIED.into(),
    };
    let index = sockets.iter().position(|(ip, _)| *ip == local).unwrap_or(sockets.len());
    if index == sockets.len() {
        sockets.push((local, UdpSocket::bind((local, 0))?));
    }
    Ok(&sockets[index].1)
}
