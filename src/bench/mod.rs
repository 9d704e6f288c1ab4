//! The benchmarks of `lumadeck bench`, one file each. A benchmark drives the real code and returns
//! rows; where a time depends on the machine, a row beside it gives a baseline from the same run.
//! To add one, write its `run` and list it in [`ALL`].

mod audio_analysis;
mod browser;
mod burdens;
mod child;
mod cueing;
mod drawing;
mod flood;
mod harness;
mod latency;
mod loading;
mod outputs;
mod presets;
mod scaling;
pub mod soak;
mod start_up;

use std::net::UdpSocket;
use std::time::Duration;

use serde::Serialize;

use crate::control::{self, Controllers};
use crate::files::Home;
use crate::report::{Notices, Report};
use crate::show::SharedShow;

pub struct Benchmark {
    pub id: &'static str,
    pub about: &'static str,
    pub usual_length: Duration,
    pub run: fn(Duration) -> Result<Vec<Row>, Report>,
}

pub const ALL: &[Benchmark] = &[
    Benchmark {
        id: "decks",
        about: "One deck, a fade and a preview, against the bare shaders",
        usual_length: Duration::from_secs(15),
        run: drawing::decks,
    },
    Benchmark {
        id: "layers",
        about: "Eight opaque layers against the top one alone, and what a layer adds to a deck",
        usual_length: Duration::from_secs(15),
        run: drawing::layers,
    },
    Benchmark {
        id: "outputs",
        about: "A plain output against the bare present pass, and 64 warped slices against one",
        usual_length: Duration::from_secs(10),
        run: outputs::run,
    },
    Benchmark {
        id: "browser",
        about: "`render` against Chromium on the same driver",
        usual_length: Duration::from_secs(12),
        run: browser::run,
    },
    Benchmark {
        id: "post-effects",
        about: "All built-in post effects, fused and one by one",
        usual_length: Duration::from_secs(10),
        run: drawing::post_effects,
    },
    Benchmark {
        id: "loading",
        about: "The longest frame while 20 scenes load",
        usual_length: Duration::from_secs(0),
        run: loading::run,
    },
    Benchmark {
        id: "cueing",
        about: "The rate on air while the worst shader, effect, script or picture is cued",
        usual_length: Duration::from_secs(8),
        run: cueing::run,
    },
    Benchmark {
        id: "render-thread",
        about: "The render thread's own time for a frame of the default show",
        usual_length: Duration::from_secs(5),
        run: drawing::render_thread,
    },
    Benchmark {
        id: "start-up",
        about: "The time to the first picture of the default show, and its memory",
        usual_length: Duration::from_secs(10),
        run: start_up::run,
    },
    Benchmark {
        id: "large-library",
        about: "10,000 items and 1,000 bindings, against a tenth of each",
        usual_length: Duration::from_secs(1),
        run: scaling::run,
    },
    Benchmark {
        id: "milkdrop",
        about: "The equations of the MilkDrop presets in your library",
        usual_length: Duration::ZERO,
        run: presets::run,
    },
    Benchmark {
        id: "control-latency",
        about: "From sending an OSC message to the show's state, and to a frame",
        usual_length: Duration::from_secs(10),
        run: latency::run,
    },
    Benchmark {
        id: "control-flood",
        about: "20,000 OSC messages a second over loopback",
        usual_length: Duration::from_secs(30),
        run: flood::run,
    },
    Benchmark {
        id: "audio-analysis",
        about: "The cost of hearing the demo groove, and the timing of its kicks and beats",
        usual_length: Duration::from_secs(45),
        run: audio_analysis::run,
    },
];

#[derive(Clone, Debug, Serialize)]
pub struct Row {
    pub id: String,
    pub value: f64,
    pub unit: &'static str,
    /// The most that it should be.
    pub goal: Option<f64>,
}

impl Row {
    pub fn new(id: impl Into<String>, value: f64, unit: &'static str) -> Self {
        Self { id: id.into(), value, unit, goal: None }
    }

    pub fn at_most(self, goal: f64) -> Self {
        Self { goal: Some(goal), ..self }
    }
}

/// The value that `share` of `samples` do not pass.
fn percentile(samples: &mut [f64], share: f64) -> f64 {
    samples.sort_by(f64::total_cmp);
    let rank = (samples.len() as f64 * share).ceil() as usize;
    samples.get(rank.saturating_sub(1)).copied().unwrap_or(f64::NAN)
}

fn broke(reason: impl std::fmt::Display) -> Report {
    Report::error("ERR_BENCH", format!("the benchmark could not run: {reason}"))
        .hint("Try again with less else running.")
}

/// The control threads on a free port, with none of the user's files or devices, and a socket that
/// sends to them.
struct BenchShow {
    controllers: Controllers,
    sender: UdpSocket,
    _home: tempfile::TempDir,
}

impl BenchShow {
    fn new(show: &SharedShow) -> Result<Self, Report> {
        let (home, any_port) =
            (tempfile::tempdir().map_err(broke)?, control::parse_osc_address("0").map_err(broke)?);
        let settings = control::Settings {
            osc: vec![any_port],
            home: Some(Home::under(home.path())),
            without_midi: true,
            ..Default::default()
        };
        let controllers = control::start(settings, show.clone(), Notices::default());
        let port = controllers.status().osc_ports.first().map(|port| port.address);
        let sender = UdpSocket::bind(any_port).map_err(broke)?;
        sender.connect(port.ok_or_else(|| broke("no port"))?).map_err(broke)?;
        Ok(Self { controllers, sender, _home: home })
    }
}
