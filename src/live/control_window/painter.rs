//! All of the control window that goes with one device: egui, its textures and the surface. When
//! the device or the surface is lost, it is simply made anew.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{
    ClippedPrimitive, ColorImage, TextureHandle, TextureOptions, TexturesDelta, ViewportId,
};
use egui_wgpu::{Renderer, RendererOptions, ScreenDescriptor};
use winit::event::WindowEvent;
use winit::window::Window;

use crate::gpu::Image;
use crate::live::services::Graphics;
use crate::output::screen::{Screen, choose_format};
use crate::show::{ChannelId, PerChannel};
use crate::ui::{self, Pictures};

/// About 90 MB. One that is let go comes back from the cache when it is next in view.
const MAX_THUMBNAILS: usize = 600;
/// A new size holds up the projector for a moment, so a drag is waited out.
const RESIZE_PAUSE: Duration = Duration::from_millis(150);

pub struct Painter {
    pub pictures: Pictures,
    pub gpu_name: String,
    graphics: Arc<Graphics>,
    window: Arc<Window>,
    screen: Screen,
    size_settles: Instant,
    input: egui_winit::State,
    renderer: Renderer,
    /// Oldest first.
    thumbnails: VecDeque<(String, TextureHandle)>,
    shapes: Vec<egui::epaint::ClippedShape>,
    /// What has come of textures since the last painting.
    textures: TexturesDelta,
}

impl Painter {
    pub fn new(
        graphics: Arc<Graphics>,
        window: Arc<Window>,
    ) -> Result<Self, wgpu::CreateSurfaceError> {
        let gpu = &graphics.gpu;
        let mut screen = Screen::new(&gpu.instance, window.clone())?;
        screen.present_mode = wgpu::PresentMode::AutoNoVsync;
        // The projector queues behind it.
        screen.patience = Duration::from_millis(100);
        let offered = screen.surface().get_capabilities(&gpu.adapter);
        let format =
            choose_format(&offered, false).map_or(wgpu::TextureFormat::Bgra8Unorm, |own| own.0);
        let options = RendererOptions { dithering: false, ..RendererOptions::default() };
        let mut renderer = Renderer::new(&gpu.device, format, options);
        let mut register = |preview: &Image| {
            let view = &preview.base().view;
            Some(renderer.register_native_texture(&gpu.device, view, wgpu::FilterMode::Linear))
        };
        let [layer, output] =
            [&graphics.previews.layer, &graphics.previews.output].map(&mut register);
        let previews = PerChannel::from_fn(|channel| match channel {
            ChannelId::Deck(deck) => register(graphics.previews.deck(deck)),
            ChannelId::Layer(_) => layer,
        });
        let context = egui::Context::default();
        ui::install_theme(&context);
        let scale = Some(window.scale_factor() as f32);
        let side = Some(gpu.device.limits().max_texture_dimension_2d as usize);
        Ok(Self {
            pictures: Pictures { previews, output, ..Pictures::default() },
            gpu_name: gpu.adapter.get_info().name,
            input: egui_winit::State::new(context, ViewportId::ROOT, &*window, scale, None, side),
            graphics,
            window,
            screen,
            size_settles: Instant::now(),
            renderer,
            thumbnails: VecDeque::new(),
            shapes: Vec::new(),
            textures: TexturesDelta::default(),
        })
    }

    pub fn is_valid_on(&self, graphics: &Arc<Graphics>) -> bool {
        Arc::ptr_eq(&self.graphics, graphics) && !self.screen.lost
    }

    pub fn take_event(&mut self, event: &WindowEvent) {
        _ = self.input.on_window_event(&self.window, event);
    }

    pub fn add_thumbnail(&mut self, id: String, picture: Option<image::RgbaImage>) {
        let texture = picture.map(|picture| {
            let size = [picture.width(), picture.height()].map(|side| side as usize);
            let image = ColorImage::from_rgba_unmultiplied(size, &picture);
            self.input.egui_ctx().load_texture(&id, image, TextureOptions::LINEAR)
        });
        self.thumbnails.retain(|(own, _)| *own != id);
        self.pictures.thumbnails.insert(id.clone(), texture.as_ref().map(TextureHandle::id));
        self.thumbnails.extend(Some(id).zip(texture));
        for (id, _) in self.thumbnails.drain(..self.thumbnails.len().saturating_sub(MAX_THUMBNAILS))
        {
            self.pictures.thumbnails.remove(&id);
        }
    }

