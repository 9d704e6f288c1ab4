//! MilkDrop presets, drawn by the real binary.

use image::{Rgba, RgbaImage};

use crate::support::{Sandbox, assert_all, colour_at, is_near, mean_difference};

/// Draws nothing, moves nothing and shows the canvas as it is. A preset's own keys come first, and win.
const PLAIN: &str = "fWaveAlpha=0\nwarp=0\nfGammaAdj=1\nfDecay=1\n";

fn preset(sandbox: &Sandbox, name: &str, lines: &str) {
    sandbox.write(name, format!("[preset00]\n{lines}\n{PLAIN}"));
}

/// The numbered lines of a shader.
fn shader(stage: &str, text: &str) -> String {
    (1..).zip(text.lines()).map(|(number, line)| format!("{stage}_{number}=`{line}\n")).collect()
}

/// A solid square in red, with more settings before those.
fn square(number: u8, settings: &str) -> String {
    let settings =
        settings.split_whitespace().chain("enabled=1 r2=1 g2=0 a2=1 border_a=0 rad=0.3".split(' '));
    settings.map(|setting| format!("shapecode_{number}_{setting}\n")).collect()
}

#[track_caller]
fn assert_colours(picture: &RgbaImage, expected: &[([f32; 2], [u8; 3])]) {
    for &([x, y], colour) in expected {
        assert!(
            is_near(colour_at(picture, x, y), colour, 3),
            "({x}, {y}) is {:?}",
            colour_at(picture, x, y)
        );
    }
}

#[test]
fn shapes_waves_borders_and_echo_land_where_milkdrop_puts_them() {
    let sandbox = Sandbox::new();
    let marks = square(0, "x=0.25 y=0.75")
        + &square(1, "x=0.25 y=0.75 rad=0.1 additive=1 r=0 r2=0 b=1 b2=1")
        + "wavecode_0_enabled=1\nwavecode_0_bDrawThick=1\nwave_0_per_point1=x = .6 + .3 * sample; y = .5; r = 0;\n\
           ob_size=0.06\nob_g=1\nob_a=1\nib_size=0.06\nib_r=1\nib_g=1\nib_b=0\nib_a=0.5\n";
    preset(&sandbox, "marks.milk", &marks);
    assert_colours(
        &sandbox.render("marks.milk --size 100x100 --frames 1"),
        &[
            ([0.18, 0.18], [255, 0, 0]),   // A shape's y counts from the bottom.
            ([0.25, 0.25], [255, 0, 255]), // The second is added to the first.
            ([0.75, 0.5], [0, 255, 255]),
            ([0.5, 0.01], [0, 255, 0]),
            ([0.04, 0.04], [127, 127, 0]), // A corner of the inner border is covered once.
            ([0.75, 0.75], [0, 0, 0]),
        ],
    );
    let echo = "fVideoEchoAlpha=0.25\nfVideoEchoZoom=1\nnVideoEchoOrientation=1\nbInvert=1\n";
    preset(&sandbox, "echo.milk", &(square(0, "x=0.25 y=0.75") + echo));
    let expected =
        [([0.25, 0.25], [64, 255, 255]), ([0.75, 0.25], [191, 255, 255]), ([0.75, 0.75], [255; 3])];
    assert_colours(&sandbox.render("echo.milk --frames 1"), &expected);
}

#[test]
fn motion_vectors_textured_shapes_and_blur_read_the_last_picture() {
    let sandbox = Sandbox::new();
    preset(
        &sandbox,
        "vectors.milk",
        "mv_a=1\nnMotionVectorsX=2\nnMotionVectorsY=2\nmv_l=1\ndx=0.1\nmv_dy=-0.005\nfDecay=1",
    );
    // One vector, at (0.2, 0.8). It trails left, and the warp then carries it right.
    let expected = [([0.25, 0.795], [255; 3]), ([0.15, 0.795], [0; 3]), ([0.35, 0.795], [0; 3])];
    assert_colours(&sandbox.render("vectors.milk --size 100x100 --frames 1"), &expected);

    let copy = square(1, "x=0.75 y=0.25 rad=0.5 textured=1 tex_zoom=0.707 g=1 g2=1");
    let blurs = "shader_body { ret = float3(GetPixel(uv).x, GetBlur1(uv).x, GetBlur3(uv).x); }";
    preset(
        &sandbox,
        "copy.milk",
        &(square(0, "x=0.25 y=0.75") + &copy + "b1x=0.5\n" + &shader("comp", blurs)),
    );
    let picture = sandbox.render("copy.milk --size 256x256 --frames 2");
    // The small copy of the square is in the top left of the textured shape.
    assert_eq!([0.66, 0.84].map(|at| colour_at(&picture, at, at)[0]), [255, 0]);
    let [inside, beside, far] = [0.25, 0.375, 0.45].map(|x| colour_at(&picture, x, 0.25));
    assert!(inside[1].abs_diff(128) <= 2, "the blur is held to its range: {inside:?}");
    assert!(beside[0] == 0 && beside[1] > 10 && far[1] == 0 && far[2] > 5, "{beside:?} {far:?}");
}

