//! What is off air, on its way or late must not reach the picture on air.

use super::*;
use crate::show::{ChannelParam, LayerId, mix};

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
/// Seconds at 1280 by 720 on the software driver, and many frames on any graphics card.
const LOOP: &str = "var x = uv.x; for (var i = 0; i < 30000; i++) { x = sin(x * 1.7 + uv.y); }";

impl Bench {
    /// Red is on air, and blue is cued.
    fn on_stage() -> Self {
        let mut bench = Self::live();
        bench.play(Deck::A, &bench.write("red", LEVEL.0, LEVEL.1));
        bench.play(Deck::B, &bench.write("blue", "", "return vec3f(0, 0, 1);"));
        assert_eq!(bench.colour(), RED);
        bench.step(0.0);
        bench
    }

    /// For a display so fast that nothing but the lightest preview fits beside the picture.
    fn with_budget(mut self) -> Self {
        self.engine.resize([1280, 720]);
        self.engine.time_passes();
        self.engine.keep_pace(Pacing { period_seconds: 0.001, full_size: [1280, 720] });
        self
    }

    fn recall(&mut self, text: &str, beats: f32) {
        let preset = Box::new(preset::tests::preset(text));
        self.show.apply(&PresetCommand::Recall { id: None, preset, beats }.into()).unwrap();
    }

    /// Each different picture until nothing is loading, by its top left pixel.
    fn pictures(&mut self) -> Vec<[u8; 3]> {
        let mut seen = Vec::new();
        self.run_until_after(0.1, |bench| {
            seen.push(bench.pixels()[0]);
            let show = bench.show.lock();
            bench.engine.loads_under_way() == 0
                && show.morph_progress().is_none()
                && show.auto_fade().is_none()
        });
        seen.dedup();
        seen
    }

    fn run_until_after(&mut self, step: f64, mut is_done: impl FnMut(&mut Self) -> bool) {
        self.step(step);
        self.run_until(|bench| is_done(bench) || !bench.step(step) || is_done(bench));
    }

    /// The pixels that deck B is drawn at, over 20 frames.
    fn pixels_drawn_off_air(&mut self) -> u32 {
        let frame = |_| {
            self.step(0.02);
            self.engine.gpu().wait_aside();
            let view = self.engine.visibility.channels[Deck::B];
            u32::from(!view.skipped) * view.size.of(self.engine.size()).iter().product::<u32>()
        };
        (0..20).map(frame).sum()
    }

    fn overload(&self) -> f32 {
        self.show.lock().number(Deck::B.param(ChannelParam::Overload))
    }
}

#[test]
fn a_heavy_scene_or_effect_is_marked_and_never_drawn_whole_while_it_is_cued() {
    let mut bench = Bench::on_stage().with_budget();
    bench.play(Deck::B, &bench.write("heavy", "", &format!("{LOOP} return vec3f(x);")));
    assert!(bench.pixels_drawn_off_air() < 320 * 180 && bench.overload() > 1.0);

    bench.play(Deck::B, &bench.write("light", "", "return vec3f(1);"));
    let effect = bench.folder.path().join("heavy.wgsl");
    std::fs::write(
        &effect,
        format!("fn effect(uv: vec2f) -> vec3f {{ {LOOP} return input(uv).rgb * x; }}"),
    )
    .unwrap();
    bench.pixels_drawn_off_air();
    let without = bench.overload();
    let rack = crate::show::Rack::Channel(Deck::B.into());
    bench.apply(Command::AddEffect { rack, content: effect.to_string_lossy().into() });
    assert!(bench.pixels_drawn_off_air() < 320 * 180 && bench.overload() > without);
    assert_eq!(bench.colour(), RED);
}

#[test]
fn a_cued_scene_that_is_turned_up_is_found_out_by_its_timings_and_kept_from_the_governor() {
    let mut bench = Bench::on_stage().with_budget();
    bench.engine.keep_pace(Pacing { period_seconds: 0.05, full_size: [1280, 720] });
    let body = LOOP.replace("30000", "i32(controls.steps)") + "return vec3f(x);";
    bench.play(
        Deck::B,
        &bench.write("own", "controls: { steps: { max: 60000, default: 0 } }", &body),
    );
    assert!(bench.pixels_drawn_off_air() > 0 && bench.overload() == 0.0);
    bench.set("/deck/b/control/steps", 60000);
    bench.run_until_after(0.02, |bench| bench.overload() > 0.0);
    let whole = bench.engine.stats().gpu_frame_ms.unwrap();
    assert!(bench.engine.on_air_gpu_ms().unwrap() <= whole);
    assert!(bench.pixels_drawn_off_air() < 320 * 180);
}

