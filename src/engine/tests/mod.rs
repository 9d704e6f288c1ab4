//! The engine on a real device, with scenes written into a scratch folder.

mod flash;
mod fusing;
mod layers;
mod lifecycle;
mod loading;
mod mixing;
mod off_air;

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Duration;

use super::*;
use crate::files::Home;
use crate::gpu::{Blit, ImageSpec, Readback, Recorder};
use crate::graph::Graph;
use crate::library::{Library, SharedLibrary};
use crate::report::Report;
use crate::show::preset::{self, Bank, PresetCommand, SetList, SetStep};
use crate::show::{Change, Command, Deck, Place, Show};

const SIZE: [u32; 2] = [64, 36];

struct Bench {
    engine: Engine,
    show: SharedShow,
    notices: Notices,
    folder: tempfile::TempDir,
    /// How often a scene has been read from its files.
    scene_reads: Arc<AtomicU32>,
    audio: AudioFrame,
    now: f64,
}

impl Bench {
    fn new(retain: Retain, mode: RenderMode) -> Self {
        Self::changing_graphs(retain, mode, |graph| graph)
    }

    /// A live one, in which each graph goes through `change` as it is read.
    fn with_source(change: impl Fn(Graph) -> Graph + Send + Sync + 'static) -> Self {
        Self::changing_graphs(Retain::Always, RenderMode::Always, change)
    }

    fn changing_graphs(
        retain: Retain,
        mode: RenderMode,
        change: impl Fn(Graph) -> Graph + Send + Sync + 'static,
    ) -> Self {
        let (notices, folder) = (Notices::default(), tempfile::tempdir().unwrap());
        let library = SharedLibrary::new(Library::shipped(Home::under(folder.path())));
        let (scene_reads, files) = (Arc::<AtomicU32>::default(), library.source());
        let reads = scene_reads.clone();
        let source: Arc<GraphSource> = Arc::new(move |role, content, values| {
            reads.fetch_add(u32::from(role == crate::show::Role::Scene), Relaxed);
            files(role, content, values).map(&change)
        });
        let settings = Settings { size: SIZE, source, notices: notices.clone(), retain, mode };
        let engine = Engine::new(Gpu::headless(&notices).unwrap(), settings);
        let show = SharedShow::new(Show::new(library.get().catalog()));
        Self { engine, show, notices, folder, scene_reads, audio: AudioFrame::default(), now: 0.0 }
    }

    fn live() -> Self {
        Self::new(Retain::Always, RenderMode::Always)
    }

    /// Returns the scene's path. `body` is that of its `scene` function.
    fn write(&self, name: &str, yaml: &str, body: &str) -> String {
        let folder = self.folder.path().join(name);
        let wgsl = format!("fn scene(uv: vec2f) -> vec3f {{\n{body}\n}}");
        crate::files::write_atomically(&folder.join("scene.wgsl"), wgsl.as_bytes()).unwrap();
        crate::files::write_atomically(
            &folder.join("scene.yaml"),
            format!("version: 1\n{yaml}").as_bytes(),
        )
        .unwrap();
        folder.to_string_lossy().into_owned()
    }

    fn play(&mut self, channel: impl Into<Place>, content: &str) {
        self.apply(Command::load(channel, content));
    }

    fn set(&mut self, address: &str, value: impl ToString) {
        self.apply(Command::control(address, Change::Raw(value.to_string().into())));
    }

    fn apply(&mut self, command: Command) {
        self.show.lock().apply(&command, self.now).unwrap();
        self.engine.settle(&self.show);
    }

    /// A set list whose first step is this preset, and whose second loads nothing.
    fn with_next_step(&mut self, preset: &str) {
        let presets = [("next", preset), ("last", "{}")];
        let steps = presets.map(|(id, _)| SetStep { preset: id.into(), morph: None }).into();
        let bank = Bank {
            presets: presets.map(|(id, text)| (id.into(), preset::tests::preset(text))).into(),
            sets: [("set".into(), SetList { steps, ..SetList::default() })].into(),
            ..Bank::default()
        };
        self.apply(PresetCommand::Bank(Box::new(bank)).into());
    }

    /// Returns whether it was drawn.
    fn step(&mut self, step: f64) -> bool {
        self.now += step;
        let time = FrameTime { now: self.now, step, start: 0.0, date: [0.0; 4] };
        self.engine.frame(&self.show, &self.audio, time).is_some()
    }

    fn pixels(&self) -> Vec<[u8; 3]> {
        let (gpu, (picture, brightness)) = (self.engine.gpu(), self.engine.picture());
        let spec = ImageSpec::flat(wgpu::TextureFormat::Rgba8Unorm, picture.size());
        let (upright, readback) = (Image::new(gpu, "test", spec), Readback::new(gpu, spec));
        let mut recorder = Recorder::new(gpu, None);
        recorder.blit(Blit::Upright, picture.base(), &upright.base().view, brightness.into());
        readback.ask(&mut recorder, &upright);
        readback
            .wait(gpu, recorder.submit())
            .unwrap()
            .chunks(4)
            .map(|pixel| [pixel[0], pixel[1], pixel[2]])
            .collect()
    }

    /// The top left pixel of a frame in which no time passes.
    fn colour(&mut self) -> [u8; 3] {
        self.step(0.0);
        self.pixels()[0]
    }

    #[track_caller]
    fn run_until(&mut self, mut is_done: impl FnMut(&mut Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(120);
        while !is_done(self) {
            assert!(Instant::now() < deadline, "gave up: {:?}", self.notices.history());
            self.step(0.0);
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    fn reported(&self, code: &str) -> Option<Arc<Report>> {
        self.notices
            .history()
            .into_iter()
            .map(|notice| notice.report)
            .find(|report| report.code() == code)
    }
}

const LEVEL: (&str, &str) =
    ("controls: { level: { default: 1 } }", "return vec3f(controls.level, 0, 0);");
/// Its red counts the frames that it has drawn, and its green the seconds.
const COUNTER: (&str, &str) = (
    "textures: { count: { persistent: true } }\npasses: [{ fragment: scene, to: count }, { copy: count }]",
    "return vec3f(count(uv).r + 1.0 / 255.0, frame.time / 255.0, 0);",
);
