//! The analysis as a whole, on sound whose beats are known. The network was not trained on the groove.

use std::f32::consts::TAU;
use std::ops::Range;

use super::analysis::Analyzer;
use super::groove::{self, STEP_SAMPLES};
use super::resample::Resampler;
use super::*;
use crate::show::{AudioFrame, Signal, Signals, Tuning};

const BEAT_SECONDS: f64 = 60.0 / 126.0;
const RATE: usize = RATE_HZ as usize;

/// These beats of the groove.
pub fn beats(range: Range<usize>) -> Vec<f32> {
    (4 * range.start..4 * range.end).flat_map(groove::step_samples).collect()
}

fn tone(hz: f32, amplitude: f32, seconds: usize) -> Vec<f32> {
    (0..seconds * RATE)
        .map(|n| amplitude * (TAU * hz * (n % RATE) as f32 / RATE as f32).sin())
        .collect()
}

/// Noise with this RMS, heavier in the bass as a room's is.
fn room(rms: f32, samples: usize) -> Vec<f32> {
    let (mut random, mut rumble) = (fastrand::Rng::with_seed(7), 0.0);
    let mut sample = |_| {
        let white = 2.0 * random.f32() - 1.0;
        rumble += 0.05 * (white - rumble);
        rms * (0.8 * white + 7.5 * rumble)
    };
    (0..samples).map(&mut sample).collect()
}

fn resampled(sound: &[f32], from_hz: u32, to_hz: u32) -> Vec<f32> {
    let mut output = Vec::new();
    Resampler::new(from_hz, to_hz).process(sound, &mut output);
    output
}

fn events(sound: &[f32]) -> Events {
    Events::heard(Analyzer::new(RATE_HZ), sound.chunks(4096).map(<[f32]>::to_vec))
}

/// The signals after every hop.
fn signals(sound: &[f32], rate_hz: u32, block: usize) -> Vec<Signals> {
    let (mut analyzer, mut hops) = (Analyzer::new(rate_hz), Vec::new());
    sound.chunks(block).for_each(|block| analyzer.hear(block, |hop| hops.push(*hop.signals)));
    hops
}

fn last_frame(sound: &[f32]) -> AudioFrame {
    let mut analyzer = Analyzer::new(RATE_HZ);
    analyzer.hear(sound, |_| {});
    analyzer.reading.frame
}

/// Checks that within `seconds` there is one event on each line of a grid, and no other.
#[track_caller]
fn assert_on_grid(times: &[f64], seconds: Range<f64>, origin: f64, period: f64, tolerance: f64) {
    let found: Vec<f64> = times.iter().copied().filter(|time| seconds.contains(time)).collect();
    let lines =
        (0..200).map(|n| origin + f64::from(n) * period).filter(|time| seconds.contains(time));
    let lines: Vec<f64> = lines.collect();
    let is_on_line = |(time, line): (&f64, &f64)| (time - line).abs() <= tolerance;
    assert!(
        found.len() == lines.len() && found.iter().zip(&lines).all(is_on_line),
        "{found:.3?}\nshould be\n{lines:.3?}"
    );
}

#[track_caller]
fn assert_alike(one: &[Signals], other: &[Signals], tolerance: f64) {
    let last = one.len().min(other.len()) - 1;
    let beats = one[last][Signal::Beats] - other[last][Signal::Beats];
    assert!((beats - beats.round()).abs() < 0.02, "the beat differs by {beats}");
    for signal in Signal::ALL.iter().filter(|signal| !matches!(signal, Signal::Bpm | Signal::Beats))
    {
        let sum: f64 = one.iter().zip(other).map(|(a, b)| (a[*signal] - b[*signal]).abs()).sum();
        let mean = sum / one.len() as f64;
        assert!(mean <= tolerance, "{signal:?} differs by {mean}");
    }
}

#[test]
fn the_groove_gives_its_drums_beats_and_bars_and_a_cut_changes_nothing_before_it() {
    let sound = beats(0..24);
    let whole = events(&sound);
    assert!((whole.bpm - 126.0).abs() < 0.5, "{}", whole.bpm);
    // Every kick is heard after its attack and within 25 ms, and no bass note is taken for one.
    assert_on_grid(&whole.kicks, 0.0..11.3, 0.0125, BEAT_SECONDS, 0.0125);
    // Every clap is heard. A chord that lands with a kick is now and then taken for one too.
    let (claps, others): (Vec<f64>, Vec<f64>) =
        whole.snares.iter().partition(|time| (*time / BEAT_SECONDS).round() % 2.0 == 1.0);
    assert_on_grid(&claps, 2.0..7.0, BEAT_SECONDS + 0.02, 2.0 * BEAT_SECONDS, 0.02);
    assert!(4 * others.len() <= claps.len(), "{others:?}");
    assert!(whole.hats.len() >= 24, "{:?}", whole.hats);
    assert_on_grid(&whole.beats, 3.0..11.3, 0.0, BEAT_SECONDS, 0.015);
    // The drums play the first beat of a bar as they do the third, so either may be taken.
    let bar_line = whole.downbeats.last().unwrap() / BEAT_SECONDS;
    let origin = if bar_line.round() % 4.0 == 2.0 { 2.0 * BEAT_SECONDS } else { 0.0 };
    assert_on_grid(&whole.downbeats, 7.0..11.3, origin, 4.0 * BEAT_SECONDS, 0.015);

    let cut = events(&sound[..5 * RATE + 123]);
    let before =
        |times: &[f64]| times.iter().copied().filter(|time| *time <= 5.0).collect::<Vec<_>>();
    assert_eq!((cut.beats, cut.kicks), (before(&whole.beats), before(&whole.kicks)));
}

