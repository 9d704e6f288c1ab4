#include "alpha.wgsl"

// Keeps what lies below the mirror, and reflects again where that runs out.
fn reflected(x: f32) -> f32 {
    let mirror = mix(1.0, controls.position, frame.amount);
    return abs(mirror - abs(x - mirror));
}

fn effect(uv: vec2f) -> vec4f {
    let low = vec2f(reflected(uv.x), reflected(uv.y));
    let high = 1.0 - vec2f(reflected(1.0 - uv.x), reflected(1.0 - uv.y));
    var at = vec2f(low.x, high.y);
    switch controls.keep {
        case KEEP_LEFT: { at = vec2f(low.x, uv.y); }
        case KEEP_RIGHT: { at = vec2f(high.x, uv.y); }
        case KEEP_TOP: { at = vec2f(uv.x, high.y); }
        case KEEP_BOTTOM: { at = vec2f(uv.x, low.y); }
        default: {}
    }
    return with_layer_alpha(input(at));
}
