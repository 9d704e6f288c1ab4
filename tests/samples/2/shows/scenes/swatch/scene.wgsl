fn scene(uv: vec2f) -> vec3f {
    return vec3f(1.0);
}
