//! The passes that lay a layer on the picture under it. A show with no layers never compiles them.

use std::sync::{Arc, LazyLock};

use bytemuck::{Pod, Zeroable};

use super::instance::WARM_UP_SIZE;
use super::{Blit, Counted, Gpu, Image, ImageSpec, PICTURE_FORMAT, Recorder};
use crate::show::{BlendMode, Placement};

/// With bilinear taps, enough for a layer at a sixteenth of its size.
const MOST_TAPS: f32 = 8.0;

/// As `Layer` in `layer.wgsl`.
#[derive(Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
struct Uniforms {
    middle: [f32; 2],
    turn: [f32; 2],
    scale: f32,
    opacity: f32,
    mode: u32,
    taps: u32,
    opaque: f32,
    padding: [f32; 3],
}

/// Each pair is for a layer that is unmoved, then for any other.
pub(super) struct BlendPipelines {
    normal: [wgpu::RenderPipeline; 2],
    blend: [wgpu::RenderPipeline; 2],
}

/// One layer's uniforms.
pub struct Blender {
    buffer: Counted<wgpu::Buffer>,
    group: Counted<wgpu::BindGroup>,
    sent: Uniforms,
}

/// A layer's finished picture, and how to lay it down.
#[derive(Clone, Copy)]
pub struct LayerPicture<'a> {
    /// Premultiplied, unless it is opaque.
    pub image: &'a Image,
    pub is_opaque: bool,
    pub placement: Placement,
}

impl Gpu {
    /// Compiles and draws once all that layers need. This blocks: it is for a loader thread.
    pub fn prepare_layers(&self) {
        self.blend_pipelines.get_or_init(|| {
            let pipelines = BlendPipelines::compile(self);
            let [image, under, target] =
                [(); 3].map(|()| Image::new(self, "warm-up", ImageSpec::picture(WARM_UP_SIZE)));
            let (mut blender, mut recorder) = (Blender::new(self), Recorder::new(self, None));
            for (blend, scale) in [BlendMode::Normal, BlendMode::Add]
                .into_iter()
                .flat_map(|blend| [(blend, 1.0), (blend, 2.0)])
            {
                let placement =
                    Placement { blend, scale, position: [0.5; 2], ..Default::default() };
                let layer = LayerPicture { image: &image, is_opaque: true, placement };
                let under = (blend != BlendMode::Normal).then_some(&under);
                blender.record(&mut recorder, &pipelines, layer, under, &target);
            }
            recorder.submit();
            Blit::OF_LAYERS.into_iter().for_each(|blit| self.prepare_blit(blit, PICTURE_FORMAT));
            self.wait_aside();
            pipelines
        });
    }

    pub fn can_draw_layers(&self) -> bool {
        self.blend_pipelines.get().is_some()
    }
}

impl BlendPipelines {
    fn compile(gpu: &Gpu) -> Self {
        let module =
            gpu.device.create_shader_module(wgpu::include_wgsl!("../../shaders/engine/layer.wgsl"));
        let (uniforms, ..) = gpu.lone_uniforms("layer", size_of::<Uniforms>() as u64);
        let over = wgpu::ColorTargetState {
            blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            ..PICTURE_FORMAT.into()
        };
        let with_backdrop = [&uniforms, &gpu.blitter.layout];
        Self {
            normal: ["normal_unmoved", "normal_moved"]
                .map(|entry| gpu.cover_pipeline(&module, entry, &[&uniforms], over.clone())),
            blend: ["blend_unmoved", "blend_moved"].map(|entry| {
                gpu.cover_pipeline(&module, entry, &with_backdrop, PICTURE_FORMAT.into())
            }),
        }
    }
}

impl Blender {
    pub fn new(gpu: &Gpu) -> Self {
        let (_, buffer, group) = gpu.lone_uniforms("layer", size_of::<Uniforms>() as u64);
        Self { buffer, group, sent: Uniforms::default() }
    }

    /// With `under`, it fills `target` from both. Without, which is for the normal mode alone, it
    /// draws over what `target` holds. It does nothing before [`Gpu::prepare_layers`] has ended.
    pub fn draw(
        &mut self,
        recorder: &mut Recorder<'_>,
        layer: LayerPicture<'_>,
        under: Option<&Image>,
        target: &Image,
    ) {
        if let Some(pipelines) = recorder.gpu.blend_pipelines.get() {
            self.record(recorder, pipelines, layer, under, target);
        }
    }

    fn record(
        &mut self,
        recorder: &mut Recorder<'_>,
        pipelines: &BlendPipelines,
        layer: LayerPicture<'_>,
        under: Option<&Image>,
        target: &Image,
    ) {
        static LABEL: LazyLock<Arc<str>> = LazyLock::new(|| "layers".into());
        let (gpu, size, placement) = (recorder.gpu, target.size(), layer.placement);
        let (sin, cos) = placement.degrees.to_radians().sin_cos();
        let uniforms = Uniforms {
            middle: [0, 1].map(|axis| placement.position[axis] * size[axis] as f32),
            turn: [cos, sin],
            scale: placement.scale,
            opacity: placement.opacity,
            mode: placement.blend as u32,
            taps: (0.5 / placement.scale).ceil().clamp(1.0, MOST_TAPS) as u32,
            opaque: layer.is_opaque.into(),
            ..Uniforms::default()
        };
        if std::mem::replace(&mut self.sent, uniforms) != uniforms {
            gpu.queue.write_buffer(&self.buffer, 0, bytemuck::bytes_of(&uniforms));
        }
        let pair = if under.is_some() { &pipelines.blend } else { &pipelines.normal };
        recorder.draw_calls += 1;
        let attachment = (&target.base().view, under.map(|_| [0.0; 4]));
        let mut pass = recorder.render_pass(&LABEL, [attachment], None);
        pass.set_pipeline(&pair[usize::from(!placement.is_unmoved())]);
        pass.set_bind_group(0, gpu.blit_source(layer.image.base()), &[]);
        pass.set_bind_group(1, &*self.group, &[]);
        match under {
            Some(under) => pass.set_bind_group(2, gpu.blit_source(under.base()), &[]),
            None => {
                let [[x, right], [y, top]] = uniforms.bounds(size);
                pass.set_scissor_rect(x, y, right - x, top - y);
            }
        }
        pass.draw(0..3, 0..1);
    }
}

impl Uniforms {
    /// Along each axis, the pixels that the layer can touch, so that a small one costs little.
    fn bounds(&self, size: [u32; 2]) -> [[u32; 2]; 2] {
        let ([cos, sin], sides) = (self.turn.map(f32::abs), size.map(|side| side as f32));
        [0, 1].map(|axis| {
            let reach = 0.5 * self.scale * (sides[axis] * cos + sides[1 - axis] * sin) + 2.0;
            [-reach, reach].map(|way| ((self.middle[axis] + way) as u32).min(size[axis]))
        })
    }
}
