//! From a [`Project`] to a graph: a texture for each buffer, and a pass for each tab.

use super::channel::{Channel, Feed};
use super::{Code, Entry, Project, Tab, uniforms};
use crate::formats::Context;
use crate::formats::glsl::{Drawable, Feeds, TO_SCREEN, WEBGL_MACROS, black, controls};
use crate::graph::{Builtin, Expr, Format, Graph, Resize, Sampler, Shape, TextureRef, TextureSpec};
use crate::report::Report;
use crate::shader::glsl::{Dimension, Glue, Program, Source, Uniform};

const CUBE_SIDE: f64 = 1024.0;

/// A shader that also runs elsewhere may have a `main` of its own.
const BEFORE_MAIN_IMAGE: &str = "
out vec4 lumadeck_result;
void st_assert(bool holds) {}
void st_assert(bool holds, int colour) {}
#define main lumadeck_unused_main
";

const CALL_MAIN_IMAGE: &str = "
#undef main
void main() {
    vec4 lumadeck_pixel = vec4(0, 0, 0, 1);
    mainImage(lumadeck_pixel, gl_FragCoord.xy);
    lumadeck_result = lumadeck_pixel;
}";

const CALL_MAIN_CUBEMAP: &str = "
#undef main
void main() {
    vec4 lumadeck_pixel = vec4(0, 0, 0, 1);
    mainCubemap(lumadeck_pixel, gl_FragCoord.xy, vec3(0), lumadeck_ray());
    lumadeck_result = lumadeck_pixel;
}";

const CUBE_RAY: &str = "
vec3 lumadeck_ray() {
    vec2 p = 2. * gl_FragCoord.xy / lumadeck_size - 1.;
    vec3 rays[6] = vec3[](vec3(1, -p.y, -p.x), vec3(-1, -p.y, p.x), vec3(p.x, 1, p.y),
                          vec3(p.x, -1, -p.y), vec3(p.x, -p.y, 1), vec3(-p, -1));
    return normalize(rays[lumadeck_face]);
}";

pub fn graph(mut project: Project, context: &Context<'_>) -> Result<Graph, Report> {
    let mut graph = Graph { file: project.location.to_string(), ..Graph::default() };
    graph.manifest.identity = project.identity.clone();
    graph.notices.append(&mut project.notices);
    let targets: Vec<TextureRef> =
        project.tabs.iter().map(|tab| add_target(&mut graph, tab)).collect();
    for (tab, target) in project.tabs.iter().zip(targets) {
        let mut add = |directions| add_pass(&mut graph, &project, tab, target, directions, context);
        match add(None) {
            // Only a shader that needs them gets the overloads, so all others stay as they were typed.
            Err(first) if first.details().message.contains("no matching overloaded function") => {
                add(Some(include_str!("directions.glsl"))).map_err(|second| {
                    if second.details().line > first.details().line { second } else { first }
                })?;
            }
            other => other?,
        }
    }
    Ok(graph)
}

fn add_target(graph: &mut Graph, tab: &Tab) -> TextureRef {
    let Some(name) = &tab.buffer else { return TextureRef::Output };
    let flat = TextureSpec {
        persistent: Some(Resize::Crop),
        ..TextureSpec::new(name, Format::Rgba32Float)
    };
    graph.textures.push(match tab.entry {
        Entry::MainCubemap => TextureSpec {
            shape: Shape::Cube,
            format: Format::Rgba16Float,
            size: Expr::number(CUBE_SIDE),
            ..flat
        },
        _ => flat,
    });
    TextureRef::Own(graph.textures.len() - 1)
}

