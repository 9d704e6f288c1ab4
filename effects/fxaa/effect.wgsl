// Finds an edge, walks along it to the ends of its stair step, and samples across it by the share
// of the pixel that the true edge would cover.
#include "alpha.wgsl"
#include "colour.wgsl"

fn luma(uv: vec2f) -> f32 {
    return luminance(saturate(input(uv).rgb));
}

fn luma_at(xy: vec2i, right: i32, up: i32) -> f32 {
    return luminance(saturate(input_at(xy + vec2i(right, up)).rgb));
}

// How many pixels away the edge ends, and how the brightness departs from `level` there.
fn edge_end(start: vec2f, along: vec2f, level: f32, tolerance: f32) -> vec2f {
    var found = vec2f(0.0);
    for (var probe = 0; probe < 8; probe++) {
        found.x += max(1.0, f32(probe) - 2.0);
        found.y = luma(start + along * found.x) - level;
        if abs(found.y) >= tolerance {
            break;
        }
    }
    return found;
}

fn effect(uv: vec2f) -> vec4f {
    let x = vec2f(1.0 / frame.size.x, 0.0);
    let y = vec2f(0.0, 1.0 / frame.size.y);
    let xy = vec2i(uv * input_size());
    let colour = with_layer_alpha(input_at(xy));
    let here = luminance(saturate(colour.rgb));
    let side = vec4f(luma_at(xy, -1, 0), luma_at(xy, 1, 0), luma_at(xy, 0, -1), luma_at(xy, 0, 1));
    let high = max(here, max(brightest(side.xyz), side.w));
    let contrast = high - min(here, min(dimmest(side.xyz), side.w));
    if contrast < max(0.03, 0.1 * high) {
        return colour;
    }

    let corner = vec4f(luma_at(xy, -1, -1), luma_at(xy, 1, -1), luma_at(xy, -1, 1), luma_at(xy, 1, 1));
    let bend_y = abs(vec3f(corner.x + corner.z, corner.y + corner.w, side.z + side.w) - 2.0 * vec3f(side.xy, here));
    let bend_x = abs(vec3f(corner.x + corner.y, corner.z + corner.w, side.x + side.y) - 2.0 * vec3f(side.zw, here));
    let lying = dot(bend_y - bend_x, vec3f(1.0, 1.0, 2.0)) >= 0.0;
    let steps = select(side.xy, side.zw, lying) - here;
    let forward = abs(steps.y) > abs(steps.x);
    let rise = select(steps.x, steps.y, forward);
    let across = select(x, y, lying) * select(-1.0, 1.0, forward);
    let along = select(y, x, lying);

    let before = edge_end(uv + 0.5 * across, -along, here + 0.5 * rise, 0.25 * abs(rise));
    let after = edge_end(uv + 0.5 * across, along, here + 0.5 * rise, 0.25 * abs(rise));
    let nearer = select(after, before, before.x < after.x);
    let stair = select(0.0, 0.5 - nearer.x / (before.x + after.x), nearer.y * rise > 0.0);

    let around = dot(2.0 * side + corner, vec4f(1.0 / 12.0));
    let speck = smoothstep(0.0, 1.0, abs(around - here) / contrast);
    return with_layer_alpha(input(uv + across * max(stair, speck * speck * controls.softness) * frame.amount));
}
