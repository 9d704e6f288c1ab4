//! Which neighbouring effects are drawn as one. A run's pipeline is compiled on a loader thread once
//! the run has lasted a moment; until then its effects are drawn one by one, to the same picture.

use std::sync::Arc;

use crossbeam_channel::{Receiver, bounded};

use super::Frame;
use crate::engine::destruction_queue::DestructionQueue;
use crate::engine::loading::{Loader, on_deep_stack};
use crate::engine::node::Node;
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
    /// To be handed to the loader after the frame.
    Due(Vec<Arc<Plan>>),
    Compiling(Receiver<Fusion>),
    Ready(Fusion),
    Failed,
}

fn plan_of(node: &Node) -> Option<&Arc<Plan>> {
    node.player.as_ref().filter(|_| node.renewal.is_none()).map(|player| player.instance.plan())
}

/// How many nodes from the first can share a draw on this GPU. At least 1.
pub fn run_length(gpu: &Gpu, nodes: &[&mut Node]) -> usize {
    let limits = gpu.device.limits();
    let mut room = [
        limits.max_uniform_buffers_per_shader_stage,
        limits.max_storage_buffers_per_shader_stage,
        limits.max_sampled_textures_per_shader_stage,
        limits.max_samplers_per_shader_stage,
    ]
    .map(i64::from);
    let fits = |(place, node): &(usize, &&mut Node)| {
        let needed = if *place == 0 { Fusable::First } else { Fusable::Anywhere };
        plan_of(node).is_some_and(|plan| {
            for (left, count) in room.iter_mut().zip(plan.last_pass_bindings()) {
                *left -= i64::from(count);
            }
            plan.fusable >= needed && room.iter().all(|left| *left >= 0)
        })
    };
    nodes.iter().enumerate().take_while(fits).count().max(1)
}

impl Fusions {
    /// Returns false, having drawn nothing into the output, if the nodes must be drawn one by one.
    pub(super) fn draw(
        &mut self,
        recorder: &mut Recorder<'_>,
        nodes: &mut [&mut Node],
        pictures: Pictures<'_>,
        frame: Frame<'_>,
    ) -> bool {
        if self.is_off || nodes.len() < 2 {
            return false;
        }
        let Some(fusion) = self.ready_for(recorder.gpu, nodes, frame) else { return false };
        nodes.iter_mut().for_each(|node| node.begin(recorder));
        let players = nodes.iter_mut().filter_map(|node| node.player.as_mut());
        let mut members: Vec<_> =
            players.map(|player| (&mut player.instance, &player.inputs)).collect();
        if fusion.render(recorder, &mut members, pictures).is_err() {
            return false;
        }
        for node in nodes {
            node.rest = None;
            node.players().for_each(|player| player.inputs.frame += 1);
        }
        true
    }

    fn ready_for(
        &mut self,
        gpu: &Gpu,
        nodes: &[&mut Node],
        frame: Frame<'_>,
    ) -> Option<&mut Fusion> {
        let Frame { now, offline, .. } = frame;
        let ids = || nodes.iter().filter_map(|node| Some(node.player.as_ref()?.instance.id()));
        let known = self.runs.iter().position(|run| run.members.iter().copied().eq(ids()));
        let index = known.unwrap_or_else(|| {
            let members = ids().collect();
            self.runs.push(Run { members, first_seen: now, last_seen: now, state: State::Seen });
            self.runs.len() - 1
        });
        let run = &mut self.runs[index];
        run.last_seen = now;
        if matches!(run.state, State::Seen) && (offline || now - run.first_seen >= STEADY_SECONDS) {
            let plans: Vec<_> = nodes.iter().filter_map(|node| plan_of(node).cloned()).collect();
            run.state = match offline {
                // The frame waits for the compile, so that a render can be repeated to the last bit.
                true => on_deep_stack(|| Fusion::compile(gpu, &plans))
                    .flatten()
                    .map_or(State::Failed, State::Ready),
                false => State::Due(plans),
            };
        }
        if let State::Compiling(receiver) = &run.state {
            match receiver.try_recv() {
                Ok(fusion) => run.state = State::Ready(fusion),
                Err(error) if error.is_disconnected() => run.state = State::Failed,
                Err(_) => {}
            }
        }
        if let State::Ready(fusion) = &mut run.state { Some(fusion) } else { None }
    }

    /// Has the loader compile the runs that have lasted.
    pub fn request(&mut self, gpu: &Arc<Gpu>, loader: &Loader) {
        for run in &mut self.runs {
            let State::Due(plans) = &mut run.state else { continue };
            let (gpu, plans, (sender, receiver)) = (gpu.clone(), std::mem::take(plans), bounded(1));
            loader.run_job(move || {
                gpu.rehearse(|spare| Fusion::compile(spare, &plans));
                Fusion::compile(&gpu, &plans).into_iter().for_each(|made| _ = sender.send(made));
            });
            run.state = State::Compiling(receiver);
        }
    }

    /// Frees the runs that have lost a member, or have not been drawn of late.
    pub fn retire(&mut self, nodes: &[Node], now: f64, destruction_queue: &DestructionQueue) {
        let plays = |id: &u64| {
            nodes.iter().filter_map(|node| node.player.as_ref()).any(|own| own.instance.id() == *id)
        };
        let is_over =
            |run: &mut Run| now - run.last_seen > KEPT_SECONDS || !run.members.iter().all(plays);
        self.runs.extract_if(.., is_over).for_each(|run| destruction_queue.push(run));
    }
}
