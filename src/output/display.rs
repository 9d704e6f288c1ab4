//! The output window as the render thread has it: a surface that comes and goes, and the pass that
//! presents to it.

use winit::window::WindowId;

use super::present::Presenter;
use super::screen::Screen;
use crate::gpu::{Gpu, Image, Recorder};
use crate::show::output_settings::OutputSettings;

/// An idle picture is presented again this often, in case the window was uncovered.
const REFRESH_SECONDS: f64 = 0.5;

#[derive(Default)]
pub struct Display {
    screen: Option<Screen>,
    presenter: Option<Presenter>,
    presented_at: Option<f64>,
}

impl Display {
    pub fn set_screen(&mut self, screen: Option<Screen>) {
        (self.screen, self.presented_at) = (screen, None);
    }

    pub fn resize(&mut self, window: WindowId, size: [u32; 2]) {
        if let Some(screen) = self.screen.as_mut().filter(|screen| screen.window_id() == window) {
            screen.size = size;
        }
        self.presented_at = None;
    }

    pub fn surface(&self) -> Option<&wgpu::Surface<'static>> {
        self.screen.as_ref().map(Screen::surface)
    }

    pub fn lose_surface(&mut self) {
        self.screen.iter_mut().for_each(|screen| screen.lost = true);
    }

    pub fn lose_device(&mut self) {
        self.presenter = None;
        self.lose_surface();
    }

    /// Drops a surface that was lost, and returns whether a new one should be made.
    pub fn drop_lost_surface(&mut self) -> bool {
        self.screen.take_if(|screen| screen.lost).is_some()
    }

    pub fn needs_refresh(&self, now: f64) -> bool {
        self.presented_at.is_none_or(|then| now - then > REFRESH_SECONDS)
    }

    /// Waits for the display to have room for a frame.
    pub fn acquire(&mut self, gpu: &Gpu, hdr: bool) -> Option<wgpu::SurfaceTexture> {
        self.screen.as_mut()?.acquire(gpu, hdr)
    }

    /// Gives the commands that fill `target`, for the caller to present.
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        picture: (&Image, f32),
        settings: &OutputSettings,
        target: &wgpu::SurfaceTexture,
        now: f64,
    ) -> wgpu::CommandBuffer {
        let format = target.texture.format();
        self.presenter.take_if(|presenter| presenter.format != format);
        let presenter = self.presenter.get_or_insert_with(|| Presenter::new(gpu, format));
        let mut recorder = Recorder::new(gpu, None);
        let view = target.texture.create_view(&Default::default());
        presenter.draw(&mut recorder, picture, settings, &view);
        self.presented_at = Some(now);
        recorder.encoder.finish()
    }
}
