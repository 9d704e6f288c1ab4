//! Video files, through the `ffprobe` and `ffmpeg` programs. They are spawned, not linked, so a
//! broken file can crash only them, and Lumadeck builds and runs without them.

use std::ffi::OsString;
use std::io::{self, Read};
use std::process::{Child, Command, Stdio};

use crate::files::{Location, RawValue};
use crate::report::Report;

/// Larger clips are scaled down, since each frame is uploaded whole.
const MAX_SIDE_PX: f64 = 1920.0;
const MAX_FPS: f64 = 120.0;
/// How the names of the usual pixel formats without alpha begin.
const OPAQUE_FORMATS: [&str; 12] = [
    "yuv4", "yuvj", "nv", "uyvy", "yuyv", "gbrp", "gray", "rgb24", "bgr24", "rgb48", "rgb0", "bgr0",
];

#[derive(Clone)]
pub struct VideoFile {
    pub file: Location,
    /// With its protocol, so that no file name is taken for an option or an address.
    url: OsString,
    pub size: [u32; 2],
    pub fps: f64,
    pub frames: u64,
    /// Its pixel format has room for alpha.
    pub has_alpha: bool,
    decoder: Option<&'static str>,
    filters: String,
}

fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    command.args(["-v", "error", "-protocol_whitelist", "file"]).stdin(Stdio::null());
    command
}

fn not_started(program: &str, error: &io::Error) -> Report {
    Report::error("ERR_NO_FFMPEG", format!("video needs {program}, which cannot be started: {error}")).hint(
        "Install FFmpeg: `sudo apt install ffmpeg`, `brew install ffmpeg` or `winget install ffmpeg`.",
    )
}

/// A number as ffprobe writes it: plain, in quotes, or as a ratio.
fn positive(written: &RawValue) -> Option<f64> {
    let from_text = |text: &str| {
        let (above, below) = text.split_once(['/', ':']).unwrap_or((text, "1"));
        Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?)
    };
    written.as_f64().or_else(|| from_text(written.as_str()?)).filter(|x| x.is_finite() && *x > 0.0)
}

/// Matroska gives a track's own length only as `HH:MM:SS.fraction`.
fn clock_seconds(written: &RawValue) -> Option<f64> {
    written
        .as_str()?
        .split(':')
        .try_fold(0.0, |sum, part| Some(60.0 * sum + part.parse::<f64>().ok()?))
}

impl VideoFile {
    pub fn probe(file: &Location, premultiplied: bool) -> Result<Self, Report> {
        if !(matches!(file, Location::Disk(_)) && file.is_file()) {
            return Err(unplayable(file, "there is no such file").hint("Check its name."));
        }
        let mut url = OsString::from("file:");
        url.push(file.path());
        let probed = command("ffprobe")
            .args(["-select_streams", "V:0", "-show_streams", "-show_format", "-of", "json", "-i"])
            .arg(&url)
            .output()
            .map_err(|error| not_started("ffprobe", &error).in_file(file))?;
        let facts: RawValue = serde_json::from_slice(&probed.stdout).unwrap_or_default();
        let stream = &facts["streams"][0];
        let (Some(width), Some(height)) = (positive(&stream["width"]), positive(&stream["height"]))
        else {
            let said = String::from_utf8_lossy(&probed.stderr);
            let reason = said.lines().last().and_then(|line| line.rsplit(": ").next());
            return Err(unplayable(file, reason.unwrap_or("it has no picture")));
        };

        let mut shown = [width * positive(&stream["sample_aspect_ratio"]).unwrap_or(1.0), height];
        let sideways = |data: &RawValue| {
            data["rotation"].as_i64().is_some_and(|degrees| degrees.rem_euclid(180) == 90)
        };
        if stream["side_data_list"].as_array().is_some_and(|list| list.iter().any(sideways)) {
            shown.reverse();
        }
        let shrink = (MAX_SIDE_PX / shown[0].max(shown[1])).min(1.0);
        let size @ [across, down] = shown.map(|side| ((side * shrink).round() as u32).max(1));
        let rates = ["avg_frame_rate", "r_frame_rate"].map(|key| positive(&stream[key]));
        let fps = rates.into_iter().flatten().next().unwrap_or(25.0).min(MAX_FPS);
        let seconds = (positive(&stream["duration"]))
            .or_else(|| clock_seconds(&stream["tags"]["DURATION"]))
            .or_else(|| positive(&facts["format"]["duration"]))
            .ok_or_else(|| unplayable(file, "it does not say how long it is"))?;

        // FFmpeg's own VP8 and VP9 decoders drop the alpha.
        let hidden_alpha =
            ["alpha_mode", "ALPHA_MODE"].iter().any(|key| stream["tags"][key] == "1");
        let decoder = hidden_alpha
            .then(|| if stream["codec_name"] == "vp8" { "libvpx" } else { "libvpx-vp9" });
        let format = stream["pix_fmt"].as_str().unwrap_or_default();
        let has_alpha = hidden_alpha || !OPAQUE_FORMATS.iter().any(|own| format.starts_with(own));
        // Before it is scaled, or the colour of clear pixels would bleed into the edges.
        let premultiply =
            if premultiplied && has_alpha { "format=gbrap,premultiply=inplace=1," } else { "" };
        let filters = format!("fps={fps},{premultiply}scale={across}:{down},format=rgba,vflip");
        let frames = ((seconds * fps).round() as u64).clamp(1, u32::MAX.into());
        Ok(Self { file: file.clone(), url, size, fps, frames, has_alpha, decoder, filters })
    }

    pub fn frame_bytes(&self) -> usize {
        4 * self.size[0] as usize * self.size[1] as usize
    }

    /// Starts decoding at a frame, and goes on to the end of the file.
    pub fn decode_from(&self, frame: u64) -> Result<Decoder, Report> {
        let mut ffmpeg = command("ffmpeg");
        if frame > 0 {
            // Just before the frame, so that rounding cannot pass it.
            ffmpeg.args(["-ss", &format!("{:.6}", (frame as f64 - 0.25) / self.fps)]);
        }
        ffmpeg.args(self.decoder.into_iter().flat_map(|decoder| ["-c:v", decoder]));
        ffmpeg.arg("-i").arg(&self.url).args([
            "-map",
            "0:V:0",
            "-vf",
            &self.filters,
            "-f",
            "rawvideo",
            "-",
        ]);
        let child = ffmpeg.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        Ok(Decoder(child.map_err(|error| not_started("ffmpeg", &error).in_file(&self.file))?))
    }
}

pub fn unplayable(file: &Location, reason: &str) -> Report {
    Report::error("ERR_VIDEO", format!("cannot play the video: {reason}"))
        .in_file(file)
        .hint("Check that it plays elsewhere, or export it again as H.264, HAP or ProRes.")
}

/// A running `ffmpeg`, which waits while nobody reads, and ends when this is dropped.
pub struct Decoder(Child);

impl Decoder {
    /// Fills `frame` with RGBA, bottom row first. False at the end.
    pub fn read(&mut self, frame: &mut [u8]) -> bool {
        self.0.stdout.as_mut().is_some_and(|pipe| pipe.read_exact(frame).is_ok())
    }
}

impl Drop for Decoder {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}
