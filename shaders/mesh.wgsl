// What a mesh scene's shader is offered. Each paragraph is one declaration, which a scene replaces
// by declaring the same name. Light is linear, and y is up.

struct Vertex {
    position: vec3f,
    normal: vec3f,
    uv: vec2f,
    colour: vec4f,
    data: vec4f,
    instance: u32,
    instances: u32,
}

struct Surface {
    position: vec3f,
    normal: vec3f,
    to_camera: vec3f,
    uv: vec2f,
    data: vec4f,
    instance: u32,
    colour: vec3f,
    alpha: f32,
    emissive: vec3f,
    roughness: f32,
    metallic: f32,
    occlusion: f32,
}

struct Camera {
    position: vec3f,
    aim: vec3f,
    fov: f32,
    roll: f32,
}

struct Light {
    towards: vec3f,
    colour: vec3f,
    centre: vec3f,
    reach: f32,
}

fn move_camera(usual: Camera) -> Camera {
    return usual;
}

fn move_light(usual: Light) -> Light {
    return usual;
}

fn backdrop(direction: vec3f) -> vec3f {
    return uniforms.mesh_background;
}

// A dim studio with a soft lamp overhead, so that metal has something to mirror.
fn environment(direction: vec3f, roughness: f32) -> vec3f {
    let blur = 0.05 + roughness;
    let sky = smoothstep(-blur, blur, direction.y);
    let lamp = smoothstep(0.75 - blur, 0.75 + blur, direction.y);
    return uniforms.mesh_ambient * (0.15 + 0.5 * sky + 3.0 * lamp);
}

fn camera_position() -> vec3f {
    return mesh_view[0].eye;
}

struct MeshView {
    to_clip: mat4x4f,
    to_shadow: mat4x4f,
    rays: mat3x3f,
    eye: vec3f,
    towards_light: vec3f,
    light_colour: vec3f,
    shadow_reach: f32,
}

struct MeshPlaced {
    position: vec3f,
    u: f32,
    normal: vec3f,
    v: f32,
    colour: vec4f,
    data: vec4f,
}

struct MeshSource {
    position: vec3f,
    u: f32,
    normal: vec3f,
    v: f32,
    colour: vec4f,
    joints: vec4u,
    weights: vec4f,
    morph: vec4u,
}

// Invariant, so that the colour pass finds the very depth that the pre-pass wrote.
struct MeshPoint {
    @builtin(position) @invariant clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) colour: vec4f,
    @location(4) data: vec4f,
    @location(5) @interpolate(flat) instance: u32,
}

fn mesh_unit(v: vec3f) -> vec3f {
    return v * inverseSqrt(max(dot(v, v), 1e-36));
}

// Right, up and forward.
fn mesh_basis(forward: vec3f) -> mat3x3f {
    let up = select(vec3f(0.0, 1.0, 0.0), vec3f(0.0, 0.0, -1.0), abs(forward.y) > 0.99999);
    let right = mesh_unit(cross(forward, up));
    return mat3x3f(right, cross(right, forward), forward);
}

fn mesh_row(axis: vec3f, origin: vec3f) -> vec4f {
    return vec4f(axis, -dot(axis, origin));
}

