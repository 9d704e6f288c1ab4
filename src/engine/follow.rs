//! The CPU half of a frame: takes from the show all that the drawing needs, under one short lock,
//! and then runs the scripts without it.

use std::sync::Arc;
use std::time::Instant;

use super::player::MAX_DELTA_SECONDS;
use super::schedule::{Entry, Schedule};
use super::{Engine, FrameTime};
use crate::gpu::Moment;
use crate::graph::Lanes;
use crate::show::{
    AudioFrame, Deck, KeyState, Place, Presses, Rack, Role, SharedShow, Show, mix, output_settings,
};

/// Previews keep moving this long after the performer's last touch of an idle show.
const AWAKE_SECONDS: f64 = 3.0;
/// A deck stays at full size this long after it leaves the air, so that quick cuts resize nothing.
const STANDBY_SECONDS: f64 = 2.0;
/// With no graphics card, a live show has this share of the particles.
const SOFTWARE_QUALITY: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    Loads,
    Modulators,
    Controls,
    /// By the stage's id.
    Script(u64),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct DeckCue {
    /// Whether the room sees any of it.
    pub in_mix: bool,
    /// It is drawn at the size of its preview.
    pub small: bool,
    pub drawn: bool,
    last_in_mix: Option<f64>,
    mouse: Lanes,
}

/// What the show says for this frame.
pub struct Cue {
    pub crossfade: f32,
    pub brightness: f32,
    pub frozen: bool,
    /// Frozen or black: the room sees nothing move.
    pub idle: bool,
    pub flash_limit: bool,
    pub decks: [DeckCue; 2],
    pub keyboard: [KeyState; 256],
    edits: u64,
    advance: Presses,
    awake_until: f64,
}

impl Default for Cue {
    fn default() -> Self {
        Self {
            crossfade: 0.0,
            brightness: 1.0,
            frozen: false,
            idle: false,
            flash_limit: false,
            decks: Default::default(),
            keyboard: [KeyState::default(); 256],
            edits: 0,
            advance: Presses::default(),
            awake_until: 0.0,
        }
    }
}

impl Engine {
    /// Scripts run along the signal path, each after those of the stages that feed its own.
    pub(super) fn reschedule(&mut self) {
        let entry = |key, name: Arc<str>, after| Entry { key, name, before: Vec::new(), after };
        let mut entries = vec![
            Entry {
                before: vec![Task::Modulators],
                ..entry(Task::Loads, "loads".into(), Vec::new())
            },
            entry(Task::Modulators, "clock and modulators".into(), Vec::new()),
            entry(Task::Controls, "controls".into(), vec![Task::Modulators]),
        ];
        let scripted: Vec<_> = self
            .stages
            .iter()
            .filter_map(|stage| Some((stage, stage.player.as_ref().filter(|p| p.has_hooks())?)))
            .collect();
        for (stage, player) in &scripted {
            let feeds = scripted.iter().filter(|(other, _)| match (&stage.place, &other.place) {
                (Place::Effect(..), Place::Scene(_)) if stage.deck == other.deck => true,
                (Place::Effect(Rack::Master, _), Place::Transition) => true,
                _ => stage.deck.is_none() && other.deck.is_some(),
            });
            let after =
                feeds.map(|(other, _)| Task::Script(other.id)).chain([Task::Controls]).collect();
            entries.push(entry(
                Task::Script(stage.id),
                format!("{}: script", player.manifest.identity.name).into(),
                after,
            ));
        }
        match Schedule::new(entries) {
            Ok(schedule) => self.schedule = schedule,
            Err(report) => self.settings.notices.post(report),
        }
    }

    pub(super) fn run_show_tasks(
        &mut self,
        show: &SharedShow,
        audio: &AudioFrame,
        time: FrameTime,
    ) {
        let mut show = show.lock();
        self.run_tasks(|engine, task| {
            match task {
                Task::Loads => engine.follow_slots(&mut show),
                Task::Modulators => show.tick(audio, time.now),
                Task::Controls => engine.take_cue(&mut show, time),
                Task::Script(_) => return false,
            }
            true
        });
    }

    pub(super) fn run_script_tasks(&mut self, audio: &AudioFrame) {
        self.run_tasks(|engine, task| {
            let Some(stage) = engine
                .stages
                .iter_mut()
                .find(|stage| task == Task::Script(stage.id) && stage.active)
            else {
                return false;
            };
            let size = engine
                .composer
                .size_for(stage.deck.is_some_and(|deck| engine.cue.decks[deck as usize].small));
            stage.players().for_each(|player| player.update_hooks(audio, size));
            true
        });
    }

    /// `run` says whether the task was one of its own.
    fn run_tasks(&mut self, mut run: impl FnMut(&mut Self, Task) -> bool) {
        let mut position = 0;
        while let Some(task) = self.schedule.task(position) {
            let began = Instant::now();
            if run(self, task) {
                self.schedule.took(task, began.elapsed());
            }
            position += 1;
        }
    }

