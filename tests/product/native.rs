//! The native format: what shaders are given, passes of each kind, and where faults are reported.

use serde_json::Value;

use crate::support::{Sandbox, assert_all, colour_at};

/// A sandbox with the scene `s`.
pub fn scene(yaml: &str, wgsl: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s/scene.yaml", format!("version: 1\n{yaml}\n"));
    sandbox.write("s/scene.wgsl", wgsl);
    sandbox
}

/// The first error of each item that `lumadeck check` finds, by path; null where there is none.
pub fn first_errors(sandbox: &Sandbox, arguments: &str) -> Vec<(String, Value)> {
    let output = sandbox.run(&format!("check --json {arguments}"));
    assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
    let item = |line: &str| {
        let item: Value = serde_json::from_str(line).unwrap();
        (item["path"].as_str().unwrap().to_owned(), item["errors"][0].clone())
    };
    String::from_utf8(output.stdout).unwrap().lines().map(item).collect()
}

/// The error of the only item at `path` has this code, place (`file:line`) and words.
#[track_caller]
pub fn assert_refused(sandbox: &Sandbox, path: &str, code: &str, place: &str, words: &str) {
    let (_, error) = &first_errors(sandbox, &format!("--compile-only {path}"))[0];
    let found = format!("{}:{}", error["file"].as_str().unwrap_or_default(), error["line"]);
    assert_eq!(error["code"], code, "{words}: {error}");
    assert!(found.replace('\\', "/").contains(place), "{place}: {error}");
    assert!(format!("{} {}", error["message"], error["hint"]).contains(words), "{words}: {error}");
}

/// The fenced blocks of a page in one language.
pub fn examples<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let blocks = page.split("```").skip(1).step_by(2);
    blocks.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// A scene that is white if all of `claims` hold. Otherwise red counts to the first that does not.
pub fn claims(claims: &[&str]) -> String {
    let tests = claims.iter().enumerate().map(|(index, claim)| {
        format!("if !({claim}) {{ return vec3f({index}.0 / 255.0, 0.0, 0.0); }}\n")
    });
    format!("fn scene(uv: vec2f) -> vec3f {{\n{}return vec3f(1.0); }}", tests.collect::<String>())
}

pub const WHITE: [u8; 3] = [255; 3];

#[test]
fn the_reference_examples_draw() {
    let page = include_str!("../../docs/scenes.md");
    let shaders = examples(page, "wgsl").into_iter().filter(|text| text.contains("fn "));
    let pairs: Vec<_> = examples(page, "yaml").into_iter().zip(shaders).collect();
    assert!(pairs.len() >= 2);
    for (yaml, wgsl) in pairs {
        let picture = scene(yaml.trim_start_matches("version: 1"), wgsl).render("s --frames 2");
        let reds = || picture.pixels().map(|pixel| pixel[0]);
        assert!(reds().max() > Some(100) && reds().min() < Some(10), "{yaml}");
    }
}

#[test]
fn every_type_of_control_reaches_the_shader() {
    let yaml = r##"
controls:
  size: { min: -2, max: 2, default: 1.5 }
  stepped: { step: 0.25 }
  rows: { type: int, min: -9, max: 9, default: -3 }
  mirror: { type: bool, default: yes }
  shape: { choices: [disc, box, star] }
  sides: { choices: { few: 3, many: 12 }, default: many }
  edge: { enum: wrapMode, default: mirror }
  tint: { type: colour, default: "#ff0080" }
  centre: { type: point, default: [0.25, 0.75] }
  box: { type: vec4, min: -9, max: 9, default: [1, 2, 3, -4] }
  turn: { type: mat3 }
  flash: { type: trigger }
  taps: { type: int, max: 9, default: 2, define: TAPS }
defines: { STEPS: 48, HALF: 1.0 / 2.0 }
uniforms: { twice: size * 2, wide: [width, shape == star] }"##;
    let wgsl = claims(&[
        "controls.size == 1.5 && controls.stepped == 0.75 && controls.rows == -3",
        "controls.mirror == 1.0 && controls.flash == 0.0",
        "controls.shape == SHAPE_STAR && SHAPE_STAR == 2 && controls.sides == 12 && controls.edge == 2",
        "distance(controls.tint, vec3f(1.0, 0.0, 0.502)) < 0.001",
        "all(controls.centre == vec2f(0.25, 0.75)) && all(controls.box == vec4f(1, 2, 3, -4))",
        "all(controls.turn * vec3f(1, 2, 3) == vec3f(1, 2, 3))",
        "TAPS == 7 && STEPS == 48 && HALF == 0.5",
        "uniforms.twice == 3.0 && all(uniforms.wide == vec2f(64, 1))",
        "abs(travel.size - 1.5 * frame.time) < 0.001 && abs(frame.time - 0.2) < 0.001",
        "frame.number == 2u && all(frame.resolution == vec2f(64, 36)) && audio.kick == 0.0",
        "spectrum(0.5) + history(0.5, 0.5) + waveform(0.5) == 0.0",
        "distance(uncentred(centred(uv)), uv) < 0.001 && centred(vec2f(1.0)).x == frame.aspect",
    ]);
    let set =
        ["shape=star", "taps=7", "stepped=0.7"].map(|set| format!("--set /deck/a/control/{set}"));
    let picture = scene(yaml, &wgsl).render(&format!("s --frames 3 --fps 10 {}", set.join(" ")));
    assert_all(&picture, WHITE);
}

