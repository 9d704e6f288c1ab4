//! Keeps the stages in step with the show's slots: what to order, and what to do with what arrives.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::backoff::Backoff;
use super::loader::{Delivery, Order, Purpose};
use super::player::Player;
use super::stage::{Outgoing, Stage};
use super::{Engine, Retain};
use crate::files::Reads;
use crate::report::Report;
use crate::show::{Deck, Place, RawValues, Role, SharedShow, Show, mix};

/// A request this soon after the last waits as long, in case another follows.
const BROWSING_PAUSE: Duration = Duration::from_millis(150);
/// Effects that are off wait this long at the start, for the scenes to have the compiler.
const FIRST_PICTURE_PAUSE: Duration = Duration::from_secs(1);
const IDLE_RANK: u8 = 3;
/// Ids of parked stages, far from those of slots.
const FIRST_PARKED_ID: u64 = 1 << 62;

impl Engine {
    /// Blocks until all that the show asks for plays or has failed. It is not for a live show.
    pub fn settle(&mut self, show: &SharedShow) {
        loop {
            self.follow_slots(&mut show.lock());
            if self.loader.outstanding() == 0 {
                return;
            }
            if let Some(delivery) = self.loader.take(Duration::from_millis(50)) {
                self.receive(&mut show.lock(), delivery);
            }
        }
    }

    pub(super) fn follow_slots(&mut self, show: &mut Show) {
        if show.is_on(mix::FLASH_LIMIT) {
            show.ready_flash_limiter();
        }
        self.match_stages(show);
        for index in 0..self.stages.len() {
            self.order_request(show, index);
            self.order_rebuild(show, index);
        }
        self.park_upcoming(show);
        while let Some(delivery) = self.loader.take(Duration::ZERO) {
            self.receive(show, delivery);
        }
    }

    fn match_stages(&mut self, show: &Show) {
        if self.layout.replace(show.layout()) == Some(show.layout()) {
            return;
        }
        let mut old = std::mem::take(&mut self.stages);
        for new in show.slots().iter().flat_map(Stage::for_slot) {
            let kept =
                old.iter().position(|stage| stage.id == new.id).map(|index| old.swap_remove(index));
            self.stages.push(kept.unwrap_or(new));
        }
        old.into_iter().for_each(|stage| self.close(stage));
        self.reschedule();
    }

    fn close(&self, stage: Stage) {
        self.loader.forget(stage.id, None);
        self.destruction_queue.bury(stage);
    }

    fn is_mid_show(&self) -> bool {
        self.has_picture() && !self.offline
    }

    fn new_order(
        &self,
        show: &Show,
        stage: &Stage,
        serial: u64,
        content: Arc<str>,
        values: RawValues,
    ) -> Order {
        let needed_now = stage.slot(show).is_some_and(|slot| show.effect_amount(slot) > 0.0);
        Order {
            stage: stage.id,
            serial,
            purpose: Purpose::Request,
            role: stage.place.role(),
            content,
            values,
            plan: None,
            gpu: self.gpu.clone(),
            size: self.settings.size,
            quality: self.quality(show),
            mid_show: self.is_mid_show(),
            rank: match stage.deck {
                _ if !needed_now => IDLE_RANK,
                Some(deck) if deck == show.on_air() => u8::from(!stage.is_tone_map()),
                _ => 2,
            },
            not_before: Instant::now(),
            backoff: Backoff::default(),
        }
    }

    fn order_request(&mut self, show: &mut Show, index: usize) {
        let stage = &self.stages[index];
        let Some(slot) = stage.slot(show) else { return };
        let playing_serial = stage.playing.as_ref().map(|order| order.serial);
        let Some(request) = &slot.loading else {
            if stage.speaks_for_slot()
                && slot.failed.is_none()
                && self.stages[index].wanted.take().is_some()
            {
                self.loader.forget(self.stages[index].id, playing_serial);
            }
            return;
        };
        if stage.last_request.is_some_and(|(serial, _)| serial == request.serial) {
            return;
        }
        let mut order = self.new_order(
            show,
            stage,
            request.serial,
            request.content.clone(),
            request.values.clone(),
        );
        let now = order.not_before;
        if self.settings.retain != Retain::Never && order.rank == IDLE_RANK && !self.has_picture() {
            order.not_before += FIRST_PICTURE_PAUSE;
        }
        if self.settings.retain != Retain::Never
            && stage.last_request.is_some_and(|(_, at)| now - at < BROWSING_PAUSE)
        {
            order.not_before += BROWSING_PAUSE;
        }
        self.loader.forget(stage.id, playing_serial);
        self.stages[index].last_request = Some((order.serial, now));
        self.stages[index].wanted = Some(order.clone());
        match self.unpark(&order) {
            Some((player, reads)) => {
                self.receive(show, Delivery { order, result: Ok(player), reads })
            }
            None => self.loader.order(order),
        }
    }

