//! Layers as they come, go and cover one another. Their pixels are tested through `render`.

use super::*;
use crate::show::{LayerId, Rack, mix};

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];

fn layer(number: usize) -> LayerId {
    LayerId::new(number).unwrap()
}

impl Bench {
    fn flat(&self, name: &str, yaml: &str, rgb: &str) -> String {
        self.write(name, yaml, &format!("return vec3f({rgb});"))
    }

    /// Blue is on air, and has been drawn.
    fn over_blue() -> Self {
        let mut bench = Self::live();
        bench.play(Deck::A, &bench.flat("blue", "", "0, 0, 1"));
        assert_eq!(bench.colour(), BLUE);
        bench
    }

    fn after(&mut self, seconds: f64) -> [u8; 3] {
        self.step(seconds);
        self.pixels()[0]
    }

    fn fire(&mut self, address: &str) {
        self.apply(Command::control(address, Change::Fire));
    }
}

#[track_caller]
fn assert_near(colour: [u8; 3], expected: [u8; 3]) {
    let is_near = colour.into_iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 1);
    assert!(is_near, "{colour:?} is not {expected:?}");
}

#[test]
fn a_layer_fades_in_dissolves_to_new_content_and_fades_out() {
    let mut bench = Bench::over_blue();
    bench.set("/layer/1/fade", 2);
    bench.play(layer(1), &bench.flat("red", "", "1, 0, 0"));
    assert_eq!(bench.colour(), BLUE);
    assert_near(bench.after(1.0), [128, 0, 128]);
    assert_eq!(bench.after(1.0), RED);

    bench.play(layer(1), &bench.flat("green", "", "0, 1, 0"));
    assert_near(bench.after(1.0), [128, 128, 0]);
    assert_eq!(bench.after(1.0), GREEN);

    bench.fire("/layer/1/clear");
    assert_near(bench.after(1.0), [0, 128, 128]);
    assert_eq!(bench.after(1.0), BLUE);
}

#[test]
fn a_fade_that_is_interrupted_goes_on_from_where_it_stands() {
    let mut bench = Bench::over_blue();
    bench.set("/layer/1/fade", 2);
    bench.play(layer(1), &bench.flat("red", "", "1, 0, 0"));
    let part = bench.after(0.5);
    bench.fire("/layer/1/clear");
    assert_near(bench.colour(), part);
    assert_eq!(bench.after(0.5), BLUE);
}

#[test]
fn content_that_is_leaving_stays_where_it_was_and_goes_on_moving() {
    let mut bench = Bench::over_blue();
    bench.set("/layer/1/fade", 0);
    bench.play(layer(1), &bench.flat("clock", "", "1, frame.time, 0"));
    bench.set("/layer/1/scale", 0.5);
    bench.set("/layer/1/fade", 1);
    bench.step(0.0);
    bench.apply(Command::RemoveLayer(layer(1)));
    assert_eq!(bench.after(0.5), BLUE);
    assert_near(bench.pixels()[(SIZE[0] * (SIZE[1] + 1) / 2) as usize], [128, 64, 128]);
}

#[test]
fn a_linear_scene_is_tone_mapped_on_a_layer_as_on_a_deck_through_a_fade_and_a_swap() {
    let mut bench = Bench::live();
    let light = bench.flat("light", "hints: { linear: true }", "0.2, 2, 0.5");
    bench.play(Deck::A, &light);
    let mapped = bench.colour();
    bench.play(Deck::A, &bench.flat("black", "", "0"));
    bench.set("/layer/1/fade", 2);
    bench.play(layer(1), &light);
    assert_eq!(bench.after(2.0), mapped);
    bench.show.apply(&Command::SwapLayers([layer(1), layer(4)])).unwrap();
    assert_eq!(bench.colour(), mapped);
    bench.play(layer(4), &bench.flat("black", "", "0"));
    assert_near(bench.after(1.0), mapped.map(|level| level / 2));
}

#[test]
fn a_layer_that_fails_to_load_keeps_what_it_had_and_says_why() {
    let mut bench = Bench::over_blue();
    bench.play(layer(1), &bench.flat("red", "", "1, 0, 0"));
    bench.play(layer(1), &bench.write("broken", "", "return nonsense;"));
    assert_eq!(bench.after(1.0), RED);
    assert!(bench.reported("ERR_SHADER_COMPILE").unwrap().to_string().contains("nonsense"));
}

#[test]
fn covered_layers_are_not_drawn_unless_they_keep_state_and_their_clocks_go_on() {
    let mut bench = Bench::over_blue();
    bench.play(layer(8), &bench.flat("red", "", "1, 0, 0"));
    bench.step(1.0);
    let alone = bench.engine.stats().draw_calls;
    let clock = bench.flat("clock", "", "0, frame.time / 255.0, f32(frame.number) / 255.0");
    (2..8).for_each(|number| bench.play(layer(number), &clock));
    (0..5).for_each(|_| _ = bench.step(1.0));
    assert_eq!((bench.engine.stats().draw_calls, bench.pixels()[0]), (alone, RED));
    bench.set("/layer/8/opacity", 0);
    assert_eq!(bench.after(1.0)[1], 5);

    bench.play(layer(1), &bench.write("counter", COUNTER.0, COUNTER.1));
    (0..3).for_each(|_| _ = bench.step(1.0));
    bench.set("/layer/1/solo", true);
    assert_eq!(bench.after(1.0), [4, 3, 0]);
}

