#include "colour.wgsl"

fn transition(uv: vec2f) -> vec3f {
    let a = srgb_to_linear(saturate(input_a(uv).rgb));
    let b = srgb_to_linear(saturate(input_b(uv).rgb));
    return linear_to_srgb(mix(a, b, frame.progress));
}
