//! `render` and `list`, with pixels whose values are known beforehand.

use crate::support::*;

fn red_and_blue() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.scene("red", "", "return vec3f(1, 0, 0);");
    sandbox.scene("blue", "", "return vec3f(0, 0, 1);");
    sandbox
}

#[test]
fn a_fade_is_exact_at_its_ends_and_mixes_in_linear_light() {
    let sandbox = red_and_blue();
    for (position, colour) in [(0.0, [255, 0, 0]), (0.5, [188, 0, 188]), (1.0, [0, 0, 255])] {
        assert_all(
            &sandbox.render(&format!("red --b blue --set /mix/crossfade={position}")),
            colour,
        );
    }
}

#[test]
fn a_tone_mapped_scene_reaches_the_output_unchanged() {
    let sandbox = Sandbox::new();
    sandbox.scene("ramp", "", "return vec3f(floor(uv.x * 256.0) / 255.0);");
    // Every one of the 256 levels: a second encoding, or a lost bit, would move some.
    let picture = sandbox.render("ramp --size 256x2");
    assert!(
        picture.enumerate_pixels().all(|(x, _, pixel)| pixel.0 == [x as u8, x as u8, x as u8, 255])
    );
    assert_eq!(sandbox.render("ramp --size 256x2 --b ramp --set /mix/crossfade=0.5"), picture);
}

#[test]
fn a_linear_scene_is_tone_mapped_and_encoded_once() {
    let sandbox = Sandbox::new();
    sandbox.scene("linear", "hints: { linear: true }", "return vec3f(0.5);");
    sandbox.scene(
        "bright",
        "hints: { linear: true }",
        "return vec3f(select(1.0, 4.0, uv.x > 0.5));",
    );
    sandbox.scene("shown", "", "return vec3f(0.5);");
    assert_all(&sandbox.render("shown"), [128; 3]);
    // With no curve, 0.5 encodes to 188. Below its knee, PBR Neutral takes off 0.04: 0.46 encodes to 181.
    assert_all(&sandbox.render("linear --set /fx/tonemap/amount=0"), [188; 3]);
    assert_all(&sandbox.render("linear --set /fx/tonemap/curve=neutral"), [181; 3]);
    // Each deck is mapped by itself: the mean of 0.46 and 0.214 in linear light encodes to 157.
    assert_all(
        &sandbox
            .render("linear --b shown --set /fx/tonemap/curve=neutral --set /mix/crossfade=0.5"),
        [157; 3],
    );
    let bright = sandbox.render("bright");
    let [one, four] = [0.25, 0.75].map(|x| colour_at(&bright, x, 0.5)[0]);
    assert!(
        one + 10 < four && four < 255,
        "highlights roll off and are not clipped: {one}, {four}"
    );
}

#[test]
fn the_picture_is_the_right_way_up_through_every_stage() {
    let sandbox = Sandbox::new();
    sandbox.scene("corner", "", "return vec3f(step(vec2f(0.5), uv), 0.0);");
    for stages in
        ["", "--fx blur --b corner --set /mix/crossfade=0.5 --set /deck/a/fx/pixelate/amount=0.2"]
    {
        let picture = sandbox.render(&format!("corner {stages}"));
        assert!(is_near(colour_at(&picture, 0.1, 0.1), [0, 255, 0], 8), "y points up");
        assert!(is_near(colour_at(&picture, 0.9, 0.9), [255, 0, 0], 8), "x points right");
    }
}

#[test]
fn frame_n_is_at_start_plus_n_over_fps() {
    let sandbox = Sandbox::new();
    sandbox.scene("clock", "", "return vec3f(frame.time * 10.0 / 255.0);");
    sandbox.succeed("render clock --size 8x8 --start 3 --fps 2 --frames 3 --out shots/%04d.png");
    for (name, level) in [("0000", 30), ("0001", 35), ("0002", 40)] {
        assert_all(&sandbox.picture(&format!("shots/{name}.png")), [level; 3]);
    }
    assert_all(&sandbox.render("clock --fps 1 --frames 3 --set /deck/a/speed=2"), [40; 3]);
}

