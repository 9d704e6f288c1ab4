//! Lays out a preset's graph. One step is:
//!
//! ```text
//! motion vectors ─> main ─ warp ─> next ─ marks ─> next ─ copy ─> main ─> blur 1 ─> blur 2 ─> blur 3
//! ```
//!
//! The graph has [`MAX_STEPS`] copies of that, of which a frame runs as many as are due, and then the
//! composite shader. The pictures have eight bits a channel, since presets feed on the rounding.

use super::clock::MAX_STEPS;
use super::hooks::{LATEST, STEPS, StepNames};
use super::marks::{MAX_MARKS, Mark};
use super::mesh::POINTS;
use super::shader::PresetShader;
use super::textures::{Textures, blur_level, split_name};
use super::uniforms::{self, Uniforms};
use crate::formats::glsl::Feeds;
use crate::graph::{
    Binding, Blend, BufferSpec, Builtin, Draw, Expr, Filter, Format, Graph, Operator, Pass,
    Program, Resize, Sampler, Scalar, Shape, TextureRef, TextureSpec, UniformField, Variable, Work,
    Wrap,
};
use crate::report::Report;
use crate::shader::glsl::{Dimension, Uniform};

const MAX_VECTORS: usize = 64 * 48;
/// What the output's size is divided by, for the two passes of each blur level.
const BLUR_DIVISORS: [[u8; 2]; 3] = [[2, 4], [8, 8], [16, 16]];
const REPEATING: Sampler = Sampler { filter: Filter::Linear, wrap: Wrap::Repeat };

pub fn add(
    graph: &mut Graph,
    textures: Textures,
    warp: &PresetShader,
    composite: &PresetShader,
) -> Result<(), Report> {
    let deepest_blur = |stage: &PresetShader| {
        let names = stage.samplers.iter().chain(&stage.sizes);
        names.filter_map(|name| blur_level(split_name(name).0)).max().unwrap_or(0)
    };
    let (warp_blur, composite_blur) = (deepest_blur(warp), deepest_blur(composite));
    let mut builder = Builder::new(graph, textures, warp_blur.max(composite_blur))?;
    for step in 0..MAX_STEPS {
        let first = builder.graph.passes.len();
        builder.step(step, warp)?;
        builder.blur(0..warp_blur, &step.to_string());
        builder.run_if_due(first, step);
    }
    // What only the composite shader reads is blurred once, after the last step.
    builder.uniforms = builder.variable(LATEST, Uniforms::default().numbers());
    let first = builder.graph.passes.len();
    builder.blur(warp_blur..composite_blur, "last");
    builder.run_if_due(first, 0);
    builder.shade("composite", composite, TextureRef::Output, TextureRef::Black(Shape::Flat))
}

struct Builder<'a> {
    graph: &'a mut Graph,
    textures: Textures,
    /// Vertex and fragment.
    marks: [Program; 2],
    blur: Program,
    main: TextureRef,
    next: TextureRef,
    /// Of each level: after the pass across, and finished.
    blurred: Vec<[TextureRef; 2]>,
    /// The variables with the number of steps due, and with the uniforms of the step being added.
    steps: usize,
    uniforms: usize,
}

impl<'a> Builder<'a> {
    fn new(graph: &'a mut Graph, textures: Textures, blur_levels: usize) -> Result<Self, Report> {
        let mut picture = |name: &str, divisor: u8, is_kept: bool| {
            let size =
                Expr::from(Builtin::OutputSize).with(Operator::Divide, Expr::number(divisor));
            let persistent = is_kept.then_some(Resize::Stretch);
            graph.textures.push(TextureSpec {
                size,
                persistent,
                ..TextureSpec::new(name, Format::Rgba8)
            });
            TextureRef::Own(graph.textures.len() - 1)
        };
        let (main, next) = (picture("main", 1, true), picture("next picture", 1, false));
        let level = |(level, [across, both]): (usize, [u8; 2])| {
            [
                picture(&format!("blur{level} across"), across, false),
                picture(&format!("blur{level}"), both, true),
            ]
        };
        let blurred = (1..=blur_levels).zip(BLUR_DIVISORS).map(level).collect();
        let marks = programs(include_str!("shaders/marks.wgsl"), ["vertex", "fragment"])?;
        let [blur] = programs(include_str!("shaders/blur.wgsl"), ["fragment"])?;
        let mut builder =
            Self { graph, textures, marks, blur, main, next, blurred, steps: 0, uniforms: 0 };
        builder.steps = builder.variable(STEPS, &[0.0]);
        Ok(builder)
    }

