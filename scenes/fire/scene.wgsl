// The script draws soft fuel in red and sparks in green. Here rising eddies tear the fuel into flames.
#include "colour.wgsl"
#include "maths.wgsl"
#include "noise.wgsl"

// Fire burns in thin sheets where fuel meets air, so a flame is brightest just inside a crisp edge
// and can be seen through.
fn sheet(uv: vec2f, layer: f32) -> f32 {
    let nearness = mix(0.75, 1.35, controls.zoom);
    // Eddies are stretched as they rise and speed up.
    let p = vec2f((uv.x - 0.5) * frame.aspect / nearness + 7.3 * layer, sqrt(uv.y / nearness + 0.15));
    let rise = (0.3 * frame.time + 0.7 * travel.speed) * (1.0 + 0.13 * layer);
    let large = noise2_sloped(vec2f(4.5, 5.0) * p - vec2f(0.0, 3.6 * rise));
    let medium = noise2_sloped(vec2f(12.0, 9.0) * p + 0.45 * large.zy - vec2f(0.0, 7.5 * rise));
    let fine = noise2_sloped(vec2f(31.0, 19.0) * p + 0.6 * medium.zy + large.zy - vec2f(0.0, 17.0 * rise));
    let swirl = (large.zy + 0.5 * medium.zy + 0.1 * fine.zy) * vec2f(0.8 / frame.aspect, -1.2);
    let stir = mix(0.015, 0.13, controls.warp) * (0.05 + uv.y) * (1.0 + 0.5 * audio.mid_smooth);
    // However much is drawn, the eddies can still tear holes in it.
    let fuel = 0.8 * (1.0 - exp(-1.9 * picture(abs(uv + swirl * stir)).r));
    let inside = fuel * 1.25 - 0.36 * large.x - 0.5 * medium.x - 0.16 * fine.x - 0.04 - 0.07 * layer;
    return smoothstep(0.0, 0.03 + 0.4 * fuel * fuel * fuel, inside) * (0.3 * exp(-5.0 * max(inside, 0.0)) + 0.46 * fuel * (0.2 + 0.5 * fine.x + 0.4 * medium.x));
}

fn scene(uv: vec2f) -> vec3f {
    let inks = palette_at(controls.palette);
    let drawn = picture(uv);
    var flame = 0.0;
    for (var layer = 0.0; layer < 3.0; layer += 1.0) {
        flame += sheet(uv, layer);
    }
    flame *= 1.08 - 0.3 * uv.y + 0.2 * audio.kick * controls.punch;
    flame = min(flame, 0.85 + 0.25 * flame);
    let burning = mix(inks.main, inks.accent, smoothstep(0.45, 1.3, flame));
    let light = mix(burning, inks.hot, smoothstep(0.9, 1.7, flame)) * flame * flame * 1.9;
    let haze = (inks.deep + 0.1 * inks.main) * controls.glow * 1.2 * drawn.r * drawn.r;
    return light + haze + mix(inks.main, inks.accent, drawn.g * drawn.g) * drawn.g * 5.0;
}
