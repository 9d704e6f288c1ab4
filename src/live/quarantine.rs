//! Scenes that were playing when the device was lost. One that is there twice is set aside, or it
//! would take the projector down for as long as it stayed loaded.

use std::collections::HashMap;
use std::sync::Arc;

use parking_lot::Mutex;

use crate::graph::GraphSource;
use crate::report::Report;

/// Two losses further apart than this are the machine's doing.
const MEMORY_SECONDS: f64 = 600.0;

#[derive(Clone, Default)]
pub struct Quarantine(Arc<Mutex<Record>>);

#[derive(Default)]
struct Record {
    last_seen_at_loss: HashMap<Arc<str>, f64>,
    set_aside: Vec<Arc<str>>,
}

impl Quarantine {
    /// `source`, but for what is set aside.
    pub fn guard(&self, source: Arc<GraphSource>) -> Arc<GraphSource> {
        let quarantine = self.clone();
        Arc::new(move |role, content, values| match quarantine.is_set_aside(content) {
            true => Err(report(content)),
            false => source(role, content, values),
        })
    }

    pub fn is_set_aside(&self, content: &str) -> bool {
        self.0.lock().set_aside.iter().any(|aside| **aside == *content)
    }

    /// `playing` has the newest arrival first, which is the likeliest cause. Returns what is now set aside.
    pub fn device_lost(&self, playing: &[Arc<str>], now: f64) -> Option<Arc<str>> {
        let mut record = self.0.lock();
        let was_there = |content: &&Arc<str>| {
            record.last_seen_at_loss.get(*content).is_some_and(|then| now - then < MEMORY_SECONDS)
        };
        let culprit = playing.iter().find(was_there).cloned();
        record.last_seen_at_loss.extend(playing.iter().map(|content| (content.clone(), now)));
        record.set_aside.extend(culprit.clone());
        culprit
    }
}

pub fn report(content: &str) -> Report {
    Report::error(
        "ERR_SET_ASIDE",
        format!("`{content}` was playing twice when the GPU was lost, and is set aside"),
    )
    .in_file(content)
    .hint("It is probably too heavy for this GPU. It can be loaded again after a restart.")
}
