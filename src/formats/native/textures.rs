//! Named textures: their sizes, formats and first contents.

use naga::StorageFormat;
use serde::Deserialize;

use super::builder::{Builder, Dialect};
use super::controls::number_of;
use super::definition::{TextureDef, Usage};
use super::media::Content;
use crate::files::{KeyPath, RawValue, same_key, truth};
use crate::formats::formula;
use crate::graph::{
    Builtin, Expr, Filter, Format, Operator, Resize, Sampler, Shape, TextureRef, TextureSpec,
};
use crate::report::{Report, suggest};

/// A format's names. The first is WGSL's.
const FORMATS: [(Format, &[&str]); 11] = [
    (Format::Rgba16Float, &["rgba16float", "rgba16f"]),
    (Format::Rgba8, &["rgba8unorm", "rgba8"]),
    (Format::Rgba8Srgb, &["rgba8unorm-srgb"]),
    (Format::Bgra8, &["bgra8unorm", "bgra8"]),
    (Format::R8, &["r8unorm", "r8"]),
    (Format::R16Float, &["r16float", "r16f"]),
    (Format::Rg16Float, &["rg16float", "rg16f"]),
    (Format::R32Float, &["r32float", "r32f"]),
    (Format::Rg32Float, &["rg32float", "rg32f"]),
    (Format::Rgba32Float, &["rgba32float", "rgba32f"]),
    (Format::Depth32, &["depth32float", "depth32"]),
];

/// Formats that the engine lacks, each with the nearest that loses no channel or precision.
const STAND_INS: [(Format, &[&str]); 4] = [
    (Format::Rg16Float, &["rg8", "rg8unorm"]),
    (Format::Rgba16Float, &["rgb8", "rgb16f", "rgb10a2unorm", "rg11b10ufloat", "rgba8snorm"]),
    (Format::Rgba32Float, &["rgb32f", "rgba16unorm"]),
    (Format::Depth32, &["depth16unorm", "depth24plus", "depth24"]),
];

/// What shaders and passes know of a texture.
#[derive(Clone)]
pub struct Texture {
    pub reference: TextureRef,
    pub sampler: Sampler,
    pub format: Format,
    pub shape: Shape,
    /// Empty allows all.
    pub usage: Vec<Usage>,
}

impl Texture {
    /// One of the engine's.
    pub fn lent(reference: TextureRef) -> Self {
        let (format, shape) = (Format::Rgba16Float, Shape::Flat);
        Self { reference, sampler: Sampler::default(), format, shape, usage: Vec::new() }
    }

    /// None unless every GPU can store to it.
    pub fn storage_format(&self) -> Option<StorageFormat> {
        Some(match self.format {
            Format::Rgba8 => StorageFormat::Rgba8Unorm,
            Format::Rgba16Float => StorageFormat::Rgba16Float,
            Format::R32Float => StorageFormat::R32Float,
            Format::Rg32Float => StorageFormat::Rg32Float,
            Format::Rgba32Float => StorageFormat::Rgba32Float,
            _ => return None,
        })
    }
}

#[derive(Deserialize)]
struct Scaled {
    scale: f64,
    #[serde(default)]
    clamp: Clamp,
}

#[derive(Default, Deserialize)]
struct Clamp {
    min: Option<f64>,
    max: Option<f64>,
}

