//! The process that compiles a very large shader first, where it can be stopped.

use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;

use super::supervisor;
use crate::engine::{self, TrialCommand};
use crate::files::{Home, Location};
use crate::gpu::Gpu;
use crate::graph::GraphSource;
use crate::library::{Library, SharedLibrary};
use crate::platform::process;
use crate::report::{Notices, Report};
use crate::show::{Clip, Role};

/// Starts `lumadeck trial`, for content that is the user's own.
pub fn command(library: SharedLibrary) -> Arc<TrialCommand> {
    Arc::new(move |role, clip| {
        let (Location::Disk(path), root) = library.get().find(role, &clip.content).ok()? else {
            return None;
        };
        let mut command = Command::new(std::env::current_exe().ok()?);
        command.args(["trial", "--", role.name()]).arg(std::path::absolute(path).ok()?);
        command.arg(root.path()).arg(serde_json::json!(clip.values).to_string());
        Some(command)
    })
}

/// The work of that process.
pub fn run(role: Role, clip: &Clip, root: PathBuf) -> Result<(), Report> {
    supervisor::watch_parent(|| process::end_now(1))
        .map_err(|error| super::thread_fault(&error))?;
    let source = source_without_scan(Library::shipped(Home::of_user()), Some(root));
    engine::compile_alone(&*Gpu::headless(&Notices::default())?, &*source, role, clip)
}

/// For shipped ids and for paths, whose scripts may import from `root`. Scanning the user's library
/// could take longer than the work.
pub fn source_without_scan(library: Library, root: Option<PathBuf>) -> Arc<GraphSource> {
    Arc::new(move |role, content, values| {
        let (location, own_root) = library.find(role, content)?;
        let root = root.clone().filter(|_| matches!(location, Location::Disk(_)));
        let root = root.map_or(own_root, Location::Disk);
        library.load_file(role, &location, &root, values)
    })
}
