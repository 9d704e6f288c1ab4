//! MIDI devices, MIDI files, takes and the control benchmarks, through the real binary.

use std::sync::mpsc;

use midir::os::unix::{VirtualInput, VirtualOutput};
use rosc::OscType::Float;

use crate::rig::{Show, on_rig};
use crate::support::{Sandbox, assert_all, colour_at, wait_for};

const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const HALF_WAY: [u8; 3] = [188, 0, 188];

/// With the scenes `red` and `blue`.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.scene("red", "", "return vec3f(1.0, 0.0, 0.0);");
    sandbox.scene("blue", "", "return vec3f(0.0, 0.0, 1.0);");
    sandbox
}

/// A MIDI file of 96 ticks a beat. Each track is its events as the file holds them.
fn midi_file(tracks: &[&[u8]]) -> Vec<u8> {
    let mut file = [b"MThd\0\0\0\x06\0\x01\0", &[tracks.len() as u8, 0, 96][..]].concat();
    for track in tracks {
        file.extend(
            [b"MTrk", &(track.len() as u32 + 4).to_be_bytes()[..], track, b"\0\xff\x2f\0"].concat(),
        );
    }
    file
}

#[test]
fn a_midi_file_plays_through_a_mapping_in_time_with_its_tempo_changes() {
    let sandbox = sandbox();
    // The first beat takes half a second and each later one a whole second.
    let tempo = [96, 0xFF, 0x51, 3, 0x0F, 0x42, 0x40];
    sandbox.write("set.mid", midi_file(&[&tempo, &[96, 0xB2, 7, 50, 96, 0x92, 36, 100]]));
    sandbox.write(
        "desk.yaml",
        "version: 1\ndevice: Not Here\nbindings:\n- { cc: 7, channel: 3, input: [0, 100], to: /mix/crossfade }\n\
         - { cc: 8, to: /mix/crosfade }\n- { note: 36, value: 1, to: /mix/crossfade }\n",
    );
    let play = "red --b blue --midi set.mid --mapping desk.yaml --fps 4";
    let output = sandbox.run(&format!("render {play} --size 8x8 --out %d.png"));
    assert!(
        output.status.success() && String::from_utf8_lossy(&output.stderr).contains("desk.yaml:5"),
        "{output:?}"
    );
    for (frame, colour) in [(1, RED), (2, HALF_WAY), (5, HALF_WAY), (6, BLUE)] {
        assert_all(&sandbox.picture(&format!("{frame}.png")), colour);
    }
    assert!(!sandbox.path("7.png").exists());
    assert_all(&sandbox.render(&format!("{play} --start 1 --frames 1")), HALF_WAY);
}

#[test]
fn a_midi_file_recalls_the_users_presets() {
    let sandbox = sandbox();
    sandbox.write("home/presets/cold.yaml", "version: 1\ndecks: { a: { scene: blue } }");
    sandbox
        .write("set.mid", midi_file(&[&[&[10, 0x90, 48, 100][..], &[96, 0x80, 48, 0]].concat()]));
    sandbox.write("desk.yaml", "version: 1\nbindings: [{ note: 48, to: /preset/play/cold }]");
    assert_all(&sandbox.render("red --midi set.mid --mapping desk.yaml --fps 10"), BLUE);
}

