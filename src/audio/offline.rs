//! Sound for `render`, `check` and `analyze`: the live analysis, driven by a clock that the caller owns.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use serde::Serialize;

use super::Source;
use super::analysis::Analyzer;
use super::track::Track;
use crate::report::Report;
use crate::show::{AudioFrame, Signal, Tuning};

/// A leap in time is heard only for this long before it lands, which is enough to find the beat.
const RUN_UP_SECONDS: f64 = 20.0;
/// A longer gap between frames is a leap, and the hits inside it belong to no frame.
const LONGEST_FRAME_SECONDS: f64 = 1.0;

/// A track that gives exactly the samples asked for, and silence after its end.
struct Tape {
    track: Track,
    waiting: VecDeque<[f32; 2]>,
    position: u64,
}

impl Tape {
    fn open(source: &Source) -> Result<Self, Report> {
        Ok(Self { track: Track::open(source)?, waiting: VecDeque::new(), position: 0 })
    }

    fn position_at(&self, seconds: f64) -> u64 {
        (seconds * f64::from(self.track.rate_hz())).round() as u64
    }

    fn wind_to(&mut self, position: u64) {
        let distance = position - self.position;
        if let Some(beyond) = distance.checked_sub(self.waiting.len() as u64) {
            let (skipped, block) = self.track.skip(beyond);
            self.waiting = block.iter().flat_map(|block| block.pairs()).collect();
            self.position = position - (beyond - skipped);
        }
        self.read((position - self.position) as usize).for_each(drop);
    }

    fn read(&mut self, count: usize) -> impl Iterator<Item = [f32; 2]> {
        while self.waiting.len() < count {
            match self.track.read() {
                Some(block) => self.waiting.extend(block.pairs()),
                None => self.waiting.resize(count, [0.0; 2]),
            }
        }
        self.position += count as u64;
        self.waiting.drain(..count)
    }
}

/// The audio frame at any time of a file or the groove. The same calls give the same frames.
pub struct Offline {
    tape: Tape,
    analyzer: Analyzer,
    delay_seconds: f64,
    shown_seconds: Option<f64>,
    frame: AudioFrame,
}

impl Offline {
    pub fn open(source: &Source) -> Result<Self, Report> {
        let tape = Tape::open(source)?;
        let analyzer = Analyzer::new(tape.track.rate_hz());
        let frame = AudioFrame::default();
        Ok(Self { tape, analyzer, delay_seconds: 0.0, shown_seconds: None, frame })
    }

    /// Applies the performer's settings from now on.
    pub fn tune(&mut self, tuning: Tuning) {
        self.analyzer.tune(&tuning);
        self.delay_seconds = tuning.delay_seconds.into();
    }

    /// The music at `seconds`, from the sound before that moment alone. Time must not go back.
    pub fn frame_at(&mut self, seconds: f64) -> &AudioFrame {
        if matches!(self.tape.track, Track::Silence) {
            return &self.frame;
        }
        let seconds = (seconds - self.delay_seconds).max(self.shown_seconds.unwrap_or(0.0));
        let run_up = self.tape.position_at(seconds - RUN_UP_SECONDS);
        if run_up > self.tape.position {
            let unheard = (run_up - self.tape.position) as f64;
            self.analyzer.skip(unheard / f64::from(self.tape.track.rate_hz()));
            self.tape.wind_to(run_up);
        }
        if self.shown_seconds.is_none_or(|shown| seconds - shown > LONGEST_FRAME_SECONDS + 1e-6) {
            self.hear_until(seconds - 1.0 / 60.0);
            self.analyzer.reading.forget_hits();
        }
        self.hear_until(seconds);
        self.shown_seconds = Some(seconds);
        self.analyzer.reading.show_at(seconds, &mut self.frame);
        &self.frame
    }

    fn hear_until(&mut self, seconds: f64) {
        let count = self.tape.position_at(seconds).saturating_sub(self.tape.position) as usize;
        let mono: Vec<f32> =
            self.tape.read(count).map(|[left, right]| 0.5 * (left + right)).collect();
        self.analyzer.hear(&mono, |_| {});
    }
}

