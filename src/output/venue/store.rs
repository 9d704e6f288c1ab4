//! The venue in use and those that are saved by name. One thread reads and writes them.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use serde::Deserialize;

use super::{Destination, Venue, file};
use crate::files::versioned_file::{self, Versioned, file_stem};
use crate::files::{Home, Location, Reads};
use crate::report::{Notices, Report};

const IN_USE: &str = "outputs.yaml";
const FOLDER: &str = "venues";
/// What the venue in use is saved as when another is opened or begun.
pub const PREVIOUS: &str = "Previous";
const SECOND: &str = "Second Lumadeck";
const PERIOD: Duration = Duration::from_millis(250);

/// All that was kept of the output before there were venues, apart from its controls.
#[derive(Deserialize)]
struct ProjectorFile {
    #[serde(rename = "version")]
    _version: u32,
    #[serde(default)]
    output: ProjectorChoice,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct ProjectorChoice {
    monitor: Option<String>,
    windowed: bool,
}

impl Versioned for ProjectorFile {}

pub enum Request {
    /// This is the venue in use.
    Keep(Arc<Venue>),
    /// Under its own name.
    Save(Arc<Venue>),
    Open(PathBuf),
    Delete(PathBuf),
    End,
}

pub enum News {
    Opened(Venue),
    /// The file that was opened last has been saved again.
    Reread(Venue),
    /// Each saved venue's name and file.
    Saved(Vec<(String, PathBuf)>),
}

pub struct VenueFiles {
    data: PathBuf,
    notices: Notices,
    /// What the file of the venue in use holds.
    kept: Option<Arc<Venue>>,
    /// The file that was opened last, which is opened again when it is saved.
    watched: Option<(PathBuf, Reads)>,
    pub watches: bool,
    /// Another Lumadeck keeps the venue in use, so this one keeps its own among the saved ones.
    pub is_second: bool,
}

impl VenueFiles {
    pub fn new(home: &Home, notices: Notices) -> Self {
        Self {
            data: home.data.clone(),
            notices,
            kept: None,
            watched: None,
            watches: true,
            is_second: false,
        }
    }

    /// The venue of the last run. With none, a plain one on the monitor that an earlier release kept,
    /// and `frame` gives its output what the controls say.
    pub fn last_used(&mut self, frame: impl FnOnce(&mut Venue)) -> Venue {
        let path = self.data.join(IN_USE);
        let read = path.exists().then(|| file::read_own(&path));
        let venue = read.and_then(|read| self.posted(read)).unwrap_or_else(|| {
            let earlier = versioned_file::read::<ProjectorFile>(&self.data.join("projector.yaml"));
            let mut venue = Venue::default();
            venue.outputs[0].to = match self.posted(earlier).flatten().map(|own| own.output) {
                Some(ProjectorChoice { windowed: true, .. }) => Destination::Window,
                Some(ProjectorChoice { monitor: Some(name), .. }) => Destination::Monitor(name),
                _ => Destination::Auto,
            };
            frame(&mut venue);
            venue
        });
        self.kept = Some(Arc::new(venue.clone()));
        venue
    }

    /// None if the file is wrong, which is reported. The venue that it replaces is saved.
    pub fn open(&mut self, path: &Path) -> Option<Venue> {
        let (read, reads) = Reads::record(|| file::read(path));
        let was_watched = self.watched.take().is_some_and(|(own, _)| own == path);
        let is_saved = path.starts_with(self.data.join(FOLDER));
        self.watched = (self.watches && !is_saved).then(|| (path.to_owned(), reads));
        let (mut venue, left_out) = self.posted(read)?;
        left_out.into_iter().for_each(|report| self.notices.post(report));
        if venue.name.is_empty() {
            venue.name = Location::disk(path).stem().into_owned();
        }
        let is_worth_keeping = |own: &&Venue| **own != venue && **own != Venue::default();
        if let Some(replaced) =
            self.kept.as_deref().filter(|_| !was_watched).filter(is_worth_keeping)
        {
            self.save(&Venue { name: PREVIOUS.into(), ..replaced.clone() });
        }
        Some(venue)
    }

    fn posted<T>(&self, outcome: Result<T, Report>) -> Option<T> {
        outcome.map_err(|report| self.notices.post(report)).ok()
    }

    fn path_of(&self, venue: &Venue) -> PathBuf {
        self.data.join(FOLDER).join(format!("{}.yaml", file_stem(&venue.name)))
    }

    /// What it replaces goes to the bin.
    fn save_keeping_earlier(&self, venue: &Venue) {
        let path = self.path_of(venue);
        let differs = path.exists() && file::read_own(&path).ok().as_ref() != Some(venue);
        if !differs || self.posted(self.move_to_bin(&path)).is_some() {
            self.save(venue);
        }
    }

    fn save(&self, venue: &Venue) {
        let path = self.path_of(venue);
        let is_another = |(name, own): &(String, PathBuf)| *own == path && *name != venue.name;
        // Two names may have one stem.
        if self.list().iter().any(is_another) && self.posted(self.move_to_bin(&path)).is_none() {
            return;
        }
        self.posted(file::write(&path, venue));
    }

    fn move_to_bin(&self, path: &Path) -> Result<PathBuf, Report> {
        let bin = self.data.join(FOLDER).join("bin");
        versioned_file::move_to_free_name(path, &bin.join(path.file_name().unwrap_or_default()))
    }

    fn list(&self) -> Vec<(String, PathBuf)> {
        let files = Location::disk(self.data.join(FOLDER)).entries().into_iter();
        let named = |own: Location| {
            let name = file::read_own(own.path()).map(|venue| venue.name).unwrap_or_default();
            (if name.is_empty() { own.stem().into_owned() } else { name }, own.path().to_owned())
        };
        files.filter(|own| matches!(&*own.extension(), "yaml" | "yml" | "xml")).map(named).collect()
    }

