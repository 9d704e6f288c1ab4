#include "alpha.wgsl"
#include "colour.wgsl"
#include "maths.wgsl"

fn effect(uv: vec2f) -> vec4f {
    // The width is in pixels of a 1080-line picture. A ring of samples has no favourite direction.
    let wanted_px = controls.width * frame.size.y / 1080.0;
    let reach = max(wanted_px, 0.75) / frame.size;
    var slope_x = vec3f(0.0);
    var slope_y = vec3f(0.0);
    var around = vec3f(1e-4);
    for (var tap = 0; tap < 6; tap++) {
        let way = heading(f32(tap) * PI / 6.0);
        let ahead = saturate(input(uv + way * reach).rgb);
        let behind = saturate(input(uv - way * reach).rgb);
        slope_x += (ahead - behind) * way.x;
        slope_y += (ahead - behind) * way.y;
        around += ahead * ahead + behind * behind;
    }
    let steepest = brightest(sqrt(slope_x * slope_x + slope_y * slope_y)) * controls.gain / 3.0;
    // A line that should be thinner than a pixel is fainter instead.
    let thinness = pow(min(wanted_px / 0.75, 1.0), 0.3);
    let neon = pow(around / brightest(around), vec3f(0.8)) * thinness * (1.0 - exp(-steepest * steepest / (0.5 * steepest + 0.25)));
    let colour = saturate(input(uv));
    let lines = vec4f(neon, brightest(neon));
    return with_layer_alpha(mix(colour, 1.0 - (1.0 - lines) * (1.0 - colour * controls.fill), frame.amount));
}
