//! ISF inputs as controls, and audio inputs as the textures that the format describes.

use super::header::{Input, InputKind};
use crate::formats::glsl::controls::{Described, label_of, numbers};
use crate::formats::glsl::{Drawable, Feeds};
use crate::graph::{Builtin, Expr, Format, Graph, LiveTexture, Sampler, TextureRef, TextureSpec};
use crate::report::Report;
use crate::shader::glsl::{Dimension, Glue, Program, Scalar, Source, Uniform};
use crate::show::{Choice, ControlKind, ControlSpec, address_part};

const AUDIO_COLUMNS: f64 = 512.0;

/// The engine's textures have one channel; ISF's are grey. A column is the mean of the bins in it.
const SPECTRUM: &str = "
uniform sampler2D picture;
uniform vec2 size;
void main() {
    int bins = textureSize(picture, 0).x, column = int(gl_FragCoord.x);
    int first = column * bins / int(size.x), end = max((column + 1) * bins / int(size.x), first + 1);
    float sum = 0.;
    for (int bin = first; bin < end; bin++) sum += texelFetch(picture, ivec2(bin, 0), 0).r;
    gl_FragColor = vec4(vec3(sum / float(end - first)), 1);
}";

const WAVEFORM: &str = "
uniform sampler2D picture;
uniform vec2 size;
void main() { gl_FragColor = vec4(vec3(.5 + .5 * texture(picture, gl_FragCoord.xy / size).r), 1); }";

impl Input {
    pub fn glsl_type(&self) -> &'static str {
        match self.kind {
            InputKind::Event | InputKind::Bool => "bool",
            InputKind::Long => "int",
            InputKind::Float => "float",
            InputKind::Point => "vec2",
            InputKind::Colour => "vec4",
            InputKind::Image | InputKind::Audio | InputKind::AudioFft => "sampler2D",
        }
    }

    /// `None` for pictures and audio.
    pub fn control(&self) -> Option<ControlSpec> {
        let label = self
            .label
            .clone()
            .filter(|label| !label.trim().is_empty())
            .unwrap_or_else(|| label_of(&self.name));
        let [mut default, min, max, values] =
            [&self.default, &self.min, &self.max, &self.values].map(numbers);
        let (scalar, lanes) = match self.kind {
            InputKind::Image | InputKind::Audio | InputKind::AudioFft => return None,
            InputKind::Event => {
                return Some(ControlSpec::trigger(&address_part(&self.name), &label));
            }
            InputKind::Long if !values.is_empty() => {
                return Some(self.choice(&label, &values, default.first()));
            }
            InputKind::Long => (Scalar::Int, 1),
            InputKind::Bool => (Scalar::Bool, 1),
            InputKind::Float => (Scalar::Float, 1),
            InputKind::Point => (Scalar::Float, 2),
            InputKind::Colour => (Scalar::Float, 4),
        };
        if default.is_empty() {
            // As other hosts do: the middle of the range.
            let middle =
                |lane: usize| (min.get(lane).unwrap_or(&0.0) + max.get(lane).unwrap_or(&1.0)) / 2.0;
            default = match self.kind {
                InputKind::Float | InputKind::Point => (0..lanes).map(middle).collect(),
                InputKind::Colour => vec![1.0],
                _ => min.clone(),
            };
        }
        let described = Described {
            label: Some(label),
            default,
            min,
            max,
            is_colour: self.kind == InputKind::Colour,
        };
        Some(described.spec(&self.name, scalar, lanes))
    }

    fn choice(&self, label: &str, values: &[f64], default: Option<&f64>) -> ControlSpec {
        let mut choices: Vec<Choice> = Vec::new();
        for (index, &number) in values.iter().enumerate() {
            let label = self
                .labels
                .iter()
                .flatten()
                .nth(index)
                .cloned()
                .unwrap_or_else(|| number.to_string());
            let is_taken = choices.iter().any(|choice| choice.id == label);
            let id = if is_taken { format!("{label} {index}") } else { label.clone() };
            choices.push(Choice { id, label, number });
        }
        let index = values.iter().position(|value| Some(value) == default).unwrap_or(0);
        ControlSpec::new(
            &address_part(&self.name),
            label,
            ControlKind::Enum(choices.into()),
            (index as f32).into(),
        )
    }

    /// Adds the texture of an audio input, and the pass that fills it.
    pub fn add_audio(&self, graph: &mut Graph) -> Result<TextureRef, Report> {
        let (live, code) = match self.kind {
            InputKind::AudioFft => (LiveTexture::Analyser, SPECTRUM),
            _ => (LiveTexture::Waveform, WAVEFORM),
        };
        let columns =
            numbers(&self.max).first().map_or(AUDIO_COLUMNS, |max| max.clamp(1.0, 4096.0));
        let size = Expr::Constant([columns, 1.0, 1.0, 0.0]);
        graph
            .textures
            .push(TextureSpec { size, ..TextureSpec::new(&self.name, Format::Rgba16Float) });
        let texture = TextureRef::Own(graph.textures.len() - 1);
        add_conversion(graph, &self.name, code, "", TextureRef::Live(live), texture)?;
        Ok(texture)
    }
}

/// Adds a pass whose `code` reads `picture` and `size`, the size of `to`, and may read `lumadeck_on_layer`.
pub fn add_conversion(
    graph: &mut Graph,
    name: &str,
    code: &str,
    finish: &str,
    from: TextureRef,
    to: TextureRef,
) -> Result<(), Report> {
    let program =
        Program { fragment: &[Source::added(code)], vertex: &[], glue: Glue { uv: "", finish } };
    graph.passes.push(Drawable::from(program.compile()?).pass(name, to, &mut Conversion(from))?);
    Ok(())
}

struct Conversion(TextureRef);

impl Feeds for Conversion {
    fn uniform(&mut self, uniform: &Uniform, _: usize) -> Expr {
        if uniform.name == "size" { Builtin::TargetSize } else { Builtin::OnLayer }.into()
    }

    fn sampler(&mut self, _: &str, _: Dimension) -> Result<(TextureRef, Sampler), Report> {
        Ok((self.0, Sampler::default()))
    }
}
