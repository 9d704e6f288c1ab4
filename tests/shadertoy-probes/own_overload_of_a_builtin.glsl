// An overload of the author's leaves the built-in forms in reach, and a direction can be looked up.
float max(vec3 v) { return max(v.x, max(v.y, v.z)); }
void mainImage(out vec4 colour, in vec2 p) {
    colour = (max(vec3(1, 5, 2)) == 5. && texture(iChannel1, vec3(0, 1, 0)).r == 0.) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);
}