    /// A player's signature is its files and the values compiled into it; the keeper watches the files.
    fn order_rebuild(&mut self, show: &Show, index: usize) {
        let stage = &self.stages[index];
        let (Some(player), Some(slot), false) = (&stage.player, stage.slot(show), stage.reordered)
        else {
            return;
        };
        let Some(playing) = &slot.playing else { return };
        let differs = |&(control, built): &(usize, _)| {
            playing
                .addresses
                .get(control)
                .and_then(|address| show.control(address))
                .is_some_and(|control| control.value != built)
        };
        if player.built_with.iter().any(differs) {
            self.reorder(index, Purpose::Reload, Some(show.values_of(slot)), false);
        } else if player.is_old() && stage.active && stage.outgoing.is_none() {
            self.reorder(index, Purpose::Renewal, Some(show.values_of(slot)), true);
        }
    }

    fn reorder(
        &mut self,
        index: usize,
        purpose: Purpose,
        values: Option<RawValues>,
        same_graph: bool,
    ) {
        let mid_show = self.is_mid_show();
        let stage = &mut self.stages[index];
        let Some(playing) = &stage.playing else { return };
        let retained = same_graph && self.settings.retain != Retain::Never;
        stage.reordered = true;
        self.loader.order(Order {
            purpose,
            plan: stage
                .player
                .as_ref()
                .filter(|_| retained)
                .map(|player| player.instance.plan().clone()),
            values: values.unwrap_or_else(|| playing.values.clone()),
            gpu: self.gpu.clone(),
            size: self.settings.size,
            mid_show,
            ..playing.clone()
        });
    }

    pub fn scenes_newest_first(&self) -> Vec<(Deck, Arc<str>)> {
        let playing = |deck: Deck| Some((deck, self.stages.get(deck as usize)?.playing.as_ref()?));
        let mut scenes: Vec<_> = Deck::BOTH.into_iter().filter_map(playing).collect();
        scenes.sort_by_key(|(_, order)| std::cmp::Reverse(order.serial));
        scenes.into_iter().map(|(deck, order)| (deck, order.content.clone())).collect()
    }

    /// Stops a deck's scene for good, without waiting for another.
    pub fn evict(&mut self, deck: Deck) {
        let stage = &mut self.stages[deck as usize];
        self.loader.forget(stage.id, None);
        self.destruction_queue.bury((stage.player.take(), stage.playing.take()));
    }

    /// Has everything made again on the present device. The old players stay for their clocks.
    pub(super) fn reorder_all(&mut self) {
        self.loader.move_to(&self.gpu);
        for stage in std::mem::take(&mut self.parked) {
            self.close(stage);
        }
        for index in 0..self.stages.len() {
            self.reorder(index, Purpose::Reload, None, true);
            self.stages[index].outgoing = None;
            self.stages[index].last_request = None;
        }
    }

    fn park_upcoming(&mut self, show: &Show) {
        let content = |stage: &Stage| stage.wanted.as_ref().map(|order| order.content.clone());
        while let Some(index) = self
            .parked
            .iter()
            .position(|stage| content(stage).is_none_or(|id| !show.upcoming().contains(&id)))
        {
            let stage = self.parked.swap_remove(index);
            self.close(stage);
        }
        for id in show.upcoming() {
            if self.settings.retain != Retain::Never
                && !self.parked.iter().any(|stage| content(stage).as_ref() == Some(id))
            {
                self.parked_so_far += 1;
                let stage_id = FIRST_PARKED_ID + self.parked_so_far;
                let mut stage = Stage::new(stage_id, stage_id, Place::Scene(Deck::A), None);
                let order = self.new_order(show, &stage, 0, id.clone(), RawValues::new());
                stage.wanted = Some(order.clone());
                self.parked.push(stage);
                self.loader.order(order);
            }
        }
    }

