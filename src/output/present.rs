//! The last pass of an output with no slices: puts the whole canvas on a screen.

use glam::{Mat3, Vec2, Vec3};

use super::venue::geometry::{homography, inverse};
use crate::gpu::{Counted, Gpu, Image, ImageSpec, PICTURE_FORMAT, Recorder};
use crate::show::output_settings::{Fit, OutputSettings, SQUARE};

/// How far highlights pass white on an HDR screen.
const HDR_HEADROOM: f32 = 4.0;
const ENTRIES: [&str; 4] = ["exact", "plain", "placed", "card"];

pub struct Presenter {
    pub format: wgpu::TextureFormat,
    pipelines: [wgpu::RenderPipeline; 4],
    uniforms: Counted<wgpu::Buffer>,
    /// Slices are drawn with the same uniforms.
    pub(super) layout: wgpu::BindGroupLayout,
    pub(super) group: Counted<wgpu::BindGroup>,
    sent: [f32; 32],
    label: std::sync::Arc<str>,
}

impl Presenter {
    /// Compiles, and draws once with each pipeline.
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let module = gpu
            .device
            .create_shader_module(wgpu::include_wgsl!("../../shaders/engine/present.wgsl"));
        let (layout, uniforms, group) = gpu.lone_uniforms("present", 128);
        let presenter = Self {
            format,
            pipelines: ENTRIES
                .map(|entry| gpu.cover_pipeline(&module, entry, &[&layout], format.into())),
            layout,
            group,
            uniforms,
            sent: [0.0; 32],
            label: "present".into(),
        };
        let [picture, screen] = [PICTURE_FORMAT, format]
            .map(|format| Image::new(gpu, "warm-up", ImageSpec::flat(format, [3, 3])));
        let mut recorder = Recorder::new(gpu, None);
        (0..ENTRIES.len())
            .for_each(|entry| presenter.record(&mut recorder, entry, &picture, &screen.view));
        recorder.submit();
        presenter
    }

    /// Writes the uniforms. Returns whether the picture leaves bars.
    pub(super) fn send(
        &mut self,
        gpu: &Gpu,
        (picture, brightness): (&Image, f32),
        output_settings: &OutputSettings,
        screen: &wgpu::TextureView,
    ) -> bool {
        let size = [screen.texture().width(), screen.texture().height()];
        let (to_picture, has_bars) = to_picture(output_settings, picture.size(), size);
        let headroom = headroom(self.format);
        let mut numbers = [0.0; 32];
        let columns = [to_frame(output_settings.corners), to_picture]
            .into_iter()
            .flat_map(|matrix| matrix.to_cols_array_2d());
        numbers
            .chunks_mut(4)
            .zip(columns)
            .for_each(|(slot, column)| slot[..3].copy_from_slice(&column));
        numbers[24..28].copy_from_slice(&output_settings.masks);
        numbers[28..].copy_from_slice(&[
            output_settings.mask_softness,
            brightness,
            f32::from(output_settings.dither),
            headroom,
        ]);
        if std::mem::replace(&mut self.sent, numbers) != numbers {
            gpu.queue.write_buffer(&self.uniforms, 0, bytemuck::cast_slice(&numbers));
        }
        has_bars
    }

    pub(super) fn clear(&self, recorder: &mut Recorder<'_>, screen: &wgpu::TextureView) {
        recorder.render_pass(&self.label, [(screen, Some([0.0, 0.0, 0.0, 1.0]))], None);
    }

    pub fn draw(
        &mut self,
        recorder: &mut Recorder<'_>,
        (picture, brightness): (&Image, f32),
        output_settings: &OutputSettings,
        screen: &wgpu::TextureView,
    ) {
        let size = [screen.texture().width(), screen.texture().height()];
        let placed = self.send(recorder.gpu, (picture, brightness), output_settings, screen)
            || headroom(self.format) > 0.0
            || output_settings.corners != SQUARE
            || output_settings.masks != [0.0; 4];
        let is_exact = picture.size() == size
            && output_settings.quarter_turns == 0
            && output_settings.flip == [false; 2];
        let entry = match (output_settings.test_card, placed, is_exact) {
            (true, ..) => 3,
            (_, true, _) => 2,
            (.., false) => 1,
            _ => 0,
        };
        self.record(recorder, entry, picture, screen);
    }

    fn record(
        &self,
        recorder: &mut Recorder<'_>,
        entry: usize,
        picture: &Image,
        screen: &wgpu::TextureView,
    ) {
        let source = recorder.gpu.blit_source(picture.base());
        let mut pass =
            recorder.render_pass(&self.label, [(screen, Some([0.0, 0.0, 0.0, 1.0]))], None);
        pass.set_pipeline(&self.pipelines[entry]);
        pass.set_bind_group(0, source, &[]);
        pass.set_bind_group(1, &*self.group, &[]);
        pass.draw(0..3, 0..1);
    }
}

/// As `present.wgsl` takes it.
fn headroom(format: wgpu::TextureFormat) -> f32 {
    if format == PICTURE_FORMAT { HDR_HEADROOM } else { f32::from(format.is_srgb()) }
}

/// The projective map from the screen to the unit square whose corners lie at `corners`. Corners
/// that fold over have none, and leave the picture square.
pub fn to_frame(corners: [[f32; 2]; 4]) -> Mat3 {
    homography(corners.map(Vec2::from)).map_or(Mat3::IDENTITY, inverse)
}

/// The map from the frame to the picture, and whether it leaves bars.
pub fn to_picture(
    output_settings: &OutputSettings,
    picture: [u32; 2],
    screen: [u32; 2],
) -> (Mat3, bool) {
    let [picture, screen] = [picture, screen].map(|[width, height]| width as f32 / height as f32);
    let turned = if output_settings.quarter_turns % 2 == 1 { picture.recip() } else { picture };
    let wider = screen / turned;
    // A render scale rounds to whole pixels, which must not leave a hairline.
    let alike = (wider - 1.0).abs() < 0.005;
    let reach = match output_settings.fit {
        Fit::Whole if !alike => Vec2::new(wider, wider.recip()).max(Vec2::ONE),
        Fit::Fill if !alike => Vec2::new(wider, wider.recip()).min(Vec2::ONE),
        _ => Vec2::ONE,
    };
    let flip = Vec2::from(output_settings.flip.map(|flipped| if flipped { -1.0 } else { 1.0 }));
    let [cos, sin] = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]]
        [output_settings.quarter_turns as usize % 4];
    let turn = Mat3::from_cols(Vec3::new(cos, sin, 0.0), Vec3::new(-sin, cos, 0.0), Vec3::Z);
    let centre = Mat3::from_translation(Vec2::splat(0.5));
    (centre * turn * Mat3::from_scale(reach * flip) * centre.inverse(), reach.max_element() > 1.0)
}
