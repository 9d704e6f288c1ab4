//! The live show: starts the threads, and runs the two windows on the main thread.
//!
//! Only a missing display or GPU ends a start. Whatever else is missing is a notice.

mod app;
pub mod control_window;
mod displays;
pub mod faults;
mod governor;
mod housekeeping;
pub mod monitors;
mod outputs;
mod pace;
mod projector;
pub mod quarantine;
mod quit;
mod record_button;
mod recovery;
mod render_thread;
mod services;
pub mod stats;
pub mod supervisor;
pub mod trial;
mod watchdog;

use std::path::PathBuf;

use winit::event_loop::EventLoop;

use self::app::App;

use crate::engine::{RenderMode, Retain};
use crate::files::Home;
use crate::library::Library;
use crate::report::{Notices, Report};
use crate::show::{ChannelId, Command, ControlSpec, ParamId, Role, Show};
use crate::store::OpenShow;
use crate::{audio, control};

#[derive(Clone)]
pub struct Options {
    /// What the command line puts on decks and layers.
    pub scenes: Vec<(ChannelId, String)>,
    /// With none, the last show goes on.
    pub show: Option<PathBuf>,
    pub preset: Option<String>,
    pub folders: Vec<PathBuf>,
    /// With none, the input that was last chosen in the window, or else the system's.
    pub audio: Option<audio::Source>,
    pub control: control::Settings,
    /// With none, the outputs of the last run.
    pub outputs: Option<PathBuf>,
    pub monitor: Option<String>,
    pub windowed: bool,
    pub size: Option<[u32; 2]>,
    pub mode: RenderMode,
    pub retain: Retain,
    pub fresh: bool,
    /// Where to record a take.
    pub take: Option<PathBuf>,
    pub rehearse_faults: bool,
    pub after_crash: bool,
}

/// What other threads tell the main one.
#[derive(Clone, Copy, Debug)]
enum Wake {
    SurfaceLost(winit::window::WindowId),
    End,
}

pub fn run(mut options: Options) -> Result<(), Report> {
    crate::platform::memory::keep_large_blocks_apart();
    let mut builder = EventLoop::<Wake>::with_user_event();
    #[cfg(target_os = "macos")]
    {
        // The usual menu would quit without asking, and hide the output.
        winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
        // CoreMIDI hears of new devices only if its first client is made where there is a run loop.
        let ignore = |_: &coremidi::Notification| {};
        std::mem::forget(coremidi::Client::new_with_notifications("Lumadeck", ignore));
    }
    let event_loop = builder.build().map_err(|_| {
        Report::error("ERR_NO_DISPLAY", "there is no display to open the windows on").hint(
            "Start it on a desktop, or draw to a file with `lumadeck render SCENE --out a.png`.",
        )
    })?;
    let notices = Notices::default();
    if options.after_crash {
        (options.scenes, options.preset, options.fresh) = (Vec::new(), None, false);
        options.outputs = None;
        notices.post(
            Report::warning(
                "ERR_CRASHED",
                "Lumadeck crashed, and has started again from the saved show",
            )
            .hint("The terminal has the reason."),
        );
    }
    let proxy = event_loop.create_proxy();
    let end = move || {
        quit::begin();
        _ = proxy.send_event(Wake::End);
    };
    supervisor::watch_parent(end).map_err(|error| thread_fault(&error))?;
    let mut app = App::new(options, notices, event_loop.create_proxy());
    let ended = event_loop.run_app(&mut app);
    app.outcome?;
    ended.map_err(|error| {
        Report::error("ERR_NO_DISPLAY", format!("the display has gone: {error}"))
            .hint("Start Lumadeck again.")
    })
}

/// The show's folder, and its library.
fn open_show(options: &Options, home: &Home, notices: &Notices) -> (OpenShow, Library) {
    let mut open = OpenShow::at_start(home, options.show.as_deref(), options.after_crash, notices);
    open.add_folders(&options.folders, !options.after_crash, notices);
    let library = Library::of_show(home.clone(), open.sources(notices));
    (open, library)
}

/// Those that only a live show has.
pub fn controls() -> impl Iterator<Item = (ParamId, ControlSpec)> {
    stats::controls().into_iter().chain(quarantine::controls())
}

/// The saved show or a preset, with what the command line asks for on top.
fn opening_show(options: &Options, library: &Library, open: &OpenShow, notices: &Notices) -> Show {
    let mut show = Show::new(library.catalog());
    show.add_controls(controls());
    if options.rehearse_faults {
        show.add_controls(faults::controls());
    }
    show.add_standard_effects();
    for command in open.opening(options.fresh, options.preset.as_deref(), notices) {
        show.apply(&command, 0.0).unwrap_or_else(|report| notices.post(report));
    }
    for (channel, scene) in &options.scenes {
        let scene = library.lasting_name(Role::Scene, scene);
        // A name that is wrong must not cost the channel the scene that it would have had.
        let found = library.find(Role::Scene, &scene);
        let mut commands = Command::load_in_sight(*channel, &scene);
        found
            .and_then(|_| commands.try_for_each(|command| show.apply(&command, 0.0)))
            .unwrap_or_else(|report| notices.post(report));
    }
    show
}

fn thread_fault(error: &std::io::Error) -> Report {
    Report::error("ERR_INTERNAL", format!("cannot start a thread: {error}"))
        .hint("Close other programs and try again.")
}
