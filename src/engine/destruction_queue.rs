//! The destruction queue. Freeing an instance runs its hooks and returns memory to the driver,
//! neither of which belongs in a frame, so the render thread only queues it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crossbeam_channel::{Receiver, Sender};
use parking_lot::Mutex;

use crate::report::{Notices, Report};

const WATERMARK: u64 = 1024;

#[derive(Clone)]
pub struct DestructionQueue(Arc<Queue>);

struct Queue {
    /// Unbounded: a full queue could only block the render thread or leak.
    sender: Sender<Box<dyn Send>>,
    /// Locked while it is drained, so that a drain returns only once all is really gone.
    waiting: Mutex<Receiver<Box<dyn Send>>>,
    pending: AtomicU64,
    most_pending: AtomicU64,
    notices: Notices,
}

impl DestructionQueue {
    pub fn new(notices: Notices) -> Self {
        let (sender, waiting) = crossbeam_channel::unbounded();
        let (pending, most_pending) = Default::default();
        Self(Arc::new(Queue {
            sender,
            waiting: Mutex::new(waiting),
            pending,
            most_pending,
            notices,
        }))
    }

    /// Never blocks.
    pub fn push(&self, resource: impl Send + 'static) {
        let pending = self.0.pending.fetch_add(1, Relaxed) + 1;
        self.0.most_pending.fetch_max(pending, Relaxed);
        _ = self.0.sender.send(Box::new(resource));
        if pending == WATERMARK + 1 {
            let message = format!("over {WATERMARK} things are waiting to be destroyed");
            self.0.notices.post(
                Report::warning("DESTRUCTION_QUEUE_PRESSURE", message)
                    .hint("Change scenes less often."),
            );
        }
    }

    pub fn drain(&self) {
        for resource in self.0.waiting.lock().try_iter() {
            if let Err(report) = Report::catch("freeing a scene", || drop(resource)) {
                self.0.notices.post(report);
            }
            self.0.pending.fetch_sub(1, Relaxed);
        }
    }

    pub fn pending(&self) -> u64 {
        self.0.pending.load(Relaxed)
    }

    pub fn most_pending(&self) -> u64 {
        self.0.most_pending.load(Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_the_watermark_it_warns_and_loses_nothing() {
        let notices = Notices::default();
        let destruction_queue = DestructionQueue::new(notices.clone());
        let token = Arc::new(());
        (0..WATERMARK).for_each(|_| destruction_queue.push(token.clone()));
        assert!(notices.history().is_empty());
        destruction_queue.push(token.clone());
        assert_eq!(notices.history()[0].report.code(), "DESTRUCTION_QUEUE_PRESSURE");
        assert_eq!(destruction_queue.pending(), WATERMARK + 1);
        destruction_queue.drain();
        assert_eq!(
            (destruction_queue.pending(), destruction_queue.most_pending()),
            (0, WATERMARK + 1)
        );
        assert_eq!(Arc::strong_count(&token), 1);
    }
}
