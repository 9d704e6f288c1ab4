//! The numbers that one step gives its passes, in rows of four. A shader reads the row `NAME` as
//! `milk_NAME`.

use super::clock::STEPS_PER_SECOND;
use super::eel::{Machine, Register};
use super::marks::Marks;
use super::preset::Preset;
use super::section::Moment;
use super::variables::Look;

/// A shader's `time` starts again after this, before an `f32` gets too coarse for it.
const SHADER_SECONDS: f64 = 10_000.0;
/// A blur level's range is never narrower.
const NARROWEST_BLUR: f64 = 0.1;

pub const ROWS: [&str; 28] = [
    "qa",
    "qb",
    "qc",
    "qd",
    "qe",
    "qf",
    "qg",
    "qh",
    "clock",
    "levels",
    "damped",
    "aspect",
    "rand_frame",
    "rand_preset",
    "roam_cos",
    "roam_sin",
    "slow_roam_cos",
    "slow_roam_sin",
    "blur_min",
    "blur_max",
    "echo",
    "tone",
    "filters",
    "reds",
    "greens",
    "blues",
    "counts",
    "settings",
];

/// Where a row starts.
pub fn row(name: &str) -> Option<usize> {
    ROWS.iter().position(|row| *row == name).map(|index| 4 * index)
}

#[derive(Clone, Copy, Default)]
pub struct Uniforms([[f64; 4]; ROWS.len()]);

impl Uniforms {
    pub fn constant(preset: &Preset, random: &mut fastrand::Rng) -> Self {
        let mut uniforms = Self::default();
        *uniforms.row("rand_preset") = [(); 4].map(|()| random.f64());
        uniforms.row("settings")[0] = preset.number("fShader").unwrap_or(0.0).clamp(0.0, 1.0);
        uniforms
    }

    pub fn numbers(&self) -> &[f64] {
        self.0.as_flattened()
    }

    pub fn update(
        &mut self,
        machine: &mut Machine,
        moment: &Moment,
        look: &Look,
        q: &[Register; 32],
    ) {
        *self.row("rand_frame") = [(); 4].map(|()| machine.random.f64());
        let get = |slot| f64::from(machine.get(slot));
        let switch = |slot| f64::from(machine.is_on(slot));
        self.0.as_flattened_mut()[..32].copy_from_slice(&q.map(get));

        let time = moment.time;
        *self.row("clock") =
            [time % SHADER_SECONDS, STEPS_PER_SECOND, moment.frame, moment.progress];
        let with_mean =
            |[bass, mid, treble]: [f64; 3]| [bass, mid, treble, (bass + mid + treble) / 3.0];
        *self.row("levels") = with_mean(moment.levels);
        *self.row("damped") = with_mean(moment.damped_levels);
        let [across, down] = moment.aspect().map(f64::from);
        *self.row("aspect") = [across, down, 1.0 / across, 1.0 / down];
        for (cosines, sines, rates) in [
            ("roam_cos", "roam_sin", [0.329, 1.293, 5.07, 20.051]),
            ("slow_roam_cos", "slow_roam_sin", [0.005, 0.0085, 0.0133, 0.0217]),
        ] {
            let phases: [f64; 4] =
                std::array::from_fn(|lane| rates[lane] * time + 1.2 + 1.4 * lane as f64);
            *self.row(cosines) = phases.map(|phase| 0.5 + 0.5 * phase.cos());
            *self.row(sines) = phases.map(|phase| 0.5 + 0.5 * phase.sin());
        }

        let orientation = (get(look.echo_orient) as i32).rem_euclid(4);
        let flip = |bit: i32| if orientation & bit == 0 { 1.0 } else { -1.0 };
        *self.row("echo") = [
            flip(1),
            flip(2),
            get(look.echo_zoom).clamp(0.001, 1000.0),
            get(look.echo_alpha).clamp(0.0, 1.0),
        ];
        let [decay, gamma, edge] = [look.decay, look.gamma, look.blur1_edge_darken].map(get);
        *self.row("tone") = [decay.clamp(0.0, 1.0), gamma.clamp(0.0, 8.0), switch(look.wrap), edge];
        *self.row("filters") = [look.brighten, look.darken, look.solarize, look.invert].map(switch);
        self.set_blur_ranges(
            [
                [look.blur1_min, look.blur1_max],
                [look.blur2_min, look.blur2_max],
                [look.blur3_min, look.blur3_max],
            ]
            .map(|range| range.map(get)),
        );
        self.set_corner_tints(time);
    }

    /// The marks in each list, and their vertices.
    pub fn count(&mut self, lists: [&Marks; 2]) {
        let counts = lists.map(|marks| [marks.list().len() as f64, marks.vertices.into()]);
        self.row("counts").copy_from_slice(counts.as_flattened());
    }

    /// Lane 0 is the picture itself. Each level is made from the last, so its range lies inside that one's.
    fn set_blur_ranges(&mut self, asked: [[f64; 2]; 3]) {
        let (mut least, mut most) = ([0.0; 4], [1.0; 4]);
        for (level, [mut low, mut high]) in (1..).zip(asked) {
            if level > 1 {
                (low, high) = (low.max(least[level - 1]), high.min(most[level - 1]));
            }
            let (middle, half) = ((low + high) / 2.0, (high - low).max(NARROWEST_BLUR) / 2.0);
            (least[level], most[level]) = (middle - half, middle + half);
        }
        (*self.row("blur_min"), *self.row("blur_max")) = (least, most);
    }

    /// For `hue_shader`: a pale colour that drifts, for each corner of the picture.
    fn set_corner_tints(&mut self, time: f64) {
        let chance = *self.row("rand_preset");
        for corner in 0..4 {
            let tint =
                [(0, 0.43, 21.0), (1, 0.32, 13.0), (2, 0.39, 9.0)].map(|(lane, rate, apart)| {
                    0.6 + 0.3 * (rate * time + apart * corner as f64 + 60.0 * chance[lane]).sin()
                });
            let brightest = tint.into_iter().fold(0.0, f64::max);
            for (name, part) in ["reds", "greens", "blues"].into_iter().zip(tint) {
                self.row(name)[corner] = 0.5 + 0.5 * part / brightest;
            }
        }
    }

    fn row(&mut self, name: &str) -> &mut [f64; 4] {
        &mut self.0[row(name).expect("the name is one of ROWS") / 4]
    }
}
