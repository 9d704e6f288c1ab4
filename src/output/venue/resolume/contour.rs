//! Resolume's rectangles, contours and warps.

use glam::Vec2;

use super::setting;
use super::xml::Element;
use crate::output::venue::geometry::{homography, inverse, project};
use crate::output::venue::{Bounds, MAX_MESH_SIDE, Mesh, Point, Slice};
use crate::report::Report;

/// A cubic becomes so many straight or smooth pieces.
const PIECES: usize = 8;
/// In pixels. Resolume's numbers carry the noise of its own sums.
const SAME: f32 = 0.01;

fn vertices(list: &Element<'_>) -> Result<Vec<Vec2>, Report> {
    let tidy = |number: f32| {
        if (number - number.round()).abs() < SAME { number.round() + 0.0 } else { number }
    };
    let vertex = |own: &Element<'_>| Ok(Vec2::new(tidy(own.number("x")?), tidy(own.number("y")?)));
    list.children.iter().map(vertex).collect()
}

fn quad(list: &Element<'_>) -> Result<[Vec2; 4], Report> {
    vertices(list)?.try_into().map_err(|points: Vec<Vec2>| {
        list.fault("ERR_SCHEMA", format!("<{}> has {} corners, not 4", list.name, points.len()))
    })
}

fn cubic([start, leaving, arriving, end]: [Vec2; 4], t: f32) -> Vec2 {
    let [first, middle, last] =
        [(start, leaving), (leaving, arriving), (arriving, end)].map(|(a, b)| a.lerp(b, t));
    first.lerp(middle, t).lerp(middle.lerp(last, t), t)
}

/// A line takes one point, and a cubic three.
pub fn outline(contour: &Element<'_>) -> Result<Vec<Point>, Report> {
    let points = vertices(contour.require("points")?)?;
    let segments = contour.child("segments").map_or("", |own| &own.text);
    if !segments.contains('C') {
        return Ok(points.into_iter().map(Point::from).collect());
    }
    let taken = |segment: char| if segment == 'C' { 3 } else { 1 };
    if segments.chars().map(taken).sum::<usize>() != points.len() {
        let message = format!("the segments `{segments}` do not fit {} points", points.len());
        return Err(contour.fault("ERR_SCHEMA", message));
    }
    let (mut outline, mut first) = (Vec::new(), 0);
    for segment in segments.chars() {
        let controls = [0, 1, 2, 3].map(|own| points[(first + own) % points.len()]);
        let pieces = if segment == 'C' { PIECES } else { 1 };
        outline
            .extend((0..pieces).map(|own| cubic(controls, own as f32 / pieces as f32).to_array()));
        first += taken(segment);
    }
    Ok(outline)
}

/// Resolume applies the grid, then the homography, as we do.
pub fn warped_slice(layer: &Element<'_>, name: String) -> Result<Slice, Report> {
    let [origin, right, far, down] = quad(layer.require("InputRect")?)?;
    let reach = Vec2::new(origin.distance(right), origin.distance(down)) / 2.0;
    let from = Bounds { min: origin.midpoint(far) - reach, max: origin.midpoint(far) + reach };
    let placed = quad(layer.require("OutputRect")?)?;
    let [before, after] = match layer.find("Homography") {
        Some(own) => [quad(own.require("src")?)?, quad(own.require("dst")?)?],
        None => [placed; 2],
    };
    let mut slice = Slice::new(name, from, Bounds::of(before));
    slice.from_angle = (right - origin).to_angle().to_degrees();
    let Some(grid) = layer.find("BezierWarper") else {
        slice.corners = (after != slice.to.bounds().corners()).then(|| after.map(Point::from));
        return Ok(slice);
    };
    let is_bezier = setting(layer.require("Warper")?, "Point Mode") == Some("PM_BEZIER");
    let mut mesh = mesh(grid, is_bezier)?;
    // A slice that is turned has its grid turned too. Here the corners do that, and the mesh lies upright.
    let to = slice.to.bounds();
    if let Some(turned) = homography(before).filter(|_| before != to.corners()).map(inverse) {
        for point in &mut mesh.points {
            *point = to.at(project(turned * Vec2::from(*point).extend(1.0))).into();
        }
    }
    let flat = Mesh::sampled([mesh.columns, mesh.rows], false, |unit| to.at(unit));
    let is_bent = (mesh.points.iter().zip(flat.points))
        .any(|(&own, flat)| !Vec2::from(own).abs_diff_eq(flat.into(), 2.0 * SAME));
    slice.mesh = is_bent.then_some(mesh);
    slice.corners = (after != to.corners()).then(|| after.map(Point::from));
    Ok(slice)
}

fn mesh(grid: &Element<'_>, is_bezier: bool) -> Result<Mesh, Report> {
    let (columns, rows) =
        (grid.number("controlWidth")? as usize, grid.number("controlHeight")? as usize);
    let points = vertices(grid.require("vertices")?)?;
    let fits = |count: usize| count >= 2 && (!is_bezier || count % 3 == 1);
    if !fits(columns) || !fits(rows) || columns.checked_mul(rows) != Some(points.len()) {
        let message = format!("a grid of {columns} by {rows} cannot have {} points", points.len());
        return Err(grid.fault("ERR_SCHEMA", message));
    }
    if !is_bezier {
        let points = points.into_iter().map(Point::from).collect();
        return Ok(Mesh { columns, rows, smooth: false, points });
    }
    let patches = [columns / 3, rows / 3];
    let along = |axis: usize, share: f32, control: &dyn Fn(usize) -> Vec2| {
        let place = share * patches[axis] as f32;
        let patch = (place as usize).min(patches[axis] - 1);
        cubic([0, 1, 2, 3].map(|own| control(3 * patch + own)), place - patch as f32)
    };
    let sides = patches.map(|count| count * ((MAX_MESH_SIDE - 1) / count).clamp(1, 2 * PIECES) + 1);
    Ok(Mesh::sampled(sides, true, |unit| {
        along(1, unit.y, &|row| along(0, unit.x, &|column| points[row * columns + column]))
    }))
}
