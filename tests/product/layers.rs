//! Layers over the decks, as `render` draws them and as a live show plays them.

use image::{Rgba, RgbaImage};

use crate::support::{Sandbox, assert_all, colour_at, is_near};

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const WHITE: [u8; 3] = [255; 3];

impl Sandbox {
    /// A lone WGSL file, whose function of that role returns `colour`.
    fn shader(&self, name: &str, role: &str, colour: &str) {
        let lanes = &colour[..5];
        self.write(
            &format!("{name}.wgsl"),
            format!("fn {role}(uv: vec2f) -> {lanes} {{ return {colour}; }}"),
        );
    }
}

/// With flat scenes named after their colours in the library.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, rgb) in [
        ("red", "1, 0, 0"),
        ("green", "0, 1, 0"),
        ("blue", "0, 0, 1"),
        ("white", "1"),
        ("black", "0"),
    ] {
        sandbox.shader(&format!("home/scenes/{name}"), "scene", &format!("vec3f({rgb})"));
    }
    sandbox
}

/// What `docs/layers.md` gives for one channel. `luma` is that of the layer's colour.
fn blended(mode: &str, under: f32, top: f32, luma: f32, alpha: f32, opacity: f32) -> f32 {
    let key = ((luma - 0.05) / 0.2).clamp(0.0, 1.0);
    let (both, alpha) = match mode {
        "normal" => (top, alpha),
        "add" => ((under + top).min(1.0), alpha),
        "screen" => (under + top - under * top, alpha),
        "multiply" => (under * top, alpha),
        "difference" => ((under - top).abs(), alpha),
        "lighten" => (under.max(top), alpha),
        "darken" => (under.min(top), alpha),
        "overlay" if under <= 0.5 => (2.0 * under * top, alpha),
        "overlay" => (1.0 - 2.0 * (1.0 - under) * (1.0 - top), alpha),
        "luma_key" => (top, alpha * key * key * (3.0 - 2.0 * key)),
        "mask" => (under * luma * alpha, 1.0),
        _ => panic!("no formula for {mode}"),
    };
    under + (both - under) * alpha * opacity
}

#[test]
fn every_blend_mode_follows_its_formula() {
    let sandbox = sandbox();
    sandbox.shader("under", "scene", "vec3f(uv.x, 1.0 - uv.x, 0.6)");
    // Its alpha steps through 0, 0.5 and 1 from column to column.
    sandbox.shader(
        "top",
        "scene",
        "vec4f(uv.y, uv.y * uv.y, 0.3 * (1.0 - uv.y), floor(uv.x * 48.0) % 3.0 / 2.0)",
    );
    let controls: serde_json::Value =
        serde_json::from_str(&sandbox.succeed("list controls --json")).unwrap();
    let blend =
        controls.as_array().unwrap().iter().find(|row| row["id"] == "/layer/1/blend").unwrap();
    let modes: Vec<&str> =
        blend["choices"].as_array().unwrap().iter().map(|id| id.as_str().unwrap()).collect();
    assert_eq!(modes.len(), 10);
    // A quarter turn of a square takes the pass that moves a layer, and still lands on whole pixels.
    for (mode, (opacity, degrees)) in
        modes.iter().flat_map(|mode| [(mode, (1.0, 0)), (mode, (0.6, 90))])
    {
        let settings = format!(
            "--set /layer/1/blend={mode} --set /layer/1/opacity={opacity} --set /layer/1/rotation={degrees}"
        );
        let picture =
            sandbox.render(&format!("under.wgsl --layer top.wgsl --size 48x48 {settings}"));
        for (column, row, pixel) in picture.enumerate_pixels() {
            let [x, y] = [column, 47 - row].map(|at| (at as f32 + 0.5) / 48.0);
            let [u, v] = if degrees == 0 { [x, y] } else { [1.0 - y, x] };
            let (under, top) = ([x, 1.0 - x, 0.6], [v, v * v, 0.3 * (1.0 - v)]);
            let luma = 0.2126 * top[0] + 0.7152 * top[1] + 0.0722 * top[2];
            let alpha = (u * 48.0).floor() % 3.0 / 2.0;
            let expected = [0, 1, 2].map(|at| {
                (blended(mode, under[at], top[at], luma, alpha, opacity) * 255.0).round() as u8
            });
            let drawn = [pixel[0], pixel[1], pixel[2]];
            assert!(
                is_near(drawn, expected, 1),
                "{mode} at {opacity}: ({column}, {row}) is {drawn:?}, not {expected:?}"
            );
        }
    }
}

