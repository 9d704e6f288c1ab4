//! Writes video through a spawned `ffmpeg`, so that no codec is linked in and a crash in one is not ours.

mod matroska;

use std::ffi::OsString;
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

pub use matroska::Track;

use crate::report::Report;

/// H.264 as every player takes it: even sides, 4:2:0, and the BT.709 matrix both used and named.
const PICTURE: &str = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709 -pix_fmt yuv420p \
    -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -c:v libx264 -c:a aac -b:a 256k";

pub struct Encoder {
    child: Child,
    path: PathBuf,
    /// A file, since a pipe that nobody reads would stop ffmpeg once it filled.
    complaints: std::fs::File,
}

impl Encoder {
    /// Takes RGBA frames, top row first, at a fixed rate.
    pub fn for_frames(
        path: &Path,
        [width, height]: [u32; 2],
        fps: f64,
        sound: Option<&Path>,
    ) -> Result<Self, Report> {
        let mut arguments = words(&format!(
            "-f rawvideo -pix_fmt rgba -s {width}x{height} -framerate {fps} -i pipe:0"
        ));
        arguments.extend(sound.into_iter().flat_map(|sound| ["-i".into(), as_file(sound)]));
        arguments.extend(words("-crf 16 -preset fast"));
        Self::start(path, arguments)
    }

    /// Takes blocks at any times. The file is flushed every second, so it plays whenever it is cut off.
    pub fn for_live(path: &Path, size: [u32; 2], rate_hz: f64) -> Result<Self, Report> {
        let arguments = "-probesize 32 -f matroska -i pipe:0 -crf 18 -preset ultrafast -tune zerolatency -g 60 \
            -cluster_time_limit 1000 -flush_packets 1";
        let mut encoder = Self::start(path, words(arguments))?;
        encoder.write(&matroska::header(size, rate_hz))?;
        Ok(encoder)
    }

    pub fn write_block(&mut self, track: Track, seconds: f64, bytes: &[u8]) -> Result<(), Report> {
        self.write(&matroska::block_head(track, seconds, bytes.len()))?;
        self.write(bytes)
    }

    fn start(path: &Path, arguments: Vec<OsString>) -> Result<Self, Report> {
        let spawn = || {
            let complaints = tempfile::tempfile()?;
            let mut command = Command::new("ffmpeg");
            command
                .args(words("-y -loglevel error"))
                .args(arguments)
                .args(words(PICTURE))
                .arg(as_file(path));
            let child = command
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(complaints.try_clone()?)
                .spawn()?;
            Ok(Self { child, path: path.to_owned(), complaints })
        };
        spawn().map_err(|error: std::io::Error| missing_ffmpeg(&error).in_file(path.display()))
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Report> {
        match self.child.stdin.as_mut().map(|input| input.write_all(bytes)) {
            Some(Ok(())) => Ok(()),
            _ => Err(self.end().err().unwrap_or_else(|| self.fault("it stopped early"))),
        }
    }

    pub fn finish(mut self) -> Result<(), Report> {
        self.end()
    }

    fn end(&mut self) -> Result<(), Report> {
        // Waiting closes its input first.
        if self.child.wait().is_ok_and(|status| status.success()) {
            return Ok(());
        }
        let mut text = String::new();
        _ = self
            .complaints
            .rewind()
            .and_then(|()| (&self.complaints).take(2000).read_to_string(&mut text));
        Err(self.fault(text.lines().next().unwrap_or("it was stopped")))
    }

    fn fault(&self, reason: &str) -> Report {
        Report::error("ERR_FFMPEG", format!("ffmpeg could not write the video: {reason}"))
            .in_file(self.path.display())
            .hint("Check that the disk has room, and that your ffmpeg has libx264.")
    }
}

pub fn missing_ffmpeg(error: &std::io::Error) -> Report {
    Report::error("ERR_FFMPEG", format!("video needs ffmpeg, which did not start: {error}"))
        .hint("Install it: `apt install ffmpeg`, `brew install ffmpeg` or `winget install ffmpeg`.")
}

/// So that a name such as `-x.mp4` or `rtp:x.mp4` is only a file's name.
pub fn as_file(path: &Path) -> OsString {
    let mut name = OsString::from("file:");
    name.push(path);
    name
}

fn words(text: &str) -> Vec<OsString> {
    text.split_whitespace().map(OsString::from).collect()
}
