// The script draws in three inks, one to a channel: main, accent and hot.
#include "colour.wgsl"

fn scene(uv: vec2f) -> vec3f {
    let inks = palette_at(controls.palette);
    let ink = picture(uv).rgb * picture(uv).rgb;
    return (inks.main * ink.r + inks.accent * ink.g + inks.hot * ink.b) * (0.85 + 0.6 * audio.kick * controls.punch);
}
