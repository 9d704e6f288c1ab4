// Distance fields (negative inside), ways to join them, and ways to draw them without jagged edges.
// `pixel` is always the width of one pixel, in the units of the distance.

fn sd_circle(p: vec2f, radius: f32) -> f32 {
    return length(p) - radius;
}

fn sd_rectangle(p: vec2f, half_size: vec2f) -> f32 {
    let outside = abs(p) - half_size;
    return length(max(outside, vec2f(0.0))) + min(max(outside.x, outside.y), 0.0);
}

fn sd_segment(p: vec2f, start: vec2f, end: vec2f) -> f32 {
    let along = end - start;
    let share = saturate(dot(p - start, along) / max(dot(along, along), 1e-12));
    return distance(p, start + share * along);
}

// A regular polygon with sharp corners, one side facing down. `radius` reaches the middle of a side.
fn sd_polygon(p: vec2f, sides: f32, radius: f32) -> f32 {
    let wedge = 6.2831853 / sides;
    let angle = atan2(p.x, 1e-9 - p.y);
    return length(p) * cos(angle - wedge * round(angle / wedge)) - radius;
}

fn sd_sphere(p: vec3f, radius: f32) -> f32 {
    return length(p) - radius;
}

fn sd_box(p: vec3f, half_size: vec3f) -> f32 {
    let outside = abs(p) - half_size;
    return length(max(outside, vec3f(0.0))) + min(max(outside.x, max(outside.y, outside.z)), 0.0);
}

// Lies flat, around the y axis.
fn sd_torus(p: vec3f, radius: f32, thickness: f32) -> f32 {
    return length(vec2f(length(p.xz) - radius, p.y)) - thickness;
}

// Joins two shapes with a fillet of about `radius`.
fn smooth_min(a: f32, b: f32, radius: f32) -> f32 {
    let overlap = max(radius - abs(a - b), 0.0);
    return min(a, b) - overlap * overlap / (4.0 * radius);
}

fn smooth_max(a: f32, b: f32, radius: f32) -> f32 {
    return -smooth_min(-a, -b, radius);
}

// How much of the pixel the shape covers.
fn fill(gap: f32, pixel: f32) -> f32 {
    return 1.0 - smoothstep(-pixel, pixel, gap);
}

// A line along the edge. One thinner than a pixel gets dimmer, and does not break up.
fn stroke(gap: f32, half_width: f32, pixel: f32) -> f32 {
    return fill(abs(gap) - half_width, pixel) - fill(abs(gap) + half_width, pixel);
}

// Light around an edge: 1 on it, and a half at `radius` from it.
fn halo(gap: f32, radius: f32) -> f32 {
    return radius * radius / (gap * gap + radius * radius);
}

// A stripe on each whole number of `x`, covering the share `duty`. Too fine to see, they turn even.
fn stripes(x: f32, duty: f32, pixel: f32) -> f32 {
    let width = max(1.4 * pixel, 1e-4);
    let ends = fract(x) + 0.5 * duty + vec2f(-0.5, 0.5) * width;
    let covered = floor(ends) * duty + min(fract(ends), vec2f(duty));
    return mix((covered.y - covered.x) / width, duty, smoothstep(0.3, 0.6, pixel));
}
