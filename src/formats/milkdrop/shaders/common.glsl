// What both of a preset's shaders are given, beside the uniforms.
vec2 milk_uv, milk_uv_orig;
float milk_rad, milk_ang;

vec3 milk_shown(vec3 colour) {
    return clamp(mix(colour, vec3(0), isnan(colour)), 0., 1.);
}

vec3 milk_hue_shader() {
    vec4 corners = vec4(milk_uv.x, 1. - milk_uv.x, milk_uv.x, 1. - milk_uv.x) * vec4(milk_uv.yy, 1. - milk_uv.yy);
    return vec3(dot(corners, milk_reds), dot(corners, milk_greens), dot(corners, milk_blues));
}

vec3 milk_chances(vec4 chance, float number) {
    return fract(chance.xyz * (17. + number * 7.3) + chance.w * number);
}

// A turn about each axis, each at its own rate, and a small shift.
mat4x3 milk_rotation(vec4 chance, float number, float rate) {
    vec3 rates = milk_chances(chance.yzwx, number) * 2. - 1.;
    vec3 angles = milk_chances(chance, number) * 6.28318531 + rates * rate * milk_clock.x;
    vec3 s = sin(angles), c = cos(angles);
    mat3 turn = mat3(c.z, s.z, 0, -s.z, c.z, 0, 0, 0, 1) * mat3(c.y, 0, -s.y, 0, 1, 0, s.y, 0, c.y)
        * mat3(1, 0, 0, 0, c.x, s.x, 0, -s.x, c.x);
    return mat4x3(turn[0], turn[1], turn[2], milk_chances(chance.wxyz, number) * 2. - 1.);
}
