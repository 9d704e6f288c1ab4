//! The flash limiter, judged by a count of flashes written from the W3C's definition alone.

use super::*;
use crate::show::mix;

const FPS: usize = 60;
const STROBE: (&str, &str) = (
    "controls:\n  hertz: { max: 30 }\n  reach: { default: 1 }\n  lit: { type: colour }\n  dark: { type: colour }\n  busy: {}",
    "let drift = mix(1.0, 0.6 + 0.4 * sin(uv.x * 20.0 + frame.time * 3.0), controls.busy);
     let lit = fract(frame.time * controls.hertz + 0.01) < 0.5 && all(abs(uv - 0.4) < vec2f(controls.reach));
     return select(controls.dark, controls.lit, lit) * drift;",
);

fn light(level: u8) -> f32 {
    let encoded = f32::from(level) / 255.0;
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}

/// The most opposing changes of at least `least` in any second. Two make a flash.
fn most_swings(levels: &[f32], least: f32) -> usize {
    let (mut low, mut high, mut rising, mut swings) = (levels[0], levels[0], None, Vec::new());
    for (frame, &level) in levels.iter().enumerate() {
        (low, high) = (low.min(level), high.max(level));
        let turned = [(true, level - low), (false, high - level)]
            .into_iter()
            .find(|&(up, by)| rising != Some(up) && by >= least);
        if let Some((up, _)) = turned {
            (low, high, rising) = (level, level, Some(up));
            swings.push(frame);
        }
    }
    swings
        .iter()
        .map(|first| swings.iter().filter(|frame| (*first..first + FPS).contains(frame)).count())
        .max()
        .unwrap_or(0)
}

/// In the worst of: the whole screen, each block of it, and each block's middle pixel.
fn most_flashes(frames: &[Vec<[u8; 3]>]) -> f32 {
    let [width, height] = SIZE.map(|side| side as usize);
    let block = |x: usize, y: usize| {
        (0..48).map(|at| (y + at / 8) * width + x + at % 8).collect::<Vec<_>>()
    };
    let blocks: Vec<Vec<usize>> = (0..48).map(|at| block(at % 8 * 8, at / 8 * 6)).collect();
    let middles: Vec<_> = blocks.iter().map(|block| vec![block[28]]).collect();
    let table: Vec<f32> = (0..=255).map(light).collect();
    let swings =
        blocks.into_iter().chain(middles).chain([(0..width * height).collect()]).map(|region| {
            let mean = |frame: &Vec<[u8; 3]>| {
                [0, 1, 2].map(|c| {
                    region.iter().map(|&at| table[frame[at][c] as usize]).sum::<f32>()
                        / region.len() as f32
                })
            };
            let means: Vec<_> = frames.iter().map(mean).collect();
            let luminance: Vec<f32> =
                means.iter().map(|[r, g, b]| 0.2126 * r + 0.7152 * g + 0.0722 * b).collect();
            let red: Vec<f32> =
                means.iter().map(|[r, g, b]| (r - g - b).max(0.0) * 320.0).collect();
            most_swings(&luminance, 0.1).max(most_swings(&red, 20.0))
        });
    swings.max().unwrap() as f32 / 2.0
}

/// From a fresh start of the scene and of the limiter.
fn film(
    bench: &mut Bench,
    scene: &str,
    limited: bool,
    values: &[(&str, &str)],
) -> Vec<Vec<[u8; 3]>> {
    bench.set(&mix::FLASH_LIMIT, false);
    bench.step(0.0);
    bench.play(Deck::A, scene);
    bench.set(&mix::FLASH_LIMIT, limited);
    let usual = [("reach", "1"), ("lit", "#fff"), ("dark", "#000"), ("busy", "0")];
    usual
        .iter()
        .chain(values)
        .for_each(|(id, value)| bench.set(&format!("/deck/a/control/{id}"), value));
    (0..FPS * 5 / 2)
        .map(|_| {
            bench.step(1.0 / FPS as f64);
            bench.pixels()
        })
        .collect()
}

#[test]
fn no_strobe_gets_more_than_three_flashes_into_a_second() {
    let mut bench = Bench::new(Retain::Never, RenderMode::Always);
    let scene = bench.write("strobe", STROBE.0, STROBE.1);
    assert_eq!(most_flashes(&film(&mut bench, &scene, false, &[("hertz", "10")])), 10.0);
    let red_on_green = [("hertz", "8"), ("lit", "#f00"), ("dark", "#009400")];
    assert_eq!(most_flashes(&film(&mut bench, &scene, false, &red_on_green)), 8.0);
    let cases: [&[(&str, &str)]; 9] = [
        &[("hertz", "2")],
        &[("hertz", "3.3")],
        &[("hertz", "5")],
        &[("hertz", "30")],
        &[("hertz", "12"), ("reach", "0.09")],
        &[("hertz", "4"), ("reach", "0.25"), ("busy", "1")],
        &[("hertz", "15"), ("busy", "1")],
        &[("hertz", "7"), ("lit", "#888"), ("dark", "#666")],
        &red_on_green,
    ];
    for case in cases {
        let flashes = most_flashes(&film(&mut bench, &scene, true, case));
        assert!(flashes <= 3.0, "{flashes} flashes with {case:?}");
    }
}

#[test]
fn a_calm_picture_passes_unchanged() {
    let mut bench = Bench::new(Retain::Never, RenderMode::Always);
    let scene = bench.write("strobe", STROBE.0, STROBE.1);
    for case in [[("hertz", "0"), ("busy", "1")], [("hertz", "2"), ("busy", "0")]] {
        assert!(
            film(&mut bench, &scene, true, &case) == film(&mut bench, &scene, false, &case),
            "{case:?}"
        );
    }
}
