// Infinity may be a constant, alone or in a vector.
const float FAR = 1. / 0.;
vec2 corner(float x) { return vec2(1, -FAR) + x; }
void mainImage(out vec4 colour, in vec2 p) {
    colour = (iTime < FAR && isinf(corner(iTime).y) && corner(iTime).y < 0.) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
