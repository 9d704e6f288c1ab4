//! Effect definitions in JSON and JavaScript: the portable form, and that of Noisemaker's library.

use serde_json::{Value, json};

use crate::native::{assert_refused, examples};
use crate::support::{Sandbox, assert_all, colour_at};

/// Adds the uniform `step`, out of 255, to the red of its texture.
const ADD: &str = "
struct Params { step: f32, _pad: f32 }
@group(0) @binding(3) var<uniform> params: Params;
@group(1) @binding(0) var source: texture_2d<f32>;
@group(1) @binding(1) var smooth_sampler: sampler;
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
    return textureSample(source, smooth_sampler, uv) + vec4f(params.step / 255.0, 0.0, 0.0, 0.0);
}";

/// A sandbox whose `in.png` is green above and blue below, with the effect folder `e`.
fn effect(definition: &str, text: &str, programs: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    let colour = |_, y| if y < 18 { [0, 255, 0] } else { [0, 0, 255] }.into();
    image::RgbImage::from_fn(64, 36, colour).save(sandbox.path("in.png")).unwrap();
    sandbox.write(&format!("e/{definition}"), text);
    for (name, wgsl) in programs {
        sandbox.write(&format!("e/wgsl/{name}.wgsl"), wgsl);
    }
    sandbox
}

fn portable(definition: &Value) -> Sandbox {
    let store = "@group(0) @binding(0) var source: texture_2d<f32>;
        @group(0) @binding(1) var result: texture_storage_2d<rgba8unorm, write>;
        @compute @workgroup_size(8, 8) fn main(@builtin(global_invocation_id) id: vec3u) {
            textureStore(result, id.xy, textureLoad(source, id.xy, 0) + vec4f(EXTRA / 255.0, 0, 0, 0));
        }";
    effect("definition.json", &format!("{definition:#}"), &[("add", ADD), ("store", store)])
}

fn add(name: &str, from: &str, to: &str) -> Value {
    json!({ "name": name, "program": "./add", "inputs": { "source": from }, "outputs": { "color": to } })
}

fn with(mut object: Value, more: &Value) -> Value {
    object.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    object
}

/// The red of the output, which must still stand upright.
#[track_caller]
fn red(sandbox: &Sandbox, arguments: &str) -> u8 {
    let picture = sandbox.render(&format!("e --input in.png {arguments}"));
    let [top, bottom] = [0.2, 0.9].map(|y| colour_at(&picture, 0.5, y));
    assert_eq!((&top[1..], &bottom[1..]), (&[255, 0][..], &[0, 255][..]));
    top[0]
}

#[test]
fn the_reference_example_plays() {
    let page = include_str!("../../docs/definitions.md");
    let sandbox =
        effect("definition.json", examples(page, "json")[0], &[("dim", examples(page, "wgsl")[0])]);
    assert_eq!(colour_at(&sandbox.render("e --input in.png"), 0.5, 0.1), [0, 102, 0]);
}

#[test]
fn every_kind_of_pass_runs_with_its_iterations_and_conditions() {
    let half = json!({ "width": "50%", "height": { "scale": 0.1, "clamp": { "min": 18 } }, "format": "rgba32f" });
    let mode_is = |mode| json!([{ "uniform": "mode", "equals": mode }]);
    let sandbox = portable(&json!({
        "name": "Test", "namespace": "tests", "version": "1.2.3", "meta": { "any": 1 },
        "globals": {
            "step": { "type": "float", "default": 3, "min": 0, "max": 9, "ui": { "label": "Step", "control": "slider" } },
            "mode": { "type": "int", "enum": "interpolation", "default": "linear", "requires": { "step": 3 } },
        },
        "textures": { "a": half, "b": half, "full": { "format": "rgb16f", "width": "screen", "usage": ["render", "sample"] } },
        "passes": [
            { "name": "in", "type": "transfer", "inputs": { "from": "inputTex" }, "outputs": { "to": "a" } },
            with(add("loop", "a", "b"), &json!({ "iterations": 4, "pingpong": ["a", "b"] })),
            with(add("own", "b", "full"), &json!({ "uniforms": { "step": { "type": "float", "default": 20 } } })),
            with(add("run", "full", "full"), &json!({ "conditions": { "runIf": mode_is(json!("cubic")) }, "readAfterWriteHazards": "allow" })),
            with(add("skip", "full", "full"), &json!({ "conditions": { "skipIf": mode_is(json!(1)) }, "readAfterWriteHazards": "allow" })),
            {
                "name": "out", "type": "compute", "program": "store", "workgroups": [8, 5], "defines": { "EXTRA": 100 },
                "inputs": { "source": "full" }, "outputs": { "result": "outputColor" },
                "barriers": ["texture:full:fragment->compute"],
            },
        ],
    }));
    assert_eq!(red(&sandbox, ""), 4 * 3 + 20 + 100);
    assert_eq!(
        red(&sandbox, "--set /deck/a/control/mode=cubic --set /deck/a/control/step=5"),
        4 * 5 + 20 + 2 * 5 + 100
    );
}

