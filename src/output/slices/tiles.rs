//! Each slice's box on the screen, its place in the warp map, and what a frame needs to know of it.

use glam::{Mat2, Mat3, UVec2, Vec2, Vec3, Vec4};

use super::pipelines::Shading;
use crate::output::venue::geometry::{
    Triangles, UNIT_SQUARE, Vertex, distance_to_side, inverse, is_inside, project, sides,
};
use crate::output::venue::{Blend, Bounds, Colour, Slice};
use crate::report::Report;
use crate::show::ChannelId;

/// In the screen's pixels: the length of a warp's pieces, and how far a smoothed edge may reach.
const STEP: f32 = 8.0;
const MARGIN: f32 = 2.0;
/// Half a gigabyte.
const MAX_MAP_TEXELS: u64 = 1 << 26;
const MOST_TAPS: f32 = 8.0;

pub struct Tile<'a> {
    pub slice: &'a Slice,
    /// On the screen.
    pub triangles: Triangles,
    pub origin: UVec2,
    pub size: UVec2,
    pub in_map: UVec2,
    /// Of the input's left, top, right and bottom, which have a neighbour along them.
    pub abuts: [bool; 4],
}

/// Of the slices that can be seen.
pub fn tiles(slices: &[Slice], to_screen: Mat3, screen: [u32; 2]) -> Vec<Tile<'_>> {
    let whole = Bounds::sized(screen);
    let in_raster = |point: Vec2| project(inverse(to_screen) * point.extend(1.0));
    let pixel = in_raster(whole.centre()).distance(in_raster(whole.centre() + Vec2::X));
    let shown = || slices.iter().filter(|slice| !slice.off && slice.flaw().is_none());
    let outlines = shown().map(Slice::outline).map(|own| (Bounds::of(own.iter().copied()), own));
    let outlines: Vec<_> = outlines.collect();
    let on_screen = |vertex: &Vertex| project(to_screen * vertex.at);
    let mut tiles = Vec::new();
    for (index, slice) in shown().enumerate() {
        let mut triangles = slice.triangles(STEP * pixel, MARGIN * pixel);
        triangles.vertices.iter_mut().for_each(|vertex| vertex.at = to_screen * vertex.at);
        let corners = || triangles.vertices.iter().map(|vertex| vertex.at);
        // What passes the keystone's horizon may come back anywhere.
        let is_bounded = corners().all(|corner| corner.z > 0.0);
        let bounds = if is_bounded {
            Bounds::of(slice.triangles(STEP * pixel, 0.0).vertices.iter().map(on_screen))
                .grown(0.499)
        } else {
            whole
        };
        let [origin, end] = [bounds.min.round(), bounds.max.round()]
            .map(|corner| corner.max(whole.min).min(whole.max).as_uvec2());
        if corners().all(|corner| corner.is_finite()) && origin.cmplt(end).all() {
            let abuts = abutting(slice, index, &outlines, 0.1 * pixel);
            tiles.push(Tile {
                slice,
                triangles,
                origin,
                size: end - origin,
                in_map: origin,
                abuts,
            });
        }
    }
    tiles
}

fn abutting(slice: &Slice, own: usize, outlines: &[(Bounds, Vec<Vec2>)], near: f32) -> [bool; 4] {
    // `inside` lies just within this slice, where one that merely lies under it is too.
    let meets_another = |(point, inside): (Vec2, Vec2)| {
        outlines.iter().enumerate().any(|(index, (bounds, outline))| {
            index != own
                && bounds.grown(near).contains(point)
                && sides(outline).any(|side| distance_to_side(point, side) < near)
                && !is_inside(inside, outline)
        })
    };
    if slice.from.polygon().is_some() || slice.to.polygon().is_some() {
        let outline = &outlines[own].1;
        let probe = |(start, end): (Vec2, Vec2)| {
            let (middle, across) = (start.midpoint(end), (end - start).perp().normalize_or_zero());
            (
                middle,
                if is_inside(middle + across, outline) { middle + across } else { middle - across },
            )
        };
        return [sides(outline).map(probe).any(meets_another); 4];
    }
    [[0.0, 0.5], [0.5, 0.0], [1.0, 0.5], [0.5, 1.0]].map(Vec2::from).map(|unit| {
        let inside = slice.place(unit.lerp(UNIT_SQUARE.centre(), 0.1));
        slice.place(unit).zip(inside).is_some_and(meets_another)
    })
}

