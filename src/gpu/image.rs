//! A texture with every view of it that a frame may need, so that a frame creates none.

use std::sync::OnceLock;

use wgpu::{TextureFormat, TextureUsages, TextureViewDimension};

use super::{Counted, Gpu, Resource};
use crate::graph::Shape;

/// What pictures are in between stages.
pub const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba16Float;

#[cfg(test)]
thread_local! {
    /// By this thread.
    pub static IMAGES_MADE: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ImageSpec {
    pub shape: Shape,
    pub format: TextureFormat,
    /// Width, height and layers.
    pub extent: [u32; 3],
    pub mipmaps: bool,
    pub storage: bool,
}

impl ImageSpec {
    pub fn flat(format: TextureFormat, [width, height]: [u32; 2]) -> Self {
        Self {
            shape: Shape::Flat,
            format,
            extent: [width, height, 1],
            mipmaps: false,
            storage: false,
        }
    }

    /// Any graph can write it as its output.
    pub fn picture(size: [u32; 2]) -> Self {
        Self { storage: true, ..Self::flat(PICTURE_FORMAT, size) }
    }

    pub fn levels(&self) -> u32 {
        let has_levels = self.mipmaps && self.shape != Shape::Volume;
        if has_levels { self.extent[0].max(self.extent[1]).ilog2() + 1 } else { 1 }
    }

    fn texel_bytes(&self) -> u32 {
        self.format.block_copy_size(None).unwrap_or(4)
    }

    /// Of level 0.
    pub fn bytes(&self) -> u64 {
        self.extent.iter().map(|&side| u64::from(side)).product::<u64>()
            * u64::from(self.texel_bytes())
    }
}

/// One level of one layer.
pub struct Plane {
    pub view: wgpu::TextureView,
    /// Made the first time that it is the source of a blit.
    pub(super) blit_source: OnceLock<Counted<wgpu::BindGroup>>,
}

pub struct Image {
    pub spec: ImageSpec,
    pub texture: Counted<wgpu::Texture>,
    /// All of it, for sampling.
    pub view: wgpu::TextureView,
    planes: Vec<Plane>,
}

impl Image {
    pub fn new(gpu: &Gpu, label: &str, spec: ImageSpec) -> Self {
        #[cfg(test)]
        IMAGES_MADE.set(IMAGES_MADE.get() + 1);
        let volume = spec.shape == Shape::Volume;
        let mut usage =
            TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
        usage.set(TextureUsages::RENDER_ATTACHMENT, !volume);
        usage.set(TextureUsages::STORAGE_BINDING, spec.storage);
        let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: extent(spec.extent),
            mip_level_count: spec.levels(),
            sample_count: 1,
            dimension: if volume { wgpu::TextureDimension::D3 } else { wgpu::TextureDimension::D2 },
            format: spec.format,
            usage,
            view_formats: &[],
        });
        let dimension = Some(view_dimension(spec.shape));
        let view =
            texture.create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() });
        let plane = |array_layer: u32, level: u32| Plane {
            view: texture.create_view(&wgpu::TextureViewDescriptor {
                dimension: if volume { dimension } else { Some(TextureViewDimension::D2) },
                base_mip_level: level,
                mip_level_count: Some(1),
                base_array_layer: array_layer,
                array_layer_count: Some(1),
                ..Default::default()
            }),
            blit_source: OnceLock::new(),
        };
        let array_layers = if volume { 1 } else { spec.extent[2] };
        let planes = (0..array_layers * spec.levels())
            .map(|at| plane(at / spec.levels(), at % spec.levels()))
            .collect();
        let kind = if spec.format == PICTURE_FORMAT && spec.storage {
            Resource::RenderTarget
        } else {
            Resource::Texture
        };
        Self { spec, view, planes, texture: gpu.counters.count(kind, spec.bytes(), texture) }
    }

    pub(super) fn reserved_or_new(
        gpu: &Gpu,
        label: &str,
        spec: ImageSpec,
        reserve: &mut Vec<Self>,
    ) -> Self {
        let found = reserve.iter().position(|image| image.spec == spec);
        found.map_or_else(|| Self::new(gpu, label, spec), |at| reserve.swap_remove(at))
    }

    pub fn size(&self) -> [u32; 2] {
        [self.spec.extent[0], self.spec.extent[1]]
    }

    pub fn plane(&self, array_layer: u32, level: u32) -> &Plane {
        &self.planes[(array_layer * self.spec.levels() + level) as usize]
    }

    /// Level 0 of the first layer: all there is of a plain picture.
    pub fn base(&self) -> &Plane {
        &self.planes[0]
    }

    /// Replaces level 0 with tightly packed texels.
    pub fn upload(&self, gpu: &Gpu, texels: &[u8]) {
        let [width, height, _] = self.spec.extent;
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(width * self.spec.texel_bytes()),
            rows_per_image: Some(height),
        };
        gpu.queue.write_texture(&self.texture, texels, layout);
    }
}

pub(super) fn extent([width, height, depth_or_array_layers]: [u32; 3]) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers }
}

pub(super) fn view_dimension(shape: Shape) -> TextureViewDimension {
    match shape {
        Shape::Flat => TextureViewDimension::D2,
        Shape::Cube => TextureViewDimension::Cube,
        Shape::Volume => TextureViewDimension::D3,
    }
}
