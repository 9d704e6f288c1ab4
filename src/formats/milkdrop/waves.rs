//! Custom waves: the waveform or the spectrum, with each point placed by equations.

use super::eel::{Machine, Register};
use super::marks::{Colour, Marks, Pen, Point, wrapped_colour};
use super::section::{Block, Custom, Inputs, Moment, Section, Shared};
use super::sound::{SAMPLES, Sound};
use super::variables::CustomWave;
use crate::report::Report;

/// What a full-scale sample, and a unit of the spectrum, come to in `value1` and `value2`.
const SAMPLE_SIZE: f32 = 0.512;
const SPECTRUM_SIZE: f32 = 0.15;

#[derive(Clone)]
pub struct Wave {
    equations: Custom,
    variables: CustomWave,
    per_point: PerPoint,
    is_spectrum: bool,
    is_dotted: bool,
    pen: Pen,
    /// In samples, between the two channels.
    separation: usize,
    scale: f32,
    /// How much of each value is kept in the next.
    smoothing: f32,
}

/// Per-point equations have a pool of their own.
#[derive(Clone)]
struct PerPoint {
    inputs: Inputs,
    t: [Register; 8],
    /// `sample`, `value1`, `value2`, `x` and `y`.
    place: [Register; 5],
    colour: [Register; 4],
    block: Block,
}

impl Wave {
    /// `None` if the preset does not switch wave `number` on.
    pub fn compile(mut section: Section, number: usize) -> Result<Option<Self>, Report> {
        let (preset, prefix) = (section.preset, format!("wavecode_{number}_"));
        let setting = |key: &str, default| {
            preset.number(&format!("{prefix}{key}")).map_or(default, |value| value as f32)
        };
        let is_on = |key: &str| setting(key, 0.0) != 0.0;
        if !is_on("enabled") {
            return Ok(None);
        }
        let equations = Custom::compile(&mut section, &format!("wave_{number}_"))?;
        let variables = CustomWave::bind(&mut section.pool, section.machine, preset, &prefix);
        let mut section = Section::new(preset, section.machine);
        let per_point = PerPoint {
            inputs: section.inputs(),
            t: section.numbered('t'),
            place: section.variables(["sample", "value1", "value2", "x", "y"]),
            colour: section.variables(["r", "g", "b", "a"]),
            block: section.block(&format!("wave_{number}_per_point"))?,
        };
        let size = if is_on("bSpectrum") { SPECTRUM_SIZE } else { SAMPLE_SIZE };
        Ok(Some(Self {
            equations,
            variables,
            per_point,
            is_spectrum: is_on("bSpectrum"),
            is_dotted: is_on("bUseDots"),
            pen: Pen { additive: is_on("bAdditive"), thick: is_on("bDrawThick") },
            separation: (setting("sep", 0.0) as usize).min(SAMPLES - 1),
            scale: size
                * setting("scaling", 1.0)
                * preset.number("fWaveScale").unwrap_or(1.0) as f32,
            smoothing: (0.98 * setting("smoothing", 0.5)).clamp(0.0, 1.0).sqrt(),
        }))
    }

    pub fn init(
        &mut self,
        machine: &mut Machine,
        moment: &Moment,
        q: &Shared,
    ) -> Result<(), Report> {
        self.variables.resets.apply(machine);
        self.equations.init(machine, moment, q)
    }

    pub fn draw(
        &self,
        machine: &mut Machine,
        moment: &Moment,
        q: &Shared,
        sound: &Sound,
        marks: &mut Marks,
    ) -> Result<(), Report> {
        let (wave, PerPoint { inputs, t, place, colour, block }) =
            (&self.variables, &self.per_point);
        wave.resets.apply(machine);
        self.equations.run(machine, moment, q)?;
        inputs.set(machine, moment, &machine.read(&self.equations.inputs.q));
        machine.write(t, &machine.read(&self.equations.t));
        let own_colour = machine.read(&[wave.r, wave.g, wave.b, wave.a]);

        let count = (machine.get(wave.samples) as usize).min(SAMPLES);
        let [left, right] = [0, 1].map(|channel| self.values(sound, channel, count));
        let [across, down] = moment.aspect();
        let mut points: [(Point, Colour); SAMPLES] = [([0.0; 2], [0; 4]); SAMPLES];
        for (index, point) in points[..count].iter_mut().enumerate() {
            let (left, right) = (f64::from(left[index]), f64::from(right[index]));
            let sample = index as f64 / (count - 1).max(1) as f64;
            machine.write(place, &[sample, left, right, 0.5 + left, 0.5 + right]);
            machine.write(colour, &own_colour);
            block.run(machine)?;
            let (x, y) = (machine.get(place[3]), machine.get(place[4]));
            *point = (
                [(2.0 * x - 1.0) / across, (1.0 - 2.0 * y) / down],
                wrapped_colour(machine, *colour),
            );
        }
        match self.is_dotted {
            true => marks.dots(&points[..count], self.pen, moment.size),
            false => marks.curve(&points[..count], self.pen),
        }
        Ok(())
    }

    /// The first `count` count. They are smoothed forwards and then back, so that peaks stay put.
    fn values(&self, sound: &Sound, channel: usize, count: usize) -> [f32; SAMPLES] {
        let mut values = [0.0; SAMPLES];
        let start =
            ((SAMPLES - count) / 2 + channel * self.separation).saturating_sub(self.separation / 2);
        for (index, value) in values[..count].iter_mut().enumerate() {
            *value = self.scale
                * match self.is_spectrum {
                    true => sound.spectrum[index * (SAMPLES - self.separation) / count],
                    false => sound.waveform[channel][(start + index) % SAMPLES],
                };
        }
        smooth(values[..count].iter_mut(), self.smoothing);
        smooth(values[..count].iter_mut().rev(), self.smoothing);
        values
    }
}

/// Keeps a part of each value in the one after it.
pub fn smooth<'a>(values: impl Iterator<Item = &'a mut f32>, kept: f32) {
    let mut last = None;
    for value in values {
        *value += (last.unwrap_or(*value) - *value) * kept;
        last = Some(*value);
    }
}
