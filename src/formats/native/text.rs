//! The two ways to show a text control: as a texture, and with `typeset`, as glyphs that a shader
//! places. `docs/text.md` is the reference.

use serde::Deserialize;

use super::builder::Builder;
use super::definition::{TextureDef, ValueType};
use crate::files::{KeyPath, Location, RawValue, same_key};
use crate::graph::{Expr, Format, HookFrame, TextureSpec};
use crate::media::text::{BUFFERS, Fonts, TextTexture, Typeset, UNIFORMS};
use crate::media::typeface::Typeface;
use crate::report::Report;

const REGULAR: u16 = 400;
const BOLD: u16 = 800;
const USUAL_TEXTURE_SIZE: [f64; 2] = [2048.0, 512.0];
/// Each change of the words uploads the whole texture.
const LARGEST_TEXTURE_SIDE: f64 = 4096.0;

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct TypesetDef {
    control: String,
    font: Option<String>,
    width: RawValue,
    weight: RawValue,
    tracking: RawValue,
    scroll: RawValue,
}

impl Builder<'_> {
    pub(super) fn read_typeset(&mut self) -> Result<(), Report> {
        let (Some(def), path) = (&self.definition.typeset, KeyPath::top().key("typeset")) else {
            return Ok(());
        };
        let formula = |key: &str, written: &RawValue, usual: u16| {
            let formula = self.formula_or(&path.key(key), written, Expr::number(usual))?;
            if HookFrame::can_evaluate(&formula) {
                return Ok(formula);
            }
            let hint = "Use controls, `travel`, audio signals, `time`, `width` and `height`.";
            Err(self.fault(
                &path.key(key),
                "ERR_FORMULA",
                "it reads what is not known when text is set",
                hint,
            ))
        };
        let typeset = Typeset {
            control: self.text_control(&path, &def.control)?,
            width: formula("width", &def.width, u16::MAX)?,
            weight: formula("weight", &def.weight, BOLD)?,
            tracking: formula("tracking", &def.tracking, 0)?,
            scroll: formula("scroll", &def.scroll, 0)?,
        };
        for (name, element, bytes, room) in BUFFERS {
            self.check_resource_name(&path, name)?;
            let buffer = self.add_buffer(name, element, room as u64);
            buffer.stride = Some(bytes as u32);
            let index = buffer.index;
            self.graph.buffers[index].is_lookup = true;
        }
        for name in UNIFORMS {
            if self.named(name).is_some() {
                let message = format!("it sets `{name}`, which the definition declares too");
                return Err(self.fault(&path, "ERR_NAME", message, "Rename yours."));
            }
            let zero = self.typed_value(&path, ValueType::Float, &RawValue::Null)?;
            let variable = self.settable(name, zero);
            self.uniforms.insert(name.to_owned(), variable);
        }
        self.offer(include_str!("../../../shaders/text.wgsl"));
        let fonts = self.fonts(&path, def.font.as_deref())?;
        typeset.add_to(&mut self.graph, fonts);
        Ok(())
    }

    /// `plain` is what the texture would be without its `control`.
    pub(super) fn text_texture(
        &mut self,
        path: &KeyPath,
        id: &str,
        def: &TextureDef,
        plain: &TextureSpec,
    ) -> Result<TextureSpec, Report> {
        if plain.pixels.is_some() {
            let hint = "Give only one of `image`, `video`, `text` and `control`.";
            return Err(self.fault(path, "ERR_SCHEMA", "a texture shows one thing", hint));
        }
        let has_size = [&def.size, &def.width, &def.height].iter().any(|side| !side.is_null());
        let size = match plain.size {
            _ if !has_size => USUAL_TEXTURE_SIZE,
            Expr::Constant([width, height, ..]) if width.max(height) <= LARGEST_TEXTURE_SIDE => {
                [width, height]
            }
            _ => {
                let hint = format!(
                    "Give pixels, up to {LARGEST_TEXTURE_SIDE}, as in `size: [2048, 512]`."
                );
                return Err(self.fault(
                    path,
                    "ERR_INVALID_DIMENSION",
                    "text needs a fixed size",
                    hint,
                ));
            }
        };
        let size = size.map(|side| (side as u16).max(1));
        let texture = TextTexture {
            name: plain.name.clone(),
            size,
            control: self.text_control(path, id)?,
            weight: if def.bold == Some(false) { REGULAR } else { BOLD },
        };
        let fonts = self.fonts(path, def.font.as_deref())?;
        texture.add_to(&mut self.graph, fonts);
        let [width, height] = size.map(u32::from);
        let clear = vec![0; 4 * width as usize * height as usize];
        Ok(TextureSpec::image(&plain.name, Format::Rgba8, [width, height, 1], clear.into()))
    }

    /// The one that `control` under `path` names.
    fn text_control(&self, path: &KeyPath, id: &str) -> Result<usize, Report> {
        let (path, manifest) = (path.key("control"), &self.graph.manifest);
        let is_text = |&index: &usize| manifest.controls[index].default_text().is_some();
        manifest.control_index(id).filter(is_text).ok_or_else(|| {
            let hint = "Name one that is declared under `controls` with `type: text`.";
            self.fault(&path, "ERR_UNKNOWN_NAME", format!("there is no text control `{id}`"), hint)
        })
    }

    fn fonts(&mut self, path: &KeyPath, font: Option<&str>) -> Result<Fonts, Report> {
        let read = |name: &str| {
            let mut built_in = Typeface::built_in().into_iter().chain([Typeface::inter()]);
            match built_in.find(|face| same_key(&face.name, name)) {
                Some(face) => Ok(face),
                None => Typeface::read(&self.file(&path.key("font"), name)?),
            }
        };
        let first = font.map(read).transpose()?;
        let folder = Location::disk(self.context.home.data.join("fonts"));
        Ok(Fonts::new(first, &folder, &mut self.graph.notices))
    }
}
