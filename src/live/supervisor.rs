//! Starts the show again after a crash. `live` runs the show in a child process and only waits.
//!
//! The child's standard input is a pipe from the parent. When the parent goes, by Ctrl-C or by
//! `kill -9`, the pipe closes and the child ends in good order.

use std::io::Read;
use std::process::{Command, ExitCode, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::report::Report;

const ROLE: &str = "LUMADECK_SUPERVISED";
const CRASHES_IN_A_LOOP: usize = 3;
const LOOP_WINDOW: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    First,
    /// The saved show is what counts, not what the command line once asked for.
    AfterCrash,
}

/// How this process was started, if it is the child.
pub fn start_of_child() -> Option<Start> {
    std::env::var_os(ROLE)
        .map(|role| if role == "again" { Start::AfterCrash } else { Start::First })
}

/// Calls `end` when the parent has gone.
pub fn watch_parent(end: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    let watch = move || {
        _ = std::io::stdin().read_to_end(&mut Vec::new());
        end();
    };
    std::thread::Builder::new().name("parent watch".into()).spawn(watch).map(drop)
}

pub fn supervise() -> Result<ExitCode, Report> {
    let failed = |error: std::io::Error| {
        Report::error("ERR_INTERNAL", format!("cannot start the show's process: {error}"))
            .hint("Close other programs and try again.")
    };
    let program = std::env::current_exe().map_err(failed)?;
    let mut crashes: Vec<Instant> = Vec::new();
    let mut role = "first";
    loop {
        let mut command = Command::new(&program);
        command.args(std::env::args_os().skip(1)).env(ROLE, role).stdin(Stdio::piped());
        // Ctrl-C then reaches only the parent.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        #[cfg(windows)]
        {
            const NEW_PROCESS_GROUP: u32 = 0x200;
            std::os::windows::process::CommandExt::creation_flags(&mut command, NEW_PROCESS_GROUP);
        }
        let mut child = command.spawn().map_err(failed)?;
        let _lifeline = child.stdin.take();
        let status = child.wait().map_err(failed)?;
        if !is_crash(status) {
            return Ok(ExitCode::from(status.code().unwrap_or(0) as u8));
        }
        crashes.retain(|crash| crash.elapsed() < LOOP_WINDOW);
        crashes.push(Instant::now());
        if crashes.len() >= CRASHES_IN_A_LOOP {
            let message = format!(
                "the show crashed {CRASHES_IN_A_LOOP} times in a minute ({status}), and is not started again"
            );
            return Err(Report::error("ERR_CRASH_LOOP", message)
                .hint("Start with --fresh to leave the saved show aside."));
        }
        log::warn!("the show crashed ({status}): starting it again");
        role = "again";
    }
}

fn is_crash(status: ExitStatus) -> bool {
    // Hang-up, interrupt and terminate are somebody's wish.
    #[cfg(unix)]
    if matches!(std::os::unix::process::ExitStatusExt::signal(&status), Some(1 | 2 | 15)) {
        return false;
    }
    const CONTROL_C_ON_WINDOWS: i32 = 0xC000_013A_u32 as i32;
    !matches!(status.code(), Some(0..=2 | CONTROL_C_ON_WINDOWS))
}
