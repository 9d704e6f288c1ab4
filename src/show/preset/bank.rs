//! The presets, set lists, looks and favourites that the show can reach by name, and the controls
//! that play them. `store` reads them from disk and hands them over whole.

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::file::or_empty;
use super::{ChannelPreset, Preset, Version};
use crate::files::same_key;
use crate::report::{Report, suggest};
use crate::show::{
    Change, ChannelId, Choice, Clip, Control, ControlSpec, ParamId, RawValues, Show, params,
};

params! {
    /// The saved show names the preset, and does not recall it again.
    RECALL: Nowhere = choice("/preset/recall", "Preset", []);
    MORPH: Show = float("/preset/morph", "Morph", 0.0, 32.0, 0.0);
    NEXT: Nowhere = trigger("/preset/next", "Next preset");
    PREVIOUS: Nowhere = trigger("/preset/previous", "Previous preset");
    SET_LIST: Show = choice("/set/list", "Set list", []);
    SET_NEXT: Nowhere = trigger("/set/next", "Next in set");
    SET_PREVIOUS: Nowhere = trigger("/set/previous", "Previous in set");
}

/// Followed by a preset's id: a pad that keeps its preset when others come and go.
pub const PLAY: &str = "/preset/play/";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Bank {
    pub presets: IndexMap<String, Preset>,
    /// The ids of the presets that are the user's files, not shipped ones.
    pub own: BTreeSet<String>,
    /// The id on each pad, with gaps. With none, every preset has a pad, in order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pads: Option<Vec<Option<String>>>,
    pub sets: IndexMap<String, SetList>,
    /// By scene, then by the look's name.
    pub looks: IndexMap<String, IndexMap<String, RawValues>>,
    /// Library ids.
    pub favourites: BTreeSet<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SetList {
    pub version: Version,
    #[serde(deserialize_with = "or_empty")]
    pub name: String,
    pub steps: Vec<SetStep>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SetStep {
    pub preset: String,
    /// In beats. Left out, `/preset/morph` decides.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub morph: Option<f32>,
}

impl Bank {
    pub fn pad_count(&self) -> usize {
        self.pads.as_ref().map_or(self.presets.len(), Vec::len)
    }

    /// The preset on a pad, counted from 0.
    pub fn on_pad(&self, index: usize) -> Option<(&String, &Preset)> {
        match &self.pads {
            Some(pads) => self.presets.get_key_value(pads.get(index)?.as_ref()?),
            None => self.presets.get_index(index),
        }
    }

    pub fn pad_of(&self, id: &str) -> Option<usize> {
        (0..self.pad_count()).find(|&index| self.on_pad(index).is_some_and(|(own, _)| own == id))
    }

    /// An empty pad is a choice too, so that the others keep their numbers.
    fn pad_choices(&self) -> Arc<[Choice]> {
        let pad = |index: usize| match self.on_pad(index) {
            Some((id, preset)) => (id.clone(), preset.name.clone()),
            None => (format!("(empty pad {})", index + 1), String::new()),
        };
        let pads: Vec<_> = (0..self.pad_count()).map(pad).collect();
        choices(pads.iter().map(|(id, name)| (id, name)))
    }

    /// A copied file has the name of its original, and is told from it by its id.
    fn set_choices(&self) -> Arc<[Choice]> {
        let label = |(id, set): (&String, &SetList)| {
            let is_shared = self.sets.values().filter(|own| own.name == set.name).count() > 1;
            if is_shared { format!("{} ({id})", set.name) } else { set.name.clone() }
        };
        choices(self.sets.keys().zip(&self.sets.iter().map(label).collect::<Vec<_>>()))
    }

    /// By its id or its name, in any case.
    pub fn find(&self, name: &str) -> Result<(&String, &Preset), Report> {
        let alike =
            |(id, preset): &(&String, &Preset)| same_key(id, name) || same_key(&preset.name, name);
        let exact = self.presets.get_key_value(name);
        exact.or_else(|| self.presets.iter().find(alike)).ok_or_else(|| {
            Report::warning("ERR_UNKNOWN_PRESET", format!("there is no preset `{name}`"))
                .hint(suggest(name, self.presets.keys().map(String::as_str)))
        })
    }
}

pub(super) fn choices<'a>(named: impl Iterator<Item = (&'a String, &'a String)>) -> Arc<[Choice]> {
    let choice = |(number, (id, name)): (u32, (&String, &String))| Choice {
        id: id.clone(),
        label: if name.is_empty() { id } else { name }.clone(),
        number: number.into(),
    };
    (0..).zip(named).map(choice).collect()
}

impl Show {
    pub fn bank(&self) -> &Bank {
        &self.presets.bank
    }

    /// The trigger that plays the preset with this id.
    pub fn preset_pad(&self, id: &str) -> Option<ParamId> {
        self.find(&format!("{PLAY}{id}"))
    }

    /// The id of the last preset recalled.
    pub fn current_preset(&self) -> Option<&str> {
        self.presets.current.as_deref()
    }

    /// The chosen set list, with its id.
    pub fn set_list(&self) -> Option<(&String, &SetList)> {
        self.bank().sets.get_index(self.param(SET_LIST).value.number() as usize)
    }

    pub fn set_step(&self) -> Option<usize> {
        self.presets.set_step
    }

    /// The scenes of the set list's next step, for the engine to prepare ahead.
    pub fn upcoming(&self) -> &Arc<[Clip]> {
        &self.presets.upcoming
    }

    pub(super) fn set_bank(&mut self, bank: &Bank) {
        let chosen_set = self.set_list().map(|(id, _)| id.clone());
        self.presets.bank = Arc::new(bank.clone());
        self.set_choices(RECALL, &bank.pad_choices());
        self.set_choices(SET_LIST, &bank.set_choices());
        let position = chosen_set.and_then(|id| bank.sets.get_index_of(&id));
        self.presets.set_step = self.presets.set_step.filter(|_| position.is_some());
        self.store(SET_LIST, (position.unwrap_or(0) as f32).into());

        self.controls.retain(|address, _| !address.starts_with(PLAY));
        for (id, preset) in &bank.presets {
            let address = ParamId::intern(&format!("{PLAY}{id}"));
            let spec = ControlSpec::trigger(&address, &preset.name);
            self.controls.insert(address, Control::new(spec));
        }
        ChannelId::all().for_each(|channel| self.offer_looks(channel));
        self.mark_current(self.presets.current.clone().as_deref());
    }

    pub(super) fn mark_current(&mut self, id: Option<&str>) {
        let position = id.and_then(|id| self.bank().pad_of(id));
        self.store(RECALL, position.map_or(-1.0, |position| position as f32).into());
        self.presets.current = id.map(Arc::from);

        let next = self.step_beside(1).and_then(|(_, step)| self.bank().find(&step.preset).ok());
        let scenes = next.into_iter().flat_map(|(_, preset)| {
            let decks = [preset.lead(), preset.lead().other()].map(|deck| preset.deck(deck));
            decks.into_iter().chain(preset.layers.values())
        });
        self.presets.upcoming = scenes.filter_map(ChannelPreset::clip).collect();
    }

    pub(super) fn bank_changed(&mut self, changed: ParamId, change: &Change) -> Vec<Report> {
        let bank = self.presets.bank.clone();
        let position = self.param(RECALL).value.number() as isize;
        let count = bank.pad_count() as isize;
        let at = |position: isize| {
            Some(bank.on_pad(position.checked_rem_euclid(count)? as usize)?.0.as_str())
        };
        let id = match changed {
            // A fader sends the same choice many times, which must not start it again.
            RECALL if matches!(change, Change::Position { .. }) => {
                at(position).filter(|id| Some(*id) != self.current_preset())
            }
            RECALL => at(position),
            NEXT => (1..=count).find_map(|steps| at(position + steps)),
            PREVIOUS => (1..=count).find_map(|steps| at(position.max(0) - steps)),
            SET_NEXT => return self.step_set(1, self.number(MORPH)),
            SET_PREVIOUS => return self.step_set(-1, self.number(MORPH)),
            SET_LIST => {
                self.presets.set_step = None;
                self.mark_current(self.presets.current.clone().as_deref());
                None
            }
            _ => changed.as_str().strip_prefix(PLAY),
        };
        id.map_or_else(Vec::new, |id| self.play_preset(id, self.number(MORPH)))
    }

    /// The set list goes round.
    fn step_beside(&self, steps: isize) -> Option<(usize, &SetStep)> {
        let list = &self.set_list()?.1.steps;
        let index = self.set_step().map_or(steps.min(0), |index| index as isize + steps);
        let index = index.checked_rem_euclid(list.len() as isize)? as usize;
        Some((index, list.get(index)?))
    }

    pub(super) fn step_set(&mut self, steps: isize, usual_beats: f32) -> Vec<Report> {
        let index = self.step_beside(steps).map(|(index, _)| index);
        index.map_or_else(Vec::new, |index| self.play_step(index, usual_beats))
    }

    pub(super) fn play_step(&mut self, index: usize, usual_beats: f32) -> Vec<Report> {
        let step = self.set_list().and_then(|(_, set)| set.steps.get(index).cloned());
        let Some(step) = step else { return Vec::new() };
        self.presets.set_step = Some(index);
        self.play_preset(&step.preset, step.morph.unwrap_or(usual_beats))
    }

    fn play_preset(&mut self, name: &str, beats: f32) -> Vec<Report> {
        let bank = self.presets.bank.clone();
        let found = bank.find(name);
        self.mark_current(found.as_ref().ok().map(|(id, _)| id.as_str()));
        found.map_or_else(|fault| vec![fault], |(_, preset)| self.morph_to(preset, beats))
    }
}