#[test]
fn a_change_of_tempo_is_followed_within_four_seconds() {
    // As a pitch fader does it: 8% up, and 8% down.
    for speed in [1.08, 0.92] {
        let pitched = resampled(&beats(16..32), (44_100.0 * speed) as u32, RATE_HZ);
        let heard = events(&[beats(0..16), pitched].concat());
        let (change, period) = (16.0 * BEAT_SECONDS, BEAT_SECONDS / speed);
        assert_on_grid(&heard.beats, change + 4.0..change + 15.5 * period, change, period, 0.03);
    }
}

#[test]
fn the_beat_coasts_through_a_breakdown_with_no_pulse() {
    let mut drone = tone(330.0, 0.1, 8);
    drone.truncate(16 * 4 * STEP_SAMPLES);
    let heard = events(&[beats(0..20), drone, beats(0..4)].concat());
    assert_on_grid(&heard.beats, 9.0..18.8, 0.0, BEAT_SECONDS, 0.04);
    assert!(!heard.kicks.iter().any(|time| (9.7..17.1).contains(time)), "{:?}", heard.kicks);
}

#[test]
fn the_beat_is_found_through_a_noisy_room() {
    let music = beats(0..18);
    let noisy: Vec<f32> = music.iter().zip(room(0.1, music.len())).map(|(a, b)| a + b).collect();
    let heard = events(&noisy);
    assert_on_grid(&heard.beats, 4.0..8.3, 0.0, BEAT_SECONDS, 0.025);
    assert_on_grid(&heard.kicks, 0.3..8.3, 0.02, BEAT_SECONDS, 0.02);
}

#[test]
fn silence_and_room_noise_stay_still() {
    let loud = events(&room(0.1, 5 * RATE));
    assert!(loud.beats.is_empty() && loud.kicks.iter().all(|time| *time < 0.2), "{loud:?}");
    // Silence, hiss under the gate, and a ventilator at -54 dBFS that is known by its steadiness.
    for (rms, seconds) in [(0.0, 1), (0.0002, 1), (0.002, 5)] {
        let frame = last_frame(&room(rms, seconds * RATE));
        for signal in [
            Signal::Bass,
            Signal::MidSmooth,
            Signal::Treble,
            Signal::Onset,
            Signal::Energy,
            Signal::Bpm,
        ] {
            assert!(
                frame.signals[signal] < 0.01,
                "{signal:?} is {} at {rms}",
                frame.signals[signal]
            );
        }
        assert!(frame.waveform.iter().all(|sample| *sample == 0.0));
    }
}

#[test]
fn the_performer_can_set_the_range_of_tempi() {
    let mut analyzer = Analyzer::new(RATE_HZ);
    analyzer.tune(&Tuning::default().between(80.0, 50.0));
    let heard = Events::heard(analyzer, [beats(0..18)].into_iter());
    assert!((heard.bpm - 63.0).abs() < 0.7, "{}", heard.bpm);
}

#[test]
fn a_build_rises_to_one_drop() {
    let hops = signals(&beats(42..67), RATE_HZ, 4096);
    let at = |beat: f64| hops[((beat - 42.0) * BEAT_SECONDS * 100.0) as usize];
    assert!(hops[..1040].iter().all(|hop| hop[Signal::Drop] == 0.0));
    let builds = [47.0, 54.0, 63.0, 66.5].map(|beat| at(beat)[Signal::BuildUp]);
    assert!(
        builds[0] == 0.0 && builds[1] < 0.3 && builds[2] > 0.6 && builds[3] < 0.05,
        "{builds:?}"
    );
    assert!(at(64.2)[Signal::Drop] > 0.9);
}

