#include "colour.wgsl"
#include "maths.wgsl"

fn effect(uv: vec2f) -> vec3f {
    let colour = saturate(input(uv).rgb);
    // Lines too fine for the screen fade to their mean, so there is never moire.
    let resolved = smoothstep(2.0, 3.5, frame.size.y / controls.lines);
    let gap = 0.5 + 0.5 * resolved * cos(TAU * uv.y * controls.lines);
    // A bright beam is fatter.
    let beam = 1.0 - controls.depth * gap * (1.0 - 0.3 * luminance(colour));
    let hum = 1.0 - 0.5 * controls.hum * (0.5 + 0.5 * sin(TAU * (uv.y + 0.2 * frame.time)));
    return saturate(colour * mix(1.0, beam * hum * (1.0 + 0.2 * controls.depth), frame.amount));
}
