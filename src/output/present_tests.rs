//! Where the picture lands on the screen.

use half::f16;

use super::present::Presenter;
use super::screen::choose_format;
use crate::gpu::{Gpu, Image, ImageSpec, PICTURE_FORMAT, Readback, Recorder};
use crate::report::Notices;
use crate::show::output_settings::{Fit, OutputSettings, SQUARE};
use crate::show::{Catalog, Show};

const SIDE: u32 = 200;

fn plain() -> OutputSettings {
    OutputSettings { dither: false, ..Show::new(Catalog::default()).output_settings() }
}

/// A picture twice as wide as it is high, on a square screen.
fn present(
    gpu: &Gpu,
    format: wgpu::TextureFormat,
    output_settings: &OutputSettings,
    colour: impl Fn(f32, f32) -> [f32; 3],
) -> Vec<u8> {
    let picture = Image::new(gpu, "test", ImageSpec::picture([128, 64]));
    let texel = |at: u32| {
        colour(((at % 128) as f32 + 0.5) / 128.0, ((at / 128) as f32 + 0.5) / 64.0)
            .into_iter()
            .chain([1.0])
    };
    picture.upload(
        gpu,
        bytemuck::cast_slice(&(0..128 * 64).flat_map(texel).map(f16::from_f32).collect::<Vec<_>>()),
    );
    let spec = ImageSpec::flat(format, [SIDE; 2]);
    let (screen, readback) = (Image::new(gpu, "test", spec), Readback::new(gpu, spec));
    let mut recorder = Recorder::new(gpu, None);
    Presenter::new(gpu, format).draw(&mut recorder, (&picture, 1.0), output_settings, &screen.view);
    readback.ask(&mut recorder, &screen);
    readback.wait(gpu, recorder.submit()).unwrap()
}

#[test]
fn the_venue_places_the_picture() {
    let gpu = Gpu::headless(&Notices::default()).unwrap();
    let stretched = OutputSettings { fit: Fit::Stretch, ..plain() };
    let tapered = [[0.0, 0.0], [1.0, 0.0], [0.75, 1.0], [0.25, 1.0]];
    let folded = [SQUARE[1], SQUARE[0], SQUARE[2], SQUARE[3]];
    // A point of the screen, with y up, and the point of the picture that it shows.
    let cases = [
        (plain(), [0.25, 0.7], Some([0.25, 0.9])),
        (plain(), [0.25, 0.8], None),
        (OutputSettings { fit: Fit::Fill, ..plain() }, [0.1, 0.8], Some([0.3, 0.8])),
        (stretched, [0.1, 0.8], Some([0.1, 0.8])),
        (OutputSettings { flip: [true, false], ..stretched }, [0.1, 0.8], Some([0.9, 0.8])),
        (OutputSettings { flip: [false, true], ..stretched }, [0.1, 0.8], Some([0.1, 0.2])),
        // Turned clockwise, the picture's top is at the right.
        (OutputSettings { quarter_turns: 1, ..stretched }, [0.9, 0.8], Some([0.2, 0.9])),
        (OutputSettings { quarter_turns: 1, ..plain() }, [0.9, 0.8], None),
        // In perspective the middle is where the diagonals cross, not half way up.
        (OutputSettings { corners: tapered, ..stretched }, [0.5, 2.0 / 3.0], Some([0.5, 0.5])),
        (OutputSettings { corners: tapered, ..stretched }, [0.1, 0.8], None),
        (OutputSettings { corners: folded, ..stretched }, [0.1, 0.8], Some([0.1, 0.8])),
        (OutputSettings { masks: [0.2, 0.0, 0.0, 0.0], ..stretched }, [0.1, 0.8], None),
        (OutputSettings { masks: [0.2, 0.0, 0.0, 0.0], ..stretched }, [0.3, 0.8], Some([0.3, 0.8])),
    ];
    for (output_settings, [x, y], shown) in cases {
        let bytes =
            present(&gpu, wgpu::TextureFormat::Rgba8Unorm, &output_settings, |u, v| [u, v, 1.0]);
        let at =
            4 * (((1.0 - y) * SIDE as f32) as usize * SIDE as usize + (x * SIDE as f32) as usize);
        let expected = shown.map_or([0.0; 3], |[u, v]: [f32; 2]| [u, v, 1.0]);
        let is_right = (0..3).all(|channel| {
            (f32::from(bytes[at + channel]) / 255.0 - expected[channel]).abs() < 0.015
        });
        assert!(is_right, "({x}, {y}) is {:?} with {output_settings:?}", &bytes[at..at + 3]);
    }
    let card = present(
        &gpu,
        wgpu::TextureFormat::Rgba8Unorm,
        &OutputSettings { test_card: true, ..stretched },
        |_, _| [0.0; 3],
    );
    assert_eq!(
        card[4 * (8 * SIDE as usize + 8)..][..3],
        [255, 0, 0],
        "the card's red corner is at the top left"
    );
}

#[test]
fn dither_gives_the_levels_between_and_leaves_the_exact_ones() {
    let gpu = Gpu::headless(&Notices::default()).unwrap();
    let output_settings = OutputSettings { fit: Fit::Stretch, dither: true, ..plain() };
    for format in [wgpu::TextureFormat::Rgba8Unorm, wgpu::TextureFormat::Rgba8UnormSrgb] {
        let bytes =
            present(&gpu, format, &output_settings, |_, _| [0.0, 201.0 / 255.0, 20.3 / 255.0]);
        assert!(bytes.chunks(4).all(|pixel| pixel[..2] == [0, 201]), "{format:?}");
        let mean =
            bytes.chunks(4).map(|pixel| f64::from(pixel[2])).sum::<f64>() / f64::from(SIDE * SIDE);
        assert!(format.is_srgb() || (mean - 20.3).abs() < 0.08, "{mean}");
    }
}

#[test]
fn an_hdr_surface_is_taken_when_asked_for_and_only_highlights_pass_white() {
    use wgpu::{SurfaceColorSpaces as Spaces, TextureFormat::*};
    let offer = |format, color_spaces| wgpu::SurfaceFormatCapabilities { format, color_spaces };
    let mut offered = wgpu::SurfaceCapabilities {
        formats: vec![Bgra8UnormSrgb, Bgra8Unorm],
        ..Default::default()
    };
    assert_eq!(choose_format(&offered, true).unwrap().0, Bgra8Unorm);
    offered.format_capabilities.push(offer(Rgba16Float, Spaces::EXTENDED_SRGB_LINEAR));
    assert_eq!(
        [true, false].map(|hdr| choose_format(&offered, hdr).unwrap().0),
        [Rgba16Float, Bgra8Unorm]
    );

    let gpu = Gpu::headless(&Notices::default()).unwrap();
    let light = |level: f32| {
        let bytes = present(
            &gpu,
            PICTURE_FORMAT,
            &OutputSettings { fit: Fit::Stretch, ..plain() },
            |_, _| [level; 3],
        );
        bytemuck::pod_read_unaligned::<f16>(&bytes[bytes.len() / 2 + 80..][..2]).to_f32()
    };
    assert!((light(0.5) - 0.214).abs() < 0.002 && (light(1.0) - 4.0).abs() < 0.02);
}
