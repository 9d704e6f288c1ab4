//! Image files that content names.

use std::io::Cursor;

use image::{ImageDecoder, ImageReader, ImageResult, RgbaImage};

use crate::files::Location;
use crate::report::Report;

/// Its first row is the top one.
pub fn decode(file: &Location) -> Result<RgbaImage, Report> {
    decode_bytes(&file.read_bytes()?).map_err(|report| report.in_file(file))
}

/// A photograph is turned the way its camera says.
pub fn decode_bytes(bytes: &[u8]) -> Result<RgbaImage, Report> {
    let decode = || -> ImageResult<RgbaImage> {
        let reader = || ImageReader::new(Cursor::new(bytes)).with_guessed_format();
        let mut picture = reader()?.decode()?;
        picture.apply_orientation(reader()?.into_decoder()?.orientation()?);
        Ok(picture.into_rgba8())
    };
    decode().map_err(|error| {
        Report::error("ERR_IMAGE", format!("cannot read the picture: {error}"))
            .hint("Save it as PNG or JPEG.")
    })
}