#[test]
fn a_linear_scene_gets_its_colours_and_images_in_linear_light() {
    let yaml = "hints: { linear: true }\ncontrols: { grey: { type: colour, default: '#808080' } }
textures: { photo: { image: grey.png } }";
    let near = "abs(controls.grey.r - 0.216) < 0.002 && abs(photo(uv).r - 0.216) < 0.002";
    let sandbox = scene(yaml, &claims(&[near]));
    image::GrayImage::from_pixel(2, 2, [128].into()).save(sandbox.path("s/grey.png")).unwrap();
    // Tone mapping dims the white.
    assert!(colour_at(&sandbox.render("s"), 0.5, 0.5)[1] > 150);
}

#[test]
fn y_points_up_in_images_draws_and_compute_passes() {
    let yaml = "
textures: { photo: { image: top.png, filter: nearest }, stored: { size: 50%, filter: nearest } }
passes:
  - { compute: store, over: stored }
  - { fragment: show }
  - { vertex: place, fragment: blue, blend: add }";
    let wgsl = "
struct Corner { shade: f32, position: vec4f, index: u32 }
fn store(xy: vec2i) { stored_store(xy, vec4f(f32(xy.y >= 9))); }
fn show(uv: vec2f) -> vec3f { return vec3f(photo(uv).r, stored(uv).r, 0.0); }
fn place(vertex: u32) -> Corner {
    return Corner(1.0, vec4f(quad_corner(vertex) + vec2f(0.0, 1.0), 0.0, 1.0), 7u);
}
fn blue(corner: Corner) -> vec3f { return vec3f(0.0, 0.0, corner.shade * f32(corner.index == 7u)); }";
    let sandbox = scene(yaml, wgsl);
    let top_is_white = image::GrayImage::from_fn(1, 2, |_, y| [255 - 255 * y as u8].into());
    top_is_white.save(sandbox.path("s/top.png")).unwrap();
    let picture = sandbox.render("s");
    for x in [0.01, 0.99] {
        assert_eq!((colour_at(&picture, x, 0.45), colour_at(&picture, x, 0.55)), (WHITE, [0; 3]));
    }
}

#[test]
fn buffers_start_as_declared_and_swap_after_each_run() {
    let yaml = "
controls: { share: { default: 0.5 } }
buffers:
  cells: { type: Cell, count: 200 * share, init: seed, ping_pong: true }
  visits: { type: atomic<u32>, count: 1 }
  noise: { type: f32, count: 64, init: random-cube, seed: 3 }
passes:
  - { compute: shift, over: cells, iterations: 3 }
  - { fragment: scene }";
    let wgsl = "struct Cell { at: vec3f, age: u32 }
fn seed(i: u32) -> Cell { return Cell(vec3f(f32(i)), 10u); }
fn shift(i: u32) {
    cells_next[i] = Cell(cells[(i + 1u) % cells_count()].at, cells[i].age + frame.iteration);
    atomicAdd(&visits[0], 1u);
}
fn spread() -> vec2f {
    var ends = vec2f(0.0);
    for (var i = 0; i < 64; i++) { ends = vec2f(min(ends.x, noise[i]), max(ends.y, noise[i])); }
    return abs(ends);
}";
    let checks = claims(&[
        "cells_count() == 100u && arrayLength(&cells) == 200u",
        "cells[0].at.z == 6.0 && cells[99].at.z == 5.0",
        "cells[0].age == 16u",
        "atomicLoad(&visits[0]) == 600u",
        "all(spread() > vec2f(0.7)) && all(spread() <= vec2f(1.0))",
    ]);
    assert_all(&scene(yaml, &(checks + wgsl)).render("s --frames 2"), WHITE);
}

