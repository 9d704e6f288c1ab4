// Three tiers of plants lean in from the edges. The kick makes them nod and sends light along each
// stem, and bass pushes them further in.
#include "stage.wgsl"

// The most plants in a tier, and parts in a plant. The passes' `instances` follow from them.
const SLOTS = 28u;
const PARTS = 54u;
// The first parts of a plant are its stem, and the rest its pairs of leaflets.
const JOINTS = 10u;

const STEM = 0.0;
const PALM = 1.0;
const FERN = 2.0;

struct Blade {
    position: vec4f,
    // Along it from the stalk, and across it, in lengths.
    local: vec2f,
    // Its kind, its half width, how far its tip bends aside, and the blur of its edge.
    form: vec4f,
    shaded: vec3f,
    sunlit: vec3f,
    // The light at its stalk and at its tip.
    light: vec2f,
}

// The point at the share `s` of an arc of unit length that starts at `angle` and turns by `curl`.
fn arc(angle: f32, curl: f32, s: f32) -> vec2f {
    let half_turn = 0.5 * curl * s;
    return s * (1.0 - half_turn * half_turn / 6.0) * heading(angle + half_turn);
}

fn far_plants(vertex: u32, instance: u32) -> Blade {
    return place(vertex, instance / (PARTS * SLOTS), instance / PARTS % SLOTS, instance % PARTS, false);
}

fn split_leaves(vertex: u32, instance: u32) -> Blade {
    return place(vertex, 1u, instance, 0u, true);
}

fn near_plants(vertex: u32, instance: u32) -> Blade {
    return place(vertex, 2u, instance / PARTS, instance % PARTS, false);
}

fn place(vertex: u32, tier: u32, slot: u32, part: u32, is_split: bool) -> Blade {
    var blade: Blade;
    blade.position = vec4f(2.0, 2.0, 0.0, 1.0);
    let near = 0.5 * f32(tier);
    let dice = random3(slot * 7u + tier * 311u + 5u);
    let more = random3(slot * 13u + tier * 977u + 41u);

    // Sizes follow the shorter side, and a longer edge gets more plants.
    let half_size = vec2f(frame.aspect, 1.0) / min(frame.aspect, 1.0);
    let quarter = half_size.x + half_size.y;
    let slots = min(round(quarter * select(8.0, 4.0, tier == 2u)), f32(SLOTS));
    let grown = smoothstep(0.0, 0.15, mix(0.45, 1.3, controls.density) + select(0.12, 0.0, tier > 0u) - more.z);
    if f32(slot) >= slots || grown <= 0.0 || is_split != (tier == 1u && slot % 3u == 1u) {
        return blade;
    }
    let lap = 4.0 * fract((f32(slot) + 0.5 * dice.x + 0.4 * f32(tier)) / slots);
    let way = quarter * (1.0 - abs(modulo(lap, 2.0) - 1.0));
    let mirror = vec2f(select(1.0, -1.0, lap > 1.0 && lap < 3.0), select(1.0, -1.0, lap > 2.0));
    let edge = vec2f(min(quarter - way, half_size.x), min(way, half_size.y));
    let in_corner = bell(way - half_size.y, 0.75);
    let inward = -normalize(pow(edge / half_size, vec2f(2.0)) + 1e-4) * mirror;
    let root = edge * mirror - inward * 0.12;

    let t = travel.speed;
    let wind = (0.2 + 1.6 * controls.warp) * (sin(0.9 * t + 1.3 * root.x + 3.0 * dice.y) + 0.4 * sin(1.7 * t + 9.0 * dice.z));
    let age = kick_age();
    let nod = controls.punch * sin(13.0 * age + 0.5) * exp(-7.0 * age);
    let hand = select(-1.0, 1.0, dice.y > 0.5);
    let angle = atan2(inward.y, inward.x) + hand * (0.1 + 0.65 * more.x * (1.0 - 0.7 * in_corner)) + 0.05 * wind;
    let curl = hand * (0.45 + 0.5 * dice.z + 0.4 * nod) + 0.16 * wind;
    let reach = mix(0.5, 1.36, controls.zoom) * (0.56 + 0.46 * in_corner) * (0.8 + 0.35 * more.y) * (1.05 - 0.14 * near);
    let size = reach * grown * (1.0 + 0.06 * audio.bass_smooth + 0.05 * nod);
    let kind = select(PALM, FERN, (slot + tier) % 3u == 1u);

    var s = 0.0;
    var start = root;
    var aim = angle;
    var span = size;
    var form = vec3f(kind, 0.0, 0.0);
    var tone = 0.0;
    if is_split {
        s = 0.5;
        aim = angle + 0.3 * curl - 0.4 * hand;
        start = root - 0.02 * inward;
        span = 0.95 * size;
        form = vec3f(kind, 0.46, 0.1 * curl);
    } else if part < JOINTS {
        s = f32(part) / f32(JOINTS);
        start = root + size * arc(angle, curl, s);
        aim = angle + curl * (s + 0.5 / f32(JOINTS));
        span = 1.04 * size / f32(JOINTS);
        form = vec3f(STEM, 0.05 * (1.15 - s), 0.0);
    } else {
        let pairs = select(19.0, 22.0, kind == FERN);
        let pair = f32((part - JOINTS) / 2u);
        if pair >= pairs {
            return blade;
        }
        let side = f32(part % 2u) * 2.0 - 1.0;
        let own = random3(part + PARTS * (slot + SLOTS * tier)) - 0.5;
        s = 0.1 + 0.9 * (pair + 0.25 + 0.2 * side) / (pairs - 0.5);
        start = root + size * arc(angle, curl, s);
        let flutter = controls.warp * 0.09 * sin(2.6 * t - 7.0 * s + 20.0 * dice.x + side) + 0.25 * nod * s;
        if kind == FERN {
            aim = angle + curl * s + side * (1.35 - 0.5 * s * s + flutter + 0.08 * own.x);
            span = size * (0.3 * (1.0 - s) * smoothstep(-0.25, 0.3, s) + 0.03);
            form = vec3f(kind, 0.022 * size / span * (1.2 - 0.7 * s), -0.12 * side);
        } else {
            aim = angle + curl * s + side * (1.1 - 0.98 * s * s + flutter + 0.12 * own.x);
            span = size * (0.17 + 0.2 * sin(2.9 * s)) * (1.0 + 0.2 * own.y);
            form = vec3f(kind, 0.056, 0.12 * (curl - side) + 0.1 * own.z);
        }
        tone = 0.16 * own.z + 0.1 * side * hand;
    }

    // The nearest tier is out of focus and in shade, which gives the frame its depth.
    let pixel = pixel_width() / min(frame.aspect, 1.0);
    let blur = min((0.75 * pixel + select(0.0, 0.022 * controls.glow, tier == 2u)) / span, 2.0);
    let corner = quad_corner(vertex);
    let along = 0.5 + corner.x * (0.5 + blur);
    blade.local = vec2f(along, 0.5 * form.z + corner.y * (form.y + 0.5 * abs(form.z) + 1.5 * blur));
    blade.position = vec4f((start + span * (rotation(aim) * blade.local)) / half_size, 0.0, 1.0);
    blade.form = vec4f(form, blur);

    let ink = inks();
    let dapple = noise2(1.6 * start + vec2f(0.25, 0.15) * t) - 0.5;
    let pulse = 0.1 * thump() + (0.12 + 0.36 * controls.glow) * shock(s, 1.8, 0.3);
    let exposure = controls.sun * array(0.55, 1.4, 0.16)[tier];
    let light = exposure * (0.2 + 0.62 * s + 0.5 * dapple + 0.25 * (more.x - 0.5) + tone + pulse);
    blade.light = light + exposure * vec2f(-0.2, 0.28);
    blade.shaded = linear_to_screen(ink.deep * 1.1 + 0.025 * ink.main) * saturate(4.0 * controls.sun);
    let young = select(0.5 * dice.z, 0.0, is_split);
    blade.sunlit = linear_to_screen(mix(mix(ink.main, 5.0 * ink.deep, 0.5 - young), ink.hot, 0.04));
    return blade;
}

