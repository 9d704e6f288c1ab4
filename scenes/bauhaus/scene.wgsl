// The script draws in three inks, one to a channel: main, accent and hot.
#include "colour.wgsl"

fn scene(uv: vec2f) -> vec3f {
    let inks = palette_at(controls.palette);
    let ink = picture(uv).rgb * picture(uv).rgb;
    let light = inks.main * ink.r + inks.accent * ink.g + inks.hot * ink.b;
    // Flat print wants its inks as they are, so there is no tone map.
    return linear_to_srgb(saturate(light * min(0.62 + 0.38 * audio.kick * controls.punch, 1.2)));
}
