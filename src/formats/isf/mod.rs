//! The Interactive Shader Format, versions 1 and 2.
//!
//! A file is one shader that runs once for each of its passes, so it is compiled once. Its image
//! inputs decide its role: none makes a scene, `startImage` and `endImage` a transition, and any
//! other an effect.

mod alpha;
mod header;
mod inputs;

use std::collections::HashMap;

use header::{Header, InputKind, PassSpec};

use super::glsl::media::{self, Upload};
use super::glsl::{Drawable, Feeds, black, controls};
use super::{Context, formula, gl_transition};
use crate::files::{Document, KeyPath, Location, same_key};
use crate::graph::{
    Builtin, Expr, Format, Graph, Operator, Resize, Sampler, TextureRef, TextureSpec, Work,
};
use crate::report::Report;
use crate::shader::glsl::{Dimension, Glue, Program, Source, Uniform};
use crate::show::{Identity, Role};

const PRELUDE: &str = include_str!("prelude.glsl");

const VERTEX_PRELUDE: &str = "
vec4 ftransform() { return vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2. - 1., 0, 1); }
void isf_vertShaderInit() {
    gl_Position = ftransform();
    isf_FragNormCoord = gl_Position.xy * .5 + .5;
}";

const SHOW_BUFFER: &str = "
uniform sampler2D picture;
uniform vec2 size;
uniform bool lumadeck_on_layer;
void main() { gl_FragColor = texture(picture, gl_FragCoord.xy / size); }";

pub fn has_header(text: &str) -> bool {
    header::find(text).is_some()
}

pub fn identify(location: &Location, text: &str) -> Result<Identity, Report> {
    Ok(header::document(location, text)?
        .decode_foreign::<Header>(&KeyPath::top())?
        .identity(location))
}

pub fn load(location: &Location, text: &str, context: &Context<'_>) -> Result<Graph, Report> {
    let document = header::document(location, text)?;
    let header: Header = document.decode_foreign(&KeyPath::top())?;
    let passes = header.passes(&document)?;
    let mut builder = Builder {
        graph: Graph { file: document.file.clone(), ..Graph::default() },
        document: &document,
        declarations: String::new(),
        values: HashMap::new(),
        images: HashMap::new(),
    };
    builder.graph.manifest.identity = header.identity(location);
    builder.add_inputs(&header, location, context)?;
    builder.add_imports(location)?;
    let targets: Vec<Option<usize>> = (passes.iter().enumerate())
        .map(|(n, pass)| builder.add_target(n, pass))
        .collect::<Result<_, _>>()?;

    let vertex_file = ["vs", "vert", "vsh"]
        .iter()
        .map(|end| location.with_extension(end))
        .find(Location::is_file);
    let vertex = vertex_file
        .map(|file| Ok::<_, Report>((file.to_string(), file.read_text()?)))
        .transpose()?;
    let declarations = std::mem::take(&mut builder.declarations);
    let shared = [Source::added(PRELUDE), Source::added(&declarations)];
    let fragment = [&shared[..], &[Source::of_file(&document.file, text)]].concat();
    let vertex = vertex.as_ref().map(|(file, text)| {
        [&shared[..], &[Source::added(VERTEX_PRELUDE), Source::of_file(file, text)]].concat()
    });
    let (alpha, finish_output) = alpha::output(builder.graph.manifest.identity.role);
    let mut inputs = builder.images.iter().filter(|(_, own)| **own == TextureRef::Input(0));
    let hints = &mut builder.graph.manifest.hints;
    hints.alpha = alpha;
    hints.per_pixel = vertex.is_none()
        && targets.iter().all(Option::is_none)
        && inputs.all(|(name, _)| alpha::reads_in_place(text, name));
    let finish = format!("if (lumadeck_is_output) {{ {finish_output} }}");
    let glue = Glue { uv: "gl_FragCoord.xy / RENDERSIZE", finish: &finish };
    let program = Program { fragment: &fragment, vertex: &vertex.unwrap_or_default(), glue };
    let drawable = Drawable::from(program.compile()?);

    for (index, target) in targets.iter().enumerate() {
        // An earlier pass without a target draws where nothing can see it.
        let last_resort = (index + 1 == targets.len()).then_some(TextureRef::Output);
        let Some(target) = target.map(TextureRef::Own).or(last_resort) else { continue };
        let mut feeds = PassFeeds {
            builder: &mut builder,
            program: &program,
            index,
            target,
            targets: &targets,
        };
        let pass = drawable.pass(&format!("pass {index}"), target, &mut feeds)?;
        builder.graph.passes.push(pass);
    }
    if let Some(&Some(last)) = targets.last() {
        inputs::add_conversion(
            &mut builder.graph,
            "show",
            SHOW_BUFFER,
            &finish_output,
            TextureRef::Own(last),
            TextureRef::Output,
        )?;
    }
    // The engine starts the output: black on a deck, and clear on a layer.
    if let Some(Work::Draw(draw)) = builder.graph.passes.last_mut().map(|pass| &mut pass.work) {
        draw.clear = None;
    }
    Ok(builder.graph)
}

