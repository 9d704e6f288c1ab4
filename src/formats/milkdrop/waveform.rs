//! The built-in waveform, in its eight modes. Figures are worked out with y up.

use std::f32::consts::{FRAC_PI_2, TAU};

use super::eel::Machine;
use super::marks::{Marks, Pen, Point};
use super::preset::Preset;
use super::section::Moment;
use super::sound::{SAMPLES, Sound};
use super::variables::Waveform;
use super::waves::smooth;

/// The plots set each sample against one this much later, which turns a tone into a loop.
const LAG: usize = 32;
const DRAWN: usize = SAMPLES - LAG;

#[derive(Clone)]
pub struct BuiltIn {
    pub variables: Waveform,
    scale: f32,
    smoothing: f32,
    /// The volumes between which it fades in, if it does.
    fade: Option<[f32; 2]>,
}

/// What the modes draw from.
struct Figure {
    left: [f32; SAMPLES],
    right: [f32; SAMPLES],
    centre: Point,
    /// `wave_mystery`, which means something else in each mode.
    mystery: f32,
    /// Makes a circle round.
    squeeze: Point,
    time: f64,
}

impl BuiltIn {
    pub fn new(variables: Waveform, preset: &Preset) -> Self {
        let setting = |key, default| preset.number(key).map_or(default, |value| value as f32);
        let fade = [setting("fModWaveAlphaStart", 0.75), setting("fModWaveAlphaEnd", 0.95)];
        Self {
            variables,
            scale: setting("fWaveScale", 1.0),
            smoothing: setting("fWaveSmoothing", 0.75).clamp(0.0, 1.0),
            fade: (setting("bModWaveAlphaByVolume", 0.0) != 0.0).then_some(fade),
        }
    }

    pub fn draw(&self, machine: &Machine, moment: &Moment, sound: &Sound, marks: &mut Marks) {
        let wave = &self.variables;
        let mode = (machine.get(wave.wave_mode) as i32).rem_euclid(8);
        let colour = self.colour(machine, moment, mode);
        if colour[3] == 0 {
            return;
        }
        let [left, right] = sound.waveform.map(|mut samples| {
            smooth(samples.iter_mut(), self.smoothing);
            samples.map(|sample| sample * self.scale)
        });
        let ([across, down], mut mystery) = (moment.aspect(), machine.get(wave.wave_mystery));
        if matches!(mode, 0 | 1 | 4) && mystery.abs() > 1.0 {
            mystery = (mystery + 1.0).rem_euclid(2.0) - 1.0;
        }
        let centre = [wave.wave_x, wave.wave_y].map(|slot| 2.0 * machine.get(slot) - 1.0);
        let figure =
            Figure { left, right, centre, mystery, squeeze: [down, across], time: moment.time };

        let is_dotted = machine.is_on(wave.wave_usedots);
        let pen = Pen {
            additive: machine.is_on(wave.wave_additive),
            thick: machine.is_on(wave.wave_thick),
        };
        let mut draw = |count: usize, place: &mut dyn FnMut(usize) -> Point| {
            let mut points = [([0.0; 2], colour); DRAWN];
            for (index, point) in points[..count].iter_mut().enumerate() {
                let [x, up] = place(index);
                point.0 = [x, -up];
            }
            match is_dotted {
                true => marks.dots(
                    &points[..count],
                    Pen { thick: moment.size[0] < 1024.0, ..pen },
                    moment.size,
                ),
                false => marks.curve(&points[..count], pen),
            }
        };
        // Across a small picture, more points than this would only make a smear.
        let fitting = |count: usize| count.min((moment.size[0] as usize / 3).max(2));
        let half = DRAWN / 2;
        match mode {
            0 => draw(half + 1, &mut |index| figure.ring(index % half, half)),
            1 => draw(half, &mut |index| figure.swinging_arc(index)),
            2 | 3 => draw(DRAWN, &mut |index| {
                figure.around_centre([figure.right[index], figure.left[index + LAG]])
            }),
            4 => draw(fitting(DRAWN), &mut figure.handwriting(fitting(DRAWN))),
            5 => draw(DRAWN, &mut |index| figure.squared_plot(index)),
            6 => draw(fitting(half), &mut figure.line(&figure.left, 0.0, fitting(half))),
            _ => {
                let gap = machine.get(wave.wave_y).powi(2);
                draw(fitting(half), &mut figure.line(&figure.left, gap, fitting(half)));
                draw(fitting(half), &mut figure.line(&figure.right, -gap, fitting(half)));
            }
        }
    }

