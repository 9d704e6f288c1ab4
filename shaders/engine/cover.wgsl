struct Covered {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
}

// One triangle over the whole target. Row 0 is uv.y = 0.
@vertex
fn cover(@builtin(vertex_index) index: u32) -> Covered {
    let uv = vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0;
    return Covered(vec4f(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0, 0.0, 1.0), uv);
}
