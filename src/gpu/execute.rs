//! The executor: records the passes of a prepared instance.

use super::pipeline::Pipeline;
use super::resources::{Bindable, Extent, Frame, OPAQUE_BLACK, Textures};
use super::textures::convert;
use super::{Inputs, Instance, Pictures, Recorder};
use crate::graph::{
    Binding, Blend, Draw, Expr, Lanes, Need, PassPlan, Scope, TextureRef, Work, WriteTarget, limits,
};
use crate::report::Report;

/// What the least GPU allows in one pipeline.
const MAX_DYNAMIC_BLOCKS: usize = 8;
/// The work of a draw with no more than this is in its pixels.
const FEW_VERTICES: u32 = 4096;

impl Instance {
    pub(super) fn execute(
        &mut self,
        recorder: &mut Recorder<'_>,
        inputs: &Inputs,
        pictures: Pictures<'_>,
        extent: Extent,
    ) -> Result<(), Report> {
        let plan = self.plan().clone();
        let frame = Frame { plan: &plan, inputs, pictures, extent };
        for texture in &mut self.textures {
            (texture.begun, texture.flipped) = (false, false);
        }
        self.send_hook_writes(recorder, inputs);

        let mut output_begun = false;
        for (index, (pass, planned)) in plan.graph.passes.iter().zip(&plan.passes).enumerate() {
            let scope = Textures { frame, own: &self.textures, pass: planned }.scope(0);
            let runs = inputs.hooks.runs[index]
                .unwrap_or_else(move || pass.runs.evaluate(&scope)[0] as u32);
            for run in 0..if extent == Extent::WarmUp { 1 } else { runs.min(limits::RUNS) } {
                if let Some([a, b]) = pass.ping_pong.filter(|_| run > 0) {
                    self.trade_fronts(a, b);
                }
                self.begin_textures(recorder, frame, index, output_begun);
                for face in 0..planned.faces {
                    self.record(
                        recorder,
                        frame,
                        index,
                        if planned.faces > 1 { face } else { run },
                        output_begun,
                    );
                }
                self.finish_run(recorder, frame, planned);
                output_begun |= planned.writes.contains(&TextureRef::Output);
            }
        }
        self.uniforms.flush(recorder.gpu);
        match pictures.inputs.first() {
            _ if output_begun => {}
            Some(input) => recorder.copy(input, pictures.output),
            None if inputs.moment.on_layer => recorder.clear(pictures.output, [0.0; 4]),
            None => recorder.clear(pictures.output, OPAQUE_BLACK),
        }
        Ok(())
    }

    fn send_hook_writes(&mut self, recorder: &mut Recorder<'_>, inputs: &Inputs) {
        for (target, range) in &inputs.hooks.writes {
            let bytes = &inputs.hooks.bytes[range.clone()];
            match *target {
                WriteTarget::Buffer { index, offset } => {
                    recorder.gpu.queue.write_buffer(&self.buffers[index][0], offset, bytes)
                }
                WriteTarget::Texture(own) => {
                    let image = self.textures[own].front();
                    let texels =
                        convert(bytes, self.plan.graph.textures[own].format, image.spec.format);
                    if texels.len() as u64 == image.spec.bytes()
                        && !image.spec.format.has_depth_aspect()
                    {
                        image.upload(recorder.gpu, &texels);
                        recorder.make_mipmaps(image);
                        (self.textures[own].begun, self.textures[own].is_as_loaded) = (true, false);
                    }
                }
            }
        }
    }

    fn trade_fronts(&mut self, a: usize, b: usize) {
        if let Ok([a, b]) = self.textures.get_disjoint_mut([a, b]) {
            std::mem::swap(&mut a.sides[0], &mut b.sides[0]);
        }
    }

