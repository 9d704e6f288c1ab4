// Name: Multiply
// Description: Each deck is a stencil for the other: only what is bright in both stays.

vec4 transition(vec2 uv) {
    // White is what a deck fades to here, since it leaves the other unchanged.
    vec3 stencil_a = mix(getFromColor(uv).rgb, vec3(1), smoothstep(.5, 1., progress));
    vec3 stencil_b = mix(vec3(1), getToColor(uv).rgb, smoothstep(0., .5, progress));
    return vec4(stencil_a * stencil_b, 1);
}
