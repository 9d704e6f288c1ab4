//! Canvas scenes, against what the Canvas 2D standard says a browser draws.

use image::{Rgba, RgbaImage};

use crate::support::{Sandbox, is_near};

fn write(sandbox: &Sandbox, yaml: &str, body: &str) {
    sandbox.write("c/scene.yaml", format!("version: 1\nkind: canvas\n{yaml}\n"));
    let script = format!(
        "const c = canvas.getContext('2d');\nexport function onUpdate(frame) {{\n{body}\n}}\n"
    );
    sandbox.write("c/scene.js", script);
}

/// At 100 by 50.
fn drawn(body: &str) -> RgbaImage {
    let sandbox = Sandbox::new();
    write(&sandbox, "", body);
    sandbox.render("c --size 100x50")
}

#[track_caller]
fn assert_pixels(picture: &RgbaImage, expected: &[((u32, u32), [u8; 3])]) {
    for &(at, colour) in expected {
        let [red, green, blue, _] = picture[at].0;
        assert!(
            is_near([red, green, blue], colour, 2),
            "{at:?} is {:?}, not {colour:?}",
            picture[at]
        );
    }
}

/// In square pixels.
fn area(picture: &RgbaImage, channel: usize) -> f64 {
    picture.pixels().map(|pixel| f64::from(pixel[channel]) / 255.0).sum()
}

#[test]
fn edges_have_exact_coverage_and_y_points_down() {
    let picture = drawn(
        "c.fillStyle = '#ff5900'; c.fillRect(2, 2, 10.5, 10);
        c.translate(40, 10); c.rotate(Math.PI / 2); c.scale(2, 2);
        c.fillStyle = 'hsl(240 100% 50%)'; c.fillRect(0, 0, 10, 5);
        c.resetTransform(); c.fillStyle = 'white';
        c.beginPath(); c.rect(60, 0, 30, 30); c.rect(70, 10, 10, 10); c.fill('evenodd');
        c.fillRect(0, NaN, 100, 50); c.fillRect(-9, 60, 5, 5);",
    );
    let (orange, half) = ([255, 89, 0], [128, 45, 0]);
    assert_pixels(
        &picture,
        &[((2, 2), orange), ((12, 5), half), ((13, 5), [0; 3]), ((5, 45), [0; 3])],
    );
    assert_pixels(
        &picture,
        &[((31, 29), [0, 0, 255]), ((41, 20), [0; 3]), ((65, 15), [255; 3]), ((75, 15), [0; 3])],
    );
}

#[test]
fn shapes_cover_their_true_area() {
    let picture = drawn(
        "c.globalCompositeOperation = 'lighter';
        c.fillStyle = '#f00'; c.beginPath(); c.arc(30.3, 25.1, 20, 0, 2 * Math.PI); c.fill();
        c.fillStyle = '#0f0'; c.beginPath(); c.ellipse(60, 25, 30, 10, 0.4, 0, Math.PI, true); c.fill();
        c.strokeStyle = '#00f'; c.lineWidth = 4; c.setLineDash([6, 4]);
        c.beginPath(); c.moveTo(10, 5); c.lineTo(58, 41); c.stroke();",
    );
    let pi = std::f64::consts::PI;
    for (channel, expected) in [400.0 * pi, 150.0 * pi, 36.0 * 4.0].into_iter().enumerate() {
        let covered = area(&picture, channel);
        assert!((covered / expected - 1.0).abs() < 0.02, "{channel}: {covered} against {expected}");
    }
}

#[test]
fn alpha_blend_modes_clips_and_gradients_follow_the_standard() {
    let picture = drawn(
        "['source-over', 'lighter', 'multiply', 'screen', 'difference', 'destination-out'].forEach((mode, n) => {
            c.save(); c.fillStyle = 'rgb(204 102 0)'; c.fillRect(10 * n, 0, 10, 10);
            c.globalCompositeOperation = mode; c.globalAlpha = n % 5 ? 1 : 0.5;
            c.fillStyle = 'rgb(102 102 102)'; c.fillRect(10 * n, 0, 10, 10); c.restore();
        });
        // A stroke that crosses itself is still painted once.
        c.strokeStyle = 'rgba(255, 255, 255, 0.4)'; c.lineWidth = 6; c.beginPath();
        c.moveTo(70, 0); c.lineTo(90, 18); c.moveTo(90, 0); c.lineTo(70, 18); c.stroke();
        c.fillStyle = c.createLinearGradient(0.5, 0, 100.5, 0);
        c.fillStyle.addColorStop(1, 'blue'); c.fillStyle.addColorStop(0, 'red'); c.fillRect(0, 20, 100, 5);
        c.save(); c.beginPath(); c.rect(0, 30, 50, 20); c.clip();
        c.fillStyle = c.createRadialGradient(45.5, 40.5, 0, 45.5, 40.5, 10);
        c.fillStyle.addColorStop(0, 'white'); c.fillStyle.addColorStop(1, 'black'); c.fillRect(0, 0, 100, 50);
        c.restore(); c.fillStyle = 'lime'; c.fillRect(90, 40, 5, 5);",
    );
    let modes = [
        [153, 102, 51],
        [255, 204, 102],
        [82, 41, 0],
        [224, 163, 102],
        [102, 0, 102],
        [102, 51, 0],
    ];
    assert_pixels(&picture, &(0..).map(|n| (10 * n + 5, 5)).zip(modes).collect::<Vec<_>>());
    assert_pixels(&picture, &[((80, 9), [102; 3]), ((20, 22), [204, 0, 51]), ((39, 40), [102; 3])]);
    assert_pixels(&picture, &[((51, 40), [0; 3]), ((92, 42), [0, 255, 0])]);
}

