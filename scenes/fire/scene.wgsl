// The script draws soft heat in red and sparks in green. Here rising eddies tear the heat into flames.
#include "colour.wgsl"
#include "maths.wgsl"
#include "noise.wgsl"

fn scene(uv: vec2f) -> vec3f {
    let inks = palette_at(controls.palette);
    let nearness = mix(0.75, 1.6, controls.zoom);
    // Eddies are stretched as they rise and speed up.
    let p = vec2f((uv.x - 0.5) * frame.aspect / nearness, 0.9 * sqrt(uv.y / nearness + 0.12));
    let rise = 0.3 * frame.time + travel.speed;
    let large = noise2_sloped(vec2f(4.0, 4.5) * p - vec2f(0.0, 2.4 * rise));
    let medium = noise2_sloped(vec2f(10.0, 10.0) * p + 0.35 * large.zy - vec2f(0.0, 6.5 * rise));
    let fine = noise2_sloped(vec2f(26.0, 21.0) * p + 0.5 * medium.zy - vec2f(0.0, 15.0 * rise));
    let swirl = (vec2f(1.0, -1.0) * (large.zy + 0.45 * medium.zy + 0.12 * fine.zy)) * vec2f(1.0 / frame.aspect, 1.6);
    let stir = mix(0.015, 0.11, controls.warp) * (0.12 + uv.y) * (1.0 + 0.5 * audio.mid_smooth);
    let fuel = picture(abs(uv + swirl * stir)).r;

    // Flame burns in thin sheets where fuel meets air, which gives it bright folds and a crisp edge.
    let heat = fuel * 1.5 - 0.3 * medium.x - 0.14 * fine.x;
    let body = smoothstep(0.0, 0.05, heat) * (0.3 + 0.55 * heat);
    let folds = 0.16 * bell(heat - 0.12, 0.06) + 0.12 * bell(heat - 0.45 - 0.3 * large.x, 0.09);
    let flame = body + folds * smoothstep(0.0, 0.05, heat);
    let burning = mix(inks.main, inks.accent, smoothstep(0.35, 0.85, flame));
    let light = mix(burning, inks.hot, smoothstep(0.8, 1.4, flame)) * flame * flame * 3.0;
    let haze = (inks.deep + 0.1 * inks.main) * controls.glow * 2.5 * fuel;
    let spark = picture(uv).g;
    return light + haze + mix(inks.main, inks.hot, spark * spark) * spark * 4.0;
}
