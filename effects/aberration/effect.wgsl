#include "alpha.wgsl"

const TAPS = 9;
// How far red and blue each move at the sides, as a share of the height: 14 pixels in 1080.
const PARTING = 0.013;

fn effect(uv: vec2f) -> vec4f {
    let parting = PARTING * frame.amount * (controls.spread + controls.pump * audio.kick);
    let fan = (uv - 0.5) * parting * 2.0 / frame.aspect;
    var sum = vec3f(0.0);
    var alphas = vec3f(0.0);
    var weights = vec3f(0.0);
    for (var tap = 0; tap < TAPS; tap++) {
        // Each tap is one wavelength, from red at -1 to blue at 1: a rainbow, not three ghosts.
        let wavelength = 2.0 * f32(tap) / f32(TAPS - 1) - 1.0;
        let weight = saturate(1.0 - abs(wavelength - vec3f(-0.7, 0.0, 0.7)) / 0.7);
        let colour = input(uv + fan * wavelength / 0.7);
        sum += weight * colour.rgb * colour.rgb;
        alphas += weight * (colour.a * colour.a);
        weights += weight;
    }
    return join_channels(sqrt(sum / weights), sqrt(alphas / weights));
}