    fn variable(&mut self, name: &str, initial: &[f64]) -> usize {
        self.graph.variables.push(Variable { name: name.into(), initial: initial.to_vec() });
        self.graph.variables.len() - 1
    }

    fn row(&self, name: &str) -> Expr {
        uniforms::row(name)
            .map_or(Expr::number(0), |first| Expr::Variable { index: self.uniforms, first })
    }

    /// Lets the passes from `first` on run only in a frame that takes `step`.
    fn run_if_due(&mut self, first: usize, step: usize) {
        let steps = Expr::Variable { index: self.steps, first: 0 }.lane(0);
        let is_due = Expr::number(step as f64).with(Operator::Less, steps);
        for pass in &mut self.graph.passes[first..] {
            pass.runs = pass.runs.clone().with(Operator::Min, is_due.clone());
        }
    }

    fn step(&mut self, step: usize, warp: &PresetShader) -> Result<(), Report> {
        let names = StepNames::new(step);
        self.uniforms = self.variable(&names.uniforms, Uniforms::default().numbers());
        let size = Expr::Constant([POINTS[0] as f64, POINTS[1] as f64, 1.0, 0.0]);
        let mesh = TextureSpec {
            size,
            persistent: Some(Resize::Crop),
            ..TextureSpec::new(&names.mesh, Format::Rg32Float)
        };
        self.graph.textures.push(mesh);
        let mesh = TextureRef::Own(self.graph.textures.len() - 1);

        self.draw_marks(
            &names.vectors,
            MAX_VECTORS,
            0,
            [TextureRef::Black(Shape::Flat), self.main],
        );
        self.shade(&format!("warp {step}"), warp, self.next, mesh)?;
        self.draw_marks(&names.marks, MAX_MARKS, 2, [self.main, self.next]);
        let keep = Work::Copy { from: self.next, to: self.main };
        self.graph.passes.push(Pass::new(&format!("keep {step}"), keep, Vec::new()));
        Ok(())
    }

    /// `lane` of the row `counts` has the number of marks, and the next their vertices.
    fn draw_marks(
        &mut self,
        name: &str,
        room: usize,
        lane: usize,
        [source, target]: [TextureRef; 2],
    ) {
        let bytes = (room * size_of::<Mark>()) as u64;
        self.graph.buffers.push(BufferSpec {
            name: name.into(),
            bytes,
            initial: None,
            is_lookup: false,
        });
        let (size, count) = (Expr::from(Builtin::OutputSize), self.row("counts").lane(lane));
        let given = Expr::Vector(vec![size.clone(), size.lane(1), count.clone()]);
        let bindings = [
            Binding::Uniforms(vec![field(0, 4, given)]),
            Binding::Buffer(self.graph.buffers.len() - 1),
            Binding::Texture(source),
            Binding::Sampler(REPEATING),
        ];
        let [vertex, fragment] = self.marks.clone();
        let vertices = self.row("counts").lane(lane + 1);
        let draw = Draw {
            vertex: Some(vertex),
            vertices,
            blend: Blend::Premultiplied,
            ..Draw::fullscreen(fragment, target)
        };
        self.graph
            .passes
            .push(Pass { runs: count, ..Pass::draw(name, draw, (0..).zip(bindings).collect()) });
    }

