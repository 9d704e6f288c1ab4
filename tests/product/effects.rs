//! The shipped effects and `.cube` files, against answers that were worked out without them.

use image::{Rgba, RgbaImage, imageops};

use crate::support::{Sandbox, assert_all, colour_at, is_near, mean_difference};

/// A sandbox with the scene `flat`, whose colour is its control `c`, and `hot`, which is linear.
fn flats() -> Sandbox {
    let sandbox = Sandbox::new();
    let control = "controls: { c: { type: vec3, min: 0, max: 100 } }";
    sandbox.scene("flat", control, "return controls.c;");
    sandbox.scene("hot", &format!("{control}\nhints: {{ linear: true }}"), "return controls.c;");
    sandbox
}

#[test]
fn the_tone_maps_follow_their_published_curves() {
    let sandbox = flats();
    for (curve, light, expected) in [
        // Below its knee, Neutral only takes 0.04 off: 0.5, 0.2 and 0.1 are left.
        ("neutral", "0.54,0.24,0.14", [188, 124, 89]),
        // A peak of 3.96 rolls off to 0.9833, and 31% of the colour goes.
        ("neutral", "4,1.04,0.24", [253, 183, 157]),
        // The fit takes 0.18 / 0.6 to 0.2131.
        ("aces", "0.18,0.18,0.18", [127; 3]),
    ] {
        let set = format!("--set /deck/a/control/c={light} --set /fx/tonemap/curve={curve}");
        assert_all(&sandbox.render(&format!("hot {set}")), expected);
    }
}

#[test]
fn colour_effects_give_known_colours() {
    let sandbox = flats();
    for (effect, colour, expected) in [
        // 0.5 is 0.214 in linear light, and twice that is 175.
        ("exposure", "0.5,0.5,0.5", [175; 3]),
        ("invert", "1,0.2,0", [0, 204, 255]),
        ("invert --set /fx/invert/style=lightness", "0.4,0,0", [255, 153, 153]),
        ("hue", "1,0,0", [0, 255, 0]),
        ("hue --set /fx/hue/amount=0.5", "1,0,0", [255, 255, 0]),
        ("grade --fx lut --fx grain --fx scanlines --fx bloom --fx edges", "0,0,0", [0; 3]),
        (
            "blur --fx pixelate --fx aberration --fx kaleidoscope --fx fxaa",
            "0.8,0.4,0.2",
            [204, 102, 51],
        ),
    ] {
        let picture =
            sandbox.render(&format!("flat --set /deck/a/control/c={colour} --fx {effect}"));
        assert_all(&picture, expected);
    }
}

#[test]
fn mirror_and_pixelate_move_the_right_pixels() {
    let sandbox = Sandbox::new();
    sandbox.scene("ramp", "", "return vec3f(uv, 0.0);");
    let (plain, mirrored) = (sandbox.render("ramp"), sandbox.render("ramp --fx mirror"));
    assert_eq!(mirrored, imageops::flip_horizontal(&mirrored));
    assert_eq!(colour_at(&mirrored, 0.2, 0.3), colour_at(&plain, 0.2, 0.3));

    let blocks = sandbox.render("ramp --size 64x64 --fx pixelate --set /fx/pixelate/rows=8");
    assert!(
        blocks.enumerate_pixels().all(|(x, y, pixel)| *pixel == blocks[(x / 8 * 8, y / 8 * 8)])
    );
    assert_ne!(blocks[(7, 0)], blocks[(8, 0)]);
}

#[test]
fn a_spark_blooms_roundly_and_equally_wherever_it_lies() {
    let sandbox = Sandbox::new();
    let body = "return vec3f(20.0) * f32(all(floor(uv * frame.size) == vec2f(64.0 + f32(frame.number), 64.0)));";
    sandbox.scene("spark", "hints: { linear: true }", body);
    let tone = "--set /fx/tonemap/amount=0 --set /fx/bloom/strength=3";
    sandbox.succeed(&format!(
        "render spark --size 128x128 --frames 4 --fx bloom {tone} --out %04d.png"
    ));
    let mut glows = Vec::new();
    for frame in 0..4 {
        let picture = sandbox.picture(&format!("{frame:04}.png"));
        let at = |x: i32, y: i32| i32::from(picture[((64 + frame + x) as u32, (63 + y) as u32)][0]);
        // The glow is centred on a grid of two pixels, so the ring must be much wider than that.
        let ring = [at(10, 0), at(-10, 0), at(0, 10), at(0, -10), at(6, 8), at(-8, -6)];
        let (least, most) = (*ring.iter().min().unwrap(), *ring.iter().max().unwrap());
        // Round to within a half, however the levels were rounded, and lit as the gate counts it.
        assert!(2 * (2 * most + 1) < 3 * (2 * least - 1) && least >= 16, "frame {frame}: {ring:?}");
        assert!((2..30).all(|x| at(x, 0) >= at(x + 1, 0)), "the glow only falls");
        glows.push(picture.pixels().map(|pixel| u32::from(pixel[0])).sum::<u32>());
    }
    let (least, most) = (*glows.iter().min().unwrap(), *glows.iter().max().unwrap());
    assert!(most < least + least / 20, "{glows:?}");
}

