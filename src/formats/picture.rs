//! Image files that content names.

use image::RgbaImage;

use crate::files::Location;
use crate::report::Report;

/// Its first row is the top one.
pub fn decode(file: &Location) -> Result<RgbaImage, Report> {
    let picture = image::load_from_memory(&file.read_bytes()?).map_err(|error| {
        Report::error("ERR_IMAGE", format!("cannot read the picture: {error}"))
            .in_file(file)
            .hint("Save it as PNG or JPEG.")
    })?;
    Ok(picture.into_rgba8())
}
