// Hashes and noise. They are built on integers, so every GPU draws the same picture.
// The digits in a name count the inputs, then the outputs: `hash21` takes a vec2f and gives an f32.

fn scramble(seed: u32) -> u32 {
    var x = seed * 0x9e3779b1u + 0x7f4a7c15u;
    x = (x ^ (x >> 15u)) * 0x85ebca77u;
    x = (x ^ (x >> 13u)) * 0xc2b2ae3du;
    return x ^ (x >> 16u);
}

// From 0 up to 1.
fn random(seed: u32) -> f32 {
    return f32(scramble(seed) >> 8u) / 16777216.0;
}

// Three numbers from 0 up to 1, in 1,024 steps each.
fn random_coarse3(seed: u32) -> vec3f {
    return vec3f((vec3u(scramble(seed)) >> vec3u(0u, 10u, 20u)) & vec3u(1023u)) / 1024.0;
}

fn random3(seed: u32) -> vec3f {
    let first = scramble(seed);
    return vec3f(random(first), random(first + 1u), random(first + 2u));
}

// Evenly spread over the unit sphere.
fn random_direction(seed: u32) -> vec3f {
    let r = random3(seed);
    let z = 2.0 * r.x - 1.0;
    return vec3f(sqrt(1.0 - z * z) * vec2f(cos(6.2831853 * r.y), sin(6.2831853 * r.y)), z);
}

// One seed for the whole of the unit cell that `p` lies in.
fn cell_seed(p: vec3f) -> u32 {
    let cell = bitcast<vec3u>(vec3i(floor(p)));
    return cell.x + cell.y * 0x2c1b3c6du + cell.z * 0x297a2d39u;
}

// The hashes are constant over each unit cell, from 0 up to 1.
fn hash11(x: f32) -> f32 {
    return random(cell_seed(vec3f(x, 0.0, 0.0)));
}

fn hash21(p: vec2f) -> f32 {
    return random(cell_seed(vec3f(p, 0.0)));
}

fn hash31(p: vec3f) -> f32 {
    return random(cell_seed(p));
}

fn hash23(p: vec2f) -> vec3f {
    return random_coarse3(cell_seed(vec3f(p, 0.0)));
}

fn hash33(p: vec3f) -> vec3f {
    return random_coarse3(cell_seed(p));
}

// The four corners of the lattice square whose first corner has this seed.
fn corner_values(seed: u32) -> vec4f {
    var x = (vec4u(seed) + vec4u(0u, 1u, 0x2c1b3c6du, 0x2c1b3c6eu)) * 0x9e3779b1u;
    x = (x ^ (x >> vec4u(15u))) * 0x85ebca77u;
    x = (x ^ (x >> vec4u(13u))) * 0xc2b2ae3du;
    return vec4f(vec4i(x >> vec4u(8u))) / 16777216.0;
}

// Smooth noise from 0 to 1, with a bump about every unit.
fn noise1(x: f32) -> f32 {
    return mix(hash11(x), hash11(x + 1.0), smoothstep(0.0, 1.0, fract(x)));
}

fn noise2(p: vec2f) -> f32 {
    return noise2_sloped(p).x;
}

// `noise2`, then its slope along x and y.
fn noise2_sloped(p: vec2f) -> vec3f {
    let f = fract(p);
    let blend = f * f * f * (f * (f * 6.0 - 15.0) + 10.0);
    let slope = 30.0 * f * f * (f - 1.0) * (f - 1.0);
    let corner = corner_values(cell_seed(vec3f(p, 0.0)));
    let rows = mix(corner.xz, corner.yw, blend.x);
    let columns = mix(corner.xy, corner.zw, blend.y);
    return vec3f(mix(rows.x, rows.y, blend.y), slope * vec2f(columns.y - columns.x, rows.y - rows.x));
}

fn noise3(p: vec3f) -> f32 {
    let f = fract(p);
    let blend = f * f * (3.0 - 2.0 * f);
    let seed = cell_seed(p);
    let corner = mix(corner_values(seed), corner_values(seed + 0x297a2d39u), blend.z);
    let rows = mix(corner.xz, corner.yw, blend.x);
    return mix(rows.x, rows.y, blend.y);
}

// Layers of noise, each twice as fine and half as strong as the last. From 0 to 1.
fn fbm2(p: vec2f, octaves: i32) -> f32 {
    var q = p;
    var sum = vec2f(0.0);
    var weight = 1.0;
    for (var octave = 0; octave < octaves; octave++) {
        sum += weight * vec2f(noise2(q), 1.0);
        q = mat2x2f(1.6, 1.2, -1.2, 1.6) * q + 7.3;
        weight *= 0.5;
    }
    return sum.x / sum.y;
}

fn fbm3(p: vec3f, octaves: i32) -> f32 {
    var q = p;
    var sum = vec2f(0.0);
    var weight = 1.0;
    for (var octave = 0; octave < octaves; octave++) {
        sum += weight * vec2f(noise3(q), 1.0);
        q = vec3f(mat2x2f(1.6, 1.2, -1.2, 1.6) * q.yz, 2.0 * q.x) + 7.3;
        weight *= 0.5;
    }
    return sum.x / sum.y;
}
