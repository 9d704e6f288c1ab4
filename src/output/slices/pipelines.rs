//! The pipelines that bake a warp map and draw from it, for one format of screen.

use std::sync::Arc;

use wgpu::{BindGroupLayout, BindingType, PrimitiveTopology, TextureFormat, VertexStepMode};

use crate::gpu::Gpu;

pub const MAP_FORMAT: TextureFormat = TextureFormat::Rg32Uint;
pub const BYTES_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
const DRAWING: &str = concat!(
    include_str!("../../../shaders/engine/present.wgsl"),
    include_str!("../../../shaders/engine/slices.wgsl")
);

/// How much a slice's pixels need. Each does all that the one before it does.
#[derive(Clone, Copy, PartialEq)]
pub enum Shading {
    Simple,
    /// With gamma, an edge blend or a black level.
    Graded,
    /// With several taps a pixel.
    Shrunk,
}

pub struct Pipelines {
    pub label: Arc<str>,
    pub bake: wgpu::RenderPipeline,
    pub bake_layout: BindGroupLayout,
    pub map_layout: BindGroupLayout,
    /// One for each [`Shading`].
    pub slices: [wgpu::RenderPipeline; 3],
    pub guides: wgpu::RenderPipeline,
    pub test_card: wgpu::RenderPipeline,
}

struct Program<'a> {
    module: &'a wgpu::ShaderModule,
    entries: [&'a str; 2],
    groups: &'a [&'a BindGroupLayout],
    attributes: &'a [wgpu::VertexAttribute],
    step_mode: VertexStepMode,
    target: wgpu::ColorTargetState,
}

impl Pipelines {
    /// Compiles. `levels` is the layout of the presenter's uniforms.
    pub fn new(gpu: &Gpu, format: TextureFormat, levels: &BindGroupLayout) -> Self {
        let source = wgpu::ShaderSource::Wgsl(DRAWING.into());
        let drawing =
            gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let baking = gpu
            .device
            .create_shader_module(wgpu::include_wgsl!("../../../shaders/engine/warp_map.wgsl"));
        let storage = BindingType::Buffer {
            ty: wgpu::BufferBindingType::Storage { read_only: true },
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let map = BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Uint,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let (bake_layout, map_layout) = (group_of(gpu, &[storage; 3]), group_of(gpu, &[map]));
        let test_card = gpu.cover_pipeline(&drawing, "canvas_card", &[], BYTES_FORMAT.into());
        let picture = test_card.get_bind_group_layout(0);
        let blend = Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        let over = wgpu::ColorTargetState { blend, ..format.into() };
        let slices = ["simple_slice", "graded_slice", "shrunk_slice"].map(|fragment| {
            let program = Program {
                module: &drawing,
                entries: ["tile", fragment],
                groups: &[&picture, levels, &map_layout],
                attributes: &wgpu::vertex_attr_array![
                    0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Float32x4,
                    4 => Float32x4, 5 => Float32x4, 6 => Float32x4,
                ],
                step_mode: VertexStepMode::Instance,
                target: over.clone(),
            };
            program.compile(gpu)
        });
        let guides = Program {
            module: &drawing,
            entries: ["guide", "guide_ink"],
            groups: &[&picture, levels],
            attributes: &wgpu::vertex_attr_array![0 => Float32x2, 1 => Float32x2, 2 => Float32x4],
            step_mode: VertexStepMode::Vertex,
            target: over,
        };
        let bake = Program {
            module: &baking,
            entries: ["place", "bake"],
            groups: &[&picture, &picture, &bake_layout],
            attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x2, 2 => Uint32],
            step_mode: VertexStepMode::Vertex,
            target: MAP_FORMAT.into(),
        };
        let (bake, guides) = (bake.compile(gpu), guides.compile(gpu));
        Self { label: "slices".into(), bake, bake_layout, map_layout, slices, guides, test_card }
    }
}

fn group_of(gpu: &Gpu, types: &[BindingType]) -> BindGroupLayout {
    let visibility = wgpu::ShaderStages::FRAGMENT;
    let entry =
        |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
    let entries: Vec<_> = (0..).zip(types).map(entry).collect();
    gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: None,
        entries: &entries,
    })
}

impl Program<'_> {
    fn compile(self, gpu: &Gpu) -> wgpu::RenderPipeline {
        let Self { module, entries: [vertex, fragment], attributes, step_mode, .. } = self;
        let groups: Vec<_> = self.groups.iter().copied().map(Some).collect();
        let layout =
            wgpu::PipelineLayoutDescriptor { bind_group_layouts: &groups, ..Default::default() };
        let array_stride = attributes.iter().map(|attribute| attribute.format.size()).sum();
        let topology = match step_mode {
            VertexStepMode::Instance => PrimitiveTopology::TriangleStrip,
            VertexStepMode::Vertex => PrimitiveTopology::TriangleList,
        };
        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(fragment),
            layout: Some(&gpu.device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(vertex),
                compilation_options: Default::default(),
                buffers: &[Some(wgpu::VertexBufferLayout { array_stride, step_mode, attributes })],
            },
            primitive: wgpu::PrimitiveState { topology, ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(fragment),
                compilation_options: Default::default(),
                targets: &[Some(self.target)],
            }),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: gpu.pipeline_cache.for_new_pipeline(),
        })
    }
}
