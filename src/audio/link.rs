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

#[cfg(all(test, feature = "link", target_os = "linux"))]
mod tests {
    use std::process::Command as Process;
    use std::time::Instant;

    use super::*;
    use crate::show::{AudioFrame, Catalog, Change, Show, Signal};

    const IN_NAMESPACE: &str = "LUMADECK_TEST_IN_NAMESPACE";

    #[test]
    fn it_takes_a_peers_tempo_and_bar_and_gives_its_own() {
        if std::env::var_os(IN_NAMESPACE).is_none() {
            // Link multicasts, so the test starts again where there is only loopback.
            let script = r#"ip link set lo up multicast on && exec "$0" --exact "$1""#;
            let mut again = Process::new("unshare");
            again.args(["--net", "--map-root-user", "sh", "-c", script]).env(IN_NAMESPACE, "1");
            again.arg(std::env::current_exe().unwrap()).arg(std::thread::current().name().unwrap());
            let said = String::from_utf8(again.output().unwrap().stdout).unwrap();
            return assert!(said.contains(" 1 passed"), "{said}");
        }
        let peer = Peer::join(97.0).unwrap();
        // The older session is the one that is joined.
        std::thread::sleep(Duration::from_secs(1));
        let show = SharedShow::new(Show::new(Catalog::default()));
        let _follower = LinkFollower::start(show.clone(), Notices::default()).unwrap();
        let set = |address, value: &str| {
            show.apply(&Command::control(address, Change::Raw(value.into()))).unwrap();
        };
        let wait_until_both_are_at = |bpm: f64| {
            let deadline = Instant::now() + Duration::from_secs(60);
            loop {
                std::thread::sleep(Duration::from_millis(10));
                let mut own = show.lock();
                own.tick(&AudioFrame::default(), show.now());
                let (beats, peer_bpm) = peer.exchange(None);
                let gap = own.signals[Signal::BarPhase] - beats / tempo::BAR_BEATS;
                let tempi = [own.signals[Signal::Bpm], peer_bpm];
                if (gap - gap.round()).abs() < 0.003
                    && tempi.iter().all(|own| (own - bpm).abs() < 0.01)
                {
                    return;
                }
                assert!(Instant::now() < deadline, "{tempi:?}, {gap} bars apart");
            }
        };
        set("/tempo/source", "link");
        wait_until_both_are_at(97.0);
        peer.exchange(Some(140.0));
        wait_until_both_are_at(140.0);
        set(tempo::BPM, "111");
        wait_until_both_are_at(111.0);
    }
}
