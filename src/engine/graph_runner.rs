//! One graph by itself, with no show around it. It can go back to its first frame without compiling
//! again, and its output is read as it was written, NaN and all: the gate needs both.

use std::sync::Arc;

use half::f16;

use super::player::{MAX_DELTA_SECONDS, Player};

use super::{FrameTime, Stills};
use crate::gpu::{
    Gpu, Image, ImageSpec, Inputs, Instance, LiveTextures, Moment, Pictures, Readback, Recorder,
};
use crate::graph::Plan;
use crate::report::{Notices, Report};
use crate::show::{AudioFrame, KeyState, RawValues, Value};

/// What graphs are run in, one after another.
pub struct RunnerContext {
    pub gpu: Arc<Gpu>,
    pub notices: Notices,
    /// The inputs of effects and transitions.
    pub stills: [Image; 2],
    quality: f64,
    live: LiveTextures,
    readback: Readback,
}

impl RunnerContext {
    pub fn new(gpu: Arc<Gpu>, size: [u32; 2], quality: f64, notices: Notices) -> Self {
        Self {
            stills: Stills::default().upload(&gpu, size),
            live: LiveTextures::new(&gpu),
            readback: Readback::new(&gpu, ImageSpec::picture(size)),
            gpu,
            notices,
            quality,
        }
    }

    pub fn size(&self) -> [u32; 2] {
        self.stills[0].size()
    }

    /// Red, green, blue and alpha, from the bottom row up.
    pub fn read(&self, image: &Image) -> Result<Vec<[f32; 4]>, Report> {
        let mut recorder = Recorder::new(&self.gpu, None);
        self.readback.ask(&mut recorder, image);
        let bytes = self.readback.wait(&self.gpu, recorder.submit()).ok_or_else(|| {
            Report::error("ERR_DEVICE_LOST", "the GPU stopped while it drew this")
                .hint("Look for a loop that never ends.")
        })?;
        let channel = |texel: &[u8], at: usize| f16::from_le_bytes([texel[at], texel[at + 1]]);
        Ok(bytes
            .chunks_exact(8)
            .map(|texel| [0, 2, 4, 6].map(|at| channel(texel, at).into()))
            .collect())
    }
}

pub struct GraphRunner {
    player: Player,
    pub output: Image,
}

impl GraphRunner {
    pub fn new(around: &RunnerContext, plan: Arc<Plan>) -> Result<Self, Report> {
        let RunnerContext { gpu, quality, notices, .. } = around;
        let values = RawValues::new();
        let inputs = Player::first_inputs(&plan, *quality, &values);
        let instance = Instance::compile(gpu, plan, &inputs)?;
        let player = Player::prepare(gpu, instance, inputs, around.size(), &values, notices)?;
        Ok(Self { player, output: Image::new(gpu, "runner", ImageSpec::picture(around.size())) })
    }

    /// With a value for each control, and an effect's amount or a transition's progress.
    pub fn restart(
        &mut self,
        around: &RunnerContext,
        values: &[Value],
        amount: f64,
    ) -> Result<(), Report> {
        let graph = &self.player.instance.plan().graph;
        let specs = graph.manifest.controls.iter();
        let inputs = Inputs {
            controls: specs.zip(values).map(|(spec, value)| Inputs::lanes(spec, *value)).collect(),
            moment: Moment { quality: around.quality, offline: true, ..Moment::default() },
            amount,
            ..Inputs::new(graph)
        };
        self.player.restart(&around.gpu, around.size(), inputs)
    }

    /// What the frames until the next restart are drawn from.
    pub fn inputs_mut(&mut self) -> &mut Inputs {
        &mut self.player.inputs
    }

    /// Frees the bind groups that hold on to the last `input`.
    pub fn forget_input(&mut self) {
        self.player.instance.forget_bindings();
    }

    /// Draws the next frame into `output`. `input` stands in for the first still.
    pub fn draw(
        &mut self,
        around: &mut RunnerContext,
        audio: &AudioFrame,
        time: FrameTime,
        input: Option<&Image>,
    ) -> Result<(), Report> {
        let Self { player, output } = self;
        let RunnerContext { gpu, stills, live, .. } = around;
        let moment = &mut player.inputs.moment;
        moment.real_delta = time.step.min(MAX_DELTA_SECONDS);
        moment.date = time.date;
        player.step(&audio.signals, time, 1.0);
        player.update_hooks(audio, output.size(), true);
        live.renew(gpu, audio, &[KeyState::default(); 256], |texture| {
            player.instance.reads(texture)
        });
        let pictures =
            Pictures { inputs: &[input.unwrap_or(&stills[0]), &stills[1]], output, live };
        let drawn = gpu.checked(|| {
            let mut recorder = Recorder::new(gpu, None);
            let drawn = player.draw(&mut recorder, pictures);
            gpu.wait(recorder.submit());
            drawn
        });
        drawn.flatten()
    }
}