#[test]
fn only_the_layer_that_the_window_shows_is_drawn_while_it_is_hidden() {
    let mut bench = Bench::over_blue();
    let previews = Arc::new(Previews::new(bench.engine.gpu()));
    bench.engine.show_previews(previews.clone());
    bench.set("/layer/1/opacity", 0);
    bench.play(layer(1), &bench.flat("red", "", "1, 0, 0"));
    let draws = [None, Some(layer(1))].map(|chosen| {
        previews.choose_layer(chosen);
        assert_eq!(bench.after(1.0), BLUE);
        bench.engine.stats().draw_calls
    });
    assert_eq!(draws[1] - draws[0], 2, "its scene and its preview");
}

#[test]
fn freeze_holds_the_layers_too() {
    let mut bench = Bench::over_blue();
    bench.set("/layer/1/fade", 0);
    bench.play(layer(1), &bench.flat("clock", "", "frame.time / 255.0, 1, 0"));
    (0..3).for_each(|_| _ = bench.step(1.0));
    bench.set(&mix::FREEZE, true);
    bench.set("/layer/1/opacity", 0.5);
    assert_eq!(bench.after(1.0), [2, 255, 0]);
}

#[test]
fn a_steady_frame_with_layers_creates_nothing_and_all_is_freed_when_they_go() {
    let mut bench = Bench::over_blue();
    let resources = |bench: &mut Bench| {
        (0..3).for_each(|_| _ = bench.step(1.0));
        bench.engine.poll_device();
        ResourceCounts { bind_groups: 0, ..bench.engine.stats().resources }
    };
    let before = resources(&mut bench);
    let light = bench.flat("light", "hints: { linear: true }", "uv, 1");
    for (number, blend) in [(1, "normal"), (2, "screen"), (3, "mask")] {
        bench.play(layer(number), &light);
        bench.set(&format!("/layer/{number}/blend"), blend);
        bench.set(&format!("/layer/{number}/scale"), 0.8);
        for effect in ["mirror", "invert"] {
            let rack = Rack::Channel(layer(number).into());
            bench.apply(Command::AddEffect { rack, content: effect.into() });
        }
    }
    let pictures = bench.engine.stats().resources.render_targets;
    assert!(resources(&mut bench).pipelines > before.pipelines);
    let made = bench.engine.gpu().counters.made();
    for frame in 1..20 {
        bench.set("/layer/2/opacity", f64::from(frame) / 20.0);
        bench.step(0.01);
    }
    assert_eq!(bench.engine.gpu().counters.made(), made);
    assert_eq!(
        bench.engine.stats().resources.render_targets,
        pictures,
        "the pool was filled ahead"
    );
    (1..=3).for_each(|number| bench.apply(Command::RemoveLayer(layer(number))));
    assert_eq!(resources(&mut bench), before);
    assert_eq!(bench.notices.history().len(), 0);
}

#[test]
fn layers_come_back_on_a_new_device() {
    let mut bench = Bench::over_blue();
    bench.play(layer(2), &bench.flat("light", "hints: { linear: true }", "1, 0, 0"));
    bench.set("/layer/2/opacity", 0.5);
    let before = bench.after(1.0);
    bench.engine.gpu().lose();
    bench.engine.recover(Gpu::headless(&bench.notices).unwrap());
    bench.engine.settle(&bench.show);
    assert!(before[0] > 100 && before[2] > 100);
    assert_eq!(bench.colour(), before);
}

#[test]
fn a_frame_is_drawn_while_another_thread_holds_the_show() {
    let mut bench = Bench::over_blue();
    bench.play(layer(1), &bench.flat("red", "", "1, 0, 0"));
    let time = FrameTime { now: 1.0, step: 1.0, start: 0.0, date: [0.0; 4] };
    let show = bench.show.clone();
    assert!(bench.engine.run_show_tasks(&show, &bench.audio, time));
    let mut held = show.lock();
    held.apply(&Command::set("/layer/1/opacity", 0.0), 1.0).unwrap();
    bench.engine.run_player_tasks(&bench.audio, time);
    bench.engine.draw(&bench.audio, time);
    assert_eq!(bench.pixels()[0], RED);
}

#[test]
fn the_layers_of_a_set_lists_next_step_are_loaded_ahead_with_their_values() {
    let mut bench = Bench::over_blue();
    let yaml = "controls: { red: { type: int, max: 255, default: 0, define: RED } }";
    let scene = bench.flat("own", yaml, "f32(RED) / 255.0, 0, 0");
    bench.with_next_step(&format!("layers: {{1: {{scene: {scene:?}, controls: {{red: 51}}}}}}"));
    let reads = bench.scene_reads.load(Relaxed);
    bench.fire("/set/next");
    assert_eq!(bench.colour(), [51, 0, 0]);
    assert_eq!(bench.scene_reads.load(Relaxed), reads);
}