#[test]
fn hlsl_computes_what_it_did_on_direct3d_9() {
    let claims = [
        "near(float3(1, 2, 3) + float2(10, 20), float2(11, 22))",
        "near(cut, 1) && near(spread, float3(2, 2, 2)) && whole == -2",
        "near(1 / 5, 0.2) && near(-7.5 % 2, -1.5) && 9 % 3 == 0",
        "near((float2(1, 5) > 2) * 3 + !0, float2(1, 4))",
        "near(float2(0, 1) ? 5 : float2(7, 8), float2(7, 5))",
        "near(mul(float2(1, 10), m), float2(31, 42)) && near(mul(m, float2(1, 10)), float2(21, 43))",
        "m[0].y == 2 && m._m10 == 3 && (m * m)._22 == 16",
        "near(mul(float2x3(1, 2, 3, 4, 5, 6), float3(1, 0, 1)), float2(4, 10))",
        "near(pow(-2 + zero, 2), 4) && near(sqrt(-9 + zero), 3) && zero / zero == 0",
        "near(normalize(zero.xx), 0) && near(lum(1), 1.1)",
        "n == 4 && sum == 10 && table[1].y == 4",
        "near(twice(float4(1, 2, 3, 4), kept), float2(2, 4)) && kept == 1",
        "q1 == 8 && _qa.y == 5 && from_q == 6 && mix == 3 && texsize.x == 64",
        "spins > 100",
    ];
    let checks = (0..).zip(claims).map(|(column, claim)| {
        format!("if (int(uv.x * 16) == {column} && !({claim})) ret = float3(1, 0, 0);\n")
    });
    let text = "static const float2 table[2] = { 1, 2, float2(3, 4) }; static float from_q = q2 + 1; float kept;
        bool near(float2 a, float2 b) { return all(abs(a - b) < 0.001); }
        float2 twice(float2 a, out float first) { first = a; return 2 * a; }
        float unfinished() {}
        shader_body {
        float cut = float3(1, 2, 3), zero = q3, sum, mix = 3, spins = 0; half3 spread = 2; int whole = -2.7;
        float2x2 m = { 1, 2, 3, 4 };
        [unroll] for (int n = 0; n < 4; n++) sum += table[n / 2][n % 2];
        while (true) spins++;
        q1 *= 2; ret = float3(0, 1, 0);\n".to_owned() + &checks.collect::<String>() + "}";
    let sandbox = Sandbox::new();
    preset(&sandbox, "sums.milk", &(shader("comp", &text) + "per_frame_1=q1 = 4; q2 = 5;"));
    let picture = sandbox.render("sums.milk --size 64x4 --frames 1");
    for (column, claim) in (0..).zip(claims) {
        assert_eq!(picture.get_pixel(4 * column + 2, 2).0, [0, 255, 0, 255], "{claim}");
    }
}

#[test]
fn the_picture_is_the_same_at_any_frame_rate() {
    let sandbox = Sandbox::new();
    let moving =
        "zoom=1.03\nrot=0.03\nshape_0_per_frame1=x = .5 + .2 * sin(time * 9); g = rand(1);\n";
    let warp =
        shader("warp", "shader_body { ret = lerp(GetPixel(uv), GetBlur1(uv), 0.2) * 0.99; }");
    preset(&sandbox, "spin.milk", &(square(0, "") + moving + &warp));
    let after = |arguments: &str| sandbox.render(&format!("spin.milk {arguments}"));
    let half_a_second = after("--fps 60 --frames 31");
    for same in [
        "--fps 24 --frames 13",
        "--fps 144 --frames 73",
        "--fps 60 --frames 16 --set /deck/a/control/speed=2",
    ] {
        assert_eq!(mean_difference(&half_a_second, &after(same)), 0.0, "{same}");
    }
    assert!(mean_difference(&half_a_second, &after("--fps 60 --frames 29")) > 1.0);
}

#[test]
fn the_macros_change_a_preset_that_knows_nothing_of_them() {
    let sandbox = Sandbox::new();
    let moving = "fDecay=0.9\nshape_0_per_frame1=x = time * 2; y = .7; rad = .3 * bass;";
    preset(&sandbox, "dot.milk", &(square(0, "") + moving));
    let with = |set: &str| sandbox.render(&format!("dot.milk --frames 24 --audio demo {set}"));
    let usual = with("");
    let red = |picture: &RgbaImage| picture.pixels().map(|pixel| u32::from(pixel[0])).sum::<u32>();
    for set in ["response=0", "zoom=0.5", "rotation=0.2", "warp=1"] {
        assert!(
            mean_difference(&usual, &with(&format!("--set /deck/a/control/{set}"))) > 0.3,
            "{set}"
        );
    }
    let [short, long] =
        [-1, 1].map(|decay| red(&with(&format!("--set /deck/a/control/decay={decay}"))));
    assert!(short < red(&usual) && red(&usual) < long);
    // A third of a turn takes red to green.
    let turned = with("--set /deck/a/control/hue=0.33333");
    assert!(usual.pixels().zip(turned.pixels()).all(|(a, b)| is_near(
        [b[0], b[1], b[2]],
        [0, a[0], 0],
        1
    )));
}

