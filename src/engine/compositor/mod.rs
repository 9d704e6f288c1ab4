//! The GPU half of a frame: the decks, the transition, the layers and the master effects.
//!
//! It reads a [`FrameState`] and never the show, and takes its pictures from a pool. A stage that is
//! off costs nothing, and a scene with nothing after it is shown straight from the image that it drew.

mod alpha;
mod chain;
mod fusions;
mod layers;
mod previews;

use std::sync::Arc;

use self::chain::{Chain, Painter};
pub use self::fusions::Fusions;
pub use self::previews::Previews;
use super::node::{Node, scene_of};
use super::visibility::{DrawSize, Visibility};
use crate::gpu::{
    Blender, Blit, Gpu, Image, ImageSpec, LiveTextures, PICTURE_FORMAT, Recorder, TexturePool,
};
use crate::report::Notices;
use crate::show::{AudioFrame, ChannelId, Deck, FrameState, LayerId, PerChannel, Place, Rack};

const PREVIEW_PERIOD_SECONDS: f64 = 1.0 / 31.0;
/// The most that are in use at once: a finished deck, and the other on its way through an effect
/// that is being renewed.
const DECK_PICTURES: usize = 4;
/// A layer's effect may also need a matte.
const LAYER_PICTURES: usize = 2;
const SMALL_PICTURES: usize = 3;

/// All that one frame is drawn from.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub state: &'a FrameState,
    pub visibility: &'a Visibility,
    pub audio: &'a AudioFrame,
    pub notices: &'a Notices,
    pub brightness: f32,
    pub now: f64,
    /// No screen waits for it.
    pub offline: bool,
}

pub struct Compositor {
    size: [u32; 2],
    pool: TexturePool,
    live: LiveTextures,
    /// For the layers that have content.
    blenders: PerChannel<Option<Blender>>,
    pub fusions: Fusions,
    /// None only in the middle of a frame, so that the pool can lend it again.
    picture: Option<Arc<Image>>,
    /// Of the channels that outputs take straight.
    pub tapped: PerChannel<Option<Arc<Image>>>,
    blank: Image,
    /// A scene has been drawn into it.
    pub has_picture: bool,
    pub stills: Option<[Image; 2]>,
    pub previews: Option<Arc<Previews>>,
    previews_due: f64,
}

impl Compositor {
    pub fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        let mut compositor = Self {
            size,
            pool: TexturePool::default(),
            live: LiveTextures::new(gpu),
            blenders: PerChannel::default(),
            fusions: Fusions::default(),
            picture: None,
            tapped: PerChannel::default(),
            blank: Image::new(gpu, "blank", ImageSpec::flat(PICTURE_FORMAT, [1, 1])),
            has_picture: false,
            stills: None,
            previews: None,
            previews_due: 0.0,
        };
        compositor.stock(gpu, size, &[], &mut Vec::new());
        compositor.picture = Some(compositor.pool.take(gpu, ImageSpec::picture(size)));
        compositor
    }

    /// Makes, between frames, what a frame of this size with these nodes needs. Returns the
    /// pictures that are no longer of use.
    pub fn stock(
        &mut self,
        gpu: &Gpu,
        size: [u32; 2],
        nodes: &[Node],
        reserve: &mut Vec<Image>,
    ) -> Vec<Arc<Image>> {
        self.size = size;
        for layer in LayerId::ALL {
            if has_content(nodes, layer) {
                self.blenders[layer].get_or_insert_with(|| Blender::new(gpu));
            } else {
                self.blenders[layer] = None;
            }
        }
        self.pool.stock(gpu, &pictures_for(size, nodes), reserve)
    }

    /// Those that [`Self::stock`] would make.
    pub fn missing_pictures(&self, size: [u32; 2], nodes: &[Node]) -> Vec<ImageSpec> {
        self.pool.missing(&pictures_for(size, nodes))
    }

    /// The last frame, with row 0 at the bottom.
    pub fn picture(&self) -> &Image {
        self.picture.as_deref().unwrap_or(&self.blank)
    }

    pub fn previewed_layer(&self) -> Option<LayerId> {
        self.previews.as_ref()?.chosen_layer()
    }

    pub fn draw(&mut self, recorder: &mut Recorder<'_>, frame: Frame<'_>, nodes: &mut [Node]) {
        let players = || nodes.iter().filter(|node| node.active).flat_map(Node::scenes);
        self.live.renew(recorder.gpu, frame.audio, &frame.state.keyboard, |texture| {
            players().any(|player| player.instance.reads(texture))
        });
        let Visibility { frozen, channels, tapped, .. } = frame.visibility;
        for channel in ChannelId::all().filter(|&channel| !(*frozen && tapped[channel])) {
            self.tapped[channel] = None;
        }
        let held = self.picture.take().filter(|_| *frozen);
        let has_rare_draw =
            ChannelId::all().any(|own| channels[own].slowed && !channels[own].skipped);
        let previews =
            self.previews.as_deref().filter(|_| frame.now >= self.previews_due || has_rare_draw);
        if previews.is_some() {
            self.previews_due = frame.now + PREVIEW_PERIOD_SECONDS;
        }
        let mut painter = Painter {
            size: self.size,
            recorder,
            frame,
            previews,
            pool: &mut self.pool,
            live: &self.live,
            fusions: &mut self.fusions,
            blenders: &mut self.blenders,
            tapped: &mut self.tapped,
        };
        let stills = self.stills.as_ref().map(<[Image; 2]>::each_ref);
        let decks = Deck::BOTH
            .map(|deck| painter.draw_deck(nodes, deck, stills.as_ref().map_or(&[], |own| own)));
        let picture = match held {
            Some(held) => {
                LayerId::ALL.into_iter().for_each(|layer| _ = painter.draw_layer(nodes, layer));
                held
            }
            None => painter.draw_canvas(nodes, decks).picture,
        };
        if let Some(previews) = previews {
            ChannelId::all()
                .filter(|&own| channels[own].blank)
                .for_each(|own| previews.clear(recorder, own));
            previews.draw_output(recorder, &picture, frame.brightness);
        }
        self.picture = Some(picture);
        let is_seen = |channel: ChannelId| {
            channels[channel].visible && scene_of(nodes, channel).is_some_and(|node| node.active)
        };
        self.has_picture = self.has_picture || ChannelId::all().any(is_seen);
    }
}