#[test]
fn the_same_scene_on_both_decks_has_two_states() {
    let sandbox = Sandbox::new();
    sandbox.scene(
        "tint",
        "controls:\n  tint: { type: colour, default: '#000000' }",
        "return controls.tint.rgb;",
    );
    let both = "tint --b tint --set /deck/a/control/tint=#ff0000 --set /deck/b/macro/1=#0000ff";
    assert_all(&sandbox.render(&format!("{both} --set /mix/crossfade=0.5")), [188, 0, 188]);
}

#[test]
fn a_scenes_nan_reaches_neither_bloom_nor_feedback_nor_the_other_deck() {
    let sandbox = red_and_blue();
    let poison = "let zero = min(frame.time, 0.0);\nreturn select(vec3f(0, 0.2, 0), vec3f(zero / zero, -1.0 / zero, zero / zero), uv.x < 0.5);";
    sandbox.scene("poison", "hints: { linear: true }", poison);
    sandbox.scene("shown", "", poison);
    sandbox.scene(
        "calm",
        "hints: { linear: true }",
        "return select(vec3f(0, 0.2, 0), vec3f(0), uv.x < 0.5);",
    );
    let effects = "--frames 4 --fx bloom --fx trails --fx blur";
    assert_eq!(
        sandbox.render(&format!("poison {effects}")),
        sandbox.render(&format!("calm {effects}"))
    );
    let mixed = sandbox.render("shown --b blue --set /mix/crossfade=0.5");
    assert!(is_near(colour_at(&mixed, 0.1, 0.5), [0, 0, 188], 1));
}

#[test]
fn a_video_has_every_frame_and_its_sound() {
    let sandbox = red_and_blue();
    sandbox.succeed("render red --size 65x37 --fps 25 --frames 25 --audio demo --out=-a:b.mp4");
    let probe = std::process::Command::new("ffprobe")
        .args(
            "-v error -count_frames -show_entries stream=codec_type,nb_read_frames -of csv"
                .split(' '),
        )
        .arg(sandbox.path("-a:b.mp4"))
        .output();
    let streams = String::from_utf8(probe.unwrap().stdout).unwrap();
    assert!(streams.contains("video,25") && streams.contains("audio,"), "{streams}");
    let without =
        sandbox.command("render red --size 8x8 --out b.mp4").env("PATH", "").output().unwrap();
    assert!(String::from_utf8_lossy(&without.stderr).contains("apt install ffmpeg"));
}

#[test]
fn faults_name_their_place_and_remedy_and_set_the_exit_status() {
    let sandbox = red_and_blue();
    sandbox.scene("broken", "", "let a = 1.0;\nreturn vec3f(nonsense);");
    for (status, arguments, words) in [
        (1, "broken", "scene.wgsl:3"),
        (1, "red --fx vignete", "Did you mean `vignette`?"),
        (1, "red --fx blue", "its role is scene"),
        (1, "red --set /mix/crosfade=1", "Did you mean /mix/crossfade?"),
        (1, "red --set /mix/crossfade=half", "from 0 to 1"),
        (1, "red --audio missing.wav", "missing.wav"),
        (2, "red --size 0x10", "1280x720"),
        (2, "red --fps nan", "give a number"),
    ] {
        let complaint = sandbox.fail(status, &format!("render {arguments} --out a.png"));
        assert!(complaint.contains(words), "{arguments}: {complaint}");
    }
    assert!(!sandbox.path("a.png").exists());
}

#[test]
fn lists_are_arrays_of_objects_with_ids() {
    let sandbox = Sandbox::new();
    sandbox.scene("my things/Été rouge", "", "return vec3f(1, 0, 0);");
    for (subject, id) in [
        ("scenes", "Été_rouge"),
        ("effects", "bloom"),
        ("transitions", "fade"),
        ("devices", "demo"),
        ("controls", "/fx/bloom/amount"),
    ] {
        let rows: Vec<serde_json::Value> =
            serde_json::from_str(&sandbox.succeed(&format!("list {subject} --json --library .")))
                .unwrap();
        assert!(rows.iter().any(|row| row["id"] == id), "{subject} lacks {id}");
        assert!(subject != "scenes" || rows.iter().all(|row| row["kind"].is_string()));
    }
    assert_all(&sandbox.render("Été_rouge --library ."), [255, 0, 0]);
}
