// Lets a direction be looked up in a flat picture, taken as an equirectangular panorama. The type of
// the argument picks the overload. An overload of `texture` itself would hide the built-in forms.

vec4 lumadeck_panorama(sampler2D picture, vec3 direction, float level) {
    vec2 angles = vec2(atan(direction.z, direction.x), 2. * asin(clamp(normalize(direction).y, -1., 1.)));
    return textureLod(picture, angles / 6.28318531 + .5, level);
}

#define LUMADECK_FORMS(Sampler, Place) \
    vec4 lumadeck_texture(Sampler s, Place p) { return texture(s, p); } \
    vec4 lumadeck_texture(Sampler s, Place p, float bias) { return texture(s, p, bias); } \
    vec4 lumadeck_textureLod(Sampler s, Place p, float level) { return textureLod(s, p, level); }
LUMADECK_FORMS(sampler2D, vec2)
LUMADECK_FORMS(sampler3D, vec3)
LUMADECK_FORMS(samplerCube, vec3)

// Level 0, since derivatives would draw a line where the panorama's ends meet.
vec4 lumadeck_texture(sampler2D s, vec3 d) { return lumadeck_panorama(s, d, 0.); }
vec4 lumadeck_texture(sampler2D s, vec3 d, float bias) { return lumadeck_panorama(s, d, max(bias, 0.)); }
vec4 lumadeck_textureLod(sampler2D s, vec3 d, float level) { return lumadeck_panorama(s, d, level); }

#define texture lumadeck_texture
#define textureCube lumadeck_texture
#define textureLod lumadeck_textureLod
