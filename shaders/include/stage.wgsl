// What the shipped scenes have in common. It needs the controls `punch` and `palette`.

#include "maths.wgsl"
#include "noise.wgsl"
#include "sdf.wgsl"
#include "colour.wgsl"

// `audio.kick` falls to 1/e in this time.
const KICK_DECAY_SECONDS = 0.14;

fn inks() -> Palette {
    return palette_at(controls.palette);
}

// One pixel, in the units of `centred`.
fn pixel_width() -> f32 {
    return 2.0 / frame.size.y;
}

// The kick, as hard as the performer wants it.
fn thump() -> f32 {
    return audio.kick * controls.punch;
}

// Seconds since the kick, read from how far it has decayed. In silence it is about 2.
fn kick_age() -> f32 {
    return -KICK_DECAY_SECONDS * log(clamp(audio.kick, 1e-6, 1.0));
}

// A front that leaves 0 on each kick and fades as it runs out to `reach`, half a second later.
fn shock(at: f32, reach: f32, width: f32) -> f32 {
    let age = kick_age();
    return controls.punch * bell(at - 2.0 * reach * age, width) * fade_out(0.1, 0.6, age);
}

// Counts beats, but covers most of each step just after the beat.
fn stepped(beats: f32) -> f32 {
    return floor(beats) + 1.0 - pow(1.0 - fract(beats), 4.0);
}

// One star in some of the unit cells of `p`. `pixel` is in the same units.
fn stars(p: vec2f, pixel: f32) -> f32 {
    let star = hash23(p);
    let radius = clamp(pixel, 0.035, 0.2);
    let spot = bell(distance(fract(p), 0.25 + 0.5 * star.xy), radius) * square(0.035 / radius);
    let twinkle = 0.7 + 0.3 * sin(frame.time * (1.0 + 4.0 * star.x) + 40.0 * star.y);
    return spot * twinkle * pow(star.z, 9.0);
}
