// Name: Zoom
// Description: The camera dives into the old picture and lands in the new, in streaks of light.

uniform float strength; // = 1, 0..2
uniform float twist; // = 0.3, -2..2
uniform vec2 centre; // = vec2(0.5), 0..1

const int TAPS = 20;

// `depth` is the logarithm of the magnification. The picture is mirrored beyond its edges.
vec2 seen_from(vec2 uv, float depth) {
    vec2 aspect = vec2(ratio, 1);
    float c = cos(depth * twist), s = sin(depth * twist);
    vec2 at = mat2(c, s, -s, c) * ((uv - centre) * aspect) * exp(-depth) / aspect + centre;
    return 1. - abs(1. - mod(at, 2.));
}

vec4 transition(vec2 uv) {
    float speed = pow(4. * progress * (1. - progress), 3.);
    float leaving = 4. * pow(progress, 3.), arriving = -4. * pow(1. - progress, 3.);
    // The middle arrives first, as through a tunnel.
    float radius = min(length((uv - centre) * vec2(ratio, 1)), 1.);
    float arrived = smoothstep(.36, .56, progress - .12 * radius);
    // Each pixel starts its streak at another place, which turns ghost images into fine grain.
    float offset = fract(dot(gl_FragCoord.xy, vec2(.7548777, .5698403)));

    vec3 light = vec3(0), total = vec3(0);
    for (int tap = 0; tap < TAPS; tap++) {
        float along = (float(tap) + offset) / float(TAPS);
        float trail = (along - .5) * .55 * speed;
        vec3 seen = vec3(0);
        if (arrived < 1.) seen += (1. - arrived) * getFromColor(seen_from(uv, (leaving + trail) * strength)).rgb;
        if (arrived > 0.) seen += arrived * getToColor(seen_from(uv, (arriving + trail) * strength)).rgb;
        vec3 weight = vec3(1.15 - along, .65, .15 + along);
        light += weight * seen * seen;
        total += weight;
    }
    return vec4(min(sqrt(light / total * (1. + .8 * speed * strength)), 1.), 1);
}
