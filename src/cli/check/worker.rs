//! Items are judged in a second process, because a shader can crash a GPU driver or never return,
//! and neither can be caught from inside. That costs one item; a new worker takes the next.
//!
//! The worker is this program with the same arguments. It reads an item's number on each line, and
//! answers with a line of JSON.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError};

use crate::check::Verdict;
use crate::cli::print_line;
use crate::report::Report;

/// Set in the worker's environment.
const IS_WORKER: &str = "LUMADECK_CHECK_WORKER";

/// An error is not the item's fault, and ends the run.
type Answer = Result<Verdict, Report>;

pub fn is_this_process() -> bool {
    std::env::var_os(IS_WORKER).is_some()
}

/// The worker's whole life.
pub fn serve(mut judge: impl FnMut(usize) -> Answer) {
    for number in std::io::stdin().lines().map_while(|line| line.ok()?.parse().ok()) {
        print_line(serde_json::json!(judge(number)));
    }
}

struct Process {
    child: Child,
    answers: Receiver<Answer>,
}

impl Process {
    fn start() -> std::io::Result<Self> {
        let mut child = Command::new(std::env::current_exe()?)
            .args(std::env::args_os().skip(1))
            .env(IS_WORKER, "1")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let lines = child.stdout.take().into_iter().flat_map(|out| BufReader::new(out).lines());
        let (sender, answers) = crossbeam_channel::bounded(1);
        // A driver may print lines of its own.
        let mut parsed =
            lines.map_while(Result::ok).filter_map(|line| serde_json::from_str(&line).ok());
        std::thread::spawn(move || parsed.all(|answer| sender.send(answer).is_ok()));
        Ok(Self { child, answers })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// Starts a worker whenever there is none.
#[derive(Default)]
pub struct Worker(Option<Process>);

impl Worker {
    /// `file` names the item if the worker does not live to.
    pub fn judge(&mut self, number: usize, file: &str, patience: Duration) -> Answer {
        let mut process = self.0.take().map_or_else(Process::start, Ok).map_err(|error| {
            Report::error("ERR_INTERNAL", format!("cannot start a second process: {error}"))
                .hint("Check that the program is still where it was started from.")
        })?;
        // If the worker has gone, the wait below finds that out.
        _ = process.child.stdin.as_mut().map(|input| writeln!(input, "{number}"));
        let report = match process.answers.recv_timeout(patience) {
            Ok(answer) => {
                self.0 = Some(process);
                return answer;
            }
            Err(RecvTimeoutError::Timeout) => Report::error(
                "ERR_TOO_SLOW",
                format!("it was not done after {} s", patience.as_secs()),
            )
            .hint("Look for a loop that never ends, or allow more time with --timeout."),
            Err(RecvTimeoutError::Disconnected) => {
                let how = process
                    .child
                    .wait()
                    .map_or_else(|error| error.to_string(), |status| status.to_string());
                Report::error("ERR_CRASH", format!("the process that drew it stopped ({how})"))
                    .hint("It would probably stop a show on this GPU driver too. Simplify its loops, or update the driver.")
            }
        };
        Ok(Verdict::of_failure(report.in_file(file)))
    }
}
