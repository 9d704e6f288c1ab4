// What ISF gives both stages. The `vv_` names are version 1's.

#define __VERSION__ 330
#define vv_FragNormCoord isf_FragNormCoord
#define vv_vertShaderInit isf_vertShaderInit

uniform int PASSINDEX, FRAMEINDEX;
uniform vec2 RENDERSIZE;
uniform float TIME, TIMEDELTA;
uniform vec4 DATE;
uniform bool lumadeck_is_output, lumadeck_on_layer;
varying vec2 isf_FragNormCoord;

vec2 IMG_SIZE(sampler2D image) { return vec2(textureSize(image, 0)); }
vec4 IMG_NORM_PIXEL(sampler2D image, vec2 uv) { return textureLod(image, uv, 0.); }
vec4 IMG_NORM_PIXEL(sampler2D image, vec2 uv, float bias) { return IMG_NORM_PIXEL(image, uv); }
vec4 IMG_PIXEL(sampler2D image, vec2 pixel) { return IMG_NORM_PIXEL(image, pixel / IMG_SIZE(image)); }
vec4 IMG_PIXEL(sampler2D image, vec2 pixel, float bias) { return IMG_PIXEL(image, pixel); }
vec4 IMG_THIS_PIXEL(sampler2D image) { return IMG_NORM_PIXEL(image, isf_FragNormCoord); }
vec4 IMG_THIS_NORM_PIXEL(sampler2D image) { return IMG_THIS_PIXEL(image); }

// A negative base is undefined, and some drivers make it black. Stock files count on a number.
#define LUMADECK_POW(T) T lumadeck_pow(T x, T y) { \
    return pow(abs(x), y) * mix(T(1), sign(x), step(abs(mod(y, 2.) - 1.), T(0))); }
LUMADECK_POW(float) LUMADECK_POW(vec2) LUMADECK_POW(vec3) LUMADECK_POW(vec4)
#define pow(x, y) lumadeck_pow(x, y)
