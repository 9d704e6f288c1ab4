//! CPU work that goes with a graph. Scripts are one kind of hooks; a Rust program can write its own.

use std::ops::Range;
use std::sync::Arc;

use super::{Builtin, Expr, Graph, Lanes, Scope};
use crate::report::{Report, suggest};
use crate::show::{AudioFrame, Signal, Signals};

/// Makes the hooks of one instance. It runs on the loader thread.
pub type HookFactory = dyn Fn() -> Result<Box<dyn Hooks>, Report> + Send + Sync;

/// State and per-frame work for one instance of a scene or effect. After an error or a panic the
/// hooks are switched off and reported, and the passes go on with the last values.
pub trait Hooks: Send {
    /// Called once, on the loader thread, before the first frame.
    fn init(&mut self, _frame: &mut HookFrame<'_>) -> Result<(), Report> {
        Ok(())
    }

    /// Called before each frame is drawn, on the render thread: it must not block.
    fn update(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report>;

    /// Called once, off the render thread, when the instance is dropped.
    fn destroy(&mut self) -> Result<(), Report> {
        Ok(())
    }
}

impl Graph {
    /// Adds hooks, which run after those that it has.
    pub fn add_hooks(
        &mut self,
        make: impl Fn() -> Result<Box<dyn Hooks>, Report> + Send + Sync + 'static,
    ) {
        self.hooks_are_stateless = false;
        self.hooks = Some(match self.hooks.take() {
            None => Arc::new(make),
            Some(earlier) => Arc::new(move || Ok(Box::new(Both([earlier()?, make()?])))),
        });
    }

    /// The same, for hooks that give the right frame whichever frames came before it.
    pub fn add_stateless_hooks(
        &mut self,
        make: impl Fn() -> Result<Box<dyn Hooks>, Report> + Send + Sync + 'static,
    ) {
        let are_stateless = self.hooks.is_none() || self.hooks_are_stateless;
        self.add_hooks(make);
        self.hooks_are_stateless = are_stateless;
    }
}

struct Both([Box<dyn Hooks>; 2]);

impl Hooks for Both {
    fn init(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report> {
        self.0.iter_mut().try_for_each(|hooks| hooks.init(frame))
    }

    fn update(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report> {
        self.0.iter_mut().try_for_each(|hooks| hooks.update(frame))
    }

    fn destroy(&mut self) -> Result<(), Report> {
        self.0.iter_mut().try_for_each(|hooks| hooks.destroy())
    }
}

/// What hooks have asked for. Its vectors keep their room from frame to frame.
#[derive(Debug, Default)]
pub struct HookOutput {
    /// One for each of the graph's variables; they last until they are set again.
    pub variables: Vec<Vec<f64>>,
    /// One for each control, for this frame.
    pub overrides: Vec<Option<Lanes>>,
    /// One for each pass, for this frame.
    pub runs: Vec<Option<u32>>,
    /// A pass whose runs must not be repeated in a frame for which the hooks were late.
    pub once: Option<usize>,
    pub writes: Vec<(WriteTarget, Range<usize>)>,
    /// What the ranges in `writes` point into.
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy, Debug)]
pub enum WriteTarget {
    Buffer { index: usize, offset: u64 },
    Texture(usize),
}

impl HookOutput {
    pub fn new(graph: &Graph) -> Self {
        Self {
            variables: graph.variables.iter().map(|variable| variable.initial.clone()).collect(),
            overrides: vec![None; graph.manifest.controls.len()],
            runs: vec![None; graph.passes.len()],
            ..Self::default()
        }
    }

    pub fn begin_frame(&mut self) {
        self.overrides.fill(None);
        self.runs.fill(None);
    }

    /// What is written is written once. The rest stands until the hooks say more.
    pub fn end_frame(&mut self) {
        self.writes.clear();
        self.bytes.clear();
        if let Some(pass) = self.once.take() {
            self.runs[pass] = None;
        }
    }

