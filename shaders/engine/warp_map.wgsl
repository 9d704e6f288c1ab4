// Bakes a slice's warp, masks and edge blend into its part of a warp map. `slices.wgsl` draws from that.
//
// A texel is two words. The first has 21 bits of u and 11 of the blend's weight; the second has 21 bits
// of v, 10 of coverage, and one that is set in an overlap.

struct Outline {
    first: u32,
    count: u32,
    invert: u32,
    feather: f32,
}

struct Slice {
    // From the map's pixels to the keystoned frame, with y up, and to the output's own pixels.
    to_frame: mat3x3f,
    to_output: mat3x3f,
    // From the unit square of its input to the canvas's pixels.
    to_canvas: mat3x3f,
    // Each is left, top, right and bottom. The widths are shares of the input.
    blend_widths: vec4f,
    // 1 where a neighbour abuts, so that two smoothed edges leave no seam.
    hard: vec4f,
    // The least and the greatest point that is read, half a texel inside the input.
    reach: vec4f,
    // Left, bottom, right and top.
    blanking: vec4f,
    canvas: vec2f,
    output: vec2f,
    // Each is the first outline and how many there are.
    masks: vec2u,
    output_masks: vec2u,
    polygon: vec2u,
    power: f32,
    midpoint: f32,
    blanking_softness: f32,
    leaves_canvas: u32,
}

@group(0) @binding(0) var slice_picture: texture_2d<f32>;
@group(0) @binding(1) var linear: sampler;
@group(1) @binding(0) var output_picture: texture_2d<f32>;
@group(2) @binding(0) var<storage> slices: array<Slice>;
@group(2) @binding(1) var<storage> outlines: array<Outline>;
@group(2) @binding(2) var<storage> points: array<vec2f>;

struct Warped {
    @builtin(position) position: vec4f,
    @location(0) unit: vec2f,
    @location(1) @interpolate(flat) slice: u32,
}

@vertex
fn place(@location(0) clip: vec3f, @location(1) unit: vec2f, @location(2) slice: u32) -> Warped {
    return Warped(vec4f(clip.xy, 0.0, clip.z), unit, slice);
}

// How much a value changes over a pixel.
fn pixel_of(value: vec2f) -> vec2f {
    let across = dpdx(value);
    let down = dpdy(value);
    return max(sqrt(across * across + down * down), vec2f(1e-9));
}

fn covered(pixels: vec4f, hard: vec4f) -> f32 {
    let sides = mix(saturate(pixels + 0.5), step(vec4f(-0.01), pixels), hard);
    return min(min(sides.x, sides.y), min(sides.z, sides.w));
}

fn in_square(unit: vec2f, hard: vec4f) -> f32 {
    return covered(vec4f(unit, 1.0 - unit) / pixel_of(unit).xyxy, hard);
}

// The distance to the outline, negative outside, and the width of a pixel in that direction.
fn depth(outline: Outline, point: vec2f, pixel: mat2x2f) -> vec2f {
    var nearest = vec2f(1e9);
    var side = -1.0;
    var start = points[outline.first + outline.count - 1u];
    for (var index = 0u; index < outline.count; index++) {
        let end = points[outline.first + index];
        let along = end - start;
        let offset = point - start;
        let away = offset - along * saturate(dot(offset, along) / max(dot(along, along), 1e-12));
        nearest = select(nearest, away, dot(away, away) < dot(nearest, nearest));
        if (start.y > point.y) != (end.y > point.y) && offset.x < offset.y / along.y * along.x {
            side = -side;
        }
        start = end;
    }
    let distance = length(nearest);
    let across = select(vec2f(0.7071), nearest / distance, distance > 1e-6);
    return vec2f(side * distance, max(length(across * pixel), 1e-9));
}

