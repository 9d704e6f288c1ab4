//! An instance's own textures: their formats, their sizes, and which side holds the latest picture.

use std::borrow::Cow;

use wgpu::{TextureFormat, TextureFormatFeatureFlags as Can};

use super::{Blit, Gpu, Image, ImageSpec, Recorder};
use crate::graph::{Format, Resize, Shape, TextureSpec, TextureUse};

pub(super) struct OwnTexture {
    /// The latest picture first; a second side only if it is double-buffered.
    pub sides: Vec<Image>,
    /// It has been written or cleared in this frame.
    pub begun: bool,
    /// The second side holds the last frame's picture.
    pub flipped: bool,
    /// It holds the pixels of its spec, and no pass writes it.
    pub is_as_loaded: bool,
}

impl OwnTexture {
    /// Takes over the picture of `old`, if the texture is persistent.
    pub fn new(
        recorder: &mut Recorder<'_>,
        spec: &TextureSpec,
        usage: TextureUse,
        image: ImageSpec,
        old: Option<&Image>,
    ) -> Self {
        let gpu = recorder.gpu;
        let sides: Vec<Image> =
            (0..=usize::from(usage.double)).map(|_| recorder.image(&spec.name, image)).collect();
        let (front, is_as_loaded) = (&sides[0], spec.pixels.is_some() && !usage.written);
        if let Some(pixels) = spec.pixels.as_ref().filter(|_| old.is_none() && front.is_large()) {
            front.upload_in_steps(gpu, &convert(pixels, spec.format, image.format));
            return Self { sides, begun: false, flipped: false, is_as_loaded };
        }
        match &spec.pixels {
            Some(pixels) => front.upload(gpu, &convert(pixels, spec.format, image.format)),
            None => recorder.clear(front, spec.clear),
        }
        match (old, spec.persistent) {
            (Some(old), Some(Resize::Stretch)) if can_stretch(gpu, &image) => {
                recorder.blit(Blit::Copy, old.base(), &front.base().view, 1.0);
            }
            (Some(old), Some(_)) if spec.format != Format::Depth32 => recorder.copy(old, front),
            _ => {}
        }
        recorder.make_mipmaps(front);
        Self { sides, begun: false, flipped: false, is_as_loaded }
    }

    pub fn front(&self) -> &Image {
        &self.sides[0]
    }

    pub fn back(&self) -> &Image {
        &self.sides[self.sides.len() - 1]
    }
}

pub(super) fn can_stretch(gpu: &Gpu, image: &ImageSpec) -> bool {
    image.shape == Shape::Flat
        && abilities(gpu, image.format).contains(Can::FILTERABLE)
        && !image.format.has_depth_aspect()
}

pub(super) fn abilities(gpu: &Gpu, format: TextureFormat) -> Can {
    let features = gpu.device.features();
    match features.contains(wgpu::Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES) {
        true => gpu.adapter.get_texture_format_features(format).flags,
        false => format.guaranteed_format_features(features).flags,
    }
}

pub(super) fn exact(format: Format) -> TextureFormat {
    match format {
        Format::R8 => TextureFormat::R8Unorm,
        Format::Rgba8 => TextureFormat::Rgba8Unorm,
        Format::Rgba8Srgb => TextureFormat::Rgba8UnormSrgb,
        Format::Bgra8 => TextureFormat::Bgra8Unorm,
        Format::R16Float => TextureFormat::R16Float,
        Format::Rg16Float => TextureFormat::Rg16Float,
        Format::Rgba16Float => TextureFormat::Rgba16Float,
        Format::R32Float => TextureFormat::R32Float,
        Format::Rg32Float => TextureFormat::Rg32Float,
        Format::Rgba32Float => TextureFormat::Rgba32Float,
        Format::Depth32 => TextureFormat::Depth32Float,
    }
}

/// The format asked for, or half floats with the same channels where the GPU cannot filter or blend
/// it. A storage texture's format is in its shader, so it stays.
pub(super) fn negotiate(
    format: Format,
    usage: TextureUse,
    abilities: impl Fn(TextureFormat) -> Can,
) -> TextureFormat {
    let needed = if usage.blended { Can::FILTERABLE | Can::BLENDABLE } else { Can::FILTERABLE };
    exact(match format {
        _ if usage.stored || abilities(exact(format)).contains(needed) => format,
        Format::R32Float => Format::R16Float,
        Format::Rg32Float => Format::Rg16Float,
        Format::Rgba32Float => Format::Rgba16Float,
        _ => format,
    })
}

/// Texels of the format asked for, in the one that was negotiated.
pub(super) fn convert(texels: &[u8], asked: Format, negotiated: TextureFormat) -> Cow<'_, [u8]> {
    if exact(asked) == negotiated {
        return texels.into();
    }
    let halve =
        |bytes: &[u8]| half::f16::from_f32(bytemuck::pod_read_unaligned(bytes)).to_ne_bytes();
    texels.chunks_exact(4).flat_map(halve).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_falls_back_only_for_what_the_gpu_lacks() {
        let plain = TextureUse::default();
        let choose = |usage, can: Can| negotiate(Format::Rgba32Float, usage, |_| can);
        assert_eq!(choose(plain, Can::FILTERABLE), TextureFormat::Rgba32Float);
        assert_eq!(choose(plain, Can::empty()), TextureFormat::Rgba16Float);
        assert_eq!(
            choose(TextureUse { blended: true, ..plain }, Can::FILTERABLE),
            TextureFormat::Rgba16Float
        );
        assert_eq!(
            choose(TextureUse { stored: true, ..plain }, Can::empty()),
            TextureFormat::Rgba32Float
        );
        let halved =
            convert(bytemuck::bytes_of(&0.5f32), Format::R32Float, TextureFormat::R16Float);
        assert_eq!(*halved, half::f16::from_f32(0.5).to_ne_bytes());
    }
}
