//! Runs the compilers where they cannot take the show down.
//!
//! glslang is C++ that can abort, overflow its stack or never finish, so it runs in a child process:
//! this same executable, started with a hidden argument. A child is kept for the next shader, since
//! glslang is slow to start, and ends when its standard input closes.
//!
//! Only an executable that has called [`isolate_shader_compiler`] is known to answer that argument.
//! Any other (a test binary, a program that uses this library) must not be started again, so there
//! the work runs on a thread: a hang or a panic is survived, an abort is not.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::OnceLock;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, bounded};
use parking_lot::Mutex;

use super::compiler::{self, Failure, Job};

const ARGUMENT: &str = "--serve-shader-compiler";
pub const TIME_LIMIT: Duration = Duration::from_secs(30);
/// Both compilers recurse into expressions, and a long sum is a deep one.
const STACK_BYTES: usize = 64 << 20;

type Outcome = Result<Vec<u32>, Failure>;

static EXECUTABLE: OnceLock<PathBuf> = OnceLock::new();
static IDLE: Mutex<Vec<Worker>> = Mutex::new(Vec::new());

/// Makes GLSL compile in a child process, so that no shader can crash this one. Call it first in
/// `main`: the child is this same executable, and there the call does not return.
pub fn isolate_shader_compiler() {
    if std::env::args_os().nth(1).is_some_and(|argument| argument == ARGUMENT) {
        serve();
    }
    // This link still leads to the running program after an update has replaced its file.
    let running = Some(PathBuf::from("/proc/self/exe")).filter(|link| link.exists());
    if let Some(path) = running.or_else(|| std::env::current_exe().ok()) {
        EXECUTABLE.get_or_init(|| path);
    }
}

/// Blocks for up to [`TIME_LIMIT`].
pub fn compile(job: Job) -> Outcome {
    let running = std::iter::from_fn(|| IDLE.lock().pop()).find_map(Worker::if_running);
    let start = || Worker::start(Command::new(EXECUTABLE.get()?).arg(ARGUMENT));
    let Some(mut worker) = running.or_else(start) else {
        return await_outcome(&on_thread(move || compiler::compile(&job)), TIME_LIMIT);
    };
    let outcome = worker.compile(&job, TIME_LIMIT);
    if !matches!(outcome, Err(Failure::Crashed | Failure::TimedOut)) {
        IDLE.lock().push(worker);
    }
    outcome
}

fn on_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Receiver<T> {
    let (sender, receiver) = bounded(1);
    let thread = std::thread::Builder::new().name("glsl".into()).stack_size(STACK_BYTES);
    // A thread that cannot start drops the sender, as one that panics does.
    let _ = thread.spawn(move || sender.send(work()).is_ok());
    receiver
}

fn await_outcome(outcomes: &Receiver<Outcome>, limit: Duration) -> Outcome {
    outcomes.recv_timeout(limit).map_err(|error| match error {
        RecvTimeoutError::Timeout => Failure::TimedOut,
        RecvTimeoutError::Disconnected => Failure::Crashed,
    })?
}

/// The child's side: a line of JSON in, a line out. This thread only reads, so it sees the parent
/// go even while a compiler hangs.
fn serve() -> ! {
    let (jobs, queue) = bounded::<Job>(1);
    on_thread(move || {
        for job in queue {
            let outcome = std::panic::catch_unwind(|| compiler::compile(&job));
            let answer = serde_json::to_string(&outcome.unwrap_or(Err(Failure::Crashed)));
            let _ = writeln!(std::io::stdout(), "{}", answer.unwrap_or_default());
        }
    });
    let lines = std::io::stdin().lines().map_while(Result::ok);
    let _ =
        lines.map_while(|line| serde_json::from_str(&line).ok()).try_for_each(|job| jobs.send(job));
    std::process::exit(0)
}

struct Worker {
    child: Child,
    jobs: crossbeam_channel::Sender<String>,
    outcomes: Receiver<Outcome>,
}

impl Worker {
    fn start(command: &mut Command) -> Option<Self> {
        let spawned =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut child =
            spawned.inspect_err(|error| log::warn!("no compiler process: {error}")).ok()?;
        let (mut input, output): (ChildStdin, _) = child.stdin.take().zip(child.stdout.take())?;
        let (jobs, queue) = bounded::<String>(1);
        let (sender, outcomes) = bounded(1);
        // Either pipe can block for as long as the child is stuck, so both are used on a thread.
        let exchange = move || {
            // glslang prints some complaints of its own; they are not JSON.
            let lines = BufReader::new(output).lines().map_while(Result::ok);
            let mut answers = lines.filter_map(|line| serde_json::from_str::<Outcome>(&line).ok());
            queue.iter().try_for_each(|job| {
                writeln!(input, "{job}").ok()?;
                sender.send(answers.next()?).ok()
            })
        };
        let worker = Self { child, jobs, outcomes };
        std::thread::Builder::new().name("glsl pipes".into()).spawn(exchange).ok()?;
        Some(worker)
    }

    fn if_running(mut self) -> Option<Self> {
        matches!(self.child.try_wait(), Ok(None)).then_some(self)
    }

    fn compile(&mut self, job: &Job, limit: Duration) -> Outcome {
        let line = serde_json::to_string(job).map_err(|_| Failure::Crashed)?;
        self.jobs.send(line).map_err(|_| Failure::Crashed)?;
        await_outcome(&self.outcomes, limit)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[cfg(test)]
#[cfg(unix)]
mod tests {
    use super::*;

    fn outcome_of(script: &str, limit: Duration) -> Outcome {
        let mut worker = Worker::start(Command::new("sh").args(["-c", script])).unwrap();
        // More than a pipe holds, so that a child that never reads blocks the write too.
        worker.compile(&Job { is_vertex: false, text: " ".repeat(100_000) }, limit)
    }

    #[test]
    fn a_child_that_dies_or_hangs_is_a_failure_like_any_other() {
        assert_eq!(outcome_of("kill -KILL $$", TIME_LIMIT), Err(Failure::Crashed));
        assert_eq!(outcome_of("exec sleep 600", Duration::from_millis(50)), Err(Failure::TimedOut));
        let chatty = r#"head -n 1 >/dev/null; echo 'warning'; echo '{"Ok":[7]}'"#;
        assert_eq!(outcome_of(chatty, TIME_LIMIT), Ok(vec![7]));
    }
}
