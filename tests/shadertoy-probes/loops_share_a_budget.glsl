// An endless loop ends. The budget is cut short here, since a driver may have a limit of its own.
void mainImage(out vec4 colour, in vec2 p) {
    lumadeck_limit_rounds(100);
    int rounds = 0;
    for (int i = 0; i < 4; i++) { rounds++; i = 0; }
    for (;;) rounds++;
    while (iTime > -1.) rounds++;
    colour = (rounds == 99) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
