//! The mouse as Shadertoy gives it, which native shaders get too.

use crate::graph::{Builtin, Expr, Operator};

/// In pixels from the bottom left: the position, then where the button went down. Lane 2 is
/// positive while the button is held, and lane 3 only in the frame of the click.
pub fn shadertoy() -> Expr {
    let button = |lane| Expr::from(Builtin::PointerButton).lane(lane);
    let zero = || Expr::number(0);
    let state = || Expr::Vector(vec![zero(), zero(), button(0), button(1)]);
    let signs = (state().with(Operator::Multiply, Expr::number(2)))
        .with(Operator::Add, Expr::Constant([1.0, 1.0, -1.0, -1.0]));
    // A click on the very edge must still be positive.
    let least = state().with(Operator::Multiply, Expr::number(1e-6));
    let signed =
        Expr::from(Builtin::Pointer).with(Operator::Max, least).with(Operator::Multiply, signs);
    // Adding 0 turns the -0 before the first click into 0.
    signed.with(Operator::Add, zero())
}