    fn colour(&self, machine: &Machine, moment: &Moment, mode: i32) -> [u8; 4] {
        let wave = &self.variables;
        let [mut red, mut green, mut blue] =
            [wave.wave_r, wave.wave_g, wave.wave_b].map(|slot| machine.get(slot).clamp(0.0, 1.0));
        let brightest = red.max(green).max(blue);
        if machine.is_on(wave.wave_brighten) && brightest > 0.01 {
            [red, green, blue] = [red, green, blue].map(|part| part / brightest);
        }
        // The plots cross themselves often, and the more so the smaller the picture is.
        let doublings = (moment.size[0] / 256.0).log2().clamp(0.0, 3.0);
        let mut alpha = match mode {
            1 => 1.25 * machine.get(wave.wave_a),
            2 | 5 => (0.07 + 0.02 * doublings) * machine.get(wave.wave_a),
            3 => (0.1 + 0.1 * doublings) * moment.levels[2].powi(2) as f32,
            _ => machine.get(wave.wave_a),
        };
        if let Some([start, end]) = self.fade {
            alpha *= (moment.levels.iter().sum::<f64>() as f32 / 3.0 - start) / (end - start);
        }
        [red, green, blue, alpha].map(|part| (part * 255.0) as u8)
    }
}

impl Figure {
    fn around_centre(&self, offset: Point) -> Point {
        [0, 1].map(|axis| self.centre[axis] + offset[axis] * self.squeeze[axis])
    }

    /// At `radius`, and at `angle` past a hand that turns at `rate`.
    fn polar(&self, radius: f32, angle: f32, rate: f64) -> Point {
        let (sine, cosine) = (angle + (self.time * rate % f64::from(TAU)) as f32).sin_cos();
        self.around_centre([radius * cosine, radius * sine])
    }

    /// Its start fades in from the samples that follow its end, so that it closes without a step.
    fn ring(&self, index: usize, count: usize) -> Point {
        let part = index as f32 / count as f32;
        let own = 0.5 - 0.5 * ((10.0 * part).min(1.0) * TAU / 2.0).cos();
        let sample = own * self.right[index] + (1.0 - own) * self.right[index + count];
        self.polar(0.5 + 0.4 * sample + self.mystery, part * TAU, 0.2)
    }

    fn swinging_arc(&self, index: usize) -> Point {
        self.polar(
            0.53 + 0.43 * self.right[index] + self.mystery,
            self.left[index + LAG] * FRAC_PI_2,
            2.3,
        )
    }

    /// The plot of modes 2 and 3 as a complex number, squared.
    fn squared_plot(&self, index: usize) -> Point {
        let (left, right) = (&self.left, &self.right);
        let x = right[index] * left[index + LAG] + left[index] * right[index + LAG];
        let y = right[index].powi(2) - left[index + LAG].powi(2);
        self.polar(x.hypot(y), y.atan2(x), 0.3)
    }

    /// A pen with momentum, which crosses the picture while the sound pulls it both ways.
    fn handwriting(&self, count: usize) -> impl FnMut(usize) -> Point {
        let (momentum, mut last) = (0.7 + 0.25 * self.mystery, [[0.0; 2]; 2]);
        move |index| {
            let along = 2.0 * index as f32 / count as f32 - 1.0;
            let mut point = [
                self.centre[0] + along + 0.44 * self.right[index + LAG],
                self.centre[1] + 0.47 * self.left[index],
            ];
            if index >= 2 {
                point = [0, 1].map(|axis| {
                    point[axis] + (2.0 * last[1][axis] - last[0][axis] - point[axis]) * momentum
                });
            }
            last = [last[1], point];
            point
        }
    }

    /// From edge to edge, tilted by `mystery` and moved sideways by `wave_x`.
    fn line(
        &self,
        samples: &[f32; SAMPLES],
        aside: f32,
        count: usize,
    ) -> impl FnMut(usize) -> Point {
        let (sine, cosine) = (self.mystery * FRAC_PI_2).sin_cos();
        let middle = [-sine * self.centre[0], cosine * self.centre[0]];
        let to_edge = |sign: f32| {
            let reach = |from: f32, rate: f32| (1.1 - from * rate.signum()) / rate.abs();
            sign * reach(middle[0], sign * cosine).min(reach(middle[1], sign * sine)).abs().min(3.0)
        };
        let (start, end) = (to_edge(-1.0), to_edge(1.0));
        move |index| {
            let along = start + (end - start) * index as f32 / count as f32;
            let aside = aside + 0.25 * samples[index + (SAMPLES - count) / 2];
            [middle[0] + along * cosine - aside * sine, middle[1] + along * sine + aside * cosine]
        }
    }
}