    fn serve(&mut self, inbox: &Receiver<Request>, news: &Sender<News>) {
        let mut listed: Option<Reads> = None;
        loop {
            if listed.as_ref().is_none_or(Reads::any_changed) {
                let (saved, reads) = Reads::record(|| self.list());
                listed = Some(reads);
                _ = news.send(News::Saved(saved));
            }
            let first = inbox.recv_timeout(PERIOD).ok();
            let (mut newest, mut ends) = (None, false);
            for request in first.into_iter().chain(inbox.try_iter()) {
                listed.take_if(|_| !matches!(request, Request::Keep(_)));
                match request {
                    Request::Keep(venue) => newest = Some(venue),
                    Request::Save(venue) => self.save_keeping_earlier(&venue),
                    Request::Delete(path) => _ = self.posted(self.move_to_bin(&path)),
                    Request::Open(path) => {
                        self.keep(newest.take());
                        _ = self.open(&path).map(|venue| news.send(News::Opened(venue)));
                    }
                    Request::End => ends = true,
                }
            }
            self.keep(newest);
            if let Some((path, _)) = self.watched.clone().filter(|(_, reads)| reads.any_changed()) {
                _ = self.open(&path).map(|venue| news.send(News::Reread(venue)));
            }
            if ends {
                return;
            }
        }
    }

    fn keep(&mut self, venue: Option<Arc<Venue>>) {
        if let Some(venue) = venue.filter(|venue| Some(venue) != self.kept.as_ref()) {
            match self.is_second {
                true => self.save(&Venue { name: SECOND.into(), ..Venue::clone(&venue) }),
                false => _ = self.posted(file::write(&self.data.join(IN_USE), &venue)),
            }
            self.kept = Some(venue);
        }
    }

    pub fn start(mut self) -> std::io::Result<VenueStore> {
        let (requests, inbox) = crossbeam_channel::unbounded();
        let (outbox, news) = crossbeam_channel::unbounded();
        let thread = std::thread::Builder::new().name("venues".into()).spawn(move || {
            while let Err(report) =
                Report::catch("saving the outputs", || self.serve(&inbox, &outbox))
            {
                self.notices.post(report);
                std::thread::sleep(PERIOD);
            }
        })?;
        Ok(VenueStore { requests, news, thread: Some(thread) })
    }
}

pub struct VenueStore {
    pub requests: Sender<Request>,
    pub news: Receiver<News>,
    thread: Option<JoinHandle<()>>,
}

impl VenueStore {
    /// Waits for the last save.
    pub fn finish(&mut self) {
        _ = self.requests.send(Request::End);
        _ = self.thread.take().map(JoinHandle::join);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_monitor_of_an_earlier_release_is_the_first_outputs() {
        let (home, notices) =
            (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/1"), Notices::default());
        let venue = VenueFiles::new(&Home::under(&home), notices.clone())
            .last_used(|own| own.outputs[0].flip_x = true);
        assert!(venue.outputs[0].flip_x && notices.history().is_empty());
        assert_eq!(venue.outputs[0].monitor(), Some("DUMMY1"));
    }

    #[test]
    fn a_second_lumadeck_keeps_its_venue_beside_the_firsts() {
        let folder = tempfile::tempdir().unwrap();
        for (is_second, side) in [(false, 1), (true, 2)] {
            let mut files = VenueFiles {
                is_second,
                ..VenueFiles::new(&Home::under(folder.path()), Notices::default())
            };
            files.keep(Some(Venue { canvas: Some([side; 2]), ..Venue::default() }.into()));
        }
        let canvas = |name| file::read_own(&folder.path().join(name)).unwrap().canvas;
        assert_eq!(
            [IN_USE, "venues/second-lumadeck.yaml"].map(canvas),
            [Some([1; 2]), Some([2; 2])]
        );
    }

    #[test]
    fn nothing_is_lost_to_an_opened_venue_a_like_name_or_a_damaged_file() {
        let (folder, notices) = (tempfile::tempdir().unwrap(), Notices::default());
        let (path, mut files) = (
            |name: &str| folder.path().join(name),
            VenueFiles::new(&Home::under(folder.path()), notices.clone()),
        );
        std::fs::write(path(IN_USE), "version: 1\ncanvas: [0, 0]").unwrap();
        assert_eq!(files.last_used(|_| ()), Venue::default());
        assert_eq!(notices.history()[0].report.details().line, Some(2));
        let named = |name: &str, side| Venue {
            name: name.into(),
            canvas: Some([side; 2]),
            ..Venue::default()
        };
        files.keep(Some(named("Hall", 1).into()));
        assert!(path("outputs.yaml.damaged").exists());

        [named("../Club!", 2), named("club", 3)].iter().for_each(|venue| files.save(venue));
        assert_eq!(files.open(&path("venues/club.yaml")), Some(named("club", 3)));
        assert_eq!(files.list().iter().map(|own| &*own.0).collect::<Vec<_>>(), ["club", PREVIOUS]);
        let canvas = |name| file::read_own(&path(name)).unwrap().canvas;
        assert_eq!(
            ["venues/previous.yaml", "venues/bin/club.yaml"].map(canvas),
            [Some([1; 2]), Some([2; 2])]
        );
        [4, 4, 5].into_iter().for_each(|side| files.save_keeping_earlier(&named("Barn", side)));
        assert_eq!(
            ["venues/bin/barn.yaml", "venues/barn.yaml"].map(canvas),
            [Some([4; 2]), Some([5; 2])]
        );
    }
}