impl Builder<'_> {
    pub(super) fn read_textures(&mut self) -> Result<(), Report> {
        let inputs = [&[][..], &["input"], &["input_a", "input_b"]][self.role().inputs()];
        for (index, name) in inputs.iter().enumerate() {
            self.textures.insert((*name).to_owned(), Texture::lent(TextureRef::Input(index)));
        }
        self.textures.insert("output".to_owned(), Texture::lent(TextureRef::Output));
        for (name, def) in &self.definition.textures {
            let path = KeyPath::top().key("textures").key(name);
            if self.dialect == Dialect::Native {
                self.check_resource_name(&path, name)?;
            }
            let spec = self.texture_spec(&path, name, def)?;
            let filter = if def.mipmaps && def.filter == Filter::Linear {
                Filter::Mipmap
            } else {
                def.filter
            };
            self.add_texture(spec, Sampler { filter, wrap: def.wrap }).usage = def.usage.clone();
        }
        Ok(())
    }

    /// Passes and shaders know it by the name in `spec`.
    pub fn add_texture(&mut self, spec: TextureSpec, sampler: Sampler) -> &mut Texture {
        let reference = TextureRef::Own(self.graph.textures.len());
        let texture =
            Texture { sampler, format: spec.format, shape: spec.shape, ..Texture::lent(reference) };
        let (index, _) = self.textures.insert_full(spec.name.clone(), texture);
        self.graph.textures.push(spec);
        &mut self.textures[index]
    }

    /// A texture or buffer is declared under its own name, so it must not hide another.
    pub(super) fn check_resource_name(&self, path: &KeyPath, name: &str) -> Result<(), Report> {
        self.check_name(path, name)?;
        let taken = naga::keywords::wgsl::BUILTIN_IDENTIFIERS.contains(&name)
            || ["frame", "audio", "controls", "travel", "uniforms", "output"].contains(&name)
            || self.textures.contains_key(name)
            || self.buffers.contains_key(name);
        let message = format!("`{name}` already means something else in a shader");
        if taken {
            Err(self.fault(path, "ERR_NAME", message, "Choose another name."))
        } else {
            Ok(())
        }
    }

    pub(super) fn texture(&self, path: &KeyPath, name: &str) -> Result<&Texture, Report> {
        let usual = match name {
            "inputTex" => "input",
            "outputTex" | "outputColor" => "output",
            other => other,
        };
        self.textures.get(name).or(self.textures.get(usual)).ok_or_else(|| {
            if usual == "input" {
                let message = format!("a {} has no `{name}`", self.role().name());
                let hint = "Only an effect has it; a transition has input_a and input_b.";
                return self.fault(path, "ERR_NO_INPUT", message, hint);
            }
            let hint = suggest(name, self.textures.keys().map(String::as_str));
            self.fault(path, "ERR_BAD_TEX_REF", format!("there is no texture `{name}`"), hint)
        })
    }

    fn texture_spec(
        &mut self,
        path: &KeyPath,
        name: &str,
        def: &TextureDef,
    ) -> Result<TextureSpec, Report> {
        let mut spec =
            TextureSpec::new(name, self.format(&path.key("format"), def.format.as_deref())?);
        let [image, video, text, font] =
            [&def.image, &def.video, &def.text, &def.font].map(Option::as_deref);
        let content = Content { image, video, text, font, bold: def.bold };
        let pace = self.pace(&path.key("beats"), &def.beats)?;
        if let Some((filled, _)) = self.content(path, name, content, pace, false)? {
            let usual =
                if self.graph.manifest.hints.linear { Format::Rgba8Srgb } else { Format::Rgba8 };
            let format = if def.format.is_some() && spec.format == Format::Rgba8 {
                spec.format
            } else {
                usual
            };
            spec = TextureSpec { format, ..filled };
        } else {
            let sides = match &def.size {
                RawValue::Array(sides) if matches!(sides.len(), 2 | 3) => {
                    (sides.iter().enumerate())
                        .map(|(axis, side)| (path.key("size").index(axis), side))
                        .collect()
                }
                RawValue::Null => {
                    vec![(path.key("width"), &def.width), (path.key("height"), &def.height)]
                }
                both => vec![(path.key("size"), both); 2],
            };
            spec.shape = if sides.len() == 3 { Shape::Volume } else { Shape::Flat };
            let sides =
                sides.iter().enumerate().map(|(axis, (path, side))| self.side(path, axis, side));
            spec.size = formula::folded(Expr::Vector(sides.collect::<Result<_, _>>()?));
        }
        if let Some(id) = &def.control {
            spec = self.text_texture(path, id, def, &spec)?;
        }
        spec.mipmaps = def.mipmaps;
        if !def.clear.is_null() {
            spec.clear = self.colour(&path.key("clear"), &def.clear)?;
        }
        spec.persistent = match (truth(&def.persistent), def.persistent.as_str()) {
            (Some(true), _) => Some(Resize::Stretch),
            (_, Some(word)) if same_key(word, "crop") => Some(Resize::Crop),
            (on, _) if on.is_some() || def.persistent.is_null() => None,
            _ => {
                let (path, hint) = (path.key("persistent"), "Give true, false or crop.");
                return Err(self.fault(&path, "ERR_SCHEMA", "that is not a choice here", hint));
            }
        };
        Ok(spec)
    }

    fn format(&self, path: &KeyPath, name: Option<&str>) -> Result<Format, Report> {
        let Some(name) = name else { return Ok(Format::Rgba16Float) };
        let mut known = FORMATS.iter().chain(&STAND_INS);
        let found = known.find(|(_, names)| names.iter().any(|known| same_key(known, name)));
        found.map(|(format, _)| *format).ok_or_else(|| {
            let hint = suggest(name, FORMATS.iter().map(|(_, names)| names[0]));
            self.fault(
                path,
                "ERR_FORMAT_UNSUPPORTED",
                format!("there is no format like `{name}`"),
                hint,
            )
        })
    }

    /// A width (axis 0), height or depth in pixels.
    pub(super) fn side(
        &self,
        path: &KeyPath,
        axis: usize,
        written: &RawValue,
    ) -> Result<Expr, Report> {
        let screen = Expr::from(Builtin::OutputSize).lane(axis);
        let text = written.as_str().map(|text| text.trim().to_lowercase());
        let percent = text.as_ref().and_then(|text| number_of(&text.strip_suffix('%')?.into()));
        let side = match (written, text.as_deref(), percent) {
            (RawValue::Null, ..) | (_, Some("screen" | "auto" | "input" | "resolution"), _) => {
                Some(screen)
            }
            (.., Some(percent)) => (percent >= 0.0
                && (percent <= 100.0 || self.dialect != Dialect::Portable))
                .then(|| {
                    let scaled = screen.with(Operator::Multiply, Expr::number(percent));
                    scaled.with(Operator::Divide, Expr::number(100))
                }),
            (RawValue::Object(_), ..) => {
                let Scaled { scale, clamp } = self.document.decode_at(path)?;
                let mut side = screen.with(Operator::Multiply, Expr::number(scale));
                for (operator, end) in [(Operator::Max, clamp.min), (Operator::Min, clamp.max)] {
                    side = end
                        .into_iter()
                        .fold(side, |side, end| side.with(operator, Expr::number(end)));
                }
                (scale > 0.0).then_some(side)
            }
            _ if number_of(written).is_some_and(|pixels| pixels < 1.0) => None,
            (RawValue::Array(_) | RawValue::Bool(_), ..) => None,
            _ if self.dialect == Dialect::Native => Some(self.formula(path, written)?),
            _ => self.formula(path, written).ok(),
        };
        side.ok_or_else(|| {
            let hint = "Give pixels from 1, `screen`, a share such as `50%`, or `{ scale: 0.5 }`.";
            self.fault(path, "ERR_INVALID_DIMENSION", format!("{written} is not a size"), hint)
        })
    }
}
