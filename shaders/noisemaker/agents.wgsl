// Emits and draws particles for Noisemaker effects that only move them. A particle is a texel of
// `places` (position, and 1 while it lives), `speeds` (velocity, and two random numbers) and `colours`.
#include "maths.wgsl"
#include "noise.wgsl"

struct Agent { place: vec4f, speed: vec4f, colour: vec4f }
struct Dot { position: vec4f, colour: vec3f }

fn emit(uv: vec2f) -> Agent {
    let xy = vec2i(uv * frame.size);
    var place = places_at(xy);
    if place.w >= 0.5 {
        let wander = heading(noise2(place.xy * 4.0) * TAU) * frame.delta * 0.05 * uniforms.drift;
        return Agent(place + vec4f(wander, 0.0, 0.0), speeds_at(xy), colours_at(xy));
    }
    let seed = scramble(u32(xy.x) + 4096u * u32(xy.y)) + frame.number;
    let start = random3(seed).xy;
    let traits = random3(scramble(seed)).xy - vec2f(0.0, 0.5);
    let under = picture(start);
    let colour = select(vec4f(1.0), under, under.a > 0.0);
    return Agent(vec4f(start, 0.0, 1.0), vec4f(0.0, 0.0, traits), colour);
}

fn fade(uv: vec2f) -> vec4f {
    return trail(uv) * 0.85;
}

fn place(index: u32) -> Dot {
    let side = u32(places_size().x);
    let xy = vec2i(vec2u(index % side, index / side));
    let place = places_at(xy);
    // Systems in space are some 80 units across; flat ones fill the unit square.
    let turned = rotate_y(place.xyz, frame.time * 0.1).xy / 40.0 / vec2f(frame.aspect, 1.0);
    let clip = select(place.xy * 2.0 - 1.0, turned, f32(uniforms.deep) > 0.0);
    // As bright with few particles on many pixels as the other way round.
    let weight = min(0.1 * frame.size.x * frame.size.y / f32(side * side), 1.0);
    return Dot(vec4f(clip, select(2.0, 0.0, place.w >= 0.5), 1.0), colours_at(xy).rgb * weight);
}

fn tint(spot: Dot) -> vec3f {
    return spot.colour;
}

fn show(uv: vec2f) -> vec3f {
    return 1.0 - (1.0 - picture(uv).rgb * 0.1) * exp(-1.5 * trail(uv).rgb);
}
