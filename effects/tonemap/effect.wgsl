// Linear light in, sRGB out. This is the one place where a linear scene is encoded.
#include "alpha.wgsl"
#include "colour.wgsl"

// Stephen Hill's fit of the ACES reference and output transforms, exposed so that mid grey holds.
fn aces(light: vec3f) -> vec3f {
    let to_wide = mat3x3f(0.59719, 0.35458, 0.04823, 0.07600, 0.90834, 0.01566, 0.02840, 0.13383, 0.83777);
    let to_screen = mat3x3f(1.60475, -0.53108, -0.07367, -0.10208, 1.10813, -0.00605, -0.00327, -0.07276, 1.07602);
    let x = (light / 0.6) * to_wide;
    let curved = (x * (x + 0.0245786) - 0.000090537) / (x * (0.983729 * x + 0.432951) + 0.238081);
    return curved * to_screen;
}

// Khronos PBR Neutral: colours stay as they were written, up to the knee.
fn neutral(light: vec3f) -> vec3f {
    const KNEE = 0.76;
    const HEADROOM = 1.0 - KNEE;
    let least = min(dimmest(light), 0.08);
    let lowered = light - (least - least * least / 0.16);
    let peak = max(brightest(lowered), KNEE);
    let rolled = 1.0 - HEADROOM * HEADROOM / (peak - KNEE + HEADROOM);
    let colour_kept = 1.0 / (1.0 + 0.15 * (peak - rolled));
    return mix(vec3f(rolled), lowered * rolled / peak, colour_kept);
}

fn effect(uv: vec2f) -> vec4f {
    let colour = with_layer_alpha(input(uv));
    let light = clamp(colour.rgb, vec3f(0.0), vec3f(60000.0));
    var mapped: vec3f;
    if controls.curve == CURVE_ACES {
        mapped = aces(light);
    } else {
        mapped = neutral(light);
    }
    return vec4f(linear_to_screen(mix(saturate(light), saturate(mapped), frame.amount)), colour.a);
}
