//! The pipeline of a fused draw. It owns no pictures or uniforms: it binds those of its members.

use std::sync::Arc;

use super::bindings::BindGroups;
use super::instance::{WARM_UP_SIZE, formats_of};
use super::pipeline::{Compiler, Pipeline};
use super::resources::{Bindable, Extent, Frame, OPAQUE_BLACK, Textures};
use super::{Counted, Gpu, Image, ImageSpec, Inputs, Instance, LiveTextures, Pictures, Recorder};
use crate::graph::{Fused, Plan, fuse};
use crate::report::Report;

pub struct Fusion {
    label: Arc<str>,
    pipeline: Counted<wgpu::RenderPipeline>,
    groups: BindGroups,
    /// As [`Fused::origins`].
    origins: Vec<(usize, usize)>,
    /// The members' sum when `groups` were made.
    rebindings: u64,
}

impl Fusion {
    /// Compiles and draws once. This blocks: it is for a loader thread. With none, the effects go on
    /// in their own passes, which gives the same picture.
    pub fn compile(gpu: &Gpu, plans: &[Arc<Plan>]) -> Option<Self> {
        let Fused { pass, planned, origins } = fuse(plans)?;
        let formats = formats_of(gpu, &plans[0]);
        let blocks = vec![None; origins.len()];
        let compiled =
            gpu.checked(|| Compiler::new(gpu, &formats).compile(&pass, &planned, &blocks));
        let (layout, Pipeline::Render(pipeline)) = compiled.ok()? else { return None };
        let groups = BindGroups::new(layout);
        let mut fusion = Self { label: pass.name.into(), pipeline, groups, origins, rebindings: 0 };
        gpu.checked(|| fusion.warm_up(gpu, plans)).flatten().ok()?;
        Some(fusion)
    }

    /// On instances of its own, since the real ones are the render thread's.
    fn warm_up(&mut self, gpu: &Gpu, plans: &[Arc<Plan>]) -> Result<(), Report> {
        let [input, output] =
            [(); 2].map(|()| Image::new(gpu, "warm-up", ImageSpec::picture(WARM_UP_SIZE)));
        let live = LiveTextures::new(gpu);
        let mut recorder = Recorder::new(gpu, None);
        let mut stand_ins = Vec::new();
        for plan in plans {
            let (mut instance, inputs) =
                (Instance::uncompiled(gpu, plan.clone()), Inputs::new(&plan.graph));
            instance.prepare(&mut recorder, WARM_UP_SIZE, &inputs)?;
            stand_ins.push((instance, inputs));
        }
        let members: Vec<_> =
            stand_ins.iter().map(|(instance, inputs)| (instance, inputs)).collect();
        let pictures = Pictures { inputs: &[&input], output: &output, live: &live };
        self.draw(&mut recorder, &members, pictures);
        recorder.submit();
        gpu.wait_aside();
        self.groups.forget();
        Ok(())
    }

    /// Records a frame of every member. They must be those that it was compiled from, in order.
    pub fn render(
        &mut self,
        recorder: &mut Recorder<'_>,
        members: &mut [(&mut Instance, &Inputs)],
        pictures: Pictures<'_>,
    ) -> Result<(), Report> {
        for (instance, inputs) in members.iter_mut() {
            instance.prepare(recorder, pictures.output.size(), inputs)?;
        }
        for (instance, inputs) in members.iter_mut() {
            instance.execute(recorder, inputs, pictures, Extent::AllButLastDraw)?;
        }
        let members: Vec<_> =
            members.iter().map(|(instance, inputs)| (&**instance, *inputs)).collect();
        self.draw(recorder, &members, pictures);
        Ok(())
    }

    fn draw(
        &mut self,
        recorder: &mut Recorder<'_>,
        members: &[(&Instance, &Inputs)],
        pictures: Pictures<'_>,
    ) {
        let rebindings = members.iter().map(|(instance, _)| instance.rebindings).sum();
        if std::mem::replace(&mut self.rebindings, rebindings) != rebindings {
            self.groups.forget();
        }
        let resources = (0..).zip(&self.origins).filter_map(|(binding, &(member, at))| {
            let (instance, inputs) = members[member];
            let plan: &Plan = instance.plan();
            let index = plan.passes.len() - 1;
            let frame = Frame { plan, inputs, pictures, extent: Extent::Whole };
            let bindable = Bindable {
                textures: Textures { frame, own: &instance.textures, pass: &plan.passes[index] },
                index,
                uniforms: &instance.uniforms,
                buffers: &instance.buffers,
                samplers: &instance.samplers[index],
            };
            let (id, resource) = bindable.resource(at)?;
            Some((id, wgpu::BindGroupEntry { binding, resource }))
        });
        let group = self.groups.get(recorder.gpu, resources);
        recorder.draw_calls += 1;
        let target = (&pictures.output.base().view, Some(OPAQUE_BLACK));
        let mut pass = recorder.render_pass(&self.label, [target], None);
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, group, &[]);
        pass.draw(0..3, 0..1);
    }
}
