// Counts swings of luminance and of red in a grid of cells, in the input and in the output. Where an
// area is about to make its seventh swing in a second, its pixels may change only slowly until the
// input has been calm for a while, and not at all while the output has no swing left.
// A limit on every pixel's rate also limits the mean of any region, whatever its shape.
#include "colour.wgsl"

const GRID = vec2i(64, 36);
// W3C counts a swing from 0.1. Both measures are scaled to that, and watched with a margin.
const SWING = 0.08;
const WHOLE_SWING = 0.12;
const WINDOW_SECONDS = 1.05;
// Cells that swing too often, among the 81 round a cell: about 0.5% of the screen.
const AREA_CELLS = 12.0;
// Change a second, in an area that is held.
const HELD_RATE = 0.45;

struct Swings {
    // Where the last swing began, and how far it has come.
    origin: f32,
    extreme: f32,
    // How much longer each of the last six stays in the window, newest first.
    left: array<f32, 6>,
}

struct Cell {
    // Of luminance and of red in the input, then in the output.
    swings: array<Swings, 4>,
    // How much longer it is held.
    hold: f32,
}

fn shown(uv: vec2f) -> vec3f {
    return srgb_to_linear(saturate(input(uv).rgb) * frame.amount);
}

fn measures(light: vec3f) -> vec2f {
    return vec2f(dot(light, vec3f(0.2126, 0.7152, 0.0722)), 1.6 * max(light.r - light.g - light.b, 0.0));
}

fn turns(swings: Swings, level: f32) -> bool {
    let direction = sign(swings.extreme - swings.origin);
    // Before the first swing, the picture may have started in the middle of one.
    let least = select(SWING, 0.5 * SWING, direction == 0.0);
    let moved = level - swings.extreme;
    return moved * direction <= 0.0 && abs(moved) >= least;
}

fn is_spent(swings: Swings) -> bool {
    return swings.left[5] > 0.0;
}

fn followed(before: Swings, level: f32) -> Swings {
    var swings = before;
    for (var i = 0; i < 6; i++) {
        swings.left[i] = max(swings.left[i] - frame.real_delta, 0.0);
    }
    let reach = swings.extreme - swings.origin;
    if turns(swings, level) {
        let left = swings.left;
        return Swings(swings.extreme, level, array(WINDOW_SECONDS, left[0], left[1], left[2], left[3], left[4]));
    }
    if (level - swings.extreme) * reach > 0.0 {
        swings.extreme = level;
        // A slow swing is noticed here before it is one for the W3C.
        swings.left[0] = select(swings.left[0], WINDOW_SECONDS, abs(reach) < WHOLE_SWING);
    }
    return swings;
}

fn watch(index: u32) {
    let corner = vec2f(vec2i(i32(index) % GRID.x, i32(index) / GRID.x));
    var levels = vec4f(0.0);
    for (var tap = 0; tap < 16; tap++) {
        let uv = (corner + (vec2f(vec2i(tap % 4, tap / 4)) + 0.5) / 4.0) / vec2f(GRID);
        levels += vec4f(measures(shown(uv)), measures(srgb_to_linear(held(uv).rgb))) / 16.0;
    }
    var cell = cells[index];
    cell.hold = max(cell.hold - frame.real_delta, 0.0);
    for (var own = 0; own < 4; own++) {
        let wanted = levels[own % 2];
        let before = cell.swings[own];
        cell.swings[own] = followed(before, levels[own]);
        if frame.number == 0u {
            cell.swings[own] = Swings(wanted, wanted, array<f32, 6>());
            cell.hold = 0.0;
            continue;
        }
        // The output is a frame behind, so the input's level is yet to come there.
        var known = cell.swings[own];
        if own < 2 {
            known = before;
        }
        cell.hold = select(cell.hold, WINDOW_SECONDS, is_spent(known) && turns(known, wanted));
    }
    cells[index] = cell;
}

// x: how fully the pixels here are held. y: their rate.
fn gather(uv: vec2f) -> vec4f {
    let here = vec2i(uv * vec2f(GRID));
    var count = 0.0;
    var any_held = false;
    var rate = HELD_RATE;
    for (var tap = 0; tap < 81; tap++) {
        let at = here + vec2i(tap % 9, tap / 9) - 4;
        let index = u32(clamp(at.y, 0, GRID.y - 1) * GRID.x + clamp(at.x, 0, GRID.x - 1));
        let is_held = cells[index].hold > 0.0;
        let spent = cells[index].swings[2].left[5] + cells[index].swings[3].left[5] > 0.0;
        // Cells that are nearly spent count towards the area, so that it is held from its first cell on.
        count += f32(is_held || cells[index].swings[2].left[3] + cells[index].swings[3].left[3] > 0.0);
        any_held = any_held || is_held;
        rate = select(rate, 0.0, is_held && spent);
    }
    return vec4f(smoothstep(AREA_CELLS * 0.5, AREA_CELLS, count) * f32(any_held), rate, 0.0, 1.0);
}

fn limit(uv: vec2f) -> vec4f {
    let calm = calming(uv);
    if calm.x == 0.0 {
        return vec4f(saturate(input(uv).rgb) * frame.amount, 1.0);
    }
    let wanted = shown(uv);
    let before = srgb_to_linear(held(uv).rgb);
    let change = wanted - before;
    let size = max(abs(measures(change).x), 1.6 * abs(change.r - change.g - change.b));
    let allowed = min(calm.y * frame.real_delta / max(size, 1e-6), 1.0);
    return vec4f(linear_to_srgb(before + change * mix(1.0, allowed, calm.x)), 1.0);
}
