// Name: Screen
// Description: Two projectors on one wall: brighter than either deck, and never clipped.

vec4 transition(vec2 uv) {
    vec3 from = getFromColor(uv).rgb * smoothstep(0., .5, 1. - progress);
    vec3 to = getToColor(uv).rgb * smoothstep(0., .5, progress);
    return vec4(from + to - from * to, 1);
}
