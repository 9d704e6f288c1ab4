//! How long a message takes to reach the show, while the engine draws beside it.
//!
//! The clock runs from before the send until this thread, woken by the show's journal, has read
//! the new value. The baseline is the same trip with none of Lumadeck in it: a socket, a thread
//! and a channel.

use std::net::UdpSocket;
use std::time::{Duration, Instant};

use super::{BenchShow, Row, broke, percentile};
use crate::control::{Argument, OscMessage};
use crate::engine::OfflineRenderer;
use crate::files::Home;
use crate::gpu::Gpu;
use crate::library::{Library, SharedLibrary};
use crate::report::{Notices, Report};
use crate::show::{AudioFrame, Command, SharedShow, mix};

/// Not a multiple of any period in the control thread, so that messages meet all its phases.
const PAUSE: Duration = Duration::from_micros(1100);
const FRAME: Duration = Duration::from_micros(16_667);
const PATIENCE: Duration = Duration::from_secs(10);
/// Each message is this much brighter than the last, so that a frame tells which it has seen.
const STEP: f32 = 1.0 / (1 << 22) as f32;

#[derive(Default)]
struct Trips {
    ours_ms: Vec<f64>,
    baseline_ms: Vec<f64>,
    /// When each brightness was seen in the show.
    arrivals: Vec<(Instant, f32)>,
}

pub fn run(length: Duration) -> Result<Vec<Row>, Report> {
    let (notices, home) = (Notices::default(), tempfile::tempdir().map_err(broke)?);
    let library = SharedLibrary::new(Library::shipped(Home::under(home.path())));
    let mut renderer = OfflineRenderer::new(Gpu::headless(&notices)?, &library, [16, 9], notices)?;
    renderer.apply(&Command::set(mix::BRIGHTNESS, STEP))?;
    let (show, silence) = (renderer.show.clone(), AudioFrame::default());
    renderer.draw(&silence, show.now(), 0.0);

    let mut frames = Vec::new();
    let trips = std::thread::scope(|scope| {
        let sender = scope.spawn(|| send(&show, length));
        while !sender.is_finished() {
            let began = Instant::now();
            renderer.draw(&silence, show.now(), FRAME.as_secs_f64());
            frames.push((began, renderer.engine.picture().1));
            std::thread::sleep(FRAME.saturating_sub(began.elapsed()));
        }
        sender.join().map_err(|_| broke("the sender failed"))
    });
    let Trips { mut ours_ms, mut baseline_ms, arrivals } = trips??;
    let is_stale = |(began, brightness): &&(Instant, f32)| {
        let before = arrivals.partition_point(|(at, _)| at < began);
        arrivals[..before].last().is_some_and(|(_, latest)| brightness < latest)
    };
    let [ours, baseline] = [&mut ours_ms, &mut baseline_ms]
        .map(|trips| [0.5, 0.99].map(|share| percentile(trips, share)));
    Ok(vec![
        Row::new("messages", ours_ms.len() as f64, ""),
        Row::new("median", ours[0], "ms"),
        Row::new("p99", ours[1], "ms").at_most(1.0),
        Row::new("baseline_median", baseline[0], "ms"),
        Row::new("baseline_p99", baseline[1], "ms"),
        Row::new("p99_to_baseline", ours[1] / baseline[1], "x"),
        Row::new("frames", frames.len() as f64, ""),
        Row::new("frames_without_the_latest", frames.iter().filter(is_stale).count() as f64, "")
            .at_most(0.0),
    ])
}

fn send(show: &SharedShow, length: Duration) -> Result<Trips, Report> {
    let stage = BenchShow::new(show)?;
    // Its own waking is part of every trip.
    crate::platform::priority::answer_promptly();
    let journal = show.lock().open_journal();
    let bare = UdpSocket::bind("127.0.0.1:0").map_err(broke)?;
    let bare_address = bare.local_addr().map_err(broke)?;
    let to_bare = UdpSocket::bind("127.0.0.1:0").map_err(broke)?;
    let (relay, relayed) = crossbeam_channel::bounded(1);
    bare.set_read_timeout(Some(PATIENCE)).map_err(broke)?;
    std::thread::spawn(move || while bare.recv(&mut [0; 64]).is_ok() && relay.send(()).is_ok() {});

    let (mut trips, began) = (Trips::default(), Instant::now());
    while began.elapsed() < length {
        let brightness = (trips.arrivals.len() + 2) as f32 * STEP;
        let packet =
            OscMessage::new(&*mix::BRIGHTNESS, [Argument::Float(brightness.into())]).encode();
        std::thread::sleep(PAUSE);
        let sent = Instant::now();
        stage.sender.send(&packet).map_err(broke)?;
        journal.commands.recv_timeout(PATIENCE).map_err(broke)?;
        if show.lock().number(mix::BRIGHTNESS) != brightness {
            return Err(broke("a message did not set its control"));
        }
        trips.ours_ms.push(sent.elapsed().as_secs_f64() * 1000.0);
        trips.arrivals.push((Instant::now(), brightness));

        std::thread::sleep(PAUSE);
        let sent = Instant::now();
        to_bare.send_to(&packet, bare_address).map_err(broke)?;
        relayed.recv_timeout(PATIENCE).map_err(broke)?;
        trips.baseline_ms.push(sent.elapsed().as_secs_f64() * 1000.0);
    }
    Ok(trips)
}
