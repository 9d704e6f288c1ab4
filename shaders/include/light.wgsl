// For effects that run before the tone map, whose picture is linear only if the deck's scene is.
#include "colour.wgsl"

fn to_light(colour: vec3f) -> vec3f {
    if frame.scene_linear > 0.5 {
        return clamp(colour, vec3f(0.0), vec3f(60000.0));
    }
    return screen_to_linear(colour);
}

fn from_light(light: vec3f) -> vec3f {
    if frame.scene_linear > 0.5 {
        return min(light, vec3f(60000.0));
    }
    return linear_to_screen(light);
}
