// Rays are bent step by step around the hole. The kick sends a front out through the disc, bass
// heats its inner edge, mid lights the outer lanes, and treble the ring of trapped light.
#include "stage.wgsl"

const INNER = 2.4;
const OUTER = 11.0;

// The light of the disc where a ray crosses it, and how much it hides.
fn disc(at: vec3f, ray: vec3f, blur: f32, ink: Palette) -> vec4f {
    let radius = length(at.xz);
    let t = 0.5 * travel.speed + 0.5 * audio.bass_time;
    let lanes = mix(1.2, 4.5, controls.density);
    // Two layers turn at their own rates, which shears the gas without ever winding it tight.
    let wound = 5.0 * controls.warp * log(radius);
    let slow = noise3(vec3f(rotation(0.35 * t + wound) * at.xz / radius * 2.2, radius * lanes * 0.6 + 0.3 * t));
    let quick = noise3(vec3f(rotation(0.9 * t + wound) * at.xz / radius * 3.5, radius * lanes * 2.0 + 3.0 * slow));
    let fine = noise3(vec3f(rotation(1.3 * t) * at.xz / radius * 5.0, radius * lanes * 6.0 + 5.0 * slow));
    let sharp = fade_out(0.15, 0.7, blur * lanes * 6.0);
    let gas = 0.5 * slow + 0.35 * mix(0.5, quick, fade_out(0.15, 0.7, blur * lanes * 2.0)) + 0.22 * mix(0.5, fine, sharp);

    let body = smoothstep(INNER, INNER + 0.35 + blur, radius) * fade_out(4.0, OUTER, radius);
    let approach = dot(normalize(vec3f(at.z, 0.0, -at.x)), ray);
    let beaming = 1.0 + 0.45 * approach * inverseSqrt(radius / INNER);
    let heat = pow(INNER / radius, 0.85) * (0.72 + 0.36 * audio.bass_smooth + 0.2 * thump()) * beaming;
    let front = shock(radius - INNER, 9.0, 0.9);
    var light = palette_heat(ink, (heat + 0.42 * front) * (0.1 + 1.6 * gas * gas + 0.5 * gas));
    light += ink.accent * smoothstep(0.56, 0.8, gas) * smoothstep(3.5, 6.0, radius) * (0.1 + 2.2 * audio.mid_smooth);
    return vec4f(light * body, body * smoothstep(0.1, 0.6, gas));
}

fn scene(uv: vec2f) -> vec3f {
    let ink = inks();
    let t = travel.speed;
    let pitch = mix(0.05, 0.75, controls.tilt) + 0.03 * sin(0.17 * t);
    let eye = 18.0 * vec3f(0.0, sin(pitch), cos(pitch));
    let focal_length = mix(2.2, 4.2, controls.zoom) * (1.0 + 0.05 * thump());
    let p = rotation(-0.2 - 0.08 * sin(0.11 * t)) * centred(uv);
    var ray = normalize(look_at(eye, vec3f(0.0)) * vec3f(p, focal_length));
    var at = eye;
    let momentum = length(cross(at, ray));
    let pixel = 18.0 * pixel_width() / focal_length;

    // The first two crossings are kept and shaded after the loop, so that its steps stay cheap.
    var first = vec4f(0.0);
    var second = vec4f(0.0);
    var first_ray = ray;
    for (var i = 0; i < 56; i++) {
        let range = length(at);
        if range < 1.0 || range > 19.0 {
            break;
        }
        let stride = 0.16 * range;
        let middle = at + 0.5 * stride * ray;
        let squared = dot(middle, middle);
        ray -= stride * 1.5 * momentum * momentum * middle / (squared * squared * sqrt(squared));
        let next = middle + 0.5 * stride * ray;
        if at.y * next.y < 0.0 {
            let crossing = mix(at, next, at.y / (at.y - next.y));
            if abs(length(crossing) - 0.5 * (INNER + OUTER)) < 0.5 * (OUTER - INNER) {
                if first.w == 0.0 {
                    first = vec4f(crossing, 1.0);
                    first_ray = ray;
                } else if second.w == 0.0 {
                    second = vec4f(crossing, 1.0);
                }
            }
        }
        at = next;
    }

    // Rays nearer than this fall in. Those just outside it are too tangled to sample, so they are drawn as a ring.
    let beyond_shadow = momentum - 2.6;
    let clear = smoothstep(0.03, 0.12 + pixel, beyond_shadow);
    let sky = normalize(ray);
    let star_field = stars(34.0 * sky.xy + vec2f(0.2 * t, 0.0), 2.0 * pixel) * smoothstep(1.0, 3.0, beyond_shadow);
    var light = ink.hot * star_field * (1.5 + 8.0 * audio.treble_smooth);
    light += ink.deep * controls.glow * 1.6 * exp(-0.5 * max(beyond_shadow, 0.0)) * clear;
    if second.w > 0.0 {
        let far = disc(second.xyz, normalize(ray), 3.0 * pixel, ink);
        light = mix(light, light * (1.0 - far.a) + far.rgb, clear);
    }
    let ring = stroke(beyond_shadow - 0.04, 0.014, pixel) * 2.0 + 0.6 * halo(beyond_shadow, 0.1) * smoothstep(0.0, 0.05 + pixel, beyond_shadow);
    light += mix(ink.accent, ink.hot, 0.2) * ring * (0.3 + 3.0 * audio.treble_smooth);
    if first.w > 0.0 {
        let near = disc(first.xyz, normalize(first_ray), pixel * (1.0 + 0.2 / (abs(first_ray.y) + 0.05)), ink);
        let is_in_front = dot(first.xyz, eye) > 0.0 && dot(first_ray, eye) < 0.0;
        light = mix(light, light * (1.0 - near.a) + near.rgb, select(clear, 1.0, is_in_front));
    }
    return light;
}
