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

/// For RGBA bytes.
pub fn is_opaque(pixels: &[u8]) -> bool {
    pixels.chunks_exact(4).all(|pixel| pixel[3] == u8::MAX)
}

/// For RGBA bytes.
pub fn premultiply(pixels: &mut [u8]) {
    for pixel in pixels.chunks_exact_mut(4).filter(|pixel| pixel[3] < u8::MAX) {
        let alpha = u16::from(pixel[3]);
        for part in &mut pixel[..3] {
            *part = ((u16::from(*part) * alpha + 127) / 255) as u8;
        }
    }
}
