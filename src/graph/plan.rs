//! The one validator. It checks a graph against itself and its shaders before any GPU work, and
//! works out what the executor must know: what each pass reads and writes, and what is
//! double-buffered.

use std::sync::{Arc, LazyLock};

use super::plan_pass::{PassPlan, plan_pass};
use super::{
    Binding, Blend, Draw, Expr, Format, Fusable, Graph, Pass, Program, Sampler, Shape, TextureRef,
    TextureSpec, Work, limits,
};
use crate::report::Report;

#[derive(Clone, Copy, Debug, Default)]
pub struct TextureUse {
    pub written: bool,
    pub stored: bool,
    pub blended: bool,
    /// Some pass reads it while writing it, or reads its last frame.
    pub double: bool,
    pub previous_read: bool,
}

/// A graph that is known to be sound. Its copies have become draws.
#[derive(Clone)]
pub struct Plan {
    pub graph: Graph,
    pub passes: Vec<PassPlan>,
    pub textures: Vec<TextureUse>,
    /// For each buffer, whether it has two sides.
    pub ping_pong_buffers: Vec<bool>,
    /// Its output can hold no NaN, and nothing out of range.
    pub clean_output: bool,
    pub fusable: Fusable,
    /// It is an effect that reads its input only at the pixel that it draws.
    pub per_pixel: bool,
}

impl Plan {
    pub fn new(graph: Graph) -> Result<Self, Report> {
        let file = graph.file.clone();
        Self::build(graph).map_err(|report| report.in_file(file))
    }

    fn build(mut graph: Graph) -> Result<Self, Report> {
        limits::within("passes", graph.passes.len() as u64, limits::PASSES as u64)?;
        limits::within("textures", graph.textures.len() as u64, limits::TEXTURES as u64)?;
        limits::within("buffers", graph.buffers.len() as u64, limits::BUFFERS as u64)?;
        limits::within("controls", graph.manifest.controls.len() as u64, limits::CONTROLS as u64)?;
        (0..graph.textures.len()).try_for_each(|index| check_texture(&graph, index))?;
        for buffer in &graph.buffers {
            limits::within(
                &format!("bytes of the buffer `{}`", buffer.name),
                buffer.bytes,
                limits::BUFFER_BYTES,
            )?;
            if buffer.bytes == 0
                || buffer.initial.as_ref().is_some_and(|data| data.len() as u64 > buffer.bytes)
            {
                let message = format!("the buffer `{}` is too small for its contents", buffer.name);
                return Err(
                    Report::error("ERR_BUFFER_BOUNDS", message).hint("Give it a larger count.")
                );
            }
        }
        graph.passes.iter_mut().for_each(lower_copy);

        let mut plan = Self {
            passes: Vec::new(),
            clean_output: false,
            fusable: Fusable::No,
            per_pixel: false,
            textures: vec![TextureUse::default(); graph.textures.len()],
            ping_pong_buffers: vec![false; graph.buffers.len()],
            graph,
        };
        for index in 0..plan.graph.passes.len() {
            plan.add_pass(index).map_err(|report| plan.at_pass(index, report))?;
        }
        plan.check_order()?;
        super::own_pixel::skip_filtering(&mut plan);
        plan.per_pixel = super::own_pixel::is_per_pixel(&plan);
        // A fused copy would take as long to compile again.
        if !plan.graph.has_large_shader() {
            plan.fusable = super::fuse::fusable(&plan);
        }
        Ok(plan)
    }

    /// For a show. The gate leaves this out, since it looks for NaN.
    pub fn cleaning_its_output(mut self) -> Self {
        self.clean_output = super::clean::clean_output(&mut self);
        self
    }

    /// Says in which pass, and on which line, a fault lies.
    pub fn at_pass(&self, index: usize, report: Report) -> Report {
        let pass = &self.graph.passes[index];
        report.within(&format!("pass `{}`", pass.name), pass.line).in_file(&self.graph.file)
    }

    fn add_pass(&mut self, index: usize) -> Result<(), Report> {
        let pass = &self.graph.passes[index];
        if self.graph.passes[..index].iter().any(|earlier| earlier.name == pass.name) {
            return Err(Report::error("ERR_DUP_PASS_NAME", "an earlier pass has the same name")
                .hint("Rename one."));
        }
        let planned = plan_pass(&self.graph, pass)?;
        let blends = matches!(&pass.work, Work::Draw(draw) if draw.blend != Blend::Replace);
        for (own, usage) in self.textures.iter_mut().enumerate() {
            let writes = planned.writes.contains(&TextureRef::Own(own));
            usage.written |= writes;
            usage.blended |= writes && blends;
            usage.stored |= planned.stored.contains(&TextureRef::Own(own));
            usage.previous_read |= planned.reads.contains(&TextureRef::Previous(own));
            usage.double |=
                usage.previous_read || (writes && planned.reads.contains(&TextureRef::Own(own)));
        }
        for slot in &planned.slots {
            if let Binding::NextBuffer(buffer) = slot.binding {
                self.ping_pong_buffers[buffer] = true;
            }
        }
        self.passes.push(planned);
        Ok(())
    }

