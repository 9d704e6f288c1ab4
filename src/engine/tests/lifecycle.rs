//! Prepare against render, dirty state, destruction, retention, and the leak and allocation gates.

use super::*;
use crate::gpu::{Inputs, Instance, LiveTextures, Pictures, Readiness};
use crate::graph::Plan;
use crate::show::{Rack, Role, mix};

fn instance(bench: &Bench, yaml: &str, body: &str) -> (Instance, Inputs) {
    let graph = (bench.engine.settings.source)(
        Role::Scene,
        &bench.write("own", yaml, body),
        &Default::default(),
    );
    let plan = Arc::new(Plan::new(graph.unwrap()).unwrap());
    let inputs = Inputs::new(&plan.graph);
    (Instance::compile(bench.engine.gpu(), plan, &inputs).unwrap(), inputs)
}

fn render(
    gpu: &Gpu,
    instance: &mut Instance,
    inputs: &Inputs,
    size: [u32; 2],
) -> Result<(), Report> {
    let output = Image::new(gpu, "test", ImageSpec::picture(size));
    instance.render(
        &mut Recorder::new(gpu, None),
        inputs,
        Pictures { inputs: &[], output: &output, live: &LiveTextures::new(gpu) },
    )
}

const SIZED: &str = "controls: { side: { type: int, min: 1, max: 99999, default: 8 } }\n\
    textures: { own: { size: side } }\npasses: [{ fragment: scene, to: own }, { copy: own }]";

#[test]
fn render_needs_a_prepare_first_and_after_each_structural_change() {
    let bench = Bench::live();
    let gpu = bench.engine.gpu();
    let (mut instance, mut inputs) = instance(&bench, SIZED, "return vec3f(1);");
    assert_eq!(instance.readiness(SIZE, &inputs), Readiness::Unprepared);
    assert_eq!(render(gpu, &mut instance, &inputs, SIZE).unwrap_err().code(), "ERR_NOT_PREPARED");

    instance.prepare(&mut Recorder::new(gpu, None), SIZE, &inputs).unwrap();
    render(gpu, &mut instance, &inputs, SIZE).unwrap();
    assert_eq!(instance.readiness([32, 18], &inputs), Readiness::NeedsPrepare);
    inputs.controls[0] = [16.0; 4];
    assert_eq!(instance.readiness(SIZE, &inputs), Readiness::NeedsPrepare);
    assert_eq!(render(gpu, &mut instance, &inputs, SIZE).unwrap_err().code(), "ERR_NOT_PREPARED");
    instance.prepare(&mut Recorder::new(gpu, None), SIZE, &inputs).unwrap();
    render(gpu, &mut instance, &inputs, SIZE).unwrap();
}

#[test]
fn a_second_prepare_does_nothing_and_a_failed_one_rolls_back() {
    let bench = Bench::live();
    let gpu = bench.engine.gpu();
    let (mut instance, mut inputs) = instance(&bench, SIZED, "return vec3f(1);");
    instance.prepare(&mut Recorder::new(gpu, None), SIZE, &inputs).unwrap();
    let (made, alive, mut recorder) =
        (gpu.counters.made(), gpu.counters.alive(), Recorder::new(gpu, None));
    assert_eq!(
        allocation_counter::measure(|| instance.prepare(&mut recorder, SIZE, &inputs).unwrap())
            .bytes_total,
        0
    );

    inputs.controls[0] = [99_999.0; 4];
    assert_eq!(instance.prepare(&mut recorder, SIZE, &inputs).unwrap_err().code(), "ERR_LIMIT");
    assert_eq!((gpu.counters.made(), gpu.counters.alive()), (made, alive));
    inputs.controls[0] = [8.0; 4];
    render(gpu, &mut instance, &inputs, SIZE).unwrap();
}

