// Points of light as a wide lens draws them. The kick lights a different few on each beat, treble
// makes the dust glitter, and the focus moves on each bar.
#include "stage.wgsl"

// The first instances are washes of leaked light, then come lamps, and the rest are dust.
const WASHES = 3u;
const LAMPS = 300u;

struct Disc {
    position: vec4f,
    // In radii.
    local: vec2f,
    // Where the lens barrel cuts it, which gives a cat's eye near the edges of the picture.
    barrel: vec2f,
    // The softness of its edge, and how much of the lens's texture shows.
    form: vec2f,
    light: vec3f,
}

fn focus_of(bar: f32) -> f32 {
    return 0.15 * modulo(bar, 2.0) + 0.2 * hash11(bar);
}

fn place(vertex: u32, instance: u32) -> Disc {
    let ink = inks();
    let t = travel.speed;
    let dice = random3(instance + 31u);
    let more = random3(instance + 7919u);
    let fate = random3(instance + 104729u);
    let half_size = vec2f(frame.aspect, 1.0) / min(frame.aspect, 1.0);
    let pixel = pixel_width() / min(frame.aspect, 1.0);
    let is_dust = instance >= LAMPS;

    let near = dice.z * dice.z;
    let room = half_size + 0.45;
    let drift = vec2f(0.03 + 0.03 * more.x, 0.02 + 0.05 * more.y) * (0.5 + 1.5 * near);
    var at = room * (2.0 * fract(dice.xy + t * drift / (2.0 * room)) - 1.0);
    var power = fade_out(0.0, 0.2, max(abs(at.x) - room.x, abs(at.y) - room.y) + 0.2);
    at += controls.warp * (0.22 * sin(1.6 * at.yx + vec2f(0.3, 0.23) * t) + 0.08 * sin(t * (0.3 + more.yz) + TAU * more.zx));
    let share = mix(0.08, 0.62, controls.density) * half_size.x * half_size.y;
    power *= smoothstep(0.0, 0.05, share - fate.x);
    power *= smoothstep(-0.55, 0.0, length(at / half_size) - 1.35 * controls.clearing);

    let bars = audio.beats / 4.0;
    let focus = mix(focus_of(floor(bars) - 1.0), focus_of(floor(bars)), 1.0 - exp(-14.0 * fract(bars)));
    let flare = controls.punch * exp(-2.6 * modulo(audio.beats - floor(4.0 * fate.y), 4.0)) * (0.3 + 0.7 * audio.bass_smooth);
    var radius = mix(0.5, 1.6, controls.zoom) * (0.035 + 0.2 * near * near + 0.06 * dice.z) * (1.25 - 1.6 * focus) * (1.0 + 0.07 * thump());
    var form = vec2f(0.035 + 0.2 * near * more.z + pixel / radius, 1.0);
    var colour = mix(ink.main, ink.hot, 0.4 * more.x * more.x * more.x);
    colour = select(colour, ink.main * ink.main, fate.z < 0.25);
    colour = select(colour, mix(ink.accent, ink.hot, 0.35), fate.z > 0.95);

    if instance < WASHES {
        let angle = TAU * f32(instance) / f32(WASHES) + 0.07 * t + 0.5;
        at = 1.25 * half_size * heading(angle);
        radius = 0.75;
        form = vec2f(1.0, 0.0);
        colour = ink.main * ink.main;
        power = 0.8 * controls.glow * (1.0 + 0.4 * sin(0.6 * t + 2.0 * angle) + 0.3 * thump());
    } else if is_dust {
        let size = 0.002 + 0.006 * near;
        radius = max(size, pixel);
        form = vec2f(0.8, 0.0);
        colour = mix(colour, ink.hot, 0.5);
        let glitter = square(0.5 + 0.5 * sin(t * (1.0 + 3.0 * more.y) + TAU * more.z));
        power *= square(size / radius) * (0.5 + glitter * (1.5 + 3.0 * audio.treble_smooth));
    } else {
        // The same light spread over a wider disc is dimmer.
        let breath = 0.75 + 0.25 * sin(t * (0.5 + more.y) + TAU * more.z);
        power *= (0.3 + 1.9 * more.y * more.y * more.y + 1.7 * flare + 0.3 * thump()) * breath * 0.19 / (0.08 + radius);
    }

    let local = quad_corner(vertex) * (1.03 + form.x);
    let is_oval = controls.iris == IRIS_ANAMORPHIC && form.y > 0.0;
    let corner = at + local * radius * select(vec2f(1.0), vec2f(0.68, 1.25), is_oval);
    let position = select(vec4f(2.0, 2.0, 0.0, 1.0), vec4f(corner / half_size, 0.0, 1.0), power > 0.004);
    return Disc(position, local, 0.36 * form.y * at / length(half_size), form, linear_to_screen(colour) * power);
}

fn shade(disc: Disc) -> vec4f {
    var range = length(disc.local);
    if controls.iris == IRIS_HEXAGON {
        let p = abs(rotation(0.3) * disc.local);
        range = mix(range, 1.13 * max(p.y, dot(p, vec2f(0.866, 0.5))), 0.85 * disc.form.y);
    }
    range = max(range, length(disc.local + disc.barrel) - 0.08);
    // Glass bends red least, so the rim is fringed.
    let edge = range - 1.0 + disc.form.y * vec3f(-0.01, 0.0, 0.01);
    let cover = 1.0 - smoothstep(vec3f(-disc.form.x), vec3f(disc.form.x), edge);
    let lens = 0.72 + 0.4 * smoothstep(0.7, 1.0, range) + 0.018 * sin(30.0 * range);
    let light = cover * (1.0 - exp(-disc.light * mix(cover.g, lens, disc.form.y)));
    // A little cover lets the discs show on a white picture, and keeps a heap of them from burning out.
    return vec4f(light, 0.76 * brightest(light));
}
