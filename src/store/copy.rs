//! A show's own files in another folder, for Save as and for Collect.

use super::ShowFolder;
use super::folder::{LIBRARY, LibraryFile, PADS, PICTURES, PRESETS, SETS, STATE};
use super::preset_files::{read_preset, yaml_files};
use crate::files::{Location, paths, versioned_file};
use crate::library::Sources;
use crate::report::Report;
use crate::show::preset::{ChangeContent, Preset, SavedShow};

/// `rename` says what each id or path is called in the copy. The state is written last, so a copy
/// that was cut short does not pass for a show.
pub(super) fn copy_show(
    from: &ShowFolder,
    to: &ShowFolder,
    mut state: Option<SavedShow>,
    sources: &Sources,
    rename: &mut ChangeContent<'_>,
) -> Result<(), Report> {
    let target = |folder: &str, file: &Location| {
        to.writable(std::path::Path::new(folder).join(file.path().file_name().unwrap_or_default()))
    };
    for file in yaml_files(&from.file(PRESETS)) {
        let (copy, as_written) = (target(PRESETS, &file)?, versioned_file::decode::<Preset>(&file));
        let changed = as_written.ok().zip(read_preset(&file).ok()).and_then(|(as_written, own)| {
            let mut own = Preset { name: as_written.name.clone(), ..own };
            own.change_contents(rename);
            (own != as_written).then_some(own)
        });
        match changed {
            Some(preset) => versioned_file::write_with_comments(&copy, &preset, &file)?,
            None => versioned_file::keep_copy(file.path(), &copy)?,
        }
    }
    for folder in [SETS, PICTURES] {
        for file in from.file(folder).entries() {
            versioned_file::keep_copy(file.path(), &target(folder, &file)?)?;
        }
    }
    versioned_file::keep_copy(from.file(PADS).path(), &to.writable(PADS)?)?;
    let library = LibraryFile {
        folders: sources.folders.iter().map(|own| paths::written(own, to.root())).collect(),
        files: sources.files.iter().map(|own| own.stored(to.root())).collect(),
        ..LibraryFile::default()
    };
    versioned_file::write_with_comments(&to.writable(LIBRARY)?, &library, &from.file(LIBRARY))?;
    state.iter_mut().try_for_each(|state| {
        super::machine::take_settings(state);
        state.change_contents(rename);
        state.change_remembered(rename);
        versioned_file::write_with_comments(&to.writable(STATE)?, state, &from.file(STATE))
    })
}
