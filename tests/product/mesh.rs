//! Mesh scenes. The tone map is off, so a pixel is the scene's own light, encoded.

use image::RgbaImage;
use serde_json::json;

use crate::support::{Sandbox, assert_all, colour_at, is_near};

/// From 10 away, it sees from -2 to 2 each way on a square picture.
const FRONT: &str = "camera: { position: [0, 0, 10], fov: 22.62 }";

fn render(sandbox: &Sandbox, yaml: &str, more: &str) -> RgbaImage {
    sandbox.write("m/scene.yaml", format!("version: 1\nkind: mesh\n{yaml}\n"));
    sandbox.render(&format!("m --size 64x64 --set /fx/tonemap/amount=0 {more}"))
}

#[track_caller]
fn assert_at(picture: &RgbaImage, [x, y]: [f32; 2], expected: [u8; 3]) {
    let colour = colour_at(picture, 0.5 + x / 4.0, 0.5 - y / 4.0);
    assert!(is_near(colour, expected, 2), "({x}, {y}) is {colour:?}, not {expected:?}");
}

#[test]
fn a_hex_colour_is_made_linear_on_load() {
    let sandbox = Sandbox::new();
    let wall =
        "objects: { wall: { shape: box, scale: [9, 9, 1], colour: \"#ff5900\", unlit: true } }";
    assert_all(&render(&sandbox, &format!("{FRONT}\n{wall}"), ""), [255, 89, 0]);
    // A shader after it sees 0.0999 of green, not 0.349.
    sandbox.write(
        "m/scene.wgsl",
        "fn scene(uv: vec2f) -> vec3f { return vec3f(f32(abs(picture(uv).g - 0.0999) < 0.001)); }",
    );
    assert_all(&render(&sandbox, &format!("{FRONT}\n{wall}"), ""), [255; 3]);
}

#[test]
fn nearer_things_hide_further_ones_and_instances_are_moved_and_smoothed() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "m/scene.wgsl",
        "fn row(given: Vertex) -> Vertex {
            var moved = given;
            moved.position = 0.25 * given.position + vec3f(f32(given.instance) - 1.0, 1.0 + audio.bass, 0.0);
            return moved;
        }",
    );
    let objects = "objects:
  near: { shape: sphere, scale: 0.5, position: [-0.5, -1, 1], colour: [1, 0, 0], unlit: true }
  far: { shape: box, scale: [1, 0.3, 0.1], position: [0, -1, 0], colour: [0, 1, 0], unlit: true }
  glass: { shape: box, scale: 0.2, position: [0.8, -1, 0.5], colour: [0, 0, 1], unlit: true, blend: add }
  row: { shape: sphere, instances: 3, vertex: row, unlit: true }";
    let picture = render(&sandbox, &format!("{FRONT}\n{objects}"), "");
    assert_at(&picture, [-0.5, -1.0], [255, 0, 0]);
    assert_at(&picture, [0.3, -1.0], [0, 255, 0]);
    assert_at(&picture, [0.8, -1.0], [0, 255, 255]);
    for (x, level) in [(-1.0, 255), (-0.5, 0), (0.0, 255), (1.0, 255), (1.6, 0)] {
        assert_at(&picture, [x, 1.0], [level; 3]);
    }
    let partial = picture.rows().take(32).flatten().filter(|pixel| (30..225).contains(&pixel[0]));
    assert!(partial.count() > 30, "the balls' edges are not smoothed");

    let loud = render(&sandbox, &format!("{FRONT}\n{objects}"), "--audio demo --start 8");
    let top = |picture: &RgbaImage| (0..64).position(|y| picture[(32, y)][0] > 128).unwrap();
    assert!(top(&loud) + 2 < top(&picture), "the bass does not lift the row");
}

#[test]
fn the_light_follows_lambert_and_casts_a_shadow() {
    let sandbox = Sandbox::new();
    let scene = |shadows: bool| {
        format!(
            "{FRONT}
light: {{ towards: [-1, 0, 1], ambient: 0, shadows: {shadows} }}
objects:
  wall: {{ shape: plane, scale: 3, rotation: [90, 0, 0], colour: [0.5, 0.5, 0.5], roughness: 1 }}
  block: {{ shape: box, scale: 0.3, position: [0, 0, 1] }}"
        )
    };
    // Half of the light at 45 degrees is 0.354, less the 3% that the gloss takes.
    let lit = [158; 3];
    let picture = render(&sandbox, &scene(true), "");
    assert_at(&picture, [1.0, 0.0], [0; 3]);
    for at in [[-1.0, 0.0], [1.0, 0.6], [1.9, 0.0]] {
        assert_at(&picture, at, lit);
    }
    assert_at(&render(&sandbox, &scene(false), ""), [1.0, 0.0], lit);
}

