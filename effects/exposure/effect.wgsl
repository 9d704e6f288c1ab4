#include "alpha.wgsl"
#include "light.wgsl"

fn effect(uv: vec2f) -> vec4f {
    let stops = controls.stops + controls.pump * audio.kick;
    let colour = with_layer_alpha(input(uv));
    return vec4f(from_light(to_light(colour.rgb) * exp2(stops * frame.amount)), colour.a);
}
