//! What slices draw, judged by pixels.

use glam::Vec2;
use half::f16;
use image::RgbaImage;

use crate::gpu::{Gpu, Image, ImageSpec};
use crate::output::layout::Sources;
use crate::output::offscreen::Offscreen;
use crate::output::venue::{Output, Venue};
use crate::report::Notices;
use crate::show::{Catalog, Show};

const CANVAS: [u32; 2] = [240, 120];

/// A canvas whose colour is given by pixel, from the top left.
struct Stage {
    gpu: std::sync::Arc<Gpu>,
    canvas: Image,
}

impl Stage {
    fn new(colour: impl Fn(u32, u32) -> [f32; 3]) -> Self {
        let gpu = Gpu::headless(&Notices::default()).unwrap();
        let canvas = Image::new(&gpu, "test", ImageSpec::picture(CANVAS));
        let pixels = (0..CANVAS[1]).rev().flat_map(|y| (0..CANVAS[0]).map(move |x| (x, y)));
        let texels = pixels.flat_map(|(x, y)| colour(x, y).into_iter().chain([1.0]));
        canvas.upload(&gpu, bytemuck::cast_slice(&texels.map(f16::from_f32).collect::<Vec<_>>()));
        Self { gpu, canvas }
    }

    fn white() -> Self {
        Self::new(|_, _| [1.0; 3])
    }

    /// `output` is the inside of its map in an outputs file.
    fn show(&self, output: &str) -> RgbaImage {
        let text = format!("outputs: [{{ {output} }}]");
        let mut venue: Venue =
            crate::files::Document::parse("a".into(), text).unwrap().decode().unwrap();
        venue.check().unwrap();
        self.draw(venue.outputs.remove(0))
    }

    fn draw(&self, output: Output) -> RgbaImage {
        let (notices, settings) =
            (Notices::default(), Show::new(Catalog::default()).output_settings());
        let settings = output.settings(settings);
        let sources =
            Sources { canvas: &self.canvas, brightness: 1.0, channels: Default::default() };
        let mut offscreen = Offscreen::new(&self.gpu, output, CANVAS).unwrap();
        let picture = offscreen.draw(&self.gpu, &sources, settings, &notices).unwrap();
        assert!(notices.history().is_empty());
        picture
    }
}

fn noise(x: u32, y: u32) -> [u8; 3] {
    let mut random = fastrand::Rng::with_seed(u64::from(y * 1000 + x));
    [(); 3].map(|()| random.u8(..))
}

#[test]
fn an_unscaled_slice_is_exact_however_it_is_turned() {
    let stage = Stage::new(|x, y| noise(x, y).map(|level| f32::from(level) / 255.0));
    type Source = fn(u32, u32) -> (u32, u32);
    let ways: [(&str, Source); 5] = [
        ("", |x, y| (x, y)),
        ("flip_x: true", |x, y| (100 - x, y)),
        ("rotate: 1", |x, y| (y, 100 - x)),
        ("rotate: 2, flip_y: true", |x, y| (100 - x, y)),
        (
            "mesh: { columns: 2, rows: 2, points: [[3901, 7], [4002, 7], [3901, 108], [4002, 108]] }",
            |x, y| (x, y),
        ),
    ];
    for (way, source) in ways {
        let slice = format!("from: [139, 0, 101, 101], to: [3901, 7, 101, 101], {way}");
        let picture = stage.show(&format!("size: [4096, 110], slices: [{{ {slice} }}]"));
        for (x, y, pixel) in picture.enumerate_pixels() {
            let is_inside = (3901..4002).contains(&x) && (7..108).contains(&y);
            let source = is_inside.then(|| source(x - 3901, y - 7));
            let [red, green, blue] = source.map_or([0; 3], |(x, y)| noise(139 + x, y));
            assert_eq!(pixel.0, [red, green, blue, 255], "({x}, {y}) with `{way}`");
        }
    }
}

