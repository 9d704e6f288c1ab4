// Draws slices from a warp map, which `warp_map.wgsl` describes, and the editor's guides over them.
// `present.wgsl` comes before this.

@group(2) @binding(0) var warp_map: texture_2d<u32>;

struct Tile {
    // Its top left and its size: on the screen from 0 to 1, and in the map's texels.
    @location(0) screen: vec4f,
    @location(1) map: vec4f,
    // With the exponent of the colour's gamma.
    @location(2) gain: vec4f,
    // With 1 for a source that has no alpha.
    @location(3) offset: vec4f,
    @location(4) blend_gamma: vec4f,
    @location(5) black_level: vec4f,
    // For a slice that shrinks its input: the taps across and down, and the step between them.
    @location(6) taps: vec4f,
}

struct Tiled {
    @builtin(position) pixel: vec4f,
    @location(0) texel: vec2f,
    @location(1) @interpolate(flat) gain: vec4f,
    @location(2) @interpolate(flat) offset: vec4f,
    @location(3) @interpolate(flat) blend_gamma: vec3f,
    @location(4) @interpolate(flat) black_level: vec3f,
    @location(5) @interpolate(flat) taps: vec4f,
}

fn clip(screen: vec2f) -> vec4f {
    return vec4f(screen.x * 2.0 - 1.0, 1.0 - screen.y * 2.0, 0.0, 1.0);
}

@vertex
fn tile(@builtin(vertex_index) index: u32, own: Tile) -> Tiled {
    let corner = vec2f(f32(index & 1u), f32(index >> 1u));
    return Tiled(
        clip(own.screen.xy + corner * own.screen.zw),
        own.map.xy + corner * own.map.zw,
        own.gain,
        own.offset,
        own.blend_gamma.rgb,
        own.black_level.rgb,
        own.taps,
    );
}

fn cleaned(texel: vec4f) -> vec4f {
    return vec4f(in_range(texel.rgb), texel.a);
}

fn mapped(words: vec2u) -> vec2f {
    return vec2f(words >> vec2u(11u)) / 2097151.0;
}

fn covered(own: Tiled, words: vec2u, colour: vec3f, alpha: f32) -> vec4f {
    let coverage = 1.0 - f32(1023u - ((words.y >> 1u) & 1023u)) / 1023.0;
    let shown = finish(colour * coverage, own.pixel.xy).rgb * f32(coverage > 1e-4);
    return vec4f(shown, select(alpha, 1.0, own.offset.w == 1.0) * coverage);
}

fn levelled(own: Tiled, texel: vec4f) -> vec3f {
    return saturate(texel.rgb * own.gain.rgb + own.offset.rgb * max(texel.a, own.offset.w));
}

// With all that takes a power: the colour's gamma, the blend and the black level.
fn graded(own: Tiled, words: vec2u, texel: vec4f) -> vec4f {
    var colour = levelled(own, texel);
    if own.gain.w != 1.0 {
        colour = pow(max(colour, vec3f(1e-9)), vec3f(own.gain.w));
    }
    colour *= present.brightness;
    if (words.y & 1u) == 1u {
        colour *= pow(vec3f(max(f32(words.x & 2047u) / 2047.0, 1e-9)), 2.2 / own.blend_gamma);
    } else if any(own.black_level > vec3f(0.0)) {
        // It adds as light does, and goes only with the last of a fade to black.
        let level = own.black_level * saturate(present.brightness * 20.0);
        let lift = pow(max(level, vec3f(1e-9)), own.blend_gamma);
        let light = pow(max(colour, vec3f(1e-9)), own.blend_gamma);
        colour = pow(mix(light, vec3f(1.0), lift), 1.0 / own.blend_gamma);
    }
    return covered(own, words, colour, texel.a);
}

fn one_tap(words: vec2u) -> vec4f {
    let uv = mapped(words);
    let at = uv * vec2f(textureDimensions(picture));
    // A point that is all but on a texel's middle takes that alone, so that an unscaled slice is exact.
    if all(abs(fract(at) - 0.5) < vec2f(0.02)) {
        return cleaned(textureLoad(picture, vec2u(at), 0));
    }
    return cleaned(textureSampleLevel(picture, linear, uv, 0.0));
}

@fragment
fn simple_slice(own: Tiled) -> @location(0) vec4f {
    let words = textureLoad(warp_map, vec2u(own.texel), 0).xy;
    let texel = one_tap(words);
    return covered(own, words, levelled(own, texel) * present.brightness, texel.a);
}

@fragment
fn graded_slice(own: Tiled) -> @location(0) vec4f {
    let words = textureLoad(warp_map, vec2u(own.texel), 0).xy;
    return graded(own, words, one_tap(words));
}

@fragment
fn shrunk_slice(own: Tiled) -> @location(0) vec4f {
    let words = textureLoad(warp_map, vec2u(own.texel), 0).xy;
    let first = mapped(words) - (own.taps.xy - 1.0) / 2.0 * own.taps.zw;
    var sum = vec4f(0.0);
    for (var row = 0.0; row < own.taps.y; row += 1.0) {
        for (var column = 0.0; column < own.taps.x; column += 1.0) {
            let uv = first + vec2f(column, row) * own.taps.zw;
            sum += cleaned(textureSampleLevel(picture, linear, uv, 0.0));
        }
    }
    return graded(own, words, sum / (own.taps.x * own.taps.y));
}

// The test card as a canvas, for slices to take their parts of.
@fragment
fn canvas_card(@location(0) uv: vec2f) -> @location(0) vec4f {
    return vec4f(test_card(uv, 1.0 / abs(vec2f(dpdx(uv.x), dpdy(uv.y)))), 1.0);
}

struct Guide {
    @builtin(position) pixel: vec4f,
    @location(0) uv: vec2f,
    @location(1) colour: vec4f,
}

@vertex
fn guide(@location(0) screen: vec2f, @location(1) uv: vec2f, @location(2) colour: vec4f) -> Guide {
    return Guide(clip(screen), uv, colour);
}

// The picture holds the lettering. A line has no place in it.
@fragment
fn guide_ink(own: Guide) -> @location(0) vec4f {
    let alpha = own.colour.a * select(textureSampleLevel(picture, linear, own.uv, 0.0).a, 1.0, own.uv.x < 0.0);
    return vec4f(finish(own.colour.rgb, own.pixel.xy).rgb * alpha, alpha);
}
