// An incompressible fluid: the velocity carries itself along, whirls are fed to make up for the grid's
// blur, and a pressure found by Jacobi steps takes out the divergence. Velocity is in the units of
// `centred` a second.
//
// The kick fires the jets. Bass feeds the main dye, mid the accent, and treble lights the folds.
#include "stage.wgsl"

fn seconds() -> f32 {
    return min(frame.delta * controls.speed, 0.06);
}

fn upstream(uv: vec2f, span: f32) -> vec2f {
    let to_uv = span * 0.5 / vec2f(frame.aspect, 1.0);
    return uv - velocity(uv - 0.5 * velocity(uv).xy * to_uv).xy * to_uv;
}

struct Jet {
    aim: vec2f,
    // How much of it is at the point.
    amount: f32,
}

// The jets stand on an ellipse and fire across the middle.
fn jet(p: vec2f, number: f32, radius: f32) -> Jet {
    let t = travel.speed;
    let bearing = 0.12 * t + number * 2.39996;
    let at = heading(bearing) * vec2f(1.55, 0.7);
    let aim = rotation(0.25 + 0.55 * sin(0.7 * t + 2.0 * number)) * -normalize(at);
    return Jet(aim, bell(distance(p, at), radius) * saturate(2.0 + 5.0 * controls.density - number));
}

fn push(uv: vec2f) -> vec4f {
    let p = centred(uv);
    var flow = velocity(upstream(uv, seconds())).xy * exp(-0.35 * seconds());
    for (var number = 0.0; number < 7.0; number += 1.0) {
        let nozzle = jet(p, number, 0.085);
        flow = mix(flow, nozzle.aim * (0.85 + 3.0 * thump()), ease_share(seconds() * nozzle.amount, 0.03));
    }
    let xy = vec2i(uv * frame.size);
    let towards = vec2f(
        abs(velocity_at(xy + vec2i(1, 0)).z) - abs(velocity_at(xy - vec2i(1, 0)).z),
        abs(velocity_at(xy + vec2i(0, 1)).z) - abs(velocity_at(xy - vec2i(0, 1)).z),
    );
    let spin = velocity_at(xy).z;
    flow += seconds() * mix(1.0, 16.0, controls.warp) * spin * vec2f(towards.y, -towards.x) / (length(towards) + 1e-3);
    if frame.number == 0u {
        flow = 0.35 * stirring(p);
    }
    return vec4f(clamp(flow, vec2f(-5.0), vec2f(5.0)), 0.0, 1.0);
}

// The divergence and the curl.
fn measure(xy: vec2i) {
    let along_x = velocity_at(xy + vec2i(1, 0)).xy - velocity_at(xy - vec2i(1, 0)).xy;
    let along_y = velocity_at(xy + vec2i(0, 1)).xy - velocity_at(xy - vec2i(0, 1)).xy;
    whirl_store(xy, 0.5 * vec4f(along_x.x + along_y.y, along_x.y - along_y.x, 0.0, 1.0));
}

// Left, right, below and above.
fn pressures_around(xy: vec2i) -> vec4f {
    return vec4f(
        pressure_at(xy - vec2i(1, 0)).x,
        pressure_at(xy + vec2i(1, 0)).x,
        pressure_at(xy - vec2i(0, 1)).x,
        pressure_at(xy + vec2i(0, 1)).x,
    );
}

// It starts from the last frame's answer. The slight leak keeps that from drifting.
fn relax(xy: vec2i) {
    pressure_store(xy, vec4f(0.249 * (dot(pressures_around(xy), vec4f(1.0)) - whirl_at(xy).x)));
}

// The curl is kept in z for the next frame's `push`.
fn subtract_pressure(xy: vec2i) {
    let around = pressures_around(xy);
    velocity_store(xy, vec4f(velocity_at(xy).xy - 0.5 * (around.yw - around.xz), whirl_at(xy).y, 1.0));
}

fn stirring(p: vec2f) -> vec2f {
    let slope = noise2_sloped(1.4 * p + 3.0).yz + 0.5 * noise2_sloped(3.3 * p).yz;
    return vec2f(slope.y, -slope.x);
}

// Two clouds, stirred already, so that the scene does not start empty.
fn first_dye(uv: vec2f) -> vec4f {
    var p = centred(uv);
    for (var leg = 0; leg < 20; leg++) {
        p -= 0.035 * stirring(p);
    }
    return vec4f(bell(distance(p, vec2f(0.55, 0.0)), 0.45), bell(distance(p, vec2f(-0.55, 0.0)), 0.45), 0.0, 1.0);
}

fn carry_dye(uv: vec2f) -> vec4f {
    var dyes = dye(upstream(uv, seconds())).xy * exp(-seconds() * mix(0.9, 0.08, controls.glow));
    // Dye leaves the nozzle in threads, which is what shows the flow.
    let grain = 0.15 + 1.6 * smoothstep(0.25, 0.75, noise2(centred(uv) * 28.0 + travel.speed));
    for (var number = 0.0; number < 7.0; number += 1.0) {
        let is_main = modulo(number, 2.0) < 1.0;
        let colour = select(vec2f(0.0, 0.9 + audio.mid_smooth), vec2f(0.9 + audio.bass_smooth, 0.0), is_main);
        dyes = mix(dyes, colour * grain * (1.0 + 0.6 * thump()), ease_share(seconds() * jet(centred(uv), number, 0.065).amount, 0.025));
    }
    return vec4f(dyes, 0.0, 1.0);
}

fn scene(uv: vec2f) -> vec3f {
    let ink = inks();
    let seen = 0.5 + (uv - 0.5) * mix(1.0, 0.6, square(controls.zoom)) * (1.0 - 0.025 * thump());
    let dyes = dye(seen).xy;
    let reach = max(vec2f(0.003 / frame.aspect, 0.003), 1.0 / dye_size());
    let slope = vec2f(
        length(dye(seen + vec2f(reach.x, 0.0)).xy) - length(dye(seen - vec2f(reach.x, 0.0)).xy),
        length(dye(seen + vec2f(0.0, reach.y)).xy) - length(dye(seen - vec2f(0.0, reach.y)).xy),
    ) * 0.003 / reach.y;
    let normal = normalize(vec3f(-slope * 30.0 * controls.relief, 0.3 + length(dyes)));
    let lit = 0.15 + 1.5 * square(saturate(dot(normal, vec3f(-0.45, 0.6, 0.66))));

    // Each dye hides the other, so where they meet there is an edge and no grey.
    let levels = dyes * (0.8 + 0.5 * vec2f(audio.bass_smooth, audio.mid_smooth));
    let share = smoothstep(0.25, 0.75, levels.y / (levels.x + levels.y + 1e-4));
    let amount = length(levels);
    let colour = mix(ink.deep * 2.0, palette_sweep(ink, share), smoothstep(0.03, 0.4, amount));
    let folds = mix(colour, ink.hot, 0.15) * 1.2 * smoothstep(0.02, 0.25, length(slope)) * audio.treble_smooth;
    return keep_hue(colour * amount * (0.25 + 0.6 * amount) * lit, 1.6) * (1.0 + 1.6 * thump()) + folds;
}
