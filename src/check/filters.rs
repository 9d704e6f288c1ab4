//! The tests of effects and transitions, which are played over test pictures.

use super::picture::Picture;
use super::scene::{REACTION, is_black};
use super::subject::{Subject, Take};
use super::{SIZE, Verdict};
use crate::report::Report;

/// The floors for an effect at full amount. It must pass this mean difference, from 0 to 255,
const LEAST_DIFFERENCE: f32 = 0.5;
/// and then move this share of the edges by more than this share of the height,
const LEAST_DISPLACEMENT: (f32, f32) = (0.05, 5.0 / 1080.0);
/// or change its brightness or saturation by this share,
const LEAST_LEVEL_CHANGE: f32 = 0.2;
/// or change this share of its pixels by this many levels.
const LEAST_AREA: (f32, f32) = (0.5, 5.0);
/// An antialiaser must instead take this share off the steps of slanting edges, and move the picture
/// by no more than this many pixels, since a small move blurs them too.
const LEAST_SMOOTHING: (f32, f32) = (0.25, 0.1);
/// A transition's first or last frame may differ this much from its deck before it is seen to jump.
const JUMP: f32 = 8.0;

/// Returns whether there is a picture to test further.
pub fn judge_effect(subject: &mut Subject<'_>, verdict: &mut Verdict) -> Result<bool, Report> {
    let input = subject.input(0)?;
    let pictures = subject.play(&subject.usual.clone())?;
    if is_black(&pictures) {
        let report = Report::error("ERR_BLACK", "the effect turns the picture black");
        verdict
            .fault(report.hint("Check the defaults of its controls, and that it reads its input."));
        return Ok(false);
    }
    let difference = pictures.iter().map(|picture| picture.difference(&input)).fold(0.0, f32::max);
    verdict.differences.insert("amount".into(), difference);
    // Smoothing edges is meant to move nothing, and to leave the rest of the picture alone.
    let may_smooth = subject.manifest().identity.tags.iter().any(|tag| tag == "antialias");
    let is_visible = pictures
        .iter()
        .any(|own| is_clearly_visible(&input, own) || may_smooth && smooths_edges(&input, own));
    if !is_visible {
        let message = format!(
            "at amount 1 the effect can hardly be seen: it changes the picture by {difference:.2}"
        );
        let hint = "Move the picture by 8 to 15 pixels in 1080, change its brightness or saturation by 20%, or touch half of the frame.";
        verdict.fault(Report::error("ERR_INVISIBLE_EFFECT", message).hint(hint));
    }
    Ok(true)
}

fn is_clearly_visible(input: &Picture, output: &Picture) -> bool {
    let difference = output.difference(input);
    let shifts = |level: fn(&Picture) -> f32| {
        (level(output) / level(input) - 1.0).abs() >= LEAST_LEVEL_CHANGE
    };
    let moves =
        input.moved_share(output, LEAST_DISPLACEMENT.1 * SIZE[1] as f32) >= LEAST_DISPLACEMENT.0;
    difference > LEAST_DIFFERENCE
        && (moves
            || shifts(Picture::brightness)
            || shifts(Picture::saturation)
            || output.changed_share(input, LEAST_AREA.1) >= LEAST_AREA.0)
}

fn smooths_edges(input: &Picture, output: &Picture) -> bool {
    output.jaggedness() <= (1.0 - LEAST_SMOOTHING.0) * input.jaggedness()
        && input.shift(output) <= LEAST_SMOOTHING.1
}

/// Returns whether there is a picture to test further.
pub fn judge_transition(subject: &mut Subject<'_>, verdict: &mut Verdict) -> Result<bool, Report> {
    let inputs = [subject.input(0)?, subject.input(1)?];
    let mut gaps_at = |amount: f64| -> Result<[f32; 2], Report> {
        let pictures = subject.play(&Take { amount, ..subject.usual.clone() })?;
        Ok(inputs.each_ref().map(|input| {
            pictures.iter().map(|picture| picture.difference(input)).fold(0.0, f32::max)
        }))
    };
    for (end, name) in ["start", "end"].into_iter().enumerate() {
        let gap = gaps_at(end as f64)?[end];
        verdict.differences.insert(name.into(), gap);
        if gap > JUMP {
            let message = format!(
                "the transition jumps at its {name}: it differs from that deck by {gap:.1}"
            );
            verdict.fault(
                Report::error("ERR_TRANSITION_JUMPS", message)
                    .hint("Return `input_a` at progress 0, and `input_b` at 1."),
            );
        }
    }
    let mut blend = 0.0_f32;
    for amount in [0.25, 0.5, 0.75] {
        let [from_a, from_b] = gaps_at(amount)?;
        blend = blend.max(from_a.min(from_b));
    }
    verdict.differences.insert("progress".into(), blend);
    if blend < REACTION {
        let report = Report::error(
            "ERR_CUT",
            "on its way, the transition only ever shows one deck or the other",
        );
        verdict.warn(report.hint("Unless it is meant as a cut, let its progress mix the two."));
    }
    Ok(true)
}