fn has_content(nodes: &[Node], layer: LayerId) -> bool {
    scene_of(nodes, layer).is_some_and(|node| node.scenes().next().is_some())
}

fn pictures_for(size: [u32; 2], nodes: &[Node]) -> [(ImageSpec, usize); DrawSize::ALL.len()] {
    let has_layers = LayerId::ALL.into_iter().any(|layer| has_content(nodes, layer));
    DrawSize::ALL.map(|own| {
        let for_decks = if own == DrawSize::Full { DECK_PICTURES } else { SMALL_PICTURES };
        (ImageSpec::picture(own.of(size)), for_decks + usize::from(has_layers) * LAYER_PICTURES)
    })
}

impl Painter<'_, '_> {
    /// Gives the deck's picture if the room sees it.
    fn draw_deck(&mut self, nodes: &mut [Node], deck: Deck, stills: &[&Image]) -> Option<Chain> {
        let view = self.frame.visibility.channels[deck];
        if !view.drawn || view.skipped {
            return None;
        }
        self.recorder.channel = Some(deck.into());
        let scene = nodes.iter_mut().find(|node| node.is_scene_of(deck) && node.active);
        let drawn = scene.and_then(|node| self.draw_scene(node, stills, view.size));
        let mut chain = drawn.unwrap_or_else(|| self.black(view.size));
        for rack in [Rack::Hdr, Rack::Channel(deck.into())] {
            let is_its = |node: &Node| node.is_in(rack) && node.channel == Some(deck.into());
            self.run_effects(&mut chain, nodes, is_its);
        }
        self.recorder.channel = None;
        if let Some(previews) = self.previews {
            previews.draw_deck(self.recorder, deck, &chain.picture);
        }
        self.tap(deck.into(), &chain.picture, Blit::CleanDisplay);
        view.visible.then_some(chain)
    }

    fn draw_canvas(&mut self, nodes: &mut [Node], decks: [Option<Chain>; 2]) -> Chain {
        let mix = match decks {
            [Some(a), Some(b)] => Some(self.mix(nodes, a, b)),
            [a, b] => a.or(b),
        };
        let mut under = self.draw_layers(nodes, mix, false);
        if !self.frame.visibility.master_hidden {
            let chain = under.get_or_insert_with(|| self.black(DrawSize::Full));
            self.run_effects(chain, nodes, |node| node.is_in(Rack::Master));
        }
        let mut chain =
            self.draw_layers(nodes, under, true).unwrap_or_else(|| self.black(DrawSize::Full));
        self.run_effects(&mut chain, nodes, |node| node.place == Place::Limiter);
        chain
    }

    fn mix(&mut self, nodes: &mut [Node], mut a: Chain, mut b: Chain) -> Chain {
        self.clean(&mut a);
        self.clean(&mut b);
        let mixed = self.take_like(&a.picture);
        let transition =
            nodes.iter_mut().find(|node| node.place == Place::Transition && node.active);
        if !transition.is_some_and(|node| self.draw(node, &[&a.picture, &b.picture], &mixed)) {
            self.recorder.copy(&a.picture, &mixed);
            self.blit(Blit::Mix, &b.picture, &mixed, self.frame.state.crossfade.into());
        }
        Chain::finished(mixed)
    }
}
