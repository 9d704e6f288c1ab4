//! Outputs and slices, through `render`.

use crate::support::*;

pub const HALL: &str = include_str!("../samples/2/venues/hall.yaml");

#[test]
fn an_output_is_drawn_at_its_own_size_with_the_very_pixels_of_the_canvas() {
    let sandbox = Sandbox::new();
    sandbox.write("hall.yaml", HALL);
    sandbox.scene(
        "noise",
        "",
        "return fract(sin(uv.xyx * vec3f(913, 527, 351) + uv.yxy * 77.0) * 437.0);",
    );
    let canvas = sandbox.render("noise --size 240x72");
    let output = |arguments: &str| {
        sandbox.succeed(&format!("render noise --outputs hall.yaml {arguments} --out a.png"));
        sandbox.picture("a.png")
    };
    let [left, mirrored, right] =
        ["--output left", "--set /output/flip_x=1", "--output right --set /output/flip_x=1"]
            .map(output);
    assert_eq!(left.dimensions(), (128, 72));
    for (x, y) in (0..112).flat_map(|x| (0..72).map(move |y| (x, y))) {
        assert_eq!(
            [left.get_pixel(x, y), mirrored.get_pixel(127 - x, y)],
            [canvas.get_pixel(x, y); 2]
        );
        assert_eq!(right.get_pixel(16 + x, y).0[1..], canvas.get_pixel(128 + x, y).0[1..]);
    }
    assert_eq!(output("--output feed").dimensions(), (192, 58));
    let complaint = sandbox.fail(1, "render noise --outputs hall.yaml --output lefty --out b.png");
    assert!(complaint.contains("Did you mean `left`?"), "{complaint}");
    sandbox.write("wrong.yaml", HALL.replace("right: 16", "rigth: 16"));
    let complaint = sandbox.fail(1, "render noise --outputs wrong.yaml --out b.png");
    assert!(complaint.contains("wrong.yaml:9") && !sandbox.path("b.png").exists(), "{complaint}");
}

#[test]
fn a_slice_takes_a_deck_or_a_layer_that_the_mix_does_not_show() {
    let sandbox = Sandbox::new();
    for (name, colour) in [("red", "1, 0, 0"), ("green", "0, 1, 0"), ("blue", "0, 0, 1")] {
        sandbox.scene(name, "", &format!("return vec3f({colour});"));
    }
    let slice =
        |(x, source)| format!("{{ source: {source}, from: [0, 0, 64, 36], to: [{x}, 0, 12, 36] }}");
    let slices =
        (0..).step_by(12).zip(["canvas", "deck A", "deck B", "layer 1", "layer 2"]).map(slice);
    let slices = slices.collect::<Vec<_>>().join(", ");
    sandbox.write(
        "o.yaml",
        format!(
            "version: 1\noutputs: [{{ size: [60, 36], slices: [{slices}] }}]\ncanvas: [64, 36]"
        ),
    );
    let colours = |settings: &str| {
        let picture =
            sandbox.render(&format!("red --b blue --layer green --outputs o.yaml {settings}"));
        [0.1, 0.3, 0.5, 0.7, 0.9].map(|x| colour_at(&picture, x, 0.5))
    };
    let (red, green, blue) = ([255, 0, 0], [0, 255, 0], [0, 0, 255]);
    assert_eq!(colours(""), [green, red, blue, green, [0; 3]]);
    assert_eq!(colours("--set /layer/1/opacity=0"), [red, red, blue, green, [0; 3]]);
    assert_eq!(colours("--set /layer/1/opacity=0.2")[1], red);
    assert_eq!(colours("--set /master/blackout=1"), [[0; 3]; 5]);
}

#[test]
fn a_render_never_writes_over_a_picture_mask() {
    let sandbox = Sandbox::new();
    let mask = image::RgbaImage::from_pixel(4, 4, [255; 4].into());
    mask.save(sandbox.path("mask.png")).unwrap();
    sandbox.write(
        "hall.yaml",
        "version: 1\noutputs: [{ name: a, size: [8, 8], picture_mask: mask.png }]",
    );
    let refusal = sandbox.fail(1, "render plasma --size 8x8 --outputs hall.yaml --out mask.png");
    assert!(refusal.contains("reads the file") && sandbox.picture("mask.png") == mask, "{refusal}");
}
