//! Checks one pass against its programs and the graph's resources.

use naga::ShaderStage;

use super::plan::check_expr;
use super::reflect::{Need, reflect};
use super::{
    Binding, Draw, Expr, Filter, Format, Graph, Pass, Program, Shape, TextureRef, Work, limits,
};
use crate::report::Report;

/// A binding that a program of the pass really uses.
#[derive(Clone, Debug)]
pub struct BindingSlot {
    pub number: u32,
    pub stages: Vec<ShaderStage>,
    pub need: Need,
    pub binding: Binding,
}

#[derive(Clone, Debug, Default)]
pub struct PassPlan {
    /// By rising binding number.
    pub slots: Vec<BindingSlot>,
    /// Sampled textures.
    pub reads: Vec<TextureRef>,
    /// Colour targets, then the depth texture, then storage textures.
    pub writes: Vec<TextureRef>,
    pub stored: Vec<TextureRef>,
    pub workgroup_size: [u32; 3],
    /// 6 when it draws a cube, else 1.
    pub faces: u32,
}

pub fn plan_pass(graph: &Graph, pass: &Pass) -> Result<PassPlan, Report> {
    let mut plan = PassPlan { faces: 1, ..PassPlan::default() };
    check_expr(graph, &pass.runs)?;
    if let Expr::Constant([runs, ..]) = pass.runs {
        limits::within("iterations", runs as u64, limits::RUNS.into())?;
    }
    match &pass.work {
        Work::Draw(draw) => {
            plan.add_targets(graph, draw)?;
            for (program, stage) in
                [(&draw.vertex, ShaderStage::Vertex), (&draw.fragment, ShaderStage::Fragment)]
            {
                program
                    .iter()
                    .try_for_each(|program| plan.add_program(graph, pass, program, stage))?;
            }
        }
        Work::Compute { program, workgroups } => {
            plan.add_program(graph, pass, program, ShaderStage::Compute)?;
            plan.check_dispatch(graph, workgroups.as_ref())?;
        }
        Work::Copy { .. } => unreachable!("copies have become draws"),
    }
    plan.slots.sort_by_key(|slot| slot.number);
    plan.check_conflicts(graph, pass)?;
    Ok(plan)
}

impl PassPlan {
    fn add_targets(&mut self, graph: &Graph, draw: &Draw) -> Result<(), Report> {
        limits::within("outputs of one pass", draw.targets.len() as u64, limits::TARGETS as u64)?;
        [&draw.vertices, &draw.instances]
            .into_iter()
            .chain(&draw.viewport)
            .try_for_each(|e| check_expr(graph, e))?;
        if let (Expr::Constant([vertices, ..]), Expr::Constant([instances, ..])) =
            (&draw.vertices, &draw.instances)
        {
            limits::within(
                "vertices of one draw",
                (vertices * instances) as u64,
                limits::VERTICES,
            )?;
        }
        let depth = draw.depth.map(|depth| TextureRef::Own(depth.texture));
        for (index, target) in draw.targets.iter().copied().chain(depth).enumerate() {
            let (name, shape, format) = graph.describe(target)?;
            let alone = draw.targets.len() == 1 && depth.is_none();
            let fits = shape == Shape::Flat || (shape == Shape::Cube && alone);
            if !fits || (format == Format::Depth32) != (index == draw.targets.len()) {
                return Err(Report::error(
                    "ERR_FORMAT_UNSUPPORTED",
                    format!("it cannot draw into `{name}` in this way"),
                )
                .hint("Draw colour into flat colour textures, and depth into a depth texture."));
            }
            self.faces = if shape == Shape::Cube { 6 } else { 1 };
            self.writes.push(target);
        }
        if self.writes.is_empty() || draw.fragment.is_none() && !draw.targets.is_empty() {
            return Err(Report::error("ERR_NO_OUTPUT", "it draws nothing")
                .hint("Give it an output and a fragment program."));
        }
        Ok(())
    }

    fn add_program(
        &mut self,
        graph: &Graph,
        pass: &Pass,
        program: &Program,
        stage: ShaderStage,
    ) -> Result<(), Report> {
        let reflection = reflect(program, stage)?;
        self.workgroup_size = reflection.workgroup_size;
        for (number, name, need) in reflection.needs {
            let Some((_, binding)) = pass.bindings.iter().find(|(own, _)| *own == number) else {
                return Err(Report::error(
                    "ERR_UNKNOWN_NAME",
                    format!("nothing gives the shader's `{name}` a value"),
                )
                .hint("Declare it, or name it among the pass's inputs."));
            };
            check_binding(graph, &name, need, binding)?;
            if let Some(slot) = self.slots.iter_mut().find(|slot| slot.number == number) {
                slot.stages.push(stage);
                slot.need = match (slot.need, need) {
                    (Need::Uniforms { bytes: a }, Need::Uniforms { bytes: b }) => {
                        Need::Uniforms { bytes: a.max(b) }
                    }
                    (earlier, _) => earlier,
                };
                continue;
            }
            match (binding, need) {
                (&Binding::Texture(texture), Need::Storage { .. }) => {
                    self.stored.push(texture);
                    self.writes.push(texture);
                }
                (&Binding::Texture(texture), _) => self.reads.push(texture),
                _ => {}
            }
            self.slots.push(BindingSlot {
                number,
                stages: vec![stage],
                need,
                binding: binding.clone(),
            });
        }
        Ok(())
    }

