// A default in the middle of a switch shares a label, and falls through, where it stands.
int pick(int which) {
    int n = 0;
    switch (which) { case 0: n += 1; break; default: case 1: n += 2; case 2: n += 4; }
    return n;
}
void mainImage(out vec4 colour, in vec2 p) {
    int zero = min(iFrame, 0);
    colour = (pick(zero) == 1 && pick(zero + 1) == 6 && pick(zero + 2) == 4 && pick(zero + 9) == 6) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
