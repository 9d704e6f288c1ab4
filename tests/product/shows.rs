//! A show is a folder that travels, and no command destroys what the user made.

use std::fs;
use std::process::{Command, Stdio};

use image::{Rgba, RgbaImage};

use crate::support::{Sandbox, assert_all, mean_difference, wait_for};

const RED: &str = "return vec3f(1.0, 0.0, 0.0);";

fn picture(sandbox: &Sandbox, name: &str, seed: u8) {
    let pixel = |x: u32, y: u32| Rgba([seed, (x * 16) as u8, (y * 16) as u8 ^ seed, 255]);
    RgbaImage::from_fn(16, 16, pixel).save(sandbox.write(name, "")).unwrap();
}

fn clip(sandbox: &Sandbox, name: &str) {
    let arguments = "-v error -y -f lavfi -i testsrc=s=32x18:r=10:d=1";
    let made =
        Command::new("ffmpeg").args(arguments.split(' ')).arg(sandbox.write(name, "")).status();
    assert!(made.unwrap().success());
}

/// A take with no sound, of these records.
fn take(sandbox: &Sandbox, records: &[&str]) {
    let header = r#"{"format":"lumadeck take","version":2,"rate_hz":44100}"#;
    sandbox.write("set.take", format!("{header}\n{}\n", records.join("\n")));
}

/// The show `old/gig`, whose content lies in every kind of place, and the names of its presets.
fn scattered_show(sandbox: &Sandbox) -> [&'static str; 6] {
    let path = |name: &str| format!("{:?}", sandbox.path(name));
    clip(sandbox, "old/stick/night/loop 01.mov");
    picture(sandbox, "old/stick/day/loop 01.png", 10);
    picture(sandbox, "old/stick/unused.png", 20);
    picture(sandbox, "old/desktop/logo.png", 60);
    picture(sandbox, "old/desktop/overlays/frame.png", 90);
    picture(sandbox, "old/photos/band.png", 130);
    picture(sandbox, "old/above.png", 170);
    picture(sandbox, "home/media/paper.png", 220);
    sandbox.write("home/scenes/grain.glsl", "uniform sampler2D paper;\nvoid mainImage(out vec4 c, vec2 p) { c = texture(paper, p / iResolution.xy); }");
    sandbox.write(
        "old/stick/poster/scene.yaml",
        format!("version: 1\nmedia: {{ image: {} }}", path("old/photos/band.png")),
    );
    sandbox.write("old/stick/above/scene.yaml", "version: 1\nmedia: { image: ../../above.png }");
    sandbox.scene(
        "old/stick/scripted",
        "script: scene.js\nuniforms: { level: 0 }",
        "return vec3f(uv, uniforms.level);",
    );
    sandbox.write(
        "old/stick/scripted/scene.js",
        "import { level } from '../shared/level.js';\nexport const onInit = () => ({ level });",
    );
    sandbox.write("old/stick/shared/level.js", "export const level = 0.5;");

    sandbox.write("old/gig/library.yaml", format!("version: 1\nfolders: [{}]", path("old/stick")));
    let logo = format!("{{ scene: {}, scale: 0.3, opacity: 1 }}", path("old/desktop/logo.png"));
    let playing = "{ decks: { a: { scene: night-loop_01 }, b: { scene: loop_01 } }, mix: { crossfade: 0.5 } }";
    sandbox.write(
        "old/gig/show.yaml",
        format!("version: 2\nplaying: {playing}\npinned: {{ layers: {{ 8: {logo} }} }}"),
    );
    let names = ["grain", "poster", "above", "scripted", "bokeh", "framed"];
    for name in &names[..5] {
        sandbox.write(
            &format!("old/gig/presets/{name}.yaml"),
            format!("version: 1\ndecks: {{ a: {{ scene: {name} }} }}"),
        );
    }
    let framed = "version: 1\n# for the encore\neffects: [{ effect: ../../desktop/overlays/frame.png, amount: 0.5 }]";
    sandbox.write("old/gig/presets/framed.yaml", framed);
    names
}

