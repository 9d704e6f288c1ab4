// A last pass for ray-traced scenes: `fragment: smooth_edges` blurs the texture `picture` along its
// edges, which hides their steps for a fraction of the cost of more rays.

#include "colour.wgsl"

// Light is averaged after it is compressed, or one bright sample would outshine its neighbours.
fn compressed_picture(uv: vec2f) -> vec3f {
    return keep_hue(picture(uv).rgb, 1.0);
}

fn smooth_edges(uv: vec2f) -> vec3f {
    let texel = 1.0 / picture_size();
    let a = compressed_picture(uv + texel * vec2f(-0.5, -0.5));
    let b = compressed_picture(uv + texel * vec2f(0.5, -0.5));
    let c = compressed_picture(uv + texel * vec2f(-0.5, 0.5));
    let d = compressed_picture(uv + texel * vec2f(0.5, 0.5));
    let level = sqrt(vec4f(brightest(a), brightest(b), brightest(c), brightest(d)));
    let edge = vec2f(dot(level, vec4f(1.0, 1.0, -1.0, -1.0)), dot(level, vec4f(-1.0, 1.0, -1.0, 1.0)));
    let along = texel * edge / (length(edge) + 0.02);
    var sum = 0.25 * (a + b + c + d);
    for (var tap = -1.5; tap < 2.0; tap += 1.0) {
        sum += compressed_picture(uv + 1.2 * tap * along);
    }
    let mean = sum / 5.0;
    return mean / max(1.0 - brightest(mean), 0.01);
}