fn mesh_look() -> MeshView {
    let eye = move_camera(Camera(uniforms.mesh_eye, uniforms.mesh_aim, uniforms.mesh_fov, 0.0));
    let level = mesh_basis(mesh_unit(eye.aim - eye.position));
    let roll = vec2f(cos(radians(eye.roll)), sin(radians(eye.roll)));
    let right = level * vec3f(roll, 0.0);
    let up = level * vec3f(-roll.y, roll.x, 0.0);
    let half = tan(0.5 * radians(clamp(eye.fov, 1.0, 170.0))) * vec2f(frame.aspect, 1.0);
    let ahead = mesh_row(level[2], eye.position);
    let nearest = vec4f(0.0, 0.0, 0.0, 0.05);
    let to_clip = mat4x4f(mesh_row(right / half.x, eye.position), mesh_row(-up / half.y, eye.position), ahead - nearest, ahead);
    let sun = move_light(Light(uniforms.mesh_towards, uniforms.mesh_light * uniforms.mesh_intensity, vec3f(0.0), uniforms.mesh_reach));
    let towards = mesh_unit(sun.towards);
    let beam = mesh_basis(-towards) * (1.0 / sun.reach);
    let depth = mesh_row(0.125 * beam[2], sun.centre + 4.0 * sun.reach * towards);
    let to_shadow = mat4x4f(mesh_row(beam[0], sun.centre), mesh_row(-beam[1], sun.centre), depth, vec4f(0.0, 0.0, 0.0, 1.0));
    let rays = mat3x3f(right * half.x, up * half.y, level[2]);
    return MeshView(transpose(to_clip), transpose(to_shadow), rays, eye.position, towards, sun.colour, sun.reach);
}

// A shape is one or more square sheets of `uv`, bent to fit the cube from -1 to 1. The shapes are
// numbered as `Shape` is in src/formats/native/mesh.
fn mesh_shape(shape: u32, sheet: u32, uv: vec2f) -> Vertex {
    let around = vec3f(sin(6.2831853 * uv.x), 0.0, cos(6.2831853 * uv.x));
    let up = vec3f(0.0, 1.0, 0.0);
    let square = 2.0 * uv - 1.0;
    var made = Vertex(vec3f(0.0), up, uv, vec4f(1.0), vec4f(0.0), 0u, 1u);
    switch shape {
        case 0u: { made.position = vec3f(square.x, 0.0, -square.y); }
        case 1u: { made.position = (1.0 - uv.y) * around; }
        case 2u: {
            made.normal = vec3f(vec3u(sheet / 2u) == vec3u(0u, 1u, 2u)) * (1.0 - 2.0 * f32(sheet % 2u));
            let side = mesh_basis(-made.normal);
            made.position = made.normal + side * vec3f(square, 0.0);
        }
        case 3u: {
            made.normal = around * sin(3.14159265 * uv.y) - up * cos(3.14159265 * uv.y);
            made.position = made.normal;
        }
        case 4u: {
            made.normal = around * cos(6.2831853 * uv.y) + up * sin(6.2831853 * uv.y);
            made.position = 0.75 * around + 0.25 * made.normal;
        }
        default: {
            let cone = f32(shape == 7u);
            made.position = around * (1.0 - cone * uv.y) + up * square.y;
            made.normal = normalize(around + 0.5 * cone * up);
            if sheet > 0u {
                made.normal = up * (2.0 * f32(sheet) - 3.0);
                made.position = around * select(1.0 - uv.y, uv.y, sheet == 1u) + made.normal;
            }
        }
    }
    return made;
}

// Where the taps lie that measure a moved surface's normal. Tap 0 is the vertex itself.
fn mesh_tap(tap: u32) -> vec2f {
    return vec2f(f32(tap == 1u) - f32(tap == 2u), f32(tap == 3u) - f32(tap == 4u));
}

// `counts` are columns, rows, the vertices of one instance, and instances.
fn mesh_sheet_vertex(shape: u32, counts: vec4f, index: u32, tap: u32) -> Vertex {
    let points = vec2u(counts.xy) + 1u;
    var uv = vec2f(vec2u(index % points.x, index / points.x % points.y)) / counts.xy;
    if tap > 0u {
        // Away from the poles, where a step in u goes nowhere.
        let reach = min(0.5 / counts.xy, vec2f(0.01));
        uv = vec2f(uv.x, clamp(uv.y, reach.y, 1.0 - reach.y)) + mesh_tap(tap) * reach;
    }
    return mesh_shape(shape, index / (points.x * points.y), uv);
}

fn mesh_sheet_corner(counts: vec4f, corner: u32) -> u32 {
    let cells = vec2u(counts.xy);
    let cell = corner / 6u;
    let row = cell / cells.x;
    let offset = (vec2u(0x32u, 0x2cu) >> vec2u(corner % 6u)) & vec2u(1u);
    return (row + row / cells.y + offset.y) * (cells.x + 1u) + cell % cells.x + offset.x;
}

