//! A live show's scripts, each on a thread of its own.
//!
//! While one frame is drawn, the script works on the next. A frame takes what is ready, and with
//! nothing new it keeps the last values.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, bounded};

use super::player::MAX_DELTA_SECONDS;
use crate::gpu::Inputs;
use crate::graph::{Hooks, Lanes, Plan};
use crate::report::{Notices, Report};
use crate::show::{AudioFrame, ControlKind};

/// Off air, a script that takes longer than this rests so many times as long as it worked.
const LIGHT_CALL: Duration = Duration::from_millis(2);
const REST_FOR_EACH_BUSY: u32 = 6;
/// MilkDrop's equations recurse.
const STACK_BYTES: usize = 16 << 20;

/// It goes to the thread and back, so a frame allocates nothing.
struct Call {
    inputs: Inputs,
    audio: AudioFrame,
    size: [u32; 2],
    took: Duration,
}

pub struct ScriptThread {
    calls: Sender<Box<Call>>,
    answers: Receiver<Box<Call>>,
    /// None while the thread has it, and for good once the script has failed.
    idle: Option<Box<Call>>,
    rested_at: Instant,
    /// Of the frames since the last call: their time, and the triggers that they had.
    owed_delta: f64,
    owed_presses: Vec<Lanes>,
}

impl ScriptThread {
    /// The thread reports a failure itself, and destroys the hooks once this is dropped.
    pub fn start(
        mut hooks: Box<dyn Hooks>,
        plan: Arc<Plan>,
        inputs: &Inputs,
        notices: Notices,
    ) -> Result<Self, Report> {
        let mut own = Inputs::new(&plan.graph);
        own.hooks.variables.clone_from(&inputs.hooks.variables);
        let ((calls, inbox), (outbox, answers)) = (bounded::<Box<Call>>(1), bounded(1));
        let serve = move || {
            let tell = |report: Report| notices.post(report.in_file(&plan.graph.file));
            for mut call in inbox {
                let (began, Call { inputs, audio, size, .. }) = (Instant::now(), &mut *call);
                inputs.hooks.begin_frame();
                let mut frame = inputs.hook_frame(&plan.graph, audio, *size);
                if let Err(report) = Report::catch("a hook", || hooks.update(&mut frame)).flatten()
                {
                    return tell(report.within("switched off", None));
                }
                call.took = began.elapsed();
                _ = outbox.send(call);
            }
            Report::catch("a hook", || hooks.destroy()).flatten().unwrap_or_else(tell);
        };
        let thread = std::thread::Builder::new().name("hooks".into()).stack_size(STACK_BYTES);
        thread.spawn(serve).map_err(|error| {
            Report::error("ERR_INTERNAL", format!("cannot start a thread for the script: {error}"))
        })?;
        let call =
            Call { inputs: own, audio: AudioFrame::default(), size: [1; 2], took: Duration::ZERO };
        Ok(Self {
            calls,
            answers,
            idle: Some(Box::new(call)),
            rested_at: Instant::now(),
            owed_delta: 0.0,
            owed_presses: vec![[0.0; 4]; inputs.controls.len()],
        })
    }

    /// Gives `inputs` what the script has finished, and starts it on the next frame. It never blocks.
    pub fn exchange(
        &mut self,
        plan: &Plan,
        inputs: &mut Inputs,
        audio: &AudioFrame,
        size: [u32; 2],
        is_on_air: bool,
    ) {
        match self.answers.try_recv() {
            Ok(mut call) => {
                inputs.hooks.take_from(&mut call.inputs.hooks);
                if call.took > LIGHT_CALL {
                    self.rested_at = Instant::now() + call.took * REST_FOR_EACH_BUSY;
                }
                self.idle = Some(call);
            }
            Err(error) if error.is_disconnected() => return inputs.hooks.begin_frame(),
            Err(_) => {}
        }
        self.owed_delta += inputs.delta;
        let controls = plan.graph.manifest.controls.iter().zip(&inputs.controls);
        for ((spec, lanes), owed) in controls.zip(&mut self.owed_presses) {
            if spec.kind == ControlKind::Trigger && lanes[0] > 0.0 {
                *owed = *lanes;
            }
        }
        let Some(mut call) = self.idle.take_if(|_| is_on_air || Instant::now() >= self.rested_at)
        else {
            return;
        };
        let next = &mut call.inputs;
        (next.time, next.frame) = (inputs.time + inputs.delta, inputs.frame + 1);
        next.delta = std::mem::take(&mut self.owed_delta).min(MAX_DELTA_SECONDS.max(inputs.delta));
        (next.moment, next.signals) = (inputs.moment, inputs.signals);
        next.texts.clone_from(&inputs.texts);
        next.travel.clone_from(&inputs.travel);
        let controls = inputs.controls.iter().zip(&mut self.owed_presses);
        for (own, (lanes, owed)) in next.controls.iter_mut().zip(controls) {
            *own = Some(std::mem::take(owed)).filter(|owed| owed[0] > 0.0).unwrap_or(*lanes);
        }
        // Hooks see no more of the music than this.
        (call.audio.spectrum, call.audio.waveform) = (audio.spectrum, audio.waveform);
        call.size = size;
        _ = self.calls.try_send(call);
    }
}
