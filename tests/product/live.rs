//! The whole show on the rig, judged by the pixels of the second monitor.

use std::process::Command;

use midir::os::unix::VirtualOutput;
use rosc::OscType::{Float, Int};

use crate::rig::*;
use crate::support::*;

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];

fn stage() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.scene("home/scenes/red", "", "return vec3f(1, 0, 0);");
    sandbox.scene("home/scenes/blue", "", "return vec3f(0, 0, 1);");
    let tint = "controls:\n  tint: { type: colour, default: '#ff0000' }";
    sandbox.scene("home/scenes/tint", tint, "return controls.tint;");
    sandbox
}

fn tint_green(show: &Show) {
    wait_for_projector(RED);
    show.send("/deck/a/control/tint", [0.0, 1.0, 0.0].map(Float));
    wait_for_projector(GREEN);
}

#[test]
fn music_midi_and_osc_reach_the_projector() {
    on_rig(|| {
        let sandbox = stage();
        sandbox.scene(
            "ear",
            "",
            "return select(vec3f(1, 0, 0), vec3f(0, 1, 0), audio.bass_presence > 0.1);",
        );
        sandbox.write("desk.yaml", "version: 1\nbindings:\n  - { cc: 7, channel: 2, to: /mix/crossfade, takeover: jump }\n");
        let drums = "aevalsrc=0.8*sin(2*PI*70*t)*exp(-6*mod(t\\,0.5)):d=150:s=22050";
        tool(&format!("ffmpeg -f lavfi -i {drums} {}", sandbox.path("music.wav").display()));
        let show = Show::start(&sandbox, "--a ear --b blue --audio vj.monitor --mapping desk.yaml");
        wait_for_projector(RED);

        let _music = Process(
            Command::new("paplay")
                .args(["-d", "vj"])
                .arg(sandbox.path("music.wav"))
                .spawn()
                .unwrap(),
        );
        wait_for_projector(GREEN);
        show.wait_until("/audio/kick", |kick| kick > 0.3);

        let mut fader = midir::MidiOutput::new("desk").unwrap().create_virtual("out").unwrap();
        wait_for("the fader", || {
            fader.send(&[0xb1, 7, 127]).unwrap();
            (show.get("/mix/crossfade") == Some(Float(1.0))).then_some(())
        });
        wait_for_projector(BLUE);

        tool(&format!("oscsend 127.0.0.1 {} /deck/a/scene s red", show.port));
        tool(&format!("oscsend 127.0.0.1 {} /mix/crossfade f 0.5", show.port));
        wait_for_projector([188, 0, 188]);
        wait_for("the previews", || {
            let controls = monitor(0);
            let shows = |colour| {
                controls
                    .pixels()
                    .filter(|pixel| is_near([pixel[0], pixel[1], pixel[2]], colour, 2))
                    .count()
                    > 5000
            };
            [RED, BLUE, [188, 0, 188]].into_iter().all(shows).then_some(())
        });
    });
}

#[test]
fn bad_files_and_missing_devices_are_notices_and_saved_files_reload() {
    on_rig(|| {
        let sandbox = stage();
        sandbox.write("wrong.yaml", "version: 1\nbindings:\n  - { cc: 7, too: /mix/crossfade }\n");
        let taken = std::net::UdpSocket::bind("127.0.0.1:0").unwrap();
        let port = taken.local_addr().unwrap().port();
        tool("pactl unload-module module-null-sink");
        let show = Show::start(&sandbox, &format!("--a tint --mapping wrong.yaml --osc {port}"));
        tint_green(&show);
        [&port.to_string(), "wrong.yaml:3", "demo"]
            .into_iter()
            .for_each(|words| show.wait_for_log(words));
        show.wait_until("/audio/kick", |kick| kick > 0.3);

        // As editors save: to another name, then over the old one.
        let save = |body: &str| {
            let draft =
                sandbox.write("draft", format!("fn scene(uv: vec2f) -> vec3f {{\n{body}\n}}"));
            std::fs::rename(draft, sandbox.path("home/scenes/tint/scene.wgsl")).unwrap();
        };
        save("return nonsense;");
        show.wait_for_log("scene.wgsl:2");
        wait_for_projector(GREEN);
        save("return controls.tint.rbg;");
        wait_for_projector(BLUE);

        sandbox.scene("home/scenes/late", "", "return vec3f(1, 0, 0);");
        wait_for("the new scene", || {
            show.send("/deck/a/scene", ["late".into()]);
            (show.get("/deck/a/scene") == Some("late".into())).then_some(())
        });
        wait_for_projector(RED);
    });
}

