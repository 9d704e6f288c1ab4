// Each cell sniffs ahead, turns towards the strongest scent and leaves more of it. Two strains each
// prefer their own scent. Lengths are in the units of `centred`, so the web is
// the same at any quality.
//
// The kick sends a pulse out along the veins. Bass lights one strain, mid the other, and treble the
// scouts between the veins.
#include "stage.wgsl"

struct Cell {
    at: vec2f,
    bearing: f32,
}

fn seconds() -> f32 {
    return min(frame.delta * controls.speed, 0.08);
}

// Cells start on the walls of a foam, which is close to where they end up.
fn first_cell(i: u32) -> Cell {
    let dice = random3(i);
    var at = sqrt(dice.x) * heading(TAU * dice.y) * vec2f(1.6, 0.95);
    var slope = vec2f(0.0);
    for (var leg = 0; leg < 3; leg++) {
        let field = noise2_sloped(8.0 * at + 20.0 * f32(i % 2u));
        slope = field.yz;
        at -= 0.125 * (field.x - 0.5) * slope / (dot(slope, slope) + 0.1);
    }
    return Cell(at, atan2(slope.x, -slope.y) + PI * step(0.5, dice.z));
}

fn sniff(cell: Cell, turn: f32, taste: vec2f, reach: f32) -> f32 {
    let at = cell.at + heading(cell.bearing + turn) * reach;
    return dot(scent_level(uncentred(at), 0.0).xy, taste);
}

// A long frame is crawled in several legs.
fn crawl(i: u32) {
    let leg = seconds() / uniforms.legs;
    var cell = cells[i];
    let strain = i % 2u;
    let dice = random3(i + (4u * frame.number + frame.iteration) * 0x51ed27u);
    let taste = select(vec2f(1.0, 0.3), vec2f(0.12, 1.0), strain == 1u);
    let splay = mix(0.5, 1.1, controls.warp);
    // The second strain is short-sighted, and fills the first one's loops with a finer net.
    let reach = mix(0.025, 0.11, controls.reach) * select(1.0, 0.36, strain == 1u) * (0.6 + 0.5 * length(cell.at));
    let left = sniff(cell, splay, taste, reach);
    let right = sniff(cell, -splay, taste, reach);
    if sniff(cell, 0.0, taste, reach) < max(left, right) {
        cell.bearing += sign(left - right) * min(45.0 * leg, splay) * (0.5 + dice.x);
    }
    cell.bearing += (dice.y - 0.5) * 2.0 * sqrt(leg);
    cell.at += (heading(cell.bearing) * (0.24 + 0.2 * thump()) * select(1.0, 0.5, strain == 1u) + 0.035 * cell.at) * leg;
    // Strays, and a few others, start again as scouts.
    if length(cell.at / vec2f(frame.aspect, 1.0)) > 1.3 || dice.z < select(0.3, 0.8, strain == 1u) * leg {
        let again = random3(i ^ scramble(frame.number));
        cell = Cell(pow(again.x, 0.65) * 1.2 * heading(TAU * again.y) * vec2f(frame.aspect, 1.0), TAU * again.z);
    }
    cells[i] = cell;

    let xy = uncentred(cell.at) * scent_size();
    if all(xy >= vec2f(0.0)) && all(xy < scent_size()) {
        // One strain is counted in each half of the word.
        atomicAdd(&visits[u32(xy.y) * u32(scent_size().x) + u32(xy.x)], 1u << (16u * strain));
    }
}

// The scent is scaled so that its mean is about 1, however many cells there are.
fn spread(xy: vec2i) {
    let counts = atomicExchange(&visits[u32(xy.y) * u32(scent_size().x) + u32(xy.x)], 0u);
    let fresh = vec2f(f32(counts & 0xffffu), f32(counts >> 16u)) * 2.0 * scent_size().x * scent_size().y / (f32(cells_count()) * uniforms.legs);
    let around = scent_at(xy + vec2i(1, 0)) + scent_at(xy - vec2i(1, 0)) + scent_at(xy + vec2i(0, 1)) + scent_at(xy - vec2i(0, 1));
    let blurred = mix(scent_at(xy).xy, 0.25 * around.xy, min(seconds() * square(scent_size().y / 100.0), 0.7));
    let share = max(ease_share(seconds(), 0.16), 1.0 / f32(frame.number + 1u));
    scent_store(xy, vec4f(mix(blurred, min(fresh, vec2f(400.0)), share), 0.0, 1.0));
}

fn scene(uv: vec2f) -> vec3f {
    let ink = inks();
    let range = length(centred(uv));
    let pulse = shock(range, 1.9, 0.28);
    let seen = 0.5 + (uv - 0.5) * mix(1.0, 0.55, controls.zoom) * (1.0 - 0.03 * thump() - 0.03 * pulse);
    let nudge = vec2f(0.5, -0.5) / scent_size();
    let upper = scent(seen - nudge).xy;
    let lower = scent(seen + nudge).xy;
    let veins = 0.5 * (upper + lower) * (0.6 + 0.5 * range);
    let body = pow(veins / (veins + 9.0), vec2f(mix(2.0, 1.3, controls.glow)));
    let lit = body * (1.0 + 0.8 * (lower - upper) / (lower + upper + 1.0));

    var light = ink.main * lit.x * (1.5 + 2.0 * audio.bass_smooth) + ink.accent * lit.y * (1.5 + 2.0 * audio.mid_smooth);
    light += ink.hot * 2.0 * pow(max(body.x, body.y), 4.0);
    light += (ink.deep + 0.15 * ink.hot) * bell(veins.x + veins.y - 1.2, 0.5) * 0.5 * audio.treble_smooth;
    return keep_hue(light * (0.9 + 2.0 * thump() + 3.0 * pulse), 3.0) * fade_out(0.7, 2.3, range);
}