struct Builder<'a> {
    graph: Graph,
    document: &'a Document,
    declarations: String,
    values: HashMap<String, Expr>,
    images: HashMap<String, TextureRef>,
}

impl Builder<'_> {
    fn fault(&self, path: &KeyPath, message: String, hint: &str) -> Report {
        self.document.place(path, Report::error("ERR_SCHEMA", message).hint(hint))
    }

    fn declare(&mut self, glsl_type: &str, name: &str, path: &KeyPath) -> Result<(), Report> {
        let is_name = !name.starts_with(|c: char| c.is_ascii_digit())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if name.is_empty() || !is_name {
            return Err(self.fault(
                path,
                format!("`{name}` cannot be a name in GLSL"),
                "Use letters, digits and `_`.",
            ));
        }
        self.declarations += &format!("uniform {glsl_type} {name};\n");
        if glsl_type == "sampler2D" {
            // Not in the specification, but the reference host has them and stock files use them.
            self.declarations += &format!(
                "#define _{name}_imgSize IMG_SIZE({name})\n#define _{name}_imgRect vec4(0, 0, IMG_SIZE({name}))\n#define _{name}_flip false\n"
            );
        }
        Ok(())
    }

    fn add_inputs(
        &mut self,
        header: &Header,
        location: &Location,
        context: &Context<'_>,
    ) -> Result<(), Report> {
        let is_transition = self.graph.manifest.identity.role == Role::Transition;
        let images = || {
            header
                .inputs()
                .iter()
                .filter(|input| input.kind == InputKind::Image)
                .map(|input| &input.name)
        };
        let main_image = images().find(|name| *name == "inputImage").or(images().next());
        for (index, input) in header.inputs().iter().enumerate() {
            let name = &input.name;
            self.declare(
                input.glsl_type(),
                name,
                &KeyPath::top().key("INPUTS").index(index).key("NAME"),
            )?;
            if is_transition && same_key(name, "progress") {
                self.values.insert(name.clone(), Builtin::Amount.into());
            } else if let Some(spec) = input.control() {
                let is_unit = spec.range(0) == (0.0, 1.0) && spec.range(1) == (0.0, 1.0);
                let mut value = controls::add(&mut self.graph, spec);
                // A point without a range is a place on the picture, which hosts give in pixels.
                if input.kind == InputKind::Point && input.max.is_null() && is_unit {
                    value = value.with(Operator::Multiply, Builtin::OutputSize.into());
                }
                self.values.insert(name.clone(), value);
            } else {
                let texture = match input.kind {
                    InputKind::Audio | InputKind::AudioFft => input.add_audio(&mut self.graph)?,
                    _ if is_transition && same_key(name, "startImage") => TextureRef::Input(0),
                    _ if is_transition && same_key(name, "endImage") => TextureRef::Input(1),
                    _ if is_transition => {
                        gl_transition::side_picture(&mut self.graph, name, location, context)?
                    }
                    // An effect has one input. A mask or a lookup gets it too, unless the user has a picture for it.
                    _ => match media::named_after(name, location, context)
                        .filter(|_| Some(name) != main_image)
                    {
                        Some(file) => media::add_picture(&mut self.graph, &file, Upload::PICTURE)?,
                        None => TextureRef::Input(0),
                    },
                };
                self.images.insert(name.clone(), texture);
            }
        }
        Ok(())
    }

    fn add_imports(&mut self, location: &Location) -> Result<(), Report> {
        for (name, path) in header::imports(self.document)? {
            self.declare("sampler2D", &name, &path)?;
            let file = location
                .parent()
                .join(self.document.decode_at::<String>(&path)?.replace('\\', "/"));
            if !file.is_file() {
                return Err(self.fault(
                    &path,
                    format!("there is no picture {file}"),
                    "Copy it there from where the shader came from.",
                ));
            }
            self.images.insert(name, media::add_picture(&mut self.graph, &file, Upload::PICTURE)?);
        }
        Ok(())
    }

    /// The index of the texture that the pass draws. Passes with one target share it.
    fn add_target(&mut self, index: usize, pass: &PassSpec) -> Result<Option<usize>, Report> {
        let Some(name) = &pass.target else { return Ok(None) };
        let path = KeyPath::top().key("PASSES").index(index);
        let texture = match self.images.get(name) {
            Some(&TextureRef::Own(known)) if self.graph.textures[known].pixels.is_none() => known,
            _ => {
                self.declare("sampler2D", name, &path.key("TARGET"))?;
                let width =
                    self.side(pass.width.as_deref().unwrap_or("$WIDTH"), &path.key("WIDTH"))?;
                let height =
                    self.side(pass.height.as_deref().unwrap_or("$HEIGHT"), &path.key("HEIGHT"))?;
                let size = Expr::Vector(vec![width, height, Expr::number(1)]);
                self.graph
                    .textures
                    .push(TextureSpec { size, ..TextureSpec::new(name, Format::Rgba8) });
                self.graph.textures.len() - 1
            }
        };
        self.images.insert(name.clone(), TextureRef::Own(texture));
        let spec = &mut self.graph.textures[texture];
        if pass.float == Some(true) {
            spec.format = Format::Rgba32Float;
        }
        if pass.persistent == Some(true) {
            spec.persistent = Some(Resize::Stretch);
        }
        Ok(Some(texture))
    }

    fn side(&self, text: &str, path: &KeyPath) -> Result<Expr, Report> {
        let variable = |name: &str, _: &str| {
            let value = match name.strip_prefix('$') {
                Some("WIDTH") => Some(Expr::from(Builtin::OutputSize).lane(0)),
                Some("HEIGHT") => Some(Expr::from(Builtin::OutputSize).lane(1)),
                input => input.and_then(|input| self.values.get(input).cloned()),
            };
            value.ok_or_else(|| format!("there is no input `{name}`"))
        };
        formula::parse(text, &variable).map_err(|reason| {
            self.fault(
                path,
                format!("the size `{text}` is wrong: {reason}"),
                "Write it as in `floor($WIDTH / 2)`.",
            )
        })
    }
}

