//! Listens to a device, and goes back to it whenever it is lost.
//!
//! Once a device has been opened, only that device is waited for. A sound server would move the stream to
//! whatever is left, and the picture would follow the laptop's microphone with nobody told.

use std::sync::Arc;
use std::thread::sleep;
use std::time::{Duration, Instant};

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{Device, FromSample, Host, HostId, SizedSample, Stream, StreamConfig};

use super::feed::{Feed, Inlet, feed};
use super::health::{Vitals, Watchdog};
use super::{Session, State, playback};
use crate::audio::devices::{find_input, for_sample_format, quieten_alsa, with_short_buffer};
use crate::audio::dsp::sanitised;
use crate::audio::{InputDevice, RATES_HZ, Source};
use crate::report::Report;

const BUFFER_SECONDS: f32 = 0.005;
const WATCH_PERIOD: Duration = Duration::from_millis(200);
const OPEN_TIMEOUT: Duration = Duration::from_secs(2);

pub fn run(session: &Session, mut may_stand_in: bool) {
    let mut chosen: Option<(HostId, InputDevice)> = None;
    let mut has_complained = false;
    while session.is_wanted() {
        quieten_alsa();
        match Capture::open(&session.source, chosen.as_ref()) {
            Ok((capture, feed)) => {
                chosen = Some((capture.host.id(), capture.about.clone()));
                (may_stand_in, has_complained) = (false, true);
                session.offer(feed);
                capture.watch(session);
            }
            Err(_) if may_stand_in => {
                let message = "there is no sound input, so the picture follows the demo groove";
                let hint = "Connect an input and choose it in the window, or give --audio a file.";
                session.post(Report::notice("NOTE_AUDIO_DEMO", message).hint(hint));
                return playback::run(session, &Source::Demo, State::StandIn);
            }
            Err(report) if !has_complained => {
                has_complained = true;
                session.tell(State::Waiting, format!("Waiting for {}", session.source), 0);
                session.post(report);
            }
            Err(_) => {}
        }
        sleep(WATCH_PERIOD);
    }
}

struct Capture {
    /// Sound flows for as long as this is kept.
    _stream: Stream,
    host: Host,
    device: Device,
    about: InputDevice,
    channels: u16,
    watchdog: Watchdog,
}

impl Capture {
    fn open(
        source: &Source,
        chosen: Option<&(HostId, InputDevice)>,
    ) -> Result<(Self, Feed), Report> {
        let failed = |reason: &dyn std::fmt::Display| {
            Report::warning("WARN_AUDIO_DEVICE", format!("cannot listen to `{source}`: {reason}"))
                .hint("Check that it is connected, allowed and not in use. It is tried again by itself.")
        };
        let (name, wanted_channels) = source.device();
        let host =
            chosen.map_or_else(|| Ok(cpal::default_host()), |(id, _)| cpal::host_from_id(*id));
        let host = host.map_err(|error| failed(&error))?;
        let is_chosen = |device: &Device| {
            InputDevice::of(device).map(|d| d.id) == chosen.map(|c| c.1.id.clone())
        };
        let device = match (chosen, name) {
            (Some((_, about)), None) => match host.default_input_device().filter(is_chosen) {
                Some(default) => default,
                None => find_input(&host, Some(&about.id))?,
            },
            _ => find_input(&host, name)?,
        };
        let about = InputDevice::of(&device).ok_or_else(|| failed(&"it has gone"))?;
        let format = device
            .default_input_config()
            .or_else(|error| device.default_output_config().or(Err(error)));
        let format = format.map_err(|error| failed(&error))?;
        if !RATES_HZ.contains(&format.sample_rate()) {
            return Err(failed(&format!("its sample rate is {} Hz", format.sample_rate())));
        }
        let mixer = Mixer::new(format.channels(), &wanted_channels)?;
        let vitals = Arc::new(Vitals::default());
        let (stream, feed) = with_short_buffer(&format, BUFFER_SECONDS, |config| {
            let (inlet, feed) = feed(config.sample_rate);
            let stream = for_sample_format!(
                format.sample_format(),
                input_stream(&device, config, mixer.clone(), inlet, &vitals)
            )?;
            stream.play().map(|()| (stream, feed))
        })
        .map_err(|error| failed(&error))?;
        let (channels, mut watchdog) = (format.channels(), Watchdog::new(vitals, Instant::now()));
        watchdog.may_fall_silent = cfg!(windows) && !device.supports_input();
        Ok((Self { _stream: stream, host, device, about, channels, watchdog }, feed))
    }