#[test]
fn layers_blend_on_encoded_values_with_the_highest_on_top() {
    let sandbox = sandbox();
    assert_all(&sandbox.render("black --layer white --set /layer/1/opacity=0.5"), [128; 3]);
    assert_all(&sandbox.render("--layer red"), RED);
    assert_all(&sandbox.render("blue --layer red --layer green"), GREEN);
    assert_all(
        &sandbox.render("blue --layer red --layer green --set /layer/2/opacity=0.25"),
        [191, 64, 0],
    );
    let mid_fade = "red --b blue --set /mix/crossfade=0.5";
    assert_all(
        &sandbox.render(&format!("{mid_fade} --layer green --set /layer/1/blend=add")),
        [188, 255, 188],
    );
    assert_all(
        &sandbox.render("blue --set /layer/7/scene=red --set /master/brightness=0.2"),
        [51, 0, 0],
    );
}

#[test]
fn a_layer_is_moved_scaled_and_turned_clockwise_about_its_middle() {
    let sandbox = sandbox();
    sandbox.shader("flag", "scene", "vec3f(f32(uv.y > 0.5), f32(uv.y < 0.5), 0.0)");
    let placed = "blue --layer flag.wgsl --size 128x72 --set /layer/1/scale=0.25 --set /layer/1/position=0.25,0.75";
    let upright = sandbox.render(placed);
    for (x, y, pixel) in upright.enumerate_pixels() {
        let expected = match (x, y) {
            (16..48, 9..18) => RED,
            (16..48, 18..27) => GREEN,
            _ => BLUE,
        };
        assert_eq!(pixel.0[..3], expected, "({x}, {y})");
    }
    let turned = sandbox.render(&format!("{placed} --set /layer/1/rotation=90"));
    let colours = [(38, 4), (26, 32), (44, 18), (20, 18)].map(|(x, y)| turned.get_pixel(x, y).0);
    assert_eq!(colours.map(|[r, g, b, _]| [r, g, b]), [RED, GREEN, BLUE, BLUE]);
    assert_all(&sandbox.render("blue --layer red --set /layer/1/scale=0"), BLUE);
    assert_all(
        &sandbox.render("blue --layer red --set /layer/1/scale=2 --set /layer/1/position=0,1"),
        RED,
    );
}

#[test]
fn a_shrunken_layer_shows_the_mean_of_its_detail() {
    let sandbox = sandbox();
    sandbox.shader("lines", "scene", "vec3f(f32(u32(uv.x * frame.size.x) % 8u == 0u))");
    let picture =
        sandbox.render("black --layer lines.wgsl --size 256x144 --set /layer/1/scale=0.125");
    assert_all(&image::imageops::crop_imm(&picture, 113, 64, 30, 16).to_image(), [32; 3]);
}

#[test]
fn a_pinned_layer_lies_above_the_others_and_the_master_effects_but_not_the_blackout() {
    let sandbox = sandbox();
    let show = "blue --layer red --layer green --fx invert --set /layer/1/scale=0.5";
    assert_all(&sandbox.render(show), [255, 0, 255]);
    let pinned = format!("{show} --set /layer/1/pinned=true");
    let picture = sandbox.render(&pinned);
    assert_eq!(
        [colour_at(&picture, 0.5, 0.5), colour_at(&picture, 0.0, 0.0)],
        [RED, [255, 0, 255]]
    );
    assert_all(&sandbox.render(&format!("{pinned} --set /layer/1/scale=1")), RED);
    assert_all(&sandbox.render(&format!("{pinned} --set /master/blackout=true")), [0; 3]);
}

#[test]
fn solo_shows_a_layer_alone_unless_it_is_empty() {
    let sandbox = sandbox();
    let show = "blue --layer red --layer green --set /layer/1/opacity=0.4";
    assert_all(&sandbox.render(&format!("{show} --set /layer/1/solo=true")), [102, 0, 0]);
    assert_all(&sandbox.render(&format!("{show} --set /layer/5/solo=true")), GREEN);
}

