// The screen is halved again and again into panels, anew every two beats. The kick turns some panels
// white. Bass fattens the bar codes, mid fills the dot grids, and treble the rows of digits.
#include "stage.wgsl"

// Three dots by five, the bottom row in the lowest bits.
const DIGITS = array(0x7b6fu, 0x2697u, 0x79cfu, 0x79e7u, 0x5be4u, 0x73e7u, 0x73efu, 0x7924u, 0x7befu, 0x7be7u);

// Black and white cells of unit width, averaged over the pixel.
fn bar_code(x: f32, seed: f32, share: f32, pixel: f32) -> f32 {
    let ends = x + vec2f(-0.5, 0.5) * pixel;
    let left = step(hash21(vec2f(ends.x, seed)), share * 2.0 * hash21(vec2f(ends.x / 7.0, seed + 1.0)));
    let right = step(hash21(vec2f(ends.y, seed)), share * 2.0 * hash21(vec2f(ends.y / 7.0, seed + 1.0)));
    return mix(left, right, saturate(fract(ends.y) / pixel));
}

fn digits(q: vec2f, seed: f32, pixel: f32) -> f32 {
    let cell = floor(q / vec2f(4.0, 7.0));
    let spot = vec2u(q - cell * vec2f(4.0, 7.0));
    let rate = 1.0 + 9.0 * hash21(cell + seed);
    let digit = u32(10.0 * hash31(vec3f(cell, seed + rate * travel.speed)));
    let is_set = spot.x < 3u && spot.y < 5u && ((DIGITS[digit] >> (spot.x + 3u * spot.y)) & 1u) == 1u;
    let is_shown = hash21(vec2f(cell.x / 5.0, cell.y + seed)) < 0.3 + 0.7 * audio.treble_smooth;
    return f32(is_set && is_shown) * fill(sd_rectangle(fract(q) - 0.5, vec2f(0.46)), 0.6 * pixel);
}

// What a panel shows. `q` is measured from its middle.
fn panel(q: vec2f, half_size: vec2f, dice: vec3f, pixel: f32) -> f32 {
    let t = travel.speed;
    let seed = 1024.0 * dice.y;
    let across = 0.5 + 0.5 * q / half_size;
    switch i32(dice.x * 9.0) {
        case 0, 1, 2: {
            let fineness = min(mix(25.0, 110.0, dice.z), 1.0 / pixel);
            let x = (q.x + t * (dice.y - 0.5) * 0.9) * fineness;
            return bar_code(x, seed, 0.15 + 0.45 * audio.bass_smooth, pixel * fineness);
        }
        case 3: {
            let bands = floor(half_size.x * 50.0) + 1.0;
            let level = 0.04 + 0.9 * spectrum(round(across.x * bands) / bands);
            return stripes(across.x * bands, 0.5, pixel * 25.0) * fill(abs(q.y) - level * half_size.y, pixel);
        }
        case 4: {
            let grid = q * 16.0;
            let wave = noise2(0.22 * floor(grid) + vec2f(seed, 0.8 * t));
            let size = 0.06 + 0.36 * smoothstep(0.75, 0.95, wave + 0.6 * audio.mid_smooth);
            return fill(sd_rectangle(fract(grid) - 0.5, vec2f(size)), 10.0 * pixel);
        }
        case 5, 6: {
            return digits((q + half_size) * 70.0, seed, 70.0 * pixel);
        }
        case 7: {
            let dial = 0.8 * min(half_size.x, half_size.y);
            let rings = stroke(length(q) - dial, 0.002, pixel) + fill(length(q) - dial * (0.1 + 0.7 * audio.bass_smooth), pixel);
            let hand = stroke(sd_segment(q, vec2f(0.0), dial * heading(seed - 2.0 * t)), 0.002, pixel);
            return rings + hand + 0.4 * stroke(min(abs(q.x), abs(q.y)), 0.001, pixel);
        }
        default: {
            return stroke(q.x - half_size.x * (2.0 * fract(0.4 * t + dice.y) - 1.0), 0.002, pixel);
        }
    }
}

fn scene(uv: vec2f) -> vec3f {
    let ink = inks();
    let cut = floor(0.5 * audio.beats);
    let scale = mix(1.5, 0.5, controls.zoom);
    var p = centred(uv);
    let slice = hash23(vec2f(p.y * 9.0, floor(4.0 * audio.beats)));
    p.x += step(slice.x, 0.6 * controls.warp) * (slice.y - 0.5) * controls.warp * (0.5 + thump());
    p *= scale;
    let pixel = pixel_width() * scale;

    var middle = vec2f(0.0);
    var half_size = vec2f(frame.aspect, 1.0) * scale;
    var seed = scramble(u32(cut));
    for (var level = 0.0; level < mix(2.0, 7.0, controls.density); level += 1.0) {
        let dice = random_coarse3(seed);
        if level > 1.5 && dice.z < 0.16 {
            break;
        }
        let axis = select(vec2f(0.0, 1.0), vec2f(1.0, 0.0), half_size.x * (0.15 + 0.7 * dice.x) > half_size.y);
        let split = 0.5 * floor(3.0 * dice.y) - 0.5;
        let side = select(-1.0, 1.0, dot(p - middle, axis) > split * dot(half_size, axis));
        middle += axis * half_size * 0.5 * (split + side);
        half_size *= 1.0 - axis * 0.5 * (1.0 + side * split);
        seed = scramble(seed + u32(side + 2.0));
    }

    let dice = random_coarse3(seed + 9u);
    let fate = random_coarse3(seed + u32(audio.beats) * 77u);
    let q = p - middle;
    let border = sd_rectangle(q, half_size - 0.018);
    let marks = saturate(panel(q, half_size - 0.018, dice, pixel));
    let flash = saturate(2.0 * thump() - 0.4 - 2.2 * fate.x);
    let shown = mix(marks * mix(0.3, 1.0, step(0.3, dice.z)), 1.0 - marks, smoothstep(0.0, 0.3, flash));
    let colour = mix(vec3f(1.0), ink.main, smoothstep(0.0, 0.01, controls.tint - random(seed)));
    let backlight = controls.glow * controls.glow * ink.deep * 2.0 * square(0.5 - 0.5 * q.y / half_size.y);
    return linear_to_srgb(saturate((colour * shown + backlight) * fill(border, 0.7 * pixel)));
}
