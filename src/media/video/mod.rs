//! A video clip as a texture of a graph. A short loop is decoded once, while it loads, and then
//! follows any clock at once. A longer clip is streamed.

mod ffmpeg;
mod stream;

use std::sync::Arc;

use ffmpeg::{VideoFile, unplayable};
use stream::Stream;

use super::pace::Pace;
use super::picture::is_opaque;
use crate::files::Location;
use crate::graph::{Format, Graph, HookFrame, Hooks, Pixels, TextureSpec};
use crate::report::Report;

pub const EXTENSIONS: [&str; 10] =
    ["mp4", "m4v", "mov", "mkv", "webm", "avi", "mpg", "mpeg", "ogv", "gif"];
const MAX_KEPT_BYTES: u64 = 256 << 20;

enum Frames {
    Kept { frames: Arc<[Pixels]>, shown: usize },
    Streamed(Stream),
}

struct VideoHooks {
    texture: String,
    fps: f64,
    length: u64,
    pace: Pace,
    frames: Frames,
}

pub struct ClipTexture {
    pub spec: TextureSpec,
    /// No pixel of any frame is transparent.
    pub is_opaque: bool,
}

/// Gives `graph` the hooks that keep the texture up to date. The caller adds the texture itself.
pub fn texture(
    graph: &mut Graph,
    name: &str,
    file: &Location,
    pace: Pace,
    premultiplied: bool,
) -> Result<ClipTexture, Report> {
    let mut video = VideoFile::probe(file, premultiplied)?;
    let short = video.frames * video.frame_bytes() as u64 <= MAX_KEPT_BYTES;
    let (mut decoder, mut frame) = (video.decode_from(0)?, vec![0; video.frame_bytes()]);
    let decoded = std::iter::from_fn(|| decoder.read(&mut frame).then(|| Pixels::from(&frame[..])));
    let kept: Arc<[Pixels]> = decoded.take(if short { video.frames as usize } else { 1 }).collect();
    let first = kept.first().ok_or_else(|| unplayable(file, "FFmpeg cannot decode it"))?;
    let spec =
        TextureSpec::image(name, Format::Rgba8, [video.size[0], video.size[1], 1], first.clone());
    if short {
        video.frames = kept.len() as u64;
    }
    let texture = name.to_owned();
    let is_opaque = !video.has_alpha || short && kept.iter().all(|frame| is_opaque(frame));
    let make_hooks = move || -> Result<Box<dyn Hooks>, Report> {
        let frames = match short {
            true => Frames::Kept { frames: kept.clone(), shown: 0 },
            false => Frames::Streamed(Stream::start(video.clone())?),
        };
        Ok(Box::new(VideoHooks {
            texture: texture.clone(),
            fps: video.fps,
            length: video.frames,
            pace,
            frames,
        }))
    };
    // A stream that missed frames would have to seek, and would come back late.
    if short {
        graph.add_stateless_hooks(make_hooks);
    } else {
        graph.add_hooks(make_hooks);
    }
    Ok(ClipTexture { spec, is_opaque })
}

impl Hooks for VideoHooks {
    fn update(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report> {
        let length = self.length as f64;
        // The allowance keeps rounding from showing a frame twice when the two rates agree.
        let wanted = (self.pace.laps(frame, length / self.fps) * length + 1e-3) as u64;
        let pixels = match &mut self.frames {
            Frames::Streamed(stream) => stream.advance(wanted, frame.offline)?,
            Frames::Kept { frames, shown } => {
                let wanted = (wanted % self.length) as usize;
                (std::mem::replace(shown, wanted) != wanted).then(|| &*frames[wanted])
            }
        };
        pixels.map_or(Ok(()), |pixels| frame.write_texture(&self.texture, pixels))
    }
}
