use proptest::prelude::*;

use super::clock::Clock;
use super::macros::Macros;
use super::mesh::POINTS;
use super::preset::Preset;
use super::simulation::{Drawing, Simulation};
use super::sound::{SAMPLES, Sound};
use super::*;
use crate::control::testing::seeded;

/// A preset after some steps on a square picture.
fn play(text: &str, steps: usize) -> Result<(Simulation, Drawing), Report> {
    let mut simulation = Simulation::compile(&Preset::parse(text)?, 1)?;
    let (mut sound, mut drawing) = (Sound::new(), Drawing::new());
    simulation.init([300; 2])?;
    sound.hear(&tone(3.0, 0.5), 1.0);
    for _ in 0..steps {
        simulation.step([300; 2], &mut sound, &Macros::default(), &mut drawing)?;
    }
    Ok((simulation, drawing))
}

fn tone(cycles: f32, size: f32) -> [f32; SAMPLES] {
    std::array::from_fn(|index| {
        size * (std::f32::consts::TAU * cycles * index as f32 / SAMPLES as f32).sin()
    })
}

#[test]
fn keys_are_read_however_they_were_typed() {
    let text = "[preset00]\nFDECAY=0,5\n  zoom = 1.5 \nrot 2\nwarp=3.0f\nwarp=4\ncx=\"0.25\"\ncy=left\n\
        Per_Frame_2=b\nper_frame_1= a\nper_frame_4=lost\ncomp_1=`x";
    let preset = Preset::parse(text).unwrap();
    let numbers = ["fDecay", "zoom", "rot", "warp", "cx", "cy", "dx"].map(|key| preset.number(key));
    assert_eq!(numbers, [Some(0.5), Some(1.5), Some(2.0), Some(3.0), Some(0.25), None, None]);
    let code = preset.code("per_frame_");
    assert_eq!((&*code.text, code.line_in_file(1), code.line_in_file(2)), (" a\nb\n", 10, 9));
    assert_eq!(preset.code("comp_").text, "x\n");
    let warned: Vec<_> =
        preset.take_warnings().iter().map(|warning| warning.details().line).collect();
    assert_eq!(warned, [Some(8), Some(11)]);
    assert_eq!(Preset::parse("Dear diary").err().unwrap().code(), "ERR_SCHEMA");
}

#[test]
fn own_variables_last_and_the_others_start_each_step_afresh() {
    let text = "zoom=2\nper_frame_init_1=q1 = 10; count = 100;\n\
        per_frame_1=count += 1; q1 += 1; zoom += 1; q2 = count; q3 = zoom; q4 = time * fps; q5 = reg00; q6 = reg01;\n\
        shapecode_0_enabled=1\nshapecode_0_num_inst=3\nshape_0_init1=t1 = q1;\n\
        shape_0_per_frame1=t1 += instance; reg00 = t1 + q1 + count;\n\
        wavecode_0_enabled=1\nwave_0_per_frame1=t2 = 7; samples = 5;\nwave_0_per_point1=t2 += 1; reg01 = t2 + sample;";
    let (_, drawing) = play(text, 3).unwrap();
    assert_eq!(drawing.uniforms.numbers()[..6], [11.0, 103.0, 3.0, 2.0, 23.0, 13.0]);
}

#[test]
fn each_motion_variable_moves_the_picture_as_documented() {
    // The point half way from the middle to the right edge takes its colour from here.
    for (equation, [x, y]) in [
        ("", [0.75, 0.5]),
        ("zoom = 2", [0.625, 0.5]),
        ("zoom = -1", [0.25, 0.5]),
        ("zoom = 1 + 2 * rad + ang", [0.625, 0.5]),
        ("dx = .1; dy = y / 5", [0.65, 0.4]),
        ("sx = .5; cx = x - .1", [0.85, 0.5]),
        ("rot = $pi / 2", [0.5, 0.75]),
    ] {
        let (simulation, _) = play(&format!("warp=0\nper_pixel_1={equation}"), 1).unwrap();
        let source = simulation.mesh.sources[18 * POINTS[0] + 36];
        assert!((source[0] - x).hypot(source[1] - y) < 1e-5, "{equation}: {source:?}");
    }
}