    /// Clears what the pass would otherwise see of an earlier frame, and brings the latest picture
    /// to the side that the pass draws over.
    fn begin_textures(
        &mut self,
        recorder: &mut Recorder<'_>,
        frame: Frame<'_>,
        index: usize,
        output_begun: bool,
    ) {
        let planned = &frame.plan.passes[index];
        for &texture in planned.reads.iter().chain(&planned.stored) {
            let textures = Textures { frame, own: &self.textures, pass: planned };
            if let Some(colour) = textures.start_colour(texture, output_begun) {
                recorder.clear(textures.read(texture), colour);
            }
            if let TextureRef::Own(own) = texture {
                self.textures[own].begun = true;
            }
        }
        let Work::Draw(draw) = &frame.plan.graph.passes[index].work else { return };
        let covers =
            draw.vertex.is_none() && draw.blend == Blend::Replace && draw.viewport.is_none();
        let textures = Textures { frame, own: &self.textures, pass: planned };
        for &target in draw.targets.iter().filter(|_| !covers && draw.clear.is_none()) {
            if matches!(target, TextureRef::Own(own) if textures.flips(own)) {
                recorder.copy(textures.read(target), textures.written(target));
            }
        }
    }

    fn finish_run(&mut self, recorder: &mut Recorder<'_>, frame: Frame<'_>, planned: &PassPlan) {
        for &texture in &planned.writes {
            let TextureRef::Own(own) = texture else { continue };
            let flips = Textures { frame, own: &self.textures, pass: planned }.flips(own);
            let texture = &mut self.textures[own];
            if flips {
                texture.sides.reverse();
            }
            (texture.begun, texture.flipped) = (true, texture.flipped || flips);
            recorder.make_mipmaps(texture.front());
        }
        for slot in &planned.slots {
            if let (Binding::NextBuffer(buffer), Need::Buffer { write: true, .. }) =
                (&slot.binding, slot.need)
            {
                self.buffers[*buffer].reverse();
            }
        }
    }

    fn record(
        &mut self,
        recorder: &mut Recorder<'_>,
        frame: Frame<'_>,
        index: usize,
        iteration: u32,
        output_begun: bool,
    ) {
        let gpu = recorder.gpu;
        let planned = &frame.plan.passes[index];
        let textures = Textures { frame, own: &self.textures, pass: planned };
        let scope = textures.scope(iteration);
        let warming_up = frame.extent == Extent::WarmUp;

        let mut offsets = [0; MAX_DYNAMIC_BLOCKS];
        let mut dynamic_blocks = 0;
        for (at, slot) in planned.slots.iter().enumerate() {
            let (Some(block), Binding::Uniforms(fields)) =
                (self.uniforms.blocks[index][at], &slot.binding)
            else {
                continue;
            };
            if iteration < block.copies {
                self.uniforms.write(gpu, block, iteration, fields, &scope);
            }
            if let Some(offset) = offsets.get_mut(dynamic_blocks).filter(|_| block.copies > 1) {
                *offset = block.offset(iteration);
                dynamic_blocks += 1;
            }
        }

        if frame.extent == Extent::AllButLastDraw && index + 1 == self.passes.len() {
            return;
        }

        let compiled = &mut self.passes[index];
        let (uniforms, buffers, samplers) = (&self.uniforms, &self.buffers, &self.samplers[index]);
        let bindable = Bindable { textures, index, uniforms, buffers, samplers };
        let resources = planned.slots.iter().enumerate().filter_map(|(at, slot)| {
            let (id, resource) = bindable.resource(at)?;
            Some((id, wgpu::BindGroupEntry { binding: slot.number, resource }))
        });
        let group = compiled.groups.get(gpu, resources);
        let offsets = &offsets[..dynamic_blocks];

        match (&frame.plan.graph.passes[index].work, &compiled.pipeline) {
            (Work::Draw(draw), Pipeline::Render(pipeline)) => {
                let array_layer = if planned.faces > 1 { iteration } else { 0 };
                let attachments = draw.targets.iter().map(|&target| {
                    (
                        &textures.written(target).plane(array_layer, 0).view,
                        draw.clear.or(textures.start_colour(target, output_begun)),
                    )
                });
                let depth = draw.depth.map(|depth| {
                    let texture = TextureRef::Own(depth.texture);
                    (
                        &textures.written(texture).base().view,
                        depth.clear || textures.start_colour(texture, true).is_some(),
                    )
                });
                recorder.draw_calls += 1;
                let mut pass = recorder.render_pass(&compiled.label, attachments, depth);
                pass.set_pipeline(pipeline);
                pass.set_bind_group(0, group, offsets);
                issue_draw(
                    &mut pass,
                    draw,
                    textures.read(planned.writes[0]).size(),
                    &scope,
                    frame.extent,
                );
            }
            (Work::Compute { workgroups, .. }, Pipeline::Compute(pipeline)) => {
                let counts = match (workgroups, planned.writes.first()) {
                    (Some(counts), _) if !warming_up => counts.evaluate(&scope),
                    (None, Some(&target)) if !warming_up => {
                        let extent = textures.read(target).spec.extent;
                        std::array::from_fn(|axis| {
                            f64::from(extent[axis % 3])
                                / f64::from(planned.workgroup_size[axis % 3])
                        })
                    }
                    _ => [1.0; 4],
                };
                let mut size = dispatch_size(counts);
                if let Extent::Part { halvings } = frame.extent {
                    for _ in 0..2 * halvings {
                        size.iter_mut().max().into_iter().for_each(|most| *most = most.div_ceil(2));
                    }
                }
                let [x, y, z] = size;
                recorder.dispatches += 1;
                let mut pass = recorder.compute_pass(&compiled.label);
                pass.set_pipeline(pipeline);
                pass.set_bind_group(0, group, offsets);
                pass.dispatch_workgroups(x, y, z);
            }
            _ => unreachable!("a pipeline is made from its own pass"),
        }
    }
}

