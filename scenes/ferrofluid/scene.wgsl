// Spikes stand on the points of a geodesic lattice, as tall as the field is strong there. The kick
// raises them all, bass swells the drop, mids move the magnets, and treble lights the tips.
#include "colour.wgsl"
#include "maths.wgsl"
#include "noise.wgsl"

// Where a direction lies in its face of an icosahedron, as three shares that add up to 1.
fn face_shares(direction: vec3f) -> vec3f {
    let a = abs(direction);
    let upper = 0.8506508 * a + 0.5257311 * a.yzx;
    let lower = abs(0.8506508 * a - 0.5257311 * a.yzx);
    // The face's corners are the three nearest of the twelve.
    var near = vec3f(0.0);
    for (var n = 0; n < 6; n++) {
        let closeness = select(lower[n % 3], upper[n % 3], n < 3);
        near = max(near, min(vec3f(closeness), vec3f(2.0, near.xy)));
    }
    let shares = near - 0.236068 * (near.x + near.y + near.z);
    return shares / (shares.x + shares.y + shares.z);
}

// 1 at the tip of a spike, 0 in the valleys.
fn spike(shares: vec3f, rows: f32) -> f32 {
    let away = (3.0 - dot(cos(TAU * rows * shares), vec3f(1.0))) / 4.5;
    return pow(saturate(1.0 - sqrt(away * 0.98 + 0.006)), 1.5);
}

fn field(direction: vec3f) -> f32 {
    let wander = 0.5 * travel.speed + 0.6 * audio.mid_time;
    let poles = noise3(direction * 1.3 + vec3f(0.0, wander, 0.3 * wander));
    let patches = mix(1.0, 2.0 * smoothstep(0.25, 0.8, poles), 0.2 + 0.8 * controls.warp);
    return patches * (0.17 + 0.2 * audio.mid_smooth) + 0.3 * audio.kick * controls.punch;
}

fn bristle(given: Vertex) -> Vertex {
    let direction = given.position;
    let shares = face_shares(direction);
    let rows = 2.0 + 4.0 * controls.density;
    let height = mix(spike(shares, floor(rows)), spike(shares, floor(rows) + 1.0), smoothstep(0.3, 0.7, fract(rows)));
    let strength = field(direction);
    let slosh = sin(2.3 * direction.x + 1.3 * travel.speed) * sin(2.9 * direction.y - 0.9 * travel.speed + 2.0 * direction.z);
    let body = 0.95 + 0.16 * audio.bass_smooth + 0.2 * controls.warp * slosh - 0.12 * strength;
    var moved = given;
    moved.position = rotate_y(rotate_x(direction, 0.13 * travel.speed), 0.2 * travel.speed) * (body + height * strength * 2.0 / sqrt(rows));
    moved.data.x = height * saturate(4.0 * strength);
    return moved;
}

fn orbit(given: Vertex) -> Vertex {
    let luck = random3(given.instance);
    let present = saturate(8.0 * (1.13 * controls.drops - f32(given.instance) / f32(given.instances)));
    let radius = 1.7 + 1.2 * luck.x + 0.25 * audio.kick * controls.punch;
    let angle = TAU * luck.y + travel.speed * 0.8 / (1.0 + 2.0 * luck.x);
    let centre = rotate_z(rotate_y(vec3f(radius, 0.7 * (luck.z - 0.5), 0.0), angle), 0.3);
    var moved = given;
    moved.position = centre + given.position * present * (0.03 + 0.1 * luck.z * luck.z) * (1.0 + 0.5 * audio.bass_smooth);
    return moved;
}

fn oil(given: Surface) -> Surface {
    let inks = palette_at(controls.palette);
    var surface = given;
    surface.colour = vec3f(0.1);
    surface.metallic = 1.0;
    surface.roughness = 0.1;
    surface.emissive = inks.accent * smoothstep(0.55, 0.95, given.data.x) * 4.0 * audio.treble_smooth * audio.treble_smooth;
    return surface;
}

fn lamp(direction: vec3f, towards: vec3f, size: f32, blur: f32) -> f32 {
    let away = distance(direction, normalize(towards));
    return fade_out(size - blur, size + blur, away) * (1.2 - 0.8 * away / size);
}

// A black fluid shows only what it mirrors: two coloured lamps behind it and a white one above.
fn environment(direction: vec3f, roughness: f32) -> vec3f {
    let inks = palette_at(controls.palette);
    let blur = 0.02 + 0.5 * roughness * roughness;
    let lamps = inks.main * 20.0 * lamp(direction, vec3f(-1.0, 0.0, -0.35), 0.65, blur)
        + inks.accent * 12.0 * lamp(direction, vec3f(1.0, -0.35, -0.45), 0.6, blur)
        + inks.hot * 16.0 * lamp(direction, vec3f(0.15, 1.0, 0.45), 0.36, blur);
    return max(lamps, vec3f(0.0)) * (0.75 + 0.5 * audio.kick * controls.punch) + inks.deep * (0.1 + 0.8 * controls.glow);
}

fn backdrop(direction: vec3f) -> vec3f {
    let inks = palette_at(controls.palette);
    let behind = distance(direction, -normalize(camera_position())) * length(camera_position());
    return (inks.deep + 0.15 * inks.main) * controls.glow * bell(behind, 1.15 + 0.3 * audio.bass_smooth) * 1.6;
}

fn move_camera(usual: Camera) -> Camera {
    let eye = rotate_y(vec3f(0.0, 0.12, 1.0), 0.35 * sin(0.17 * travel.speed)) * 6.5;
    return Camera(eye, vec3f(0.0), mix(44.0, 17.0, sqrt(controls.zoom)), 0.0);
}
