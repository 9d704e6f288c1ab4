// Runs for every pixel. `input(uv)` is the picture so far, as the screen would show it.
fn effect(uv: vec2f) -> vec3f {
    let p = centred(uv);
    let wave = sin(length(p) * controls.waves - 4.0 * travel.speed);
    let push = frame.amount * (0.03 + 0.08 * audio.kick);
    return input(uncentred(p * (1.0 + push * wave))).rgb;
}
