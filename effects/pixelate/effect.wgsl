// A cell shows the mean light under it, so thin lines do not make it flicker.
#include "alpha.wgsl"

fn shrink(uv: vec2f) -> vec4f {
    return premultiplied_to_linear(input(uv));
}

// From the middle of the nearest cell to `p`.
fn within_cell(p: vec2f) -> vec2f {
    if controls.shape != SHAPE_HEXAGON {
        return fract(p) - 0.5;
    }
    let period = vec2f(1.0, 1.7320508);
    let even = (fract(p / period) - 0.5) * period;
    let odd = (fract(p / period + 0.5) - 0.5) * period;
    return select(odd, even, dot(even, even) < dot(odd, odd));
}

fn effect(uv: vec2f) -> vec4f {
    let cell_px = frame.amount * frame.size.y / controls.rows + 1e-3;
    let cell = cell_px / frame.size;
    let offset = within_cell((uv - 0.5) / cell);
    let middle = uv - offset * cell;
    let level = max(log2(cell_px) - 2.5, 0.0);
    let reach = 0.22 * cell;
    let across = vec2f(reach.x, -reach.y);
    var mean = 0.25 * (light_level(middle + reach, level) + light_level(middle - reach, level)
        + light_level(middle + across, level) + light_level(middle - across, level));

    if controls.shape != SHAPE_SQUARE {
        let hexagon = max(abs(offset.x), dot(abs(offset), vec2f(0.5, 0.8660254))) - 0.45;
        let outside = select(hexagon, length(offset) - 0.42, controls.shape == SHAPE_LED);
        // The gaps close while the cells are too small to draw them without moire.
        mean *= mix(1.0, 1.25 * saturate(0.5 - outside * cell_px), smoothstep(2.5, 5.0, cell_px));
    }
    return mix(with_layer_alpha(input(uv)), premultiplied_to_screen(mean), smoothstep(0.0, 2.0, cell_px));
}
