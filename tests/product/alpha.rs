//! Alpha from each kind of source, through effects, to a layer's blend.

use std::process::Command;

use image::{Rgba, RgbaImage};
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

/// A white disc whose clear pixels are black, as most programs export them.
fn logo(side: u32) -> RgbaImage {
    RgbaImage::from_fn(side, side, |x, y| {
        let [x, y] = [x, y].map(|own| (own as f32 + 0.5) / side as f32 - 0.5);
        let alpha = (255.0 * (0.4 - x.hypot(y)) * 16.0) as u8;
        if alpha == 0 { Rgba([0; 4]) } else { Rgba([255, 255, 255, alpha]) }
    })
}

fn encode(sandbox: &Sandbox, picture: &str, codec: &str, name: &str) {
    let status = Command::new("ffmpeg")
        .current_dir(sandbox.path(""))
        .args(["-v", "error", "-loop", "1", "-i", picture, "-frames:v", "2"])
        .args(codec.split_whitespace())
        .arg(name)
        .status();
    assert!(status.unwrap().success());
}

/// `layer` is white in the middle and clear in the corners, and `loss` is what its codec may cost.
#[track_caller]
fn assert_clean_edges(sandbox: &Sandbox, layer: &str, loss: u8) {
    let turned = "--set /layer/1/scale=0.7 --set /layer/1/rotation=20";
    for placement in ["", turned] {
        let white = sandbox.render(&format!("white --layer {layer} {placement}"));
        let darkest = white.pixels().flat_map(|pixel| pixel.0).min().unwrap();
        assert!(darkest >= 254 - loss, "{layer} {placement} has a fringe of {darkest}");
    }
    let blue = sandbox.render(&format!("blue --layer {layer}"));
    assert!(is_near(colour_at(&blue, 0.5, 0.5), [255; 3], 1 + loss), "{layer}");
    for corner in [[0.02, 0.02], [0.25, 0.05]] {
        assert_at(&blue, corner, BLUE, layer);
    }
}

#[test]
fn a_picture_keeps_its_alpha_alone_and_as_an_overlay() {
    let sandbox = decks();
    logo(128).save(sandbox.path("logo.png")).unwrap();
    logo(12).save(sandbox.path("small.png")).unwrap();
    assert_clean_edges(&sandbox, "logo.png", 0);
    assert_clean_edges(&sandbox, "small.png --set /layer/1/control/size=0.9", 0);
    assert_eq!(sandbox.render("black --layer logo.png"), sandbox.render("logo.png"));

    native(&sandbox, "empty", "", "fn scene(uv: vec2f) -> vec4f { return vec4f(0.0); }");
    sandbox.write("home/effects/stamp.png", std::fs::read(sandbox.path("logo.png")).unwrap());
    assert_clean_edges(&sandbox, "empty --set /layer/1/fx/stamp/amount=1", 0);

    sandbox.write("word/scene.yaml", "version: 1\nmedia: { text: I }\n");
    assert_clean_edges(&sandbox, "word", 0);
}

#[test]
fn a_clip_keeps_its_alpha_in_every_codec() {
    let sandbox = decks();
    logo(64).save(sandbox.path("logo.png")).unwrap();
    // A lossy codec lets the black of clear pixels into the edge by itself.
    for (name, codec, loss) in [
        ("prores.mov", "-c:v prores_ks -profile:v 4444 -pix_fmt yuva444p10le -qscale:v 1", 2),
        ("png.mov", "-c:v png", 0),
        ("qtrle.mov", "-c:v qtrle", 0),
        ("vp9.webm", "-c:v libvpx-vp9 -lossless 1 -pix_fmt yuva420p", 1),
        ("loop.gif", "-vf split[a][b];[a]trim=end_frame=2,palettegen[p];[b][p]paletteuse", 0),
        // These are scaled as they are decoded.
        ("wide-pixels.mov", "-c:v png -vf setsar=1.1", 1),
    ] {
        encode(&sandbox, "logo.png", codec, name);
        assert_clean_edges(&sandbox, name, loss);
    }
}

#[test]
fn a_picture_without_alpha_is_clear_only_beyond_its_edges() {
    let sandbox = decks();
    RgbaImage::from_pixel(32, 18, Rgba([255, 0, 0, 255])).save(sandbox.path("red.png")).unwrap();
    encode(&sandbox, "red.png", "-c:v qtrle -pix_fmt rgb24", "red.mov");
    for name in ["red.png", "red.mov"] {
        assert_all(&sandbox.render(&format!("blue --layer {name}")), [255, 0, 0]);
        for change in ["size=0.9", "position=0.5,0.4", "position=0.6,0.5", "angle=-10"] {
            let picture =
                sandbox.render(&format!("blue --layer {name} --set /layer/1/control/{change}"));
            assert!(picture.pixels().any(|pixel| pixel.0[..3] == BLUE), "{name} {change}");
        }
        let square = sandbox.render(&format!("blue --layer {name} --size 36x36"));
        assert_at(&square, [0.5, 0.05], BLUE, name);
    }
}

