//! Stills, text and clips: as scenes, as overlays and as textures.

use std::process::Command;

use image::{Rgba, RgbaImage};

use crate::support::{Sandbox, assert_all, colour_at, is_near};

/// A lossless clip at 10 frames a second, whose red is 10 times the frame's number.
fn counting_clip(sandbox: &Sandbox, name: &str, size: &str, frames: u32) {
    let source = format!(
        "color=s=2x2:r=10,format=gbrp,geq=r='mod(10*N,256)':g=0:b='255*Y',scale={size}:flags=neighbor"
    );
    let status = Command::new("ffmpeg")
        .args(["-v", "error", "-f", "lavfi", "-i", &source, "-frames:v", &frames.to_string()])
        .args(["-c:v", "qtrle", "-g", "4", "-pix_fmt", "rgb24"])
        .arg(sandbox.path(name))
        .status();
    assert!(status.unwrap().success());
}

/// The clip's frame number in each rendered frame.
fn numbers_shown(sandbox: &Sandbox, arguments: &str, frames: u32) -> Vec<u8> {
    sandbox.succeed(&format!("render {arguments} --size 16x16 --frames {frames} --out %04d.png"));
    let number = |frame| {
        let picture = sandbox.picture(&format!("{frame:04}.png"));
        assert_eq!([picture[(8, 1)][2], picture[(8, 14)][2]], [0, 255], "the clip is upside down");
        (picture[(8, 8)][0] + 5) / 10
    };
    (0..frames).map(number).collect()
}

#[test]
fn a_still_keeps_its_pixels_and_its_shape_and_lies_over_the_output() {
    let sandbox = Sandbox::new();
    // Clear pixels hold green, which must never show.
    let logo = RgbaImage::from_fn(32, 32, |x, y| match (x < 16, y < 16) {
        (true, true) => Rgba([255, 89, 0, 255]),
        (true, false) => Rgba([255, 0, 0, 128]),
        _ => Rgba([0, 255, 0, 0]),
    });
    logo.save(sandbox.path("logo.png")).unwrap();
    let alone = sandbox.render("logo.png --size 64x32");
    for (at, colour) in [
        ((16, 0), [255, 89, 0]),
        ((31, 15), [255, 89, 0]),
        ((16, 16), [128, 0, 0]),
        ((32, 0), [0; 3]),
        ((15, 0), [0; 3]),
    ] {
        assert_eq!(alone[at].0[..3], colour, "{at:?}");
    }

    sandbox.scene("blue", "", "return vec3f(0.0, 0.0, 1.0);");
    let over = sandbox.render("blue --size 100x100 --fx logo.png --set /fx/logo/size=0.5 --set /fx/logo/position=0.75,0.25");
    for (x, y, colour) in [
        (0.6, 0.6, [255, 89, 0]),
        (0.6, 0.9, [128, 0, 127]),
        (0.9, 0.9, [0, 0, 255]),
        (0.2, 0.2, [0, 0, 255]),
    ] {
        assert!(
            is_near(colour_at(&over, x, y), colour, 1),
            "({x}, {y}): {:?}",
            colour_at(&over, x, y)
        );
    }
    assert!(over.pixels().all(|pixel| pixel[1] <= 89), "green bleeds from the clear pixels");

    assert!(sandbox.succeed("check logo.png").contains("ambient"));

    std::fs::create_dir_all(sandbox.path("mine/overlays")).unwrap();
    logo.save(sandbox.path("mine/overlays/my-logo.png")).unwrap();
    assert!(sandbox.succeed("list effects --library mine").contains("my-logo"));
}

#[test]
fn a_line_of_text_is_centred_and_tinted() {
    let sandbox = Sandbox::new();
    sandbox
        .write("name/scene.yaml", "version: 1\nmedia: { text: T, colour: \"#ff5900\", size: 1 }\n");
    let picture = sandbox.render("name --size 100x100");
    for (x, y, colour) in [
        (0.5, 0.7, [255, 89, 0]),
        (0.25, 0.12, [255, 89, 0]),
        (0.25, 0.7, [0; 3]),
        (0.5, 0.01, [0; 3]),
    ] {
        assert_eq!(colour_at(&picture, x, y), colour, "({x}, {y})");
    }
    sandbox.write("name/scene.yaml", "version: 1\nmedia:\n  text: 東京\n");
    let report = sandbox.fail(1, "render name --out a.png");
    assert!(
        report.contains("scene.yaml:3") && report.contains("no `東`") && report.contains(".ttf"),
        "{report}"
    );
}

#[test]
fn a_short_clip_loops_without_a_gap_and_stretches_to_beats() {
    let sandbox = Sandbox::new();
    counting_clip(&sandbox, "-a:b.mov", "16x16", 5);
    assert_eq!(
        numbers_shown(&sandbox, "./-a:b.mov --fps 10", 12),
        [0, 1, 2, 3, 4, 0, 1, 2, 3, 4, 0, 1]
    );
    // Two beats at 120 a minute are a second: twice the clip's own length.
    let stretched = "./-a:b.mov --fps 10 --set /tempo/bpm=120 --set /deck/a/control/beats=2";
    assert_eq!(numbers_shown(&sandbox, stretched, 12), [0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 0, 0]);
}

#[test]
fn a_long_clip_is_streamed_from_any_point_and_loops_without_a_gap() {
    let sandbox = Sandbox::new();
    // 20 frames of this size are more than is kept in memory.
    counting_clip(&sandbox, "long.mov", "1920x1920", 20);
    assert_eq!(numbers_shown(&sandbox, "long.mov --fps 10 --start 5.7", 6), [17, 18, 19, 0, 1, 2]);
}

#[test]
fn a_clip_is_a_texture_for_wgsl_and_glsl() {
    let sandbox = Sandbox::new();
    sandbox.scene("s", "textures: { film: { video: iChannel0.mov } }", "return film(uv).rgb;");
    counting_clip(&sandbox, "s/iChannel0.mov", "16x16", 5);
    assert_eq!(numbers_shown(&sandbox, "s --fps 5", 3), [0, 2, 4]);

    sandbox.write(
        "toy/image.glsl",
        "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p / iResolution.xy); }",
    );
    sandbox.write(
        "toy/config.json",
        r#"{ "Image": { "iChannel0": { "video": "../s/iChannel0.mov" } } }"#,
    );
    assert_eq!(numbers_shown(&sandbox, "toy --fps 5", 3), [0, 2, 4]);
}

#[test]
fn a_broken_clip_and_a_missing_ffmpeg_are_explained() {
    let sandbox = Sandbox::new();
    sandbox.write("broken.mp4", "not a film");
    let report = sandbox.fail(1, "render broken.mp4 --out a.png");
    assert!(report.contains("ERR_VIDEO") && report.contains("broken.mp4"), "{report}");

    let output = sandbox
        .command("render broken.mp4 --out a.png")
        .env("PATH", sandbox.path("empty"))
        .output()
        .unwrap();
    let report = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(1) && report.contains("apt install ffmpeg"), "{report}");

    RgbaImage::from_pixel(4, 4, Rgba([9, 9, 9, 255])).save(sandbox.path("still.png")).unwrap();
    let still = sandbox
        .command("render still.png --size 8x8 --out a.png")
        .env("PATH", sandbox.path("empty"))
        .status();
    assert!(still.unwrap().success(), "stills need no FFmpeg");
    assert_all(&sandbox.picture("a.png"), [9; 3]);
}
