//! GL transitions: a `vec4 transition(vec2 uv)` that reads `getFromColor`, `getToColor`, `progress`
//! and `ratio`. Every other uniform is a control.

use super::Context;
use super::glsl::media::{self, Upload};
use super::glsl::{
    Drawable, Feeds, OVER_BLACK, WEBGL_MACROS, black, controls, identity_in_comments,
};
use super::shadertoy::CLOUDS;
use crate::files::Location;
use crate::graph::{Builtin, Expr, Graph, Sampler, TextureRef};
use crate::report::Report;
use crate::shader::glsl::{Dimension, Glue, Program, Source, Uniform};
use crate::show::{Identity, Role};

const HEADER: &str = "
uniform float progress, ratio;
uniform vec2 lumadeck_size;
uniform sampler2D lumadeck_from, lumadeck_to;
vec4 getFromColor(vec2 uv) { return textureLod(lumadeck_from, uv, 0.); }
vec4 getToColor(vec2 uv) { return textureLod(lumadeck_to, uv, 0.); }
";

/// Many transitions are a little off at their ends, or divide by zero there.
const FOOTER: &str = "
void main() {
    vec2 lumadeck_uv = gl_FragCoord.xy / lumadeck_size;
    gl_FragColor = progress <= 0. ? getFromColor(lumadeck_uv)
        : progress >= 1. ? getToColor(lumadeck_uv) : transition(lumadeck_uv);
}";

pub fn identify(location: &Location, text: &str) -> Identity {
    Identity { role: Role::Transition, ..identity_in_comments(location, text, "gl-transition") }
}

pub fn load(location: &Location, text: &str, context: &Context<'_>) -> Result<Graph, Report> {
    let mut graph = Graph { file: location.to_string(), ..Graph::default() };
    graph.manifest.identity = identify(location, text);
    let file = location.to_string();
    let sources = [
        Source::added(WEBGL_MACROS),
        Source::added(HEADER),
        Source::of_file(&file, text),
        Source::added(FOOTER),
    ];
    let glue = Glue { uv: "gl_FragCoord.xy / lumadeck_size", finish: OVER_BLACK };
    let program = Program { fragment: &sources, vertex: &[], glue };
    let mut feeds = TransitionFeeds { graph: &mut graph, program: &program, location, context };
    let pass =
        Drawable::from(program.compile()?).pass("transition", TextureRef::Output, &mut feeds)?;
    graph.passes.push(pass);
    Ok(graph)
}

/// The picture for a sampler that is neither deck, such as a luma wipe's pattern.
pub fn side_picture(
    graph: &mut Graph,
    name: &str,
    shader: &Location,
    context: &Context<'_>,
) -> Result<TextureRef, Report> {
    if let Some(file) = media::named_after(name, shader, context) {
        return media::add_picture(graph, &file, Upload::PICTURE);
    }
    Upload::PICTURE.add(graph, name, |graph| {
        let notice =
            Report::notice("NOTE_STAND_IN", format!("clouds stand in for the picture `{name}`"));
        graph.notices.push(
            notice.in_file(shader).hint(format!("Put a {name}.png in {}.", media::folder(context))),
        );
        Ok(CLOUDS.slices())
    })
}

struct TransitionFeeds<'a> {
    graph: &'a mut Graph,
    program: &'a Program<'a>,
    location: &'a Location,
    context: &'a Context<'a>,
}

impl Feeds for TransitionFeeds<'_> {
    fn uniform(&mut self, uniform: &Uniform, _: usize) -> Expr {
        let size = || Expr::from(Builtin::OutputSize);
        match &*uniform.name {
            "progress" => Builtin::Amount.into(),
            "ratio" => size().lane(3),
            "lumadeck_size" => size(),
            _ => controls::own_uniform(self.graph, uniform, self.program.line_of(uniform)),
        }
    }

    fn sampler(
        &mut self,
        name: &str,
        dimension: Dimension,
    ) -> Result<(TextureRef, Sampler), Report> {
        let texture = match name {
            _ if dimension != Dimension::Flat => return Ok(black(dimension)),
            "lumadeck_from" => TextureRef::Input(0),
            "lumadeck_to" => TextureRef::Input(1),
            _ => side_picture(self.graph, name, self.location, self.context)?,
        };
        Ok((texture, Sampler::default()))
    }
}
