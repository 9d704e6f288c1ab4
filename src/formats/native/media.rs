//! Still images, lines of text and video clips: as textures for any shader, and as the media kind,
//! which shows one as a scene or lays it over an effect's input. `docs/media.md` is the reference.

use image::RgbaImage;
use serde::Deserialize;
use serde_json::json;
use vello_common::kurbo::{Affine, Rect, Shape};

use super::builder::Builder;
use super::definition::{ControlDef, Definition, Map};
use super::kind::{Passes, fullscreen};
use crate::files::{KeyPath, Location, RawValue, same_key};
use crate::graph::{Expr, Filter, Format, Operator, Sampler, TextureSpec};
use crate::media::pace::Pace;
use crate::media::typeface::{self, Typeface};
use crate::media::{picture, video};
use crate::report::Report;
use crate::show::Role;

const STILL_EXTENSIONS: [&str; 3] = ["png", "jpg", "jpeg"];
/// Text is drawn as large as fits this, which is sharp across a 4K screen.
const TEXT_ROOM_PX: [f64; 2] = [4096.0, 1024.0];

/// What fills a texture. At most one of the first three is given.
#[derive(Clone, Copy)]
pub struct Content<'a> {
    pub image: Option<&'a str>,
    pub video: Option<&'a str>,
    pub text: Option<&'a str>,
    pub font: Option<&'a str>,
    pub bold: Option<bool>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct MediaDef {
    image: Option<String>,
    video: Option<String>,
    text: Option<String>,
    font: Option<String>,
    bold: Option<bool>,
    // The defaults of the controls with these ids.
    size: RawValue,
    position: RawValue,
    angle: RawValue,
    fit: RawValue,
    #[serde(alias = "colour", alias = "color")]
    tint: RawValue,
    punch: RawValue,
    beats: RawValue,
}

/// The definition that a lone media file stands for. In a folder of effects it is an overlay.
pub fn lone_definition(file: &Location) -> Option<(RawValue, Role)> {
    let extension = file.extension();
    let kinds = [("image", &STILL_EXTENSIONS[..]), ("video", &video::EXTENSIONS)];
    let (key, _) =
        kinds.into_iter().find(|(_, known)| known.contains(&&*extension) && file.is_file())?;
    let overlays =
        ["effects", "overlays"].iter().any(|name| same_key(name, &file.parent().file_name()));
    let role = if overlays { Role::Effect } else { Role::Scene };
    Some((json!({ "name": file.stem(), "media": { key: file.file_name() } }), role))
}

/// A picture that is named after the shader beside it is that shader's thumbnail or texture.
pub fn plays_alone(file: &Location) -> bool {
    let belongs = |extension: &&str| file.with_extension(extension).is_file();
    lone_definition(file).is_some() && !["milk", "fs", "glsl", "frag"].iter().any(belongs)
}

/// Puts the controls of the media kind before the definition's own.
pub fn add_controls(definition: &mut Definition) {
    let Some(media) = &definition.media else { return };
    let (size, punch) = if media.text.is_some() { (0.8, 0.5) } else { (1.0, 0.0) };
    let written = json!({
        "size": { "min": [0.02], "max": [3], "default": size },
        "punch": { "min": [0], "max": [2], "default": punch },
        "angle": { "min": [-180], "max": [180], "default": 0 },
        "beats": { "type": "int", "label": "Beats a loop (0: own speed)", "min": [0], "max": [64], "default": 0 },
        "fit": { "choices": ["contain", "cover", "stretch"] },
        "position": { "type": "point", "default": [0.5, 0.5] },
        "tint": { "type": "colour", "default": "#ffffff" },
    });
    let mut controls: Map<ControlDef> = serde_json::from_value(written).unwrap_or_default();
    controls.retain(|id, _| id != "beats" || media.video.is_some());
    controls.extend(std::mem::take(&mut definition.controls));
    definition.controls = controls;
}

