// Two heavy cores and their dwarf companions all pull on each other, and all pull on every star. Stars
// are born on a core's spiral arms and live for a few turns, so the galaxies heal after each encounter.
//
// The kick is a ring of star birth. Bass lights the cores, mid the arms, and treble single stars.
#include "stage.wgsl"
#include "sprites.wgsl"

const CORES = 2u;
const SOFTENING = 0.03;
const LIFE = 3.0;

struct Body {
    at: vec3f,
    mass: f32,
    velocity: vec3f,
}

struct Sun {
    at: vec3f,
    age: f32,
    velocity: vec3f,
    // How far from its core it was born, from 0 to 1.
    orbit: f32,
}

// A star as it is drawn. It is worked out once, and not for each of its vertices.
struct Speck {
    light: vec3f,
    twinkle: f32,
    at: vec2f,
}

// Gravity falls off as it does inside a halo of dark matter, so orbits have one speed at all radii.
fn attraction(offset: vec3f, mass: f32) -> vec3f {
    return offset * mass / (dot(offset, offset) + SOFTENING);
}

fn pull_at(at: vec3f) -> vec3f {
    var pull = vec3f(0.0);
    for (var other = 0u; other < bodies_count(); other++) {
        // Dwarfs stir things up only as much as `warp` says.
        let mass = bodies[other].mass * select(3.0 * controls.warp, 1.0, other < CORES);
        pull += attraction(bodies[other].at - at, mass);
    }
    return pull;
}

fn seconds() -> f32 {
    return min(frame.delta * controls.speed * (0.35 + 0.3 * audio.bass_smooth + 0.5 * thump()), 0.05);
}

fn first_body(i: u32) -> Body {
    if i == 0u {
        return Body(vec3f(-0.45, 0.0, 0.0), 0.5, vec3f(0.0, 0.0, -0.2));
    }
    if i == 1u {
        return Body(vec3f(1.8, 0.0, 0.0), 0.13, vec3f(0.0, 0.0, 0.77));
    }
    let at = random_direction(i) * (1.4 + 1.4 * random(i + 50u)) * vec3f(1.0, 0.4, 1.0);
    return Body(at, 0.002, 0.7 * normalize(vec3f(-at.z, 0.2, at.x)));
}

fn pull_bodies(i: u32) {
    var body = bodies[i];
    // Anything that strays is drawn back, and the main core is kept in the picture.
    let leash = max(length(body.at) - select(3.0, 0.6, i == 0u), 0.0);
    let outwards = normalize(body.at + 1e-6);
    body.velocity += seconds() * (pull_at(body.at) - leash * outwards * (1.0 + 2.0 * max(dot(body.velocity, outwards), 0.0)));
    body.at += seconds() * body.velocity;
    bodies_next[i] = body;
}

fn host_of(i: u32) -> u32 {
    return u32(i % 5u == 0u);
}

// A star of some age, on the circular orbit that it would have if nothing disturbed it.
fn born(i: u32, host: Body, age: f32) -> Sun {
    let dice = random3(i);
    let orbit = pow(dice.x, 1.15);
    let radius = 0.03 + orbit * 2.1 * sqrt(host.mass);
    let speed = radius * sqrt(host.mass / (radius * radius + SOFTENING));
    let off_arm = pow(dice.y, 4.0) * sign(dice.z - 0.5) * 1.5;
    let knot = 0.25 * (noise1(orbit * 30.0 + f32(i % 2u) * 40.0) - 0.5);
    // It reaches the arm in the middle of its life, when it is brightest.
    let angle = PI * f32(i % 2u) + off_arm + knot - 2.3 * log(radius) + 0.25 * travel.speed + (age - 0.5 * LIFE) * (speed / radius - 0.6);
    let around = heading(angle);
    let lean = 0.7 * f32(host_of(i));
    let offset = vec3f(around.x, 0.0, around.y) * radius + random_direction(i + 9u) * (0.02 + 0.1 * bell(orbit, 0.15));
    return Sun(host.at + rotate_x(offset, lean), age, host.velocity + rotate_x(vec3f(-around.y, 0.0, around.x) * speed, lean), orbit);
}

