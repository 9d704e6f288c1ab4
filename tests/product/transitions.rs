//! The shipped transitions, and imported ones.

use crate::support::{Sandbox, assert_all, colour_at, mean_difference};

/// Deck A is `a.glsl` and deck B `b.glsl`, each of the colour given in terms of the pixel `p`.
fn decks(a: &str, b: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, colour) in [("a.glsl", a), ("b.glsl", b)] {
        sandbox.write(
            name,
            format!("void mainImage(out vec4 c, vec2 p) {{ c.rgb = vec3({colour}); }}"),
        );
    }
    sandbox
}

fn mixed(sandbox: &Sandbox, transition: &str, crossfade: f32) -> image::RgbaImage {
    sandbox.render(&format!(
        "a.glsl --b b.glsl --set /mix/transition={transition} --set /mix/crossfade={crossfade}"
    ))
}

#[test]
fn every_shipped_transition_leaves_and_arrives_without_a_jump() {
    let sandbox =
        decks("p / 64., .5 + .5 * sin(p.x * .4)", ".9, .5 + .5 * sin(p.y * .5), 1. - p.x / 64.");
    let (a, b) = (sandbox.render("a.glsl"), sandbox.render("b.glsl"));
    assert_eq!(
        (mixed(&sandbox, "burn", 0.0), mixed(&sandbox, "burn", 1.0)),
        (a.clone(), b.clone())
    );
    for id in [
        "add",
        "screen",
        "multiply",
        "difference",
        "luma-key",
        "wipe",
        "burn",
        "zoom",
        "glitch",
        "liquid",
    ] {
        // Just inside the ends, where the transition's own code runs.
        for (crossfade, end) in [(0.002, &a), (0.998, &b)] {
            let difference = mean_difference(&mixed(&sandbox, id, crossfade), end);
            assert!(difference < 0.5, "{id} at {crossfade}: {difference}");
        }
    }
}

#[test]
fn the_blend_modes_have_their_known_answers_half_way() {
    let sandbox = decks(".8, .4, 0", ".2, .4, 1");
    for (id, colour) in [
        ("add", [208, 140, 255]),
        ("screen", [214, 163, 255]),
        ("multiply", [41, 41, 0]),
        ("difference", [153, 0, 255]),
    ] {
        assert_all(&mixed(&sandbox, id, 0.5), colour);
    }
    let keyed = mixed(&decks("p.x < 32.", "0, 0, 1"), "luma-key", 0.5);
    assert_eq!([0.2, 0.8].map(|x| colour_at(&keyed, x, 0.5)), [[255; 3], [0, 0, 255]]);
}

#[test]
fn imported_transitions_get_the_decks_the_progress_and_their_defaults() {
    let sandbox = decks("1, 0, 0", "0, 0, 1");
    sandbox.write(
        "home/transitions/gl.glsl",
        "uniform float gain; // = 2.0
        vec4 transition(vec2 uv) { return uv.y < progress * gain && ratio > 1.7 ? getToColor(uv) : getFromColor(uv); }",
    );
    sandbox.write(
        "home/transitions/isf.fs",
        r#"/*{"INPUTS": [{"NAME": "endImage", "TYPE": "image"}, {"NAME": "startImage", "TYPE": "image"}, {"NAME": "progress", "TYPE": "float"}]}*/
        void main() { gl_FragColor = isf_FragNormCoord.y < progress * 2. ? IMG_THIS_PIXEL(endImage) : IMG_THIS_PIXEL(startImage); }"#,
    );
    for id in ["gl", "isf"] {
        let picture = mixed(&sandbox, id, 0.2);
        assert_eq!(
            [0.55, 0.65].map(|y| colour_at(&picture, 0.5, y)),
            [[255, 0, 0], [0, 0, 255]],
            "{id}"
        );
    }
}
