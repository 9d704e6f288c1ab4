// Colour spaces and the palettes. Every colour here is linear light unless its name says sRGB.

fn srgb_to_linear(srgb: vec3f) -> vec3f {
    let curved = pow((max(srgb, vec3f(0.0)) + 0.055) / 1.055, vec3f(2.4));
    return select(curved, srgb / 12.92, srgb <= vec3f(0.04045));
}

fn linear_to_srgb(light: vec3f) -> vec3f {
    let curved = 1.055 * pow(max(light, vec3f(1e-6)), vec3f(1.0 / 2.4)) - 0.055;
    return select(curved, light * 12.92, light <= vec3f(0.0031308));
}

// The same two for what a screen can show, from 0 to 1. These fits are within a fiftieth of an 8-bit
// step, and are meant for passes that do little else: they need no power.
fn screen_to_linear(srgb: vec3f) -> vec3f {
    let x = saturate(srgb);
    let curved = 0.0009208 + x * (0.0326063 + x * (0.5208333 + x * (0.6615716 + x * (x * 0.0829393 - 0.2988713))));
    return select(curved, x * (1.0 / 12.92), x <= vec3f(0.04045));
}

fn linear_to_screen(light: vec3f) -> vec3f {
    let x = saturate(light);
    let r = sqrt(sqrt(x));
    let curved = r * (0.1980014 + r * (1.1169887 + r * (r * 0.0781882 - 0.3283555))) - 0.0648227;
    return select(min(curved, vec3f(1.0)), x * 12.92, x <= vec3f(0.0031308));
}

// `hex(0xff5900)` is the web's #ff5900, as linear light.
fn hex(srgb: u32) -> vec3f {
    return srgb_to_linear(vec3f((vec3u(srgb) >> vec3u(16u, 8u, 0u)) & vec3u(255u)) / 255.0);
}

fn luminance(light: vec3f) -> f32 {
    return dot(light, vec3f(0.2126, 0.7152, 0.0722));
}

fn brightest(light: vec3f) -> f32 {
    return max(light.r, max(light.g, light.b));
}

fn dimmest(light: vec3f) -> f32 {
    return min(light.r, min(light.g, light.b));
}

// Hue in turns, saturation and value, to the same space that the value is in.
fn hsv_to_rgb(hsv: vec3f) -> vec3f {
    let pure = saturate(abs(6.0 * fract(hsv.x - vec3f(0.0, 1.0, 2.0) / 3.0) - 3.0) - 1.0);
    return hsv.z * mix(vec3f(1.0), pure, hsv.y);
}

// Turns a colour about the grey axis.
fn rotate_hue(light: vec3f, turns: f32) -> vec3f {
    let axis = vec3f(0.57735027);
    let grey = axis * dot(axis, light);
    let angle = 6.2831853 * turns;
    return grey + (light - grey) * cos(angle) + cross(axis, light) * sin(angle);
}

// Like `mix`, but the colours between stay as saturated and as bright as the two ends.
fn mix_vivid(a: vec3f, b: vec3f, share: f32) -> vec3f {
    let plain = mix(a, b, share);
    let hue = (plain - dimmest(plain)) / max(brightest(plain) - dimmest(plain), 1e-4);
    let ends = mix(vec2f(dimmest(a), brightest(a)), vec2f(dimmest(b), brightest(b)), share);
    return mix(vec3f(ends.x), vec3f(ends.y), hue);
}

// Rolls light off towards `ceiling` without changing its hue. Layers that are added up need this,
// or they end as a white blob.
fn keep_hue(light: vec3f, ceiling: f32) -> vec3f {
    return light / (1.0 + brightest(light) / ceiling);
}

// Four inks that go together.
struct Palette {
    // Dark and saturated, for shadows and haze.
    deep: vec3f,
    main: vec3f,
    // Stands out against `main`.
    accent: vec3f,
    // Nearly white, for cores and flashes.
    hot: vec3f,
}

// 0 blood, 1 ember, 2 gilt, 3 acid, 4 aurora, 5 ice, 6 cobalt, 7 ultraviolet, 8 neon.
fn palette_numbered(number: i32) -> Palette {
    switch number {
        case 0: { return Palette(vec3f(0.16, 0.0, 0.006), vec3f(1.0, 0.008, 0.015), vec3f(0.62, 0.76, 1.0), vec3f(1.0, 0.72, 0.68)); }
        case 1: { return Palette(vec3f(0.18, 0.002, 0.014), vec3f(1.0, 0.09, 0.005), vec3f(1.0, 0.46, 0.03), vec3f(1.0, 0.8, 0.5)); }
        case 2: { return Palette(vec3f(0.0, 0.06, 0.11), vec3f(1.0, 0.38, 0.03), vec3f(0.0, 0.56, 0.7), vec3f(1.0, 0.86, 0.6)); }
        case 3: { return Palette(vec3f(0.0, 0.075, 0.04), vec3f(0.36, 0.9, 0.005), vec3f(0.0, 0.42, 0.8), vec3f(0.88, 1.0, 0.6)); }
        case 4: { return Palette(vec3f(0.012, 0.012, 0.16), vec3f(0.01, 0.9, 0.26), vec3f(0.46, 0.03, 1.0), vec3f(0.68, 1.0, 0.82)); }
        case 5: { return Palette(vec3f(0.0, 0.018, 0.2), vec3f(0.01, 0.42, 1.0), vec3f(0.22, 0.95, 0.9), vec3f(0.72, 0.92, 1.0)); }
        case 6: { return Palette(vec3f(0.003, 0.008, 0.2), vec3f(0.015, 0.14, 1.0), vec3f(1.0, 0.24, 0.015), vec3f(1.0, 0.84, 0.68)); }
        case 7: { return Palette(vec3f(0.022, 0.002, 0.2), vec3f(0.26, 0.025, 1.0), vec3f(1.0, 0.04, 0.3), vec3f(0.88, 0.72, 1.0)); }
        default: { return Palette(vec3f(0.05, 0.002, 0.18), vec3f(1.0, 0.015, 0.3), vec3f(0.01, 0.52, 1.0), vec3f(1.0, 0.74, 0.88)); }
    }
}

// The palette for a knob from 0 to 8. It rests on each whole number and glides between them.
fn palette_at(knob: f32) -> Palette {
    let a = palette_numbered(i32(knob));
    let b = palette_numbered(i32(knob) + 1);
    let share = smoothstep(0.15, 0.85, fract(knob));
    return Palette(
        mix_vivid(a.deep, b.deep, share),
        mix_vivid(a.main, b.main, share),
        mix_vivid(a.accent, b.accent, share),
        mix(a.hot, b.hot, share),
    );
}

// A glow that starts black at 0, passes `deep` and `main`, and is `hot` at 1 and brighter beyond.
fn palette_heat(inks: Palette, heat: f32) -> vec3f {
    let x = max(heat, 0.0);
    let low = mix(inks.deep * 2.5, inks.main, smoothstep(0.1, 0.55, x));
    return mix(low, inks.hot, smoothstep(0.6, 1.3, x)) * x * (0.4 + 1.6 * x);
}

// From `main` at 0 to `accent` at 1, without a grey middle.
fn palette_sweep(inks: Palette, share: f32) -> vec3f {
    let s = saturate(share);
    let shadow = inks.deep / brightest(inks.deep);
    return mix(mix(inks.main, shadow, s), mix(shadow, inks.accent, s), s);
}
