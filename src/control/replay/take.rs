//! The take file, and playing it back.
//!
//! It is a line of JSON for each record; a record of sound is followed by its samples. It is only
//! ever added to, so whatever was written before a crash or a full disk can be played.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::iter::Peekable;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Performance, ROUNDING_SECONDS};
use crate::audio::{Source, wav_header};
use crate::files::{ScratchFile, write_fault};
use crate::report::{Notices, Report};
use crate::show::{Command, Show};

pub const FORMAT: &str = "lumadeck take";
/// Version 2 has layers.
pub const VERSION: u32 = 2;
/// The longest line holds all the user's presets.
const MAX_LINE_BYTES: u64 = 64 << 20;
const MAX_SECONDS: f64 = 30.0 * 86_400.0;

/// The first line.
#[derive(Deserialize, Serialize)]
pub struct Header {
    pub format: String,
    pub version: u32,
    #[serde(default)]
    pub rate_hz: u32,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Record {
    /// Part of the show as it stood when the take began.
    Opening(Command),
    /// With its time in seconds.
    Command(f64, Command),
    /// This many samples follow: mono, 16 bits, low byte first.
    Sound(u32),
    /// The take is at least this many seconds long.
    Length(f64),
}

struct Reader(BufReader<File>);

impl Reader {
    /// `None` at the end of the file.
    fn line<T: serde::de::DeserializeOwned>(&mut self) -> io::Result<Option<T>> {
        let mut line = Vec::new();
        if (&mut self.0).take(MAX_LINE_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        Ok(Some(serde_json::from_slice(&line)?))
    }

    /// The next record, with any sound of its own copied to `sound`.
    fn record(&mut self, sound: &mut impl Write) -> io::Result<Option<Record>> {
        let record = self.line()?;
        match record {
            Some(Record::Sound(samples)) => {
                let bytes = 2 * u64::from(samples);
                if io::copy(&mut (&mut self.0).take(bytes), sound)? < bytes {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Some(Record::Command(seconds, _) | Record::Length(seconds))
                if seconds > MAX_SECONDS =>
            {
                return Err(io::ErrorKind::InvalidData.into());
            }
            _ => {}
        }
        Ok(record)
    }

    fn open(path: &Path) -> Result<(Self, Header), Report> {
        let refuse = |code, message: String, hint: &str| {
            Report::error(code, message).in_file(path.display()).hint(hint)
        };
        let plain = path.metadata().and_then(|found| {
            if found.is_file() { File::open(path) } else { Err(io::ErrorKind::InvalidInput.into()) }
        });
        let file = plain.map_err(|error| {
            refuse(
                "ERR_FILE_READ",
                format!("cannot read the take: {}", error.kind()),
                "Check its name.",
            )
        })?;
        let mut reader = Self(BufReader::new(file));
        match reader.line::<Header>().ok().flatten().filter(|header| header.format == FORMAT) {
            Some(Header { version, .. }) if version > VERSION => {
                let message = format!(
                    "the take is of version {version}; this Lumadeck reads up to {VERSION}"
                );
                Err(refuse("ERR_VERSION_NEWER", message, "Update Lumadeck to play it."))
            }
            Some(header) if (8000..=768_000).contains(&header.rate_hz) => Ok((reader, header)),
            _ => Err(refuse(
                "ERR_TAKE",
                "this is not a take".into(),
                "Give a file that `lumadeck live --record` made.",
            )),
        }
    }
}

/// Commands are read as they are needed, so a take of any length costs no memory.
pub struct Take {
    records: Peekable<Box<dyn Iterator<Item = Record>>>,
    length_seconds: f64,
    /// None if it was cut off before any sound.
    wav: Option<ScratchFile>,
}

impl Take {
    /// A take that breaks off is played up to there, with a warning.
    pub fn read(path: &Path, notices: &Notices) -> Result<Self, Report> {
        let (mut reader, Header { rate_hz, .. }) = Reader::open(path)?;
        let no_room = |error: io::Error| write_fault(&std::env::temp_dir(), &error);
        let wav = ScratchFile::new("take.wav").map_err(no_room)?;
        let mut sound = BufWriter::new(File::create(wav.path()).map_err(no_room)?);
        sound.write_all(&wav_header(rate_hz, 1, 0)).map_err(no_room)?;
        let (mut samples, mut length_seconds) = (0, 0.0_f64);
        let broken = loop {
            match reader.record(&mut sound) {
                Ok(Some(Record::Sound(count))) => samples += u64::from(count),
                Ok(Some(Record::Command(seconds, _) | Record::Length(seconds))) => {
                    length_seconds = length_seconds.max(seconds)
                }
                Ok(Some(Record::Opening(_))) => {}
                Err(error) if error.kind() == io::ErrorKind::StorageFull => {
                    return Err(no_room(error));
                }
                end => break end.is_err(),
            }
        };
        sound
            .rewind()
            .and_then(|()| sound.write_all(&wav_header(rate_hz, 1, samples)))
            .and_then(|()| sound.flush())
            .map_err(no_room)?;
        if broken {
            let message =
                format!("the take is cut off or damaged after {length_seconds:.1} seconds");
            notices.post(
                Report::warning("ERR_TAKE", message)
                    .in_file(path.display())
                    .hint("It is played up to there."),
            );
        }
        let (mut reader, _) = Reader::open(path)?;
        let records: Box<dyn Iterator<Item = Record>> =
            Box::new(std::iter::from_fn(move || reader.record(&mut io::sink()).ok()?).fuse());
        Ok(Self { records: records.peekable(), length_seconds, wav: (samples > 0).then_some(wav) })
    }

    /// It lasts as long as the take does.
    pub fn sound(&self) -> Source {
        self.wav.as_ref().map_or(Source::None, |wav| Source::File(wav.path().into()))
    }
}

impl Performance for Take {
    fn length_seconds(&self) -> f64 {
        self.length_seconds
    }

    fn open(&mut self, show: &mut Show) {
        // `live` has them, and the places of other effects are counted among them.
        show.add_standard_effects();
        while let Some(Record::Opening(command)) =
            self.records.next_if(|record| matches!(record, Record::Opening(_)))
        {
            _ = show.apply(&command, 0.0);
        }
    }

    fn play_until(&mut self, show: &mut Show, seconds: f64) {
        let is_later = |record: &Record| matches!(record, Record::Command(at, _) if *at > seconds + ROUNDING_SECONDS);
        while let Some(record) = self.records.next_if(|record| !is_later(record)) {
            if let Record::Command(at, command) = record {
                _ = show.apply(&command, at);
            }
        }
    }
}
