// Name: Luma key
// Description: The new picture shows through the shadows of the old, and its highlights go last.

uniform float softness; // = 0.15, 0.01..1
uniform bool highlights_first; // = false

vec4 transition(vec2 uv) {
    vec4 from = getFromColor(uv);
    float luma = clamp(dot(from.rgb, vec3(.2126, .7152, .0722)), 0., 1.);
    float key = highlights_first ? 1. - luma : luma;
    // Most of a scene is dark, so the threshold lingers in the shadows.
    float threshold = (highlights_first ? sqrt(progress) : progress * sqrt(progress)) * (1. + softness);
    return mix(from, getToColor(uv), smoothstep(0., softness, threshold - key));
}