    fn check_dispatch(&self, graph: &Graph, workgroups: Option<&Expr>) -> Result<(), Report> {
        let too_many = |report: Report| report.with_code("ERR_WORKGROUP_LIMIT");
        let invocations =
            self.workgroup_size.iter().map(|&side| u64::from(side)).fold(1, u64::saturating_mul);
        limits::within("invocations in a workgroup", invocations, limits::WORKGROUP_INVOCATIONS)
            .map_err(too_many)?;
        match workgroups {
            None if self.writes.is_empty() => {
                Err(Report::error("ERR_SCHEMA", "it does not say how many workgroups to run")
                    .hint("Give it `workgroups`, or a texture to write."))
            }
            None => Ok(()),
            Some(Expr::Constant(lanes)) => {
                let counts = [0, 1, 2].map(|axis| lanes[axis].ceil() as u64);
                let most = counts.into_iter().max().unwrap_or_default();
                limits::within("workgroups on one axis", most, limits::WORKGROUPS_ON_AXIS.into())
                    .and_then(|()| {
                        limits::within("workgroups", counts.iter().product(), limits::WORKGROUPS)
                    })
                    .map_err(too_many)
            }
            Some(expr) => check_expr(graph, expr),
        }
    }

    fn check_conflicts(&self, graph: &Graph, pass: &Pass) -> Result<(), Report> {
        for (index, &written) in self.writes.iter().enumerate() {
            let (name, _, format) = graph.describe(written)?;
            if !matches!(written, TextureRef::Own(_) | TextureRef::Output) {
                return Err(Report::error(
                    "ERR_BAD_TEX_REF",
                    format!("it writes {name}, which can only be read"),
                )
                .hint("Write the output, or a texture of your own."));
            }
            if self.writes[..index].contains(&written) {
                return Err(Report::error(
                    "ERR_SURFACE_MULTIWRITE",
                    format!("it writes `{name}` twice"),
                )
                .hint("Give each output a texture of its own."));
            }
            if self.reads.contains(&written)
                && (written == TextureRef::Output || format == Format::Depth32)
            {
                return Err(Report::error(
                    "ERR_HAZARD",
                    format!("it reads `{name}` while it writes it"),
                )
                .hint("Draw into a colour texture of your own, and copy that afterwards."));
            }
        }
        for (index, slot) in self.slots.iter().enumerate() {
            let side = |slot: &BindingSlot| match slot.binding {
                Binding::Buffer(buffer) => Some((buffer, false)),
                Binding::NextBuffer(buffer) => Some((buffer, true)),
                _ => None,
            };
            let writes = |slot: &BindingSlot| matches!(slot.need, Need::Buffer { write: true, .. });
            let Some((buffer, _)) = side(slot) else { continue };
            let clashes = self.slots[..index]
                .iter()
                .any(|other| side(other) == side(slot) && writes(other) != writes(slot));
            if clashes || writes(slot) && slot.stages.contains(&ShaderStage::Vertex) {
                let message =
                    format!("it cannot write the buffer `{}` here", graph.buffers[buffer].name);
                return Err(Report::error("ERR_HAZARD", message).hint(
                    "Write it in a compute pass, and make it ping-pong to read it in the same one.",
                ));
            }
        }
        let Some(pair) = pass.ping_pong else { return Ok(()) };
        match pair.map(|own| graph.textures.get(own)) {
            [Some(a), Some(b)]
                if pair[0] != pair[1]
                    && (a.shape, a.format, a.mipmaps, &a.size)
                        == (b.shape, b.format, b.mipmaps, &b.size) =>
            {
                Ok(())
            }
            _ => Err(Report::error(
                "ERR_PINGPONG_UNDECL",
                "its ping-pong pair is not two textures that are alike",
            )
            .hint("Declare two textures of the same size and format.")),
        }
    }
}

fn check_binding(graph: &Graph, name: &str, need: Need, binding: &Binding) -> Result<(), Report> {
    let fits = match (need, binding) {
        (Need::Uniforms { .. }, Binding::Uniforms(fields)) => {
            fields.iter().try_for_each(|field| check_expr(graph, &field.value))?;
            fields.iter().all(|field| field.offset.is_multiple_of(4) && field.lanes <= 4)
        }
        (Need::Sampled { shape, depth }, &Binding::Texture(texture)) => {
            let (_, own_shape, format) = graph.describe(texture)?;
            own_shape == shape && depth == (format == Format::Depth32)
        }
        (Need::Storage { shape, format, .. }, &Binding::Texture(texture)) => {
            let (_, own_shape, own_format) = graph.describe(texture)?;
            (own_shape, own_format) == (shape, format)
        }
        (Need::Sampler { compare }, Binding::Sampler(sampler)) => {
            compare == (sampler.filter == Filter::Compare)
        }
        (
            Need::Buffer { min_bytes, .. },
            &(Binding::Buffer(index) | Binding::NextBuffer(index)),
        ) => graph.buffers.get(index).is_some_and(|buffer| buffer.bytes >= min_bytes.into()),
        _ => false,
    };
    if fits {
        return Ok(());
    }
    let wanted = match need {
        Need::Uniforms { .. } => "uniform values".to_owned(),
        Need::Sampled { depth: true, .. } => "a depth texture".to_owned(),
        Need::Sampled { shape, .. } => format!("a {shape:?} colour texture"),
        Need::Storage { shape, format, .. } => {
            format!("a {shape:?} texture of the format {format:?}")
        }
        Need::Sampler { .. } => "a sampler of its kind".to_owned(),
        Need::Buffer { min_bytes, .. } => format!("a buffer of at least {min_bytes} bytes"),
    };
    Err(Report::error(
        "ERR_BINDING",
        format!("the shader's `{name}` does not fit what it is given"),
    )
    .hint(format!("Give it {}.", wanted.to_lowercase())))
}
