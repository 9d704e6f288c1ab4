// What `typeset` offers a shader. Each paragraph is one declaration. Lengths are in letter heights,
// from the left end of a line's baseline, with y up. src/media/text fills the buffers.

const GLYPH_REACH = 0.4;

// `low` and `high` are the corners of its ink, with `GLYPH_REACH` round it.
struct Glyph {
    low: vec2f,
    high: vec2f,
    texels: vec2u,
    first_texel: u32,
    line: u32,
}

fn glyph_texel(index: u32) -> f32 {
    let pair = glyph_fields[index / 2u];
    return f32(bitcast<i32>(pair << (16u - 16u * (index % 2u))) >> 16u);
}

// From `p` to the glyph's outline, up to `GLYPH_REACH`. Negative inside.
fn glyph_distance(glyph: Glyph, p: vec2f) -> f32 {
    let last = vec2f(glyph.texels - 1u);
    let place = saturate((p - glyph.low) / (glyph.high - glyph.low)) * last;
    let texel = min(floor(place), last - 1.0);
    let below = glyph.first_texel + u32(texel.y) * glyph.texels.x + u32(texel.x);
    let above = below + glyph.texels.x;
    let left = vec2f(glyph_texel(below), glyph_texel(above));
    let right = vec2f(glyph_texel(below + 1u), glyph_texel(above + 1u));
    let rows = mix(left, right, place.x - texel.x);
    return mix(rows.x, rows.y, place.y - texel.y) * (GLYPH_REACH / 32767.0);
}
