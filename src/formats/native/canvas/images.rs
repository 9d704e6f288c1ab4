//! The textures that a canvas can draw as images.

use std::fmt::Write;

use crate::files::KeyPath;
use crate::formats::native::builder::Builder;
use crate::formats::native::definition::PassDef;
use crate::formats::native::kind::{PICTURE, Passes, fullscreen};
use crate::graph::{Expr, Filter, Format, Sampler, TextureSpec};
use crate::media::picture;

impl Builder<'_> {
    /// Offers `canvas_image`, which samples the canvas itself or a texture that holds media.
    /// Returns the names and sizes of those textures, and the passes that must come first.
    pub(super) fn offer_images(&mut self) -> (Vec<(String, f64, f64)>, Passes) {
        let (mut images, mut cases, mut passes) = (Vec::new(), String::new(), Passes::new());
        for index in 0..self.graph.textures.len() {
            let spec = &mut self.graph.textures[index];
            let (Some(_), &Expr::Constant([width, height, ..])) = (&spec.pixels, &spec.size) else {
                continue;
            };
            let name = spec.name.clone();
            let Some(texture) = self.textures.get_mut(&name) else { continue };
            if texture.sampler.filter != Filter::Nearest {
                (spec.mipmaps, texture.sampler.filter) = (true, Filter::Mipmap);
            }
            let (spec, sampler) = (spec.clone(), texture.sampler);
            let gamma = if spec.format == Format::Rgba8Srgb { 1.0 / 2.2 } else { 1.0 };
            self.offer(&format!(
                "fn canvas_{name}_read(canvas_uv: vec2f, canvas_level: f32) -> vec4f {{
                    let canvas_texel = {name}_level(canvas_uv, canvas_level);
                    return vec4f(pow(canvas_texel.rgb + 1e-9, vec3f({gamma:?})), 1.0) * canvas_texel.a;
                }}"
            ));
            let on_layer = self.add_premultiplied(spec, sampler, &mut passes).map(|copy| {
                format!(
                    "if frame.on_layer > 0.5 {{ return {copy}_level(canvas_uv, canvas_level); }}"
                )
            });
            images.push((name.clone(), width, height));
            _ = write!(
                cases,
                "case {}u: {{ {} return canvas_{name}_read(canvas_uv, canvas_level); }}",
                images.len(),
                on_layer.unwrap_or_default(),
            );
        }
        self.offer(&format!(
            "fn canvas_image(canvas_index: u32, canvas_uv: vec2f, canvas_level: f32) -> vec4f {{
                switch canvas_index {{ {cases} default: {{ return {PICTURE}(canvas_uv); }} }}
            }}"
        ));
        (images, passes)
    }

    /// Filtered as it is, a picture's clear pixels would darken its edges on a layer. Returns the
    /// name of a copy that is premultiplied, if it needs one. Text is white all over, and does not.
    fn add_premultiplied(
        &mut self,
        straight: TextureSpec,
        sampler: Sampler,
        passes: &mut Passes,
    ) -> Option<String> {
        let def = self.definition.textures.get(&straight.name)?;
        let name = format!("canvas_{}_premultiplied", straight.name);
        let pixels = if def.video.is_some() {
            let (own, function) = (&straight.name, format!("{name}_draw"));
            self.offer(&format!(
                "fn {function}(canvas_uv: vec2f) -> vec4f {{ return canvas_{own}_read(canvas_uv, 0.0); }}"
            ));
            let pass = PassDef { when: "frame.on_layer".into(), ..fullscreen(&function, &name) };
            passes.push((KeyPath::top().key("textures").key(own), pass));
            straight.pixels.clone()
        } else {
            let pixels = straight.pixels.as_ref().filter(|_| def.image.is_some());
            let mut pixels = pixels.filter(|pixels| !picture::is_opaque(pixels))?.to_vec();
            picture::premultiply(&mut pixels);
            Some(pixels.into())
        };
        let copy = TextureSpec { name: name.clone(), format: Format::Rgba8, pixels, ..straight };
        self.add_texture(copy, sampler);
        Some(name)
    }
}