    /// Takes on what hooks have asked of `other`, which is then ready for their next frame.
    pub fn take_from(&mut self, other: &mut Self) {
        self.variables.clone_from(&other.variables);
        self.overrides.clone_from(&other.overrides);
        self.runs.clone_from(&other.runs);
        self.once = other.once;
        let start = self.bytes.len();
        let moved =
            |(target, range): &(_, Range<usize>)| (*target, start + range.start..start + range.end);
        self.writes.extend(other.writes.iter().map(moved));
        match start {
            0 => std::mem::swap(&mut self.bytes, &mut other.bytes),
            _ => self.bytes.extend_from_slice(&other.bytes),
        }
        other.end_frame();
    }
}

/// What hooks see of a frame, and how they change it. An unknown name is an error.
pub struct HookFrame<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) time: f64,
    pub(crate) delta: f64,
    pub(crate) number: u64,
    pub(crate) size: [u32; 2],
    pub(crate) quality: f64,
    /// No screen waits for this frame, so hooks may wait for what it needs.
    pub(crate) offline: bool,
    /// One for each of the manifest's controls, as [`super::Expr::Control`] gives them.
    pub(crate) controls: &'a [Lanes],
    /// One for each control, and some for those that hold text.
    pub(crate) texts: &'a [Option<Arc<str>>],
    pub(crate) travel: &'a [f64],
    pub(crate) signals: &'a Signals,
    pub(crate) audio: &'a AudioFrame,
    pub(crate) output: &'a mut HookOutput,
}

/// Writes that one frame may queue.
const MAX_WRITE_BYTES: usize = 256 << 20;

