//! Sound that is read and not captured: a file, the demo groove or silence, as a stream of stereo blocks.
//!
//! A file is decoded a packet at a time, so a set of several hours costs no more memory than a loop.

use std::fs::File;
use std::path::{Path, PathBuf};

use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType, probe::Hint};
use symphonia::core::io::{MediaSourceStream, MediaSourceStreamOptions};
use symphonia::core::meta::MetadataOptions;

use super::dsp::sanitised;
use super::{RATES_HZ, Source, groove};
use crate::report::Report;

/// After this many bad packets in a row, the rest of the file is taken to be lost.
const MAX_BAD_PACKETS: usize = 64;

/// A stretch of sound. Both sides have the same length.
#[derive(Default)]
pub struct Block {
    pub left: Vec<f32>,
    pub right: Vec<f32>,
}

impl Block {
    pub fn pairs(&self) -> impl Iterator<Item = [f32; 2]> {
        self.left.iter().zip(&self.right).map(|(left, right)| [*left, *right])
    }

    pub fn mono(&self) -> Vec<f32> {
        self.pairs().map(|[left, right]| 0.5 * (left + right)).collect()
    }
}

/// A source that can be read at any speed. Reading may wait on the disk.
pub enum Track {
    Silence,
    Groove { step: usize },
    File(Box<Decoder>),
}

impl Track {
    pub fn open(source: &Source) -> Result<Self, Report> {
        match source {
            Source::None => Ok(Self::Silence),
            Source::Demo => Ok(Self::Groove { step: 0 }),
            Source::File(path) => Decoder::open(path).map(|file| Self::File(Box::new(file))),
            Source::Device(_) => Err(Report::error(
                "ERR_AUDIO_SOURCE",
                format!("`{source}` is not an audio file, and only `live` can listen to a device"),
            )
            .hint("Give the path of a WAV, FLAC, MP3 or Ogg file, or `demo` or `none`.")),
        }
    }

    pub fn rate_hz(&self) -> u32 {
        match self {
            Self::Silence | Self::Groove { .. } => groove::RATE_HZ,
            Self::File(file) => file.rate_hz,
        }
    }

    /// The next block, or `None` at the end. Silence has ended from the start.
    pub fn read(&mut self) -> Option<Block> {
        match self {
            Self::Silence => None,
            Self::Groove { step } => {
                let left = groove::step_samples(*step);
                *step += 1;
                Some(Block { right: left.clone(), left })
            }
            Self::File(file) => file.first.take().or_else(|| file.read()),
        }
    }

    /// Passes over whole blocks that end within `samples`. Returns how many samples that was, and the
    /// block after them if it had to be read.
    pub fn skip(&mut self, samples: u64) -> (u64, Option<Block>) {
        if let Self::Groove { step } = self {
            let steps = samples / groove::STEP_SAMPLES as u64;
            *step += steps as usize;
            return (steps * groove::STEP_SAMPLES as u64, None);
        }
        let mut skipped = 0;
        while let Some(block) = self.read() {
            if skipped + block.left.len() as u64 > samples {
                return (skipped, Some(block));
            }
            skipped += block.left.len() as u64;
        }
        (samples, None)
    }

    /// Why a file ended before it should have, once it has.
    pub fn damage(&self) -> Option<Report> {
        let Self::File(file) = self else { return None };
        let message = format!("the audio is damaged or cut short: {}", file.fault.as_ref()?);
        let report = Report::warning("WARN_AUDIO_DAMAGED", message).in_file(file.path.display());
        Some(report.hint("What could be read was used. Copy or export the file again."))
    }
}

pub struct Decoder {
    path: PathBuf,
    reader: Box<dyn FormatReader>,
    codec: Box<dyn AudioDecoder>,
    track_id: u32,
    rate_hz: u32,
    /// Read when the file is opened, to prove that there is sound in it.
    first: Option<Block>,
    fault: Option<String>,
}

