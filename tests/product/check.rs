//! The gate passes all that is shipped, and each of its tests fails a scene that was broken for it.

use serde_json::Value;

use crate::support::Sandbox;

/// Moves by itself, and answers the bass.
const SOUND: &str =
    "vec3f(0.1 + 0.5 * audio.bass, 0.3 + 0.2 * sin(9.0 * uv.x + 3.0 * frame.time), 0.0)";

/// The lines of `check --json`, whose status must agree with them.
fn verdicts(sandbox: &Sandbox, arguments: &str) -> Vec<Value> {
    let output = sandbox.run(&format!("check --json {arguments}"));
    let text = String::from_utf8(output.stdout).unwrap();
    let verdicts: Vec<Value> =
        text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let all_ok = verdicts.iter().all(|verdict| verdict["ok"] == true);
    assert_eq!(
        output.status.code(),
        Some(i32::from(!all_ok)),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    verdicts
}

fn codes<'a>(verdict: &'a Value, list: &str) -> Vec<&'a str> {
    verdict[list]
        .as_array()
        .unwrap()
        .iter()
        .map(|report| report["code"].as_str().unwrap())
        .collect()
}

/// Checks the folder `all`, in which each item is named here with the errors that it must get.
#[track_caller]
fn assert_errors(sandbox: &Sandbox, expected: &[(&str, &[&str])]) -> Vec<Value> {
    let verdicts = verdicts(sandbox, "all");
    assert_eq!(verdicts.len(), expected.len());
    let in_order = expected.iter().map(|(name, errors)| {
        let is_named = |verdict: &&Value| {
            std::path::Path::new(verdict["path"].as_str().unwrap()).ends_with(name)
        };
        let verdict = verdicts.iter().find(is_named).unwrap();
        assert_eq!(codes(verdict, "errors"), *errors, "{verdict}");
        verdict.clone()
    });
    in_order.collect()
}

#[test]
fn the_shipped_library_passes_with_no_warning() {
    let sandbox = Sandbox::new();
    let verdicts = verdicts(&sandbox, "");
    let is_clean = |verdict: &&Value| {
        verdict["ok"] == true
            && verdict["ambient"] == false
            && codes(verdict, "warnings").is_empty()
    };
    let faulty: Vec<_> =
        verdicts.iter().filter(|verdict| !is_clean(verdict)).map(Value::to_string).collect();
    assert!(faulty.is_empty(), "{}", faulty.join("\n"));

    let scenes: Vec<Value> = serde_json::from_str(&sandbox.succeed("list scenes --json")).unwrap();
    assert!(verdicts.len() > scenes.len());
    for (kind, least) in [("fragment", 13), ("compute", 8), ("canvas", 4), ("mesh", 3)] {
        assert!(scenes.iter().filter(|scene| scene["kind"] == kind).count() >= least, "{kind}");
    }
}

#[test]
fn each_fault_of_a_scene_is_named() {
    let sandbox = Sandbox::new();
    let scene = |name: &str, yaml, colour: &str| {
        sandbox.scene(&format!("all/{name}"), yaml, &format!("return {colour};"))
    };
    scene("sound", "audio: [bass]", SOUND);
    scene("typo", "", "vec3f(audio.base)");
    scene("black", "", "vec3f(0.01 * audio.bass)");
    scene("frozen", "", "vec3f(uv, 0.0)");
    scene("deaf", "", "vec3f(uv, fract(frame.time))");
    scene("faint", "", "vec3f(0.004 * audio.bass, uv.x, fract(frame.time))");
    scene("boastful", "audio: [bass, treble]", SOUND);
    scene(
        "dead-knob",
        "controls: { used: {}, unused: {} }",
        &format!("{SOUND} + 0.2 * controls.used"),
    );
    scene("nan", "", &format!("{SOUND} + 0.1 * sqrt(0.9 - uv.y)"));
    scene(
        "blob",
        "hints: { linear: true }",
        &format!("({SOUND} + 0.1) * (1.0 + 90.0 * audio.kick)"),
    );
    scene("white", "", &format!("vec3f(step(0.7, dot({SOUND}, vec3f(1.0))))"));
    let verdicts = assert_errors(
        &sandbox,
        &[
            ("typo", &["ERR_SHADER_COMPILE"]),
            ("boastful", &["ERR_DEAF_SIGNAL"]),
            ("dead-knob", &["ERR_DEAD_CONTROL"]),
            ("black", &["ERR_BLACK"]),
            ("frozen", &["ERR_NOT_REACTIVE", "ERR_FROZEN"]),
            ("deaf", &["ERR_NOT_REACTIVE"]),
            ("faint", &["ERR_NOT_REACTIVE"]),
            ("nan", &["ERR_NAN"]),
            ("blob", &["ERR_WHITE_BLOB"]),
            ("white", &[]),
            ("sound", &[]),
        ],
    );
    let error = |index: usize, key: &str| verdicts[index]["errors"][0][key].to_string();
    assert!(error(0, "file").contains("scene.wgsl") && error(0, "line") == "2");
    assert!(error(1, "message").contains("`treble`"));
    assert!(error(2, "message").contains("`unused`"));
}

