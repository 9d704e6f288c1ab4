// A ray walks from cell to cell of a grid of columns. The kick rolls a ring through them. Bass lifts
// the middle, mid the ring around it, and treble lights single tiles.
#include "stage.wgsl"
#include "edges.wgsl"

const TALLEST = 4.5;

fn column_width() -> f32 {
    return mix(1.3, 0.55, controls.density);
}

// How far each column is raised, from 0 to 1.
fn lift(uv: vec2f) -> vec4f {
    let cell = floor((uv - 0.5) * frame.size);
    let p = cell * column_width();
    let range = length(p);
    let t = travel.speed;
    let dice = hash21(cell);
    let swell = 0.5 + 0.5 * sin(0.9 * range - 1.1 * t + 3.0 * controls.warp * sin(0.4 * p.x + 0.3 * t) * cos(0.35 * p.y));
    let music = dot(vec2f(0.6 * audio.bass_smooth, 0.4 * audio.mid_smooth), vec2f(bell(range, 2.3), bell(range - 7.0, 1.0)));
    let raised = 0.03 + 0.34 * pow(max(swell, 0.0), 3.0) + 0.36 * bell(range, 2.0) + music + 0.5 * shock(range - 1.5, 12.0, 1.3);
    return vec4f(1.0 - exp(-1.4 * raised * mix(1.0, 0.2 + 1.6 * dice, 0.25 + 0.75 * controls.warp)));
}

fn scene(uv: vec2f) -> vec3f {
    let ink = inks();
    let orbit = heading(0.09 * travel.speed + 0.6);
    let eye = vec3f(orbit.x, 0.56, orbit.y) * mix(21.0, 13.0, controls.zoom);
    let ray = normalize(look_at(eye, vec3f(0.0, 0.9, 0.0)) * vec3f(centred(uv), 2.7));
    let width = column_width();
    let tallest = TALLEST * mix(0.55, 1.4, controls.height);

    // The walk starts where the ray comes down to the tallest that a column can be.
    let inverse = 1.0 / (ray.xz + 1e-7);
    var range = (tallest - eye.y) / min(ray.y, -0.02);
    var cell = round((eye.xz + ray.xz * range) / width);
    var raised = 0.0;
    for (var i = 0; i < 56; i++) {
        raised = heights_at(vec2i(cell + 0.5 * heights_size())).x;
        let middle = (cell * width - eye.xz) * inverse;
        let enter = middle - 0.45 * width * abs(inverse);
        let leave = middle + 0.45 * width * abs(inverse);
        range = max((raised * tallest - eye.y) / min(ray.y, -0.02), max(enter.x, enter.y));
        if range < min(leave.x, leave.y) {
            break;
        }
        let exits = middle + 0.5 * width * abs(inverse);
        cell += select(vec2f(0.0, 1.0), vec2f(1.0, 0.0), exits.x < exits.y) * sign(inverse);
    }

    let p = eye + ray * range;
    let local = abs(p.xz / width - cell);
    let blur = 0.8 * pixel_width() * range / width;
    let below = raised * tallest - p.y;
    let spark = step(0.96, hash21(cell + 31.0 * floor(2.0 * audio.beats))) * audio.treble_smooth;
    let lamp = palette_heat(ink, 0.92 * raised + 0.1) * (0.9 + 1.1 * thump()) + ink.accent * 1.5 * spark;
    let inset = max(local.x, local.y);
    let top = lamp * (0.12 + 1.2 * raised + 2.4 * stroke(inset - 0.39, 0.025, blur));
    let facing = select(0.35, 1.0, local.x > local.y);
    let side = (lamp * 0.4 * exp(-below * mix(5.0, 0.6, controls.glow)) + ink.deep * 0.1 * exp(-below)) * facing;
    return keep_hue(select(side, top, below < 1e-3), 5.0) * fade_out(8.0, 24.0, length(p.xz));
}
