//! Plays a file or the groove aloud, round and round, and lets the analysis hear it as the room does.
//!
//! The output callback passes on what it has just played, with how long that will take to come out, so the
//! picture keeps in step even with a slow wireless speaker. With no output, the wall clock sets the pace.

use std::sync::Arc;
use std::thread::sleep;
use std::time::{Duration, Instant};

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{Device, FromSample, OutputCallbackInfo, SizedSample, Stream, StreamConfig};
use rtrb::{Consumer, Producer, RingBuffer};

use super::feed::{Inlet, feed};
use super::health::{Vitals, Watchdog};
use super::{Session, State};
use crate::audio::Source;
use crate::audio::devices::{for_sample_format, quieten_alsa, with_short_buffer};
use crate::audio::resample::Resampler;
use crate::audio::track::{Block, Track};
use crate::report::Report;

const BUFFER_SECONDS: f32 = 0.02;
/// How long a hit takes to be detected and drawn. The analysis runs this far ahead of the loudspeakers.
const HEAD_START_SECONDS: f32 = 0.03;
const SLICE: Duration = Duration::from_millis(5);
const RETRY_PERIOD: Duration = Duration::from_secs(1);

pub fn run(session: &Session, source: &Source, state: State) {
    let label = match source {
        Source::File(path) => path.file_name().unwrap_or_default().to_string_lossy(),
        _ if state == State::StandIn => "Demo groove (no input found)".into(),
        _ => "Demo groove".into(),
    };
    let mut player =
        Playback { session, is_aloud: state == State::Playing, outlet: None, tried: None };
    while session.is_wanted() {
        let mut track = match Track::open(source) {
            Ok(track) => track,
            Err(report) => {
                session.tell(State::Silent, format!("Cannot play {label}"), 0);
                return session.post(report);
            }
        };
        session.tell(state, &*label, 0);
        while let Some(block) = track.read().filter(|_| session.is_wanted()) {
            player.play(&block, track.rate_hz());
        }
        track.damage().into_iter().for_each(|report| session.post(report));
    }
}

enum Outlet {
    Speakers(Box<Speakers>),
    /// No sound comes out. `due` is when the samples given so far will have passed.
    Clock {
        inlet: Inlet,
        due: Instant,
    },
}

struct Playback<'a> {
    session: &'a Session,
    is_aloud: bool,
    /// With the sample rate that it takes.
    outlet: Option<(Outlet, u32)>,
    tried: Option<Instant>,
}

impl Playback<'_> {
    fn play(&mut self, block: &Block, rate_hz: u32) {
        self.outlet.take_if(|(_, takes_hz)| *takes_hz != rate_hz);
        let has_speakers = matches!(self.outlet, Some((Outlet::Speakers(_), _)));
        if self.is_aloud && !has_speakers && self.tried.is_none_or(|at| at.elapsed() > RETRY_PERIOD)
        {
            self.try_speakers(rate_hz);
        }
        let (outlet, _) = self.outlet.get_or_insert_with(|| {
            let (inlet, feed) = feed(rate_hz);
            self.session.offer(feed);
            (Outlet::Clock { inlet, due: Instant::now() }, rate_hz)
        });
        match outlet {
            Outlet::Speakers(speakers) => {
                if let Some(fault) = speakers.play(block) {
                    self.outlet = None;
                    self.session.post(unheard(&format!("the sound output {fault}")));
                }
            }
            Outlet::Clock { inlet, due } => {
                let pairs: Vec<[f32; 2]> = block.pairs().collect();
                for slice in pairs.chunks((SLICE.as_secs_f32() * rate_hz as f32) as usize) {
                    if due.elapsed() > RETRY_PERIOD {
                        *due = Instant::now();
                    }
                    *due += Duration::from_secs_f64(slice.len() as f64 / f64::from(rate_hz));
                    sleep(due.saturating_duration_since(Instant::now()));
                    inlet.push_stereo(slice.iter().copied());
                }
            }
        }
    }

    fn try_speakers(&mut self, rate_hz: u32) {
        match Speakers::open(self.session, rate_hz) {
            Ok(speakers) => self.outlet = Some((Outlet::Speakers(Box::new(speakers)), rate_hz)),
            Err(_) if self.tried.is_none() => {
                self.session.post(unheard("there is no sound output"))
            }
            Err(_) => {}
        }
        self.tried = Some(Instant::now());
    }
}

