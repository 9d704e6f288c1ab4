//! A glTF model as the body of an object: its buffers, its materials, and the hooks that animate it.

use std::fmt::Write;

use bytemuck::cast_slice;
use gltf::material::AlphaMode;
use gltf::texture::{MagFilter, WrappingMode};

use super::model::{self, Model, Part, Vertex};
use super::object::{Blending, Body, ObjectDef, Piece};
use super::rig::Rig;
use crate::files::{KeyPath, RawValue, same_key, truth};
use crate::formats::native::builder::Builder;
use crate::formats::native::media::upright;
use crate::graph::{Expr, Filter, Format, HookFrame, Hooks, Sampler, TextureSpec, Wrap, limits};
use crate::media::pace::Pace;
use crate::media::picture;
use crate::report::{Report, suggest};

const MAX_MATERIALS: u64 = 48;

const MODEL: &str = "\
fn $_vertex(index: u32, tap: u32) -> Vertex {
    var source = $_source[index];
    for (var n = 0u; n < source.morph.y; n++) {
        let weight = $_numbers[source.morph.z + n];
        source.position += weight * $_deltas[source.morph.x + 2u * n].xyz;
        source.normal += weight * $_deltas[source.morph.x + 2u * n + 1u].xyz;
    }
    let pulls = source.weights / max(dot(source.weights, vec4f(1.0)), 1e-6);
    let pose = $_joints[source.joints.x] * pulls.x + $_joints[source.joints.y] * pulls.y
        + $_joints[source.joints.z] * pulls.z + $_joints[source.joints.w] * pulls.w;
    return mesh_model_vertex(source, pose, tap);
}

fn $_corner(corner: u32) -> u32 { return $_indices[corner]; }";

#[derive(Clone)]
struct Animator {
    rig: Rig,
    pace: Pace,
    joints_buffer: String,
    numbers_buffer: String,
}

impl Hooks for Animator {
    fn update(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report> {
        let seconds = f64::from(self.rig.seconds);
        self.rig.pose((self.pace.laps(frame, seconds).fract() * seconds) as f32);
        frame.write_buffer(&self.joints_buffer, 0, cast_slice(&self.rig.matrices))?;
        frame.write_buffer(&self.numbers_buffer, 0, cast_slice(&self.rig.numbers))
    }
}

impl Builder<'_> {
    pub(super) fn read_model(
        &mut self,
        path: &KeyPath,
        own: &str,
        name: &str,
        def: &ObjectDef,
    ) -> Result<Body, Report> {
        let file = self.file(&path.key("model"), name)?;
        model::guarded(&file, || {
            let model = Model::read(&file)?;
            let mut rig = Rig::new(&model)?;
            let geometry = model.geometry(&mut rig)?;
            limits::within("materials in the model", geometry.parts.len() as u64, MAX_MATERIALS)?;
            if let Some(animation) =
                self.animation(&path.key("animation"), &model, &def.animation)?
            {
                rig.play(&model, &animation)?;
            }
            rig.pose(0.0);
            if def.fit != Some(false) {
                rig.base = geometry.fit(&rig.matrices);
                rig.pose(0.0);
            }

            let named = |part: &str| format!("{own}_{part}");
            self.add_filled_buffer(
                &named("source"),
                "MeshSource",
                size_of::<Vertex>() as u32,
                cast_slice(&geometry.vertices),
            );
            self.add_filled_buffer(&named("indices"), "u32", 4, cast_slice(&geometry.indices));
            self.add_filled_buffer(&named("deltas"), "vec4f", 16, cast_slice(&geometry.deltas));
            self.add_filled_buffer(&named("joints"), "mat4x4f", 64, cast_slice(&rig.matrices));
            self.add_filled_buffer(&named("numbers"), "f32", 4, cast_slice(&rig.numbers));
            self.offer(&MODEL.replace('$', own));
            if rig.seconds > 0.0 {
                let pace = self.pace(&path.key("beats"), &def.beats)?;
                let animator = Animator {
                    rig,
                    pace,
                    joints_buffer: named("joints"),
                    numbers_buffer: named("numbers"),
                };
                self.graph.add_hooks(move || Ok(Box::new(animator.clone())));
            }
            let pieces = geometry
                .parts
                .iter()
                .map(|part| self.piece(own, &model, part))
                .collect::<Result<_, _>>()?;
            Ok(Body {
                cells: [1, 1].map(Expr::number),
                vertices: Expr::number(geometry.vertices.len() as u32),
                pieces,
            })
        })
    }

