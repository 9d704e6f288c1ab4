//! A graph with its GPU resources, and their lifecycle.
//!
//! [`Instance::compile`] gives an unprepared instance. [`Instance::prepare`] makes its textures for
//! a size, and must run again after a change of size; it never compiles, and if it fails the
//! instance stays as it was. Rendering does neither. Values need no dirty flags: every frame
//! compares them with what was sent.

use std::sync::Arc;

use super::bindings::BindGroups;
use super::inputs::FrameScope;
use super::pipeline::{Compiler, Pipeline};
use super::resources::Extent;
use super::textures::{OwnTexture, abilities, can_stretch, negotiate};
use super::uniforms::Uniforms;
use super::{
    Blit, Counted, Gpu, Image, ImageSpec, Inputs, LiveTextures, Pictures, Recorder, Resource,
};
use crate::graph::{
    Binding, BindingSlot, Builtin, Expr, Lanes, LiveTexture, Plan, TextureRef, limits,
};
use crate::report::Report;

/// Not a power of two, like a real picture: a driver may compile apart for those.
pub(super) const WARM_UP_SIZE: [u32; 2] = [48, 27];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Readiness {
    Unprepared,
    Prepared,
    NeedsPrepare,
}

pub(super) struct CompiledPass {
    pub label: Arc<str>,
    pub pipeline: Pipeline,
    pub groups: BindGroups,
}

pub struct Instance {
    pub(super) plan: Counted<Arc<Plan>>,
    pub(super) passes: Vec<CompiledPass>,
    /// For each pass and slot that holds one.
    pub(super) samplers: Vec<Vec<Option<wgpu::Sampler>>>,
    pub(super) uniforms: Uniforms,
    /// The current side first.
    pub(super) buffers: Vec<Vec<Counted<wgpu::Buffer>>>,
    pub(super) textures: Vec<OwnTexture>,
    /// Pictures that outlast a restart, by index, so that each is uploaded once.
    kept: Vec<(usize, OwnTexture)>,
    formats: Vec<wgpu::TextureFormat>,
    /// What the textures were made for.
    size: Option<[u32; 2]>,
    /// How often its bind groups have been forgotten.
    pub(super) rebindings: u64,
}

impl Instance {
    /// Compiles every pass and runs it once, since drivers finish compiling at the first draw.
    /// This blocks: it is for a loader thread.
    pub fn compile(gpu: &Gpu, plan: Arc<Plan>, inputs: &Inputs) -> Result<Self, Report> {
        let graph = &plan.graph;
        let buffer_bytes = graph
            .buffers
            .iter()
            .zip(&plan.ping_pong_buffers)
            .map(|(spec, &two)| spec.bytes << u8::from(two));
        within_memory(buffer_bytes.sum()).map_err(|report| report.in_file(&graph.file))?;

        let mut instance = gpu.checked(|| Self::uncompiled(gpu, plan.clone()))?;
        let mut compiler = Compiler::new(gpu, &instance.formats);
        for (index, (pass, planned)) in graph.passes.iter().zip(&plan.passes).enumerate() {
            let blocks = &instance.uniforms.blocks[index];
            let compiled = gpu.checked(|| compiler.compile(pass, planned, blocks));
            let (layout, pipeline) = compiled.map_err(|report| plan.at_pass(index, report))?;
            let label = format!("{}: {}", graph.manifest.identity.name, pass.name).into();
            instance.passes.push(CompiledPass { label, pipeline, groups: BindGroups::new(layout) });
        }
        let warmed = instance.warm_up(gpu, inputs, WARM_UP_SIZE);
        warmed.map_err(|report| report.in_file(&instance.plan.graph.file))?;
        Ok(instance)
    }

    /// With all that its passes bind, and no pipelines.
    pub(super) fn uncompiled(gpu: &Gpu, plan: Arc<Plan>) -> Self {
        let sampler = |slot: &BindingSlot| match slot.binding {
            Binding::Sampler(sampler) => Some(gpu.sampler(sampler)),
            _ => None,
        };
        let mut instance = Self {
            passes: Vec::new(),
            samplers: plan
                .passes
                .iter()
                .map(|pass| pass.slots.iter().map(sampler).collect())
                .collect(),
            uniforms: Uniforms::new(gpu, &plan),
            buffers: Vec::new(),
            textures: Vec::new(),
            kept: Vec::new(),
            formats: formats_of(gpu, &plan),
            size: None,
            rebindings: 0,
            plan: gpu.counters.count(Resource::Instance, 0, plan),
        };
        instance.make_buffers(gpu);
        instance
    }

    /// Has the driver finish compiling for this size. It blocks.
    pub fn warm_up(&mut self, gpu: &Gpu, inputs: &Inputs, size: [u32; 2]) -> Result<(), Report> {
        gpu.checked(|| self.draw_a_few_pixels(gpu, inputs, size)).flatten()
    }

