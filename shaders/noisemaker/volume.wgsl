// Makes and shows volumes for Noisemaker effects that do only the other half. A volume is a column of
// square slices; it is solid where red is above a half.
#include "maths.wgsl"

struct Voxel { field: vec4f, normal: vec4f }

const STEPS = 96;

// A gyroid inside a ball.
fn fill(uv: vec2f) -> Voxel {
    let side = frame.size.x;
    let p = vec3f(uv.x, fract(uv.y * side), (floor(uv.y * side) + 0.5) / side) * 2.0 - 1.0;
    let q = p * 6.0 + frame.time * 0.3;
    let density = saturate(0.5 + 0.3 * dot(sin(q), cos(q.yzx)) - 4.0 * max(length(p) - 0.8, 0.0));
    let slope = cos(q) * cos(q.yzx) - sin(q) * sin(q.zxy);
    return Voxel(vec4f(vec3f(density), 1.0), vec4f(0.5 - 0.5 * normalize(slope), density));
}

fn voxel(p: vec3f) -> vec4f {
    let side = i32(volume_size().x);
    let at = saturate(p * 0.5 + 0.5) * f32(side - 1);
    var sum = vec4f(0.0);
    for (var corner = 0; corner < 8; corner++) {
        let offset = (vec3i(corner) >> vec3u(0, 1, 2)) & vec3i(1);
        let cell = min(vec3i(at) + offset, vec3i(side - 1));
        let share = 1.0 - abs(vec3f(offset) - fract(at));
        sum += volume_at(vec2i(cell.x, cell.y + cell.z * side)) * share.x * share.y * share.z;
    }
    return sum;
}

fn show(uv: vec2f) -> vec3f {
    let eye = rotate_y(vec3f(0.0, 1.3, 3.4), frame.time * 0.15 + 0.6);
    let ray = look_at(eye, vec3f(0.0)) * normalize(vec3f((uv * 2.0 - 1.0) * vec2f(frame.aspect, 1.0), 2.2));
    let to_faces = (-sign(ray) - eye) / ray;
    let to_backs = (sign(ray) - eye) / ray;
    let near = max(to_faces.x, max(to_faces.y, to_faces.z));
    let far = min(to_backs.x, min(to_backs.y, to_backs.z));
    for (var step = 0; step < STEPS && near < far; step++) {
        let p = eye + ray * mix(near, far, f32(step) / STEPS);
        let here = voxel(p);
        if here.r > 0.5 {
            let lit = 0.55 + 4.0 * (here.r - voxel(p + vec3f(0.02, 0.04, 0.02)).r);
            return here.rgb * clamp(lit, 0.15, 1.5) * (1.2 - f32(step) / STEPS);
        }
    }
    return vec3f(0.0);
}