    /// `levels` count from 0.
    fn blur(&mut self, levels: std::ops::Range<usize>, suffix: &str) {
        for level in levels {
            let source = level.checked_sub(1).map_or(self.main, |last| self.blurred[last][1]);
            let [across, finished] = self.blurred[level];
            let range =
                |level| [self.row("blur_min").lane(level), self.row("blur_max").lane(level)];
            let ranges = Expr::Vector([range(level), range(level + 1)].concat());
            let edge = if level == 0 { self.row("tone").lane(3) } else { Expr::number(0) };
            // The second pass reads a picture of half the size, so half the stride goes as far.
            for (way, from, to, texels, edge, ranges) in [
                ("across", source, across, [1.0, 0.0, 0.0, 0.0], Expr::number(0), ranges),
                (
                    "down",
                    across,
                    finished,
                    [0.0, 0.5, 0.0, 0.0],
                    edge,
                    Expr::Constant([0.0, 1.0, 0.0, 1.0]),
                ),
            ] {
                let stride = Expr::Constant(texels).with(Operator::Divide, Expr::TextureSize(from));
                let fields = vec![field(0, 2, stride), field(8, 1, edge), field(16, 4, ranges)];
                let bindings = [
                    Binding::Uniforms(fields),
                    Binding::Texture(from),
                    Binding::Sampler(Sampler::default()),
                ];
                let (name, draw) = (
                    format!("blur{} {way} {suffix}", level + 1),
                    Draw::fullscreen(self.blur.clone(), to),
                );
                self.graph.passes.push(Pass::draw(&name, draw, (0..).zip(bindings).collect()));
            }
        }
    }

    fn shade(
        &mut self,
        name: &str,
        stage: &PresetShader,
        target: TextureRef,
        mesh: TextureRef,
    ) -> Result<(), Report> {
        let pass =
            stage.drawable.pass(name, target, &mut ShaderFeeds { builder: self, stage, mesh })?;
        self.graph.passes.push(pass);
        Ok(())
    }
}

struct ShaderFeeds<'a, 'b> {
    builder: &'a mut Builder<'b>,
    stage: &'a PresetShader,
    mesh: TextureRef,
}

impl ShaderFeeds<'_, '_> {
    /// For a uniform that is `prefix` and a number, the texture with that number in `names`.
    fn numbered(
        &mut self,
        uniform: &str,
        prefix: &str,
        names: &indexmap::IndexSet<String>,
    ) -> Option<(TextureRef, Sampler)> {
        let (name, sampler) =
            split_name(names.get_index(uniform.strip_prefix(prefix)?.parse().ok()?)?);
        Some((self.builder.textures.find(self.builder.graph, name), sampler))
    }
}

impl Feeds for ShaderFeeds<'_, '_> {
    fn uniform(&mut self, uniform: &Uniform, _element: usize) -> Expr {
        if let Some((texture, _)) = self.numbered(&uniform.name, "milk_size_", &self.stage.sizes) {
            return Expr::TextureSize(texture);
        }
        let control = uniform
            .name
            .strip_prefix("milk_macro_")
            .and_then(|id| self.builder.graph.manifest.control_index(id));
        match uniform.name.trim_start_matches("milk_") {
            // Not one of the rows, which would be out of date between a resize and the next step.
            "texsize" => {
                let [width, height] = [0, 1].map(|lane| Expr::from(Builtin::OutputSize).lane(lane));
                let inverse = |side: &Expr| Expr::number(1).with(Operator::Divide, side.clone());
                Expr::Vector(vec![width.clone(), height.clone(), inverse(&width), inverse(&height)])
            }
            row => control.map_or_else(|| self.builder.row(row), Expr::Control),
        }
    }

    fn sampler(&mut self, name: &str, _: Dimension) -> Result<(TextureRef, Sampler), Report> {
        Ok(self.numbered(name, "milk_sampler_", &self.stage.samplers).unwrap_or(match name {
            "milk_mesh" => (self.mesh, Sampler { filter: Filter::Nearest, wrap: Wrap::Clamp }),
            _ => (self.builder.main, REPEATING),
        }))
    }
}

fn field(offset: u32, lanes: usize, value: Expr) -> UniformField {
    UniformField { offset, scalar: Scalar::F32, lanes, value }
}

fn programs<const N: usize>(wgsl: &str, entries: [&str; N]) -> Result<[Program; N], Report> {
    let module = naga::front::wgsl::parse_str(wgsl)
        .map_err(|error| Report::error("ERR_INTERNAL", error.emit_to_string(wgsl)))?;
    let module = std::sync::Arc::new(module);
    Ok(entries.map(|entry| Program::new(module.clone(), entry.into())))
}
