//! Shadertoy shaders and plain GLSL, drawn by the real binary.

use image::{Rgba, RgbaImage};
use serde_json::{Value, json};

use crate::support::{Sandbox, assert_all, colour_at};

const GREEN: [u8; 3] = [0, 255, 0];

/// A tab that is green where `test` holds.
fn verdict(test: &str) -> String {
    format!(
        "void mainImage(out vec4 c, vec2 p) {{ c = ({test}) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1); }}"
    )
}

fn input(
    channel: u32,
    kind: &str,
    id: &str,
    path: &str,
    [filter, wrap, vflip]: [&str; 3],
) -> Value {
    let sampler = json!({ "filter": filter, "wrap": wrap, "vflip": vflip, "srgb": "false" });
    json!({ "channel": channel, "type": kind, "id": id, "filepath": path, "sampler": sampler })
}

fn tab(kind: &str, output: &str, code: &str, inputs: &[Value]) -> Value {
    json!({ "type": kind, "code": code, "inputs": inputs, "outputs": [{ "id": output, "channel": 0 }] })
}

fn export(sandbox: &Sandbox, tabs: &[Value]) {
    sandbox.write(
        "a.json",
        json!([{ "ver": "0.1", "info": { "name": "A" }, "renderpass": tabs }]).to_string(),
    );
}

/// Red above blue.
pub fn write_flag(sandbox: &Sandbox, name: &str) {
    let flag = RgbaImage::from_fn(4, 4, |_, y| {
        Rgba(if y < 2 { [255, 0, 0, 255] } else { [0, 0, 255, 255] })
    });
    flag.save(sandbox.write(name, "")).unwrap();
}

#[test]
fn every_probe_is_pure_green() {
    let sandbox = Sandbox::new();
    let probes =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/shadertoy-probes")).unwrap();
    let probes: Vec<_> = probes.map(|entry| entry.unwrap()).collect();
    assert!(probes.len() >= 20);
    for probe in probes {
        let name = probe.file_name().into_string().unwrap();
        sandbox.write(&name, std::fs::read(probe.path()).unwrap());
        let picture = sandbox.render(&format!("{name} --size 8x4 --frames 3"));
        assert!(picture.pixels().all(|pixel| pixel.0 == [0, 255, 0, 255]), "{name}");
    }
}

#[test]
fn the_standard_uniforms_have_the_sites_values() {
    let sandbox = Sandbox::new();
    let test = "iResolution == vec3(64, 36, 1) && iFrame == 2 && abs(iTime - 3.04) < 1e-4
        && abs(iTimeDelta - .02) < 1e-5 && abs(iFrameRate - 50.) < .01 && iSampleRate == 44100.
        && iMouse.xy == vec2(16, 27) && iChannelResolution[0].xy == vec2(512, 2) && iChannelResolution[1].x == 0.";
    sandbox.write("a.glsl", verdict(test));
    assert_all(
        &sandbox.render("a.glsl --frames 3 --fps 50 --start 3 --set /deck/a/mouse=0.25,0.75"),
        GREEN,
    );
}

#[test]
fn a_lone_file_hears_the_music() {
    let sandbox = Sandbox::new();
    let row = |n| format!("texelFetch(iChannel0, ivec2(4, {n}), 0).r");
    sandbox.write("a.glsl", verdict(&format!("{} > .3 && {} > 0.", row(0), row(1))));
    assert_all(&sandbox.render("a.glsl --audio demo --start 20"), GREEN);
    assert_all(&sandbox.render("a.glsl --start 20"), [255, 0, 0]);
}

#[test]
fn the_users_own_texture_replaces_the_stand_in_and_is_sampled_as_declared() {
    let sandbox = Sandbox::new();
    let path = "/media/a/f735bee5b64e.png";
    let inputs = [
        input(0, "texture", "Xsf3zn", path, ["nearest", "repeat", "true"]),
        input(1, "texture", "Xsf3zn", path, ["mipmap", "clamp", "false"]),
    ];
    export(
        &sandbox,
        &[
            tab("image", "4dfGRr", &verdict("iChannelResolution[0].xy == vec2(256)"), &inputs),
            tab("sound", "", "", &[]),
        ],
    );
    let said =
        String::from_utf8(sandbox.run("render a.json --size 8x8 --out a.png").stderr).unwrap();
    assert!(
        said.contains("RGBA Noise Medium")
            && said.contains("f735bee5b64e.png")
            && said.contains("sound tab"),
        "{said}"
    );
    assert_all(&sandbox.picture("a.png"), GREEN);

    write_flag(&sandbox, "home/media/f735bee5b64e.png");
    let test = "texture(iChannel0, vec2(.5, 1.49)).b == 1. && texture(iChannel0, vec2(.5, .51)).r == 1.
        && texture(iChannel1, vec2(.5, 1.1)).b == 1. && abs(textureLod(iChannel1, vec2(0), 2.).r - .5) < .01";
    export(&sandbox, &[tab("image", "4dfGRr", &verdict(test), &inputs)]);
    assert_all(&sandbox.render("a.json"), GREEN);
}