// The matrix that carries normals, without the division that an inverse needs.
fn mesh_cofactors(m: mat3x3f) -> mat3x3f {
    return mat3x3f(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])) * sign(determinant(m));
}

fn mesh_model_vertex(source: MeshSource, pose: mat4x4f, tap: u32) -> Vertex {
    let normal = mesh_unit(mesh_cofactors(mat3x3f(pose[0].xyz, pose[1].xyz, pose[2].xyz)) * source.normal);
    let position = (pose * vec4f(source.position, 1.0)).xyz + mesh_basis(-normal) * vec3f(0.004 * mesh_tap(tap), 0.0);
    return Vertex(position, normal, vec2f(source.u, source.v), source.colour, vec4f(0.0), 0u, 1u);
}

// Scales, turns about x, z and then y, and moves.
fn mesh_place(made: Vertex, position: vec3f, degrees: vec3f, scale: vec3f) -> MeshPlaced {
    let c = cos(radians(degrees));
    let s = sin(radians(degrees));
    let m = mat3x3f(c.y, 0.0, -s.y, 0.0, 1.0, 0.0, s.y, 0.0, c.y)
        * mat3x3f(c.z, s.z, 0.0, -s.z, c.z, 0.0, 0.0, 0.0, 1.0)
        * mat3x3f(scale.x, 0.0, 0.0, 0.0, c.x * scale.y, s.x * scale.y, 0.0, -s.x * scale.z, c.x * scale.z);
    let normal = mesh_unit(mesh_cofactors(m) * made.normal);
    return MeshPlaced(m * made.position + position, made.uv.x, normal, made.uv.y, made.colour, made.data);
}

fn mesh_point(placed: MeshPlaced, to_clip: mat4x4f, instance: u32) -> MeshPoint {
    let clip = to_clip * vec4f(placed.position, 1.0);
    return MeshPoint(clip, placed.position, placed.normal, vec2f(placed.u, placed.v), placed.colour, placed.data, instance);
}

// Both sides of a face are lit.
fn mesh_surface(point: MeshPoint) -> Surface {
    let to_camera = mesh_unit(camera_position() - point.position);
    var face = mesh_unit(cross(dpdx(point.position), dpdy(point.position)));
    face *= select(1.0, -1.0, dot(face, to_camera) < 0.0);
    var normal = select(face, mesh_unit(point.normal), dot(point.normal, point.normal) > 1e-8);
    normal *= select(1.0, -1.0, dot(normal, face) < 0.0 && dot(normal, to_camera) < 0.0);
    return Surface(point.position, normal, to_camera, point.uv, point.data, point.instance, point.colour.rgb, point.colour.a, vec3f(0.0), 1.0, 1.0, 1.0);
}

// Bends the normal by a normal map. The tangents come from how `uv` changes across the screen.
fn mesh_bumped(surface: Surface, texel: vec3f, strength: f32) -> vec3f {
    let across = cross(dpdy(surface.position), surface.normal);
    let along = cross(surface.normal, dpdx(surface.position));
    let handed = sign(dot(across, dpdx(surface.position)));
    let tangent = mesh_unit(across * dpdx(surface.uv.x) + along * dpdy(surface.uv.x));
    let bitangent = mesh_unit(across * dpdx(surface.uv.y) + along * dpdy(surface.uv.y));
    let bump = 2.0 * texel - 1.0;
    return mesh_unit((tangent * bump.x + bitangent * bump.y) * handed * strength + surface.normal * bump.z);
}

