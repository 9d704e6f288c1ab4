//! Opening a show: taking its folder, and the commands that set it playing.

use std::path::{Path, PathBuf};

use super::folder::STATE;
use super::recent::Recent;
use super::{FIRST_PRESET, PresetFiles, ShowFolder, machine, preset_files, versions};
use crate::files::{Home, Location, Lock, paths, versioned_file};
use crate::library::{Sources, check_folder};
use crate::report::{Notices, Report};
use crate::show::preset::{Bank, PresetCommand, SavedShow};
use crate::show::{Command, tempo};

const SHOW_LOCK: &str = ".lock";
const MACHINE_LOCK: &str = ".machine.lock";
/// The tempo sources that open no network by being chosen.
const LOCAL_TEMPO_SOURCES: [&str; 5] = ["audio", "tap", "manual", "midi", "osc"];

/// The show that this Lumadeck plays.
pub struct OpenShow {
    pub folder: ShowFolder,
    /// None if another Lumadeck has the show.
    lock: Option<Lock>,
    /// The same for the settings of the machine.
    pub(super) machine_lock: Option<Lock>,
    /// It has not been open on this machine, so it may be from anyone.
    is_unfamiliar: bool,
    /// The command line's library folders, which count even where they cannot be remembered.
    folders: Vec<PathBuf>,
}

impl OpenShow {
    /// `wanted`, or else the last show. After a crash the last show comes first, since it may have
    /// been chosen in the window.
    pub fn at_start(
        home: &Home,
        wanted: Option<&Path>,
        after_crash: bool,
        notices: &Notices,
    ) -> Self {
        let wanted = wanted.map(|path| ShowFolder::at(home, path));
        let last = || {
            ShowFolder::last(home).unwrap_or_else(|fault| {
                let message = "the last show is not there, so the first show is open";
                let file = fault.details().file.clone().unwrap_or_default();
                let report = Report::warning("ERR_NO_SHOW", message).in_file(file);
                notices.post(report.hint("Plug in its disk, and open it under Set up, Show."));
                ShowFolder::first(home)
            })
        };
        let resumed = after_crash.then(|| Self::take(last())).filter(Self::is_saved);
        let mut show = resumed.unwrap_or_else(|| Self::take(wanted.unwrap_or_else(last)));
        show.machine_lock = Lock::take(&home.data.join(MACHINE_LOCK));
        if !show.is_saved() {
            notices.post(show.in_use().with_severity(crate::report::Severity::Warning));
        } else if !show.saves_machine() {
            let message = "another Lumadeck is running, so these outputs are kept as the venue Second Lumadeck";
            notices.post(
                Report::warning("ERR_IN_USE", message).hint("Give each its own LUMADECK_HOME."),
            );
        }
        show
    }

    pub(super) fn take(folder: ShowFolder) -> Self {
        Self { lock: Lock::take(&folder.root().join(SHOW_LOCK)), ..Self::new(folder) }
    }

    /// Only for reading.
    pub(super) fn new(folder: ShowFolder) -> Self {
        let is_known =
            Recent::read(&folder.home).shows(&folder.home).any(|own| own == folder.root());
        Self {
            lock: None,
            machine_lock: None,
            is_unfamiliar: !folder.is_first() && !is_known,
            folders: Vec::new(),
            folder,
        }
    }

    pub fn is_saved(&self) -> bool {
        self.lock.is_some()
    }

    /// Whether this Lumadeck is the one that may write the outputs' settings.
    pub fn saves_machine(&self) -> bool {
        self.machine_lock.is_some()
    }

    pub(super) fn in_use(&self) -> Report {
        Report::error("ERR_IN_USE", "another Lumadeck has this show open, so this one does not write over it")
            .in_file(self.folder.root().display())
            .hint("What plays here is kept among its earlier versions. Use Save as for a show of its own.")
    }

    /// They count for this run, and those that are there can be remembered as the show's own.
    pub fn add_folders(&mut self, folders: &[PathBuf], remember: bool, notices: &Notices) {
        for folder in folders {
            self.folders.push(paths::real(folder));
            let add = |()| if remember { self.add_folder(folder) } else { Ok(()) };
            check_folder(folder).and_then(add).unwrap_or_else(|report| notices.post(report));
        }
    }

