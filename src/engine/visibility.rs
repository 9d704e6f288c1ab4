//! Which channels the room sees in a frame, which are drawn all the same, and at what size.

use super::node::{Node, scene_of};
use super::player::Player;
use crate::gpu::Gpu;
use crate::show::{Alpha, ChannelId, Deck, FrameState, LayerId, PerChannel, Rack};

/// A channel stays at full size this long after it leaves the air, so that quick cuts resize nothing.
const STANDBY_SECONDS: f64 = 2.0;

const PREVIEW_WIDTHS: [u32; 2] = [160, 640];

/// From the largest. Those after `Preview` are parts of its sides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum DrawSize {
    #[default]
    Full,
    Preview,
    Half,
    Quarter,
    Eighth,
}

impl DrawSize {
    pub const ALL: [Self; 5] = [Self::Full, Self::Preview, Self::Half, Self::Quarter, Self::Eighth];

    pub fn of(self, full: [u32; 2]) -> [u32; 2] {
        let (Some(halvings), [full_width, full_height]) = ((self as u32).checked_sub(1), full)
        else {
            return full;
        };
        // A deck that is off air should cost about a tenth of one that is on.
        let width = (full_width / 4).clamp(full_width.min(PREVIEW_WIDTHS[0]), PREVIEW_WIDTHS[1]);
        [width, full_height * width / full_width].map(|side| (side >> halvings).max(1))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ChannelView {
    /// Whether any of it is in the canvas.
    pub visible: bool,
    /// The room sees it: there, or on an output that takes it straight.
    pub on_air: bool,
    pub drawn: bool,
    pub size: DrawSize,
    /// The budget lets it be drawn only now and then, and not in this frame.
    pub slowed: bool,
    pub skipped: bool,
    /// It is too heavy to be drawn off air, and perhaps its preview has never shown it.
    pub paused: bool,
    pub blank: bool,
    /// Its clocks go on, drawn or not, so that it is in step when it is uncovered.
    pub running: bool,
    /// A layer whose own player cannot be drawn yet.
    pub waiting: bool,
    last_visible: Option<f64>,
}

#[derive(Default)]
pub struct Visibility {
    pub channels: PerChannel<ChannelView>,
    /// A pinned layer covers the master effects.
    pub master_hidden: bool,
    /// The output is held.
    pub frozen: bool,
    /// An output takes these straight, so they are drawn in full whatever the mix.
    pub tapped: PerChannel<bool>,
}

/// What is not in the show's state.
#[derive(Clone, Copy)]
pub struct Circumstances<'a> {
    pub gpu: &'a Gpu,
    pub nodes: &'a [Node],
    pub size: [u32; 2],
    pub now: f64,
    /// The layer that the window shows.
    pub previewed: Option<LayerId>,
}

/// The layers that are pinned, or those that are not, from the lowest.
pub fn stack(state: &FrameState, pinned: bool) -> impl DoubleEndedIterator<Item = LayerId> {
    LayerId::ALL.into_iter().filter(move |&layer| state.channels[layer].pinned == pinned)
}

impl Visibility {
    pub fn decide(&mut self, state: &FrameState, around: Circumstances<'_>) {
        let has_solo = LayerId::ALL.into_iter().any(|layer| state.channels[layer].solo);
        let mut covered = false;
        for pinned in [true, false] {
            for layer in stack(state, pinned).rev() {
                let own = state.channels[layer];
                let is_shown = !covered && own.placement.opacity > 0.0 && own.solo == has_solo;
                self.decide_layer(layer, is_shown, state, around);
                covered |= self.channels[layer].visible && hides_all(layer, state, around);
            }
            if pinned {
                self.master_hidden = covered;
            }
        }
        for deck in Deck::BOTH {
            let visible = !covered && !has_solo && deck.share(state.crossfade) > 0.0;
            let scene = scene_of(around.nodes, deck);
            self.set(deck.into(), visible, scene, around.now).drawn = !(self.frozen && visible);
        }
    }

    fn decide_layer(
        &mut self,
        layer: LayerId,
        is_shown: bool,
        state: &FrameState,
        around: Circumstances<'_>,
    ) {
        let scene = scene_of(around.nodes, layer).filter(|node| node.scenes().next().is_some());
        let Some(node) = scene else {
            self.channels[layer] = ChannelView::default();
            return;
        };
        let has_tone_map = || {
            let is_its = |own: &&Node| own.is_tone_map() && own.channel == Some(layer.into());
            // If it has failed, or the library has none, there is nothing to wait for.
            around
                .nodes
                .iter()
                .find(is_its)
                .is_some_and(|own| own.player.is_some() || own.wanted.is_none())
        };
        let is_linear = node.player.as_ref().is_some_and(|player| player.manifest.hints.linear);
        let can_draw = around.gpu.can_draw_layers();
        let waiting = !can_draw || (is_linear && !has_tone_map());
        let is_needed =
            self.tapped[layer] || players_on(layer, state, around.nodes).any(Player::remembers);
        let view = self.set(layer.into(), is_shown && can_draw, scene, around.now);
        view.waiting = waiting;
        view.drawn = view.running
            && can_draw
            && (view.visible || is_needed || around.previewed == Some(layer));
    }

    fn set(
        &mut self,
        channel: ChannelId,
        visible: bool,
        scene: Option<&Node>,
        now: f64,
    ) -> &mut ChannelView {
        let view = &mut self.channels[channel];
        (view.visible, view.running) = (visible, !(self.frozen && visible));
        view.on_air = visible || self.tapped[channel];
        if view.on_air {
            view.last_visible = Some(now);
        }
        let resting = view.last_visible.is_none_or(|then| now - then > STANDBY_SECONDS);
        let mut players = scene.into_iter().flat_map(Node::scenes);
        let is_small = resting && !players.any(|player| player.instance.keeps_pictures());
        view.size = if is_small { DrawSize::Preview } else { DrawSize::Full };
        [view.slowed, view.skipped, view.paused, view.blank] = [false; 4];
        view
    }
}

/// The layer's scene and those of its effects that are on.
fn players_on<'a>(
    layer: LayerId,
    state: &'a FrameState,
    nodes: &'a [Node],
) -> impl Iterator<Item = &'a Player> {
    let is_on = move |node: &&Node| {
        node.is_scene_of(layer)
            || node.is_in(Rack::Channel(layer.into()))
                && state.slot(node.id.slot).is_some_and(|slot| slot.amount > 0.0)
    };
    nodes.iter().filter(is_on).filter_map(|node| node.player.as_ref())
}

fn hides_all(layer: LayerId, state: &FrameState, around: Circumstances<'_>) -> bool {
    let is_steady = |node: &Node| node.fade.is_none() && node.rest.is_none();
    let is_opaque = |player: &Player| match player.manifest.identity.role {
        crate::show::Role::Scene => player.alpha(around.size) == Alpha::Opaque,
        _ => player.manifest.hints.alpha == Alpha::Opaque,
    };
    state.channels[layer].placement.hides_all()
        && scene_of(around.nodes, layer).is_some_and(is_steady)
        && players_on(layer, state, around.nodes).all(is_opaque)
}