/// Writes a stretch of a source as 16-bit stereo, with silence after its end.
pub fn write_wav(
    source: &Source,
    start_seconds: f64,
    length_seconds: f64,
    path: &Path,
) -> Result<(), Report> {
    const BLOCK: u64 = 4096;
    let mut tape = Tape::open(source)?;
    tape.wind_to(tape.position_at(start_seconds));
    let length = tape.position_at(length_seconds);
    let mut write = || {
        let mut file = BufWriter::new(File::create(path)?);
        file.write_all(&wav_header(tape.track.rate_hz(), 2, length))?;
        for first in (0..length).step_by(BLOCK as usize) {
            for sample in tape.read(BLOCK.min(length - first) as usize).flatten() {
                file.write_all(&((sample * 32768.0).round() as i16).to_le_bytes())?;
            }
        }
        file.flush()
    };
    write().map_err(|error| {
        Report::error("ERR_AUDIO_WRITE", format!("cannot write the sound: {error}"))
            .in_file(path.display())
            .hint("Check that the folder exists and that the disk has room.")
    })
}

/// The header of a 16-bit WAV file. One too long to state is given as the longest, which readers take as open-ended.
pub fn wav_header(rate_hz: u32, channels: u16, frames: u64) -> Vec<u8> {
    let frame_bytes = 2 * channels;
    let data_bytes = u32::try_from(frames.saturating_mul(frame_bytes.into())).unwrap_or(u32::MAX);
    [
        b"RIFF".as_slice(),
        &data_bytes.saturating_add(36).to_le_bytes(),
        b"WAVEfmt \x10\0\0\0\x01\0",
        &channels.to_le_bytes(),
        &rate_hz.to_le_bytes(),
        &(rate_hz * u32::from(frame_bytes)).to_le_bytes(),
        &frame_bytes.to_le_bytes(),
        b"\x10\0data",
        &data_bytes.to_le_bytes(),
    ]
    .concat()
}

/// The events of a whole file, in seconds, at the moments when a live run fires them.
#[derive(Debug, Default, PartialEq, Serialize)]
pub struct Events {
    /// The median tempo, or 0 if no beat was found.
    pub bpm: f64,
    pub beats: Vec<f64>,
    pub kicks: Vec<f64>,
    pub downbeats: Vec<f64>,
    pub snares: Vec<f64>,
    pub hats: Vec<f64>,
    pub drops: Vec<f64>,
    pub seconds: f64,
}

impl Events {
    /// Listens to a file from start to end. The report is a warning that part of it was lost.
    pub fn of_file(path: &Path, tuning: Tuning) -> Result<(Self, Option<Report>), Report> {
        let mut track = Track::open(&Source::File(path.to_owned()))?;
        let mut analyzer = Analyzer::new(track.rate_hz());
        analyzer.tune(&tuning);
        let events = Self::heard(analyzer, std::iter::from_fn(|| Some(track.read()?.mono())));
        Ok((events, track.damage()))
    }

    pub(super) fn heard(mut analyzer: Analyzer, blocks: impl Iterator<Item = Vec<f32>>) -> Self {
        let (mut events, mut tempi) = (Self::default(), Vec::new());
        for block in blocks {
            analyzer.hear(&block, |hop| {
                events.seconds = hop.seconds;
                let lists = [
                    (Signal::Beat, &mut events.beats),
                    (Signal::Kick, &mut events.kicks),
                    (Signal::Snare, &mut events.snares),
                    (Signal::Hat, &mut events.hats),
                    (Signal::Drop, &mut events.drops),
                ];
                for (_, list) in lists.into_iter().filter(|(hit, _)| hop.fired[*hit] > 0.0) {
                    list.push(hop.seconds);
                }
                if hop.fired[Signal::Beat] > 0.0 {
                    tempi.push(hop.signals[Signal::Bpm]);
                    if hop.signals[Signal::Beats].round() % 4.0 == 0.0 {
                        events.downbeats.push(hop.seconds);
                    }
                }
            });
        }
        tempi.sort_by(f64::total_cmp);
        events.bpm = tempi.get(tempi.len() / 2).map_or(0.0, |bpm| (bpm * 100.0).round() / 100.0);
        events
    }
}
