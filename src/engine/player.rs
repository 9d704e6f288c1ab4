//! One running instance with its own clocks, control values and hooks.

use std::sync::Arc;

use super::FrameTime;
use super::script_thread::ScriptThread;
use crate::gpu::{DrawCost, Gpu, Inputs, Instance, Pictures, Recorder};
use crate::graph::{HookFrame, Hooks, Plan};
use crate::report::{Notices, Report};
use crate::show::{
    Alpha, AudioFrame, ControlKind, ControlSpec, ControlState, Manifest, RawValues, Signal,
    Signals, Value, read_text,
};

/// The longest step that a simulation is asked to take.
pub const MAX_DELTA_SECONDS: f64 = 0.1;
/// After an hour an `f32` still resolves a quarter of a millisecond.
pub const RENEW_AFTER_SECONDS: f64 = 3600.0;
/// Beats are counted from a multiple of this, so that bars and phrases stay in place.
const PHRASE_BEATS: f64 = 64.0;

/// So that a flood of presses does not go on firing long after it has ended.
const MAX_WAITING_PRESSES: u32 = 8;

/// What a player carries over a reload.
#[derive(Clone, Copy, Debug)]
pub struct Clocks {
    time: f64,
    origins: Signals,
}

pub struct Player {
    pub instance: Instance,
    pub inputs: Inputs,
    pub manifest: Arc<Manifest>,
    /// The values of the controls that were compiled in, by index.
    pub built_with: Vec<(usize, Value)>,
    /// Of a frame. The budget keeps it up to date.
    pub cost: DrawCost,
    hooks: Option<Box<dyn Hooks>>,
    /// In place of `hooks`, for a script in a live show.
    script: Option<ScriptThread>,
    /// None until its first frame.
    pub clocks: Option<Clocks>,
    /// For each control, the presses that have reached a frame.
    presses_seen: Vec<u32>,
    notices: Notices,
}

impl Player {
    /// Uploads and starts the hooks. It blocks: it is for a loader thread.
    pub fn prepare(
        gpu: &Gpu,
        mut instance: Instance,
        inputs: Inputs,
        size: [u32; 2],
        values: &RawValues,
        notices: &Notices,
    ) -> Result<Self, Report> {
        let manifest = Arc::new(instance.plan().graph.manifest.clone());
        let mut recorder = Recorder::new(gpu, None);
        instance.prepare(&mut recorder, size, &inputs)?;
        recorder.submit();

        let presses_seen = vec![0; manifest.controls.len()];
        let mut player = Self {
            cost: DrawCost::guess(instance.plan().passes.len()),
            script: None,
            instance,
            inputs,
            manifest,
            built_with: Vec::new(),
            hooks: None,
            clocks: None,
            presses_seen,
            notices: notices.clone(),
        };
        player.note_built_with(values);
        player.start_hooks(size)?;
        Ok(player)
    }

    pub fn first_inputs(plan: &Plan, quality: f64, values: &RawValues) -> Inputs {
        let mut inputs = Inputs::new(&plan.graph);
        inputs.moment.quality = quality;
        let controls = plan.graph.manifest.controls.iter();
        inputs.controls =
            controls.map(|spec| Inputs::lanes(spec, first_value(spec, values))).collect();
        for (spec, text) in plan.graph.manifest.controls.iter().zip(&mut inputs.texts) {
            let asked = text.as_ref().and(values.get(&spec.id)).and_then(|raw| read_text(raw).ok());
            *text = asked.or(text.take());
        }
        inputs
    }

    fn start_hooks(&mut self, size: [u32; 2]) -> Result<(), Report> {
        let graph = &self.instance.plan().graph;
        let Some(make_hooks) = &graph.hooks else { return Ok(()) };
        self.hooks = Some(make_hooks().map_err(|report| report.in_file(&graph.file))?);
        self.call_hooks(&AudioFrame::default(), size, |hooks, frame| hooks.init(frame))
    }

