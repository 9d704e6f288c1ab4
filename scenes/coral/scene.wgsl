// The Gray-Scott reaction, carried outwards by a slow current. The kick is a ring that swells and
// lights the ridges. Bass fattens them, mid lights the gaps, and treble makes them glisten.
#include "stage.wgsl"

// Starts from stripes of about the right width, so that the first frame is already grown.
fn sow(uv: vec2f) -> vec4f {
    var sum = 0.0;
    for (var wave = 0u; wave < 24u; wave++) {
        let dice = random3(wave);
        sum += sin(dot(uv * frame.size, heading(PI * dice.x)) * 0.55 + TAU * dice.y);
    }
    let grown = smoothstep(-2.0, 4.0, sum);
    return vec4f(0.68 - 0.32 * grown, 0.05 + 0.28 * grown, 0.0, 1.0);
}

fn react(uv: vec2f) -> vec4f {
    let xy = vec2i(uv * frame.size);
    let here = chemicals_at(xy).xy;
    let left = chemicals_at(xy - vec2i(1, 0)).xy;
    let right = chemicals_at(xy + vec2i(1, 0)).xy;
    let below = chemicals_at(xy - vec2i(0, 1)).xy;
    let above = chemicals_at(xy + vec2i(0, 1)).xy;

    let p = centred(uv);
    let range = length(p);
    let current = 0.012 * p / (range + 0.2) + controls.warp * 0.03 * sin(2.5 * p.yx + vec2f(0.2, -0.17) * travel.speed) * vec2f(1.0, -1.0);
    let carried = 0.5 * (current.x * (right - left) + current.y * (above - below));
    // Towards the rim and in drifting patches, the maze breaks into spots and dies.
    let harshness = 0.004 * square(range * mix(0.75, 0.25, controls.density)) + 0.0012 * sin(2.0 * p.x + 0.2 * travel.speed) * sin(2.6 * p.y);
    let feed = 0.034;
    let kill = mix(0.0615, 0.0575, controls.species) + harshness;
    let reaction = here.x * here.y * here.y;
    let change = vec2f(0.2, 0.1) * (left + right + below + above - 4.0 * here) - carried
        + vec2f(feed * (1.0 - here.x) - reaction, reaction - (feed + kill) * here.y);
    // A wandering spore keeps it from ever dying out.
    let spore = 0.02 * bell(distance(p, 0.12 * heading(0.7 * travel.speed)), 0.02);
    return vec4f(saturate(here + uniforms.stride * (change + vec2f(0.0, spore))), 0.0, 1.0);
}

// The height of the growth and its slope, in a texture that can be filtered.
fn measure(uv: vec2f) -> vec4f {
    let xy = vec2i(uv * frame.size);
    let slope = vec2f(
        chemicals_at(xy + vec2i(1, 0)).y - chemicals_at(xy - vec2i(1, 0)).y,
        chemicals_at(xy + vec2i(0, 1)).y - chemicals_at(xy - vec2i(0, 1)).y,
    );
    return vec4f(chemicals_at(xy).y, slope, 1.0);
}

// Four filtered samples, so that the grid does not show when it is enlarged.
fn smooth_relief(uv: vec2f) -> vec3f {
    let reach = vec2f(0.45, 0.2) / relief_size();
    let turned = vec2f(-0.2, 0.45) / relief_size();
    return 0.25 * (relief(uv + reach) + relief(uv - reach) + relief(uv + turned) + relief(uv - turned)).xyz;
}

fn scene(uv: vec2f) -> vec3f {
    let ink = inks();
    let p = centred(uv);
    let range = length(p);
    let ring = shock(range, 1.9, 0.3);
    // The middle bulges towards the eye.
    let lens = mix(1.0, 0.5, controls.zoom) * (0.68 + 0.16 * range) * (1.0 - 0.07 * thump() - 0.05 * ring);
    let growth = smooth_relief(0.5 + (uv - 0.5) * lens);

    let shore = 0.17 - 0.06 * audio.bass_smooth - 0.04 * ring;
    let body = smoothstep(-1.0, 1.0, (growth.x - shore) / max(fwidth(growth.x), 0.004));
    let crest = saturate((growth.x - shore) / (0.36 - shore));
    let normal = normalize(vec3f(-growth.yz * 9.0, 0.1 + 0.9 * crest));
    let lamp = normalize(vec3f(vec2f(-0.6, 0.9) - 0.3 * p, 0.9));
    let diffuse = saturate(dot(normal, lamp));
    let gloss = pow(saturate(dot(normal, normalize(lamp + vec3f(0.0, 0.0, 1.0)))), 36.0);
    let warmth = exp(-0.45 * range * range);

    var skin = mix(ink.deep * 1.5, ink.main, warmth) * (0.04 + 1.5 * pow(diffuse, 2.5) * crest) * (0.8 + 1.6 * thump() + 2.5 * ring);
    skin += ink.accent * (0.9 + 2.0 * ring) * warmth * square(saturate(dot(normal.xy, vec2f(0.6, -0.8))));
    skin += ink.hot * gloss * warmth * (0.25 + 2.5 * audio.treble_smooth);
    let moat = pow(saturate(growth.x / shore), mix(9.0, 1.5, controls.glow));
    return mix(mix(ink.deep, ink.accent, 0.6 * warmth) * moat * warmth * (0.04 + 0.7 * audio.mid_smooth), skin, body);
}
