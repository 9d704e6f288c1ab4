//! What is done to a show as a whole, while it plays.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::copy::copy_show;
use super::missing::{missing, relink};
use super::recent::Recent;
use super::saver::Saver;
use super::{Missing, OpenShow, PresetFiles, Progress, ShowFolder, collect, versions};
use crate::files::{Location, paths};
use crate::library::{CONTENT_FOLDERS, check_folder, identify};
use crate::report::Report;
use crate::show::preset::PresetCommand;

#[derive(Clone, Debug, PartialEq)]
pub enum ShowEdit {
    /// It starts with the library folders of the show that is open.
    New(PathBuf),
    Open(PathBuf),
    /// Goes on in a copy. Clips and scenes stay where they are.
    SaveAs(PathBuf),
    Collect(PathBuf),
    StopCollecting,
    AddFolder(PathBuf),
    RemoveFolder(PathBuf),
    Relink {
        missing: Missing,
        file: PathBuf,
    },
    KeepVersion,
    /// With the version's file name.
    GoBack(String),
}

impl Saver {
    pub(super) fn edit_show(&mut self, edit: ShowEdit) -> Result<(), Report> {
        let (folder, home) = (self.open.folder.clone(), &self.open.folder.home.clone());
        // Save as is the way out from a disk that refuses, so that must not stop it.
        let saved = self.save_show().and_then(|()| self.keep_ids());
        match edit {
            ShowEdit::New(path) => {
                let new = ShowFolder::empty(home, &path)?;
                let folders =
                    self.sources.folders.iter().map(|own| paths::written(own, new.root()));
                crate::files::write_atomically(
                    &new.writable(super::folder::PADS)?,
                    b"version: 1\n",
                )?;
                new.amend_library(|library| library.folders.extend(folders))?;
                self.switch_to(new, true)
            }
            ShowEdit::Open(path) => {
                let other = ShowFolder::existing(home, &path)?;
                // A show that cannot be read must not take this one off the air.
                other.state()?;
                if other.root() == folder.root() { Ok(()) } else { self.switch_to(other, true) }
            }
            ShowEdit::SaveAs(path) => {
                let (copy, mut sources) = (ShowFolder::empty(home, &path)?, self.sources.clone());
                let own = CONTENT_FOLDERS.map(|name| folder.root().join(name));
                sources
                    .folders
                    .extend(own.into_iter().filter(|own| !folder.is_first() && own.is_dir()));
                copy_show(&folder, &copy, Some(self.snapshot().saved()), &sources, &mut |_, _| {})?;
                self.switch_to(copy, false)
            }
            ShowEdit::Collect(path) => self.start_collecting(path),
            ShowEdit::StopCollecting => {
                self.collecting.iter().for_each(|own| own.0.is_cancelled.store(true, Relaxed));
                Ok(())
            }
            ShowEdit::AddFolder(path) => {
                check_folder(&path).and_then(|()| self.open.add_folder(&path))?;
                let added =
                    format!("{} is added to the library", Location::disk(&path).file_name());
                self.notices.post(Report::notice("FOLDER_ADDED", added).in_file(path.display()));
                self.read_sources();
                self.library.ask_for_scan();
                Ok(())
            }
            ShowEdit::RemoveFolder(path) => self.remove_folder(&path),
            ShowEdit::Relink { missing, file } => self.relink(&missing, &file),
            ShowEdit::KeepVersion | ShowEdit::GoBack(_) if !self.open.is_saved() => {
                Err(self.open.in_use())
            }
            ShowEdit::KeepVersion => saved.and_then(|()| versions::keep(&folder, "kept by hand")),
            ShowEdit::GoBack(name) => {
                saved.and_then(|()| versions::go_back(&folder, &name))?;
                self.play_from_disk();
                self.renew_bank()
            }
        }
    }

    fn switch_to(&mut self, folder: ShowFolder, plays_it: bool) -> Result<(), Report> {
        let mut next = OpenShow::take(folder);
        if !next.is_saved() {
            return Err(Report::error("ERR_IN_USE", "another Lumadeck has that show open")
                .in_file(next.folder.root().display())
                .hint("Close it there first."));
        }
        next.machine_lock = self.open.machine_lock.take();
        (self.preset_files, self.open, self.written) = (PresetFiles::of(&next.folder), next, None);
        if plays_it {
            self.play_from_disk();
        }
        self.begin_show();
        Ok(())
    }