#[test]
fn passes_share_functions_and_keep_their_own_values() {
    let yaml = "
controls: { mode: { choices: [plain, boost] }, gain: { default: 1 } }
textures:
  a: { size: [4, 2], wrap: mirror }
  b: { size: [4, 2], wrap: repeat }
  sum: { size: 1, persistent: true, clear: [5, 0, 0, 0] }
  cube: { size: [2, 2, 4] }
passes:
  - { fragment: both, to: [a, b] }
  - { fragment: add, to: sum, inputs: { source: a }, uniforms: { extra: 10 }, defines: { SIGN: 1 } }
  - { fragment: add, to: sum, inputs: { source: b }, uniforms: { gain: 0.5 }, defines: { SIGN: -1 } }
  - { fragment: add, to: sum, inputs: { source: a }, when: mode == boost }
  - { fragment: add, to: sum, inputs: { source: a }, when: frame == 1 and not mode == boost }
  - { compute: fill, over: cube }
  - { fragment: scene }";
    let wgsl = "struct Two { a: f32, b: vec2f }
fn both(uv: vec2f) -> Two { return Two(floor(uv.x * 4.0) + 1.0, vec2f(floor(uv.x * 4.0) + 4.0)); }
fn add(uv: vec2f) -> f32 { return sum(uv).r + SIGN * controls.gain * source_at(vec2i(0)).r + uniforms.extra; }
fn fill(at: vec3u) { cube_store(vec3i(at), vec4f(f32(at.z))); }";
    let checks = claims(&[
        "sum(uv).r == 5.0 + 2.0 * (11.0 - 2.0) + 1.0",
        "a_at(vec2i(-1, 0)).r == 1.0 && a_at(vec2i(5, 0)).r == 3.0 && a_at(vec2i(8, 0)).r == 1.0",
        "b_at(vec2i(-1, 0)).r == 7.0 && b_at(vec2i(5, 0)).r == 5.0 && all(b_size() == vec2f(4, 2))",
        "cube_at(vec3i(1, 1, 3)).r == 3.0 && cube(vec3f(0.5)).r == 1.5",
    ]);
    assert_all(&scene(yaml, &(checks + wgsl)).render("s --frames 2"), WHITE);
}

#[test]
fn the_nearer_instance_wins_whatever_the_order() {
    let wgsl = "struct V { position: vec4f, tint: vec3f }
fn place(vertex: u32, instance: u32) -> V {
    var tint = vec3f(0.0);
    tint[instance] = 1.0;
    return V(vec4f(quad_corner(vertex), array(0.5, 0.2, 0.8)[instance], 1.0), tint);
}
fn shade(v: V) -> vec3f { return v.tint; }";
    let yaml = "passes: [{ vertex: place, fragment: shade, instances: 3, depth: true }]";
    assert_all(&scene(yaml, wgsl).render("s --frames 2"), [0, 255, 0]);
}

#[test]
fn lone_files_play_in_each_role_with_their_includes() {
    let sandbox = Sandbox::new();
    sandbox.write("lib/half.wgsl", "#include \"../one\"\nconst HALF = ONE * 0.4;");
    sandbox.write("one.wgsl", "const ONE = 1.0;");
    let includes = "#include \"lib/half.wgsl\"\n#include <one> // again\n/*\n#include \"none\" */\n#include \"maths\"";
    // Its own `spectrum` hides the engine's.
    let own = "fn spectrum() -> f32 { return HALF; }";
    sandbox.write(
        "a.wgsl",
        format!("{includes}\n{own}\nfn scene() -> vec3f {{ return vec3f(spectrum(), 0, PI); }}"),
    );
    sandbox.write("b.wgsl", "fn scene() -> vec3f { return vec3f(0, 1, 0); }");
    let helper = "fn scene(uv: vec2f) -> vec4f { return input(uv); }";
    sandbox.write(
        "swap.wgsl",
        format!("{helper} fn effect(uv: vec2f) -> vec4f {{ return scene(uv).bgra; }}"),
    );
    let wipe = "select(input_a(uv), input_b(uv), uv.x < frame.progress)";
    sandbox.write("wipe.wgsl", format!("fn transition(uv: vec2f) -> vec4f {{ return {wipe}; }}"));
    let mix = "--set /mix/transition=wipe.wgsl --set /mix/crossfade=0.25";
    let picture = sandbox.render(&format!("a.wgsl --b b.wgsl --fx swap.wgsl {mix}"));
    assert_eq!(colour_at(&picture, 0.2, 0.5), [0, 255, 0]);
    assert_eq!(colour_at(&picture, 0.3, 0.5), [255, 0, 102]);
}

const PLAIN: &str = "fn scene(uv: vec2f) -> vec3f { return vec3f(uv, 0.0); }";

