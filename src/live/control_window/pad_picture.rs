//! The output as it was when a preset was saved, for that preset's pad.

use crossbeam_channel::Receiver;
use image::RgbaImage;

use super::jobs::job;
use crate::gpu::{Readback, Recorder};
use crate::live::services::{Graphics, Services};

/// Of 255. With nothing brighter the output was blacked out, and the scene makes a better pad.
const BLACK: u8 = 8;

#[derive(Default)]
pub struct PadPicture(Option<Receiver<RgbaImage>>);

impl PadPicture {
    pub fn grab(&mut self, services: &Services) {
        let (sender, picture) = crossbeam_channel::bounded(1);
        let graphics = services.shared.graphics.load_full();
        self.0 = Some(picture);
        job(services, move || {
            let picture = graphics.gpu.checked(|| read_output(&graphics)).ok().flatten();
            let is_lit = |own: &RgbaImage| {
                own.pixels().any(|pixel| pixel.0[..3].iter().any(|&lane| lane > BLACK))
            };
            picture.filter(is_lit).into_iter().for_each(|picture| _ = sender.send(picture));
            Ok(())
        });
    }

    /// After the preset has gone to the store, which does not wait for its picture.
    pub fn keep(&mut self, services: &Services) {
        let (Some(picture), store) = (self.0.take(), services.store.clone()) else { return };
        job(services, move || {
            picture.into_iter().for_each(|picture| store.keep_pad_picture(picture));
            Ok(())
        });
    }
}

fn read_output(Graphics { gpu, previews }: &Graphics) -> Option<RgbaImage> {
    let (readback, mut recorder) =
        (Readback::new(gpu, previews.output.spec), Recorder::new(gpu, None));
    readback.ask(&mut recorder, &previews.output);
    let submission = recorder.submit();
    // The other wait would hold up the projector until the GPU had caught up.
    gpu.wait_aside();
    let [width, height] = previews.output.size();
    RgbaImage::from_raw(width, height, readback.wait(gpu, submission)?)
}