fn light(level: u8) -> f32 {
    let level = f32::from(level) / 255.0;
    if level <= 0.04045 { level / 12.92 } else { ((level + 0.055) / 1.055).powf(2.4) }
}

#[test]
fn across_a_blend_the_light_of_two_outputs_sums_to_one() {
    let stage = Stage::white();
    let side = |x: u32, blend: &str| {
        let slice = format!("from: [{x}, 0, 160, 120], to: [0, 0, 160, 120], blend: {{ {blend} }}");
        stage.show(&format!("size: [160, 120], slices: [{{ {slice} }}]"))
    };
    let as_projector: fn(u8) -> f32 = |level| (f32::from(level) / 255.0).powf(1.8);
    for (curve, light) in [("", light as fn(u8) -> f32), ("gamma: 1.8, power: 3", as_projector)] {
        let (left, right) =
            (side(0, &format!("right: 80, {curve}")), side(80, &format!("left: 80, {curve}")));
        for x in 0..240 {
            let own = |picture: &RgbaImage, x: Option<u32>| {
                x.and_then(|x| picture.get_pixel_checked(x, 60))
                    .map_or(0.0, |pixel| light(pixel[1]))
            };
            let sum = own(&left, Some(x)) + own(&right, x.checked_sub(80));
            assert!((sum - 1.0).abs() < 0.03, "{sum} at {x} with `{curve}`");
        }
        assert!(left.get_pixel(159, 60)[1] < 8 && left.get_pixel(79, 60)[1] == 255);
    }
}

#[test]
fn black_is_lifted_only_outside_the_overlap() {
    let slice = "from: [0, 0, 160, 120], to: [0, 0, 160, 120], blend: { right: 80, black_level: [0.1, 0.2, 0] }";
    let picture =
        Stage::new(|_, _| [0.0; 3]).show(&format!("size: [160, 120], slices: [{{ {slice} }}]"));
    let [red, green, blue, _] = picture.get_pixel(79, 5).0;
    assert!(red.abs_diff(26) <= 1 && green == 51 && blue == 0, "{red} {green} {blue}");
    assert_eq!(picture.get_pixel(80, 5).0, [0, 0, 0, 255]);
}

/// The middle of the light within 12 pixels of `near`.
fn centroid(picture: &RgbaImage, near: Vec2) -> Vec2 {
    let lit = picture
        .enumerate_pixels()
        .map(|(x, y, pixel)| (Vec2::new(x as f32, y as f32) + 0.5, f32::from(pixel[0])));
    let lit = lit.filter(|(at, _)| at.distance(near) < 12.0);
    let (sum, weight) =
        lit.fold((Vec2::ZERO, 0.0), |(sum, all), (at, own)| (sum + at * own, all + own));
    sum / weight
}

#[test]
fn the_points_of_a_warped_grid_land_within_half_a_pixel() {
    // A dot on each inner point of a grid of 5 by 4.
    let is_dot = |at: u32, step: u32, side: u32| (at + 1) % step < 2 && at > 1 && at < side - 2;
    let stage = Stage::new(|x, y| [f32::from(is_dot(x, 60, 240) && is_dot(y, 40, 120)); 3]);
    let point = |column: u32, row: u32| {
        let bend = Vec2::new((row as f32 * 1.3).sin() * 9.0, (column as f32 * 0.9).cos() * 11.0);
        Vec2::new(30.0 + 80.0 * column as f32, 30.0 + 60.0 * row as f32) + bend
    };
    let points: Vec<_> = (0..20).map(|at| point(at % 5, at / 5).to_array()).collect();
    // These corners are those of the frame under (x, y) / (1 + x / 1600).
    let pinned: fn(Vec2) -> Vec2 = |at| at / (1.0 + at.x / 1600.0);
    let pins = [
        ("", (|at| at) as fn(Vec2) -> Vec2),
        ("corners: [[0, 0], [320, 0], [320, 192], [0, 240]]", pinned),
    ];
    for (smooth, (corners, pin)) in
        [false, true].into_iter().flat_map(|own| pins.map(|pin| (own, pin)))
    {
        let mesh = format!("mesh: {{ columns: 5, rows: 4, smooth: {smooth}, points: {points:?} }}");
        let slice = format!("from: [0, 0, 240, 120], to: [0, 0, 400, 240], {mesh}, {corners}");
        let picture = stage.show(&format!("size: [400, 240], slices: [{{ {slice} }}]"));
        for wanted in (1..4).flat_map(|column| (1..3).map(move |row| pin(point(column, row)))) {
            let found = centroid(&picture, wanted);
            assert!(found.distance(wanted) < 0.5, "{found} for {wanted}, {smooth}, `{corners}`");
        }
    }
}

