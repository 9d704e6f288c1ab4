//! The engine with no window and no clock of its own: every frame is drawn, and loads are waited
//! for. `render`, `check` and thumbnails use it, so the same commands give the same pixels.

use std::sync::Arc;

use image::RgbaImage;

use super::{Engine, FrameTime, RenderMode, Retain, Settings};
use crate::gpu::{Blit, Gpu, Image, ImageSpec, Readback, Recorder};
use crate::graph::{GraphSource, Lanes, limits};
use crate::library::SharedLibrary;
use crate::report::{Notices, Report};
use crate::show::{AudioFrame, Catalog, Command, SharedShow, Show};

/// Shaders that read the date get this day, with the show's time as the time of day.
const DAY: Lanes = [2025.0, 0.0, 1.0, 0.0];

pub struct OfflineRenderer {
    pub engine: Engine,
    pub show: SharedShow,
    /// All that went wrong on the way, also what [`Self::settle`] does not return.
    pub notices: Notices,
    upright: Image,
    readback: Readback,
    last_seconds: Option<f64>,
    in_flight: Option<wgpu::SubmissionIndex>,
}

impl OfflineRenderer {
    pub fn new(
        gpu: Arc<Gpu>,
        library: &SharedLibrary,
        size: [u32; 2],
        notices: Notices,
    ) -> Result<Self, Report> {
        Self::with_source(gpu, library.source(), library.get().catalog(), size, notices)
    }

    pub fn with_source(
        gpu: Arc<Gpu>,
        source: Arc<GraphSource>,
        catalog: Catalog,
        size: [u32; 2],
        notices: Notices,
    ) -> Result<Self, Report> {
        let limit = gpu.device.limits().max_texture_dimension_2d.min(limits::TEXTURE_SIDE);
        limits::within("pixels along the picture", size[0].max(size[1]).into(), limit.into())?;
        let spec = ImageSpec::flat(wgpu::TextureFormat::Rgba8Unorm, size.map(|side| side.max(1)));
        let size = [spec.extent[0], spec.extent[1]];
        let settings = Settings {
            size,
            source,
            notices: notices.clone(),
            retain: Retain::Never,
            mode: RenderMode::Manual,
        };
        gpu.clone().checked(|| Self {
            upright: Image::new(&gpu, "upright", spec),
            readback: Readback::new(&gpu, spec),
            engine: Engine::new(gpu, settings).offline(),
            show: SharedShow::new(Show::new(catalog)),
            notices,
            last_seconds: None,
            in_flight: None,
        })
    }

    /// At the time of the last frame.
    pub fn apply(&self, command: &Command) -> Result<(), Report> {
        self.show.lock().apply(command, self.last_seconds.unwrap_or_default())
    }

    /// Waits first for the scene or effect whose control it is, so that a wrong address is an error.
    pub fn apply_settled(&mut self, command: &Command) -> Result<(), Report> {
        if let Command::Control { address, .. } = command {
            self.show.lock().summon_effect_at(address);
        }
        self.settle()?;
        self.apply(command)
    }

    /// Waits for all that was asked for, and returns the first failure among the slots.
    pub fn settle(&mut self) -> Result<(), Report> {
        self.engine.settle(&self.show);
        let show = self.show.lock();
        show.slots()
            .iter()
            .find_map(|slot| slot.failed.as_ref())
            .map_or(Ok(()), |(_, report)| Err(report.clone()))
    }

    /// Draws the frame at `seconds`, `step_seconds` after the last. Scenes that are there for the
    /// first frame start at its time; later ones start at 0.
    pub fn draw(&mut self, audio: &AudioFrame, seconds: f64, step_seconds: f64) {
        self.engine.settle(&self.show);
        let start = if self.last_seconds.replace(seconds).is_none() { seconds } else { 0.0 };
        let date = [DAY[0], DAY[1], DAY[2], seconds.rem_euclid(86_400.0)];
        self.engine.advance();
        let submission = self.engine.frame(
            &self.show,
            audio,
            FrameTime { now: seconds, step: step_seconds, start, date },
        );
        // One frame is in flight while the next is recorded, and no more.
        if let Some(earlier) = std::mem::replace(&mut self.in_flight, submission) {
            self.engine.gpu().wait(earlier);
        }
    }

    /// The last frame as the screen would show it.
    pub fn picture(&mut self) -> Result<RgbaImage, Report> {
        let gpu = self.engine.gpu();
        let (picture, brightness) = self.engine.picture();
        let mut recorder = Recorder::new(gpu, None);
        recorder.blit(Blit::Upright, picture.base(), &self.upright.base().view, brightness.into());
        self.readback.ask(&mut recorder, &self.upright);
        let [width, height] = self.upright.size();
        let texels = self.readback.wait(gpu, recorder.submit());
        texels.and_then(|texels| RgbaImage::from_raw(width, height, texels)).ok_or_else(|| {
            Report::error("ERR_DEVICE_LOST", "the GPU stopped before the frame was done")
                .hint("Try a smaller size, or a lighter scene.")
        })
    }
}
