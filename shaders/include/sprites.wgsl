// Soft lines and sparks for additive passes. Build one in the vertex function, six vertices each,
// and draw it with `fragment: shade_sprite`. Points are in the units of `centred`.
//
// A sprite is a segment blurred by a round brush. So segments join without beads, and one that is
// finer than a pixel gets dimmer and does not flicker.

#include "maths.wgsl"

struct Sprite {
    position: vec4f,
    // Along and across the segment from its middle, then half its length, all in radii.
    local: vec3f,
    light: vec3f,
}

fn brush_radius(radius: f32) -> f32 {
    return max(radius, 2.8 / frame.size.y);
}

fn line_sprite(vertex: u32, start: vec2f, end: vec2f, radius: f32, light: vec3f) -> Sprite {
    let brush = brush_radius(radius);
    let span = end - start + vec2f(1e-7, 0.0);
    let along = normalize(span);
    let half_length = max(0.5 * length(span) / brush, 0.05);
    let local = quad_corner(vertex % 6u) * vec2f(half_length + 1.0, 1.0);
    let at = 0.5 * (start + end) + brush * (local.x * along + local.y * vec2f(-along.y, along.x));
    let position = vec4f(at.x / frame.aspect, at.y, 0.0, 1.0);
    return Sprite(position, vec3f(local, half_length), light * radius / brush);
}

// A moving point. It gives the same light in all, however it is stretched or blurred: as much as a
// square of `light` that is a thousandth of the picture's height across.
fn spark_sprite(vertex: u32, start: vec2f, end: vec2f, radius: f32, light: vec3f) -> Sprite {
    let brush = brush_radius(radius);
    let area = brush * max(distance(start, end), 0.1 * brush);
    return line_sprite(vertex, start, end, brush, light * 4e-6 / area);
}

fn no_sprite() -> Sprite {
    return Sprite(vec4f(2.0, 2.0, 0.0, 1.0), vec3f(0.0), vec3f(0.0));
}

fn shade_sprite(sprite: Sprite) -> vec3f {
    let ends = saturate(0.5 + 0.5 * (sprite.local.x + vec2f(1.0, -1.0) * sprite.local.z));
    let covered = ends * ends * ends * (ends * (ends * 6.0 - 15.0) + 10.0);
    let stroked = (covered.x - covered.y) * square(1.0 - square(sprite.local.y));
    // That is a little square for a sprite that stands still, so a disc of the same light takes over.
    let disc = 2.04 * sprite.local.z * square(saturate(1.0 - dot(sprite.local.xy, sprite.local.xy)));
    return sprite.light * mix(disc, stroked, smoothstep(0.05, 0.3, sprite.local.z));
}

// Where a camera that looks at `aim` sees a point, and in z how far ahead it is.
fn project(point: vec3f, eye: vec3f, aim: vec3f, focal_length: f32) -> vec3f {
    let seen = (point - eye) * look_at(eye, aim);
    return vec3f(seen.xy * focal_length / max(seen.z, 0.01), seen.z);
}
