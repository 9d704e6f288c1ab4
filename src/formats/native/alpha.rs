//! Infers what the fourth channel of a definition's output means, where its hints do not say.

use std::collections::HashMap;

use super::builder::Builder;
use super::constant_alpha::writes_alpha_one;
use crate::graph::{Binding, Blend, Draw, Expr, Format, Graph, Pass, TextureRef, Work};
use crate::show::{Alpha, Role};

/// What a kind has drawn, ahead of the definition's own passes.
#[derive(Clone, Copy)]
pub struct KindPicture {
    pub texture: TextureRef,
    pub alpha: Alpha,
    /// The index of the first pass after the kind's.
    pub next_pass: usize,
}

impl Builder<'_> {
    pub(super) fn infer_alpha(&mut self, picture: Option<KindPicture>) {
        if self.definition.hints.alpha.is_none() && self.role() != Role::Transition {
            self.graph.manifest.hints.alpha = output_alpha(&self.graph, picture);
        }
    }
}

fn output_alpha(graph: &Graph, picture: Option<KindPicture>) -> Alpha {
    // A kind's picture is premultiplied, and so is what a function makes of it.
    let four_channels = picture.map_or(Alpha::Straight, |_| Alpha::Premultiplied);
    let mut holds = HashMap::from([(TextureRef::Input(0), Alpha::Premultiplied)]);
    holds.extend(picture.map(|picture| (picture.texture, picture.alpha)));
    for pass in &graph.passes[picture.map_or(0, |picture| picture.next_pass)..] {
        match &pass.work {
            Work::Draw(draw) => {
                for (location, &target) in draw.targets.iter().enumerate() {
                    let before = holds.get(&target).copied();
                    let after = after_draw(pass, draw, location, before, four_channels);
                    holds.extend(after.map(|alpha| (target, alpha)));
                }
            }
            Work::Copy { from, to } => {
                let is_rgba = graph.describe(*from).is_ok_and(|(.., format)| has_alpha(format));
                let copied = holds.get(from).copied().unwrap_or(four_channels);
                holds.insert(*to, if is_rgba { copied } else { Alpha::Opaque });
            }
            Work::Compute { .. } => {
                let is_output = |own: &Binding| matches!(own, Binding::Texture(TextureRef::Output));
                if pass.bindings.iter().any(|(_, binding)| is_output(binding)) {
                    holds.entry(TextureRef::Output).or_insert(four_channels);
                }
            }
        }
    }
    holds.get(&TextureRef::Output).copied().unwrap_or_default()
}

/// None while all that has been drawn has no alpha, and may leave part of the target empty.
fn after_draw(
    pass: &Pass,
    draw: &Draw,
    location: usize,
    before: Option<Alpha>,
    four_channels: Alpha,
) -> Option<Alpha> {
    let is_solid = draw.fragment.as_ref().is_some_and(|own| writes_alpha_one(own, location));
    let before = match draw.clear {
        Some([.., alpha]) => (alpha >= 1.0).then_some(Alpha::Opaque),
        None => before,
    };
    let covers = draw.vertex.is_none() && draw.viewport.is_none();
    let always_runs = pass.runs == Expr::number(1);
    match (is_solid, draw.blend) {
        (true, Blend::Replace | Blend::Alpha | Blend::Premultiplied) => match before {
            Some(before) if !(covers && always_runs) => Some(before),
            _ => covers.then_some(Alpha::Opaque),
        },
        (true, Blend::Multiply) => before,
        // Light that has no alpha sums 1 over its whole quad, which says nothing of its shape.
        (true, Blend::Add | Blend::Screen | Blend::Max) => Some(Alpha::Opaque),
        (false, Blend::Replace) => Some(four_channels),
        (false, Blend::Multiply) => Some(Alpha::Premultiplied),
        (false, _) => before.filter(|&own| own == Alpha::Opaque).or(Some(Alpha::Premultiplied)),
    }
}

fn has_alpha(format: Format) -> bool {
    use Format::{Bgra8, Rgba8, Rgba8Srgb, Rgba16Float, Rgba32Float};
    matches!(format, Rgba8 | Rgba8Srgb | Bgra8 | Rgba16Float | Rgba32Float)
}
