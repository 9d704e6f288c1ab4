//! Runs a test on `tests/rig`: two monitors, a sound server and a MIDI server, with no hardware.

use std::net::UdpSocket;
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::time::Duration;

use image::RgbaImage;
use rosc::{OscMessage, OscPacket, OscType};

use crate::support::{Sandbox, colour_at, is_near, wait_for};

const ON_RIG: &str = "LUMADECK_TEST_ON_RIG";

/// Starts this test again inside a rig of its own, where `body` runs. One runs at a time.
/// Vulkan's validation layer watches it, and any error that it prints fails the test.
pub fn on_rig(body: impl FnOnce()) {
    on_rig_with(2, body);
}

pub fn on_rig_with(monitors: u32, body: impl FnOnce()) {
    static TURN: Mutex<()> = Mutex::new(());
    if std::env::var_os(ON_RIG).is_some() {
        return body();
    }
    let _turn = TURN.lock();
    let name = std::thread::current().name().unwrap().to_owned();
    let mut rig = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/rig"));
    let output = rig
        .arg(std::env::current_exe().unwrap())
        .args(["--exact", &name, "--nocapture"])
        .env(ON_RIG, "1")
        .env("RIG_MONITORS", monitors.to_string())
        .env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation")
        .output()
        .unwrap();
    let [out, err] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success() && out.contains(" 1 passed"), "{out}\n{err}");
    assert!(!out.contains("Validation Error"), "{out}");
}

/// Runs a program of the rig, with its arguments split at spaces, and gives its output.
pub fn tool(line: &str) -> String {
    let mut words = line.split_whitespace();
    let output = Command::new(words.next().unwrap()).args(words).output().unwrap();
    String::from_utf8_lossy(&output.stdout).trim().to_owned()
}

/// What a monitor shows: 0 is the laptop's and 1 the projector.
pub fn monitor(number: u32) -> RgbaImage {
    let dump = Command::new("xwd").args(["-root", "-silent"]).output().unwrap().stdout;
    let field = |index: usize| {
        dump.get(4 * index..4 * index + 4)
            .map_or(0, |bytes| u32::from_be_bytes(bytes.try_into().unwrap()) as usize)
    };
    let (width, pixel_bytes, row_bytes, start) =
        (field(4), field(11) / 8, field(12), field(0) + 12 * field(19));
    RgbaImage::from_fn(1280, 720, |x, y| {
        let column = (number * 1280 + x) as usize;
        let at = start + y as usize * row_bytes + column * pixel_bytes;
        if column < width {
            [dump[at + 2], dump[at + 1], dump[at], 255].into()
        } else {
            [0; 4].into()
        }
    })
}

/// Waits until the projector's corners and middle are all of one colour.
#[track_caller]
pub fn wait_for_projector(colour: [u8; 3]) {
    let places = [(0.0, 0.0), (1.0, 0.0), (0.5, 0.5), (0.0, 1.0), (1.0, 1.0)];
    wait_for(&format!("{colour:?} on the projector"), || {
        let picture = monitor(1);
        places.iter().all(|&(x, y)| is_near(colour_at(&picture, x, y), colour, 2)).then_some(())
    });
}

/// The first recording, once it holds something.
#[track_caller]
pub fn wait_for_video(sandbox: &Sandbox) -> std::path::PathBuf {
    wait_for("some video", || {
        let file = std::fs::read_dir(sandbox.path("home/videos")).ok()?.next()?.unwrap();
        (file.metadata().unwrap().len() > 30_000).then(|| file.path())
    })
}

/// Ends the process when it is dropped.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// A running `lumadeck live`.
pub struct Show {
    pub process: Process,
    pub port: u16,
    socket: UdpSocket,
    log: std::path::PathBuf,
}

impl Show {
    /// On a free OSC port, drawn at 160x90, from an empty preset unless the arguments give one or
    /// there is a saved show.
    pub fn start(sandbox: &Sandbox, arguments: &str) -> Self {
        Self::start_with(sandbox, arguments, &[])
    }

    pub fn start_with(sandbox: &Sandbox, arguments: &str, variables: &[(&str, &str)]) -> Self {
        let port = UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        sandbox.write("empty.yaml", "version: 1\n");
        let resumes = arguments.contains("--preset") || sandbox.path("home/show.yaml").exists();
        let preset = if resumes { "" } else { "--preset empty.yaml" };
        let size = if arguments.contains("--size") { "" } else { "--size 160x90" };
        let mut command =
            sandbox.command(&format!("live --osc {port} {size} {preset} {arguments}"));
        let log = sandbox.path(&format!("live-{port}.log"));
        command
            .env("DISPLAY", std::env::var("DISPLAY").unwrap())
            .envs(variables.iter().copied())
            .stdin(Stdio::null())
            .stderr(std::fs::File::create(&log).unwrap());
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        socket.set_read_timeout(Some(Duration::from_millis(300))).unwrap();
        let show = Self { process: Process(command.spawn().unwrap()), port, socket, log };
        show.wait_until("/stats/frames", |frames| frames > 0.0);
        // The loader passes over a layer that is not installed without a word.
        let loaded =
            std::fs::read_to_string(format!("/proc/{}/maps", show.inner_process())).unwrap();
        assert!(loaded.contains("khronos_validation"), "install vulkan-validationlayers");
        show
    }

    pub fn send(&self, address: &str, arguments: impl Into<Vec<OscType>>) {
        let packet =
            OscPacket::Message(OscMessage { addr: address.into(), args: arguments.into() });
        self.socket
            .send_to(&rosc::encoder::encode(&packet).unwrap(), ("127.0.0.1", self.port))
            .unwrap();
    }

    /// None if no answer comes.
    pub fn get(&self, address: &str) -> Option<OscType> {
        self.send("/get", [address.into()]);
        let mut bytes = [0; 2048];
        loop {
            let length = self.socket.recv(&mut bytes).ok()?;
            if let (_, OscPacket::Message(answer)) =
                rosc::decoder::decode_udp(&bytes[..length]).ok()?
                && answer.addr == format!("{address}/value")
            {
                return answer.args.into_iter().next();
            }
        }
    }

    /// Returns the number that passed.
    #[track_caller]
    pub fn wait_until(&self, address: &str, passes: impl Fn(f32) -> bool) -> f32 {
        wait_for(address, || {
            let answer = self.get(address)?;
            answer
                .clone()
                .float()
                .or(answer.int().map(|number| number as f32))
                .filter(|&number| passes(number))
        })
    }

    /// What it has written to standard error.
    pub fn log(&self) -> String {
        std::fs::read_to_string(&self.log).unwrap()
    }

    #[track_caller]
    pub fn wait_for_log(&self, words: &str) {
        wait_for(words, || self.log().contains(words).then_some(()));
    }

    /// The process that draws, under the one that restarts it.
    pub fn inner_process(&self) -> String {
        tool(&format!("pgrep -P {}", self.process.0.id()))
    }
}

impl Drop for Show {
    fn drop(&mut self) {
        let inner = self.inner_process();
        _ = self.process.0.kill();
        tool(&format!("kill -9 {inner}"));
        if std::thread::panicking() {
            eprintln!("lumadeck said:\n{}", self.log());
        }
    }
}
