// Each trail is a ribbon that follows the road and faces the camera. Bass thickens the tail lights,
// mids the headlights, treble flashes the lamps overhead, and the kick surges down the road.
#include "colour.wgsl"
#include "maths.wgsl"
#include "noise.wgsl"

const ROAD_LENGTH = 70.0;

fn driven() -> f32 {
    return 5.0 * travel.speed + 3.0 * audio.bass_time;
}

// Where the middle of the road lies, `ahead` of the camera.
fn bend(ahead: f32) -> vec2f {
    let along = ahead + driven();
    let winding = vec2f(sin(0.085 * along) + 0.6 * sin(0.037 * along + 2.0), 0.3 * sin(0.06 * along + 1.0));
    return winding * (1.0 + 8.0 * controls.warp) * smoothstep(-4.0, 34.0, ahead) + vec2f(0.0, 0.0022 * ahead * ahead);
}

// 0 for tail lights, 1 for headlights, 2 for the lamps overhead.
fn lamp_kind(instance: u32) -> u32 {
    return select(instance % 2u, 2u, instance % 9u == 8u);
}

fn ribbon(given: Vertex, mirrored: f32) -> Vertex {
    let luck = random3(given.instance);
    let kind = lamp_kind(given.instance);
    let ahead = ROAD_LENGTH * given.uv.y * given.uv.y - 0.5;
    var lane = (0.5 + 3.6 * luck.x) * select(1.0, -1.0, given.instance % 2u == 1u);
    lane += 0.3 * controls.warp * sin(0.15 * (ahead + driven()) + TAU * luck.y);
    var height = 0.08 + 0.55 * luck.y * luck.y;
    if kind == 2u {
        lane *= 1.3;
        height = 2.4 + 1.6 * luck.y;
    }
    // The road's width is rolled up about the line of sight.
    let curl = max(controls.roll, 1e-3) * PI / 4.1;
    let radius = 1.0 / curl - mix(height, -height, mirrored) * (1.0 - 0.75 * controls.roll);
    let across = vec2f(sin(lane * curl), -cos(lane * curl)) * radius + vec2f(0.0, 1.0 / curl);
    let middle = vec3f(across + bend(ahead), -ahead);

    let level = vec3f(audio.bass_smooth, audio.mid_smooth, audio.treble_smooth)[kind];
    let thickness = (0.008 + 0.03 * luck.z * luck.z * luck.z) * (1.0 + 1.3 * level) * mix(1.2, 0.55, controls.density) * mix(1.15, 0.55, controls.zoom) * (1.0 + 5.0 * mirrored);
    let to_eye = camera_position() - middle;
    // Far off, a ribbon stays a pixel wide and grows faint instead, so that it does not crawl.
    let drawn = max(thickness, 1.1 * length(to_eye) / frame.resolution.y);
    let forward = vec3f(bend(ahead + 0.1) - bend(ahead), -0.1);
    var moved = given;
    moved.position = middle + normalize(cross(forward, to_eye)) * given.position.x * drawn * 3.0;
    moved.data = vec4f(ahead, pow(thickness / drawn, 0.7), level, lane);
    return moved;
}

fn lay_trail(given: Vertex) -> Vertex {
    return ribbon(given, 0.0);
}

fn lay_reflection(given: Vertex) -> Vertex {
    return ribbon(given, 1.0);
}

fn shine(given: Surface) -> Surface {
    let inks = palette_at(controls.palette);
    let luck = random3(given.instance + 1000u);
    let kind = lamp_kind(given.instance);
    let ahead = given.data.x;
    // Tail lights draw away, and everything else rushes past.
    let pace = select(2.5 + 2.0 * luck.x, -0.8 - 1.5 * luck.x, kind == 0u);
    let period = select(14.0 + 26.0 * luck.y, 5.0, kind == 2u);
    let phase = fract((ahead + pace * driven()) / period + luck.z);
    let streak = smoothstep(0.0, 0.08, phase) * pow(1.0 - phase, select(2.0, 5.0, kind == 2u));
    let surge = audio.kick * controls.punch * (0.5 + 2.5 * bell(ahead - 30.0 * (1.0 - audio.kick) - 4.0, 6.0));
    let flash = given.data.z * select(2.0, 6.0, kind == 2u);
    let brightness = (0.06 + streak * (1.7 + flash) + 0.05 * flash * f32(kind == 2u)) * (1.0 + 1.2 * surge) + 0.04 * surge;

    let off_centre = 6.0 * given.uv.x - 3.0;
    let core = bell(off_centre, 0.6);
    let halo = controls.glow * 0.3 * square(1.0 - abs(off_centre) / 3.0);
    let ink = select(select(inks.accent, inks.main, kind == 1u), mix(inks.main, inks.hot, 0.35), kind == 2u);
    var surface = given;
    surface.colour = (mix(ink, inks.hot, 0.3 * core * streak * streak) * core + ink * halo) * brightness * given.data.y * mix(1.6, 0.5, controls.density);
    surface.alpha = fade_out(0.45 * ROAD_LENGTH, ROAD_LENGTH - 1.0, ahead);
    return surface;
}

fn shine_wet(given: Surface) -> Surface {
    let puddles = noise2(vec2f(1.5 * given.position.x, 1.1 * (given.data.x + driven())));
    var surface = shine(given);
    surface.alpha *= (0.015 + 0.07 * puddles * puddles) * (0.5 + controls.glow);
    return surface;
}

// However many trails overlap, they keep their colours.
fn scene(uv: vec2f) -> vec3f {
    let light = picture(uv).rgb;
    return keep_hue(max(light - 0.6 * dimmest(light) * smoothstep(1.0, 6.0, brightest(light)), vec3f(0.0)), 5.0);
}

fn move_camera(usual: Camera) -> Camera {
    let eye = vec3f(0.5 * sin(0.23 * travel.speed) * (1.0 - controls.roll), mix(1.5, 1.3, controls.roll), 1.0);
    let aim = vec3f(0.55 * bend(18.0) + vec2f(0.0, mix(0.2, 1.3, controls.roll)), -18.0);
    let fov = mix(80.0, 32.0, controls.zoom) + 4.0 * audio.kick * controls.punch;
    return Camera(eye, aim, fov, -2.0 * bend(22.0).x);
}
