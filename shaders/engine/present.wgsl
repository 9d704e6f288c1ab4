// From the show's picture to the screen: fit, keystone, masks, the one flip, and dither.

struct Present {
    // From the screen, with y up, to the keystoned frame.
    to_frame: mat3x3f,
    // From that frame to the picture.
    to_picture: mat3x3f,
    // Left, bottom, right and top.
    masks: vec4f,
    mask_softness: f32,
    brightness: f32,
    dither: f32,
    // 0 for a target that takes encoded colour; else the light, against white, that it can reach.
    headroom: f32,
}

@group(0) @binding(0) var picture: texture_2d<f32>;
@group(0) @binding(1) var linear: sampler;
@group(1) @binding(0) var<uniform> present: Present;

fn inside(uv: vec2f) -> f32 {
    let edge = saturate(min(uv, 1.0 - uv) / max(fwidth(uv), vec2f(1e-6)) + 0.5);
    return edge.x * edge.y;
}

fn shown(uv: vec2f) -> vec3f {
    return dimmed(textureSampleLevel(picture, linear, uv, 0.0).rgb);
}

fn in_range(colour: vec3f) -> vec3f {
    let is_nan = (bitcast<vec3u>(colour) & vec3u(0x7fffffffu)) > vec3u(0x7f800000u);
    return saturate(select(colour, vec3f(0.0), is_nan));
}

fn dimmed(colour: vec3f) -> vec3f {
    return in_range(colour) * present.brightness;
}

fn dithered(colour: vec3f, pixel: vec2f) -> vec4f {
    // Under half a step, so that black stays black and a level that fits 8 bits stays itself.
    let noise = fract(52.9829189 * fract(dot(pixel, vec2f(0.06711056, 0.00583715)))) - 0.5;
    return vec4f(colour + noise * present.dither * (0.84 / 255.0), 1.0);
}

fn as_light(colour: vec3f) -> vec4f {
    let light = select(pow((colour + 0.055) / 1.055, vec3f(2.4)), colour / 12.92, colour <= vec3f(0.04045));
    // Only highlights use the headroom; the rest looks as on any screen.
    let highlight = saturate(max(light.r, max(light.g, light.b)) * 2.0 - 1.0);
    return vec4f(light * mix(1.0, present.headroom, highlight * highlight * highlight), 1.0);
}

fn line(distance: f32, pixels: f32) -> f32 {
    return saturate(pixels * 0.5 + 0.5 - abs(distance) / max(fwidth(distance), 1e-6));
}

// A grid and a circle for geometry, ramps for levels, and a red corner to tell a flip by.
fn test_card(uv: vec2f, size: vec2f) -> vec3f {
    let p = (uv - 0.5) * vec2f(size.x / size.y, 1.0);
    var colour = vec3f(0.12);
    let grid = fract(p * 10.0 + 0.5) - 0.5;
    let thin = saturate(1.0 - abs(grid) / max(fwidth(p * 10.0), vec2f(1e-6)));
    colour = mix(colour, vec3f(0.5), max(thin.x, thin.y));
    let across = p.x / 0.8 + 0.5;
    if abs(p.x) < 0.4 && abs(p.y) < 0.2 {
        let bar = 7u - u32(across * 8.0);
        let bars = vec3f(f32(bar >> 1u & 1u), f32(bar >> 2u & 1u), f32(bar & 1u));
        let greys = select(across, floor(across * 11.0) / 10.0, p.y < -0.1);
        colour = select(vec3f(greys), bars, p.y > 0.0);
    }
    if uv.x * size.x / size.y + (1.0 - uv.y) < 0.2 {
        colour = vec3f(1.0, 0.0, 0.0);
    }
    let border = max(line(0.5 - abs(uv.x - 0.5), 6.0), line(0.5 - abs(uv.y - 0.5), 6.0));
    return mix(colour, vec3f(1.0), max(border, line(length(p) - 0.47, 2.0)));
}

fn picture_uv(frame: vec2f) -> vec2f {
    return (present.to_picture * vec3f(frame, 1.0)).xy;
}

struct Placed {
    uv: vec2f,
    visible: f32,
}

fn place(screen: vec2f) -> Placed {
    let projected = present.to_frame * vec3f(screen.x, 1.0 - screen.y, 1.0);
    let frame = projected.xy / projected.z;
    let past_masks = (vec4f(frame, 1.0 - frame) - present.masks) / max(present.mask_softness, 1e-5);
    let open = select(smoothstep(vec4f(0.0), vec4f(1.0), past_masks), vec4f(1.0), present.masks == vec4f(0.0));
    let uv = picture_uv(frame);
    let visible = inside(frame) * inside(uv) * open.x * open.y * open.z * open.w;
    return Placed(uv, select(0.0, visible, projected.z > 0.0));
}

// With no keystone, mask or bars there is far less to do.
@fragment
fn plain(@builtin(position) pixel: vec4f, @location(0) screen: vec2f) -> @location(0) vec4f {
    return dithered(shown(picture_uv(vec2f(screen.x, 1.0 - screen.y))), pixel.xy);
}

// And less again with a texel for each pixel, the usual way up.
@fragment
fn exact(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let texel = vec2i(i32(pixel.x), i32(textureDimensions(picture).y) - 1 - i32(pixel.y));
    return dithered(dimmed(textureLoad(picture, texel, 0).rgb), pixel.xy);
}

@fragment
fn placed(@builtin(position) pixel: vec4f, @location(0) screen: vec2f) -> @location(0) vec4f {
    let at = place(screen);
    return finish(shown(at.uv) * at.visible, pixel.xy);
}

@fragment
fn card(@builtin(position) pixel: vec4f, @location(0) screen: vec2f) -> @location(0) vec4f {
    let at = place(screen);
    let colour = test_card(at.uv, vec2f(textureDimensions(picture)));
    return finish(colour * present.brightness * at.visible, pixel.xy);
}

fn finish(colour: vec3f, pixel: vec2f) -> vec4f {
    if present.headroom > 0.0 {
        return as_light(colour);
    }
    return dithered(colour, pixel);
}
