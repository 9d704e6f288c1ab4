// Spheres, melted together and traced through two reflections. The kick throws them apart and rings
// the pool. Bass swells the heart, mid turns up the side light, and treble lights the thin hoops.
#include "stage.wgsl"
#include "edges.wgsl"

const DROPS = 9;
const SHARPEST = 0.01;
const POOL_HEIGHT = -1.05;
// Half the size of the box that the metal stays in.
const BOUNDS = vec3f(3.3, 1.9, 1.9);

// The middle and the radius of each.
var<private> drops: array<vec4f, DROPS>;

fn place_drops() {
    let t = 0.45 * travel.speed + 0.4 * audio.bass_time;
    let spread = 1.0 + 0.14 * thump();
    drops[0] = vec4f(0.0, 0.05 * sin(t), 0.0, 0.5 + 0.14 * audio.bass_smooth + 0.12 * thump());
    for (var i = 1; i < DROPS; i++) {
        let n = f32(i);
        let swing = sin(t * (vec3f(0.5, 0.83, 0.67) + 0.37 * fract(n * vec3f(0.618, 0.755, 0.57))) + n * vec3f(2.4, 1.3, 4.1));
        let home = vec3f(select(-1.0, 1.0, i % 2 == 0) * (0.45 + 1.3 * fract(0.381 * ceil(0.5 * n))), 0.12, 0.0);
        let shown = saturate(3.0 + 7.0 * controls.density - n);
        drops[i] = vec4f((home + swing * vec3f(0.6, 0.68, 0.7)) * spread, mix(-0.6, 0.12 + 0.24 * fract(n * 0.618), shown));
    }
}

fn metal(p: vec3f) -> f32 {
    let q = p + controls.warp * 0.13 * sin(3.2 * p.yzx + travel.speed * vec3f(1.1, 1.5, 0.9));
    // An exponential blend is smooth to every order, so reflections have no creases.
    let sharpness = mix(11.0, 4.5, controls.melt);
    var sum = 1e-30;
    for (var i = 0; i < DROPS; i++) {
        sum += exp2(-sharpness * (distance(q, drops[i].xyz) - drops[i].w));
    }
    return -log2(sum) / sharpness;
}

// How far along the ray the metal is, or 0 if it is missed.
fn trace(start: vec3f, ray: vec3f) -> f32 {
    let enter = (-BOUNDS * sign(ray) - start) / ray;
    let leave = (BOUNDS * sign(ray) - start) / ray;
    var range = max(brightest(enter), 0.03);
    for (var i = 0; i < 44; i++) {
        if range > dimmest(leave) {
            return 0.0;
        }
        let gap = metal(start + ray * range);
        range += gap * (1.0 - 0.2 * controls.warp);
        if gap < 0.002 {
            break;
        }
    }
    return range;
}

fn metal_normal(p: vec3f) -> vec3f {
    var slope = vec3f(0.0);
    for (var i = 0u; i < 4u; i++) {
        let corner = vec3f((vec3u(9u, 12u, 10u) >> vec3u(i)) & vec3u(1u)) - 0.5;
        slope += corner * metal(p + 0.02 * corner);
    }
    return normalize(slope + 1e-9);
}

// A dark studio: a soft box overhead, a coloured panel on each side, and two hoops of light.
fn studio(ray: vec3f, ink: Palette, blur: f32) -> vec3f {
    let r = rotate_y(ray, 0.35 * sin(0.17 * travel.speed));
    let overhead = fill(sd_rectangle(r.xz - vec2f(0.0, 0.25), vec2f(0.5, 0.3)) - 0.08, blur) * step(0.0, r.y) * square(0.75 - 0.8 * r.z);
    let panels = smoothstep(-blur, blur, r.y + 0.02) * exp(-2.2 * abs(r.y)) * smoothstep(-0.8, -0.4, ray.z);
    let sides = pow(saturate(vec2f(-r.x, r.x)), vec2f(2.0)) * panels;
    let hoops = (stroke(r.z - 0.72, 0.012, blur) + stroke(r.z + 0.45, 0.012, blur)) * smoothstep(-0.2, 0.2, r.y);
    var light = vec3f(0.9, 0.95, 1.0) * (overhead * (2.2 + 3.0 * thump()) + 0.12 * panels * saturate(r.z));
    light += ink.main * sides.x * (4.0 + 6.0 * thump()) + ink.accent * sides.y * (1.2 + 4.0 * audio.mid_smooth + 2.0 * thump());
    light += ink.hot * hoops * (0.4 + 4.0 * audio.treble_smooth);
    // A bar of light on the horizon gives the drops a rim, and the pool something to show.
    let bar = (stroke(ray.y - 0.035, 0.001, 0.5 * pixel_width() + blur - SHARPEST) * 2.0 + 0.35 * controls.glow * halo(ray.y - 0.035, 0.035));
    return light + palette_sweep(ink, 0.5 + 1.3 * ray.x) * bar * (1.0 + 2.0 * thump());
}

fn pool_normal(p: vec2f) -> vec3f {
    let range = length(p) + 1e-4;
    let swell = 0.02 * sin(7.0 * range - 2.0 * travel.speed) * exp(-0.3 * range);
    let ring = 0.12 * shock(range - 0.4, 4.0, 0.6) * sin(11.0 * (range - 8.0 * kick_age()));
    let slope = p / range * (swell + ring);
    return normalize(vec3f(slope.x, 1.0, slope.y));
}

fn scene(uv: vec2f) -> vec3f {
    let ink = inks();
    place_drops();
    var at = vec3f(0.8 * sin(0.11 * travel.speed), 0.1, 6.0);
    var ray = normalize(look_at(at, vec3f(0.0, -0.25, 0.0)) * vec3f(centred(uv), mix(3.1, 5.4, controls.zoom))) + 1e-6;
    var kept = 1.0;
    var blur = SHARPEST;
    for (var bounce = 0; bounce < 3; bounce++) {
        let to_pool = select(1e4, (POOL_HEIGHT - at.y) / ray.y, ray.y < 0.0 && at.y > POOL_HEIGHT + 1e-3);
        let to_metal = trace(at, ray);
        if to_metal > 0.0 && to_metal < to_pool {
            at += ray * to_metal;
            let normal = metal_normal(at);
            blur += 3.0 * pixel_width() / (0.15 + abs(dot(normal, ray)));
            ray = reflect(ray, normal);
            // At the very edge the reflection is too squeezed to sample.
            kept *= 0.85 * smoothstep(0.02, 0.25, dot(normal, ray));
        } else if to_pool < 1e4 {
            at += ray * to_pool;
            ray = reflect(ray, pool_normal(at.xz));
            kept *= mix(0.35, 1.0, pow(saturate(1.0 - abs(ray.y)), 12.0));
        } else {
            break;
        }
    }
    return studio(ray, ink, min(blur, 0.3)) * kept;
}
