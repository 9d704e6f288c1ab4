//! Turns a planned pass into a pipeline. This compiles, so it belongs on a loader thread.

use std::borrow::Cow;
use std::sync::Arc;

use wgpu::{BindingType, BlendComponent, BlendFactor, BlendOperation, BlendState, TextureFormat};

use super::image::view_dimension;
use super::textures::{abilities, exact};
use super::uniforms::Block;
use super::{Counted, Gpu, PICTURE_FORMAT, Resource};
use crate::graph::{
    Binding, BindingSlot, Blend, Draw, Filter, Need, Pass, PassPlan, Program, TextureRef, Topology,
    Work,
};

pub(super) enum Pipeline {
    Render(Counted<wgpu::RenderPipeline>),
    Compute(Counted<wgpu::ComputePipeline>),
}

/// Builds the pipelines of one instance. Passes that share a module compile it once, and draws that
/// differ only in what is bound share a pipeline.
pub(super) struct Compiler<'a> {
    gpu: &'a Gpu,
    /// Of the graph's own textures.
    formats: &'a [TextureFormat],
    modules: Vec<(Arc<naga::Module>, Counted<wgpu::ShaderModule>)>,
    renders: Vec<(RenderKey, wgpu::RenderPipeline)>,
}

/// All that a render pipeline is made from.
#[derive(PartialEq)]
struct RenderKey {
    programs: [Option<(wgpu::ShaderModule, String)>; 2],
    entries: Vec<wgpu::BindGroupLayoutEntry>,
    targets: Vec<TextureFormat>,
    blend: Blend,
    topology: Topology,
    writes_depth: Option<bool>,
}

impl<'a> Compiler<'a> {
    pub fn new(gpu: &'a Gpu, formats: &'a [TextureFormat]) -> Self {
        Self { gpu, formats, modules: Vec::new(), renders: Vec::new() }
    }

