//! The library's way to draw a scene, with a program's own hooks.

use std::sync::Arc;

use crate::engine::OfflineRenderer;
use crate::files::Home;
use crate::gpu::Gpu;
use crate::graph::{GraphSource, HookFactory, Hooks};
use crate::library::Library;
use crate::report::{Notices, Report};
use crate::show::{AudioFrame, Change, Command, Deck, Role};

/// Draws a scene with no window, in silence, driven by [`Hooks`] written in Rust.
///
/// ```
/// use lumadeck::{HookFrame, Hooks, Renderer, Report};
///
/// /// Gets brighter by a fifth with every frame.
/// struct Ramp(f64);
///
/// impl Hooks for Ramp {
///     fn update(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report> {
///         self.0 += 0.2;
///         frame.set_uniform("level", &[self.0])
///     }
/// }
///
/// let folder = tempfile::tempdir()?;
/// std::fs::write(folder.path().join("scene.yaml"), "version: 1\nuniforms: { level: 0 }")?;
/// let shader = "fn scene(uv: vec2f) -> vec3f { return vec3f(uniforms.level); }";
/// std::fs::write(folder.path().join("scene.wgsl"), shader)?;
///
/// let mut renderer = Renderer::new(&folder.path().to_string_lossy(), [16, 9], || Ramp(0.0))?;
/// assert_eq!(renderer.next_frame(1.0 / 60.0)?[..4], [51, 51, 51, 255]);
/// renderer.set("/fx/invert/amount", "1")?;
/// assert_eq!(renderer.next_frame(1.0 / 60.0)?[..4], [153, 153, 153, 255]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Renderer {
    offline: OfflineRenderer,
    seconds: Option<f64>,
}

impl Renderer {
    /// Loads `scene`, a shipped scene's id or a path, at a width and height. The hooks that `make`
    /// gives take the place of the scene's own script.
    pub fn new<H: Hooks + 'static>(
        scene: &str,
        size: [u32; 2],
        make: impl Fn() -> H + Send + Sync + 'static,
    ) -> Result<Self, Report> {
        let library = Library::shipped(Home::of_user());
        let catalog = library.catalog();
        let hooks: Arc<HookFactory> = Arc::new(move || Ok(Box::new(make())));
        let source: Arc<GraphSource> = Arc::new(move |role, content, values| {
            let mut graph = library.load(role, content, values)?;
            if role == Role::Scene {
                graph.hooks = Some(hooks.clone());
            }
            Ok(graph)
        });
        let notices = Notices::default();
        let mut offline =
            OfflineRenderer::with_source(Gpu::headless(&notices)?, source, catalog, size, notices)?;
        offline.apply(&Command::load(Deck::A, scene))?;
        offline.settle()?;
        Ok(Self { offline, seconds: None })
    }

    /// Sets a control in its own unit, as `--set` does.
    pub fn set(&mut self, address: &str, value: &str) -> Result<(), Report> {
        self.offline.apply_settled(&Command::control(address, Change::Raw(value.into())))
    }

    /// Draws the next frame, `step_seconds` after the last, and gives its RGBA bytes, top row first.
    /// A fault in the hooks is returned once; they are then off, and later frames are drawn.
    pub fn next_frame(&mut self, step_seconds: f64) -> Result<Vec<u8>, Report> {
        let step = if step_seconds.is_finite() { step_seconds.max(0.0) } else { 0.0 };
        let seconds = *self.seconds.insert(self.seconds.map_or(0.0, |last| last + step));
        let known = self.offline.notices.history().last().map_or(0, |notice| notice.serial);
        self.offline.draw(&AudioFrame::default(), seconds, step);
        match self.offline.notices.history().into_iter().find(|notice| notice.serial > known) {
            Some(notice) => Err(Report::clone(&notice.report)),
            None => Ok(self.offline.picture()?.into_raw()),
        }
    }
}
