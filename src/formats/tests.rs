//! What front ends tell the engine, which a picture does not show.

use std::path::Path;

use image::{Rgba, RgbaImage};

use super::*;
use crate::files::Home;
use crate::graph::{Builtin, Expr, Lanes, Scope};
use crate::show::{Alpha, RawValues};

fn load_path(path: &Path) -> Graph {
    let (location, home) = (Location::disk(path), Home::under(&path.with_file_name("home")));
    load(&location, &Context { home: &home, root: location.parent(), values: &RawValues::new() })
        .unwrap()
}

/// A 1920 by 1080 output, with one control changed.
struct Changed<'a>(&'a Graph, &'a str, f64);

impl Scope for Changed<'_> {
    fn leaf(&self, leaf: &Expr) -> Lanes {
        let Self(graph, id, number) = *self;
        match *leaf {
            Expr::Control(index) if graph.manifest.controls[index].id == id => [number; 4],
            Expr::Control(index) => graph.manifest.controls[index].default.0.map(f64::from),
            Expr::Builtin(Builtin::OutputSize) => [1920.0, 1080.0, 1.0, 1920.0 / 1080.0],
            _ => panic!("{leaf:?}"),
        }
    }
}

#[test]
fn a_picture_is_opaque_while_it_has_no_alpha_and_fills_the_output() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.png");
    for (width, alpha, id, number, expected) in [
        (112, 255, "size", 1.0, true),
        (112, 254, "size", 1.0, false),
        (112, 255, "size", 0.99, false),
        (112, 255, "angle", 1.0, false),
        (112, 255, "position", 0.51, false),
        (63, 255, "fit", 0.0, false),
        (63, 255, "fit", 1.0, true),
        (63, 255, "fit", 2.0, true),
        (63, 255, "size", 1.8, true),
    ] {
        RgbaImage::from_pixel(width, 63, Rgba([9, 9, 9, alpha])).save(&path).unwrap();
        let graph = load_path(&path);
        let holds = |condition: &Expr| condition.evaluate(&Changed(&graph, id, number))[0] != 0.0;
        assert_eq!(
            graph.opaque_when.as_ref().is_some_and(holds),
            expected,
            "{width} {id} {number}"
        );
    }
}

#[test]
fn a_short_clip_keeps_no_state_and_is_known_to_be_opaque() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.gif");
    let mut ffmpeg = std::process::Command::new("ffmpeg");
    let made =
        ffmpeg.args(["-v", "error", "-f", "lavfi", "-i", "testsrc=s=32x18:d=0.2"]).arg(&path);
    assert!(made.status().unwrap().success());
    let graph = load_path(&path);
    assert!(!graph.remembers() && graph.opaque_when.is_some());
}

#[test]
fn a_constant_alpha_of_one_is_found_through_calls_and_constants() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.wgsl");
    for (returned, expected) in [
        ("vec4f(uv, 0.0, 1.0)", Alpha::Opaque),
        ("vec4f(uv, vec2f(uv.x, 1))", Alpha::Opaque),
        ("select(WHITE, solid(uv), uv.x > 0.5)", Alpha::Opaque),
        ("vec4f(1.0, 1.0, uv)", Alpha::Straight),
        ("solid(uv) * uv.x", Alpha::Straight),
        ("solid(uv).wzyx", Alpha::Straight),
    ] {
        let shared =
            "const WHITE = vec4f(1.0); fn solid(uv: vec2f) -> vec4f { return vec4f(uv.xyx, 1.0); }";
        let wgsl = format!("{shared} fn scene(uv: vec2f) -> vec4f {{ return {returned}; }}");
        std::fs::write(&path, wgsl).unwrap();
        assert_eq!(load_path(&path).manifest.hints.alpha, expected, "{returned}");
    }
}
