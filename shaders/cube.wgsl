// Applies a `.cube` file: its curve, then its cube. Either may be absent, with a size of 0.

struct Table {
    // The input of the first entry, with the table's size in w, and the input of the last.
    curve_low: vec4f,
    curve_high: vec4f,
    cube_low: vec4f,
    cube_high: vec4f,
    // Black and white as the table expects them, then as it gives them.
    levels: vec4f,
    amount: vec4f,
}

@group(0) @binding(0) var<uniform> table: Table;
@group(0) @binding(1) var picture: texture_2d<f32>;
@group(0) @binding(2) var<storage> entries: array<vec4f>;
@group(0) @binding(3) var picture_sampler: sampler;

fn place(colour: vec3f, low: vec4f, high: vec4f) -> vec3f {
    return saturate((colour - low.rgb) / max(high.rgb - low.rgb, vec3f(1e-9))) * (low.w - 1.0);
}

fn through_curve(colour: vec3f) -> vec3f {
    let at = place(colour, table.curve_low, table.curve_high);
    let i = vec3u(min(at, vec3f(table.curve_low.w - 2.0)));
    let below = vec3f(entries[i.r].r, entries[i.g].g, entries[i.b].b);
    let above = vec3f(entries[i.r + 1u].r, entries[i.g + 1u].g, entries[i.b + 1u].b);
    return mix(below, above, at - vec3f(i));
}

// Tetrahedral, as grading programs do it: greys depend on the grey entries alone.
fn through_cube(colour: vec3f) -> vec3f {
    let size = u32(table.cube_low.w);
    let at = place(colour, table.cube_low, table.cube_high);
    let cell = min(vec3u(at), vec3u(size - 2u));
    let f = at - vec3f(cell);
    let strides = vec3u(1u, size, size * size);
    let ahead = vec3u(vec3(f.r >= f.g, f.g >= f.b, f.b > f.r));
    let behind = 1u - ahead.zxy;
    let first = u32(table.curve_low.w) + dot(cell, strides);
    let most = max(f.r, max(f.g, f.b));
    let least = min(f.r, min(f.g, f.b));
    let middle = f.r + f.g + f.b - most - least;
    return entries[first].rgb * (1.0 - most)
        + entries[first + dot(min(ahead, behind), strides)].rgb * (most - middle)
        + entries[first + dot(max(ahead, behind), strides)].rgb * (middle - least)
        + entries[first + dot(vec3u(1u), strides)].rgb * least;
}

@fragment
fn look_up(@location(0) uv: vec2f) -> @location(0) vec4f {
    let before = textureSampleLevel(picture, picture_sampler, uv, 0.0);
    var colour = mix(table.levels.xxx, table.levels.yyy, saturate(before.rgb));
    if table.curve_low.w > 0.0 {
        colour = through_curve(colour);
    }
    if table.cube_low.w > 0.0 {
        colour = through_cube(colour);
    }
    colour = saturate((colour - table.levels.z) / (table.levels.w - table.levels.z));
    return vec4f(mix(before.rgb, colour, table.amount.x), before.a);
}
