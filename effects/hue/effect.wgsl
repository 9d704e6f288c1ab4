#include "colour.wgsl"

// The brightest and the dimmest channel stay as they are, so neon stays neon.
fn turned(colour: vec3f, turns: f32) -> vec3f {
    let hue = rotate_hue(colour, turns);
    let share = (hue - dimmest(hue)) / max(brightest(hue) - dimmest(hue), 1e-5);
    return mix(vec3f(dimmest(colour)), vec3f(brightest(colour)), share);
}

fn effect(uv: vec2f) -> vec3f {
    let shifted = turned(saturate(input(uv).rgb), controls.shift * frame.amount);
    // The cycle has no end to scale by the amount, so it is dissolved in.
    return mix(shifted, turned(shifted, fract(travel.cycle)), frame.amount);
}
