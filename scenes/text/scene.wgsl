// Each glyph is a quad that reads its own distance field, so only the pixels near the words cost
// anything. Lengths are in letter heights, from the bottom left of the frame.

// How far the backing stands out from a line's capitals.
const PADDING = vec2f(0.4, 0.42);
const PAGE_SECONDS = 4.0;
const SHADOW_BLUR = 0.22;

struct Letter {
    position: vec4f,
    // In the glyph's line.
    p: vec2f,
    glyph: u32,
}

struct Backing {
    position: vec4f,
    // From its middle.
    p: vec2f,
    half: vec2f,
}

fn frame_extent() -> vec2f {
    return vec2f(frame.aspect, 1.0) / controls.size;
}

fn is_ticker() -> bool {
    return controls.ticker > 0.5;
}

fn swell() -> f32 {
    return 1.0 + 0.05 * controls.punch * audio.kick;
}

fn pixel() -> f32 {
    return 1.0 / (controls.size * frame.size.y * swell());
}

fn outline_width() -> f32 {
    return 0.16 * controls.outline;
}

// The lines on air: the first, and how many. Those that do not fit take turns, a page at a time.
fn page() -> vec2f {
    let room = (1.0 - 2.0 * MARGIN) * frame_extent().y - 1.0 - 2.0 * PADDING.y;
    let most = max(floor(room / PITCH) + 1.0, 1.0);
    let pages = max(ceil((uniforms.text_lines - 0.5) / most), 1.0);
    let first = most * f32(u32(abs(uniforms.text_age) / PAGE_SECONDS) % u32(pages));
    return vec2f(first, min(most, uniforms.text_lines - first));
}

// The middle of the lines on air, at the side that they are aligned to.
fn anchor() -> vec2f {
    let half_height = 0.5 * (1.0 + (page().y - 1.0) * PITCH) + PADDING.y;
    // A ticker's band may lie along the very edge.
    let margin = select(MARGIN, 0.0, is_ticker()) * frame_extent();
    let inset = margin + vec2f(PADDING.x * controls.backing, half_height);
    return mix(inset, frame_extent() - inset, vec2f(0.5 * f32(controls.align), controls.elevation));
}

// Where a line begins, from the anchor.
fn line_start(line: u32) -> vec2f {
    let rows_up = 0.5 * (page().y - 1.0) - (f32(line) - page().x);
    return vec2f(-0.5 * f32(controls.align) * line_widths[line], rows_up * PITCH - 0.5);
}

// A line of another page gets no area.
fn to_clip(at: vec2f, line: u32) -> vec4f {
    let row = f32(line) - page().x;
    return vec4f(select(vec2f(2.0), 2.0 * at / frame_extent() - 1.0, row >= 0.0 && row < page().y), 0.0, 1.0);
}

// `reach` is how far from the ink it draws.
fn place(vertex: u32, copy: u32, reach: f32, shift: vec2f) -> Letter {
    let glyph = glyphs[vertex / 6u];
    let middle = 0.5 * (glyph.low + glyph.high);
    let half = glyph.high - middle - max(GLYPH_REACH - reach - pixel(), 0.0);
    let p = middle + half * quad_corner(vertex);
    var at = anchor() + (line_start(glyph.line) + p + shift) * swell();
    if is_ticker() {
        // The first copy is the one that is leaving. Each letter swells in its place, so the crawl stays even.
        let start = MARGIN * frame_extent().x - uniforms.crawl + (f32(copy) - 1.0) * (uniforms.text_width + TICKER_GAP);
        at.x = start + middle.x + (p.x - middle.x + shift.x) * swell();
    }
    return Letter(to_clip(at, glyph.line), p, vertex / 6u);
}

fn place_fill(vertex: u32, copy: u32) -> Letter {
    return place(vertex, copy, 0.0, vec2f(0.0));
}

fn place_outline(vertex: u32, copy: u32) -> Letter {
    return place(vertex, copy, outline_width(), vec2f(0.0));
}

fn place_shadow(vertex: u32, copy: u32) -> Letter {
    return place(vertex, copy, outline_width() + SHADOW_BLUR, vec2f(0.0, -0.06));
}

fn place_backing(vertex: u32) -> Backing {
    let line = vertex / 6u;
    let ink = vec2f(line_widths[line], 1.0);
    var half = (0.5 * ink + PADDING) * f32(ink.x > 0.0);
    var middle = anchor() + (line_start(line) + 0.5 * ink) * swell();
    if is_ticker() {
        half.x = frame_extent().x + 1.0;
        middle.x = 0.0;
    }
    let p = (half + pixel()) * quad_corner(vertex);
    return Backing(to_clip(middle + p * swell(), line), p, half);
}

fn distance_to(letter: Letter) -> f32 {
    return glyph_distance(glyphs[letter.glyph], letter.p);
}

// The share of a pixel that lies inside an edge.
fn inside(distance: f32) -> f32 {
    return saturate(0.5 - distance / pixel());
}

fn premultiplied(colour: vec4f) -> vec4f {
    return vec4f(colour.rgb, 1.0) * colour.a;
}

// What lies behind a letter must not show through one that is hollow.
fn unless_hollow(distance: f32) -> f32 {
    return 1.0 - inside(distance) * (1.0 - controls.colour.a);
}

fn shade_fill(letter: Letter) -> vec4f {
    return premultiplied(controls.colour) * inside(distance_to(letter));
}

fn shade_outline(letter: Letter) -> vec4f {
    let distance = distance_to(letter);
    // Under the letter's soft edge, one thinner than a pixel would darken more than its share.
    let strength = saturate(2.0 * outline_width() / pixel());
    return premultiplied(controls.outline_colour) * inside(distance - outline_width()) * unless_hollow(distance) * strength;
}

fn shade_shadow(letter: Letter) -> vec4f {
    let fall = 1.0 - smoothstep(-0.6 * SHADOW_BLUR, SHADOW_BLUR, distance_to(letter) - outline_width());
    return vec4f(0.0, 0.0, 0.0, controls.shadow * fall * controls.colour.a);
}

fn shade_backing(backing: Backing) -> vec4f {
    const RADIUS = 0.12;
    let beyond = abs(backing.p) - backing.half + RADIUS;
    let distance = length(max(beyond, vec2f(0.0))) + min(max(beyond.x, beyond.y), 0.0) - RADIUS;
    return premultiplied(controls.backing_colour) * inside(distance) * f32(backing.half.y > 0.0);
}
