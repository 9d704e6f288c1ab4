// Ring n holds 6n tiles. Each kick sends out a wave that tips them over. Bass makes them grow, mids
// twist them, and treble makes single tiles flash.
#include "colour.wgsl"
#include "maths.wgsl"
#include "noise.wgsl"

const RING_GAP = 0.72;
const WAVES = 8u;

// Each wave has an age and a force. After them come the last frame's kick and the newest wave's index.
fn listen() {
    for (var wave = 0u; wave < WAVES; wave++) {
        kicks[wave].x += frame.delta;
    }
    if audio.kick > kicks[WAVES].x + 0.25 {
        kicks[WAVES].y = (kicks[WAVES].y + 1.0) % f32(WAVES);
        kicks[u32(kicks[WAVES].y)] = vec4f(0.0, audio.kick, 0.0, 0.0);
    }
    kicks[WAVES].x = audio.kick;
}

// How far the tiles at this distance from the middle are knocked, from 0 to 1.
fn knock(radius: f32) -> f32 {
    var knocked = 0.25 * pow(0.501 + 0.5 * sin(0.9 * radius - 1.3 * travel.speed), 3.0);
    for (var wave = 0u; wave < WAVES; wave++) {
        let since = kicks[wave].x - (radius - 1.5) / 11.0;
        knocked += kicks[wave].y * controls.punch * smoothstep(-0.06, 0.03, since) * fade_out(0.03, 0.3, since);
    }
    return saturate(knocked);
}

fn stand(given: Vertex) -> Vertex {
    let ring = floor(0.5 + sqrt(0.25 + (f32(given.instance) + 0.5) / 3.0));
    let place = (f32(given.instance) - 3.0 * ring * (ring - 1.0)) / (6.0 * ring);
    let angle = TAU * place + travel.speed * 0.25 * sin(0.5 * ring) / sqrt(ring);
    let radius = ring * RING_GAP;
    let luck = random3(given.instance);
    let kick = audio.kick * controls.punch * exp(-0.12 * radius);
    let knocked = knock(radius + 1.5 * controls.warp * sin(3.0 * angle + 0.4 * travel.speed));

    let height = 0.27 * (1.0 + 0.5 * audio.bass_smooth + 0.5 * kick);
    let size = vec3f(0.045, height, mix(0.07, 0.34, controls.density));
    let tilt = -1.15 * knocked;
    let twist = (1.2 * controls.warp + 0.35 * audio.mid_smooth) * sin(2.0 * angle + 0.7 * radius - 0.7 * travel.speed);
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
    surface.colour = vec3f(0.6) * (1.0 - given.data.y);
    surface.roughness = 0.4;
    surface.occlusion = 0.15 + 0.85 * up;
    let tip = smoothstep(0.97, 0.995, up);
    let lit = square(given.data.y) * (3.0 * tip + (0.6 + 3.0 * controls.glow) * up * up * up) + tip * 0.8 * given.data.z;
    surface.emissive = inks.accent * lit + inks.hot * given.data.w * (4.0 * tip + 1.5 * up * up * up);
    return surface;
}

fn ground(given: Surface) -> Surface {
    let inks = palette_at(controls.palette);
    var surface = given;
    surface.colour = vec3f(0.16);
    surface.occlusion = 0.3;
    surface.emissive = inks.accent * controls.glow * 0.25 * square(knock(length(given.position) - 0.3));
    return surface;
}

fn environment(direction: vec3f, roughness: f32) -> vec3f {
    return palette_at(controls.palette).deep * (0.1 + 0.4 * controls.glow) * (1.0 + 0.6 * direction.y);
}

fn move_light(usual: Light) -> Light {
    let inks = palette_at(controls.palette);
    let towards = rotate_y(vec3f(-1.0, mix(0.3, 1.5, controls.sun * controls.sun), 0.15), 0.06 * travel.speed);
    return Light(towards, inks.main * (2.2 + 1.5 * audio.kick * controls.punch), vec3f(0.0), 11.0);
}

fn move_camera(usual: Camera) -> Camera {
    let eye = rotate_y(vec3f(0.0, mix(0.95, 0.5, controls.zoom), 0.8), 0.06 * travel.speed + 0.5 * sin(0.11 * travel.speed));
    return Camera(eye * mix(11.0, 4.8, controls.zoom), vec3f(0.0, -0.3, 0.0), 42.0, 0.0);
}
