// A constant may call any built-in function, and the larger inverses are right.
const mat2 HALF = inverse(mat2(2));
const float TWICE = HALF[0][0] * 2. + sinh(0.);
const int COUNT = int(sqrt(4.));
const float TABLE[COUNT] = float[](1., 2.);
void mainImage(out vec4 colour, in vec2 p) {
    mat4 m = mat4(2, 1, 0, 3, -1, 4, 2, 1, 5, 0, 3, -2, 1, 2, -3, 6);
    vec4 v = vec4(1, 2, 3, 4);
    float error4 = distance(inverse(m) * (m * v), v);
    float error3 = distance(inverse(mat3(m)) * (mat3(m) * v.xyz), v.xyz);
    colour = (abs(TWICE - 1.) < 1e-5 && TABLE.length() == 2 && error4 < 1e-4 && error3 < 1e-4) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
