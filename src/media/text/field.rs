//! A glyph as a signed distance field, measured from its outline itself. One field gives a sharp
//! edge at any size, and outlines and shadows of any width up to its reach.

use vello_common::kurbo::{BezPath, PathEl, Point, Rect, Shape, flatten};

/// How far from the outline distances are known, in letter heights. As `GLYPH_REACH` in `text.wgsl`.
pub const REACH: f32 = 0.4;
/// A font may draw anywhere. Only this much is kept, in letter heights.
const LARGEST: Rect = Rect::new(-3.0, -2.0, 6.0, 3.0);
/// How far a chord may stray from its curve, in texels.
const FLATNESS: f64 = 0.04;

type Segment = [[f32; 2]; 2];

#[derive(Default)]
pub struct Field {
    /// The place of the first texel's middle, in texels from the glyph's origin.
    pub corner: [f32; 2],
    /// The width is even, so that a field fills whole 32-bit words.
    pub size: [usize; 2],
    /// From the bottom row up, as shares of [`REACH`]. Negative inside.
    pub distances: Vec<i16>,
}

impl Field {
    /// `outline` is in texels, of which `scale` make a letter height.
    pub fn new(outline: &BezPath, scale: f32) -> Self {
        let Some(bounds) = bounds(outline, scale) else { return Self::default() };
        let (corner, reach) = ([bounds.x0 as f32, bounds.y0 as f32], REACH * scale);
        let size @ [width, height] = size_of(bounds);
        let all = segments(outline, corner);
        let mut squares = vec![reach * reach; width * height];
        for segment in all.iter().flat_map(|&segment| exposed(segment, &all)) {
            measure(segment, reach, size, &mut squares);
        }
        let mut distances = Vec::with_capacity(squares.len());
        for (y, row) in squares.chunks(width).enumerate() {
            let crossings: Vec<_> = crossings(&all, y as f32).collect();
            distances.extend(row.iter().enumerate().map(|(x, square)| {
                let sign = if is_inside(crossings.iter().copied(), x as f32) { -1.0 } else { 1.0 };
                (sign * square.sqrt() / reach * f32::from(i16::MAX)) as i16
            }));
        }
        Self { corner, size, distances }
    }

    /// How many texels [`Self::new`] would give.
    pub fn texels(outline: &BezPath, scale: f32) -> usize {
        bounds(outline, scale).map_or(0, |bounds| size_of(bounds).iter().product())
    }
}

fn bounds(outline: &BezPath, scale: f32) -> Option<Rect> {
    let ink = outline.bounding_box().intersect(LARGEST.scale_from_origin(scale.into()));
    let reach = f64::from(REACH * scale);
    (ink.area() > 0.0).then(|| ink.inflate(reach, reach).expand())
}

fn size_of(bounds: Rect) -> [usize; 2] {
    [(bounds.width() as usize + 1).next_multiple_of(2), bounds.height() as usize + 1]
}

fn segments(outline: &BezPath, corner: [f32; 2]) -> Vec<Segment> {
    let place = |point: Point| [point.x as f32 - corner[0], point.y as f32 - corner[1]];
    let (mut segments, mut first, mut last) = (Vec::new(), [0.0; 2], [0.0; 2]);
    flatten(outline, FLATNESS, |element| match element {
        PathEl::MoveTo(point) => (first, last) = (place(point), place(point)),
        PathEl::LineTo(point) => segments.push([std::mem::replace(&mut last, place(point)), last]),
        _ => segments.push([std::mem::replace(&mut last, first), first]),
    });
    segments.retain(|[from, to]| from != to);
    segments
}

/// Where the outline crosses the level `y`, and which way.
fn crossings(segments: &[Segment], y: f32) -> impl Iterator<Item = (f32, i32)> {
    (segments.iter().filter(move |[from, to]| (from[1] <= y) != (to[1] <= y))).map(
        move |[from, to]| {
            let x = from[0] + (y - from[1]) / (to[1] - from[1]) * (to[0] - from[0]);
            (x, if to[1] > from[1] { 1 } else { -1 })
        },
    )
}

fn is_inside(crossings: impl Iterator<Item = (f32, i32)>, x: f32) -> bool {
    crossings.filter(|&(own, _)| own < x).map(|(_, way)| way).sum::<i32>() != 0
}

/// The parts of a segment that are not buried in the glyph. A variable font's strokes overlap, and
/// each buried edge would show as a seam.
fn exposed([from, to]: Segment, all: &[Segment]) -> Vec<Segment> {
    const BESIDE: f32 = 0.01;
    let way = [to[0] - from[0], to[1] - from[1]];
    let at = |share: f32| [from[0] + share * way[0], from[1] + share * way[1]];
    let cross = |a: [f32; 2], b: [f32; 2]| a[0] * b[1] - a[1] * b[0];
    let mut cuts = vec![0.0, 1.0];
    for [start, end] in all {
        let other = [end[0] - start[0], end[1] - start[1]];
        let gap = [start[0] - from[0], start[1] - from[1]];
        let [own, others] =
            [cross(gap, other), cross(gap, way)].map(|part| part / cross(way, other));
        if own > 0.0 && own < 1.0 && (-1e-3..=1.001).contains(&others) {
            cuts.push(own);
        }
    }
    cuts.sort_by(f32::total_cmp);
    let step = BESIDE / way[0].hypot(way[1]);
    let is_exposed = |pair: &&[f32]| {
        let [x, y] = at(0.5 * (pair[0] + pair[1]));
        [step, -step]
            .iter()
            .any(|step| !is_inside(crossings(all, y + step * way[0]), x - step * way[1]))
    };
    cuts.windows(2).filter(is_exposed).map(|pair| [at(pair[0]), at(pair[1])]).collect()
}

/// Lowers each squared distance within `reach` of the segment to the segment's own.
fn measure([from, to]: Segment, reach: f32, size: [usize; 2], squares: &mut [f32]) {
    let [columns, rows] = [0, 1].map(|axis| {
        let [low, high] =
            [from[axis].min(to[axis]) - reach, from[axis].max(to[axis]) + reach + 1.0];
        (low as usize).min(size[axis])..(high as usize).min(size[axis])
    });
    let [across, up] = [to[0] - from[0], to[1] - from[1]];
    let inverse = 1.0 / (across * across + up * up).max(1e-12);
    for row in rows {
        let (mut x, y) = (columns.start as f32 - from[0], row as f32 - from[1]);
        for square in &mut squares[row * size[0]..][columns.clone()] {
            let share = ((x * across + y * up) * inverse).clamp(0.0, 1.0);
            let (dx, dy) = (x - share * across, y - share * up);
            *square = square.min(dx * dx + dy * dy);
            x += 1.0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_are_exact_and_overlapping_strokes_leave_no_seam() {
        let mut cross = Rect::new(0.0, 40.0, 100.0, 60.0).to_path(0.1);
        cross.extend(Rect::new(40.0, 0.0, 60.0, 100.0).to_path(0.1));
        let field = Field::new(&cross, 100.0);
        assert_eq!(field.distances.len(), Field::texels(&cross, 100.0));
        for (x, y, expected) in
            [(20, 50, -10.0), (20, 65, 5.0), (103, 64, 5.0), (40, 50, -10.0), (-35, 0, 40.0)]
        {
            let [column, row] =
                [x - field.corner[0] as i32, y - field.corner[1] as i32].map(|own| own as usize);
            let distance =
                f32::from(field.distances[row * field.size[0] + column]) / 32767.0 * 40.0;
            assert!((distance - expected).abs() < 0.01, "({x}, {y}) is {distance}");
        }
    }
}
