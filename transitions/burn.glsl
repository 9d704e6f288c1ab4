// Name: Burn
// Description: The old picture scorches, catches along a glowing edge and burns away.

uniform float scale; // = 3, 1..12
uniform vec3 ember; // = vec3(1, 0.36, 0.08), colour

float lattice(ivec2 cell) {
    uint bits = uint(cell.x) * 0x9e3779b1u ^ uint(cell.y) * 0x7feb352du;
    bits = (bits ^ bits >> 15) * 0x846ca68bu;
    return float(bits >> 8) / 16777216.;
}

// Paper: broad patches, with fibres down to a few pixels.
float paper(vec2 p) {
    float sum = 0., weight = .5;
    for (int octave = 0; octave < 6; octave++) {
        ivec2 cell = ivec2(floor(p));
        vec2 f = smoothstep(0., 1., fract(p));
        float below = mix(lattice(cell), lattice(cell + ivec2(1, 0)), f.x);
        float above = mix(lattice(cell + ivec2(0, 1)), lattice(cell + 1), f.x);
        sum += weight * mix(below, above, f.y);
        p = mat2(1.7, 1.2, -1.2, 1.7) * p + 11.;
        weight *= .5;
    }
    return sum;
}

vec4 transition(vec2 uv) {
    vec2 p = (uv - .5) * vec2(ratio, 1);
    float fuel = clamp(1.2 * paper(p * scale + 40.) + .35 * length(p) - .28, 0., 1.);
    // Positive where the paper still stands. The front crosses the common values slowly.
    float centred = 2. * progress - 1.;
    float ahead = fuel - (.5 + centred * (.42 + .3 * centred * centred));
    float heat = 1. - smoothstep(0., .2, abs(ahead));

    vec2 shimmer = .012 * heat * heat * sin(fuel * 70. + vec2(0, 2));
    vec3 old = getFromColor(uv + shimmer).rgb;
    vec3 scorched = old * mix(vec3(1), ember * .5, heat) * smoothstep(0., .07, ahead);
    vec3 fresh = getToColor(uv).rgb * (1. - .5 * heat * heat);
    vec3 colour = mix(fresh, scorched, smoothstep(-.004, .004, ahead));

    float glow = heat * (6. * exp(-abs(ahead) * 110.) + .7 * exp(-abs(ahead) * 22.));
    return vec4(mix(vec3(1), colour, exp(-glow * ember)), 1);
}
