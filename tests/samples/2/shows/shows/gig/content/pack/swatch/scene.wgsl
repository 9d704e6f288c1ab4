#include "colour.wgsl"

fn scene(uv: vec2f) -> vec3f {
    let tint = select(controls.tint, controls.tint.bgr, controls.order == ORDER_BGR);
    return tint * controls.level;
}
