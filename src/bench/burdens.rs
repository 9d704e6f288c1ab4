//! The worst content that a performer might cue, as files in a user's folder.

use std::path::Path;

use image::codecs::jpeg::JpegEncoder;

use super::broke;
use crate::files::write_atomically;
use crate::report::Report;

pub const FLAT: &str = "flat";
/// It loops 30,000 times a pixel.
pub const HEAVY_SHADER: &str = "heavy-shader";
/// The same, as an effect in deck B's rack. This is the preset's id.
pub const HEAVY_EFFECT: &str = "heavy-effect";
/// It works for half of the time that it is allowed, in each call.
pub const SLOW_SCRIPT: &str = "slow-script";
/// It takes minutes to compile.
pub const SLOW_COMPILE: &str = "slow-compile";
/// 12,000 by 8,000 pixels.
pub const PHOTO: &str = "photo";

/// All but the photo.
pub fn write(home: &Path) -> Result<(), Report> {
    let looping = |stage: &str, start: &str| {
        format!(
            "fn {stage}(uv: vec2f) -> vec3f {{
                var x = {start};
                for (var i = 0; i < 30000; i++) {{ x = sin(x * 1.7 + uv.y); }}
                return vec3f(x);
            }}"
        )
    };
    let doubling = (1..=13).map(|n| {
        format!(
            "fn g{n}(p: vec2f) -> f32 {{ return g{0}(p * 1.1) + g{0}(p.yx + {n}.0); }}\n",
            n - 1
        )
    });
    let slow_compile = format!(
        "fn g0(p: vec2f) -> f32 {{ return sin(p.x * cos(p.y)); }}\n{}
        fn scene(uv: vec2f) -> vec3f {{ return vec3f(g13(uv)); }}",
        doubling.collect::<String>()
    );
    let flat = "fn scene(uv: vec2f) -> vec3f { return vec3f(1.0, 0.0, 0.0); }";
    let script =
        "export function onUpdate() { for (const end = Date.now() + 100; Date.now() < end; ); }";
    let decks = format!("a: {{ scene: {FLAT} }}, b: {{ scene: {FLAT}");
    let files = [
        (format!("scenes/{FLAT}.wgsl"), flat.into()),
        (format!("presets/{FLAT}.yaml"), format!("version: 1\ndecks: {{ {decks} }} }}")),
        (format!("scenes/{HEAVY_SHADER}.wgsl"), looping("scene", "uv.x")),
        (format!("effects/{HEAVY_EFFECT}.wgsl"), looping("effect", "input(uv).r + uv.x")),
        (
            format!("presets/{HEAVY_EFFECT}.yaml"),
            format!("version: 1\ndecks: {{ {decks}, effects: [{{ effect: {HEAVY_EFFECT} }}] }} }}"),
        ),
        (format!("scenes/{SLOW_SCRIPT}/scene.yaml"), "version: 1\nscript: slow.js".into()),
        (format!("scenes/{SLOW_SCRIPT}/scene.wgsl"), flat.into()),
        (format!("scenes/{SLOW_SCRIPT}/slow.js"), script.into()),
        (format!("scenes/{SLOW_COMPILE}.wgsl"), slow_compile),
    ];
    files.iter().try_for_each(|(name, text): &(_, String)| {
        write_atomically(&home.join(name), text.as_bytes())
    })
}

pub fn write_photo(home: &Path) -> Result<(), Report> {
    let photo = image::RgbImage::from_fn(12_000, 8000, |x, y| {
        [x / 47, y / 32, x ^ y].map(|own| own as u8).into()
    });
    let mut bytes = Vec::new();
    JpegEncoder::new(&mut bytes).encode_image(&photo).map_err(broke)?;
    write_atomically(&home.join(format!("scenes/{PHOTO}.jpg")), &bytes)
}
