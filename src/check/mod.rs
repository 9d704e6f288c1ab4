//! The gate: does it draw, does it react, and does every control do something?
//!
//! Each test plays the content from its first frame twice, with one thing changed, and compares the
//! pictures. Nothing is compiled between takes, randomness is seeded, and the music is made up here,
//! so a difference can only come from what was changed.
//!
//! Native content promises what it reacts to, and fails if it does not. An import promised nothing:
//! it fails only if there is nothing to project, and is called ambient if it ignores the music.
//!
//! A scene with alpha is played as a layer, and measured over the part of the frame that it covers.

mod controls;
mod filters;
mod music;
mod picture;
mod scene;
mod subject;

use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use self::subject::Subject;
use crate::engine::{GraphRunner, RunnerContext};
use crate::gpu::{Gpu, ResourceCounts};
use crate::graph::{Graph, Plan};
use crate::library::Library;
use crate::report::{Notices, Report, Severity};
use crate::show::{RawValues, Role};

/// Small and sparse, so that a whole library is checked in a minute or two with no GPU.
const SIZE: [u32; 2] = [160, 90];
const QUALITY: f64 = 0.1;

/// Loads the content, with these values for the controls that are compiled in.
pub type Load<'a> = &'a dyn Fn(&RawValues) -> Result<Graph, Report>;

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Verdict {
    pub errors: Vec<Report>,
    pub warnings: Vec<Report>,
    /// An import that plays, but ignores the music.
    pub ambient: bool,
    /// Mean differences from 0 to 255, by what was changed.
    pub differences: IndexMap<String, f32>,
    /// Names the definition in reports.
    file: String,
    is_import: bool,
}

impl Verdict {
    /// For content that was only loaded and validated.
    pub fn of_compiling(load: Load<'_>) -> Self {
        let outcome = load(&RawValues::new()).and_then(Plan::new);
        let warnings =
            outcome.iter().filter_map(|plan| plan.graph.check_portable().err()).collect();
        Self { errors: Vec::from_iter(outcome.err()), warnings, ..Self::default() }
    }

    pub fn of_failure(report: Report) -> Self {
        Self { errors: vec![report], ..Self::default() }
    }

    fn fail(&mut self, report: Report) {
        self.errors.push(report.in_file(&self.file));
    }

    fn warn(&mut self, report: Report) {
        self.warnings.push(report.with_severity(Severity::Warning).in_file(&self.file));
    }

    /// Fails native content, and warns about an import.
    fn fault(&mut self, report: Report) {
        if self.is_import { self.warn(report) } else { self.fail(report) }
    }
}

pub struct ReactivityGate {
    around: RunnerContext,
    /// Shows a linear scene as the engine would.
    tone_map: GraphRunner,
}

impl ReactivityGate {
    pub fn new(gpu: Arc<Gpu>, library: &Library) -> Result<Self, Report> {
        let around = RunnerContext::new(gpu, SIZE, QUALITY, Notices::default());
        let graph = library.load(Role::Effect, crate::show::TONE_MAP, &RawValues::new())?;
        Ok(Self { tone_map: GraphRunner::new(&around, Arc::new(Plan::new(graph)?))?, around })
    }

    /// After this, a new gate is needed.
    pub fn is_lost(&self) -> bool {
        self.around.gpu.is_lost()
    }

    pub fn judge(&mut self, load: Load<'_>, is_import: bool) -> Verdict {
        let mut verdict = Verdict { is_import, ..Verdict::default() };
        self.around.notices = Notices::default();
        let before = self.resources();
        let played = Report::catch("checking", || self.play(load, &mut verdict)).flatten();
        let posted =
            self.around.notices.history().into_iter().map(|notice| (*notice.report).clone());
        let mut faults: Vec<_> =
            posted.filter(|report| report.details().severity == Severity::Error).collect();
        faults.extend(played.err().or_else(|| left_behind(before, self.resources())));
        // A script that broke explains the rest, so it comes first.
        for report in faults.into_iter().rev() {
            verdict.errors.insert(0, report.in_file(&verdict.file));
        }
        verdict
    }

    fn play(&mut self, load: Load<'_>, verdict: &mut Verdict) -> Result<(), Report> {
        let graph = load(&RawValues::new())?;
        verdict.file.clone_from(&graph.file);
        verdict.warnings.clone_from(&graph.notices);
        let mut subject = Subject::new(self, graph, verdict.is_import)?;
        let has_picture = match subject.manifest().identity.role {
            Role::Scene => scene::judge(&mut subject, verdict)?,
            Role::Effect => filters::judge_effect(&mut subject, verdict)?,
            Role::Transition => filters::judge_transition(&mut subject, verdict)?,
        };
        if has_picture {
            scene::sweep_signals(&mut subject, verdict)?;
            controls::judge(&mut subject, load, verdict)?;
        }
        subject.report_faults(verdict);
        Ok(())
    }

    /// What is alive, once the tone map has let go of the last scene's picture.
    fn resources(&mut self) -> ResourceCounts {
        self.tone_map.forget_input();
        self.around.gpu.counters.alive()
    }
}

fn left_behind(before: ResourceCounts, after: ResourceCounts) -> Option<Report> {
    (before != after).then(|| {
        let message = format!("GPU resources outlived it: {before:?} before, and {after:?} after");
        Report::error("ERR_LEAK", message)
            .hint("This is a fault in Lumadeck. Please report it, with the file.")
    })
}

#[cfg(test)]
mod tests;