#[test]
fn wide_effects_look_the_same_at_any_size() {
    let sandbox = Sandbox::new();
    sandbox.scene(
        "lamp",
        "",
        "return vec3f(1.0, 0.7, 0.3) * smoothstep(0.5, 0.55, 1.0 - length(centred(uv) - 0.2));",
    );
    let plain = sandbox.render("lamp --size 160x90");
    for effect in ["bloom", "blur --set /fx/blur/radius=1", "pixelate --set /fx/pixelate/rows=9"] {
        let [small, large] = ["160x90", "640x360"]
            .map(|size| sandbox.render(&format!("lamp --size {size} --fx {effect}")));
        let between = mean_difference(&small, &imageops::thumbnail(&large, 160, 90));
        let own = mean_difference(&small, &plain);
        assert!(between < own / 5.0, "{effect}: the sizes differ by {between}, and it does {own}");
    }
}

#[test]
fn a_trail_is_as_long_at_any_frame_rate() {
    let sandbox = Sandbox::new();
    sandbox.scene("flash", "", "return vec3f(f32(frame.number == 0u));");
    for (fps, frames) in [(10, 5), (60, 25)] {
        let picture = sandbox.render(&format!("flash --fx trails --fps {fps} --frames {frames}"));
        // After half its length: 1.1 exp(-1.2) - 0.1.
        assert!(
            is_near(colour_at(&picture, 0.5, 0.5), [59; 3], 2),
            "{fps}: {:?}",
            picture[(32, 18)]
        );
    }
}

#[test]
fn the_strobe_flashes_on_the_beat() {
    let sandbox = flats();
    let strobe =
        "--fx strobe --set /fx/strobe/every=beat --set /fx/strobe/style=flash --set /tempo/bpm=120";
    sandbox
        .succeed(&format!("render flat {strobe} --size 8x8 --fps 20 --frames 20 --out %04d.png"));
    let lamp: Vec<u8> =
        (0..20).map(|frame| sandbox.picture(&format!("{frame:04}.png"))[(0, 0)][0]).collect();
    // On for 35% of a beat, which is three and a half frames.
    let beat = [255, 255, 255, 128, 0, 0, 0, 0, 0, 0];
    assert!(lamp.iter().zip(beat.iter().cycle()).all(|(a, b)| a.abs_diff(*b) <= 2), "{lamp:?}");
}

#[test]
fn fxaa_turns_stair_steps_into_a_slope() {
    let sandbox = Sandbox::new();
    sandbox.scene(
        "edge",
        "",
        "let p = uv * frame.size; return vec3f(f32(p.y > 12.0 + p.x / 8.0));",
    );
    let exact = RgbaImage::from_fn(64, 36, |x, y| {
        let above = 36.0 - y as f32 - (12.0 + (x as f32 + 0.5) / 8.0);
        Rgba([(255.0 * above.clamp(0.0, 1.0)) as u8; 4])
    });
    let [jagged, smooth] =
        ["edge", "edge --fx fxaa"].map(|scene| mean_difference(&sandbox.render(scene), &exact));
    assert!(smooth < jagged / 2.0, "{smooth} against {jagged}");
}

#[test]
fn cube_files_are_looked_up_as_grading_programs_do() {
    let sandbox = flats();
    // Red changes fastest. This one passes red to green, green to blue and blue to red.
    let turn: String = (0..8).map(|n| format!("{} {} {}\r\n", n >> 2, n & 1, n >> 1 & 1)).collect();
    let white_only = "0 0 0\n".repeat(7) + "1 1 1\n";
    for (table, expected) in [
        (format!("\u{feff}TITLE \"Turn\"\r\nLUT_3D_SIZE 2\r\n{turn}"), [51, 204, 102]),
        // Tetrahedral interpolation gives the least channel, where trilinear would give the product.
        (format!("LUT_3D_SIZE 2\n{white_only}"), [51; 3]),
        (
            "LUT_1D_SIZE 3\nDOMAIN_MIN 0 0 0\nDOMAIN_MAX 1.6 0.8 0.8\n0 0 0\n1 0.2 0.4\n0 1 1\n"
                .into(),
            [255, 51, 51],
        ),
        (
            format!("LUT_1D_SIZE 2\nLUT_1D_INPUT_RANGE 0 1\nLUT_3D_SIZE 2\n1 1 1\n0 0 0\n{turn}"),
            [204, 51, 153],
        ),
    ] {
        sandbox.write("look.CUBE", &table);
        assert_all(
            &sandbox.render("flat --set /deck/a/control/c=0.8,0.4,0.2 --fx look.CUBE"),
            expected,
        );
    }
    sandbox.write("short.cube", "LUT_3D_SIZE 2\n0 0 0\n1 0\n");
    let report = sandbox.fail(1, "render flat --fx short.cube --out a.png");
    assert!(report.contains("short.cube:3") && report.contains("three numbers"), "{report}");
}
