// Name: Wipe
// Description: A bar of glass sweeps across, bending and splitting the light at its edge.

uniform float angle; // = 20, -180..180
uniform float width; // = 0.22, 0.01..1
uniform float glass; // = 0.7, 0..1

vec4 transition(vec2 uv) {
    vec2 aspect = vec2(ratio, 1);
    vec2 direction = vec2(cos(radians(angle)), sin(radians(angle)));
    float reach = .5 * dot(abs(direction), aspect) + width;
    // From -1, behind the bar, to 1, ahead of it.
    float across = (dot((uv - .5) * aspect, direction) - (2. * progress - 1.) * reach) / width;
    float inside = max(1. - across * across, 0.);
    vec2 bend = direction / aspect * across * inside * inside * width * glass * 1.6;

    vec3 sum = vec3(0), total = vec3(0);
    for (int i = 0; i < 8; i++) {
        float hue = float(i) / 7.;
        vec3 weight = max(1. - abs(hue - vec3(0, .5, 1)) * 2., .02);
        vec2 at = uv - bend * (.75 + .5 * hue);
        float seam = smoothstep(-.06, .06, across + (hue - .5) * .1 * glass);
        sum += weight * mix(getToColor(at).rgb, getFromColor(at).rgb, seam);
        total += weight;
    }
    vec3 colour = sum / total;
    float glint = glass * inside * (.8 * exp(-abs(across) * 30.) + .2 * exp(-abs(across) * 5.));
    return vec4(colour + (1. - colour) * glint, 1);
}
