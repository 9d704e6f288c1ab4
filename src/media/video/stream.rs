//! Plays a clip that is too long to keep in memory. A thread decodes a few frames ahead of the
//! one that is wanted. Frames are numbered on through the laps, and the next lap's decoder is
//! started early and waits with its first frame, so the loop has no gap.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crossbeam_channel::{Receiver, Sender, bounded};

use super::ffmpeg::{VideoFile, unplayable};
use crate::report::Report;

const QUEUED_FRAMES: usize = 4;
/// A decoder further ahead than this means that the clock went back.
const MOST_FRAMES_AHEAD: u64 = 2 * QUEUED_FRAMES as u64 + 4;
/// Further behind than this, it is quicker to seek than to catch up.
const MOST_SECONDS_BEHIND: f64 = 2.0;

/// Its number, and its pixels unless the file ended before it said it would.
type Frame = (u64, Option<Vec<u8>>);

/// The render thread's end.
pub struct Stream {
    wanted: Arc<AtomicU64>,
    decoded: Receiver<Result<Frame, Report>>,
    spent: Sender<Vec<u8>>,
    early: Option<Frame>,
    shown: Option<u64>,
    pixels: Vec<u8>,
}

impl Stream {
    pub fn start(video: VideoFile) -> Result<Self, Report> {
        let wanted = Arc::new(AtomicU64::new(0));
        let (send, decoded) = bounded(QUEUED_FRAMES);
        let (spent, reuse) = bounded(2 * QUEUED_FRAMES);
        let (asked, file) = (wanted.clone(), video.file.clone());
        let work =
            move || decode(&video, &asked, &send, &reuse).or_else(|report| send.send(Err(report)));
        let thread = std::thread::Builder::new().name("video".into()).spawn(work);
        thread.map_err(|error| unplayable(&file, &error.to_string()))?;
        Ok(Self { wanted, decoded, spent, early: None, shown: None, pixels: Vec::new() })
    }

    /// The newest frame up to `wanted`, if it was not given before. It waits only if `offline`.
    pub fn advance(&mut self, wanted: u64, offline: bool) -> Result<Option<&[u8]>, Report> {
        self.wanted.store(wanted, Ordering::Relaxed);
        let mut fresh = false;
        while self.shown != Some(wanted) {
            let arrived =
                || if offline { self.decoded.recv().ok() } else { self.decoded.try_recv().ok() };
            let Some((number, pixels)) = self.early.take().map(Ok).or_else(arrived).transpose()?
            else {
                break;
            };
            if (wanted + 1..=wanted + MOST_FRAMES_AHEAD).contains(&number) {
                self.early = Some((number, pixels));
                break;
            }
            let Some(mut pixels) = pixels else {
                self.shown = Some(number);
                continue;
            };
            if number <= wanted {
                std::mem::swap(&mut self.pixels, &mut pixels);
                (self.shown, fresh) = (Some(number), true);
            }
            _ = self.spent.try_send(pixels);
        }
        Ok(fresh.then_some(&self.pixels))
    }
}

/// Runs until the [`Stream`] is dropped.
fn decode(
    video: &VideoFile,
    wanted: &AtomicU64,
    decoded: &Sender<Result<Frame, Report>>,
    reuse: &Receiver<Vec<u8>>,
) -> Result<(), Report> {
    let most_behind = (MOST_SECONDS_BEHIND * video.fps).ceil() as u64;
    let (mut decoder, mut next_lap) = (video.decode_from(0)?, video.decode_from(0)?);
    let mut number = 0;
    loop {
        let wanted = wanted.load(Ordering::Relaxed);
        if wanted > number + most_behind || number > wanted + MOST_FRAMES_AHEAD {
            number = wanted;
            decoder = video.decode_from(number % video.frames)?;
        }
        let mut pixels = reuse.try_recv().unwrap_or_default();
        pixels.resize(video.frame_bytes(), 0);
        let whole = decoder.read(&mut pixels);
        if !whole && number % video.frames == 0 {
            return Err(unplayable(&video.file, "it can no longer be read"));
        }
        if decoded.send(Ok((number, whole.then_some(pixels)))).is_err() {
            return Ok(());
        }
        number += 1;
        if number % video.frames == 0 {
            decoder = std::mem::replace(&mut next_lap, video.decode_from(0)?);
        }
    }
}
