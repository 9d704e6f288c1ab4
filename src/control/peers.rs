//! Subscriptions to programs that send only what they are asked for, as AbletonOSC does. Such a
//! program forgets us when it restarts, so we ask again when it says so, and when it falls silent.

use std::net::SocketAddr;
use std::sync::Arc;

use super::mapping::{Mapping, Source};
use super::osc::packet::Message;

const SILENCE_SECONDS: f64 = 3.0;

/// Each mapping that has a peer, and when to ask it next.
#[derive(Default)]
pub struct Peers(Vec<(Arc<Mapping>, f64)>);

impl Peers {
    pub fn set(&mut self, mappings: &[Arc<Mapping>]) {
        let with_peer = mappings.iter().filter(|mapping| mapping.peer.is_some());
        self.0 = with_peer.map(|mapping| (mapping.clone(), f64::NEG_INFINITY)).collect();
    }

    /// Whether `message` is a peer saying that it has started.
    pub fn hear(&mut self, message: &Message, now_seconds: f64) -> bool {
        let mut started = false;
        for (mapping, due_seconds) in &mut self.0 {
            let is_its = |source: &Source| matches!(source, Source::Osc(osc) if osc.address == message.address);
            if mapping
                .peer
                .as_ref()
                .is_some_and(|peer| peer.renew_on.as_ref() == Some(&message.address))
            {
                (*due_seconds, started) = (f64::NEG_INFINITY, true);
            } else if due_seconds.is_finite()
                && mapping.bindings.iter().any(|binding| is_its(&binding.source))
            {
                *due_seconds = now_seconds + SILENCE_SECONDS;
            }
        }
        started
    }

    /// The subscriptions to send now.
    pub fn due(&mut self, now_seconds: f64) -> Vec<(SocketAddr, Message)> {
        let mut messages = Vec::new();
        for (mapping, due_seconds) in self.0.iter_mut().filter(|(_, due)| *due <= now_seconds) {
            *due_seconds = now_seconds + SILENCE_SECONDS;
            if let Some((to, peer)) =
                mapping.peer.as_ref().and_then(|peer| Some((peer.send?, peer)))
            {
                messages.extend(peer.subscribe.iter().map(|message| (to, message.clone())));
            }
        }
        messages
    }
}
