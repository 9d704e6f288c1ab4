//! Ableton Link as a source of the musical clock.
//!
//! Link announces itself to the whole network, so the session is joined only while `/tempo/source` is `link`.
//! Its beat reaches the show as commands, like any other clock's. Link is GPL, so it is there only with the
//! cargo feature `link`.

use std::time::Duration;

use crossbeam_channel::{RecvTimeoutError, Sender};

use crate::report::{Notices, Report};
use crate::show::{ClockMessage, Command, SharedShow, tempo};

const POLL: Duration = Duration::from_millis(50);

/// Follows Link whenever the show asks for it, until this is dropped.
pub struct LinkFollower {
    _running: Sender<()>,
}

impl LinkFollower {
    pub fn start(show: SharedShow, notices: Notices) -> std::io::Result<Self> {
        let (running, stop) = crossbeam_channel::bounded(0);
        std::thread::Builder::new().name("link".into()).spawn(move || {
            let mut peer: Option<Result<Peer, Report>> = None;
            while stop.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                let (source, bpm, proposed_bpm) = {
                    let mut show = show.lock();
                    (show.tempo_source(), show.number(tempo::BPM), show.take_proposed_bpm())
                };
                if source != tempo::Source::Link {
                    peer = None;
                    continue;
                }
                let join =
                    || Peer::join(bpm.into()).inspect_err(|report| notices.post(report.clone()));
                if let Ok(peer) = peer.get_or_insert_with(join) {
                    let (beats, bpm) = peer.exchange(proposed_bpm);
                    _ = show.apply(&Command::Clock(ClockMessage::Link { beats, bpm }));
                }
            }
        })?;
        Ok(Self { _running: running })
    }
}

#[cfg(feature = "link")]
struct Peer(rusty_link::AblLink);

#[cfg(feature = "link")]
impl Peer {
    fn join(bpm: f64) -> Result<Self, Report> {
        let link = rusty_link::AblLink::new(bpm);
        link.enable(true);
        Ok(Self(link))
    }

    /// Offers a tempo, if there is one, and gives the session's beat and tempo now.
    fn exchange(&self, proposed_bpm: Option<f64>) -> (f64, f64) {
        let mut session = rusty_link::SessionState::new();
        self.0.capture_app_session_state(&mut session);
        if let Some(bpm) = proposed_bpm {
            session.set_tempo(bpm, self.0.clock_micros());
            self.0.commit_app_session_state(&session);
        }
        (session.beat_at_time(self.0.clock_micros(), tempo::BAR_BEATS), session.tempo())
    }
}

#[cfg(not(feature = "link"))]
enum Peer {}

#[cfg(not(feature = "link"))]
impl Peer {
    fn join(_bpm: f64) -> Result<Self, Report> {
        Err(Report::warning(
            "WARN_NO_LINK",
            "this build has no Ableton Link, so the clock runs on by itself",
        )
        .hint("Build with `--features link`, or follow MIDI clock."))
    }

    fn exchange(&self, _proposed_bpm: Option<f64>) -> (f64, f64) {
        match *self {}
    }
}
