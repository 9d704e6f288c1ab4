//! Where `render` puts its frames: one picture, numbered pictures or a video.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageFormat, RgbaImage};

use crate::audio::{Source, write_wav};
use crate::files::{Location, write_fault};
use crate::media::encode::Encoder;
use crate::report::Report;

#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    Picture(PathBuf),
    /// What stands round `%d` or `%04d`, and the digits.
    Numbered(String, usize, String),
    Video(PathBuf),
}

impl Target {
    pub fn parse(text: &str) -> Result<Self, String> {
        let numbered = text.rmatch_indices('%').find_map(|(at, _)| {
            let (digits, after) = text[at + 1..].split_once('d')?;
            let digits = if digits.is_empty() {
                0
            } else {
                digits.parse::<u8>().ok().filter(|&digits| digits <= 16)?
            };
            Some(Self::Numbered(text[..at].to_owned(), digits.into(), after.to_owned()))
        });
        match Location::disk(text).extension().as_str() {
            "png" | "jpg" | "jpeg" => Ok(numbered.unwrap_or_else(|| Self::Picture(text.into()))),
            "mp4" | "mov" | "mkv" => Ok(Self::Video(text.into())),
            _ => Err("end the name in .png, .jpg, .mp4, .mov or .mkv".to_owned()),
        }
    }

    pub fn is_video(&self) -> bool {
        matches!(self, Self::Video(_))
    }

    pub fn takes_every_frame(&self) -> bool {
        !matches!(self, Self::Picture(_))
    }
}

pub struct Sink {
    target: Target,
    /// With the file of its sound, which lasts as long as the encoder reads it.
    video: Option<(Encoder, Option<tempfile::TempPath>)>,
}

impl Sink {
    /// `sound` is a source with the start and the length of the part to take, in seconds.
    pub fn open(
        target: &Target,
        size: [u32; 2],
        fps: f64,
        sound: (&Source, f64, f64),
    ) -> Result<Self, Report> {
        let Target::Video(path) = target else {
            return Ok(Self { target: target.clone(), video: None });
        };
        let (source, start, length) = sound;
        let mut wav = None;
        if *source != Source::None {
            let file = tempfile::Builder::new()
                .suffix(".wav")
                .tempfile()
                .map_err(|error| write_fault(&std::env::temp_dir(), &error))?;
            write_wav(source, start, length, wav.insert(file.into_temp_path()))?;
        }
        make_folder_of(path)?;
        Ok(Self {
            target: target.clone(),
            video: Some((Encoder::for_frames(path, size, fps, wav.as_deref())?, wav)),
        })
    }

    pub fn take(&mut self, frame: u32, picture: RgbaImage) -> Result<(), Report> {
        match (&self.target, &mut self.video) {
            (_, Some((encoder, _))) => encoder.write(picture.as_raw()),
            (Target::Numbered(before, digits, after), _) => {
                save(Path::new(&format!("{before}{frame:0digits$}{after}")), picture)
            }
            (Target::Picture(path) | Target::Video(path), _) => save(path, picture),
        }
    }

    pub fn finish(self) -> Result<(), Report> {
        self.video.map_or(Ok(()), |(encoder, _wav)| encoder.finish())
    }
}

fn save(path: &Path, picture: RgbaImage) -> Result<(), Report> {
    const JPEG_QUALITY: u8 = 90;
    let mut bytes = Cursor::new(Vec::new());
    let picture = DynamicImage::from(picture);
    let encoded = match Location::disk(path).extension().as_str() {
        "png" => picture.write_to(&mut bytes, ImageFormat::Png),
        _ => picture.write_with_encoder(image::codecs::jpeg::JpegEncoder::new_with_quality(
            &mut bytes,
            JPEG_QUALITY,
        )),
    };
    encoded.map_err(|error| write_fault(path, &std::io::Error::other(error)))?;
    make_folder_of(path)?;
    std::fs::write(path, bytes.into_inner()).map_err(|error| write_fault(path, &error))
}

fn make_folder_of(path: &Path) -> Result<(), Report> {
    path.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(|error| write_fault(path, &error))
}
