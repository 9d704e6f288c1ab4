// Slats turn shut where a wave passes. The wave takes a step on each beat, the kick swells it, and
// the slats take a new shape every two bars. Their faces are white, so a mask shows the picture there.
#include "stage.wgsl"

// What is the same all over the screen is worked out at its corners, not for every pixel.
struct Screen {
    position: vec4f,
    at: vec2f,
    // The way across the slats in the top right quarter, if they are straight.
    across: vec2f,
    // How far the wave has come, in waves.
    travelled: f32,
    colour: vec3f,
}

fn present_shape() -> i32 {
    let in_turn = SHAPE_DIAMONDS + i32(modulo(floor(audio.beats / 8.0), 4.0));
    return select(controls.shape, in_turn, controls.shape == SHAPE_AUTO);
}

fn place(vertex: u32, instance: u32) -> Screen {
    let corner = quad_corner(vertex);
    let at = rotation(radians(controls.angle)) * (corner * vec2f(frame.aspect, 1.0)) / min(frame.aspect, 1.0);
    let slant = select(select(-0.63, -0.45, present_shape() == SHAPE_BLINDS), 0.25 * PI, present_shape() == SHAPE_DIAMONDS);
    let travelled = fract(0.25 * stepped(audio.beats) + 0.025 * travel.speed);
    return Screen(vec4f(corner, 0.0, 1.0), at, heading(slant), travelled, linear_to_screen(inks().main));
}

// How far a point lies across the slats, and how far along them.
fn slat_place(screen: Screen) -> vec2f {
    let shape = present_shape();
    let p = select(abs(screen.at), screen.at, shape == SHAPE_BLINDS);
    let straight = vec2f(dot(p, screen.across), p.y * screen.across.x - p.x * screen.across.y);
    return select(straight, vec2f(length(p), 1.5 * screen.at.x / (length(p) + 0.2)), shape == SHAPE_RINGS);
}

// How much of its lane a slat covers at `along`, from 0 to 1.
fn closure(across: f32, along: f32, travelled: f32) -> f32 {
    let twist = square(controls.warp) * 0.9 * sin(1.9 * along + 1.3 * across + 0.6 * travel.speed);
    let phase = (across + twist) / mix(1.0, 2.7, controls.zoom) - travelled;
    let crest = abs(2.0 * fract(phase) - 1.0);
    // At either end of its range, `cover` alone decides, so that it can be played as a wipe.
    let cover = controls.cover + 0.25 * thump() * controls.cover * (1.0 - controls.cover);
    let ramp = 0.8;
    return saturate((cover * (1.0 + ramp) - crest) / ramp);
}

fn shade(screen: Screen) -> vec4f {
    let p = slat_place(screen);
    let pitch = mix(0.42, 0.05, sqrt(controls.density));
    let lane = floor(p.x / pitch) + 0.5;
    let x = p.x / pitch - lane;
    let shut = closure(lane * pitch, p.y, screen.travelled);
    let pixel = 0.75 * pixel_width() / min(frame.aspect, 1.0) / pitch;

    // Shut slats overlap by a pixel, or a seam would show between them.
    let half_width = shut * (0.5 + pixel);
    let cover = stroke(x, half_width, pixel);
    // A slat is a prism: it shows its coloured side until its face comes round.
    let face = mix(1.0, smoothstep(0.1, 0.9, shut), saturate(1.25 * controls.tint));
    let ridge = (half_width + pixel) * (2.0 * face - 1.0);
    let across = saturate(0.5 + 0.5 * x / half_width);
    let gloss = 0.5 + 0.5 * sin(2.6 * p.y + 0.5 * lane - 0.9 * travel.speed);
    let side = screen.colour * (0.6 + 0.4 * gloss) * (0.78 + 0.22 * across);
    let white = vec3f(1.0 - controls.tint * (1.0 - shut) * (0.5 * square(1.0 - gloss) + 0.2 * across));
    let colour = mix(side, white, fill(x - ridge, pixel));

    // The shadow lifts the slats off a bright picture. It has no colour, so a mask ignores it.
    let room = saturate((abs(x) - half_width) / max(0.5 - half_width, 1e-3));
    let shadow = controls.glow * square(1.0 - room) * smoothstep(0.1, 0.7, shut);
    return vec4f(colour * cover, mix(0.6 * shadow, 1.0, cover));
}