    /// Returns when the device is lost or no longer wanted.
    fn watch(mut self, session: &Session) {
        let name = self.about.name.clone();
        session.tell(State::Listening, &name, self.channels);
        while session.is_wanted() {
            sleep(WATCH_PERIOD);
            let fault = self.watchdog.fault(Instant::now());
            if let Some(fault) = fault.or_else(|| self.was_moved().then_some("has gone")) {
                session.tell(State::Waiting, format!("Waiting for {name}"), 0);
                let report =
                    Report::warning("WARN_AUDIO_LOST", format!("the sound input `{name}` {fault}"));
                return session.post(report.hint("It is used again as soon as it is back."));
            }
        }
    }

    /// When a PulseAudio source goes, its streams are moved to another with no error.
    fn was_moved(&self) -> bool {
        // A source that went and came back has its old name and a new index, which only `Debug` shows.
        let index = |device: &Device| {
            format!("{device:?}").split("index: ").nth(1)?.split(',').next().map(str::to_owned)
        };
        let is_same =
            |device: Device| device == self.device && index(&device) == index(&self.device);
        self.about.id.starts_with("pulseaudio:")
            && !self.host.devices().is_ok_and(|mut all| all.any(is_same))
    }
}

/// Mixes the chosen channels of interleaved frames to left and right, by turns.
#[derive(Clone)]
pub struct Mixer {
    channels: usize,
    chosen: Vec<usize>,
}

impl Mixer {
    /// `wanted` counts from 1. None means all.
    pub fn new(channels: u16, wanted: &[u16]) -> Result<Self, Report> {
        let channels = channels.max(1);
        if let Some(absent) = wanted.iter().find(|channel| !(1..=channels).contains(*channel)) {
            let message = format!("the sound input has no channel {absent}");
            let hint = format!("Choose from 1 to {channels}.");
            return Err(Report::warning("WARN_AUDIO_DEVICE", message).hint(hint));
        }
        let chosen = (1..=channels).filter(|channel| wanted.is_empty() || wanted.contains(channel));
        let chosen: Vec<usize> = chosen.map(|channel| usize::from(channel) - 1).collect();
        Ok(Self { channels: channels.into(), chosen })
    }

    /// The capture callback's whole work. It never waits or allocates.
    pub fn mix<T: SizedSample>(&self, samples: &[T], inlet: &mut Inlet)
    where
        f32: FromSample<T>,
    {
        inlet.push_stereo(samples.chunks_exact(self.channels).map(|frame| {
            // Sums, since most channels of a large interface are idle and must not turn the music down.
            [0, 1].map(|side| {
                let chosen = self.chosen.iter().skip(side % self.chosen.len()).step_by(2);
                chosen.map(|channel| sanitised(frame[*channel].to_sample())).sum::<f32>()
            })
        }));
    }
}

fn input_stream<T: SizedSample>(
    device: &Device,
    config: StreamConfig,
    mixer: Mixer,
    mut inlet: Inlet,
    vitals: &Arc<Vitals>,
) -> Result<Stream, cpal::Error>
where
    f32: FromSample<T>,
{
    let (on_data, on_error) = (vitals.clone(), vitals.clone());
    let capture = move |samples: &[T], _: &_| {
        on_data.count_callback();
        mixer.mix(samples, &mut inlet);
    };
    device.build_input_stream(
        config,
        capture,
        move |error| on_error.note(error.kind()),
        Some(OPEN_TIMEOUT),
    )
}
