//! Alpha from each kind of source, through effects, to a layer's blend.

use image::RgbaImage;
use serde_json::Value;

use crate::support::{Sandbox, assert_all, colour_at, is_near, mean_difference};

const BLUE: [u8; 3] = [0, 0, 255];

/// With the scenes `white`, `black` and `blue`, to lie under a layer.
fn decks() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, colour) in [("white", "1.0"), ("black", "0.0"), ("blue", "0.0, 0.0, 1.0")] {
        sandbox.scene(name, "", &format!("return vec3f({colour});"));
    }
    sandbox
}

fn native(sandbox: &Sandbox, name: &str, yaml: &str, wgsl: &str) {
    sandbox.write(&format!("{name}/scene.yaml"), format!("version: 1\n{yaml}\n"));
    sandbox.write(&format!("{name}/scene.wgsl"), wgsl);
}

/// A white disc with a soft edge, and nothing round it.
fn disc(sandbox: &Sandbox) {
    let wgsl =
        "fn scene(uv: vec2f) -> vec4f { return vec4f(smoothstep(0.5, 0.4, length(centred(uv)))); }";
    native(sandbox, "disc", "hints: { alpha: premultiplied }", wgsl);
}

#[track_caller]
fn assert_at(picture: &RgbaImage, [x, y]: [f32; 2], expected: [u8; 3], what: &str) {
    let colour = colour_at(picture, x, y);
    assert!(is_near(colour, expected, 2), "{what}: ({x}, {y}) is {colour:?}, not {expected:?}");
}

#[test]
fn the_meaning_of_alpha_is_stated_or_inferred() {
    let sandbox = decks();
    let wgsl = "
        fn half(uv: vec2f) -> vec4f { return vec4f(0.4, 0.0, 0.0, 0.5); }
        fn three(uv: vec2f) -> vec3f { return vec3f(0.4, 0.0, 0.0); }
        fn solid(red: f32) -> vec4f { return vec4f(red, 0.0, 0.0, 1.0); }
        fn one(uv: vec2f) -> vec4f { if uv.x > 2.0 { return vec4f(1.0); } return solid(0.4); }
        fn branch(uv: vec2f) -> vec4f { if uv.x < 2.0 { return half(uv); } return solid(0.4); }";
    let corner = "viewport: { w: 4, h: 4 }";
    let [opaque, straight, premultiplied] = [[102, 0, 0], [51, 0, 128], [102, 0, 128]];
    for (hints, passes, expected) in [
        ("", "{ fragment: three }", opaque),
        ("", "{ fragment: half }", straight),
        ("", "{ fragment: branch }", straight),
        ("", "{ fragment: half, blend: premultiplied }", premultiplied),
        ("", "{ fragment: half, blend: alpha }", straight),
        // What an opaque scene leaves undrawn is black.
        ("", &format!("{{ fragment: one, {corner} }}"), [0; 3]),
        ("", &format!("{{ fragment: half, {corner} }}"), BLUE),
        ("", "{ fragment: half, to: kept }, { copy: kept }", straight),
        ("", "{ fragment: half, to: kept, blend: add }, { copy: kept }", premultiplied),
        (
            "",
            &format!("{{ fragment: three, to: kept, blend: add, {corner} }}, {{ copy: kept }}"),
            [0; 3],
        ),
        ("alpha: opaque", "{ fragment: half }", opaque),
        ("alpha: premultiplied", "{ fragment: half }", premultiplied),
    ] {
        let yaml = format!("hints: {{ {hints} }}\ntextures: {{ kept: {{}} }}\npasses: [{passes}]");
        native(&sandbox, "top", &yaml, wgsl);
        assert_at(&sandbox.render("blue --layer top"), [0.5, 0.5], expected, &yaml);
    }
    native(&sandbox, "top", "passes: [{ fragment: half }]", wgsl);
    assert_all(&sandbox.render("top"), opaque);
    native(&sandbox, "top", "hints: { alpha: clear }", wgsl);
    let report = sandbox.fail(1, "render top --out a.png");
    assert!(report.contains("scene.yaml:2") && report.contains("premultiplied"), "{report}");
}