impl Builder<'_> {
    pub(super) fn read_media(&mut self, target: &str) -> Result<Passes, Report> {
        let path = KeyPath::top().key("media");
        let usual = MediaDef::default();
        let def = self.definition.media.as_ref().unwrap_or(&usual);
        let defaults = [
            ("size", &def.size),
            ("position", &def.position),
            ("angle", &def.angle),
            ("fit", &def.fit),
            ("tint", &def.tint),
            ("punch", &def.punch),
            ("beats", &def.beats),
        ];
        for (id, written) in defaults.into_iter().filter(|(_, written)| !written.is_null()) {
            let index = self.control_index(&path.key(id), id)?;
            let value =
                self.control_value(&path.key(id), &self.graph.manifest.controls[index], written)?;
            self.graph.manifest.controls[index].default = value;
        }
        let pace =
            self.graph.manifest.control_index("beats").map_or(Pace::Beats(0.0), Pace::Control);
        let [image, video, text, font] =
            [&def.image, &def.video, &def.text, &def.font].map(Option::as_deref);
        let spec = self.content(
            &path,
            "media",
            Content { image, video, text, font, bold: def.bold },
            pace,
            true,
        )?;
        let (spec, is_opaque) = spec.ok_or_else(|| {
            self.fault(
                &path,
                "ERR_SCHEMA",
                "there is nothing to show",
                "Give `media` an `image`, a `video` or a `text`.",
            )
        })?;
        if is_opaque && target == "output" && self.role() == Role::Scene {
            self.graph.opaque_when = self.fills_output(&path, &spec);
        }
        self.add_texture(
            TextureSpec { mipmaps: true, ..spec },
            Sampler { filter: Filter::Mipmap, ..Sampler::default() },
        );
        self.offer(include_str!("../../../shaders/media.wgsl"));
        let overlay = self.role() == Role::Effect;
        self.graph.manifest.hints.self_mixed |= overlay;
        self.graph.has_stock_controls = true;
        // A restart of the clocks would cut a clip short.
        self.graph.manifest.hints.endless = false;
        Ok(vec![(path, fullscreen(if overlay { "media_over" } else { "media_alone" }, target))])
    }

    /// Whether `media_placed` covers every pixel with `picture`. The kick only makes it larger.
    /// None if the definition has given the controls other meanings.
    fn fills_output(&self, path: &KeyPath, picture: &TextureSpec) -> Option<Expr> {
        let Expr::Constant([across, up, ..]) = picture.size else { return None };
        let fills = format!("frame.width / {across}, frame.height / {up}");
        let covers = |side: &str, axis: &str, pixels: f64| {
            let shown = format!(
                "size * ((fit == contain) * min({fills}) * {pixels} + (fit == cover) * max({fills}) * {pixels} + (fit == stretch) * {side})"
            );
            format!("{shown} + 0.001 >= {side} * (1 + abs(2 * position.{axis} - 1))")
        };
        let [wide, tall] = [covers("frame.width", "x", across), covers("frame.height", "y", up)];
        // Apart, since together they are longer than a formula may be.
        let [wide, tall, upright] =
            [wide, tall, "angle == 0".into()].map(|own| self.formula(path, &own.into()).ok());
        Some(wide?.with(Operator::Min, tall?).with(Operator::Min, upright?))
    }

    /// A number of beats, or the id of a control that holds it.
    pub(super) fn pace(&self, path: &KeyPath, written: &RawValue) -> Result<Pace, Report> {
        match written.as_str().filter(|word| word.trim().parse::<f64>().is_err()) {
            Some(id) => self.control_index(path, id.trim()).map(Pace::Control),
            None => Ok(Pace::Beats(self.document.decode_at::<Option<f64>>(path)?.unwrap_or(0.0))),
        }
    }

    /// An `Rgba8` texture of the content, if any is given, and whether all of it is opaque.
    pub(super) fn content(
        &mut self,
        path: &KeyPath,
        name: &str,
        content: Content<'_>,
        pace: Pace,
        premultiplied: bool,
    ) -> Result<Option<(TextureSpec, bool)>, Report> {
        let mut still = match (content.image, content.video, content.text) {
            (None, None, None) => return Ok(None),
            (Some(image), None, None) => picture::decode(&self.file(&path.key("image"), image)?)?,
            (None, None, Some(text)) => self.lettering(path, text, content)?,
            (None, Some(clip), None) => {
                let file = self.file(&path.key("video"), clip)?;
                let clip = video::texture(&mut self.graph, name, &file, pace, premultiplied)?;
                return Ok(Some((clip.spec, clip.is_opaque)));
            }
            _ => {
                let hint = "Give only one of `image`, `video` and `text`.";
                return Err(self.fault(path, "ERR_SCHEMA", "a texture shows one thing", hint));
            }
        };
        if premultiplied {
            picture::premultiply(&mut still);
        }
        Ok(Some((upright(name, Format::Rgba8, &still), picture::is_opaque(&still))))
    }

    /// White, with the letters in alpha and a clear margin.
    fn lettering(
        &self,
        path: &KeyPath,
        text: &str,
        content: Content<'_>,
    ) -> Result<RgbaImage, Report> {
        let mut built_in = Typeface::built_in().into_iter();
        let font = content.font.unwrap_or("sans-serif");
        let (face, is_thin) = match built_in.find(|face| same_key(&face.name, font)) {
            Some(face) => (face, true),
            None => (Typeface::read(&self.file(&path.key("font"), font)?)?, false),
        };
        if let Some(letter) = face.lacks(text) {
            let hint =
                "Put a .ttf or .otf file that has it beside the definition, and name it as `font`.";
            return Err(self.fault(
                &path.key("text"),
                "ERR_FONT",
                format!("the font has no `{letter}`"),
                hint,
            ));
        }
        let line = face.set(text.trim(), content.bold.unwrap_or(is_thin));
        let bounds: Rect = line.outline.bounding_box().inflate(0.05, 0.05);
        let scale = (TEXT_ROOM_PX[0] / bounds.width()).min(TEXT_ROOM_PX[1] / bounds.height());
        let size = [bounds.width(), bounds.height()].map(|side| ((side * scale) as u16).max(1));
        let place = Affine::scale(scale) * Affine::translate(-bounds.origin().to_vec2());
        Ok(typeface::paint(&line, place, size))
    }
}

/// A texture of a picture whose first row is its top.
pub fn upright(name: &str, format: Format, picture: &RgbaImage) -> TextureSpec {
    let rows: Vec<&[u8]> =
        picture.as_raw().chunks(4 * picture.width().max(1) as usize).rev().collect();
    TextureSpec::image(name, format, [picture.width(), picture.height(), 1], rows.concat().into())
}
