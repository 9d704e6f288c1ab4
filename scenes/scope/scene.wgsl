// Red is the phosphor's charge, green the flat trace, and blue the graticule.
#include "colour.wgsl"

fn scene(uv: vec2f) -> vec3f {
    let inks = palette_at(controls.palette);
    let drawn = picture(uv).rgb;
    let charge = palette_heat(inks, 1.15 * drawn.r) * 1.3;
    return charge + inks.accent * 3.0 * drawn.g * drawn.g + inks.main * 0.5 * drawn.b * drawn.b;
}
