#include "colour.wgsl"

fn effect(uv: vec2f) -> vec3f {
    let colour = saturate(input(uv).rgb);
    var negative = 1.0 - colour;
    if controls.style == STYLE_LIGHTNESS {
        negative = colour + 1.0 - brightest(colour) - dimmest(colour);
    } else if controls.style == STYLE_SOLARISE {
        negative = 1.0 - abs(2.0 * colour - 1.0);
    }
    return mix(colour, negative, frame.amount);
}
