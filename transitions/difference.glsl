// Name: Difference
// Description: Black where the decks agree, inverted colour where they do not.

vec4 transition(vec2 uv) {
    vec2 level = smoothstep(0., .5, vec2(1. - progress, progress));
    return vec4(abs(getFromColor(uv).rgb * level.x - getToColor(uv).rgb * level.y), 1);
}
