//! Where `render` puts its frames: one picture, numbered pictures or a video.

use std::collections::HashSet;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use image::{DynamicImage, ImageFormat, RgbaImage};
use parking_lot::Mutex;

use crate::audio::{Source, write_wav};
use crate::files::{Location, Reads, ScratchFile, paths, write_fault};
use crate::graph::GraphSource;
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
            // As in `50%done`.
            if digits.is_empty() && after.starts_with(char::is_alphabetic) {
                return None;
            }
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

/// The files that a render has read, none of which it may write.
#[derive(Clone, Default)]
pub struct InputFiles(Arc<Mutex<HashSet<PathBuf>>>);

impl InputFiles {
    pub fn add<'a>(&self, files: impl IntoIterator<Item = &'a Path>) {
        let files = files.into_iter().filter(|file| file.is_file());
        self.0.lock().extend(files.map(paths::real));
    }

    /// `source`, with all that it reads added to these.
    pub fn noting(&self, source: Arc<GraphSource>) -> Arc<GraphSource> {
        let inputs = self.clone();
        Arc::new(move |role, content, values| {
            let (graph, reads) = Reads::record(|| source(role, content, values));
            inputs.add(reads.paths());
            graph
        })
    }

    fn refuse(&self, out: &Path) -> Result<(), Report> {
        if !self.0.lock().contains(&paths::real(out)) {
            return Ok(());
        }
        Err(Report::error("ERR_FILE_WRITE", "this render reads the file that it would write")
            .in_file(out.display())
            .hint("Give --out another name."))
    }
}

struct Video {
    encoder: Encoder,
    /// Stands in for a file that exists until the video is whole: a take may yet play that file.
    unfinished: Option<PathBuf>,
    /// It lasts as long as the encoder reads it.
    _sound: Option<ScratchFile>,
}

pub struct Sink {
    target: Target,
    inputs: InputFiles,
    video: Option<Video>,
}

impl Sink {
    /// `sound` is a source with the start and the length of the part to take, in seconds.
    pub fn open(
        target: &Target,
        inputs: InputFiles,
        size: [u32; 2],
        fps: f64,
        sound: (&Source, f64, f64),
    ) -> Result<Self, Report> {
        let mut sink = Self { target: target.clone(), inputs, video: None };
        let Target::Video(path) = target else { return Ok(sink) };
        sink.inputs.refuse(path)?;
        let (source, start, length) = sound;
        let mut wav = None;
        if *source != Source::None {
            let file = ScratchFile::new("sound.wav")
                .map_err(|error| write_fault(&std::env::temp_dir(), &error))?;
            write_wav(source, start, length, wav.insert(file).path())?;
        }
        make_folder_of(path)?;
        let unfinished = path.is_file().then(|| {
            let extension = format!("unfinished.{}", Location::disk(path).extension());
            paths::real(path).with_extension(extension)
        });
        let written = unfinished.as_ref().unwrap_or(path);
        let encoder = Encoder::for_frames(written, size, fps, wav.as_ref().map(ScratchFile::path))?;
        sink.video = Some(Video { encoder, unfinished, _sound: wav });
        Ok(sink)
    }

    pub fn take(&mut self, frame: u32, picture: RgbaImage) -> Result<(), Report> {
        let path = match (&self.target, &mut self.video) {
            (_, Some(video)) => return video.encoder.write(picture.as_raw()),
            (Target::Numbered(before, digits, after), _) => {
                &PathBuf::from(format!("{before}{frame:0digits$}{after}"))
            }
            (Target::Picture(path) | Target::Video(path), _) => path,
        };
        self.inputs.refuse(path).and_then(|()| save(path, picture))
    }

    pub fn finish(self) -> Result<(), Report> {
        let (Some(video), Target::Video(path)) = (self.video, &self.target) else { return Ok(()) };
        video.encoder.finish()?;
        let Some(whole) = video.unfinished else { return Ok(()) };
        let kept = |report: Report| report.hint(format!("The video is in {}.", whole.display()));
        self.inputs.refuse(path).map_err(kept)?;
        std::fs::rename(&whole, paths::real(path)).map_err(|error| kept(write_fault(path, &error)))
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