/// Counts that follow a control are held to the limits, not refused: the show is running.
fn dispatch_size(counts: Lanes) -> [u32; 3] {
    let mut room = limits::WORKGROUPS;
    std::array::from_fn(|axis| {
        let count = (counts[axis].ceil() as u64).min(limits::WORKGROUPS_ON_AXIS.into()).min(room);
        let count = if axis == 0 { count } else { count.max(1) };
        room /= count.max(1);
        count as u32
    })
}

fn issue_draw(
    pass: &mut wgpu::RenderPass<'_>,
    draw: &Draw,
    size: [u32; 2],
    scope: &impl Scope,
    extent: Extent,
) {
    let count = |expr: &Expr, limit: u64| (expr.evaluate(scope)[0] as u64).min(limit) as u32;
    if extent == Extent::WarmUp {
        pass.set_scissor_rect(0, 0, size[0].min(4), size[1].min(4));
        return pass.draw(0..count(&draw.vertices, 6).max(3), 0..1);
    }
    if let Some(viewport) = &draw.viewport {
        let [x, y, width, height] =
            viewport.evaluate(scope).map(|lane| (lane as u32).min(limits::TEXTURE_SIDE));
        if width == 0 || height == 0 || x >= size[0] || y >= size[1] {
            return;
        }
        pass.set_viewport(x as f32, y as f32, width as f32, height as f32, 0.0, 1.0);
    }
    let mut vertices = count(&draw.vertices, limits::VERTICES);
    let mut instances = count(&draw.instances, limits::VERTICES / u64::from(vertices.max(1)));
    if let Extent::Part { halvings } = extent {
        if vertices.saturating_mul(instances) <= FEW_VERTICES {
            let [width, height] = size.map(|side| side.div_ceil(1 << halvings));
            pass.set_scissor_rect((size[0] - width) / 2, (size[1] - height) / 2, width, height);
        } else {
            for _ in 0..2 * halvings {
                if instances > 1 {
                    instances = instances.div_ceil(2)
                } else {
                    vertices = vertices.div_ceil(2)
                }
            }
        }
    }
    pass.draw(0..vertices, 0..instances);
}
