//! The show that plays itself: a new scene every so many bars, or on a drop.
//!
//! The next scene is cued on the deck that is off air well before it is due, so the change lands on
//! its bar. When the performer touches the mix, the autopilot yields: it counts its bars afresh
//! from there, lets drops pass, and keeps a scene that they have cued.

use super::history::recalls;
use super::{PresetCommand, bank};
use crate::show::tempo::BAR_BEATS;
use crate::show::{ChannelId, Clip, Command, ParamId, Show, Signal, mix, params};

params! {
    ON: Show = switch("/autopilot/on", "Autopilot", false);
    BARS: Show = int("/autopilot/bars", "Bars", 1, 64, 16);
    WHEN: Show = choice("/autopilot/when", "Change on", ["bars", "drop", "both"]);
    SOURCE: Show = choice("/autopilot/source", "Play", ["scenes", "favourites", "set"]);
    SHUFFLE: Show = switch("/autopilot/shuffle", "Shuffle", true);
}

/// After yielding, the next scene is cued this long before it is due.
const CUE_AHEAD_BEATS: f64 = 4.0;
/// The drop signal jumps past this on a drop.
const DROP_LEVEL: f64 = 0.5;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Autopilot {
    /// None until the next frame begins the count.
    first_beat: Option<f64>,
    yielding: bool,
    cued: bool,
    in_drop: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AutopilotStatus {
    pub bars_left: f64,
    pub yielding: bool,
    pub counts_bars: bool,
}

impl Show {
    /// None while it is off.
    pub fn autopilot(&self) -> Option<AutopilotStatus> {
        let Autopilot { first_beat, yielding, .. } = self.presets.autopilot;
        let beats_gone = first_beat.map_or(0.0, |first| self.signals[Signal::Beats] - first);
        let bars_left = f64::from(self.number(BARS)) - beats_gone / BAR_BEATS;
        let counts_bars = self.choice_at(WHEN) != "drop";
        self.is_on(ON).then_some(AutopilotStatus { bars_left, yielding, counts_bars })
    }

    fn choice_at(&self, id: ParamId) -> &str {
        let control = self.param(id);
        control.spec.chosen(control.value).map_or("", |choice| &choice.id)
    }

    pub(super) fn autopilot_changed(&mut self, id: ParamId) {
        if id == SOURCE || (id == ON && !self.is_on(ON)) {
            self.presets.autopilot = Autopilot::default();
        }
    }

    pub(super) fn yield_autopilot(&mut self, command: &Command) {
        let loaded = command.loads_channel().filter(|own| matches!(own, ChannelId::Deck(_)));
        let mixes = match command {
            Command::Control { address, .. } => self.find(address).is_some_and(|id| {
                [mix::CROSSFADE, mix::CUT, mix::AUTO].contains(&id) || recalls(id)
            }),
            Command::Preset(PresetCommand::Recall { .. } | PresetCommand::Step(_)) => true,
            _ => false,
        };
        if self.is_on(ON) && (mixes || loaded.is_some()) {
            let cued = loaded == Some(self.on_air().other().into());
            let pilot = &mut self.presets.autopilot;
            *pilot = Autopilot { first_beat: None, yielding: true, cued, ..*pilot };
        }
    }

    pub(super) fn run_autopilot(&mut self) {
        let in_drop = self.signals[Signal::Drop] > DROP_LEVEL;
        let dropped = !std::mem::replace(&mut self.presets.autopilot.in_drop, in_drop) && in_drop;
        if !self.is_on(ON) {
            return;
        }
        let bar_start = self.signals[Signal::Beats] - self.signals[Signal::BarPhase] * BAR_BEATS;
        self.presets.autopilot.first_beat.get_or_insert(bar_start);
        let Some(status) = self.autopilot() else { return };
        let from_set = self.choice_at(SOURCE) == "set";
        if self.auto_fade.is_some() || self.morph_progress().is_some() {
            return;
        }
        let off_air = self.on_air().other();
        let may_cue = !status.yielding || status.bars_left * BAR_BEATS <= CUE_AHEAD_BEATS;
        let on_drop = dropped && !status.yielding && self.choice_at(WHEN) != "bars";
        let due = on_drop || (status.counts_bars && status.bars_left <= 0.0);
        let broken = due && self.scene(off_air).failed.is_some();
        if !from_set && may_cue && (!self.presets.autopilot.cued || broken) {
            self.cue_next_scene();
        }
        self.presets.autopilot.yielding &= status.bars_left > 0.0;
        if !due {
            return;
        }
        let nearest_bar = bar_start + self.signals[Signal::BarPhase].round() * BAR_BEATS;
        self.presets.autopilot =
            Autopilot { first_beat: Some(nearest_bar), in_drop, ..Autopilot::default() };
        if from_set {
            let beats = self.number(bank::MORPH).max(self.number(mix::BEATS));
            self.step_set(1, if on_drop { 0.0 } else { beats });
        } else if on_drop && self.scene(off_air).loading.is_none() {
            self.mix_changed(mix::CUT);
        } else {
            self.start_auto_fade(off_air);
        }
    }

    fn cue_next_scene(&mut self) {
        self.presets.autopilot.cued = true;
        let mut random = self.random();
        let (scenes, bank) = (self.catalog.scenes.clone(), self.presets.bank.clone());
        let is_favourite = |id: &String| bank.favourites.contains(id);
        let deck = self.on_air().other().into();
        let all = scenes.iter().map(|scene| &scene.id).filter(|id| self.catalog.suits(deck, id));
        let only_favourites =
            self.choice_at(SOURCE) == "favourites" && all.clone().any(is_favourite);
        let mut pool: Vec<&String> =
            all.filter(|id| !only_favourites || is_favourite(id)).collect();

        let (on_air, off_air) = (self.scene(self.on_air()), self.scene(self.on_air().other()));
        let failed = off_air.failed.as_ref().map(|(request, _)| &request.clip.content);
        let last = failed.or(on_air.content());
        if let Some(position) = pool.iter().position(|id| last.is_some_and(|last| **last == ***id))
        {
            pool.rotate_left(position + 1);
        }
        if self.is_on(SHUFFLE) {
            random.shuffle(&mut pool);
            pool.sort_by_key(|id| off_air.content().is_some_and(|old| **old == ***id));
        }
        let is_new = |id: &&&String| on_air.content().is_none_or(|playing| **playing != ****id);
        if let Some(id) = pool.iter().find(is_new).or(pool.first()) {
            self.request(self.scene_index(self.on_air().other()), Clip::new(id));
        }
    }
}
