//! An output that is drawn to memory, for `render`.

use std::path::Path;
use std::sync::Arc;

use image::RgbaImage;

use super::layout::{Guides, Layout, Sources, tapped_channels};
use super::renderer::OutputRenderer;
use super::venue::{Output, file};
use crate::engine::OfflineRenderer;
use crate::gpu::{Gpu, Image, ImageSpec, Readback, Recorder};
use crate::graph::limits;
use crate::report::{Notices, Report};
use crate::show::output_settings::OutputSettings;

/// One output of an outputs file.
pub struct ChosenOutput {
    pub canvas: Option<[u32; 2]>,
    output: Output,
    is_first: bool,
}

impl ChosenOutput {
    /// With no name, the first.
    pub fn read(path: &Path, name: Option<&str>, notices: &Notices) -> Result<Self, Report> {
        let (mut venue, left_out) = file::read(path)?;
        left_out.into_iter().for_each(|report| notices.post(report));
        let index = name.map_or(Ok(0), |name| venue.find(name));
        let index = index.map_err(|report| report.in_file(path.display()))?;
        let canvas = venue.canvas_size();
        Ok(Self { canvas, output: venue.outputs.swap_remove(index), is_first: index == 0 })
    }

    /// The first output's framing goes to the `/output/…` controls, as in a live show.
    pub fn attach(self, renderer: &mut OfflineRenderer) -> Result<Offscreen, Report> {
        renderer.engine.tap_channels(tapped_channels([&self.output]));
        let settings = renderer.show.lock().output_settings();
        if self.is_first {
            let commands = settings.commands_towards(&self.output.settings(settings));
            commands.iter().try_for_each(|command| renderer.apply(command))?;
        }
        let canvas = self.canvas.unwrap_or(renderer.engine.size());
        let offscreen = Offscreen::new(renderer.engine.gpu(), self.output, canvas)?;
        Ok(Offscreen { follows_controls: self.is_first, ..offscreen })
    }
}

pub struct Offscreen {
    follows_controls: bool,
    renderer: OutputRenderer,
    output: Arc<Output>,
    canvas: [u32; 2],
    prepared: Option<OutputSettings>,
    target: Image,
    readback: Readback,
}

impl Offscreen {
    /// An output with no size of its own has the canvas's.
    pub fn new(gpu: &Gpu, output: Output, canvas: [u32; 2]) -> Result<Self, Report> {
        let size = output.size.unwrap_or(output.upright(canvas));
        let limit = gpu.device.limits().max_texture_dimension_2d;
        limits::within("pixels along the output", size[0].max(size[1]).into(), limit.into())?;
        let spec = ImageSpec::flat(wgpu::TextureFormat::Rgba8Unorm, size);
        gpu.checked(|| Self {
            renderer: OutputRenderer::new(gpu, spec.format),
            output: Arc::new(output),
            canvas,
            follows_controls: false,
            prepared: None,
            target: Image::new(gpu, "output", spec),
            readback: Readback::new(gpu, spec),
        })
    }

    pub fn size(&self) -> [u32; 2] {
        self.target.size()
    }

    /// Of the renderer's last frame.
    pub fn picture(&mut self, renderer: &OfflineRenderer) -> Result<RgbaImage, Report> {
        let shared = renderer.show.lock().output_settings();
        let settings = if self.follows_controls { shared } else { self.output.settings(shared) };
        self.draw(
            renderer.engine.gpu(),
            &Sources::of(&renderer.engine),
            settings,
            &renderer.notices,
        )
    }

    /// Blocks. As in every render, there is no dither.
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        sources: &Sources<'_>,
        settings: OutputSettings,
        notices: &Notices,
    ) -> Result<RgbaImage, Report> {
        let ([width, height], settings) =
            (self.size(), OutputSettings { dither: false, ..settings });
        if self.prepared.replace(settings) != Some(settings) {
            let (output, canvas) = (self.output.clone(), self.canvas);
            let layout = Layout { output, settings, canvas, guides: Guides::default() };
            self.renderer.prepare(gpu, &layout, [width, height], notices)?;
        }
        let mut recorder = Recorder::new(gpu, None);
        self.renderer.draw(&mut recorder, sources, &self.target.view);
        self.readback.ask(&mut recorder, &self.target);
        let texels = self.readback.wait(gpu, recorder.submit());
        texels.and_then(|texels| RgbaImage::from_raw(width, height, texels)).ok_or_else(|| {
            Report::error("ERR_DEVICE_LOST", "the GPU stopped before the output was drawn")
                .hint("Try a smaller output.")
        })
    }
}
