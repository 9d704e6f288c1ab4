//! The pictures that a frame passes from stage to stage.
//!
//! An image is free while the pool alone holds it. The first free one is always given, so a steady
//! frame gets the same images each time, and its bind groups stay cached.

use std::sync::Arc;

use super::{Gpu, Image, ImageSpec};

#[derive(Default)]
pub struct TexturePool {
    images: Vec<Arc<Image>>,
}

impl TexturePool {
    /// Makes ahead so many of each kind, and gives back all others, to be freed outside the frame.
    pub fn stock(
        &mut self,
        gpu: &Gpu,
        wanted: &[(ImageSpec, usize)],
        reserve: &mut Vec<Image>,
    ) -> Vec<Arc<Image>> {
        let mut others = std::mem::take(&mut self.images);
        for &(spec, count) in wanted {
            let kept = others.extract_if(.., |image| image.spec == spec);
            let made = std::iter::repeat_with(|| Self::make(gpu, spec, reserve));
            self.images.extend(kept.chain(made).take(count));
        }
        others
    }

    /// Those that [`Self::stock`] would make.
    pub fn missing(&self, wanted: &[(ImageSpec, usize)]) -> Vec<ImageSpec> {
        let mut had: Vec<ImageSpec> = self.images.iter().map(|image| image.spec).collect();
        let all = wanted.iter().flat_map(|&(spec, count)| std::iter::repeat_n(spec, count));
        let lacks = |spec: &ImageSpec| {
            had.iter().position(|own| own == spec).map(|at| had.swap_remove(at)).is_none()
        };
        all.filter(lacks).collect()
    }

    /// It holds whatever was last drawn into it. If the stock falls short, the pool grows.
    pub fn take(&mut self, gpu: &Gpu, spec: ImageSpec) -> Arc<Image> {
        let is_free = |image: &&Arc<Image>| image.spec == spec && Arc::strong_count(image) == 1;
        self.images.iter().find(is_free).cloned().unwrap_or_else(|| {
            let image = Self::make(gpu, spec, &mut Vec::new());
            self.images.push(image.clone());
            image
        })
    }

    fn make(gpu: &Gpu, spec: ImageSpec, reserve: &mut Vec<Image>) -> Arc<Image> {
        let image = Image::reserved_or_new(gpu, "picture", spec, reserve);
        gpu.blit_source(image.base());
        Arc::new(image)
    }
}
