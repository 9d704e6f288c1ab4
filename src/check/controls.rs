//! Every control must do something that can be seen.

use super::picture::Picture;
use super::subject::{Subject, Take};
use super::{Load, Verdict};
use crate::report::Report;
use crate::show::{ControlKind, ControlSpec, RawValues, Value};

/// A control is visible if it gives this mean difference, from 0 to 255,
const VISIBLE: f32 = 0.5;
/// or if it changes this share of the pixels by this many levels, as moving a small thing does.
const DETAIL: (f32, f32) = (0.002, 24.0);
/// Bounds the takes for an enum of many choices.
const MOST_TRIES: usize = 6;
/// What a text control is tried with.
const OTHER_WORDS: [&str; 2] = ["Other words", ""];

pub fn judge(
    subject: &mut Subject<'_>,
    load: Load<'_>,
    verdict: &mut Verdict,
) -> Result<(), Report> {
    let specs = subject.manifest().controls.clone();
    if specs.is_empty() || subject.graph().has_stock_controls {
        return Ok(());
    }
    let usual = subject.play(&subject.usual.clone())?;
    for (index, spec) in specs.iter().enumerate().filter(|(_, spec)| !spec.read_only) {
        // Each of these is a new compile, and an import's result would be only a warning.
        if spec.rebuilds && verdict.is_import {
            continue;
        }
        let mut take = subject.usual.clone();
        for (id, value) in &spec.requires {
            if let Some(required) = subject.manifest().control_index(id) {
                take.values[required] = *value;
            }
        }
        let before = if take.values == subject.usual.values {
            usual.clone()
        } else {
            play(subject, load, &take)?
        };
        let (mut largest, mut is_visible) = (0.0_f32, false);
        for take in takes_to_try(&take, index, spec) {
            let after = play(subject, load, &take)?;
            largest = largest.max(subject.difference(&before, &after));
            let changes_detail = |(a, b): (&Picture, _)| a.changed_share(b, DETAIL.1) >= DETAIL.0;
            is_visible = largest >= VISIBLE
                || (subject.is_repeatable() && before.iter().zip(&after).any(changes_detail));
            if is_visible {
                break;
            }
        }
        verdict.differences.insert(format!("control/{}", spec.id), largest);
        if !is_visible {
            let message = format!(
                "the control `{}` changes the picture by {largest:.2} at most, and {VISIBLE} is needed",
                spec.id
            );
            let hint =
                "Use it in the shader, widen its range, or say with `requires` when it applies.";
            verdict.fault(Report::error("ERR_DEAD_CONTROL", message).hint(hint));
        }
    }
    Ok(())
}

fn play(subject: &mut Subject<'_>, load: Load<'_>, take: &Take) -> Result<Vec<Picture>, Report> {
    let controls = subject.manifest().controls.iter().zip(&take.values);
    let changed = controls.filter(|(spec, value)| spec.rebuilds && spec.default != **value);
    let compiled_in: RawValues =
        changed.map(|(spec, value)| (spec.id.clone(), spec.write(*value))).collect();
    if compiled_in.is_empty() {
        subject.play(take)
    } else {
        subject.play_build(load(&compiled_in)?, take)
    }
}

/// `take` with the control at `index` changed.
fn takes_to_try(take: &Take, index: usize, spec: &ControlSpec) -> Vec<Take> {
    let changed = |value, text| {
        let mut take = take.clone();
        (take.values[index], take.texts[index]) = (value, text);
        take
    };
    match spec.default_text() {
        Some(_) => OTHER_WORDS.map(|words| changed(spec.default, Some(words.into()))).into(),
        None => values_to_try(spec).into_iter().map(|value| changed(value, None)).collect(),
    }
}

/// The likeliest to show a change come first. An odd place in the range is there for angles and hues,
/// whose two ends are the same.
fn values_to_try(spec: &ControlSpec) -> Vec<Value> {
    let everywhere = |position| {
        (0..spec.lanes()).fold(spec.default, |value, lane| spec.at_position(value, lane, position))
    };
    let far_end = f32::from(spec.position(spec.default, 0) <= 0.5);
    let mut values: Vec<Value> = match &spec.kind {
        ControlKind::Enum(choices) => {
            (0..choices.len()).map(|index| (index as f32).into()).collect()
        }
        ControlKind::Colour => {
            vec![Value(spec.default.0.map(|lane| f32::from(lane < 0.5))), everywhere(1.0)]
        }
        _ => [far_end, 1.0 - far_end, 0.37].map(everywhere).into(),
    };
    values.retain(|value| *value != spec.default);
    values.dedup();
    values.truncate(MOST_TRIES);
    values
}
