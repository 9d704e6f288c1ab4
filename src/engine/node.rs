//! A node is the engine's side of a slot: the player that runs in it, and the loads meant for it.

use std::time::Instant;

use super::loading::{Backoff, LoadRequest};
use super::player::Player;
use crate::gpu::Recorder;
use crate::show::{ChannelId, Deck, Place, Rack, Show, Slot, SlotId, TONE_MAP};

/// How long a renewed player takes to replace the old one.
const RENEWAL_SECONDS: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeId {
    pub slot: SlotId,
    /// An HDR effect has one slot, and a node for each scene that runs it: this is that scene's.
    pub copy_for: Option<SlotId>,
}

/// One player giving way to another. Either may be absent, on a layer that fills or empties.
pub struct Dissolve {
    pub outgoing: Option<Player>,
    seconds: f64,
    progress: f64,
}

impl Dissolve {
    pub fn renewal(outgoing: Player) -> Self {
        Self { outgoing: Some(outgoing), seconds: RENEWAL_SECONDS, progress: 0.0 }
    }

    pub fn advance(&mut self, seconds: f64) {
        self.progress = (self.progress + seconds / self.seconds).min(1.0);
    }

    /// One of no length is over as soon as what comes can be drawn.
    pub fn advance_or_cut(&mut self, seconds: f64) {
        if self.seconds > 0.0 { self.advance(seconds) } else { self.progress = 1.0 }
    }

    pub fn is_over(&self) -> bool {
        self.progress >= 1.0
    }

    /// How much of the picture is still the outgoing player's.
    pub fn left(&self) -> f64 {
        let left = 1.0 - self.progress;
        left * left * (3.0 - 2.0 * left)
    }
}

pub struct Node {
    pub id: NodeId,
    pub place: Place,
    /// The one that it draws on.
    pub channel: Option<ChannelId>,
    /// The latest request, until it plays or is withdrawn.
    pub wanted: Option<LoadRequest>,
    /// What made the player.
    pub playing: Option<LoadRequest>,
    pub player: Option<Player>,
    /// From the same content with old clocks.
    pub renewal: Option<Dissolve>,
    /// From what a layer showed before.
    pub fade: Option<Dissolve>,
    /// A reload or a renewal is under way.
    pub is_reloading: bool,
    /// The serial of the last request seen, and when it came.
    pub last_request: Option<(u64, Instant)>,
    /// Whether it is to be drawn in this frame, and whether it was in the last.
    pub active: bool,
    pub was_active: bool,
    /// It would be drawn, but its channel sits this frame out.
    pub skipped: bool,
    /// What it drew while it was kept small is no use at its new size.
    pub starts_afresh: bool,
    /// After a failure in a frame it rests until then.
    pub rest: Option<(f64, Backoff)>,
}

impl Node {
    pub fn new(id: NodeId, place: Place) -> Self {
        Self {
            id,
            channel: place.channel(),
            place,
            wanted: None,
            playing: None,
            player: None,
            renewal: None,
            fade: None,
            is_reloading: false,
            last_request: None,
            active: false,
            was_active: false,
            skipped: false,
            starts_afresh: false,
            rest: None,
        }
    }

    pub fn slot<'a>(&self, show: &'a Show) -> Option<&'a Slot> {
        show.slot_with_id(self.id.slot)
    }

    pub fn is_in(&self, rack: Rack) -> bool {
        matches!(self.place, Place::Effect(own, _) if own == rack)
    }

    pub fn is_scene_of(&self, channel: impl Into<ChannelId>) -> bool {
        self.place == Place::Scene(channel.into())
    }

    pub fn is_on_layer(&self) -> bool {
        self.channel.and_then(ChannelId::layer).is_some()
    }

    /// Of an HDR effect's nodes, only deck A's answers to the show.
    pub fn speaks_for_slot(&self) -> bool {
        self.id.copy_for.is_none() || self.channel == Some(Deck::A.into())
    }

    pub fn is_tone_map(&self) -> bool {
        matches!(&self.place, Place::Effect(Rack::Hdr, id) if id == TONE_MAP)
    }

    /// Its player, and the one that a layer is fading from.
    pub fn scenes(&self) -> impl Iterator<Item = &Player> + Clone {
        self.player.iter().chain(self.fade.as_ref().and_then(|fade| fade.outgoing.as_ref()))
    }

    /// Those that follow the slot's controls.
    pub fn own_players(&mut self) -> impl Iterator<Item = &mut Player> {
        self.player.iter_mut().chain(self.renewal.as_mut().and_then(|own| own.outgoing.as_mut()))
    }

    pub fn players(&mut self) -> impl Iterator<Item = &mut Player> {
        let dissolves = self.renewal.iter_mut().chain(&mut self.fade);
        self.player.iter_mut().chain(dissolves.filter_map(|own| own.outgoing.as_mut()))
    }

    pub fn forget_bindings(&mut self) {
        self.players().for_each(|player| player.instance.forget_bindings());
    }

    /// Fades a layer to `next`. Two pictures are mixed at most, so the fainter of an unfinished
    /// fade is returned, to be freed.
    pub fn fade_to(&mut self, next: Option<Player>, seconds: f64) -> Option<Player> {
        let current = std::mem::replace(&mut self.player, next);
        let (mut outgoing, progress, dropped) = match self.fade.take() {
            None => (current, 0.0, None),
            Some(Dissolve { outgoing: None, progress, .. }) => (current, 1.0 - progress, None),
            Some(fade) if fade.progress < 0.5 || current.is_none() => {
                (fade.outgoing, fade.progress, current)
            }
            Some(fade) => (current, 0.0, fade.outgoing),
        };
        outgoing.iter_mut().for_each(Player::release_triggers);
        let progress = if outgoing.is_some() { progress } else { 0.0 };
        self.fade = Some(Dissolve { outgoing, seconds, progress });
        dropped
    }

    /// Trails from the last time that an effect was on would flash up.
    pub fn begin(&mut self, recorder: &mut Recorder<'_>) {
        let returns = !self.was_active && !matches!(self.place, Place::Scene(_));
        let returns = std::mem::take(&mut self.starts_afresh) || returns;
        if let Some(player) = self.player.as_mut().filter(|own| returns && own.inputs.frame > 0) {
            player.instance.clear_history(recorder);
            player.inputs.frame = 0;
        }
    }
}

pub fn scene_of(nodes: &[Node], channel: impl Into<ChannelId>) -> Option<&Node> {
    let channel = channel.into();
    nodes.iter().find(|node| node.is_scene_of(channel))
}
