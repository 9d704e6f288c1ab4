#include "colour.wgsl"
#include "sdf.wgsl"

// Runs for every pixel. It returns light: 0 is black, and values above 1 bloom.
fn scene(uv: vec2f) -> vec3f {
    let inks = palette_at(controls.palette);
    let kick = audio.kick * controls.punch;
    let p = centred(uv);

    // `travel.speed` is the speed summed over time, so turning the knob never makes a jump.
    let ring = length(p) * mix(8.0, 2.0, controls.zoom) / (1.0 + 0.2 * kick) - 0.5 * travel.speed;
    let line = stripes(ring, 0.05 + 0.25 * audio.bass_smooth, fwidth(ring));

    return palette_sweep(inks, 0.7 * length(p)) * line * (1.0 + 4.0 * kick) * exp(-dot(p, p));
}
