//! What outputs and their slices cost. Only the output's own pass is timed, from a finished canvas.

use std::time::Duration;

use glam::Vec2;

use super::Row;
use super::harness::{Harness, Projector, SIZE, STEP_SECONDS, race};
use crate::gpu::{Image, ImageSpec, Recorder};
use crate::output::layout::{Guides, Layout, Sources};
use crate::output::renderer::OutputRenderer;
use crate::output::venue::{Bounds, Mesh, Output, Slice};
use crate::report::{Notices, Report};
use crate::show::AudioFrame;

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Bgra8Unorm;
/// How far the warp moves a point, in pixels.
const BEND: f32 = 6.0;

/// Slices in a square grid that together fill the output, each with a smooth mesh.
fn warped(side: u8) -> Vec<Slice> {
    let whole = Bounds::sized(SIZE);
    let corner =
        |column: u8, row: u8| whole.at(Vec2::new(column.into(), row.into()) / f32::from(side));
    let bent = |at: Vec2| at + BEND * Vec2::new((at.y / 37.0).sin(), (at.x / 53.0).cos());
    let slice = |(column, row): (u8, u8)| {
        let own = Bounds { min: corner(column, row), max: corner(column + 1, row + 1) };
        let mesh = Mesh::sampled([5, 5], true, |unit| bent(own.at(unit)));
        Slice { mesh: Some(mesh), ..Slice::new("", own, own) }
    };
    (0..side).flat_map(|row| (0..side).map(move |column| (column, row))).map(slice).collect()
}

pub fn run(length: Duration) -> Result<Vec<Row>, Report> {
    let harness = Harness::new()?;
    let (gpu, mut show) = (&*harness.gpu, harness.renderer(&["light"])?);
    show.draw(&AudioFrame::default(), 1.0, STEP_SECONDS);
    let (settings, sources) = (show.show.lock().output_settings(), &Sources::of(&show.engine));
    let layout = |slices| {
        let output = Output { slices, ..Output::default() }.into();
        Layout { output, settings, canvas: SIZE, guides: Guides::default() }
    };
    let output = |slices| -> Result<_, Report> {
        let mut renderer = OutputRenderer::new(gpu, FORMAT);
        renderer.prepare(gpu, &layout(slices), SIZE, &Notices::default())?;
        let screen = Image::new(gpu, "screen", ImageSpec::flat(FORMAT, SIZE));
        Ok(move || {
            let mut recorder = Recorder::new(gpu, None);
            renderer.draw(&mut recorder, sources, &screen.view);
            gpu.wait(recorder.submit());
        })
    };
    let mut projector = Projector::new(gpu);
    let whole = Bounds::sized(SIZE);
    let [bare, plain, flat, one, many] = race(
        length,
        [
            &mut || projector.show(&show.engine, &show.show),
            &mut output(Vec::new())?,
            &mut output(vec![Slice::new("", whole, whole)])?,
            &mut output(warped(1))?,
            &mut output(warped(8))?,
        ],
    );
    Ok(vec![
        Row::new("present_pass", bare, "ms"),
        Row::new("plain_output", plain, "ms"),
        // The same pass, so all that may lie between them is the noise of timing.
        Row::new("plain_output_to_present_pass", plain / bare, "x").at_most(1.03),
        Row::new("one_slice", flat, "ms"),
        Row::new("one_warped_slice", one, "ms"),
        Row::new("64_warped_slices", many, "ms"),
        Row::new("64_warped_slices_to_one_warped", many / one, "x").at_most(1.5),
        Row::new("64_warped_slices_to_one", many / flat, "x").at_most(1.5),
    ])
}
