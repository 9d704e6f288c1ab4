//! Which neighbouring effects are drawn as one. A run's pipeline is compiled on a loader thread once
//! the run has lasted a moment; until then its effects are drawn one by one, to the same picture.

use std::sync::Arc;

use crossbeam_channel::{Receiver, bounded};

use super::destruction_queue::DestructionQueue;
use super::loader::Loader;
use super::stage::Stage;
use crate::gpu::{Fusion, Gpu, Pictures, Recorder};
use crate::graph::{Fusable, Plan};

/// A fader on its way through 0 is not worth a compile.
const STEADY_SECONDS: f64 = 0.5;
const KEPT_SECONDS: f64 = 2.0;

#[derive(Default)]
pub struct Fusions {
    pub is_off: bool,
    runs: Vec<Run>,
}

struct Run {
    /// The ids of its instances.
    members: Vec<u64>,
    first_seen: f64,
    last_seen: f64,
    state: State,
}

enum State {
    Seen,
    Ordered(Receiver<Fusion>),
    Ready(Fusion),
    Failed,
}

#[derive(Clone, Copy)]
pub struct Supplier<'a> {
    pub gpu: &'a Arc<Gpu>,
    pub loader: &'a Loader,
    pub now: f64,
    /// The frame waits for the compile, so that a render can be repeated to the last bit.
    pub offline: bool,
}

fn plan_of(stage: &Stage) -> Option<&Arc<Plan>> {
    stage.player.as_ref().filter(|_| stage.outgoing.is_none()).map(|player| player.instance.plan())
}

/// How many stages from the first can share a draw on this GPU. At least 1.
pub fn run_length(gpu: &Gpu, stages: &[&mut Stage]) -> usize {
    let limits = gpu.device.limits();
    let mut room = [
        limits.max_uniform_buffers_per_shader_stage,
        limits.max_storage_buffers_per_shader_stage,
        limits.max_sampled_textures_per_shader_stage,
        limits.max_samplers_per_shader_stage,
    ]
    .map(i64::from);
    let fits = |(place, stage): &(usize, &&mut Stage)| {
        let needed = if *place == 0 { Fusable::First } else { Fusable::Anywhere };
        plan_of(stage).is_some_and(|plan| {
            for (left, count) in room.iter_mut().zip(plan.last_pass_bindings()) {
                *left -= i64::from(count);
            }
            plan.fusable >= needed && room.iter().all(|left| *left >= 0)
        })
    };
    stages.iter().enumerate().take_while(fits).count().max(1)
}

impl Fusions {
    /// Returns false, having drawn nothing into the output, if the stages must be drawn one by one.
    pub fn draw(
        &mut self,
        recorder: &mut Recorder<'_>,
        stages: &mut [&mut Stage],
        pictures: Pictures<'_>,
        supplier: Supplier<'_>,
    ) -> bool {
        if self.is_off || stages.len() < 2 {
            return false;
        }
        let Some(fusion) = self.ready_for(stages, supplier) else { return false };
        stages.iter_mut().for_each(|stage| stage.begin(recorder));
        let players = stages.iter_mut().filter_map(|stage| stage.player.as_mut());
        let mut members: Vec<_> =
            players.map(|player| (&mut player.instance, &player.inputs)).collect();
        if fusion.render(recorder, &mut members, pictures).is_err() {
            return false;
        }
        for stage in stages {
            stage.rest = None;
            stage.players().for_each(|player| player.inputs.frame += 1);
        }
        true
    }

    fn ready_for(&mut self, stages: &[&mut Stage], supplier: Supplier<'_>) -> Option<&mut Fusion> {
        let Supplier { gpu, loader, now, offline } = supplier;
        let ids = || stages.iter().filter_map(|stage| Some(stage.player.as_ref()?.instance.id()));
        let known = self.runs.iter().position(|run| run.members.iter().copied().eq(ids()));
        let index = known.unwrap_or_else(|| {
            let members = ids().collect();
            self.runs.push(Run { members, first_seen: now, last_seen: now, state: State::Seen });
            self.runs.len() - 1
        });
        let run = &mut self.runs[index];
        run.last_seen = now;
        if matches!(run.state, State::Seen) && (offline || now - run.first_seen >= STEADY_SECONDS) {
            let plans: Vec<_> = stages.iter().filter_map(|stage| plan_of(stage).cloned()).collect();
            let (gpu, (deliver, delivery)) = (gpu.clone(), bounded(1));
            loader.run_errand(move || {
                if !offline {
                    gpu.rehearse(|spare| Fusion::compile(spare, &plans));
                }
                Fusion::compile(&gpu, &plans).into_iter().for_each(|made| _ = deliver.send(made));
            });
            run.state = State::Ordered(delivery);
        }
        if let State::Ordered(delivery) = &run.state {
            let arrived =
                if offline { delivery.recv().map_err(Into::into) } else { delivery.try_recv() };
            match arrived {
                Ok(fusion) => run.state = State::Ready(fusion),
                Err(error) if error.is_disconnected() => run.state = State::Failed,
                Err(_) => {}
            }
        }
        if let State::Ready(fusion) = &mut run.state { Some(fusion) } else { None }
    }

    /// Frees the runs that have lost a member, or have not been drawn of late.
    pub fn retire(&mut self, stages: &[Stage], now: f64, destruction_queue: &DestructionQueue) {
        let plays = |id: &u64| {
            stages
                .iter()
                .filter_map(|stage| stage.player.as_ref())
                .any(|own| own.instance.id() == *id)
        };
        let is_over =
            |run: &mut Run| now - run.last_seen > KEPT_SECONDS || !run.members.iter().all(plays);
        self.runs.extract_if(.., is_over).for_each(|run| destruction_queue.bury(run));
    }
}
