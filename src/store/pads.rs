//! Where each preset and set list stands. One that comes or goes moves no other preset.

use serde::{Deserialize, Serialize};

use crate::files::versioned_file::Versioned;
use crate::show::preset::{Bank, Version};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Pads {
    version: Version,
    /// Preset ids, with gaps. One whose file is absent or damaged keeps its pad.
    pads: Vec<Option<String>>,
    /// Only what is shipped can be hidden.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hidden: Vec<String>,
    sets: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hidden_sets: Vec<String>,
}

impl Versioned for Pads {}

impl Pads {
    /// Gives what is new in `bank` the first free places.
    pub fn place(&mut self, bank: &Bank) {
        for id in bank.presets.keys() {
            if self.hidden.contains(id) && !bank.own.contains(id) {
                self.free(id);
            } else if !self.pads.iter().flatten().any(|own| own == id) {
                match self.pads.iter().position(Option::is_none) {
                    Some(free) => self.pads[free] = Some(id.clone()),
                    None => self.pads.push(Some(id.clone())),
                }
            }
        }
        self.pads.truncate(self.pads.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
        let new: Vec<String> =
            bank.sets.keys().filter(|id| !self.sets.contains(id)).cloned().collect();
        self.sets.extend(new);
    }

    /// A hidden preset stays in the bank, for the set lists and mappings that name it.
    pub fn arrange(mut self, bank: &mut Bank) {
        self.place(bank);

        bank.sets.sort_by_cached_key(|id, _| self.sets.iter().position(|own| own == id));
        bank.pads = Some(self.pads);
    }

    pub fn free(&mut self, id: &str) {
        self.pads.iter_mut().for_each(|pad| _ = pad.take_if(|own| own == id));
    }

    /// It trades places with what is there.
    pub fn move_preset(&mut self, id: &str, to: usize) {
        if let Some(from) = self.pads.iter().position(|pad| pad.as_deref() == Some(id)) {
            self.pads.resize(self.pads.len().max(to + 1), None);
            self.pads.swap(from, to);
        }
    }

    pub fn swap_sets(&mut self, pair: &[String; 2]) {
        if let [Some(a), Some(b)] =
            pair.each_ref().map(|id| self.sets.iter().position(|own| own == id))
        {
            self.sets.swap(a, b);
        }
    }
}
