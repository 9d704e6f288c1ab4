//! Image files that content names.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageReader, ImageResult, RgbaImage};

use crate::files::Location;
use crate::report::Report;

/// A picture with more is scaled down to fit: no output shows that many, and each costs memory.
const MOST_PIXELS: u64 = 4096 * 4096;

/// Its first row is the top one.
pub fn decode(file: &Location) -> Result<RgbaImage, Report> {
    decode_bytes(&file.read_bytes()?).map_err(|report| report.in_file(file))
}

/// A photograph is turned the way its camera says.
pub fn decode_bytes(bytes: &[u8]) -> Result<RgbaImage, Report> {
    let decode = || -> ImageResult<RgbaImage> {
        let reader = || ImageReader::new(Cursor::new(bytes)).with_guessed_format();
        let mut picture = within(reader()?.decode()?, MOST_PIXELS);
        picture.apply_orientation(reader()?.into_decoder()?.orientation()?);
        Ok(picture.into_rgba8())
    };
    decode().map_err(|error| {
        Report::error("ERR_IMAGE", format!("cannot read the picture: {error}"))
            .hint("Save it as PNG or JPEG.")
    })
}

/// Each pixel becomes the mean of a square, weighted by alpha so that clear colour does not bleed in.
fn within(picture: DynamicImage, most_pixels: u64) -> DynamicImage {
    let [width, height] = [picture.width(), picture.height()];
    let fits = |side: &u32| {
        u64::from(width.div_ceil(*side)) * u64::from(height.div_ceil(*side)) <= most_pixels
    };
    let Some(side) = (1..).find(fits).filter(|&side| side > 1) else { return picture };
    let (samples, channels) = match picture.color().has_alpha() {
        true => (picture.into_rgba8().into_raw(), 4),
        false => (picture.into_rgb8().into_raw(), 3),
    };
    let mut reduced = RgbaImage::new(width.div_ceil(side), height.div_ceil(side));
    let (side, row_bytes) = (side as usize, channels * width as usize);
    // Red, green and blue times alpha, alpha, and the count.
    let mut sums = vec![[0_u64; 5]; reduced.width() as usize];
    for (band, row) in samples.chunks(side * row_bytes).zip(reduced.rows_mut()) {
        sums.fill([0; 5]);
        for line in band.chunks(row_bytes) {
            for (square, sum) in line.chunks(side * channels).zip(&mut sums) {
                for pixel in square.chunks_exact(channels) {
                    let alpha = if channels == 4 { pixel[3].into() } else { 255 };
                    sum[0] += u64::from(pixel[0]) * alpha;
                    sum[1] += u64::from(pixel[1]) * alpha;
                    sum[2] += u64::from(pixel[2]) * alpha;
                    (sum[3], sum[4]) = (sum[3] + alpha, sum[4] + 1);
                }
            }
        }
        for (pixel, &[red, green, blue, alpha, count]) in row.zip(&sums) {
            let mean = |sum: u64, weight: u64| ((sum + weight / 2) / weight.max(1)) as u8;
            pixel.0 = [mean(red, alpha), mean(green, alpha), mean(blue, alpha), mean(alpha, count)];
        }
    }
    reduced.into()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_picture_past_the_limit_is_averaged_without_its_clear_colour() {
        let clear_or_red =
            |x: u32, _| if x.is_multiple_of(2) { [200, 0, 0, 255] } else { [0, 255, 0, 0] }.into();
        let picture = DynamicImage::from(RgbaImage::from_fn(5, 4, clear_or_red));
        assert_eq!(within(picture.clone(), 20), picture);
        let reduced = within(picture, 19).into_rgba8();
        assert_eq!(reduced.dimensions(), (3, 2));
        assert_eq!([reduced[(0, 0)].0, reduced[(2, 1)].0], [[200, 0, 0, 128], [200, 0, 0, 255]]);
    }
}