// From 0 in shadow to 1 in the light: three by three filtered comparisons.
fn sunlit(position: vec3f, normal: vec3f) -> f32 {
    let texel = 1.0 / mesh_shadow_size();
    // Lifted off the surface by the filter's reach, so that the surface does not shade itself.
    let lifted = position + normal * 5.0 * texel.x * mesh_view[0].shadow_reach;
    let clip = (mesh_view[0].to_shadow * vec4f(lifted, 1.0)).xyz;
    var sum = 0.0;
    for (var tap = 0; tap < 9; tap++) {
        let offset = vec2f(vec2i(tap % 3, tap / 3) - 1) * texel;
        sum += mesh_shadow_compare(0.5 + vec2f(0.5, -0.5) * clip.xy + offset, min(clip.z - 2e-4, 1.0));
    }
    return mix(sum / 9.0, 1.0, smoothstep(0.9, 1.0, max(abs(clip.x), abs(clip.y))));
}

// glTF's metallic and roughness model: GGX and Lambert for the light, and the environment.
fn mesh_lit(surface: Surface) -> vec3f {
    let n = mesh_unit(surface.normal);
    let l = mesh_view[0].towards_light;
    let half = mesh_unit(l + surface.to_camera);
    let facing = clamp(dot(n, surface.to_camera), 1e-3, 1.0);
    let lit = saturate(dot(n, l));
    // A highlight smaller than a pixel would sparkle, so curvature widens it.
    let bend = mat2x3f(cross(n, dpdx(n)), cross(n, dpdy(n)));
    let curvature = min(0.25 * (dot(bend[0], bend[0]) + dot(bend[1], bend[1])), 0.2);
    let a2 = saturate(pow(clamp(surface.roughness, 0.05, 1.0), 4.0) + curvature);
    let roughness = sqrt(sqrt(a2));
    let slope = saturate(dot(n, half)) * saturate(dot(n, half)) * (a2 - 1.0) + 1.0;
    let masking = lit * sqrt(facing * facing * (1.0 - a2) + a2) + facing * sqrt(lit * lit * (1.0 - a2) + a2);
    let glint = min(0.5 * a2 / max(slope * slope * masking, 1e-12), 200.0);
    let head_on = mix(vec3f(0.04), surface.colour, surface.metallic);
    let matt = surface.colour * (1.0 - surface.metallic);
    let fresnel = mix(head_on, vec3f(1.0), pow(1.001 - saturate(dot(l, half)), 5.0));
    let direct = mix(matt, vec3f(glint), fresnel) * lit * mesh_view[0].light_colour * sunlit(surface.position, n);
    let mirror = mix(head_on, max(head_on, vec3f(1.0 - roughness)), pow(1.001 - facing, 5.0));
    let around = mirror * environment(reflect(-surface.to_camera, n), roughness) + matt * (1.0 - mirror) * environment(n, 1.0);
    return direct + around * surface.occlusion;
}

// How much of a point the fog hides.
fn mesh_fog(position: vec3f) -> f32 {
    return smoothstep(uniforms.mesh_fog.x, uniforms.mesh_fog.y, distance(position, camera_position()));
}

fn mesh_backdrop(uv: vec2f) -> vec4f {
    return vec4f(backdrop(normalize(mesh_view[0].rays * vec3f(2.0 * uv - 1.0, 1.0))), MESH_BACKDROP_ALPHA);
}

// The scene is drawn larger and shrunk here. Bright samples weigh less, or the tone map would bring
// the stair steps back. The alpha is the plain share of the pixel that is covered.
fn mesh_resolve(uv: vec2f) -> vec4f {
    let reach = 0.3 * saturate(2.0 * (mesh_colour_size().y / frame.size.y - 1.0)) / frame.size;
    var sum = vec4f(0.0);
    var alpha = 0.0;
    for (var tap = 0; tap < 4; tap++) {
        let taken = min(mesh_colour(uv + reach * vec2f(vec2i(tap % 2, tap / 2) * 2 - 1)), vec4f(60000.0));
        alpha += 0.25 * taken.a;
        sum += vec4f(taken.rgb, 1.0) / (1.0 + max(taken.r, max(taken.g, taken.b)));
    }
    return vec4f(sum.rgb / sum.a, select(1.0, alpha, frame.on_layer > 0.5));
}