    /// A texture that does not persist has nothing to read until a pass has written it.
    fn check_order(&mut self) -> Result<(), Report> {
        let mut written: Vec<TextureRef> = Vec::new();
        for (index, planned) in self.passes.iter().enumerate() {
            let ping_pong = self.graph.passes[index].ping_pong;
            let early = planned.reads.iter().find_map(|read| match *read {
                _ if written.contains(read) => None,
                TextureRef::Output => Some("the output"),
                TextureRef::Own(own) | TextureRef::Previous(own) => {
                    let spec = &self.graph.textures[own];
                    let kept = spec.persistent.is_some() || spec.pixels.is_some();
                    let swapped = ping_pong.is_some_and(|pair| pair.contains(&own));
                    (self.textures[own].written && !kept && !swapped).then_some(spec.name.as_str())
                }
                _ => None,
            });
            if let Some(name) = early {
                let report = Report::error(
                    "ERR_CYCLE",
                    format!("it reads `{name}` before any pass has written it"),
                )
                .hint("Reorder the passes, or make the texture persistent to read its last frame.");
                return Err(self.at_pass(index, report));
            }
            written.extend(&planned.writes);
        }
        if !written.contains(&TextureRef::Output) {
            return Err(Report::error("ERR_NO_OUTPUT", "no pass writes the output")
                .hint("Let the last pass draw to the output."));
        }
        // Textures that trade places must be made alike.
        for [a, b] in self.graph.passes.iter().filter_map(|pass| pass.ping_pong) {
            let (first, second) = (self.textures[a], self.textures[b]);
            let (stored, blended) =
                (first.stored || second.stored, first.blended || second.blended);
            self.textures[a] = TextureUse { written: true, stored, blended, ..first };
            self.textures[b] = TextureUse { written: true, stored, blended, ..second };
        }
        Ok(())
    }

    /// Lets go of the images and buffer contents, which only a new instance would need.
    pub fn release_sources(&mut self) {
        for pixels in self.graph.textures.iter_mut().filter_map(|texture| texture.pixels.as_mut()) {
            *pixels = Arc::default();
        }
        self.graph.buffers.iter_mut().for_each(|buffer| buffer.initial = None);
    }
}

fn check_texture(graph: &Graph, index: usize) -> Result<(), Report> {
    let TextureSpec { name, shape, format, size, pixels, mipmaps, .. } = &graph.textures[index];
    let invalid = |reason: &str| {
        Err(Report::error("ERR_INVALID_DIMENSION", format!("the texture `{name}` {reason}"))
            .hint("Give it a size of at least one pixel."))
    };
    check_expr(graph, size)?;
    let later = |part: &Expr| matches!(part, Expr::TextureSize(TextureRef::Own(own) | TextureRef::Previous(own)) if *own >= index);
    if size.any(&mut |part| later(part)) {
        return invalid("takes its size from a later texture");
    }
    if *format == Format::Depth32 && (*shape != Shape::Flat || *mipmaps || pixels.is_some()) {
        return Err(Report::error(
            "ERR_FORMAT_UNSUPPORTED",
            format!("the depth texture `{name}` must be plain and flat"),
        )
        .hint("Use a colour format."));
    }
    let Expr::Constant(lanes) = size else {
        return if pixels.is_some() { invalid("has an image but no fixed size") } else { Ok(()) };
    };
    let extent = shape.extent(*lanes);
    shape.check_extent(name, extent)?;
    let bytes = extent.iter().map(|&side| u64::from(side)).product::<u64>()
        * u64::from(format.texel_bytes());
    match pixels {
        Some(pixels) if pixels.len() as u64 != bytes => {
            invalid("has an image of another size than its own")
        }
        _ => Ok(()),
    }
}

/// Every index in an expression must point at something.
pub(super) fn check_expr(graph: &Graph, expr: &Expr) -> Result<(), Report> {
    let dangles = expr.any(&mut |part| match *part {
        Expr::Control(index) | Expr::Travel(index) => index >= graph.manifest.controls.len(),
        Expr::Variable { index, .. } => index >= graph.variables.len(),
        Expr::TextureSize(texture) => graph.describe(texture).is_err(),
        _ => false,
    });
    if dangles {
        return Err(Report::error(
            "ERR_UNKNOWN_NAME",
            "a value refers to something that is not declared",
        )
        .hint("Declare the control, uniform or texture."));
    }
    Ok(())
}

impl Graph {
    /// The name, shape and format of a texture, if the graph can have it.
    pub fn describe(&self, texture: TextureRef) -> Result<(&str, Shape, Format), Report> {
        let role = self.manifest.identity.role;
        match texture {
            TextureRef::Input(input) if input >= role.inputs() => Err(Report::error(
                "ERR_NO_INPUT",
                format!("a {} has no image input {}", role.name(), input + 1),
            )
            .hint("An effect has one input and a transition two.")),
            TextureRef::Input(_) => Ok(("the input", Shape::Flat, Format::Rgba16Float)),
            TextureRef::Output => Ok(("the output", Shape::Flat, Format::Rgba16Float)),
            TextureRef::Live(_) => Ok(("a live texture", Shape::Flat, Format::R8)),
            TextureRef::Black(shape) => Ok(("black", shape, Format::Rgba8)),
            TextureRef::Own(own) | TextureRef::Previous(own) => {
                let spec = self.textures.get(own).ok_or_else(|| {
                    Report::error("ERR_BAD_TEX_REF", "a texture is not declared")
                        .hint("Declare it.")
                })?;
                Ok((&spec.name, spec.shape, spec.format))
            }
        }
    }
}

fn lower_copy(pass: &mut Pass) {
    static COPY: LazyLock<Program> =
        LazyLock::new(|| Program::built_in(include_str!("../../shaders/engine/copy.wgsl"), "copy"));
    if let Work::Copy { from, to } = pass.work {
        pass.work = Work::Draw(Box::new(Draw::fullscreen(COPY.clone(), to)));
        pass.bindings =
            vec![(0, Binding::Texture(from)), (1, Binding::Sampler(Sampler::default()))];
    }
}