fn unmasked(masks: vec2u, point: vec2f, pixel: mat2x2f) -> f32 {
    var open = 1.0;
    var shown = -1.0;
    for (var index = 0u; index < masks.y; index++) {
        let mask = outlines[masks.x + index];
        let inside = depth(mask, point, pixel);
        let share = saturate(inside.x / max(inside.y, mask.feather) + 0.5);
        let cover = select(share, smoothstep(0.0, 1.0, share), mask.feather > inside.y);
        if mask.invert == 1u {
            shown = max(shown, cover);
        } else {
            open *= 1.0 - cover;
        }
    }
    return open * select(shown, 1.0, shown < 0.0);
}

fn picture_mask(texel: vec4f) -> f32 {
    return dot(texel.rgb, vec3f(0.2126, 0.7152, 0.0722)) * texel.a;
}

// The share of the light at `x` of the way into an overlap. With its neighbour's it makes 1.
fn ramp(x: vec4f, power: f32, midpoint: f32) -> vec4f {
    let bent = pow(max(2.0 * min(x, 1.0 - x), vec4f(1e-9)), vec4f(power));
    let light = select(1.0 - (1.0 - midpoint) * bent, midpoint * bent, x < vec4f(0.5));
    return select(light, vec4f(1.0), x >= vec4f(1.0));
}

@fragment
fn bake(warped: Warped) -> @location(0) vec2u {
    let slice = slices[warped.slice];
    let unit = warped.unit;
    let on_canvas = (slice.to_canvas * vec3f(unit, 1.0)).xy;
    let projected = slice.to_frame * vec3f(warped.position.xy, 1.0);
    let frame = projected.xy / projected.z;
    let on_output = (slice.to_output * vec3f(frame, 1.0)).xy;
    let canvas_pixel = mat2x2f(dpdx(on_canvas), dpdy(on_canvas));
    let output_pixel = mat2x2f(dpdx(on_output), dpdy(on_output));

    let soft = vec4f(0.0);
    var coverage = min(in_square(frame, soft), in_square(on_output / slice.output, soft));
    coverage = min(coverage, in_square(unit, slice.hard));
    coverage = min(coverage, max(in_square(on_canvas / slice.canvas, soft), f32(1u - slice.leaves_canvas)));
    if slice.polygon.y == 1u {
        let inside = depth(outlines[slice.polygon.x], on_canvas, canvas_pixel);
        coverage = min(coverage, covered(vec4f(inside.x / inside.y), slice.hard));
    }
    let past_blanking = (vec4f(frame, 1.0 - frame) - slice.blanking) / max(slice.blanking_softness, 1e-5);
    let open = select(smoothstep(vec4f(0.0), vec4f(1.0), past_blanking), vec4f(1.0), slice.blanking == vec4f(0.0));
    coverage *= open.x * open.y * open.z * open.w * f32(projected.z > 0.0);
    coverage *= unmasked(slice.masks, on_canvas, canvas_pixel);
    coverage *= unmasked(slice.output_masks, on_output, output_pixel);
    coverage *= picture_mask(textureSampleLevel(slice_picture, linear, unit, 0.0));
    coverage *= picture_mask(textureSampleLevel(output_picture, linear, on_output / slice.output, 0.0));

    let across = saturate(vec4f(unit, 1.0 - unit) / max(slice.blend_widths, vec4f(1e-9)));
    let into = select(across, vec4f(1.0), slice.blend_widths == vec4f(0.0));
    let light = ramp(into, slice.power, slice.midpoint);
    // Encoded, so that the dark end has its share of the steps.
    let weight = pow(max(light.x * light.y * light.z * light.w, 1e-12), 1.0 / 2.2);

    let read = clamp(on_canvas, slice.reach.xy, slice.reach.zw) / slice.canvas;
    let uv = vec2u(round(saturate(vec2f(read.x, 1.0 - read.y)) * 2097151.0)) << vec2u(11u);
    // The rasteriser's own rounding must not dim an edge that lies between two pixels.
    let steps = u32(round(saturate(coverage * 1.02 - 0.01) * 1023.0));
    return uv | vec2u(u32(round(weight * 2047.0)), steps << 1u | u32(any(into < vec4f(1.0))));
}