#[test]
fn a_folded_or_empty_slice_draws_nothing_and_a_folded_mesh_keeps_to_its_points() {
    let stage = Stage::white();
    let whole = "from: [0, 0, 240, 120]";
    for slice in [
        format!("{whole}, to: [10, 10, 0, 40]"),
        "from: [5, 5, 0, 0], to: [0, 0, 64, 64]".into(),
        "from: [500, 0, 50, 50], to: [0, 0, 64, 64]".into(),
        format!("{whole}, to: [0, 0, 64, 64], corners: [[0, 0], [64, 0], [0, 64], [64, 64]]"),
        format!("{whole}, to: [0, 0, 64, 64], corners: [[0, 0], [64, 0], [10, 10], [0, 64]]"),
        format!("{whole}, to: [0, 0, 64, 64], corners: [[9, 9], [9, 9], [9, 9], [9, 9]]"),
        format!("{whole}, to: [[0, 0], [64, 0], [0, 64], [60, 64]]"),
        format!("{whole}, to: [[0, 0], [10, 10], [20, 20], [30, 30]]"),
        format!(
            "{whole}, to: [0, 0, 64, 64], mesh: {{ columns: 2, rows: 2, points: [[9, 9], [9, 9], [9, 9], [9, 9]] }}"
        ),
        format!("{whole}, to: [-90000, 0, 64, 64]"),
    ] {
        let picture = stage.show(&format!("size: [64, 64], slices: [{{ {slice} }}]"));
        assert!(picture.pixels().all(|pixel| pixel.0 == [0, 0, 0, 255]), "{slice}");
    }
    let mesh = "mesh: { columns: 2, rows: 2, points: [[16, 16], [48, 16], [48, 48], [16, 48]] }";
    let picture =
        stage.show(&format!("size: [64, 64], slices: [{{ {whole}, to: [0, 0, 64, 64], {mesh} }}]"));
    let is_near = |at: u32| (15..49).contains(&at);
    assert!(
        picture.enumerate_pixels().all(|(x, y, pixel)| pixel[0] == 0 || is_near(x) && is_near(y))
    );
    assert_eq!(picture.get_pixel(32, 18)[0], 255);
}