/// Lays the tiles in shelves, and gives the map's size.
pub fn pack(tiles: &mut [Tile<'_>], max_side: u32) -> Result<[u32; 2], Report> {
    let mut tallest_first: Vec<&mut Tile<'_>> = tiles.iter_mut().collect();
    tallest_first.sort_by_key(|tile| std::cmp::Reverse(tile.size.y));
    let area: u64 = tallest_first.iter().map(|own| u64::from(own.size.element_product())).sum();
    let widest = tallest_first.iter().map(|tile| tile.size.x).max().unwrap_or(1);
    let width = ((area as f64).sqrt() as u32).max(1).next_multiple_of(widest).min(max_side);
    let (mut cursor, mut height) = (UVec2::ZERO, 1);
    for tile in tallest_first {
        if cursor.x + tile.size.x > width {
            cursor = UVec2::new(0, height);
        }
        tile.in_map = cursor;
        (cursor.x, height) = (cursor.x + tile.size.x, height.max(cursor.y + tile.size.y));
    }
    if area > MAX_MAP_TEXELS || height > max_side {
        let message =
            format!("the boxes round its slices cover {} million pixels", area / 1_000_000);
        let hint = "The limit is 67 million, or less on a small GPU. Switch some slices off.";
        return Err(Report::error("ERR_LIMIT", message).hint(hint));
    }
    Ok([width, height])
}

/// The gain, the offset and the exponent.
fn levels(colour: Colour) -> (Vec3, Vec3, f32) {
    let tint = (1.0 + colour.brightness) * (1.0 + Vec3::new(colour.red, colour.green, colour.blue));
    (tint * (1.0 + colour.contrast), tint * -0.5 * colour.contrast, (-colour.gamma).exp2())
}

impl Tile<'_> {
    /// How many of the canvas's pixels one of the screen's spans, in the slice's largest triangle.
    fn footprint(&self) -> Vec2 {
        let (Triangles { vertices, indices }, input) = (&self.triangles, self.slice.input());
        let edges = |triangle: &[u32]| {
            let corners = [0, 1, 2].map(|own| vertices[triangle[own] as usize]);
            let on_canvas = corners.map(|own| input.transform_point2(own.unit));
            [corners.map(|own| project(own.at)), on_canvas]
                .map(|[a, b, c]| Mat2::from_cols(b - a, c - a))
        };
        let area = |[on_screen, _]: &[Mat2; 2]| on_screen.determinant().abs();
        let largest = indices.chunks(3).map(edges).max_by(|a, b| area(a).total_cmp(&area(b)));
        let per_pixel =
            largest.map_or(Mat2::IDENTITY, |[screen, canvas]| canvas * screen.inverse());
        Vec2::new(per_pixel.row(0).length(), per_pixel.row(1).length())
    }

    /// As `Tile` in `slices.wgsl`.
    pub fn instance(
        &self,
        output: Colour,
        canvas: [u32; 2],
        screen: [u32; 2],
    ) -> ([[f32; 4]; 7], Shading) {
        let ((gain, offset, exponent), after) = (levels(self.slice.colour), levels(output));
        let [canvas, screen] = [canvas, screen].map(|size| Bounds::sized(size).max);
        let footprint = self.footprint();
        // One tap takes in two texels.
        let taps = (footprint / 2.0 - 0.01).ceil().max(Vec2::ONE).min(Vec2::splat(MOST_TAPS));
        let pair = |first: Vec2, second: Vec2| Vec4::from((first, second));
        let is_opaque = !matches!(self.slice.source.0, Some(ChannelId::Layer(_)));
        let attributes = [
            pair(self.origin.as_vec2() / screen, self.size.as_vec2() / screen),
            pair(self.in_map.as_vec2(), self.size.as_vec2()),
            (gain * after.0).extend(exponent * after.2),
            (offset * after.0 + after.1).extend(is_opaque.into()),
            Vec3::from(self.slice.blend.gamma).extend(0.0),
            Vec3::from(self.slice.blend.black_level).extend(0.0),
            pair(taps, footprint / taps / canvas),
        ];
        let Blend { left, right, top, bottom, black_level, .. } = self.slice.blend;
        let is_graded = exponent * after.2 != 1.0
            || left + right + top + bottom > 0.0
            || black_level != [0.0; 3];
        let shading = match (taps != Vec2::ONE, is_graded) {
            (true, _) => Shading::Shrunk,
            (_, true) => Shading::Graded,
            _ => Shading::Simple,
        };
        (attributes.map(Vec4::into), shading)
    }
}