/// A square from 0 to 0.5, whose right side is skinned to a joint. One animation lifts that joint by 1
/// in 2 seconds, and another morphs the whole square 1 to the left. Its texture is red over blue.
fn write_model(sandbox: &Sandbox) {
    let floats: [(&str, &[f32]); 7] = [
        ("VEC3", &[0.0, 0.0, 0.0, 0.5, 0.0, 0.0, 0.0, 0.5, 0.0, 0.5, 0.5, 0.0]),
        ("VEC2", &[0.0, 1.0, 1.0, 1.0, 0.0, 0.0, 1.0, 0.0]),
        ("VEC4", &[[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0]].concat().repeat(2)),
        ("VEC3", &[-1.0, 0.0, 0.0].repeat(4)),
        ("SCALAR", &[0.0, 2.0]),
        ("VEC3", &[0.0, 0.0, 0.0, 0.0, 1.0, 0.0]),
        ("SCALAR", &[0.0, 1.0]),
    ];
    let mut bytes = [0, 1, 0, 0].repeat(4);
    let mut accessors =
        vec![json!({ "bufferView": 0, "componentType": 5121, "count": 4, "type": "VEC4" })];
    for (shape, numbers) in floats {
        let count =
            numbers.len() / shape.strip_prefix("VEC").map_or(1, |lanes| lanes.parse().unwrap());
        accessors.push(json!({
            "bufferView": 0, "byteOffset": bytes.len(), "componentType": 5126, "count": count, "type": shape,
            "min": [0, 0, 0], "max": [1, 1, 1],
        }));
        bytes.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
    }
    let animation = |name: &str, node: u32, path: &str, output: u32| {
        let channel = json!({ "sampler": 0, "target": { "node": node, "path": path } });
        json!({ "name": name, "channels": [channel], "samplers": [{ "input": 5, "output": output }] })
    };
    let attributes = json!({ "JOINTS_0": 0, "POSITION": 1, "TEXCOORD_0": 2, "WEIGHTS_0": 3 });
    let model = json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0, 1] }],
        "nodes": [{ "mesh": 0, "skin": 0 }, { "children": [2] }, {}],
        "skins": [{ "joints": [1, 2] }],
        "meshes": [{ "primitives": [{ "attributes": attributes, "mode": 5, "material": 0, "targets": [{ "POSITION": 4 }] }] }],
        "materials": [{ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } }, "extensions": { "KHR_materials_unlit": {} } }],
        "textures": [{ "source": 0, "sampler": 0 }],
        "samplers": [{ "magFilter": 9728 }],
        "images": [{ "uri": "red%20blue.png" }],
        "animations": [animation("Lift", 2, "translation", 6), animation("Slide", 0, "weights", 7)],
        "accessors": accessors,
        "bufferViews": [{ "buffer": 0, "byteLength": bytes.len() }],
        "buffers": [{ "uri": "square.bin", "byteLength": bytes.len() }],
    });
    sandbox.write("m/square.gltf", model.to_string());
    sandbox.write("m/square.bin", bytes);
    let texture = RgbaImage::from_raw(1, 2, vec![255, 0, 0, 255, 0, 0, 255, 255]).unwrap();
    texture.save(sandbox.path("m/red blue.png")).unwrap();
}

#[test]
fn a_model_is_textured_skinned_morphed_and_stretched_to_beats() {
    let sandbox = Sandbox::new();
    write_model(&sandbox);
    let shown = |keys: &str, more: &str| {
        render(
            &sandbox,
            &format!("{FRONT}\nobjects: {{ m: {{ model: square.gltf, {keys} }} }}"),
            more,
        )
    };
    let (red, blue, black) = ([255, 0, 0], [0, 0, 255], [0; 3]);
    let fitted = shown("animation: false", "--start 1");
    for (at, colour) in [([-0.9, 0.9], red), ([0.9, -0.9], blue), ([1.2, 0.0], black)] {
        assert_at(&fitted, at, colour);
    }
    // Half way through its second lap, the right side is 0.5 up.
    let lifted = shown("fit: false, scale: 2", "--start 3");
    for (at, colour) in
        [([0.9, 1.7], red), ([0.9, 1.1], blue), ([0.9, 0.6], black), ([0.1, 1.4], black)]
    {
        assert_at(&lifted, at, colour);
    }
    // Three quarters of one beat at 120 a minute.
    let slid = shown(
        "fit: false, scale: 2, animation: slide, beats: 1",
        "--set /tempo/bpm=120 --fps 8 --frames 4",
    );
    for (at, colour) in [([-1.4, 0.8], red), ([-0.6, 0.2], blue), ([-0.3, 0.2], black)] {
        assert_at(&slid, at, colour);
    }
    assert_eq!(sandbox.render("m/square.gltf")[(32, 24)][0], 0, "alone, its lower half is blue");
    assert!(sandbox.picture("frame.png")[(32, 24)][2] > 200);
}

#[test]
fn faults_name_their_place_and_remedy() {
    let sandbox = Sandbox::new();
    write_model(&sandbox);
    let text = std::fs::read_to_string(sandbox.path("m/square.gltf")).unwrap();
    sandbox.write(
        "m/cut.gltf",
        text.replace("square.bin", "data:application/octet-stream;base64,AAAAAA=="),
    );
    sandbox.write("m/loop.gltf", text.replace("\"children\":[2]", "\"children\":[1]"));
    sandbox.write(
        "m/packed.gltf",
        text.replacen('{', "{\"extensionsRequired\":[\"KHR_draco_mesh_compression\"],", 1),
    );
    for (object, place, words) in [
        ("shape: spere", "scene.yaml:4", "`sphere`"),
        ("shape: box\n    colour: #ff5900", "scene.yaml:5", "needs quotes"),
        ("shape: box\n    vertex: wobble", "scene.yaml:5", "fn wobble(given: Vertex) -> Vertex"),
        ("shape: sphere\n    instances: 1e9", "scene.yaml:3", "fewer `instances`"),
        ("model: square.gltf\n    animation: Lfit", "scene.yaml:5", "`Lift`"),
        ("model: cut.gltf", "cut.gltf", "runs past its data"),
        ("model: loop.gltf", "loop.gltf", "do not form a tree"),
        ("model: packed.gltf", "packed.gltf", "KHR_draco_mesh_compression"),
    ] {
        sandbox.write("m/scene.yaml", format!("version: 1\nobjects:\n  thing:\n    {object}\n"));
        let output = sandbox.run("check --compile-only m");
        let report = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            !output.status.success() && report.contains(place) && report.contains(words),
            "{object}\n{report}"
        );
    }
}
