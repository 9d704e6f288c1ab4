// Empty arguments, pasting, continued lines, and a macro that names itself.
#define SIGNED(sign, x) sign x
#define MINUS -1
#define JOIN(a, b) a##b
#define TWICE(x) (2 * \
    (x))
#define CALL(f) f(3)
#if __VERSION__ >= 300 && !defined(UNSET) && (1 << 3) - 2 * 4 == 0
const int value = 3;
#elif 1 / 0
#error not this branch
#endif
#define value (value + 1)
void mainImage(out vec4 colour, in vec2 p) {
    colour = (SIGNED(, 2) == 2 && SIGNED(-, MINUS) == 1 && JOIN(val, ue) == 4 && CALL(TWICE) == 6) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
