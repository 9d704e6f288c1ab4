// One direction of a Gaussian blur. Each level is kept in eight bits, stretched over its own range.

struct Blur {
    // Half the distance between two taps, in texture coordinates.
    stride: vec2f,
    edge_darkening: f32,
    // The least and the greatest value of the source, then of the target.
    ranges: vec4f,
}

@group(0) @binding(0) var<uniform> blur: Blur;
@group(0) @binding(1) var source: texture_2d<f32>;
@group(0) @binding(2) var clamped: sampler;

fn pair(uv: vec2f, strides: f32) -> vec3f {
    let offset = strides * blur.stride;
    return textureSampleLevel(source, clamped, uv - offset, 0).rgb
        + textureSampleLevel(source, clamped, uv + offset, 0).rgb;
}

@fragment
fn fragment(@location(0) uv: vec2f) -> @location(0) vec4f {
    let mean = 0.213 * pair(uv, 1) + 0.167 * pair(uv, 3) + 0.088 * pair(uv, 5) + 0.032 * pair(uv, 7);
    let value = blur.ranges.x + mean * (blur.ranges.y - blur.ranges.x);
    let inside = min(uv, 1 - uv);
    let light = 1 - blur.edge_darkening * saturate(1 - 5 * sqrt(min(inside.x, inside.y)));
    return vec4f(light * (value - blur.ranges.z) / (blur.ranges.w - blur.ranges.z), 1);
}
