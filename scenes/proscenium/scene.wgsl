// The kick fires the sunbursts and sends a glint round the gold. The bulbs chase on the beat, and the
// spectrum sets the length of each ray.
#include "stage.wgsl"

// How far in from the edge the border and its shadow reach.
const DEPTH = 0.28;

// Only the edges and the sunbursts are drawn, so the open middle costs nothing.
struct Piece {
    position: vec4f,
    at: vec2f,
    // A sunburst's own coordinates, from its hub, and the radius of its fan.
    local: vec2f,
    radius: f32,
    body: vec3f,
    bright: vec3f,
    enamel: vec3f,
}

// Sizes follow the shorter side, so the frame fits any screen.
fn half_screen() -> vec2f {
    return vec2f(frame.aspect, 1.0) * mix(1.45, 0.65, controls.zoom) / min(frame.aspect, 1.0);
}

fn pixel_size() -> f32 {
    return 0.75 * pixel_width() * half_screen().y;
}

fn ray_spread(radius: f32) -> f32 {
    return controls.rays * radius * (1.0 + 0.55 * thump());
}

fn piece_at(at: vec2f, local: vec2f, radius: f32) -> Piece {
    let ink = inks();
    // The palette's amber is pushed towards yellow, or it would read as copper.
    let body = linear_to_screen(ink.main * vec3f(0.72, 0.98, 1.0) + 0.02 * ink.hot);
    let enamel = linear_to_screen(ink.deep * (1.0 + 2.0 * thump()));
    return Piece(vec4f(at / half_screen(), 0.0, 1.0), at, local, radius, body, linear_to_screen(ink.hot), enamel);
}

// Four strips, mitred at the corners.
fn place_border(vertex: u32, instance: u32) -> Piece {
    let corner = quad_corner(vertex);
    let side = f32(instance % 2u) * 2.0 - 1.0;
    let signs = select(vec2f(corner.x, side), vec2f(side, corner.x), instance >= 2u);
    return piece_at(signs * (half_screen() - DEPTH * max(corner.y, 0.0)), vec2f(0.0), 0.0);
}

// Two crests, then four corners.
fn place_sunburst(vertex: u32, instance: u32) -> Piece {
    let is_crest = instance < 2u;
    let radius = select(0.29, 0.16, is_crest);
    let reach = radius + (1.5 + 1.1 * controls.warp) * ray_spread(radius) + 0.02;
    let least = vec2f(select(-0.03, -reach, is_crest), -0.03);
    let local = mix(least, vec2f(reach), 0.5 + 0.5 * quad_corner(vertex));
    let hub = (half_screen() - 0.03) * vec2f(f32(!is_crest), 1.0);
    let mirror = vec2f(vec2u(instance / 2u, instance) % 2u) * 2.0 - 1.0;
    return piece_at((hub - local) * mirror, local, radius);
}

// Lays opaque paint on the share `cover` of the pixel.
fn painted(under: vec4f, colour: vec3f, cover: f32) -> vec4f {
    return mix(under, vec4f(colour, 1.0), cover);
}

struct Metal {
    dark: vec3f,
    body: vec3f,
    bright: vec3f,
    // How much of the room's light falls on this part of the frame.
    sheen: f32,
}

fn metal_of(piece: Piece) -> Metal {
    let p = piece.at;
    let half_size = half_screen();
    let t = travel.speed;
    let room = 0.13 * sin(2.3 * p.x + 1.7 * p.y - 0.7 * t) + 0.08 * sin(5.0 * (p.x - p.y) + 0.45 * t);
    let glint = 0.5 * shock(abs(p.x) + half_size.y - abs(p.y), half_size.x + half_size.y, 0.35) + 0.2 * thump();
    return Metal(0.26 * piece.body * piece.body, piece.body, piece.bright, 0.5 + room + glint);
}

// `facing` runs from -1, turned from the light, to 1.
fn polished(metal: Metal, facing: f32) -> vec3f {
    let light = metal.sheen + 0.36 * facing;
    return mix(mix(metal.dark, metal.body, saturate(1.7 * light)), metal.bright, smoothstep(0.55, 1.15, light));
}

// A rounded wire along the line where `gap` is 0.
fn wired(under: vec4f, metal: Metal, gap: f32, half_width: f32, pixel: f32) -> vec4f {
    let across = clamp(gap / (half_width + pixel), -1.0, 1.0);
    return painted(under, polished(metal, 0.6 - 0.6 * across - 1.2 * across * across), stroke(gap, half_width, pixel));
}

// Overlapping scales of three arcs each, in cells one wide.
fn scales(p: vec2f, pixel: f32) -> f32 {
    let row = floor(2.0 * p.y);
    let low = length(vec2f(fract(p.x + 0.5 * row) - 0.5, p.y - 0.5 * row));
    let high = length(vec2f(fract(p.x + 0.5 * row + 0.5) - 0.5, p.y - 0.5 * row - 0.5));
    return stripes(6.0 * select(high, low, low < 0.5), 0.24, 6.0 * pixel);
}

// A ring of pointed rays, each folded along its middle so that one half catches the light.
fn rayed(under: vec4f, metal: Metal, range: f32, place: f32, pitch: f32, reach: f32, pixel: f32) -> vec4f {
    let across = (place - round(place)) * pitch * range;
    let half_width = max(min(0.4 * pitch * range, 0.3 * pitch * (reach - range)), 0.0);
    let facet = clamp(across / pixel, -1.0, 1.0);
    return painted(under, polished(metal, 0.1 + 0.6 * facet), stroke(across, half_width, pixel));
}

