//! Thumbnails, for the scenes that are in view and no others.
//!
//! A scene's folder may bring its own. Any other is drawn once and cached. A library is full of
//! shaders that nobody has tried, so each is drawn by a process of its own, at low priority: one
//! that crashes a driver or never ends costs only its picture.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::process::{Child, Command as Process, Stdio};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use image::RgbaImage;

use crate::audio::{Offline, Source};
use crate::engine::OfflineRenderer;
use crate::files::{Home, Location, write_atomically};
use crate::gpu::Gpu;
use crate::library::{Library, SharedLibrary};
use crate::live::trial;
use crate::report::{Notices, Report};
use crate::show::{Command, Deck, Place, Rack, Role};
use crate::store::PAD_PICTURE;

const SIZE: [u32; 2] = [256, 144];
const BLOOM: &str = "bloom";
const OWN_PICTURE: &str = "thumbnail.jpg";
/// Long enough for particles and feedback to have built a picture.
const FRAMES: u32 = 60;
const FRAME_SECONDS: f64 = 1.0 / 15.0;
const START_SECONDS: f64 = 8.1;
const PATIENCE: Duration = Duration::from_secs(120);
const POLL_PERIOD: Duration = Duration::from_millis(50);

type Finished = (String, Option<RgbaImage>);

pub struct Thumbnails {
    wishes: Sender<Vec<String>>,
    last_wish: Vec<String>,
    finished: Receiver<Finished>,
}

impl Thumbnails {
    pub fn start(library: SharedLibrary) -> std::io::Result<Self> {
        let (wishes, inbox) = crossbeam_channel::bounded(4);
        let (outbox, finished) = crossbeam_channel::bounded(64);
        let thread = std::thread::Builder::new().name("thumbnails".into());
        thread.spawn(move || serve(&library, &inbox, &outbox))?;
        Ok(Self { wishes, last_wish: Vec::new(), finished })
    }

    /// Replaces the last wish, so what has been scrolled past is never drawn.
    pub fn want(&mut self, scenes: Vec<String>) {
        if scenes != self.last_wish && self.wishes.try_send(scenes.clone()).is_ok() {
            self.last_wish = scenes;
        }
    }

    pub fn finished(&self) -> impl Iterator<Item = Finished> {
        self.finished.try_iter()
    }
}

fn serve(library: &SharedLibrary, inbox: &Receiver<Vec<String>>, outbox: &Sender<Finished>) {
    // Those that are not in the cache.
    let mut wanted: HashMap<String, (usize, ThumbnailRequest)> = HashMap::new();
    let mut drawing: Option<Drawing> = None;
    loop {
        match inbox.recv_timeout(if drawing.is_some() { POLL_PERIOD } else { PATIENCE }) {
            Err(RecvTimeoutError::Disconnected) => return,
            Err(RecvTimeoutError::Timeout) => {}
            Ok(scenes) => {
                let mut earlier = std::mem::take(&mut wanted);
                for (rank, scene) in
                    inbox.try_iter().last().unwrap_or(scenes).into_iter().enumerate()
                {
                    let known = earlier.remove(&scene).map(|(_, order)| Err(order));
                    match known.unwrap_or_else(|| look_up(&library.get(), &scene)) {
                        Ok(picture) => _ = outbox.send((scene, picture)),
                        Err(order) => _ = wanted.insert(scene, (rank, order)),
                    }
                }
            }
        }
        if let Some(done) = drawing.take_if(Drawing::is_over) {
            wanted.remove(&done.scene);
            _ = outbox.send((done.scene.clone(), read(&Location::disk(&done.file))));
        }
        if drawing.is_none() {
            let first = wanted.iter().min_by_key(|(_, (rank, _))| *rank);
            drawing = first.map(|(scene, (_, order))| Drawing::start(scene, order));
        }
    }
}

struct ThumbnailRequest {
    /// As the process that draws it is told.
    content: PathBuf,
    root: PathBuf,
    file: PathBuf,
}

/// The picture, or none for a scene that does not exist, or else how to have it drawn.
fn look_up(library: &Library, scene: &str) -> Result<Option<RgbaImage>, ThumbnailRequest> {
    if let Some((_, file)) = scene.strip_prefix(PAD_PICTURE).and_then(|own| own.split_once(' ')) {
        return Ok(read(&Location::disk(file)));
    }
    let Ok((location, root)) = library.find(Role::Scene, scene) else { return Ok(None) };
    if let Some(own) = read(&location.join(OWN_PICTURE)) {
        return Ok(Some(own));
    }
    let file = library.home.cache.join(format!("thumbnails/{:016x}.png", fingerprint(&location)));
    let content = match &location {
        Location::Disk(path) => std::path::absolute(path).unwrap_or_default(),
        Location::Shipped(_) => scene.into(),
    };
    read(&Location::disk(&file)).map(Some).ok_or(ThumbnailRequest {
        content,
        root: root.path().into(),
        file,
    })
}

