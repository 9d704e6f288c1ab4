//! Small pictures of both decks, one layer and the output, which the control window draws without
//! their ever leaving the GPU.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use crate::gpu::{Blit, Gpu, Image, ImageSpec, PICTURE_FORMAT, Recorder};
use crate::show::{ChannelId, Deck, LayerId};

const PREVIEW_SIZE: [u32; 2] = [640, 360];
/// Holds sRGB-encoded values, as egui wants them.
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// Each has its top row first, and is stretched to [`PREVIEW_SIZE`] whatever the picture's shape.
pub struct Previews {
    deck_a: Image,
    deck_b: Image,
    /// The chosen layer after its effects and before it is placed, with premultiplied alpha.
    pub layer: Image,
    pub output: Image,
    /// Its number, or 0.
    chosen_layer: AtomicU8,
}

impl Previews {
    /// Also compiles the passes between stages, ahead of a live show.
    pub fn new(gpu: &Gpu) -> Self {
        for blit in [Blit::Mix, Blit::CleanDisplay, Blit::CleanLinear] {
            gpu.prepare_blit(blit, PICTURE_FORMAT);
        }
        for blit in [Blit::Shrink, Blit::ShrinkWithAlpha] {
            gpu.prepare_blit(blit, FORMAT);
        }
        // Software pays for every pixel, and needs them for the show.
        let size = PREVIEW_SIZE.map(|side| if gpu.is_software() { side * 5 / 8 } else { side });
        let image = || Image::new(gpu, "preview", ImageSpec::flat(FORMAT, size));
        let chosen_layer = AtomicU8::new(0);
        Self { deck_a: image(), deck_b: image(), layer: image(), output: image(), chosen_layer }
    }

    pub fn deck(&self, deck: Deck) -> &Image {
        match deck {
            Deck::A => &self.deck_a,
            Deck::B => &self.deck_b,
        }
    }

    /// That layer is drawn even while the room cannot see it. It never blocks.
    pub fn choose_layer(&self, layer: Option<LayerId>) {
        self.chosen_layer.store(layer.map_or(0, LayerId::number), Relaxed);
    }

    pub(super) fn chosen_layer(&self) -> Option<LayerId> {
        LayerId::new(self.chosen_layer.load(Relaxed).into())
    }

    /// So that it does not go on showing what the channel had before.
    pub(super) fn clear(&self, recorder: &mut Recorder<'_>, channel: ChannelId) {
        match channel {
            ChannelId::Deck(deck) => recorder.clear(self.deck(deck), [0.0, 0.0, 0.0, 1.0]),
            ChannelId::Layer(layer) if self.chosen_layer() == Some(layer) => {
                recorder.clear(&self.layer, [0.0; 4])
            }
            ChannelId::Layer(_) => {}
        }
    }

    pub(super) fn draw_deck(&self, recorder: &mut Recorder<'_>, deck: Deck, picture: &Image) {
        recorder.blit(Blit::Shrink, picture.base(), &self.deck(deck).base().view, 1.0);
    }

    pub(super) fn draw_layer(&self, recorder: &mut Recorder<'_>, picture: &Image, is_opaque: bool) {
        let blit = if is_opaque { Blit::Shrink } else { Blit::ShrinkWithAlpha };
        recorder.blit(blit, picture.base(), &self.layer.base().view, 1.0);
    }

    pub(super) fn draw_output(
        &self,
        recorder: &mut Recorder<'_>,
        picture: &Image,
        brightness: f32,
    ) {
        recorder.blit(Blit::Shrink, picture.base(), &self.output.base().view, brightness.into());
    }
}
