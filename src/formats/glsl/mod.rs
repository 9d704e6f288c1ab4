//! What the GLSL formats share: making a pass of a compiled program. It imports none of them.

pub mod controls;
pub mod media;

use std::sync::Arc;

use crate::files::Location;
use crate::graph::{self, Binding, Draw, Expr, Pass, Sampler, TextureRef, Topology, UniformField};
use crate::report::Report;
use crate::shader::glsl::{self, Compiled, Dimension, Scalar, UNIFORM_BINDING, Uniform};
use crate::show::Identity;

/// What a browser defines.
pub const WEBGL_MACROS: &str =
    "#define GL_ES 1\n#define GL_FRAGMENT_PRECISION_HIGH 1\n#define __VERSION__ 300\n";
/// What a screen makes of a colour: a NaN is black, and nothing is out of range or transparent.
pub const TO_SCREEN: &str = "lumadeck_colour = vec4(min(max(mix(lumadeck_colour.rgb, vec3(0), isnan(lumadeck_colour.rgb)), 0.), 1.), 1);";
/// The same over black, for formats whose alpha means transparency.
pub const OVER_BLACK: &str =
    "lumadeck_colour = clamp(mix(lumadeck_colour, vec4(0), isnan(lumadeck_colour)), 0., 1.);
    lumadeck_colour = vec4(lumadeck_colour.rgb * lumadeck_colour.a, 1);";

/// Reads `// Name:`, `// Author:` and `// Description:` near the top of a file.
pub fn identity_in_comments(location: &Location, text: &str, kind: &str) -> Identity {
    let field = |key: &str| {
        let comments = text
            .lines()
            .take(20)
            .filter_map(|line| line.trim().strip_prefix("//")?.split_once(':'));
        let mut values = comments.filter(|(name, _)| name.trim().eq_ignore_ascii_case(key));
        values.next().map(|(_, value)| value.trim().to_owned()).filter(|value| !value.is_empty())
    };
    Identity {
        name: field("name").or_else(|| field("title")).unwrap_or_else(|| location.stem().into()),
        credit: field("author").unwrap_or_default(),
        description: field("description").unwrap_or_default(),
        kind: kind.to_owned(),
        ..Identity::default()
    }
}

/// Answers, for one pass, what each thing that the shader reads is to be.
pub trait Feeds {
    /// `element` counts through an array.
    fn uniform(&mut self, uniform: &Uniform, element: usize) -> Expr;
    fn sampler(
        &mut self,
        name: &str,
        dimension: Dimension,
    ) -> Result<(TextureRef, Sampler), Report>;
}

/// A compiled program that any number of passes can draw with.
pub struct Drawable {
    fragment: graph::Program,
    vertex: Option<graph::Program>,
    uniforms: Vec<Uniform>,
    samplers: Vec<glsl::Sampler>,
}

impl From<Compiled> for Drawable {
    fn from(Compiled { fragment, vertex, uniforms, samplers }: Compiled) -> Self {
        let program = |module| graph::Program {
            module: Arc::new(module),
            entry: "main".into(),
            loops_are_bounded: true,
        };
        Self { fragment: program(fragment), vertex: vertex.map(program), uniforms, samplers }
    }
}

impl Drawable {
    /// A vertex program is run for the four corners of a strip.
    pub fn pass(
        &self,
        name: &str,
        target: TextureRef,
        feeds: &mut impl Feeds,
    ) -> Result<Pass, Report> {
        let mut bindings = Vec::new();
        for glsl::Sampler { name, dimension, binding } in &self.samplers {
            let (texture, sampler) = feeds.sampler(name, *dimension)?;
            bindings.extend([
                (*binding, Binding::Texture(texture)),
                (binding + 1, Binding::Sampler(sampler)),
            ]);
        }
        let mut fields = Vec::new();
        for uniform in &self.uniforms {
            let scalar = match uniform.scalar {
                Scalar::Float => graph::Scalar::F32,
                Scalar::Int => graph::Scalar::I32,
                Scalar::Uint | Scalar::Bool => graph::Scalar::U32,
            };
            for (element, &offset) in uniform.offsets.iter().enumerate() {
                let value = feeds.uniform(uniform, element);
                fields.push(UniformField { offset, scalar, lanes: uniform.components, value });
            }
        }
        bindings.push((UNIFORM_BINDING, Binding::Uniforms(fields)));

        let mut draw = Draw::fullscreen(self.fragment.clone(), target);
        if self.vertex.is_some() {
            draw = Draw {
                vertex: self.vertex.clone(),
                vertices: Expr::number(4),
                topology: Topology::TriangleStrip,
                ..draw
            };
            draw.clear = Some([0.0; 4]);
        }
        // A shader may `discard`, and the output holds whatever last used its memory.
        if target == TextureRef::Output {
            draw.clear = Some([0.0, 0.0, 0.0, 1.0]);
        }
        Ok(Pass::draw(name, draw, bindings))
    }
}

pub fn black(dimension: Dimension) -> (TextureRef, Sampler) {
    (TextureRef::Black(shape(dimension)), Sampler::default())
}

pub fn shape(dimension: Dimension) -> graph::Shape {
    match dimension {
        Dimension::Flat => graph::Shape::Flat,
        Dimension::Cube => graph::Shape::Cube,
        Dimension::Volume => graph::Shape::Volume,
    }
}
