// Near its fixed point a Julia set repeats, scaled and turned by one complex number, the multiplier.
// Every pixel is carried by powers of it to the same small distance from that point. So the dive
// never ends, and the middle costs no more than the rim.
//
// The kick sends a ring of light outwards. Bass fans the embers, mid lights the ridges from the side,
// and treble makes them glitter.
#include "stage.wgsl"

const STEPS = 200;

fn times(a: vec2f, b: vec2f) -> vec2f {
    return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

fn over(a: vec2f, b: vec2f) -> vec2f {
    return times(a, vec2f(b.x, -b.y)) / dot(b, b);
}

fn scene(uv: vec2f) -> vec3f {
    let ink = inks();
    let t = travel.speed;
    let p = centred(uv) + 1e-5;
    let range = length(p);
    let arms = f32(controls.arms);

    // Once round all the arms, the set grows by exp(growth.x) and turns by growth.y.
    let growth = (vec2f(1.0, 0.0) + mix(1.5, 1.18, controls.density) * heading(mix(0.9, 1.65, controls.warp) + 0.04 * sin(0.2 * t))) / arms;
    let log_multiplier = (growth + vec2f(0.0, TAU)) / arms;
    let multiplier = exp(log_multiplier.x) * heading(log_multiplier.y);
    let squared = times(multiplier, multiplier);
    let c = 0.5 * multiplier - 0.25 * squared;

    let dive = fract(0.3 * t + 0.4 * audio.bass_time);
    let logarithm = vec2f(log(range) - 1.2 * controls.zoom - 0.07 * thump(), atan2(p.y, p.x) + 0.03 * t) - dive * growth;
    let carried = round((-3.4 - logarithm.x) / log_multiplier.x);
    let moved = logarithm + carried * log_multiplier;
    let w = exp(moved.x) * heading(moved.y);
    // The first terms of the series that makes the repetition exact.
    let second = over(vec2f(1.0, 0.0), squared - multiplier);
    let third = over(2.0 * second, times(squared, multiplier) - multiplier);
    var z = 0.5 * multiplier + w + times(times(w, w), second + times(third, w));
    var slope = over(w + 2.0 * times(times(w, w), second), p);

    var steps = 0;
    for (; steps < STEPS && dot(z, z) < 400.0; steps++) {
        slope = 2.0 * times(z, slope);
        z = times(z, z) + c;
    }
    let size = max(length(z), 1.01);
    let steepness = min(length(slope), 1e15);
    let gap = select(size * log(size) / steepness, 0.0, steps == STEPS);
    let outwards = normalize(times(z, vec2f(slope.x, -slope.y) / steepness) + 1e-9);

    // Around the set the metal is chased with ridges, which get finer towards it.
    let pixel = pixel_width();
    let level = log(gap / range + 1e-6);
    let resolved = smoothstep(0.6 * pixel, 4.0 * pixel, gap);
    let chased = 6.0 * level - 1.2 * t;
    let normal = normalize(vec3f(outwards * (0.35 + 0.9 * sin(chased) * resolved), 0.8));
    let key = saturate(dot(normal, normalize(vec3f(heading(2.0 + 0.25 * t), 0.55))));
    let rim = saturate(dot(normal, normalize(vec3f(-heading(2.3 + 0.25 * t), 0.1))));
    let near = exp(-gap / (range * mix(0.015, 0.11, controls.glow)));
    let gold = ink.main * (0.9 * pow(key, 3.0) + 2.2 * pow(key, 24.0)) + mix(ink.main, ink.hot, 0.5) * pow(key, 12.0) * 3.0 * audio.treble_smooth;
    let metal = (gold * near + ink.accent * pow(rim, 3.0) * (0.1 + 1.0 * audio.mid_smooth) * pow(near, 0.7)) * (0.6 + 0.4 * cos(chased) * resolved);

    // The set itself is a seam of embers.
    let seam = fade_out(0.0, 0.7 * pixel, gap);
    let lateness = saturate((f32(steps) - 12.0 * arms) / 150.0);
    let embers = mix(ink.main * 0.1, ink.accent * (1.0 + 3.5 * audio.bass_smooth), lateness * lateness);
    let light = mix(metal, embers, seam) * (1.8 + 2.2 * thump() + 4.0 * shock(range, 2.0, 0.3));
    return keep_hue(light, 2.5 + thump()) * smoothstep(0.0, 0.1, range) + ink.main * halo(range, 0.025) * (1.0 + 5.0 * thump());
}