fn add_pass(
    graph: &mut Graph,
    project: &Project,
    tab: &Tab,
    target: TextureRef,
    directions: Option<&str>,
    context: &Context<'_>,
) -> Result<(), Report> {
    let samplers = sampler_declarations(tab, directions.is_some());
    let (before, after): (&[&str], &str) = match tab.entry {
        Entry::MainImage => (&[BEFORE_MAIN_IMAGE], CALL_MAIN_IMAGE),
        Entry::MainCubemap => (&[CUBE_RAY, BEFORE_MAIN_IMAGE], CALL_MAIN_CUBEMAP),
        Entry::Main => (&[uniforms::PLAIN_DECLARATIONS], ""),
    };
    let added = [
        WEBGL_MACROS,
        uniforms::DECLARATIONS,
        directions.unwrap_or_default(),
        &samplers,
        &project.prelude,
    ];
    let sources: Vec<Source> = (added.iter().chain(before).map(|text| Source::added(text)))
        .chain(project.common.iter().chain([&tab.code]).map(Code::source))
        .chain([Source::added(after)])
        .collect();
    let finish = if target == TextureRef::Output { TO_SCREEN } else { "" };
    let program = Program {
        fragment: &sources,
        vertex: &[],
        glue: Glue { uv: "gl_FragCoord.xy / lumadeck_size", finish },
    };
    let drawable = Drawable::from(program.compile()?);

    let mut channels = Vec::new();
    for channel in &tab.channels {
        channels.extend(
            channel.texture(graph, &project.location, context)?.map(|texture| (channel, texture)),
        );
    }
    let name = tab.buffer.as_deref().unwrap_or("Image");
    let pass = drawable.pass(
        name,
        target,
        &mut TabFeeds { graph, project, program: &program, entry: tab.entry, channels },
    )?;
    graph.passes.push(pass);
    Ok(())
}

fn sampler_declarations(tab: &Tab, has_directions: bool) -> String {
    let mut text = String::from("uniform sampler2D iChannel0, iChannel1, iChannel2, iChannel3;\n");
    for channel in &tab.channels {
        let kind = match channel.dimension() {
            Dimension::Flat => "sampler2D",
            Dimension::Cube => "samplerCube",
            Dimension::Volume => "sampler3D",
        };
        text += &format!("uniform {kind} {};\n", channel.uniform);
    }
    // A function that was written for a cube must take the panorama.
    if has_directions && tab.channels.iter().all(|channel| channel.dimension() == Dimension::Flat) {
        text += "#define samplerCube sampler2D\n#define sampler3D sampler2D\n";
    }
    text
}

impl Code {
    fn source(&self) -> Source<'_> {
        Source { text: &self.text, file: Some(&self.file), tab: self.tab.as_deref() }
    }
}

struct TabFeeds<'a> {
    graph: &'a mut Graph,
    project: &'a Project,
    program: &'a Program<'a>,
    entry: Entry,
    channels: Vec<(&'a Channel, TextureRef)>,
}

impl TabFeeds<'_> {
    fn channel(&self, uniform: &str) -> Option<(&Channel, TextureRef)> {
        self.channels.iter().rfind(|(channel, _)| channel.uniform == uniform).copied()
    }
}

impl Feeds for TabFeeds<'_> {
    fn uniform(&mut self, uniform: &Uniform, element: usize) -> Expr {
        let channel = self.channel(&format!("iChannel{element}"));
        match (&*uniform.name, channel) {
            ("iChannelResolution", Some((_, texture))) => return Expr::TextureSize(texture),
            ("iChannelTime", Some((Channel { feed: Feed::Music | Feed::Moving(_), .. }, _))) => {
                return Builtin::Time.into();
            }
            _ => {}
        }
        if let Some(described) = self.project.described.get(&uniform.name) {
            return controls::add(
                self.graph,
                described.spec(&uniform.name, uniform.scalar, uniform.components),
            );
        }
        let value = uniforms::standard(&uniform.name, self.entry == Entry::Main);
        if let Some(Expr::Signal(signal)) = value
            && !self.graph.manifest.audio.contains(&signal)
        {
            self.graph.manifest.audio.push(signal);
        }
        value.unwrap_or_else(|| {
            controls::own_uniform(self.graph, uniform, self.program.line_of(uniform))
        })
    }

    fn sampler(
        &mut self,
        name: &str,
        dimension: Dimension,
    ) -> Result<(TextureRef, Sampler), Report> {
        let channel = self.channel(name).filter(|(channel, _)| channel.dimension() == dimension);
        Ok(channel.map_or(black(dimension), |(channel, texture)| (texture, channel.sampler)))
    }
}