#[test]
fn a_recall_lands_whole_and_keeps_what_was_set_while_it_waited() {
    let mut bench = Bench::on_stage();
    let green = bench.write("green", LEVEL.0, "return vec3f(0, controls.level, 0);");
    let glow = bench.write("glow", "hints: { linear: true }", "return vec3f(0.1, 0, 0);");
    bench.recall(
        &format!(
            "version: 2
decks: {{ b: {{ scene: {green:?}, effects: [{{ effect: invert }}] }} }}
mix: {{ crossfade: 1 }}
layers: {{ 1: {{ scene: {glow:?}, blend: add }} }}"
        ),
        0.0,
    );
    let turn_up = Command::control("/deck/b/control/level", Change::Raw(0.6.into()));
    bench.show.apply(&turn_up).unwrap();
    let mut pictures = bench.pictures();
    pictures.retain(|picture| *picture != RED);
    assert!(matches!(pictures[..], [[255, 102, 255]]), "{pictures:?}");
    assert!(bench.show.lock().scene(LayerId::ALL[0]).playing.is_some());
}

#[test]
fn a_linear_layer_is_there_in_the_frame_in_which_its_preset_lands() {
    let mut bench = Bench::on_stage();
    let green = bench.write("green", "", "return vec3f(0, 1, 0);");
    let glow = bench.write("glow", "hints: { linear: true }", "return vec3f(0, 0, 0.2);");
    let layers = format!("layers: {{ 1: {{ scene: {glow:?}, blend: add }} }}");
    bench.recall(&format!("version: 2\ndecks: {{ a: {{ scene: {green:?} }} }}\n{layers}"), 0.0);
    let mut pictures = bench.pictures();
    pictures.retain(|picture| *picture != RED);
    assert!(matches!(pictures[..], [[_, 255, 100..=255]]), "{pictures:?}");
}

#[test]
fn the_cued_deck_stays_off_air_if_the_scene_for_it_is_missing() {
    for beats in [0.0, 1.0] {
        let mut bench = Bench::on_stage();
        bench.recall("decks: { b: { scene: absent } }\nmix: { crossfade: 1 }", beats);
        assert_eq!(bench.pictures(), [RED]);
        assert!(
            bench.reported("ERR_NOT_FOUND").is_some() && bench.reported("ERR_PRESET").is_some()
        );
    }
    let mut bench = Bench::on_stage();
    bench.show.apply(&Command::load(Deck::B, "absent")).unwrap();
    bench.show.apply(&Command::control(mix::AUTO, Change::Fire)).unwrap();
    assert_eq!(bench.pictures(), [RED]);
}

#[test]
fn undo_takes_back_a_recall_that_waits_and_lands_whole_itself() {
    let mut bench = Bench::on_stage();
    let green = bench.write("green", "", "return vec3f(0, 1, 0);");
    let preset = format!(
        "decks: {{ a: {{ scene: fire }}, b: {{ scene: {green:?} }} }}\nmix: {{ crossfade: 1 }}"
    );
    let [undo, redo] = ["/edit/undo", "/edit/redo"].map(|own| Command::control(own, Change::Fire));
    bench.recall(&preset, 0.0);
    bench.show.apply(&undo).unwrap();
    assert_eq!(bench.pictures(), [RED]);
    bench.apply(redo);
    assert_eq!(bench.colour(), GREEN);
    bench.show.apply(&undo).unwrap();
    let mut pictures = bench.pictures();
    pictures.retain(|picture| *picture != GREEN);
    assert_eq!(pictures, [RED]);
}

/// Its update waits to be let through, and then shows how many it has finished.
struct Gated(crossbeam_channel::Receiver<()>, f64);

impl crate::graph::Hooks for Gated {
    fn update(&mut self, frame: &mut crate::graph::HookFrame<'_>) -> Result<(), Report> {
        _ = self.0.recv_timeout(Duration::from_secs(30));
        self.1 += 0.2;
        frame.set_uniform("level", &[self.1])
    }
}

