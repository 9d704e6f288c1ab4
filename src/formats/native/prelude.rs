//! What the engine declares to a shader. Only what the shader mentions, and does not declare itself,
//! is written out: so compiles stay short, and a helper added later cannot break an older scene.

use std::collections::HashSet;
use std::fmt::Write;

use naga::common::wgsl::ToWgsl;

use super::builder::{Builder, Dialect};
use super::definition::{Map, Packed, ValueType};
use super::textures::Texture;
use super::values::{FRAME, Named, Numbers, engine_value};
use crate::graph::{Expr, Format, LiveTexture, Shape, TextureRef, Wrap};
use crate::report::Report;
use crate::shader::wgsl::{self, Source};
use crate::show::Signal;

/// The numbers are given out after parsing.
const BOUND: &str = "@group(0) @binding(0) var";

/// Paragraphs of one function each.
const HELPERS: &str = include_str!("../../../shaders/helpers.wgsl");

/// What one pass's shader can name, beside what the whole definition declares.
#[derive(Default)]
pub struct Scope {
    pub uniforms: Map<Named>,
    /// Under the pass's own names too.
    pub textures: Map<Texture>,
    /// WGSL, by the name that it declares.
    pub defines: Map<String>,
    /// How many invocations a compute pass has along each axis.
    pub extent: Option<Expr>,
    pub packing: Vec<Packed>,
}

/// A uniform block: its members' types and values.
pub type Block = Map<(ValueType, Numbers)>;

pub const BLOCKS: [&str; 6] =
    ["frame", "audio", "controls", "travel", "uniforms", "lumadeck_counts"];

pub fn live_textures() -> [(String, Texture); 3] {
    [
        ("spectrum", LiveTexture::Spectrum),
        ("history", LiveTexture::History),
        ("waveform", LiveTexture::Waveform),
    ]
    .map(|(name, live)| (format!("lumadeck_{name}"), Texture::lent(TextureRef::Live(live))))
}

impl Builder<'_> {
    /// One of [`BLOCKS`].
    pub(super) fn block(&self, name: &str, scope: &Scope) -> Block {
        let member = |name: &str, ty, value| (name.to_owned(), (ty, Numbers::Lanes(value)));
        let named = |(name, named): (&String, &Named)| {
            let numbers = scope.uniforms.get(name).unwrap_or(named).numbers.clone();
            (name.clone(), (named.ty, numbers))
        };
        let mut block: Block = match name {
            "frame" => (FRAME.iter())
                .filter_map(|&(name, ty, ..)| Some(member(name, ty, engine_value(name)?)))
                .collect(),
            "audio" => (Signal::ALL.iter())
                .map(|&signal| member(signal.name(), ValueType::Float, Expr::Signal(signal)))
                .collect(),
            "controls" => self.controls.iter().map(named).collect(),
            "travel" => (self.controls.iter())
                .filter_map(|(id, c)| Some(member(id, ValueType::Float, Expr::Travel(c.travels?))))
                .collect(),
            "uniforms" => scope.uniforms.iter().chain(&self.uniforms).map(named).collect(),
            _ => (self.buffers.iter())
                .map(|(name, buffer)| member(name, ValueType::Uint, buffer.count.clone()))
                .chain(
                    scope
                        .extent
                        .clone()
                        .map(|extent| member("lumadeck_extent", ValueType::Vec3, extent)),
                )
                .collect(),
        };
        block.retain(|name, _| wgsl::is_name(name));
        block
    }

    /// `entries` and the declarations that they and `source` need.
    pub(super) fn prelude(
        &self,
        source: &Source,
        scope: &Scope,
        entries: &str,
    ) -> Result<String, Report> {
        for name in scope.textures.keys().filter(|_| self.dialect == Dialect::Native) {
            if source.has_function(name) && source.mentions(name) > 1 {
                let message = format!("`{name}` is the name of a function and of a texture");
                let report = Report::error("ERR_NAME", message).hint("Rename one of them.");
                return Err(source.place_at(name, report));
            }
        }
        let offered = self.offered(scope);
        let mut text = entries.to_owned();
        let mut wanted: Vec<&str> = offered.keys().map(String::as_str).collect();
        wanted.retain(|name| source.mentions(name) > 0);
        wanted.extend(wgsl::words(entries));
        let mut seen = HashSet::new();
        while let Some(name) = wanted.pop() {
            if let Some(item) =
                offered.get(name).filter(|_| seen.insert(name) && !source.declares(name))
            {
                text.extend([item, "\n"]);
                wanted.extend(wgsl::words(item));
            }
        }
        Ok(text)
    }

    /// All that a shader may use, by name. Later items replace earlier ones.
    pub(super) fn offered(&self, scope: &Scope) -> Map<String> {
        let mut items = Map::new();
        for helper in HELPERS.split("\n\n") {
            let name = helper.split_once("fn ").and_then(|(_, rest)| wgsl::words(rest).next());
            items.extend(name.map(|name| (name.to_owned(), helper.to_owned())));
        }
        for name in BLOCKS {
            let mut members = String::new();
            for (member, (ty, _)) in self.block(name, scope) {
                _ = write!(members, "{member}: {}, ", ty.shape().0);
            }
            let members = if members.is_empty() { "lumadeck_none: f32" } else { &members };
            let text = format!(
                "struct Lumadeck_{name} {{ {members} }} {BOUND}<uniform> {name}: Lumadeck_{name};"
            );
            items.insert(name.to_owned(), text);
        }
        for (name, texture) in scope.textures.iter().filter(|(name, _)| wgsl::is_name(name)) {
            items.extend(texture_items(name, texture));
        }
        for (name, buffer) in &self.buffers {
            let next = buffer.ping_pong.then(|| format!("{name}_next"));
            for side in next.into_iter().chain([name.clone()]) {
                let text =
                    format!("{BOUND}<storage, read_write> {side}: array<{}>;", buffer.element);
                items.insert(side, text);
            }
            let count = format!("fn {name}_count() -> u32 {{ return lumadeck_counts.{name}; }}");
            items.insert(format!("{name}_count"), count);
        }
        items.extend(self.declarations.clone());
        items.extend(scope.defines.clone());
        items
    }
}

