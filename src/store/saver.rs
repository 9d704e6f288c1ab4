//! The thread that saves: it writes the show when it changes, and reads what changes on disk.

use std::sync::{Arc, Weak};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use arc_swap::ArcSwap;
use crossbeam_channel::{Receiver, RecvTimeoutError};

use super::folder::PRESETS;
use super::missing::{Uses, uses};
use super::recent::Recent;
use super::{Edit, Job, OpenShow, PresetFiles, Progress, Status, machine, versions};
use crate::files::{Location, Reads, versioned_file};
use crate::library::{KnownFile, Library, SharedLibrary, Sources};
use crate::report::{Notices, Report};
use crate::show::preset::{Bank, PresetCommand, SavedShow};
use crate::show::{ChannelId, Command, RawValues, Role, SharedShow, Show};

/// Well inside the promised two seconds, even on a slow disk.
const SAVE_PERIOD: Duration = Duration::from_millis(500);
const RESCAN_PERIOD: Duration = Duration::from_secs(2);
const VERSION_PERIOD: Duration = Duration::from_secs(600);

pub(super) struct Saver {
    pub open: OpenShow,
    pub preset_files: PresetFiles,
    pub show: SharedShow,
    pub library: SharedLibrary,
    pub notices: Notices,
    pub status: Arc<ArcSwap<Status>>,
    pub sources: Sources,
    pub uses: Uses,
    pub collecting: Option<(Arc<Progress>, JoinHandle<()>)>,
    /// What the show's file holds, with the show's count of edits then.
    pub written: Option<(u64, SavedShow)>,
    pub bank: Bank,
    written_machine: Option<RawValues>,
    /// What `sources` was read from.
    sources_read: Reads,
    /// The scan that the show's ids were last checked against.
    checked_library: Weak<Library>,
    /// Where the state goes while another Lumadeck has the show.
    own_version: String,
    last_saved_preset: Option<String>,
    playing: Vec<Arc<str>>,
}

impl Saver {
    pub fn new(open: OpenShow, show: SharedShow, library: SharedLibrary, notices: Notices) -> Self {
        Self {
            preset_files: PresetFiles::of(&open.folder),
            sources: library.get().sources.clone(),
            own_version: versions::new_name("a second Lumadeck"),
            open,
            show,
            library,
            notices,
            status: Arc::default(),
            uses: Uses::new(),
            collecting: None,
            written: None,
            bank: Bank::default(),
            written_machine: None,
            sources_read: Reads::default(),
            checked_library: Weak::new(),
            last_saved_preset: None,
            playing: Vec::new(),
        }
    }

    pub fn serve(&mut self, inbox: &Receiver<Job>) {
        self.begin_show();
        let (mut scanned, mut kept) = (Instant::now(), Instant::now());
        loop {
            let job = inbox.recv_timeout(SAVE_PERIOD);
            let (is_edit, is_end) =
                (job.is_ok(), matches!(job, Ok(Job::End) | Err(RecvTimeoutError::Disconnected)));
            if let Ok(job) = job {
                self.attempt(|saver| saver.run(job));
            }
            self.attempt(Self::save_show);
            if is_end {
                self.attempt(Self::keep_ids);
                return self.stop_collecting();
            }
            if is_edit || scanned.elapsed() >= RESCAN_PERIOD {
                scanned = Instant::now();
                self.look_at_files();
            }
            if kept.elapsed() >= VERSION_PERIOD && self.open.is_saved() {
                kept = Instant::now();
                self.attempt(|saver| versions::keep(&saver.open.folder, "while playing"));
            }
        }
    }

    /// Before anything of the show is written over.
    pub fn begin_show(&mut self) {
        let folder = self.open.folder.clone();
        self.attempt(|_| {
            Recent::amend(&folder.home, |own| own.add_show(&folder.home, folder.root()))
        });
        if self.open.is_saved() {
            self.attempt(|_| versions::keep(&folder, "opened"));
        }
        self.read_sources();
        self.attempt(Self::renew_bank);
        self.attempt(Self::save_show);
        self.look_at_files();
    }

