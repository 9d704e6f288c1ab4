#include "light.wgsl"

fn effect(uv: vec2f) -> vec3f {
    let stops = controls.stops + controls.pump * audio.kick;
    return from_light(to_light(input(uv).rgb) * exp2(stops * frame.amount));
}