#[test]
fn polygons_masks_and_colour_act_where_they_are_put() {
    let stage = Stage::new(|x, y| [x as f32 / 240.0, y as f32 / 120.0, 1.0]);
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("mask.png");
    RgbaImage::from_fn(64, 1, |x, _| [255, 255, 255, if x < 32 { 255 } else { 0 }].into())
        .save(&file)
        .unwrap();
    let half = "from: [0, 0, 240, 120], to: [0, 0, 120, 60]";
    let square = "points: [[0, 0], [60, 0], [60, 40], [0, 40]]";
    let triangle = "from: [[0, 0], [240, 0], [0, 120]]";
    let black = [0; 3];
    for (output, [x, y], wanted) in [
        (format!("slices: [{{ {triangle}, to: [0, 0, 120, 60] }}]"), [30, 15], [64, 65, 255]),
        (format!("slices: [{{ {triangle}, to: [0, 0, 120, 60] }}]"), [90, 45], black),
        (
            format!("slices: [{{ {triangle}, to: [[120, 60], [0, 60], [120, 0]] }}]"),
            [89, 44],
            [64, 65, 255],
        ),
        (format!("slices: [{{ {half}, masks: [{{ {square} }}] }}]"), [29, 19], black),
        (format!("slices: [{{ {half}, masks: [{{ {square} }}] }}]"), [30, 15], [64, 65, 255]),
        (format!("slices: [{{ {half}, masks: [{{ {square}, invert: true }}] }}]"), [30, 15], black),
        (format!("masks: [{{ {square} }}]"), [59, 39], black),
        (format!("masks: [{{ {square}, feather: 20 }}]"), [59, 20], [58, 40, 118]),
        (format!("picture_mask: {file:?}"), [90, 15], black),
        (format!("slices: [{{ {half}, picture_mask: {file:?} }}]"), [30, 15], [64, 65, 255]),
        ("colour: { blue: -0.5, red: 1 }".into(), [30, 15], [128, 65, 128]),
        (
            format!(
                "colour: {{ brightness: -0.5 }}, slices: [{{ {half}, colour: {{ contrast: -1 }} }}]"
            ),
            [30, 15],
            [64; 3],
        ),
        ("colour: { gamma: 1 }".into(), [30, 15], [128, 129, 255]),
        (format!("flip_x: true, slices: [{{ {half} }}]"), [89, 15], [64, 65, 255]),
        (
            "rotate: 1, slices: [{ from: [0, 0, 60, 120], to: [0, 0, 60, 120] }]".into(),
            [119, 30],
            [32, 0, 255],
        ),
        (format!("blanking: {{ left: 0.3 }}, slices: [{{ {half} }}]"), [30, 15], black),
        (
            format!(
                "keystone: {{ top_left: [0.5, 1], bottom_left: [0.5, 0] }}, slices: [{{ {half} }}]"
            ),
            [75, 15],
            [65, 65, 255],
        ),
    ] {
        let found = stage.show(&format!("size: [120, 60], {output}")).get_pixel(x, y).0;
        assert!((0..3).all(|at| found[at].abs_diff(wanted[at]) <= 2), "{found:?} with {output}");
    }
}

#[test]
fn slanted_edges_are_smooth_but_neighbours_leave_no_seam() {
    let slice =
        |corners| format!("{{ from: [0, 0, 64, 64], to: [0, 0, 64, 64], corners: {corners} }}");
    let [left, right] =
        ["[[0, 0], [20, 0], [41, 64], [0, 64]]", "[[20, 0], [64, 0], [64, 64], [41, 64]]"]
            .map(slice);
    let stage = Stage::white();
    let alone = stage.show(&format!("size: [64, 64], slices: [{left}]"));
    for (y, row) in alone.rows().enumerate().skip(1).take(62) {
        let width = row.map(|pixel| f32::from(pixel[0]) / 255.0).sum::<f32>();
        assert!((width - 20.0 - 21.0 * (y as f32 + 0.5) / 64.0).abs() < 0.1, "{width} in row {y}");
    }
    let both = stage.show(&format!("size: [64, 64], slices: [{left}, {right}]"));
    assert!(both.pixels().all(|pixel| pixel[0] == 255));
}

#[test]
fn a_slice_that_shrinks_its_input_takes_in_every_pixel() {
    let stage = Stage::new(|x, _| [f32::from(x % 8 == 0); 3]);
    let picture =
        stage.show("size: [30, 15], slices: [{ from: [0, 0, 240, 120], to: [0, 0, 30, 15] }]");
    assert!(
        picture.pixels().all(|pixel| pixel[0].abs_diff(32) <= 1),
        "{:?}",
        picture.get_pixel(3, 3)
    );
}