#[test]
fn a_cube_tab_is_read_back_by_direction_beside_stock_cubes_volumes_and_keys() {
    let sandbox = Sandbox::new();
    let plain = ["linear", "clamp", "false"];
    let inputs = [
        input(0, "cubemap", "4dX3Rr", "/media/previz/cubemap00.png", plain),
        input(1, "cubemap", "4sX3zn", "/media/a/793a1056.png", plain),
        input(2, "volume", "4sfGRr", "/media/a/27012b4e.bin", plain),
        input(3, "keyboard", "4dXGRr", "/presets/tex00.jpg", plain),
    ];
    let ray = "normalize(vec3(sin(p * 1.7), cos(p.x + p.y)))";
    let test = format!(
        "distance(texture(iChannel0, {ray}).xyz, {ray}) < .01
        && texture(iChannel1, vec3(0, 1, 0)).b > 2. * texture(iChannel1, vec3(0, -1, 0)).b
        && textureSize(iChannel2, 0) == ivec3(32) && textureSize(iChannel3, 0) == ivec2(256, 3)"
    );
    let cube = "void mainCubemap(out vec4 c, vec2 p, vec3 from, vec3 ray) { c = ray.xyzz; }";
    export(
        &sandbox,
        &[tab("image", "4dfGRr", &verdict(&test), &inputs), tab("cubemap", "4dX3Rr", cube, &[])],
    );
    assert_all(&sandbox.render("a.json"), GREEN);
}

#[test]
fn both_kinds_of_project_config_wire_the_same_picture() {
    let older = json!({ "meta": { "title": "T" }, "passes": {
        "BufferA": { "source": "count.glsl", "channels": { "iChannel0": { "buffer": "BufferA" } } },
        "Image": { "channels": {
            "iChannel0": { "buffer": "BufferA" },
            "iChannel1": { "buffer": "BufferA", "previous": true },
            "iChannel2": { "texture": "sky.png" } } } } });
    let newer = json!({ "mode": "shadertoy",
        "BufferA": { "source": "count.glsl", "iChannel0": "BufferA" },
        "Image": {
            "iChannel0": { "buffer": "BufferA", "current": true },
            "iChannel1": { "buffer": "BufferA", "current": false },
            "iChannel2": "./sky.png" } });
    for (name, config) in [("shadertoy.config.json", older), ("config.json", newer)] {
        let sandbox = Sandbox::new();
        sandbox.write(&format!("p/{name}"), config.to_string());
        sandbox.write("p/common.glsl", "#define AT(channel) texelFetch(channel, ivec2(p), 0).x");
        sandbox.write(
            "p/count.glsl",
            "void mainImage(out vec4 c, vec2 p) { c.x = AT(iChannel0) + 1.; }",
        );
        write_flag(&sandbox, "p/sky.png");
        // One picture, looked up by direction and by position.
        let sky =
            "texture(iChannel2, vec3(1, 1, 0)).r == 1. && texture(iChannel2, vec2(.25)).b == 1.";
        sandbox.write(
            "p/image.glsl",
            verdict(&format!("AT(iChannel0) == 3. && AT(iChannel1) == 2. && {sky}")),
        );
        assert_all(&sandbox.render("p --frames 3"), GREEN);
    }
}

#[test]
fn a_plain_main_gets_its_position_the_music_and_its_own_controls() {
    let sandbox = Sandbox::new();
    let shader = "#version 300 es\nprecision highp float;\nuniform float u_energy;\nuniform float level; // = 0.2, 0..1
        in vec2 v_uv;\nout vec4 outColor;
        void main() { outColor = vec4(v_uv.y > .5, u_energy > 0. && u_res.x == 64., level, 1); }";
    sandbox.write("a.frag", shader);
    assert_eq!(colour_at(&sandbox.render("a.frag"), 0.5, 0.9), [0, 0, 51]);
    let played = sandbox.render("a.frag --audio demo --start 20 --set /deck/a/control/level=0.6");
    assert_eq!(colour_at(&played, 0.5, 0.1), [255, 255, 153]);
}

#[test]
fn a_shader_that_kills_the_compiler_fails_alone() {
    let sandbox = Sandbox::new();
    // glslang recurses once for each term, until its stack overflows.
    sandbox.write("all/a.glsl", verdict(&format!("iTime{} > 0.", "+p.x".repeat(400_000))));
    sandbox.write("all/b.glsl", verdict("true"));
    let output = sandbox.run("check --compile-only --json all");
    assert_eq!(output.status.code(), Some(1));
    let lines: Vec<Value> = serde_json::Deserializer::from_slice(&output.stdout)
        .into_iter()
        .map(Result::unwrap)
        .collect();
    assert!(
        lines[0]["errors"][0]["code"].as_str().unwrap().starts_with("ERR_COMPILER_"),
        "{}",
        lines[0]
    );
    assert_eq!(lines[1]["ok"], true);
}
