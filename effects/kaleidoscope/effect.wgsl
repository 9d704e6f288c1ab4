#include "alpha.wgsl"
#include "maths.wgsl"

fn effect(uv: vec2f) -> vec4f {
    let p = (uv - 0.5) * vec2f(frame.aspect, 1.0);
    // Folded about the vertical, so that the pattern stands upright.
    let wedge = rotation(travel.spin) * fold_wedge(p.yx, f32(controls.segments)) / controls.zoom;
    let at = mix(uv, controls.source + wedge / vec2f(frame.aspect, 1.0), frame.amount);
    return with_layer_alpha(input(1.0 - abs(2.0 * fract(0.5 * at) - 1.0)));
}