    fn draw_a_few_pixels(
        &mut self,
        gpu: &Gpu,
        inputs: &Inputs,
        size: [u32; 2],
    ) -> Result<(), Report> {
        let [input, output] =
            [(); 2].map(|()| Image::new(gpu, "warm-up", ImageSpec::picture(size)));
        let live = LiveTextures::new(gpu);
        let mut recorder = Recorder::new(gpu, None);
        self.prepare(&mut recorder, size, inputs)?;
        let pictures = Pictures { inputs: &[&input, &input], output: &output, live: &live };
        self.execute(&mut recorder, inputs, pictures, Extent::WarmUp)?;
        recorder.submit();
        for (texture, spec) in self.textures.iter().zip(&self.plan.graph.textures) {
            if spec.persistent.is_some() && can_stretch(gpu, &texture.front().spec) {
                gpu.prepare_blit(Blit::Copy, texture.front().spec.format);
            }
        }
        gpu.wait_aside();
        self.restart(gpu);
        Ok(())
    }

    /// Forgets all that was drawn and computed. It is then unprepared, but stays compiled.
    pub fn restart(&mut self, gpu: &Gpu) {
        self.size = None;
        self.kept.extend(self.textures.drain(..).enumerate().filter(|(_, own)| own.is_as_loaded));
        self.forget_bindings();
        self.make_buffers(gpu);
    }

    fn make_buffers(&mut self, gpu: &Gpu) {
        let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_DST;
        self.buffers.clear();
        for (spec, &two_sides) in self.plan.graph.buffers.iter().zip(&self.plan.ping_pong_buffers) {
            let side = |_| {
                let buffer = gpu.buffer(&spec.name, spec.bytes.next_multiple_of(4), usage);
                if let Some(initial) = &spec.initial {
                    gpu.queue.write_buffer(&buffer, 0, &initial[..initial.len() / 4 * 4]);
                }
                buffer
            };
            self.buffers.push((0..=usize::from(two_sides)).map(side).collect());
        }
    }

    /// No other instance on its device has it.
    pub fn id(&self) -> u64 {
        self.uniforms.buffer.id
    }

    pub fn plan(&self) -> &Arc<Plan> {
        &self.plan
    }

    /// Frees the images that a new instance would be made from. Prepare first: they are needed once.
    pub fn release_sources(&mut self, gpu: &Gpu) {
        let mut plan = Plan::clone(&self.plan);
        plan.release_sources();
        self.plan = gpu.counters.count(Resource::Instance, 0, Arc::new(plan));
    }

    pub fn reads(&self, texture: LiveTexture) -> bool {
        self.plan.passes.iter().any(|pass| pass.reads.contains(&TextureRef::Live(texture)))
    }

    /// Whether it keeps a picture of the output's size from frame to frame, which a resize would spoil.
    pub fn keeps_pictures(&self) -> bool {
        let follows_output = |part: &Expr| {
            matches!(
                part,
                Expr::Builtin(Builtin::OutputSize | Builtin::TargetSize) | Expr::TextureSize(_)
            )
        };
        self.plan.graph.textures.iter().any(|spec| {
            spec.persistent.is_some() && spec.size.any(&mut |part| follows_output(part))
        })
    }

    /// Whether `condition` is not 0 in a frame of this size.
    pub fn holds(&self, condition: &Expr, inputs: &Inputs, size: [u32; 2]) -> bool {
        let extent =
            |own: usize| self.textures.get(own).map_or([1; 3], |own| own.front().spec.extent);
        evaluate(condition, size, inputs, extent)[0] != 0.0
    }

    /// Returns its persistent textures to their first colour.
    pub fn clear_history(&self, recorder: &mut Recorder<'_>) {
        for (texture, spec) in self.textures.iter().zip(&self.plan.graph.textures) {
            if spec.persistent.is_some() && spec.pixels.is_none() {
                recorder.clear(texture.front(), spec.clear);
            }
        }
    }

    pub fn uniform_bytes_written(&self) -> u64 {
        self.uniforms.bytes_written
    }

    pub fn forget_bindings(&mut self) {
        self.passes.iter_mut().for_each(|pass| pass.groups.forget());
        self.rebindings += 1;
    }

    pub fn readiness(&self, size: [u32; 2], inputs: &Inputs) -> Readiness {
        let Some(prepared) = self.size else { return Readiness::Unprepared };
        let current = |own: usize| self.textures[own].front().spec.extent;
        let fits = |own: usize| self.wanted_extent(own, size, inputs, current) == current(own);
        if prepared == size && (0..self.textures.len()).all(fits) {
            Readiness::Prepared
        } else {
            Readiness::NeedsPrepare
        }
    }

    fn wanted_extent(
        &self,
        own: usize,
        size: [u32; 2],
        inputs: &Inputs,
        earlier: impl Fn(usize) -> [u32; 3],
    ) -> [u32; 3] {
        let spec = &self.plan.graph.textures[own];
        spec.shape.extent(evaluate(&spec.size, size, inputs, earlier))
    }

