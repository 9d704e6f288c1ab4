// For effects that carry a layer's premultiplied alpha themselves.
#include "colour.wgsl"

// A deck's alpha may hold anything, so there it is 1.
fn with_layer_alpha(colour: vec4f) -> vec4f {
    return vec4f(colour.rgb, select(1.0, colour.a, frame.on_layer > 0.5));
}

// What a colour was multiplied by. Light beyond the alpha counts as the least that would give it.
fn coverage(colour: vec4f) -> f32 {
    return clamp(max(colour.a, brightest(colour.rgb)), 1e-5, 1.0);
}

// The curve is for the colour apart from its alpha, or a filtered edge would change its brightness.
fn premultiplied_to_linear(screen: vec4f) -> vec4f {
    let colour = with_layer_alpha(screen);
    return vec4f(screen_to_linear(colour.rgb / coverage(colour)) * coverage(colour), colour.a);
}

fn premultiplied_to_screen(light: vec4f) -> vec4f {
    let colour = with_layer_alpha(light);
    return vec4f(linear_to_screen(colour.rgb / coverage(colour)) * coverage(colour), colour.a);
}

// For channels that were read at different places, each with its own alpha. Where they part, a
// bright one adds to what is under it, and a dark one hides its third of that.
fn join_channels(colour: vec3f, alphas: vec3f) -> vec4f {
    return with_layer_alpha(vec4f(colour, max(dimmest(alphas), dot(alphas - colour, vec3f(1.0 / 3.0)))));
}