fn lit(blade: Blade, light: f32) -> vec4f {
    let green = mix(blade.shaded * saturate(0.2 + 2.6 * light), blade.sunlit, smoothstep(0.2, 1.0, light));
    return vec4f(green + 0.6 * smoothstep(0.85, 1.7, light) * (1.0 - green) * blade.sunlit, 1.0);
}

fn leaflet(blade: Blade) -> vec4f {
    let kind = round(blade.form.x);
    let blur = blade.form.w;
    let x = saturate(blade.local.x);
    let y = blade.local.y - blade.form.z * x * x;
    let fold = clamp(y / blur, -1.0, 1.0);
    var half_width = blade.form.y;
    var light = mix(blade.light.x, blade.light.y, x);
    var softness = blur;

    if kind == PALM {
        half_width *= 2.55 * sqrt(x) * (1.0 - x);
        light *= 1.0 + 0.22 * fold;
    } else if kind == FERN {
        // Lobes too small to see are evened out.
        let lobes = mix(abs(sin(26.0 * x - 12.0 * abs(y))), 0.64, smoothstep(0.02, 0.07, blur));
        half_width *= sqrt(1.0 - x) * (0.45 + 0.55 * lobes);
        light *= 0.9 + 0.1 * fold + 0.25 * lobes;
        softness *= 1.3;
    } else {
        light *= 1.2;
    }

    return lit(blade, light) * stroke(y, half_width, softness) * stroke(blade.local.x - 0.5, 0.5, blur);
}

fn split_leaf(blade: Blade) -> vec4f {
    let blur = blade.form.w;
    let x = blade.local.x;
    let y = blade.local.y - blade.form.z * x * x;
    // Ribs sweep from the midrib towards the tip, and the leaf is slit between them.
    let side = abs(y);
    let ribs = 7.5 * (x - side * (1.5 * x - 0.35) - 0.5 * side * side) + 0.2 * sign(y);
    let rib_blur = 7.5 * blur * length(vec2f(1.0 - 1.5 * side, 1.5 * x - 0.35 + side));
    let between = fract(ribs) - 0.5;
    let outline = length(vec2f((x - 0.5) * 0.9, side + 0.2 * smoothstep(0.45, 1.2, x))) - 0.45 + 0.1 * between * between;
    let slit = stroke(between, 0.17 * sqrt(saturate((side - 0.15 + 0.08 * x) * 5.0)), rib_blur);
    let hole = stroke(length(vec2f(0.25 * between, side - 0.07)), 0.025 * fade_out(0.55, 0.8, x), blur);
    let veins = max(stroke(abs(between) - 0.5, 0.02, rib_blur), stroke(y, 0.008 * (1.1 - x), blur));
    let relief = 0.16 * clamp(y / blur, -1.0, 1.0) + 0.16 * sin(TAU * ribs) * saturate(9.0 * side);
    let light = mix(blade.light.x, blade.light.y, x) * (0.6 + 0.7 * side + relief + 0.6 * veins);
    return lit(blade, light) * fill(outline, blur) * (1.0 - slit) * (1.0 - hole);
}
