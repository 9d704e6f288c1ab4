#include "colour.wgsl"

fn transition(uv: vec2f) -> vec3f {
    return linear_to_screen(mix(screen_to_linear(input_a(uv).rgb), screen_to_linear(input_b(uv).rgb), frame.progress));
}
