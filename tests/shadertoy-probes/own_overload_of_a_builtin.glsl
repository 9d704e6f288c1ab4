// An overload of the author's leaves the built-in forms in reach, and a direction can be looked up.
float max(vec3 v) { return max(v.x, max(v.y, v.z)); }
float distance(vec2 a, vec2 b) { return 7.; }
float cross(vec2 a, vec2 b) { return cross(vec3(a, 0), vec3(b, 0)).z; }
void mainImage(out vec4 colour, in vec2 p) {
    colour = (max(vec3(1, 5, 2)) == 5. && distance(p, p) == 7. && cross(vec2(2, 0), vec2(0, 3)) == 6.
        && texture(iChannel1, vec3(0, 1, 0)).r == 0.) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
