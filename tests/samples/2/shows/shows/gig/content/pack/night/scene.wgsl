fn scene(uv: vec2f) -> vec3f {
    return vec3f(0.0, 0.0, 1.0);
}
