//! What a frame of an instance costs the GPU, found without ever drawing much of it.
//!
//! A draw cannot be stopped, and the show's frames queue behind it. So a small part of a small
//! picture is drawn first, and a larger part only while that stays cheap.

use std::iter::Sum;
use std::time::Instant;

use super::instance::WARM_UP_SIZE;
use super::resources::Extent;
use super::{Gpu, Image, ImageSpec, Inputs, Instance, LiveTextures, Pictures, Recorder, Timer};
use crate::report::Report;

/// The first part that is drawn has about this many pixels.
const FIRST_PIXELS: u32 = 16;
/// A part that adds this much to an empty frame, and at least doubles it, is enough to judge the whole by.
const TELLING_MS: f32 = 3.0;
/// The next part is chosen to take no longer than this.
const NEXT_PART_MS: f32 = 8.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DrawCost {
    pub fixed_ms: f32,
    pub ms_a_pixel: f32,
}

impl DrawCost {
    /// For one that has not been measured: a guess, which the frames' own timings then correct.
    pub fn guess(passes: usize) -> Self {
        Self { fixed_ms: 0.005 * passes as f32, ms_a_pixel: 1e-7 * passes as f32 }
    }

    pub fn milliseconds(self, [width, height]: [u32; 2]) -> f32 {
        self.fixed_ms + self.ms_a_pixel * width as f32 * height as f32
    }

    pub fn scale(&mut self, factor: f32) {
        (self.fixed_ms, self.ms_a_pixel) = (self.fixed_ms * factor, self.ms_a_pixel * factor);
    }
}

impl Sum for DrawCost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), |all, one| Self {
            fixed_ms: all.fixed_ms + one.fixed_ms,
            ms_a_pixel: all.ms_a_pixel + one.ms_a_pixel,
        })
    }
}

struct Probe<'a> {
    gpu: &'a Gpu,
    instance: &'a mut Instance,
    inputs: &'a Inputs,
    live: LiveTextures,
    timer: Option<Timer>,
}

impl Instance {
    /// Measures it at the size of its warm-up and at `preview`, since a driver may compile anew for
    /// any other. It is then unprepared. This blocks: it is for a loader thread.
    pub fn measure(
        &mut self,
        gpu: &Gpu,
        inputs: &Inputs,
        preview: [u32; 2],
    ) -> Result<DrawCost, Report> {
        let least = DrawCost::guess(self.passes.len());
        let (live, timer) = (LiveTextures::new(gpu), Timer::new(gpu));
        let mut probe = Probe { gpu, instance: self, inputs, live, timer };
        let sizes = [WARM_UP_SIZE, preview];
        let times = gpu.checked(|| sizes.map(|size| probe.whole_ms(size)));
        self.restart(gpu);
        let [small, large] = times?;
        let (small, large) = (small?, large?);
        let [few, many] = sizes.map(|[width, height]| (width * height) as f32);
        let ms_a_pixel = match many > 2.0 * few {
            true => ((large - small) / (many - few)).max(least.ms_a_pixel),
            false => large / many,
        };
        Ok(DrawCost { fixed_ms: (large - ms_a_pixel * many).max(least.fixed_ms), ms_a_pixel })
    }
}

impl Probe<'_> {
    fn whole_ms(&mut self, size: [u32; 2]) -> Result<f32, Report> {
        let [input, output] =
            [(); 2].map(|()| Image::new(self.gpu, "probe", ImageSpec::picture(size)));
        let pictures = [&input, &output];
        // The first also makes the textures, and has the driver finish compiling for them.
        let empty = self.time(pictures, Extent::WarmUp)?.min(self.time(pictures, Extent::WarmUp)?);
        let mut halvings = (size[0] * size[1] / FIRST_PIXELS).max(1).ilog2() / 2;
        let mut last = empty;
        loop {
            // Each halving of the sides is a quarter of the work.
            let affordable = ((NEXT_PART_MS / last.max(0.01)) as u32).max(4).ilog2() / 2;
            halvings = halvings.saturating_sub(affordable.min(3));
            last = self.time(pictures, Extent::Part { halvings })?;
            let is_telling = |time: f32| time - empty > TELLING_MS.max(empty);
            if halvings > 0 && is_telling(last) {
                // A busy processor can make a cheap part look dear.
                last = last.min(self.time(pictures, Extent::Part { halvings })?);
            }
            if halvings == 0 || is_telling(last) {
                return Ok(empty.min(last) + (last - empty).max(0.0) * 4f32.powi(halvings as i32));
            }
        }
    }

    fn time(&mut self, [input, output]: [&Image; 2], extent: Extent) -> Result<f32, Report> {
        let Self { gpu, instance, inputs, live, timer } = self;
        if timer.is_none() {
            // The clock must not count the frames that are ahead of it.
            gpu.wait_aside();
        }
        let mut recorder = Recorder::new(gpu, timer.as_mut());
        instance.prepare(&mut recorder, output.size(), inputs)?;
        let pictures = Pictures { inputs: &[input, input], output, live };
        instance.execute(&mut recorder, inputs, pictures, extent)?;
        let began = Instant::now();
        recorder.submit();
        gpu.wait_aside();
        let on_the_clock = began.elapsed().as_secs_f32() * 1000.0;
        let Some(timer) = timer else { return Ok(on_the_clock) };
        while !timer.collect() && timer.is_waiting() && !gpu.is_lost() {
            std::thread::yield_now();
        }
        Ok(timer.frame_milliseconds.min(on_the_clock))
    }
}
