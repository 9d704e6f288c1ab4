// Direct3D 9 arithmetic: roots, logarithms and powers take the size of their argument, and
// nothing times infinity is nothing. Without this, one NaN would spread through the feedback.
#define MILK_FUNCTIONS(T) \
    T milk_divide(T a, T b) { return a * clamp(1. / b, -1e18, 1e18); } \
    T milk_fmod(T a, T b) { return a - b * trunc(milk_divide(a, b) * 1.0000002); } \
    T milk_pow(T a, T b) { return pow(max(abs(a), 1e-30), b); } \
    T milk_sqrt(T a) { return sqrt(abs(a)); } \
    T milk_rsqrt(T a) { return inversesqrt(max(abs(a), 1e-30)); } \
    T milk_log(T a) { return log(max(abs(a), 1e-30)); } \
    T milk_log2(T a) { return log2(max(abs(a), 1e-30)); } \
    T milk_log10(T a) { return milk_log(a) * .4342944819; } \
    T milk_asin(T a) { return asin(clamp(a, -1., 1.)); } \
    T milk_acos(T a) { return acos(clamp(a, -1., 1.)); } \
    T milk_saturate(T a) { return clamp(a, 0., 1.); } \
    T milk_clamp(T a, T low, T high) { return min(max(a, low), high); } \
    T milk_round(T a) { return floor(a + .5); } \
    T milk_normalize(T a) { return a * milk_rsqrt(dot(a, a)); } \
    T milk_smoothstep(T low, T high, T a) { \
        T t = milk_saturate(milk_divide(a - low, high - low)); \
        return t * t * (3. - 2. * t); \
    } \
    void milk_sincos(T a, out T sine, out T cosine) { sine = sin(a); cosine = cos(a); }
MILK_FUNCTIONS(float)
MILK_FUNCTIONS(vec2)
MILK_FUNCTIONS(vec3)
MILK_FUNCTIONS(vec4)

// The turns that all of a pixel's loops may still take: an endless loop must not hang the GPU.
int milk_turns = 4096;