#[test]
fn a_texture_is_found_by_name_or_gets_a_stand_in_and_a_notice() {
    let sandbox = Sandbox::new();
    let text = "sampler sampler_pc_flag; float4 texsize_flag;
        shader_body { ret = tex2D(sampler_pc_flag, uv) * texsize_flag.y / 2; }";
    preset(&sandbox, "set/flag.milk", &shader("comp", text));
    let missing = sandbox.fail(0, "render set/flag.milk --size 32x32 --frames 1 --out frame.png");
    assert!(missing.contains("`flag` was not found, so a stand-in is used"), "{missing}");
    assert_ne!(colour_at(&sandbox.picture("frame.png"), 0.5, 0.5), [0; 3]);

    for (file, top) in [("home/media/FLAG.png", [255, 0, 0]), ("set/Flag.png", [0, 255, 0])] {
        let flag = RgbaImage::from_fn(1, 2, |_, row| {
            Rgba(if row == 0 { [top[0], top[1], 0, 255] } else { [0, 0, 255, 255] })
        });
        flag.save(sandbox.write(file, "")).unwrap();
        assert_colours(
            &sandbox.render("set/flag.milk --frames 1"),
            &[([0.5, 0.2], top), ([0.5, 0.8], [0, 0, 255])],
        );
    }
}

#[test]
fn a_runaway_preset_is_reported_and_the_show_goes_on() {
    let sandbox = Sandbox::new();
    preset(&sandbox, "stuck.milk", "per_frame_1=while(frame > 1);\nob_size=1\nob_r=1\nob_a=1");
    sandbox.scene("blue", "name: Blue", "return vec3f(0, 0, 1);");
    let output = sandbox.run("render stuck.milk --b blue --set /mix/crossfade=0.5 --size 16x16 --frames 6 --out %04d.png");
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(said.contains("ERR_BUDGET") && said.contains("stuck.milk:2"), "{said}");
    assert_all(&sandbox.picture("0005.png"), [188, 0, 188]);
}

#[test]
fn a_broken_shader_is_reported_at_its_line_in_the_file() {
    let sandbox = Sandbox::new();
    preset(&sandbox, "typo.milk", &shader("warp", "shader_body {\nret = GetPixle(uv);\n}"));
    let said = sandbox.fail(1, "render typo.milk --out frame.png");
    assert!(said.contains("`GetPixle`") && said.contains("typo.milk:3"), "{said}");
}

#[test]
fn a_collection_is_listed_without_being_read() {
    let sandbox = Sandbox::new();
    for number in 0..300 {
        sandbox.write(&format!("home/scenes/set/Unread - {number}.MILK"), [0xff, 0]);
    }
    let listed: Vec<serde_json::Value> =
        serde_json::from_str(&sandbox.succeed("list scenes --json")).unwrap();
    let is_ours =
        |item: &&serde_json::Value| item["kind"] == "milkdrop" && item["credit"] == "Unread";
    assert_eq!(listed.iter().filter(is_ours).count(), 300);
}

#[test]
fn check_scores_presets_and_the_library_tags_those_that_fall_short() {
    let sandbox = Sandbox::new();
    let glowing =
        |by: &str| shader("comp", &format!("shader_body {{ ret = float3(0.3 * {by}, uv); }}"));
    preset(&sandbox, "home/scenes/set-lively.milk", &glowing("bass"));
    preset(&sandbox, "home/scenes/set-calm.milk", &glowing("time"));
    preset(&sandbox, "home/scenes/set-dark.milk", "");
    let tags = || {
        let listed: Vec<serde_json::Value> =
            serde_json::from_str(&sandbox.succeed("list scenes --json")).unwrap();
        ["set-lively", "set-calm", "set-dark"]
            .map(|id| listed.iter().find(|item| item["id"] == id).unwrap()["tags"].to_string())
    };
    assert_eq!(tags(), ["[]"; 3]);
    sandbox.fail(1, "check home/scenes");
    assert_eq!(tags(), ["[]", r#"["ambient"]"#, r#"["failed"]"#]);
    preset(&sandbox, "home/scenes/set-dark.milk", &glowing("mid"));
    assert_eq!(
        tags(),
        ["[]", r#"["ambient"]"#, "[]"],
        "a mended file is no longer held to have failed"
    );
}
