//! What outlives a run: presets, set lists, looks, favourites and the show itself.
//!
//! One thread does all the writing. It reads the show from snapshots and tells it of new files by
//! commands, so neither the projector nor the window ever waits on a disk. Every write is atomic,
//! and nothing that the user made is destroyed: see [`versioned_file`].

mod preset_files;
#[cfg(test)]
mod tests;
pub mod versioned_file;

use std::path::PathBuf;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};

use self::versioned_file::Versioned;
use crate::files::{Home, Location};
use crate::report::{Notices, Report};
use crate::show::preset::{Bank, PresetCommand, SavedShow};
use crate::show::{Command, Remote};

pub use preset_files::{Edit, PresetFiles};

/// The preset of the first start.
const FIRST_PRESET: &str = "default";
/// Well inside the promised two seconds, even on a slow disk.
const SAVE_PERIOD: Duration = Duration::from_millis(500);
const RESCAN_PERIOD: Duration = Duration::from_secs(2);
const QUEUED_EDITS: usize = 64;

/// The command that recalls `wanted`, which is a path or else the id or name of a preset.
pub fn recall_command(wanted: &str, bank: &Bank) -> Result<Command, Report> {
    let file = Location::disk(wanted);
    let is_path = file.is_file() || matches!(&*file.extension(), "yaml" | "yml");
    let (id, preset) = match is_path {
        true => (None, preset_files::read_preset(&file)?),
        false => bank.find(wanted).map(|(id, preset)| (Some(id.clone()), preset.clone()))?,
    };
    Ok(PresetCommand::Recall { id, preset: Box::new(preset), beats: 0.0 }.into())
}

/// The commands that `live` begins with: the bank, the saved show or else the first preset, and
/// then the preset that was asked for.
pub fn opening(home: &Home, fresh: bool, preset: Option<&str>, notices: &Notices) -> Vec<Command> {
    let bank = PresetFiles::new(home).read(notices);
    let file = show_file(home);
    let saved = match fresh {
        true => versioned_file::keep_copy(&file, &file.with_extension("before-fresh.yaml"))
            .map(|()| None),
        false => versioned_file::read::<SavedShow>(&file),
    };
    if file != home.data.join(SHOW_FILE) {
        let message = "the saved show is from a newer Lumadeck, and is left as it is";
        let report = Report::warning("ERR_VERSION_NEWER", message)
            .in_file(home.data.join(SHOW_FILE).display());
        notices.post(report.hint(format!("This show is saved in {}.", file.display())));
    }
    let saved = saved.map_err(|report| notices.post(report)).ok().flatten();
    let asked = preset.map(|wanted| recall_command(wanted, &bank));
    let asked = asked.and_then(|asked| asked.map_err(|report| notices.post(report)).ok());
    let first = match saved {
        Some(saved) => Some(PresetCommand::Restore(Box::new(saved)).into()),
        None => bank.presets.get(FIRST_PRESET).map(|preset| {
            let (id, preset) = (Some(FIRST_PRESET.to_owned()), Box::new(preset.clone()));
            PresetCommand::Recall { id, preset, beats: 0.0 }.into()
        }),
    };
    [Some(PresetCommand::Bank(Box::new(bank)).into()), first, asked].into_iter().flatten().collect()
}

const SHOW_FILE: &str = "show.yaml";

/// Beside the usual file, if a newer release has taken that one over.
fn show_file(home: &Home) -> PathBuf {
    let usual = home.data.join(SHOW_FILE);
    let own = usual.with_extension(format!("v{}.yaml", SavedShow::NEWEST));
    if versioned_file::is_newer::<SavedShow>(&usual) { own } else { usual }
}

/// The handle of the thread that saves. Dropping it saves once more, and waits for that.
pub struct Store {
    edits: Option<Sender<Edit>>,
    thread: Option<JoinHandle<()>>,
    notices: Notices,
}

impl Store {
    /// Start it once the show is set up, or an empty show would replace the saved one.
    pub fn start(home: &Home, remote: Remote, notices: Notices) -> std::io::Result<Self> {
        let (edits, inbox) = crossbeam_channel::bounded(QUEUED_EDITS);
        let mut saver = Saver {
            preset_files: PresetFiles::new(home),
            file: show_file(home),
            remote,
            notices: notices.clone(),
            written: None,
        };
        let thread = std::thread::Builder::new().name("store".into());
        let thread = thread.spawn(move || saver.serve(&inbox))?;
        Ok(Self { edits: Some(edits), thread: Some(thread), notices })
    }

    /// Never waits.
    pub fn edit(&self, edit: Edit) {
        if self.edits.as_ref().is_some_and(|edits| edits.try_send(edit).is_err()) {
            let report = Report::error("ERR_FILE_WRITE", "not saved: the disk does not answer");
            self.notices.post(report.hint("Check the disk, then save again."));
        }
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        self.edits = None;
        _ = self.thread.take().map(JoinHandle::join);
    }
}

struct Saver {
    preset_files: PresetFiles,
    file: PathBuf,
    remote: Remote,
    notices: Notices,
    /// What the file holds, with the show's count of edits then.
    written: Option<(u64, SavedShow)>,
}

impl Saver {
    fn serve(&mut self, inbox: &Receiver<Edit>) {
        let mut scanned = Instant::now();
        loop {
            let received = inbox.recv_timeout(SAVE_PERIOD);
            let ending = matches!(received, Err(RecvTimeoutError::Disconnected));
            let edited = received.is_ok();
            if let Ok(edit) = received {
                self.attempt(|saver| saver.edit(edit));
            }
            self.attempt(Self::save_show);
            if ending {
                return;
            }
            if edited || scanned.elapsed() >= RESCAN_PERIOD {
                scanned = Instant::now();
                self.attempt(|saver| {
                    saver.renew_bank(edited);
                    Ok(())
                });
            }
        }
    }

    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result<(), Report>) {
        if let Err(report) = Report::catch("saving", || work(self)).flatten() {
            self.notices.post(report);
        }
    }

    fn edit(&mut self, edit: Edit) -> Result<(), Report> {
        if let Some(command) = self.preset_files.edit(edit, self.remote.snapshot().bank())? {
            self.renew_bank(true);
            self.remote.send(command);
        }
        Ok(())
    }

    fn renew_bank(&mut self, edited: bool) {
        if edited || self.preset_files.has_changed() {
            let bank = self.preset_files.read(&self.notices);
            if bank != *self.remote.snapshot().bank() {
                self.remote.send(PresetCommand::Bank(Box::new(bank)).into());
            }
        }
    }

    /// A tempo that follows the music changes all the time, and is no reason to write.
    fn save_show(&mut self) -> Result<(), Report> {
        let show = self.remote.snapshot();
        let saved = show.saved();
        let is_stale = self.written.as_ref().is_none_or(|(edits, written)| {
            written.playing != saved.playing
                || written.pinned != saved.pinned
                || (*edits != show.edits() && *written != saved)
        });
        if is_stale {
            versioned_file::write(&self.file, &saved)?;
            self.written = Some((show.edits(), saved));
        }
        Ok(())
    }
}
