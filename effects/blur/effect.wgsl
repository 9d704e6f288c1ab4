// Two Gaussian passes in linear light. The cost is the same at any radius: a wide blur reads
// smaller copies of the picture.
#include "alpha.wgsl"

const TAPS = 8;

// One standard deviation, as a share of the picture's height.
fn spread() -> f32 {
    return frame.amount * (0.002 + 0.06 * controls.radius * controls.radius);
}

fn shrink(uv: vec2f) -> vec4f {
    return premultiplied_to_linear(input(uv));
}

fn smear(uv: vec2f) -> vec4f {
    let sideways = vec2f(1.0 / frame.aspect, 0.0);
    var way = mix(sideways, vec2f(0.0, 1.0), uniforms.second);
    var level = max(log2(spread() * frame.size.y * 0.4), 0.0);
    if controls.style != STYLE_SOFT {
        // Along one line, the second pass fills the gaps between the first one's taps.
        way = select(4.0 * sideways, 10.0 * (uv - 0.5), controls.style == STYLE_ZOOM) * mix(1.0, 0.16, uniforms.second);
        level = max(level - 1.5, 0.0);
    }
    var sum = vec4f(0.0);
    var weights = 0.0;
    for (var tap = -TAPS; tap <= TAPS; tap++) {
        let deviations = 3.0 * f32(tap) / f32(TAPS);
        let weight = exp(-0.5 * deviations * deviations);
        sum += weight * source_level(uv + way * deviations * spread(), level);
        weights += weight;
    }
    return sum / weights;
}

fn effect(uv: vec2f) -> vec4f {
    return mix(with_layer_alpha(input(uv)), premultiplied_to_screen(blurred(uv)), smoothstep(0.0, 1.2, spread() * frame.size.y));
}
