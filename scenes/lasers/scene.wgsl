// The kick snaps the fans open and fires them. Bass lights the sheet overhead, mid drives the inner
// heads, and treble strobes single beams.
#include "stage.wgsl"

// Where a head points, and how wide its fan is, in one of the show's looks.
fn pose(look: f32, head: f32) -> vec2f {
    let dice = hash23(vec2f(look, 3.0));
    let lean = mix(-0.5, 0.75, dice.x) + (dice.y - 0.4) * 0.45 * head;
    return vec2f(lean * min(head, 1.0), mix(0.16, 0.6, dice.z) + select(0.0, 0.75, head == 0.0));
}

// The light of one head's beams (x) and of the thin veil between them (y).
fn fan(p: vec2f, aim: f32, spread: f32, beams: f32, seed: f32) -> vec2f {
    let q = rotation(-aim) * p;
    let range = length(q);
    let angle = atan2(q.x, q.y + 1e-6);
    let pitch = spread / beams;
    let beam = clamp(round(angle / pitch), -beams, beams);
    let gap = range * min(abs(angle - beam * pitch), 1.0);
    // Beams widen as they come towards the crowd.
    let width = 0.0005 + 0.0022 * range * range;
    let core = stroke(gap, width, pixel_width()) + 0.05 * halo(gap, 5.0 * width) * fade_out(0.0, 0.5 * pitch * range + 1e-4, gap);
    let strobe = step(0.65, hash21(vec2f(beam + 40.0 * seed, 4.0 * audio.beats)));
    let veil = fade_out(spread - 0.004, spread + 0.004, abs(angle));
    return vec2f(core * (1.0 + 4.0 * strobe * audio.treble_smooth), veil) / (0.25 + range);
}

// Smoke, as a flat sheet of light shows it: marbled.
fn marble(p: vec2f, t: f32) -> f32 {
    let swirl = noise2_sloped(0.8 * p + vec2f(0.11 * t, 0.2 * t)).yz;
    let eddy = noise2_sloped(2.1 * p + swirl - 0.15 * t).yz;
    return smoothstep(0.3, 0.85, fbm2(1.3 * p + 0.7 * swirl + 0.2 * eddy, 4));
}

fn scene(uv: vec2f) -> vec3f {
    let ink = inks();
    let t = travel.speed;
    // Under the rig, a polished floor shows it again.
    let over_floor = centred(uv).y + 0.6;
    let gloss = select(1.0, 0.3 * exp(5.0 * over_floor), over_floor < 0.0);
    let p = vec2f(centred(uv).x, abs(over_floor) - 0.05);
    let smoke = marble(centred(uv) * vec2f(0.8, 1.3), t);
    let bars = audio.beats / 4.0;
    let change = smoothstep(0.0, 0.12, fract(bars));
    let beams = floor(mix(1.0, 7.9, controls.density));

    var light = vec3f(0.0);
    for (var unit = -3; unit <= 3; unit++) {
        let head = abs(f32(unit));
        let side = select(1.0, -1.0, unit < 0);
        let q = vec2f(p.x * side - head * mix(0.22, 0.62, controls.zoom), p.y - 0.018 * head * head);
        let look = mix(pose(floor(bars) - 1.0, head), pose(floor(bars), head), change);
        let sweep = controls.warp * 0.7 * sin(0.8 * t + 0.9 * head) * min(head, 1.0);
        let spread = look.y * (0.8 + 0.2 * sin(0.6 * t + head)) * (1.0 + 0.3 * thump());
        let is_resting = head > 0.0 && hash21(vec2f(floor(0.5 * audio.beats), head)) < 0.3;
        let lit = fan(q, look.x + sweep, spread, beams + select(0.0, beams, unit == 0), head);

        let is_inner = unit % 2 != 0;
        let colour = select(ink.main, ink.accent, is_inner);
        let drive = select(0.9 + 3.0 * thump(), 0.9 + 2.6 * audio.mid_smooth + 2.0 * thump(), is_inner);
        let power = drive * select(1.0, 0.04, is_resting);
        let veil = lit.y * (0.25 + smoke) * controls.glow * 0.06;
        let lens = halo(length(q), 0.008) * 6.0 + 0.3 * halo(q.y, 0.004) * exp(-7.0 * abs(q.x));
        light += power * (colour * (lit.x * (0.25 + 1.6 * smoke) + veil) + mix(colour, ink.hot, 0.4) * lens);
    }

    // The sheet runs from the rig to above the crowd's heads.
    let lift = p.y - 0.04 - 0.05 * p.x * sin(0.4 * t);
    let plane = vec2f(p.x, 2.2) / max(lift + 0.12, 0.05);
    let lit_air = smoothstep(0.1, 0.7, lift) * fade_out(1.0, 2.6, abs(plane.x));
    let sheet = marble(plane * 1.1 + vec2f(0.0, 0.3 * t), t);
    let veins = (sheet * sheet + 0.1) * lit_air;
    return gloss * (light + mix(ink.deep * 3.0, ink.accent, sheet) * veins * controls.sheet * (0.06 + 0.7 * audio.bass_smooth));
}
