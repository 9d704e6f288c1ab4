//! The engine's own one-texture passes: copies, mip levels, cleaning, alpha, wet/dry and previews.

use std::collections::HashMap;
use std::sync::Arc;

use arc_swap::ArcSwap;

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
    /// As `Shrink`, for a premultiplied picture.
    ShrinkWithAlpha,
    /// The next three also clean, as `CleanDisplay` does.
    Premultiply,
    Unpremultiply,
    MakeOpaque,
    /// Raises alpha to the brightest channel, so that light which adds survives `WithinAlpha`.
    CoverLight,
    /// Drops colour beyond the alpha.
    WithinAlpha,
    /// Alpha as a grey picture.
    Matte,
    /// The source's brightness becomes the target's alpha.
    AlphaFromMatte,
    /// The target's colour is multiplied by the source's alpha, which it takes.
    TimesAlpha,
}

impl Blit {
    pub(super) const OF_LAYERS: [Self; 8] = [
        Self::Premultiply,
        Self::Unpremultiply,
        Self::MakeOpaque,
        Self::CoverLight,
        Self::WithinAlpha,
        Self::Matte,
        Self::AlphaFromMatte,
        Self::TimesAlpha,
    ];

    /// Its entry point in `copy.wgsl`, and how that is laid on the target.
    fn program(self) -> (&'static str, Option<wgpu::BlendState>) {
        use wgpu::BlendFactor::{Constant, One, OneMinusConstant, SrcAlpha, Zero};
        let sum = |src_factor, dst_factor| wgpu::BlendComponent {
            src_factor,
            dst_factor,
            operation: wgpu::BlendOperation::Add,
        };
        let colour = |color| Some(wgpu::BlendState { color, alpha: wgpu::BlendComponent::REPLACE });
        let mixed = sum(Constant, OneMinusConstant);
        match self {
            Self::Copy => ("copy", None),
            Self::Mix => ("copy", Some(wgpu::BlendState { color: mixed, alpha: mixed })),
            Self::CleanDisplay => ("clean_display", None),
            Self::CleanLinear => ("clean_linear", None),
            Self::Shrink => ("shrink", colour(sum(Constant, Zero))),
            Self::Upright => ("upright", colour(sum(Constant, Zero))),
            Self::ShrinkWithAlpha => ("shrink_with_alpha", None),
            Self::Premultiply => ("premultiply", None),
            Self::Unpremultiply => ("unpremultiply", None),
            Self::MakeOpaque => ("make_opaque", None),
            Self::CoverLight => ("cover_light", None),
            Self::WithinAlpha => ("within_alpha", None),
            Self::Matte => ("matte", None),
            Self::AlphaFromMatte => ("alpha_from_matte", colour(sum(Zero, One))),
            Self::TimesAlpha => ("clean_display", colour(sum(Zero, SrcAlpha))),
        }
    }

    fn keeps_target(self) -> bool {
        matches!(self, Self::Mix | Self::AlphaFromMatte | Self::TimesAlpha)
    }
}

/// Its pipelines last as long as the device, so they are not counted.
pub(super) struct Blitter {
    /// The vertex program of every full-target draw.
    pub cover: wgpu::ShaderModule,
    fragments: wgpu::ShaderModule,
    pub layout: wgpu::BindGroupLayout,
    /// Read in every frame, so with no lock.
    pipelines: ArcSwap<HashMap<(Blit, wgpu::TextureFormat), wgpu::RenderPipeline>>,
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
            pipelines: ArcSwap::default(),
        }
    }
}

impl Gpu {
    /// A pipeline that runs a fragment program over a whole target. Group 0 is a plane as
    /// [`Self::blit_source`] binds it, and the next are `more`.
    pub fn cover_pipeline(
        &self,
        fragments: &wgpu::ShaderModule,
        entry: &str,
        more: &[&wgpu::BindGroupLayout],
        target: wgpu::ColorTargetState,
    ) -> wgpu::RenderPipeline {
        let groups: Vec<_> = [&self.blitter.layout].iter().chain(more).copied().map(Some).collect();
        let layout = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &groups,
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
        if self.blitter.pipelines.load().contains_key(&(blit, format)) {
            return;
        }
        let [from, to] = [super::PICTURE_FORMAT, format]
            .map(|format| Image::new(self, "warm-up", ImageSpec::flat(format, [2, 2])));
        let mut recorder = Recorder::new(self, None);
        recorder.blit(blit, from.base(), &to.base().view, 1.0);
        recorder.submit();
    }

    fn blit_pipeline(&self, blit: Blit, format: wgpu::TextureFormat) -> wgpu::RenderPipeline {
        if let Some(pipeline) = self.blitter.pipelines.load().get(&(blit, format)) {
            return pipeline.clone();
        }
        let (entry, blend) = blit.program();
        let target = wgpu::ColorTargetState { blend, ..format.into() };
        let pipeline = self.cover_pipeline(&self.blitter.fragments, entry, &[], target);
        self.blitter.pipelines.rcu(|known| {
            let mut all = HashMap::clone(known);
            all.insert((blit, format), pipeline.clone());
            all
        });
        pipeline
    }
}

impl Recorder<'_> {
    pub fn blit(&mut self, blit: Blit, from: &Plane, to: &wgpu::TextureView, weight: f64) {
        self.blit_part(blit, from, to, weight, None);
    }

    /// `part` is x, y, width and height.
    fn blit_part(
        &mut self,
        blit: Blit,
        from: &Plane,
        to: &wgpu::TextureView,
        weight: f64,
        part: Option<[u32; 4]>,
    ) {
        static LABEL: std::sync::LazyLock<Arc<str>> = std::sync::LazyLock::new(|| "engine".into());
        let gpu = self.gpu;
        let pipeline = gpu.blit_pipeline(blit, to.texture().format());
        let clear = (!blit.keeps_target() && part.is_none()).then_some([0.0; 4]);
        self.draw_calls += 1;
        let mut pass = self.render_pass(&LABEL, [(to, clear)], None);
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, gpu.blit_source(from), &[]);
        pass.set_blend_constant(wgpu::Color { r: weight, g: weight, b: weight, a: weight });
        if let Some([x, y, width, height]) = part {
            pass.set_scissor_rect(x, y, width, height);
        }
        pass.draw(0..3, 0..1);
    }

    /// A part of one level of a flat image, from the level above it.
    pub(super) fn make_mipmap_rows(&mut self, image: &Image, level: u32, part: [u32; 4]) {
        let [from, to] = [level - 1, level].map(|level| image.plane(0, level));
        self.blit_part(Blit::Copy, from, &to.view, 1.0, Some(part));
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
