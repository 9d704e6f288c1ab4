//! What a scene file cannot provoke. The broken scenes are in the product's tests.

use super::music::Music;
use super::*;
use crate::files::Home;
use crate::gpu::{Image, ImageSpec};
use crate::show::{AudioFrame, Signal};

#[test]
fn a_resource_that_outlives_its_scene_fails_it() {
    let home = tempfile::tempdir().unwrap();
    let library = Library::shipped(Home::under(home.path()));
    let gpu = Gpu::headless(&Notices::default()).unwrap();
    let mut gate = ReactivityGate::new(gpu.clone(), &library).unwrap();
    let load = |values: &_| library.load(Role::Scene, "undertow", values);
    assert_eq!(gate.judge(&load, false).errors, []);

    let kept = std::cell::RefCell::new(Vec::new());
    let leaky = |values: &_| {
        kept.borrow_mut().push(Image::new(&gpu, "leak", ImageSpec::picture([4, 4])));
        load(values)
    };
    let errors = gate.judge(&leaky, false).errors;
    assert_eq!(errors.iter().map(Report::code).collect::<Vec<_>>(), ["ERR_LEAK"]);
}

#[test]
fn the_gates_silence_is_what_a_silent_input_gives() {
    let mut silence = AudioFrame::default();
    silence.analyser[1].fill(128);
    assert!(Music::default().frame_at(0.7) == silence);
}

#[test]
fn a_sweep_moves_one_band_and_its_part_of_the_spectrum() {
    let [none, full] = [0.0, 1.0]
        .map(|strength| Music::moderate().with(Signal::MidSmooth, strength).frame_at(1.0));
    let changed =
        Signal::ALL.iter().filter(|&&signal| none.signals[signal] != full.signals[signal]);
    let names: Vec<_> = changed.map(|signal| signal.name()).collect();
    assert_eq!(names, ["mid", "mid_smooth", "mid_hit", "mid_presence", "mid_time"]);
    assert_eq!(
        [10, 70, 120].map(|bin| none.spectrum[bin] < full.spectrum[bin]),
        [false, true, false]
    );
}