#[test]
fn a_viewport_limits_a_pass() {
    let corner = json!({ "viewport": { "x": 32, "y": 0, "w": 32, "h": 18 } });
    let sandbox = portable(&json!({
        "name": "Test", "globals": { "step": { "type": "float", "default": 255 } },
        "passes": [with(add("corner", "inputTex", "outputColor"), &corner)],
    }));
    let picture = sandbox.render("e --input in.png");
    let reds =
        [(0.75, 0.75), (0.25, 0.75), (0.75, 0.25)].map(|(x, y)| colour_at(&picture, x, y)[0]);
    assert_eq!(reds, [255, 0, 0]);
}

#[test]
fn each_fault_has_its_code() {
    let texture = |more: Value| json!({ "textures": { "t": with(json!({ "format": "rgba8", "width": 8 }), &more) } });
    let last = || add("last", "t", "outputColor");
    let first =
        |more: Value| json!({ "passes": [with(add("first", "inputTex", "t"), &more), last()] });
    let global = |global: Value| json!({ "globals": { "step": global } });
    let own_input = json!({ "source": "t" });
    for (change, code, words) in [
        (json!({ "name": "two words" }), "ERR_SCHEMA", "name is not allowed"),
        (json!({ "version": "1" }), "ERR_SCHEMA", "three numbers"),
        (json!({ "passes": [] }), "ERR_SCHEMA", "at least one"),
        (json!({ "passes": [last(), last()] }), "ERR_DUP_PASS_NAME", "`last`"),
        (json!({ "passes": [last(), add("late", "inputTex", "t")] }), "ERR_CYCLE", "`t`"),
        (json!({ "passes": [add("only", "inputTex", "t")] }), "ERR_NO_OUTPUT", "output"),
        (json!({ "globals": {} }), "ERR_UNKNOWN_NAME", "`step`"),
        (global(json!({ "default": 1 })), "ERR_SCHEMA", "type is missing"),
        (global(json!({ "type": "int", "enum": "wrapMood" })), "ERR_ENUM_INVALID", "`wrapMode`"),
        (
            global(json!({ "type": "vec2", "default": [1, 2, 3] })),
            "ERR_UNIFORM_COERCE",
            "2 numbers",
        ),
        (texture(json!({ "width": "150%" })), "ERR_INVALID_DIMENSION", "150%"),
        (texture(json!({ "height": 0 })), "ERR_INVALID_DIMENSION", "not a size"),
        (texture(json!({ "format": "rgba64f" })), "ERR_FORMAT_UNSUPPORTED", "rgba64f"),
        (texture(json!({ "usage": ["sample"] })), "ERR_USAGE", "Render"),
        (texture(json!({ "colour": 1 })), "ERR_SCHEMA", "`colour`"),
        (first(json!({ "program": "gone" })), "ERR_FILE_READ", "gone.wgsl"),
        (first(json!({ "inputs": { "source": "u" } })), "ERR_BAD_TEX_REF", "`u`"),
        (first(json!({ "inputs": own_input })), "ERR_HAZARD", "reads and writes"),
        (
            first(json!({ "inputs": own_input, "iterations": 2 })),
            "ERR_ITER_NO_PINGPONG",
            "pingpong",
        ),
        (first(json!({ "pingpong": ["t", "u"] })), "ERR_PINGPONG_UNDECL", "two"),
        (first(json!({ "viewport": { "x": 4, "w": 5 } })), "ERR_VIEWPORT_BOUNDS", "outside"),
        (first(json!({ "barriers": ["t:fragment"] })), "ERR_BARRIER", "texture:NAME"),
        (
            first(json!({ "barriers": ["texture:t:compute->fragment"] })),
            "ERR_BARRIER",
            "no compute stage",
        ),
        (
            first(json!({ "conditions": { "runIf": [{ "uniform": "stpe", "equals": 1 }] } })),
            "ERR_CONDITION_SYNTAX",
            "`step`",
        ),
    ] {
        let sound =
            [texture(json!({})), first(json!({})), global(json!({ "type": "float" })), change];
        let sandbox = portable(&sound.iter().fold(json!({ "name": "Test" }), with));
        assert_refused(&sandbox, "e", code, "e/", words);
    }
}

