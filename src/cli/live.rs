//! `lumadeck live`

use std::net::SocketAddr;
use std::process::ExitCode;

use clap::Args;

use super::{LayerArguments, LibraryArguments, parse_size};
use crate::audio::Source;
use crate::control::{self, parse_osc_address};
use crate::engine::{RenderMode, Retain};
use crate::live::{self, supervisor};
use crate::report::Report;

#[derive(Args)]
pub struct Arguments {
    /// The scene on deck A: a library id or a path
    #[arg(long, value_name = "SCENE")]
    a: Option<String>,
    /// The scene on deck B
    #[arg(long, value_name = "SCENE")]
    b: Option<String>,
    #[command(flatten)]
    layers: LayerArguments,
    /// Start from this preset
    #[arg(long, value_name = "P")]
    preset: Option<String>,
    #[command(flatten)]
    library: LibraryArguments,
    /// Part of a device's name, an audio file, `demo` or `none` [default: as last chosen]
    #[arg(long, value_name = "SOURCE")]
    audio: Option<String>,
    /// Use this MIDI and OSC mapping: a library id or a path
    #[arg(long = "mapping", value_name = "M")]
    mappings: Vec<String>,
    /// Listen for OSC here; a bare port means this machine only [default: 127.0.0.1:9000]
    #[arg(long, value_name = "[HOST:]PORT", value_parser = parse_osc_address)]
    osc: Vec<SocketAddr>,
    /// Send changes, levels and the beat here
    #[arg(long, value_name = "[HOST:]PORT", value_parser = parse_osc_address)]
    osc_feedback: Vec<SocketAddr>,
    /// Take OSC from other machines only if they are named here
    #[arg(long, value_name = "HOST")]
    osc_allow: Vec<String>,
    /// An outputs file, or Resolume's Advanced Output XML [default: the outputs of the last run]
    #[arg(long, value_name = "FILE")]
    outputs: Option<std::path::PathBuf>,
    /// The monitor that the first output fills, by name or counted from 1
    #[arg(long, value_name = "NAME|N")]
    monitor: Option<String>,
    /// Keep the first output in a window
    #[arg(long, conflicts_with = "monitor")]
    windowed: bool,
    /// The size that the show is drawn at [default: the canvas, or the first output's monitor's]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    size: Option<[u32; 2]>,
    /// When frames are drawn; /output/advance draws one
    #[arg(long, value_name = "WHEN", default_value = "always")]
    redraw: RenderMode,
    /// Do not reload scenes and effects when their files are saved
    #[arg(long)]
    no_watch: bool,
    /// Leave the saved show aside
    #[arg(long)]
    fresh: bool,
    /// Save the commands and the sound as a take, for `render --take`
    #[arg(long, value_name = "FILE")]
    record: Option<std::path::PathBuf>,
    /// Add controls under /fault that break things on purpose
    #[arg(long)]
    rehearse_faults: bool,
}

pub fn run(arguments: Arguments) -> Result<ExitCode, Report> {
    let scenes = arguments.layers.over([&arguments.a, &arguments.b])?;
    let Some(start) = supervisor::start_of_child() else { return supervisor::supervise() };
    let Arguments {
        preset,
        library,
        audio,
        mappings,
        osc,
        monitor,
        windowed,
        size,
        fresh,
        rehearse_faults,
        ..
    } = arguments;
    let control = control::Settings {
        mappings,
        osc,
        feedback: arguments.osc_feedback,
        allowed_senders: arguments.osc_allow,
        ..Default::default()
    };
    let audio = audio.as_deref().map(Source::parse);
    let options = live::Options {
        scenes,
        mode: arguments.redraw,
        take: arguments.record,
        outputs: arguments.outputs,
        retain: if arguments.no_watch { Retain::ForDeviceLoss } else { Retain::Always },
        preset,
        show: library.show,
        folders: library.folders,
        after_crash: start == supervisor::Start::AfterCrash,
        audio,
        control,
        monitor,
        windowed,
        size,
        fresh,
        rehearse_faults,
    };
    live::run(options).map(|()| ExitCode::SUCCESS)
}
