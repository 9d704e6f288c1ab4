// Black stays black at every setting, since a projector shows any lift as a grey wall.
#include "colour.wgsl"

const NO_TINT = 128.0 / 255.0;

fn effect(uv: vec2f) -> vec3f {
    let colour = saturate(input(uv).rgb);
    let tint = mix(controls.shadows, controls.highlights, luminance(colour)) / NO_TINT;
    let balance = 1.0 + controls.warmth * vec3f(0.2, 0.0, -0.25);
    let balanced = pow(clamp(colour * tint * balance, vec3f(1e-6), vec3f(1.0)), vec3f(1.0 / controls.gamma));
    // An S-curve through black, mid grey and white, so contrast clips nothing.
    let light = pow(balanced, vec3f(controls.contrast));
    let curved = light / (light + pow(max(1.0 - balanced, vec3f(1e-6)), vec3f(controls.contrast)));
    let graded = mix(vec3f(luminance(curved)), curved, controls.saturation);
    return mix(colour, saturate(graded), frame.amount);
}
