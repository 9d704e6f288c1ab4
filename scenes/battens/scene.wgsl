// Bars of LED cells on motors. The chase steps on the beat and the kick lifts it. Each bar of music
// brings a new pose and a new chase.
#include "stage.wgsl"

// The pass's `instances` are 24 bars of this many cells.
const CELLS = 12u;
// The room that a bar's glow needs around it, in half lengths.
const MARGIN = 0.42;

// One cell, with its share of the housing and its beam.
struct Cell {
    position: vec4f,
    // Along the bar from -1 to 1, and across it towards where it shines.
    local: vec2f,
    // Its middle along the bar, one pixel, and its beam's length and strength.
    form: vec4f,
    // How brightly the cell before it, itself and the next are lit.
    levels: vec3f,
    colour: vec3f,
    core: vec3f,
}

fn tilt_of(bar: f32, order: f32) -> f32 {
    return array(0.42, -0.1 + 0.7 * order, -0.38, 0.0)[u32(modulo(bar, 4.0))];
}

// How brightly a bar is lit at `x`, from 0 to 1 along it. No cell is struck twice in a beat.
fn level(x: f32, order: f32, group: f32) -> f32 {
    var chase = controls.chase;
    if chase == CHASE_AUTO {
        chase = CHASE_SWEEP + i32(modulo(floor(audio.beats / 4.0) + floor(audio.beats / 16.0), 4.0));
    }
    let phase = fract(audio.beats);
    var lit: f32;
    if chase == CHASE_SWEEP {
        let age = fract(phase - 0.6 * order);
        lit = exp(-2.4 * age) * (1.0 - 1.3 * age * x);
    } else if chase == CHASE_COMET {
        let behind = 1.4 * sqrt(phase) + 0.2 - x - 0.5 * order;
        lit = exp(-2.4 * max(behind, 0.0)) * smoothstep(-0.08, 0.0, behind);
    } else if chase == CHASE_SWAP {
        lit = exp(-1.1 * square(modulo(audio.beats + group, 2.0))) * (1.0 - 1.1 * phase * abs(2.0 * x - 1.0));
    } else {
        let top = 0.22 + 0.5 * spectrum(0.06 + 0.7 * order) + 0.55 * exp(-3.0 * phase);
        lit = fade_out(top - 0.08, top + 0.04, x) * (0.35 + 0.6 * x / top);
    }
    let idle = 0.15 + 0.07 * sin(5.0 * x + 6.0 * order - 2.0 * travel.speed);
    return idle + max(lit, 0.0) * (0.85 + 0.45 * thump()) + 0.1 * thump();
}

