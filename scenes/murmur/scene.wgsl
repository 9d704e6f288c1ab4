// Motes leave turning ropes and ride a current that has no sources or sinks, so they fold into
// sheets and never clump. The kick blows a shell through the cloud. Bass quickens the current, mid
// lights the old motes, and treble makes a few of them flash.
#include "stage.wgsl"
#include "sprites.wgsl"

const LIFE = 5.0;
const STRANDS = 360u;

struct Mote {
    at: vec3f,
    age: f32,
}

// A mote as it is drawn. It is worked out once, and not for each of its six vertices.
struct Streak {
    ends: vec4f,
    light: vec3f,
    radius: f32,
}

// Each part of the velocity ignores its own axis, which is what keeps the volume.
fn current(p: vec3f, t: f32) -> vec3f {
    let wild = mix(0.2, 1.7, controls.warp);
    var velocity = 0.3 * (sin(1.2 * p.yzx + vec3f(0.21, 0.17, -0.13) * t) + cos(1.4 * p.zxy + vec3f(-0.11, 0.19, 0.23) * t + 1.0));
    velocity += wild * 0.26 * sin(3.1 * p.zxy + 1.9 * p.yzx + vec3f(0.3, -0.4, 0.35) * t);
    velocity += wild * 0.07 * sin(7.3 * p.yzx - 4.1 * p.zxy + 0.5 * t);
    return velocity * vec3f(1.2, 0.7, 0.9) + 0.35 * vec3f(0.0, -p.z, p.y) + 0.08 * p;
}

// Strands leave three ropes that are wound along the width of the picture.
fn birthplace(i: u32, t: f32) -> vec3f {
    let along = 2.0 * (f32(i % STRANDS) + random(i % STRANDS)) / f32(STRANDS) - 1.0;
    let scatter = 0.0015 + 0.2 * pow(random(i + 5u), 24.0);
    return vec3f(2.1 * along, (0.42 + 0.3 * along * along) * heading(2.2 * along + 0.2 * t + TAU / 3.0 * f32(i % 3u))) + scatter * random_direction(i);
}

// Flown forward from its birth, so that the first frame is full.
fn first_mote(i: u32) -> Mote {
    let age = LIFE * random(i);
    var at = birthplace(i, travel.speed - age);
    for (var leg = 0.0; leg < 16.0; leg += 1.0) {
        at += current(at, travel.speed - age * (1.0 - leg / 16.0)) * age / 16.0;
    }
    return Mote(at, age);
}

fn drift(i: u32) {
    var mote = motes[i];
    let seconds = frame.delta * controls.speed * (0.4 + 0.6 * audio.bass_smooth + 0.9 * thump());
    mote.age += seconds;
    var flown = seconds;
    if mote.age > LIFE {
        mote.age -= LIFE;
        mote.at = birthplace(i, travel.speed);
        flown = mote.age;
    }
    mote.at += flown * current(mote.at, travel.speed);
    motes[i] = mote;
    streaks[i] = streak_of(mote, i);
}

fn trail_share() -> f32 {
    return ease_share(frame.real_delta, mix(0.01, 0.3, square(controls.glow)));
}

fn fade(uv: vec2f) -> vec4f {
    return trail(uv) * (1.0 - trail_share());
}

fn streak_of(mote: Mote, i: u32) -> Streak {
    let ink = inks();
    let orbit = heading(0.5 * PI + 0.45 * sin(0.09 * travel.speed));
    let eye = 4.5 * vec3f(orbit.x, 0.3, orbit.y);
    let focal_length = mix(2.4, 5.5, controls.zoom);
    let shell = shock(length(mote.at) - 0.5, 2.2, 0.4);
    let swell = 1.0 + 0.14 * thump() + 0.07 * shell;
    let now = project(mote.at * swell, eye, vec3f(0.0), focal_length);
    let before = project((mote.at - 0.07 * current(mote.at, travel.speed)) * swell, eye, vec3f(0.0), focal_length);

    let life = mote.age / LIFE;
    let flash = step(0.985, random(i + 977u * u32(4.0 * audio.beats))) * audio.treble_smooth;
    var light = mix(ink.main, ink.accent * (0.4 + 1.4 * audio.mid_smooth), smoothstep(0.25, 0.55, life));
    light += ink.hot * (0.3 * fade_out(0.0, 0.12, life) + 18.0 * flash);
    light *= smoothstep(0.0, 0.03, life) * fade_out(0.6, 1.0, life) * (1.0 + 2.5 * shell) * square(4.5 / max(now.z, 2.0)) * smoothstep(1.5, 2.5, now.z);
    let blur = controls.focus * square(now.z - 4.3);
    let radius = 0.003 + 0.01 * blur;
    let share = select(trail_share(), 1.0, frame.number == 0u);
    return Streak(vec4f(before.xy, now.xy), light / (1.0 + blur) * share * 2.1e5 / f32(motes_count()), min(radius, 0.025));
}

fn place(vertex: u32, instance: u32) -> Sprite {
    let streak = streaks[vertex / 6u];
    if streak.light.b + streak.light.r <= 0.0 {
        return no_sprite();
    }
    return spark_sprite(vertex, streak.ends.xy, streak.ends.zw, streak.radius, streak.light);
}

fn scene(uv: vec2f) -> vec3f {
    return keep_hue(trail(uv).rgb * (0.9 + 2.4 * thump()), 5.0);
}
