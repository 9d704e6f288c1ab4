use super::capture::Mixer;
use super::feed::{Inlet, feed};
use super::worker::Worker;
use super::*;
use crate::audio::RATE_HZ;
use crate::audio::tests::beats;
use crate::show::Signal;

/// Feeds the worker as a device would, and returns the time at the end.
fn play(worker: &mut Worker<'_>, inlet: &mut Inlet, sound: &[f32], mut seconds: f64) -> f64 {
    for block in sound.chunks(300) {
        seconds += block.len() as f64 / f64::from(RATE_HZ);
        inlet.push(block.iter().copied());
        worker.work(seconds);
    }
    seconds
}

/// A listener with no threads behind it, so that the test owns the clock.
fn still_listener() -> (Arc<Shared>, Listener) {
    let (live, _) = Live::unstarted(Notices::default());
    (live.0.shared.clone(), live.listener())
}

fn connected(shared: &Shared) -> (Worker<'_>, Inlet) {
    let (mut worker, (inlet, feed)) = (Worker::new(shared), feed(RATE_HZ));
    worker.listen_to(feed);
    (worker, inlet)
}

#[test]
fn when_the_callbacks_stop_the_levels_fall_and_a_missed_hit_is_still_shown() {
    let (shared, mut listener) = still_listener();
    let (mut worker, mut inlet) = connected(&shared);
    let tap = listener.live.tap();
    let stopped = play(&mut worker, &mut inlet, &beats(0..1)[..2205], 0.0);
    assert!(listener.live.latest().signals[Signal::Bass] > 0.5);
    (1..=100).for_each(|n| worker.work(stopped + f64::from(n) / 100.0));

    let signals = listener.frame().signals;
    assert!(signals[Signal::BassSmooth] < 0.01 && signals[Signal::Volume] < 0.01, "{signals:?}");
    assert_eq!(signals[Signal::Kick], 1.0);
    assert!(listener.frame().signals[Signal::Kick] < 0.01);
    // The tap has the gap as silence, so a recording stays in step.
    assert!(tap.try_iter().flatten().count().abs_diff(2205 + 44_100) <= 441);
}

#[test]
fn a_stereo_tap_keeps_the_sides_apart_at_any_rate_and_has_the_gaps() {
    let (shared, listener) = still_listener();
    let (mut worker, (mut inlet, feed)) = (Worker::new(&shared), feed(48_000));
    worker.listen_to(feed);
    let tap = listener.live.stereo_tap();
    Mixer::new(4, &[3, 4]).unwrap().mix(&[1.0, 1.0, 0.5, -0.25_f32].repeat(4800), &mut inlet);
    (0..=100).for_each(|step| worker.work(f64::from(step) / 100.0));
    let heard: Vec<[f32; 2]> = tap.try_iter().flatten().collect();
    let [left, right] = heard[2000];
    assert!((left - 0.5).abs() < 1e-3 && (right + 0.25).abs() < 1e-3, "{left} {right}");
    assert!(heard.len().abs_diff(4410 + 44_100) <= 441 && heard[5000] == [0.0; 2]);
}

#[test]
fn the_listener_does_not_wait_for_a_busy_analysis() {
    let (shared, mut listener) = still_listener();
    let (mut worker, mut inlet) = connected(&shared);
    play(&mut worker, &mut inlet, &beats(0..1), 0.0);
    let busy = shared.exchange.lock();
    assert_eq!(listener.frame().signals[Signal::Kick], 0.0);
    drop(busy);
    assert_eq!(listener.frame().signals[Signal::Kick], 1.0);
}

#[test]
fn a_delay_holds_the_hits_back() {
    let (shared, mut listener) = still_listener();
    let (mut worker, mut inlet) = connected(&shared);
    listener.tune(Tuning { delay_seconds: 0.3, ..Tuning::default() });
    listener.frame();
    let (start, sound) = (play(&mut worker, &mut inlet, &[0.0; 900], 0.0), beats(0..1));
    let later = play(&mut worker, &mut inlet, &sound[..13_000], start);
    assert_eq!(listener.frame().signals[Signal::Kick], 0.0);
    play(&mut worker, &mut inlet, &sound[13_000..15_000], later);
    assert_eq!(listener.frame().signals[Signal::Kick], 1.0);
}

#[test]
fn the_callback_and_the_listener_never_allocate() {
    let (shared, mut listener) = still_listener();
    let (mut worker, mut inlet) = connected(&shared);
    let (mixer, stereo) = (Mixer::new(2, &[]).unwrap(), vec![1000_i16; 20_000]);
    play(&mut worker, &mut inlet, &beats(0..1), 0.0);
    let allocations = allocation_counter::measure(|| {
        // More than the ring holds.
        (0..20).for_each(|_| mixer.mix(&stereo, &mut inlet));
        assert_eq!(listener.frame().signals[Signal::Kick], 1.0);
    });
    assert_eq!(allocations.count_total, 0);
}

fn mixed<T: cpal::SizedSample>(channels: u16, wanted: &[u16], samples: &[T]) -> Vec<f32>
where
    f32: cpal::FromSample<T>,
{
    let ((mut inlet, mut feed), mut mono) = (feed(RATE_HZ), Vec::new());
    Mixer::new(channels, wanted).unwrap().mix(samples, &mut inlet);
    feed.take(0.0, &mut mono);
    mono
}

#[test]
fn every_format_and_layout_gives_the_same_mono() {
    assert_eq!(mixed(1, &[], &[0.5_f32, -0.25]), [0.5, -0.25]);
    assert_eq!(mixed(2, &[], &[16_384_i16, 16_384, -8192, -8192]), [0.5, -0.25]);
    assert_eq!(mixed(4, &[], &[192_u8, 192, 128, 128, 96, 96, 128, 128]), [0.5, -0.25]);
    assert_eq!(mixed(3, &[3], &[1.0, f64::NAN, 0.5, 1.0, 1.0, -0.25]), [0.5, -0.25]);
    assert_eq!(mixed(2, &[], &[f32::NAN, 1.0]), [0.5]);
    let report = Mixer::new(2, &[3]).err().unwrap().to_string();
    assert!(report.contains("no channel 3") && report.contains("1 to 2"), "{report}");
}

#[test]
fn a_file_that_cannot_be_read_is_a_notice_and_silence() {
    let notices = Notices::default();
    let (live, _listener) = Live::start(Source::parse("missing.wav"), notices.clone());
    let start = Instant::now();
    while notices.history().is_empty() && start.elapsed().as_secs() < 60 {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert_eq!(notices.history()[0].report.code(), "ERR_AUDIO_FILE");
    assert_eq!(live.status().state, State::Silent);
}
