// The kick swells the sphere and rolls a wave through the cloth. Bass fattens the white stripes, mid
// twists the sphere's, and treble crimps the folds.
#include "stage.wgsl"

fn scene(uv: vec2f) -> vec3f {
    let ink = inks();
    let t = travel.speed;
    let p = centred(uv);
    let range = length(p);
    let radius = mix(0.3, 0.85, controls.zoom) * (1.0 + 0.22 * thump());
    let count = mix(4.0, 16.0, controls.density);

    // The cloth parts around the sphere as water does around a pier.
    let parted = p * (1.0 - square(radius / max(range, radius)) * 0.85);
    let q = parted * (1.0 - 0.1 * shock(range - radius, 1.6, 0.25));
    let fold = 3.4 * q.x + 1.5 * sin(1.7 * q.y + 0.4 * t) + 1.2 * q.y - 0.7 * t;
    let depth = mix(0.03, 0.3, controls.warp);
    let crimp = 0.012 * audio.treble_smooth * sin(7.0 * fold);
    let cloth = count * (q.y + depth * sin(fold + 0.6 * sin(fold)) + crimp) - 0.5 * t;
    let shadow = smoothstep(-0.05, 0.4, length(p - vec2f(0.05, -0.09)) - radius);
    let cloth_shade = (0.04 + 0.96 * square(smoothstep(-1.5, 0.7, cos(fold + 0.7)))) * shadow * shadow;

    let normal = vec3f(p, sqrt(max(radius * radius - range * range, 1e-5))) / radius;
    let globe = rotate_x(rotate_z(normal, 1.0 + 0.21 * t), 0.7 * sin(0.27 * t));
    let twist = (0.04 + 0.22 * audio.mid_smooth) * sin(4.0 * globe.x + t) * (1.0 - square(globe.y));
    let ball = count * 0.55 * (asin(clamp(globe.y, -1.0, 1.0)) + twist) + 0.8 * t;
    let ball_shade = 0.03 + square(saturate(0.35 + 0.75 * dot(normal, vec3f(-0.4, 0.55, 0.73))));

    let duty = 0.34 + 0.22 * audio.bass_smooth;
    let inside = fill(range - radius, pixel_width());
    var light = mix(paint(cloth, duty, ink) * cloth_shade, paint(ball, duty, ink) * ball_shade, inside);
    light += ink.main * (1.0 - inside) * exp(-max(range - radius, 0.0) / (0.004 + 0.05 * controls.glow * (0.4 + thump()))) * controls.glow * 3.0;
    return linear_to_srgb(saturate(light));
}

// White stripes, of which `tint` gives a growing share the palette's inks.
fn paint(phase: f32, duty: f32, ink: Palette) -> vec3f {
    let dice = fract(round(phase) * 0.381966);
    let colour = select(ink.main, ink.accent, dice > 0.6);
    let coloured = smoothstep(0.0, 0.01, controls.tint - dice);
    return mix(vec3f(1.0), colour, coloured) * stripes(phase, duty, length(vec2f(dpdx(phase), dpdy(phase))));
}
