// Every rate is for a second, so the trail is as long at any frame rate.
#include "alpha.wgsl"
#include "colour.wgsl"
#include "maths.wgsl"

fn time_of_day() -> f32 {
    return frame.date.w;
}

fn feed(uv: vec2f) -> vec4f {
    let seconds = frame.real_delta;
    let stretch = vec2f(frame.aspect, 1.0);
    let zoom = exp(-seconds * controls.zoom * (1.0 + controls.pump * audio.kick));
    let at = rotation(-controls.spin * seconds) * ((uv - 0.5) * stretch) * zoom / stretch + 0.5;
    let inside = saturate((0.5 - abs(at - 0.5)) * frame.size + 0.5);
    // What it held when it was switched off must not flash up when it is switched on again.
    let is_fresh = abs(time_of_day() - last_drawn_at(vec2i(0)).r) < 1.1;
    let past = echo(at) * inside.x * inside.y * f32(is_fresh);

    let turned = max(rotate_hue(past.rgb, controls.hue * seconds), vec3f(0.0));
    // The straight part of the decay brings a trail all the way to black.
    let spent = seconds / max(controls.length * frame.amount, 1e-4);
    let peak = max((brightest(past.rgb) + 0.1) * exp(-2.4 * spent) - 0.1, 0.0);
    // The alpha fades in step with the colour, or a dark trail would outlast the bright one.
    let trail = vec4f(turned * peak / max(brightest(turned), 1e-4), past.a * peak / max(brightest(past.rgb), 1e-4));
    return with_layer_alpha(max(saturate(input(uv)), trail));
}