    /// Those that failed too.
    pub fn forget_thumbnails(&mut self, is_stale: impl Fn(&str) -> bool) {
        self.pictures.thumbnails.retain(|id, texture| texture.is_some() && !is_stale(id));
    }

    pub fn run(&mut self, mut contents: impl FnMut(&mut egui::Ui, &Pictures)) {
        let context = self.input.egui_ctx().clone();
        let size = self.window.inner_size().to_logical::<f32>(self.window.scale_factor());
        // Before the input is taken, since its sizes and places are in zoomed points.
        if size.width * size.height > 0.0 {
            let zoom = ui::zoom_for(egui::vec2(size.width, size.height));
            context.options_mut(|options| options.zoom_factor = zoom);
        }
        let input = self.input.take_egui_input(&self.window);
        let output = context.run_ui(input, |ui| contents(ui, &self.pictures));
        self.input.handle_platform_output(&self.window, output.platform_output);
        self.shapes = output.shapes;
        self.textures.append(output.textures_delta);
    }

    pub fn paint(&mut self) {
        let gpu = self.graphics.gpu.clone();
        let size = self.window.inner_size().into();
        if std::mem::replace(&mut self.screen.size, size) != size {
            self.size_settles = Instant::now() + RESIZE_PAUSE;
        }
        if Instant::now() < self.size_settles {
            return;
        }
        let Some(frame) = self.screen.acquire(&gpu, false) else { return };
        let context = self.input.egui_ctx();
        let pixels_per_point = context.pixels_per_point();
        let primitives = context.tessellate(std::mem::take(&mut self.shapes), pixels_per_point);
        // A device that is going makes egui's renderer panic.
        let Ok(Some(commands)) =
            gpu.checked(|| self.record(&frame.texture, &primitives, pixels_per_point))
        else {
            self.screen.lost = true;
            return crate::gpu::abandon_frame(frame);
        };
        self.window.pre_present_notify();
        gpu.present(commands, frame);
        self.textures.free.drain().for_each(|id| self.renderer.free_texture(&id));
    }

    fn record(
        &mut self,
        target: &wgpu::Texture,
        primitives: &[ClippedPrimitive],
        pixels_per_point: f32,
    ) -> Option<Vec<wgpu::CommandBuffer>> {
        let (device, queue) = (&self.graphics.gpu.device, &self.graphics.gpu.queue);
        let screen = ScreenDescriptor {
            size_in_pixels: [target.width(), target.height()],
            pixels_per_point,
        };
        let mut encoder = device.create_command_encoder(&Default::default());
        let mut commands = queue.unless_lost(|queue| {
            for (id, deltas) in self.textures.set.drain() {
                deltas
                    .iter()
                    .for_each(|delta| self.renderer.update_texture(device, queue, id, delta));
            }
            self.renderer.update_buffers(device, queue, &mut encoder, primitives, &screen)
        })?;
        let [r, g, b, a] = ui::BACKDROP.to_normalized_gamma_f32().map(f64::from);
        let attachment = wgpu::RenderPassColorAttachment {
            view: &target.create_view(&Default::default()),
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
                store: wgpu::StoreOp::Store,
            },
        };
        let descriptor = wgpu::RenderPassDescriptor {
            label: Some("control window"),
            color_attachments: &[Some(attachment)],
            ..Default::default()
        };
        self.renderer.render(
            &mut encoder.begin_render_pass(&descriptor).forget_lifetime(),
            primitives,
            &screen,
        );
        commands.push(encoder.finish());
        Some(commands)
    }
}

impl Drop for Painter {
    /// egui insists on being told that the changes are not wanted.
    fn drop(&mut self) {
        self.textures.clear();
    }
}