#[test]
fn a_value_shows_in_the_next_frame_and_only_its_bytes_are_sent() {
    let mut bench = Bench::live();
    bench.play(Deck::A, &bench.write("level", LEVEL.0, LEVEL.1));
    assert_eq!([bench.colour(), bench.colour()], [[255, 0, 0]; 2]);
    let sent = bench.engine.stats().uniform_bytes_written;
    bench.set("/deck/a/control/level", 0.2);
    assert_eq!([bench.colour(), bench.colour()], [[51, 0, 0]; 2]);
    assert_eq!(bench.engine.stats().uniform_bytes_written - sent, 4);
}

#[test]
fn a_steady_frame_creates_nothing() {
    let mut bench = Bench::live();
    bench.play(Deck::A, &bench.write("counter", COUNTER.0, COUNTER.1));
    bench.play(
        Deck::B,
        &bench.write("linear", "hints: { linear: true }", "return vec3f(uv, spectrum(uv.x));"),
    );
    for address in
        [&*mix::CROSSFADE, "/fx/bloom/amount", "/fx/trails/amount", "/deck/b/fx/blur/amount"]
    {
        bench.set(address, 0.5);
    }
    (0..4).for_each(|_| _ = bench.step(0.01));
    let made = bench.engine.gpu().counters.made();
    for frame in 1..30 {
        bench.set(&mix::CROSSFADE, f64::from(frame) / 30.0);
        assert!(bench.step(0.01));
    }
    assert_eq!(bench.engine.gpu().counters.made(), made);
    assert_eq!(bench.notices.history().len(), 0);
}

#[test]
fn a_stage_that_is_off_draws_nothing() {
    let mut bench = Bench::live();
    bench.play(Deck::A, &bench.write("level", LEVEL.0, LEVEL.1));
    bench.set("/fx/vignette/amount", 0);
    bench.set("/fx/bloom/amount", 1);
    bench.set("/fx/bloom/bypass", true);
    bench.step(0.01);
    assert_eq!(bench.engine.stats().draw_calls, 1);
}

#[test]
fn control_changes_and_skipped_frames_allocate_nothing() {
    let mut bench = Bench::new(Retain::Always, RenderMode::OnDemand);
    bench.play(Deck::A, &bench.write("level", LEVEL.0, LEVEL.1));
    let addresses = ["/deck/a/control/level", "/deck/a/macro/1", &mix::CROSSFADE, "/deck/b/speed"];
    let commands: Vec<_> =
        (0..1000).map(|n| Command::set(addresses[n % 4], n as f32 / 1000.0)).collect();
    let apply_all = || commands.iter().for_each(|command| bench.show.apply(command).unwrap());
    apply_all();
    assert_eq!(allocation_counter::measure(apply_all).bytes_total, 0);

    (0..400).for_each(|_| _ = bench.step(0.01));
    let before = bench.engine.stats();
    let allocated =
        allocation_counter::measure(|| (0..1000).for_each(|_| assert!(!bench.step(0.01))));
    let after = bench.engine.stats();
    assert_eq!((allocated.bytes_total, after.gpu_submissions), (0, before.gpu_submissions));
    assert_eq!(after.skipped_frames - before.skipped_frames, 1000);
    assert!(allocation_counter::measure(|| drop(std::hint::black_box(vec![1u8]))).bytes_total > 0);
}

#[test]
fn each_render_mode_draws_when_it_should() {
    let drawn = |mode| {
        let mut bench = Bench::new(Retain::Never, mode);
        let (first, clean) = (bench.step(0.01), {
            bench.engine.settle(&bench.show);
            bench.step(0.01);
            bench.step(0.01)
        });
        bench.set(&mix::BRIGHTNESS, 0.5);
        let changed = bench.step(0.01);
        bench.apply(Command::control(crate::show::output_settings::ADVANCE, Change::Fire));
        [first, clean, changed, bench.step(0.01), bench.step(0.01)]
    };
    assert_eq!(drawn(RenderMode::Always), [true; 5]);
    assert_eq!(drawn(RenderMode::OnDemand), [true, false, true, true, false]);
    assert_eq!(drawn(RenderMode::Manual), [false, false, false, true, false]);
}

