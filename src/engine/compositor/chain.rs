//! A picture on its way from a scene through a rack of effects.

use std::sync::Arc;

use super::fusions::{self, Fusions};
use super::{Frame, Previews};
use crate::engine::node::Node;
use crate::engine::player::Player;
use crate::engine::visibility::DrawSize;
use crate::gpu::{Blender, Blit, Image, ImageSpec, LiveTextures, Pictures, Recorder, TexturePool};
use crate::report::Report;
use crate::show::{Alpha, ChannelId, PerChannel};

const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

pub(super) struct Chain {
    pub picture: Arc<Image>,
    /// As the scene drew it, NaN and all.
    pub raw: bool,
    pub linear: bool,
    /// Only a layer's chain heeds it.
    pub alpha: Alpha,
}

impl Chain {
    pub fn finished(picture: Arc<Image>) -> Self {
        Self { picture, raw: false, linear: false, alpha: Alpha::Opaque }
    }

    pub fn of_scene(picture: Arc<Image>, player: &Player) -> Self {
        let (raw, linear) = (!player.instance.plan().clean_output, player.manifest.hints.linear);
        Self { raw, linear, alpha: player.alpha(picture.size()), picture }
    }
}

/// What the steps of one frame share.
pub(super) struct Painter<'a, 'r> {
    pub recorder: &'a mut Recorder<'r>,
    pub frame: Frame<'a>,
    pub size: [u32; 2],
    /// Some in a frame that renews them.
    pub previews: Option<&'a Previews>,
    pub pool: &'a mut TexturePool,
    pub live: &'a LiveTextures,
    pub fusions: &'a mut Fusions,
    pub blenders: &'a mut PerChannel<Option<Blender>>,
    pub tapped: &'a mut PerChannel<Option<Arc<Image>>>,
}

impl Painter<'_, '_> {
    pub fn take(&mut self, size: DrawSize) -> Arc<Image> {
        self.pool.take(self.recorder.gpu, ImageSpec::picture(size.of(self.size)))
    }

    pub fn take_like(&mut self, picture: &Image) -> Arc<Image> {
        self.pool.take(self.recorder.gpu, picture.spec)
    }

    pub fn black(&mut self, size: DrawSize) -> Chain {
        let picture = self.take(size);
        self.recorder.clear(&picture, BLACK);
        Chain::finished(picture)
    }

    pub fn blit(&mut self, blit: Blit, from: &Image, to: &Image, weight: f64) {
        self.recorder.blit(blit, from.base(), &to.base().view, weight);
    }

    pub fn converted(&mut self, blit: Blit, from: &Image) -> Arc<Image> {
        let to = self.take_like(from);
        self.blit(blit, from, &to, 1.0);
        to
    }

    /// Keeps a copy for the outputs that take the channel, since the mix may draw on the picture itself.
    pub fn tap(&mut self, channel: ChannelId, picture: &Image, blit: Blit) {
        if self.frame.visibility.tapped[channel] && self.tapped[channel].is_none() {
            self.tapped[channel] = Some(self.converted(blit, picture));
        }
    }

    /// A node that fails is reported and rests, and the picture goes on without it.
    pub fn draw(&mut self, node: &mut Node, inputs: &[&Image], output: &Image) -> bool {
        let Err(report) = self.draw_players(node, Pictures { inputs, output, live: self.live })
        else {
            node.rest = None;
            return true;
        };
        let mut backoff = node.rest.map(|(_, backoff)| backoff).unwrap_or_default();
        node.rest = Some((self.frame.now + backoff.fail().as_secs_f64(), backoff));
        self.frame.notices.post(report);
        false
    }

    /// The node's player, and over it what is left of the one that it renews.
    fn draw_players(&mut self, node: &mut Node, pictures: Pictures<'_>) -> Result<(), Report> {
        node.begin(self.recorder);
        let Some(player) = &mut node.player else { return Ok(()) };
        player.draw(self.recorder, pictures)?;
        let Some(renewal) = &mut node.renewal else { return Ok(()) };
        if let Some(outgoing) = &mut renewal.outgoing {
            let old = self.take_like(pictures.output);
            outgoing.draw(self.recorder, Pictures { output: &old, ..pictures })?;
            self.blit(Blit::Mix, &old, pictures.output, renewal.left());
        }
        renewal.advance(player.inputs.moment.real_delta);
        Ok(())
    }

    pub fn draw_scene(
        &mut self,
        node: &mut Node,
        stills: &[&Image],
        size: DrawSize,
    ) -> Option<Chain> {
        node.player.as_ref()?;
        let picture = self.take(size);
        let is_drawn = self.draw(node, stills, &picture);
        node.player.as_ref().filter(|_| is_drawn).map(|player| Chain::of_scene(picture, player))
    }

    /// Nothing may take in a scene's NaN: it would spread through blurs and stay in feedback.
    pub fn clean(&mut self, chain: &mut Chain) {
        if std::mem::take(&mut chain.raw) {
            let blit = if chain.linear { Blit::CleanLinear } else { Blit::CleanDisplay };
            chain.picture = self.converted(blit, &chain.picture);
        }
    }

    /// Runs the active nodes that `chosen` picks, in order, with no heed to alpha.
    pub fn run_effects(
        &mut self,
        chain: &mut Chain,
        nodes: &mut [Node],
        chosen: impl Fn(&Node) -> bool,
    ) {
        let mut nodes: Vec<&mut Node> =
            nodes.iter_mut().filter(|node| node.active && chosen(node)).collect();
        let mut rest = &mut nodes[..];
        while !rest.is_empty() {
            let run;
            (run, rest) = rest.split_at_mut(fusions::run_length(self.recorder.gpu, rest));
            if !run[0].is_tone_map() {
                self.clean(chain);
            }
            if !self.run_fused(chain, run) {
                run.iter_mut().for_each(|node| self.run_effect(chain, node));
            }
        }
    }

    fn run_fused(&mut self, chain: &mut Chain, run: &mut [&mut Node]) -> bool {
        let output = self.take_like(&chain.picture);
        let pictures = Pictures { inputs: &[&chain.picture], output: &output, live: self.live };
        let is_drawn = self.fusions.draw(self.recorder, run, pictures, self.frame);
        if is_drawn {
            chain.picture = output;
            chain.linear &= !run.iter().any(|node| node.is_tone_map());
        }
        is_drawn
    }

    pub fn run_effect(&mut self, chain: &mut Chain, node: &mut Node) {
        if !node.is_tone_map() {
            self.clean(chain);
        }
        let wet = self.take_like(&chain.picture);
        if self.draw(node, &[&chain.picture], &wet) {
            self.mix_by_amount(chain, node, wet);
            chain.linear &= !node.is_tone_map();
        }
    }

    /// Goes on with `wet`, which the effect made from the chain's picture.
    pub fn mix_by_amount(&mut self, chain: &mut Chain, effect: &Node, wet: Arc<Image>) {
        if let Some(player) = &effect.player
            && !player.manifest.hints.self_mixed
            && player.inputs.amount < 1.0
        {
            self.blit(Blit::Mix, &chain.picture, &wet, 1.0 - player.inputs.amount);
        }
        chain.picture = wet;
    }
}