struct PassFeeds<'a, 'b> {
    builder: &'a mut Builder<'b>,
    program: &'a Program<'a>,
    index: usize,
    target: TextureRef,
    /// Of every pass.
    targets: &'a [Option<usize>],
}

impl Feeds for PassFeeds<'_, '_> {
    fn uniform(&mut self, uniform: &Uniform, _: usize) -> Expr {
        if let Some(value) = self.builder.values.get(&uniform.name) {
            return value.clone();
        }
        match &*uniform.name {
            "PASSINDEX" => Expr::number(self.index as u32),
            "FRAMEINDEX" => Builtin::Frame.into(),
            "RENDERSIZE" => Builtin::TargetSize.into(),
            "TIME" => Builtin::Time.into(),
            "TIMEDELTA" => Builtin::Delta.into(),
            // Its months count from 1.
            "DATE" => {
                Expr::from(Builtin::Date).with(Operator::Add, Expr::Constant([0.0, 1.0, 0.0, 0.0]))
            }
            "lumadeck_on_layer" => Builtin::OnLayer.into(),
            "lumadeck_is_output" => Expr::number(self.target == TextureRef::Output),
            _ => controls::own_uniform(
                &mut self.builder.graph,
                uniform,
                self.program.line_of(uniform),
            ),
        }
    }

    fn sampler(
        &mut self,
        name: &str,
        dimension: Dimension,
    ) -> Result<(TextureRef, Sampler), Report> {
        // Every pass names every buffer, also those that have nothing in them yet.
        let has_picture = |texture: &TextureRef| match *texture {
            TextureRef::Own(own) if self.targets.contains(&Some(own)) => {
                self.builder.graph.textures[own].persistent.is_some()
                    || self.targets[..self.index].contains(&Some(own))
            }
            _ => true,
        };
        let texture = self
            .builder
            .images
            .get(name)
            .copied()
            .filter(has_picture)
            .filter(|_| dimension == Dimension::Flat);
        Ok(texture.map_or(black(dimension), |texture| (texture, Sampler::default())))
    }
}