    pub fn compile(
        &mut self,
        pass: &Pass,
        planned: &PassPlan,
        blocks: &[Option<Block>],
    ) -> (wgpu::BindGroupLayout, Pipeline) {
        let device = &self.gpu.device;
        let label = Some(pass.name.as_str());
        let entries: Vec<_> = planned
            .slots
            .iter()
            .zip(blocks)
            .map(|(slot, block)| self.layout_entry(slot, *block))
            .collect();
        let group = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label,
            entries: &entries,
        });
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label,
            bind_group_layouts: &[Some(&group)],
            immediate_size: 0,
        });
        let pipeline = match &pass.work {
            Work::Draw(draw) => {
                let key = RenderKey {
                    programs: [&draw.vertex, &draw.fragment].map(|program| {
                        program
                            .as_ref()
                            .map(|program| (self.module(program), program.entry.clone()))
                    }),
                    entries,
                    targets: draw.targets.iter().map(|&target| self.format(target)).collect(),
                    blend: draw.blend,
                    topology: draw.topology,
                    writes_depth: draw.depth.map(|depth| depth.write),
                };
                let made =
                    self.renders.iter().find(|made| made.0 == key).map(|made| made.1.clone());
                let pipeline = made.unwrap_or_else(|| self.render_pipeline(label, &layout, draw));
                self.renders.push((key, pipeline.clone()));
                Pipeline::Render(self.gpu.counters.count(Resource::Pipeline, 0, pipeline))
            }
            Work::Compute { program, .. } => {
                let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                    label,
                    layout: Some(&layout),
                    module: &self.module(program),
                    entry_point: Some(&program.entry),
                    compilation_options: Default::default(),
                    cache: self.gpu.pipeline_cache.for_new_pipeline(),
                });
                Pipeline::Compute(self.gpu.counters.count(Resource::Pipeline, 0, pipeline))
            }
            Work::Copy { .. } => unreachable!("a plan has no copies"),
        };
        (group, pipeline)
    }

    fn module(&mut self, program: &Program) -> wgpu::ShaderModule {
        if let Some((_, module)) =
            self.modules.iter().find(|(source, _)| Arc::ptr_eq(source, &program.module))
        {
            return (**module).clone();
        }
        let source = wgpu::ShaderSource::Naga(Cow::Owned((*program.module).clone()));
        let descriptor = wgpu::ShaderModuleDescriptor { label: Some(&program.entry), source };
        let checks = wgpu::ShaderRuntimeChecks {
            force_loop_bounding: !program.loops_are_bounded,
            ..wgpu::ShaderRuntimeChecks::checked()
        };
        #[allow(unsafe_code, reason = "wgpu has no safe way to skip a check that is made already")]
        // SAFETY: every check stays on, but for the loop bound of a program that has its own.
        let module = unsafe { self.gpu.device.create_shader_module_trusted(descriptor, checks) };
        self.modules.push((
            program.module.clone(),
            self.gpu.counters.count(Resource::ShaderModule, 0, module.clone()),
        ));
        module
    }

    fn format(&self, texture: TextureRef) -> TextureFormat {
        match texture {
            TextureRef::Own(own) | TextureRef::Previous(own) => self.formats[own],
            _ => PICTURE_FORMAT,
        }
    }

    fn render_pipeline(
        &mut self,
        label: Option<&str>,
        layout: &wgpu::PipelineLayout,
        draw: &Draw,
    ) -> wgpu::RenderPipeline {
        let vertex = draw.vertex.as_ref().map(|program| self.module(program));
        let fragment = draw.fragment.as_ref().map(|program| (self.module(program), &program.entry));
        let target = |&target| {
            Some(wgpu::ColorTargetState {
                blend: blend_state(draw.blend),
                ..self.format(target).into()
            })
        };
        let targets: Vec<_> = draw.targets.iter().map(target).collect();
        let topology = match draw.topology {
            Topology::Triangles => wgpu::PrimitiveTopology::TriangleList,
            Topology::TriangleStrip => wgpu::PrimitiveTopology::TriangleStrip,
            Topology::Lines => wgpu::PrimitiveTopology::LineList,
            Topology::LineStrip => wgpu::PrimitiveTopology::LineStrip,
            Topology::Points => wgpu::PrimitiveTopology::PointList,
        };
        self.gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            layout: Some(layout),
            vertex: wgpu::VertexState {
                module: vertex.as_ref().unwrap_or(&self.gpu.blitter.cover),
                entry_point: draw.vertex.as_ref().map(|program| program.entry.as_str()),
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: fragment.as_ref().map(|(module, entry)| wgpu::FragmentState {
                module,
                entry_point: Some(entry),
                compilation_options: Default::default(),
                targets: &targets,
            }),
            // Vertex programs negate y, which turns an author's anticlockwise front clockwise.
            primitive: wgpu::PrimitiveState {
                topology,
                front_face: wgpu::FrontFace::Cw,
                ..Default::default()
            },
            depth_stencil: draw.depth.map(|depth| wgpu::DepthStencilState {
                format: TextureFormat::Depth32Float,
                depth_write_enabled: Some(depth.write),
                depth_compare: Some(wgpu::CompareFunction::LessEqual),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            multiview_mask: None,
            cache: self.gpu.pipeline_cache.for_new_pipeline(),
        })
    }

    fn layout_entry(&self, slot: &BindingSlot, block: Option<Block>) -> wgpu::BindGroupLayoutEntry {
        use wgpu::{SamplerBindingType, StorageTextureAccess, TextureSampleType};
        let buffer = |ty, has_dynamic_offset| BindingType::Buffer {
            ty,
            has_dynamic_offset,
            min_binding_size: None,
        };
        let ty = match (slot.need, &slot.binding) {
            (Need::Uniforms { .. }, _) => buffer(
                wgpu::BufferBindingType::Uniform,
                block.is_some_and(|block| block.copies > 1),
            ),
            (Need::Buffer { write, .. }, _) => {
                buffer(wgpu::BufferBindingType::Storage { read_only: !write }, false)
            }
            (Need::Sampler { compare: true }, _) => {
                BindingType::Sampler(SamplerBindingType::Comparison)
            }
            (Need::Sampler { .. }, Binding::Sampler(sampler))
                if sampler.filter == Filter::Nearest =>
            {
                BindingType::Sampler(SamplerBindingType::NonFiltering)
            }
            (Need::Sampler { .. }, _) => BindingType::Sampler(SamplerBindingType::Filtering),
            (Need::Sampled { shape, depth }, binding) => {
                let format = if let Binding::Texture(texture) = binding {
                    self.format(*texture)
                } else {
                    PICTURE_FORMAT
                };
                let filterable = abilities(self.gpu, format)
                    .contains(wgpu::TextureFormatFeatureFlags::FILTERABLE);
                let sample_type = if depth {
                    TextureSampleType::Depth
                } else {
                    TextureSampleType::Float { filterable }
                };
                BindingType::Texture {
                    sample_type,
                    view_dimension: view_dimension(shape),
                    multisampled: false,
                }
            }
            (Need::Storage { shape, format, read, write }, _) => BindingType::StorageTexture {
                access: match (read, write) {
                    (true, true) => StorageTextureAccess::ReadWrite,
                    (true, false) => StorageTextureAccess::ReadOnly,
                    (false, _) => StorageTextureAccess::WriteOnly,
                },
                format: exact(format),
                view_dimension: view_dimension(shape),
            },
        };
        let visibility = slot.stages.iter().map(|stage| match stage {
            naga::ShaderStage::Vertex => wgpu::ShaderStages::VERTEX,
            naga::ShaderStage::Fragment => wgpu::ShaderStages::FRAGMENT,
            _ => wgpu::ShaderStages::COMPUTE,
        });
        wgpu::BindGroupLayoutEntry {
            binding: slot.number,
            visibility: visibility.collect(),
            ty,
            count: None,
        }
    }
}

fn blend_state(blend: Blend) -> Option<BlendState> {
    use BlendFactor::{Dst, One, OneMinusSrc, Zero};
    let (src_factor, dst_factor, operation) = match blend {
        Blend::Replace => return None,
        Blend::Alpha => return Some(BlendState::ALPHA_BLENDING),
        Blend::Premultiplied => return Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
        Blend::Add => (One, One, BlendOperation::Add),
        Blend::Multiply => (Dst, Zero, BlendOperation::Add),
        Blend::Screen => (One, OneMinusSrc, BlendOperation::Add),
        Blend::Max => (One, One, BlendOperation::Max),
    };
    let both = BlendComponent { src_factor, dst_factor, operation };
    Some(BlendState { color: both, alpha: both })
}