    fn play_from_disk(&mut self) {
        let (bank, state) = self.open.read(false, &self.notices);
        self.read_sources();
        let before = self.library.get();
        self.library.scan(&self.show);
        self.apply(PresetCommand::Bank(Box::new(bank)));
        self.apply(PresetCommand::Restore(Box::new(state)));
        self.reload_moved(&before);
    }

    /// The files that the show uses stay in its library.
    fn remove_folder(&mut self, path: &Path) -> Result<(), Report> {
        let root = self.open.folder.root();
        self.open.folder.amend_library(|library| {
            library.folders.retain(|own| paths::read(own, root) != path);
            library.files.retain(|own| {
                self.uses.contains_key(&(own.role, own.id.clone()))
                    || own.known(root).root.path() != path
            });
        })?;
        self.open.forget_folder(path);
        self.read_sources();
        self.library.ask_for_scan();
        Ok(())
    }

    fn relink(&mut self, pointed: &Missing, file: &Path) -> Result<(), Report> {
        let mut location = Location::disk(paths::real(file));
        // A scene that is a folder is pointed at by any file in it.
        if pointed.was.as_ref().is_none_or(|was| was.extension().is_none())
            && crate::formats::front_end(&location.parent()).is_some()
        {
            location = location.parent();
        }
        identify(&location)?;
        let (library, mut sources) = (self.library.get(), self.sources.clone());
        let all = missing(&self.uses, &library);
        let found = relink(&mut sources, &library, &all, pointed, location.path());
        sources.files.retain(|own| found.contains(&own.id));
        let root = self.open.folder.root();
        let written = |path: &Path| paths::written(path, root);
        Recent::amend(&library.home, |own| {
            sources.files.iter().for_each(|file| own.allow(&written(file.root.path())))
        })?;
        self.note_files(&sources.files)?;
        self.open.folder.amend_library(|library| {
            for (old, new) in
                self.sources.folders.iter().zip(&sources.folders).filter(|(old, new)| old != new)
            {
                let own = library.folders.iter_mut().filter(|own| paths::read(own, root) == *old);
                own.for_each(|own| *own = written(new));
            }
        })?;
        self.read_sources();
        self.library.scan(&self.show);
        self.reload_moved(&library);
        let message = format!("{} of {} missing files found", found.len(), all.len());
        self.notices.post(Report::notice("RELINKED", message));
        Ok(())
    }

    /// On a thread of its own, so that saving goes on.
    fn start_collecting(&mut self, out: PathBuf) -> Result<(), Report> {
        if self.collecting.as_ref().is_some_and(|(_, thread)| !thread.is_finished()) {
            return Err(Report::warning("ERR_COLLECT", "a show is being collected already")
                .hint("Wait for that, or stop it."));
        }
        let (folder, state, library) =
            (self.open.folder.clone(), self.snapshot().saved(), self.library.get());
        let (progress, notices) = (Arc::<Progress>::default(), self.notices.clone());
        let own_progress = progress.clone();
        let work = move || {
            let collected = || collect(&folder, Some(state), &library, &out, &own_progress);
            match Report::catch("collecting", collected).flatten() {
                Ok(collected) => {
                    let summary = collected.summary().in_file(out.display());
                    collected.faults.into_iter().chain([summary]).for_each(|own| notices.post(own));
                }
                Err(report) => notices.post(report),
            }
        };
        // Loading a script recurses.
        let thread =
            std::thread::Builder::new().name("collect".into()).stack_size(16 << 20).spawn(work);
        let thread = thread.map_err(|error| {
            Report::error("ERR_INTERNAL", format!("cannot start collecting: {error}"))
                .hint("Close other programs and try again.")
        })?;
        self.collecting = Some((progress, thread));
        Ok(())
    }

    pub(super) fn stop_collecting(&mut self) {
        if let Some((progress, thread)) = self.collecting.take() {
            progress.is_cancelled.store(true, Relaxed);
            _ = thread.join();
        }
    }
}