    fn look_at_files(&mut self) {
        if self.sources_read.any_changed() {
            let before = self.sources.clone();
            if *self.read_sources() != before {
                let before = self.library.get();
                self.library.scan(&self.show);
                self.reload_moved(&before);
            }
        }
        if self.preset_files.has_changed() || !self.is_checked(&self.library.get()) {
            self.attempt(Self::renew_bank);
        }
        self.attempt(Self::keep_ids);
        self.collecting.take_if(|(_, thread)| thread.is_finished());
        self.attempt(|saver| {
            saver.publish_status();
            Ok(())
        });
    }

    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result<(), Report>) {
        if let Err(report) = Report::catch("saving", || work(self)).flatten() {
            self.notices.post(report);
        }
    }

    pub fn apply(&self, command: impl Into<Command>) {
        self.show.apply(&command.into()).unwrap_or_else(|report| self.notices.post(report));
    }

    pub fn run(&mut self, job: Job) -> Result<(), Report> {
        match job {
            Job::Edit(edit) => self.edit(edit),
            Job::Show(edit) => self.edit_show(edit),
            Job::PadPicture(picture) => match self.last_saved_preset.take() {
                Some(id) => self.preset_files.keep_picture(&id, Some(picture)),
                None => Ok(()),
            },
            Job::End => Ok(()),
        }
    }

    fn edit(&mut self, mut edit: Edit) -> Result<(), Report> {
        let library = self.library.get();
        if self.preset_files.has_changed() {
            self.attempt(Self::renew_bank);
        }
        match &mut edit {
            Edit::SavePreset(preset) | Edit::ReplacePreset { preset, .. } => {
                self.last_saved_preset = None;
                preset.change_contents(&mut |role, content| {
                    self.name_for_saving(&library, role, content, PRESETS)
                });
            }
            // It may be kept under the path that the scene was played by.
            Edit::Look { scene, name, values: None } => {
                let is_it = |own: &&String| library.lasting_name(Role::Scene, own) == *scene;
                for path in self.bank.looks.keys().filter(is_it) {
                    let edit = Edit::Look { scene: path.clone(), name: name.clone(), values: None };
                    self.preset_files.edit(edit, &self.bank)?;
                }
            }
            _ => {}
        }
        let command = self.preset_files.edit(edit, &self.bank);
        self.attempt(Self::renew_bank);
        let Some(command) = command? else { return Ok(()) };
        self.apply(command.clone());
        if let Command::Preset(PresetCommand::Saved(id)) = command {
            self.preset_files.keep_picture(self.last_saved_preset.insert(id), None)?;
        }
        Ok(())
    }

    fn name_for_saving(&self, library: &Library, role: Role, content: &mut String, from: &str) {
        *content = library.lasting_name(role, content);
        self.open.folder.shorten(content, from);
    }

    /// Also notes the pads of presets that are new, so that later ones do not move them.
    pub fn renew_bank(&mut self) -> Result<(), Report> {
        let (mut bank, library) = (self.preset_files.read(&self.notices), self.library.get());
        // A scene that was played by its path comes back by its id, with its looks.
        for (scene, looks) in bank.looks.clone() {
            let own = bank.looks.entry(library.lasting_name(Role::Scene, &scene)).or_default();
            looks.into_iter().for_each(|(name, look)| _ = own.entry(name).or_insert(look));
        }
        let show = self.snapshot();
        if bank != *show.bank() || !bank.sets.keys().eq(show.bank().sets.keys()) {
            self.apply(PresetCommand::Bank(Box::new(bank.clone())));
        }
        self.bank = bank;
        self.preset_files.amend_pads(&self.bank, |_| {})
    }

    pub fn snapshot(&self) -> Show {
        self.show.lock().clone()
    }

    /// A tempo that follows the music changes all the time, and is no reason to write.
    pub fn save_show(&mut self) -> Result<(), Report> {
        let show = self.snapshot();
        let saved = show.saved();
        let is_stale = self.written.as_ref().is_none_or(|(edits, written)| {
            written.playing != saved.playing
                || written.pinned != saved.pinned
                || (*edits != show.edits() && *written != saved)
        });
        if !is_stale {
            return Ok(());
        }
        let (mut state, library) = (saved.clone(), self.library.get());
        let settings = machine::take_settings(&mut state);
        let mut machine_saved = Ok(());
        if self.open.saves_machine() && self.written_machine.as_ref() != Some(&settings) {
            machine_saved = machine::write(&self.open.folder.home, settings.clone());
            self.written_machine = machine_saved.is_ok().then_some(settings);
        }
        let mut rename =
            |role, content: &mut String| self.name_for_saving(&library, role, content, "");
        state.change_contents(&mut rename);
        state.change_remembered(&mut rename);
        let folder = &self.open.folder;
        match self.open.is_saved() {
            true => versioned_file::write(&folder.writable(folder.state_name())?, &state)?,
            false => versions::keep_state(folder, &self.own_version, &state)?,
        }
        machine_saved?;
        self.written = Some((show.edits(), saved));
        self.note_played(&show, &library)
    }

    fn note_played(&mut self, show: &Show, library: &Library) -> Result<(), Report> {
        let playing = ChannelId::all().filter_map(|channel| show.scene(channel).playing.as_ref());
        let before =
            std::mem::replace(&mut self.playing, playing.map(|own| own.content.clone()).collect());
        let new = self.playing.iter().filter(|own| !before.contains(own));
        let mut ids = new.filter(|id| library.get(Role::Scene, id).is_some()).peekable();
        match ids.peek() {
            Some(_) => {
                Recent::amend(&library.home, |recent| ids.for_each(|id| recent.add_scene(id)))
            }
            None => Ok(()),
        }
    }

    pub fn read_sources(&mut self) -> &Sources {
        (self.sources, self.sources_read) = Reads::record(|| self.open.sources(&self.notices));
        self.library.set_sources(self.sources.clone());
        &self.sources
    }

    /// Loads again what names another file than it did in `before`.
    pub fn reload_moved(&self, before: &Library) {
        let (after, show) = (self.library.get(), self.snapshot());
        let has_moved = |(role, content): &(Role, Arc<str>)| {
            let file = |library: &Library| library.named(*role, content).map(|own| own.0.clone());
            file(&after).is_some_and(|now| Some(now) != file(before))
        };
        let wanted = show
            .slots()
            .iter()
            .filter_map(|own| Some((own.place.role(), show.wanted(own)?.content)));
        let moved: Vec<String> = wanted.filter(has_moved).map(|(_, own)| own.to_string()).collect();
        if !moved.is_empty() {
            self.apply(PresetCommand::Reload(moved));
        }
    }

    fn is_checked(&self, library: &Arc<Library>) -> bool {
        std::ptr::eq(self.checked_library.as_ptr(), Arc::as_ptr(library))
    }

    /// Notes in the show which file each of its ids names, for other machines.
    pub fn keep_ids(&mut self) -> Result<(), Report> {
        let library = self.library.get();
        self.uses = uses(&self.snapshot().saved(), &self.bank);
        let is_checked = self.is_checked(&library);
        self.checked_library = Arc::downgrade(&library);
        let mut changed = Vec::new();
        for (role, content) in self.uses.keys() {
            let id = library.lasting_name(*role, content);
            let noted = self.sources.files.iter().find(|own| own.role == *role && own.id == id);
            let named = library.named(*role, &id).filter(|(file, _)| {
                (matches!(file, Location::Disk(_)) || file.is_shipped_later())
                    && (noted.is_none() || !is_checked && file.exists())
            });
            let file =
                named.map(|(file, root)| KnownFile::new(*role, &id, file, root).fingerprinted());
            changed.extend(file.filter(|file| noted != Some(file)));
        }
        if changed.is_empty() || !self.open.is_saved() {
            return Ok(());
        }
        self.note_files(&changed)?;
        self.read_sources();
        Ok(())
    }

    pub fn note_files(&self, files: &[KnownFile]) -> Result<(), Report> {
        self.open.folder.amend_library(|library| {
            for file in files.iter().map(|own| own.stored(self.open.folder.root())) {
                match library
                    .files
                    .iter_mut()
                    .find(|own| own.role == file.role && own.id == file.id)
                {
                    Some(earlier) => *earlier = file,
                    None => library.files.push(file),
                }
            }
        })
    }
}