fn first_sun(i: u32) -> Sun {
    return born(i, first_body(host_of(i)), LIFE * random(i + 3u));
}

fn pull_suns(i: u32) {
    var sun = suns[i];
    sun.age += seconds();
    sun.velocity += seconds() * pull_at(sun.at);
    sun.at += seconds() * sun.velocity;
    if sun.age > LIFE {
        sun = born(i, bodies[host_of(i)], sun.age - LIFE);
    }
    suns[i] = sun;
    specks[i] = speck_of(sun, i);
}

fn seen(at: vec3f) -> vec3f {
    let pitch = mix(0.15, 1.2, controls.tilt);
    let aim = mix(bodies[0].at, bodies[1].at, 0.3);
    let eye = aim + 5.0 * vec3f(0.0, sin(pitch), cos(pitch));
    let point = project(at, eye, aim, mix(2.2, 5.8, controls.zoom) * (1.0 + 0.04 * thump()));
    return vec3f(rotation(0.25) * point.xy, point.z);
}

fn speck_of(sun: Sun, i: u32) -> Speck {
    let ink = inks();
    let point = seen(sun.at);
    let dice = random_coarse3(i + 77u);
    let arms = mix(ink.main, ink.hot, 0.25 * dice.x * dice.x) * (0.7 + 1.6 * audio.mid_smooth);
    var light = mix(mix(ink.accent, ink.hot, 0.1), arms, smoothstep(0.1, 0.45, sun.orbit + 0.3 * (dice.y - 0.5)));
    light *= (0.3 + sun.orbit) * (1.0 + 1.6 * thump() + 4.0 * shock(sun.orbit, 1.1, 0.14));
    light *= bell(sun.age / LIFE - 0.5, 0.26) * smoothstep(1.0, 2.0, point.z) / f32(suns_count());
    let twinkle = 4.0 + 70.0 * square(0.5 + 0.5 * sin(9.0 * frame.time + 90.0 * dice.y)) * audio.treble_smooth;
    return Speck(light, select(1.0, twinkle, dice.z > 0.95), point.xy);
}

fn place(vertex: u32, instance: u32) -> Sprite {
    let speck = specks[vertex / 6u];
    return spark_sprite(vertex, speck.at, speck.at, 0.003, speck.light * speck.twinkle * 1.0e5);
}

// Some of the stars are drawn again into a small picture, which makes a smooth glow cheaply.
fn place_gas(vertex: u32, instance: u32) -> Sprite {
    let speck = specks[vertex / 6u];
    return spark_sprite(vertex, speck.at, speck.at, 0.08, speck.light * 2.6e6 * controls.glow);
}

fn place_core(vertex: u32, instance: u32) -> Sprite {
    let body = bodies[vertex / 6u];
    let point = seen(body.at);
    let corner = quad_corner(vertex % 6u);
    let at = point.xy + corner * 6.0 * sqrt(body.mass) / max(point.z, 1.0);
    let light = mix(inks().accent, inks().hot, 0.35) * (0.6 + 1.8 * audio.bass_smooth + 2.5 * thump());
    return Sprite(vec4f(at.x / frame.aspect, at.y, 0.0, 1.0), vec3f(corner, 0.0), light);
}

fn shade_core(core: Sprite) -> vec3f {
    let range = length(core.local.xy * vec2f(1.0, 1.2));
    return core.light * 2.0 * halo(range, 0.05) * fade_out(0.0, 1.0, range);
}

fn scene(uv: vec2f) -> vec3f {
    return keep_hue(sky(uv).rgb + gas(uv).rgb, 8.0) + inks().hot * 1.5 * stars(centred(uv) * 20.0, 20.0 * pixel_width());
}
