//! One frame's command encoder, with its tally of work and its timer.

use std::sync::Arc;

use super::image::extent;
use super::{Gpu, Image, ImageSpec, Timer};
use crate::graph::{Shape, limits};
use crate::show::ChannelId;

pub struct Recorder<'a> {
    pub gpu: &'a Gpu,
    pub encoder: wgpu::CommandEncoder,
    timer: Option<&'a mut Timer>,
    /// The channel that the next passes are timed for.
    pub channel: Option<ChannelId>,
    /// Images that were made ahead, for whoever needs a new one.
    pub reserve: Vec<Image>,
    pub draw_calls: u64,
    pub dispatches: u64,
}

/// A view to draw into, and the colour to clear it to first.
pub type Attachment<'a> = (&'a wgpu::TextureView, Option<[f32; 4]>);

impl<'a> Recorder<'a> {
    pub fn new(gpu: &'a Gpu, timer: Option<&'a mut Timer>) -> Self {
        let encoder = gpu.device.create_command_encoder(&Default::default());
        Self {
            gpu,
            encoder,
            timer: timer.filter(|timer| !timer.is_waiting()),
            channel: None,
            reserve: Vec::new(),
            draw_calls: 0,
            dispatches: 0,
        }
    }

    pub fn is_timed(&self) -> bool {
        self.timer.is_some()
    }

    pub(super) fn image(&mut self, label: &str, spec: ImageSpec) -> Image {
        Image::reserved_or_new(self.gpu, label, spec, &mut self.reserve)
    }

    pub fn submit(mut self) -> wgpu::SubmissionIndex {
        if let Some(timer) = self.timer {
            timer.end_frame(&mut self.encoder);
        }
        self.gpu.submit([self.encoder.finish()])
    }

    /// `depth` comes with whether to clear it.
    pub fn render_pass<'v>(
        &mut self,
        label: &Arc<str>,
        targets: impl IntoIterator<Item = Attachment<'v>>,
        depth: Option<(&wgpu::TextureView, bool)>,
    ) -> wgpu::RenderPass<'_> {
        let mut attachments = [const { None }; limits::TARGETS];
        let mut count = 0;
        for (attachment, (view, clear)) in attachments.iter_mut().zip(targets) {
            let load = clear.map_or(wgpu::LoadOp::Load, |colour| {
                let [r, g, b, a] = colour.map(f64::from);
                wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a })
            });
            let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
            *attachment = Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops,
            });
            count += 1;
        }
        let stamps = self.timer.as_mut().and_then(|timer| timer.time_pass(label, self.channel));
        self.encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(label),
            color_attachments: &attachments[..count],
            depth_stencil_attachment: depth.map(|(view, clear)| {
                wgpu::RenderPassDepthStencilAttachment {
                    view,
                    depth_ops: Some(wgpu::Operations {
                        load: if clear { wgpu::LoadOp::Clear(1.0) } else { wgpu::LoadOp::Load },
                        store: wgpu::StoreOp::Store,
                    }),
                    stencil_ops: None,
                }
            }),
            timestamp_writes: stamps.map(|(query_set, first)| wgpu::RenderPassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: Some(first),
                end_of_pass_write_index: Some(first + 1),
            }),
            ..Default::default()
        })
    }

    pub(super) fn compute_pass(&mut self, label: &Arc<str>) -> wgpu::ComputePass<'_> {
        let stamps = self.timer.as_mut().and_then(|timer| timer.time_pass(label, self.channel));
        self.encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
            label: Some(label),
            timestamp_writes: stamps.map(|(query_set, first)| wgpu::ComputePassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: Some(first),
                end_of_pass_write_index: Some(first + 1),
            }),
        })
    }

    /// Fills level 0. A volume cannot be drawn into, and keeps what it has.
    pub fn clear(&mut self, image: &Image, colour: [f32; 4]) {
        static LABEL: std::sync::LazyLock<Arc<str>> = std::sync::LazyLock::new(|| "clear".into());
        let array_layers = if image.spec.shape == Shape::Volume { 0 } else { image.spec.extent[2] };
        for view in (0..array_layers).map(|array_layer| &image.plane(array_layer, 0).view) {
            match image.spec.format.has_depth_aspect() {
                true => self.render_pass(&LABEL, [], Some((view, true))),
                false => self.render_pass(&LABEL, [(view, Some(colour))], None),
            };
        }
    }

    /// Copies the texels that both images have.
    pub fn copy(&mut self, from: &Image, to: &Image) {
        let shared = std::array::from_fn(|axis| from.spec.extent[axis].min(to.spec.extent[axis]));
        self.encoder.copy_texture_to_texture(
            from.texture.as_image_copy(),
            to.texture.as_image_copy(),
            extent(shared),
        );
    }
}