#[test]
fn a_fault_in_a_shader_names_the_line_that_was_written() {
    for (include, main, code, place, words) in [
        (
            "\nfn f() -> f32 { return audio.kik; }",
            "",
            "ERR_SHADER_COMPILE",
            "part.wgsl:2",
            "`kick`",
        ),
        (
            "\n\n\n",
            "\nfn g() { let a = spectrun(1.0); }",
            "ERR_SHADER_COMPILE",
            "scene.wgsl:3",
            "`spectrum`",
        ),
        (
            "fn f() -> f32 {\nreturn vec2f(1.0).x + 1u; }",
            "",
            "ERR_SHADER_COMPILE",
            "part.wgsl:2",
            "",
        ),
        (
            "fn f(a: f32) {}\nfn g() {\nf(1.0, 2.0); }",
            "",
            "ERR_SHADER_COMPILE",
            "part.wgsl:3",
            "arguments",
        ),
        ("", "fn g() {", "ERR_SHADER_COMPILE", "scene.wgsl:", "expected"),
        (
            "\n#include \"scene\"",
            "",
            "ERR_INCLUDE_CYCLE",
            "part.wgsl:2",
            "scene.wgsl -> part.wgsl -> scene.wgsl",
        ),
        ("#include \"nosie\"", "", "ERR_INCLUDE", "part.wgsl:1", "`noise.wgsl`"),
        (
            &format!("const A = 1{};", " + 1".repeat(9999)),
            "",
            "ERR_LIMIT",
            "part.wgsl:1",
            "operators",
        ),
        (
            &format!("fn f() {{ if true {{}}{} }}", " else if true {}".repeat(9999)),
            "",
            "ERR_LIMIT",
            "scene.wgsl",
            "`else`",
        ),
    ] {
        let sandbox = scene("", &format!("#include \"part\"\n{main}\n{PLAIN}"));
        sandbox.write("s/part.wgsl", include);
        assert_refused(&sandbox, "s", code, place, words);
    }
    let misfit = scene("", "\nfn scene(uv: vec3f) -> vec3f { return uv; }");
    assert_refused(&misfit, "s", "ERR_ENTRY_POINT", "scene.wgsl:2", "fn scene(uv: vec2f)");
}

#[test]
fn a_fault_in_a_definition_names_its_line_and_remedy() {
    let controls: String = (0..600).map(|n| format!("c{n}: {{}}, ")).collect();
    for (yaml, code, words) in [
        ("controls: { a: { defualt: 1 } }", "ERR_SCHEMA", "`default`"),
        ("controls: { a: { max: 1, default: 2 } }", "ERR_UNIFORM_COERCE", "outside the range"),
        ("controls: { a: { min: 2, max: 1 } }", "ERR_SCHEMA", "`min` below"),
        ("controls: { a: { choices: [disc], default: dsic } }", "ERR_ENUM_INVALID", "`disc`"),
        ("controls: { filter: {} }", "ERR_NAME", "reserved"),
        ("macros: [zoom]", "ERR_UNKNOWN_NAME", "`zoom`"),
        ("audio: [kik]", "ERR_SCHEMA", "`kick`"),
        ("shader: scen.wgsl", "ERR_FILE_READ", "`scene.wgsl`"),
        ("textures: { mix: {} }", "ERR_NAME", "another name"),
        ("textures: { t: { size: widht / 2 } }", "ERR_FORMULA", "`width`"),
        ("buffers: { b: { count: width } }", "ERR_FORMULA", "`quality`"),
        ("passes: [{ fragment: scen }]", "ERR_ENTRY_POINT", "`scene`"),
        ("passes: [{ fragment: scene, to: ouput }]", "ERR_BAD_TEX_REF", "`output`"),
        ("passes: [{ fragment: scene, over: 9 }]", "ERR_SCHEMA", "no use"),
        ("passes: [{ copy: input }]", "ERR_NO_INPUT", "effect"),
        ("passes: [{ iterations: 9999, when: kick }]", "ERR_LIMIT", "iterations"),
        ("buffers: { b: { count: 1e12, init: random } }", "ERR_LIMIT", "MiB"),
        (&format!("controls: {{ {controls} }}"), "ERR_LIMIT", "controls"),
    ] {
        assert_refused(
            &scene(&format!("name: A\n{yaml}"), PLAIN),
            "s",
            code,
            "scene.yaml:3",
            words,
        );
    }
    let huge = scene("textures: { t: { size: 99999 } }", PLAIN);
    assert_refused(&huge, "s", "ERR_LIMIT", "scene.yaml", "`t`");
    let endless =
        scene("passes: [{ compute: idle, over: 1e12 }, {}]", &format!("{PLAIN} fn idle() {{}}"));
    assert_refused(&endless, "s", "ERR_WORKGROUP_LIMIT", "scene.yaml:2", "workgroups");
}
