// Runs a preset's composite shader, and turns the picture the engine's way up.
in vec2 milk_position;
uniform float milk_macro_hue, milk_macro_zoom, milk_macro_rotation, milk_macro_warp;

// Where the performer's camera looks. Past the picture's edge it sees a reflection.
vec2 milk_camera(vec2 uv) {
    float turn = milk_macro_rotation * 3.14159265;
    vec2 square = (uv - .5) * milk_aspect.xy * exp2(-milk_macro_zoom);
    square = mat2(cos(turn), -sin(turn), sin(turn), cos(turn)) * square;
    square += .04 * milk_macro_warp * sin(square.yx * 11. + milk_clock.x * vec2(1.3, .9));
    return 1. - abs(mod(square * milk_aspect.zw + .5, 2.) - 1.);
}

// Turns a colour about the axis of greys.
vec3 milk_turn_hue(vec3 colour, float angle) {
    vec3 grey = vec3(dot(colour, vec3(1. / 3.)));
    return grey + (colour - grey) * cos(angle) + cross(vec3(.57735), colour) * sin(angle);
}

void main() {
    milk_uv = vec2(milk_position.x, 1. - milk_position.y);
    if (vec3(milk_macro_zoom, milk_macro_rotation, milk_macro_warp) != vec3(0)) {
        milk_uv = milk_camera(milk_uv);
    }
    milk_uv_orig = milk_uv;
    vec2 square = (milk_uv * 2. - 1.) * milk_aspect.xy;
    milk_rad = length(square) / length(milk_aspect.xy);
    milk_ang = mod(atan(square.y, square.x), 6.28318531);

    vec3 colour = milk_shown(milk_body());
    if (milk_macro_hue != 0.) {
        colour = milk_shown(milk_turn_hue(colour, milk_macro_hue * 6.28318531));
    }
    gl_FragColor = vec4(colour, 1);
}
