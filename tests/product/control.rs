//! MIDI files, takes and the control benchmarks, through the real binary.

use crate::support::{Sandbox, assert_all};

const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const HALF_WAY: [u8; 3] = [188, 0, 188];

/// With the scenes `red` and `blue`.
pub fn sandbox() -> Sandbox {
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
