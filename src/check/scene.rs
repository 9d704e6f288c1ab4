//! The tests of a scene's picture, and of how anything answers the music.

use super::Verdict;
use super::music::{Music, family_head};
use super::picture::Picture;
use super::subject::{ON_THE_BEAT, Subject, is_transparent_scene};
use crate::graph::{Blend, Work};
use crate::report::Report;
use crate::show::{Manifest, Role};

/// The least mean difference, from 0 to 255, that counts as a reaction.
pub const REACTION: f32 = 1.5;
/// Under this, the picture stands still.
const MOTION: f32 = 0.02;
const LEAST_LIT_SHARE: f32 = 0.001;
/// A scene that covers less of the frame than this shows what moves under it.
const OVERLAY_SHARE: f32 = 0.5;
/// Where else to look for a picture, since many scenes fade in.
const LATER_SECONDS: [f64; 2] = [8.0, 40.0];
/// White may cover this share of the frame, and beyond it this share of all that is bright.
const WHITE_SHARE_OF_FRAME: f32 = 0.03;
const WHITE_SHARE_OF_BRIGHT: f32 = 0.6;

pub fn is_black(pictures: &[Picture]) -> bool {
    pictures.iter().all(|picture| picture.lit_share() < LEAST_LIT_SHARE)
}

/// Returns whether there is a picture to test further.
pub fn judge(subject: &mut Subject<'_>, verdict: &mut Verdict) -> Result<bool, Report> {
    let mut loud = subject.play(&subject.usual.with_music(Music::loud()))?;
    if is_black(&loud) && !subject.usual.on_layer && is_transparent_scene(subject.manifest()) {
        // A black logo shows only over something else.
        subject.usual.on_layer = true;
        loud = subject.play(&subject.usual.with_music(Music::loud()))?;
    }
    for seconds in LATER_SECONDS {
        if is_black(&loud) {
            subject.usual.start_seconds = seconds;
            loud = subject.play(&subject.usual.with_music(Music::loud()))?;
        }
    }
    let silent = subject.play(&subject.usual.with_music(Music::default()))?;
    if is_black(&loud) && is_black(&silent) {
        let report = Report::error("ERR_BLACK", "the picture is black, in silence and with music");
        verdict.fail(report.hint(if subject.usual.on_layer && !verdict.is_import {
            "Check the defaults of its controls, and its alpha. If that means nothing, give the hint `alpha: opaque`."
        } else {
            "Check the defaults of its controls, and that its last pass draws to the output."
        }));
        return Ok(false);
    }

    let reaction = subject.difference(&silent, &loud);
    verdict.differences.insert("music".into(), reaction);
    verdict.ambient = verdict.is_import && reaction < REACTION;
    if reaction < REACTION && !verdict.is_import {
        let message =
            format!("silence and loud music differ by {reaction:.2}, and {REACTION} is needed");
        let hint = "Let `audio.kick` or `audio.bass` move or light a large part of the picture.";
        verdict.fail(Report::error("ERR_NOT_REACTIVE", message).hint(hint));
    }
    let stands_still = |pictures: &[Picture]| {
        pictures.iter().all(|picture| picture.difference(&pictures[0]) < MOTION)
    };
    let is_overlay = silent.iter().all(|picture| picture.covered_share() < OVERLAY_SHARE);
    let hint = "Move something with `frame.time`, or with `travel` of a speed control.";
    if stands_still(&loud) {
        verdict.fault(
            Report::error("ERR_FROZEN", "the picture stands still while music plays").hint(hint),
        );
    } else if stands_still(&silent) && !verdict.is_import && !is_overlay {
        verdict.warn(Report::error("ERR_STILL", "the picture stands still in silence").hint(hint));
    }

    let loudest = subject.play(&subject.usual.with_music(Music::loudest()))?;
    if let Some(report) = white_blob(subject, &silent[ON_THE_BEAT], &loudest[ON_THE_BEAT]) {
        verdict.fault(report);
    }
    Ok(true)
}

/// A blob is lit, moves and reacts, so only its channels give it away. White that was meant is told
/// from it by three signs: the shader gave it a hue, it had one in silence, or layers were added up.
fn white_blob(subject: &Subject<'_>, silent: &Picture, loudest: &Picture) -> Option<Report> {
    let (quiet, peak) = (silent.census(), loudest.census());
    let adds_layers = subject
        .graph()
        .passes
        .iter()
        .any(|pass| matches!(&pass.work, Work::Draw(draw) if draw.blend == Blend::Add));
    let had_colour =
        peak.burnt > 0.5 * peak.white || quiet.coloured > 0.5 * quiet.bright || adds_layers;
    let is_meant = subject.manifest().identity.tags.iter().any(|tag| tag == "monochrome");
    let is_white = peak.white > WHITE_SHARE_OF_FRAME.max(WHITE_SHARE_OF_BRIGHT * peak.bright);
    (is_white && had_colour && !is_meant).then(|| {
        let [white, coloured] = [peak.white, peak.coloured].map(|share| 100.0 * share / peak.bright);
        let message = format!("at full volume its colours burn out: {white:.0}% of the bright pixels are white, and {coloured:.0}% have a hue");
        Report::error("ERR_WHITE_BLOB", message)
            .hint("Dim the layers, or pass their sum through `keep_hue`. If it is meant to be white, tag it `monochrome`.")
    })
}

/// Turns each declared signal from nothing to full while the rest play on.
pub fn sweep_signals(subject: &mut Subject<'_>, verdict: &mut Verdict) -> Result<(), Report> {
    let Manifest { audio, identity, .. } = subject.manifest().clone();
    if audio.is_empty() && identity.role == Role::Scene && !verdict.is_import {
        let report = Report::error("ERR_NO_AUDIO", "it does not say which signals it reacts to");
        verdict.warn(report.hint("List them, as `audio: [kick, bass]`, and each will be tested."));
    }
    for (index, &signal) in audio.iter().enumerate() {
        if audio[..index].iter().any(|&earlier| family_head(earlier) == family_head(signal)) {
            continue;
        }
        let [none, full] = [0.0, 1.0]
            .map(|strength| subject.usual.with_music(Music::moderate().with(signal, strength)));
        let pictures = [subject.play(&none)?, subject.play(&full)?];
        let (name, difference) = (signal.name(), subject.difference(&pictures[0], &pictures[1]));
        verdict.differences.insert(format!("audio/{name}"), difference);
        if difference < REACTION && !verdict.ambient {
            let message = format!(
                "it declares `{name}`, but a sweep of that changes it by {difference:.2}, and {REACTION} is needed"
            );
            let hint = format!("Give `audio.{name}` more to do, or take it out of `audio`.");
            verdict.fault(Report::error("ERR_DEAF_SIGNAL", message).hint(hint));
        }
    }
    Ok(())
}