#[test]
fn a_late_script_keeps_its_last_values_and_holds_up_no_frame() {
    let (open, gate) = crossbeam_channel::unbounded();
    let mut bench = Bench::with_source(move |mut graph| {
        if graph.manifest.control_index("level").is_some() {
            let gate = gate.clone();
            graph.has_script = true;
            graph.add_hooks(move || Ok(Box::new(Gated(gate.clone(), 0.0))));
        }
        graph
    });
    open.send(()).unwrap();
    bench.play(Deck::A, &bench.write("own", LEVEL.0, LEVEL.1));
    assert_eq!([(); 3].map(|()| bench.colour()), [[51, 0, 0]; 3]);
    open.send(()).unwrap();
    bench.run_until(|bench| bench.colour() == [102, 0, 0]);
}

#[test]
fn a_live_canvas_is_painted_once_for_each_call_and_at_any_size() {
    let mut bench = Bench::live();
    let folder = bench.folder.path().join("canvas");
    let script = "export function onUpdate({ frame }) {
        const pen = canvas.getContext('2d');
        pen.fillStyle = 'rgba(0, 255, 0, 0.5)';
        if (!this.state.done) pen.fillRect(canvas.width / 2, 0, canvas.width, canvas.height);
        this.state.done = true;
    }";
    crate::files::write_atomically(&folder.join("scene.js"), script.as_bytes()).unwrap();
    std::fs::write(folder.join("scene.yaml"), "version: 1\nkind: canvas").unwrap();
    bench.play(Deck::A, &folder.to_string_lossy());
    bench.engine.resize([200, 20]);
    (0..20).for_each(|_| _ = bench.step(0.01));
    let row = bench.pixels();
    assert_eq!([row[95], row[105], row[199]], [[0; 3], [0, 128, 0], [0, 128, 0]]);
}

#[test]
fn loads_that_never_end_give_way_when_they_are_browsed_past() {
    let (open, gate) = crossbeam_channel::unbounded::<()>();
    let mut bench = Bench::with_source(move |graph| {
        if graph.file.contains("endless") {
            _ = gate.recv();
        }
        graph
    });
    for (count, name) in (1..).zip(["endless-1", "endless-2"]) {
        bench.show.apply(&Command::load(Deck::A, bench.write(name, LEVEL.0, LEVEL.1))).unwrap();
        bench.run_until(|bench| bench.scene_reads.load(Relaxed) == count);
    }
    bench
        .show
        .apply(&Command::load(Deck::A, bench.write("green", "", "return vec3f(0, 1, 0);")))
        .unwrap();
    let outcome = Report::catch("waiting", || bench.run_until(|bench| bench.colour() == GREEN));
    drop(open);
    outcome.unwrap();
}

#[test]
fn a_new_scale_makes_its_textures_before_the_frame_that_takes_it() {
    let mut bench = Bench::on_stage();
    bench.play(Deck::A, &bench.write("own", COUNTER.0, COUNTER.1));
    bench.step(0.0);
    let made_here = || crate::gpu::IMAGES_MADE.get();
    let before = made_here();
    bench.run_until(|bench| {
        bench.engine.resize_when_ready([50, 30]);
        bench.engine.size() == [50, 30]
    });
    bench.step(0.0);
    assert_eq!((bench.engine.picture().0.size(), made_here()), ([50, 30], before));
}

#[test]
fn a_large_photo_is_scaled_down_and_uploaded_once_with_all_its_levels() {
    let mut bench = Bench::on_stage();
    let path = bench.folder.path().join("photo.png");
    let stripes = |x: u32, _| image::Luma([255 * (x / 2 % 2) as u8]);
    image::GrayImage::from_fn(5460, 3076, stripes).save(&path).unwrap();
    let memory = |bench: &Bench| bench.engine.stats().resources.approximate_gpu_memory_bytes;
    let before = memory(&bench);
    bench.play(Deck::A, &path.to_string_lossy());
    bench.step(0.0);
    assert!(memory(&bench) - before < 5460 * 3076 * 4 / 3);
    let pixels = bench.pixels();
    assert!(pixels.chunks(64).all(|row| row[32][0].abs_diff(128) <= 4), "{pixels:?}");
}
