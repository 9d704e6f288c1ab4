// Arrays and structs with no initialiser are zero each time too.
struct Pair { float a, b; };
void mainImage(out vec4 colour, in vec2 p) {
    float sum = 0.;
    for (int k = 0; k < 3; k++) {
        float one = 1., list[2];
        Pair pair;
        sum += (list[1] += one) + (pair.b += one);
    }
    colour = (sum == 6.) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
