use super::*;
use crate::graph::{Fusable, Plan};
use crate::show::{Rack, Role};

const EFFECTS: [&str; 8] =
    ["bloom", "exposure", "aberration", "grade", "lut", "hue", "scanlines", "vignette"];

fn with_effects(mut bench: Bench) -> Bench {
    let body = "return 3.0 * vec3f(uv, fract(4.0 * uv.x));";
    let scene = bench.write("ramps", "hints: { linear: true }", body);
    bench.play(Deck::A, &scene);
    for effect in EFFECTS {
        bench.apply(Command::AddEffect { rack: Rack::Master, content: effect.into() });
    }
    bench
}

#[test]
fn fused_effects_give_the_same_picture_in_fewer_draws_and_follow_their_controls() {
    let [mut fused, mut apart] = [(); 2].map(|()| with_effects(Bench::live()));
    apart.engine.never_fuse();
    for step in [0.0, 1.0] {
        fused.step(step);
        apart.step(step);
    }
    // Two are saved on the deck, and five in the master rack.
    let draws = apart.engine.stats().draw_calls - 7;
    fused.run_until(|bench| bench.engine.stats().draw_calls == draws);
    let mut before = Vec::new();
    for (size, stops) in [(SIZE, 1), (SIZE, -2), ([50, 30], -2)] {
        let [fused, apart] = [&mut fused, &mut apart].map(|bench| {
            bench.engine.resize(size);
            bench.set("/fx/exposure/stops", stops);
            bench.step(0.0);
            bench.pixels()
        });
        let pairs = fused.as_flattened().iter().zip(apart.as_flattened());
        let worst = pairs.map(|(a, b)| (a.abs_diff(*b), a, b)).max().unwrap();
        assert!(worst.0 <= 2, "{worst:?} at {size:?}");
        assert_ne!(std::mem::replace(&mut before, fused.clone()), fused);
    }
    assert_eq!(fused.engine.stats().draw_calls, draws);

    fused.engine.never_fuse();
    fused.step(10.0);
    fused.engine.poll_device();
    assert_eq!(fused.engine.stats().resources.pipelines, apart.engine.stats().resources.pipelines);
}

#[test]
fn only_an_effect_that_reads_its_own_pixel_can_follow_another() {
    let folder = tempfile::tempdir().unwrap();
    let library = Library::shipped(Home::under(folder.path()));
    for (body, expected) in [
        ("return near(uv);", Fusable::Anywhere),
        ("return near(uv) + near(uv + 0.1);", Fusable::First),
        ("return input(uv.yx);", Fusable::First),
        ("return input_at(vec2i(1));", Fusable::First),
        ("if uv.x > 0.5 { discard; } return near(uv);", Fusable::No),
    ] {
        let wgsl = format!(
            "fn near(at: vec2f) -> vec4f {{ return input(at); }} fn effect(uv: vec2f) -> vec4f {{ {body} }}"
        );
        std::fs::write(folder.path().join("effect.wgsl"), wgsl).unwrap();
        std::fs::write(
            folder.path().join("effect.yaml"),
            "version: 1\nhints: { self_mixed: true }",
        )
        .unwrap();
        let graph =
            library.load(Role::Effect, folder.path().to_str().unwrap(), &Default::default());
        assert_eq!(Plan::new(graph.unwrap()).unwrap().fusable, expected, "{body}");
    }
}