#[test]
fn a_scene_with_alpha_is_judged_over_what_it_covers() {
    let sandbox = Sandbox::new();
    let scene = |name: &str, hints: &str, colour: &str| {
        let yaml = format!("version: 1\naudio: [bass]\nhints: {{ {hints} }}");
        sandbox.write(&format!("all/{name}/scene.yaml"), yaml);
        let wgsl = format!("fn scene(uv: vec2f) -> vec4f {{ return {colour}; }}");
        sandbox.write(&format!("all/{name}/scene.wgsl"), wgsl);
    };
    let bar = "vec4f(0.5 + 0.1 * audio.bass, 0.0, 0.0, 1.0) * f32(uv.y < 0.1)";
    scene("bar", "", bar);
    scene("opaque-bar", "alpha: opaque", bar);
    scene("shutter", "", "vec4f(0.0, 0.0, 0.0, f32(uv.y < 0.2 + 0.2 * audio.bass))");
    scene("speck", "", "vec4f(audio.bass, 0.0, 0.0, 1.0) * f32(all(uv < vec2f(0.035)))");
    scene("clear", "", &format!("vec4f({SOUND}, 0.0)"));
    let faint = "vec4f(0.004 * audio.bass, uv.x, fract(frame.time), 1.0)";
    scene("faint", "alpha: premultiplied", faint);
    let deaf: &[&str] = &["ERR_NOT_REACTIVE", "ERR_DEAF_SIGNAL"];
    let verdicts = assert_errors(
        &sandbox,
        &[
            ("bar", &[]),
            ("clear", &["ERR_BLACK"]),
            ("opaque-bar", deaf),
            ("shutter", &[]),
            ("speck", deaf),
            ("faint", deaf),
        ],
    );
    assert!(codes(&verdicts[0], "warnings").is_empty());
    assert!(verdicts[1]["errors"][0]["hint"].to_string().contains("alpha: opaque"));
}

