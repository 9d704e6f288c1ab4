//! The processor's share of a frame of each MilkDrop preset in the user's library, with the demo
//! groove. Nothing is drawn.

use std::time::Duration;

use super::harness::{SIZE, STEP_SECONDS, milliseconds};
use super::{Row, percentile};
use crate::audio::{Offline, Source};
use crate::files::Home;
use crate::gpu::Inputs;
use crate::graph::Graph;
use crate::library::Library;
use crate::report::Report;
use crate::show::{AudioFrame, RawValues, Role};

const MOST_PRESETS: usize = 300;
const FRAMES: u32 = 60;

pub fn run(_: Duration) -> Result<Vec<Row>, Report> {
    let library = Library::scan(Home::of_user(), &[], drop);
    let presets = library.of_role(Role::Scene).filter(|item| item.identity.kind == "milkdrop");
    let presets = fastrand::Rng::with_seed(1).choose_multiple(presets, MOST_PRESETS);
    let mut music = Offline::open(&Source::Demo)?;
    let sound: Vec<AudioFrame> =
        (0..FRAMES).map(|frame| music.frame_at(f64::from(frame) * STEP_SECONDS).clone()).collect();
    let timed = presets.iter().filter_map(|item| {
        let graph = library.load(Role::Scene, &item.id, &RawValues::new());
        graph
            .and_then(|graph| median_frame(&graph, &sound))
            .map_err(|report| log::warn!("{report}"))
            .ok()?
    });
    let mut times: Vec<f64> = timed.collect();
    Ok(vec![
        Row::new("presets", times.len() as f64, ""),
        Row::new("median_preset", percentile(&mut times, 0.5), "ms").at_most(2.0),
        Row::new("p90_preset", percentile(&mut times, 0.9), "ms"),
        Row::new("slowest_preset", percentile(&mut times, 1.0), "ms"),
    ])
}

fn median_frame(graph: &Graph, sound: &[AudioFrame]) -> Result<Option<f64>, Report> {
    let Some(make_hooks) = &graph.hooks else { return Ok(None) };
    let (mut hooks, mut inputs, mut times) = (make_hooks()?, Inputs::new(graph), Vec::new());
    for (number, audio) in (0..).zip(sound) {
        inputs.hooks.begin_frame();
        inputs.hooks.writes.clear();
        inputs.hooks.bytes.clear();
        (inputs.frame, inputs.signals) = (number, audio.signals);
        (inputs.time, inputs.delta) = (number as f64 * STEP_SECONDS, STEP_SECONDS);
        let mut frame = inputs.hook_frame(graph, audio, SIZE);
        let mut outcome = if number == 0 { hooks.init(&mut frame) } else { Ok(()) };
        times.push(milliseconds(|| {
            outcome = outcome.clone().and_then(|()| hooks.update(&mut frame))
        }));
        outcome?;
    }
    Ok(Some(percentile(&mut times, 0.5)))
}