/// Changes when the scene does.
fn fingerprint(scene: &Location) -> u64 {
    let mut hasher = DefaultHasher::new();
    for file in [scene.clone()].into_iter().chain(scene.entries()) {
        file.hash(&mut hasher);
        match &file {
            Location::Disk(path) => {
                path.metadata().map(|own| (own.len(), own.modified().ok())).ok().hash(&mut hasher);
            }
            Location::Shipped(_) => file.read_bytes().ok().hash(&mut hasher),
        }
    }
    hasher.finish()
}

fn read(file: &Location) -> Option<RgbaImage> {
    let picture = image::load_from_memory(&file.read_bytes().ok()?).ok()?;
    let is_large = picture.width() > SIZE[0] || picture.height() > SIZE[1];
    Some(if is_large { picture.thumbnail(SIZE[0], SIZE[1]) } else { picture }.into_rgba8())
}

struct Drawing {
    scene: String,
    file: PathBuf,
    process: Option<Child>,
    began: Instant,
}

impl Drawing {
    fn start(scene: &str, ThumbnailRequest { content, root, file }: &ThumbnailRequest) -> Self {
        let spawn = |mut process: Process| {
            process.args(["thumbnail", "--"]).args([content, file, root]);
            #[cfg(windows)]
            std::os::windows::process::CommandExt::creation_flags(
                &mut process,
                BELOW_NORMAL_PRIORITY,
            );
            process.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()
        };
        let process = std::env::current_exe().ok().and_then(|program| {
            let mut nice = Process::new("nice");
            nice.arg(&program);
            spawn(nice).or_else(|| spawn(Process::new(&program)))
        });
        Self { scene: scene.to_owned(), file: file.clone(), process, began: Instant::now() }
    }

    fn is_over(&mut self) -> bool {
        let runs = self.process.as_mut().is_some_and(|own| matches!(own.try_wait(), Ok(None)));
        !runs || self.began.elapsed() > PATIENCE
    }
}

#[cfg(windows)]
const BELOW_NORMAL_PRIORITY: u32 = 0x4000;

impl Drop for Drawing {
    fn drop(&mut self) {
        if let Some(process) = &mut self.process {
            _ = process.kill();
            _ = process.wait();
        }
    }
}

/// The work of that process. `scene` is a shipped id or a path, and `root` the folder that its
/// scripts may import from.
pub fn draw(scene: &str, file: &Path, root: Option<PathBuf>) -> Result<(), Report> {
    let library = Library::shipped(Home::of_user());
    let catalog = library.catalog();
    let source = trial::source_without_scan(library, root);
    let notices = Notices::default();
    let mut renderer =
        OfflineRenderer::with_source(Gpu::headless(&notices)?, source, catalog, SIZE, notices)?;
    renderer.apply(&Command::load(Deck::A, scene))?;
    renderer.apply(&Command::AddEffect { rack: Rack::Hdr, content: BLOOM.into() })?;
    let bloom = Place::Effect(Rack::Hdr, BLOOM.into());
    let switches = renderer.show.lock().slot(&bloom).and_then(|slot| slot.switches);
    if let Some([amount, _]) = switches {
        renderer.apply(&Command::set(amount, 0.5))?;
    }
    renderer.settle()?;
    let mut music = Offline::open(&Source::Demo)?;
    for frame in 0..FRAMES {
        let seconds = START_SECONDS + f64::from(frame) * FRAME_SECONDS;
        renderer.draw(music.frame_at(seconds), seconds, FRAME_SECONDS);
    }
    let format = image::ImageFormat::from_path(file).unwrap_or(image::ImageFormat::Png);
    let mut bytes = Cursor::new(Vec::new());
    let picture = image::DynamicImage::from(renderer.picture()?).into_rgb8();
    picture.write_to(&mut bytes, format).map_err(|error| {
        Report::error("ERR_IMAGE", error.to_string()).hint("Name a .png or a .jpg file.")
    })?;
    write_atomically(file, bytes.get_ref())
}
