// Lays a layer on the opaque picture under it, on encoded values, by the W3C's blending formulas.

struct Layer {
    // In pixels of the canvas, with y up.
    middle: vec2f,
    // The cosine and sine of its turn.
    turn: vec2f,
    scale: f32,
    opacity: f32,
    // As `BlendMode`.
    mode: u32,
    // Along each side of a pixel, so that a shrunken layer does not shimmer.
    taps: u32,
    // 1 if the picture's alpha means nothing.
    opaque: f32,
}

@group(0) @binding(0) var source: texture_2d<f32>;
@group(0) @binding(1) var linear: sampler;
@group(1) @binding(0) var<uniform> layer: Layer;
@group(2) @binding(0) var backdrop: texture_2d<f32>;

const LUMA = vec3f(0.2126, 0.7152, 0.0722);

// By its bits, since compilers may assume that a float is never NaN.
fn in_range(colour: vec4f) -> vec4f {
    let is_nan = (bitcast<vec4u>(colour) & vec4u(0x7fffffffu)) > vec4u(0x7f800000u);
    return saturate(select(colour, vec4f(0.0), is_nan));
}

fn texel(colour: vec4f) -> vec4f {
    let clean = in_range(colour);
    return vec4f(clean.rgb, max(clean.a, layer.opaque));
}

fn unmoved(pixel: vec2f) -> vec4f {
    return texel(textureLoad(source, vec2u(pixel), 0));
}

fn moved(pixel: vec2f) -> vec4f {
    let shown = max(vec2f(textureDimensions(source)) * layer.scale, vec2f(1e-6));
    let offset = mat2x2f(layer.turn.x, layer.turn.y, -layer.turn.y, layer.turn.x) * (pixel - layer.middle);
    let inside = min(saturate(0.5 * shown - abs(offset) + 0.5), shown);
    var sum = vec4f(0.0);
    for (var tap = 0u; tap < layer.taps * layer.taps; tap++) {
        let within = (vec2f(vec2u(tap % layer.taps, tap / layer.taps)) + 0.5) / f32(layer.taps) - 0.5;
        sum += texel(textureSampleLevel(source, linear, 0.5 + (offset + within) / shown, 0.0));
    }
    return sum * inside.x * inside.y / f32(layer.taps * layer.taps);
}

// `top` is premultiplied.
fn blended(top: vec4f, pixel: vec2f) -> vec4f {
    let under = in_range(textureLoad(backdrop, vec2u(pixel), 0)).rgb;
    // Light beyond the alpha counts as the least cover that would give it over black.
    var alpha = max(top.a, max(top.r, max(top.g, top.b)));
    let colour = top.rgb / max(alpha, 1e-6);
    var both = colour;
    switch layer.mode {
        case 1u: { both = min(under + colour, vec3f(1.0)); }
        case 2u: { both = under + colour - under * colour; }
        case 3u: { both = under * colour; }
        case 4u: { both = abs(under - colour); }
        case 5u: { both = max(under, colour); }
        case 6u: { both = min(under, colour); }
        case 7u: { both = select(1.0 - 2.0 * (1.0 - under) * (1.0 - colour), 2.0 * under * colour, under <= vec3f(0.5)); }
        case 8u: { alpha *= smoothstep(0.05, 0.25, dot(colour, LUMA)); }
        case 9u: {
            both = under * dot(top.rgb, LUMA);
            alpha = 1.0;
        }
        default: {}
    }
    return vec4f(mix(under, both, alpha * layer.opacity), 1.0);
}

// `normal` needs no copy of the backdrop: the GPU's own blending lays these two on it.
@fragment
fn normal_unmoved(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    return unmoved(pixel.xy) * layer.opacity;
}

@fragment
fn normal_moved(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    return moved(pixel.xy) * layer.opacity;
}

@fragment
fn blend_unmoved(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    return blended(unmoved(pixel.xy), pixel.xy);
}

@fragment
fn blend_moved(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    return blended(moved(pixel.xy), pixel.xy);
}