fn texture_items(name: &str, texture: &Texture) -> Vec<(String, String)> {
    let (n, kind) = if texture.shape == Shape::Volume { (3, "3d") } else { (2, "2d") };
    let wrapped = match texture.sampler.wrap {
        Wrap::Clamp => "clamp(xy, size - size, size - 1)",
        Wrap::Repeat => "xy - size * vecNi(floor(vecNf(xy) / vecNf(size)))",
        Wrap::Mirror => "size - 1 - abs(2 * (abs(2 * xy + 1) / 2 % (2 * size)) + 1 - 2 * size) / 2",
    };
    let at = format!(
        "let size = vecNi(textureDimensions($_texture)); return vec4f(textureLoad($_texture, {wrapped}, 0));"
    );
    let mut items = vec![
        (
            "_size",
            "fn $_size() -> vecNf { return vecNf(textureDimensions($_texture)); }".to_owned(),
        ),
        ("_at", format!("fn $_at(xy: vecNi) -> vec4f {{ {at} }}")),
    ];
    if texture.format == Format::Depth32 {
        let compare = "return textureSampleCompareLevel($_texture, $_sampler, uv, depth);";
        items.extend([
            ("_texture", format!("{BOUND} $_texture: texture_depth_2d;")),
            ("_sampler", format!("{BOUND} $_sampler: sampler_comparison;")),
            ("", "fn $(uv: vec2f) -> vec4f { return $_at(vec2i(uv * $_size())); }".to_owned()),
            ("_compare", format!("fn $_compare(uv: vec2f, depth: f32) -> f32 {{ {compare} }}")),
        ]);
    } else {
        let sample = "return textureSampleLevel($_texture, $_sampler, uv,";
        items.extend([
            ("_texture", format!("{BOUND} $_texture: texture_{kind}<f32>;")),
            ("_sampler", format!("{BOUND} $_sampler: sampler;")),
            ("", format!("fn $(uv: vecNf) -> vec4f {{ {sample} 0.0); }}")),
            (
                "_level",
                format!("fn $_level(uv: vecNf, level: f32) -> vec4f {{ {sample} level); }}"),
            ),
        ]);
    }
    if let Some(format) = texture.storage_format().map(ToWgsl::to_wgsl) {
        let store = "if all(vecNu(xy) < textureDimensions($_storage)) { textureStore($_storage, xy, value); }";
        items.extend([
            ("_storage", format!("{BOUND} $_storage: texture_storage_{kind}<{format}, write>;")),
            ("_store", format!("fn $_store(xy: vecNi, value: vec4f) {{ {store} }}")),
        ]);
    }
    let fill = |text: &str| text.replace("vecN", &format!("vec{n}")).replace('$', name);
    items.iter().map(|(suffix, text)| (format!("{name}{suffix}"), fill(text))).collect()
}
