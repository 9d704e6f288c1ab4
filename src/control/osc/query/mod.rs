//! OSCQuery: the controls as a JSON tree over HTTP, and their changes over a WebSocket.
//!
//! Each connection has a thread, which copies what it needs from the show and does its writing
//! without the lock. What a client sends goes through the same queue and router as a datagram.

mod http;
mod socket;
mod tree;

use std::io;
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use self::http::{Request, Status};
use super::network::Door;
use crate::report::Report;

const MAX_CONNECTIONS: usize = 32;
const ACCEPT_EVERY: Duration = Duration::from_millis(10);
/// A client that will not read or write for this long is cut off.
const PATIENCE: Duration = Duration::from_secs(3);

pub struct Server {
    listener: TcpListener,
    shared: Arc<Shared>,
}

/// One clone for each connection, which is how they are counted.
struct Shared {
    address: SocketAddr,
    door: Door,
    closed: Arc<AtomicBool>,
}

impl Server {
    pub fn bind(address: SocketAddr, door: Door, closed: Arc<AtomicBool>) -> io::Result<Self> {
        let listener = TcpListener::bind(address)?;
        listener.set_nonblocking(true)?;
        Ok(Self { listener, shared: Arc::new(Shared { address, door, closed }) })
    }

    pub fn run(&self) {
        while !self.shared.closed.load(Ordering::Relaxed) {
            let Ok((stream, from)) = self.listener.accept() else {
                std::thread::sleep(ACCEPT_EVERY);
                continue;
            };
            if self.shared.door.admits(from) && Arc::strong_count(&self.shared) <= MAX_CONNECTIONS {
                let shared = self.shared.clone();
                _ = std::thread::Builder::new().name("OSCQuery client".into()).spawn(move || {
                    // A connection that breaks is the client's affair.
                    if let Err(report) = Report::catch("OSCQuery", || serve(stream, from, &shared))
                    {
                        shared.door.notices.post(report);
                    }
                });
            }
        }
    }
}

fn serve(mut stream: TcpStream, from: SocketAddr, shared: &Shared) -> io::Result<()> {
    stream.set_nonblocking(false)?;
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let request = match Request::read(&mut stream, shared.address)? {
        Ok(request) => request,
        Err(status) => return http::respond(&mut stream, status, None),
    };
    if let Some(key) = &request.websocket_key {
        http::switch_to_websocket(&mut stream, key)?;
        return socket::serve(stream, request.rest, from, shared);
    }
    let answer = match request.attribute.as_str() {
        "HOST_INFO" => Ok(tree::host_info(stream.local_addr()?)),
        attribute => {
            let show = shared.door.show.lock().clone();
            tree::query(&show, &request.path, attribute)
        }
    };
    match answer {
        Ok(json) => http::respond(&mut stream, Status::Ok, Some(&json)),
        Err(status) => http::respond(&mut stream, status, None),
    }
}
