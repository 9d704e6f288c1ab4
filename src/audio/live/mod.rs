//! Sound for `live`: a source's thread fills a ring, the analysis thread empties it, and the render thread looks.
//!
//! ```text
//! source thread: opens, watches and reopens ─ callback ─ ring ─> analysis thread ─> Listener (render thread)
//! ```
//!
//! A sound server can hang any call for any time, so each source has a thread of its own, and one that is
//! replaced is told to stop and never waited for. The analysis touches no device. When its ring stays empty
//! it hears silence, so whatever goes wrong upstream, the levels fall and the picture goes on.

mod capture;
mod feed;
mod health;
mod playback;
mod stereo;
mod worker;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use arc_swap::ArcSwap;
use crossbeam_channel::{Receiver, Sender};
use parking_lot::Mutex;

use self::feed::Feed;
use super::Source;
use super::analysis::Reading;
use crate::report::{Notices, Report};
use crate::show::{AudioFrame, Tuning};

/// A tap holds this many hops, five seconds, before it starts to lose them.
const TAP_HOPS: usize = 500;
/// How far a frame may be carried from the latest hop. Past this the sound has stopped.
const CARRY_SECONDS: f64 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    /// The source is `none`, or a file that cannot be read.
    Silent,
    /// The device is not open yet, or has gone. It is tried again several times a second.
    Waiting,
    Listening,
    /// A file or the groove.
    Playing,
    /// There was no input at the start, so the picture follows the groove, which is not played aloud.
    StandIn,
}

/// What is being heard.
#[derive(Clone, Debug, PartialEq)]
pub struct Status {
    /// What was asked for.
    pub source: Source,
    pub state: State,
    /// A few words for the window.
    pub label: String,
    /// How many channels the open device has, or 0.
    pub channels: u16,
}

/// What the analysis thread and the render thread pass to each other.
#[derive(Default)]
struct Exchange {
    reading: Reading,
    /// The wall clock less the sound's clock, with the jitter of the callbacks taken out.
    lag_seconds: f64,
    tuning: Tuning,
}

struct Shared {
    origin: Instant,
    exchange: Mutex<Exchange>,
    latest: ArcSwap<AudioFrame>,
    status: Mutex<Status>,
    taps: Mutex<Vec<Sender<Vec<f32>>>>,
    stereo_taps: Mutex<Vec<Sender<Vec<[f32; 2]>>>>,
    /// The number of the session that is wanted. Any other stops.
    session: AtomicU64,
    notices: Notices,
}

/// One source's time on air, owned by its thread.
struct Session {
    number: u64,
    source: Source,
    shared: Arc<Shared>,
    feeds: Sender<Feed>,
}

impl Session {
    fn is_wanted(&self) -> bool {
        self.shared.session.load(Ordering::Relaxed) == self.number
    }

    fn tell(&self, state: State, label: impl Into<String>, channels: u16) {
        let mut status = self.shared.status.lock();
        if self.is_wanted() {
            *status = Status { source: self.source.clone(), state, label: label.into(), channels };
        }
    }

    fn post(&self, report: Report) {
        if self.is_wanted() {
            self.shared.notices.post(report);
        }
    }

    /// Gives the analysis a ring to listen to, in place of the one it has.
    fn offer(&self, feed: Feed) {
        if self.is_wanted() {
            _ = self.feeds.send(feed);
        }
    }

    fn run(&self, may_stand_in: bool) {
        let outcome = Report::catch("the sound source", || match &self.source {
            Source::None => self.tell(State::Silent, "No sound", 0),
            Source::Device(_) => capture::run(self, may_stand_in),
            source => playback::run(self, source, State::Playing),
        });
        if let Err(report) = outcome {
            self.tell(State::Silent, "The sound failed", 0);
            self.post(report);
        }
    }
}

struct Owner {
    shared: Arc<Shared>,
    feeds: Sender<Feed>,
}

impl Drop for Owner {
    fn drop(&mut self) {
        self.shared.session.fetch_add(1, Ordering::Relaxed);
    }
}

/// The running sound, for any thread but the render thread. It stops with the last clone and the listener.
#[derive(Clone)]
pub struct Live(Arc<Owner>);