    /// Runs its script's first frame, and moves it to a thread that no frame waits for. It blocks.
    pub fn detach_script(&mut self, size: [u32; 2]) -> Result<(), Report> {
        let plan = self.instance.plan().clone();
        if plan.graph.has_script {
            self.update_hooks(&AudioFrame::default(), size, true);
            let start =
                |hooks| ScriptThread::start(hooks, plan, &self.inputs, self.notices.clone());
            self.script = self.hooks.take().map(start).transpose()?;
        }
        Ok(())
    }

    fn stop_hooks(&mut self) {
        let Some(mut hooks) = self.hooks.take() else { return };
        if let Err(report) = Report::catch("a hook", || hooks.destroy()).flatten() {
            self.notices.post(report.in_file(&self.instance.plan().graph.file));
        }
    }

    /// Goes back to before its first frame, with no compiling. It blocks, as `prepare` does.
    pub fn restart(&mut self, gpu: &Gpu, size: [u32; 2], inputs: Inputs) -> Result<(), Report> {
        self.stop_hooks();
        self.instance.restart(gpu);
        (self.inputs, self.clocks) = (inputs, None);
        self.start_hooks(size)
    }

    /// Goes on from where `earlier`, an older build of the same content, stands.
    pub fn take_over(&mut self, earlier: &Self) {
        self.clocks = earlier.clocks;
        for (spec, travel) in self.manifest.controls.iter().zip(&mut self.inputs.travel) {
            *travel = earlier
                .manifest
                .control_index(&spec.id)
                .map_or(0.0, |index| earlier.inputs.travel[index]);
        }
    }

    /// Notes the values that a build was asked for.
    pub fn note_built_with(&mut self, values: &RawValues) {
        let compiled_in =
            self.manifest.controls.iter().enumerate().filter(|(_, spec)| spec.rebuilds);
        self.built_with =
            compiled_in.map(|(index, spec)| (index, first_value(spec, values))).collect();
    }

    /// Passes over the presses that came before it was loaded: one count for each control.
    pub fn skip_presses(&mut self, presses: impl Iterator<Item = u32>) {
        self.presses_seen.iter_mut().zip(presses).for_each(|(seen, presses)| *seen = presses);
    }

    /// While nobody sees it, old clocks can start again with no dissolve.
    pub fn rest(&mut self) {
        if self.is_old() {
            self.clocks = None;
        }
    }

    pub fn read_values(&mut self, controls: &[ControlState]) {
        let inputs = self.inputs.controls.iter_mut().zip(&mut self.inputs.texts);
        for ((spec, control), (lanes, text)) in
            self.manifest.controls.iter().zip(controls).zip(inputs)
        {
            *lanes = Inputs::lanes(spec, control.value);
            text.clone_from(&control.text);
        }
    }

    /// Shows one press of each trigger in a frame, so that two close ones both show. Those that
    /// come while it is not drawn are passed over.
    pub fn read_presses(&mut self, controls: &[ControlState], is_drawn: bool) {
        let own = self.presses_seen.iter_mut().zip(&mut self.inputs.controls);
        for ((spec, control), (seen, lanes)) in self.manifest.controls.iter().zip(controls).zip(own)
        {
            if spec.kind == ControlKind::Trigger {
                let most = if is_drawn { MAX_WAITING_PRESSES } else { 0 };
                let waiting = control.presses.wrapping_sub(*seen).min(most);
                *seen = control.presses.wrapping_sub(waiting.saturating_sub(1));
                *lanes = [f64::from(waiting > 0 || control.value.is_on()); 4];
            }
        }
    }

    /// For one that goes on without its controls.
    pub fn release_triggers(&mut self) {
        let controls = self.manifest.controls.iter().zip(&mut self.inputs.controls);
        controls
            .filter(|(spec, _)| spec.kind == ControlKind::Trigger)
            .for_each(|(_, lanes)| *lanes = [0.0; 4]);
    }

    pub fn remembers(&self) -> bool {
        self.instance.plan().graph.remembers()
    }

    /// What the alpha of its output means in this frame.
    pub fn alpha(&self, size: [u32; 2]) -> Alpha {
        let condition = self.instance.plan().graph.opaque_when.as_ref();
        let holds = condition.is_some_and(|own| self.instance.holds(own, &self.inputs, size));
        if holds { Alpha::Opaque } else { self.manifest.hints.alpha }
    }

