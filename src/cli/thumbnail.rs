//! `lumadeck thumbnail`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use crate::live::control_window::thumbnails;
use crate::report::Report;

#[derive(Args)]
pub struct Arguments {
    /// A path, or the id of a shipped scene
    scene: String,
    /// A .jpg or .png file
    out: PathBuf,
    /// The folder that the scene's scripts may import from [default: its own]
    root: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<ExitCode, Report> {
    thumbnails::draw(&arguments.scene, &arguments.out, arguments.root).map(|()| ExitCode::SUCCESS)
}
