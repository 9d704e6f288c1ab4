// Space is tiled and turned inside out in a sphere, over and over, and one column repeats through all
// of it. The kick sends light down the nave. Bass feeds the lamp, mid lights the rings on the
// columns, and treble their rims.
#include "stage.wgsl"
#include "edges.wgsl"

// The distance to the stone, then how near the point came to a sphere's middle and to a tile's floor.
fn stone(point: vec3f) -> vec3f {
    var p = point;
    var scale = 1.0;
    var nearest = vec2f(9.0);
    let strength = mix(1.08, 1.4, controls.density);
    for (var i = 0; i < 6; i++) {
        p = 2.0 * fract(0.5 * p + 0.5) - 1.0;
        let squared = max(dot(p, p), 1e-6);
        nearest = min(nearest, vec2f(squared, select(9.0, abs(p.y), i < 3)));
        p *= strength / squared;
        scale *= strength / squared;
    }
    let column = min(length(p.xz), min(length(p.xy), length(p.yz))) - mix(0.1, 0.55, controls.columns);
    return vec3f(0.45 * column / scale, nearest);
}

fn scene(uv: vec2f) -> vec3f {
    let ink = inks();
    let t = travel.speed;
    let eye = vec3f(1.0 + 0.06 * sin(0.21 * t), 0.85 + 0.05 * sin(0.17 * t), 2.0 * fract(0.07 * t + 0.1 * audio.bass_time));
    let focal_length = mix(0.9, 2.4, controls.zoom) * (1.0 + 0.04 * thump());
    let p = centred(uv);
    let view = rotation(controls.warp * controls.warp * 0.7 * sin(0.19 * t + 1.0) * length(p)) * p;
    let ray = rotate_y(normalize(vec3f(view + vec2f(0.0, 0.12), focal_length)), 0.16 * sin(0.13 * t));
    let pixel = pixel_width() / focal_length;

    var range = 0.2;
    var steps = 0.0;
    for (; steps < 80.0; steps += 1.0) {
        let gap = stone(eye + ray * range).x;
        range += gap;
        if gap < 0.5 * pixel * range || range > 9.0 {
            break;
        }
    }
    let at = eye + ray * range;
    let here = stone(at);
    let nudge = vec2f(0.0005 + pixel * range, 0.0);
    let normal = normalize(vec3f(stone(at + nudge.xyy).x, stone(at + nudge.yxy).x, stone(at + nudge.yyx).x) - here.x + 1e-9);
    let open = pow(saturate(1.6 * here.y), 1.5) * saturate(0.1 + stone(at + 0.05 * normal).x / 0.025);

    let lamp = vec3f(1.0, 0.9, eye.z + 1.5) - at;
    let lamp_light = (1.6 + 2.5 * audio.bass_smooth + 2.0 * thump()) / (0.3 + square(dot(lamp, lamp)) * 0.5);
    let diffuse = saturate(dot(normal, normalize(lamp)));
    let gloss = pow(saturate(dot(reflect(ray, normal), normalize(lamp))), 14.0);
    let wave = shock(range - 0.8, 5.0, 0.45);
    var light = (ink.main * (0.7 * diffuse + 2.0 * gloss) * lamp_light + ink.deep * 0.2 * (0.6 + 0.4 * normal.y)) * open;
    light += ink.main * 2.0 * wave * open;
    light += ink.accent * stroke(here.z, 0.005, 4.0 * pixel * range) * (0.3 + 3.5 * audio.mid_smooth + 3.0 * wave) * saturate(4.0 * here.y) * exp(-0.4 * range);
    light += mix(ink.accent, ink.hot, 0.3) * pow(saturate(1.0 - abs(dot(normal, ray))), 3.0) * open * 1.6 * audio.treble_smooth * exp(-0.6 * range);

    let haze = mix(ink.deep * 0.2, ink.accent, pow(saturate(ray.z), 50.0)) * controls.glow * (1.3 + 2.5 * thump());
    return mix(haze, light, exp(-0.03 * range * range));
}