#[test]
fn a_collected_show_draws_the_same_with_the_originals_and_the_users_folder_gone() {
    let sandbox = Sandbox::new();
    let presets = scattered_show(&sandbox).map(|name| format!("--preset {name}"));
    let frames = |show: &str| -> Vec<RgbaImage> {
        let each = [""].into_iter().chain(presets.iter().map(String::as_str));
        each.map(|preset| {
            sandbox.render(&format!("--show {show} {preset} --start 0.5 --audio demo"))
        })
        .collect()
    };
    let before = frames("old/gig");
    for (at, frame) in before.iter().enumerate() {
        assert!(
            before[..at].iter().all(|other| mean_difference(frame, other) > 1.0),
            "frame {at} tests nothing"
        );
    }
    sandbox.succeed("collect --show old/gig --out packed");
    assert!(sandbox.fail(1, "collect --show old/gig --out packed").contains("not empty"));

    ["old", "home"].iter().for_each(|name| fs::remove_dir_all(sandbox.path(name)).unwrap());
    fs::rename(sandbox.path("packed"), sandbox.path("spare")).unwrap();
    // The other machine has given the same ids to files of its own.
    ["grain", "bokeh", "logo"]
        .iter()
        .for_each(|id| sandbox.scene(&format!("home/scenes/{id}"), "", RED));
    assert_all(&sandbox.render("grain"), [255, 0, 0]);
    assert!(frames("spare") == before);
    assert!(
        fs::read_to_string(sandbox.path("spare/presets/framed.yaml"))
            .unwrap()
            .contains("# for the encore")
    );
    assert!(!sandbox.succeed("list scenes --show spare").contains("unused"));

    sandbox.succeed("collect --show spare --out again");
    fs::remove_dir_all(sandbox.path("spare")).unwrap();
    assert!(frames("again") == before);
}

#[test]
fn collect_names_what_is_missing_and_copies_the_rest() {
    let sandbox = Sandbox::new();
    sandbox.scene("home/scenes/red", "", RED);
    sandbox.write("gig/show.yaml", "version: 1\nplaying: { decks: { a: { scene: red } } }");
    sandbox.write(
        "gig/presets/late.yaml",
        "version: 1\nname: Late\ndecks: { a: { scene: gone.mov } }",
    );
    let said = sandbox.fail(1, "collect --show gig --out packed");
    assert!(said.contains("gone.mov") && said.contains("used by Late"), "{said}");
    fs::remove_dir_all(sandbox.path("home")).unwrap();
    assert_all(&sandbox.render("--show packed"), [255, 0, 0]);
    assert!(
        sandbox.fail(1, "render --show nowhere --out a.png").contains("no show in this folder")
    );
}

#[test]
fn an_id_that_any_command_gave_out_keeps_its_file() {
    let sandbox = Sandbox::new();
    sandbox.scene("vj/tour/intro", "", RED);
    sandbox.succeed("list scenes --library vj");
    sandbox.scene("vj/downloads/intro", "", "return vec3f(0.0, 0.0, 1.0);");
    assert_all(&sandbox.render("intro --library vj"), [255, 0, 0]);
    assert_all(&sandbox.render("downloads-intro --library vj"), [0, 0, 255]);
    fs::remove_dir_all(sandbox.path("vj/tour")).unwrap();
    assert!(sandbox.fail(1, "render intro --library vj --out a.png").contains("tour"));
}