#[test]
fn with_no_display_it_points_to_render() {
    let complaint = Sandbox::new().fail(1, "live");
    assert!(
        complaint.contains("no display") && complaint.contains("lumadeck render"),
        "{complaint}"
    );
}

#[test]
fn the_output_follows_its_monitor_and_never_covers_the_controls() {
    const UNPLUG: &str = "xrandr --output DUMMY1 --off";
    const PLUG_IN: &str = "xrandr --output DUMMY1 --mode 720p --pos 1280x0";
    let is_hidden =
        || tool("xdotool search --onlyvisible --name Lumadeck.Output").is_empty().then_some(());
    on_rig(|| {
        let sandbox = stage();
        let show = Show::start(&sandbox, "--a red --audio none --monitor 2");
        for _ in 0..2 {
            wait_for_projector(RED);
            tool(UNPLUG);
            wait_for("the output to leave", is_hidden);
            let frames = show.wait_until("/stats/frames", |_| true);
            show.wait_until("/stats/frames", |now| now > frames + 5.0);
            tool(PLUG_IN);
        }
        wait_for_projector(RED);
        drop(show);
        wait_for("the killed show's window to go", is_hidden);

        // The name was kept, so this start waits for it.
        tool(UNPLUG);
        let show = Show::start(&sandbox, "--a blue --audio none");
        show.wait_for_log("DUMMY1, is not there");
        assert!(is_hidden().is_some());
        tool(PLUG_IN);
        wait_for_projector(BLUE);
    });
}

/// The rig's validation layer is what sees a queue that is used while its surface goes.
#[test]
fn the_projector_can_be_replugged_while_scenes_load() {
    on_rig(|| {
        let sandbox = stage();
        let show = Show::start(&sandbox, "--a red --audio none --monitor 2");
        for round in 0..8 {
            wait_for_projector(RED);
            for change in ["--off", "--mode 720p --pos 1280x0"] {
                tool(&format!("xrandr --output DUMMY1 {change}"));
                for _ in 0..6 {
                    show.send(["/deck/b/next", "/deck/b/previous"][round % 2], []);
                    std::thread::sleep(std::time::Duration::from_millis(200));
                }
            }
        }
        wait_for_projector(RED);
    });
}

#[test]
fn a_lost_surface_or_device_and_a_blocked_window_do_not_stop_the_picture() {
    on_rig(|| {
        let sandbox = stage();
        let show = Show::start(&sandbox, "--a tint --b blue --audio none --rehearse-faults");
        tint_green(&show);
        let move_fader = |position: f32, colour| {
            show.send("/mix/crossfade", [Float(position)]);
            wait_for_projector(colour);
        };
        // A new window would show the desktop for a moment.
        let window = || tool("xdotool search --onlyvisible --name Lumadeck.Output");
        let first_window = window();
        show.send("/fault/lose_surface", []);
        move_fader(1.0, BLUE);
        assert!(!first_window.is_empty() && window() == first_window);

        show.send("/fault/lose_device", []);
        show.wait_for_log("ERR_DEVICE_LOST");
        move_fader(0.5, [0, 188, 188]);

        show.send("/fault/panic_loader", []);
        wait_for("the loader's panic", || {
            show.send("/deck/a/scene", ["red".into()]);
            show.log().contains("a rehearsed fault").then_some(()).or_else(|| {
                show.send("/deck/a/scene", ["tint".into()]);
                None
            })
        });
        move_fader(1.0, BLUE);

        // Deck B has played through both losses.
        show.send("/deck/a/scene", ["red".into()]);
        move_fader(0.0, RED);
        show.send("/fault/lose_device", []);
        show.wait_for_log("`blue` was playing twice");
        show.send("/master/brightness", [Float(0.5)]);
        wait_for_projector([128, 0, 0]);
        assert_ne!(show.get("/deck/b/scene"), Some("blue".into()));
        assert!(!show.log().contains("SurfaceTexture"), "a loss panicked: {}", show.log());

        // The main thread resets the screensaver, so its idle time tells that it is still blocked.
        show.send("/fault/block_window", []);
        let idle_milliseconds = || tool("xprintidle").parse::<u32>().unwrap();
        wait_for("the window to block", || (idle_milliseconds() > 1500).then_some(()));
        let frames = show.wait_until("/stats/frames", |_| true);
        show.wait_until("/stats/frames", |now| now > frames + 3.0);
        assert!(idle_milliseconds() > 1500, "frames came only after the window woke");
        wait_for("the screensaver to be held off again", || {
            (idle_milliseconds() < 1000).then_some(())
        });
    });
}

