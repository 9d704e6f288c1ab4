//! Work that may never end, such as a compile in a driver, on a thread that can be left behind.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{RecvTimeoutError, bounded};

/// Compilers recurse deeply on long expressions.
const STACK_BYTES: usize = 64 << 20;
pub const POLL_PERIOD: Duration = Duration::from_millis(10);
/// Most work that is abandoned ends within this by itself.
const GRACE: Duration = Duration::from_secs(1);
/// Each holds a core and its memory, so past this many, work is left behind only at its time limit.
const MOST_LEFT_BEHIND: usize = 4;

pub enum Unfinished {
    Abandoned,
    PastItsLimit,
    Panicked,
}

/// Waits for work, and counts what it has left behind.
#[derive(Default)]
pub struct Waiter {
    left_behind: parking_lot::Mutex<Vec<JoinHandle<()>>>,
}

impl Waiter {
    /// Sets `abandoned` if it gives up. The thread then drops its own result.
    pub fn run<T: Send + 'static>(
        &self,
        limit: Duration,
        abandoned: &Arc<AtomicBool>,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Unfinished> {
        let (sender, result) = bounded(1);
        let thread = spawn("load", move || drop(sender.send(work())));
        let (began, mut last_wanted) = (Instant::now(), Instant::now());
        let why = loop {
            match result.recv_timeout(POLL_PERIOD) {
                Ok(done) => {
                    _ = thread.join();
                    return Ok(done);
                }
                Err(RecvTimeoutError::Disconnected) => return Err(Unfinished::Panicked),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if began.elapsed() > limit {
                break Unfinished::PastItsLimit;
            } else if !abandoned.load(Relaxed) {
                last_wanted = Instant::now();
            } else if last_wanted.elapsed() > GRACE && self.has_room() {
                break Unfinished::Abandoned;
            }
        };
        abandoned.store(true, Relaxed);
        self.left_behind.lock().push(thread);
        Err(why)
    }

    /// Waits for all that it has left behind.
    pub fn join(&self) {
        self.left_behind.lock().drain(..).for_each(|thread| _ = thread.join());
    }

    fn has_room(&self) -> bool {
        let mut threads = self.left_behind.lock();
        threads.retain(|thread| !thread.is_finished());
        threads.len() < MOST_LEFT_BEHIND
    }
}

pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> JoinHandle<()> {
    let builder = std::thread::Builder::new().name(name.to_owned()).stack_size(STACK_BYTES);
    builder.spawn(work).unwrap_or_else(|error| panic!("cannot start the {name} thread: {error}"))
}

/// Compiles as a load would, and waits for that. It is not for the render thread of a live show.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
        builder.spawn_scoped(scope, work).ok()?.join().ok()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_never_ends_is_left_behind_at_its_limit() {
        let ((_open, gate), abandoned) = (bounded::<()>(0), Arc::default());
        let outcome = Waiter::default().run(POLL_PERIOD, &abandoned, move || gate.recv());
        assert!(matches!(outcome, Err(Unfinished::PastItsLimit)) && abandoned.load(Relaxed));
    }
}