#[test]
fn volume_rate_block_size_and_offset_change_nothing() {
    let sound = beats(0..7);
    let plain = signals(&sound, RATE_HZ, 512);
    let changed = |change: fn(f32) -> f32| sound.iter().copied().map(change).collect::<Vec<_>>();
    assert!(plain == signals(&sound, RATE_HZ, 37));
    // 30 dB down, in 16 bits.
    assert_alike(
        &plain,
        &signals(&changed(|x| (x * 1036.0).round() / 32768.0), RATE_HZ, 512),
        0.003,
    );
    assert_alike(&plain, &signals(&changed(|x| x + 0.3), RATE_HZ, 512), 0.02);
    for rate_hz in [48_000, 192_000] {
        assert_alike(&plain, &signals(&resampled(&sound, RATE_HZ, rate_hz), rate_hz, 1000), 0.02);
    }
}

#[test]
fn broken_samples_give_finite_values_and_are_got_over() {
    let broken = [f32::NAN, f32::INFINITY, f32::MIN, 1e-42].repeat(500);
    let clipped: Vec<f32> = beats(0..6).iter().map(|x| (4.0 * x).clamp(-1.0, 1.0)).collect();
    let hops = signals(&[broken, clipped].concat(), RATE_HZ, 512);
    for (hop, signal) in hops.iter().flat_map(|hop| Signal::ALL.iter().map(move |s| (hop, *s))) {
        let top = if signal.is_clock() || signal == Signal::Bpm { 300.0 } else { 2.0 };
        assert!((0.0..=top).contains(&hop[signal]), "{signal:?} is {}", hop[signal]);
    }
    assert!(hops[150..].iter().any(|hop| hop[Signal::Kick] == 1.0));
}

#[test]
fn a_tone_moves_its_own_band_and_its_own_column() {
    let bands = [Signal::Sub, Signal::Bass, Signal::Mid, Signal::Treble];
    let mut brightness = -1.0;
    for (hz, band) in [
        (32.0, Signal::Sub),
        (160.0, Signal::Bass),
        (1000.0, Signal::Mid),
        (8000.0, Signal::Treble),
    ] {
        let frame = last_frame(&tone(hz, 0.2, 1));
        let level = |band: &Signal| frame.signals[*band];
        assert!(level(&band) > 0.7, "{band:?} is {}", level(&band));
        if band != Signal::Sub {
            assert!(
                bands.iter().all(|other| *other == band || level(other) < 0.25),
                "{:?}",
                bands.map(|b| level(&b))
            );
        }
        assert!(frame.signals[Signal::Brightness] > brightness);
        brightness = frame.signals[Signal::Brightness];
        let column = (128.0 * (hz / 30.0).ln() / (16_000.0_f32 / 30.0).ln()) as usize;
        assert!(frame.history[0][column] > 200 && frame.history[10][column] > 200);
        assert_eq!(frame.history[0][(column + 64) % 128], 0);
        let bin = (hz / 44_100.0 * 2048.0).round() as usize;
        assert_eq!((frame.analyser[0][bin], frame.analyser[0][bin + 40]), (255, 0));
    }
}

#[test]
fn the_frame_rate_changes_nothing_and_no_hit_is_lost() {
    let frames = |fps: u32| {
        let mut offline = Offline::open(&Source::Demo).unwrap();
        (0..=2 * fps)
            .map(|n| offline.frame_at(f64::from(n) / f64::from(fps)).signals)
            .collect::<Vec<_>>()
    };
    let (slow, quick) = (frames(3), frames(144));
    let kicks =
        |frames: &[Signals]| frames.iter().filter(|frame| frame[Signal::Kick] == 1.0).count();
    assert_eq!((kicks(&slow), kicks(&quick)), (5, 5));
    for signal in Signal::ALL.iter().filter(|signal| signal.decay_seconds().is_none()) {
        assert!((slow[6][*signal] - quick[288][*signal]).abs() < 1e-9, "{signal:?}");
    }
    // At 144 frames a second some frames get no new hop, and a clock must move in those too.
    assert!(
        quick[3..].windows(2).all(|pair| pair[1][Signal::BassTime] > pair[0][Signal::BassTime])
    );
}

#[test]
fn a_written_stretch_reads_back_as_the_same_sound() {
    let folder = tempfile::tempdir().unwrap();
    let (first, second) = (folder.path().join("a.wav"), folder.path().join("b.wav"));
    write_wav(&Source::Demo, 0.25, 1.0, &first).unwrap();
    write_wav(&Source::File(first), 0.5, 1.0, &second).unwrap();
    let mut track = track::Track::open(&Source::File(second)).unwrap();
    let read: Vec<f32> =
        std::iter::from_fn(|| track.read()).flat_map(|block| block.mono()).collect();
    assert_eq!((read.len(), track.damage()), (RATE, None));
    let groove = beats(0..3);
    assert!(
        read[..RATE / 2].iter().zip(&groove[3 * RATE / 4..]).all(|(a, b)| (a - b).abs() < 1e-4)
    );
    assert!(read[RATE / 2..].iter().all(|sample| *sample == 0.0));
}

#[test]
fn the_groove_is_loud_and_never_clips() {
    let peak = beats(0..96).iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
    assert!((0.7..1.0).contains(&peak), "{peak}");
}
