//! Files of our own in the form that Resolume writes.

use glam::Vec2;

use crate::output::venue::tests::read;
use crate::output::venue::{Bounds, Destination};

fn points(tag: &str, points: &[[f32; 2]]) -> String {
    let vertices = points.iter().map(|[x, y]| format!("<v x=\"{x}\" y=\"{y}\"/>"));
    format!("<{tag}>{}</{tag}>\n", vertices.collect::<String>())
}

fn params(settings: &[(&str, &str)]) -> String {
    let all =
        settings.iter().map(|(name, value)| format!("<Param name=\"{name}\" value=\"{value}\"/>"));
    format!("<Params>{}</Params>\n", all.collect::<String>())
}

fn rectangle(x: f32, width: f32) -> [[f32; 2]; 4] {
    [[x, 0.0], [x + width, 0.0], [x + width, 90.0], [x, 90.0]]
}

/// With a grid of 4 by 4 over `frame`, whose second point is moved by `pull`.
fn slice(
    settings: &[(&str, &str)],
    input: [[f32; 2]; 4],
    [frame, pinned]: [[[f32; 2]; 4]; 2],
    pull: Vec2,
) -> String {
    let [origin, right, _, down] = frame.map(Vec2::from);
    let grid = (0..16).map(|at| {
        let flat = origin
            + (right - origin) * (at % 4) as f32 / 3.0
            + (down - origin) * (at / 4) as f32 / 3.0;
        (flat + pull * f32::from(at == 1)).to_array()
    });
    format!(
        "<Slice>{}{}{}<Warper>{}<BezierWarper controlWidth=\"4\" controlHeight=\"4\">{}</BezierWarper>\
         <Homography>{}{}</Homography></Warper></Slice>",
        params(settings),
        points("InputRect", &input),
        points("OutputRect", &pinned),
        params(settings),
        points("vertices", &grid.collect::<Vec<_>>()),
        points("src", &frame),
        points("dst", &pinned),
    )
}

fn screen(name: &str, device: &str, layers: &str) -> String {
    format!(
        "<Screen>{}<layers>{layers}</layers><OutputDevice>\
         <OutputDevice{device} name=\"Feed\" width=\"320\" height=\"180\"/></OutputDevice></Screen>",
        params(&[("Name", name)])
    )
}

fn preset(screens: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n<XmlState name=\"Club\"><ScreenSetup>\n\
         <CurrentCompositionTextureSize width=\"300\" height=\"90\"/>\n\
         <screens>{screens}</screens></ScreenSetup></XmlState>"
    )
}

#[test]
fn grids_pins_turns_and_soft_edges_are_carried_over_and_the_rest_is_listed() {
    let (frame, soft) = (rectangle(0.0, 180.0), ("SoftEdgeEnable", "1"));
    let pinned = [[10.0, 5.0], [200.0, 20.0], [190.0, 100.0], [0.0, 120.0]];
    let turned = [[90.0, 0.0], [90.0, 180.0], [0.0, 180.0], [0.0, 0.0]];
    let contour = |tag| {
        let own = points("points", &[[0.0, 0.0], [40.0, 0.0], [40.0, 40.0], [0.0, 40.0]]);
        format!("<{tag}>{own}<segments>CL</segments></{tag}>")
    };
    let polygon =
        format!("<Polygon>{}{}</Polygon>", contour("InputContour"), contour("OutputContour"));
    let mask =
        format!("<Mask><ShapeObject><Shape>{}</Shape></ShapeObject></Mask>", contour("Contour"));
    let bezier = [("Point Mode", "PM_BEZIER"), ("Input Source", "3:2"), ("Name", "Arch")];
    let screens = [
        screen("R &amp; L", "Display", &slice(&[soft], frame, [frame, pinned], Vec2::ZERO)),
        screen("Side", "NDI", &slice(&[soft], rectangle(120.0, 180.0), [turned; 2], Vec2::ZERO)),
        screen(
            "Odd",
            "Spout",
            &(slice(&bezier, frame, [frame; 2], Vec2::Y * 27.0) + &polygon + &mask),
        ),
        "<DmxScreen name=\"Bars\"/>".into(),
    ];
    let (venue, listed) = read("club.xml", &preset(&screens.concat())).unwrap();
    assert_eq!((&*venue.name, venue.canvas), ("Club", Some([300, 90])));
    let [first, side, odd] = &venue.outputs[..] else { panic!("{venue:?}") };
    assert_eq!(
        (&*first.name, first.size, &side.to),
        ("R & L", Some([320, 180]), &Destination::Ndi("Feed".into()))
    );
    for (slice, corners) in [(&first.slices[0], pinned), (&side.slices[0], turned)] {
        assert!(slice.mesh.is_none());
        assert!(
            slice
                .outline()
                .iter()
                .zip(corners)
                .all(|(own, wanted)| own.abs_diff_eq(wanted.into(), 0.01))
        );
    }
    let [left, right] = [first, side].map(|output| output.slices[0].blend);
    assert_eq!(
        [left.left, left.right, left.top, right.left, right.right],
        [0.0, 60.0, 0.0, 60.0, 0.0]
    );
    // A cubic's second control has 4/9 of the say at a third of the way.
    let bent = odd.slices[0].place(Vec2::new(1.0 / 3.0, 0.0)).unwrap();
    assert!(bent.abs_diff_eq(Vec2::new(60.0, 12.0), 0.05), "{bent}");
    assert_eq!(Bounds::of(odd.slices[1].outline()).max, Vec2::new(30.0, 40.0));
    assert!(odd.masks[0].invert);
    let listed: String = listed.iter().map(ToString::to_string).collect();
    for words in ["take the canvas: Arch", "become windows: Odd", "left out: Bars", "club.xml"] {
        assert!(listed.contains(words), "{listed}");
    }
}

#[test]
fn a_wrong_file_names_its_line() {
    let frame = rectangle(0.0, 180.0);
    let good = preset(&screen("A", "Virtual", &slice(&[], frame, [frame; 2], Vec2::ZERO)));
    assert!(read("a.xml", &good).is_ok());
    for (text, line, words) in [
        (good.replacen("x=\"180\"", "x=\"wide\"", 1), 6, "no number for `x`"),
        (good.replacen("x=\"180\"", "x=\"1e9\"", 1), 5, "out of range"),
        (good.replace("controlWidth=\"4\"", "controlWidth=\"1e30\""), 9, "cannot have 16 points"),
        (good.replace("</InputRect>", "</Input>"), 6, "broken"),
        (good.replace("width=\"300\"", "width=\"0\""), 3, "cannot be 0 by 90"),
        (good[..good.find("<OutputRect>").unwrap()].into(), 5, "<Slice> is never closed"),
        (format!("\n{}", "<a>".repeat(100_000)), 2, "more than 64 deep"),
        ("<Composition/>".into(), 1, "no <ScreenSetup>"),
    ] {
        let report = read("a.xml", &text).unwrap_err();
        assert!(
            report.details().line == Some(line) && report.to_string().contains(words),
            "{report}"
        );
    }
}
