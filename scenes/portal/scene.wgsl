// The kick lights the gates from near to far. Bass drives the flight and thickens the tubes, mid
// lights the gates in between, and treble chases sparks along them.
#include "stage.wgsl"

const GATES = 22;
const EYE_HEIGHT = 0.55;

fn scene(uv: vec2f) -> vec3f {
    let ink = inks();
    let t = travel.speed;
    let focal_length = mix(0.9, 2.0, controls.zoom) * (1.0 + 0.05 * thump());
    let ray = rotation(0.12 * controls.warp * sin(0.31 * t)) * (centred(uv) + vec2f(0.0, 0.12)) / focal_length;
    let pixel = pixel_width() / focal_length;
    let spacing = mix(1.3, 0.4, controls.density);
    let run = 0.9 * t + 1.6 * audio.bass_time;
    let sides = f32(controls.sides);

    // A ray that meets the floor goes on as its mirror image, bent by the puddles.
    let floor_depth = EYE_HEIGHT / max(-ray.y, 1e-3);
    let ground = vec2f(ray.x * floor_depth, floor_depth / spacing + run);
    let puddle = noise2_sloped(ground * vec2f(1.6, 3.0));
    let grit = noise2_sloped(ground * vec2f(9.0, 22.0));
    let near = 1.0 / (1.0 + 0.1 * floor_depth * floor_depth);
    let ripple = (0.012 * puddle.yz + 0.01 * grit.yz * near) * vec2f(1.0, 2.0);
    let roughness = mix(0.004, 0.035, smoothstep(0.3, 0.8, puddle.x));

    var light = vec3f(0.0);
    for (var gate = 0; gate < GATES; gate++) {
        let number = floor(run) + f32(gate) + 1.0;
        let place = number - run;
        let depth = place * spacing;
        let bounced = max(depth - floor_depth, 0.0);
        var q = ray * depth;
        q.y = abs(q.y + EYE_HEIGHT) - EYE_HEIGHT - 0.2;
        q += ripple * bounced;
        q.x -= controls.warp * 0.035 * depth * depth * sin(0.23 * t + 0.1 * place);
        q = rotation(controls.warp * 1.6 * sin(0.16 * number + 0.2 * t)) * q;

        let gap = sd_polygon(q, sides, 1.25 * cos(PI / sides) + 0.06 * thump());
        let blur = pixel * depth + roughness * bounced;
        let tube = stroke(gap, 0.008 + 0.01 * audio.bass_smooth, blur);
        let haze = halo(gap, 0.03 + blur) * 0.03 / (0.03 + blur) + 0.06 * exp(-3.0 * abs(gap));

        let is_main = modulo(number, 4.0) < 1.0;
        let colour = select(ink.accent, ink.main, modulo(number, 8.0) < 4.0);
        let flash = shock(place, 20.0, 3.0);
        let level = select(0.5 + 1.0 * audio.mid_smooth, 1.5, is_main) + 3.5 * flash;
        let chase = pow(saturate(0.5 + 0.5 * sin(4.0 * q.y - 3.0 * abs(q.x) + 2.4 * number - 5.0 * t)), 12.0);
        let sparks = ink.hot * (7.0 * chase * audio.treble_smooth + flash);
        let glow = (colour * level + 0.3 * sparks) * haze * mix(0.03, 0.3, controls.glow) * spacing;
        let fog = exp(-0.07 * place) * fade_out(f32(GATES) - 8.0, f32(GATES), place) * smoothstep(0.0, 0.5, depth);
        light += (tube * (colour * 2.2 * level + sparks) + glow) * fog * select(1.0, 0.36, bounced > 0.0);
    }
    return keep_hue(light, 12.0);
}
