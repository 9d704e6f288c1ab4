//! What outlives a run: shows, with their presets and set lists, and the user's looks and favourites.
//!
//! One thread does all the writing. It reads copies of the show and tells it of new files by
//! commands, so neither the projector nor the window ever waits on a disk. Every write is atomic,
//! and nothing that the user made is destroyed: see [`versioned_file`].

mod collect;
mod copy;
mod edit;
mod folder;
mod machine;
mod missing;
mod opening;
mod pads;
mod preset_files;
#[cfg(test)]
mod property_tests;
mod recent;
mod saver;
#[cfg(test)]
mod show_tests;
mod shows;
mod status;
#[cfg(test)]
mod tests;
mod versions;

use std::sync::Arc;
use std::thread::JoinHandle;

use arc_swap::ArcSwap;
use crossbeam_channel::Sender;
use image::RgbaImage;

use self::saver::Saver;
pub use crate::files::versioned_file;
use crate::files::versioned_file::Versioned;
use crate::library::SharedLibrary;
use crate::report::{Notices, Report};
use crate::show::SharedShow;
use crate::show::preset::{Preset, SavedShow, SetList, Version};

pub use collect::{Progress, collect};
pub use edit::{Edit, Removed};
pub use folder::{ShowFolder, holds_show};
pub use missing::Missing;
pub use opening::{OpenShow, recall_command, restore_command};
pub use preset_files::PresetFiles;
pub use shows::ShowEdit;
pub use status::{PAD_PICTURE, Status};
pub use versions::EarlierVersion;

/// The preset of a new show.
const FIRST_PRESET: &str = "default";
const QUEUED_JOBS: usize = 64;

impl Versioned for Preset {
    const NEWEST: u32 = Version::LAYERS.0;
}

impl Versioned for SavedShow {
    const NEWEST: u32 = Version::LAYERS.0;
}

impl Versioned for SetList {}

enum Job {
    Edit(Edit),
    Show(ShowEdit),
    /// For the pad of the preset that was saved last.
    PadPicture(Arc<RgbaImage>),
    End,
}

/// How other threads reach the one that saves. Nothing here waits.
#[derive(Clone)]
pub struct StoreRemote {
    jobs: Sender<Job>,
    status: Arc<ArcSwap<Status>>,
    notices: Notices,
}

impl StoreRemote {
    pub fn edit(&self, edit: Edit) {
        self.send(Job::Edit(edit));
    }

    pub fn edit_show(&self, edit: ShowEdit) {
        self.send(Job::Show(edit));
    }

    /// For the pad of the preset that was saved last.
    pub fn keep_pad_picture(&self, picture: RgbaImage) {
        self.send(Job::PadPicture(Arc::new(picture)));
    }

    pub fn status(&self) -> Arc<Status> {
        self.status.load_full()
    }

    fn send(&self, job: Job) {
        if self.jobs.try_send(job).is_err() {
            let report = Report::error("ERR_FILE_WRITE", "not saved: the disk does not answer");
            self.notices.post(report.hint("Check the disk, then save again."));
        }
    }
}

/// The thread that saves. Dropping it saves once more, and waits for that.
pub struct Store {
    remote: StoreRemote,
    thread: Option<JoinHandle<()>>,
}

impl Store {
    /// Start it once the show is set up, or an empty show would replace the saved one.
    pub fn start(
        open: OpenShow,
        show: SharedShow,
        library: SharedLibrary,
        notices: Notices,
    ) -> std::io::Result<Self> {
        let (jobs, inbox) = crossbeam_channel::bounded(QUEUED_JOBS);
        let mut saver = Saver::new(open, show, library, notices.clone());
        let remote = StoreRemote { jobs, status: saver.status.clone(), notices };
        let thread = std::thread::Builder::new().name("store".into());
        Ok(Self { remote, thread: Some(thread.spawn(move || saver.serve(&inbox))?) })
    }
}

impl std::ops::Deref for Store {
    type Target = StoreRemote;

    fn deref(&self) -> &StoreRemote {
        &self.remote
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        _ = self.remote.jobs.send(Job::End);
        _ = self.thread.take().map(JoinHandle::join);
    }
}
