//! Numbers that are worked out each frame, on the CPU, in `f64` and without allocating.

use super::TextureRef;
use crate::show::Signal;

/// Every expression has four lanes. A lone number fills them all, so it scales a vector.
pub type Lanes = [f64; 4];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    /// Seconds, at the deck's speed.
    Time,
    /// `Time` since the last frame, clamped.
    Delta,
    /// The same, without the deck's speed.
    RealDelta,
    /// Counted from 0, and never reset by a resize.
    Frame,
    /// Width, height, 1, and width over height of the graph's output, in pixels.
    OutputSize,
    /// The same for what the pass writes.
    TargetSize,
    /// Which run of a repeated pass this is, from 0. For a cube target, the face.
    Iteration,
    /// An effect's amount, or a transition's progress, from 0 to 1.
    Amount,
    /// In pixels from the bottom left: where it is, then where its button last went down.
    Pointer,
    /// 1 while the button is held, then 1 in the frame in which it went down.
    PointerButton,
    /// 1 on a layer, where alpha counts, and 0 on a deck or the master, which lie on black.
    OnLayer,
    /// Year, month from 0, day from 1, and seconds since midnight.
    Date,
    /// For the HDR effects, the hints of the channel's scene: 1 if it is linear, its bloom strength
    /// and its bloom threshold. Elsewhere 0, 1 and the default threshold.
    SceneHints,
    /// The performer's quality setting, above 0 and up to 1, for particle counts.
    Quality,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Never negative.
    Remainder,
    Power,
    Min,
    Max,
    /// 1 or 0. Equal as `f32`s, which is what controls hold.
    Equal,
    Less,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Constant(Lanes),
    /// By index in the manifest. A choice gives its number, a trigger 1 for a frame, a colour sRGB.
    Control(usize),
    /// The control's lane 0, summed over `Time`: a phase that never jumps when a rate changes.
    Travel(usize),
    /// Four numbers of a variable, from the `first`.
    Variable {
        index: usize,
        first: usize,
    },
    Builtin(Builtin),
    Signal(Signal),
    /// Width, height, depth and width over height.
    TextureSize(TextureRef),
    /// One lane, in all four.
    Lane(Box<Expr>, usize),
    /// Lane 0 of each of up to four; the rest are 0.
    Vector(Vec<Expr>),
    Floor(Box<Expr>),
    /// From sRGB to linear light, leaving alpha.
    Linear(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
}

/// Gives the leaves of an expression their values.
pub trait Scope {
    fn leaf(&self, leaf: &Expr) -> Lanes;
}

impl Expr {
    pub fn number(number: impl Into<f64>) -> Self {
        Self::Constant([number.into(); 4])
    }

    pub fn lane(self, lane: usize) -> Self {
        Self::Lane(Box::new(self), lane)
    }

    pub fn floor(self) -> Self {
        Self::Floor(Box::new(self))
    }

    pub fn with(self, operator: Operator, other: Self) -> Self {
        Self::Binary(operator, Box::new([self, other]))
    }

    pub fn evaluate(&self, scope: &impl Scope) -> Lanes {
        match self {
            Self::Constant(lanes) => *lanes,
            Self::Lane(inner, lane) => [inner.evaluate(scope)[lane % 4]; 4],
            Self::Vector(parts) => std::array::from_fn(|lane| {
                parts.get(lane).map_or(0.0, |part| part.evaluate(scope)[0])
            }),
            Self::Floor(inner) => inner.evaluate(scope).map(f64::floor),
            Self::Linear(inner) => {
                let [red, green, blue, alpha] = inner.evaluate(scope);
                [srgb_to_linear(red), srgb_to_linear(green), srgb_to_linear(blue), alpha]
            }
            Self::Binary(operator, sides) => {
                let [left, right] = sides.each_ref().map(|side| side.evaluate(scope));
                std::array::from_fn(|lane| operator.apply(left[lane], right[lane]))
            }
            leaf => scope.leaf(leaf),
        }
    }

    /// Whether `test` holds for this expression or any inside it.
    pub fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        let parts: &[Self] = match self {
            Self::Lane(inner, _) | Self::Floor(inner) | Self::Linear(inner) => {
                std::slice::from_ref(inner)
            }
            Self::Vector(parts) => parts,
            Self::Binary(_, sides) => &sides[..],
            _ => &[],
        };
        test(self) || parts.iter().any(|part| part.any(test))
    }
}

impl From<Builtin> for Expr {
    fn from(builtin: Builtin) -> Self {
        Self::Builtin(builtin)
    }
}

impl Operator {
    fn apply(self, left: f64, right: f64) -> f64 {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Remainder => left.rem_euclid(right),
            Self::Power => left.powf(right),
            Self::Min => left.min(right),
            Self::Max => left.max(right),
            Self::Equal => f64::from(left as f32 == right as f32),
            Self::Less => f64::from(left < right),
        }
    }
}

fn srgb_to_linear(encoded: f64) -> f64 {
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}
