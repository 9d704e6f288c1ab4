// Runs a preset's warp shader. The canvas has its top in row 0, as Direct3D has.
in vec2 milk_position;
uniform sampler2D milk_mesh, milk_canvas;
uniform float milk_macro_decay;

vec2 milk_source(ivec2 point) {
    return texelFetch(milk_mesh, point, 0).xy;
}

void main() {
    ivec2 cells = textureSize(milk_mesh, 0) - 1;
    vec2 place = milk_position * vec2(cells);
    ivec2 cell = min(ivec2(place), cells - 1);
    vec2 part = place - vec2(cell);
    milk_uv = mix(
        mix(milk_source(cell), milk_source(cell + ivec2(1, 0)), part.x),
        mix(milk_source(cell + ivec2(0, 1)), milk_source(cell + 1), part.x),
        part.y);
    milk_uv_orig = milk_position;
    vec2 square = (milk_position * 2. - 1.) * milk_aspect.xy;
    milk_rad = length(square);
    milk_ang = atan(-square.y, square.x);

    vec3 colour = milk_shown(milk_body());
    // Longer trails keep a part of the old picture. A gain would burn out a preset that never fades.
    if (milk_macro_decay > 0.) {
        vec3 old = textureLod(milk_canvas, milk_uv, 0.).rgb;
        colour = max(colour, old * (1. - .2 * (1. - milk_macro_decay) * (1. - milk_macro_decay)) * min(milk_macro_decay * 8., 1.) - .0025);
    } else {
        colour *= 1. + .15 * milk_macro_decay;
    }
    gl_FragColor = vec4(colour, 1);
}
