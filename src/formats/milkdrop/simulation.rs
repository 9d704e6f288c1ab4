//! All of a preset's work on the CPU: one step runs its equations, and leaves a mesh, marks and
//! uniforms. It knows nothing of the graph or the GPU.

use super::clock::STEPS_PER_SECOND;
use super::eel::{Machine, Register};
use super::macros::Macros;
use super::marks::Marks;
use super::mesh::{self, Mesh};
use super::preset::Preset;
use super::section::{Block, Inputs, Moment, Section, Shared};
use super::shapes::{Shape, draw_borders};
use super::sound::Sound;
use super::uniforms::Uniforms;
use super::variables::{Borders, Look, Motion, MotionVectors, Waveform};
use super::waveform::BuiltIn;
use super::waves::Wave;
use crate::report::Report;

/// Operations for the init equations, which run on the loader thread and may fill a `megabuf`.
const INIT_BUDGET: i64 = 50_000_000;
const STEP_BUDGET: i64 = 10_000_000;
/// Custom waves, and custom shapes.
const CUSTOM_PARTS: usize = 4;
/// `progress` goes from 0 to 1 in this time, and then back: on a deck a preset has no end.
const PROGRESS_SECONDS: f64 = 30.0;

/// What a step leaves to be drawn, beside the mesh.
pub struct Drawing {
    /// Drawn before the picture is warped.
    pub vectors: Marks,
    pub marks: Marks,
    pub uniforms: Uniforms,
}

impl Drawing {
    pub fn new() -> Self {
        Self { vectors: Marks::new(), marks: Marks::new(), uniforms: Uniforms::default() }
    }
}

#[derive(Clone)]
pub struct Simulation {
    machine: Machine,
    inputs: Inputs,
    sizes: [Register; 6],
    init: Block,
    per_frame: Block,
    /// As the init equations left them.
    first_q: Shared,
    motion: Motion,
    look: Look,
    borders: Borders,
    vectors: MotionVectors,
    waveform: BuiltIn,
    pub mesh: Mesh,
    shapes: Vec<Shape>,
    waves: Vec<Wave>,
    /// Those uniforms that stay as they are.
    constants: Uniforms,
    pub steps: u64,
    /// The time of the first step.
    pub start_seconds: f64,
}

impl Simulation {
    /// The same `seed` gives the same chances.
    pub fn compile(preset: &Preset, seed: u64) -> Result<Self, Report> {
        let mut machine = Machine::new(seed);
        let (mut shapes, mut waves) = (Vec::new(), Vec::new());
        for number in 0..CUSTOM_PARTS {
            waves.extend(Wave::compile(Section::new(preset, &mut machine), number)?);
            shapes.extend(Shape::compile(Section::new(preset, &mut machine), number)?);
        }
        let mesh = Mesh::compile(Section::new(preset, &mut machine))?;
        let mut own = Section::new(preset, &mut machine);
        Ok(Self {
            inputs: own.inputs(),
            sizes: own.variables(mesh::SIZE_NAMES),
            init: own.block("per_frame_init_")?,
            per_frame: own.block("per_frame_")?,
            first_q: [0.0; 32],
            motion: Motion::bind(&mut own.pool, own.machine, preset, ""),
            look: Look::bind(&mut own.pool, own.machine, preset, ""),
            borders: Borders::bind(&mut own.pool, own.machine, preset, ""),
            vectors: MotionVectors::bind(&mut own.pool, own.machine, preset, ""),
            waveform: BuiltIn::new(Waveform::bind(&mut own.pool, own.machine, preset, ""), preset),
            mesh,
            shapes,
            waves,
            constants: Uniforms::constant(preset, &mut machine.random),
            steps: 0,
            start_seconds: 0.0,
            machine,
        })
    }

    /// Runs the init equations, for a picture of `size` pixels.
    pub fn init(&mut self, size: [u32; 2]) -> Result<(), Report> {
        let moment = self.moment(size, [[1.0; 3]; 2]);
        self.machine.allocate();
        self.machine.budget = INIT_BUDGET;
        self.reset(&moment);
        self.init.run(&mut self.machine)?;
        self.first_q = self.machine.read(&self.inputs.q);
        let Self { machine, first_q, waves, shapes, .. } = self;
        waves.iter_mut().try_for_each(|wave| wave.init(machine, &moment, first_q))?;
        shapes.iter_mut().try_for_each(|shape| shape.init(machine, &moment, first_q))
    }

    /// Gives the number of operations that it took.
    pub fn step(
        &mut self,
        size: [u32; 2],
        sound: &mut Sound,
        macros: &Macros,
        drawing: &mut Drawing,
    ) -> Result<i64, Report> {
        let moment = self.moment(size, sound.step());
        self.steps += 1;
        self.reset(&moment);
        let machine = &mut self.machine;
        machine.budget = STEP_BUDGET;
        self.per_frame.run(machine)?;
        let (q, motion) = (machine.read(&self.inputs.q), machine.read(&self.motion.slots()));
        self.mesh.step(machine, &moment, &q, motion, macros)?;

        let Drawing { vectors, marks, uniforms } = drawing;
        vectors.clear();
        marks.clear();
        self.mesh.draw_vectors(machine, &self.vectors, &moment, vectors);
        self.shapes.iter().try_for_each(|shape| shape.draw(machine, &moment, &q, marks))?;
        self.waves.iter().try_for_each(|wave| wave.draw(machine, &moment, &q, sound, marks))?;
        self.waveform.draw(machine, &moment, sound, marks);
        draw_borders(machine, &self.borders, marks);

        *uniforms = self.constants;
        uniforms.update(machine, &moment, &self.look, &self.inputs.q);
        uniforms.count([vectors, marks]);
        Ok(STEP_BUDGET - machine.budget)
    }

    fn moment(&self, size: [u32; 2], [levels, damped_levels]: [[f64; 3]; 2]) -> Moment {
        let seconds = self.steps as f64 / STEPS_PER_SECOND;
        Moment {
            time: self.start_seconds + seconds,
            frame: self.steps as f64,
            progress: 1.0 - (seconds / PROGRESS_SECONDS % 2.0 - 1.0).abs(),
            levels,
            damped_levels,
            size: size.map(|side| side.max(1) as f32),
        }
    }

    fn reset(&mut self, moment: &Moment) {
        self.inputs.set(&mut self.machine, moment, &self.first_q);
        self.machine.write(&self.sizes, &mesh::sizes(moment));
        let Self { motion, look, borders, vectors, waveform, machine, .. } = self;
        for resets in [
            &motion.resets,
            &look.resets,
            &borders.resets,
            &vectors.resets,
            &waveform.variables.resets,
        ] {
            resets.apply(machine);
        }
    }
}