#[test]
fn a_layer_has_its_own_controls_macros_effects_speed_and_modulation() {
    let sandbox = sandbox();
    let body = "return vec3f(controls.level, frame.time, 0.0);";
    sandbox.scene("home/scenes/own", "controls: { level: { default: 0 } }", body);
    let both = "own --layer own --layer own --start 0.2 --set /layer/2/opacity=0.5";
    let own = "--set /layer/1/macro/1=0.4 --set /layer/2/control/level=0.8 --set /layer/2/speed=3";
    assert_all(&sandbox.render(&format!("{both} {own}")), [153, 102, 0]);
    assert_all(
        &sandbox.render(
            "blue --layer red --set /layer/1/fx/invert/amount=1 --set /layer/1/opacity=0.4",
        ),
        [0, 102, 255],
    );
    let preset = "version: 2\ndecks: { a: { scene: blue } }\nlayers: { 3: { scene: red, opacity: 0 } }\n\
        modulation: { /layer/3/opacity: [{ source: steps, steps: [1], depth: 0.4 }] }";
    sandbox.write("p.yaml", preset);
    assert_all(&sandbox.render("--preset p.yaml"), [102, 0, 153]);
}

/// White at half alpha on the left, and nothing on the right. The colour of nothing must not show.
const HALF_CLEAR: &str =
    "vec4f(select(vec4f(1.0, 1.0, 1.0, 0.5), vec4f(1.0, 0.0, 0.0, 0.0), uv.x > 0.5))";

#[test]
fn alpha_survives_effects_that_were_written_without_it() {
    let sandbox = sandbox();
    sandbox.shader("half", "scene", HALF_CLEAR);
    let (pale, dark) = ([128, 128, 255], [0, 0, 128]);
    for (colour, left, right) in [
        ("vec3f(1.0 - input(uv).rgb)", dark, BLUE),
        ("vec4f(1.0 - input(uv).rgb, input(uv).a)", dark, BLUE),
        ("vec4f(input(uv).rgb, 0.5 * input(uv).a)", [64, 64, 255], BLUE),
        ("vec3f(input(1.0 - uv).rgb)", BLUE, pale),
        ("vec4f(input(1.0 - uv))", BLUE, pale),
        ("vec3f(0.5 * (input(uv) + input(1.0 - uv)).rgb)", [64, 64, 255], [64, 64, 255]),
    ] {
        sandbox.shader("home/effects/own", "effect", colour);
        let picture = sandbox.render("blue --layer half.wgsl --set /layer/1/fx/own/amount=1");
        let drawn = [0.25, 0.75].map(|x| colour_at(&picture, x, 0.5));
        assert!(is_near(drawn[0], left, 1) && is_near(drawn[1], right, 1), "{colour}: {drawn:?}");
    }
    sandbox.shader("home/effects/own", "effect", "vec3f(1.0 - input(uv).rgb)");
    let part = sandbox.render("blue --layer half.wgsl --set /layer/1/fx/own/amount=0.5");
    assert!(is_near(colour_at(&part, 0.25, 0.5), [64, 64, 191], 1));
}

#[test]
fn a_layer_that_is_scaled_and_turned_has_no_fringe() {
    let sandbox = sandbox();
    sandbox.shader("half", "scene", HALF_CLEAR);
    for blend in ["normal", "screen", "lighten"] {
        let placed = format!(
            "--set /layer/1/scale=0.43 --set /layer/1/rotation=31 --set /layer/1/blend={blend}"
        );
        assert_all(&sandbox.render(&format!("white --layer half.wgsl {placed}")), WHITE);
    }
}

#[test]
fn a_layers_nan_does_not_reach_the_picture_under_it() {
    let sandbox = sandbox();
    let nan = "bitcast<f32>(0x7fc00000u + frame.number)";
    let shader = format!(
        "fn scene(uv: vec2f) -> vec4f {{ if uv.x < 2.0 {{ return vec4f({nan}); }} return vec4f(uv.x); }}"
    );
    sandbox.write("nan.wgsl", shader);
    for blend in ["normal", "add"] {
        assert_all(
            &sandbox.render(&format!("blue --layer nan.wgsl --set /layer/1/blend={blend}")),
            BLUE,
        );
    }
}

#[test]
fn a_preset_names_a_layers_file_from_its_own_folder() {
    let sandbox = sandbox();
    std::fs::create_dir(sandbox.path("gig")).unwrap();
    RgbaImage::from_pixel(16, 9, Rgba([0, 255, 0, 51])).save(sandbox.path("gig/logo.png")).unwrap();
    sandbox.write(
        "gig/p.yaml",
        "version: 2\ndecks: { a: { scene: blue } }\nlayers: { 1: { scene: logo.png } }",
    );
    assert_all(&sandbox.render("--preset gig/p.yaml"), [0, 51, 204]);
}

