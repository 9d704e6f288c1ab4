//! Notices on standard error.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use crossbeam_channel::Sender;

const QUEUED_LINES: usize = 1024;
const LAST_WORDS: Duration = Duration::from_millis(200);

/// Hands lines to a thread that writes them, and drops them if that is stuck.
struct Queue(Sender<Vec<u8>>);

impl Write for Queue {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        _ = self.0.try_send(bytes.to_vec());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Gives the last lines a moment to be written when it is dropped.
pub struct Logging(Option<Sender<Vec<u8>>>);

/// In a show no thread may wait for the terminal, which Ctrl-S or a full pipe can stop for good.
pub fn start(is_show: bool) -> Logging {
    let mut builder = env_logger::Builder::from_env(
        env_logger::Env::new().filter_or("LUMADECK_LOG", "lumadeck=info"),
    );
    builder.format(|out, record| writeln!(out, "{}", record.args()));
    let queue = is_show.then(start_writer).flatten();
    if let Some(queue) = &queue {
        builder.target(env_logger::Target::Pipe(Box::new(Queue(queue.clone()))));
    }
    builder.init();
    Logging(queue)
}

fn start_writer() -> Option<Sender<Vec<u8>>> {
    let (queue, lines) = crossbeam_channel::bounded::<Vec<u8>>(QUEUED_LINES);
    let write = move || lines.iter().for_each(|line| _ = io::stderr().write_all(&line));
    std::thread::Builder::new().name("log".into()).spawn(write).ok().map(|_| queue)
}

impl Drop for Logging {
    fn drop(&mut self) {
        let Some(queue) = &self.0 else { return };
        // Once this has been taken, all before it has been written.
        _ = queue.try_send(Vec::new());
        let began = Instant::now();
        while !queue.is_empty() && began.elapsed() < LAST_WORDS {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}
