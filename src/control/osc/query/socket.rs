//! One OSCQuery WebSocket: `LISTEN` and `IGNORE`, OSC both ways, and news of controls that come,
//! go or change when a scene loads.

use std::collections::{BTreeSet, HashMap};
use std::io;
use std::net::{SocketAddr, TcpStream};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use serde_json::{Value as Json, json};
use tungstenite::protocol::{Role, WebSocketConfig};
use tungstenite::{Error, Message as Frame, WebSocket};

use super::{Shared, tree};
use crate::control::osc::outbox::Route;
use crate::control::osc::packet::{Argument, MAX_PACKET_BYTES, Message};
use crate::show::{ControlSpec, Show};

const LOOK_EVERY: Duration = Duration::from_millis(20);
const MAX_LISTENED: usize = 4096;
const MAX_PATH_BYTES: usize = 512;
const QUEUED_REPLIES: usize = 1024;

/// What this client knows of the show.
#[derive(Default)]
struct Known {
    layout: Option<u64>,
    specs: IndexMap<String, Arc<ControlSpec>>,
    listened: HashMap<String, Option<Vec<Argument>>>,
}

pub fn serve(
    stream: TcpStream,
    read_already: Vec<u8>,
    from: SocketAddr,
    shared: &Shared,
) -> io::Result<()> {
    stream.set_read_timeout(Some(LOOK_EVERY))?;
    let limit = Some(2 * MAX_PACKET_BYTES);
    let config = WebSocketConfig::default().max_message_size(limit).max_frame_size(limit);
    let mut socket =
        WebSocket::from_partially_read(stream, read_already, Role::Server, Some(config));
    let (back, replies) = crossbeam_channel::bounded(QUEUED_REPLIES);
    let (mut known, mut next_look) = (Known::default(), Instant::now());
    while !shared.closed.load(Ordering::Relaxed) && shared.door.admits(from) {
        if Instant::now() >= next_look {
            next_look = Instant::now() + LOOK_EVERY;
            let news = known.catch_up(&shared.door.show.lock());
            for frame in news.into_iter().chain(replies.try_iter().map(Frame::binary::<Vec<u8>>)) {
                socket.send(frame).map_err(io::Error::other)?;
            }
        }
        match socket.read() {
            Ok(Frame::Binary(packet)) => {
                shared.door.pass(&packet, from, Route::WebSocket(back.clone()))
            }
            Ok(Frame::Text(text)) => known.obey(&serde_json::from_str(&text).unwrap_or_default()),
            Err(Error::Io(error))
                if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut) => {}
            other => _ = other.map_err(io::Error::other)?,
        }
    }
    Ok(())
}

fn notification(command: &str, path: &str) -> Frame {
    Frame::text(json!({ "COMMAND": command, "DATA": path }).to_string())
}

impl Known {
    fn obey(&mut self, command: &Json) {
        match (command["COMMAND"].as_str(), command["DATA"].as_str()) {
            (Some("LISTEN"), Some(path))
                if self.listened.len() < MAX_LISTENED && path.len() <= MAX_PATH_BYTES =>
            {
                self.listened.insert(path.to_owned(), None);
            }
            (Some("IGNORE"), Some(path)) => _ = self.listened.remove(path),
            _ => {}
        }
    }

    fn catch_up(&mut self, show: &Show) -> Vec<Frame> {
        let mut news = Vec::new();
        let layout_before = self.layout.replace(show.layout());
        if layout_before != self.layout {
            let spec =
                |address: &str| Some((address.to_owned(), show.control(address)?.spec.clone()));
            let before =
                std::mem::replace(&mut self.specs, show.addresses().filter_map(spec).collect());
            if layout_before.is_some() {
                news = changes(&before, &self.specs);
            }
        }
        for (path, told) in &mut self.listened {
            let now = tree::value(show, path).filter(|now| !now.is_empty());
            if now != *told {
                news.extend(
                    now.clone()
                        .map(|arguments| Frame::binary(Message::new(path, arguments).encode())),
                );
                *told = now;
            }
        }
        news
    }
}

/// Each control that came or went, and then each container to be read again.
fn changes(
    before: &IndexMap<String, Arc<ControlSpec>>,
    now: &IndexMap<String, Arc<ControlSpec>>,
) -> Vec<Frame> {
    let removed = before
        .keys()
        .filter(|path| !now.contains_key(*path))
        .map(|path| (Some("PATH_REMOVED"), path));
    let others = now.iter().filter_map(|(path, spec)| match before.get(path) {
        None => Some((Some("PATH_ADDED"), path)),
        Some(old) => (!Arc::ptr_eq(old, spec)).then_some((None, path)),
    });
    let (mut news, mut containers) = (Vec::new(), BTreeSet::new());
    for (command, path) in removed.chain(others) {
        news.extend(command.map(|command| notification(command, path)));
        // The nearest one that still exists.
        let mut above = path.rmatch_indices('/').map(|(end, _)| &path[..=end]);
        let container = above.find(|prefix| now.keys().any(|path| path.starts_with(prefix)));
        containers.insert(
            container.filter(|path| path.len() > 1).map_or("/", |path| path.trim_end_matches('/')),
        );
    }
    news.extend(containers.into_iter().map(|path| notification("PATH_CHANGED", path)));
    news
}
