// Some pieces rain from above, and the rest are shot from the bottom corners, left and right in turn
// on the beat. The kick makes the foil flash and jump. Each piece's place is worked out from the
// clocks, so the air is full from the first frame.
#include "stage.wgsl"

// The pass's `instances`.
const PIECES = 2400.0;
// A shot's pieces dwindle away in this many beats, and are used again.
const SHOTS = 6u;

struct Piece {
    position: vec4f,
    // From -1 to 1 over the piece.
    local: vec2f,
    // The blur of its edges, in the same units.
    blur: vec2f,
    // How far it is curled, the phase of a streamer's coil, 1 for a streamer, and its opacity.
    form: vec4f,
    colour: vec3f,
    shine: vec3f,
    // How squarely it faces the lamp.
    facing: f32,
}

fn place(vertex: u32, instance: u32) -> Piece {
    var piece: Piece;
    piece.position = vec4f(2.0, 2.0, 0.0, 1.0);
    let dice = random3(instance);
    let more = random3(instance + 7919u);
    let fate = random3(instance + 104729u);
    let half_size = vec2f(frame.aspect, 1.0) / min(frame.aspect, 1.0);
    let is_shot = instance % 2u == 0u;
    let share = mix(0.06, 0.7, square(controls.density)) * select(0.5 * half_size.x * half_size.y, 4.2 * controls.cannons, is_shot);
    let present = smoothstep(0.0, 0.02, share - fate.x);
    if present <= 0.0 {
        return piece;
    }

    // Later pieces are nearer, so they are drawn over the far ones. Few are very near.
    let rank = f32(instance) / PIECES;
    let near = 0.42 + 0.65 * rank * rank + select(2.4, 0.5, is_shot) * pow(rank, 14.0);
    let t = travel.speed;
    var at: vec2f;
    var size = present;
    var spin = t + 0.22 * controls.punch * stepped(audio.beats);
    var loose = 1.0;
    if is_shot {
        let shot = instance / 2u % SHOTS;
        let age = modulo(audio.beats - f32(shot), f32(SHOTS));
        let side = f32(shot % 2u) * 2.0 - 1.0;
        let aim = heading(1.13 + 0.36 * (random(shot) - 0.5) + 0.4 * (dice.x + more.z - 1.0));
        // Air stops a shot quickly, and then it only falls.
        let flown = (1.0 - exp(-2.4 * age - 0.15)) * (0.15 + 0.95 * sqrt(dice.y));
        let fallen = (0.12 + 0.16 * near) * (age - 1.0 + exp(-age));
        let path = aim * vec2f(1.6, 2.15) * flown - vec2f(1.08 - 0.02 * age, 1.1);
        at = vec2f(side * path.x, path.y - fallen) * half_size;
        size *= 1.2 * fade_out(0.0, 1.0, age / f32(SHOTS) * (1.0 + 0.8 * more.y)) + 0.001;
        loose = saturate(age);
        spin -= 2.0 * exp(-2.0 * age);
    } else {
        let room = half_size + 0.35;
        let fall = dice.y + t * (0.12 + 0.2 * near) * (0.8 + 0.4 * more.z) / (2.0 * room.y);
        at = room * vec2f(2.0 * fract(dice.x + 0.618 * floor(fall)) - 1.0, 1.0 - 2.0 * fract(fall));
    }
    let rock = t * (1.3 + 1.4 * more.x) + TAU * dice.z;
    let eddy = vec2f(sin(2.1 * at.y + 0.6 * t), sin(1.7 * at.x - 0.5 * t));
    at += loose * controls.warp * (0.09 * near * vec2f(sin(rock), -0.3 * cos(2.0 * rock)) + 0.14 * eddy);
    at *= 1.0 + 0.02 * near * thump();

    let is_foil = controls.shape == SHAPE_FOIL;
    let is_streamer = is_foil && fate.y < 0.035 && near < 1.4;
    let tumble = spin * (2.0 + 3.0 * more.y) * select(0.5, 1.0, is_foil) + TAU * more.x;
    let pitch = 0.9 * sin(0.43 * tumble + TAU * more.z);
    var turn = TAU * dice.z + spin * 2.0 * (more.x - 0.5);
    var sides = select(vec2f(1.5, 1.25), vec2f(1.0 + 0.4 * more.z, 0.72), is_foil);
    sides *= vec2f(cos(pitch), max(abs(cos(tumble)), select(0.3, 0.08, is_foil)));
    var shear = 0.6 * sin(pitch) * sin(tumble);
    if is_streamer {
        sides = vec2f(7.0, 1.3);
        shear = 0.0;
        turn = 0.5 * PI + 1.6 * (more.x - 0.5) + 0.3 * sin(0.5 * rock);
    }
    sides *= size * near * mix(0.014, 0.046, controls.zoom) * (1.0 + 0.15 * thump());

    let blur = 0.75 * pixel_width() / min(frame.aspect, 1.0) + controls.glow * 0.03 * max(near - 1.1, 0.0);
    piece.blur = blur / sides;
    let curl = select(0.5 * sin(tumble), 0.0, is_streamer);
    piece.local = quad_corner(vertex) * (vec2f(1.0, 1.0 + abs(curl)) + 1.5 * piece.blur);
    let flat = piece.local * sides;
    piece.position = vec4f((at + rotation(turn) * vec2f(flat.x + shear * flat.y, flat.y)) / half_size, 0.0, 1.0);
    piece.form = vec4f(curl, 3.0 * spin + TAU * more.y, f32(is_streamer), saturate(8.0 * size - 0.01));

    let ink = inks();
    var colour = select(select(mix(ink.accent, ink.hot, 0.1), ink.main * ink.main, fate.z < 0.3), ink.hot, fate.z > 0.86);
    if !is_foil {
        colour = mix(ink.main * ink.main, ink.main, fate.z) * (0.6 + 0.4 * fate.y);
    }
    piece.colour = linear_to_screen(colour);
    piece.shine = linear_to_screen(select(mix(colour, ink.accent, 0.35), mix(colour, ink.hot, 0.75), is_foil));
    piece.facing = 0.42 + 0.4 * cos(2.0 * tumble + turn) + 0.1 * min(near, 1.0) + 0.3 * thump();
    return piece;
}

