//! The settings that describe the room and the machine. They stay here when a show travels, and a
//! show from elsewhere cannot set them.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::ShowFolder;
use crate::files::Home;
use crate::files::versioned_file::{self, Versioned};
use crate::report::Report;
use crate::show::preset::{SavedShow, Version};
use crate::show::{Catalog, Keep, RawValues, Show};

const FILE: &str = "machine.yaml";

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Machine {
    version: Version,
    /// By address.
    settings: RawValues,
}

impl Versioned for Machine {}

/// Takes them out of `saved`.
pub(super) fn take_settings(saved: &mut SavedShow) -> RawValues {
    static DECLARED: LazyLock<Show> = LazyLock::new(|| Show::new(Catalog::default()));
    let is_shows =
        |address: &str| DECLARED.control(address).is_some_and(|own| own.spec.keep != Keep::Venue);
    let (own, machines) =
        std::mem::take(&mut saved.settings).into_iter().partition(|(address, _)| is_shows(address));
    saved.settings = own;
    machines
}

/// The first release kept them in the first show.
pub(super) fn read(home: &Home) -> Result<RawValues, Report> {
    let earlier = || Some(take_settings(&mut ShowFolder::first(home).state().ok()??));
    let stored = versioned_file::read::<Machine>(&home.data.join(FILE))?;
    Ok(stored.map(|own| own.settings).or_else(earlier).unwrap_or_default())
}

pub(super) fn write(home: &Home, settings: RawValues) -> Result<(), Report> {
    versioned_file::write(&home.data.join(FILE), &Machine { settings, ..Machine::default() })
}
