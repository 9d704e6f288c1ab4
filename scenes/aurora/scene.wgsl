// A curtain hangs straight down, so all the pixels of a column meet it at the same distances. Those
// are found once a column, in slices, which leaves no marching noise.
//
// The kick runs a surge of light along the curtains. Bass brightens their hem, mid raises their
// crown, and treble picks out the rays.
#include "stage.wgsl"

const HORIZON = 0.24;

// Signed distance over the ground to one of the curtains.
fn curtain(ground: vec2f, number: f32) -> f32 {
    let t = 0.25 * travel.speed + 7.0 * number;
    var q = rotation(0.75 - 0.6 * number) * (ground - vec2f(0.0, 2.6 + 1.5 * number));
    let wild = mix(0.25, 1.2, controls.warp);
    q += wild * 0.7 * sin(0.8 * q.yx + vec2f(t, -0.7 * t));
    q += wild * 0.3 * sin(2.1 * q.yx + vec2f(-1.3 * t, 1.1 * t));
    q += wild * 0.09 * sin(5.3 * q.yx + 2.0 * t);
    return q.y;
}

fn slice_range(slice: f32) -> f32 {
    return 0.9 * exp(2.7 * slice / f32(SLICES));
}

// For a column and a slice of distance: how much curtain it holds, how far off, its rays, and the surge.
fn slice_curtains(uv: vec2f) -> vec4f {
    let bearing = vec2f(centred(uv).x * mix(0.9, 0.4, controls.zoom), 1.0);
    let slice = floor(uv.y * f32(SLICES));
    let ranges = vec2f(slice_range(slice), slice_range(slice + 1.0));
    var found = vec2f(1e-5, 1e-5 * ranges.x);
    for (var number = 0.0; number < 4.0; number += 1.0) {
        let gaps = vec2f(curtain(bearing * ranges.x, number), curtain(bearing * ranges.y, number));
        let change = gaps.y - gaps.x + 1e-5;
        let passed = smoothstep(vec2f(-0.09), vec2f(0.09), vec2f(gaps.x, gaps.x + change));
        let amount = (passed.y - passed.x) / change * (ranges.y - ranges.x) * saturate(1.0 + 3.0 * controls.density - number);
        found += amount * vec2f(1.0, mix(ranges.x, ranges.y, saturate(-gaps.x / change)));
    }
    let range = found.y / found.x;
    let ground = bearing * range;
    let drift = 0.5 * travel.speed + audio.treble_time;
    let rays = 0.6 * noise2(ground * vec2f(7.0, 1.5) + vec2f(drift, 0.0)) + 0.4 * noise2(ground * vec2f(24.0, 2.0) - vec2f(1.7 * drift, 0.0));
    let patches = 0.25 + 1.2 * noise2(0.7 * ground + 0.2 * drift);
    return vec4f(found.x * patches, range, rays, shock(abs(bearing.x), 1.5, 0.3));
}

fn gather_curtains(uv: vec2f) -> vec3f {
    let ink = inks();
    let rise = uv.y * 2.0 * (1.0 - HORIZON) * mix(0.62, 0.44, controls.zoom);
    // Looking up, the rays lean together.
    let column = 0.5 + (uv.x - 0.5) * mix(0.78, 1.0, uv.y);
    let tall = mix(0.4, 1.3, controls.height);
    var hem = 0.0;
    var crown = 0.0;
    for (var slice = 0; slice < SLICES; slice++) {
        let found = slices_level(vec2f(column, (f32(slice) + 0.5) / f32(SLICES)), 0.0);
        let up = (rise * found.y - 0.95 + 0.1 * found.z) / tall;
        let rays = mix(1.0, 4.0 * found.z * found.z * found.z + 0.3, 0.45 + 0.55 * audio.treble_smooth);
        let amount = found.x * rays * smoothstep(-0.06, 0.06, up) * (1.0 + 2.2 * found.w) / (1.0 + 0.03 * found.y * found.y);
        hem += amount * exp(-max(up, 0.0) * 3.6 / (0.5 + found.z));
        crown += amount * bell(up - 0.75, 0.55);
    }
    let lit = hem * (0.45 + 0.6 * audio.bass_smooth + 0.6 * thump());
    return keep_hue(ink.main * lit + ink.accent * crown * (0.07 + 0.3 * audio.mid_smooth), 1.2 + 1.0 * min(thump(), 1.0));
}

fn ridge(x: f32) -> f32 {
    var height = 0.0;
    var scale = 1.0;
    for (var octave = 0; octave < 5; octave++) {
        height += (1.0 - abs(2.0 * noise1(x * scale + 13.0 * scale) - 1.0)) / scale;
        scale *= 2.3;
    }
    return height;
}

fn scene(uv: vec2f) -> vec3f {
    let ink = inks();
    let depth = max(HORIZON - uv.y, 0.0);
    let water = vec2f(centred(uv).x, 1.0) / (depth + 0.04);
    let ripple = noise2_sloped(water * vec2f(0.8, 5.0) + vec2f(0.0, 0.6 * travel.speed)).yz * depth * smoothstep(0.0, 0.1, depth);
    // The lake shows the sky squeezed, so that it catches the curtains.
    let seen = vec2f(uv.x, (abs(uv.y - HORIZON) + 9.0 * depth * depth) / (1.0 - HORIZON)) + ripple * vec2f(0.02, 0.12);
    let p = vec2f((seen.x - 0.5) * 2.0 * frame.aspect, seen.y * 2.0 * (1.0 - HORIZON));

    let airglow = mix(ink.deep, ink.main * 0.2, exp(-5.0 * p.y)) * exp(-1.8 * p.y) * (0.15 + controls.glow) * (0.6 + thump());
    var light = sky(seen).rgb + airglow;
    light += ink.hot * 2.5 * stars(p * 24.0, 24.0 * pixel_width()) * f32(depth == 0.0);
    let valley = 0.25 + 0.75 * smoothstep(0.0, 1.6, abs(p.x - 0.2));
    let blur = pixel_width() * (1.0 + 30.0 * depth);
    light = mix(light, airglow * 0.3, fill(p.y - 0.24 * ridge(1.9 * p.x + 5.0) * (0.2 + 0.8 * valley), blur));
    light *= 1.0 - fill(p.y - 0.3 * ridge(1.4 * p.x + 31.0) * valley + 0.1, blur);
    return light * select(1.0, 0.45, depth > 0.0);
}
