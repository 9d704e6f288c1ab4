//! The controls that every preset gets. At its default each leaves the preset as it was written.

use crate::graph::Lanes;
use crate::show::ControlSpec;

/// Those that the equations' side needs. The shaders read theirs, such as `milk_macro_hue`, directly.
#[derive(Clone, Copy, Default)]
pub struct Macros {
    pub speed: f32,
    pub response: f32,
    pub zoom: f32,
    pub rotation: f32,
    pub warp: f32,
}

impl Macros {
    /// In the order of the shipped scenes' macros, so that a knob does a like thing on any deck.
    pub fn controls() -> Vec<ControlSpec> {
        vec![
            ControlSpec::float("speed", "Speed", 0.0, 2.0, 1.0),
            ControlSpec::float("response", "Audio response", 0.0, 2.0, 1.0),
            ControlSpec::float("hue", "Hue", 0.0, 1.0, 0.0),
            ControlSpec::float("zoom", "Zoom", -1.0, 1.0, 0.0),
            ControlSpec::float("rotation", "Rotation", -1.0, 1.0, 0.0),
            ControlSpec::float("warp", "Warp", 0.0, 1.0, 0.0),
            ControlSpec::float("decay", "Decay", -1.0, 1.0, 0.0),
        ]
    }

    /// From the values of [`Self::controls`].
    pub fn read(values: &[Lanes]) -> Self {
        let [speed, response, _hue, zoom, rotation, warp] =
            std::array::from_fn(|index| values[index][0] as f32);
        Self { speed, response, zoom, rotation, warp }
    }
}
