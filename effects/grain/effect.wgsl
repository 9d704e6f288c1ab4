#include "colour.wgsl"
#include "noise.wgsl"

const FILM_FRAMES_A_SECOND = 24.0;

// Two lattices at an angle hide each other's rows. From -1 to 1.
fn grains(p: vec2f) -> f32 {
    return noise2(p) + noise2(mat2x2f(0.8, 0.6, -0.6, 0.8) * p + 31.7) - 1.0;
}

fn effect(uv: vec2f) -> vec3f {
    // The size is in pixels of a 1080-line picture.
    let jump = 1000.0 * hash23(vec2f(frame.time * FILM_FRAMES_A_SECOND, 0.0)).xy;
    let p = uv * vec2f(frame.aspect, 1.0) * 1080.0 / controls.size + jump;
    let silver = grains(p);
    let dye = grains(p + 517.0) * vec3f(1.0, -0.3, -0.7) + silver * vec3f(0.3, 1.0, -0.7);
    let colour = saturate(input(uv).rgb);
    // Grains smaller than a pixel partly cancel each other.
    let resolved = sqrt(min(controls.size * frame.size.y / 1080.0, 1.0));
    let response = 0.7 * max(resolved, 0.5) * sqrt(colour) * (1.0 - 0.7 * colour) * saturate(8.0 * colour);
    return saturate(colour + mix(vec3f(silver), dye, controls.colour) * response * frame.amount);
}