#[test]
fn a_file_that_cannot_be_played_is_named() {
    let sandbox = sandbox();
    sandbox.write("set.mid", midi_file(&[&[]]));
    sandbox.write("text.mid", "not MIDI");
    sandbox.write("bad.yaml", "version: 1\nbindings:\n- { cc: 300, to: /mix/cut }");
    for (arguments, words) in [
        ("--midi text.mid", "text.mid"),
        ("--midi set.mid --mapping bad.yaml", "bad.yaml:3"),
        ("--midi set.mid --mapping generik", "Did you mean `generic`?"),
        ("--take set.mid", "not a take"),
    ] {
        let said = sandbox.fail(1, &format!("render red --out a.png {arguments}"));
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn the_control_benchmarks_lose_no_press_and_find_no_stale_frame() {
    let printed =
        Sandbox::new().succeed("bench control-latency control-flood --seconds 0.5 --json");
    let rows: Vec<serde_json::Value> = serde_json::from_str(&printed).unwrap();
    let value =
        |id: &str| rows.iter().find(|row| row["id"] == id).unwrap()["value"].as_f64().unwrap();
    assert!(value("control-latency/p99") > 0.0 && value("control-flood/presses_received") > 0.0);
    assert_eq!(
        [value("control-latency/frames_without_the_latest"), value("control-flood/presses_lost")],
        [0.0; 2]
    );
}

#[test]
fn a_controller_plugged_in_late_and_put_back_plays_and_gets_its_lights() {
    on_rig(|| {
        let sandbox = sandbox();
        let show = Show::start(&sandbox, "--a red --audio none");
        let strobe = "/fx/strobe/amount";
        for (round, freeze_light) in [(1, 7), (2, 5)] {
            let mut keys =
                midir::MidiOutput::new("APC40 mkII").unwrap().create_virtual("out").unwrap();
            let opened = || show.log().matches("played by: Akai APC40 mkII").count();
            wait_for("the device", || (opened() == round).then_some(()));
            // The last Clip Stop button, which holds the strobe.
            wait_for("the press", || {
                keys.send(&[0x97, 52, 127]).unwrap();
                (show.get(strobe) == Some(Float(1.0))).then_some(())
            });

            let (sender, lights) = mpsc::channel();
            let hear = move |_, bytes: &[u8], (): &mut ()| _ = sender.send(bytes.to_vec());
            // JACK would take a second client of the same name for a twin.
            let _output = midir::MidiInput::new("APC40 mkII input")
                .unwrap()
                .create_virtual("in", hear, ())
                .unwrap();
            let first = wait_for("the start-up message", || lights.try_recv().ok());
            assert_eq!(first[..5], [0xF0, 0x47, 0x7F, 0x29, 0x60]);
            let lit = |value| {
                wait_for("the light", || {
                    lights.try_iter().find(|bytes| bytes == &[0x90, 85, value])
                })
            };
            lit(freeze_light);
            keys.send(&[0x90, 85, 127]).unwrap();
            lit(12 - freeze_light);

            drop(keys);
            show.wait_until(strobe, |amount| amount == 0.0);
        }
    });
}

#[test]
fn a_take_survives_a_kill_and_draws_the_same_every_time_with_its_sound() {
    on_rig(|| {
        let sandbox = sandbox();
        sandbox.scene(
            "ear",
            "",
            "return vec3f(1, select(0.0, 1.0, audio.bass_presence > 0.02), 0);",
        );
        let show = Show::start(&sandbox, "--a ear --b blue --audio demo --record set.take");
        let wait_for_take = |words: &str, times| {
            let take = || {
                String::from_utf8_lossy(&std::fs::read(sandbox.path("set.take")).unwrap())
                    .into_owned()
            };
            wait_for(words, || (take().matches(words).count() >= times).then_some(()));
        };
        show.wait_until("/audio/bass_presence", |level| level > 0.1);
        wait_for_take("{\"length\"", 8);
        show.send("/mix/cut", []);
        wait_for_take("/mix/cut", 1);
        drop(show);

        let frames = |folder: &str| {
            sandbox.succeed(&format!(
                "render --take set.take --fps 4 --size 32x18 --out {folder}/%d.png"
            ));
            let count = sandbox.path(folder).read_dir().unwrap().count();
            (0..count)
                .map(|frame| sandbox.picture(&format!("{folder}/{frame}.png")))
                .collect::<Vec<_>>()
        };
        let first = frames("first");
        assert!(first == frames("again"));
        let mut colours: Vec<_> = first.iter().map(|frame| colour_at(frame, 0.5, 0.5)).collect();
        colours.dedup();
        // Silence at the start, then the bass, then the cut.
        assert_eq!(colours, [RED, [255, 255, 0], BLUE]);
    });
}
