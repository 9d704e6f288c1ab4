//! The hooks of a preset: each frame they take the steps that are due, and hand what each step
//! drew to its own copy of the passes.

use super::clock::{Clock, MAX_STEPS};
use super::macros::Macros;
use super::simulation::{Drawing, Simulation};
use super::sound::Sound;
use crate::graph::{HookFrame, Hooks};
use crate::report::Report;

/// Once a frame has run this many operations it takes no more steps: a heavy preset slows down, and
/// the other deck does not.
const FRAME_OPERATIONS: i64 = 3_000_000;

/// The variable with the number of steps that this frame takes.
pub const STEPS: &str = "steps";
/// The variable with the uniforms of the last step taken.
pub const LATEST: &str = "latest";

/// The names in the graph of what one step writes.
pub struct StepNames {
    pub uniforms: String,
    pub mesh: String,
    pub vectors: String,
    pub marks: String,
}

impl StepNames {
    pub fn new(step: usize) -> Self {
        let [uniforms, mesh, vectors, marks] =
            ["uniforms", "mesh", "vectors", "marks"].map(|name| format!("{name} {step}"));
        Self { uniforms, mesh, vectors, marks }
    }
}

pub struct PresetHooks {
    simulation: Simulation,
    clock: Clock,
    sound: Sound,
    drawing: Drawing,
    names: [StepNames; MAX_STEPS],
}

impl PresetHooks {
    pub fn new(simulation: Simulation) -> Self {
        let names = std::array::from_fn(StepNames::new);
        Self {
            simulation,
            clock: Clock::default(),
            sound: Sound::new(),
            drawing: Drawing::new(),
            names,
        }
    }

    fn hand_over(&self, step: usize, frame: &mut HookFrame<'_>) -> Result<(), Report> {
        let (names, Drawing { vectors, marks, uniforms }) = (&self.names[step], &self.drawing);
        frame.write_texture(&names.mesh, bytemuck::cast_slice(&self.simulation.mesh.sources))?;
        for (name, list) in [(&names.vectors, vectors.list()), (&names.marks, marks.list())] {
            if !list.is_empty() {
                frame.write_buffer(name, 0, bytemuck::cast_slice(list))?;
            }
        }
        frame.set_uniform(&names.uniforms, uniforms.numbers())?;
        frame.set_uniform(LATEST, uniforms.numbers())?;
        frame.set_uniform(STEPS, &[step as f64 + 1.0])
    }
}

impl Hooks for PresetHooks {
    fn init(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report> {
        self.simulation.init(frame.size)
    }

    fn update(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report> {
        let macros = Macros::read(frame.controls);
        let mut steps = self.clock.steps_due(frame.delta() * f64::from(macros.speed));
        if self.simulation.steps == 0 {
            (steps, self.simulation.start_seconds) = (1, frame.time());
        }
        if steps == 0 {
            return frame.set_uniform(STEPS, &[0.0]);
        }
        self.sound.hear(&frame.audio.waveform, macros.response);
        let mut operations = 0;
        for step in 0..steps {
            operations +=
                self.simulation.step(frame.size, &mut self.sound, &macros, &mut self.drawing)?;
            self.hand_over(step, frame)?;
            if operations > FRAME_OPERATIONS {
                break;
            }
        }
        Ok(())
    }
}