    /// Records its passes, and stays on the same frame.
    pub fn record(
        &mut self,
        recorder: &mut Recorder<'_>,
        pictures: Pictures<'_>,
    ) -> Result<(), Report> {
        self.instance.prepare(recorder, pictures.output.size(), &self.inputs)?;
        self.instance.render(recorder, &self.inputs, pictures)
    }

    pub fn draw(
        &mut self,
        recorder: &mut Recorder<'_>,
        pictures: Pictures<'_>,
    ) -> Result<(), Report> {
        let drawn = self.record(recorder, pictures);
        self.inputs.hooks.end_frame();
        self.inputs.frame += 1;
        drawn
    }

    /// Moves its clocks on by a frame, at `rate` seconds a second.
    pub fn step(&mut self, signals: &Signals, time: FrameTime, rate: f64) {
        let moved = match self.clocks {
            Some(_) => time.step * rate,
            None if self.manifest.hints.endless => time.start * rate % RENEW_AFTER_SECONDS,
            None => time.start * rate,
        };
        if self.clocks.is_none() {
            self.inputs.travel.fill(0.0);
        }
        let clocks = self.clocks.get_or_insert_with(|| {
            let mut origins = *signals;
            origins[Signal::Beats] -= origins[Signal::Beats].rem_euclid(PHRASE_BEATS);
            Clocks { time: 0.0, origins }
        });
        clocks.time += moved;
        let inputs = &mut self.inputs;
        (inputs.time, inputs.delta) = (clocks.time, time.step.min(MAX_DELTA_SECONDS) * rate);
        inputs.signals = *signals;
        for &signal in Signal::ALL.iter().filter(|signal| signal.is_clock()) {
            inputs.signals[signal] -= clocks.origins[signal];
        }
        for (travel, lanes) in inputs.travel.iter_mut().zip(&inputs.controls) {
            *travel += lanes[0] * moved;
        }
    }

    /// Whether its clocks have run so long that they should start again.
    pub fn is_old(&self) -> bool {
        let oldest = self.inputs.time.max(self.inputs.signals[Signal::Beats] / 4.0);
        self.manifest.hints.endless && self.clocks.is_some() && oldest > RENEW_AFTER_SECONDS
    }

    pub fn has_hooks(&self) -> bool {
        self.hooks.is_some() || self.script.is_some()
    }

    /// Hooks that fail are switched off and reported; the passes go on.
    pub fn update_hooks(&mut self, audio: &AudioFrame, size: [u32; 2], is_on_air: bool) {
        if let Some(script) = &mut self.script {
            return script.exchange(self.instance.plan(), &mut self.inputs, audio, size, is_on_air);
        }
        self.inputs.hooks.begin_frame();
        if let Err(report) = self.call_hooks(audio, size, |hooks, frame| hooks.update(frame)) {
            self.notices.post(report.within("switched off", None));
        }
    }

    fn call_hooks(
        &mut self,
        audio: &AudioFrame,
        size: [u32; 2],
        call: impl FnOnce(&mut dyn Hooks, &mut HookFrame<'_>) -> Result<(), Report>,
    ) -> Result<(), Report> {
        let Some(hooks) = &mut self.hooks else { return Ok(()) };
        let graph = &self.instance.plan().graph;
        let mut frame = self.inputs.hook_frame(graph, audio, size);
        let outcome = Report::catch("a hook", || call(hooks.as_mut(), &mut frame)).flatten();
        if outcome.is_err() {
            self.hooks = None;
            self.inputs.hooks.begin_frame();
        }
        outcome.map_err(|report| report.in_file(&graph.file))
    }
}

fn first_value(spec: &ControlSpec, values: &RawValues) -> Value {
    values.get(&spec.id).and_then(|written| spec.read(written).ok()).unwrap_or(spec.default)
}

impl Drop for Player {
    fn drop(&mut self) {
        self.stop_hooks();
    }
}
