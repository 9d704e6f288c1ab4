// The script draws in three inks, one to a channel: main, accent and hot.
#include "colour.wgsl"

fn scene(uv: vec2f) -> vec3f {
    let inks = palette_at(controls.palette);
    let ink = picture(uv).rgb * picture(uv).rgb;
    return inks.main * ink.r * 2.2 + inks.accent * ink.g * 2.0 + inks.hot * ink.b * 3.0;
}
