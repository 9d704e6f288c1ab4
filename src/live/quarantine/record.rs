//! Which content a fault is laid to. This is the file `quarantine.yaml`, and plain decisions about it.

use serde::{Deserialize, Serialize};

use crate::report::Report;
use crate::show::preset::Version;
use crate::store::versioned_file::Versioned;

/// Two faults further apart than this are the machine's doing.
const MEMORY_SECONDS: i64 = 600;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fault {
    DeviceLoss,
    Crash,
    /// The GPU took work and never finished it.
    Hang,
}

/// Content that is loading or playing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Suspect {
    pub content: String,
    pub is_shipped: bool,
    pub is_on_air: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SetAside {
    pub content: String,
    pub fault: Fault,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    version: Version,
    pub set_aside: Vec<SetAside>,
    /// What was in use at the last fault, the likeliest cause first.
    suspects: Vec<String>,
    /// In seconds since 1970.
    last_fault: i64,
}

impl Versioned for Record {}

impl Record {
    /// `in_use` has the newest arrival first. Returns what is now set aside.
    pub fn blame(&mut self, fault: Fault, in_use: &[Suspect], now: i64) -> Option<SetAside> {
        let is_free =
            |own: &&Suspect| self.set_aside.iter().all(|aside| aside.content != own.content);
        let mut suspects: Vec<&Suspect> = in_use.iter().filter(is_free).collect();
        suspects.sort_by_key(|own| own.is_shipped);
        // A restart loads in any order, so the order of the earlier fault counts.
        let is_recent = now.abs_diff(self.last_fault) < MEMORY_SECONDS.unsigned_abs();
        let earlier = self.suspects.iter().filter(|_| is_recent);
        let twice = { earlier }.find(|content| suspects.iter().any(|own| own.content == **content));
        // A second hang would cost the room as long again, and it loses nothing by what is off air.
        let unseen =
            suspects.iter().find(|own| fault == Fault::Hang && !own.is_shipped && !own.is_on_air);
        let culprit = unseen.map(|own| &own.content).or(twice).cloned();
        let culprit = culprit.map(|content| SetAside { content, fault });
        self.set_aside.extend(culprit.clone());
        let others = suspects.iter().map(|own| own.content.clone());
        self.suspects =
            others.filter(|own| culprit.as_ref().is_none_or(|it| it.content != *own)).collect();
        self.last_fault = now;
        culprit
    }
}

impl SetAside {
    pub fn reason(&self) -> &'static str {
        match self.fault {
            Fault::DeviceLoss => "was playing twice when the GPU was lost",
            Fault::Crash => "was playing twice when the show crashed",
            Fault::Hang => "was being drawn when the GPU hung",
        }
    }

    pub fn report(&self) -> Report {
        let message = format!("`{}` {}, and is set aside", self.content, self.reason());
        Report::error("ERR_SET_ASIDE", message).in_file(&self.content).hint(
            "It may be too heavy for this GPU. To try it again, release it under Set up, System.",
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A capital is on air, and a digit is shipped.
    fn blame(record: &mut Record, fault: Fault, in_use: &str, now: i64) -> String {
        let suspect = |letter: char| Suspect {
            content: letter.to_lowercase().collect(),
            is_shipped: letter.is_numeric(),
            is_on_air: letter.is_uppercase(),
        };
        let in_use: Vec<_> = in_use.chars().map(suspect).collect();
        record.blame(fault, &in_use, 10_000 + now).map(|own| own.content).unwrap_or_default()
    }

    #[test]
    fn the_newest_of_the_users_own_goes_at_the_second_fault_in_ten_minutes() {
        let record = &mut Record::default();
        assert_eq!(blame(record, Fault::Crash, "1Ab", 0), "");
        assert_eq!(blame(record, Fault::DeviceLoss, "1Ab", 700), "");
        assert_eq!(blame(record, Fault::Crash, "b1A", 705), "a");
        assert_eq!(blame(record, Fault::Crash, "1Ab", 710), "b");
    }

    #[test]
    fn one_hang_is_enough_for_what_is_off_air() {
        assert_eq!(blame(&mut Record::default(), Fault::Hang, "1Abc", 0), "b");
        let record = &mut Record::default();
        assert_eq!([0, 70].map(|now| blame(record, Fault::Hang, "1A", now)), ["", "a"]);
    }
}