impl HookFrame<'_> {
    /// Seconds of scene time.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// Seconds of scene time since the last frame.
    pub fn delta(&self) -> f64 {
        self.delta
    }

    /// An audio signal, such as `bass` or `kick`.
    pub fn signal(&self, name: &str) -> Result<f64, Report> {
        let index = find("signal", name, Signal::ALL.iter().map(|signal| signal.name()))?;
        Ok(self.signals[Signal::ALL[index]])
    }

    /// A control's value. A single number fills all four lanes.
    pub fn control(&self, id: &str) -> Result<[f64; 4], Report> {
        let ids = self.graph.manifest.controls.iter().map(|spec| spec.id.as_str());
        Ok(self.controls[find("control", id, ids)?])
    }

    /// The words of the control at `index`. Empty if it is not a text control.
    pub(crate) fn text(&self, index: usize) -> Arc<str> {
        self.texts[index].clone().unwrap_or_default()
    }

    /// Lane 0 of an expression that [`Self::can_evaluate`].
    pub(crate) fn evaluate(&self, expr: &Expr) -> f64 {
        expr.evaluate(&HookScope(self))[0]
    }

    /// Hooks run before the passes, so they know nothing of a pass or its textures.
    pub(crate) fn can_evaluate(expr: &Expr) -> bool {
        !expr.any(&mut |part| match part {
            Expr::Builtin(builtin) => !matches!(builtin, Builtin::Time | Builtin::OutputSize),
            other => matches!(other, Expr::TextureSize(_) | Expr::Variable { .. }),
        })
    }

    /// Sets a declared uniform until it is set again, or overrides a control for this frame.
    pub fn set_uniform(&mut self, name: &str, numbers: &[f64]) -> Result<(), Report> {
        let variables = self.graph.variables.iter().map(|variable| variable.name.as_str());
        let controls = self.graph.manifest.controls.iter().map(|spec| spec.id.as_str());
        let index = find("uniform", name, variables.chain(controls))?;
        let control = index.checked_sub(self.graph.variables.len());
        let length = control.map_or_else(|| self.output.variables[index].len(), |_| 4);
        if !(1..=length).contains(&numbers.len())
            || !numbers.iter().all(|number| number.is_finite())
        {
            return Err(Report::error(
                "ERR_UNIFORM_COERCE",
                format!("the uniform `{name}` cannot take that value"),
            )
            .hint(format!("Give it at most {length} finite numbers.")));
        }
        match control {
            None => self.output.variables[index][..numbers.len()].copy_from_slice(numbers),
            Some(control) => {
                let rest =
                    if numbers.len() == 1 { [numbers[0]; 4] } else { self.controls[control] };
                let lanes = std::array::from_fn(|lane| *numbers.get(lane).unwrap_or(&rest[lane]));
                self.output.overrides[control] = Some(lanes);
            }
        }
        Ok(())
    }

    /// Runs a pass `runs` times this frame; 0 skips it.
    pub fn set_runs(&mut self, pass: &str, runs: u32) -> Result<(), Report> {
        let index = find("pass", pass, self.graph.passes.iter().map(|pass| pass.name.as_str()))?;
        self.output.runs[index] = Some(runs);
        Ok(())
    }

    /// Runs a pass in the one frame that these hooks' writes reach.
    pub(crate) fn run_once(&mut self, pass: &str) -> Result<(), Report> {
        self.output.once = self.graph.passes.iter().position(|own| own.name == pass);
        self.set_runs(pass, 1)
    }

    /// Writes into a storage buffer before this frame's passes. Offset and length are multiples of 4.
    pub fn write_buffer(&mut self, name: &str, offset: u64, bytes: &[u8]) -> Result<(), Report> {
        let index =
            find("buffer", name, self.graph.buffers.iter().map(|buffer| buffer.name.as_str()))?;
        let (length, room) = (bytes.len() as u64, self.graph.buffers[index].bytes);
        if !(offset | length).is_multiple_of(4) || offset.saturating_add(length) > room {
            let message =
                format!("{length} bytes at {offset} do not fit the buffer `{name}` of {room}");
            return Err(Report::error("ERR_BUFFER_BOUNDS", message)
                .hint("Stay inside the buffer, in whole multiples of 4 bytes."));
        }
        self.queue(WriteTarget::Buffer { index, offset }, bytes)
    }

    /// Replaces all texels of an own flat texture, laid out as [`super::Pixels`]. A write of another
    /// length than the texture has at the time is passed over.
    pub(crate) fn write_texture(&mut self, name: &str, bytes: &[u8]) -> Result<(), Report> {
        let names = self.graph.textures.iter().map(|texture| texture.name.as_str());
        self.queue(WriteTarget::Texture(find("texture", name, names)?), bytes)
    }

    fn queue(&mut self, target: WriteTarget, bytes: &[u8]) -> Result<(), Report> {
        let start = self.output.bytes.len();
        if start + bytes.len() + self.output.writes.len() * 1024 > MAX_WRITE_BYTES {
            let message =
                format!("one frame's writes are past the limit of {} MiB", MAX_WRITE_BYTES >> 20);
            return Err(Report::error("ERR_LIMIT", message).hint("Write less, in fewer pieces."));
        }
        self.output.bytes.extend_from_slice(bytes);
        self.output.writes.push((target, start..self.output.bytes.len()));
        Ok(())
    }
}

struct HookScope<'a>(&'a HookFrame<'a>);

impl Scope for HookScope<'_> {
    fn leaf(&self, leaf: &Expr) -> Lanes {
        let Self(frame) = self;
        let [width, height] = frame.size.map(f64::from);
        match *leaf {
            Expr::Control(index) => frame.controls[index],
            Expr::Travel(index) => [frame.travel[index]; 4],
            Expr::Signal(signal) => [frame.signals[signal]; 4],
            Expr::Builtin(Builtin::Time) => [frame.time; 4],
            Expr::Builtin(Builtin::OutputSize) => [width, height, 1.0, width / height],
            _ => [0.0; 4],
        }
    }
}

fn find<'a>(
    what: &str,
    name: &str,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, Report> {
    names.clone().position(|known| known == name).ok_or_else(|| {
        Report::error("ERR_UNKNOWN_NAME", format!("there is no {what} `{name}`"))
            .hint(suggest(name, names))
    })
}