#[test]
fn after_a_crash_it_starts_again_into_the_saved_show_but_not_for_ever() {
    on_rig(|| {
        let sandbox = stage();
        let mut show = Show::start(&sandbox, "--a tint --audio none --fresh");
        tint_green(&show);
        wait_for("the save", || {
            std::fs::read_to_string(sandbox.path("home/show.yaml"))
                .ok()
                .filter(|text| text.contains("#00ff00"))
        });
        tool(&format!("kill -KILL {}", show.inner_process()));
        show.wait_for_log("ERR_CRASHED");
        show.wait_until("/stats/frames", |frames| frames > 2.0);
        wait_for_projector(GREEN);

        let status = wait_for("it to give up", || {
            tool(&format!("kill -KILL {}", show.inner_process()));
            show.process.0.try_wait().unwrap()
        });
        assert_eq!(status.code(), Some(1));
        assert!(show.log().contains("ERR_CRASH_LOOP"));
    });
}

#[test]
fn a_hung_render_thread_starts_the_show_again() {
    on_rig(|| {
        let sandbox = stage();
        let show = Show::start(&sandbox, "--a red --audio none --rehearse-faults");
        wait_for_projector(RED);
        wait_for("the save", || sandbox.path("home/show.yaml").exists().then_some(()));
        show.send("/fault/hang", []);
        show.wait_for_log("stood still");
        show.wait_for_log("ERR_CRASHED");
        show.wait_until("/stats/frames", |frames| frames > 2.0);
        wait_for_projector(RED);
    });
}

#[test]
fn a_recording_has_picture_and_sound_and_plays_after_a_crash() {
    on_rig(|| {
        let sandbox = stage();
        let show = Show::start(&sandbox, "--a red --audio demo");
        wait_for_projector(RED);
        show.send("/output/record", []);
        let video = wait_for_video(&sandbox);

        // An encoder that has stopped costs recorded frames, and no projected ones.
        let encoder = tool(&format!("pgrep -x ffmpeg -P {}", show.inner_process()));
        tool(&format!("kill -STOP {encoder}"));
        let dropped = show.wait_until("/stats/recording_dropped", |_| true);
        show.wait_until("/stats/recording_dropped", |now| now > dropped + 10.0);
        show.send("/master/blackout", [Int(1)]);
        wait_for_projector([0; 3]);
        tool(&format!("kill -KILL {encoder}"));
        drop(show);

        let decode = |form: &str| {
            Command::new("ffmpeg")
                .arg("-i")
                .arg(&video)
                .args(form.split(' '))
                .output()
                .unwrap()
                .stdout
        };
        let pixel = decode("-frames:v 1 -s 2x2 -f rawvideo -pix_fmt rgb24 -");
        assert!(is_near([pixel[0], pixel[1], pixel[2]], RED, 8), "{pixel:?}");
        assert!(decode("-f s8 -").iter().any(|&sample| (sample as i8).unsigned_abs() > 8));
    });
}

#[test]
fn a_short_soak_ends_with_no_crash_and_no_leaked_resource() {
    on_rig(|| {
        let mut soak = Sandbox::new().command("soak --minutes 0.3 --seed 7 --size 96x54 --json");
        let output = soak
            .current_dir("/")
            .env("DISPLAY", std::env::var("DISPLAY").unwrap())
            .output()
            .unwrap();
        let rows: Vec<serde_json::Value> =
            serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
        let value =
            |id: &str| rows.iter().find(|row| row["id"] == id).unwrap()["value"].as_f64().unwrap();
        assert!(value("faults") >= 20.0 && value("resources_after_warm_up") > 50.0, "{rows:?}");
        assert_eq!([value("crashes"), value("resources_gained_or_lost")], [0.0; 2], "{rows:?}");
    });
}
