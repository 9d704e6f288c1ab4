// Draws a list of marks in order, in one call. Each vertex finds its own mark by bisection.

struct Mark {
    place: vec4f,
    inner: u32,
    outer: u32,
    outline: u32,
    form: u32,
    texture: vec2f,
    first_vertex: u32,
}

const SIDES = 255u;
const LINE = 256u;
const BOX = 512u;
const ADDITIVE = 1024u;
const THICK = 2048u;
const TEXTURED = 4096u;

// The picture's width and height, and the number of marks.
@group(0) @binding(0) var<uniform> given: vec4f;
@group(0) @binding(1) var<storage, read> marks: array<Mark>;
@group(0) @binding(2) var canvas: texture_2d<f32>;
@group(0) @binding(3) var repeating: sampler;

struct Vertex {
    @builtin(position) position: vec4f,
    @location(0) colour: vec4f,
    @location(1) uv: vec2f,
    @location(2) @interpolate(flat) form: u32,
}

fn at(place: vec2f, colour: u32, form: u32) -> Vertex {
    // The canvas has its top in row 0.
    let position = clamp(place, vec2f(-1e4), vec2f(1e4)) * vec2f(1, -1);
    return Vertex(vec4f(position, 0, 1), unpack4x8unorm(colour), vec2f(0.5), form);
}

// One of the six corners of two triangles that make a unit square.
fn corner(index: u32) -> vec2f {
    return vec2f(vec2u(0x32u >> index, 0x2cu >> index) & vec2u(1));
}

// A line is widened along the axis that it moves less on, so that short ones join without gaps.
fn stroke(ends: vec4f, colours: vec2u, form: u32, index: u32) -> Vertex {
    let along = corner(index);
    let pixels = abs(ends.zw - ends.xy) * given.xy;
    let axis = select(vec2f(1, 0), vec2f(0, 1), pixels.x > pixels.y);
    let width = select(1.0, 2.0, (form & THICK) != 0);
    let place = select(ends.xy, ends.zw, along.x > 0) + axis * (2 * along.y - 1) * width / given.xy;
    return at(place, select(colours.x, colours.y, along.x > 0), form);
}

fn direction(mark: Mark, number: u32, angle: f32) -> vec2f {
    let sides = mark.form & SIDES;
    let turned = (f32(number % sides) / f32(sides) + 0.125) * 6.2831853 + angle;
    return vec2f(cos(turned) * min(given.y / given.x, 1), sin(turned));
}

fn rim(mark: Mark, number: u32) -> vec2f {
    return mark.place.xy + mark.place.z * direction(mark, number, mark.place.w);
}

@vertex
fn vertex(@builtin(vertex_index) number: u32) -> Vertex {
    var low = 0u;
    var high = u32(given.z);
    while high > low + 1 {
        let middle = (low + high) / 2;
        if marks[middle].first_vertex <= number { low = middle; } else { high = middle; }
    }
    let mark = marks[low];
    let index = number - mark.first_vertex;
    let filling = 3 * (mark.form & SIDES);

    if (mark.form & BOX) != 0 {
        return at(mix(mark.place.xy, mark.place.zw, corner(index)), mark.inner, mark.form);
    }
    if (mark.form & LINE) != 0 {
        return stroke(mark.place, vec2u(mark.inner, mark.outer), mark.form, index);
    }
    if index >= filling {
        let side = (index - filling) / 6;
        let ends = vec4f(rim(mark, side), rim(mark, side + 1));
        return stroke(ends, vec2u(mark.outline), mark.form & ~TEXTURED, (index - filling) % 6);
    }
    if index % 3 == 2 {
        return at(mark.place.xy, mark.inner, mark.form & ~THICK);
    }
    let point = index / 3 + index % 3;
    var out = at(rim(mark, point), mark.outer, mark.form & ~THICK);
    out.uv += 0.5 * direction(mark, point, mark.texture.y) / mark.texture.x;
    return out;
}

@fragment
fn fragment(in: Vertex) -> @location(0) vec4f {
    var colour = in.colour.rgb;
    if (in.form & TEXTURED) != 0 {
        colour *= textureSampleLevel(canvas, repeating, in.uv, 0).rgb;
    }
    let is_additive = (in.form & ADDITIVE) != 0;
    var alpha = saturate(in.colour.a);
    // MilkDrop thickens a line by drawing it again beside itself, which covers each pixel twice.
    if (in.form & THICK) != 0 {
        alpha *= select(2 - alpha, 2.0, is_additive);
    }
    return vec4f(colour * alpha, select(alpha, 0.0, is_additive));
}