#[test]
fn a_class_is_a_definition_and_its_hooks_give_uniforms() {
    let class = format!(
        "import {{ Effect }} from 'noisemaker/shader-effects';
        export default class Count extends Effect {{
            name = 'Count';
            agents = new Float32Array(4);
            globals = {{ speed: {{ type: 'int', default: 7 }} }};
            passes = [{}];
            onInit() {{ this.state.total = 0; }}
            onUpdate({{ uniforms }}) {{ return {{ step: this.state.total += uniforms.speed, unused: 1 }}; }}
        }}",
        add("add", "inputTex", "outputColor")
    );
    let sandbox = effect("definition.js", &class, &[("add", ADD)]);
    assert_eq!(red(&sandbox, "--frames 3"), 21);

    let beside =
        portable(&json!({ "name": "Test", "passes": [add("add", "inputTex", "outputColor")] }));
    beside.write("e/hooks.js", "export default { onUpdate: () => ({ step: 9 }) };");
    assert_eq!(red(&beside, ""), 9);
}

/// An effect as those of Noisemaker's library are written.
fn from_library(definition: Value, programs: &[(&str, &str)]) -> Sandbox {
    let import = "import { Effect } from '../../../src/runtime/effect.js';";
    effect("definition.js", &format!("{import} export default new Effect({definition})"), programs)
}

#[test]
fn library_effects_get_their_uniforms_however_they_are_packed() {
    let head = "@group(0) @binding(0) var inputTex: texture_2d<f32>;
        fn added(at: vec2f, red: f32) -> vec4f {
            return textureLoad(inputTex, vec2i(at), 0) + vec4f(red / 255.0, 0.0, 0.0, 0.0);
        }";
    let fragment = |block: &str, sum: &str| {
        format!(
            "{head}\n{block}\n@fragment fn main(@builtin(position) at: vec4f) -> @location(0) vec4f {{\n{sum}\nreturn added(at.xy, sum); }}"
        )
    };
    let bound = "@group(0) @binding(1) var<uniform>";
    let array = format!("struct Uniforms {{ data: array<vec4f, 2> }}\n{bound} uniforms: Uniforms;");
    let programs = [
        fragment(&format!("{bound} gain: f32; {bound} time: f32; {bound} unknown: f32;"), "let sum = gain + time * 10.0 + unknown;"),
        fragment(&array, "let sum = uniforms.data[1].z + f32(MODE);"),
        fragment(&array, "let gain = uniforms.data[1].y;\nlet sum = gain;"),
        format!(
            "{head}\nstruct Params {{\n a: vec4f, // (width, gain, _pad, _pad)\n}}\n{bound} params: Params;
            @group(0) @binding(2) var<storage, read_write> output_buffer: array<f32>;
            @compute @workgroup_size(8, 8, 1)
            fn main(@builtin(global_invocation_id) id: vec3u) {{
                for (var lane = 0u; lane < 4u; lane++) {{
                    output_buffer[(id.y * u32(params.a.x) + id.x) * 4u + lane] = added(vec2f(id.xy), params.a.y)[lane];
                }}
            }}"
        ),
    ];
    let names = ["single", "laid", "read", "filled"];
    let links = ["inputTex", "_a", "outputTex", "global_b", "outputTex"];
    let passes: Vec<Value> = (names.iter().zip(links.windows(2)))
        .map(|(name, link)| json!({ "program": name, "inputs": { "inputTex": link[0] }, "outputs": { "fragColor": link[1] } }))
        .collect();
    let definition = json!({
        "name": "Two Words",
        "globals": {
            "strength": { "type": "float", "uniform": "gain", "default": 10, "min": 0, "max": 50, "randMax": 3 },
            "mode": { "type": "int", "define": "MODE", "default": 2, "choices": { "Heading:": null, "low": 2, "high": 40 } },
            "note": { "type": "string", "default": "" },
        },
        "uniformLayouts": { "laid": { "gain": { "slot": 1, "components": "z" } } },
        "textures": { "_a": { "width": "input", "height": { "screenDivide": "zoom", "default": 1 }, "format": "rgba8unorm" } },
        "passes": passes,
    });
    let programs: Vec<_> = names.into_iter().zip(programs.iter().map(String::as_str)).collect();
    let sandbox = from_library(definition, &programs);
    // 13 s is 0.3 of the way through the second loop.
    assert_eq!(red(&sandbox, "--start 13"), 4 * 10 + 3 + 2);
    assert_eq!(
        red(&sandbox, "--set /deck/a/control/mode=high --set /deck/a/control/strength=20"),
        4 * 20 + 40
    );
}

