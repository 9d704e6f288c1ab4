//! The engine's side of a slot: the player that runs in it, and what is on order for it.

use std::sync::Arc;
use std::time::Instant;

use super::backoff::Backoff;
use super::loader::Order;
use super::player::Player;
use crate::files::Reads;
use crate::gpu::{Blit, Image, ImageSpec, Pictures, Recorder};
use crate::report::Report;
use crate::show::{Deck, Place, Rack, Show, Slot, TONE_MAP};

/// How long a renewed player takes to replace the old one.
const DISSOLVE_SECONDS: f64 = 4.0;

/// A player that is being dissolved away.
pub struct Outgoing {
    pub player: Player,
    pub seconds: f64,
    pub picture: Option<Image>,
}

pub struct Stage {
    /// Unique in the engine.
    pub id: u64,
    pub key: u64,
    pub place: Place,
    /// The deck that it draws on. A light effect has a stage for each.
    pub deck: Option<Deck>,
    /// The latest request, until it plays or is withdrawn.
    pub wanted: Option<Order>,
    /// What made the player.
    pub playing: Option<Order>,
    pub player: Option<Player>,
    pub outgoing: Option<Outgoing>,
    /// Of a parked player, to be watched once it plays.
    pub reads: Arc<Reads>,
    /// A reload or renewal is on order.
    pub reordered: bool,
    /// The serial of the last request seen, and when it came.
    pub last_request: Option<(u64, Instant)>,
    /// Whether it is to be drawn in this frame, and whether it was in the last.
    pub active: bool,
    pub was_active: bool,
    /// After a failure in a frame it rests until then.
    pub rest: Option<(f64, Backoff)>,
}

impl Stage {
    pub fn new(id: u64, key: u64, place: Place, deck: Option<Deck>) -> Self {
        Self {
            id,
            key,
            place,
            deck,
            wanted: None,
            playing: None,
            player: None,
            outgoing: None,
            reads: Arc::default(),
            reordered: false,
            last_request: None,
            active: false,
            was_active: false,
            rest: None,
        }
    }

    pub fn for_slot(slot: &Slot) -> impl Iterator<Item = Self> {
        let decks = match slot.place {
            Place::Effect(Rack::Light, _) => vec![Some(Deck::A), Some(Deck::B)],
            Place::Scene(deck) | Place::Effect(Rack::Deck(deck), _) => vec![Some(deck)],
            _ => vec![None],
        };
        (0..)
            .zip(decks)
            .map(|(copy, deck)| Self::new(slot.key * 2 + copy, slot.key, slot.place.clone(), deck))
    }

    pub fn slot<'a>(&self, show: &'a Show) -> Option<&'a Slot> {
        show.slots().iter().find(|slot| slot.key == self.key)
    }

    pub fn rack(&self) -> Option<Rack> {
        if let Place::Effect(rack, _) = self.place { Some(rack) } else { None }
    }

    /// Of a light effect's two stages, only the first answers to the show.
    pub fn speaks_for_slot(&self) -> bool {
        self.id.is_multiple_of(2)
    }

    pub fn is_tone_map(&self) -> bool {
        matches!(&self.place, Place::Effect(Rack::Light, id) if id == TONE_MAP)
    }

    pub fn players(&mut self) -> impl Iterator<Item = &mut Player> {
        self.player.iter_mut().chain(self.outgoing.as_mut().map(|outgoing| &mut outgoing.player))
    }

    pub fn forget_bindings(&mut self) {
        self.players().for_each(|player| player.instance.forget_bindings());
    }

    pub fn has_dissolved(&self) -> bool {
        self.outgoing
            .as_ref()
            .is_some_and(|outgoing| !self.active || outgoing.seconds >= DISSOLVE_SECONDS)
    }

    /// Trails from the last time that an effect was on would flash up.
    pub fn begin(&mut self, recorder: &mut Recorder<'_>) {
        let returns = !self.was_active && !matches!(self.place, Place::Scene(_));
        if let Some(player) = self.player.as_mut().filter(|own| returns && own.inputs.frame > 0) {
            player.instance.clear_history(recorder);
            player.inputs.frame = 0;
        }
    }

    /// Draws the player, and over it what is left of the one that it renews.
    pub fn draw(
        &mut self,
        recorder: &mut Recorder<'_>,
        pictures: Pictures<'_>,
    ) -> Result<(), Report> {
        self.begin(recorder);
        let Some(player) = &mut self.player else { return Ok(()) };
        draw_player(player, recorder, pictures)?;
        if let Some(Outgoing { player, seconds, picture }) = &mut self.outgoing {
            let spec = ImageSpec::picture(pictures.output.size());
            picture.take_if(|picture| picture.spec != spec);
            let picture = picture.get_or_insert_with(|| Image::new(recorder.gpu, "outgoing", spec));
            draw_player(player, recorder, Pictures { output: picture, ..pictures })?;
            let left = (1.0 - *seconds / DISSOLVE_SECONDS).max(0.0);
            recorder.blit(
                Blit::Mix,
                picture.base(),
                &pictures.output.base().view,
                left * left * (3.0 - 2.0 * left),
            );
            *seconds += player.inputs.moment.real_delta;
        }
        Ok(())
    }
}

pub(super) fn draw_player(
    player: &mut Player,
    recorder: &mut Recorder<'_>,
    pictures: Pictures<'_>,
) -> Result<(), Report> {
    let Player { instance, inputs, .. } = player;
    let drawn = instance
        .prepare(recorder, pictures.output.size(), inputs)
        .and_then(|()| instance.render(recorder, inputs, pictures));
    inputs.hooks.writes.clear();
    inputs.hooks.bytes.clear();
    inputs.frame += 1;
    drawn
}
