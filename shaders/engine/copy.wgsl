@group(0) @binding(0) var source: texture_2d<f32>;
@group(0) @binding(1) var linear: sampler;

@fragment
fn copy(@location(0) uv: vec2f) -> @location(0) vec4f {
    return textureSampleLevel(source, linear, uv, 0.0);
}

// By its bits, since compilers may assume that a float is never NaN.
fn without_nan(colour: vec4f) -> vec4f {
    let is_nan = (bitcast<vec4u>(colour) & vec4u(0x7fffffffu)) > vec4u(0x7f800000u);
    return select(colour, vec4f(0.0), is_nan);
}

fn in_range(at: vec4f) -> vec4f {
    return saturate(without_nan(textureLoad(source, vec2u(at.xy), 0)));
}

fn brightest(colour: vec4f) -> f32 {
    return max(colour.r, max(colour.g, colour.b));
}

@fragment
fn clean_display(@builtin(position) at: vec4f) -> @location(0) vec4f {
    return in_range(at);
}

@fragment
fn premultiply(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let colour = in_range(at);
    return vec4f(colour.rgb * colour.a, colour.a);
}

@fragment
fn unpremultiply(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let colour = in_range(at);
    let alpha = max(colour.a, brightest(colour));
    return vec4f(colour.rgb / max(alpha, 1e-6), alpha);
}

@fragment
fn make_opaque(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let colour = in_range(at);
    return vec4f(colour.rgb, 1.0);
}

@fragment
fn cover_light(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let colour = in_range(at);
    return vec4f(colour.rgb, max(colour.a, brightest(colour)));
}

@fragment
fn within_alpha(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let colour = in_range(at);
    return min(colour, colour.aaaa);
}

@fragment
fn matte(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let colour = in_range(at);
    return vec4f(colour.aaa, 1.0);
}

@fragment
fn alpha_from_matte(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let colour = in_range(at);
    return vec4f(brightest(colour));
}

// The ceiling leaves room to sum many texels in half floats.
@fragment
fn clean_linear(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let colour = without_nan(textureLoad(source, vec2u(at.xy), 0));
    return clamp(colour, vec4f(0.0), vec4f(1024.0, 1024.0, 1024.0, 1.0));
}

// For a preview. Four taps, so that fine detail does not shimmer; the top row comes first.
fn shrunk(uv: vec2f) -> vec4f {
    let reach = 0.25 * vec2f(dpdx(uv.x), dpdy(uv.y));
    var sum = vec4f(0.0);
    for (var corner = 0u; corner < 4u; corner++) {
        let offset = reach * (vec2f(f32(corner & 1u), f32(corner >> 1u)) * 2.0 - 1.0);
        let tap = textureSampleLevel(source, linear, vec2f(uv.x, 1.0 - uv.y) + offset, 0.0);
        sum += saturate(without_nan(tap));
    }
    return sum * 0.25;
}

@fragment
fn shrink(@location(0) uv: vec2f) -> @location(0) vec4f {
    return vec4f(shrunk(uv).rgb, 1.0);
}

@fragment
fn shrink_with_alpha(@location(0) uv: vec2f) -> @location(0) vec4f {
    return shrunk(uv);
}

// The output's one flip, at the same size.
@fragment
fn upright(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let texel = vec2u(u32(at.x), textureDimensions(source).y - 1u - u32(at.y));
    return vec4f(saturate(without_nan(textureLoad(source, texel, 0)).rgb), 1.0);
}
