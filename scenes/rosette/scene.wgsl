// The tracery is a lattice of circles in the plane of angle and log radius, so it keeps its shape as
// it grows. The kick is a ring of sunlight. Bass lights the petals, mid the glass between them, and
// treble single shards.
#include "stage.wgsl"

// The gap to the nearest lead between shards (x), and the shard's own random numbers (y, z).
fn shards(q: vec2f, seed: f32) -> vec3f {
    var gaps = vec2f(9.0);
    var dice = vec2f(0.0);
    for (var i = 0; i < 9; i++) {
        let cell = floor(q) + vec2f(f32(i % 3 - 1), f32(i / 3 - 1));
        let site = hash23(cell + seed);
        let gap = distance(q, cell + 0.15 + 0.7 * site.xy);
        dice = select(dice, site.zx, gap < gaps.x);
        gaps = vec2f(min(gaps.x, gap), clamp(gap, gaps.x, gaps.y));
    }
    return vec3f(0.5 * (gaps.y - gaps.x), dice);
}

fn window(uv: vec2f) -> vec3f {
    let ink = inks();
    let t = travel.speed;
    let p = centred(uv) + 1e-5;
    let range = length(p);
    let per_radian = f32(controls.petals) / TAU;
    let depth = log(range) - 0.05 * thump();
    let angle = atan2(p.y, p.x) + 0.03 * t + controls.warp * 0.35 * sin(2.0 * depth - 0.4 * t);
    let along = depth * per_radian * mix(1.25, 0.6, controls.zoom) - 0.12 * t - 0.12 * audio.bass_time;
    let row = round(along);
    let q = vec2f(abs(fract(angle * per_radian) - 0.5), along - row);
    let pixel = pixel_width() * per_radian / range;

    // Circles about each lattice point overlap in petals, and leave a roundel in the middle.
    let corner = vec2f(0.5) - abs(q);
    let arcs = vec2f(length(vec2f(1.0 - q.x, q.y)), length(vec2f(q.x, 1.0 - abs(q.y)))) - 0.7071;
    let petal = min(arcs.x, arcs.y);
    let foil = length(q) - 0.17 - 0.035 * cos(6.0 * atan2(q.x, q.y));
    let tracery = min(min(abs(arcs.x), abs(arcs.y)), min(abs(foil), abs(length(corner) - 0.1)));
    let shard = shards(vec2f(q.x, q.y) * mix(4.0, 15.0, controls.density), 17.0 * modulo(row, 8.0));
    let lead = shard.x / mix(4.0, 15.0, controls.density);

    let shadow = ink.deep / brightest(ink.deep);
    var colour = mix(ink.accent * ink.accent * 0.3, ink.accent, shard.y) * (0.15 + 1.1 * audio.mid_smooth);
    if petal < 0.0 {
        colour = mix(shadow * 0.25, ink.main, shard.y) * (0.4 + 1.3 * audio.bass_smooth);
    }
    if foil < 0.0 || length(corner) < 0.1 {
        colour = mix(ink.accent, ink.hot, 0.15 * shard.y) * 1.6;
    }
    let sparkle = step(0.88, fract(shard.z * 7.0 + 0.37 * floor(2.0 * audio.beats))) * audio.treble_smooth;
    let pane = (colour * (0.12 + 1.1 * shard.z * shard.z) + (colour + 0.15 * ink.hot) * 3.0 * sparkle) * (0.45 + 0.55 * smoothstep(0.0, 0.09, tracery));
    let clear = (1.0 - stroke(tracery, 0.022, pixel)) * (1.0 - stroke(lead, 0.004, pixel));
    let sun = (1.3 + 1.4 * thump()) * (exp(-0.9 * range * range) + 0.06) + 1.6 * shock(range, 1.9, 0.28);
    return mix(mix(ink.accent, ink.hot, 0.4) * (1.5 + 2.0 * thump()), pane * clear * sun, smoothstep(0.0, 0.08, range));
}

// Pulls light outwards from the middle.
fn smear(uv: vec2f) -> vec3f {
    var sum = vec3f(0.0);
    for (var tap = 0.0; tap < 10.0; tap += 1.0) {
        sum += source(mix(uv, vec2f(0.5), uniforms.reach * tap / 10.0)).rgb;
    }
    return sum / 10.0;
}

fn scene(uv: vec2f) -> vec3f {
    let shaft = long_shafts(uv).rgb;
    return glass(uv).rgb + keep_hue(shaft * brightest(shaft), 0.6) * controls.glow * (0.4 + 0.6 * thump());
}