    fn take_cue(&mut self, show: &mut Show, time: FrameTime) {
        let cue = &mut self.cue;
        let was_frozen = cue.frozen;
        cue.crossfade = show.number(mix::CROSSFADE);
        cue.flash_limit = show.is_on(mix::FLASH_LIMIT)
            && self
                .stages
                .iter()
                .any(|stage| stage.place == Place::Limiter && stage.player.is_some());
        // The brightness can strobe too, so the limiter, when it is on, is what applies it.
        let brightness = if cue.flash_limit { 1.0 } else { show.number(mix::BRIGHTNESS) };
        cue.brightness = if show.is_on(mix::BLACKOUT) { 0.0 } else { brightness };
        // There is nothing to hold before the first picture.
        cue.frozen = show.is_on(mix::FREEZE) && self.composer.has_picture;
        cue.idle = cue.frozen || cue.brightness == 0.0;
        cue.keyboard = show.keyboard;
        if std::mem::replace(&mut cue.edits, show.edits()) != show.edits()
            || cue.frozen != was_frozen
        {
            cue.awake_until =
                time.now + if self.composer.previews.is_some() { AWAKE_SECONDS } else { 0.0 };
            self.gate.invalidate();
        } else if time.now < cue.awake_until {
            self.gate.invalidate();
        }
        if cue.advance.is_new(show, output_settings::ADVANCE) {
            self.gate.advance();
        }
        self.drawing = self.gate.pass(cue.idle);
        show.store(
            mix::FRAMES,
            ((self.stats.frames_rendered + u64::from(self.drawing)) as f32).into(),
        );
        if self.drawing {
            Deck::BOTH.into_iter().for_each(|deck| self.cue_deck(show, deck, time));
            self.cue_stages(show, time);
        }
    }

    pub(super) fn quality(&self, show: &Show) -> f64 {
        let is_strained = self.gpu.is_software() && !self.offline;
        f64::from(show.number(output_settings::QUALITY))
            * if is_strained { SOFTWARE_QUALITY } else { 1.0 }
    }

    fn cue_deck(&mut self, show: &Show, deck: Deck, time: FrameTime) {
        let scene = self.stages[deck as usize].player.as_ref();
        let share = if deck == Deck::A { 1.0 - self.cue.crossfade } else { self.cue.crossfade };
        let cue = &mut self.cue.decks[deck as usize];
        cue.in_mix = share > 0.0;
        cue.drawn = !(self.cue.frozen && cue.in_mix);
        if cue.in_mix {
            cue.last_in_mix = Some(time.now);
        }
        let resting = cue.last_in_mix.is_none_or(|then| time.now - then > STANDBY_SECONDS);
        cue.small = resting && scene.is_none_or(|player| !player.instance.keeps_pictures());

        let at = deck.addresses();
        let [x, y, ..] =
            show.control(at.mouse).map_or([0.0; 4], |mouse| mouse.live().0.map(f64::from));
        let [.., down_x, down_y] = cue.mouse;
        cue.mouse = match (show.is_on(at.mouse_down), down_x > 0.0) {
            (true, false) => [x, y, x.max(1e-6), y.max(1e-6)],
            (true, true) => [x, y, down_x, -down_y.abs()],
            (false, _) => [x, y, -down_x.abs() + 0.0, -down_y.abs() + 0.0],
        };
    }

    fn cue_stages(&mut self, show: &Show, time: FrameTime) {
        let quality = self.quality(show);
        let moment = Moment {
            real_delta: time.step.min(MAX_DELTA_SECONDS),
            date: time.date,
            quality,
            offline: self.offline,
            ..Moment::default()
        };
        let scene_hints = Deck::BOTH.map(|deck| {
            self.stages[deck as usize]
                .player
                .as_ref()
                .map(|player| Moment::hints_of(&player.manifest.hints))
        });
        let cue = &self.cue;

        for stage in &mut self.stages {
            let Some((slot, playing)) =
                stage.slot(show).and_then(|slot| Some((slot, slot.playing.as_ref()?)))
            else {
                continue;
            };
            let hints = stage.deck.and_then(|deck| scene_hints[deck as usize]);
            let amount = match (&stage.place, playing.manifest.identity.role) {
                (Place::Transition, _) => cue.crossfade,
                (Place::Limiter, _) => show.number(mix::BRIGHTNESS),
                (Place::Scene(_), Role::Transition) => 0.5,
                _ => show.effect_amount(slot),
            };
            let needed = match (&stage.place, stage.deck) {
                (_, Some(deck)) if !cue.decks[deck as usize].drawn || hints.is_none() => false,
                (_, None) if cue.frozen => false,
                (Place::Limiter, _) => cue.flash_limit,
                (Place::Transition, _) => amount > 0.0 && amount < 1.0,
                _ if stage.is_tone_map() => hints.is_some_and(|[linear, ..]| linear > 0.0),
                _ => amount > 0.0,
            };
            let usable =
                stage.playing.as_ref().is_some_and(|order| Arc::ptr_eq(&order.gpu, &self.gpu));
            stage.was_active = stage.active;
            stage.active =
                needed && usable && stage.rest.is_none_or(|(until, _)| time.now >= until);
            if stage.has_dissolved() {
                self.destruction_queue.bury(stage.outgoing.take());
            }
            let mut moment = Moment {
                mouse: cue.decks[stage.deck.unwrap_or(show.on_air()) as usize].mouse,
                ..moment
            };
            moment.scene_hints =
                hints.filter(|_| stage.rack() == Some(Rack::Light)).unwrap_or(moment.scene_hints);
            let (active, rate) = (
                stage.active,
                if let Place::Scene(deck) = stage.place { show.deck_rate(deck) } else { 1.0 },
            );
            for player in stage.players() {
                if active {
                    (player.inputs.moment, player.inputs.amount) = (moment, amount.into());
                    player.read_controls(show, &playing.addresses);
                    player.step(&show.signals, time, rate);
                } else {
                    player.catch_up(show, &playing.addresses);
                    player.rest();
                }
            }
        }
    }
}
