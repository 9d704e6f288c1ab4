//! Properties that hold for any definition: the validator never panics, and whatever it accepts
//! runs with no GPU error. The definitions come from a seeded generator, so a failure repeats.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::native::first_errors;
use crate::support::Sandbox;

/// Every function that a generated pass can name.
const WGSL: &str = "
struct Two { a: vec4f, b: vec3f }
struct V { position: vec4f, shade: f32 }
fn plain(uv: vec2f) -> vec3f { return vec3f(uv, audio.bass); }
fn reads(uv: vec2f) -> vec4f { return source(uv) + source_at(vec2i(1)) * f32(frame.iteration); }
fn two(uv: vec2f) -> Two { return Two(vec4f(uv, uv), vec3f(f32(controls.knob))); }
fn place(vertex: u32, instance: u32) -> V { return V(vec4f(quad_corner(vertex), 0.5, 1.0), f32(items[instance])); }
fn shade(v: V) -> f32 { return v.shade; }
fn count(i: u32) { items[i] += 1; }
fn store(xy: vec2i) { output_store(xy, source_at(xy)); }
fn keep(xy: vec2i) { kept_store(xy, kept_at(xy) + 0.1); }";

/// Verdicts on a scene that did run.
const PLAYED: [&str; 6] = [
    "ERR_BLACK",
    "ERR_NOT_REACTIVE",
    "ERR_DEAD_CONTROL",
    "ERR_FROZEN",
    "ERR_NAN",
    "ERR_WHITE_BLOB",
];

fn pick(random: &mut Rng, choices: Value) -> Value {
    random.choice(choices.as_array().unwrap()).unwrap().clone()
}

/// Gives `object` each of the keys in `options` now and then, with one of its choices.
fn sprinkle(random: &mut Rng, mut object: Value, options: Value) -> Value {
    for (key, choices) in options.as_object().unwrap() {
        if random.u8(..4) == 0 {
            object[key] = pick(random, choices.clone());
        }
    }
    object
}

fn texture(random: &mut Rng) -> Value {
    let formats = [
        "rgba8",
        "bgra8",
        "r8",
        "r16f",
        "rg16f",
        "r32f",
        "rg32f",
        "rgba32f",
        "rgba8unorm-srgb",
        "depth32",
    ];
    let options = json!({
        "format": formats,
        "size": [1, [7, 3], "25%", "knob * 9", "width / knob", { "scale": 2, "clamp": { "max": 40 } }, [4, 4, 4]],
        "persistent": [true, "crop", false], "mipmaps": [true], "filter": ["nearest"], "wrap": ["mirror"],
        "clear": [[9, -1, 0, 1], "#123"],
    });
    sprinkle(random, json!({ "persistent": true }), options)
}

fn pass(random: &mut Rng) -> Value {
    let mut pass = pick(
        random,
        json!([
            { "fragment": "plain" }, { "fragment": "reads" }, { "fragment": "two", "to": ["a", "b"] },
            { "vertex": "place", "fragment": "shade", "instances": "items" },
            { "compute": "count", "over": "items" }, { "compute": "store" }, { "compute": "keep", "over": "kept" },
            { "copy": "a" },
        ]),
    );
    if pass["copy"].is_null() {
        pass["inputs"] = json!({ "source": pick(random, json!(["a", "b", "kept"])) });
    }
    if pass["to"].is_null() && pass["compute"].is_null() {
        pass["to"] = pick(random, json!(["a", "b", "kept", "output"]));
    }
    if pass["fragment"].is_string() {
        pass = sprinkle(
            random,
            pass,
            json!({
                "blend": ["add", "alpha", "premultiplied", "multiply", "screen", "max"],
                "topology": ["points", "lines", "line-strip", "triangle-strip"],
                "viewport": [{ "x": 1, "w": 9999 }, { "y": "knob - 1", "h": "1 / knob" }, { "x": "width * 2" }],
                "vertices": [0, 1, "0 / knob"], "depth": [true, true, "b"], "clear": [true, "#fff"],
            }),
        );
    }
    sprinkle(
        random,
        pass,
        json!({
            "iterations": [3, "knob * 4", "-knob"], "when": ["frame == 1", "kick", "time < 9"],
            "pingpong": [[], [], ["a", "b"]],
        }),
    )
}

fn definition(random: &mut Rng) -> Value {
    let knobs = json!([{ "default": 0.5 }, { "type": "int", "max": 3 }, { "type": "bool" }, { "choices": [2, 4] }]);
    let mut passes: Vec<Value> = (0..random.usize(1..4)).map(|_| pass(random)).collect();
    passes.push(json!({ "fragment": "reads", "inputs": { "source": "a" }, "blend": "add" }));
    json!({
        "version": 1,
        "controls": { "knob": pick(random, knobs) },
        "uniforms": { "spare": [1, "knob"] },
        "textures": { "a": texture(random), "b": texture(random), "kept": { "persistent": true } },
        "buffers": { "items": {
            "type": pick(random, json!(["f32", "i32", "u32"])),
            "count": pick(random, json!([1, 70, "9 * knob * quality"])),
            "init": pick(random, json!(["zero", "random"])),
        } },
        "passes": passes,
    })
}

/// Puts something absurd in the place of one value.
fn damage(random: &mut Rng, value: &mut Value) {
    let children: Vec<&mut Value> = match value {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(entries) => entries.values_mut().collect(),
        _ => Vec::new(),
    };
    if let Some(child) = random.choice(children).filter(|_| random.u8(..8) > 0) {
        return damage(random, child);
    }
    *value = pick(
        random,
        json!([
            null, true, -1, 0, 0.5, 1e30, -1e300, u64::MAX, "", "NaN", "é ((", "output", "input", "a", "items", "knob",
            "1 / 0", "#", "%", "../..", "fn", [], [[]], [1, 2, 3, 4, 5], ["a", "a"], {}, { "type": "mat4" }, { "scale": -1 },
        ]),
    );
}

/// Checks `count` definitions, each damaged up to `most_damage` times. Returns how many were accepted.
fn check(seed: u64, count: usize, most_damage: usize, flags: &str) -> usize {
    let (sandbox, mut random) = (Sandbox::new(), Rng::with_seed(seed));
    for index in 0..count {
        let mut definition = definition(&mut random);
        (0..random.usize(..=most_damage)).for_each(|_| damage(&mut random, &mut definition));
        sandbox.write(&format!("all/{index}/scene.yaml"), definition.to_string());
        sandbox.write(&format!("all/{index}/scene.wgsl"), WGSL);
    }
    let errors = first_errors(&sandbox, &format!("all {flags}"));
    assert_eq!(errors.len(), count);
    let mut accepted = 0;
    for (path, error) in errors {
        let code = error["code"].as_str().unwrap_or_default();
        let text = std::fs::read_to_string(sandbox.path(&path).join("scene.yaml")).unwrap();
        assert!(
            !["ERR_INTERNAL", "ERR_CRASH"].contains(&code) && !code.starts_with("ERR_GPU"),
            "{error}\n{text}"
        );
        assert!(
            error.is_null() || error["hint"].is_string() && error["file"].is_string(),
            "{error}\n{text}"
        );
        accepted += usize::from(error.is_null() || PLAYED.contains(&code));
    }
    accepted
}

#[test]
fn no_definition_panics_the_validator() {
    let accepted = check(1, 600, 3, "--compile-only");
    assert!((30..570).contains(&accepted), "{accepted}");
}

#[test]
fn whatever_is_accepted_runs_with_no_gpu_error() {
    let accepted = check(2, 120, 1, "");
    assert!(accepted >= 25, "{accepted}");
}