#[test]
fn counters_return_to_baseline_after_a_hundred_cycles() {
    let mut bench = Bench::live();
    let resting = bench.write("level", LEVEL.0, LEVEL.1);
    let buffers = "buffers: { dots: { count: 64, ping_pong: true } }";
    let passing = bench.write("counter", &format!("{}\n{buffers}", COUNTER.0), COUNTER.1);
    let cycle = |bench: &mut Bench| {
        bench.play(Deck::A, &passing);
        bench.apply(Command::AddEffect { rack: Rack::Master, content: "invert".into() });
        bench.step(0.2);
        let busy = bench.engine.stats().resources;
        bench.apply(Command::RemoveEffect { rack: Rack::Master, id: "invert".into() });
        bench.play(Deck::A, &resting);
        bench.step(0.2);
        busy
    };
    bench.engine.settings.retain = Retain::Never;
    let busy = cycle(&mut bench);
    bench.engine.poll_device();
    let baseline = bench.engine.stats().resources;
    assert!(
        busy.buffers > baseline.buffers
            && busy.textures > baseline.textures
            && busy.pipelines > baseline.pipelines
    );
    (0..100).for_each(|_| _ = cycle(&mut bench));

    let frames = bench.engine.stats().frames_rendered;
    bench.engine.poll_device();
    let stats = bench.engine.stats();
    assert_eq!(
        (stats.resources, stats.pending_destructions, stats.frames_rendered),
        (baseline, 0, frames)
    );
    let gpu = bench.engine.gpu().clone();
    drop(bench);
    assert_eq!(gpu.counters.alive(), ResourceCounts::default());
}

#[test]
fn recovery_from_a_lost_device_needs_no_file_unless_nothing_was_retained() {
    for (retain, reads) in [(Retain::ForDeviceLoss, 1), (Retain::Never, 2)] {
        let mut bench = Bench::new(retain, RenderMode::Always);
        bench.play(
            Deck::A,
            &bench.write("own", LEVEL.0, "return vec3f(controls.level, frame.time / 255.0, 0);"),
        );
        bench.set("/deck/a/control/level", 0.2);
        [0.0, 7.0].into_iter().for_each(|step| _ = bench.step(step));
        bench.engine.gpu().device.destroy();
        bench.run_until(|bench| bench.engine.gpu().is_lost());
        bench.engine.recover(Gpu::headless(&bench.notices).unwrap());
        assert!(bench.engine.loads_under_way() > 0);
        bench.engine.settle(&bench.show);
        assert_eq!(bench.engine.loads_under_way(), 0);
        assert_eq!((bench.colour(), bench.scene_reads.load(Relaxed)), ([51, 7, 0], reads));
    }
}

#[test]
fn a_scene_that_was_loading_when_the_device_was_lost_plays_on_the_next() {
    let mut bench = Bench::live();
    bench.engine.settle(&bench.show);
    bench.engine.gpu().lose();
    bench.play(Deck::A, &bench.write("own", LEVEL.0, LEVEL.1));
    bench.engine.recover(Gpu::headless(&bench.notices).unwrap());
    bench.engine.settle(&bench.show);
    assert_eq!(bench.colour(), [255, 0, 0]);
}

#[test]
fn what_finds_the_new_device_out_of_memory_is_tried_again_and_still_follows_its_file() {
    let mut bench = Bench::live();
    bench.play(Deck::A, &bench.write("own", LEVEL.0, LEVEL.1));
    bench.engine.gpu().lose();
    bench.engine.recover(Gpu::headless(&bench.notices).unwrap());
    let mut deliveries = Vec::new();
    while bench.engine.loads_under_way() > 0 {
        deliveries.extend(bench.engine.loader.take(Duration::from_millis(50)));
    }
    for mut delivery in deliveries {
        delivery.outcome = Err(Report::error("ERR_GPU_MEMORY", "the GPU is out of memory"));
        bench.engine.receive(&mut bench.show.lock(), delivery);
    }
    bench.run_until(|bench| bench.colour() == [255, 0, 0]);
    bench.write("own", "", "return vec3f(0, 1, 0);");
    bench.run_until(|bench| bench.colour() == [0, 255, 0]);
}