    /// Does nothing when it is prepared already.
    pub fn prepare(
        &mut self,
        recorder: &mut Recorder<'_>,
        size: [u32; 2],
        inputs: &Inputs,
    ) -> Result<(), Report> {
        if self.readiness(size, inputs) == Readiness::Prepared {
            return Ok(());
        }
        let images = self
            .image_specs(recorder.gpu, size, inputs)
            .map_err(|report| report.in_file(&self.plan.graph.file))?;
        let gpu = recorder.gpu;
        let made: Vec<Option<OwnTexture>> = gpu.checked(|| {
            let make = |(own, image): (usize, ImageSpec)| {
                if let Some(at) = self.kept.iter().position(|(index, _)| *index == own) {
                    return Some(self.kept.swap_remove(at).1);
                }
                let old = self.textures.get(own).map(OwnTexture::front);
                let changed = old.is_none_or(|old| old.spec != image);
                changed.then(|| {
                    OwnTexture::new(
                        recorder,
                        &self.plan.graph.textures[own],
                        self.plan.textures[own],
                        image,
                        old,
                    )
                })
            };
            images.into_iter().enumerate().map(make).collect()
        })?;
        let mut old = std::mem::take(&mut self.textures).into_iter();
        self.textures = made.into_iter().filter_map(|new| new.or(old.next())).collect();
        self.size = Some(size);
        self.forget_bindings();
        Ok(())
    }

    /// Those that preparing it for `size` would make.
    pub fn missing_images(&self, gpu: &Gpu, size: [u32; 2], inputs: &Inputs) -> Vec<ImageSpec> {
        let wanted = self.image_specs(gpu, size, inputs).unwrap_or_default();
        let changed =
            wanted.into_iter().zip(&self.textures).filter(|(spec, own)| *spec != own.front().spec);
        changed.flat_map(|(spec, own)| std::iter::repeat_n(spec, own.sides.len())).collect()
    }

    fn image_specs(
        &self,
        gpu: &Gpu,
        size: [u32; 2],
        inputs: &Inputs,
    ) -> Result<Vec<ImageSpec>, Report> {
        let mut images: Vec<ImageSpec> = Vec::new();
        let mut bytes: u64 = self.buffers.iter().flatten().map(|buffer| buffer.size()).sum();
        for (own, (spec, usage)) in
            self.plan.graph.textures.iter().zip(&self.plan.textures).enumerate()
        {
            let extent = self.wanted_extent(own, size, inputs, |earlier| images[earlier].extent);
            spec.shape.check_extent(&spec.name, extent)?;
            let longest = extent[0].max(extent[1]).into();
            limits::within(
                "pixels along a texture on this GPU",
                longest,
                gpu.device.limits().max_texture_dimension_2d.into(),
            )?;
            let image = ImageSpec {
                shape: spec.shape,
                format: self.formats[own],
                extent,
                mipmaps: spec.mipmaps,
                storage: usage.stored,
            };
            bytes += image.bytes() << u8::from(usage.double);
            images.push(image);
        }
        within_memory(bytes)?;
        for (index, pass) in self.plan.passes.iter().enumerate() {
            let attachments = pass.writes.iter().filter(|target| !pass.stored.contains(target));
            let mut sizes = attachments.map(|target| match *target {
                TextureRef::Own(own) => [images[own].extent[0], images[own].extent[1]],
                _ => size,
            });
            if sizes.next().is_some_and(|first| sizes.any(|other| other != first)) {
                let report = Report::error("ERR_INVALID_DIMENSION", "its outputs differ in size")
                    .hint("Give them one size.");
                return Err(self.plan.at_pass(index, report));
            }
        }
        Ok(images)
    }

    /// Records one frame into `pictures.output`.
    pub fn render(
        &mut self,
        recorder: &mut Recorder<'_>,
        inputs: &Inputs,
        pictures: Pictures<'_>,
    ) -> Result<(), Report> {
        if self.readiness(pictures.output.size(), inputs) != Readiness::Prepared {
            return Err(Report::error(
                "ERR_NOT_PREPARED",
                "the graph is not prepared for this size",
            )
            .hint("Prepare it before it is rendered."));
        }
        self.execute(recorder, inputs, pictures, Extent::Whole)
    }
}

/// Outside any pass. `own_extent` gives the size of each of the instance's textures.
fn evaluate(
    expr: &Expr,
    size: [u32; 2],
    inputs: &Inputs,
    own_extent: impl Fn(usize) -> [u32; 3],
) -> Lanes {
    let extent_of = |texture| match texture {
        TextureRef::Own(own) | TextureRef::Previous(own) => own_extent(own),
        TextureRef::Input(_) | TextureRef::Output => [size[0], size[1], 1],
        TextureRef::Live(_) | TextureRef::Black(_) => [1; 3],
    };
    expr.evaluate(&FrameScope {
        inputs,
        output_size: size,
        target_size: size,
        iteration: 0,
        extent_of,
    })
}

pub(super) fn formats_of(gpu: &Gpu, plan: &Plan) -> Vec<wgpu::TextureFormat> {
    (plan.graph.textures.iter().zip(&plan.textures))
        .map(|(spec, usage)| negotiate(spec.format, *usage, |format| abilities(gpu, format)))
        .collect()
}

fn within_memory(bytes: u64) -> Result<(), Report> {
    limits::within(
        "MiB of GPU memory for one scene or effect",
        bytes >> 20,
        limits::GPU_BYTES >> 20,
    )
}
