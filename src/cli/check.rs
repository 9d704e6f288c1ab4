//! `lumadeck check`

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::Args;
use serde_json::json;

use super::print_line;
use crate::engine::{Stills, Studio};
use crate::files::{Home, Location};
use crate::formats::{self, Context};
use crate::gpu::Gpu;
use crate::graph::{Graph, Plan};
use crate::library::{Library, SharedLibrary, content_under};
use crate::report::{Notices, Report, Severity};
use crate::show::{AudioFrame, Command, Deck, Place, WrittenValues};

#[derive(Args)]
pub struct Arguments {
    /// Files, scene folders or folders of them; with none, the shipped library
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
    let library = SharedLibrary::new(Library::shipped(Home::of_user()));
    let mut items: Vec<(Location, Location)> = Vec::new();
    for root in arguments.paths.iter().map(Location::disk) {
        let found = Some(content_under(&root))
            .filter(|found| !found.is_empty())
            .unwrap_or_else(|| vec![root.clone()]);
        let folder = if root.is_dir() { root } else { root.parent() };
        items.extend(found.into_iter().map(|location| (location, folder.clone())));
    }
    if arguments.paths.is_empty() {
        items.extend(
            library.get().items().iter().map(|item| (item.location.clone(), item.root.clone())),
        );
    }
    let gpu = (!arguments.compile_only).then(|| Gpu::headless(&Notices::default())).transpose()?;
    let mut all_ok = true;
    for (location, root) in items {
        let context = Context { home: &library.get().home, root, values: &WrittenValues::new() };
        let outcome = formats::load(&location, &context).and_then(|graph| match &gpu {
            Some(gpu) => draw(gpu, &library, graph),
            None => Plan::new(graph).map(drop),
        });
        all_ok &= outcome.is_ok();
        match outcome {
            _ if arguments.json => print_line(
                json!({ "path": location.to_string(), "ok": outcome.is_ok(), "errors": Vec::from_iter(outcome.err()) }),
            ),
            Ok(()) => print_line(format_args!("ok    {location}")),
            Err(report) => print_line(format_args!("FAIL  {location}\n{report}")),
        }
    }
    Ok(if all_ok { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn draw(gpu: &Arc<Gpu>, library: &SharedLibrary, graph: Graph) -> Result<(), Report> {
    let shipped = library.source();
    let source =
        Arc::new(
            move |role, id: &str, values: &_| {
                if id.is_empty() { Ok(graph.clone()) } else { shipped(role, id, values) }
            },
        );
    let mut studio = Studio::with_source(
        gpu.clone(),
        source,
        library.get().catalog(),
        [96, 54],
        Notices::default(),
    )?;
    studio.engine.set_stills(&Stills::default());
    studio.apply(&Command::load(Place::Scene(Deck::A), ""))?;
    studio.settle()?;
    gpu.checked(|| {
        (0..3).for_each(|frame| {
            studio.draw(&AudioFrame::default(), f64::from(frame) / 60.0, 1.0 / 60.0)
        })
    })?;
    let failure = studio
        .notices
        .history()
        .into_iter()
        .find(|notice| notice.report.details().severity == Severity::Error);
    failure.map_or(Ok(()), |notice| Err((*notice.report).clone()))
}