    fn unpark(&mut self, order: &Order) -> Option<(Player, Arc<Reads>)> {
        let fits = |stage: &&mut Stage| {
            stage.wanted.as_ref().is_some_and(|parked| {
                (parked.role, &parked.content) == (order.role, &order.content)
            })
        };
        let stage = self.parked.iter_mut().find(fits)?;
        let player = stage.player.take()?;
        stage.wanted = None;
        Some((player, std::mem::take(&mut stage.reads)))
    }

    pub(super) fn receive(&mut self, show: &mut Show, delivery: Delivery) {
        let Delivery { order, result, reads } = delivery;
        // That is not the content's fault: a live show orders it again on its next device.
        let failed_with_device = result.is_err() && !self.offline && order.gpu.is_lost();
        let current = Arc::ptr_eq(&order.gpu, &self.gpu) && !failed_with_device;
        if let Some(stage) = self.parked.iter_mut().find(|stage| stage.id == order.stage && current)
        {
            (stage.player, stage.reads) = (result.ok(), reads);
            return;
        }
        let of_order = |known: &Option<Order>| {
            known.as_ref().is_some_and(|known| known.serial == order.serial)
        };
        let awaits = |stage: &Stage| {
            stage.id == order.stage && (of_order(&stage.wanted) || of_order(&stage.playing))
        };
        let Some(index) = self.stages.iter().position(awaits).filter(|_| current) else {
            return self.destruction_queue.bury(result);
        };
        let requested = of_order(&self.stages[index].wanted);
        match result.and_then(|player| self.check_role(order.role, player)) {
            Ok(player) => {
                if requested {
                    self.loader.forget(order.stage, Some(order.serial));
                }
                self.loader.watch(Order { purpose: Purpose::Reload, ..order.clone() }, reads, None);
                self.install(show, index, order, player, requested);
            }
            Err(report) => {
                if self.stages[index].speaks_for_slot() {
                    show.load_failed(self.stages[index].key, order.serial, report.clone());
                    self.settings.notices.post(report.clone());
                }
                // It would only fail again: the next try is for another value or another file.
                let stage = &mut self.stages[index];
                if let Some(player) = stage.player.as_mut().filter(|_| !requested) {
                    player.note_built_with(&order.values);
                    stage.reordered = order.purpose == Purpose::Renewal;
                }
                self.loader.watch(order, reads, Some(&report));
            }
        }
    }

    fn check_role(&self, role: Role, player: Player) -> Result<Player, Report> {
        let own = player.manifest.identity.role;
        if own == role || role == Role::Scene && self.composer.stills.is_some() {
            return Ok(player);
        }
        let message = format!(
            "{} is not made for this place: its role is {}, not {}",
            player.manifest.identity.name,
            own.name(),
            role.name()
        );
        let report =
            Report::error("ERR_NO_INPUT", message).in_file(&player.instance.plan().graph.file);
        self.destruction_queue.bury(player);
        Err(report.hint(
            "Put a scene on a deck, an effect in a rack, and a transition between the decks.",
        ))
    }

    fn install(
        &mut self,
        show: &mut Show,
        index: usize,
        order: Order,
        mut player: Player,
        requested: bool,
    ) {
        let stage = &mut self.stages[index];
        let renewal = order.purpose == Purpose::Renewal;
        if let Some(old) = stage.player.as_ref().filter(|_| !requested && !renewal) {
            player.take_over(old);
        }
        if stage.speaks_for_slot() && !renewal {
            show.loaded(stage.key, order.serial, player.manifest.clone())
                .into_iter()
                .for_each(|report| self.settings.notices.post(report));
        }
        if let Some(playing) = stage.slot(show).and_then(|slot| slot.playing.as_ref()) {
            player.catch_up(show, &playing.addresses);
        }
        self.destruction_queue.bury(stage.outgoing.take());
        match stage.player.replace(player) {
            Some(player) if renewal => {
                stage.outgoing = Some(Outgoing { player, seconds: 0.0, picture: None })
            }
            old => self.destruction_queue.bury(old),
        }
        stage.wanted.take_if(|_| requested);
        (stage.playing, stage.reordered, stage.rest) = (Some(order), false, None);
        self.gate.invalidate();
        self.reschedule();
    }
}
