// What every native shader may call. Each paragraph is one function, and is compiled only when it is used.

fn centred(uv: vec2f) -> vec2f {
    return (uv * 2.0 - 1.0) * vec2f(frame.aspect, 1.0);
}

fn uncentred(p: vec2f) -> vec2f {
    return p / vec2f(frame.aspect, 1.0) * 0.5 + 0.5;
}

fn quad_corner(index: u32) -> vec2f {
    // One bit for each of the six corners, for x and for y.
    return vec2f((vec2u(0x32u, 0x2cu) >> vec2u(index % 6u)) & vec2u(1u)) * 2.0 - 1.0;
}

fn spectrum(x: f32) -> f32 {
    return lumadeck_spectrum(vec2f(x, 0.5)).r;
}

fn history(x: f32, age: f32) -> f32 {
    return lumadeck_history(vec2f(x, age)).r;
}

fn waveform(x: f32) -> f32 {
    return lumadeck_waveform(vec2f(x, 0.5)).r;
}