    pub(super) fn add_folder(&self, folder: &Path) -> Result<(), Report> {
        let (real, root) = (paths::real(folder), self.folder.root());
        let written = paths::written(&real, root);
        Recent::amend(&self.folder.home, |recent| recent.allow(&written))?;
        self.folder.amend_library(|library| {
            if library.folders.iter().all(|own| paths::read(own, root) != real) {
                library.folders.push(written);
            }
        })
    }

    pub(super) fn forget_folder(&mut self, folder: &Path) {
        self.folders.retain(|own| own != folder);
    }

    pub fn sources(&self, notices: &Notices) -> Sources {
        let mut sources = self.folder.sources(|report| notices.post(report));
        for folder in &self.folders {
            sources.folders.extend((!sources.folders.contains(folder)).then(|| folder.clone()));
        }
        sources
    }

    /// The commands that `live` begins with: the bank, the saved show or else the first preset,
    /// and then the preset that was asked for.
    pub fn opening(&self, fresh: bool, preset: Option<&str>, notices: &Notices) -> Vec<Command> {
        let settings = machine::read(&self.folder.home).map_err(|report| notices.post(report));
        let (bank, mut state) = self.read(fresh, notices);
        state.settings.extend(settings.unwrap_or_default());
        let asked = preset.map(|wanted| recall_command(wanted, &bank));
        let asked = asked.and_then(|asked| asked.map_err(|report| notices.post(report)).ok());
        let own = [PresetCommand::Bank(Box::new(bank)), PresetCommand::Restore(Box::new(state))];
        own.into_iter().map(Command::from).chain(asked).collect()
    }

    pub(super) fn read(&self, fresh: bool, notices: &Notices) -> (Bank, SavedShow) {
        let bank = PresetFiles::of(&self.folder).read(notices);
        let (folder, name) = (&self.folder, self.folder.state_name());
        if name != STATE {
            let message = "the saved show is from a newer Lumadeck, and is left as it is";
            let report = Report::warning("ERR_VERSION_NEWER", message).in_file(folder.file(STATE));
            notices.post(report.hint(format!("This show is saved in {}.", folder.file(&name))));
        }
        let read = || {
            if fresh {
                versions::keep(folder, "before a fresh start")?;
                let copy = folder.writable(Path::new(&name).with_extension("before-fresh.yaml"))?;
                return versioned_file::keep_copy(folder.file(&name).path(), &copy).map(|()| None);
            }
            // This read moves a damaged file aside.
            folder.state().or_else(|_| versioned_file::read(&folder.writable(&name)?))
        };
        let saved = read().map_err(|report| notices.post(report)).ok().flatten();
        let mut state = saved.unwrap_or_else(|| new_state(&bank));
        machine::take_settings(&mut state);
        let source = state.settings.get(tempo::SOURCE.as_str());
        if self.is_unfamiliar
            && source.is_some_and(|own| !LOCAL_TEMPO_SOURCES.iter().any(|local| own == local))
        {
            state.settings.shift_remove(tempo::SOURCE.as_str());
            let message = "this show takes its tempo from the network, which has not been opened";
            let report = Report::warning("ERR_NETWORK_TEMPO", message).in_file(folder.file(STATE));
            notices.post(report.hint("To allow it, choose that tempo source again."));
        }
        (bank, state)
    }
}

/// What a new show plays.
pub(super) fn new_state(bank: &Bank) -> SavedShow {
    let first = bank.presets.get(FIRST_PRESET);
    SavedShow {
        playing: first.cloned().unwrap_or_default(),
        preset: first.map(|_| FIRST_PRESET.to_owned()),
        ..SavedShow::default()
    }
}

/// The command that takes up a show where it was left, for drawing it to a file.
pub fn restore_command(folder: &ShowFolder, bank: &Bank) -> Result<Command, Report> {
    let mut state = folder.state()?.unwrap_or_else(|| new_state(bank));
    machine::take_settings(&mut state);
    Ok(PresetCommand::Restore(Box::new(state)).into())
}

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
