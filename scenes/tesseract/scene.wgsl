// The 16 corners of each shell are turned in four dimensions and projected twice: to space, then to
// the screen. A corner's number holds its four coordinates, one a bit.
//
// The kick swells it and flashes outwards through the shells. Bass thickens the edges, mid lights the
// echoes, and treble runs sparks along the edges.
#include "stage.wgsl"
#include "sprites.wgsl"

const PIECES = 6u;

// Gives the screen position, the nearness in space, and the fourth coordinate.
fn turn(i: u32) {
    let shell = f32(i / 16u);
    let t = travel.speed + 0.7 * audio.bass_time - shell * controls.warp * 0.5;
    var p = vec4f((vec4u(i) >> vec4u(0u, 1u, 2u, 3u)) & vec4u(1u)) * 2.0 - 1.0;
    let xw = rotation(0.33 * t + 0.3) * p.xw;
    let yw = rotation(0.35 * sin(0.19 * t)) * vec2f(p.y, xw.y);
    p = vec4f(xw.x, yw.x, p.z, yw.y);
    let solid = rotate_x(rotate_y(p.xyz * 3.0 / (3.6 - p.w), 0.17 * t + 0.5), 0.35 + 0.2 * sin(0.13 * t));
    let nearness = 9.0 / (9.0 - solid.z);
    let size = mix(0.22, 0.55, controls.zoom) * (1.0 + 0.14 * thump()) * pow(1.42, shell);
    corners[i] = vec4f(solid.xy * nearness * size, nearness, p.w);
}

// Makes room for a 0 at `bit`.
fn with_gap(bits: u32, bit: u32) -> u32 {
    let low = bits & ((1u << bit) - 1u);
    return low | ((bits ^ low) << 1u);
}

fn ink_at(corner: vec4f) -> vec3f {
    return palette_sweep(inks(), fade_out(-1.2, 1.2, corner.w));
}

fn place_edge(vertex: u32, instance: u32) -> Sprite {
    let piece = f32(vertex / 6u % PIECES);
    let edge = vertex / (6u * PIECES) % 32u;
    let shell = vertex / (6u * PIECES * 32u);
    let axis = edge / 8u;
    let first = 16u * shell + with_gap(edge % 8u, axis);
    let a = mix(corners[first], corners[first + (1u << axis)], piece / f32(PIECES));
    let b = mix(corners[first], corners[first + (1u << axis)], (piece + 1.0) / f32(PIECES));
    // Colour and width follow the end that this vertex is at, so the pieces blend.
    let end = 0.5 + 0.5 * quad_corner(vertex % 6u).x;
    let here = mix(a, b, end);
    let along = (piece + end) / f32(PIECES);
    let flash = shock(f32(shell), 8.0, 1.3);

    if shell == 0u {
        let spark = pow(saturate(0.5 + 0.5 * cos(TAU * (along - 0.8 * travel.speed + random(edge)))), 6.0) * audio.treble_smooth;
        let light = ink_at(here) * (1.8 + 3.0 * flash) + inks().hot * (0.08 + 3.0 * spark + 0.3 * flash);
        return line_sprite(vertex, a.xy, b.xy, (0.006 + 0.011 * audio.bass_smooth) * square(here.z), light * square(here.z));
    }
    let shown = saturate(1.0 + 7.0 * controls.density - f32(shell)) * pow(0.7, f32(shell));
    let light = ink_at(here) * (0.15 + 0.8 * audio.mid_smooth + 3.0 * flash) * shown * square(here.z);
    return line_sprite(vertex, a.xy, b.xy, 0.002 + 0.0016 * f32(shell * shell), light);
}

// Each corner has a bright point and a wide, faint aura.
fn place_corner(vertex: u32, instance: u32) -> Sprite {
    let corner = corners[vertex / 6u % 16u];
    if vertex >= 96u {
        return spark_sprite(vertex, corner.xy, corner.xy, 0.45, ink_at(corner) * 6000.0 * controls.glow * (1.0 + 2.0 * thump()));
    }
    return spark_sprite(vertex, corner.xy, corner.xy, 0.022 * square(corner.z), inks().hot * 900.0 * pow(corner.z, 4.0));
}

fn place_face(vertex: u32, instance: u32) -> Sprite {
    let face = vertex / 6u;
    let axes = array(vec2u(0u, 1u), vec2u(0u, 2u), vec2u(0u, 3u), vec2u(1u, 2u), vec2u(1u, 3u), vec2u(2u, 3u))[face / 4u];
    let local = quad_corner(vertex % 6u);
    let bits = vec2u(local > vec2f(0.0)) << axes;
    let corner = corners[with_gap(with_gap(face % 4u, axes.x), axes.y) + bits.x + bits.y];
    let lit = step(0.75, random(face + 24u * u32(audio.beats))) * thump();
    let light = ink_at(corner) * controls.glass * (0.16 + 1.2 * lit);
    return Sprite(vec4f(corner.x / frame.aspect, corner.y, 0.0, 1.0), vec3f(local, 0.0), light);
}

fn shade_face(face: Sprite) -> vec3f {
    let inside = (1.0 - square(face.local.x)) * (1.0 - square(face.local.y));
    return face.light * (0.1 + pow(1.0 - inside, 4.0));
}

fn scene(uv: vec2f) -> vec3f {
    return keep_hue(tubes(uv).rgb, 9.0);
}