    /// By name, or by number from 1. Left out, the first; with `false`, none.
    fn animation<'m>(
        &self,
        path: &KeyPath,
        model: &'m Model,
        written: &RawValue,
    ) -> Result<Option<gltf::Animation<'m>>, Report> {
        let all = || model.document.animations();
        let word = written.as_str().map_or_else(|| written.to_string(), str::to_owned);
        let named =
            all().find(|animation| animation.name().is_some_and(|name| same_key(name, &word)));
        let numbered = || all().nth(word.parse::<usize>().ok()?.checked_sub(1)?);
        match (named.or_else(numbered), truth(written)) {
            (Some(found), _) => Ok(Some(found)),
            (_, Some(false)) => Ok(None),
            (_, on) if on.is_some() || written.is_null() => Ok(all().next()),
            _ => {
                let hint = suggest(&word, all().filter_map(|animation| animation.name()));
                Err(self.fault(
                    path,
                    "ERR_UNKNOWN_NAME",
                    format!("the model has no animation `{word}`"),
                    hint,
                ))
            }
        }
    }

    fn piece(&mut self, own: &str, model: &Model, part: &Part) -> Result<Piece, Report> {
        let mut piece = Piece {
            first_corner: part.indices.start,
            corners: Expr::number(part.indices.len() as u32),
            material: "surface.roughness = 0.5; surface.metallic = 0.0;".into(),
            blending: Blending::Opaque,
            has_holes: false,
            unlit: false,
        };
        let Some(material) = part.material.and_then(|index| model.document.materials().nth(index))
        else {
            return Ok(piece);
        };
        let pbr = material.pbr_metallic_roughness();
        let mut texel = |texture: Option<gltf::Texture<'_>>, format| match texture {
            Some(texture) => self.sampled(own, model, &texture, format),
            None => Ok("vec4f(1.0)".to_owned()),
        };
        let base = texel(pbr.base_color_texture().map(|info| info.texture()), Format::Rgba8Srgb)?;
        let finish =
            texel(pbr.metallic_roughness_texture().map(|info| info.texture()), Format::Rgba8)?;
        let glow =
            texel(material.emissive_texture().map(|info| info.texture()), Format::Rgba8Srgb)?;
        let occlusion =
            texel(material.occlusion_texture().map(|info| info.texture()), Format::Rgba8)?;
        let listed = |numbers: &[f32]| {
            numbers.iter().map(|&number| literal(number)).collect::<Vec<_>>().join(", ")
        };
        piece.material = format!(
            "let base = vec4f({}) * {base};
            let finish = vec2f({}) * {finish}.gb;
            surface.colour *= base.rgb; surface.alpha *= base.a;
            surface.roughness = finish.x; surface.metallic = finish.y;
            surface.emissive = vec3f({}) * {glow}.rgb;
            surface.occlusion = {occlusion}.r;",
            listed(&pbr.base_color_factor()),
            listed(&[pbr.roughness_factor(), pbr.metallic_factor()]),
            listed(
                &material
                    .emissive_factor()
                    .map(|part| part * material.emissive_strength().unwrap_or(1.0))
            ),
        );
        if let Some(map) = material.normal_texture() {
            let (bump, strength) =
                (texel(Some(map.texture()), Format::Rgba8)?, literal(map.scale()));
            _ = write!(
                piece.material,
                "surface.normal = mesh_bumped(surface, {bump}.rgb, {strength});"
            );
        }
        match material.alpha_mode() {
            AlphaMode::Opaque => piece.material += "surface.alpha = 1.0;",
            AlphaMode::Blend => piece.blending = Blending::Alpha,
            AlphaMode::Mask => {
                let cutoff = literal(material.alpha_cutoff().unwrap_or(0.5));
                _ = write!(piece.material, "if surface.alpha < {cutoff} {{ discard; }}");
                piece.has_holes = true;
            }
        }
        piece.unlit = material.unlit();
        Ok(piece)
    }

    /// The WGSL that samples one of the model's textures, which is added on first use.
    fn sampled(
        &mut self,
        own: &str,
        model: &Model,
        texture: &gltf::Texture<'_>,
        format: Format,
    ) -> Result<String, Report> {
        let name = format!("{own}_{format:?}_{}", texture.source().index());
        if !self.textures.contains_key(&name) {
            let decoded = picture::decode_bytes(&model.image_bytes(&texture.source())?)?;
            let wrap = match texture.sampler().wrap_s() {
                WrappingMode::ClampToEdge => Wrap::Clamp,
                WrappingMode::MirroredRepeat => Wrap::Mirror,
                WrappingMode::Repeat => Wrap::Repeat,
            };
            let blocky = texture.sampler().mag_filter() == Some(MagFilter::Nearest);
            let filter = if blocky { Filter::Nearest } else { Filter::Mipmap };
            self.add_texture(
                TextureSpec { mipmaps: !blocky, ..upright(&name, format, &decoded) },
                Sampler { filter, wrap },
            );
        }
        Ok(format!("textureSample({name}_texture, {name}_sampler, surface.uv)"))
    }
}

fn literal(number: f32) -> String {
    format!("{:?}", number.clamp(-1e6, 1e6))
}
