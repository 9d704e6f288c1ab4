//! What the drawing benchmarks share: a device, the engine as `live` runs it, a bare shader to hold
//! it against, and a fair way to time them side by side.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{broke, percentile};
use crate::engine::OfflineRenderer;
use crate::files::{Home, Location};
use crate::gpu::{Gpu, Image, ImageSpec, Recorder};
use crate::library::{Library, SharedLibrary};
use crate::output::present::Presenter;
use crate::report::{Notices, Report};
use crate::shader::glsl;
use crate::show::{AudioFrame, Command, Deck};

pub const SIZE: [u32; 2] = [1280, 720];
pub const STEP_SECONDS: f64 = 1.0 / 60.0;
const SCREEN_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Bgra8Unorm;
const WARM_UP_FRAMES: usize = 3;

/// Draws a frame, and returns when the GPU has finished it.
pub type Contender<'a> = &'a mut dyn FnMut();

pub struct Harness {
    pub gpu: Arc<Gpu>,
    pub library: SharedLibrary,
    pub home: tempfile::TempDir,
}

/// The text of `march` or `light`.
pub fn shader(id: &str) -> Result<String, Report> {
    Location::shipped(format!("shaders/bench/{id}.glsl")).read_text()
}

impl Harness {
    pub fn new() -> Result<Self, Report> {
        let home = tempfile::tempdir().map_err(broke)?;
        let mut library = Library::shipped(Home::under(home.path()));
        library.add_folder(&Location::shipped("shaders/bench"));
        let gpu = Gpu::headless(&Notices::default())?;
        Ok(Self { gpu, library: SharedLibrary::new(library), home })
    }

    /// With `scenes` on decks A and B.
    pub fn renderer(&self, scenes: &[&str]) -> Result<OfflineRenderer, Report> {
        let mut renderer =
            OfflineRenderer::new(self.gpu.clone(), &self.library, SIZE, Notices::default())?;
        for (deck, scene) in Deck::BOTH.into_iter().zip(scenes) {
            renderer.apply(&Command::load(deck, *scene))?;
        }
        renderer.settle()?;
        Ok(renderer)
    }

    /// The whole way to the projector: the engine's frame, and the pass that presents it.
    pub fn projected(&self, mut renderer: OfflineRenderer) -> impl FnMut() {
        let (mut projector, silence) = (Projector::new(&self.gpu), AudioFrame::default());
        let mut seconds = 0.0;
        move || {
            seconds += STEP_SECONDS;
            renderer.draw(&silence, seconds, STEP_SECONDS);
            projector.show(&renderer.engine, &renderer.show);
        }
    }

    /// The shader alone, with no guard on its loops, drawn straight to the screen.
    pub fn bare(&self, id: &str) -> Result<impl FnMut(), Report> {
        let gpu = &*self.gpu;
        let text = format!(
            "#version 450
            layout(set = 1, binding = 0) uniform Frame {{ vec3 iResolution; float iTime; }};
            layout(location = 0) out vec4 pixel;
            {}
            void main() {{ mainImage(pixel, gl_FragCoord.xy); }}",
            shader(id)?
        );
        let module = glsl::compile_bare(text).ok_or_else(|| broke("a shader did not compile"))?;
        let source = wgpu::ShaderSource::Naga(Cow::Owned(module));
        #[allow(unsafe_code, reason = "the baseline must not pay for wgpu's checks")]
        // SAFETY: the two shaders are ours. They index nothing, and their one loop is counted.
        let module = unsafe {
            let descriptor = wgpu::ShaderModuleDescriptor { label: None, source };
            gpu.device
                .create_shader_module_trusted(descriptor, wgpu::ShaderRuntimeChecks::unchecked())
        };
        let (layout, uniforms, group) = gpu.lone_uniforms("bare", 16);
        let pipeline = gpu.cover_pipeline(&module, "main", &[&layout], SCREEN_FORMAT.into());
        let unread = Image::new(gpu, "unread", ImageSpec::picture([1, 1]));
        let (screen, label, mut seconds) = (screen(gpu), "bare".into(), 0.0);
        Ok(move || {
            seconds += STEP_SECONDS as f32;
            let frame = [SIZE[0] as f32, SIZE[1] as f32, 1.0, seconds];
            gpu.queue.write_buffer(&uniforms, 0, bytemuck::cast_slice(&frame));
            let mut recorder = Recorder::new(gpu, None);
            let mut pass = recorder.render_pass(&label, [(&screen.base().view, None)], None);
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, gpu.blit_source(unread.base()), &[]);
            pass.set_bind_group(1, &*group, &[]);
            pass.draw(0..3, 0..1);
            drop(pass);
            gpu.wait(recorder.submit());
        })
    }
}

fn screen(gpu: &Gpu) -> Image {
    Image::new(gpu, "screen", ImageSpec::flat(SCREEN_FORMAT, SIZE))
}

/// Stands in for the output window.
pub struct Projector {
    presenter: Presenter,
    screen: Image,
}

impl Projector {
    pub fn new(gpu: &Gpu) -> Self {
        Self { presenter: Presenter::new(gpu, SCREEN_FORMAT), screen: screen(gpu) }
    }

    /// Returns when the GPU has finished.
    pub fn show(&mut self, engine: &crate::engine::Engine, show: &crate::show::SharedShow) {
        let (gpu, output_settings) = (engine.gpu(), show.lock().output_settings());
        let mut recorder = Recorder::new(gpu, None);
        self.presenter.draw(
            &mut recorder,
            engine.picture(),
            &output_settings,
            &self.screen.base().view,
        );
        gpu.wait(recorder.submit());
    }
}

/// The median milliseconds of a frame of each. They take turns, so that all meet the same machine,
/// and a turn is two frames, since previews are drawn in every other.
pub fn race<const N: usize>(length: Duration, mut contenders: [Contender<'_>; N]) -> [f64; N] {
    contenders.iter_mut().for_each(|frame| (0..WARM_UP_FRAMES).for_each(|_| frame()));
    let (mut times, began) = ([const { Vec::new() }; N], Instant::now());
    while times[0].is_empty() || began.elapsed() < length {
        for (frame, times) in contenders.iter_mut().zip(&mut times) {
            times.push(milliseconds(|| (0..2).for_each(|_| frame())) / 2.0);
        }
    }
    times.map(|mut times| percentile(&mut times, 0.5))
}

pub fn milliseconds(work: impl FnOnce()) -> f64 {
    let began = Instant::now();
    work();
    began.elapsed().as_secs_f64() * 1000.0
}
