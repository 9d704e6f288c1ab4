//! Carries a layer's alpha through effects, most of which were written with no thought of it.

use std::sync::Arc;

use super::chain::{Chain, Painter};
use crate::engine::node::Node;
use crate::gpu::{Blit, Image, Pictures};
use crate::show::Alpha;

impl Painter<'_, '_> {
    /// For a chain that is past its tone map. It cleans it too.
    pub(super) fn premultiply(&mut self, chain: &mut Chain) {
        let blit = match chain.alpha {
            Alpha::Premultiplied => return self.clean(chain),
            Alpha::Straight => Blit::Premultiply,
            Alpha::Opaque => Blit::MakeOpaque,
        };
        chain.picture = self.converted(blit, &chain.picture);
        (chain.alpha, chain.raw) = (Alpha::Premultiplied, false);
    }

    /// A colour must be changed apart from its alpha, and filtered together with it. Either the
    /// other way round gives fringes.
    pub(super) fn run_effect_with_alpha(&mut self, chain: &mut Chain, node: &mut Node) {
        let Some(player) = &node.player else { return };
        let (alpha, per_pixel) = (player.manifest.hints.alpha, player.instance.plan().per_pixel);
        if (chain.alpha, alpha) == (Alpha::Opaque, Alpha::Opaque) {
            return self.run_effect(chain, node);
        }
        self.premultiply(chain);
        let input = match (alpha, per_pixel) {
            (Alpha::Premultiplied, _) | (Alpha::Opaque, false) => chain.picture.clone(),
            (_, true) => self.converted(Blit::Unpremultiply, &chain.picture),
            (Alpha::Straight, false) => self.converted(Blit::CoverLight, &chain.picture),
        };
        let matte = (alpha == Alpha::Opaque && !per_pixel).then(|| self.matte(node, &input));
        let mut wet = self.take_like(&input);
        if !self.draw(node, &[&input], &wet) {
            return;
        }
        match (alpha, per_pixel, matte) {
            (.., Some(matte)) => self.blit(Blit::AlphaFromMatte, &matte, &wet, 1.0),
            (Alpha::Opaque, ..) => self.blit(Blit::TimesAlpha, &input, &wet, 1.0),
            (Alpha::Straight, true, _) => wet = self.converted(Blit::Premultiply, &wet),
            (Alpha::Straight, false, _) => wet = self.converted(Blit::WithinAlpha, &wet),
            (Alpha::Premultiplied, ..) => {}
        }
        self.mix_by_amount(chain, node, wet);
    }

    /// The alpha of `input` as a grey picture, moved as the effect moves colour. An effect that
    /// keeps state cannot be run twice, so there the alpha stays, and what spills past it is light.
    fn matte(&mut self, effect: &mut Node, input: &Image) -> Arc<Image> {
        let matte = self.converted(Blit::Matte, input);
        let Some(player) = effect.player.as_mut().filter(|player| !player.remembers()) else {
            return matte;
        };
        let moved = self.take_like(input);
        let pictures = Pictures { inputs: &[&matte], output: &moved, live: self.live };
        if player.record(self.recorder, pictures).is_ok() { moved } else { matte }
    }
}