// A fan of enamel and gold in a burst of rays.
fn sunburst(piece: Piece) -> vec4f {
    let metal = metal_of(piece);
    let pixel = pixel_size();
    let p = piece.local;
    let radius = piece.radius;
    let range = length(p);
    let spread = ray_spread(radius);
    let pitch = PI / (8.0 * round(mix(2.0, 4.4, controls.density)));
    let place = atan2(p.y, p.x + 1e-6) / pitch;
    let angle = round(place) * pitch;
    let wave = 0.5 + 0.5 * sin(8.0 * angle - 1.3 * travel.speed);
    let level = spectrum(0.05 + 0.7 * abs(cos(2.0 * angle)));
    let is_long = modulo(round(place), 2.0) < 0.5;
    let reach = select(0.9, 1.5, is_long) + controls.warp * (0.7 * wave + 0.8 * level - 0.4);
    var picture = rayed(vec4f(0.0), metal, range, place + 0.5, pitch, radius + 0.5 * spread, pixel);
    picture = rayed(picture, metal, range, place, pitch, radius + reach * spread, pixel);

    let across = (0.5 * place - floor(0.5 * place) - 0.5) * 2.0 * pitch * range;
    let rib = pitch * range - abs(across);
    picture = painted(picture, piece.enamel * (0.1 + 1.1 * square(range / radius)), fill(range - radius, pixel));
    // Each leaf of the fan ends in an arch.
    let spring = 0.78 * radius;
    let arch = length(vec2f(across, max(range - spring, 0.0))) - pitch * min(range, spring);
    picture = painted(picture, vec3f(0.015), fill(-arch, pixel) * fill(range - radius, pixel));
    picture = wired(picture, metal, arch, 0.0022, pixel);
    picture = wired(picture, metal, range - radius, 0.006, pixel);
    picture = painted(picture, vec3f(0.015), fill(range - 0.46 * radius, pixel));
    picture = wired(picture, metal, range - 0.46 * radius, 0.004, pixel);
    let boss = polished(metal, 0.7 * cos(2.0 * place * pitch + travel.speed) + thump());
    return painted(picture, boss, fill(range - 0.36 * radius, pixel));
}

// A row of bulbs from `start` to `end` along x. Gives the gap to the nearest, and how hot it is.
fn bulbs(p: vec2f, start: f32, end: f32) -> vec2f {
    let count = max(round((end - start) * mix(7.0, 15.0, controls.density)), 1.0);
    let pitch = max(end - start, 1e-3) / count;
    let bulb = clamp(round((p.x - start) / pitch), 0.0, count);
    // A filament cools slowly, so the chase does not flicker.
    let age = modulo(audio.beats - bulb, 3.0);
    let gap = length(vec2f(p.x - start - bulb * pitch, p.y));
    return vec2f(gap, (0.16 + exp(-1.3 * age)) * fade_out(0.2, 0.5, gap / pitch) * step(start, end));
}

fn border(piece: Piece) -> vec4f {
    let metal = metal_of(piece);
    let pixel = pixel_size();
    let half_size = half_screen();
    let p = abs(piece.at);
    let q = half_size - p;

    // The opening steps in towards each corner, and under each crest.
    let band = 0.125;
    let past_x = vec3f(q.x - 0.62, q.x - band - 0.04, p.x - 0.36);
    let past_y = vec3f(q.y - band - 0.04, q.y - 0.52, q.y - band - 0.04);
    let straight = min(q.x, q.y) - band;
    let inside = min(straight, dimmest(max(past_x, past_y)));
    // The wires are mitred, but the shadow goes round the steps.
    let x = max(past_x, vec3f(0.0));
    let y = max(past_y, vec3f(0.0));
    let clearance = min(straight, sqrt(dimmest(x * x + y * y)));

    var picture = vec4f(0.0, 0.0, 0.0, 0.55 * controls.lacquer * square(fade_out(0.0, 0.11, clearance)));
    let solid = fill(inside, pixel);
    picture = painted(picture, 0.012 + 0.14 * piece.enamel, solid * controls.lacquer);
    let is_side = q.x < q.y;
    let along = select(vec2f(p.x, q.y), vec2f(p.y, q.x), is_side);
    let inlay = scales(along * 12.0, pixel * 12.0) * fill(0.086 - along.y, pixel);
    picture = painted(picture, polished(metal, -0.3), 0.85 * inlay * solid);
    picture = wired(picture, metal, along.y - 0.086, 0.0025, pixel);
    picture = wired(picture, metal, along.y - 0.016, 0.0025, pixel);
    picture = wired(picture, metal, inside, 0.008, pixel);
    picture = wired(picture, metal, inside - 0.026 - 0.008 * thump(), 0.003, pixel);
    picture = wired(picture, metal, inside - 0.044 - 0.022 * thump(), 0.0013, pixel);

    let ends = select(vec2f(0.23, half_size.x - 0.38), vec2f(0.05, half_size.y - 0.38), is_side);
    let bulb = bulbs(along - vec2f(0.0, 0.051), ends.x, ends.y);
    let heat = bulb.y * (0.85 + 0.4 * thump());
    let glass = mix(metal.body * metal.body * (0.45 + heat), metal.bright + 0.1, smoothstep(0.2, 0.75, heat * (1.2 - 35.0 * bulb.x)));
    picture = painted(picture, glass, fill(bulb.x - 0.015, pixel) * step(ends.x, ends.y));

    let spill = 0.44 * max(metal.sheen - 0.25, 0.0) * square(fade_out(0.0, 0.11, abs(clearance)));
    let light = metal.body * controls.glow * (3.2 * heat * halo(bulb.x, 0.02) + spill);
    return vec4f(picture.rgb + light * (1.0 - saturate(picture.rgb)), picture.a);
}
