//! What every part of a preset with equations has: a pool of variables, the clock and the music in
//! it, and the `q` and `t` variables by which values pass from pool to pool.

use super::eel::{Machine, OutOfBudget, Pool, Program, Register};
use super::preset::Preset;
use crate::report::Report;

/// The values of `q1` to `q32`.
pub type Shared = [f64; 32];

/// The same for all the equations of one step.
#[derive(Clone, Copy, Default)]
pub struct Moment {
    pub time: f64,
    pub frame: f64,
    pub progress: f64,
    /// Bass, middle and treble, each about 1 on average.
    pub levels: [f64; 3],
    pub damped_levels: [f64; 3],
    /// In pixels.
    pub size: [f32; 2],
}

impl Moment {
    /// Each side over the longer one.
    pub fn aspect(&self) -> [f32; 2] {
        self.size.map(|side| side / self.size[0].max(self.size[1]))
    }
}

/// Compiled equations.
#[derive(Clone)]
pub struct Block {
    program: Program,
    /// What to say if they run away.
    runaway: Report,
}

impl Block {
    pub fn is_empty(&self) -> bool {
        self.program.is_empty()
    }

    pub fn run(&self, machine: &mut Machine) -> Result<(), Report> {
        machine.run(&self.program).map_err(|OutOfBudget| self.runaway.clone())
    }
}

/// A pool while its equations are being compiled.
pub struct Section<'a> {
    pub preset: &'a Preset<'a>,
    pub machine: &'a mut Machine,
    pub pool: Pool,
}

impl<'a> Section<'a> {
    pub fn new(preset: &'a Preset<'a>, machine: &'a mut Machine) -> Self {
        Self { preset, machine, pool: Pool::default() }
    }

    pub fn variables<const N: usize>(&mut self, names: [&str; N]) -> [Register; N] {
        names.map(|name| self.pool.variable(self.machine, name))
    }

    /// `q1` and so on, for the letter `q`.
    pub fn numbered<const N: usize>(&mut self, letter: char) -> [Register; N] {
        std::array::from_fn(|index| {
            self.pool.variable(self.machine, &format!("{letter}{}", index + 1))
        })
    }

    pub fn inputs(&mut self) -> Inputs {
        let clock = self.variables(["time", "fps", "frame", "progress"]);
        let (levels, damped) = (["bass", "mid", "treb"], ["bass_att", "mid_att", "treb_att"]);
        Inputs {
            clock,
            levels: self.variables(levels),
            damped: self.variables(damped),
            q: self.numbered('q'),
        }
    }

    /// The equations on the lines `PREFIX1`, `PREFIX2` and so on.
    pub fn block(&mut self, prefix: &str) -> Result<Block, Report> {
        let (code, name) = (self.preset.code(prefix), prefix.trim_end_matches('_'));
        let program = self.pool.compile(self.machine, &code.text).map_err(|fault| {
            let report = Report::error("ERR_EQUATION", format!("in `{name}`: {}", fault.message));
            self.preset.place(report.hint("Correct the equation there."), &code, fault.line)
        })?;
        let mut runaway =
            Report::error("ERR_BUDGET", format!("the `{name}` equations ran past their budget"))
                .hint("Look for a `loop` or `while` that does not end, or give it less to do.");
        if !program.is_empty() {
            runaway = self.preset.place(runaway, &code, 1);
        }
        Ok(Block { program, runaway })
    }
}

/// The slots of what a pool is given.
#[derive(Clone)]
pub struct Inputs {
    clock: [Register; 4],
    levels: [Register; 3],
    damped: [Register; 3],
    pub q: [Register; 32],
}

impl Inputs {
    pub fn set(&self, machine: &mut Machine, moment: &Moment, q: &Shared) {
        machine.write(
            &self.clock,
            &[moment.time, super::clock::STEPS_PER_SECOND, moment.frame, moment.progress],
        );
        machine.write(&self.levels, &moment.levels);
        machine.write(&self.damped, &moment.damped_levels);
        machine.write(&self.q, q);
    }
}

/// The init and per-frame equations of a custom wave or shape.
#[derive(Clone)]
pub struct Custom {
    pub inputs: Inputs,
    pub t: [Register; 8],
    /// As the init equations left them.
    first_t: [f64; 8],
    init: Block,
    per_frame: Block,
}

impl Custom {
    /// `prefix` is such as `wave_0_`.
    pub fn compile(section: &mut Section, prefix: &str) -> Result<Self, Report> {
        Ok(Self {
            inputs: section.inputs(),
            t: section.numbered('t'),
            first_t: [0.0; 8],
            init: section.block(&format!("{prefix}init"))?,
            per_frame: section.block(&format!("{prefix}per_frame"))?,
        })
    }

    pub fn init(
        &mut self,
        machine: &mut Machine,
        moment: &Moment,
        q: &Shared,
    ) -> Result<(), Report> {
        self.inputs.set(machine, moment, q);
        self.init.run(machine)?;
        self.first_t = machine.read(&self.t);
        Ok(())
    }

    pub fn run(&self, machine: &mut Machine, moment: &Moment, q: &Shared) -> Result<(), Report> {
        self.inputs.set(machine, moment, q);
        machine.write(&self.t, &self.first_t);
        self.per_frame.run(machine)
    }
}
