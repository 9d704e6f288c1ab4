//! The content under test, and one take of it: a second of play from the first frame.

use std::sync::Arc;

use super::music::{BEAT_SECONDS, Music};
use super::picture::Picture;
use super::{ReactivityGate, SIZE, Verdict};
use crate::engine::{FrameTime, GraphRunner};
use crate::graph::{Graph, Plan};
use crate::report::Report;
use crate::show::{Alpha, Manifest, Role, Value};

const FRAMES_A_BEAT: u32 = 8;
/// Frames that are looked at: after a beat, late in it, and on the next.
const SAMPLED: [u32; 3] = [10, 13, 16];
/// The index in a take's pictures of the one that is on the beat.
pub const ON_THE_BEAT: usize = 2;

/// All that a take depends on.
#[derive(Clone)]
pub struct Take {
    pub music: Music,
    pub values: Vec<Value>,
    /// One for each control, and some for those that hold text.
    pub texts: Vec<Option<Arc<str>>>,
    /// It is played as a layer, where its alpha counts.
    pub on_layer: bool,
    pub amount: f64,
    pub start_seconds: f64,
}

impl Take {
    pub fn with_music(&self, music: Music) -> Self {
        Self { music, ..self.clone() }
    }
}

pub fn is_transparent_scene(manifest: &Manifest) -> bool {
    manifest.identity.role == Role::Scene && manifest.hints.alpha != Alpha::Opaque
}

pub struct Subject<'a> {
    gate: &'a mut ReactivityGate,
    plan: Arc<Plan>,
    runner: GraphRunner,
    /// What tests start from: moderate music and the defaults.
    pub usual: Take,
    /// How much two takes differ when nothing is changed.
    noise: f32,
    not_a_number: Option<Report>,
    growth: Option<Report>,
}

impl<'a> Subject<'a> {
    pub fn new(
        gate: &'a mut ReactivityGate,
        graph: Graph,
        is_import: bool,
    ) -> Result<Self, Report> {
        let plan = Arc::new(Plan::new(graph)?);
        let manifest = &plan.graph.manifest;
        let usual = Take {
            music: Music::moderate(),
            values: manifest.controls.iter().map(|spec| spec.default).collect(),
            texts: manifest.controls.iter().map(|spec| spec.default_text().cloned()).collect(),
            // An import's alpha is often left as it fell.
            on_layer: is_transparent_scene(manifest) && !is_import,
            amount: if manifest.identity.role == Role::Transition { 0.4 } else { 1.0 },
            start_seconds: 0.0,
        };
        let runner = GraphRunner::new(&gate.around, plan.clone())?;
        let mut subject =
            Self { gate, plan, runner, usual, noise: 0.0, not_a_number: None, growth: None };
        if subject.graph().remembers() {
            let usual = subject.usual.clone();
            let pictures = [subject.play(&usual)?, subject.play(&usual)?];
            subject.noise = subject.difference(&pictures[0], &pictures[1]);
        }
        Ok(subject)
    }

    pub fn manifest(&self) -> &Manifest {
        &self.graph().manifest
    }

    pub fn graph(&self) -> &Graph {
        &self.plan.graph
    }

    /// What an effect or a transition is given.
    pub fn input(&self, index: usize) -> Result<Picture, Report> {
        let texels = self.gate.around.read(&self.gate.around.stills[index])?;
        Ok(Picture::new(&texels, &texels, Alpha::Opaque))
    }

    pub fn play(&mut self, take: &Take) -> Result<Vec<Picture>, Report> {
        self.runner.restart(&self.gate.around, &take.values, take.amount)?;
        let inputs = self.runner.inputs_mut();
        inputs.texts.clone_from(&take.texts);
        inputs.moment.on_layer = take.on_layer;
        let alpha = if take.on_layer { self.manifest().hints.alpha } else { Alpha::Opaque };
        let frames = (0..=SAMPLED[ON_THE_BEAT])
            .filter(|frame| self.graph().remembers() || SAMPLED.contains(frame));
        let frame_seconds = BEAT_SECONDS / f64::from(FRAMES_A_BEAT);
        let (mut pictures, mut bytes, mut last) = (Vec::new(), Vec::new(), None);
        for frame in frames.collect::<Vec<_>>() {
            let seconds = f64::from(frame) * frame_seconds;
            let now = take.start_seconds + seconds;
            let step = last.replace(now).map_or(frame_seconds, |last| now - last);
            let time = FrameTime { now, step, start: now, date: [2025.0, 0.0, 1.0, now] };
            self.runner.draw(&mut self.gate.around, &take.music.frame_at(seconds), time, None)?;
            if SAMPLED.contains(&frame) {
                pictures.push(self.look(time, alpha)?);
                bytes.push(self.gate.around.gpu.counters.alive().approximate_gpu_memory_bytes);
            }
        }
        if bytes.is_sorted_by(|earlier, later| earlier < later) {
            let message =
                format!("its GPU memory grows as it plays: {bytes:?} bytes within a second");
            let hint = "Give each texture a size that does not depend on `time` or `frame`.";
            self.growth.get_or_insert(Report::error("ERR_LEAK", message).hint(hint));
        }
        Ok(pictures)
    }

    /// Plays another build of the same content, for a control that is compiled in.
    pub fn play_build(&mut self, graph: Graph, take: &Take) -> Result<Vec<Picture>, Report> {
        let build = GraphRunner::new(&self.gate.around, Arc::new(Plan::new(graph)?))?;
        let own = std::mem::replace(&mut self.runner, build);
        let pictures = self.play(take);
        self.runner = own;
        pictures
    }

    fn look(&mut self, time: FrameTime, alpha: Alpha) -> Result<Picture, Report> {
        let is_linear =
            self.manifest().hints.linear && self.manifest().identity.role == Role::Scene;
        let ReactivityGate { around, tone_map } = &mut *self.gate;
        let written = around.read(&self.runner.output)?;
        let display = if is_linear {
            tone_map.inputs_mut().moment.on_layer = alpha != Alpha::Opaque;
            tone_map.draw(around, &Default::default(), time, Some(&self.runner.output))?;
            around.read(&tone_map.output)?
        } else {
            written.clone()
        };
        let picture = Picture::new(&written, &display, alpha);
        if let Some((first, count)) = picture.not_numbers() {
            let [width, height] = SIZE.map(|side| side as usize);
            let [u, v] =
                [(first % width) as f32 / width as f32, (first / width) as f32 / height as f32];
            let message = format!(
                "{count} pixels are NaN at {:.2} s, the first at uv ({u:.2}, {v:.2})",
                time.now
            );
            let hint = "Look for 0 / 0, `normalize` of a zero vector, and `pow`, `sqrt` or `log` of a negative number.";
            self.not_a_number.get_or_insert(Report::error("ERR_NAN", message).hint(hint));
        }
        Ok(picture)
    }

    /// Between two takes, at the moment when it is largest, less what chance alone gives.
    pub fn difference(&self, a: &[Picture], b: &[Picture]) -> f32 {
        let largest = a.iter().zip(b).map(|(a, b)| a.difference(b)).fold(0.0, f32::max);
        (largest - self.noise).max(0.0)
    }

    pub fn is_repeatable(&self) -> bool {
        self.noise == 0.0
    }

    /// What was noticed in any of the takes.
    pub fn report_faults(self, verdict: &mut Verdict) {
        self.not_a_number.into_iter().for_each(|report| verdict.fault(report));
        self.growth.into_iter().for_each(|report| verdict.fail(report));
    }
}