impl Decoder {
    fn open(path: &Path) -> Result<Self, Report> {
        let failed = |message: String, hint| {
            Report::error("ERR_AUDIO_FILE", message).in_file(path.display()).hint(hint)
        };
        let file = File::open(path).map_err(|error| {
            failed(format!("cannot open the audio file: {error}"), "Check its name and folder.")
        })?;
        Report::catch("reading the audio", || Self::probe(path, file))
            .unwrap_or_else(|_| Err("its header is damaged".to_owned()))
            .map_err(|reason| {
                let hint = "Use a whole WAV, FLAC, MP3 or Ogg Vorbis file.";
                failed(format!("cannot read this file as audio: {reason}"), hint)
            })
    }

    fn probe(path: &Path, file: File) -> Result<Self, String> {
        if file.metadata().is_ok_and(|about| about.is_file() && about.len() == 0) {
            return Err("it is empty".to_owned());
        }
        let stream = MediaSourceStream::new(Box::new(file), MediaSourceStreamOptions::default());
        let reader = symphonia::default::get_probe()
            .probe(&Hint::new(), stream, FormatOptions::default(), MetadataOptions::default())
            .map_err(|error| error.to_string())?;
        let (track_id, codec) = codec_for(&*reader).map_err(|error| error.to_string())?;
        let path = path.to_owned();
        let mut file = Self { path, reader, codec, track_id, rate_hz: 0, first: None, fault: None };
        file.first = Some(file.read().ok_or("it holds no sound")?);
        if !RATES_HZ.contains(&file.rate_hz) {
            return Err(format!("its sample rate is {} Hz", file.rate_hz));
        }
        Ok(file)
    }

    fn read(&mut self) -> Option<Block> {
        for _ in 0..MAX_BAD_PACKETS {
            let result = Report::catch("decoding the audio", || self.decode_packet());
            match result.unwrap_or(Err(Error::Unsupported("the decoder failed"))) {
                Ok(Some(block)) if block.left.is_empty() => {}
                Ok(block) => return block,
                Err(error) => {
                    self.fault = Some(error.to_string());
                    if !matches!(error, Error::DecodeError(_)) {
                        break;
                    }
                }
            }
        }
        None
    }

    fn decode_packet(&mut self) -> Result<Option<Block>, Error> {
        let packet = match self.reader.next_packet() {
            Ok(Some(packet)) if packet.track_id == self.track_id => packet,
            Ok(other) => return Ok(other.map(|_| Block::default())),
            // A recorded stream is a chain of songs, each with its own headers.
            Err(Error::ResetRequired) => {
                (self.track_id, self.codec) = codec_for(&*self.reader)?;
                return Ok(Some(Block::default()));
            }
            Err(error) => return Err(error),
        };
        let decoded = self.codec.decode(&packet)?;
        if self.rate_hz != 0 && self.rate_hz != decoded.spec().rate() {
            return Err(Error::Unsupported("its sample rate changes"));
        }
        self.rate_hz = decoded.spec().rate();
        let mut channels: Vec<Vec<f32>> = Vec::new();
        decoded.copy_to_vecs_planar(&mut channels);
        let left = side(&channels, 0);
        let right = if channels.len() > 1 { side(&channels, 1) } else { left.clone() };
        Ok(Some(Block { left, right }))
    }
}

fn codec_for(reader: &dyn FormatReader) -> Result<(u32, Box<dyn AudioDecoder>), Error> {
    let (id, parameters) = reader
        .default_track(TrackType::Audio)
        .and_then(|track| Some((track.id, track.codec_params.as_ref()?.audio()?)))
        .ok_or(Error::Unsupported("it has no audio track"))?;
    let options = AudioDecoderOptions::default();
    Ok((id, symphonia::default::get_codecs().make_audio_decoder(parameters, &options)?))
}

/// The mean of every second channel, beginning with `first`.
fn side(channels: &[Vec<f32>], first: usize) -> Vec<f32> {
    let chosen = channels.iter().skip(first).step_by(2);
    let share = (chosen.len() as f32).recip();
    let mut mix = vec![0.0; channels.first().map_or(0, Vec::len)];
    for channel in chosen {
        mix.iter_mut().zip(channel).for_each(|(sum, sample)| *sum += share * sanitised(*sample));
    }
    mix
}
