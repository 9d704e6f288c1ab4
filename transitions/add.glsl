// Name: Add
// Description: Both decks at full strength in the middle, their light summed.

vec4 transition(vec2 uv) {
    vec3 from = pow(max(getFromColor(uv).rgb, 0.), vec3(2.2));
    vec3 to = pow(max(getToColor(uv).rgb, 0.), vec3(2.2));
    vec2 level = smoothstep(0., .5, vec2(1. - progress, progress));
    return vec4(pow(min(from * level.x + to * level.y, 1.), vec3(1. / 2.2)), 1);
}
