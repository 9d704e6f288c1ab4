#include "alpha.wgsl"
#include "noise.wgsl"

fn effect(uv: vec2f) -> vec4f {
    let tick = floor(travel.rate);
    let drive = frame.amount * (0.45 + 0.3 * hash11(tick) + controls.pump * audio.kick);
    var at = uv;

    // Wide bands and fine ones, of which only some slip.
    let wide = hash33(vec3f(9.0 * uv.y + 1.5 * noise1(7.0 * uv.y + 13.0 * tick), tick, 1.0));
    let fine = hash33(vec3f(90.0 * uv.y, tick, 2.0));
    let torn = step(wide.x, 0.8 * drive * controls.tear);
    let frayed = step(fine.x, 0.15 * drive + 0.3 * torn);
    at.x += controls.tear * drive * (torn * (wide.y - 0.5) * 0.5 + frayed * (fine.y - 0.5) * 0.08);

    let coarse = hash33(vec3f(uv * vec2f(4.0, 6.0), tick + 100.0));
    let block = hash33(vec3f(uv * vec2f(8.0, 18.0) * ceil(3.0 * coarse.y + 0.01), tick + 200.0));
    let broken = step(coarse.x, drive * controls.blocks) * step(block.x, 0.45);
    at += broken * (block.yz - 0.5) * 0.2;

    let split = vec2f(1.0, 0.15) * controls.split * drive * (0.025 + 0.05 * torn * wide.z);
    let red = input(fract(at + split));
    let green = input(fract(at));
    let blue = input(fract(at - split));
    let colour = join_channels(vec3f(red.r, green.g, blue.b), vec3f(red.a, green.a, blue.a));
    return select(colour, colour.gbra, broken * coarse.z > 0.65);
}
