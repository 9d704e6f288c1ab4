//! What a scene, effect or transition says about itself. The show, the window and the library know
//! content only through this.

use serde::{Deserialize, Serialize};

use super::{ControlKind, ControlSpec, Signal};
use crate::files::same_key;

pub const MACROS: usize = 8;

/// A scene has no image input, an effect has one and a transition has two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    #[default]
    Scene,
    Effect,
    Transition,
}

impl Role {
    pub const ALL: [Self; 3] = [Self::Scene, Self::Effect, Self::Transition];

    pub fn inputs(self) -> usize {
        self as usize
    }

    pub fn name(self) -> &'static str {
        ["scene", "effect", "transition"][self as usize]
    }
}

/// What a library lists. A format finds it without compiling anything.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Identity {
    pub name: String,
    pub credit: String,
    pub description: String,
    pub role: Role,
    /// For people, not for the engine: `fragment`, `compute`, `shadertoy`, `isf` and so on.
    pub kind: String,
    pub tags: Vec<String>,
}

/// What the fourth channel of a graph's output means on a layer. A deck shows the first three as
/// they are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Alpha {
    /// Nothing. A scene covers what is under it, and the engine carries alpha past an effect.
    #[default]
    Opaque,
    /// The colour has yet to be multiplied by it.
    Straight,
    /// The colour is as it looks over black. Colour beyond the alpha is light that adds.
    Premultiplied,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Hints {
    pub alpha: Alpha,
    /// The effect reads its input only at the pixel that it draws, though its shader may not show it.
    pub per_pixel: bool,
    /// The scene writes linear light, which may pass 1, and needs tone mapping. Otherwise it writes
    /// what the screen should show (sRGB-encoded), as effects and transitions always do.
    pub linear: bool,
    /// Scales the bloom for this scene.
    pub bloom_strength: f32,
    /// The linear brightness from which this scene blooms.
    pub bloom_threshold: f32,
    /// The effect applies `amount` in its own way, so the engine does not mix it with its input.
    pub self_mixed: bool,
    /// Nothing depends on what the clocks count from, so the engine may restart them behind a
    /// dissolve before they lose precision.
    pub endless: bool,
}

impl Default for Hints {
    fn default() -> Self {
        Self {
            alpha: Alpha::Opaque,
            per_pixel: false,
            linear: false,
            bloom_strength: 1.0,
            bloom_threshold: 0.6,
            self_mixed: false,
            endless: false,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Manifest {
    pub identity: Identity,
    pub hints: Hints,
    pub controls: Vec<ControlSpec>,
    /// Indices into `controls`. Left empty, the first controls that suit a knob are used.
    pub macros: Vec<usize>,
    /// The signals that it says it reacts to.
    pub audio: Vec<Signal>,
    pub help: Option<String>,
}

impl Manifest {
    /// Finds a control by its id, in any case, or by `macro/N`.
    pub fn control_index(&self, id: &str) -> Option<usize> {
        if let Some(number) = id.strip_prefix("macro/") {
            return self
                .macro_controls()
                .get(number.parse::<usize>().ok()?.checked_sub(1)?)
                .copied();
        }
        let ids = || self.controls.iter().map(|spec| spec.id.as_str());
        ids().position(|own| own == id).or_else(|| ids().position(|own| same_key(own, id)))
    }

    pub fn macro_controls(&self) -> Vec<usize> {
        let mut macros = self.macros.clone();
        if macros.is_empty() {
            let suits = |spec: &ControlSpec| !spec.rebuilds && spec.default_text().is_none();
            macros.extend((0..self.controls.len()).filter(|&index| suits(&self.controls[index])));
            macros.sort_by_key(|&index| match self.controls[index].kind {
                ControlKind::Float { .. } | ControlKind::Int { .. } => 0,
                ControlKind::Enum(_) | ControlKind::Bool => 1,
                _ => 2,
            });
        }
        macros.retain(|&index| index < self.controls.len());
        macros.truncate(MACROS);
        macros
    }
}
