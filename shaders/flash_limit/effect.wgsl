// Counts swings of luminance and of red in a grid of cells. Where an area is about to make its
// seventh swing in a second, its pixels may change only slowly until it has been calm for a while.
// A limit on every pixel's rate also limits the mean of any region, whatever its shape.
#include "colour.wgsl"

const GRID = vec2i(64, 36);
// W3C counts a swing from 0.1. Both measures are scaled to that, and watched with a margin.
const SWING = 0.08;
const WINDOW_SECONDS = 1.05;
// Cells that swing too often, among the 81 round a cell: about 0.5% of the screen.
const AREA_CELLS = 12.0;
// Change a second. At first six swings are in the window already, so there must be no other.
const FIRST_RATE = 0.06;
const LATER_RATE = 0.45;

struct Swings {
    extreme: f32,
    // 1 rising, -1 falling, 0 before the first swing.
    direction: f32,
    // How much longer each of the last six stays in the window, newest first.
    left: array<f32, 6>,
}

struct Cell {
    luminance: Swings,
    red: Swings,
    // How much longer it is held, and how long it has been.
    hold: f32,
    held_for: f32,
}

fn shown(uv: vec2f) -> vec3f {
    return srgb_to_linear(saturate(input(uv).rgb) * frame.amount);
}

fn measures(light: vec3f) -> vec2f {
    return vec2f(dot(light, vec3f(0.2126, 0.7152, 0.0722)), 1.6 * max(light.r - light.g - light.b, 0.0));
}

fn remember(swings: ptr<function, Swings>) {
    for (var i = 5; i > 0; i--) {
        (*swings).left[i] = (*swings).left[i - 1];
    }
    (*swings).left[0] = WINDOW_SECONDS;
}

// Returns whether this is one swing too many.
fn follow(swings: ptr<function, Swings>, level: f32) -> bool {
    for (var i = 0; i < 6; i++) {
        (*swings).left[i] = max((*swings).left[i] - frame.real_delta, 0.0);
    }
    let moved = level - (*swings).extreme;
    if frame.number == 0u || moved * (*swings).direction > 0.0 {
        (*swings).extreme = level;
        return false;
    }
    if abs(moved) < SWING {
        return false;
    }
    let too_many = (*swings).left[5] > 0.0;
    (*swings).extreme = level;
    (*swings).direction = sign(moved);
    remember(swings);
    return too_many;
}

fn watch(index: u32) {
    let corner = vec2f(vec2i(i32(index) % GRID.x, i32(index) / GRID.x));
    var level = vec2f(0.0);
    for (var tap = 0; tap < 16; tap++) {
        let offset = (vec2f(vec2i(tap % 4, tap / 4)) + 0.5) / 4.0;
        level += measures(shown((corner + offset) / vec2f(GRID))) / 16.0;
    }
    var cell = cells[index];
    if frame.number == 0u {
        cell = Cell();
    }
    // naga cannot pass a pointer to a member.
    var luminance = cell.luminance;
    var red = cell.red;
    let flashes = follow(&luminance, level.x);
    let flashes_red = follow(&red, level.y);
    let was_held = cell.hold > 0.0;
    cell.hold = select(max(cell.hold - frame.real_delta, 0.0), WINDOW_SECONDS, flashes || flashes_red);
    cell.held_for = select(0.0, cell.held_for + frame.real_delta, cell.hold > 0.0);
    // Catching up with the picture is a swing too.
    if was_held && cell.hold == 0.0 {
        remember(&luminance);
        remember(&red);
    }
    cells[index] = Cell(luminance, red, cell.hold, cell.held_for);
}

// x: how fully the pixels here are held. y: their rate.
fn gather(uv: vec2f) -> vec4f {
    let here = vec2i(uv * vec2f(GRID));
    var count = 0.0;
    var any_held = false;
    var rate = LATER_RATE;
    for (var tap = 0; tap < 81; tap++) {
        let at = here + vec2i(tap % 9, tap / 9) - 4;
        let index = u32(clamp(at.y, 0, GRID.y - 1) * GRID.x + clamp(at.x, 0, GRID.x - 1));
        let is_held = cells[index].hold > 0.0;
        // Cells that have no swing left count towards the area, so that it is held from its first cell on.
        count += f32(is_held || cells[index].luminance.left[5] + cells[index].red.left[5] > 0.0);
        any_held = any_held || is_held;
        rate = select(rate, FIRST_RATE, is_held && cells[index].held_for < WINDOW_SECONDS);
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
