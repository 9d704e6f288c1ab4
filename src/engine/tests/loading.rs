//! Loads that are slow, fail, are overtaken or come again.

use super::*;

#[test]
fn the_old_scene_plays_while_a_load_is_under_way_and_after_it_fails() {
    let mut bench = Bench::live();
    bench.play(Deck::A, &bench.write("level", LEVEL.0, LEVEL.1));
    let broken = bench.write("broken", "", "return nonsense;");
    bench.show.apply(&Command::load(Deck::A, &broken)).unwrap();
    bench.run_until(|bench| {
        assert_eq!(bench.colour(), [255, 0, 0]);
        bench.reported("ERR_SHADER_COMPILE").is_some()
    });
    bench.set("/deck/a/control/level", 0.2);
    assert_eq!(bench.colour(), [51, 0, 0]);

    bench.write("broken", "", "return vec3f(0, 1, 0);");
    bench.run_until(|bench| bench.colour() == [0, 255, 0]);
}

#[test]
fn a_reload_keeps_values_and_time_and_follows_includes() {
    let mut bench = Bench::live();
    let include = bench.folder.path().join("own/blue.wgsl");
    let path = bench.write("own", LEVEL.0, "return vec3f(controls.level, frame.time / 255.0, BLUE);\n}\n#include \"blue.wgsl\"\nfn other() {");
    std::fs::write(&include, "const BLUE = 0.0;").unwrap();
    bench.play(Deck::A, &path);
    bench.set("/deck/a/control/level", 0.2);
    [0.0, 9.0].into_iter().for_each(|step| _ = bench.step(step));
    std::fs::write(&include, "const BLUE = 1.00;").unwrap();
    bench.run_until(|bench| bench.colour()[2] == 255);
    assert_eq!(bench.colour(), [51, 9, 255]);
}

#[test]
fn a_control_that_is_compiled_in_rebuilds_and_no_other_does() {
    let mut bench = Bench::live();
    let yaml = "controls: { level: { default: 1 }, steps: { type: int, min: 0, max: 255, default: 1, define: STEPS } }";
    bench.play(
        Deck::A,
        &bench.write("own", yaml, "return vec3f(controls.level, f32(STEPS) / 255.0, 0);"),
    );
    bench.set("/deck/a/control/level", 0.2);
    assert_eq!((bench.colour(), bench.scene_reads.load(Relaxed)), ([51, 1, 0], 1));
    bench.set("/deck/a/control/steps", 40);
    assert_eq!((bench.colour(), bench.scene_reads.load(Relaxed)), ([51, 40, 0], 2));
}

#[test]
fn a_burst_of_requests_loads_the_last() {
    let mut bench = Bench::live();
    let scenes: Vec<_> = (0..20)
        .map(|n| bench.write(&format!("{n}"), "", &format!("return vec3f({n}.0 / 255.0);")))
        .collect();
    for scene in scenes {
        bench.show.apply(&Command::load(Deck::A, scene)).unwrap();
        bench.engine.follow_slots(&mut bench.show.lock());
    }
    bench.engine.settle(&bench.show);
    assert_eq!(bench.colour(), [19; 3]);
    assert!(bench.scene_reads.load(Relaxed) < 10);
}

#[test]
fn a_missing_file_is_tried_again_and_reported_once() {
    let mut bench = Bench::live();
    let path = bench.folder.path().join("late").to_string_lossy().into_owned();
    bench.play(Deck::A, &path);
    bench.run_until(|bench| bench.scene_reads.load(Relaxed) >= 3);
    assert_eq!(bench.notices.history().len(), 1);
    bench.write("late", LEVEL.0, LEVEL.1);
    bench.run_until(|bench| bench.colour() == [255, 0, 0]);
}

#[test]
fn old_clocks_start_again_behind_a_dissolve() {
    let mut bench = Bench::live();
    bench.play(Deck::A, &bench.write("own", "", "return vec3f(f32(frame.time > 1000.0));"));
    [0.0, 3601.0].into_iter().for_each(|step| _ = bench.step(step));
    bench.engine.settle(&bench.show);
    let levels: Vec<u8> = (0..50)
        .map(|_| {
            bench.step(0.1);
            bench.pixels()[0][0]
        })
        .collect();
    assert_eq!((levels[0], levels[49]), (255, 0));
    assert!(
        levels.windows(2).all(|pair| pair[0] >= pair[1] && pair[0] - pair[1] < 12),
        "{levels:?}"
    );
}

#[test]
fn a_software_driver_first_draws_a_scene_on_a_spare_device_once_there_is_a_picture() {
    let mut bench = Bench::live();
    let [first, second] = ["first", "second"].map(|name| bench.write(name, LEVEL.0, LEVEL.1));
    bench.play(Deck::A, &first);
    assert_eq!(bench.colour(), [255, 0, 0]);
    assert!(bench.engine.gpu().spare().is_none());

    bench.play(Deck::A, &second);
    assert_eq!(bench.colour(), [255, 0, 0]);
    let gpu = bench.engine.gpu();
    let drawn_and_kept =
        gpu.spare().map(|spare| (spare.submissions() > 0, spare.counters.alive().textures));
    assert_eq!(drawn_and_kept, gpu.is_software().then_some((true, 0)));
}

#[test]
fn a_preload_that_failed_is_tried_again() {
    let mut bench = Bench::live();
    let path = bench.folder.path().join("late").to_string_lossy().into_owned();
    bench.with_next_step(&format!("decks: {{a: {{scene: {path:?}}}}}"));
    let instances = |bench: &Bench| bench.engine.stats().resources.live_logical_handles;
    let before = instances(&bench);
    bench.write("late", LEVEL.0, LEVEL.1);
    bench.run_until(|bench| instances(bench) > before && bench.engine.loads_under_way() == 0);
    bench.show.apply(&Command::control("/set/next", Change::Fire)).unwrap();
    assert_eq!(bench.colour(), [255, 0, 0]);
}

#[test]
fn a_saved_file_is_loaded_for_the_size_that_the_show_has_now() {
    let mut bench = Bench::live();
    bench.play(Deck::A, &bench.write("own", COUNTER.0, COUNTER.1));
    bench.engine.resize([100, 40]);
    bench.write("own", COUNTER.0, "return vec3f(1);");
    let result = bench.engine.loader.take(Duration::from_secs(120)).unwrap();
    let player = result.outcome.unwrap();
    assert_eq!(
        player.instance.readiness([100, 40], &player.inputs),
        crate::gpu::Readiness::Prepared
    );
}

#[test]
fn both_decks_get_their_tone_map_if_the_device_is_lost_between_the_two() {
    let mut bench = Bench::live();
    bench.engine.follow_slots(&mut bench.show.lock());
    let mut results = Vec::new();
    while bench.engine.loads_under_way() > 0 {
        results.extend(bench.engine.loader.take(Duration::from_millis(50)));
    }
    let deck_b = Some(bench.show.lock().scene(Deck::B).id);
    for result in results {
        if !matches!(result.request.target, crate::engine::loading::Target::Node(id) if id.copy_for == deck_b)
        {
            bench.engine.receive(&mut bench.show.lock(), result);
        }
    }
    bench.engine.gpu().lose();
    bench.engine.recover(Gpu::headless(&bench.notices).unwrap());
    let light = bench.write("light", "hints: { linear: true }", "return vec3f(0.2);");
    Deck::BOTH.into_iter().for_each(|deck| bench.play(deck, &light));
    let on_a = bench.colour();
    bench.set("/mix/crossfade", 1);
    assert!(on_a[0] > 100 && bench.colour() == on_a);
}
