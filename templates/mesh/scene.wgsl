#include "maths.wgsl"

// Runs for every vertex of the ball. The normals follow by themselves.
fn ripple(given: Vertex) -> Vertex {
    var moved = given;
    let wave = sin(9.0 * given.position.y - 3.0 * travel.speed);
    moved.position *= 0.8 + 0.25 * audio.bass_smooth + (0.03 + 0.1 * audio.bass_smooth) * wave;
    return moved;
}

// Every block starts as the same cube, from -1 to 1. `instance` tells them apart.
fn circle(given: Vertex) -> Vertex {
    var moved = given;
    let size = vec3f(0.12, 0.2 + 0.4 * audio.kick * controls.punch, 0.12);
    let standing = given.position * size + vec3f(2.2, size.y - 1.2, 0.0);
    moved.position = rotate_y(standing, TAU * f32(given.instance) / f32(given.instances) + 0.3 * travel.speed);
    return moved;
}
