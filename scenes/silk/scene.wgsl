// The kick spreads the threads and sends light out along them. Bass widens the first ribbon, mid the
// second, and treble runs beads of light along single threads.
#include "stage.wgsl"

const THREADS = 30;

// The middle of a ribbon at `x`, its half width, and how far it has twisted.
fn ribbon_shape(x: f32, t: f32, level: f32) -> vec3f {
    let wild = 0.4 + 1.2 * controls.warp;
    let middle = wild * (0.26 * sin(1.1 * x + 0.5 * t) + 0.1 * sin(2.3 * x - 0.37 * t));
    let swell = 0.3 + 0.1 * sin(1.4 * x - 0.6 * t) + 0.22 * level + 0.2 * shock(abs(x), 2.2, 0.55);
    return vec3f(middle, swell, wild * (1.3 * x + 0.7 * sin(0.9 * x + 0.3 * t)) + 0.4 * t);
}

// The height of a thread on the screen, and its depth. `across` runs from -1 to 1.
fn thread_at(shape: vec3f, across: f32) -> vec2f {
    let turn = shape.z + 1.3 * across;
    return vec2f(shape.x + shape.y * (across * cos(turn) + 0.35 * sin(2.0 * turn)), across * sin(turn));
}

fn ribbon(p: vec2f, pixel: f32, t: f32, level: f32, near: vec3f, far: vec3f, hot: vec3f) -> vec3f {
    let shape = ribbon_shape(p.x, t, level);
    let ahead = ribbon_shape(p.x + 0.01, t, level);
    let threads = mix(8.0, f32(THREADS), controls.density);
    var light = vec3f(0.0);
    for (var i = 0; f32(i) < threads; i++) {
        let across = 2.0 * f32(i) / (threads - 1.0) - 1.0;
        let here = thread_at(shape, across);
        let slope = (thread_at(ahead, across).x - here.x) / 0.01;
        let gap = (p.y - here.x) * inverseSqrt(1.0 + slope * slope);
        let blur = pixel + controls.focus * 0.03 * square(here.y - 0.3);
        let dice = random(u32(i));
        let bead = bell(fract(0.22 * p.x + dice * 7.0 - (0.1 + 0.15 * dice) * t) - 0.5, 0.03) * audio.treble_smooth;
        let colour = mix(far, near, saturate(0.5 + 0.6 * across)) * (0.9 + 0.6 * here.y) + hot * 6.0 * bead;
        let cover = stroke(gap, 0.0017, blur) + controls.glow * 0.02 * bell(gap, 0.07);
        light += colour * cover * saturate(threads - f32(i));
    }
    return light;
}

fn scene(uv: vec2f) -> vec3f {
    let ink = inks();
    let t = travel.speed + 0.6 * audio.mid_time;
    let scale = mix(1.25, 0.62, controls.zoom);
    let p = centred(uv) * scale;
    let pixel = pixel_width() * scale;
    let shadow = ink.deep / brightest(ink.deep);
    let first = ribbon(rotation(-0.16) * p, pixel, t, audio.bass_smooth, ink.main, shadow, ink.hot);
    let second = ribbon(rotation(0.14) * -p, pixel, 0.83 * t + 11.0, audio.mid_smooth, ink.accent, ink.main, ink.hot);
    let drive = 1.3 + 1.6 * thump() + 3.0 * shock(abs(p.x), 2.2, 0.45);
    return keep_hue((first + second) * drive * mix(1.3, 0.7, controls.density), 3.5);
}
