// Ring n holds 6n tiles. The bass of a moment ago travels out through the rings and tips them over,
// the kick lifts and lights them, mids twist them, and treble makes single tiles flash.
#include "colour.wgsl"
#include "maths.wgsl"
#include "noise.wgsl"

const RINGS = 20.0;
const RING_GAP = 0.42;

// How far the tiles at this distance from the middle are knocked, from 0 to 1.
fn knock(radius: f32) -> f32 {
    let age = 0.55 * radius / (RINGS * RING_GAP);
    let heard = (history(0.12, age) + history(0.18, age + 0.01) + history(0.24, age + 0.02)) / 3.0;
    let swell = pow(0.5 + 0.5 * sin(1.3 * radius - 1.6 * travel.speed), 3.0);
    return saturate(0.3 * swell + 0.9 * smoothstep(0.35, 1.0, heard));
}

fn stand(given: Vertex) -> Vertex {
    let ring = floor(0.5 + sqrt(0.25 + (f32(given.instance) + 0.5) / 3.0));
    let place = (f32(given.instance) - 3.0 * ring * (ring - 1.0)) / (6.0 * ring);
    let angle = TAU * place + travel.speed * 0.25 * sin(0.5 * ring) / sqrt(ring);
    let radius = ring * RING_GAP;
    let luck = random3(given.instance);
    let kick = audio.kick * controls.punch * exp(-0.12 * radius);
    let knocked = knock(radius + 1.5 * controls.warp * sin(3.0 * angle + 0.4 * travel.speed));

    let height = 0.24 * (1.0 + 0.5 * audio.bass_smooth * exp(-0.1 * radius) + 0.9 * kick);
    let size = vec3f(0.028, height, mix(0.05, 0.2, controls.density));
    let tilt = -1.15 * knocked;
    let twist = (controls.warp + 0.7 * audio.mid_smooth) * sin(2.0 * angle + 0.7 * radius - 0.7 * travel.speed);
    let standing = rotate_y(rotate_z((given.position + vec3f(-1.0, 1.0, 0.0)) * size, tilt), twist);
    var moved = given;
    moved.position = rotate_y(standing + vec3f(radius, 0.0, 0.0), angle);
    moved.normal = rotate_y(rotate_z(given.normal, tilt), twist + angle);
    let flash = audio.treble_smooth * smoothstep(0.75, 0.95, noise1(97.0 * luck.x + 5.0 * audio.treble_time + travel.speed));
    moved.data = vec4f(0.5 + 0.5 * given.position.y, knocked, kick, flash);
    return moved;
}

fn lacquer(given: Surface) -> Surface {
    let inks = palette_at(controls.palette);
    let up = given.data.x;
    var surface = given;
    surface.colour = vec3f(0.5);
    surface.roughness = 0.4;
    surface.occlusion = 0.15 + 0.85 * up;
    let tip = smoothstep(0.93, 0.99, up) + 0.3 * controls.glow * up * up * up;
    surface.emissive = inks.accent * tip * (0.1 + 2.5 * given.data.y * given.data.y + 3.0 * given.data.z) + inks.hot * given.data.w * up * up * 2.5;
    return surface;
}

fn ground(given: Surface) -> Surface {
    let inks = palette_at(controls.palette);
    var surface = given;
    surface.colour = vec3f(0.1);
    surface.occlusion = 0.3;
    surface.emissive = inks.accent * controls.glow * (0.08 * square(knock(length(given.position))) + 0.02);
    return surface;
}

fn environment(direction: vec3f, roughness: f32) -> vec3f {
    return palette_at(controls.palette).deep * (0.3 + 0.2 * direction.y);
}

fn move_light(usual: Light) -> Light {
    let inks = palette_at(controls.palette);
    let towards = rotate_y(vec3f(-1.0, mix(0.16, 1.2, controls.sun * controls.sun), -0.1), 0.06 * travel.speed);
    return Light(towards, mix(inks.main, inks.hot, 0.12) * (1.6 + 1.2 * audio.kick * controls.punch), vec3f(0.0), 9.0);
}

fn move_camera(usual: Camera) -> Camera {
    let eye = rotate_y(vec3f(0.0, mix(0.95, 0.5, controls.zoom), 0.8), 0.06 * travel.speed + 0.5 * sin(0.11 * travel.speed));
    return Camera(eye * mix(10.0, 3.5, controls.zoom), vec3f(0.0, -0.3, 0.0), 42.0, 0.0);
}
