//! A scratch folder to run the binary in, and ways to judge what it drew.

use std::path::PathBuf;
use std::process::{Command, Output};
use std::time::{Duration, Instant};

use image::RgbaImage;

/// The working folder of every command. `home` in it holds the user's files.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        path
    }

    /// A native scene in the folder `name`: `body` returns its colour from `uv`.
    pub fn scene(&self, name: &str, yaml: &str, body: &str) {
        self.write(&format!("{name}/scene.yaml"), format!("version: 1\n{yaml}\n"));
        self.write(
            &format!("{name}/scene.wgsl"),
            format!("fn scene(uv: vec2f) -> vec3f {{\n{body}\n}}\n"),
        );
    }

    /// The binary with `arguments`, split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lumadeck"));
        command.current_dir(self.0.path()).env("LUMADECK_HOME", self.path("home"));
        command
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    /// Standard output of a run that must succeed.
    pub fn succeed(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        let [out, err] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(output.status.success(), "{arguments}\n{out}\n{err}");
        out
    }

    /// Standard error of a run that must end with `status`.
    pub fn fail(&self, status: i32, arguments: &str) -> String {
        let output = self.run(arguments);
        let err = String::from_utf8_lossy(&output.stderr).into_owned();
        assert_eq!(output.status.code(), Some(status), "{arguments}\n{err}");
        err
    }

    /// The last frame of `lumadeck render`, at 64x36 unless the arguments give a size.
    pub fn render(&self, arguments: &str) -> RgbaImage {
        let size = if arguments.contains("--size") { "" } else { "--size 64x36" };
        self.succeed(&format!("render {arguments} {size} --out frame.png"));
        self.picture("frame.png")
    }

    pub fn picture(&self, name: &str) -> RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }
}

/// From the top left, as a share of the picture's size.
pub fn colour_at(picture: &RgbaImage, x: f32, y: f32) -> [u8; 3] {
    let [column, row] = [(x, picture.width()), (y, picture.height())]
        .map(|(at, side)| ((at * side as f32) as u32).min(side - 1));
    let [red, green, blue, _] = picture.get_pixel(column, row).0;
    [red, green, blue]
}

pub fn is_near(colour: [u8; 3], expected: [u8; 3], tolerance: u8) -> bool {
    colour.into_iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= tolerance)
}

/// Every pixel is `expected`, to within one step of rounding.
#[track_caller]
pub fn assert_all(picture: &RgbaImage, expected: [u8; 3]) {
    for (x, y, pixel) in picture.enumerate_pixels() {
        let [red, green, blue, _] = pixel.0;
        assert!(
            is_near([red, green, blue], expected, 1),
            "({x}, {y}) is {pixel:?}, not {expected:?}"
        );
    }
}

/// Over the colour channels, from 0 to 255.
pub fn mean_difference(a: &RgbaImage, b: &RgbaImage) -> f64 {
    let channels = a
        .pixels()
        .zip(b.pixels())
        .flat_map(|(a, b)| (0..3).map(move |at| f64::from(a[at].abs_diff(b[at]))));
    channels.sum::<f64>() / f64::from(a.width() * a.height() * 3)
}

/// Polls until `probe` gives something. The deadline is for a loaded machine, and measures nothing.
#[track_caller]
pub fn wait_for<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(120);
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(Instant::now() < deadline, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(100));
    }
}
