// Name: Liquid
// Description: The two pictures are stirred into each other like marbling ink, and settle.

uniform float swirl; // = 1, 0..2
uniform float scale; // = 2.4, 0.5..8

// Shears in turning directions. Each keeps area, so the picture folds without bunching up.
vec2 stir(vec2 p, float amount) {
    vec2 direction = vec2(.8, .6);
    float frequency = scale;
    for (int fold = 0; fold < 7; fold++) {
        float phase = dot(p, direction) * frequency + float(fold) * 2.1 + progress * 2.5;
        p += vec2(-direction.y, direction.x) * sin(phase) * amount / frequency;
        direction = mat2(-.42, .9075, -.9075, -.42) * direction;
        frequency *= 1.42;
    }
    return p;
}

vec2 mirrored(vec2 uv) {
    return 1. - abs(1. - mod(uv, 2.));
}

vec4 transition(vec2 uv) {
    vec2 aspect = vec2(ratio, 1);
    vec2 p = (uv - .5) * aspect;
    float eased = smoothstep(0., 1., progress);
    vec3 from = getFromColor(mirrored(stir(p, swirl * eased) / aspect + .5)).rgb;
    vec3 to = getToColor(mirrored(stir(p, swirl * (1. - eased)) / aspect + .5)).rgb;

    vec2 ink = stir(p, .5 + .4 * swirl);
    float height = .5 + .3 * sin(ink.y * scale * 1.6) + .2 * sin(ink.x * scale * 1.1);
    float depth = progress * 1.3 - .15 - height;
    float edge = min(fwidth(height) + .004, .1);
    vec3 colour = mix(from, to, smoothstep(-edge, edge, depth));

    // The new ink stands a little proud: a shadow outside its edge, a wet highlight inside.
    float shadow = smoothstep(-.14, 0., depth) * (1. - smoothstep(-edge, edge, depth));
    float shine = smoothstep(0., .015, depth) * (1. - smoothstep(.015, .07, depth));
    return vec4(colour * (1. - .55 * shadow * shadow) + (1. - colour) * .28 * shine, 1);
}