#[test]
fn a_shipped_scene_looks_on_a_layer_as_it_does_on_a_deck() {
    let sandbox = decks();
    let scenes: Vec<Value> = serde_json::from_str(&sandbox.succeed("list scenes --json")).unwrap();
    assert!(scenes.len() >= 31);
    for scene in scenes {
        let id = scene["id"].as_str().unwrap();
        let is_overlay = scene["tags"].as_array().unwrap().contains(&"overlay".into());
        let under = if is_overlay { "black" } else { "white" };
        let [deck, layer] = [id.to_owned(), format!("{under} --layer {id}")]
            .map(|what| sandbox.render(&format!("{what} --frames 3 --set /output/quality=0.1")));
        let difference = mean_difference(&deck, &layer);
        assert!(difference < 0.1, "{id} differs by {difference}");
    }
}

#[test]
fn the_hdr_chain_keeps_alpha_and_its_glow_adds() {
    let sandbox = decks();
    let wgsl = "fn scene(uv: vec2f) -> vec4f { return vec4f(8.0, 0.0, 0.0, 1.0) * f32(length(centred(uv)) < 0.3); }";
    native(&sandbox, "lamp", "hints: { linear: true, alpha: premultiplied }", wgsl);
    let chain = "--fx bloom --fx exposure --set /fx/tonemap/amount=0";
    let picture = sandbox.render(&format!("blue --layer lamp {chain}"));
    assert_at(&picture, [0.5, 0.5], [255, 0, 0], "the lamp");
    let [red, _, blue] = colour_at(&picture, 0.5, 0.25);
    assert!(red > 40 && blue == 255, "the glow is {red}, over {blue}");
}

#[test]
fn spatial_effects_move_alpha_and_leave_no_dark_fringe() {
    let sandbox = decks();
    disc(&sandbox);
    let plain = sandbox.render("black --layer disc");
    for effect in [
        "aberration --set /layer/1/fx/aberration/spread=5",
        "blur --set /layer/1/fx/blur/radius=1",
        "edges",
        "fxaa",
        "glitch",
        "kaleidoscope --set /layer/1/fx/kaleidoscope/zoom=1.5",
        "mirror --set /layer/1/fx/mirror/position=0.45",
        "pixelate --set /layer/1/fx/pixelate/rows=8 --set /layer/1/fx/pixelate/shape=led",
        "trails --fps 10 --frames 4",
    ] {
        let (id, rest) = effect.split_once(' ').unwrap_or((effect, ""));
        let layer = format!("--layer disc --set /layer/1/fx/{id}/amount=1 {rest}");
        let [white, black, blue] =
            ["white", "black", "blue"].map(|deck| sandbox.render(&format!("{deck} {layer}")));
        assert!(white.pixels().all(|pixel| pixel.0.iter().all(|&own| own >= 253)), "{id}");
        assert_ne!(black, plain, "{id}");
        assert_at(&blue, [0.02, 0.02], BLUE, id);
    }
    // Not only light: the blur of a black shape hides what is under it.
    let wgsl = "fn scene(uv: vec2f) -> vec4f { return vec4f(0.0, 0.0, 0.0, f32(uv.x < 0.5)); }";
    native(&sandbox, "shade", "", wgsl);
    let blur = "--set /layer/1/fx/blur/amount=1 --set /layer/1/fx/blur/radius=1";
    let picture = sandbox.render(&format!("white --layer shade {blur}"));
    let [left, right] = [picture[(31, 18)][0], picture[(32, 18)][0]].map(u32::from);
    assert!(left > 80 && (left + right).abs_diff(255) <= 3, "{left}, {right}");
}

#[test]
fn a_decks_alpha_changes_no_effect() {
    let sandbox = Sandbox::new();
    for (name, alpha) in [("junk", "fract(7.0 * uv.x)"), ("solid", "1.0")] {
        let wgsl = format!(
            "fn scene(uv: vec2f) -> vec4f {{ return vec4f(fract(3.0 * uv), 0.5, {alpha}); }}"
        );
        native(&sandbox, name, "", &wgsl);
    }
    sandbox.write(
        "shows.wgsl",
        "fn effect(uv: vec2f) -> vec3f { return input(uv).rgb * input(uv).a; }",
    );
    for effect in ["aberration", "blur", "glitch", "mirror", "pixelate", "trails", "exposure"] {
        let [junk, solid] = ["junk", "solid"]
            .map(|scene| sandbox.render(&format!("{scene} --fx {effect} --fx shows.wgsl")));
        assert_eq!(junk, solid, "{effect}");
    }
}
