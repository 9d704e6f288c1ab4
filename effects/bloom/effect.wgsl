// The bright parts go down a chain of ever smaller pictures and come back up. Every filter keeps
// the energy and overlaps its neighbours, so a moving spark neither flickers nor shows blocks.
#include "alpha.wgsl"
#include "light.wgsl"

// One very bright pixel must not light up the room.
const CEILING = 24.0;

fn glowing(xy: vec2i) -> vec3f {
    let light = keep_hue(to_light(input_at(xy).rgb), CEILING);
    let peak = brightest(light);
    let threshold = frame.bloom_threshold * controls.threshold;
    // The knee is as wide as the threshold, so the glow sets in without an edge.
    let knee = clamp(peak - 0.5 * threshold, 0.0, threshold);
    let excess = max(0.5 * knee * knee / max(threshold, 1e-4), peak - threshold);
    return light * (excess / max(peak, 1e-4));
}

fn pick(uv: vec2f) -> vec3f {
    let first = vec2i(uv * input_size() - 0.5);
    return 0.25 * (glowing(first) + glowing(first + vec2i(1, 0)) + glowing(first + vec2i(0, 1)) + glowing(first + 1));
}

fn texel(rows: f32) -> vec2f {
    return vec2f(1.0 / frame.aspect, 1.0) / rows;
}

fn corners(uv: vec2f, reach: vec2f) -> vec3f {
    let across = vec2f(reach.x, -reach.y);
    return (source(uv + reach) + source(uv - reach) + source(uv + across) + source(uv - across)).rgb;
}

fn sides(uv: vec2f, reach: vec2f) -> vec3f {
    let x = vec2f(reach.x, 0.0);
    let y = vec2f(0.0, reach.y);
    return (source(uv + x) + source(uv - x) + source(uv + y) + source(uv - y)).rgb;
}

fn down(uv: vec2f) -> vec3f {
    let reach = texel(uniforms.rows);
    return (source(uv).rgb + corners(uv, 0.5 * reach)) / 8.0 + sides(uv, reach) / 16.0 + corners(uv, reach) / 32.0;
}

fn up(uv: vec2f) -> vec4f {
    let reach = texel(uniforms.rows);
    let tent = source(uv).rgb / 4.0 + sides(uv, reach) / 8.0 + corners(uv, reach) / 16.0;
    return vec4f(tent, mix(0.35, 0.9, controls.radius));
}

fn finish(uv: vec2f) -> vec3f {
    let reach = 0.6 * texel(256.0);
    let across = vec2f(reach.x, -reach.y);
    return 0.25 * (level1(uv + reach) + level1(uv - reach) + level1(uv + across) + level1(uv - across)).rgb;
}

fn effect(uv: vec2f) -> vec4f {
    // The alpha stays, so on a layer the glow is light that adds.
    let colour = with_layer_alpha(input(uv));
    let light = to_light(colour.rgb);
    let glow = 1.4 * bright(uv).rgb * frame.amount * controls.strength * frame.bloom_strength;
    if frame.scene_linear > 0.5 {
        return vec4f(from_light(light + glow), colour.a);
    }
    // No tone map follows, so the glow fills the room that is left and never clips.
    return vec4f(from_light(1.0 - (1.0 - light) * exp(-1.5 * glow)), colour.a);
}
