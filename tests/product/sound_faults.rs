//! `live` against a real sound server that misbehaves.

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::audio::{DRUMS, encode};
use crate::rig::{Process, Show, on_rig, tool};
use crate::support::{Sandbox, wait_for};

/// Plays a low note into the right channel of a sink for as long as the process is kept.
fn play(sandbox: &Sandbox, sink: &str) -> Process {
    if !sandbox.path("hum.wav").exists() {
        encode(sandbox, "aevalsrc='0|0.5*sin(2*PI*100*t)':s=8000:d=300", "hum.wav");
    }
    let mut paplay = Command::new("paplay");
    Process(
        paplay
            .args(["--latency-msec=100", "-d", sink])
            .arg(sandbox.path("hum.wav"))
            .spawn()
            .unwrap(),
    )
}

/// Prints how long it took, for whoever runs the test with `--nocapture`.
#[track_caller]
fn wait_for_bass(show: &Show, what: &str, is_loud: bool) {
    let start = Instant::now();
    show.wait_until(
        "/audio/bass_smooth",
        |level| if is_loud { level > 0.5 } else { level < 0.001 },
    );
    eprintln!("{what}: {:.2} s", start.elapsed().as_secs_f32());
}

/// For two seconds of a running picture, nothing is heard.
#[track_caller]
fn assert_stays_silent(show: &Show) {
    // On a busy machine, what was under way at the fault can arrive after a gap.
    let mut silent_in_a_row = 0;
    wait_for("the last of the sound", || {
        let is_silent = show.wait_until("/audio/volume", |_| true) < 0.001;
        silent_in_a_row = if is_silent { silent_in_a_row + 1 } else { 0 };
        (silent_in_a_row == 15).then_some(())
    });
    for _ in 0..10 {
        let frames = show.wait_until("/stats/frames", |_| true);
        std::thread::sleep(Duration::from_millis(200));
        show.wait_until("/stats/frames", |now| now > frames);
        assert!(show.wait_until("/audio/volume", |_| true) < 0.001);
    }
}

#[test]
fn the_sound_comes_back_after_every_fault_and_nothing_stands_in_for_it() {
    on_rig(|| {
        let sandbox = Sandbox::new();
        let sink = |rate: u32| format!("module-null-sink sink_name=deck rate={rate} norewinds=1");
        let plug_in = |rate| tool(&format!("pactl load-module {}", sink(rate)));
        let show = Show::start(&sandbox, "--audio deck.monitor@2");
        show.wait_for_log("no sound input called `deck.monitor`");
        let (module, _music) = (plug_in(44_100), play(&sandbox, "deck"));
        wait_for_bass(&show, "a late device is heard", true);

        // The server moves both the music and the capture to the other sink, with no error.
        tool(&format!("pactl unload-module {module}"));
        wait_for_bass(&show, "a lost device is silent", false);
        assert_stays_silent(&show);
        let (_, _music) = (plug_in(96_000), play(&sandbox, "deck"));
        wait_for_bass(&show, "it is back at another rate", true);

        tool("pactl exit");
        wait_for_bass(&show, "a dead server is silent", false);
        assert_stays_silent(&show);
        let socket = std::env::var("PULSE_SERVER").unwrap().replace("unix:", "");
        let server = Command::new("pulseaudio")
            .env("HOME", sandbox.path("pulse"))
            .args([
                "-n",
                "--daemonize=no",
                "--exit-idle-time=-1",
                "--use-pid-file=no",
                "-L",
                &sink(48_000),
                "-L",
            ])
            .arg(format!("module-native-protocol-unix socket={socket} auth-anonymous=1"))
            .stderr(Stdio::null())
            .spawn();
        let server = Process(server.unwrap());
        wait_for("the new server", || {
            tool("pactl list short sinks").contains("deck").then_some(())
        });
        let _music = play(&sandbox, "deck");
        wait_for_bass(&show, "the new server is heard", true);

        // A frozen server makes no callbacks and reports nothing.
        tool(&format!("kill -STOP {}", server.0.id()));
        wait_for_bass(&show, "a frozen server is silent", false);
        assert_stays_silent(&show);
        tool(&format!("kill -CONT {}", server.0.id()));
        wait_for_bass(&show, "the thawed server is heard", true);

        let log = show.log();
        assert!(log.contains("WARN_AUDIO_LOST") && !log.contains("demo"), "{log}");
        assert!(log.lines().count() < 40, "{log}");
    });
}

#[test]
fn a_file_plays_aloud_and_the_system_output_can_be_heard() {
    on_rig(|| {
        let sandbox = Sandbox::new();
        encode(&sandbox, DRUMS, "-ar 44100 drums.flac");
        let player = Show::start(&sandbox, "--audio drums.flac");
        let mut parec = Command::new("parec");
        parec.args(["-d", "vj.monitor", "--format=u8", "--latency-msec=50"]).stdout(Stdio::piped());
        let (mut recorder, mut samples) = (Process(parec.spawn().unwrap()), [0; 32_768]);
        wait_for("a kick in the room", || {
            recorder.0.stdout.as_mut()?.read_exact(&mut samples).ok()?;
            samples.iter().any(|sample| *sample > 170).then_some(())
        });
        player.wait_until("/audio/confidence", |confidence| confidence > 0.5);
        player.wait_until("/tempo/bpm", |bpm| (bpm - 120.0).abs() < 1.0);
        drop(player);

        let (show, _music) = (Show::start(&sandbox, "--audio system"), play(&sandbox, "vj"));
        wait_for_bass(&show, "the system output is heard", true);
    });
}
