//! JavaScript hooks: what they can do to a frame, and what happens when they misbehave.

use crate::native::{WHITE, assert_refused, claims, examples, scene};
use crate::support::{Sandbox, assert_all, colour_at};

fn scripted(yaml: &str, wgsl: &str, script: &str) -> Sandbox {
    let sandbox = scene(&format!("script: main.js\n{yaml}"), wgsl);
    sandbox.write("s/main.js", script);
    sandbox
}

/// Its red is the uniform `level`, out of 255.
fn meter(script: &str) -> Sandbox {
    let wgsl = "fn scene() -> vec3f { return vec3f(uniforms.level / 255.0, 1.0, 0.0); }";
    scripted("uniforms: { level: 0 }\nbuffers: { data: { count: 1 } }", wgsl, script)
}

#[test]
fn the_reference_example_drops_its_ball() {
    let page = include_str!("../../docs/scripts.md");
    let sandbox = scene(
        examples(page, "yaml")[0].trim_start_matches("version: 1"),
        examples(page, "wgsl")[0],
    );
    sandbox.write("s/bounce.js", examples(page, "js")[0]);
    // Ten steps of 0.1 s at a gravity of 1 fall 0.55.
    let picture = sandbox.render("s --frames 10 --fps 10");
    assert_eq!((colour_at(&picture, 0.5, 0.55), colour_at(&picture, 0.5, 0.1)), (WHITE, [0; 3]));
}

#[test]
fn a_script_sets_uniforms_writes_buffers_and_steers_passes() {
    let yaml = "
controls: { gain: { max: 9, default: 2 }, on: { type: bool, default: true } }
uniforms: { first: 0, seen: [0, 0, 0, 0], turn: { type: mat3 } }
buffers: { data: { type: u32, count: 4 } }
passes: [{ compute: count, over: 1 }, { compute: count, over: 1, name: never }, {}]";
    let script = "import { Effect } from 'lumadeck';
import { twice } from './lib/maths.js';
export default class extends Effect {
  onInit({ writeBuffer }) {
    this.state.calls = 0;
    writeBuffer('data', new Uint32Array([9, 7, 8, 9]).subarray(1, 3), 4);
    return { first: twice(21) };
  }
  async onUpdate({ frame, width, controls, audio, repeatPass }) {
    repeatPass('count', 5);
    await this.context.skipPass('never');
    const seen = [++this.state.calls, frame, width, audio.spectrum.length + audio.kick];
    return { seen, gain: controls.on === true && controls.gain + 1, turn: [1, 2, 3, 4, 5, 6, 7, 8, 9] };
  }
}";
    let wgsl = claims(&[
        "uniforms.first == 42.0 && all(uniforms.seen == vec4f(3, 2, 64, 128))",
        "controls.gain == 3.0 && uniforms.turn[2].y == 8.0",
        "data[0] == 15u && data[1] == 7u && data[2] == 8u && data[3] == 0u",
    ]) + "fn count() { data[0] += 1u; }";
    let sandbox = scripted(yaml, &wgsl, script);
    let maths = "import two from '../two.json' with { type: 'json' };\nexport const twice = (n) => n * two.value;";
    sandbox.write("s/lib/maths.js", maths);
    sandbox.write("s/two.json", r#"{ "value": 2 }"#);
    assert_all(&sandbox.render("s --frames 3"), WHITE);
}

#[test]
fn each_deck_has_its_own_state_and_each_is_destroyed() {
    let sandbox = meter(
        "let level = 0;
        export function onUpdate() { return { level: level += 10 }; }
        export function onDestroy() { console.log('gone at', level); }",
    );
    let output =
        sandbox.run("render s --b s --set /mix/crossfade=0.5 --frames 4 --size 8x8 --out a.png");
    assert_all(&sandbox.picture("a.png"), [40, 255, 0]);
    assert_eq!(
        String::from_utf8_lossy(&output.stderr).matches("gone at 40").count(),
        2,
        "{output:?}"
    );
}

#[test]
fn random_numbers_repeat_from_run_to_run() {
    let sandbox = meter("export const onUpdate = () => ({ level: Math.random() * 255 });");
    let [a, b, later] = [1, 1, 2].map(|frames| sandbox.render(&format!("s --frames {frames}")));
    assert!(a == b && a != later);
}

#[test]
fn a_script_that_misbehaves_is_switched_off_and_the_picture_goes_on() {
    for (fault, words) in [
        ("null.x;", "ERR_SCRIPT]"),
        ("for (;;) try { for (;;); } catch {}", "ERR_SCRIPT_TIME"),
        ("const again = () => Promise.resolve().then(again); again();", "ERR_SCRIPT_TIME"),
        ("/(a+)+b/.test('a'.repeat(99));", "ERR_SCRIPT_TIME"),
        ("for (const kept = []; ; ) kept.push(new Uint8Array(1e7));", "ERR_SCRIPT_MEMORY"),
        ("const deep = () => 1 + deep(); deep();", "stack"),
        ("return { levle: 1 };", "Did you mean `level`?"),
        ("return { level: NaN };", "ERR_UNIFORM_COERCE"),
        ("writeBuffer('data', [1, 2, 3, 4, 5]);", "ERR_BUFFER_BOUNDS"),
        ("return import('./other.js');", "ERR_SCRIPT_IMPORT"),
    ] {
        let sandbox = meter(&format!(
            "export function onUpdate({{ frame, writeBuffer }}) {{
                if (frame == 2) {{ {fault} }}
                return {{ level: 100 + 10 * frame }};
            }}"
        ));
        sandbox.write("s/other.js", "");
        let output = sandbox.run("render s --frames 5 --size 8x8 --out a.png");
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(said.contains(words) && said.contains("main.js"), "{fault}: {said}");
        assert_all(&sandbox.picture("a.png"), [110, 255, 0]);
    }
}

#[test]
fn a_script_has_no_files_or_network() {
    let names = "require, process, std, os, fetch, XMLHttpRequest, WebSocket, setTimeout";
    let script = format!("const {{ {names} }} = globalThis;
        export const onInit = () => ({{ level: [{names}].filter((one) => one === undefined).length }});");
    assert_all(&meter(&script).render("s"), [8, 255, 0]);
}

#[test]
fn imports_stay_inside_the_library_folder() {
    let importing = |name: &str| {
        let sandbox = meter(&format!(
            "\nimport {{ level }} from '{name}';\nexport const onInit = () => ({{ level }});"
        ));
        sandbox.write("outside.js", "export const level = 7;");
        sandbox
    };
    for name in ["../outside.js", "std", "./missing.js"] {
        assert_refused(&importing(name), "s", "ERR_SCRIPT_IMPORT", "main.js:2", name);
    }
    assert_all(&importing("../outside.js").render("s --library ."), [7, 255, 0]);
    #[cfg(unix)]
    {
        let sandbox = importing("./link.js");
        std::os::unix::fs::symlink(sandbox.path("outside.js"), sandbox.path("s/link.js")).unwrap();
        assert_refused(&sandbox, "s", "ERR_SCRIPT_IMPORT", "main.js:2", "inside");
    }
}

#[test]
fn a_syntax_error_names_its_file_and_line() {
    let sandbox = meter("import './part.js';");
    sandbox.write("s/part.js", "\n\nlet = = 1;");
    assert_refused(&sandbox, "s", "ERR_SCRIPT", "part.js:3", "SyntaxError");
}
