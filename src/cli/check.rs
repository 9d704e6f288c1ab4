//! `lumadeck check`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use serde_json::json;

use super::print_line;
use crate::check::{Gate, Verdict};
use crate::files::{Home, Location};
use crate::formats::{self, Context};
use crate::gpu::Gpu;
use crate::library::{Library, content_under};
use crate::report::{Notices, Report};
use crate::show::Role;
use crate::verdicts::{AMBIENT, FAILED, Verdicts};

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
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Report> {
    let library = Library::shipped(Home::of_user());
    let open_gate = || Gate::new(Gpu::headless(&Notices::default())?, &library);
    let mut gate = (!arguments.compile_only).then(open_gate).transpose()?;
    let items = items(&arguments.paths, &library);
    let mut verdicts = Verdicts::read(&library.home);
    let mut failed = 0;
    for (location, root) in &items {
        let load = |values: &_| {
            formats::load(location, &Context { home: &library.home, root: root.clone(), values })
        };
        let verdict = match &mut gate {
            Some(gate) => {
                if gate.is_lost() {
                    *gate = open_gate()?;
                }
                gate.judge(&load, !formats::is_native(location))
            }
            None => Verdict::of_compiling(&load),
        };
        let tag = if verdict.errors.is_empty() {
            verdict.ambient.then_some(AMBIENT)
        } else {
            Some(FAILED)
        };
        // That it compiles does not say that it plays.
        if (tag.is_some() || !arguments.compile_only)
            && let Err(report) = verdicts.remember(location, tag)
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
