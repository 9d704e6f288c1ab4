//! Front ends: each turns one kind of file or folder into a [`Graph`]. They read disks and run
//! compilers, so they belong on the loader thread.

mod cube;
mod formula;
mod front_end;
mod gl_transition;
mod glsl;
mod glsl_file;
mod isf;
mod milkdrop;
mod mouse;
mod native;
mod noisemaker;
mod shadertoy;
#[cfg(test)]
mod tests;

pub use front_end::{Context, FrontEnd};
pub use native::load_media;

use crate::files::Location;
use crate::graph::Graph;
use crate::report::Report;

/// The first that claims a location gets it.
const FRONT_ENDS: &[FrontEnd] = &[
    native::FRONT_END,
    cube::FILE,
    noisemaker::FRONT_END,
    shadertoy::FOLDER,
    shadertoy::SITE,
    glsl_file::FILE,
    milkdrop::FILE,
];

pub fn front_end(location: &Location) -> Option<&'static FrontEnd> {
    FRONT_ENDS.iter().find(|front_end| (front_end.claims)(location))
}

/// Whether it was written for Lumadeck, and not imported.
pub fn is_native(location: &Location) -> bool {
    native::is_written(location)
}

pub fn claimant(location: &Location) -> Result<&'static FrontEnd, Report> {
    front_end(location).ok_or_else(|| {
        if !location.is_file() && !location.is_dir() {
            let message = format!("`{}` is no longer there", location.file_name());
            return Report::error("ERR_NOT_FOUND", message)
                .in_file(location)
                .hint("Put it back, or plug its drive in. It is then loaded again.");
        }
        Report::error(
            "ERR_UNKNOWN_FORMAT",
            "this is not a scene, effect or transition that Lumadeck plays",
        )
        .in_file(location)
        .hint("Give a folder with a scene.yaml, or a shader file such as .glsl, .fs or .json.")
    })
}

pub fn load(location: &Location, context: &Context<'_>) -> Result<Graph, Report> {
    let front_end = claimant(location)?;
    Report::catch("loading", || (front_end.load)(location, context))
        .flatten()
        .map_err(|report| report.in_file(location))
}