#[test]
fn a_render_never_writes_over_what_it_reads() {
    let sandbox = Sandbox::new();
    clip(&sandbox, "loop.mp4");
    picture(&sandbox, "0.png", 1);
    take(
        &sandbox,
        &[
            r#"{"command":[0.02,{"load":{"place":{"scene":"a"},"content":"loop.mp4","values":{}}}]}"#,
        ],
    );
    let files = || ["loop.mp4", "0.png"].map(|name| fs::read(sandbox.path(name)).unwrap());
    let before = files();
    for arguments in [
        "loop.mp4 --out loop.mp4",
        "--layer loop.mp4 --out ./loop.mp4",
        "--take set.take --out loop.mp4",
        "0.png --out %d.png",
        "invert --input 0.png --out 0.png",
    ] {
        let said = sandbox.fail(1, &format!("render {arguments} --size 32x18 --frames 4"));
        assert!(
            said.contains("reads the file that it would write") && files() == before,
            "{arguments}: {said}"
        );
    }
    sandbox.succeed("render 0.png --size 32x18 --frames 2 --out loop.mp4");
    assert!(files()[0] != before[0] && !sandbox.path("loop.unfinished.mp4").exists());

    for (out, written) in
        [("50%done/a.png", "50%done/a.png"), ("50%done/%02d.png", "50%done/00.png")]
    {
        sandbox.succeed(&format!("render 0.png --size 32x18 --out {out}"));
        assert!(sandbox.path(written).is_file(), "{out}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_render_that_is_killed_leaves_no_temporary_sound() {
    let sandbox = Sandbox::new();
    take(&sandbox, &[r#"{"length":100}"#]);
    let temporary = sandbox.write("tmp/.keep", "").with_file_name("");
    let mut command =
        sandbox.command("render --take set.take --fps 1000 --size 32x18 --out set.mkv");
    let mut render = command.env("TMPDIR", &temporary).stderr(Stdio::null()).spawn().unwrap();
    wait_for("the video to begin", || sandbox.path("set.mkv").exists().then_some(()));
    render.kill().unwrap();
    assert!(!render.wait().unwrap().success());
    assert_eq!(fs::read_dir(temporary).unwrap().count(), 1);
}

#[test]
fn a_missing_file_fails_only_the_part_of_a_take_that_shows_it() {
    let sandbox = Sandbox::new();
    sandbox.scene("home/scenes/red", "", RED);
    take(
        &sandbox,
        &[
            r#"{"opening":{"load":{"place":{"scene":"a"},"content":"gone.mov","values":{}}}}"#,
            r#"{"opening":{"load":{"place":{"scene":"b"},"content":"lost.mov","values":{}}}}"#,
            r#"{"command":[1,{"load":{"place":{"scene":"a"},"content":"red","values":{}}}]}"#,
        ],
    );
    assert_all(&sandbox.render("--take set.take --start 2 --frames 2"), [255, 0, 0]);
    let said = sandbox.fail(1, "render --take set.take --fps 1 --size 32x18 --out whole.png");
    assert!(said.contains("gone.mov"), "{said}");
    assert_all(&sandbox.picture("whole.png"), [255, 0, 0]);
    assert!(sandbox.fail(1, "render --take set.take --b typo --out a.png").contains("typo"));
}

#[cfg(target_os = "linux")]
#[test]
fn the_next_start_has_the_show_its_folder_and_the_picture_of_a_preset_saved_in_the_window() {
    use crate::rig::{Show, on_rig, tool, wait_for_projector};
    use crate::support::{colour_at, is_near};

    on_rig(|| {
        let sandbox = Sandbox::new();
        sandbox.scene("vj/red", "", RED);
        let show = Show::start(&sandbox, "--show gig --library vj --a vj/red --audio none");
        wait_for_projector([255, 0, 0]);
        show.send("/master/brightness", [0.5f32.into()]);
        let shown = wait_for("a dimmer picture", || {
            Some(colour_at(&crate::rig::monitor(1), 0.5, 0.5)).filter(|colour| colour[0] < 250)
        });
        tool("xdotool mousemove 700 600 sleep 0.5 click 1 sleep 1 key ctrl+s sleep 2 type Dim");
        tool("xdotool key Return");
        let pad = wait_for("the pad's picture", || {
            image::open(sandbox.path("gig/presets/pictures/dim.jpg")).ok()
        });
        assert!(is_near(colour_at(&pad.into_rgba8(), 0.5, 0.5), shown, 4), "not {shown:?}");
        wait_for("the saved show", || {
            let saved = fs::read_to_string(sandbox.path("gig/show.yaml")).ok();
            saved.filter(|own| own.contains("preset: dim") && own.contains("scene: red\n"))
        });
        drop(show);

        sandbox.scene("vj/blue", "", "return vec3f(0.0, 0.0, 1.0);");
        let show = Show::start(&sandbox, "--audio none --preset dim");
        wait_for_projector(shown);
        show.send("/deck/a/scene", ["blue".into()]);
        wait_for_projector([0, 0, shown[0]]);
    });
}