#[test]
fn a_canvas_is_clear_where_nothing_is_drawn() {
    let sandbox = decks();
    std::fs::create_dir(sandbox.path("drawn")).unwrap();
    logo(12).save(sandbox.path("drawn/logo.png")).unwrap();
    encode(&sandbox, "drawn/logo.png", "-c:v png", "drawn/logo.mov");
    let textures = "textures: { still: { image: logo.png }, clip: { video: logo.mov } }";
    sandbox.write("drawn/scene.yaml", format!("version: 1\nkind: canvas\n{textures}\n"));
    for drawing in [
        "ctx.fillStyle = 'white'; ctx.arc(32, 18, 12.3, 0, 7); ctx.fill();",
        "ctx.drawImage(canvas.images.still, 17, 3, 30, 30);",
        "ctx.drawImage(canvas.images.clip, 17, 3, 30, 30);",
    ] {
        let script = format!(
            "const ctx = canvas.getContext('2d');\nexport function onUpdate() {{ {drawing} }}"
        );
        sandbox.write("drawn/scene.js", script);
        assert_clean_edges(&sandbox, "drawn", 0);
    }
}

#[test]
fn a_mesh_is_clear_unless_it_has_a_background() {
    let sandbox = decks();
    let mesh = |rest: &str| {
        let ball = "objects: { ball: { shape: sphere, unlit: true } }";
        sandbox.write("ball/scene.yaml", format!("version: 1\n{ball}\n{rest}\n"));
    };
    let clipped = "ball --set /fx/tonemap/amount=0";
    mesh("");
    assert_clean_edges(&sandbox, clipped, 0);
    assert_eq!(sandbox.render("black --layer ball"), sandbox.render("ball"));

    // Fog fades it into what is under the layer, and not into black.
    mesh("fog: [3.6, 4.3]");
    assert!(
        sandbox.render(&format!("white --layer {clipped}")).pixels().all(|pixel| pixel[0] >= 254)
    );
    let foggy = sandbox.render(&format!("blue --layer {clipped}"));
    assert!(foggy.pixels().filter(|pixel| (40..200).contains(&pixel[0])).count() > 40);

    mesh("background: \"#000000\"");
    assert_at(&sandbox.render("blue --layer ball"), [0.02, 0.02], [0; 3], "a background");
}

#[test]
fn isf_has_straight_alpha_as_a_scene_and_as_an_effect() {
    let sandbox = decks();
    let colour = "vec4(1, 1, 1, smoothstep(.3, .2, distance(isf_FragNormCoord, vec2(.5))))";
    sandbox.write("disc.fs", format!("/*{{}}*/ void main() {{ gl_FragColor = {colour}; }}"));
    let kept = r#"/*{"PASSES": [{"TARGET": "kept"}]}*/"#;
    sandbox.write("kept.fs", format!("{kept} void main() {{ gl_FragColor = {colour}; }}"));
    let cut =
        format!("/*{{}}*/ void main() {{ if ({colour}.a < .5) discard; gl_FragColor = vec4(1); }}");
    sandbox.write("cut.fs", cut);
    for name in ["disc.fs", "kept.fs", "cut.fs"] {
        assert_clean_edges(&sandbox, name, 0);
    }

    let effect = |name: &str, body: &str| {
        let header = r#"/*{"INPUTS": [{"NAME": "inputImage", "TYPE": "image"}]}*/"#;
        sandbox.write(
            &format!("home/effects/{name}.fs"),
            format!("{header} void main() {{ {body} }}"),
        );
        format!("disc.fs --set /layer/1/fx/{name}/amount=1")
    };
    let taps =
        "IMG_PIXEL(inputImage, gl_FragCoord.xy + 2.) + IMG_PIXEL(inputImage, gl_FragCoord.xy - 2.)";
    assert_clean_edges(&sandbox, &effect("smear", &format!("gl_FragColor = .5 * ({taps});")), 0);
    // Of premultiplied colour, this would darken the soft edge.
    let squared = "vec4 c = IMG_THIS_PIXEL(inputImage); gl_FragColor = vec4(c.rgb * c.rgb, c.a);";
    assert_clean_edges(&sandbox, &effect("square", squared), 0);
}

#[test]
fn shadertoy_and_plain_glsl_are_opaque() {
    let sandbox = decks();
    sandbox.write("toy.glsl", "void mainImage(out vec4 c, vec2 p) { c = vec4(1, 0, 0, 0); }");
    sandbox.write("plain.frag", "void main() { gl_FragColor = vec4(1, 0, 0, .5); }");
    for name in ["toy.glsl", "plain.frag"] {
        assert_all(&sandbox.render(&format!("blue --layer {name}")), [255, 0, 0]);
    }
}
