// How long the lamp has been on after `flashes` periods.
fn time_lit(flashes: f32) -> f32 {
    return floor(flashes) * controls.length + min(fract(flashes), controls.length);
}

// The share of this frame for which the lamp is on, so that no flash falls between two frames.
fn lamp() -> f32 {
    if controls.every == EVERY_KICK {
        return smoothstep(0.0, 0.1, audio.kick - 0.9 * (1.0 - controls.length));
    }
    let now = audio.beat_phase * f32(controls.every);
    let span = max(frame.real_delta * audio.bpm / 60.0 * f32(controls.every), 1e-3);
    return saturate((time_lit(now + span) - time_lit(now)) / span);
}

fn effect(uv: vec2f) -> vec3f {
    let colour = saturate(input(uv).rgb);
    var strobed = mix(colour, controls.colour, lamp());
    if controls.style == STYLE_GATE {
        let overexposed = 1.0 - (1.0 - colour) * (1.0 - colour);
        strobed = overexposed * controls.colour * lamp();
    } else if controls.style == STYLE_INVERT {
        strobed = mix(colour, (1.0 - colour) * controls.colour, lamp());
    }
    return mix(colour, strobed, frame.amount);
}