#[test]
fn a_ninth_layer_and_one_that_cannot_play_are_refused_by_name() {
    let sandbox = sandbox();
    let eight = "--layer red ".repeat(8);
    assert_all(&sandbox.render(&eight), RED);
    for (arguments, words) in [
        (format!("render {eight} --layer ninth.png --out a.png"), "no layer 9 for `ninth.png`"),
        (format!("live {eight} --layer ninth.png"), "no layer 9 for `ninth.png`"),
        ("render red --set /layer/9/opacity=1 --out a.png".into(), "there is no layer 9"),
        ("render red --set /layer/9/scene=red --out a.png".into(), "there is no layer 9"),
        ("render red --layer gone.png --out a.png".into(), "gone.png"),
        ("render red --layer invert --out a.png".into(), "its role is effect"),
        ("render red --layer red --set /layer/1/blend=sreen --out a.png".into(), "screen"),
    ] {
        let said = sandbox.fail(1, &arguments);
        assert!(said.contains(words), "{arguments}: {said}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_pinned_logo_and_name_stay_through_presets_a_restart_and_a_take() {
    use rosc::OscType::{Float, Int, String as Text};

    use crate::rig::{Show, monitor, on_rig};
    use crate::support::wait_for;

    on_rig(|| {
        let sandbox = sandbox();
        let logo = |x, y| Rgba(if x < 4 && y < 3 { [255; 4] } else { [0; 4] });
        RgbaImage::from_fn(16, 9, logo).save(sandbox.path("logo.png")).unwrap();
        let preset = "version: 2\ndecks: { a: { scene: green } }\nlayers: { 1: { scene: red, opacity: 0.4 } }";
        sandbox.write("home/presets/mine.yaml", preset);
        // The logo's corner, the far corner, and whether there are white letters in the middle.
        let look = |picture: &RgbaImage| {
            let is_white =
                |x: u32| is_near(colour_at(picture, 0.3 + x as f32 / 250.0, 0.5), WHITE, 30);
            (colour_at(picture, 0.1, 0.1), colour_at(picture, 0.98, 0.98), (0..100).any(is_white))
        };
        let is_seen = |picture: &RgbaImage, under, has_name| {
            let (logo, corner, letters) = look(picture);
            is_near(logo, WHITE, 2) && is_near(corner, under, 2) && letters == has_name
        };
        let wait = |under, has_name| {
            wait_for(&format!("the logo over {under:?}"), || {
                is_seen(&monitor(1), under, has_name).then_some(())
            })
        };

        let show = Show::start(
            &sandbox,
            "--a blue --layer logo.png --audio none --size 320x180 --record set.take",
        );
        wait(BLUE, false);
        show.send("/layer/2/scene", [Text("text".into())]);
        show.send("/layer/2/control/text", [Text("HHH 07".into())]);
        ["/layer/1/pinned", "/layer/2/pinned"]
            .into_iter()
            .for_each(|at| show.send(at, [Float(1.0)]));
        wait(BLUE, true);
        show.send("/preset/recall", [Text("mine".into())]);
        wait([102, 153, 0], true);
        assert_eq!(show.get("/layer/3/scene"), Some(Text("red".into())));
        show.send("/layer/2/control/text", [Text(String::new())]);
        wait([102, 153, 0], false);
        show.send("/layer/2/control/text", [Int(1111)]);
        show.send("/layer/3/clear", []);
        wait(GREEN, true);
        let saved = || std::fs::read_to_string(sandbox.path("home/show.yaml")).unwrap();
        wait_for("the saved show", || {
            (saved().contains("1111") && !saved().contains("scene: red")).then_some(())
        });
        let taken = || {
            String::from_utf8_lossy(&std::fs::read(sandbox.path("set.take")).unwrap()).into_owned()
        };
        wait_for("the take", || taken().contains("/layer/3/clear").then_some(()));
        assert!(!show.log().contains("ERR_"), "{}", show.log());
        drop(show);

        let show = Show::start(&sandbox, "--audio none --size 320x180");
        assert_eq!(wait_for("the text", || show.get("/layer/2/control/text")), Text("1111".into()));
        wait(GREEN, true);
        drop(show);
        let end = sandbox.render("--take set.take --start 100 --frames 2 --fps 2 --size 320x180");
        assert!(is_seen(&end, GREEN, true), "{:?}", look(&end));
    });
}
