//! `lumadeck analyze` on real files, and music reaching the picture in `render`.

use std::process::Command;

use serde_json::Value;

use crate::support::{Sandbox, assert_all};

/// Eight seconds of a kick at 120 BPM, the first at 0.25 s, with a hi-hat between and a held note.
pub const DRUMS: &str = "aevalsrc='st(0,mod(t+0.25,0.5));st(1,mod(t,0.5));\
    0.6*sin(2*PI*(50*ld(0)+3*(1-exp(-ld(0)/0.02))))*exp(-ld(0)/0.08)*gte(t,0.25)\
    +0.1*(random(2)-0.5)*exp(-ld(1)/0.02)+0.03*sin(2*PI*440*t)':s=48000:d=8";

/// Encodes an ffmpeg source. `arguments` ends with the file's name.
pub fn encode(sandbox: &Sandbox, source: &str, arguments: &str) {
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg
        .current_dir(sandbox.path(""))
        .args(["-nostdin", "-v", "error", "-f", "lavfi", "-i", source]);
    assert!(ffmpeg.args(arguments.split(' ')).status().unwrap().success());
}

fn analysis(sandbox: &Sandbox, arguments: &str) -> Value {
    serde_json::from_str(&sandbox.succeed(&format!("analyze {arguments} --json"))).unwrap()
}

fn times(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|time| time.as_f64().unwrap()).collect()
}

#[test]
fn every_format_gives_the_same_tempo_beats_and_kicks() {
    let sandbox = Sandbox::new();
    for arguments in [
        "-c:a pcm_f32le -ac 6 a.wav",
        "-ar 96000 -af volume=-30dB a.flac",
        "-ar 44100 -ac 2 a.mp3",
        "a.ogg",
    ] {
        encode(&sandbox, DRUMS, arguments);
        let found = analysis(&sandbox, arguments.rsplit(' ').next().unwrap());
        let (beats, kicks) = (times(&found["beats"]), times(&found["kicks"]));
        assert!((found["bpm"].as_f64().unwrap() - 120.0).abs() < 0.5, "{arguments}: {found}");
        assert!(beats.len() >= 10 && kicks.len() == 16, "{arguments}: {found}");
        let lateness = |time: &f64| time.rem_euclid(0.5) - 0.25;
        assert!(
            beats.iter().skip(2).all(|beat| lateness(beat).abs() < 0.021),
            "{arguments}: {found}"
        );
        assert!(
            kicks.iter().all(|kick| (0.0..0.025).contains(&lateness(kick))),
            "{arguments}: {found}"
        );
    }
}

#[test]
fn a_file_that_is_cut_off_keeps_its_earlier_events_and_says_so() {
    let sandbox = Sandbox::new();
    encode(&sandbox, DRUMS, "whole.wav");
    let bytes = std::fs::read(sandbox.path("whole.wav")).unwrap();
    sandbox.write("cut.wav", &bytes[..bytes.len() * 5 / 8 + 1]);
    let (whole, cut) = (analysis(&sandbox, "whole.wav"), analysis(&sandbox, "cut.wav"));
    for key in ["beats", "kicks"] {
        let earlier: Vec<f64> = times(&whole[key]).into_iter().filter(|time| *time < 5.0).collect();
        assert!(earlier.len() > 4 && times(&cut[key]) == earlier, "{whole}\n{cut}");
    }
    let output = sandbox.run("analyze cut.wav");
    assert!(String::from_utf8_lossy(&output.stderr).contains("cut short"));
    assert!(String::from_utf8_lossy(&output.stdout).contains("10 kicks"));
}

#[test]
fn what_is_not_sound_is_refused_by_name() {
    let sandbox = Sandbox::new();
    encode(&sandbox, "anullsrc=d=1", "silence.wav");
    let found = analysis(&sandbox, "silence.wav");
    assert!(
        found["bpm"] == 0.0
            && times(&found["beats"]).is_empty()
            && times(&found["kicks"]).is_empty()
    );
    sandbox.write("header.wav", &std::fs::read(sandbox.path("silence.wav")).unwrap()[..30]);
    sandbox.write("empty.wav", "");
    sandbox.write("words.mp3", "not music");
    for name in ["missing.wav", "header.wav", "empty.wav", "words.mp3"] {
        let report = sandbox.fail(1, &format!("analyze {name}"));
        assert!(report.contains("ERR_AUDIO_FILE") && report.contains(name), "{report}");
    }
    assert!(sandbox.fail(2, "analyze silence.wav --min-bpm 0").contains("from 40 to 240"));
}

#[test]
fn a_kick_lights_the_frame_after_it_and_latency_moves_it() {
    let sandbox = Sandbox::new();
    encode(&sandbox, DRUMS, "drums.wav");
    sandbox.scene("flash", "", "return vec3f(step(0.9, audio.kick));");
    let at = |seconds: f64, more: &str| {
        sandbox.render(&format!(
            "flash --audio drums.wav --fps 25 --frames 2 --start {} {more}",
            seconds - 0.04
        ))
    };
    assert_all(&at(1.24, ""), [0; 3]);
    assert_all(&at(1.28, ""), [255; 3]);
    assert_all(&at(1.48, "--set /tempo/latency=200"), [255; 3]);
}
