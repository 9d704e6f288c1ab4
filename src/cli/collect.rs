//! `lumadeck collect`

use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;
use crossbeam_channel::RecvTimeoutError;

use super::{LibraryArguments, print_progress};
use crate::report::Report;
use crate::store::{self, Progress};

const PROGRESS_PERIOD: Duration = Duration::from_millis(200);

#[derive(Args)]
pub struct Arguments {
    /// A new or empty folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    library: LibraryArguments,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Report> {
    let (show, library) = (arguments.library.show()?, arguments.library.scan()?.get());
    let (progress, (working, ended)) = (Progress::default(), crossbeam_channel::bounded::<()>(0));
    let collected = std::thread::scope(|scope| {
        let _working = working;
        scope.spawn(|| {
            let is_terminal = std::io::stderr().is_terminal();
            let mut told = 0;
            while ended.recv_timeout(PROGRESS_PERIOD) == Err(RecvTimeoutError::Timeout) {
                let percent = (progress.share() * 100.0) as u32;
                if is_terminal {
                    print_progress(percent, 100);
                } else if percent / 10 > told {
                    told = percent / 10;
                    eprintln!("{percent}%");
                }
            }
            eprint!("{}", if is_terminal { "\n" } else { "" });
        });
        store::collect(&show, show.state()?, &library, &arguments.out, &progress)
    })?;
    collected.faults.iter().for_each(|fault| eprintln!("{fault}"));
    eprintln!("{}", collected.summary().in_file(arguments.out.display()));
    Ok(if collected.faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
