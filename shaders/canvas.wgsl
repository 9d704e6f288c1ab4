// Paints a canvas. Each pixel walks the spans that cross its cell, in the order they were drawn, so
// every blend mode works in one pass. Colours are sRGB and premultiplied, as in a browser.
// src/formats/canvas/drawing.rs fills the buffers. Canvas coordinates have y down.

const CANVAS_CELL = vec2u(32u, 4u);

const CANVAS_SOLID = 0xffffffffu;

const CANVAS_DISC = 0x80000000u;

fn canvas_covered(coverage: u32, column: u32, pixel: vec2u) -> f32 {
    if coverage == CANVAS_SOLID {
        return 1.0;
    }
    if coverage < CANVAS_DISC {
        return unpack4x8unorm(canvas_coverage[coverage + column])[pixel.y % CANVAS_CELL.y];
    }
    // A disc smaller than a pixel is drawn wider and fainter, so that it does not twinkle as it moves.
    let disc = canvas_paints[coverage - CANVAS_DISC];
    let radius = max(disc.z, 0.75);
    return saturate(radius + 0.5 - distance(vec2f(pixel) + 0.5, disc.xy)) * disc.z * disc.z / (radius * radius + 1.0 / 12.0);
}

// How far along a gradient `p` lies, and 0 in y where the gradient paints nothing.
fn canvas_along(kind: u32, p: vec2f, ends: vec4f, radii: vec2f) -> vec2f {
    let offset = p - ends.xy;
    let axis = ends.zw - ends.xy;
    if kind == 1u {
        return vec2f(dot(offset, axis) / max(dot(axis, axis), 1e-20), f32(dot(axis, axis) > 0.0));
    }
    if kind == 3u {
        return vec2f(fract((atan2(offset.y, offset.x + 1e-20) - radii.x) / 6.2831853), 1.0);
    }
    // The last circle between the two that passes through `p` and whose radius is not negative.
    let growth = radii.y - radii.x;
    let a = dot(axis, axis) - growth * growth;
    let b = dot(offset, axis) + radii.x * growth;
    let c = dot(offset, offset) - radii.x * radii.x;
    let discriminant = b * b - a * c;
    var roots = vec2f(c / (2.0 * b));
    if abs(a) > 1e-6 * growth * growth {
        roots = b / a + vec2f(1.0, -1.0) * sqrt(max(discriminant, 0.0)) / abs(a);
    }
    let valid = radii.x + roots * growth >= vec2f(-1e-4 * abs(growth));
    return vec2f(select(roots.y, roots.x, valid.x), f32(any(valid) && (discriminant >= 0.0 || a < 0.0)));
}

// Kinds: 0 a colour, 1 to 3 linear, radial and conic gradients, and from 4 the images.
fn canvas_paint(kind: u32, at: u32, pixel: vec2f) -> vec4f {
    let first = canvas_paints[at];
    if kind == 0u {
        return first;
    }
    let second = canvas_paints[at + 1u];
    let p = first.xy * pixel.x + first.zw * pixel.y + second.xy;
    let shape = canvas_paints[at + 2u];
    let sizes = canvas_paints[at + 3u].xy;
    if kind >= 4u {
        let uv = p * shape.xy + shape.zw;
        let texels = max(length(first.xy * shape.xy * sizes), length(first.zw * shape.xy * sizes));
        return canvas_image(kind - 4u, vec2f(uv.x, 1.0 - uv.y), log2(max(texels, 1.0))) * second.z;
    }
    let along = canvas_along(kind, p, shape, sizes);
    let end = min(at + 2u + u32(second.w), arrayLength(&canvas_paints));
    var colour = vec4f(0.0);
    var passed = -1e30;
    for (var stop = at + 4u; stop < end; stop += 2u) {
        let offset = canvas_paints[stop].x;
        let share = select(saturate((along.x - passed) / max(offset - passed, 1e-9)), 1.0, passed < 0.0);
        colour = mix(colour, canvas_paints[stop + 1u], share);
        passed = offset;
        if along.x < offset {
            break;
        }
    }
    return vec4f(colour.rgb, 1.0) * colour.a * second.z * along.y;
}

fn canvas_hard_light(top: vec3f, under: vec3f) -> vec3f {
    return select(1.0 - 2.0 * (1.0 - top) * (1.0 - under), 2.0 * top * under, top <= vec3f(0.5));
}

// The modes are numbered as in context.js.
fn canvas_blend(mode: u32, top: vec4f, under: vec4f) -> vec4f {
    switch mode {
        case 0u: { return top + under * (1.0 - top.a); }
        case 1u: { return min(top + under, vec4f(1.0)); }
        case 2u: { return under * (1.0 - top.a); }
        case 3u: { return top * (1.0 - under.a) + under; }
        case 4u: { return top * under.a + under * (1.0 - top.a); }
        case 5u: { return top * (1.0 - under.a) + under * (1.0 - top.a); }
        default: {}
    }
    let s = saturate(top.rgb / max(top.a, 1e-6));
    let d = saturate(under.rgb / max(under.a, 1e-6));
    var both: vec3f;
    switch mode {
        case 6u: { both = s * d; }
        case 7u: { both = s + d - s * d; }
        case 8u: { both = canvas_hard_light(d, s); }
        case 9u: { both = min(s, d); }
        case 10u: { both = max(s, d); }
        case 11u: { both = saturate(d / max(1.0 - s, vec3f(1e-6))); }
        case 12u: { both = 1.0 - saturate((1.0 - d) / max(s, vec3f(1e-6))); }
        case 13u: { both = canvas_hard_light(s, d); }
        case 14u: {
            let lifted = select(sqrt(d), ((16.0 * d - 12.0) * d + 4.0) * d, d <= vec3f(0.25));
            both = d + (2.0 * s - 1.0) * select(lifted - d, d * (1.0 - d), s <= vec3f(0.5));
        }
        case 15u: { both = abs(s - d); }
        default: { both = s + d - 2.0 * s * d; }
    }
    return top * (1.0 - under.a) + under * (1.0 - top.a) + vec4f(both, 1.0) * top.a * under.a;
}

fn canvas_draw(uv: vec2f) -> vec4f {
    // The cells follow the size that they were drawn for.
    let size = vec2u(canvas_cells[0], canvas_cells[1]);
    let drawn = vec2u(uv * vec2f(size));
    let pixel = vec2u(drawn.x, size.y - 1u - drawn.y);
    let cell = 2u + pixel.y / CANVAS_CELL.y * ((size.x + CANVAS_CELL.x - 1u) / CANVAS_CELL.x) + pixel.x / CANVAS_CELL.x;
    var colour = picture_at(vec2i(uv * frame.size));
    let end = canvas_cells[cell + 1u];
    for (var index = canvas_cells[cell]; index < end; index++) {
        let span = canvas_spans[index];
        let left = span.x & 0xffffu;
        if pixel.x < left || pixel.x >= span.x >> 16u {
            continue;
        }
        let covered = canvas_covered(span.y, pixel.x - left, pixel);
        if covered > 0.0 {
            let paint = canvas_paint(span.w & 0xffffu, span.z, vec2f(pixel) + 0.5);
            colour = canvas_blend(span.w >> 16u, saturate(paint) * covered, colour);
        }
    }
    return colour;
}
