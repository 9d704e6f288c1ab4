// Name: Glitch
// Description: The signal tears into sliding blocks with split colour, and locks on to the new deck.

uniform float strength; // = 1, 0..2
uniform float rows; // = 14, 4..60

// Three numbers from 0 up to 1 for a cell.
vec3 dice(vec2 cell, float round_number) {
    uvec3 bits = uvec3(ivec3(cell, round_number) + 4096) * uvec3(0x2c1b3c6du, 0x297a2d39u, 0x1b56c4e9u);
    uint mixed = bits.x ^ bits.y ^ bits.z;
    bits = (mixed ^ mixed >> 16) * uvec3(0x21f0aaadu, 0x735a2d97u, 0x5851f42du);
    return vec3(bits >> 8) / 16777216.;
}

vec4 transition(vec2 uv) {
    float damage = strength * smoothstep(0., .45, min(progress, 1. - progress));
    float round_number = floor(progress * 18.);

    vec3 band = dice(vec2(-1, floor(uv.y * rows)), round_number);
    vec3 line = dice(vec2(-2, floor(uv.y * rows * 9.)), round_number);
    // Each band is cut into blocks of its own width, and some into thinner strips.
    vec2 cell = floor(vec2(uv.x * (2. + 9. * band.x) + band.y, uv.y * rows * (band.z > .6 ? 3. : 1.)));
    vec3 block = dice(cell, round_number);

    float torn = step(1. - .55 * damage, block.x);
    vec2 at = uv;
    at.x += damage * (torn * (block.y - .5) * .35 + step(.9, line.x) * (line.y - .5) * .08);
    vec2 coarse = vec2(ratio, 1) * rows * 3.;
    if (block.x > 1. - .12 * damage) at = (floor(at * coarse) + .5) / coarse;

    bool arrived = block.z < smoothstep(.2, .8, progress);
    vec3 colour;
    for (int channel = 0; channel < 3; channel++) {
        vec2 split = vec2(fract(at.x + float(channel - 1) * damage * (.004 + .025 * torn)), at.y);
        colour[channel] = (arrived ? getToColor(split) : getFromColor(split))[channel];
    }
    if (torn * block.y > .88) colour = colour.gbr * 1.4;
    return vec4(min(colour * (1. - .25 * damage * step(.75, line.z)), 1.), 1);
}
