//! What the mixer's controls do to the picture.

use super::*;
use crate::show::{Rack, mix};

#[test]
fn a_frozen_or_black_show_idles_and_goes_on_where_it_stood() {
    let mut bench = Bench::live();
    bench.play(Deck::A, &bench.write("counter", COUNTER.0, COUNTER.1));
    (0..3).for_each(|_| _ = bench.step(1.0));
    bench.set(&mix::FREEZE, true);
    bench.step(1.0);
    assert!(!bench.step(1.0));
    assert_eq!(bench.pixels()[0], [3, 2, 0]);
    bench.set(&mix::FREEZE, false);
    bench.step(1.0);
    assert_eq!(bench.pixels()[0], [4, 3, 0]);

    // The held picture stays, even when its deck goes off air and is drawn again.
    bench.set(&mix::FREEZE, true);
    bench.set(&mix::CROSSFADE, 1);
    assert_eq!(bench.colour(), [4, 3, 0]);
    bench.set(&mix::FREEZE, false);
    bench.set(&mix::CROSSFADE, 0);
    bench.set(&mix::BLACKOUT, true);
    assert_eq!(bench.colour(), [0; 3]);
    assert!(!bench.step(1.0));
}

#[test]
fn a_resize_keeps_history_and_time() {
    let mut bench = Bench::live();
    bench.play(Deck::A, &bench.write("counter", COUNTER.0, COUNTER.1));
    (0..3).for_each(|_| _ = bench.step(1.0));
    bench.engine.resize([100, 40]);
    assert_eq!((bench.colour(), bench.pixels().len()), ([4, 2, 0], 4000));
}

#[test]
fn effects_are_reordered_bypassed_and_mixed_while_the_show_runs() {
    let mut bench = Bench::live();
    bench.play(Deck::A, &bench.write("black", "", "return vec3f(0);"));
    for (rack, prefix) in [(Rack::Master, "/fx"), (Rack::Channel(Deck::A.into()), "/deck/a/fx")] {
        for (name, formula) in [("add", "+ 0.4"), ("halve", "* 0.5")] {
            let path = bench.folder.path().join(format!("{name}.wgsl"));
            std::fs::write(
                &path,
                format!("fn effect(uv: vec2f) -> vec3f {{ return input(uv).rgb {formula}; }}"),
            )
            .unwrap();
            bench.apply(Command::AddEffect { rack, content: path.to_string_lossy().into() });
        }
        assert_eq!(bench.colour(), [51; 3]);
        bench.apply(Command::MoveEffect { rack, id: "halve".into(), to: 0 });
        assert_eq!(bench.colour(), [102; 3]);
        bench.set(&format!("{prefix}/add/amount"), 0.1);
        assert_eq!(bench.colour(), [10; 3]);
        bench.set(&format!("{prefix}/add/bypass"), true);
        assert_eq!(bench.colour(), [0; 3]);
        bench.apply(Command::RemoveEffect { rack, id: "halve".into() });
    }
}

#[test]
fn every_press_of_a_trigger_gets_a_frame() {
    let mut bench = Bench::live();
    bench.play(
        Deck::A,
        &bench.write("own", "controls: { go: { type: trigger } }", "return vec3f(controls.go);"),
    );
    (0..2).for_each(|_| bench.apply(Command::control("/deck/a/control/go", Change::Fire)));
    assert_eq!([(); 3].map(|()| bench.colour()[0]), [255, 255, 0]);
}

#[test]
fn motion_and_decay_are_alike_at_30_60_and_144_hertz() {
    let yaml = "controls: { speed: { default: 0.5 } }";
    let body = "return vec3f(f32(frame.time < 0.17), frame.time, travel.speed);";
    let after_half_a_second = [30, 60, 144].map(|hertz| {
        let mut bench = Bench::live();
        bench.play(Deck::A, &bench.write("own", yaml, body));
        bench.set("/fx/trails/amount", 1);
        (0..=hertz / 2).for_each(|_| _ = bench.step(1.0 / f64::from(hertz)));
        bench.pixels()[(SIZE[0] * SIZE[1] / 2 + SIZE[0] / 2) as usize]
    });
    let [trail, ..] = after_half_a_second[0];
    assert!((10..245).contains(&trail), "the trail is part of the way down: {trail}");
    for colour in after_half_a_second {
        assert!(
            colour[0].abs_diff(trail) <= 3
                && colour[1].abs_diff(128) <= 1
                && colour[2].abs_diff(64) <= 1,
            "{after_half_a_second:?}"
        );
    }
}

#[test]
fn an_auto_fade_waits_for_its_deck_and_then_for_the_beat() {
    let mut bench = Bench::live();
    let scene = bench.write("level", LEVEL.0, LEVEL.1);
    bench.set("/tempo/source", "manual");
    bench.set("/tempo/bpm", 120);
    bench.set(&mix::BEATS, 2);
    let mut show = bench.show.lock();
    show.apply(&Command::load(Deck::B, scene), 0.0).unwrap();
    show.apply(&Command::control(mix::AUTO, Change::Fire), 0.0).unwrap();
    (0..=125).for_each(|tick| show.tick(&bench.audio, f64::from(tick) / 100.0));
    assert_eq!(show.number(mix::CROSSFADE), 0.0);
    drop(show);

    bench.now = 1.25;
    bench.engine.settle(&bench.show);
    let positions = [(); 6].map(|()| {
        (0..5).for_each(|_| _ = bench.step(0.05));
        (bench.show.lock().number(mix::CROSSFADE) * 100.0).round()
    });
    assert_eq!(positions, [0.0, 25.0, 50.0, 75.0, 100.0, 100.0]);
}

#[test]
fn a_plain_scene_needs_no_pass_to_clean_it() {
    let mut bench = Bench::live();
    let native = bench.write("level", LEVEL.0, LEVEL.1);
    let glsl = bench.folder.path().join("bright.glsl");
    std::fs::write(&glsl, "void mainImage(out vec4 c, vec2 p) { c = vec4(0, 0, 9, 1); }").unwrap();
    bench.play(Deck::A, &native);
    bench.play(Deck::B, glsl.to_str().unwrap());
    bench.set("/mix/crossfade", 0.5);
    assert_eq!((bench.colour(), bench.engine.stats().draw_calls), ([188, 0, 188], 3));
}

#[test]
fn the_fitted_colour_curves_are_within_a_fiftieth_of_a_step() {
    let mut bench = Bench::live();
    let path = bench.folder.path().join("curves.wgsl");
    // Each pixel is one level, and shows each fit's error in hundredths of an 8-bit step.
    let text = r#"#include "colour.wgsl"
        fn scene(uv: vec2f) -> vec3f {
            let level = vec3f((floor(uv.y * frame.size.y) + uv.x) / frame.size.y);
            let decoded = linear_to_srgb(screen_to_linear(level)) - level;
            let encoded = linear_to_screen(srgb_to_linear(level)) - level;
            return vec3f(100.0 * abs(vec2f(decoded.x, encoded.x)), 1.0);
        }"#;
    std::fs::write(&path, text).unwrap();
    bench.play(Deck::A, &path.to_string_lossy());
    bench.step(0.0);
    for (at, [decoded, encoded, drawn]) in bench.pixels().into_iter().enumerate() {
        assert!(decoded <= 2 && encoded <= 2 && drawn == 255, "{at}: {decoded} {encoded} {drawn}");
    }
}
