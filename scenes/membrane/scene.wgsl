// The wave equation on a round skin, shown by beads in a sunflower's spiral. The kick strikes the
// middle. Bass lights the crests, mid drives beaters around the rim, and treble makes beads glint.
#include "stage.wgsl"
#include "sprites.wgsl"

// In cells a second. With steps of 0.01 s, waves cross less than the 0.7 cells a step that is stable.
const WAVE_SPEED = 42.0;

fn first_skin(uv: vec2f) -> vec4f {
    let range = length(2.0 * uv - 1.0);
    return vec4f(vec2f(cos(20.0 * range), 13.0 * sin(20.0 * range)) * 0.25 * fade_out(0.0, 1.0, range), 0.0, 1.0);
}

// A dent with a raised rim: it moves no volume, so it leaves as a clean ring.
fn mallet(gap: f32, radius: f32) -> f32 {
    return (1.0 - square(gap / radius)) * bell(gap, radius);
}

// x is the height, and y how fast it changes.
fn vibrate(xy: vec2i) {
    let p = 2.0 * (vec2f(xy) + 0.5) / skin_size() - 1.0;
    let t = travel.speed;
    let here = skin_at(xy).xy;
    let around = skin_at(xy + vec2i(1, 0)).xy + skin_at(xy - vec2i(1, 0)).xy + skin_at(xy + vec2i(0, 1)).xy + skin_at(xy - vec2i(0, 1)).xy - 4.0 * here;

    let beater = distance(fold_wedge(rotation(0.15 * t) * p, 3.0), vec2f(0.55, 0.0));
    var force = mallet(length(p), 0.11) * (1300.0 * thump() * audio.kick + 170.0 * sin(9.0 * t));
    force += mallet(beater, 0.07) * sin(15.0 * t) * controls.warp * (150.0 + 500.0 * audio.mid_smooth);
    let drag = 0.5 + 14.0 * smoothstep(0.85, 1.0, length(p));
    let rate = here.y + uniforms.seconds * (force + WAVE_SPEED * WAVE_SPEED * around.x + 1.5 * around.y - drag * here.y - 4.0 * here.x);
    skin_store(xy, vec4f(vec2f(here.x + uniforms.seconds * rate, rate) * step(length(p), 0.99), 0.0, 1.0));
}

fn measure(uv: vec2f) -> vec4f {
    let xy = vec2i(uv * frame.size);
    let slope = vec2f(skin_at(xy + vec2i(1, 0)).x - skin_at(xy - vec2i(1, 0)).x, skin_at(xy + vec2i(0, 1)).x - skin_at(xy - vec2i(0, 1)).x);
    return vec4f(skin_at(xy).x, slope, 1.0);
}

fn place(vertex: u32, instance: u32) -> Sprite {
    let i = vertex / 6u;
    let ink = inks();
    let range = sqrt((f32(i) + 0.5) / uniforms.count);
    // The golden angle, in whole numbers so that it stays exact.
    let p = range * heading(TAU * f32(i * 0x9e3779b9u) / 4294967296.0);
    let wave = shape_level(0.5 + 0.5 * p, 0.0).xyz;
    let height = wave.x / (1.0 + 0.4 * abs(wave.x));

    let orbit = heading(0.06 * travel.speed);
    let eye = vec3f(orbit.x, 0.52, orbit.y) * 1.55;
    let point = project(vec3f(p.x, 0.13 * height, p.y), eye, vec3f(0.0, -0.06, 0.0), mix(1.9, 4.2, controls.zoom) * (1.0 + 0.03 * thump()));

    let crest = smoothstep(-0.05, 0.5, height);
    let glint = step(0.96, random(i + 991u * u32(4.0 * audio.beats))) * audio.treble_smooth;
    var light = ink.deep * 1.2 + ink.main * (0.22 + crest * (1.5 + 2.5 * audio.bass_smooth));
    light += ink.accent * smoothstep(0.0, 0.5, -height) * (0.3 + 1.5 * audio.mid_smooth);
    light += ink.hot * (2.5 * square(smoothstep(0.3, 1.2, height)) + 9.0 * glint);
    light += ink.accent * 2.5 * shock(range, 0.9, 0.09);
    light *= fade_out(0.8, 1.0, range) * (0.7 + 1.3 * thump()) * square(1.7 / point.z);
    let blur = controls.focus * abs(point.z - 1.65) / point.z;
    return spark_sprite(vertex, point.xy, point.xy, 0.007 / point.z + 0.04 * blur, light / (1.0 + blur) * 3e5 / uniforms.count);
}

fn scene(uv: vec2f) -> vec3f {
    let haze = inks().deep * controls.glow * bell(length(centred(uv) * vec2f(0.55, 1.0)), 0.6) * (0.8 + 2.0 * thump());
    return keep_hue(beads(uv).rgb, 4.5) + haze;
}
