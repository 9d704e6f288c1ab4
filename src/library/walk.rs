//! Finds the content under a folder, however its links loop.

use std::collections::HashMap;

use crate::files::Location;
use crate::formats;

const MAX_FOLDER_DEPTH: usize = 12;
/// Of one folder, by different links. Links that fan out could otherwise multiply without a loop.
const MAX_VISITS: u8 = 4;

/// `location` itself if a format claims it, else all that formats claim in the folders under it.
pub fn content_under(location: &Location) -> Vec<Location> {
    let mut walk = Walk::default();
    walk.enter(location.clone());
    walk.found
}

#[derive(Default)]
struct Walk {
    found: Vec<Location>,
    /// The folders that the walk is inside, resolved.
    open: Vec<Location>,
    visits: HashMap<Location, u8>,
}

impl Walk {
    /// Returns whether a link leads back out of it. Such a folder is listed only once.
    fn enter(&mut self, location: Location) -> bool {
        if formats::front_end(&location).is_some() {
            self.found.push(location);
            return false;
        }
        if self.open.len() >= MAX_FOLDER_DEPTH || !self.open.is_empty() && !location.is_dir() {
            return false;
        }
        let real = location.resolved();
        let visits = self.visits.entry(real.clone()).or_default();
        if *visits >= MAX_VISITS || self.open.iter().any(|own| own.path().starts_with(real.path()))
        {
            return true;
        }
        *visits += 1;
        self.open.push(real.clone());
        let mut loops = false;
        for entry in location.entries() {
            loops |= self.enter(entry);
        }
        self.open.pop();
        if loops {
            self.visits.insert(real, MAX_VISITS);
        }
        loops
    }
}
