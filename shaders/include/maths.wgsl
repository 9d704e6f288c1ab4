// Constants, rotations, folds and a camera.

const PI = 3.14159265;
const TAU = 6.28318531;

// `rotation(angle) * point` turns the point anticlockwise.
fn rotation(radians: f32) -> mat2x2f {
    let c = cos(radians);
    let s = sin(radians);
    return mat2x2f(c, s, -s, c);
}

fn rotate_x(p: vec3f, radians: f32) -> vec3f {
    return vec3f(p.x, rotation(radians) * p.yz);
}

fn rotate_y(p: vec3f, radians: f32) -> vec3f {
    let turned = rotation(radians) * p.zx;
    return vec3f(turned.y, p.y, turned.x);
}

fn rotate_z(p: vec3f, radians: f32) -> vec3f {
    return vec3f(rotation(radians) * p.xy, p.z);
}

// The unit vector at an angle from the x axis.
fn heading(radians: f32) -> vec2f {
    return vec2f(cos(radians), sin(radians));
}

// Unlike `pow(x, 2.0)`, this is defined for negative numbers.
fn square(x: f32) -> f32 {
    return x * x;
}

// Unlike `%`, never negative.
fn modulo(x: f32, period: f32) -> f32 {
    return x - period * floor(x / period);
}

// 1 at 0, falling smoothly to about a third at `width` on either side.
fn bell(x: f32, width: f32) -> f32 {
    return exp(-x * x / (width * width));
}

// 1 up to `start`, falling smoothly to 0 at `end`.
fn fade_out(start: f32, end: f32, x: f32) -> f32 {
    return 1.0 - smoothstep(start, end, x);
}

// The share of the way to a target to go in `seconds`, so that easing ignores the frame rate.
fn ease_share(seconds: f32, time_constant: f32) -> f32 {
    return 1.0 - exp(-seconds / time_constant);
}

// Mirrors the plane into one of `count` wedges, which lies along the positive x axis.
fn fold_wedge(p: vec2f, count: f32) -> vec2f {
    let wedge = TAU / count;
    let angle = abs(modulo(atan2(p.y, p.x + 1e-9) + 0.5 * wedge, wedge) - 0.5 * wedge);
    return length(p) * heading(angle);
}

// A camera's right, up and forward. `look_at(..) * vec3f(p, focal_length)` is the ray through `p`,
// and `(point - eye) * look_at(..)` is a point as the camera sees it.
fn look_at(eye: vec3f, aim: vec3f) -> mat3x3f {
    let forward = normalize(aim - eye);
    let right = normalize(cross(forward, vec3f(0.0, 1.0, 0.0)));
    return mat3x3f(right, cross(right, forward), forward);
}
