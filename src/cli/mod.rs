//! The command line, one file a subcommand. Data goes to standard output, all else to standard error.

mod analyze;
mod bench;
mod check;
mod collect;
mod gallery;
mod gaps;
mod list;
mod live;
mod logging;
mod new;
mod render;
mod sink;
mod soak;
mod thumbnail;
mod trial;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::files::{Cache, Home};
use crate::library::{Library, SharedLibrary, check_folder};
use crate::report::Report;
use crate::show::{ChannelId, Deck, LayerId};
use crate::store::ShowFolder;

#[derive(Parser)]
#[command(version, about, args_conflicts_with_subcommands = true)]
#[command(after_help = "Exit status: 0 fine, 1 the content or a device failed, 2 wrong usage.")]
struct Arguments {
    #[command(subcommand)]
    action: Option<Action>,
    #[command(flatten)]
    live: live::Arguments,
}

#[derive(Subcommand)]
enum Action {
    /// Perform: open the control window and the output (the default)
    Live(Box<live::Arguments>),
    /// Draw a scene to pictures or a video, with no display
    Render(Box<render::Arguments>),
    /// Copy a show, with every file that it uses, into one folder
    Collect(collect::Arguments),
    /// Test scenes, effects and transitions
    Check(check::Arguments),
    /// Find the tempo, beats and drums of an audio file, as a live run would
    Analyze(analyze::Arguments),
    /// Print what there is
    List(list::Arguments),
    /// Start a scene or an effect of your own
    New(new::Arguments),
    /// Draw a scene's picture for the control window's library
    Thumbnail(thumbnail::Arguments),
    #[command(hide = true)]
    Trial(trial::Arguments),
    /// Measure Lumadeck on this machine
    Bench(bench::Arguments),
    /// Play a show through scene changes, a flood of OSC and faults, and look for leaks
    Soak(soak::Arguments),
    /// Make a page with a picture of every scene
    Gallery(gallery::Arguments),
    /// Print the script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
struct LibraryArguments {
    /// The show's folder [default: the last show]
    #[arg(long, value_name = "DIR")]
    show: Option<PathBuf>,
    /// Also take scenes, effects and transitions from this folder
    #[arg(long = "library", value_name = "DIR")]
    folders: Vec<PathBuf>,
}

impl LibraryArguments {
    /// For commands that only read it.
    fn show(&self) -> Result<ShowFolder, Report> {
        let home = Home::of_user();
        match &self.show {
            Some(path) => ShowFolder::existing(&home, path),
            None => Ok(ShowFolder::last(&home).unwrap_or_else(|_| ShowFolder::first(&home))),
        }
    }

    fn scan(&self) -> Result<SharedLibrary, Report> {
        self.folders.iter().try_for_each(|folder| check_folder(folder))?;
        let show = self.show()?;
        let mut sources = show.sources(|report| log::warn!("{report}"));
        sources.folders.extend(self.folders.iter().cloned());
        Ok(SharedLibrary::new(Library::of_show(show.home, sources)))
    }
}

#[derive(Args)]
struct LayerArguments {
    /// Play this over the mix; the first is layer 1, and there are 8
    #[arg(long = "layer", value_name = "SCENE")]
    layers: Vec<String>,
}

impl LayerArguments {
    /// What goes on each channel, with `decks` on A and B.
    fn over(&self, decks: [&Option<String>; 2]) -> Result<Vec<(ChannelId, String)>, Report> {
        if let Some(extra) = self.layers.get(LayerId::ALL.len()) {
            return Err(LayerId::none_left(extra));
        }
        let decks = Deck::BOTH.into_iter().zip(decks);
        let decks = decks.filter_map(|(deck, scene)| Some((deck.into(), scene.clone()?)));
        Ok(decks
            .chain(LayerId::ALL.map(ChannelId::Layer).into_iter().zip(self.layers.clone()))
            .collect())
    }
}

/// Runs the `lumadeck` command line with this process's arguments.
pub fn run() -> ExitCode {
    crate::isolate_shader_compiler();
    crate::platform::process::quieten_mesa();
    let arguments = Arguments::parse();
    let _logging = logging::start(crate::live::supervisor::start_of_child().is_some());
    Cache::use_for_process(&Home::of_user());
    let outcome = match arguments.action {
        Some(Action::Render(arguments)) => render::run(&arguments),
        Some(Action::Collect(arguments)) => collect::run(&arguments),
        Some(Action::Check(arguments)) => check::run(&arguments),
        Some(Action::Bench(arguments)) => bench::run(&arguments),
        Some(Action::Thumbnail(arguments)) => thumbnail::run(arguments),
        Some(Action::Trial(arguments)) => trial::run(arguments),
        Some(Action::Analyze(arguments)) => analyze::run(&arguments),
        Some(Action::List(arguments)) => list::run(&arguments),
        Some(Action::New(arguments)) => new::run(&arguments),
        Some(Action::Soak(arguments)) => soak::run(&arguments),
        Some(Action::Live(arguments)) => live::run(*arguments),
        Some(Action::Gallery(arguments)) => gallery::run(&arguments),
        Some(Action::Completions { shell }) => Ok(print_completions(shell)),
        None => live::run(arguments.live),
    };
    outcome.unwrap_or_else(|report| {
        eprintln!("{report}");
        ExitCode::FAILURE
    })
}

fn print_completions(shell: clap_complete::Shell) -> ExitCode {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "lumadeck", &mut script);
    print_line(String::from_utf8_lossy(&script));
    ExitCode::SUCCESS
}

/// Prints a line of data. A reader that has gone, as `head` does, is no fault.
fn print_line(line: impl std::fmt::Display) {
    _ = writeln!(std::io::stdout(), "{line}");
}

/// A bar on the terminal's last line, which the next call draws over.
fn print_progress(done: u32, of: u32) {
    let bar = "#".repeat((u64::from(done) * 30 / u64::from(of.max(1))) as usize);
    eprint!("\r[{bar:30}] {done}/{of}");
}

fn parse_size(text: &str) -> Result<[u32; 2], String> {
    let longest = crate::graph::limits::TEXTURE_SIDE;
    let side = |side: &str| side.trim().parse().ok().filter(|side| (1..=longest).contains(side));
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or_else(|| format!("give a width and a height from 1 to {longest}, as 1280x720"))
}