#[test]
fn every_built_in_waveform_draws_something_of_its_own() {
    let mut drawn: Vec<Vec<u8>> = Vec::new();
    for mode in 0..8 {
        let (_, drawing) = play(&format!("nWaveMode={mode}"), 1).unwrap();
        let bytes = bytemuck::cast_slice(drawing.marks.list()).to_vec();
        assert!(drawing.marks.list().len() > 100 && !drawn.contains(&bytes), "{mode}");
        drawn.push(bytes);
    }
}

#[test]
fn a_minute_has_the_same_steps_at_any_refresh_rate() {
    for rate in [24, 30, 50, 60, 75, 144, 240] {
        let mut clock = Clock::default();
        let steps: usize = (0..60 * rate).map(|_| clock.steps_due(1.0 / f64::from(rate))).sum();
        assert!(steps.abs_diff(3600) <= 1, "{rate}: {steps}");
    }
}

#[test]
fn a_jittery_display_at_60_hz_gets_one_step_a_frame() {
    for first in [0.0, 0.3, 0.5, 0.7] {
        let mut clock = Clock::default();
        clock.steps_due(first / 60.0);
        let mut steps = (0..100).map(|frame| clock.steps_due([1.2, 0.8][frame % 2] / 60.0)).skip(2);
        assert!(steps.all(|steps| steps == 1), "{first}");
    }
}

#[test]
fn levels_hover_around_one_and_jump_in_their_own_band() {
    let mix = |bass: f32, rest: f32| {
        let parts = [tone(1.0, bass), tone(12.0, rest), tone(70.0, rest)];
        std::array::from_fn(|index| parts.iter().map(|part| part[index]).sum())
    };
    for size in [0.0, 0.02, 0.2] {
        let mut sound = Sound::new();
        sound.hear(&mix(size, size), 1.0);
        let [levels, damped] = (0..30).map(|_| sound.step()).last().unwrap();
        assert!(levels.iter().chain(&damped).all(|level| (level - 1.0).abs() < 0.01), "{size}");
    }
    for (response, expected) in [(0.0, 1.0), (1.0, 3.0), (2.0, 5.0)] {
        let mut sound = Sound::new();
        sound.hear(&mix(0.1, 0.1), response);
        (0..200).for_each(|_| _ = sound.step());
        sound.hear(&mix(0.3, 0.1), response);
        let [[bass, mid, treble], [damped, ..]] = sound.step();
        assert!(
            (bass - expected).abs() < 0.15 && (mid - 1.0).abs() < 0.1 && (treble - 1.0).abs() < 0.1
        );
        assert!((1.0..=1.0 + 0.6 * (bass - 1.0)).contains(&damped));
    }
}

#[test]
fn smooth_noise_is_smooth_and_tiles() {
    for (name, side, roughest) in
        [("noise_lq", 256, 95.0), ("noise_mq", 256, 28.0), ("noisevol_hq", 32, 28.0)]
    {
        let pixels = noise::named(name).unwrap().pixels.unwrap();
        // From the last column to the first.
        let seams =
            pixels.chunks(4 * side).map(|row| f64::from(row[0].abs_diff(row[4 * side - 4])));
        let step = seams.sum::<f64>() / (pixels.len() / (4 * side)) as f64;
        assert!((roughest / 4.0..roughest).contains(&step), "{name}: {step}");
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_settings_give_a_report_or_finite_numbers(
        lines in prop::collection::vec(
            "((zoom|sx|warp|rot|fZoomExponent|fWarpScale|nWaveMode|fWaveParam|b1x|nMotionVectors[XY]|mv_d[xy]|mv_l|\
              wavecode_0_(samples|sep|smoothing)|shapecode_0_(sides|num_inst|rad))=(-1|0|1|7|600|1e30|-1e300|é|)|\
              (per_frame_|wave_0_per_frame|shape_0_init)[12]=(zoom|samples|mv_x|q1)=(1e200\\*1e200|-3|\\()|\\PC{0,6})",
            0..14,
        )
    ) {
        let text = format!("mv_a=1\nwavecode_0_enabled=1\nshapecode_0_enabled=1\n{}", lines.join("\n"));
        match play(&text, 1) {
            Ok((simulation, drawing)) => {
                prop_assert!(simulation.mesh.sources.as_flattened().iter().all(|part| part.is_finite()));
                prop_assert!(drawing.uniforms.numbers().iter().all(|number| number.is_finite()));
            }
            Err(report) => prop_assert!(report.code() == "ERR_EQUATION" && report.details().line > Some(3)),
        }
    }
}