fn unheard(reason: &str) -> Report {
    Report::notice("NOTE_AUDIO_OUTPUT", format!("{reason}, so the music moves the picture unheard"))
        .hint("It plays aloud as soon as there is an output.")
}

struct Speakers {
    /// Sound flows for as long as this is kept.
    _stream: Stream,
    ring: Producer<[f32; 2]>,
    resamplers: [Resampler; 2],
    watchdog: Watchdog,
}

impl Speakers {
    fn open(session: &Session, rate_hz: u32) -> Result<Self, cpal::Error> {
        quieten_alsa();
        let device = cpal::default_host().default_output_device();
        let device = device.ok_or(cpal::Error::new(cpal::ErrorKind::DeviceNotAvailable))?;
        let format = device.default_output_config()?;
        let vitals = Arc::new(Vitals::default());
        let (stream, ring) = with_short_buffer(&format, BUFFER_SECONDS, |config| {
            let (producer, ring) = RingBuffer::new(config.sample_rate as usize / 2);
            let (inlet, feed) = feed(config.sample_rate);
            let stream = for_sample_format!(
                format.sample_format(),
                output_stream(&device, config, ring, inlet, &vitals)
            )?;
            stream.play()?;
            session.offer(feed);
            Ok((stream, producer))
        })?;
        let resamplers = [(); 2].map(|()| Resampler::new(rate_hz, format.sample_rate()));
        Ok(Self {
            _stream: stream,
            ring,
            resamplers,
            watchdog: Watchdog::new(vitals, Instant::now()),
        })
    }

    /// Waits for room and queues the block. Returns the fault if the output has failed.
    fn play(&mut self, block: &Block) -> Option<&'static str> {
        let mut resampled = Block::default();
        self.resamplers[0].process(&block.left, &mut resampled.left);
        self.resamplers[1].process(&block.right, &mut resampled.right);
        for pair in resampled.pairs() {
            while self.ring.push(pair).is_err() {
                sleep(4 * SLICE);
                if let Some(fault) = self.watchdog.fault(Instant::now()) {
                    return Some(fault);
                }
            }
        }
        None
    }
}

fn output_stream<T: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    mut ring: Consumer<[f32; 2]>,
    mut inlet: Inlet,
    vitals: &Arc<Vitals>,
) -> Result<Stream, cpal::Error> {
    let (on_data, on_error) = (vitals.clone(), vitals.clone());
    let play = move |samples: &mut [T], info: &OutputCallbackInfo| {
        on_data.count_callback();
        let frames = samples.chunks_exact_mut(config.channels.max(1).into());
        let stamp = info.timestamp();
        let early_seconds = stamp.playback.saturating_duration_since(stamp.callback).as_secs_f32();
        let early = (early_seconds - HEAD_START_SECONDS) * config.sample_rate as f32;
        inlet.set_early((early + frames.len() as f32 / 2.0) as usize);
        frames.for_each(|frame| {
            let [left, right] = ring.pop().unwrap_or_default();
            let mono = 0.5 * (left + right);
            let sides = if frame.len() == 1 { [mono; 2] } else { [left, right] };
            frame.fill(T::EQUILIBRIUM);
            frame
                .iter_mut()
                .zip(sides)
                .for_each(|(out, side)| *out = T::from_sample(side.clamp(-1.0, 0.9999)));
            inlet.push_stereo(std::iter::once([left, right]));
        });
    };
    device.build_output_stream(
        config,
        play,
        move |error| on_error.note(error.kind()),
        Some(2 * RETRY_PERIOD),
    )
}