fn place(vertex: u32, instance: u32) -> Cell {
    var cell: Cell;
    let bar = instance / CELLS;
    cell.position = vec4f(2.0, 2.0, 0.0, 1.0);
    // The rig is one quarter, mirrored. The innermost bars are drawn first, as they are furthest.
    let count = round(mix(1.0, 6.0, controls.density));
    let rank = 5.0 - f32(bar / 4u);
    if rank >= count {
        return cell;
    }
    let mirror = vec2f(vec2u(bar, bar / 2u) % 2u) * 2.0 - 1.0;
    let order = rank / count;
    let half_size = vec2f(frame.aspect, 1.0) / min(frame.aspect, 1.0);
    let bars = audio.beats / 4.0;
    let pose = mix(tilt_of(floor(bars) - 1.0, order), tilt_of(floor(bars), order), 1.0 - pow(1.0 - fract(bars), 18.0));
    let tilt = 2.0 * controls.warp * (pose + 0.07 * sin(0.8 * travel.speed - 3.0 * order));
    let size = mix(0.65, 1.35, controls.zoom);

    var middle: vec2f;
    var along: vec2f;
    var half_length: f32;
    var room = 1.7;
    if controls.rig == RIG_WINGS {
        room = min(half_size.x, 2.2) - 0.08;
        let far = 1.0 / (1.0 + 0.8 * order);
        half_length = 0.42 * far * size * half_size.y;
        along = heading(0.5 * PI + tilt / half_size.y);
        middle = vec2f((half_size.x - 0.2) * mix(1.0, far, 1.15), 1.12 * half_length * along.y + 0.02);
    } else if controls.rig == RIG_ROWS {
        let pitch = half_size.x / count;
        half_length = min(0.44 * pitch * size, 0.5);
        along = heading(PI + tilt * (1.0 - 2.0 * modulo(rank, 2.0)));
        middle = vec2f(half_size.x - (rank + 0.5) * pitch, half_size.y - 0.14);
    } else {
        let angle = 0.5 * PI * (rank + 0.5) / count;
        half_length = min(0.62 / count, 0.4) * size;
        along = heading(angle - 0.5 * PI + 1.3 * tilt);
        middle = 0.8 * size * heading(angle);
    }

    let reach = controls.beams * room / half_length;
    let corner = quad_corner(vertex);
    let across = select(-MARGIN, max(reach, MARGIN), corner.y > 0.0);
    let number = f32(instance % CELLS);
    let end = (2.0 * number + 1.0 + corner.x) / f32(CELLS) - 1.0;
    cell.local = vec2f(end * select(1.0, 1.0 + MARGIN, abs(end) > 0.99), across);
    let at = middle + half_length * (cell.local.x * along + across * vec2f(-along.y, along.x));
    cell.position = vec4f(at * mirror / half_size, 0.0, 1.0);
    let pixel = 0.75 * pixel_width() / min(frame.aspect, 1.0) / half_length;
    let haze = 0.6 + 0.6 * noise2(vec2f(0.3 * number + 9.0 * f32(bar), 0.5 * travel.speed));
    cell.form = vec4f((2.0 * number + 1.0) / f32(CELLS) - 1.0, pixel, max(reach, 1e-3), haze);
    let group = modulo(rank + 0.5 + 0.5 * mirror.x, 2.0);
    let x = (clamp(number + vec3f(-1.0, 0.0, 1.0), vec3f(0.0), vec3f(f32(CELLS - 1u))) + 0.5) / f32(CELLS);
    cell.levels = vec3f(level(x.x, order, group), level(x.y, order, group), level(x.z, order, group));
    let ink = inks();
    cell.colour = linear_to_screen(mix(ink.main, ink.main * ink.main, 0.5 + 0.6 * order));
    cell.core = linear_to_screen(ink.hot);
    return cell;
}

fn shade(cell: Cell) -> vec4f {
    let p = cell.local;
    let pixel = cell.form.y;
    let pitch = 2.0 / f32(CELLS);
    let q = vec2f(p.x - cell.form.x, p.y);
    let lit = cell.levels.y;
    let blurred = mix(lit, select(cell.levels.x, cell.levels.z, q.x > 0.0), min(abs(q.x) / pitch, 1.0));

    // A dark housing keeps the cells readable on a bright picture.
    let gap = sd_rectangle(p, vec2f(1.0, 0.04)) - 0.024;
    let housing = fill(gap, pixel);
    let lens = sd_rectangle(q, vec2f(0.5 * pitch - 0.026, 0.03)) - 0.018;
    let diode = mix(cell.colour * saturate(0.12 + 2.2 * lit), cell.core + 0.1, smoothstep(0.25, 0.85, lit * (0.85 - 12.0 * lens)));
    let body = mix(vec3f(0.03 + 0.1 * stroke(gap + 0.004, 0.004, pixel)), diode, fill(lens, pixel)) * housing;

    let glow = controls.glow * blurred * (1.8 * halo(max(gap, 0.0), 0.05) + 0.8) * square(fade_out(-0.1, MARGIN - 0.03, gap));
    let way = saturate(p.y / cell.form.z);
    // Beams start apart, and merge into a sheet as they spread.
    let single = lit * stroke(q.x, 0.3 * pitch, pixel + 0.18 * pitch * saturate(0.3 + 2.0 * way));
    let sheet = 0.6 * blurred * fade_out(0.9 - 0.3 * way, 1.0 + 0.35 * way, abs(p.x));
    let beams = 0.95 * mix(single * cell.form.w, sheet, smoothstep(0.0, 0.8, way)) * square(1.0 - way) * smoothstep(0.02, 0.07, p.y);
    let air = glow + beams * (1.0 - housing);
    let light = 1.0 - exp(-air * mix(cell.colour, cell.core, 0.5 * smoothstep(0.3, 1.6, air)));
    return vec4f(body + light * (1.0 - body), mix(0.75 * brightest(light), 1.0, housing));
}