fn shade(piece: Piece) -> vec4f {
    let x = piece.local.x;
    var y = piece.local.y - piece.form.x * (min(x * x, 1.0) - 0.5);
    var light = piece.facing + 0.3 * x * piece.form.x + 0.08 * y;
    var half_width = 1.0;
    var blur = piece.blur.y;
    if piece.form.z > 0.5 {
        // A coil seen from the side: its near turns are lit, and its far turns are in shade.
        let coil = 8.0 * x + piece.form.y;
        y -= 0.62 * sin(coil);
        let slope = length(vec2f(1.0, 0.9 * cos(coil)));
        half_width = 0.1 + 0.22 * abs(cos(coil));
        blur *= slope;
        light = 0.5 + 0.45 * cos(coil - 0.5) + 0.3 * thump();
    } else if controls.shape == SHAPE_PETALS {
        let waist = sqrt(saturate(1.0 - x * x));
        half_width = waist * (0.82 + 0.3 * x);
        blur = length(piece.blur * vec2f(min(abs(x) / (waist + 0.1), 3.0), 1.0));
        light += 0.25 * x + 0.15 * y * y;
    }
    let cover = stroke(x, 1.0, piece.blur.x) * stroke(y, half_width, blur) * piece.form.w;
    // Shade deepens the hue, where plain dimming would turn gold to mud.
    let matt = mix(0.62 * piece.colour * piece.colour, piece.colour, saturate(1.5 * light));
    let colour = mix(matt, piece.shine, smoothstep(0.7, 1.15, light));
    return vec4f(colour, 1.0) * cover;
}
