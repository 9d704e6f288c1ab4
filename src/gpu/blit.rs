//! The engine's own one-texture passes: copies, mip levels, cleaning, wet/dry and previews.

use std::collections::HashMap;
use std::sync::Arc;

use parking_lot::RwLock;

use super::image::Plane;
use super::{Counted, Gpu, Image, ImageSpec, Recorder};
use crate::graph::{Sampler, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Blit {
    /// Scales to the target.
    Copy,
    /// Lays the source over the target, by a weight.
    Mix,
    /// Drops NaN and keeps to 0 to 1.
    CleanDisplay,
    /// Drops NaN, infinity and negative light.
    CleanLinear,
    /// To a small picture with its top row first, times a weight.
    Shrink,
    /// To a picture of the same size with its top row first, times a weight.
    Upright,
}

/// Its pipelines last as long as the device, so they are not counted.
pub(super) struct Blitter {
    /// The vertex program of every full-target draw.
    pub cover: wgpu::ShaderModule,
    fragments: wgpu::ShaderModule,
    layout: wgpu::BindGroupLayout,
    pipelines: RwLock<HashMap<(Blit, wgpu::TextureFormat), wgpu::RenderPipeline>>,
}

impl Blitter {
    pub fn new(device: &wgpu::Device) -> Self {
        let texture = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: true },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let entries =
            [(0, texture), (1, wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering))]
                .map(|(binding, ty)| wgpu::BindGroupLayoutEntry {
                    binding,
                    visibility: wgpu::ShaderStages::FRAGMENT,
                    ty,
                    count: None,
                });
        Self {
            cover: device
                .create_shader_module(wgpu::include_wgsl!("../../shaders/engine/cover.wgsl")),
            fragments: device
                .create_shader_module(wgpu::include_wgsl!("../../shaders/engine/copy.wgsl")),
            layout: device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: Some("blit"),
                entries: &entries,
            }),
            pipelines: RwLock::default(),
        }
    }
}

impl Gpu {
    /// A pipeline that runs a fragment program over a whole target. Group 0 is a plane as
    /// [`Self::blit_source`] binds it, and group 1 is `more`.
    pub fn cover_pipeline(
        &self,
        fragments: &wgpu::ShaderModule,
        entry: &str,
        more: Option<&wgpu::BindGroupLayout>,
        target: wgpu::ColorTargetState,
    ) -> wgpu::RenderPipeline {
        let groups = [Some(&self.blitter.layout), more];
        let layout = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &groups[..1 + usize::from(more.is_some())],
            ..Default::default()
        });
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(entry),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: &self.blitter.cover,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module: fragments,
                entry_point: Some(entry),
                compilation_options: Default::default(),
                targets: &[Some(target)],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: self.pipeline_cache.for_new_pipeline(),
        })
    }

    /// A uniform buffer in a group of its own, for the `more` of [`Self::cover_pipeline`].
    pub fn lone_uniforms(
        &self,
        label: &str,
        bytes: u64,
    ) -> (wgpu::BindGroupLayout, Counted<wgpu::Buffer>, Counted<wgpu::BindGroup>) {
        let ty = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let visibility = wgpu::ShaderStages::FRAGMENT;
        let layout = self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: Some(label),
            entries: &[wgpu::BindGroupLayoutEntry { binding: 0, visibility, ty, count: None }],
        });
        let buffer =
            self.buffer(label, bytes, wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST);
        let entry = wgpu::BindGroupEntry { binding: 0, resource: buffer.as_entire_binding() };
        let group = self.bind_group(&layout, &[entry]);
        (layout, buffer, group)
    }

    pub fn blit_source<'a>(&self, plane: &'a Plane) -> &'a wgpu::BindGroup {
        plane.blit_source.get_or_init(|| {
            let sampler = self.sampler(Sampler::default());
            let entries = [
                wgpu::BindGroupEntry {
                    binding: 0,
                    resource: wgpu::BindingResource::TextureView(&plane.view),
                },
                wgpu::BindGroupEntry {
                    binding: 1,
                    resource: wgpu::BindingResource::Sampler(&sampler),
                },
            ];
            self.bind_group(&self.blitter.layout, &entries)
        })
    }

    /// Compiles a blit and draws with it once, ahead of the frame that needs it.
    pub fn prepare_blit(&self, blit: Blit, format: wgpu::TextureFormat) {
        if self.blitter.pipelines.read().contains_key(&(blit, format)) {
            return;
        }
        let [from, to] = [super::PICTURE_FORMAT, format]
            .map(|format| Image::new(self, "warm-up", ImageSpec::flat(format, [2, 2])));
        let mut recorder = Recorder::new(self, None);
        recorder.blit(blit, from.base(), &to.base().view, 1.0);
        recorder.submit();
    }

    fn blit_pipeline(&self, blit: Blit, format: wgpu::TextureFormat) -> wgpu::RenderPipeline {
        use wgpu::BlendFactor::{Constant, OneMinusConstant, Zero};
        if let Some(pipeline) = self.blitter.pipelines.read().get(&(blit, format)) {
            return pipeline.clone();
        }
        let (entry, kept) = match blit {
            Blit::Copy => ("copy", None),
            Blit::Mix => ("copy", Some(OneMinusConstant)),
            Blit::CleanDisplay => ("clean_display", None),
            Blit::CleanLinear => ("clean_linear", None),
            Blit::Shrink => ("shrink", Some(Zero)),
            Blit::Upright => ("upright", Some(Zero)),
        };
        let blend = kept.map(|dst_factor| {
            let color = wgpu::BlendComponent {
                src_factor: Constant,
                dst_factor,
                operation: wgpu::BlendOperation::Add,
            };
            wgpu::BlendState {
                color,
                alpha: if blit == Blit::Mix { color } else { wgpu::BlendComponent::REPLACE },
            }
        });
        let target = wgpu::ColorTargetState { blend, ..format.into() };
        let pipeline = self.cover_pipeline(&self.blitter.fragments, entry, None, target);
        self.blitter.pipelines.write().insert((blit, format), pipeline.clone());
        pipeline
    }
}

impl Recorder<'_> {
    pub fn blit(&mut self, blit: Blit, from: &Plane, to: &wgpu::TextureView, weight: f64) {
        static LABEL: std::sync::LazyLock<Arc<str>> = std::sync::LazyLock::new(|| "engine".into());
        let gpu = self.gpu;
        let pipeline = gpu.blit_pipeline(blit, to.texture().format());
        let clear = (blit != Blit::Mix).then_some([0.0; 4]);
        self.draw_calls += 1;
        let mut pass = self.render_pass(&LABEL, [(to, clear)], None);
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, gpu.blit_source(from), &[]);
        pass.set_blend_constant(wgpu::Color { r: weight, g: weight, b: weight, a: weight });
        pass.draw(0..3, 0..1);
    }

    /// Makes each level of an image from the one above it.
    pub(super) fn make_mipmaps(&mut self, image: &Image) {
        let array_layers = if image.spec.shape == Shape::Cube { 6 } else { 1 };
        for array_layer in 0..array_layers {
            for level in 1..image.spec.levels() {
                self.blit(
                    Blit::Copy,
                    image.plane(array_layer, level - 1),
                    &image.plane(array_layer, level).view,
                    1.0,
                );
            }
        }
    }
}
