#include "noise.wgsl"

fn effect(uv: vec2f) -> vec3f {
    let stretch = mix(vec2f(1.0), normalize(vec2f(frame.aspect, 1.0)) * sqrt(2.0), controls.roundness);
    let radius = length((2.0 * uv - 1.0) * stretch);
    let middle = 0.5 + controls.size;
    let dark = frame.amount * smoothstep(middle - controls.softness, middle + controls.softness, radius);
    // A little noise keeps the slope from banding on an 8-bit output.
    let dither = (hash21(uv * frame.size) - 0.5) / 128.0;
    return input(uv).rgb * (1.0 - dark) * (1.0 + dither * dark);
}