impl Live {
    /// Returns at once. Whatever goes wrong, now or later, is posted to `notices`.
    pub fn start(source: Source, notices: Notices) -> (Self, Listener) {
        let (live, inbox) = Self::unstarted(notices);
        let shared = live.0.shared.clone();
        live.spawn("audio", move || worker::run(&shared, &inbox));
        live.begin(source, true);
        (live.clone(), live.listener())
    }

    fn listener(self) -> Listener {
        Listener { live: self, tuning: Tuning::default(), frame: AudioFrame::default() }
    }

    fn unstarted(notices: Notices) -> (Self, Receiver<Feed>) {
        let status = Status {
            source: Source::None,
            state: State::Silent,
            label: String::new(),
            channels: 0,
        };
        let shared = Arc::new(Shared {
            origin: Instant::now(),
            exchange: Mutex::default(),
            latest: ArcSwap::default(),
            status: Mutex::new(status),
            taps: Mutex::default(),
            stereo_taps: Mutex::default(),
            session: AtomicU64::new(0),
            notices,
        });
        let (feeds, inbox) = crossbeam_channel::bounded(4);
        (Self(Arc::new(Owner { shared, feeds })), inbox)
    }

    /// Changes to another source, or to other channels of this one. Returns at once.
    pub fn switch(&self, source: Source) {
        self.begin(source, false);
    }

    fn begin(&self, source: Source, is_first: bool) {
        let Owner { shared, feeds } = &*self.0;
        let number = shared.session.fetch_add(1, Ordering::Relaxed) + 1;
        let may_stand_in = is_first && source == Source::Device(None);
        let session = Session { number, source, shared: shared.clone(), feeds: feeds.clone() };
        session.tell(State::Waiting, format!("Opening {}", session.source), 0);
        self.spawn("audio source", move || session.run(may_stand_in));
    }

    fn spawn(&self, name: &str, work: impl FnOnce() + Send + 'static) {
        if let Err(error) = std::thread::Builder::new().name(name.into()).spawn(work) {
            let report =
                Report::error("ERR_INTERNAL", format!("cannot start the {name} thread: {error}"));
            self.0
                .shared
                .notices
                .post(report.hint("Close other programs and choose the sound again."));
        }
    }

    pub fn status(&self) -> Status {
        self.0.shared.status.lock().clone()
    }

    /// The music after the latest hop, for meters. Never waits.
    pub fn latest(&self) -> Arc<AudioFrame> {
        self.0.shared.latest.load_full()
    }

    /// All that is heard from now on, in mono at [`RATE_HZ`](super::RATE_HZ), with silence where there was
    /// no sound. A reader that falls five seconds behind loses blocks. Dropping the receiver ends the tap.
    pub fn tap(&self) -> Receiver<Vec<f32>> {
        let (sender, receiver) = crossbeam_channel::bounded(TAP_HOPS);
        self.0.shared.taps.lock().push(sender);
        receiver
    }

    /// As [`Self::tap`], with left and right.
    pub fn stereo_tap(&self) -> Receiver<Vec<[f32; 2]>> {
        let (sender, receiver) = crossbeam_channel::bounded(TAP_HOPS);
        self.0.shared.stereo_taps.lock().push(sender);
        receiver
    }
}

/// The render thread's ear. It never waits or allocates.
pub struct Listener {
    live: Live,
    tuning: Tuning,
    frame: AudioFrame,
}

impl Listener {
    /// Hands the performer's settings to the analysis, with the next frame.
    pub fn tune(&mut self, tuning: Tuning) {
        self.tuning = tuning;
    }

    /// The music now, with every hit since the last call. Call it once a frame.
    pub fn frame(&mut self) -> &AudioFrame {
        let shared = &self.live.0.shared;
        // The analysis holds the lock for a microsecond. Should it have it now, its hits keep until the next frame.
        if let Some(mut exchange) = shared.exchange.try_lock() {
            let Exchange { reading, lag_seconds, tuning } = &mut *exchange;
            let ahead = shared.origin.elapsed().as_secs_f64() - *lag_seconds - reading.seconds;
            reading.show_at(
                reading.seconds + ahead.clamp(-CARRY_SECONDS, CARRY_SECONDS),
                &mut self.frame,
            );
            *tuning = self.tuning;
        }
        &self.frame
    }
}

#[cfg(test)]
mod tests;
