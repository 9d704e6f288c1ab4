//! The variables that MilkDrop gives a meaning: their names in equations, their keys in the file,
//! and their defaults. Each is put back to the file's value before its equations run.

use super::eel::{Machine, Pool, Register};
use super::preset::Preset;

/// Slots, and the values that they start each run with.
#[derive(Clone, Default)]
pub struct Resets(Vec<(Register, f64)>);

impl Resets {
    pub fn apply(&self, machine: &mut Machine) {
        for &(slot, value) in &self.0 {
            machine[slot] = value;
        }
    }
}

macro_rules! variables {
    ($(#[$doc:meta])* $set:ident { $($name:ident $($key:literal)? = $default:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone)]
        pub struct $set {
            $(pub $name: Register,)*
            pub resets: Resets,
        }

        impl $set {
            /// A variable's key is `prefix`, then its name or, failing that, its other spelling.
            pub fn bind(pool: &mut Pool, machine: &mut Machine, preset: &Preset, prefix: &str) -> Self {
                let mut resets = Resets::default();
                let mut bind = |keys: &[&str], default: f64| {
                    let slot = pool.variable(machine, keys[0]);
                    let written = keys.iter().find_map(|key| preset.number(&format!("{prefix}{key}")));
                    resets.0.push((slot, written.unwrap_or(default)));
                    slot
                };
                Self { $($name: bind(&[stringify!($name), $($key)?], $default),)* resets }
            }
        }
    };
}

variables! {
    /// How the picture moves. Per-vertex equations may change these from place to place.
    Motion {
        zoom = 1.0, zoomexp "fZoomExponent" = 1.0, rot = 0.0, warp = 1.0, cx = 0.5, cy = 0.5,
        dx = 0.0, dy = 0.0, sx = 1.0, sy = 1.0,
    }
}

variables! {
    /// What the shaders take, or their stand-ins in a preset that has none.
    Look {
        decay "fDecay" = 0.98, gamma "fGammaAdj" = 2.0, wrap "bTexWrap" = 1.0,
        echo_zoom "fVideoEchoZoom" = 2.0, echo_alpha "fVideoEchoAlpha" = 0.0,
        echo_orient "nVideoEchoOrientation" = 0.0, brighten "bBrighten" = 0.0, darken "bDarken" = 0.0,
        solarize "bSolarize" = 0.0, invert "bInvert" = 0.0,
        blur1_min "b1n" = 0.0, blur2_min "b2n" = 0.0, blur3_min "b3n" = 0.0,
        blur1_max "b1x" = 1.0, blur2_max "b2x" = 1.0, blur3_max "b3x" = 1.0,
        blur1_edge_darken "b1ed" = 0.25,
    }
}

variables! {
    /// The built-in waveform.
    Waveform {
        wave_mode "nWaveMode" = 0.0, wave_x = 0.5, wave_y = 0.5, wave_mystery "fWaveParam" = 0.0,
        wave_r = 1.0, wave_g = 1.0, wave_b = 1.0, wave_a "fWaveAlpha" = 0.8,
        wave_usedots "bWaveDots" = 0.0, wave_thick "bWaveThick" = 0.0,
        wave_additive "bAdditiveWaves" = 0.0, wave_brighten "bMaximizeWaveColor" = 1.0,
    }
}

variables! {
    /// The outer and inner borders, and the dark spot in the middle.
    Borders {
        ob_size = 0.01, ob_r = 0.0, ob_g = 0.0, ob_b = 0.0, ob_a = 0.0,
        ib_size = 0.01, ib_r = 0.25, ib_g = 0.25, ib_b = 0.25, ib_a = 0.0,
        darken_center "bDarkenCenter" = 0.0,
    }
}

variables! {
    MotionVectors {
        mv_x "nMotionVectorsX" = 12.0, mv_y "nMotionVectorsY" = 9.0, mv_dx = 0.0, mv_dy = 0.0,
        mv_l = 0.9, mv_r = 1.0, mv_g = 1.0, mv_b = 1.0, mv_a "bMotionVectorsOn" = 0.0,
    }
}

variables! {
    CustomWave { r = 1.0, g = 1.0, b = 1.0, a = 1.0, samples = 512.0, }
}

variables! {
    CustomShape {
        sides = 4.0, additive = 0.0, thick "thickOutline" = 0.0, textured = 0.0, num_inst = 1.0,
        x = 0.5, y = 0.5, rad = 0.1, ang = 0.0, tex_ang = 0.0, tex_zoom = 1.0,
        r = 1.0, g = 0.0, b = 0.0, a = 1.0, r2 = 0.0, g2 = 1.0, b2 = 0.0, a2 = 0.0,
        border_r = 1.0, border_g = 1.0, border_b = 1.0, border_a = 0.1,
    }
}

impl Motion {
    pub fn slots(&self) -> [Register; 10] {
        let Self { zoom, zoomexp, rot, warp, cx, cy, dx, dy, sx, sy, .. } = *self;
        [zoom, zoomexp, rot, warp, cx, cy, dx, dy, sx, sy]
    }
}
