//! Several outputs on the rig, judged by the pixels of its monitors.

use std::process::Command;

use rosc::OscType::{Float, Int};

use crate::outputs::HALL;
use crate::rig::*;
use crate::support::*;

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];

/// `halves` is red on the left, and cyan on the right.
fn stage() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.scene(
        "home/scenes/halves",
        "",
        "return select(vec3f(0, 1, 1), vec3f(1, 0, 0), uv.x < 0.5);",
    );
    sandbox.scene("home/scenes/green", "", "return vec3f(0, 1, 0);");
    sandbox
}

#[track_caller]
fn wait_for_middle(number: u32, colour: [u8; 3]) {
    wait_for(&format!("{colour:?} on monitor {number}"), || {
        is_near(colour_at(&monitor(number), 0.5, 0.3), colour, 2).then_some(())
    });
}

#[test]
fn three_monitors_each_show_their_own_part_and_one_can_go_without_the_other() {
    on_rig_with(3, || {
        let sandbox = stage();
        sandbox.write("hall.yaml", HALL);
        let show = Show::start(&sandbox, "--a halves --b green --audio none --outputs hall.yaml");
        wait_for_middle(1, RED);
        wait_for_middle(2, [0, 255, 255]);
        let window = |name| tool(&format!("xdotool search --onlyvisible --name Output:.{name}"));
        let right = window("right");
        let before = show.wait_until("/stats/frames", |_| true);

        // The first output sets the pace, so it is the worst to lose.
        tool("xrandr --output DUMMY1 --off");
        wait_for("the left output to leave", || window("left").is_empty().then_some(()));
        show.send("/mix/crossfade", [Float(1.0)]);
        wait_for_middle(2, GREEN);
        show.wait_until("/stats/frames", |now| now > before + 30.0);
        assert!(!right.is_empty() && window("right") == right);
        tool("xrandr --output DUMMY1 --mode 720p --pos 1280x0");
        wait_for_middle(1, GREEN);

        // A wrong file changes nothing, and a right one is followed.
        show.send("/mix/crossfade", [Float(0.0)]);
        sandbox.write("hall.yaml", HALL.replace("right: 16", "rigth: 16"));
        show.wait_for_log("hall.yaml:9");
        wait_for_middle(1, RED);
        sandbox.write("hall.yaml", HALL.replace("from: [0, 0, 128", "from: [112, 0, 128"));
        wait_for_middle(1, [0, 255, 255]);
        assert_eq!(window("right"), right);

        show.send("/output/flip_y", [Int(1)]);
        let kept = || std::fs::read_to_string(sandbox.path("home/outputs.yaml")).ok();
        wait_for("the save", || kept().filter(|text| text.matches("flip_y").count() == 2));
        drop(show);
        let show = Show::start(&sandbox, "--a green --audio none --outputs gone.yaml");
        show.wait_for_log("gone.yaml");
        [1, 2].into_iter().for_each(|number| wait_for_middle(number, GREEN));
        assert_eq!(show.get("/output/flip_y"), Some(Int(1)));
    });
}

#[test]
fn a_recording_is_an_output_with_its_own_size_and_slices_and_stereo_sound() {
    on_rig(|| {
        let sandbox = stage();
        let film = "{ name: film, to: recording, size: [64, 32], slices: [{ from: [0, 0, 40, 90], to: [0, 0, 64, 32] }] }";
        sandbox.write(
            "o.yaml",
            format!("version: 1\ncanvas: [160, 90]\noutputs: [{film}, {{ to: {{ ndi: A }} }}]"),
        );
        tool(&format!(
            "ffmpeg -f lavfi -i aevalsrc=0.5*sin(2000*t)|0:d=200:s=22050 {}",
            sandbox.path("left.wav").display()
        ));
        let show = Show::start(&sandbox, "--a halves --audio left.wav --outputs o.yaml");
        show.wait_for_log("this build cannot send NDI");
        show.wait_until("/stats/has_picture", |has| has > 0.0);
        show.send("/output/record", []);
        let video = wait_for_video(&sandbox);
        show.send("/output/record", []);
        show.wait_for_log("film.mkv");

        let decode = |form: &str| {
            Command::new("ffmpeg")
                .arg("-i")
                .arg(&video)
                .args(form.split(' '))
                .output()
                .unwrap()
                .stdout
        };
        let pixels = decode("-frames:v 1 -f rawvideo -pix_fmt rgb24 -");
        assert_eq!(pixels.len(), 64 * 32 * 3);
        assert!(pixels.chunks(3).all(|own| is_near([own[0], own[1], own[2]], RED, 8)));
        let sound = decode("-f s8 -");
        let peak = |side| {
            sound.iter().skip(side).step_by(2).map(|&own| (own as i8).unsigned_abs()).max().unwrap()
        };
        assert!(peak(0) > 50 && peak(1) < 3, "{} and {}", peak(0), peak(1));
    });
}

#[test]
fn an_output_over_the_controls_goes_back_unless_it_is_confirmed() {
    on_rig(|| {
        let sandbox = stage();
        let venue = |monitor| {
            sandbox.write(
                "o.yaml",
                format!("version: 1\noutputs: [{{ to: {{ monitor: {monitor} }} }}]"),
            )
        };
        venue("DUMMY1");
        let show = Show::start(&sandbox, "--a green --audio none --outputs o.yaml");
        let covers = || (colour_at(&monitor(0), 0.02, 0.98) == GREEN).then_some(());
        wait_for_projector(GREEN);
        wait_for("the controls", || {
            Some(tool("xdotool search --onlyvisible --name Lumadeck$")).filter(|id| !id.is_empty())
        });
        // A loaded machine may let a trial run out unseen, so it is asked for until it shows.
        let cover = || {
            covers().or_else(|| {
                venue("DUMMY0");
                None
            })
        };
        wait_for("the output over the controls", cover);
        show.wait_for_log("was not confirmed");
        wait_for_projector(GREEN);
        let kept = || std::fs::read_to_string(sandbox.path("home/outputs.yaml")).unwrap();
        assert!(kept().contains("DUMMY1"));

        wait_for("the choice to be kept", || {
            cover().inspect(|()| _ = tool("xdotool key Return"));
            kept().contains("DUMMY0").then_some(())
        });
    });
}
