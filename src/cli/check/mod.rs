//! `lumadeck check`

mod worker;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;
use serde_json::json;

use self::worker::Worker;
use super::print_line;
use crate::check::{ReactivityGate, Verdict};
use crate::files::{Home, Location};
use crate::formats::{self, Context};
use crate::gpu::Gpu;
use crate::library::check_cache::{AMBIENT, CheckCache, FAILED};
use crate::library::{Library, content_under};
use crate::report::{Notices, Report};
use crate::show::Role;

#[derive(Args)]
pub struct Arguments {
    /// Files, scene folders, folders of them, or library ids; with none, the shipped library
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Stop once the shaders validate
    #[arg(long)]
    compile_only: bool,
    /// Print a line of JSON for each item
    #[arg(long)]
    json: bool,
    /// Give up on an item after this long
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Report> {
    let library = Library::shipped(Home::of_user());
    let items = items(&arguments.paths, &library);
    if worker::is_this_process() {
        let mut gate = None;
        worker::serve(|number| {
            let (location, root) = items.get(number).ok_or_else(|| {
                Report::error("ERR_FILE_READ", "files were removed during the check")
                    .hint("Run it again.")
            })?;
            let load = |values: &_| {
                formats::load(
                    location,
                    &Context { home: &library.home, root: root.clone(), values },
                )
            };
            if arguments.compile_only {
                return Ok(Verdict::of_compiling(&load));
            }
            let open = || ReactivityGate::new(Gpu::headless(&Notices::default())?, &library);
            let usable = gate
                .take()
                .filter(|gate: &ReactivityGate| !gate.is_lost())
                .map_or_else(open, Ok)?;
            Ok(gate.insert(usable).judge(&load, !formats::is_native(location)))
        });
        return Ok(ExitCode::SUCCESS);
    }

    let mut worker = Worker::default();
    let mut check_cache = CheckCache::read(&library.home);
    let mut failed = 0;
    for (number, (location, _)) in items.iter().enumerate() {
        let patience = Duration::from_secs(arguments.timeout.into());
        let verdict = worker.judge(number, &location.to_string(), patience)?;
        let tag = if verdict.errors.is_empty() {
            verdict.ambient.then_some(AMBIENT)
        } else {
            Some(FAILED)
        };
        // That it compiles does not say that it plays.
        if (tag.is_some() || !arguments.compile_only)
            && let Err(report) = check_cache.remember(location, tag)
        {
            log::warn!("{report}");
        }
        failed += usize::from(!verdict.errors.is_empty());
        if arguments.json { print_json(location, &verdict) } else { print_text(location, &verdict) }
    }
    if items.len() > 1 {
        log::info!("{} of {} passed", items.len() - failed, items.len());
    }
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Each with the folder that its scripts may import from. A path with nothing in it is an item too,
/// so that it is reported.
fn items(paths: &[PathBuf], shipped: &Library) -> Vec<(Location, Location)> {
    if paths.is_empty() {
        return shipped
            .items()
            .iter()
            .map(|item| (item.location.clone(), item.root.clone()))
            .collect();
    }
    let whole = std::cell::LazyCell::new(|| Library::scan(shipped.home.clone(), &[], drop));
    let mut items = Vec::new();
    for path in paths {
        let by_id = || whole.find(Role::Scene, path.to_str()?).ok();
        if !path.exists()
            && let Some(item) = by_id()
        {
            items.push(item);
            continue;
        }
        let given = Location::disk(path);
        let root = if given.is_dir() { given.clone() } else { given.parent() };
        let found = Some(content_under(&given)).filter(|found| !found.is_empty());
        items.extend(
            found.unwrap_or(vec![given]).into_iter().map(|location| (location, root.clone())),
        );
    }
    items
}

fn print_json(location: &Location, verdict: &Verdict) {
    let rounded = verdict.differences.iter().map(|(name, difference)| {
        (name.clone(), json!((f64::from(*difference) * 100.0).round() / 100.0))
    });
    print_line(json!({
        "path": location.to_string(),
        "ok": verdict.errors.is_empty(),
        "errors": verdict.errors,
        "warnings": verdict.warnings,
        "ambient": verdict.ambient,
        "differences": serde_json::Map::from_iter(rounded),
    }));
}

fn print_text(location: &Location, verdict: &Verdict) {
    let mark = if verdict.errors.is_empty() { "ok  " } else { "FAIL" };
    let label = if verdict.ambient { "  (ambient: it ignores the music)" } else { "" };
    print_line(format_args!("{mark}  {location}{label}"));
    verdict.errors.iter().chain(&verdict.warnings).for_each(print_line);
}
