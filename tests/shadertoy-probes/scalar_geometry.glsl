// The geometric functions take scalars too.
void mainImage(out vec4 colour, in vec2 p) {
    float one = 1. + min(iTime, 0.);
    colour = (reflect(3. * one, one) == -3. && abs(normalize(-5. * one) + 1.) < 1e-5 && faceforward(2., one, one) == -2.) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
