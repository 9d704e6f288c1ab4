//! A window's surface. Whatever happens to it (lost,
//! outdated, covered, of no size), the answer is only that there is nothing to draw on this frame.

use std::sync::Arc;
use std::time::Duration;

use wgpu::{CurrentSurfaceTexture as Acquired, SurfaceColorSpace, TextureFormat};
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};

use crate::gpu::{Gpu, PICTURE_FORMAT, close_surface};

pub struct Screen {
    /// None only while it is dropped.
    surface: Option<wgpu::Surface<'static>>,
    window: Arc<winit::window::Window>,
    pub size: [u32; 2],
    pub present_mode: wgpu::PresentMode,
    /// How long a configure waits for other threads' submits and presents, before it tries again later.
    pub patience: Duration,
    /// The size, the wish for HDR and the mode that the surface is set up for.
    configured: Option<([u32; 2], bool, wgpu::PresentMode)>,
    is_wayland: bool,
    /// It must be replaced by a new one from the main thread.
    pub lost: bool,
}

impl Screen {
    /// Some platforms allow this only on the main thread.
    pub fn new(
        instance: &wgpu::Instance,
        window: Arc<winit::window::Window>,
    ) -> Result<Self, wgpu::CreateSurfaceError> {
        let surface = instance.create_surface(window.clone())?;
        Ok(Self {
            surface: Some(surface),
            size: window.inner_size().into(),
            is_wayland: window
                .window_handle()
                .is_ok_and(|own| matches!(own.as_raw(), RawWindowHandle::Wayland(_))),
            window,
            present_mode: wgpu::PresentMode::AutoVsync,
            // Until it is configured the room sees nothing, so no wait is lost.
            patience: Duration::from_secs(2),
            configured: None,
            lost: false,
        })
    }

    pub fn surface(&self) -> &wgpu::Surface<'static> {
        self.surface.as_ref().unwrap_or_else(|| unreachable!("the screen is being dropped"))
    }

    pub fn window_id(&self) -> winit::window::WindowId {
        self.window.id()
    }

    /// With vsync, Wayland holds up a present for as long as the window is hidden, and the queue with it.
    pub fn may_block_in_present(&self) -> bool {
        self.is_wayland
    }

    /// Waits for the display.
    pub fn acquire(&mut self, gpu: &Gpu, hdr: bool) -> Option<wgpu::SurfaceTexture> {
        if self.lost
            || self.size.contains(&0)
            || self.configured != Some((self.size, hdr, self.present_mode))
                && !self.configure(gpu, hdr)
        {
            return None;
        }
        match gpu.checked(|| self.surface().get_current_texture()) {
            Ok(Acquired::Success(frame) | Acquired::Suboptimal(frame)) => return Some(frame),
            Ok(Acquired::Timeout | Acquired::Occluded) => {}
            Ok(Acquired::Outdated) => self.configured = None,
            Ok(Acquired::Lost | Acquired::Validation) | Err(_) => self.lost = true,
        }
        None
    }

    fn configure(&mut self, gpu: &Gpu, hdr: bool) -> bool {
        let offered = self.surface().get_capabilities(&gpu.adapter);
        let Some((format, color_space)) = choose_format(&offered, hdr) else {
            self.lost = true;
            return false;
        };
        let [width, height] =
            self.size.map(|side| side.min(gpu.device.limits().max_texture_dimension_2d));
        let configuration = wgpu::SurfaceConfiguration {
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
            format,
            color_space,
            width,
            height,
            present_mode: match self.present_mode {
                wgpu::PresentMode::Mailbox
                    if !offered.present_modes.contains(&self.present_mode) =>
                {
                    wgpu::PresentMode::AutoNoVsync
                }
                mode => mode,
            },
            desired_maximum_frame_latency: 2,
            alpha_mode: wgpu::CompositeAlphaMode::Auto,
            view_formats: Vec::new(),
        };
        let outcome = gpu.configure(self.surface(), &configuration, self.patience);
        self.lost |= matches!(outcome, Some(Err(_)));
        self.configured =
            matches!(outcome, Some(Ok(()))).then_some((self.size, hdr, self.present_mode));
        self.configured.is_some()
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.surface.take().into_iter().for_each(close_surface);
    }
}

/// A plain 8-bit format takes the picture's encoded colour as it is.
pub fn choose_format(
    offered: &wgpu::SurfaceCapabilities,
    hdr: bool,
) -> Option<(TextureFormat, SurfaceColorSpace)> {
    let extended = |offer: &wgpu::SurfaceFormatCapabilities| {
        offer.format == PICTURE_FORMAT
            && offer.color_spaces.contains(wgpu::SurfaceColorSpaces::EXTENDED_SRGB_LINEAR)
    };
    if hdr && offered.format_capabilities.iter().any(extended) {
        return Some((PICTURE_FORMAT, SurfaceColorSpace::ExtendedSrgbLinear));
    }
    let plain = offered
        .formats
        .iter()
        .find(|format| matches!(format, TextureFormat::Bgra8Unorm | TextureFormat::Rgba8Unorm));
    plain.or(offered.formats.first()).map(|&format| (format, SurfaceColorSpace::Auto))
}
