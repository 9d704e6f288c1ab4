// The script decides where the bolts end; a compute pass bends them. The kick strikes and throws a
// shockwave. Bass charges the electrode, mid thickens the bolts, and treble forks them.
#include "stage.wgsl"
#include "sprites.wgsl"

const STRANDS = 3u;
const ELECTRODE = 0.15;

struct Bolt {
    tip: vec3f,
    power: f32,
    seed: f32,
    strike: f32,
    unused: vec2f,
}

fn globe_radius() -> f32 {
    return mix(0.6, 1.2, controls.zoom) * (1.0 + 0.03 * thump());
}

fn wander(x: f32, t: f32, seed: f32) -> vec3f {
    return vec3f(noise2(vec2f(x + seed, t)), noise2(vec2f(x + seed + 31.0, t)), noise2(vec2f(x + seed + 67.0, t))) - 0.5;
}

// Strand 0 is the bolt, and the others fork from it. Gives the screen position, depth and power.
fn bend(i: u32) {
    let strand = i / u32(JOINTS) % STRANDS;
    let bolt = bolts[i / (u32(JOINTS) * STRANDS)];
    let along = f32(i % u32(JOINTS)) / f32(JOINTS - 1);
    let t = travel.speed;
    let strike = bolt.strike * controls.punch;
    let wild = mix(0.2, 1.7, controls.warp);

    var offset = 0.42 * wander(2.6 * along - 0.8 * t, 0.7 * t, bolt.seed) + 0.15 * wander(8.0 * along - 2.0 * t, 2.0 * t, bolt.seed);
    offset += (0.04 + 0.07 * strike) * wander(24.0 * along, 7.0 * t, bolt.seed);
    let fork = max(along - 0.35 - 0.15 * f32(strand), 0.0) * min(f32(strand), 1.0);
    let branch = wander(5.0 * along, t, bolt.seed + 13.0 * f32(strand)) * 0.5 + wander(0.0, 0.4 * t, bolt.seed + 7.0 * f32(strand));
    let range = mix(ELECTRODE, 1.0, along);
    let at = range * normalize(bolt.tip * range + offset * wild * sqrt(along) + 1.5 * fork * branch);
    let share = select(smoothstep(0.0, 0.08, fork) * (0.3 + 1.2 * audio.treble_smooth), 1.0, strand == 0u);
    joints[i] = vec4f(at.xy * globe_radius(), at.z, bolt.power * share * (1.0 + 4.0 * strike));
}

fn bolt_light(joint: vec4f, along: f32) -> vec3f {
    let ink = inks();
    let hidden = select(1.0, smoothstep(0.9, 1.1, length(joint.xy) / (ELECTRODE * globe_radius())), joint.z < 0.0);
    let colour = mix(ink.main, ink.accent, max(smoothstep(0.68, 1.0, along), fade_out(0.0, 0.12, along)));
    return colour * joint.w * hidden * (0.8 + 0.45 * joint.z) * (0.7 + audio.mid_smooth);
}

fn place(vertex: u32, instance: u32) -> Sprite {
    let i = vertex / 6u;
    let joint = joints[i];
    let along = f32(i % u32(JOINTS)) / f32(JOINTS - 1);
    if joint.w <= 0.0 {
        return no_sprite();
    }
    let light = bolt_light(joint, along);
    if along == 1.0 {
        return spark_sprite(vertex, joint.xy, joint.xy, 0.045, light * 260.0);
    }
    let radius = 0.004 * sqrt(min(joint.w, 4.0)) * (1.0 + 0.8 * audio.mid_smooth);
    return line_sprite(vertex, joint.xy, joints[i + 1u].xy, radius, 2.4 * light + 0.5 * inks().hot * brightest(light) * (1.0 - along));
}

// The glowing gas around the bolts needs only every fourth joint.
fn place_auras(vertex: u32, instance: u32) -> Sprite {
    let i = vertex / 6u * 4u;
    let along = f32(i % u32(JOINTS)) / f32(JOINTS - 1);
    let end = joints[i + select(4u, 3u, along > 0.9)];
    if joints[i].w <= 0.0 {
        return no_sprite();
    }
    return line_sprite(vertex, joints[i].xy, end.xy, 0.03 + 0.07 * along, bolt_light(joints[i], along) * 0.25 * controls.glow);
}

// Three thin fronts side by side, each of one pure ink. Piled on each other they would be white.
fn shockwaves(p: vec2f, ink: Palette) -> vec3f {
    var light = vec3f(0.0);
    for (var wave = 0; wave < 4; wave++) {
        let age = uniforms.wave_ages[wave];
        let ragged = 0.07 * age * (noise2(normalize(p + 1e-6) * 4.0 + 2.0 * age + 9.0) - 0.5);
        let behind = 1.0 + 1.5 * age - 0.35 * age * age - length(p) + ragged;
        let width = 0.005 + 0.016 * age;
        let fronts = ink.accent * bell(behind, width) + ink.main * bell(behind - 3.0 * width, 1.5 * width) + ink.deep * 0.5 * bell(behind - 7.0 * width, 3.0 * width);
        light += fronts * square(fade_out(0.0, 0.8, age));
    }
    return light * 3.0 * controls.wave * controls.punch;
}

fn scene(uv: vec2f) -> vec3f {
    let ink = inks();
    let p = centred(uv) / globe_radius();
    let pixel = pixel_width() / globe_radius();
    let range = length(p);
    let inside = fill(range - 1.01, pixel);
    let charge = 0.5 + 1.6 * audio.bass_smooth + 2.0 * thump();

    let ball = vec3f(p / ELECTRODE, sqrt(saturate(1.0 - square(range / ELECTRODE))));
    let boil = noise3(4.0 * ball + vec3f(0.0, -1.0, 0.6) * travel.speed);
    let electrode = ink.accent * (0.12 + 1.6 * pow(1.0 - ball.z, 1.5) + 1.2 * pow(boil, 4.0));
    let gas = (ink.deep * 0.08 + ink.accent * 0.3 * exp(-14.0 * max(range - ELECTRODE, 0.0))) * inside;
    var light = mix(gas, electrode, fill(range - ELECTRODE, pixel)) * charge + arcs(uv).rgb;

    let rim = pow(min(range, 1.0), 22.0) * inside;
    let window = stroke(range - 0.9, 0.012, 0.012 + pixel) * smoothstep(0.88, 1.0, dot(p / max(range, 1e-3), vec2f(-0.6, 0.8)));
    light += ink.main * rim * (0.2 + 0.6 * thump()) + ink.hot * 0.25 * window;
    light += ink.deep * (1.0 - inside) * exp(-5.0 * max(range - 1.0, 0.0)) * 0.4 * controls.glow * charge;
    return keep_hue(light + shockwaves(p, ink), 6.0);
}