#[test]
fn controls_are_tried_where_they_apply() {
    let sandbox = Sandbox::new();
    let controls = "controls:
  mode: { choices: [plain, same, lit] }
  level: { default: 1, requires: { mode: lit } }
  turn: { max: 6.2831853 }
  flash: { type: trigger }
  tint: { type: colour, default: \"#000000\" }
  steps: { type: int, min: 0, max: 4, default: 0, define: STEPS }";
    let blue = "f32(controls.mode == MODE_LIT) * controls.level + abs(sin(controls.turn)) + controls.flash + f32(STEPS)";
    sandbox.scene(
        "all/knobs",
        controls,
        &format!("return {SOUND} + controls.tint + vec3f(0.0, 0.0, {blue});"),
    );
    assert_errors(&sandbox, &[("knobs", &[])]);
}

#[test]
fn randomness_does_not_pass_for_a_reaction() {
    let sandbox = Sandbox::new();
    sandbox.scene(
        "all/dice",
        "script: dice.js\nuniforms: { roll: 0 }",
        "return vec3f(uv, uniforms.roll);",
    );
    sandbox.write(
        "all/dice/dice.js",
        "export function onUpdate() { return { roll: Math.random() }; }",
    );
    let verdicts = assert_errors(&sandbox, &[("dice", &["ERR_NOT_REACTIVE"])]);
    assert_eq!(verdicts[0]["differences"]["music"], 0.0);
}

#[test]
fn growing_memory_and_a_script_that_throws_fail() {
    let sandbox = Sandbox::new();
    let growing = "textures: { heap: { size: 8 + 40 * time } }\npasses: [{ fragment: scene, to: heap }, { copy: heap }]";
    sandbox.scene("all/growing", growing, &format!("return {SOUND};"));
    sandbox.scene("all/throws", "script: late.js", &format!("return {SOUND};"));
    sandbox.write(
        "all/throws/late.js",
        "export function onUpdate({ frame }) { if (frame > 5) throw new Error('late'); }",
    );
    assert_errors(&sandbox, &[("growing", &["ERR_LEAK"]), ("throws", &["ERR_SCRIPT"])]);
}

#[test]
fn effects_must_be_visible_and_transitions_must_not_jump() {
    let sandbox = Sandbox::new();
    let write = |role: &str, name: &str, colour: &str| {
        sandbox.write(
            &format!("all/{name}"),
            format!("fn {role}(uv: vec2f) -> vec4f {{ return {colour}; }}"),
        )
    };
    write("effect", "dims.wgsl", "input(uv) * 0.7");
    write("effect", "hardly-dims.wgsl", "input(uv) * 0.985");
    write("effect", "moves.wgsl", "input(uv + vec2f(12.0 / 1920.0, 0.0))");
    write("effect", "hardly-moves.wgsl", "input(uv + vec2f(3.0 / 1920.0, 0.0))");
    write("effect", "swallows.wgsl", "input(uv) * 0.0");
    write("transition", "fades.wgsl", "mix(input_a(uv), input_b(uv), frame.progress)");
    write("transition", "jumps.wgsl", "mix(input_a(uv), input_b(uv), 0.5 * frame.progress)");
    write("transition", "cuts.wgsl", "mix(input_a(uv), input_b(uv), round(frame.progress))");
    let verdicts = assert_errors(
        &sandbox,
        &[
            ("cuts.wgsl", &[]),
            ("dims.wgsl", &[]),
            ("hardly-dims.wgsl", &["ERR_INVISIBLE_EFFECT"]),
            ("moves.wgsl", &[]),
            ("hardly-moves.wgsl", &["ERR_INVISIBLE_EFFECT"]),
            ("swallows.wgsl", &["ERR_BLACK"]),
            ("fades.wgsl", &[]),
            ("jumps.wgsl", &["ERR_TRANSITION_JUMPS"]),
        ],
    );
    assert_eq!(codes(&verdicts[0], "warnings"), ["ERR_CUT"]);
}

#[test]
fn an_import_that_ignores_the_music_is_ambient() {
    let sandbox = Sandbox::new();
    let write = |name: &str, colour: &str| {
        sandbox.write(
            &format!("all/{name}"),
            format!("void mainImage(out vec4 c, in vec2 p) {{ c = vec4({colour}, 1.0); }}"),
        )
    };
    write("drifts.glsl", "p / iResolution.xy, fract(iTime)");
    write("fades-in.glsl", "vec3(smoothstep(5.0, 20.0, iTime))");
    write("empty.glsl", "vec3(0.0)");
    let verdicts = assert_errors(
        &sandbox,
        &[("drifts.glsl", &[]), ("fades-in.glsl", &[]), ("empty.glsl", &["ERR_BLACK"])],
    );
    assert_eq!(verdicts[0]["ambient"], true);
    assert!(sandbox.succeed("check all/drifts.glsl").contains("ambient"));
}

#[test]
fn a_scene_that_never_returns_costs_only_itself() {
    let sandbox = Sandbox::new();
    sandbox.scene("endless", "script: spin.js", &format!("return {SOUND};"));
    sandbox.write("endless/spin.js", "for (;;) {}");
    let verdicts = verdicts(&sandbox, "--timeout 1 endless missing");
    assert_eq!(codes(&verdicts[0], "errors"), ["ERR_TOO_SLOW"]);
    assert_eq!(verdicts[1]["path"], "missing");
}

#[cfg(target_os = "linux")]
#[test]
fn a_crash_costs_one_item() {
    let sandbox = Sandbox::new();
    sandbox.scene("endless", "script: spin.js", &format!("return {SOUND};"));
    sandbox.write("endless/spin.js", "for (;;) {}");
    sandbox.scene("sound", "", &format!("return {SOUND};"));
    let check = sandbox
        .command("check endless sound")
        .stdout(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    let worker = crate::support::wait_for("the worker", || {
        let children = std::process::Command::new("pgrep")
            .args(["-P", &check.id().to_string()])
            .output()
            .unwrap();
        String::from_utf8(children.stdout).unwrap().lines().next().map(str::to_owned)
    });
    assert!(
        std::process::Command::new("kill").args(["-KILL", &worker]).status().unwrap().success()
    );
    let text = String::from_utf8(check.wait_with_output().unwrap().stdout).unwrap();
    assert!(
        text.contains("FAIL  endless\nerror[ERR_CRASH]") && text.contains("ok    sound"),
        "{text}"
    );
}

#[test]
fn every_new_start_passes_the_gate_under_its_name() {
    let sandbox = Sandbox::new();
    for kind in ["fragment", "compute", "canvas", "mesh", "effect"] {
        let folder = sandbox.succeed(&format!("new {kind} My:{kind}#"));
        assert!(std::path::Path::new(folder.trim()).is_dir());
    }
    let verdicts = verdicts(&sandbox, "home/scenes home/effects");
    assert_eq!(verdicts.len(), 5);
    for verdict in verdicts {
        assert!(verdict["ok"] == true && codes(&verdict, "warnings").is_empty(), "{verdict}");
    }
    assert!(sandbox.succeed("list scenes --json").contains("\"My:mesh#\""));
}

#[test]
fn new_overwrites_nothing() {
    let sandbox = Sandbox::new();
    sandbox.succeed("new fragment ./rings");
    let edited = sandbox.write("rings/scene.wgsl", "an evening's work");
    assert!(sandbox.fail(1, "new compute ./rings").contains("ERR_EXISTS"));
    assert_eq!(std::fs::read_to_string(edited).unwrap(), "an evening's work");
    assert!(sandbox.fail(1, "new fragment aurora").contains("its own scene"));
    sandbox.fail(2, "new fragment ..");
    sandbox.fail(2, "new hologram rings");
}

#[test]
fn the_gallery_replaces_only_its_own_table() {
    let sandbox = Sandbox::new();
    sandbox.scene("home/scenes/mine", "name: <b>|", "return vec3f(0.5, 0.0, 0.0);");
    let page = sandbox.write("my_page.md", "Before");
    sandbox.succeed("gallery my_page.md mine --size 32x18");
    let first = std::fs::read_to_string(&page).unwrap();
    assert!(
        first.starts_with("Before\n") && first.contains(r"![\<b\>\|](my%5Fpage/mine.jpg)"),
        "{first}"
    );
    let colour = crate::support::colour_at(&sandbox.picture("my_page/mine.jpg"), 0.5, 0.5);
    assert!(crate::support::is_near(colour, [128, 0, 0], 8), "{colour:?}");

    sandbox.write("my_page.md", format!("{first}After"));
    sandbox.succeed("gallery my_page.md mine --size 32x18");
    assert_eq!(std::fs::read_to_string(&page).unwrap(), format!("{first}After"));
}

#[test]
fn the_tag_antialias_passes_only_an_effect_that_smooths_edges() {
    let sandbox = Sandbox::new();
    for (name, colour) in
        [("dims", "input(uv) * 0.985"), ("moves", "input(uv + vec2f(3.0 / 1920.0, 0.0))")]
    {
        sandbox.write(&format!("all/{name}/effect.yaml"), "version: 1\ntags: [antialias]");
        sandbox.write(
            &format!("all/{name}/effect.wgsl"),
            format!("fn effect(uv: vec2f) -> vec3f {{ return ({colour}).rgb; }}"),
        );
    }
    assert_errors(
        &sandbox,
        &[("dims", &["ERR_INVISIBLE_EFFECT"]), ("moves", &["ERR_INVISIBLE_EFFECT"])],
    );
}