#[test]
fn links_of_a_chain_play_alone() {
    let gather = "@group(0) @binding(0) var xyzTex: texture_2d<f32>;
        @fragment fn main(@builtin(position) at: vec4f) -> @location(0) vec4f {
            return textureLoad(xyzTex, vec2i(at.xy), 0) * vec4f(0.5, 1.0, 1.0, 1.0);
        }";
    let flat = "@fragment fn main() -> @location(0) vec4f { return vec4f(1.0, 0.0, 0.0, 1.0); }";
    let passes = json!([
        { "program": "gather", "inputs": { "xyzTex": "global_xyz" }, "outputs": { "out": "global_xyz" } },
        { "program": "flat", "outputs": { "out": "outputTex" } },
    ]);
    let picture = from_library(json!({ "passes": passes }), &[("gather", gather), ("flat", flat)])
        .render("e");
    // The particles lay down a tenth of white a pixel, which is a fifth when they gather in one half.
    let expected = 255.0 * (1.0 - (-1.5 * 0.2_f64).exp());
    let green = |columns: std::ops::Range<u32>| {
        let pixels = picture.enumerate_pixels().filter(|(x, ..)| columns.contains(x));
        pixels.map(|(.., pixel)| f64::from(pixel[1])).sum::<f64>() / f64::from(32 * 36)
    };
    let [left, right] = [green(0..32), green(32..64)];
    assert!((left / expected - 1.0).abs() < 0.1 && right == 0.0, "{left} and {right}");

    let passes = json!([{ "program": "flat", "inputs": { "unused": "inputTex3d" }, "outputs": { "out": "solid" } }]);
    let volume = json!({ "textures": { "solid": { "width": 4, "height": 16 } }, "outputTex3d": "solid", "passes": passes });
    let picture = from_library(volume, &[("flat", flat)]).render("e");
    assert!(colour_at(&picture, 0.5, 0.5)[0] > 100 && colour_at(&picture, 0.02, 0.5) == [0; 3]);
}

#[test]
fn library_effects_hear_the_sound_or_say_what_they_lack() {
    let scope = "@group(0) @binding(0) var<uniform> audioWaveform: array<vec4f, 32>;
        @fragment fn main() -> @location(0) vec4f { return vec4f(audioWaveform[31].xyz * 0.8, 1.0); }";
    let definition =
        json!({ "passes": [{ "program": "scope", "outputs": { "out": "outputTex" } }] });
    assert_all(&from_library(definition.clone(), &[("scope", scope)]).render("e"), [102; 3]);
    let external = from_library(with(definition, &json!({ "externalTexture": "textTex" })), &[]);
    assert_refused(&external, "e", "ERR_UNSUPPORTED", "e:", "text or video");
}