#[test]
fn text_lies_where_it_is_measured() {
    let picture = drawn(
        "c.font = 'bold 30px sans-serif'; c.textAlign = 'center'; c.textBaseline = 'middle';
        const m = c.measureText('HIH');
        c.fillStyle = '#f00'; c.fillText('HIH', 50, 25);
        c.globalCompositeOperation = 'lighter'; c.fillStyle = '#0f0';
        c.fillRect(50 - m.actualBoundingBoxLeft, 25 - m.actualBoundingBoxAscent,
            m.actualBoundingBoxLeft + m.actualBoundingBoxRight, m.actualBoundingBoxAscent + m.actualBoundingBoxDescent);",
    );
    assert!(
        picture.pixels().all(|pixel| pixel[0] <= pixel[1].saturating_add(2)),
        "ink outside its box"
    );
    assert!((0.3..0.6).contains(&(area(&picture, 0) / area(&picture, 1))));
    // The stem of the I is in the middle, with a gap on each side.
    assert_pixels(
        &picture,
        &[((50, 25), [255, 255, 0]), ((45, 25), [0, 255, 0]), ((54, 25), [0, 255, 0])],
    );
}

#[test]
fn the_surface_persists_and_draws_images_and_itself() {
    let sandbox = Sandbox::new();
    write(
        &sandbox,
        "textures: { flag: { image: flag.png, filter: nearest } }",
        "if (frame.frame === 0) c.drawImage(canvas.images.flag, 0, 0, 10, 20); else c.drawImage(canvas, 10, 0);",
    );
    let flag = RgbaImage::from_fn(1, 2, |_, y| {
        Rgba(if y == 0 { [255, 0, 0, 255] } else { [0, 0, 255, 255] })
    });
    flag.save(sandbox.path("c/flag.png")).unwrap();
    let picture = sandbox.render("c --size 100x50 --frames 3");
    assert_pixels(
        &picture,
        &[
            ((5, 5), [255, 0, 0]),
            ((25, 5), [255, 0, 0]),
            ((25, 15), [0, 0, 255]),
            ((35, 5), [0; 3]),
        ],
    );
}

#[test]
fn a_script_that_fails_is_reported_and_its_picture_stays() {
    let sandbox = Sandbox::new();
    let adds = "c.globalCompositeOperation = 'lighter'; c.fillStyle = '#140000'; c.fillRect(0, 0, 99, 99);";
    for (fault, words) in [
        ("for (;;) c.save();", "restore()"),
        ("c.setLineDash([1e-9]); c.strokeRect(0, 0, 50, 50);", "dashes longer"),
        ("c.globalCompositeOperation = 'add';", "lighter"),
    ] {
        write(&sandbox, "", &format!("{adds}\nif (frame.frame === 2) {{ {fault} }}"));
        let report =
            String::from_utf8(sandbox.run("render c --size 16x16 --frames 6 --out a.png").stderr)
                .unwrap();
        assert!(report.contains("scene.js:4") && report.contains(words), "{report}");
        assert_pixels(&sandbox.picture("a.png"), &[((8, 8), [40, 0, 0])]);
    }
}

#[test]
fn wild_numbers_do_no_harm() {
    let picture = drawn(
        "for (const n of [0, 1e-300, 1e-9, 1e9, 1e300, -1e300]) {
            c.save(); c.lineWidth = Math.abs(n); c.beginPath(); c.arc(n, 5, Math.abs(n), n, 2 * n); c.fill(); c.stroke();
            c.scale(n, 1); c.bezierCurveTo(n, -n, 3, n, 9, 9); c.arcTo(1, n, n, 1, Math.abs(n)); c.stroke();
            c.fillText('x', n, n); c.fillRect(n, n, n, n); c.clip(); c.fillRect(0, 0, 9, 9); c.restore();
        }
        c.fillStyle = 'white'; c.fillRect(0, 0, 100, 50);",
    );
    assert_pixels(&picture, &[((50, 25), [255; 3])]);
}
