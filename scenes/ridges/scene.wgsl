// Each ridge is the spectrum at one moment: bass at the valley's sides, treble in the far hills. Ridges
// are drawn from the back, each hiding what is behind it.
//
// The kick swells the sun and runs light up the valley. Bass, mid and treble each raise their own hills.
#include "stage.wgsl"

const HORIZON = 0.22;

struct Slope {
    position: vec4f,
    // How far under the ridge line, straight down and at right angles to it, and the line's width.
    under: vec3f,
    light: vec3f,
    shown: f32,
}

fn ridge_count() -> u32 {
    return summits_count() / u32(POINTS);
}

fn focal_length() -> f32 {
    return mix(1.2, 1.9, controls.zoom);
}

fn depth_at(back: f32) -> f32 {
    return 1.0 + 7.0 * back * (0.4 + 0.6 * back);
}

// Gives the screen position, the height from 0 to 1, and how far back it is from 0 to 1.
fn survey(i: u32) {
    let ridges = f32(ridge_count());
    let run = 0.05 * ridges * travel.speed;
    let row = ridges - 1.0 - f32(i / u32(POINTS));
    let back = (row + 1.0 - fract(run)) / ridges;
    let depth = depth_at(back);
    let screen_x = frame.aspect * (2.0 * f32(i % u32(POINTS)) / f32(POINTS - 1) - 1.0);
    let x = screen_x * depth / focal_length() - controls.warp * 1.2 * back * sin(3.0 * back + 0.3 * travel.speed);

    let band = saturate((abs(x) - 0.35) / (2.2 + 0.5 * depth));
    let level = 0.25 * (history(band - 0.01, 0.6 * back) + history(band + 0.01, 0.6 * back)) + 0.5 * spectrum(band);
    let ground = vec2f(x, 8.0 * (row + floor(run)) / ridges);
    let rock = fbm2(ground * vec2f(1.1, 0.9), 3) + controls.warp * 0.3 * (noise2(ground * vec2f(7.0, 9.0)) - 0.5);
    let height = smoothstep(0.15, 1.3, abs(x)) * rock * rock * (0.75 + 2.2 * level * level) + 0.03 * rock;
    let y = (height * mix(0.5, 1.7, controls.height) * (1.0 + 0.15 * thump()) - 1.05) * focal_length() / depth;
    summits[i] = vec4f(screen_x, HORIZON + y, height, back);
}

fn sky(uv: vec2f) -> vec3f {
    let ink = inks();
    let p = centred(uv) - vec2f(0.0, HORIZON + 0.12);
    let radius = 0.42 * (1.0 + 0.14 * thump());
    let gap = length(p) - radius;
    let up = saturate(0.5 + 0.5 * p.y / radius);
    let slats = 1.0 - stripes(p.y * 16.0 + 0.5 * travel.speed, saturate(0.75 - up), 16.0 * pixel_width());
    let sun = mix(ink.main, mix(ink.main, ink.hot, 0.4), pow(up, 3.0)) * (0.8 + 1.8 * thump()) * slats;
    let dusk = (ink.deep * exp(-3.0 * abs(p.y + 0.2)) * 1.5 + ink.main * 0.4 * exp(-6.0 * max(gap, 0.0))) * controls.glow * (1.0 + thump());
    let night = ink.hot * stars(p * 22.0, 22.0 * pixel_width()) * (1.5 + 8.0 * audio.treble_smooth);
    return mix(dusk + night, sun, fill(gap, pixel_width())) * smoothstep(-0.36, -0.22, p.y);
}

fn place(vertex: u32, instance: u32) -> Slope {
    let ink = inks();
    let corner = quad_corner(vertex % 6u);
    let first = vertex / 6u / u32(POINTS) * u32(POINTS);
    let last = first + u32(POINTS) - 1u;
    let i = min(vertex / 6u + u32(corner.x > 0.0), last);
    let summit = summits[i];
    let run = summits[min(i + 1u, last)].xy - summits[max(i, first + 1u) - 1u].xy;
    let upright = normalize(run).x;
    let width = mix(0.0035, 0.0012, summit.w);
    // The skirt reaches down to the valley floor of the next ridge.
    let skirt = summit.y - HORIZON + 1.05 * focal_length() / depth_at(summit.w - 2.0 / f32(ridge_count()));
    let under = select(skirt, -(width + 2.0 * pixel_width()) / upright, corner.y > 0.0);

    let surge = shock(1.0 - summit.w, 1.0, 0.14);
    let sunlit = ink.main * 1.2 * bell(summit.x, 0.3) * (0.4 + summit.w);
    var light = mix(ink.accent * 0.7, ink.main * 1.8, smoothstep(0.1, 0.7, summit.z)) + ink.hot * 1.5 * smoothstep(0.6, 1.4, summit.z) + sunlit;
    light *= (1.0 + 3.0 * surge) * mix(1.2, 0.5, summit.w);
    let position = vec4f(summit.x / frame.aspect, summit.y - under, 0.0, 1.0);
    return Slope(position, vec3f(under, under * upright, width), light, fade_out(0.85, 1.0, summit.w) * smoothstep(0.0, 0.03, summit.w));
}

fn shade(slope: Slope) -> vec4f {
    let cover = fill(-slope.under.y, pixel_width());
    let line = stroke(slope.under.y, slope.under.z, pixel_width());
    let wash = cover * exp(-22.0 * max(slope.under.x, 0.0)) * 0.2 * controls.glow;
    return vec4f(slope.light * (line + wash), cover) * slope.shown;
}
