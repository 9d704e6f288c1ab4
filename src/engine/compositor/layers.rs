//! Draws each layer, and lays it on the picture under it.

use super::chain::{Chain, Painter};
use crate::engine::node::Node;
use crate::engine::visibility::{DrawSize, stack};
use crate::gpu::{Blit, LayerPicture, Pictures};
use crate::show::{Alpha, BlendMode, LayerId, Placement, Rack};

impl Painter<'_, '_> {
    /// The layers that are pinned, or those that are not. With no picture, black is under them.
    pub(super) fn draw_layers(
        &mut self,
        nodes: &mut [Node],
        mut under: Option<Chain>,
        pinned: bool,
    ) -> Option<Chain> {
        for layer in stack(self.frame.state, pinned) {
            if let Some((chain, share)) = self.draw_layer(nodes, layer) {
                let mut placement = self.frame.state.channels[layer].placement;
                placement.opacity *= share as f32;
                under = Some(self.lay_down(layer, chain, placement, under));
            }
        }
        under
    }

    /// Gives the layer's picture if the room sees it, and how far it has faded in.
    pub(super) fn draw_layer(
        &mut self,
        nodes: &mut [Node],
        layer: LayerId,
    ) -> Option<(Chain, f64)> {
        self.recorder.channel = Some(layer.into());
        let drawn = self.draw_layer_chain(nodes, layer);
        self.recorder.channel = None;
        let (chain, share) = drawn?;
        if let Some(previews) = self.previews.filter(|own| own.chosen_layer() == Some(layer)) {
            previews.draw_layer(self.recorder, &chain.picture, chain.alpha == Alpha::Opaque);
        }
        let blit = if chain.alpha == Alpha::Opaque { Blit::MakeOpaque } else { Blit::CleanDisplay };
        self.tap(layer.into(), &chain.picture, blit);
        self.frame.visibility.channels[layer].visible.then_some((chain, share))
    }

    fn draw_layer_chain(&mut self, nodes: &mut [Node], layer: LayerId) -> Option<(Chain, f64)> {
        let view = self.frame.visibility.channels[layer];
        let scene = nodes.iter().position(|node| node.is_scene_of(layer) && node.active)?;
        let left = nodes[scene].fade.as_ref().map_or(0.0, |fade| fade.left());
        let incoming = (!view.waiting).then(|| self.draw_scene(&mut nodes[scene], &[], view.size));
        let incoming = incoming.flatten().map(|chain| self.tone_mapped(chain, nodes, layer));
        let outgoing = self.draw_outgoing(&mut nodes[scene], view.size);
        let outgoing = outgoing.map(|chain| self.tone_mapped(chain, nodes, layer));
        let (mut chain, share) = match (incoming, outgoing) {
            (Some(mut incoming), Some(mut outgoing)) => {
                self.premultiply(&mut incoming);
                self.premultiply(&mut outgoing);
                self.blit(Blit::Mix, &outgoing.picture, &incoming.picture, left);
                (incoming, 1.0)
            }
            (Some(incoming), None) => (incoming, 1.0 - left),
            (None, outgoing) => (outgoing?, left),
        };
        let rack = Rack::Channel(layer.into());
        for node in nodes.iter_mut().filter(|node| node.active && node.is_in(rack)) {
            self.run_effect_with_alpha(&mut chain, node);
        }
        // Filtered as it is, the colour of what is transparent would bleed in.
        if chain.alpha == Alpha::Straight {
            self.premultiply(&mut chain);
        }
        Some((chain, share))
    }

    fn draw_outgoing(&mut self, scene: &mut Node, size: DrawSize) -> Option<Chain> {
        let player = scene.fade.as_mut()?.outgoing.as_mut()?;
        let picture = self.take(size);
        // A fault here would only repeat one of content that is on its way out.
        player
            .draw(self.recorder, Pictures { inputs: &[], output: &picture, live: self.live })
            .ok()?;
        Some(Chain::of_scene(picture, player))
    }

    /// The HDR effects pass alpha on untouched. Straight colour gets no bloom, since what is
    /// transparent would glow.
    fn tone_mapped(&mut self, mut chain: Chain, nodes: &mut [Node], layer: LayerId) -> Chain {
        if chain.linear {
            self.clean(&mut chain);
            let is_straight = chain.alpha == Alpha::Straight;
            let is_per_pixel = |node: &Node| node.scenes().all(|own| own.instance.plan().per_pixel);
            self.run_effects(&mut chain, nodes, |node| {
                node.is_in(Rack::Hdr)
                    && node.channel == Some(layer.into())
                    && (!is_straight || is_per_pixel(node))
            });
        }
        chain
    }

    fn lay_down(
        &mut self,
        layer: LayerId,
        top: Chain,
        placement: Placement,
        under: Option<Chain>,
    ) -> Chain {
        let is_opaque = top.alpha == Alpha::Opaque;
        if is_opaque && placement.hides_all() && placement.is_unmoved() {
            return top;
        }
        let mut under = under.unwrap_or_else(|| self.black(DrawSize::Full));
        let in_place = placement.blend == BlendMode::Normal;
        if in_place {
            self.clean(&mut under);
        }
        let target = if in_place { under.picture.clone() } else { self.take(DrawSize::Full) };
        let Some(blender) = &mut self.blenders[layer] else { return under };
        let picture = LayerPicture { image: &top.picture, is_opaque, placement };
        blender.draw(self.recorder, picture, (!in_place).then_some(&under.picture), &target);
        Chain::finished(target)
    }
}
